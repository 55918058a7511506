"""The size of cell that is wanted at each place, given at the corners of an earlier mesh."""

from dataclasses import dataclass, replace

import numpy as np

from geom.units import mm

DOFS_PER_CUBE = 50  # of the local size, with those on the surface


@dataclass(frozen=True, eq=False)
class SizeField:
    """``sizes`` at the ``points``, in m, and linear in the tetrahedra ``cells``. ``solid`` is each cell's.

    Only the solids that are ``refined`` need other cells than they had at first. No more forms of the shape are
    worth trying than the ``forms_tried`` for that mesh, as it can stand if the next one fails.
    """

    points: np.ndarray
    cells: np.ndarray
    solid: np.ndarray
    sizes: np.ndarray
    refined: frozenset[int]
    forms_tried: int

    def of_solid(self, index: int) -> "SizeField | None":
        own = self.solid == index
        return replace(self, cells=self.cells[own], solid=self.solid[own]) if index in self.refined else None

    @property
    def expected_dofs(self) -> float:
        """Roughly, and rather too many."""
        corners = self.points[self.cells]
        volumes = np.abs(np.linalg.det(corners[:, 1:] - corners[:, :1])) / 6
        return float(DOFS_PER_CUBE * (volumes / self.sizes[self.cells].mean(axis=1) ** 3).sum())

    def for_gmsh(self, centre: np.ndarray) -> np.ndarray:
        """A row for each cell: its corners' x, y and z from the ``centre``, and then their sizes; all in mm."""
        corners = self.points[self.cells] / mm - centre
        return np.hstack([corners.transpose(0, 2, 1).reshape(-1, 12), self.sizes[self.cells] / mm])
