"""Linear buckling: the multiples λ of a load at which K + λG is singular."""

from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from scipy.sparse.linalg import ArpackError

from fem.analyses.follower import LoadStiffness
from fem.analyses.modes import shapes_to_pyvista
from fem.analyses.static import StaticResult
from fem.errors import SolveError
from fem.linalg.direct import NotDefiniteError, Solve
from fem.linalg.lanczos import eigen_residual, eigenpairs
from fem.linalg.matrix import Matrix
from geom import Mesh

if TYPE_CHECKING:
    import pyvista

STRAIN_LIMIT = 0.2  # no factor is sought past the one at which the peak stress is this share of Young's modulus
QUICK_RESTARTS = 12
PATIENT_RESTARTS = 200
SHIFTS = 1 / 3.0 ** np.arange(40)  # shares of the highest factor, from which to try


@dataclass(frozen=True, eq=False)
class BucklingResult:
    """The lowest buckling modes. There are none if the load only pulls.

    Attributes:
        factors: Positive multiples of the load, rising.
        shapes: (mode, node, 3), each with a largest motion of 1.
        residual: How far the worst mode misses its equation, relative.
        mesh: The mesh that the shapes are on.
    """

    factors: np.ndarray
    shapes: np.ndarray
    residual: float
    mesh: Mesh | None = None

    def to_pyvista(self) -> "pyvista.UnstructuredGrid":
        """The mesh with each shape at its nodes, as ``mode_1`` and so on."""
        return shapes_to_pyvista(self.mesh, self.shapes)


def solve_buckling(preload: StaticResult, count: int = 3) -> BucklingResult:
    """Find the factors on a load at which the perfect, elastic part buckles, however large or small they are.

    Args:
        preload: The static result whose loads and imposed motion are all multiplied. A spin's load goes as the square
            of its speed, and so does its factor.
        count: How many modes, at most.

    Raises:
        ModelError: The mesh has too few unknowns for so many modes.
        SolveError: The iteration did not converge.
    """
    preload = preload.buckling_load
    return LoadStiffness(preload).lower(
        preload.system,
        partial(_buckle, preload, count),
        first_value=lambda result: min(result.factors, default=np.inf),
        first_shape=lambda result: result.shapes[0],
    )


def _buckle(preload: StaticResult, count: int, load_stiffness: Matrix) -> BucklingResult:
    """Seeks the largest 1/(λ − shift), so the load's size does not matter and no lower factor is passed."""
    system = preload.system
    modulus = max(material.youngs_modulus for material in system.mesh.materials)
    highest = STRAIN_LIMIT * modulus / max(np.abs(preload.stress).max(), 1e-30)
    softening = load_stiffness.times(-highest).__matmul__

    def above(shift: float, stiffness: Matrix, solve: Solve, restarts: int) -> BucklingResult:
        operators = {"A": softening, "M": stiffness.__matmul__, "Minv": solve}
        vectors = min(2 * count + 20, 6 * count + 5)
        values, shapes = eigenpairs(system.constraint, count, operators, which="LA", maxiter=restarts, ncv=vectors)
        kept = [mode for mode in np.argsort(-values) if values[mode] > 0 and shift + highest / values[mode] < highest]
        residual = eigen_residual(solve, stiffness.__matmul__, softening, 1 / values[kept], shapes[kept])
        return BucklingResult(shift + highest / values[kept], shapes[kept], residual, system.mesh)

    try:
        return above(0, system.stiffness, system.solve, QUICK_RESTARTS)
    except ArpackError:
        pass
    # Tension hides the wanted modes behind those of the reversed load. A shift to just below them cures
    # that, and a factorisation that succeeds proves that the shift is below them.
    for shift in highest * SHIFTS:
        stiffness = system.stiffness + load_stiffness.times(shift)
        try:
            solve = system.stiffened_to(stiffness).solve
            if shift == highest:
                return BucklingResult(np.empty(0), np.empty((0, *preload.displacement.shape)), 0.0, system.mesh)
            return above(shift, stiffness, solve, PATIENT_RESTARTS)
        except NotDefiniteError:
            continue
        except ArpackError:
            break
    raise SolveError("the buckling factors did not converge; ask for fewer modes")
