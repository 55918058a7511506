"""Symmetric sparse matrices of 3 × 3 blocks, one block for each pair of nodes that share a cell."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import bsr_array, csr_array, sparray

from fem.linalg.threads import in_parallel, kernel


@dataclass(frozen=True, eq=False)
class Pattern:
    """Compressed rows, with sorted columns."""

    starts: np.ndarray
    columns: np.ndarray

    @property
    def nodes(self) -> int:
        return len(self.starts) - 1

    @cached_property
    def diagonal(self) -> np.ndarray:
        """Where each row's own block is stored."""
        rows = np.repeat(np.arange(self.nodes, dtype=np.int32), np.diff(self.starts))
        return np.flatnonzero(rows == self.columns)

    def scalar(self, values: np.ndarray) -> csr_array:
        """A matrix that acts on x, y and z alike, as mass does."""
        return csr_array((values, self.columns, self.starts), shape=(self.nodes, self.nodes))


def pattern_of(cells: np.ndarray, nodes: int) -> Pattern:
    cell_starts = np.arange(0, cells.size + 1, cells.shape[1], dtype=np.int32)
    incidence = csr_array((np.ones(cells.size, bool), cells.ravel(), cell_starts), shape=(len(cells), nodes))
    owners = incidence.tocsc()  # for each node, the cells that it belongs to
    starts = np.zeros(nodes + 1, np.int32)
    in_parallel(_neighbours, nodes, cells, owners.indptr, owners.indices, starts, np.empty(0, np.int32))
    np.cumsum(starts, out=starts)
    columns = np.empty(starts[-1], np.int32)
    in_parallel(_neighbours, nodes, cells, owners.indptr, owners.indices, starts, columns)
    return Pattern(starts, columns)


@kernel
def position(starts: np.ndarray, columns: np.ndarray, row: int, column: int) -> int:
    """Where a pattern stores (row, column), by bisection without branches."""
    at, left = starts[row], starts[row + 1] - starts[row]
    while left > 1:
        half = left >> 1
        at += half * (columns[at + half] <= column)
        left -= half
    return at


@kernel
def _neighbours(
    start: int,
    stop: int,
    cells: np.ndarray,
    owner_starts: np.ndarray,
    owners: np.ndarray,
    starts: np.ndarray,
    columns: np.ndarray,
) -> None:
    """Count each row into ``starts`` while ``columns`` is empty; otherwise fill it, by insertion sort."""
    seen = np.full(len(starts), -1, np.int32)
    for row in range(start, stop):
        count = 0
        for owner in range(owner_starts[row], owner_starts[row + 1]):
            for local in range(cells.shape[1]):
                node = cells[owners[owner], local]
                if seen[node] != row:
                    seen[node] = row
                    if len(columns):
                        at = starts[row] + count
                        while at > starts[row] and columns[at - 1] > node:
                            columns[at] = columns[at - 1]
                            at -= 1
                        columns[at] = node
                    count += 1
        if not len(columns):
            starts[row + 1] = count


@dataclass(frozen=True, eq=False)
class BlockMatrix:
    """Multiplies a field shaped (node, 3), in the precision of its ``blocks``."""

    pattern: Pattern
    blocks: np.ndarray

    @classmethod
    def of(cls, matrix: sparray) -> "BlockMatrix":
        blocks = matrix.tobsr(blocksize=(3, 3))
        blocks.sort_indices()
        return cls(Pattern(blocks.indptr.astype(np.int32), blocks.indices.astype(np.int32)), blocks.data)

    def __matmul__(self, field: np.ndarray) -> np.ndarray:
        x = np.ascontiguousarray(field, self.blocks.dtype)
        y = np.empty((self.pattern.nodes, 3), x.dtype)
        in_parallel(_times, len(y), self.pattern.starts, self.pattern.columns, self.blocks, x, y)
        return y

    def in_single_precision(self) -> "BlockMatrix":
        return BlockMatrix(self.pattern, self.blocks.astype(np.float32))

    def add_per_axis(self, scalar: csr_array, block: np.ndarray) -> "BlockMatrix":
        """Adds ``scalar`` ⊗ ``block`` in place, where ``scalar`` has the same pattern."""
        same_rows = np.array_equal(scalar.indptr, self.pattern.starts)
        if not (same_rows and np.array_equal(scalar.indices, self.pattern.columns)):
            raise ValueError("the matrices have different patterns")
        for i, j in zip(*np.nonzero(block), strict=True):
            self.blocks[:, i, j] += block[i, j] * scalar.data
        return self

    def add_sparse(self, other: csr_array) -> "BlockMatrix":
        """Adds in place a matrix whose entries all lie within this pattern. Any other is a ``ValueError``."""
        size = 3 * self.pattern.nodes
        if other.shape != (size, size):
            raise ValueError(f"a matrix of shape {other.shape} cannot be added to one of shape {(size, size)}")
        rows = (other.indptr.astype(np.int32), other.indices.astype(np.int32), other.data)
        row, column = _add_entries(*rows, self.pattern.starts, self.pattern.columns, self.blocks)
        if row >= 0:
            raise ValueError(f"entry ({row}, {column}) lies outside the matrix's pattern")
        return self

    def widened(self, other: csr_array) -> "BlockMatrix":
        """This matrix plus one that may couple any nodes, on the union of their patterns."""
        return BlockMatrix.of(self.to_scipy() + other.tobsr(blocksize=(3, 3)))

    def to_scipy(self) -> bsr_array:
        size = 3 * self.pattern.nodes
        return bsr_array((self.blocks, self.pattern.columns, self.pattern.starts), shape=(size, size))


