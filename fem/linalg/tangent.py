"""The linear equations of one Newton iteration. They need be neither definite nor quite symmetric.

They are solved by GMRES, with the factors of this tangent or of an earlier one as the preconditioner. A factorisation
costs as much as twenty solves on a large mesh, and the tangent changes little from one iteration to the next.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg import block_diag
from scipy.sparse import csr_array

from fem.linalg.blocks import BlockMatrix
from fem.linalg.direct import Refactoriser
from fem.linalg.matrix import LowRank
from fem.linalg.restraint import Restraint

INDEPENDENT = 1e-12  # of the largest eigenvalue of some unit vectors' products


@dataclass(frozen=True, eq=False)
class Freedom:
    """The motions that the supports allow. An unknown is a node's own free motion, or the travel of a sliding pin.

    ``slides`` (pin, 3 · node) is what a unit of each travel moves.
    """

    restraint: Restraint
    slides: np.ndarray

    def own(self, unknowns: np.ndarray) -> np.ndarray:
        """(node, 3): the motion without the pins' travel."""
        return self.restraint.project(unknowns[: self.slides.shape[1]].reshape(-1, 3).copy())

    def travel(self, unknowns: np.ndarray) -> np.ndarray:
        return unknowns[self.slides.shape[1] :]

    def motion(self, unknowns: np.ndarray) -> np.ndarray:
        return self.own(unknowns) + (self.travel(unknowns) @ self.slides).reshape(-1, 3)

    def driving(self, forces: np.ndarray) -> np.ndarray:
        """What nodal forces do to each unknown."""
        return np.r_[self.restraint.project(forces.copy()).ravel(), self.slides @ forces.ravel()]


@dataclass(frozen=True, eq=False)
class Tangent:
    """The sum of a ``symmetric`` matrix, some that are ``unsymmetric`` and smaller, and some of ``low_rank``.

    ``curvature`` is what curved supports add against the own motion of their nodes.
    """

    freedom: Freedom
    symmetric: BlockMatrix
    unsymmetric: Sequence[csr_array]
    low_rank: Sequence[LowRank]
    curvature: csr_array | None

    def forces(self, motion: np.ndarray) -> np.ndarray:
        forces = self.symmetric @ motion
        for entries in self.unsymmetric:
            forces += (entries @ motion.ravel()).reshape(-1, 3)
        for share in self.low_rank:
            forces += share @ motion
        return forces

    def __matmul__(self, unknowns: np.ndarray) -> np.ndarray:
        freedom = self.freedom
        product = freedom.driving(self.forces(freedom.motion(unknowns)))
        if self.curvature is not None:
            own = freedom.own(unknowns).ravel()
            product[: len(own)] += freedom.own(self.curvature @ own).ravel()
        return product


