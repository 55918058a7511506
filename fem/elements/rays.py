"""Straight lines from a mesh's surface through its wall, followed from cell to cell."""

from dataclasses import dataclass

import numpy as np

from fem.elements.memo import per_mesh
from geom import Mesh

MID_NODES_OF_SIDES = np.array([[5, 8, 9], [6, 7, 9], [4, 7, 8], [4, 5, 6]])  # the side opposite each corner
MOST_CELLS = 2000  # on one line
GAUSS = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)


@dataclass(frozen=True, eq=False)
class RayPoints:
    """Quadrature points: each one's ``ray``, ``cell``, ``natural`` coordinates there, and share of the ``length``."""

    ray: np.ndarray
    cell: np.ndarray
    natural: np.ndarray
    length: np.ndarray


@per_mesh
def _adjacency(mesh: Mesh) -> tuple[np.ndarray, np.ndarray]:
    """The cell beyond each side of each cell, or −1; and the cell under each surface triangle."""

    def side_keys(mid_nodes: np.ndarray) -> np.ndarray:
        return mid_nodes.min(axis=-1).astype(np.int64) * len(mesh.points) + mid_nodes.max(axis=-1)

    keys = side_keys(mesh.cells[:, MID_NODES_OF_SIDES]).ravel()
    order = np.argsort(keys)
    shared = np.flatnonzero(np.diff(keys[order]) == 0)
    beyond = np.full(len(keys), -1)
    beyond[order[shared]] = order[shared + 1] // 4
    beyond[order[shared + 1]] = order[shared] // 4
    under = order[np.searchsorted(keys[order], side_keys(mesh.surface[:, 3:]))] // 4
    return beyond.reshape(-1, 4), under


def cells_under(mesh: Mesh, triangles: np.ndarray) -> np.ndarray:
    """For rows of the mesh's surface."""
    return _adjacency(mesh)[1][triangles]


def cells_beyond(mesh: Mesh) -> np.ndarray:
    """(cell, side), where a side is opposite that corner; −1 at the surface."""
    return _adjacency(mesh)[0]


def cast(mesh: Mesh, cells: np.ndarray, starts: np.ndarray, directions: np.ndarray, kind: np.ndarray) -> RayPoints:
    """Each line starts in one of the ``cells``, and ends at the surface or at a cell of another ``kind``.

    The cells are crossed as if their edges were straight, so in a curved one the line bends a little with the cell.
    """
    beyond = cells_beyond(mesh)
    rays = np.arange(len(cells))
    points = starts
    found = []
    for _ in range(MOST_CELLS):
        corners = mesh.points[mesh.cells[cells, :4]]
        to_natural = np.linalg.inv(corners[:, 1:] - corners[:, :1])
        natural = np.einsum("rx,rxa->ra", points - corners[:, 0], to_natural)
        rates = np.einsum("rx,rxa->ra", directions[rays], to_natural)
        heights = np.column_stack([1 - natural.sum(axis=1), natural]).clip(0)
        falls = np.column_stack([rates.sum(axis=1), -rates])
        to_sides = np.divide(heights, falls, out=np.full_like(heights, np.inf), where=falls > 0)
        lengths = to_sides.min(axis=1)
        found += [(rays, cells, natural + share * lengths[:, None] * rates, lengths / 2) for share in GAUSS]

        next_cells = beyond[cells, to_sides.argmin(axis=1)]
        goes_on = (next_cells >= 0) & (kind[next_cells] == kind[cells])
        points = (points + lengths[:, None] * directions[rays])[goes_on]
        rays = rays[goes_on]
        cells = next_cells[goes_on]
        if not len(rays):
            break
    return RayPoints(*(np.concatenate(column) for column in zip(*found, strict=True)))
