"""One part's factors on yield and in fatigue, from its displacements through the turn.

Close to a sharp corner or a pressed edge, the structural stress stands in for the mesh's own, in both.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fem.physics.solid import point_stress
from fem.post.notches import notch_factors
from fem.post.skin import skin_of, smooth_stress
from fem.post.stress import jump_round, recover
from fem.post.structural import Sections
from geom import Mesh
from studies.checks.strength import Uncertainty, peak_uncertainty
from studies.display import show
from studies.machines.compressor.crank_train.history import LEADING_PATTERNS, History
from studies.machines.compressor.crank_train.members import LEAST_UTILISATION, Factor, Member
from studies.part.fatigue.multiaxial import DIRECTION_ERROR
from studies.part.fatigue.solve import SIGNIFICANT
from studies.refinement.series import Level, Series

OWN_WAYS = 4  # of a section's ways to yield; the last is the traction on the body beyond, which has its own section


@dataclass(frozen=True, eq=False)
class Deformation:
    """At each of the crank ``angles``, a mesh's displacement is those ``factors`` times the ``shapes``."""

    mesh: Mesh
    sections: Sections | None
    angles: np.ndarray
    factors: np.ndarray
    shapes: Sequence[np.ndarray]

    def combined(self, factors: np.ndarray) -> np.ndarray:
        return sum((factor * shape for factor, shape in zip(factors, self.shapes, strict=True)), np.zeros(3))


@dataclass(frozen=True, eq=False)
class Finding:
    """A ``factor``, and at each node of the part's own ``mesh`` the ``utilisation`` behind it."""

    factor: Factor
    mesh: Mesh
    utilisation: np.ndarray


class Judge:
    """For one ``solid`` of the deformed mesh. Its ``body`` is the mesh that it came from, which has those ``nodes``.

    The places are the sound nodes of its surface, and then each of its sections in each way.
    """

    def __init__(self, deformation: Deformation, solid: int, body: Mesh, nodes: slice, member: Member) -> None:
        self._deformation = deformation
        self._body = body
        self._nodes = nodes
        self._member = member
        mesh = deformation.mesh
        sections = deformation.sections
        self._skin = skin = skin_of(mesh, solid, mesh.surface)
        self._is_near = sections.is_near if sections else np.zeros(len(mesh.points), bool)
        self._is_sound = ~self._is_near[skin.nodes]
        self._own_sections = np.flatnonzero(sections.solid == solid) if sections else np.zeros(0, int)
        section_nodes = sections.node[self._own_sections] if sections else self._own_sections
        self._place_nodes = np.r_[skin.nodes[self._is_sound], np.tile(section_nodes, OWN_WAYS)]
        self._yield_strength = mesh.materials[solid].yield_strength

    @cached_property
    def _history(self) -> History:
        mesh = self._deformation.mesh
        sections = self._deformation.sections
        columns = []
        for shape in self._deformation.shapes:
            stress = smooth_stress(mesh, shape, 0.0)[self._skin.rows[self._is_sound]]
            if sections:
                ways = sections.stress_over_yield(sections.linearise(point_stress(mesh, shape)))
                stress = np.vstack([stress, *self._yield_strength * ways[:OWN_WAYS, self._own_sections]])
            columns.append(stress)
        return History(self._deformation.factors, np.array(columns))

    def on_yield(self) -> Finding:
        return self._finding(self._history.equivalent().max(axis=0) / self._yield_strength)

    def in_fatigue(self, reverses: bool = False) -> Finding | None:
        """None if the material has too few values. A section gets no support from its gradient."""
        if not (metal := self._member.metal):
            return None
        history = self._history.reversing() if reverses else self._history
        gradients = np.zeros(len(self._place_nodes))
        gradients[: self._is_sound.sum()] = self._gradients(history)[self._is_sound]
        strengths = metal.component_strength(gradients, self._member.roughness)
        doubts = notch_factors(self._deformation.mesh)[self._place_nodes]
        return self._finding(history.fatigue_utilisation(metal, strengths, doubts), DIRECTION_ERROR)

    def _gradients(self, history: History) -> np.ndarray:
        """The mildest of each significant pattern's, since any of them may do the damage."""
        deformation = self._deformation
        skin = self._skin
        mixes = history.patterns.mixes[:LEADING_PATTERNS]
        if not len(mixes):
            return np.zeros(len(skin.nodes))
        fields = np.array([smooth_stress(deformation.mesh, deformation.combined(mix), 0.0) for mix in mixes])
        ranges = np.linalg.norm(fields[:, skin.rows], axis=2)
        own = np.array([skin.relative_gradient(field[None]) for field in fields])
        own[ranges < SIGNIFICANT * ranges.max(axis=0)] = np.inf
        return np.minimum(own.min(axis=0), skin.relative_gradient(fields))

    def _finding(self, used: np.ndarray, further_share: float = 0.0) -> Finding:
        """From the utilisation at each place."""
        deformation = self._deformation
        body = self._body
        place = int(used.argmax())
        node = self._place_nodes[place] - self._nodes.start
        field = np.zeros(len(body.points))
        np.maximum.at(field, self._place_nodes - self._nodes.start, used)

        instant = self._history.farthest(place)
        displacement = deformation.combined(deformation.factors[instant])
        past_the_skin = place - self._is_sound.sum()
        section = self._own_sections[past_the_skin % len(self._own_sections)] if past_the_skin >= 0 else None
        jump = self._jump(displacement, place) if section is None else self._section_error(displacement, section)
        stress = replace(recover(body, displacement[self._nodes]), utilisation=field, peak_jump=jump)
        series = Series(body, None, (Level(body.size, body.real_size, body.dofs, {}),), 0.0, ())
        of_mesh = peak_uncertainty(series, "peak", stress, None)

        is_corner = bool(section is not None and deformation.sections and deformation.sections.is_corner[section])
        factor = Factor(
            value=1 / max(used[place], LEAST_UTILISATION),
            place=f"{self._words(node, section is not None, is_corner)}({show(body.points[node], 'mm', 3)})",
            angle=float(deformation.angles[instant]),
            uncertainty=Uncertainty((1 + of_mesh.share) * (1 + further_share) - 1),
            is_at_sharp_corner=is_corner,
        )
        return Finding(factor, body, field)

    def _words(self, node: int, is_section: bool, is_corner: bool) -> str:
        if is_section:
            return "sharp corner " if is_corner else "section by an edge "
        names = [name for name in self._body.faces if node in self._body.nodes(name)]
        return f"{names[0].replace('_', ' ')} " if names else ""

    def _jump(self, displacement: np.ndarray, place: int) -> float:
        mesh = self._deformation.mesh
        node = self._place_nodes[place]
        first_row = self._skin.rows[0] - self._skin.nodes[0]
        smooth = smooth_stress(mesh, displacement, 0.0)[first_row:]
        return jump_round(mesh, node, displacement, smooth, ~self._is_near)

    def _section_error(self, displacement: np.ndarray, section: int) -> float:
        structural = recover(self._deformation.mesh, displacement, sections=self._deformation.sections).structural
        assert structural
        return float(structural.errors[section] / max(structural.utilisation[section], 1e-30))
