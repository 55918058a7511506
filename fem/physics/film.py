"""Reynolds' equation for a film of oil, with cavitation, on scikit-fem's linear triangles.

The mesh lies on the surface that has the film's shape. The other surface is smooth in the large, and slides along y
at a speed V. With a conductance κ and a depth of oil d,

    ∂d/∂t + V/2 ∂d/∂y − ∇·(κ ∇p) = 0 where p > 0, and ≥ 0 where p = 0.

That complementarity is Reynolds' own condition for rupture. Where the film has ruptured it is taken to fill again
at once, as it does on a flooded surface.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg.lapack import dpbtrf, dpbtrs
from scipy.sparse import csc_array, csr_array
from skfem import Basis, BilinearForm, ElementTriP1, MeshTri
from skfem.models import laplace, unit_load

from fem.errors import SolveError
from fem.laws.oil import RoughOil

_ALONG_SLIDING = BilinearForm(lambda u, v, _: u.grad[1] * v)


@dataclass(frozen=True, eq=False)
class Squeeze:
    """How fast the depth of oil changes: ``gain`` times the depth, plus what the ``past`` steps add."""

    gain: float = 0.0
    past: np.ndarray | float = 0.0


class Film:
    """The oil on one mesh. A time step solves it several times, so the forms are assembled once, cell by cell.

    Args:
        mesh: In m. Its nodes should be numbered row by row, since the matrix is kept as a band.
        open_nodes: Those at which the pressure is zero. No oil crosses any other edge.
        oil: Its laws.

    Attributes:
        areas: Each node's share of the surface.
    """

    def __init__(self, mesh: MeshTri, open_nodes: np.ndarray, oil: RoughOil) -> None:
        basis = Basis(mesh, ElementTriP1())
        self.mesh = mesh
        self.oil = oil
        self.areas = unit_load.assemble(basis)
        self._slope = csr_array(_ALONG_SLIDING.assemble(basis))
        self._cell_matrices = laplace.elemental(basis).tolocal()
        self._cells = np.ascontiguousarray(basis.element_dofs.T)
        self._is_inner = ~np.isin(np.arange(basis.N), open_nodes)
        self._pressed = self._is_inner.copy()  # the last answer is the next one's first guess

        cell_count = len(self._cells)
        self._cell_starts = np.arange(0, 3 * cell_count + 1, 3)
        self._cell_mean = self._by_cell(np.full(self._cells.shape, 1 / 3)).T

        # The matrix's lower triangle, as a linear function of the cells' conductances.
        rows = np.repeat(self._cells, 3, axis=1).ravel()
        columns = np.tile(self._cells, 3).ravel()
        owners = np.repeat(np.arange(cell_count), 9)
        lower = rows >= columns
        pairs, entries = np.unique([rows[lower], columns[lower]], axis=1, return_inverse=True)
        self._rows, self._columns = pairs
        self._entries = csr_array((self._cell_matrices.ravel()[lower], (entries.ravel(), owners[lower])))

    def pressure(self, gap: np.ndarray, speed: float, squeeze: Squeeze) -> np.ndarray:
        """The oil's pressure at the nodes. The ruptured part is found by the primal-dual active set method.

        Raises:
            SolveError: The ruptured part does not settle.
        """
        depth, _ = self.oil.depth(gap)
        conductance, _ = self.oil.conductance(self._cell_mean @ gap)
        opening = self.areas * (squeeze.gain * depth + squeeze.past) + speed / 2 * (self._slope @ depth)
        entries = self._entries @ conductance

        for _ in range(len(gap)):
            self._factorise(entries)
            pressure = self._solve(-opening)
            deficit = opening + self._outflow(entries, pressure)
            pressed = self._is_inner & np.where(self._pressed, pressure >= 0, deficit < 0)
            if np.array_equal(pressed, self._pressed):
                return pressure
            self._pressed = pressed
        raise SolveError("the oil film did not converge: its ruptured part does not settle")

    def pressure_changes(
        self, gap: np.ndarray, speed: float, squeeze: Squeeze, pressure: np.ndarray, gap_changes: np.ndarray
    ) -> np.ndarray:
        """(node, change) how the ``pressure`` that was last solved for follows each small change of the gap."""
        _, by_gap = self.oil.depth(gap)
        depth_changes = by_gap[:, None] * gap_changes
        opening = (squeeze.gain * self.areas)[:, None] * depth_changes + speed / 2 * (self._slope @ depth_changes)
        _, by_gap = self.oil.conductance(self._cell_mean @ gap)
        outflow = self._by_cell(by_gap[:, None] * self._cell_outflows(pressure)) @ (self._cell_mean @ gap_changes)
        return self._solve(-opening - outflow)

    def drag(self, gap: np.ndarray, speed: float, pressure: np.ndarray) -> np.ndarray:
        """The oil's nodal forces on the mesh's surface, along y. A ruptured film shears as a whole one does."""
        h = self.oil.flow_gap(gap)
        return self.areas * self.oil.viscosity * speed / h + h / 2 * (self._slope @ pressure)

    def heat(self, gap: np.ndarray, speed: float, pressure: np.ndarray) -> float:
        """The power that the oil dissipates, by shear and by flowing down the pressure."""
        conductance, _ = self.oil.conductance(self._cell_mean @ gap)
        shear = self.areas @ (self.oil.viscosity * speed**2 / self.oil.flow_gap(gap))
        return float(shear + pressure @ self._outflow(self._entries @ conductance, pressure))

    def _by_cell(self, values: np.ndarray) -> csc_array:
        """(node, cell) with these values at each cell's corners."""
        shape = (len(self.areas), len(self._cells))
        return csc_array((values.ravel(), self._cells.ravel(), self._cell_starts), shape=shape)

    def _cell_outflows(self, pressure: np.ndarray) -> np.ndarray:
        """(cell, corner) for a unit conductance."""
        return np.einsum("cij,cj->ci", self._cell_matrices, pressure[self._cells])

    def _outflow(self, entries: np.ndarray, pressure: np.ndarray) -> np.ndarray:
        """The oil that the pressure drives away from each node."""
        flows = entries * (pressure[self._columns] - pressure[self._rows])
        return np.bincount(self._rows, flows, len(pressure)) - np.bincount(self._columns, flows, len(pressure))

    def _factorise(self, entries: np.ndarray) -> None:
        """The matrix of the pressed nodes alone."""
        numbers = np.cumsum(self._pressed) - 1
        kept = self._pressed[self._rows] & self._pressed[self._columns]
        columns = numbers[self._columns[kept]]
        diagonals = numbers[self._rows[kept]] - columns
        band = np.zeros((diagonals.max(initial=0) + 1, numbers[-1] + 1), order="F")
        band[diagonals, columns] = entries[kept]
        self._factor, failed = dpbtrf(band, lower=True, overwrite_ab=True)
        if failed:
            raise SolveError("the oil film did not converge: its matrix is singular")

    def _solve(self, inflow: np.ndarray) -> np.ndarray:
        pressure = np.zeros(inflow.shape)
        if self._pressed.any():
            pressure[self._pressed], _ = dpbtrs(self._factor, inflow[self._pressed], lower=True)
        return pressure
