"""The third level: clusters of corners that each move as a rigid body, with their edges blurred.

That is smoothed aggregation (Vaněk, Mandel and Brezina, 1996).
"""

import numpy as np
from scipy.sparse import bsr_array, diags_array

from fem.linalg.blocks import BlockMatrix
from fem.linalg.direct import Solve, factorise
from fem.linalg.multigrid.corners import Corners
from fem.linalg.multigrid.cycle import Level, Smoother, inverted
from fem.linalg.restraint import rigid_modes

SWEEPS = 4
REACH = 30
BLURRING = 4 / 3  # over the largest eigenvalue: the step of Jacobi's iteration that leaves the shapes least energy


def cycle_on_clusters(corners: Corners, stiffness: BlockMatrix) -> Solve:
    """A rough solution for forces on the corners."""
    inverse_diagonal = inverted(stiffness.blocks[stiffness.pattern.diagonal])
    single = stiffness.in_single_precision()
    smoother = Smoother(single.__matmul__, inverse_diagonal, SWEEPS, REACH)

    matrix = stiffness.to_scipy()
    rigid = _rigid_clusters(corners, stiffness)
    blurred = matrix @ rigid
    rows = np.repeat(np.arange(len(inverse_diagonal)), np.diff(blurred.indptr))
    blurred.data = -BLURRING / smoother.largest_eigenvalue * (inverse_diagonal[rows] @ blurred.data)
    shapes = rigid + blurred

    transposed = shapes.T
    between_clusters = transposed @ (matrix @ shapes)
    diagonal = between_clusters.diagonal()
    unused = diags_array(np.where(diagonal > 0, 0, diagonal.max()))  # motions that a held or tiny cluster lacks
    solve = factorise(between_clusters + unused.tobsr(blocksize=(6, 6)))
    spread = BlockMatrix.of(shapes).in_single_precision()
    gather = BlockMatrix.of(transposed).in_single_precision()
    return Level(smoother, lambda residual: spread @ solve(gather @ residual))


def _rigid_clusters(corners: Corners, stiffness: BlockMatrix) -> bsr_array:
    """(unknown, motion): six orthonormal motions of each cluster, which is a corner and its neighbours."""
    from pyamg.aggregation import fit_candidates, standard_aggregation

    clusters, _ = standard_aggregation(stiffness.pattern.scalar(np.ones(len(stiffness.blocks))))
    modes = corners.restraint.project(rigid_modes(corners.points, corners.points.mean(axis=0)))
    motions, _ = fit_candidates(clusters, modes.reshape(-1, 6))
    return bsr_array(motions)
