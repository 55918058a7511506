"""Conjugate gradients in double precision, round the cycle."""

import numpy as np

from fem.linalg.direct import NotDefiniteError, Solve, factorise
from fem.linalg.matrix import Matrix
from fem.linalg.multigrid.clusters import cycle_on_clusters
from fem.linalg.multigrid.corners import Corners
from fem.linalg.multigrid.cycle import Level, Smoother, dot, inverted
from fem.linalg.restraint import Restraint
from fem.linalg.threads import in_parallel, kernel
from geom import Mesh

SWEEPS = 2
REACH = 12


class Multigrid:
    """Solves P K P x = b, for the projectors P of a restraint, and counts its ``iterations``.

    Unless it ``has_clusters``, the linear elements are solved exactly.
    """

    def __init__(self, mesh: Mesh, matrix: Matrix, restraint: Restraint, has_clusters: bool) -> None:
        self.has_clusters = has_clusters
        self.iterations = 0
        self._matrix = matrix.sparse_part
        self._restraint = restraint
        springs = matrix.entries_beside_solid(mesh.dofs)

        diagonal = matrix.solid.diagonal()
        for i, j in np.ndindex(3, 3) if springs.nnz else ():
            diagonal[:, i, j] += springs.diagonal(j - i)[min(i, j) :: 3]
        inverse_diagonal = restraint.project(inverted(restraint.applied_to_diagonal(diagonal)))
        del diagonal
        smoother = Smoother(self._single_product, inverse_diagonal, SWEEPS, REACH)

        corners = Corners(mesh, restraint)
        stiffness = corners.stiffness(matrix.solid, springs)
        on_corners: Solve = cycle_on_clusters(corners, stiffness) if has_clusters else factorise(stiffness.to_scipy())
        self._cycle = Level(smoother, lambda residual: corners.spread(_single(on_corners(corners.gather(residual)))))

    def _single_product(self, motion: np.ndarray) -> np.ndarray:
        return _single(self._matrix @ motion)

    def guess(self, loads: np.ndarray) -> np.ndarray:
        """One cycle."""
        size = np.abs(loads).max() or 1.0
        return size * self._cycle(self._restraint.project(_single(loads / size))).astype(float)

    def solve(self, loads: np.ndarray, tolerance: float, most_iterations: int) -> np.ndarray | None:
        """The answer for (node, 3) loads, or None if it is not going to be found in so many iterations."""
        residual = self._restraint.project(loads.copy())
        answer = np.zeros_like(residual)
        scale = np.sqrt(dot(residual, residual))
        if not scale:
            return answer
        residual /= scale
        direction = np.zeros_like(residual)
        previous_rho = 1.0
        for _ in range(most_iterations):
            self.iterations += 1
            preconditioned = self._cycle(residual.astype(np.float32))
            rho = dot(residual, preconditioned)
            in_parallel(_turn, len(answer), direction, preconditioned, rho / previous_rho)
            product = self._restraint.project(self._matrix @ self._restraint.project(direction))
            curvature = dot(direction, product)
            if not curvature > 0:
                raise NotDefiniteError
            left = sum(in_parallel(_advance, len(answer), answer, residual, direction, product, rho / curvature))
            if left <= tolerance**2:
                return answer * scale
            previous_rho = rho
        return None


def _single(field: np.ndarray) -> np.ndarray:
    return field.astype(np.float32, copy=False)


@kernel
def _turn(start: int, stop: int, p: np.ndarray, z: np.ndarray, beta: float) -> None:
    for n in range(np.uint64(start), np.uint64(stop)):
        for i in range(3):
            p[n, i] = z[n, i] + beta * p[n, i]


@kernel
def _advance(start: int, stop: int, x: np.ndarray, r: np.ndarray, p: np.ndarray, q: np.ndarray, alpha: float) -> float:
    """Gives the sum of the squares of the residual that is left."""
    left = 0.0
    for n in range(np.uint64(start), np.uint64(stop)):
        for i in range(3):
            x[n, i] += alpha * p[n, i]
            r[n, i] -= alpha * q[n, i]
        left += r[n, 0] ** 2 + r[n, 1] ** 2 + r[n, 2] ** 2
    return left
