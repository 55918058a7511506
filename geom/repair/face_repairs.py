"""Mends single faces on their own surfaces, and finds those that bound nothing. Lengths are in millimetres."""

from collections.abc import Sequence
from functools import lru_cache

import cadquery as cq
import numpy as np
from OCP.BRep import BRep_Builder, BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Curve, BRepAdaptor_Surface
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge, BRepBuilderAPI_MakeFace
from OCP.BRepGProp import BRepGProp
from OCP.BRepTools import BRepTools_ReShape
from OCP.Geom import Geom_Circle
from OCP.GProp import GProp_GProps
from OCP.ShapeBuild import ShapeBuild_Edge
from OCP.ShapeFix import ShapeFix_Shape, ShapeFix_ShapeTolerance, ShapeFix_Wireframe
from OCP.TopAbs import TopAbs_FORWARD
from OCP.TopExp import TopExp
from OCP.TopoDS import TopoDS_Face
from scipy.spatial import KDTree

from geom.repair.diagnosis import box_of, edge_uses
from geom.repair.sewing import APART, shell_of

PRECISION = 1e-7  # OpenCASCADE's own
FULL_TURN = 2 * np.pi + 1e-3


def fixed(shape: cq.Shape, gap: float) -> cq.Shape:
    """A copy after OpenCASCADE's own repairs: of tolerances, seams, and the order and sense of edges and faces."""
    fixer = ShapeFix_Shape(shape.copy().wrapped)
    fixer.SetPrecision(PRECISION)
    fixer.SetMaxTolerance(gap)
    fixer.Perform()
    return cq.Shape.cast(fixer.Shape())


def rebuilt(face: cq.Face, gap: float) -> list[cq.Face]:
    """A faulty face as valid ones, on the same surface and within the same edges; or else as it is."""
    return _valid_faces(fixed(face, gap)) or _retrimmed(face, gap) or _cone_tip(face, gap) or [face]


def _valid_faces(shape: cq.Shape) -> list[cq.Face]:
    faces = shape.Faces()
    return faces if all(face.isValid() and face.Area() > 0 for face in faces) else []


def _retrimmed(face: cq.Face, gap: float) -> list[cq.Face]:
    """The surface, trimmed by the edges alone. Their traces on it, and its seams, are worked out afresh."""
    old = face.copy()
    edges = [edge for edge, uses in edge_uses([old]).items() if len(uses) == 1]
    builder = BRep_Builder()
    new = TopoDS_Face()
    builder.MakeFace(new, BRep_Tool.Surface_s(old.wrapped), PRECISION)
    for edge in edges:
        ShapeBuild_Edge().RemovePCurve(edge.wrapped, old.wrapped)
        ShapeFix_ShapeTolerance().SetTolerance(edge.wrapped, PRECISION)
    for wire in cq.Wire.combine(edges, tol=gap) if edges else ():
        builder.Add(new, wire.wrapped)
    return _valid_faces(fixed(cq.Face(new), gap))


def _cone_tip(face: cq.Face, gap: float) -> list[cq.Face]:
    """A cone with one loop round its axis ends at its apex. It is cut out of a whole one by that loop."""
    surface = BRepAdaptor_Surface(face.wrapped)
    if face.geomType() != "CONE" or len(face.Wires()) != 1:
        return []
    cone = surface.Cone()
    at_apex = -cone.RefRadius() / np.sin(cone.SemiAngle())
    furthest = max(face.uvBounds()[2:], key=lambda along: abs(along - at_apex))
    whole = BRepBuilderAPI_MakeFace(cone, 0, 2 * np.pi, *sorted([at_apex, 2 * furthest - at_apex])).Face()
    pieces = cq.Face(whole).split(*face.copy().Edges()).Faces()
    apex = cq.Vertex.makeVertex(*cone.Apex().Coord())
    tips = [piece for piece in pieces if piece.distance(apex) < gap]
    if len(pieces) < 2 or len(tips) != 1:
        return []
    return _valid_faces(
        tips[0] if face.wrapped.Orientation() == TopAbs_FORWARD else cq.Face(tips[0].wrapped.Reversed())
    )


