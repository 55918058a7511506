"""Stress on each solid's own surface, and how fast it falls away from there.

Stress jumps between materials, so a smooth field has a row for each node in each elastic region.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from skfem import ElementTetP2

from fem.elements.faces import mean_normals
from fem.elements.memo import per_mesh
from fem.elements.shapes import tabulate, to_cell_nodes
from fem.model.terms import Rise
from fem.physics.solid import point_stress
from fem.post.stress import regions, von_mises
from geom import Mesh

_AT_NODES = tabulate(ElementTetP2.doflocs.T)
_TWICE_SHEAR = np.array([1, 1, 1, 2, 2, 2])  # makes a product of six components that of two tensors


@per_mesh
def first_rows(mesh: Mesh) -> np.ndarray:
    """For each solid, the row at which its region starts."""
    rows = np.zeros(len(mesh.materials), int)
    for index, region in enumerate(regions(mesh)):
        rows[mesh.solid[region.cells]] = index * len(mesh.points)
    return rows


def _cell_rows(mesh: Mesh) -> np.ndarray:
    return first_rows(mesh)[mesh.solid, None] + mesh.cells


def smooth_stress(mesh: Mesh, displacement: np.ndarray, rise: Rise) -> np.ndarray:
    """(row, 6)."""
    raw = point_stress(mesh, displacement, rise)
    return np.vstack([region.smoothed(raw) for region in regions(mesh)])


def relative_jump(mesh: Mesh, displacement: np.ndarray, rise: Rise, reading: csr_array) -> float:
    """How far the cells' own stress is from the smooth one, over what the (1, row) weights of ``reading`` give.

    One node has the largest gap in the cells round it, as a static peak does. Several have each their own, weighted.
    """
    smooth = smooth_stress(mesh, displacement, rise)
    rows = _cell_rows(mesh)
    jumps = von_mises(to_cell_nodes(point_stress(mesh, displacement, rise)) - smooth[rows])
    if reading.nnz == 1:
        jump = jumps[(rows == reading.indices[0]).any(axis=1)].max()
    else:
        jump = sum(
            abs(weight) * jumps[rows == row].max() for row, weight in zip(reading.indices, reading.data, strict=True)
        )
    return float(jump / max(von_mises(reading @ smooth)[0], 1e-30))


@dataclass(frozen=True, eq=False)
class Skin:
    """Some surface ``nodes`` of one solid, their ``rows`` and outward ``normals``.

    ``slopes`` take a smooth field to its derivatives there, along x, y and z.
    """

    nodes: np.ndarray
    rows: np.ndarray
    normals: np.ndarray
    slopes: list[csr_array]

    def relative_gradient(self, fields: np.ndarray) -> np.ndarray:
        """The steepest fall in stress, into the solid or along its surface, per metre and over the stress.

        For several smooth ``fields`` (field, row, 6), it is that of their root mean square.
        """
        square = np.full(len(self.nodes), 1e-30)
        rise = np.zeros((len(self.nodes), 3))
        for field in fields:
            weighted = field[self.rows] * _TWICE_SHEAR
            square += (weighted * field[self.rows]).sum(axis=1)
            rise += np.column_stack([(weighted * (slope @ field)).sum(axis=1) for slope in self.slopes])
        outwards = (rise * self.normals).sum(axis=1, keepdims=True)
        rise -= np.minimum(outwards, 0) * self.normals  # a stress that grows inwards is no support
        return np.linalg.norm(rise, axis=1) / square


def skin_of(mesh: Mesh, solid: int, triangles: np.ndarray) -> Skin:
    """A node's slopes are the mean of those that the cells round it have there. In a coarse notch they are too mild."""
    cells = mesh.cells[mesh.solid == solid]
    nodes, normals = mean_normals(mesh, triangles[np.isin(triangles, cells).all(axis=1)])
    cell, corner = np.nonzero(np.isin(cells, nodes))
    derivatives = _AT_NODES.derivatives[corner]
    around = cells[cell]
    from_corner = mesh.points[around] - mesh.points[around[:, :1]]
    gradients = derivatives @ np.linalg.inv(from_corner.transpose(0, 2, 1) @ derivatives)

    owners = np.searchsorted(nodes, cells[cell, corner])
    gradients /= np.bincount(owners)[owners, None, None]
    first_row = first_rows(mesh)[solid]
    entries = (np.repeat(owners, 10), first_row + around.ravel())
    shape = (len(nodes), len(regions(mesh)) * len(mesh.points))
    slopes = [csr_array((gradients[..., axis].ravel(), entries), shape=shape) for axis in range(3)]
    return Skin(nodes, first_row + nodes, normals, slopes)
