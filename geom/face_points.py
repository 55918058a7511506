"""A point that picks a face: on its true surface, and well inside its edges. Lengths are in millimetres."""

from collections.abc import Iterator

import cadquery as cq
import numpy as np
from OCP.BRepAdaptor import BRepAdaptor_Curve2d, BRepAdaptor_Surface
from OCP.BRepTopAdaptor import BRepTopAdaptor_FClass2d
from OCP.gp import gp_Pnt2d
from OCP.TopAbs import TopAbs_IN

from geom.errors import Point
from geom.repair.diagnosis import edge_uses

CLEAR_SHARE = 0.1  # of the face's mean width: a point this far from every edge will do
ROUNDING_SHARE = 0.02  # of that clearance
LEAST_DIGITS = 3
EDGES_TO_TRY = 4
HALVINGS = 20  # of a step inward from an edge, down to a millionth of the face


def inner_point(face: cq.Face) -> tuple[Point, int] | None:
    """The point, and the decimals to which it may be rounded. None if the face has no inside."""
    edges = sorted((edge for edge, uses in edge_uses([face]).items() if len(uses) == 1), key=cq.Edge.Length)[::-1]
    surface = BRepAdaptor_Surface(face.wrapped)
    boundary = BRepTopAdaptor_FClass2d(face.wrapped, 1e-9)
    area = abs(face.Area())
    width = 2 * area / sum(edge.Length() for edge in edges) if edges else np.sqrt(area)
    rim = cq.Compound.makeCompound(edges)
    best = None
    most_clearance = 0.0
    for u, v in _candidates(face, edges):
        if boundary.Perform(gp_Pnt2d(u, v)) != TopAbs_IN:
            continue
        point = surface.Value(u, v).Coord()
        clearance = rim.distance(cq.Vertex.makeVertex(*point)) if edges else width
        if clearance > most_clearance:
            best = point
            most_clearance = clearance
        if clearance >= CLEAR_SHARE * width:
            break
    if best is None:
        return None
    return best, max(LEAST_DIGITS, int(np.ceil(-np.log10(ROUNDING_SHARE * most_clearance))))


def _candidates(face: cq.Face, edges: list[cq.Edge]) -> Iterator[np.ndarray]:
    """The middle of the surface's parameters, and then ever shorter steps from the middles of the longest edges."""
    bounds = np.reshape(face.uvBounds(), (2, 2))
    yield bounds.mean(axis=1)
    middles = []
    for edge in edges[:EDGES_TO_TRY]:
        trace = BRepAdaptor_Curve2d(edge.wrapped, face.wrapped)
        middles.append(np.array(trace.Value((trace.FirstParameter() + trace.LastParameter()) / 2).Coord()))
    steps = np.vstack([np.eye(2), -np.eye(2)]) * np.ptp(bounds, axis=1)
    for halving in range(2, HALVINGS):
        for middle in middles:
            yield from middle + steps / 2**halving
