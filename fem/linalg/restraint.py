"""Which directions each node may move in, as projectors: any direction, not only x, y or z."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg import orth
from scipy.sparse import bsr_array, csr_array

from fem.linalg.blocks import BlockMatrix

NodalHold = tuple[np.ndarray, np.ndarray]  # nodes, and one unit direction for each or for all
SAME_DIRECTION = 5e-3  # tan² of half of 8°


@dataclass(frozen=True, eq=False)
class Restraint:
    """Sorted ``nodes``, and for each the 3 × 3 projector P onto its ``free`` directions."""

    nodes: np.ndarray
    free: np.ndarray

    def project(self, field: np.ndarray) -> np.ndarray:
        """Zero the held components of a (node, 3, ...) field, in place."""
        field[self.nodes] = np.einsum("nij,nj...->ni...", self.free, field[self.nodes])
        return field

    def held_part(self, field: np.ndarray) -> np.ndarray:
        return field - self.project(field.copy())

    def projector(self, nodes: int) -> csr_array:
        """The same as a matrix, for a mesh of so many nodes."""
        return bsr_array((self.projectors_at(np.arange(nodes)), np.arange(nodes), np.arange(nodes + 1))).tocsr()

    def projectors_at(self, nodes: np.ndarray) -> np.ndarray:
        """(node, 3, 3), for any nodes, held or not."""
        projectors = np.tile(np.eye(3), (len(nodes), 1, 1))
        is_held = np.isin(nodes, self.nodes)
        projectors[is_held] = self.free[np.searchsorted(self.nodes, nodes[is_held])]
        return projectors

    def held(self) -> NodalHold:
        """One node and unit direction for each held degree of freedom."""
        values, vectors = np.linalg.eigh(self.free)
        node, which = np.nonzero(values < 0.5)
        return self.nodes[node], vectors[node, :, which]

    def apply(self, matrix: BlockMatrix) -> BlockMatrix:
        """P K P + d(1 − P), in place: definite, and it keeps held components at zero."""
        pattern = matrix.pattern
        blocks = matrix.blocks
        slot = np.full(pattern.nodes, -1, np.int32)
        slot[self.nodes] = np.arange(len(self.nodes))
        diagonal = pattern.diagonal[self.nodes]
        own_blocks = self._held_blocks(blocks[diagonal])
        row_slot = np.repeat(slot, np.diff(pattern.starts))
        in_held_rows = np.flatnonzero(row_slot >= 0)
        blocks[in_held_rows] = self.free[row_slot[in_held_rows]] @ blocks[in_held_rows]
        in_held_columns = np.flatnonzero((slot >= 0)[pattern.columns])
        blocks[in_held_columns] = blocks[in_held_columns] @ self.free[slot[pattern.columns[in_held_columns]]]
        blocks[diagonal] = own_blocks
        return matrix

    def applied_to_diagonal(self, diagonal: np.ndarray) -> np.ndarray:
        """The same for a matrix's (node, 3, 3) diagonal, in place."""
        diagonal[self.nodes] = self._held_blocks(diagonal[self.nodes])
        return diagonal

    def _held_blocks(self, blocks: np.ndarray) -> np.ndarray:
        typical_stiffness = np.trace(blocks, axis1=1, axis2=2) / 3
        return self.free @ blocks @ self.free + typical_stiffness[:, None, None] * (np.eye(3) - self.free)


def restrain(holds: Iterable[NodalHold]) -> Restraint:
    """Merge holds. At one node, directions within about 8° count as one."""
    holds = [(nodes, np.broadcast_to(directions, (len(nodes), 3))) for nodes, directions in holds]
    if not holds:
        return Restraint(np.empty(0, int), np.empty((0, 3, 3)))
    directions = np.concatenate([directions for _, directions in holds])
    nodes, slot = np.unique(np.concatenate([nodes for nodes, _ in holds]), return_inverse=True)
    dyads = np.zeros((len(nodes), 3, 3))
    np.add.at(dyads, slot, directions[:, :, None] * directions[:, None, :])
    strengths, axes = np.linalg.eigh(dyads)
    is_free = strengths < SAME_DIRECTION * strengths[:, -1:]
    return Restraint(nodes, np.einsum("nik,nk,njk->nij", axes, is_free, axes))


@dataclass(frozen=True, eq=False)
class Constraint:
    """A restraint, and ``freedoms`` (unknown, freedom): orthonormal motions that held nodes may still make together."""

    restraint: Restraint
    freedoms: np.ndarray

    def project(self, field: np.ndarray) -> np.ndarray:
        """The part of a (node, 3, ...) field that is allowed, as a new array."""
        allowed = self.restraint.project(field.copy())
        if self.freedoms.size:
            amounts = self.freedoms.T @ field.reshape(len(self.freedoms), -1)
            allowed += (self.freedoms @ amounts).reshape(field.shape)
        return allowed

    def on(self, nodes: np.ndarray) -> "Constraint":
        """That of those sorted nodes, which have all of its freedoms or none."""
        is_own = np.isin(self.restraint.nodes, nodes)
        restraint = Restraint(np.searchsorted(nodes, self.restraint.nodes[is_own]), self.restraint.free[is_own])
        freedoms = self.freedoms[(3 * nodes[:, None] + np.arange(3)).ravel()]
        return Constraint(restraint, freedoms[:, freedoms.any(axis=0)])


def constrain(restraint: Restraint, motions: Sequence[np.ndarray], nodes: int) -> Constraint:
    """The restraint, eased so that it allows these nodal ``motions``."""
    if not motions:
        return Constraint(restraint, np.empty((3 * nodes, 0)))
    held_parts = [(motion - restraint.project(motion.copy())).ravel() for motion in motions]
    return Constraint(restraint, orth(np.column_stack(held_parts), rcond=1e-9))


def rigid_modes(points: np.ndarray, centre: np.ndarray) -> np.ndarray:
    """(node, 3, 6): unit shifts along, then unit turns about, x, y and z."""
    modes = np.zeros((len(points), 3, 6))
    modes[:, :, :3] = np.eye(3)
    for axis, direction in enumerate(np.eye(3)):
        modes[:, :, 3 + axis] = np.cross(direction, points - centre)
    return modes
