"""Necks within one mesh: where two sharp inside corners face each other across less than the walls' thickness."""

import numpy as np
from scipy.spatial import KDTree

from fem.elements.faces import surface_of
from fem.elements.facing import dots, unit
from fem.elements.rays import cells_beyond
from fem.linalg.restraint import rigid_modes
from fem.post.necks import Neck, Shape, joined_by_nodes
from fem.post.notches import borders_of
from fem.post.singular_edges import SingularEdges
from geom import Mesh

NARROW = 0.9  # of the thinner wall at a corner: a wider ligament is as good as that wall's own section
BEHIND = 0.3  # the greatest cosine between the way to the other corner and a face's outward normal, or the edge
END_ON = 0.7  # a corner that runs more nearly along the way to it does not face this one: the two meet in a point
SAME_WAY = 0.5  # the least cosine between a ligament and a section that carries its load
OWN_AREA = 1.5  # of a ligament's area: a plane section that is larger takes in other walls, and would hide it
SHARING = 2  # thicknesses of the wall, either way along a corner, over which its moment is carried
SIDES = np.array([[1, 2, 3, 5, 9, 8], [0, 3, 2, 7, 9, 6], [0, 1, 3, 4, 8, 7], [0, 2, 1, 6, 5, 4]])  # facing outwards


def ligaments(mesh: Mesh, edges: SingularEdges, thickness: np.ndarray) -> tuple[list[Neck], np.ndarray]:
    """The necks; and for each section, its thickness over that of a ligament beside it which is no plane, or 0."""
    borders = borders_of(mesh)
    wall = np.full(len(mesh.points), np.inf)
    np.minimum.at(wall, edges.nodes[edges.is_corner, 2], thickness[edges.is_corner])
    corners = np.flatnonzero(np.isfinite(wall[borders.nodes[:, 2]]))
    if not len(corners):
        return [], np.zeros(len(thickness))
    nodes = borders.nodes[corners]
    found, across = _facing_corners(mesh.points[nodes], borders.normals[corners], NARROW * wall[nodes[:, 2]])
    widths = wall[nodes[:, 2]]
    widths[found] = np.linalg.norm(across, axis=1)
    sharing_widths = _sharing_widths(mesh.points[nodes], borders.faces[corners], widths, wall[nodes[:, 2]], found)
    nodes = nodes[found]
    faces = np.sort(borders.faces[corners[found]], axis=1)
    chords = mesh.points[nodes[:, 1]] - mesh.points[nodes[:, 0]]
    normals = np.cross(chords, across)
    areas = np.linalg.norm(normals, axis=1) / 2  # the other corner has the other half

    necks = []
    is_open = np.ones(len(nodes), bool)
    is_unchecked = np.zeros(len(nodes), bool)
    for edge in np.argsort(np.linalg.norm(across, axis=1)):
        if not is_open[edge]:
            continue
        neck, area = _plane_section(mesh, nodes[edge, 2], unit(normals[edge]))
        is_in_it = np.isin(nodes[:, 2], neck.nodes if neck else ())
        if neck and area < OWN_AREA * areas[is_in_it].sum():
            necks.append(neck)
            is_open &= ~is_in_it
        else:
            is_unchecked |= is_open & (faces == faces[edge]).all(axis=1)
            is_open &= ~is_unchecked
    ways = unit(across) * sharing_widths[:, None]
    return necks, _narrowing(edges, thickness, nodes[is_unchecked, 2], ways[is_unchecked])


def _sharing_widths(
    curves: np.ndarray, faces: np.ndarray, widths: np.ndarray, walls: np.ndarray, wanted: np.ndarray
) -> np.ndarray:
    """For the ``wanted`` element edges, the even width that bears the same moment as their stretch of the corner.

    A thin spot, as where two grooves cross, leaves its load to the wider wall on either side.
    """
    middles = curves[:, 2]
    lengths = np.linalg.norm(curves[:, 1] - curves[:, 0], axis=1)
    faces = np.sort(faces, axis=1)
    even = []
    for own in wanted:
        is_near = np.linalg.norm(middles - middles[own], axis=1) < SHARING * walls[own]
        beside = is_near & (faces == faces[own]).all(axis=1)
        mean_square = np.average(np.minimum(widths[beside], walls[own]) ** 2, weights=lengths[beside])
        even.append(max(np.sqrt(mean_square), widths[own]))
    return np.array(even)


