"""One level of the cycle. It works in single precision, which is twice as fast and ample for a guess."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fem.linalg.direct import NotDefiniteError, Solve
from fem.linalg.threads import in_parallel, kernel

LANCZOS_STEPS = 10
EIGENVALUE_MARGIN = 1.1  # Lanczos approaches the largest eigenvalue from below


@dataclass(frozen=True, eq=False)
class Smoother:
    """Chebyshev's iteration on the 3 × 3 diagonal blocks D of a ``matrix``, in so many ``sweeps``.

    It damps the eigenvalues of D⁻¹K from the largest down to that over the ``reach``.
    """

    matrix: Solve
    inverse_diagonal: np.ndarray
    sweeps: int
    reach: float

    @cached_property
    def weights(self) -> np.ndarray:
        highest = EIGENVALUE_MARGIN * self.largest_eigenvalue
        lowest = highest / self.reach
        roots = np.polynomial.chebyshev.chebpts1(self.sweeps)[::-1]
        return (2 / (highest + lowest + roots * (highest - lowest))).astype(np.float32)

    def relax(self, x: np.ndarray, b: np.ndarray, product: np.ndarray, weight: np.float32) -> None:
        in_parallel(_jacobi, len(x), x, b, product, self.inverse_diagonal, weight)

    @cached_property
    def largest_eigenvalue(self) -> float:
        """Of D⁻¹K, by Lanczos steps, which unlike powers find an isolated top quickly."""
        residual = np.random.default_rng(0).standard_normal((len(self.inverse_diagonal), 3), np.float32)
        direction = np.zeros_like(residual)
        previous_rho = 1.0
        alphas = []
        betas = []
        for _ in range(LANCZOS_STEPS):
            preconditioned = np.zeros_like(residual)
            self.relax(preconditioned, residual, preconditioned, np.float32(1))
            rho = dot(residual, preconditioned)
            betas.append(rho / previous_rho)
            direction = preconditioned + np.float32(betas[-1]) * direction
            product = self.matrix(direction)
            alphas.append(rho / dot(direction, product))
            residual -= np.float32(alphas[-1]) * product
            previous_rho = rho
        alpha = np.array(alphas)
        beta = np.array(betas[1:])
        if not (min(alphas) > 0 and min(betas) > 0):
            raise NotDefiniteError
        diagonal = 1 / alpha + np.r_[0, beta / alpha[:-1]]
        below = np.sqrt(beta) / alpha[:-1]
        return float(np.linalg.eigvalsh(np.diag(diagonal) + np.diag(below, -1))[-1])


@dataclass(frozen=True, eq=False)
class Level:
    """``correct`` gives the coarser level's answer to a residual, on this level's nodes."""

    smoother: Smoother
    correct: Solve

    def __call__(self, b: np.ndarray) -> np.ndarray:
        """Smooth, correct, and smooth again in reverse order, which keeps it symmetric."""
        smoother = self.smoother
        x = np.zeros_like(b)
        product = x
        for weight in smoother.weights:
            smoother.relax(x, b, product, weight)
            product = smoother.matrix(x)
        x += self.correct(np.subtract(b, product, out=product))
        for weight in smoother.weights[::-1]:
            smoother.relax(x, b, smoother.matrix(x), weight)
        return x


def dot(a: np.ndarray, b: np.ndarray) -> float:
    """Of two (node, 3) fields, summed in double precision."""
    return float(sum(in_parallel(_partial_dot, len(a), a, b)))


@kernel
def _partial_dot(start: int, stop: int, a: np.ndarray, b: np.ndarray) -> float:
    x = y = z = 0.0
    for n in range(np.uint64(start), np.uint64(stop)):
        x += np.float64(a[n, 0]) * b[n, 0]
        y += np.float64(a[n, 1]) * b[n, 1]
        z += np.float64(a[n, 2]) * b[n, 2]
    return x + y + z


@kernel
def _jacobi(
    start: int, stop: int, x: np.ndarray, b: np.ndarray, product: np.ndarray, d: np.ndarray, weight: float
) -> None:
    """x += weight · D⁻¹(b − product). ``product`` may be ``x`` itself while that is zero."""
    for n in range(np.uint64(start), np.uint64(stop)):
        r0, r1, r2 = b[n, 0] - product[n, 0], b[n, 1] - product[n, 1], b[n, 2] - product[n, 2]
        for i in range(3):
            x[n, i] += weight * (d[n, i, 0] * r0 + d[n, i, 1] * r1 + d[n, i, 2] * r2)


def inverted(blocks: np.ndarray) -> np.ndarray:
    """Of symmetric (node, 3, 3) blocks, in single precision. LAPACK takes ten times as long."""
    inverse = np.empty(blocks.shape, np.float32)
    in_parallel(_invert, len(blocks), blocks, inverse)
    return inverse


@kernel
def _invert(start: int, stop: int, blocks: np.ndarray, inverse: np.ndarray) -> None:
    for n in range(start, stop):
        a = blocks[n]
        determinant = a[0, 0] * _cofactor(a, 0, 0) + a[0, 1] * _cofactor(a, 0, 1) + a[0, 2] * _cofactor(a, 0, 2)
        for i in range(3):
            for j in range(3):
                inverse[n, i, j] = _cofactor(a, j, i) / determinant


@kernel
def _cofactor(a: np.ndarray, i: int, j: int) -> float:
    return a[i - 2, j - 2] * a[i - 1, j - 1] - a[i - 2, j - 1] * a[i - 1, j - 2]