def without_tiny_edges(faces: Sequence[cq.Face], length: float) -> list[cq.Face]:
    """Copies, in which each edge that is shorter than this has become a corner, without the slivers that leaves."""
    fixer = ShapeFix_Wireframe(shell_of(faces).copy().wrapped)
    fixer.SetPrecision(length)
    fixer.SetMaxTolerance(length)
    fixer.ModeDropSmallEdges = True
    fixer.FixSmallEdges()
    return [face for face in cq.Shape.cast(fixer.Shape()).Faces() if not is_sliver(face, length)]


def overwound_arcs(faces: Sequence[cq.Face]) -> list[cq.Edge]:
    """Arcs that go the long way round their circles, and so wind a face round its axis again and again."""
    arcs = []
    for face in faces:
        start, end, _, _ = face.uvBounds()
        if face.geomType() in ("CYLINDER", "CONE") and end - start > 2 * FULL_TURN:
            arcs += [edge for edge in face.Edges() if _is_major_arc(edge)]
    return list(dict.fromkeys(arcs))


def _is_major_arc(edge: cq.Edge) -> bool:
    return edge.geomType() == "CIRCLE" and len(edge.Vertices()) == 2 and np.ptp(edge.bounds()) > FULL_TURN / 2


def with_minor_arcs(faces: Sequence[cq.Face], arcs: Sequence[cq.Edge], gap: float) -> list[cq.Face]:
    """The faces, with these arcs going the short way between the same ends."""
    changes = BRepTools_ReShape()
    for arc in arcs:
        forward = cq.Edge(arc.wrapped.Oriented(TopAbs_FORWARD)).wrapped
        circle = Geom_Circle(BRepAdaptor_Curve(forward).Circle()).Reversed()
        minor = BRepBuilderAPI_MakeEdge(circle, TopExp.FirstVertex_s(forward), TopExp.LastVertex_s(forward))
        changes.Replace(forward, minor.Edge())
    result = []
    for face in faces:
        is_changed = not set(arcs).isdisjoint(face.Edges())
        pieces = _retrimmed(cq.Face(changes.Apply(face.wrapped)), gap) if is_changed else []
        result += pieces or [face]
    return result


def is_sliver(face: cq.Face, width: float) -> bool:
    """Whether the face is nowhere wider than about ``width``."""
    perimeter = sum(edge.Length() for edge in edge_uses([face]))
    if 2 * area_of(face) >= width * perimeter:
        return False
    # The two halves of a boundary that crosses itself cancel, however wide they are.
    return face.isValid() or _hugs_itself(face, width)


def _hugs_itself(face: cq.Face, width: float) -> bool:
    edges = list(edge_uses([face]))
    for edge in edges:
        others = cq.Compound.makeCompound([other for other in edges if other is not edge])
        spots = (cq.Vertex.makeVertex(*edge.positionAt(share).toTuple()) for share in (0.2, 0.5, 0.8))
        if len(edges) > 1 and any(others.distance(spot) > 2 * width for spot in spots):
            return False
    return True


def signatures(faces: Sequence[cq.Face]) -> np.ndarray:
    """A row of lengths for each face, which another shares only if it lies in the same place."""
    return np.array([[*_centre_and_area(face)[0], np.sqrt(area_of(face)), *box_of([face]).ravel()] for face in faces])


def area_of(face: cq.Face) -> float:
    return _centre_and_area(face)[1]


@lru_cache(maxsize=2000)  # a repair asks many times
def _centre_and_area(face: cq.Face) -> tuple[tuple[float, ...], float]:
    properties = GProp_GProps()
    BRepGProp.SurfaceProperties_s(face.wrapped, properties)
    return properties.CentreOfMass().Coord(), abs(properties.Mass())


def twins(faces: Sequence[cq.Face]) -> list[tuple[int, int]]:
    """The indices of faces that lie on each other."""
    return sorted(KDTree(signatures(faces)).query_pairs(APART))