class Factors:
    """Of the symmetric part of the last tangent that they were given.

    ``unstable_modes`` counts its negative eigenvalues. The pins' travel is added by static condensation, and the part
    of low rank by Woodbury's identity; each adds to that count by Haynsworth's.
    """

    def __init__(self) -> None:
        self._sparse = Refactoriser()
        self._corrections: list[tuple[np.ndarray, np.ndarray]] = []  # (X, G): each adds X G Xᵀ to the inverse
        self.unstable_modes = 0

    def renew(self, tangent: Tangent) -> None:
        self._freedom = tangent.freedom
        held = BlockMatrix(tangent.symmetric.pattern, tangent.symmetric.blocks.copy())
        if tangent.curvature is not None:
            held.add_sparse(tangent.curvature)
        self._sparse.factorise(self._freedom.restraint.apply(held).to_scipy())
        self.unstable_modes = self._sparse.negative_pivots
        self._corrections = []
        if len(self._freedom.slides):
            self._add_slides(tangent.symmetric)
        if tangent.low_rank:
            self._add_low_rank(tangent.low_rank)

    def solve(self, driving: np.ndarray) -> np.ndarray:
        """For one right-hand side, or for (unknown, case)."""
        cases = driving.reshape(len(driving), -1)
        size = self._freedom.slides.shape[1]
        project = self._freedom.restraint.project
        loads = project(cases[:size].reshape(size // 3, 3, -1).copy())
        answer = np.zeros(cases.shape)
        answer[:size] = self._sparse.solve(loads.reshape(size, -1))
        project(answer[:size].reshape(loads.shape))
        for shapes, weights in self._corrections:
            answer += shapes @ (weights @ (shapes.T @ cases))
        return answer.reshape(driving.shape)

    def _add_slides(self, matrix: BlockMatrix) -> None:
        freedom = self._freedom
        count = len(freedom.slides)
        coupling = np.column_stack([freedom.driving(matrix @ slide.reshape(-1, 3)) for slide in freedom.slides])
        shapes = -self.solve(coupling)
        shapes[-count:] = np.eye(count)
        stiffness = shapes.T @ coupling
        self.unstable_modes += _negatives(stiffness)
        self._corrections.append((shapes, np.linalg.inv(stiffness)))

    def _add_low_rank(self, shares: Sequence[LowRank]) -> None:
        columns = [column for share in shares for column in share.vectors.T.toarray()]
        vectors = np.column_stack([self._freedom.driving(column.reshape(-1, 3)) for column in columns])
        lengths = np.maximum(np.linalg.norm(vectors, axis=0), np.finfo(float).tiny)
        vectors /= lengths
        weights = block_diag(*(share.weights for share in shares)) * np.outer(lengths, lengths)
        squares, combinations = np.linalg.eigh(vectors.T @ vectors)
        kept = squares > INDEPENDENT * squares.max()
        if not kept.any():
            return
        vectors = vectors @ combinations[:, kept]
        weights = combinations[:, kept].T @ (weights + weights.T) / 2 @ combinations[:, kept]
        responses = self.solve(vectors)
        flexibility = vectors.T @ responses
        self.unstable_modes += _negatives(np.linalg.inv(flexibility) + weights) - _negatives(flexibility)
        capacitance = np.eye(len(weights)) + weights @ flexibility
        self._corrections.append((responses, -np.linalg.solve(capacitance, weights)))


def _negatives(small: np.ndarray) -> int:
    scale = np.abs(small.diagonal()) ** -0.5
    return int((np.linalg.eigvalsh((small + small.T) * np.outer(scale, scale)) < 0).sum())


def gmres(
    apply: Callable[[np.ndarray], np.ndarray],
    guess: Callable[[np.ndarray], np.ndarray],
    known: np.ndarray,
    tolerance: float,
    most: int,
) -> tuple[np.ndarray, float]:
    """The best combination of at ``most`` so many answers of ``guess``, and the length of its residual.

    It stops once that is within the ``tolerance``, or is plainly not going to be.
    """
    size = float(np.linalg.norm(known))
    if not size:
        return guess(known), 0.0
    basis = np.empty((most + 1, len(known)))
    basis[0] = known / size
    hessenberg = np.zeros((most + 1, most))
    answers = []
    for count in range(1, most + 1):
        answers.append(guess(basis[count - 1]))
        product = apply(answers[-1])
        for _ in range(2):  # twice, or rounding lets earlier vectors back in
            along = basis[:count] @ product
            product -= along @ basis[:count]
            hessenberg[:count, count - 1] += along
        hessenberg[count, count - 1] = np.linalg.norm(product)
        if not np.isfinite(hessenberg).all():
            return answers[0], np.inf
        wanted = size * np.eye(count + 1)[0]
        amounts = np.linalg.lstsq(hessenberg[: count + 1, :count], wanted)[0]
        left = float(np.linalg.norm(wanted - hessenberg[: count + 1, :count] @ amounts))
        is_hopeless = 3 * count >= most and left / size > (tolerance / size) ** (0.4 * count / most)
        if left <= tolerance or is_hopeless or not hessenberg[count, count - 1]:
            break
        basis[count] = product / hessenberg[count, count - 1]
    return amounts @ np.array(answers), left