def _narrowing(edges: SingularEdges, thickness: np.ndarray, middles: np.ndarray, across: np.ndarray) -> np.ndarray:
    """At each of those nodes, the thinnest section that runs the ligament's way stands for it."""
    narrowing = np.zeros(len(thickness))
    for node, way in zip(middles, across, strict=True):
        own = np.flatnonzero(edges.nodes[:, 2] == node)
        cosines = edges.inward[own] @ unit(way)
        own = own[cosines >= min(SAME_WAY, cosines.max())]
        narrowing[own[thickness[own].argmin()]] = thickness[own].min() / np.linalg.norm(way)
    return narrowing


def _facing_corners(curves: np.ndarray, normals: np.ndarray, reach: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The element edges that have another behind both their faces, within ``reach``; and the way to the nearest."""
    middles = curves[:, 2]
    chords = curves[:, 1] - curves[:, 0]
    lengths = np.linalg.norm(chords, axis=1)
    neighbours = KDTree(middles).query_ball_point(middles, reach + lengths.max() / 2)
    found, ways = [], []
    for own, others in enumerate(map(np.array, neighbours)):
        offsets = middles[others] - middles[own]
        shares = np.clip(-dots(offsets, chords[others]) / lengths[others] ** 2, -0.5, 0.5)
        across = offsets + shares[:, None] * chords[others]
        widths = np.linalg.norm(across, axis=1)
        is_facing = (
            (widths < np.minimum(reach[own], reach[others]))
            & ((across @ normals[own].T).max(axis=1) < BEHIND * widths)
            & (dots(-across[:, None], normals[others]).max(axis=1) < BEHIND * widths)
            & (np.abs(across @ chords[own]) < BEHIND * widths * lengths[own])
            & (np.abs(dots(across, chords[others])) < END_ON * widths * lengths[others])
        )
        if is_facing.any():
            found.append(own)
            ways.append(across[is_facing][widths[is_facing].argmin()])
    return np.array(found, int), np.reshape(ways, (-1, 3))


def _plane_section(mesh: Mesh, node: int, normal: np.ndarray) -> tuple[Neck | None, float]:
    """That through the ``node``, and its area. It follows the cells' sides, which are projected on to the plane."""
    heights = (mesh.points - mesh.points[node]) @ normal
    is_below = heights[mesh.cells[:, :4]].sum(axis=1) < 0
    beyond = cells_beyond(mesh)
    cell, side = np.nonzero(is_below[:, None] & (beyond >= 0) & ~is_below[beyond])
    triangles = mesh.cells[cell[:, None], SIDES[side]]
    patch = joined_by_nodes(mesh, triangles)
    is_own = np.isin(patch, patch[(triangles == node).any(axis=1)])
    if not is_own.any():
        return None, 0.0
    face = surface_of(mesh, triangles[is_own])
    areas = face.areas * (face.normals @ normal)
    if areas.sum() <= 0:
        return None, 0.0
    shape = Shape(face.points - np.outer(face.shapes @ heights, normal), areas)
    nodes = np.unique(triangles[is_own])
    places = mesh.points[nodes] - np.outer(heights[nodes], normal)
    on_skin = np.flatnonzero(np.isin(nodes, mesh.surface))
    rim = on_skin[shape.furthest(places[on_skin])]
    first = (triangles[is_own] == nodes[rim, None, None]).any(axis=2).argmax(axis=1)
    neck = Neck(
        cells=np.flatnonzero(is_below & np.isin(mesh.cells, nodes).any(axis=1)),
        nodes=nodes,
        modes=rigid_modes(mesh.points[nodes], shape.centre),
        spreading=shape.spreading(places[rim], np.tile(normal, (len(rim), 1))),
        read_at=nodes[rim],
        solids=mesh.solid[np.column_stack([cell, beyond[cell, side]])[is_own][first]],
        width=shape.width,
        is_corner=True,
    )
    return neck, shape.area
