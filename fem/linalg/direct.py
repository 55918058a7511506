"""Direct solution of a symmetric sparse system."""

from collections.abc import Callable

import numpy as np
import psutil
from scipy.sparse import bsr_array, csr_array, sparray

from fem.errors import SolveError
from fem.linalg.cholesky.factors import Cholesky
from fem.linalg.cholesky.panels import lay_out

Solve = Callable[[np.ndarray], np.ndarray]
LEAST_BYTES_PER_UNKNOWN = 4000  # for the matrix and the factors of a thin part; a stocky one needs several times that


class NotDefiniteError(SolveError):
    def __init__(self) -> None:
        super().__init__("the stiffness matrix is not positive definite: the model is unstable or a mechanism")


def require_room_for_factors(unknowns: int) -> None:
    """A quick refusal, before a solid's matrix is assembled."""
    needed = LEAST_BYTES_PER_UNKNOWN * unknowns
    if needed > psutil.virtual_memory().total:
        raise SolveError(
            f"ties, contact and yield need the direct solver, which would take over {needed / 1e9:.0f} GB of memory "
            f"for {unknowns:,} unknowns; use a coarser mesh"
        )


def factorise(matrix: sparray) -> Solve:
    """A function that solves for right-hand sides shaped (unknown,) or (unknown, case)."""
    if not matrix.shape[0]:
        return np.zeros_like
    blocks = matrix if isinstance(matrix, bsr_array) else matrix.tobsr(blocksize=(1, 1))
    return _definite(blocks).solve


def flexibility(matrix: bsr_array, rows: csr_array) -> tuple[np.ndarray, Solve]:
    """B K⁻¹ Bᵀ for the ``rows`` B, and a function that solves with K.

    The first is the Schur complement of K bordered by B, which costs little more than one factorisation.
    """
    count, size = rows.shape
    kept = -(-count // 3)
    whole = size + 3 * kept
    entries = rows.tocoo()
    border = csr_array((entries.data, (entries.col, size + entries.row)), shape=(whole, whole))
    starts = np.pad(matrix.indptr, (0, kept), "edge")
    bordered = bsr_array((matrix.data, matrix.indices, starts), shape=(whole, whole)) + border.tobsr(blocksize=(3, 3))
    del matrix
    factors = _definite(bordered, kept)
    del bordered
    return -factors.complement()[:count, :count], factors.solve


def _definite(matrix: bsr_array, kept: int = 0) -> Cholesky:
    factors = Cholesky(lay_out(matrix.indptr, matrix.indices, matrix.blocksize[0], kept))
    factors.factorise(matrix)
    if not (factors.signs > 0).all():
        raise NotDefiniteError
    return factors


class Refactoriser:
    """L D Lᵀ of one matrix after another, which share a pattern and need not be definite.

    By Sylvester's law, a matrix has as many negative eigenvalues as ``negative_pivots``.
    """

    def __init__(self) -> None:
        self._factors: Cholesky | None = None
        self.negative_pivots = 0

    def factorise(self, matrix: bsr_array) -> None:
        """Raises ``NotDefiniteError`` if it is singular."""
        self._factors = self._factors or Cholesky(lay_out(matrix.indptr, matrix.indices, 3))
        self._factors.factorise(matrix)
        if not self._factors.signs.all():
            raise NotDefiniteError
        self.negative_pivots = int((self._factors.signs < 0).sum())

    def solve(self, loads: np.ndarray) -> np.ndarray:
        """For right-hand sides shaped (unknown, case)."""
        assert self._factors
        return self._factors.solve(loads)
