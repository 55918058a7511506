"""scikit-fem's quadratic tetrahedron and triangle, tabulated for the compiled kernels."""

from dataclasses import dataclass

import numpy as np
from skfem import ElementTetP2, ElementTriP2
from skfem.quadrature import get_quadrature_tet, get_quadrature_tri

from fem.linalg.threads import kernel
from geom.mesh import EDGES


@dataclass(frozen=True, eq=False)
class Rule:
    """Quadrature ``points`` and ``weights``, shape ``values`` (point, node) and ``derivatives`` (point, node, axis)."""

    points: np.ndarray
    weights: np.ndarray
    values: np.ndarray
    derivatives: np.ndarray


def tabulate(points: np.ndarray, weights: np.ndarray | None = None) -> Rule:
    """The shape functions at reference coordinates (axis, point), in two or three dimensions."""
    element = ElementTetP2() if len(points) == 3 else ElementTriP2()
    values, derivatives = zip(*(element.lbasis(points, i) for i in range(len(element.doflocs))), strict=True)
    weights = np.ones(points.shape[1]) if weights is None else weights
    by_point = np.array(derivatives).transpose(2, 0, 1)
    return Rule(points, weights, np.array(values).T.copy(), by_point.copy())


# Four points integrate a straight cell's stiffness exactly, as in CalculiX; fourteen its mass.
STIFFNESS_RULE = tabulate(*get_quadrature_tet(2))
MASS_RULE = tabulate(*get_quadrature_tet(5))
FACE_RULE = tabulate(*get_quadrature_tri(6))
FACE_NODES = tabulate(ElementTriP2.doflocs.T)


def subdivided(divisions: int) -> np.ndarray:
    """(part, corner, 2): the reference triangle cut into equal parts, with so many along each side."""
    cells = [(i, j) for i in range(divisions) for j in range(divisions - i)]
    upright = [[(i, j), (i + 1, j), (i, j + 1)] for i, j in cells]
    inverted = [[(i + 1, j), (i + 1, j + 1), (i, j + 1)] for i, j in cells if i + j < divisions - 1]
    return np.array(upright + inverted) / divisions


def _linear(points: np.ndarray) -> np.ndarray:
    return np.column_stack([np.ones(points.shape[1]), points.T])


# Carries a linear field from the four stiffness points to the ten nodes.
TO_NODES = _linear(ElementTetP2.doflocs.T) @ np.linalg.inv(_linear(STIFFNESS_RULE.points))


def to_cell_nodes(stress: np.ndarray) -> np.ndarray:
    """(cell, node, 6), from (cell, point, 6)."""
    return _in_each_cell(TO_NODES, stress)


def to_cell_points(stress: np.ndarray) -> np.ndarray:
    """(cell, point, 6), from (cell, node, 6)."""
    return _in_each_cell(STIFFNESS_RULE.values, stress)


def _in_each_cell(weights: np.ndarray, stress: np.ndarray) -> np.ndarray:
    """``weights @ stress`` as one large product, which is several times as fast as a small one for each cell."""
    for_all_components = np.kron(weights.T, np.eye(6))
    return (stress.reshape(-1, len(for_all_components)) @ for_all_components).reshape(-1, len(weights), 6)


@kernel
def gradients(points: np.ndarray, cell: np.ndarray, derivatives: np.ndarray, out: np.ndarray) -> float:
    """Fill ``out`` (node, axis) with the shape gradients at one point, and return det J with its sign."""
    a = b = c = d = e = f = g = h = i = 0.0
    first = cell[0]
    for n in range(1, 10):  # relative to a corner, so that a far origin costs no digits
        x = points[cell[n], 0] - points[first, 0]
        y = points[cell[n], 1] - points[first, 1]
        z = points[cell[n], 2] - points[first, 2]
        r, s, t = derivatives[n, 0], derivatives[n, 1], derivatives[n, 2]
        a, b, c = a + x * r, b + x * s, c + x * t
        d, e, f = d + y * r, e + y * s, f + y * t
        g, h, i = g + z * r, h + z * s, i + z * t
    det = a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g)
    scale = 1.0 / det
    for n in range(10):
        r, s, t = derivatives[n, 0] * scale, derivatives[n, 1] * scale, derivatives[n, 2] * scale
        out[n, 0] = r * (e * i - f * h) + s * (f * g - d * i) + t * (d * h - e * g)
        out[n, 1] = r * (c * h - b * i) + s * (a * i - c * g) + t * (b * g - a * h)
        out[n, 2] = r * (b * f - c * e) + s * (c * d - a * f) + t * (a * e - b * d)
    return det


@kernel
def to_linear(g: np.ndarray) -> None:
    """Turns the first four of a cell's ten gradients into those of its corners' linear shape functions."""
    for edge in range(6):
        for j in range(3):
            g[EDGES[edge, 0], j] += 0.5 * g[4 + edge, j]
            g[EDGES[edge, 1], j] += 0.5 * g[4 + edge, j]
