"""A loose piece of a mesh, as a mesh of its own."""

from dataclasses import replace

import numpy as np

from geom import Mesh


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
