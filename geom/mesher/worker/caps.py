"""Splits the cells that have two sides on one smooth surface, before they are curved.

Curving would bring those two sides into one plane along their common edge, where the cell's Jacobian is then zero.
A new corner on the opposite edge gives each side a cell of its own.
"""

from itertools import combinations

import gmsh
import numpy as np

from geom.mesher.worker.model import TRIANGLE3, Model, node_coordinates

TET4 = 4  # gmsh's number for that element type
EDGES = np.array(list(combinations(range(4), 2)))  # read backwards, they are the opposite edges
OPPOSITE_SIDES = np.array([[1, 2, 3], [0, 3, 2], [0, 1, 3], [0, 2, 1]])  # of each corner, facing outwards
SMOOTH = np.cos(np.radians(25))  # between the normals of two sides that lie on different surfaces
PASSES = 3
INWARD_SHARES = (0.0, 0.3, 0.6, 1.0)  # of the way from the edge's middle to that of the cells round it


def split_caps(model: Model) -> None:
    mesh = gmsh.model.mesh
    points = node_coordinates()
    surface_of: dict[tuple[int, ...], int] = {}
    for surface in model.face_numbers:
        triangles = np.sort(mesh.getElementsByType(TRIANGLE3, surface)[1].reshape(-1, 3), axis=1)
        surface_of |= dict.fromkeys(map(tuple, triangles.tolist()), surface)
    skin_edges = {edge for triangle in surface_of for edge in combinations(triangle, 2)}
    is_on_skin = np.isin(np.arange(len(points)), list(surface_of))
    for solid in model.solids:
        for _ in range(PASSES):
            tags, nodes = mesh.getElementsByType(TET4, solid)
            cells = nodes.reshape(-1, 4).astype(np.int64)
            suspects = cells[is_on_skin[cells].all(axis=1)]
            edges = sorted(_across_caps(points, suspects, surface_of) - skin_edges)
            if not edges:
                break
            _split(solid, points, tags, cells, edges)
            points = node_coordinates()
            is_on_skin = np.pad(is_on_skin, (0, len(points) - len(is_on_skin)))


def _across_caps(points: np.ndarray, cells: np.ndarray, surface_of: dict[tuple[int, ...], int]) -> set[tuple[int, ...]]:
    """The edges between two corners whose opposite sides lie on one smooth surface."""
    sides = cells[:, OPPOSITE_SIDES]
    surfaces = np.array([surface_of.get(tuple(side), 0) for side in np.sort(sides).reshape(-1, 3).tolist()])
    first, second = surfaces.reshape(-1, 4)[:, EDGES].transpose(2, 0, 1)
    a, b, c = points[sides].transpose(2, 0, 1, 3)
    normals = np.cross(b - a, c - a)
    normals /= np.linalg.norm(normals, axis=2, keepdims=True)
    is_smooth = normals[:, EDGES].prod(axis=2).sum(axis=2) > SMOOTH
    is_cap = (first > 0) & (second > 0) & ((first == second) | is_smooth)
    return set(map(tuple, np.sort(cells[:, EDGES][is_cap]).tolist()))


def _split(solid: int, points: np.ndarray, tags: np.ndarray, cells: np.ndarray, edges: list[tuple[int, ...]]) -> None:
    """Each of the edges that shares no cell with an earlier one."""
    by_node = np.argsort(cells.ravel(), kind="stable")
    starts = np.searchsorted(cells.ravel()[by_node], np.arange(len(points) + 1))
    is_split = np.zeros(len(cells), bool)
    first_node = int(gmsh.model.mesh.getMaxNodeTag()) + 1
    new_points: list[np.ndarray] = []
    new_cells = []
    for edge in edges:
        at_start, at_end = (by_node[starts[end] : starts[end + 1]] // 4 for end in edge)
        round_it = np.intersect1d(at_start, at_end)
        if is_split[round_it].any():
            continue
        is_split[round_it] = True
        halves = np.concatenate([np.where(cells[round_it] == end, -1, cells[round_it]) for end in edge])
        new_cells.append(np.where(halves < 0, first_node + len(new_points), halves))
        new_points.append(_best_corner(points, halves, points[list(edge)].mean(axis=0)))
    mesh = gmsh.model.mesh
    mesh.removeElements(3, solid, tags[is_split])
    mesh.addNodes(3, solid, first_node + np.arange(len(new_points)), np.ravel(new_points))
    mesh.addElementsByType(solid, TET4, [], np.concatenate(new_cells).ravel())


def _best_corner(points: np.ndarray, halves: np.ndarray, middle: np.ndarray) -> np.ndarray:
    """The place for the corner -1 of those cells that leaves the least of them largest."""
    is_new = halves < 0
    centre = points[np.unique(halves[~is_new])].mean(axis=0)
    places = middle + np.outer(INWARD_SHARES, centre - middle)
    corners = np.where(is_new[..., None], places[:, None, None], points[halves])
    volumes = np.linalg.det(corners[:, :, 1:] - corners[:, :, :1])
    return np.asarray(places[volumes.min(axis=1).argmax()])
