"""A mesh of ten-node tetrahedra with named faces."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from geom.errors import GeometryError
from geom.exact import ExactFace
from geom.materials import Material
from geom.mesh_files import write_mesh

if TYPE_CHECKING:
    import pyvista
    import skfem

# The corners that mid-side nodes 4 to 9 lie between: the order of VTK, CalculiX and scikit-fem.
EDGES = np.array([[0, 1], [1, 2], [0, 2], [0, 3], [1, 3], [2, 3]])


@dataclass(frozen=True, eq=False)
class Mesh:
    """Quadratic tetrahedra with named faces. Make one with ``mesh_part``.

    Attributes:
        points: The nodes' coordinates (node, 3), in m.
        cells: Each tetrahedron's nodes (cell, 10): four corners, then the mid-side nodes in VTK's order.
        solid: Each cell's index into ``materials``.
        materials: One for each solid.
        surface: The outer triangles' nodes (triangle, 6), anticlockwise seen from outside.
        surface_face: The number of the CAD face under each triangle, from 1.
        faces: The CAD face numbers that each name stands for.
        size: The edge length that was asked for, in m.
        volume: Of all the cells, in m³.
        quality: The worst cell's ratio of inscribed to circumscribed radius, scaled to be 1 for a regular one.
        notes: A sentence for each repair that the mesher made.
        names: One for each solid.
        exact: The exact surface of each plane, cylinder, cone, sphere and torus, by its CAD face number.
        is_adapted: Whether its sizes come from the errors of an earlier mesh.
        is_faceted: Whether any of it follows a tessellation, as the CAD's own faces could not be meshed.
        forms_tried: In how many forms the shape was offered to the mesher: 1 if it was meshed as drawn.
    """

    points: np.ndarray
    cells: np.ndarray
    solid: np.ndarray
    materials: tuple[Material, ...]
    surface: np.ndarray
    surface_face: np.ndarray
    faces: Mapping[str, tuple[int, ...]]
    size: float
    volume: float
    quality: float
    notes: tuple[str, ...] = ()
    names: tuple[str, ...] = ()
    exact: Mapping[int, ExactFace] = field(default_factory=dict)
    is_adapted: bool = False
    is_faceted: bool = False
    forms_tried: int = 1

    @property
    def dofs(self) -> int:
        """The number of displacement unknowns: three for each node."""
        return self.points.size

    @property
    def real_size(self) -> float:
        """The edge of a regular tetrahedron with the mean cell volume, in m."""
        edge_cubed = 6 * np.sqrt(2) * self.volume / len(self.cells)
        return float(edge_cubed ** (1 / 3))

    def triangles(self, face: str) -> np.ndarray:
        """The nodes (triangle, 6) of the surface triangles on a named face.

        Args:
            face: A name in ``faces``.

        Raises:
            GeometryError: No face has that name.
        """
        if face not in self.faces:
            raise GeometryError(f"no face is named {face!r}; there are: {', '.join(self.faces)}", face)
        return self.surface[np.isin(self.surface_face, self.faces[face])]

    def nodes(self, face: str) -> np.ndarray:
        """The indices of the nodes on a named face, in rising order.

        Args:
            face: A name in ``faces``.

        Raises:
            GeometryError: No face has that name.
        """
        return np.unique(self.triangles(face))

    def write(self, path: str | Path, fields: Mapping[str, np.ndarray] | None = None) -> None:
        """Write the mesh with its named faces, in millimetres.

        Args:
            path: The file, whose suffix chooses the format: .msh, .vtu, .xdmf or .inp.
            fields: Arrays with a row for each node, by name. They are written as given, in their own units.

        Raises:
            GeometryError: The suffix is none of those, or there are fields for an .inp file.
        """
        write_mesh(self, Path(path), fields or {})

    def to_skfem(self) -> "skfem.MeshTet2":
        """A scikit-fem mesh in metres, with each named face as a boundary and each solid as a subdomain.

        The cells keep their order, and the nodes do not: ``Basis(mesh, ElementTetP2()).element_dofs.T`` has
        scikit-fem's number for each node of ``cells``.
        """
        from geom.mesh_adapters import to_skfem

        return to_skfem(self)

    def to_pyvista(self, fields: Mapping[str, np.ndarray] | None = None) -> "pyvista.UnstructuredGrid":
        """A PyVista grid in metres. Each named face is a nodal array of 0 and 1, called ``face_NAME``.

        Args:
            fields: More nodal arrays, by name.
        """
        from geom.mesh_adapters import to_pyvista

        return to_pyvista(self, fields or {})

    def __repr__(self) -> str:
        return f"Mesh({len(self.cells):,} tetrahedra, {self.dofs:,} unknowns, faces {list(self.faces)})"
