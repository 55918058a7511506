"""Turns parts and meshes into the triangles that scenes are made of."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from geom.mesh import Mesh
from studies.report.page import Actor

if TYPE_CHECKING:
    from geom.part import Part
    from geom.poses import Pose

ALUMINIUM = "#d3d7dc"
STEEL = "#8794a3"
IRON = "#6b7076"
BRASS = "#c9a24b"
BLUE = "#2f7fc1"
RED = "#d1402f"
GHOST = 0.12  # the opacity of a body that is seen through
_MERIDIANS = 49  # over half a turn, which looks smooth
# A six-node triangle as four flat ones, and its edges as six straight lines.
_QUARTERS = [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]]
_OUTLINE = [[0, 3], [3, 1], [1, 4], [4, 2], [2, 5], [5, 0]]


def part_actor(part: "Part", colour: str, opacity: float = 1.0, cut: bool = False, facet_angle: float = 0.2) -> Actor:
    """``cut`` takes away the half in front of the x-z plane."""
    from geom.part import triangulate
    from geom.parts.primitives import box

    shape = part.shape
    if cut:
        far = 2 * (shape.BoundingBox().DiagonalLength + shape.Center().Length)
        shape = shape.cut(box((-far, far), (-far, 0), (-far, far)))
    points, triangles = triangulate(shape, facet_angle)
    return Actor(points, triangles, colour, opacity=opacity)


def posed(actors: Mapping[str, Actor], poses: Mapping[str, "Pose"]) -> list[Actor]:
    return [replace(actor, points=poses[name].apply(actor.points)) for name, actor in actors.items()]


def mesh_actor(
    mesh: Mesh,
    scalars: np.ndarray | None = None,
    shift: np.ndarray | float = 0.0,
    *,
    edges: bool = False,
    face: str | None = None,
    colour: str = ALUMINIUM,
) -> Actor:
    """The outside of a mesh, or one named face. ``edges`` draws the elements' own curved edges."""
    triangles = mesh.surface if face is None else mesh.triangles(face)
    nodes, local = np.unique(triangles, return_inverse=True)
    return Actor(
        points=(mesh.points + shift)[nodes],
        triangles=local[:, _QUARTERS].reshape(-1, 3),
        colour=colour,
        scalars=None if scalars is None else scalars[nodes],
        lines=local[:, _OUTLINE].reshape(-1, 2) if edges else None,
    )


def painted(mesh: Mesh, colours: Mapping[str, str]) -> list[Actor]:
    """The mesh with its edges, and some named faces in colour."""
    unpainted = np.ones(len(mesh.surface), bool)
    patches = []
    for face, colour in colours.items():
        patch = unpainted & np.isin(mesh.surface_face, mesh.faces[face])
        patches.append((patch, colour))
        unpainted &= ~patch
    patches.append((unpainted, ALUMINIUM))
    return [
        mesh_actor(replace(mesh, surface=mesh.surface[patch]), edges=True, colour=colour)
        for patch, colour in patches
        if patch.any()
    ]


def arrow(point: np.ndarray, vector: np.ndarray | Sequence[float], colour: str = RED) -> Actor:
    """An arrow that starts at ``point``."""
    import pyvista as pv

    length = float(np.linalg.norm(vector))
    shape = pv.Arrow(direction=vector, shaft_radius=0.035, tip_radius=0.1).triangulate()
    return Actor(point + length * np.asarray(shape.points, float), shape.regular_faces, colour)


def ball(centre: np.ndarray, radius: float, colour: str) -> Actor:
    import pyvista as pv

    shape = pv.Icosphere(nsub=3)
    return Actor(centre + radius * np.asarray(shape.points, float), shape.regular_faces, colour)


def rod(start: np.ndarray, end: np.ndarray, radius: float, colour: str) -> list[Actor]:
    """None if it would be shorter than it is thick."""
    import pyvista as pv

    length = float(np.linalg.norm(end - start))
    if length < radius:
        return []
    shape = pv.Cylinder(direction=end - start, radius=radius / length, resolution=12).triangulate()
    middle = (start + end) / 2
    return [Actor(middle + length * np.asarray(shape.points, float), shape.regular_faces, colour)]


def revolved(meridian: np.ndarray, scalars: np.ndarray) -> Actor:
    """The far half of an (r, z) line turned about z, coloured by a value at each of its points."""
    angles = np.linspace(0, np.pi, _MERIDIANS)
    r, z = meridian.T
    x = np.outer(np.cos(angles), r)
    y = np.outer(np.sin(angles), r)
    points = np.stack([x, y, np.broadcast_to(z, x.shape)], axis=-1)

    # Two triangles fill each cell between one meridian and the next.
    count = len(meridian)
    numbers = np.arange(x.size).reshape(x.shape)
    first_corners = numbers[:-1, :-1].reshape(-1, 1, 1)
    triangles = first_corners + np.array([[0, count, count + 1], [0, count + 1, 1]])
    return Actor(points.reshape(-1, 3), triangles.reshape(-1, 3), scalars=np.tile(scalars, _MERIDIANS))
