"""The pieces of a system that nothing joins, each of which can be solved by itself."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array, vstack
from scipy.sparse.csgraph import connected_components

from fem.linalg.matrix import Matrix
from fem.model.rigid import pieces
from fem.model.system import System
from geom import Mesh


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


def mesh_on(mesh: Mesh, nodes: np.ndarray) -> Mesh:
    """The bodies that those sorted nodes make up. Faces keep their numbers."""
    renumbered = np.full(len(mesh.points), -1, mesh.cells.dtype)
    renumbered[nodes] = np.arange(len(nodes))
    cells = renumbered[mesh.cells[:, 0]] >= 0
    triangles = renumbered[mesh.surface[:, 0]] >= 0
    solids, solid = np.unique(mesh.solid[cells], return_inverse=True)
    corners = mesh.points[mesh.cells[:, :4]]
    volumes = np.abs(np.linalg.det(corners[:, 1:] - corners[:, :1]))
    return replace(
        mesh,
        points=mesh.points[nodes],
        cells=renumbered[mesh.cells[cells]],
        solid=solid,
        materials=tuple(mesh.materials[index] for index in solids),
        surface=renumbered[mesh.surface[triangles]],
        surface_face=mesh.surface_face[triangles],
        volume=mesh.volume * volumes[cells].sum() / volumes.sum(),
        names=tuple(mesh.names[index] for index in solids),
    )
