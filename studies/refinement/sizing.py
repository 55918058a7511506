"""The size field of the next adaptive mesh, from what the last one's errors ask for."""

import numpy as np
from scipy.spatial import KDTree

from fem.elements.integrals import point_volumes
from fem.elements.shapes import STIFFNESS_RULE
from fem.post.curvature import curvatures
from fem.post.errors import local_sizes
from geom.mesh import EDGES, Mesh
from geom.mesher.size_field import SizeField
from studies.refinement.series import CELLS_PER_TURN

GRADING = 0.4  # the most that the size grows, over a unit of distance
LEAST_ON_CURVES = 0.5  # of the general size: a tight curve that no error points to gets no finer cells


def next_field(mesh: Mesh, wanted: np.ndarray, last: SizeField | None) -> SizeField:
    """``wanted`` is a size at each node. No place gets coarser than the ``last`` field had it."""
    corners, cells = np.unique(mesh.cells[:, :4], return_inverse=True)
    cells = cells.reshape(-1, 4)
    points = mesh.points[corners]
    sizes = np.minimum(wanted, _without_errors(mesh))[corners]
    np.minimum.at(sizes, cells[:, EDGES], wanted[mesh.cells[:, 4:], None])
    if last:
        sizes = np.minimum(sizes, last.sizes[KDTree(last.points).query(points)[1]])
    refined = frozenset(mesh.solid[np.isfinite(wanted[mesh.cells]).any(axis=1)].tolist())
    refined |= last.refined if last else frozenset()
    return SizeField(points, cells, mesh.solid, _graded(points, cells, sizes), refined, mesh.forms_tried)


def expected_dofs(mesh: Mesh, field: SizeField) -> float:
    """Each cell is split by about the square of its step in size, as the finest cells lie along a surface."""
    steps = np.maximum(local_sizes(mesh)[mesh.cells[:, :4]].mean(axis=1) / field.sizes[field.cells].mean(axis=1), 1)
    return float(mesh.dofs * np.mean(steps**2))


def _without_errors(mesh: Mesh) -> np.ndarray:
    """As on the first mesh. A body of an assembly may have been given a larger size than the general one."""
    longest = np.zeros(len(mesh.materials))
    np.maximum.at(longest, mesh.solid, np.cbrt(6 * np.sqrt(2) * point_volumes(mesh, STIFFNESS_RULE).sum(axis=1)))
    sizes = np.empty(len(mesh.points))
    sizes[mesh.cells] = np.maximum(longest, mesh.size)[mesh.solid, None]
    round_curves = 2 * np.pi / CELLS_PER_TURN / np.maximum(np.abs(curvatures(mesh)).max(axis=1), 1e-30)
    np.minimum.at(sizes, mesh.surface, np.maximum(round_curves, LEAST_ON_CURVES * mesh.size)[:, None])
    return sizes


def _graded(points: np.ndarray, cells: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    one, other = cells[:, EDGES].reshape(-1, 2).T
    growth = GRADING * np.linalg.norm(points[one] - points[other], axis=1)
    while True:
        graded = sizes.copy()
        np.minimum.at(graded, one, sizes[other] + growth)
        np.minimum.at(graded, other, sizes[one] + growth)
        if (graded == sizes).all():
            return sizes
        sizes = graded
