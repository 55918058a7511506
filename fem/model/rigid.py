"""Rigid-body motions: which ones the supports leave free, and how to solve in spite of them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import qr
from scipy.sparse import bsr_array, csr_array, vstack
from scipy.sparse.csgraph import connected_components

from fem.elements.faces import solid_of_nodes
from fem.elements.memo import per_mesh
from fem.linalg.restraint import Constraint, restrain, rigid_modes
from geom import Mesh

NAMES = [f"{verb} {axis}" for verb in ("slide along", "turn about") for axis in "xyz"]
CANDIDATE_NODES = 5000


@dataclass(frozen=True, eq=False)
class FreeMotions:
    """The ``combinations`` of the pieces' rigid ``modes`` that are free; ``names`` has them in words."""

    modes: csr_array
    combinations: np.ndarray
    names: list[str]

    @cached_property
    def shapes(self) -> np.ndarray:
        """(node, 3, motion), which is large if there are many loose pieces."""
        return (self.modes @ self.combinations).reshape(self.modes.shape[0] // 3, 3, len(self.names))


def resultant(points: np.ndarray, forces: np.ndarray, centre: np.ndarray) -> np.ndarray:
    """Total force, then total moment about ``centre``."""
    loaded = np.flatnonzero(forces.any(axis=1))
    moments = np.cross(points[loaded] - centre, forces[loaded])
    return np.r_[forces.sum(axis=0), moments.sum(axis=0)]


@per_mesh
def pieces(mesh: Mesh) -> np.ndarray:
    """For each node, the number of its piece. Solids that share nodes are one piece."""
    if len(mesh.materials) == 1:
        return np.zeros(len(mesh.points), int)
    solids_at_node = csr_array((np.ones(mesh.cells.size), (mesh.cells.ravel(), np.repeat(mesh.solid, 10))))
    _, piece_of_solid = connected_components(solids_at_node.T @ solids_at_node)
    return piece_of_solid[solid_of_nodes(mesh)]


def bodies_at(mesh: Mesh, nodes: np.ndarray) -> str:
    """Their names, in quotes."""
    if len(mesh.names) < 2:
        return "the part"
    return " and ".join(repr(mesh.names[solid]) for solid in np.unique(solid_of_nodes(mesh)[nodes]))


def free_motions(
    mesh: Mesh, constraint: Constraint, sprung: np.ndarray, coupled: Sequence[csr_array], tolerance: float
) -> FreeMotions:
    """Those that nothing resists: not the constraint, nor springs at the ``sprung`` nodes, nor the ``coupled`` rows.

    ``tolerance`` is how far off a held direction may be, in radians: a motion resisted by less is free.
    """
    points = mesh.points
    nodes, directions = constraint.restraint.held()
    freedoms = np.einsum("ni,nik->nk", directions, constraint.freedoms.reshape(len(points), 3, -1)[nodes])
    nodes = np.r_[nodes, np.repeat(sprung, 3)]
    directions = np.vstack([directions, np.tile(np.eye(3), (len(sprung), 1))])
    unknowns = 3 * nodes[:, None] + np.arange(3)
    held_rows = csr_array(
        (directions.ravel(), unknowns.ravel(), 3 * np.arange(len(nodes) + 1)), (len(nodes), mesh.dofs)
    )
    rows = vstack([held_rows, *coupled], format="csr")
    modes = _modes_of_pieces(mesh, supported=rows.indices // 3)

    # How far each rigid mode moves each held direction, less what the freedoms allow.
    violations = (rows @ modes).toarray()
    violations[: len(freedoms)] -= freedoms @ (freedoms.T @ violations[: len(freedoms)])
    free = unresisted(violations, tolerance)
    if not free.size:
        return FreeMotions(modes, free, [])
    leading = sorted(qr(free.T, pivoting=True)[2][: free.shape[1]])
    return FreeMotions(modes, free, [_name(mesh, index) for index in leading])


def unresisted(violations: np.ndarray, tolerance: float) -> np.ndarray:
    """The unit combinations (motion, combination) of some motions that move no row of ``violations``."""
    combinations = np.linalg.eigh(violations.T @ violations)[1]
    return combinations[:, np.abs(violations @ combinations).max(axis=0, initial=0) < tolerance]


def _modes_of_pieces(mesh: Mesh, supported: np.ndarray) -> csr_array:
    """(unknown, 6 · piece), scaled so that a turn and a shift move the ``supported`` nodes alike."""
    piece = pieces(mesh)
    modes = np.empty((len(piece), 3, 6))
    for number in range(piece.max() + 1):
        points = mesh.points[piece == number]
        held = mesh.points[supported[piece[supported] == number]]
        held = held if len(held) else points
        centre = held.mean(axis=0)
        reach = np.abs(held - centre).max() or np.ptp(points, axis=0).max()
        modes[piece == number] = rigid_modes(points, centre) * np.r_[np.ones(3), np.full(3, 1 / reach)]
    return bsr_array((modes, piece, np.arange(len(piece) + 1))).tocsr()


def _name(mesh: Mesh, mode: int) -> str:
    number, kind = divmod(mode, 6)
    piece = pieces(mesh)
    return f"{NAMES[kind]} ({bodies_at(mesh, piece == number)})" if piece.any() else NAMES[kind]


def describe(mesh: Mesh, motion: np.ndarray) -> tuple[str, str]:
    """The bodies that a rigid nodal ``motion`` moves, and the way in which the first of them mostly does."""
    piece = pieces(mesh)
    distances = np.linalg.norm(motion, axis=1)
    moved = np.isin(piece, piece[distances > 0.1 * distances.max()])
    own = piece == piece[distances.argmax()]
    points = mesh.points[own]
    modes = rigid_modes(points, points.mean(axis=0)).reshape(-1, 6)
    shift, turn = np.split(np.linalg.lstsq(modes, motion[own].ravel())[0], 2)
    turns_on_the_spot = np.linalg.norm(shift) < distances.max() / 2
    is_turning = turns_on_the_spot or np.ptp(distances[own]) > distances.max() / 2
    kind = 3 + np.abs(turn).argmax() if is_turning else np.abs(shift).argmax()
    return bodies_at(mesh, moved), NAMES[kind]


def fix_rigid_modes(mesh: Mesh, constraint: Constraint, motions: np.ndarray) -> Constraint:
    """The constraint plus just enough held corner nodes to stop the motions: balanced loads feel none."""
    in_freedoms = np.flatnonzero(constraint.freedoms.reshape(len(mesh.points), -1).any(axis=1))
    corners = np.setdiff1d(mesh.cells[:, :4], in_freedoms)
    corners = corners[:: 1 + len(corners) // CANDIDATE_NODES]
    count = motions.shape[2]
    most_moved = qr(motions[corners].reshape(-1, count).T, mode="r", pivoting=True)[1][:count]
    node, axis = np.divmod(most_moved, 3)
    restraint = restrain([constraint.restraint.held(), (corners[node], np.eye(3)[axis])])
    return Constraint(restraint, constraint.freedoms)
