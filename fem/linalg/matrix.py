"""A matrix as the sum of its terms' shares, each in the form that suits it. Fields are (node, 3) or (node, 3, case)."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import block_diag
from scipy.sparse import csc_array, csr_array, diags_array, hstack, kron, vstack

from fem.linalg.blocks import BlockMatrix, each_axis


class Unassembled(ABC):
    """The solid's stiffness, which is multiplied without its entries being stored. It keeps a field's precision."""

    @abstractmethod
    def __matmul__(self, field: np.ndarray) -> np.ndarray: ...

    @abstractmethod
    def assembled(self, cells: np.ndarray | None = None) -> BlockMatrix:
        """The entries of those cells, or of all, in a new array."""

    @abstractmethod
    def diagonal(self) -> np.ndarray:
        """(node, 3, 3)."""

    @abstractmethod
    def between_corners(self, cells: np.ndarray, corner_number: np.ndarray) -> BlockMatrix:
        """Of those cells as linear elements."""

    @abstractmethod
    def on(self, nodes: np.ndarray) -> "Unassembled":
        """Of the loose piece that has those nodes."""


@dataclass(frozen=True, eq=False)
class PerAxis:
    """``scalar`` ⊗ ``axes``: a matrix between nodes, such as the mass, that acts on x, y and z alike by default."""

    scalar: csr_array
    axes: np.ndarray | None = None

    def __matmul__(self, field: np.ndarray) -> np.ndarray:
        product = each_axis(self.scalar, field)
        return product if self.axes is None else np.einsum("ij,nj...->ni...", self.axes, product)

    def added_to(self, blocks: BlockMatrix, multiple: float) -> BlockMatrix:
        return blocks.add_per_axis(self.scalar, multiple * (np.eye(3) if self.axes is None else self.axes))

    @property
    def entries(self) -> csr_array:
        return kron(self.scalar, np.eye(3) if self.axes is None else self.axes, format="csr")


@dataclass(frozen=True, eq=False)
class Entries:
    """Any entries between the unknowns of nodes that share a cell."""

    entries: csr_array

    def __matmul__(self, field: np.ndarray) -> np.ndarray:
        return (self.entries @ field.reshape(self.entries.shape[1], -1)).reshape(field.shape)

    def added_to(self, blocks: BlockMatrix, multiple: float) -> BlockMatrix:
        return blocks.add_sparse(multiple * self.entries)


@dataclass(frozen=True, eq=False)
class LowRank:
    """U W Uᵀ, which couples whole faces. ``vectors`` is U, shaped (unknown, few), and ``weights`` the symmetric W."""

    vectors: csc_array
    weights: np.ndarray

    def __matmul__(self, field: np.ndarray) -> np.ndarray:
        amounts = self.vectors.T @ field.reshape(self.vectors.shape[0], -1)
        return (self.vectors @ (self.weights @ amounts)).reshape(field.shape)


@dataclass(frozen=True, eq=False)
class Coupling:
    """Bᵀ k B: springs of stiffness ``rates``, each stretched by one of the ``rows`` B. They may join any nodes."""

    rows: csr_array
    rates: np.ndarray

    def __matmul__(self, field: np.ndarray) -> np.ndarray:
        stretches = self.rows @ field.reshape(self.rows.shape[1], -1)
        return (self.rows.T @ (self.rates[:, None] * stretches)).reshape(field.shape)

    def added_to(self, blocks: BlockMatrix, multiple: float) -> BlockMatrix:
        return blocks.widened(multiple * self.entries)

    @property
    def entries(self) -> csr_array:
        return csr_array(self.rows.T @ diags_array(self.rates) @ self.rows)


Share = Unassembled | PerAxis | Entries | LowRank | Coupling


@dataclass(frozen=True, eq=False)
class Matrix:
    """Each share with its multiple. With none, the matrix is zero."""

    shares: tuple[tuple[float, Share], ...] = ()

    @classmethod
    def of(cls, share: Share) -> "Matrix":
        return cls(((1.0, share),))

    def __add__(self, other: "Matrix") -> "Matrix":
        return Matrix(self.shares + other.shares)

    def times(self, factor: float) -> "Matrix":
        return Matrix(tuple((factor * multiple, share) for multiple, share in self.shares))

    def __matmul__(self, field: np.ndarray) -> np.ndarray:
        products = [share @ field if multiple == 1 else multiple * (share @ field) for multiple, share in self.shares]
        return sum(products[1:], products[0]) if products else np.zeros_like(field)

    @property
    def couplings(self) -> list[Coupling]:
        return [share for _, share in self.shares if isinstance(share, Coupling)]

    @property
    def sparse_part(self) -> "Matrix":
        return Matrix(tuple(each for each in self.shares if not isinstance(each[1], LowRank)))

    def low_rank_part(self) -> LowRank | None:
        shares = [(multiple, share) for multiple, share in self.shares if isinstance(share, LowRank)]
        if not shares:
            return None
        vectors = hstack([share.vectors for _, share in shares], format="csc")
        return LowRank(vectors, block_diag(*(multiple * share.weights for multiple, share in shares)))

    @property
    def joining_rows(self) -> list[csr_array]:
        """(row, unknown): those in one row are coupled, though they may share no cell."""
        faces = [share.vectors for _, share in self.shares if isinstance(share, LowRank)]
        return [each.rows for each in self.couplings] + [csr_array(abs(own).sum(axis=1)[None]) for own in faces]

    def on(self, nodes: np.ndarray) -> "Matrix":
        """The rows and columns of those sorted nodes, which nothing couples to any other."""
        shares = ((multiple, _share_on(share, nodes)) for multiple, share in self._with_one_coupling)
        return Matrix(tuple((multiple, share) for multiple, share in shares if share))

    @cached_property
    def _with_one_coupling(self) -> list[tuple[float, Share]]:
        """That comes last, as it widens the pattern."""
        shares = [each for each in self.shares if not isinstance(each[1], Coupling)]
        if not self.couplings:
            return shares
        rates = [multiple * share.rates for multiple, share in self.shares if isinstance(share, Coupling)]
        rows = vstack([each.rows for each in self.couplings], format="csr")
        return [*shares, (1.0, Coupling(rows, np.concatenate(rates)))]

    def blocks(self) -> BlockMatrix:
        """The sum of the sparse part, in a new array."""
        blocks = self.solid.assembled()
        for multiple, share in self._with_one_coupling:
            if not isinstance(share, Unassembled | LowRank):
                blocks = share.added_to(blocks, multiple)
        return blocks

    @property
    def solid(self) -> Unassembled:
        """A matrix that is solved starts with the solid's stiffness."""
        multiple, share = self.shares[0]
        assert isinstance(share, Unassembled) and multiple == 1
        return share

    def entries_beside_solid(self, size: int) -> csr_array:
        """The rest of the sparse part, such as springs."""
        found = csr_array((size, size))
        for multiple, share in self.shares:
            if not isinstance(share, Unassembled | LowRank):
                found += multiple * share.entries
        return found


def _share_on(share: Share, nodes: np.ndarray) -> Share | None:
    """None if it has nothing there."""
    unknowns = (3 * nodes[:, None] + np.arange(3)).ravel()
    if isinstance(share, Unassembled):
        return share.on(nodes)
    if isinstance(share, PerAxis):
        return PerAxis(share.scalar[nodes][:, nodes], share.axes)
    if isinstance(share, Entries):
        return Entries(share.entries[unknowns][:, unknowns])
    if isinstance(share, LowRank):
        vectors = csc_array(share.vectors[unknowns])
        return LowRank(vectors, share.weights) if vectors.nnz else None
    rows = share.rows[:, unknowns]
    own = np.flatnonzero(np.diff(rows.indptr))
    return Coupling(rows[own], share.rates[own]) if len(own) else None
