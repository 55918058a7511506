"""Frictionless one-sided contact, in mortar form.

The contact pressure is a sum of hat functions laid over the face: the contact pressure basis. A function's gap is
the mean of the normal motion, weighted by that function. So the basis need not match the mesh, and carries over
from one mesh to another. Each function presses through a thin elastic layer.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csc_array, csr_array

from fem.elements.faces import Surface, surface
from geom import Mesh

LEAST_AREA_SHARE = 1e-5  # a function that covers less of the face than this is taken to miss it
_TINY = 1e-30  # stands for zero in a divisor


@dataclass(frozen=True, eq=False)
class PressureBasis:
    """The functions whose sum is the contact pressure on one face.

    Attributes:
        loads: (unknown, function) the nodal forces of one newton of summed pressure in each function.
        areas: Each function's integral over the face.
        heights: The z of each function's peak.
        shapes: (node, function) each function's value at the nodes.
        at_points: Gives (point, function) their values at any points of the face.
    """

    loads: csc_array
    areas: np.ndarray
    heights: np.ndarray
    shapes: csr_array
    at_points: Callable[[np.ndarray], csr_array]

    def pressure(self, forces: np.ndarray) -> np.ndarray:
        """The nodal contact pressure, for a force in each function."""
        return self.shapes @ (forces / self.areas)


def pressure_basis_loads(face: Surface, functions: csr_array, directions: np.ndarray) -> tuple[csc_array, np.ndarray]:
    """Integrate a pressure basis over a face, for the ``loads`` and ``areas`` of a ``PressureBasis``.

    Args:
        face: The face that is pressed.
        functions: (point, function) each function's value at the face's quadrature points.
        directions: (point, 3) the unit vector along which the pressure acts at each of those points.
    """
    areas = functions.T @ face.areas
    rows, columns, forces = [], [], []
    for axis in range(3):
        projected_areas = face.areas * directions[:, axis]
        component = (face.shapes.T @ (functions * projected_areas[:, None])).tocoo()
        rows.append(3 * component.row + axis)
        columns.append(component.col)
        forces.append(component.data / areas[component.col])
    positions = (np.concatenate(rows), np.concatenate(columns))
    shape = (3 * face.shapes.shape[1], functions.shape[1])
    return csc_array((np.concatenate(forces), positions), shape=shape), areas


def guide_pressure_basis(mesh: Mesh, face: str, angles: np.ndarray, heights: np.ndarray) -> PressureBasis:
    """Bilinear hat functions on a grid over the outside of a cylinder about z.

    The body is taken as symmetric about the x-z plane, so each function is a mirrored pair. A grid point that
    the face does not reach gets a function of no area, which never presses.

    Args:
        mesh: The body.
        face: The name of its cylindrical face.
        angles: The grid's lines round the axis, rising from 0 at +x to π at −x.
        heights: The grid's lines along z, rising.
    """
    guide = surface(mesh, face)
    radii = np.hypot(guide.points[:, 0], guide.points[:, 1])
    inward = -guide.points * [1, 1, 0] / radii[:, None]

    functions = _bilinear_hats(guide.points, angles, heights)
    reached = functions.T @ guide.areas > LEAST_AREA_SHARE * guide.area
    functions = functions * reached
    functions.eliminate_zeros()
    loads, areas = pressure_basis_loads(guide, functions.tocsr(), inward)

    def at_points(points: np.ndarray) -> csr_array:
        return (_bilinear_hats(points, angles, heights) * reached).tocsr()

    at_nodes = at_points(mesh.points) * _on_face(mesh, face)[:, None]
    return PressureBasis(
        loads=loads,
        areas=np.where(reached, areas, _TINY),
        heights=np.tile(heights, len(angles)),
        shapes=at_nodes.tocsr(),
        at_points=at_points,
    )


def pin_pressure_basis(mesh: Mesh, face: str, offset: float = 0.0) -> PressureBasis:
    """Four half-cosine functions, towards +x, +z, −x and −z, for a rigid pin along y.

    Args:
        mesh: The body.
        face: The name of the pin's bore.
        offset: The x of its axis.
    """
    centre = np.array([offset, 0, 0])

    def at_points(points: np.ndarray) -> csr_array:
        return csr_array(_half_cosines(_away_from_pin(points - centre)))

    bore = surface(mesh, face)
    loads, areas = pressure_basis_loads(bore, at_points(bore.points), _away_from_pin(bore.points - centre))
    at_nodes = at_points(mesh.points) * _on_face(mesh, face)[:, None]
    return PressureBasis(loads=loads, areas=areas, heights=np.zeros(4), shapes=at_nodes.tocsr(), at_points=at_points)


def _bilinear_hats(points: np.ndarray, angles: np.ndarray, heights: np.ndarray) -> csr_array:
    """(point, function) the value of each grid point's hat function."""
    # Each point's grid cell (i, j), and its place (s, t) within that cell.
    point_angles = np.abs(np.arctan2(points[:, 1], points[:, 0]))
    around = np.interp(point_angles, angles, range(len(angles)))
    along = np.interp(points[:, 2], heights, range(len(heights)))
    i = np.minimum(around.astype(int), len(angles) - 2)
    j = np.minimum(along.astype(int), len(heights) - 2)
    s = around - i
    t = along - j

    values = np.column_stack([(1 - s) * (1 - t), (1 - s) * t, s * (1 - t), s * t])
    first_corner = i * len(heights) + j
    corners = first_corner[:, None] + [0, 1, len(heights), len(heights) + 1]
    row_starts = np.arange(0, values.size + 1, 4)
    shape = (len(points), len(angles) * len(heights))
    return csr_array((values.ravel(), corners.ravel(), row_starts), shape=shape)


def _away_from_pin(points: np.ndarray) -> np.ndarray:
    """Unit vectors from the y axis."""
    radii = np.maximum(np.hypot(points[:, 0], points[:, 2]), _TINY)
    return points * [1, 0, 1] / radii[:, None]


def _half_cosines(outward: np.ndarray) -> np.ndarray:
    peaks = np.array([[1, 0, 0], [0, 0, 1], [-1, 0, 0], [0, 0, -1]])
    return np.maximum(outward @ peaks.T, 0)


def _on_face(mesh: Mesh, face: str) -> np.ndarray:
    return np.isin(np.arange(len(mesh.points)), mesh.nodes(face))