def each_axis(scalar: csr_array, field: np.ndarray) -> np.ndarray:
    """A scalar matrix applied to x, y and z alike."""
    if field.ndim > 2 or field.dtype != scalar.dtype:
        return (scalar @ field.reshape(scalar.shape[1], -1)).reshape(-1, *field.shape[1:])
    product = np.empty((scalar.shape[0], 3), field.dtype)
    in_parallel(
        _each_axis, len(product), scalar.indptr, scalar.indices, scalar.data, np.ascontiguousarray(field), product
    )
    return product


@kernel
def _each_axis(
    start: int, stop: int, starts: np.ndarray, columns: np.ndarray, a: np.ndarray, x: np.ndarray, y: np.ndarray
) -> None:
    zero = a.dtype.type(0)
    for row in range(start, stop):
        y0 = y1 = y2 = zero
        for at in range(np.uint64(starts[row]), np.uint64(starts[row + 1])):
            j = np.uint64(columns[at])
            y0 += a[at] * x[j, 0]
            y1 += a[at] * x[j, 1]
            y2 += a[at] * x[j, 2]
        y[row, 0], y[row, 1], y[row, 2] = y0, y1, y2


@kernel
def _times(
    start: int, stop: int, starts: np.ndarray, columns: np.ndarray, a: np.ndarray, x: np.ndarray, y: np.ndarray
) -> None:
    m, v = a.reshape(-1), x.reshape(-1)
    zero = a.dtype.type(0)
    for row in range(start, stop):
        y0 = y1 = y2 = zero
        # Unsigned indices spare numba its test for negative ones.
        for at in range(np.uint64(starts[row]), np.uint64(starts[row + 1])):
            j, p, one = np.uint64(3) * np.uint64(columns[at]), np.uint64(9) * at, np.uint64(1)
            q, r = p + np.uint64(3), p + np.uint64(6)
            x0, x1, x2 = v[j], v[j + one], v[j + one + one]
            y0 += m[p] * x0 + m[p + one] * x1 + m[p + one + one] * x2
            y1 += m[q] * x0 + m[q + one] * x1 + m[q + one + one] * x2
            y2 += m[r] * x0 + m[r + one] * x1 + m[r + one + one] * x2
        y[row, 0], y[row, 1], y[row, 2] = y0, y1, y2


@kernel
def _add_entries(
    row_starts: np.ndarray,
    entry_columns: np.ndarray,
    values: np.ndarray,
    starts: np.ndarray,
    columns: np.ndarray,
    blocks: np.ndarray,
) -> tuple[int, int]:
    """Gives the first entry that has no place and is not zero, or else (−1, −1)."""
    for row in range(len(row_starts) - 1):
        for entry in range(row_starts[row], row_starts[row + 1]):
            node, axis = divmod(entry_columns[entry], 3)
            at = position(starts, columns, row // 3, node)
            if at < starts[row // 3 + 1] and columns[at] == node:
                blocks[at, row % 3, axis] += values[entry]
            elif values[entry]:
                return row, entry_columns[entry]
    return -1, -1
