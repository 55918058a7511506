"""Compiled loops over the cells. The tests hold each equal to the same weak form assembled by scikit-fem.

A thread owns a range of rows and visits every cell that touches it, so no two threads write to one place.
"""

import numpy as np

from fem.elements.shapes import gradients, to_linear
from fem.linalg.blocks import position
from fem.linalg.threads import kernel


@kernel
def determinants(
    start: int, stop: int, points: np.ndarray, cells: np.ndarray, derivatives: np.ndarray, out: np.ndarray
) -> None:
    scratch = np.empty((10, 3))
    for cell in range(start, stop):
        for q in range(len(derivatives)):
            out[cell, q] = gradients(points, cells[cell], derivatives[q], scratch)


@kernel
def stiffness(
    start: int,
    stop: int,
    points: np.ndarray,
    cells: np.ndarray,
    derivatives: np.ndarray,
    volumes: np.ndarray,
    solid: np.ndarray,
    moduli: np.ndarray,
    is_isotropic: np.ndarray,
    rows: np.ndarray,
    starts: np.ndarray,
    columns: np.ndarray,
    blocks: np.ndarray,
) -> None:
    """Each cell has ten ``rows``, or four for linear shape functions. With no ``columns``, the diagonal alone."""
    functions = rows.shape[1]
    is_whole = len(columns) > 0
    g, outer = np.empty((4, 10, 3)), np.empty((3, 3))
    for cell in range(len(cells)):
        ready = False
        c = moduli[solid[cell]]
        lam, mu = c[0, 0, 1, 1], c[0, 1, 0, 1]
        isotropic = is_isotropic[solid[cell]]
        for a in range(functions):
            row = rows[cell, a]
            if not start <= row < stop:
                continue
            if not ready:
                for q in range(4):
                    gradients(points, cells[cell], derivatives[q], g[q])
                    if functions == 4:
                        to_linear(g[q])
                ready = True
            for b in range(functions) if is_whole else range(a, a + 1):
                for i in range(3):
                    for j in range(3):
                        total = 0.0
                        for q in range(4):
                            total += volumes[cell, q] * g[q, a, i] * g[q, b, j]
                        outer[i, j] = total
                at = position(starts, columns, row, rows[cell, b]) if is_whole else row
                if isotropic:  # the same sum as below, in a quarter of the products
                    for i in range(3):
                        for j in range(3):
                            blocks[at, i, j] += lam * outer[i, j] + mu * outer[j, i]
                        blocks[at, i, i] += mu * (outer[0, 0] + outer[1, 1] + outer[2, 2])
                else:
                    for i, j, m, n in np.ndindex(3, 3, 3, 3):
                        blocks[at, i, m] += c[i, j, m, n] * outer[j, n]


@kernel
def geometric(
    start: int,
    stop: int,
    points: np.ndarray,
    cells: np.ndarray,
    derivatives: np.ndarray,
    stress: np.ndarray,
    out: np.ndarray,
) -> None:
    g = np.empty((10, 3))
    for cell in range(start, stop):
        for q in range(4):
            gradients(points, cells[cell], derivatives[q], g)
            s = stress[cell, q]
            for a in range(10):
                for j in range(3):
                    pull = g[a, 0] * s[0, j] + g[a, 1] * s[1, j] + g[a, 2] * s[2, j]
                    for b in range(10):
                        out[cell, a, b] += pull * g[b, j]


@kernel
def scatter(
    start: int,
    stop: int,
    cells: np.ndarray,
    local: np.ndarray,
    starts: np.ndarray,
    columns: np.ndarray,
    values: np.ndarray,
) -> None:
    for cell in range(len(cells)):
        for a in range(10):
            if start <= cells[cell, a] < stop:
                for b in range(10):
                    values[position(starts, columns, cells[cell, a], cells[cell, b])] += local[cell, a, b]


@kernel
def hooke(
    start: int,
    stop: int,
    points: np.ndarray,
    cells: np.ndarray,
    derivatives: np.ndarray,
    solid: np.ndarray,
    elasticity: np.ndarray,
    u: np.ndarray,
    out: np.ndarray,
) -> None:
    g, h, strain = np.empty((10, 3)), np.empty((3, 3)), np.empty(6)
    for cell in range(start, stop):
        d = elasticity[solid[cell]]
        for q in range(4):
            gradients(points, cells[cell], derivatives[q], g)
            for i in range(3):
                for j in range(3):
                    total = 0.0
                    for n in range(10):
                        total += u[cells[cell, n], i] * g[n, j]
                    h[i, j] = total
            for i in range(3):
                strain[i] = h[i, i]
                strain[3 + i] = h[i, (i + 1) % 3] + h[(i + 1) % 3, i]
            for i in range(6):
                total = 0.0
                for j in range(6):
                    total += d[i, j] * strain[j]
                out[cell, q, i] = total


@kernel
def divergence(
    points: np.ndarray, cells: np.ndarray, derivatives: np.ndarray, stress: np.ndarray, out: np.ndarray
) -> None:
    g = np.empty((10, 3))
    for cell in range(len(cells)):
        for q in range(4):
            gradients(points, cells[cell], derivatives[q], g)
            s = stress[cell, q]
            for n in range(10):
                for i in range(3):
                    out[cells[cell, n], i] += s[i, 0] * g[n, 0] + s[i, 1] * g[n, 1] + s[i, 2] * g[n, 2]


@kernel
def gradient(
    start: int,
    stop: int,
    points: np.ndarray,
    cells: np.ndarray,
    derivatives: np.ndarray,
    u: np.ndarray,
    out: np.ndarray,
) -> None:
    g = np.empty((10, 3))
    for cell in range(start, stop):
        for q in range(4):
            gradients(points, cells[cell], derivatives[q], g)
            for n in range(10):
                for i in range(3):
                    for j in range(3):
                        out[cell, q, i, j] += u[cells[cell, n], i] * g[n, j]
