"""Bends the hidden edges of cells that a curved surface has turned inside out, and leaves that surface as it is.

A ten-node cell's Jacobian is a cubic, and is no less than the least of its twenty Bézier coefficients (Johnen, Remacle
and Geuzaine, 2013). Gauss-Newton steps lift those that are low, with the least motion of the mid-side nodes.
"""

from functools import cache
from itertools import product
from math import factorial, prod

import numpy as np
from scipy.sparse import csr_array, diags_array
from scipy.sparse.linalg import spsolve

from geom.mesher.worker.cells import EDGES

WANTED = 0.2  # of the straight cell's Jacobian
ENOUGH = 0.12
STEPS = 12
RELUCTANCE = 0.3  # to move by a whole edge, against a coefficient that is short by 1
LONGEST_STEP = 0.1  # of a node's edge


@cache
def _tables() -> tuple[np.ndarray, np.ndarray]:
    """The shape derivatives (point, node, 3) at twenty points, and the matrix from values there to coefficients."""
    powers = np.array([each for each in product(range(4), repeat=4) if sum(each) == 3])
    lattice = powers / 3
    bernstein = np.prod(lattice[:, None] ** powers, axis=2) * [6 / prod(map(factorial, each)) for each in powers]
    by_weight = np.zeros((len(lattice), 10, 4))
    by_weight[:, range(4), range(4)] = 4 * lattice - 1
    by_weight[:, range(4, 10), EDGES[:, 0]] = 4 * lattice[:, EDGES[:, 1]]
    by_weight[:, range(4, 10), EDGES[:, 1]] = 4 * lattice[:, EDGES[:, 0]]
    return by_weight[..., 1:] - by_weight[..., :1], np.linalg.inv(bernstein)


def _coefficients(nodes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """From coordinates (cell, 10, 3): the coefficients (cell, 20), and their derivatives (cell, 20, 6, 3)."""
    derivatives, to_bezier = _tables()
    tangents = derivatives.transpose(0, 2, 1) @ nodes[:, None]
    cofactors = np.cross(tangents[:, :, [1, 2, 0]], tangents[:, :, [2, 0, 1]])
    straight = np.linalg.det(nodes[:, 1:4] - nodes[:, :1])
    straight = np.maximum(straight, 1e-30)[:, None]
    values = (tangents[:, :, 0] * cofactors[:, :, 0]).sum(axis=2) / straight
    slopes = (derivatives[:, 4:] @ cofactors).reshape(len(nodes), 20, 18) / straight[..., None]
    return values @ to_bezier.T, (to_bezier @ slopes).reshape(-1, 20, 6, 3)


def untangled(
    points: np.ndarray, cells: np.ndarray, is_distorted: np.ndarray, freedoms: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The nodes that were moved, and their new places. ``freedoms`` has a projector (3, 3) for each node."""
    is_free = freedoms.any(axis=(1, 2))
    points = points.copy()
    lengths = np.ones(len(points))
    lengths[cells[:, 4:]] = np.linalg.norm(points[cells[:, EDGES[:, 0]]] - points[cells[:, EDGES[:, 1]]], axis=2)
    is_moved = np.zeros(len(points), bool)
    is_low = is_distorted.copy()
    for _ in range(STEPS):
        is_moved[cells[is_low, 4:]] = True
        is_moved &= is_free
        patch = np.flatnonzero(is_moved[cells[:, 4:]].any(axis=1))
        coefficients, slopes = _coefficients(points[cells[patch]])
        is_low[:] = False
        is_low[patch] = coefficients.min(axis=1) < ENOUGH
        if not is_low.any():
            break
        low_cells, which = np.nonzero(coefficients < WANTED)
        middles = cells[patch[low_cells], 4:]
        # In edge lengths, and along the ways in which each node is free.
        rows = np.einsum("rnij,rnj->rni", freedoms[middles], slopes[low_cells, which])
        rows *= (lengths * is_moved)[middles, None]
        nodes, steps = _least_steps(middles, rows, WANTED - coefficients[low_cells, which])
        points[nodes] += lengths[nodes, None] * steps
    return np.flatnonzero(is_moved), points[is_moved]


def _least_steps(middles: np.ndarray, rows: np.ndarray, shortfalls: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The nodes among ``middles`` (row, 6), and the steps (node, 3) that best make up each row's shortfall."""
    nodes, columns = np.unique(middles, return_inverse=True)
    columns = 3 * columns.reshape(-1, 6, 1) + np.arange(3)
    weights = 1 / np.sqrt(np.maximum(shortfalls, 1))  # so that a hopeless cell does not spoil those beside it
    matrix = csr_array(((weights[:, None, None] * rows).ravel(), columns.ravel(), 18 * np.arange(len(rows) + 1)))
    normal = matrix.T @ matrix + diags_array(np.full(matrix.shape[1], RELUCTANCE))
    steps = spsolve(normal.tocsc(), matrix.T @ (weights * shortfalls)).reshape(-1, 3)
    return nodes, steps / np.maximum(np.linalg.norm(steps, axis=1, keepdims=True) / LONGEST_STEP, 1)
