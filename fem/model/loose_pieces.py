"""The pieces of a system that nothing joins, each of which can be solved by itself."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array, vstack
from scipy.sparse.csgraph import connected_components

from fem.linalg.matrix import Matrix
from fem.model.rigid import pieces
from fem.model.system import System


def loose_pieces(system: System, matrices: Sequence[Matrix]) -> list[np.ndarray]:
    """The nodes of each. Shared nodes, a contact, a sliding pin or any share of the ``matrices`` joins two bodies."""
    piece = pieces(system.mesh)
    if not piece.any():
        return [np.arange(len(piece))]
    joining = [rows for matrix in matrices for rows in matrix.joining_rows]
    joining.append(csr_array(np.abs(system.constraint.freedoms).sum(axis=1)[None]))
    if system.model.linkage:
        joining.append(system.model.linkage.rows)
    rows = vstack(joining, format="csr")
    touched = csr_array((np.ones(rows.nnz), piece[rows.indices // 3], rows.indptr), (rows.shape[0], piece.max() + 1))
    count, joined = connected_components(touched.T @ touched)
    return [np.flatnonzero(joined[piece] == number) for number in range(count)]
