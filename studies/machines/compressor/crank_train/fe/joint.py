"""What a contact model gives."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fem.model.state import State
from fem.post.interfaces import elastic_displacement, penetration, worst_imbalance
from fem.post.structural import Sections, sections_of
from studies.machines.compressor.crank_train.fe.judging import Deformation, Finding, Judge
from studies.machines.compressor.crank_train.members import Member
from studies.machines.joined import Joined


@dataclass(frozen=True, eq=False)
class PartFindings:
    """``body`` names the mesh that the part is in, which has those ``displacements`` at the instants solved."""

    body: str
    displacements: Sequence[np.ndarray]
    on_yield: Finding
    in_fatigue: Finding | None


@dataclass(frozen=True, eq=False)
class JointResult:
    """The ``parts`` by their keys, and ``figures`` by result key. The last two are under the greatest load."""

    parts: Mapping[str, PartFindings]
    figures: Mapping[str, float]
    dofs: int
    imbalance: float
    penetration: float

    @classmethod
    def of(cls, parts: Mapping[str, PartFindings], figures: Mapping[str, float], state: State) -> "JointResult":
        overlap = penetration(state) / max(elastic_displacement(state), 1e-15)
        return cls(parts, figures, state.mesh.dofs, worst_imbalance(state), overlap)


def singular_sections(joined: Joined) -> Sections | None:
    """A sharp corner counts as a tight fillet."""
    return sections_of(joined.mesh, joined.structure.model.all_terms, [True] * len(joined.mesh.materials))


def deformation_of(
    joined: Joined, sections: Sections | None, angles: np.ndarray, states: Sequence[State]
) -> Deformation:
    """The states in the order of their crank angles."""
    order = np.argsort(angles)
    shapes = [state.displacement for state in states]
    return Deformation(joined.mesh, sections, angles[order], np.eye(len(states))[order], shapes)


def judged(
    joined: Joined, deformation: Deformation, body: str, member: Member, solid: int = 0, reverses: bool = False
) -> PartFindings:
    judge = Judge(deformation, joined.first_solid[body] + solid, joined.bodies[body], joined.nodes[body], member)
    displacements = [shape[joined.nodes[body]] for shape in deformation.shapes]
    return PartFindings(body, displacements, judge.on_yield(), judge.in_fatigue(reverses))
