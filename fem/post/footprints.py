"""The traction on each clamped patch, as the force and moment that pass through it, spread as in a beam's section.

A small patch on a large body has no wall of its own to take a section through.
"""

import numpy as np

from fem.elements.faces import mean_normals, surface_of
from fem.elements.facing import dots
from fem.elements.integrals import internal_forces
from fem.linalg.restraint import rigid_modes
from fem.post.necks import joined_by_nodes
from geom import Mesh


class Footprints:
    """Those of the ``held`` CAD faces, read at some ``nodes``. Faces that meet are one patch."""

    def __init__(self, mesh: Mesh, held: np.ndarray, nodes: np.ndarray) -> None:
        self._mesh = mesh
        self._count = len(nodes)
        self._patches = []
        triangles = mesh.surface[np.isin(mesh.surface_face, held)]
        self._cells = np.flatnonzero(np.isin(mesh.cells, triangles).any(axis=1))
        patch = joined_by_nodes(mesh, triangles)
        for number in np.unique(patch):
            own = triangles[patch == number]
            self._patches.append(_Patch(mesh, own, nodes, np.flatnonzero(np.isin(nodes, own))))

    def tractions(self, stress: np.ndarray) -> np.ndarray:
        """(node, 6), from the stress at the quadrature points: the normal part first, and the shear last."""
        found = np.zeros((self._count, 6))
        forces = internal_forces(self._mesh, stress, self._cells) if self._patches else found
        for patch in self._patches:
            traction = patch.spreading @ np.einsum("nxk,nx->k", patch.modes, forces[patch.nodes])
            found[patch.read_at, 0] = dots(traction, patch.normals)
            found[patch.read_at, 3:] = traction - found[patch.read_at, :1] * patch.normals
        return found


class _Patch:
    """``modes`` sum its nodal forces to a force and a moment, and ``spreading`` takes those to ``read_at``."""

    def __init__(self, mesh: Mesh, triangles: np.ndarray, wanted: np.ndarray, read_at: np.ndarray) -> None:
        face = surface_of(mesh, triangles)
        self.nodes, normals = mean_normals(mesh, triangles)
        self.read_at = read_at
        self.normals = normals[np.searchsorted(self.nodes, wanted[read_at])]
        self.modes = rigid_modes(mesh.points[self.nodes], face.centroid)
        compliance = np.eye(6) / face.area
        compliance[3:, 3:] = np.linalg.inv(face.polar_moments)
        self.spreading = rigid_modes(mesh.points[wanted[read_at]], face.centroid) @ compliance
