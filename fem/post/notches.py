"""Places where a mesh misses the elastic stress: it has no finite value there, or the curve is too tight."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from fem.elements.faces import node_normals, surface_of, triangles_of
from fem.elements.facing import dots
from fem.elements.memo import per_mesh
from fem.elements.mortar import Mortar
from fem.model.terms import Support, Term
from fem.physics.connections import Bonded, Contact
from fem.physics.supports import Hold, Resting, Sliding
from fem.post.curvature import longest_edges, notch_radii
from fem.post.stress import regions
from geom import Mesh

SHARP = np.radians(25)  # between the normals on the two sides of an edge
TANGENT = np.radians(1)
SQUARE = np.cos(np.radians(70))  # two faces whose normals have a smaller cosine meet about squarely
RESOLVED = 0.75  # the longest edge over the radius, on a mesh with twelve elements to a turn


@dataclass(frozen=True, eq=False)
class Borders:
    """The element edges along which two CAD faces meet: their three ``nodes``, and a column for each side."""

    nodes: np.ndarray
    triangles: np.ndarray
    faces: np.ndarray
    normals: np.ndarray
    is_sharp: np.ndarray
    is_inside: np.ndarray


@per_mesh
def borders_of(mesh: Mesh) -> Borders:
    # Each mid-side node of the surface belongs to the two triangles on its edge.
    mids = mesh.surface[:, 3:].ravel()
    order = np.argsort(mids, kind="stable")
    paired = np.flatnonzero(np.diff(mids[order]) == 0)
    triangles, sides = np.divmod(np.array([order[paired], order[paired + 1]]), 3)
    is_border = mesh.surface_face[triangles[0]] != mesh.surface_face[triangles[1]]
    triangles = triangles[:, is_border]
    sides = sides[:, is_border]

    start = mesh.surface[triangles[0], sides[0]]
    end = mesh.surface[triangles[0], (sides[0] + 1) % 3]
    middle = mesh.surface[triangles[0], 3 + sides[0]]
    edges = np.arange(len(start))
    left = node_normals(mesh, mesh.surface[triangles[0]])[edges, 3 + sides[0]]
    right = node_normals(mesh, mesh.surface[triangles[1]])[edges, 3 + sides[1]]
    is_inside = np.einsum("ij,ij->i", np.cross(left, right), mesh.points[end] - mesh.points[start]) < 0
    faces = mesh.surface_face[triangles].T
    cosines = np.einsum("ij,ij->i", left, right)
    is_sharp = cosines < np.cos(SHARP)
    may_be_smooth = is_sharp & (cosines > SQUARE)
    is_sharp[may_be_smooth] = ~_are_tangent(mesh, faces[may_be_smooth], start[may_be_smooth], end[may_be_smooth])
    return Borders(
        nodes=np.column_stack([start, end, middle]),
        triangles=triangles.T,
        faces=faces,
        normals=np.stack([left, right], axis=1),
        is_sharp=is_sharp,
        is_inside=is_inside,
    )


def _are_tangent(mesh: Mesh, faces: np.ndarray, start: np.ndarray, end: np.ndarray) -> np.ndarray:
    """By the CAD's own surfaces, at both ends of each edge. A straightened fillet has kinks that they lack."""
    are_tangent = np.zeros(len(faces), bool)
    for pair in np.unique(faces, axis=0):
        one, other = (mesh.exact.get(number) for number in pair)
        if one and other:
            own = (faces == pair).all(axis=1)
            at_ends = [mesh.points[nodes[own]] for nodes in (start, end)]
            cosines = [np.abs(dots(one.nearest(points)[1], other.nearest(points)[1])) for points in at_ends]
            are_tangent[own] = np.minimum(*cosines) > np.cos(TANGENT)
    return are_tangent


def singular_nodes(mesh: Mesh, terms: Sequence[Term] = ()) -> dict[str, np.ndarray]:
    """The nodes on each kind of such place, under its description."""
    borders = borders_of(mesh)
    on_lines = [term.nodes(mesh) for term in terms if isinstance(term, Support) and not isinstance(term.face, str)]
    rims = [borders.nodes[held_sides(mesh, terms).sum(axis=1) == 1].ravel(), *on_lines]
    laws_at_node = sum(np.isfinite(region.strength) for region in regions(mesh))
    pressed = [_pressed_nodes(mesh, term.mortar(mesh)) for term in terms if isinstance(term, Bonded | Contact)]
    return {
        "a sharp inside corner": np.unique(borders.nodes[borders.is_sharp & borders.is_inside]),
        "the edge of a support": np.unique(np.concatenate(rims)),
        "the edge of a bond between materials": np.intersect1d(np.flatnonzero(laws_at_node > 1), mesh.surface),
        "a sharp edge that another body passes": np.concatenate([np.empty(0, int), *pressed]),
    }


