"""The second level: the same mesh with linear elements, whose nodes are the corners."""

import numpy as np
from scipy.sparse import bsr_array, csr_array

from fem.linalg.blocks import BlockMatrix, each_axis
from fem.linalg.matrix import Unassembled
from fem.linalg.restraint import Restraint
from geom.mesh import EDGES, Mesh


class Corners:
    """R gives a mid-side node the mean of its edge's two corners. P is the projector of the ``restraint``."""

    def __init__(self, mesh: Mesh, restraint: Restraint) -> None:
        nodes = len(mesh.points)
        corners = np.flatnonzero(np.bincount(mesh.cells[:, :4].ravel(), minlength=nodes))
        self._mesh = mesh
        self._fine_restraint = restraint
        self._number = np.full(nodes, -1, np.int32)
        self._number[corners] = np.arange(len(corners))
        self.points = mesh.points[corners]

        ends = np.repeat(self._number[:, None], 2, axis=1)  # a corner takes its own value twice
        for edge, its_ends in enumerate(EDGES):
            ends[mesh.cells[:, 4 + edge]] = self._number[mesh.cells[:, its_ends]]
        halves = np.full(2 * nodes, 0.5, np.float32)
        starts = np.arange(0, 2 * nodes + 1, 2, dtype=np.int32)
        self._spread = csr_array((halves, ends.ravel(), starts), shape=(nodes, len(corners)))
        self._gather = self._spread.T.tocsr()

        is_corner = self._number[restraint.nodes] >= 0
        self.restraint = Restraint(self._number[restraint.nodes[is_corner]], restraint.free[is_corner])

    def gather(self, forces: np.ndarray) -> np.ndarray:
        """Rᵀ P f. It spoils the ``forces``."""
        return self.restraint.project(each_axis(self._gather, self._fine_restraint.project(forces)))

    def spread(self, motion: np.ndarray) -> np.ndarray:
        """P R u."""
        return self._fine_restraint.project(each_axis(self._spread, motion))

    def stiffness(self, solid: Unassembled, springs: csr_array) -> BlockMatrix:
        """Rᵀ P K P R, restrained. Away from the supports that is just the stiffness of linear elements."""
        is_held = np.zeros(len(self._number), bool)
        is_held[self._fine_restraint.nodes] = True
        is_beside = is_held[self._mesh.cells].any(axis=1)
        linear = solid.between_corners(np.flatnonzero(~is_beside), self._number)

        rest = solid.assembled(np.flatnonzero(is_beside)).to_scipy() + springs.tobsr(blocksize=(3, 3))
        is_used = np.diff(rest.indptr) > 0
        spread = csr_array(self._spread.multiply(is_used[:, None]))
        spread.eliminate_zeros()
        projectors = self._fine_restraint.projectors_at(spread.tocoo().row)
        shape = (3 * len(is_used), 3 * len(self.points))
        held = bsr_array((spread.data[:, None, None] * projectors, spread.indices, spread.indptr), shape=shape)
        return self.restraint.apply(BlockMatrix.of(linear.to_scipy() + held.T @ rest @ held))
