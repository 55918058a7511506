"""Meshes that are sized by the part itself, and made finer only while a margin is in doubt."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import TypeVar

from geom import Mesh, Part
from geom.grades import Strength
from geom.mesher.meshing import Request
from studies.job import Job
from studies.machines.body_mesh import body_mesh

SCALES = (1.0, 0.7, 0.5)  # of the first mesh's sizes; each step about doubles the unknowns
Answer = TypeVar("Answer")


@dataclass(frozen=True)
class Mesher:
    """For the model ``name``, with every size times ``scale``."""

    name: str
    job: Job
    time_limit: float | None
    scale: float = 1.0

    def mesh(self, part: Part, strength: Strength, size: float, refine: Mapping[str, float] | None = None) -> Mesh:
        request = Request(time_limit=self.time_limit, progress=self.job.progress)
        on_faces = {face: self.scale * local for face, local in (refine or {}).items()}
        with self.job.stage("mesh", f"Meshing {self.name}"):
            return body_mesh(part, [strength.material], self.scale * size, on_faces, request)

    def settled(self, solve: Callable[["Mesher"], Answer], is_in_doubt: Callable[[Answer], bool]) -> Answer:
        """The answer on the first mesh that tells a pass from a failure, or else on the finest."""
        for scale in SCALES:
            answer = solve(replace(self, scale=scale))
            if not is_in_doubt(answer):
                break
        return answer
