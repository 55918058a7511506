"""A model's matrices, and its response to nodal forces."""

import copy
from functools import cached_property
from typing import Self

import numpy as np
from scipy.sparse import csr_array

from fem.errors import ModelError
from fem.linalg.matrix import Matrix
from fem.linalg.restraint import Constraint
from fem.linalg.solver import TOLERANCE, Solver
from fem.model.model import Model
from fem.model.rigid import bodies_at, fix_rigid_modes, free_motions, pieces
from geom import Mesh

LEAST_ANGULAR_TOLERANCE = 1e-4  # radians


class System:
    """Assembles a model once, for any number of load cases and analyses.

    A model with contact ``is_open``: its stiffness is that of its bodies apart, until it is ``closed_by`` a state.
    """

    def __init__(self, model: Model, many_solves: bool = False) -> None:
        self.model = model
        self.mesh = model.mesh
        self.supports = model.supports
        self.many_solves = many_solves
        self.imposed_motion = model.imposed_motion
        self.springs = [support.stiffness_matrix(self.mesh) for support in self.supports]
        body = [term.stiffness_matrix(self.mesh) for term in model.terms]
        self.elastic_stiffness = self.stiffness = sum([*body, *self.springs], Matrix())
        self.is_open = model.linkage is not None
        tolerances = [support.angular_tolerance(self.mesh) for support in self.supports]
        self._angular_tolerance = max([LEAST_ANGULAR_TOLERANCE, *tolerances])
        self._constrain(model.constraint)

    def _constrain(self, constraint: Constraint) -> None:
        self.constraint = constraint
        spring_forces = sum(self.springs, Matrix()) @ np.ones_like(self.mesh.points)
        sprung = np.flatnonzero(spring_forces.any(axis=1))
        coupled = [coupling.rows for coupling in self.stiffness.couplings]
        self.free_motions = free_motions(self.mesh, constraint, sprung, coupled, self._angular_tolerance)

    def on(self, nodes: np.ndarray, mesh: Mesh) -> Self:
        """The matrices of a loose piece, which has those nodes and that ``mesh``. Its model is still the whole one."""
        piece = copy.copy(self)
        piece.mesh = mesh
        piece.springs = [springs.on(nodes) for springs in self.springs]
        piece.mass = self.mass.on(nodes)
        return System._changed(piece, self.stiffness.on(nodes), self.constraint.on(nodes))

    def held_by(self, constraint: Constraint) -> Self:
        """The same matrices under another constraint."""
        return self._changed(self.stiffness, constraint)

    def closed_by(self, links: Matrix, of_stress: Matrix) -> Self:
        """For small motions about a state, whose links and stress add those stiffnesses. Only the links hold a body."""
        closed = self._changed(self.elastic_stiffness + links, self.constraint)
        closed.stiffness += of_stress
        closed.is_open = False
        return closed

    def _changed(self, stiffness: Matrix, constraint: Constraint) -> Self:
        other = copy.copy(self)
        for cached in ("solver", "free_modes"):
            vars(other).pop(cached, None)
        other.stiffness = stiffness
        System._constrain(other, constraint)
        return other

    @cached_property
    def mass(self) -> Matrix:
        return sum((term.mass_matrix(self.mesh) for term in self.model.all_terms), Matrix())

    @cached_property
    def solver(self) -> Solver:
        return Solver(self.mesh, self.stiffness, self._without_rigid_modes, self.many_solves)

    def forget_solver(self) -> None:
        """Frees its memory. It is built again if it is needed."""
        vars(self).pop("solver", None)

    @property
    def _without_rigid_modes(self) -> Constraint:
        if not self.free_motions.names:
            return self.constraint
        return fix_rigid_modes(self.mesh, self.constraint, self.free_motions.shapes)

    def stiffened_to(self, stiffness: Matrix) -> Self:
        """For many solves with another matrix, such as the stiffness under a preload.

        Raises:
            NotDefiniteError: That matrix is not, as a solve for random forces shows.
        """
        other = copy.copy(self)
        other.stiffness = stiffness
        other.many_solves = True
        other.forget_solver()
        other.solve(np.random.default_rng(0).standard_normal(self.mesh.points.shape))
        return other

    def solve(self, forces: np.ndarray, tolerance: float = TOLERANCE) -> np.ndarray:
        """Static displacements. A free body accelerates, and this is its deformation about mean axes."""
        if not self.free_motions.names:
            return self.solver.solve(forces, tolerance)
        shapes, momenta = self.free_modes
        answer = self.solver.solve(self.inertia_relief(forces), tolerance).reshape(len(shapes), -1)
        answer -= shapes @ (momenta.T @ answer)
        return answer.reshape(forces.shape)

    def flexibility(self, rows: csr_array) -> np.ndarray:
        """How far each of the ``rows`` moves under a unit force on each, as ``solve`` would have it."""
        found = self.solver.flexibility(rows)
        if not self.free_motions.names:
            return found
        shapes, momenta = self.free_modes
        sags = self.solver.solve(momenta.reshape(-1, 3, momenta.shape[1])).reshape(momenta.shape)
        rigid = rows @ shapes
        relief = rows @ sags - rigid @ (momenta.T @ sags) / 2
        found -= np.hstack([rigid, relief]) @ np.hstack([relief, rigid]).T
        return found

    def inertia_relief(self, forces: np.ndarray) -> np.ndarray:
        """The forces less the inertia of the rigid acceleration that they cause."""
        shapes, momenta = self.free_modes
        accelerations = shapes.T @ forces.reshape(len(shapes), -1)
        return forces - (momenta @ accelerations).reshape(forces.shape)

    @cached_property
    def free_modes(self) -> tuple[np.ndarray, np.ndarray]:
        """The free rigid motions R, scaled to unit mass, and M R; both (unknown, motion)."""
        motions = self.constraint.project(self.free_motions.shapes)
        shapes = motions.reshape(self.mesh.dofs, -1)
        momenta = (self.mass @ motions).reshape(shapes.shape)
        to_unit_mass = np.linalg.inv(np.linalg.cholesky(shapes.T @ momenta)).T
        return shapes @ to_unit_mass, momenta @ to_unit_mass

    def require_linear(self) -> None:
        if self.is_open:
            raise ModelError(
                "contact makes this model nonlinear: use solve_contact, and its result as the preload of any modes"
            )

    def require_held(self) -> None:
        self.require_linear()
        motions = self.free_motions
        if not motions.names:
            return
        if not pieces(self.mesh).any():
            raise ModelError(
                f"the part floats: its supports leave it free to {', '.join(motions.names)}. "
                "Add a support that stops this"
            )
        moved = np.abs(motions.shapes).max(axis=(1, 2))
        raise ModelError(
            f"nothing holds {bodies_at(self.mesh, moved > 0.01 * moved.max())}. It is free to "
            f"{', '.join(motions.names)}. Add a support or a connection that stops this, or omit the body"
        )
