"""Solves K x = b under a constraint."""

from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array

from fem.errors import SolveError
from fem.linalg.direct import NotDefiniteError
from fem.linalg.matrix import LowRank, Matrix
from fem.linalg.restraint import Constraint
from fem.linalg.sparse_solver import SparseSolver
from geom import Mesh

TOLERANCE = 1e-8  # on the residual, over the loads


class Solver:
    """``many`` says that tens of solves will follow, which repays a factorisation on larger meshes.

    The sparse part is solved with the nodes restrained. The constraint's freedoms are then added by static
    condensation, and the matrix's low-rank part by Woodbury's identity.

    Raises:
        NotDefiniteError: Here or in a solve, if the matrix is not positive definite.
    """

    def __init__(self, mesh: Mesh, matrix: Matrix, constraint: Constraint, many: bool = False) -> None:
        self._sparse = SparseSolver(mesh, matrix, constraint.restraint, many)
        self._corrections: list[tuple[np.ndarray, np.ndarray]] = []  # (X, G): each adds X G Xᵀ to the inverse
        if constraint.freedoms.size:
            shapes, stiffness = relax(matrix.sparse_part, self.solve, constraint.freedoms)
            _require_definite(stiffness)
            self._corrections.append((shapes, np.linalg.inv(stiffness)))
        if low_rank := matrix.low_rank_part():
            self._corrections.append(self._woodbury(low_rank))

    @property
    def is_direct(self) -> bool:
        return self._sparse.is_direct

    def solve(self, loads: np.ndarray, tolerance: float = TOLERANCE) -> np.ndarray:
        """Displacements for loads shaped (node, 3) or (node, 3, case)."""
        cases = loads.reshape(len(loads), 3, -1)
        answer = self._sparse.solve(cases, tolerance)
        for shapes, weights in self._corrections:
            amounts = weights @ (shapes.T @ cases.reshape(len(shapes), -1))
            answer += (shapes @ amounts).reshape(answer.shape)
        if not np.isfinite(answer).all():
            raise SolveError("the solution is not finite; check the size of the loads and of the material's values")
        return answer.reshape(loads.shape)

    def flexibility(self, rows: csr_array) -> np.ndarray:
        """B K⁻¹ Bᵀ: how far each of the ``rows`` B moves under a unit force on each."""
        found = self._sparse.flexibility(rows)
        for shapes, weights in self._corrections:
            moved = rows @ shapes
            found += moved @ weights @ moved.T
        return found

    def _woodbury(self, low_rank: LowRank) -> tuple[np.ndarray, np.ndarray]:
        vectors = low_rank.vectors.toarray()
        responses = self.solve(vectors.reshape(-1, 3, vectors.shape[1])).reshape(vectors.shape)
        capacitance = np.eye(vectors.shape[1]) + low_rank.weights @ (vectors.T @ responses)
        _require_definite(capacitance)
        return responses, -np.linalg.solve(capacitance, low_rank.weights)


def relax(
    matrix: Matrix, solve: Callable[[np.ndarray, float], np.ndarray], motions: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The shapes (unknown, motion) in which the body follows these motions of held nodes, and their stiffness."""
    fields = motions.reshape(-1, 3, motions.shape[1])
    shapes = fields - solve(matrix @ fields, TOLERANCE**1.5)  # the forces of a bare motion dwarf those that remain
    forces = (matrix @ shapes).reshape(motions.shape)
    shapes = shapes.reshape(motions.shape)
    return shapes, shapes.T @ forces


def _require_definite(small: np.ndarray) -> None:
    if np.linalg.eigvals(small).real.min() <= 0:
        raise NotDefiniteError
