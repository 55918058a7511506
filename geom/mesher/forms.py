"""The forms in which a shape is offered to gmsh, each after the one before has failed. All keep its face numbers."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from io import BytesIO
from typing import Any

import cadquery as cq
import numpy as np
from OCP.BOPAlgo import BOPAlgo_Splitter
from OCP.BRep import BRep_Tool
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge
from scipy.spatial import KDTree

from geom.facets import Facets, facets_of
from geom.proximity import pieces_of
from geom.solids import outer_faces

# gmsh's numbers for its surface algorithms.
FRONTAL = 6
DELAUNAY = 5

FACET_ANGLE = 0.2  # rad; OpenCASCADE puts about 60 facets round a circle
FIRST_SAG = 4e-3  # of the volume over the area: how far a facet may lie from its face
FACETED_VOLUME = 4e-4  # the share of the volume that facets may lose, which leaves the mesh room in its own gate
FINER_TESSELLATIONS = 4
SAME_POINT = 1e-6  # mm


@dataclass(frozen=True)
class Form:
    """``words`` say how it differs from the ``shape`` as drawn. The worker gets the file and the ``description``."""

    words: str
    shape: cq.Shape
    file_name: str
    contents: bytes
    description: dict[str, Any]

    def middle_of(self, face: int) -> list[float]:
        """A point on that face, or near it."""
        own = outer_faces(self.shape.Solids())[face - 1]
        return list(own.positionAt(*np.reshape(own.uvBounds(), (2, 2)).mean(axis=1)).toTuple())


def forms_of(shape: cq.Shape, volume: float) -> Iterator[Form]:
    """A form that OpenCASCADE cannot make is passed over. Each mesh is held to the ``volume``, in mm³, as drawn."""
    number_of = {face: number for number, face in enumerate(outer_faces(shape.Solids()), 1)}
    numbers = [number_of.get(face, 0) for face in shape.Faces()]
    yield _brep("", shape, shape, numbers, FRONTAL)
    makers = (_split, _as_splines, lambda shape, numbers: _tessellated(shape, numbers, volume))
    for make in makers:
        form = None
        with suppress(Exception):  # OpenCASCADE's failures share no base class
            form = make(shape, numbers)
        if form:
            yield form


def _brep(words: str, shape: cq.Shape, changed: cq.Shape, numbers: Sequence[int], algorithm: int) -> Form:
    """``numbers`` has the CAD face of each face of the ``changed`` shape, or 0 for one between solids."""
    file = BytesIO()
    changed.exportBrep(file)
    description = _description(changed, numbers, algorithm, is_faceted=False)
    description["measures"] = [[face.Area(), *face.Center().toTuple()] for face in changed.Faces()]
    return Form(words, shape, "part.brep", file.getvalue(), description)


def _description(shape: cq.Shape, numbers: Sequence[int], algorithm: int, is_faceted: bool) -> dict[str, Any]:
    index_of = {face: index for index, face in enumerate(shape.Faces())}
    return {
        "extent": shape.BoundingBox().DiagonalLength,
        "faces": list(numbers),
        "solids": [[index_of[face] for face in solid.Faces()] for solid in shape.Solids()],
        "surface_algorithm": algorithm,
        "is_faceted": is_faceted,
    }


def _split(shape: cq.Shape, numbers: Sequence[int]) -> Form:
    """gmsh may fail to wrap a face that closes on itself, or wrap it the wrong way round. Its thirds have no seam."""
    cuts = [edge for face in shape.Faces() for edge in _cuts_across(face)]
    if not cuts:
        return _brep("by another method", shape, shape, numbers, DELAUNAY)
    splitter = BOPAlgo_Splitter()
    splitter.AddArgument(shape.wrapped)
    for edge in cuts:
        splitter.AddTool(edge.wrapped)
    splitter.SetNonDestructive(True)
    splitter.Perform()
    faces = zip(shape.Faces(), numbers, strict=True)
    number_of = {piece: number for face, number in faces for piece in pieces_of(face, splitter)}
    split = cq.Shape.cast(splitter.Shape())
    return _brep("with its closed faces split", shape, split, [number_of[face] for face in split.Faces()], FRONTAL)


def _cuts_across(face: cq.Face) -> list[cq.Edge]:
    """Lines beside the seam of a closed face. Cylinders and cones with a straight one give gmsh no trouble."""
    seams = [edge for edge in face.Edges() if BRep_Tool.IsClosed_s(edge.wrapped, face.wrapped)]
    if all(seam.geomType() == "LINE" for seam in seams):
        return []
    surface = BRep_Tool.Surface_s(face.wrapped)
    u_first, u_last, v_first, v_last = face.uvBounds()
    if surface.IsUClosed():
        lines = [(surface.UIso(u), v_first, v_last) for u in np.linspace(u_first, u_last, 4)[1:3]]
    else:
        lines = [(surface.VIso(v), u_first, u_last) for v in np.linspace(v_first, v_last, 4)[1:3]]
    return [piece for line in lines for piece in cq.Edge(BRepBuilderAPI_MakeEdge(*line).Edge()).intersect(face).Edges()]


def _as_splines(shape: cq.Shape, numbers: Sequence[int]) -> Form | None:
    """A swept face's spline has other parameters, in which gmsh may find its way."""
    if not any(face.geomType() in ("EXTRUSION", "REVOLUTION") for face in shape.Faces()):
        return None
    return _brep("with its faces as splines", shape, shape.toNURBS(), numbers, FRONTAL)


def _tessellated(shape: cq.Shape, numbers: Sequence[int], volume: float) -> Form | None:
    """From facets that are fine enough to keep the volume."""
    sag = FIRST_SAG * volume / shape.Area()
    for step in range(FINER_TESSELLATIONS):
        facets = facets_of(shape.Faces(), sag / 2**step, FACET_ANGLE)
        is_outer = np.array(numbers)[facets.face] > 0
        if abs(Facets(facets.corners[is_outer], facets.face[is_outer]).volume / volume - 1) < FACETED_VOLUME:
            break
    points, triangles = _welded(facets.corners)
    has_area = (triangles != np.roll(triangles, 1, axis=1)).all(axis=1)
    if len(np.unique(facets.face[has_area])) < len(numbers):
        return None
    file = BytesIO()
    np.savez(file, points=points, triangles=triangles[has_area], faces=facets.face[has_area])
    description = _description(shape, numbers, FRONTAL, is_faceted=True)
    return Form("from a tessellation", shape, "facets.npz", file.getvalue(), description)


def _welded(corners: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The distinct points, and each triangle's three."""
    points = corners.reshape(-1, 3)
    first, second = KDTree(points).query_pairs(SAME_POINT, output_type="ndarray").T
    lowest = np.arange(len(points))
    np.minimum.at(lowest, second, first)
    distinct, triangles = np.unique(lowest, return_inverse=True)
    return points[distinct], triangles.reshape(-1, 3)
