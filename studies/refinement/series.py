"""What every study with a solid mesh does alike: its sizes, the series of meshes, and what is sampled on them."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Generic, TypeVar

import numpy as np

from geom.grades import Strength
from geom.mesh import Mesh
from studies.display import show
from studies.errors import blame
from studies.inputs.schema import MeshSettings
from studies.job import Job

if TYPE_CHECKING:
    from fem.model.terms import Term
    from geom.mesher.size_field import SizeField
    from geom.part import Part

UNRESOLVED = 0.2  # a peak that may be this much higher gets no error bar
CELLS_PER_TURN = 12  # round a full circle, on the finest mesh
FEWEST_CELLS_PER_TURN = 6  # and on any coarser one
Answer = TypeVar("Answer")


@dataclass(frozen=True)
class Sample:
    """A quantity to follow from mesh to mesh. A local peak has a ``place``, and may have a ``singularity``.
    ``instead`` says what to go by then.

    ``unresolved`` says that the mesh is too coarse for a fillet or hole that may hold the peak, and what to do.
    """

    value: float
    shown: str
    label: str
    place: tuple[float, ...] = ()
    singularity: str = ""
    unresolved: str = ""
    instead: str = "Model the real fillet or support, or read it further away."


def peak_stress(mesh: Mesh, von_mises: np.ndarray, terms: "Sequence[Term]" = (), label: str = "peak stress") -> Sample:
    from fem.post.notches import singularity_at

    node = int(von_mises.argmax())
    hidden, advice = hidden_peak(mesh, von_mises)
    unresolved = ""
    if hidden > UNRESOLVED:
        unresolved = f"may really be {show(hidden, '%', 2)} higher, or more. {advice}"
    return Sample(
        value=von_mises[node],
        shown="MPa",
        label=label,
        place=tuple(mesh.points[node]),
        singularity=singularity_at(mesh, node, terms),
        unresolved=unresolved,
    )


def hidden_peak(mesh: Mesh, stress: np.ndarray) -> tuple[float, str]:
    """The share by which a fillet or hole that the mesh is too coarse for may exceed the peak; and the cure."""
    from fem.post.curvature import notch_radii
    from fem.post.notches import notch_factors

    bound = stress * notch_factors(mesh)
    if not bound.max() > stress.max():
        return 0.0, ""
    node = bound.argmax()
    triangles = np.flatnonzero((mesh.surface == node).any(axis=1))
    radii = notch_radii(mesh)[triangles]
    tightest = triangles[radii.argmin()]
    face = mesh.surface_face[tightest]

    names = [name for name, numbers in mesh.faces.items() if face in numbers]
    key = f"mesh.refine.{names[0]}" if names else "mesh.size"
    place = show(mesh.points[node], "mm", 3)
    needed = show(radii.min() / 2, "mm", 2)
    advice = f"The mesh is too coarse for face {face}, at ({place}), which needs {needed}; lower {key}."
    return float(bound.max() / stress.max() - 1), advice


@dataclass(frozen=True)
class Level:
    """On an adaptive mesh, ``peaks`` has each analysis's highest utilisation, and its uncertainty."""

    size: float
    real_size: float
    dofs: int
    samples: Mapping[str, Sample]
    peaks: Mapping[str, tuple[float, float]] = field(default_factory=dict)


@dataclass(frozen=True)
class Adaptation:
    """The ``accuracy`` that was sought, and that ``reached``. If it ``stopped`` short, this says why."""

    accuracy: float
    reached: float
    stopped: str
    is_asked_for: bool


@dataclass(frozen=True, eq=False)
class Series(Generic[Answer]):
    """The finest mesh and its answer, and what was sampled on each mesh from coarse to fine.

    ``strengths`` has each solid's yield strength, which the mesh's materials have too.
    """

    mesh: Mesh
    answer: Answer
    levels: tuple[Level, ...]
    tolerance: float
    strengths: tuple[Strength, ...]
    adaptation: Adaptation | None = None


