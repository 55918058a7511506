"""The space that K⁻¹G spans from one start, where G is what a load adds to the stiffness K.

The lowest buckling modes appear in it first, and it holds the second-order response at every multiple of the load.
"""

import numpy as np

from fem.linalg.direct import Solve
from fem.linalg.matrix import Matrix

MOST_VECTORS = 40


class KrylovSpace:
    """Its vectors are orthonormal in K, and ``softening`` is −G in their coordinates. ``solve`` may be rough.

    The first is the displacement ``start``.
    """

    def __init__(self, stiffness: Matrix, load_stiffness: Matrix, solve: Solve, start: np.ndarray) -> None:
        self._stiffness = stiffness
        self._load_stiffness = load_stiffness
        self._solve = solve
        self._start = start
        self._forces = np.zeros_like(start)  # −G times the last vector
        self._vectors = np.empty((MOST_VECTORS, start.size))
        self._elastic_forces = np.empty((MOST_VECTORS, start.size))  # K times each vector
        self.softening = np.zeros((0, 0))

    @property
    def is_complete(self) -> bool:
        count = len(self.softening)
        source = self._forces if count else self._start
        return count == MOST_VECTORS or not source.any()

    def grow(self) -> None:
        count = len(self.softening)
        vector = (self._solve(self._forces) if count else self._start).ravel()
        for _ in range(2):  # twice, or rounding lets earlier vectors back in
            vector = vector - (self._elastic_forces[:count] @ vector) @ self._vectors[:count]
        elastic_forces = (self._stiffness @ vector.reshape(-1, 3)).ravel()
        length = np.sqrt(vector @ elastic_forces)
        self._vectors[count] = vector / length
        self._elastic_forces[count] = elastic_forces / length
        self._forces = -(self._load_stiffness @ self._vectors[count].reshape(-1, 3))
        self.softening = np.pad(self.softening, (0, 1))
        self.softening[-1] = self.softening[:, -1] = self.coordinates(self._forces)

    def coordinates(self, forces: np.ndarray) -> np.ndarray:
        """Of the displacement that these forces cause."""
        return self._vectors[: len(self.softening)] @ forces.ravel()

    def displacement(self, coordinates: np.ndarray) -> np.ndarray:
        return (coordinates @ self._vectors[: len(coordinates)]).reshape(-1, 3)
