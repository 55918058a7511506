"""Linear statics, with the measures that say how far to trust it."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from fem.errors import ModelError
from fem.linalg.solver import TOLERANCE
from fem.model.rigid import resultant
from fem.model.state import State, nodal_forces
from fem.model.system import System
from fem.model.terms import Load
from fem.post.reactions import Reaction, named_reactions
from fem.post.stress import Recovery, recover

if TYPE_CHECKING:
    import pyvista

ROUNDING = 1e-9  # of the forces at work, below which nothing strains the part
NOTHING_STRAINS = "nothing strains the part: the loads are zero, or act only where it is held"


class StaticResult(State):
    """Nodal fields, in SI. Stress is worked out when first asked for.

    Attributes:
        displacement: (node, 3), in m.
        mesh: The mesh that the fields are on.
    """

    @cached_property
    def recovery(self) -> Recovery:
        """:meta private:"""
        return recover(self.mesh, self.displacement, self.temperature_rise)

    @property
    def stress(self) -> np.ndarray:
        """(node, 6), in Pa: xx, yy, zz, xy, yz, xz."""
        return self.recovery.stress

    @property
    def von_mises(self) -> np.ndarray:
        """At each node, in Pa."""
        return self.recovery.von_mises

    @property
    def strain_energy(self) -> float:
        """In J."""
        return self.recovery.energy

    @property
    def error_estimate(self) -> float:
        """Relative error in the energy norm (Zienkiewicz and Zhu, 1987). Displacements err by about its square."""
        return self.recovery.error

    @property
    def reaction(self) -> np.ndarray:
        """The total force of the supports on the part, in N."""
        return self._reaction_forces.sum(axis=0)

    @property
    def reactions(self) -> dict[str, Reaction]:
        """Each support's force and moment, by its name."""
        return named_reactions(self)

    @property
    def residual(self) -> float:
        """‖K u − f‖ over ‖f‖, on the unknowns that are free."""
        driving = self.forces + self._reaction_forces if self.is_moved else self.forces
        size = np.linalg.norm(driving) + np.linalg.norm(self.link_forces)
        return float(np.linalg.norm(self.unbalanced_forces) / size)

    @property
    def imbalance(self) -> float:
        """How far the reactions miss the loads, in force or moment, over the loads' summed size."""
        points = self.positions
        left_over = resultant(points, self._reaction_forces + self.forces, points.mean(axis=0))
        left_over[3:] /= np.linalg.norm(np.ptp(points, axis=0))
        return float(np.abs(left_over).max() / self.load_size)

    @property
    def _reaction_forces(self) -> np.ndarray:
        return sum(self.support_forces, np.zeros_like(self.forces))

    @property
    def buckling_load(self) -> "StaticResult":
        """What a buckling factor multiplies.

        :meta private:
        """
        return self

    def to_pyvista(self) -> "pyvista.UnstructuredGrid":
        """The mesh with ``displacement``, ``stress`` and ``von_mises`` at its nodes, all in SI."""
        fields = {"von_mises": self.von_mises, "displacement": self.displacement, "stress": self.stress}
        return self.mesh.to_pyvista(fields)


def solve_static(structure: System, loads: Sequence[Load]) -> StaticResult:
    """Solve K u = f, for small displacements of a linear elastic part.

    Args:
        structure: The mesh and its supports, which must stop every rigid motion. Their imposed motion acts too.
        loads: Loads that act together, in SI units.

    Raises:
        ModelError: The part can move freely, nothing strains it, or a load does not suit its face.
        SolveError: The equations could not be solved.
    """
    return solve_cases(structure, [loads], [straining_forces(structure, loads, is_moved=True)])[0]


def straining_forces(system: System, loads: Sequence[Load], is_moved: bool = False) -> np.ndarray:
    """The nodal forces, once it is sure that the part is held and that they, or its supports' motion, may strain it."""
    system.require_held()
    forces = nodal_forces(system, loads)
    is_loaded = np.linalg.norm(system.constraint.project(forces)) > ROUNDING * np.linalg.norm(forces)
    if not (is_loaded or (is_moved and system.imposed_motion.any())):
        raise ModelError(NOTHING_STRAINS)
    return forces


def solve_cases(system: System, cases: Sequence[Sequence[Load]], forces: Sequence[np.ndarray]) -> list[StaticResult]:
    """Several load cases with their ``straining_forces``, in one pass over the matrix."""
    displacements = np.moveaxis(system.solve(np.stack(forces, axis=2)), 2, 0)
    is_moved = bool(system.imposed_motion.any())
    if is_moved:
        displacements = displacements + following_supports(system, must_strain=not all(map(np.any, forces)))
    return [
        StaticResult(np.ascontiguousarray(displacement), system, tuple(loads), own_forces, is_moved)
        for displacement, loads, own_forces in zip(displacements, cases, forces, strict=True)
    ]


def following_supports(system: System, must_strain: bool) -> np.ndarray:
    """How the unloaded part follows their imposed motion."""
    imposed = system.imposed_motion
    bare_forces = system.stiffness @ imposed  # these dwarf the ones that remain, so the tolerance is tight
    displacement = imposed - system.solve(bare_forces, TOLERANCE**1.5)
    is_strained = np.abs(system.stiffness @ displacement).max() > ROUNDING * np.abs(bare_forces).max()
    if must_strain and not is_strained:
        raise ModelError("nothing strains the part: there is no load, and its supports only move it as a whole")
    return displacement


def solve_at_rest(system: System, loads: Sequence[Load]) -> StaticResult:
    """Under the loads alone, without the supports' imposed motion."""
    forces = straining_forces(system, loads)
    return StaticResult(system.solve(forces), system, tuple(loads), forces)


def solve_free(system: System, loads: Sequence[Load]) -> StaticResult:
    """For a body without supports: whatever of the loads does not balance accelerates it."""
    forces = system.inertia_relief(nodal_forces(system, loads))
    return StaticResult(system.solve(forces), system, tuple(loads), forces)