@dataclass(frozen=True, eq=False)
class MeshPlan:
    """A part and the sizes to mesh it at. Making one refuses a size past the limit, before any work.

    ``mirrors`` names the faces on planes of symmetry. Unless it ``is_stressed``, its ruling sections are not measured.
    """

    name: str
    part: "Part"
    settings: MeshSettings
    default_size: float
    mirrors: Sequence[str] = ()
    is_stressed: bool = True

    def __post_init__(self) -> None:
        from geom.mesher.limits import estimate_dofs

        with self._blame():
            estimate_dofs(self.part, self.sizes[-1], self.settings.refine)

    @property
    def sizes(self) -> list[float]:
        return self.settings.series(self.default_size)

    @cached_property
    def strengths(self) -> tuple[Strength, ...]:
        from geom.ruling_section import strengths_of

        if not self.is_stressed:
            return tuple(Strength(material, "of a thin section") for material in self.part.materials)
        return strengths_of(self.part, self.mirrors)

    def _blame(self) -> AbstractContextManager[None]:
        return blame("mesh.sizes" if self.settings.sizes else "mesh.size", refine="mesh.refine")

    def mesh(self, size: float, job: Job, is_lean: bool = False, local_sizes: "SizeField | None" = None) -> Mesh:
        """Local sizes, on named faces and tight curves, are the finest mesh's, and grow in step on the others."""
        from geom.mesher.meshing import Request, mesh_to_sizes

        finest = self.sizes[-1]
        refine = {face: min(local * size / finest, size) for face, local in self.settings.refine.items()}
        per_turn = max(FEWEST_CELLS_PER_TURN, CELLS_PER_TURN * finest / size)
        doing = f"Refining the mesh of {self.name}" if local_sizes else f"Meshing {self.name} at {show(size, 'mm')}"
        with job.stage("mesh", doing), self._blame():
            request = Request(
                per_turn, self.settings.time_limit, is_lean, local_sizes, job.progress, meanwhile=self._get_ready
            )
            mesh = mesh_to_sizes(self.part, size, refine, request)
            materials = tuple(strength.material for strength in self.strengths)
            return replace(mesh, materials=materials, is_adapted=local_sizes is not None)

    def _get_ready(self) -> None:
        """What can be done without the mesh."""
        from fem.linalg.threads import load_kernels

        _ = self.strengths
        load_kernels()

    def solve(
        self, job: Job, solve: Callable[[Mesh], Answer], sample: Callable[[Answer], Mapping[str, Sample]]
    ) -> Series[Answer]:
        (series,) = self.solve_each(job, lambda mesh: [solve(mesh)], sample)
        return series

    def solve_each(
        self, job: Job, solve: Callable[[Mesh], Sequence[Answer]], sample: Callable[[Answer], Mapping[str, Sample]]
    ) -> list[Series[Answer]]:
        """Where each mesh has several answers, such as load cases: a series for each."""
        levels = []
        for size in self.sizes:
            mesh = self.mesh(size, job)
            answers = solve(mesh)
            with job.stage("solve", f"Reading the results of {self.name}"):
                levels.append([Level(size, mesh.real_size, mesh.dofs, sample(answer)) for answer in answers])
        levels_by_answer = zip(*levels, strict=True)
        return [
            Series(mesh, answer, own_levels, self.settings.tolerance, self.strengths)
            for answer, own_levels in zip(answers, levels_by_answer, strict=True)
        ]


def default_size(part: "Part", cubes: int = 3000) -> float:
    """About 100,000 unknowns for a stocky part; three walls' thickness for a thin one."""
    volume = part.mass_properties.volume
    area = part.shape.Area() * 1e-6  # from mm²
    stocky = (volume / cubes) ** (1 / 3)
    wall = 2 * volume / area
    smallest = (area / 40_000) ** 0.5  # however thin the wall, at most 40,000 squares cover the surface
    size = max(min(stocky, 3 * wall), smallest)
    return float(f"{size:.2g}")