def held_sides(mesh: Mesh, terms: Sequence[Term]) -> np.ndarray:
    """(border, side): whether a support on that face makes the stress singular at that edge.

    One that holds the normal alone does so only where the part goes on past it, at more than a right angle.
    """
    borders = borders_of(mesh)
    goes_on = borders.is_inside | (dots(borders.normals[:, 0], borders.normals[:, 1]) > SQUARE)
    is_held = np.zeros(borders.faces.shape, bool)
    for support in terms:
        if not (isinstance(support, Support) and isinstance(support.face, str)):
            continue
        is_own = np.isin(borders.faces, mesh.faces[support.face])
        if support.has_singular_rim:
            is_held |= is_own
        elif isinstance(support, Hold):
            is_along_face = np.abs(borders.normals[..., "xyz".index(support.axes[0].lower())]) < np.cos(SHARP)
            is_held |= is_own & (is_along_face | goes_on[:, None])
        elif isinstance(support, Sliding | Resting):
            is_held |= is_own & goes_on[:, None]
    return is_held


def passed_edges(mesh: Mesh, terms: Sequence[Term]) -> tuple[np.ndarray, np.ndarray]:
    """(border, side): whether that face ends sharply on another body's, which goes on past it; and that other face."""
    passed = np.zeros_like(borders_of(mesh).faces)
    for term in terms:
        if isinstance(term, Bonded | Contact):
            passed = np.maximum(passed, _passed_faces(mesh, term.mortar(mesh)))
    return passed > 0, passed


def _passed_faces(mesh: Mesh, mortar: Mortar) -> np.ndarray:
    borders = borders_of(mesh)
    element = np.sqrt(np.median(mortar.areas))
    is_in_interface = KDTree(mortar.points).query(mesh.points[borders.nodes[:, 2]])[0] < element
    passed = np.zeros_like(borders.faces)
    for pair in np.unique(mortar.sides, axis=0):
        for own, other in (pair, pair[::-1]):
            edge, side = np.nonzero((borders.faces == own) & (borders.is_sharp & is_in_interface)[:, None])
            face = surface_of(mesh, triangles_of(mesh, (other,)))
            just_past = mesh.points[borders.nodes[edge, 2]] + element * borders.normals[edge, 1 - side]
            goes_on = KDTree(face.points).query(just_past)[0] < element / 2
            passed[edge[goes_on], side[goes_on]] = other
    return passed


def _pressed_nodes(mesh: Mesh, mortar: Mortar) -> np.ndarray:
    """Those on and under one side's sharp edges, where the other side's face goes on past them."""
    points = mesh.points[borders_of(mesh).nodes[_passed_faces(mesh, mortar).any(axis=1)].ravel()]
    nodes = np.unique(mesh.surface[np.isin(mesh.surface_face, mortar.sides)])
    return nodes[KDTree(points).query(mesh.points[nodes])[0] < np.sqrt(np.median(mortar.areas)) / 2]


def singularity_at(mesh: Mesh, node: int, terms: Sequence[Term] = ()) -> str:
    """What makes stress unbounded within one element of this node; empty if nothing does."""
    around = mesh.cells[(mesh.cells == node).any(axis=1)]
    for cause, nodes in singular_nodes(mesh, terms).items():
        if np.isin(around, nodes).any():
            return cause
    return ""


def notch_factor(edge: np.ndarray | float, radius: np.ndarray | float) -> np.ndarray:
    """How many times the computed stress the true one may be, where a notch is meshed too coarsely.

    Such a mesh sees a notch about as blunt as its elements, and no notch's stress grows faster than 1/√radius.
    """
    return np.sqrt(edge / radius / RESOLVED)


@per_mesh
def notch_factors(mesh: Mesh) -> np.ndarray:
    """The worst ``notch_factor`` at each node, and at least 1."""
    factors = np.ones(len(mesh.points))
    np.maximum.at(factors, mesh.surface, notch_factor(longest_edges(mesh), notch_radii(mesh))[:, None])
    return factors
