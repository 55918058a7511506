"""A state on a nonlinear path, as a static result."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Self

import numpy as np

from fem.analyses.nonlinear.equations import Equations, Trial
from fem.analyses.nonlinear.newton import TOLERANCE, Equilibrium, Newton
from fem.analyses.static import StaticResult
from fem.errors import ModelError
from fem.linalg.increments import NoConvergenceError, Path
from fem.linalg.matrix import Matrix
from fem.physics.connections import Bonded
from fem.physics.contact import Touching
from fem.post.interfaces import InterfaceResult, interface_result
from fem.post.plastic import at_nodes, recover_yielded
from fem.post.stress import Recovery

if TYPE_CHECKING:
    import pyvista

UNLOADING_STEPS = 4
TRACE = 1e-3  # of the load: it stays on an assembly with contact, or a loose body would have no place
_LINEAR_ONLY = "modes and buckling take a linear preload: the result of solve_static or solve_contact"


def recovered(equations: Equations, trial: Trial) -> Recovery:
    solid = trial.solid
    stress = solid.deformation.true_stress(solid.stress).reshape(-1, 4, 6)
    flow_stress = equations.solid.flow_stress(solid.plastic.accumulated).reshape(-1, 4)
    return recover_yielded(equations.system.mesh, stress, flow_stress)


@dataclass(frozen=True, eq=False, kw_only=True)
class NonlinearResult(StaticResult):
    """A static result of a part that may have yielded, or moved far.

    Its stress is the true one, along x, y and z. Its strain energy is the elastic part alone.

    Attributes:
        displacement: (node, 3), in m, from the shape as it is made.
        mesh: The mesh that the fields are on.
        factor: The multiple of the loads that acts.
    """

    factor: float
    equilibrium: Equilibrium
    equations: Equations

    @classmethod
    def of(cls, equations: Equations, equilibrium: Equilibrium) -> Self:
        """:meta private:"""
        position = equilibrium.position
        return cls(
            displacement=position.displacement,
            system=equations.system,
            loads=equations.loads,
            forces=position.factor * equilibrium.trial.loads,
            is_moved=bool(equations.system.imposed_motion.any()),
            link_forces=position.link_forces,
            factor=position.factor,
            equilibrium=equilibrium,
            equations=equations,
        )

    @cached_property
    def recovery(self) -> Recovery:
        return recovered(self.equations, self.equilibrium.trial)

    @cached_property
    def plastic_strain(self) -> np.ndarray:
        """The equivalent plastic strain at each node, summed over the path."""
        return at_nodes(self.mesh, self.equilibrium.trial.solid.plastic.accumulated)

    @property
    def max_plastic_strain(self) -> float:
        """The highest at any node or quadrature point."""
        return float(max(self.plastic_strain.max(), self.equilibrium.trial.solid.plastic.accumulated.max()))

    @property
    def positions(self) -> np.ndarray:
        points = self.equations.solid.mesh.points
        return points + self.displacement if self.equations.is_large else points

    @property
    def unbalanced_forces(self) -> np.ndarray:
        return -self.equilibrium.trial.residual[: self.mesh.dofs].reshape(-1, 3)

    @cached_property
    def support_forces(self) -> list[np.ndarray]:
        trial = self.equilibrium.trial
        model = self.system.model
        held = self.equations.guides.reactions(trial.holding, trial.excess)
        for support, forces, springs in zip(model.supports, held, self.system.springs, strict=True):
            anchored = [term for term in model.terms if term.is_anchored_in(self.mesh, support)]
            forces += sum(map(self.passed_by, [support, *anchored])) - springs @ self.displacement
        return held

    @cached_property
    def load_size(self) -> float:
        """With the reactions, as a temperature or an earlier load may be all that drives it."""
        sizes = [np.linalg.norm(forces, axis=1).sum() for forces in (self.forces, *self.support_forces)]
        return float(max(*sizes, np.abs(self.link_forces).sum(), self.equilibrium.forces_at_work))

    @property
    def residual(self) -> float:
        """What is out of balance, over the forces at work."""
        return self.equilibrium.trial.error / self.equilibrium.forces_at_work

    @property
    def buckling_load(self) -> StaticResult:
        raise ModelError(_LINEAR_ONLY)

    def load_stiffness(self) -> Matrix:
        raise ModelError(_LINEAR_ONLY)

    def at(self, contact: Touching | Bonded) -> InterfaceResult:
        """The force, pressure and slip there.

        Args:
            contact: One of the structure's connections or one-sided supports.
        """
        return interface_result(contact, self)

    def unloaded(self, to: float = 0.0) -> "NonlinearResult":
        """The state once the loads are taken off: the permanent set, and the residual stress.

        Args:
            to: The multiple of the loads to go to. A negative one reverses them; from there, 1 applies them again.

        Raises:
            ModelError: ``to`` is not a finite number.
            SolveError: There is no stable way there, or the solution did not converge.
        """
        if not (isinstance(to, int | float) and np.isfinite(to)):
            raise ModelError(f"the multiple of the loads to go to is a finite number, not {to!r}")
        if self.equations.joints and not to:
            to = TRACE * self.factor
        newton = Newton(self.equations, self.equilibrium.forces_at_work)

        def advance(before: Equilibrium, share: float) -> Equilibrium:
            factor = self.factor + share * (to - self.factor)
            guess = before.position.plus(before.rate, factor - before.factor)
            after = newton.solve(replace(guess, factor=factor), before.trial.memory, tolerance=TOLERANCE)
            if after.unstable_modes:
                raise NoConvergenceError("the part loses its stability")
            return after

        start = self.equilibrium
        if (to - self.factor) * self.factor < 0:  # an increment of no length has the elastic tangent
            start = newton.solve(start.position, start.trial.memory)
        return self.of(self.equations, Path(start, advance, 1 / UNLOADING_STEPS, "in unloading").at(1))

    def to_pyvista(self) -> "pyvista.UnstructuredGrid":
        """The mesh with ``displacement``, ``stress``, ``von_mises`` and ``plastic_strain`` at its nodes, all in SI."""
        grid = super().to_pyvista()
        grid.point_data["plastic_strain"] = self.plastic_strain
        return grid
