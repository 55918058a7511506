"""The lowest eigenvalues of K x = λ M x from rough solves alone: Knyazev's (2001) block method, LOBPCG.

Each step seeks the best modes among the present ones, their last changes, and a rough solve of each one's residual.
"""

from typing import NamedTuple

import numpy as np

from fem.linalg.direct import NotDefiniteError, Solve

SPARE_MODES = 3  # sought as well, so that the last one wanted is not slowed by a neighbour just above it
TOLERANCE = 3e-5  # on a mode, in the energy norm; an eigenvalue errs by about its square
MOST_STEPS = 50
INDEPENDENT = 1e-11  # the least eigenvalue of the products of some unit vectors
VECTORS_PER_MODE = 13  # that are in memory at once
STRIP = 4096  # unknowns


class _Vectors(NamedTuple):
    """(vector, unknown): some ``shapes`` x, with K x and M x."""

    shapes: np.ndarray
    elastic: np.ndarray
    inertial: np.ndarray


def lowest_modes(
    stiffness: Solve, mass: Solve, guess: Solve, nodes: int, count: int
) -> tuple[np.ndarray, np.ndarray] | None:
    """The values, and the shapes (mode, node, 3); or None if they do not settle. ``guess`` is roughly K⁻¹."""
    width = count + SPARE_MODES
    space = _Vectors(*np.empty((3, 3 * width, 3 * nodes)))

    def put(row: int, forces: np.ndarray) -> float:
        """Gives the work of the forces on their answer."""
        shape = guess(forces.reshape(-1, 3))
        for vectors, field in zip(space, (shape, stiffness(shape), mass(shape)), strict=True):
            vectors[row] = field.ravel()
        return float(forces @ shape.ravel())

    rng = np.random.default_rng(0)
    for row in range(width):
        put(row, mass(rng.standard_normal((nodes, 3))).ravel())
    used = width
    active = np.empty(0, int)
    for _ in range(MOST_STEPS):
        values, amounts = _ritz(space, used, width)
        changes = amounts[:, active]
        changes[:width] = 0
        used = width + len(active)
        combinations = np.hstack([amounts, changes]).T
        for vectors in space:
            _recombine(vectors, combinations)

        unsettled = []
        is_all_tried = not len(active) or active[0] >= count  # a mode that has settled is tried again at the end
        for mode in range(width) if is_all_tried else active:
            work = put(used, space.elastic[mode] - values[mode] * space.inertial[mode])
            if work > TOLERANCE**2 * values[mode]:
                unsettled.append(mode)
                used += 1
        active = np.array(unsettled, int)
        if is_all_tried and not (active < count).any():
            return values[:count], space.shapes[:count].reshape(count, nodes, 3).copy()
    return None


def _recombine(vectors: np.ndarray, combinations: np.ndarray) -> None:
    """In place, by strips that stay in the cache."""
    new, old = combinations.shape
    for start in range(0, vectors.shape[1], STRIP):
        strip = vectors[:, start : start + STRIP]
        strip[:new] = combinations @ strip[:old]


def _ritz(space: _Vectors, used: int, count: int) -> tuple[np.ndarray, np.ndarray]:
    """The lowest values among the vectors in use, and the combinations (vector, mode) that have them, of unit mass."""
    stiffness = space.shapes[:used] @ space.elastic[:used].T
    mass = space.shapes[:used] @ space.inertial[:used].T
    if not stiffness.diagonal().min() > 0:
        raise NotDefiniteError
    scale = stiffness.diagonal() ** -0.5
    energies, axes = np.linalg.eigh(stiffness * np.outer(scale, scale))
    is_kept = energies > INDEPENDENT
    unit_energy = scale[:, None] * axes[:, is_kept] / np.sqrt(energies[is_kept])
    inverse_values, modes = np.linalg.eigh(unit_energy.T @ mass @ unit_energy)
    values = 1 / inverse_values[::-1][:count]
    return values, unit_energy @ modes[:, ::-1][:, :count] * np.sqrt(values)
