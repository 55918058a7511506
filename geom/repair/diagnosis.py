"""What is wrong with a solid or a surface, and where. Lengths are in millimetres, and faces count from 1."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache

import cadquery as cq
import numpy as np
from cadquery.occ_impl.shapes import closest
from OCP.BRep import BRep_Tool
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.TopAbs import TopAbs_EDGE, TopAbs_FORWARD, TopAbs_REVERSED
from OCP.TopExp import TopExp_Explorer

from geom.errors import Fault, Point
from geom.facets import facets_of

DEFLECTION = 1e-3  # of the solid's diagonal, for the triangles that rays are cast through
FACET_ANGLE = 0.6
CUT_DEPTH = 2  # deflections: the triangles of two sound faces can cross by one each
CUTS_TO_CONFIRM = 12  # in each direction; each costs two projections
POINTS_ON_AN_EDGE = 17

_BOUNDARY_CROSSES = "the face's boundary crosses itself"
# OpenCASCADE's objections to a face, with causes before their effects.
_OBJECTIONS = {
    "SelfIntersectingWire": _BOUNDARY_CROSSES,
    "IntersectingWires": "a hole in the face crosses its boundary, or another hole",
    "InvalidImbricationOfWires": "a hole lies outside its face",
    "NotClosed": "the face's boundary does not close",
    "NotConnected": "the face's boundary does not close",
    "InvalidCurveOnSurface": "an edge lies off the face",
    "InvalidCurveOnClosedSurface": "an edge lies off the face",
    "NoCurveOnSurface": "an edge lies off the face",
    "InvalidPointOnCurve": "a corner lies off its edge",
    "BadOrientationOfSubshape": "the face's boundary runs the wrong way round",
    "UnorientableShape": "the face's boundary encloses no definite area",
}


def edge_uses(faces: Sequence[cq.Face]) -> dict[cq.Edge, list[tuple[int, bool]]]:
    """For each edge, the index of each face along it and whether that runs forward. A seam has its face twice."""
    uses = defaultdict(list)
    for index, face in enumerate(faces):
        edges = TopExp_Explorer(face.wrapped, TopAbs_EDGE)
        while edges.More():
            edge = cq.Edge(edges.Current())
            sense = edge.wrapped.Orientation()
            if sense in (TopAbs_FORWARD, TopAbs_REVERSED) and not BRep_Tool.Degenerated_s(edge.wrapped):
                uses[edge].append((index, sense == TopAbs_FORWARD))
            edges.Next()
    return uses


def is_closed(faces: Sequence[cq.Face]) -> bool:
    return all(len(uses) % 2 == 0 for uses in edge_uses(faces).values())


def diagnose(solid: cq.Solid) -> list[Fault]:
    """The faults of a solid that is known to be unsound: at least one."""
    faces = solid.Faces()
    if not faces:
        return [Fault("it has no faces")]
    faults = [*gaps(faces), *bad_faces(faces)]
    faults = faults or [*bad_joints(faces)]
    if not faults:
        faults = [*self_cuts(solid if solid.Volume() > 0 else cq.Solid(solid.wrapped.Reversed()))]
    if faults:
        return faults
    words = "its faces enclose no volume" if solid.isValid() else "its skins cross, or do not bound one volume"
    return [Fault(words, point=point_on(faces[0]), faces=tuple(range(1, len(faces) + 1)))]


def gaps(faces: Sequence[cq.Face]) -> Iterator[Fault]:
    """One fault for all the edges that have a face on one side only."""
    rim = {edge: uses for edge, uses in edge_uses(faces).items() if len(uses) == 1}
    if rim:
        count = "an edge" if len(rim) == 1 else f"{len(rim)} edges"
        length = sum(edge.Length() for edge in rim)
        yield _along(rim, f"it is open along {count}, {length:.4g} mm in all, so a face is missing or falls short")


def bad_joints(faces: Sequence[cq.Face]) -> Iterator[Fault]:
    """Edges at which the faces do not pair off, with one running each way."""
    shared = {edge: uses for edge, uses in edge_uses(faces).items() if len(uses) > 1}
    if crowded := {edge: uses for edge, uses in shared.items() if len(uses) > 2}:
        yield _along(crowded, "more than two faces meet along an edge, where the wall has no thickness")
    elif opposed := {edge: uses for edge, uses in shared.items() if uses[0][1] == uses[1][1]}:
        yield _along(opposed, "a face is inside out")


def _along(edges: dict[cq.Edge, list[tuple[int, bool]]], words: str) -> Fault:
    numbers = sorted({index + 1 for uses in edges.values() for index, _ in uses})
    longest = max(edges, key=cq.Edge.Length)
    return Fault(
        words, faces=tuple(numbers), point=_line(longest)[POINTS_ON_AN_EDGE // 2], lines=tuple(map(_line, edges))
    )


def _line(edge: cq.Edge) -> tuple[Point, ...]:
    start, end = edge.bounds()
    parameters = np.linspace(start, end, POINTS_ON_AN_EDGE)
    return tuple(edge.positionAt(parameter, "parameter").toTuple() for parameter in parameters)


def point_on(face: cq.Face) -> Point:
    """A point of its boundary, which even a faulty face has."""
    edges = list(edge_uses([face]))
    return _line(edges[0])[POINTS_ON_AN_EDGE // 2] if edges else face.Center().toTuple()


def bad_faces(faces: Sequence[cq.Face]) -> Iterator[Fault]:
    """One fault for each kind of objection, at the first face that has it."""
    numbers = defaultdict(list)
    for number, face in enumerate(faces, 1):
        if not face.isValid():
            numbers[_objection(face)].append(number)
    for words, own in numbers.items():
        first = faces[own[0] - 1]
        lines = tuple(_line(edge) for edge in edge_uses([faces[number - 1] for number in own]))
        crossing = _crossing(first) if words == _BOUNDARY_CROSSES else None
        yield Fault(words, faces=tuple(own), point=crossing or point_on(first), lines=lines)


def _objection(face: cq.Face) -> str:
    checker = BRepCheck_Analyzer(face.wrapped)
    statuses = []
    for piece in (face, *face.Wires(), *face.Edges(), *face.Vertices()):
        result = checker.Result(piece.wrapped)
        statuses += result.Status()
        result.InitContextIterator()
        while result.MoreShapeInContext():
            statuses += result.StatusOnShape()
            result.NextShapeInContext()
    names = {status.name.removeprefix("BRepCheck_") for status in statuses} - {"NoError"}
    known = (words for name, words in _OBJECTIONS.items() if name in names)
    return next(known, f"the face is malformed (OpenCASCADE says {', '.join(sorted(names))})")


def _crossing(face: cq.Face) -> Point | None:
    """Where two edges meet that share no corner."""
    edges = list(edge_uses([face]))
    for later, second in enumerate(edges):
        for first in edges[:later]:
            if set(first.Vertices()).isdisjoint(second.Vertices()):
                here, there = closest(first, second)
                if (here - there).Length <= BRep_Tool.Tolerance_s(first.wrapped):
                    return here.toTuple()
    return None


def self_cuts(solid: cq.Solid) -> Iterator[Fault]:
    """The deepest place, if any, at which the skin passes through itself. OpenCASCADE's checker does not look."""
    faces = solid.Faces()
    deflection = DEFLECTION * diagonal(faces)
    facets = facets_of(faces, deflection, FACET_ANGLE)
    if not len(facets.face):
        return
    cuts = []
    for crossings in facets.crossings():
        starts = crossings.impossible()
        ends = np.stack([starts, starts + 1], axis=1)
        lengths = np.linalg.norm(crossings.points[starts + 1] - crossings.points[starts], axis=1)
        depths = lengths * np.abs(crossings.cosine[ends]).min(axis=1)
        for index in np.argsort(-depths)[:CUTS_TO_CONFIRM]:
            if depths[index] > CUT_DEPTH * deflection:
                cuts.append(
                    (depths[index], facets.face[crossings.triangle[ends[index]]], crossings.points[ends[index]])
                )
    for depth, indices, points in sorted(cuts, key=lambda cut: -cut[0]):
        # Triangles can stray far from a sound face, as they do from some cones.
        strays = [faces[index].distance(cq.Vertex.makeVertex(*at)) for index, at in zip(indices, points, strict=True)]
        if max(strays) < CUT_DEPTH * deflection and depth > 2 * sum(strays):
            words = f"it cuts itself: its skin passes through itself by {depth:.2g} mm or more"
            yield Fault(
                words, faces=tuple(sorted({int(index) + 1 for index in indices})), point=tuple(points[0].tolist())
            )
            return


def diagonal(faces: Sequence[cq.Face]) -> float:
    """Of the box round them."""
    low, high = box_of(faces)
    return float(np.linalg.norm(high - low))


def box_of(faces: Sequence[cq.Face]) -> np.ndarray:
    """The low and high corners."""
    boxes = np.array([_box(face) for face in faces])
    return np.array([boxes[:, 0].min(axis=0), boxes[:, 1].max(axis=0)])


@lru_cache(maxsize=2000)  # a spline's box takes milliseconds, and a repair asks for it many times
def _box(face: cq.Shape) -> np.ndarray:
    box = face.BoundingBox()
    return np.array([[box.xmin, box.ymin, box.zmin], [box.xmax, box.ymax, box.zmax]])
