"""How two solids lie to each other: their least distance, common volume and shared area. All in millimetres."""

from collections.abc import Collection, Sequence
from functools import cached_property

import cadquery as cq
import numpy as np
from OCP.Bnd import Bnd_Box
from OCP.BOPAlgo import BOPAlgo_Builder
from OCP.BRepBndLib import BRepBndLib
from OCP.BRepExtrema import BRepExtrema_DistShapeShape
from OCP.BRepGProp import BRepGProp
from OCP.Extrema import Extrema_ExtFlag_MIN
from OCP.GProp import GProp_GProps

from geom.errors import GeometryError

TOUCHING = 1e-4  # mm: a gap or an overlap that is thinner than this is rounding, far below any fit
BOX_SLACK = 1e-5  # mm: bounding boxes are wider than their shapes by about this much
VOLUME_TOLERANCE = 1e-9  # relative; an interference is a small difference of large integrals


class Boxed:
    """A solid with bounding boxes, which rule out most pairs of faces. A box is its (low, high) corners."""

    def __init__(self, solid: cq.Solid) -> None:
        self.solid = solid
        self.faces = solid.Faces()

    @cached_property
    def face_boxes(self) -> np.ndarray:
        return np.array([_box(face) for face in self.faces])

    @cached_property
    def box(self) -> np.ndarray:
        return np.array([self.face_boxes[:, 0].min(axis=0), self.face_boxes[:, 1].max(axis=0)])

    @property
    def diagonal(self) -> float:
        return float(np.linalg.norm(self.box[1] - self.box[0]))

    def encloses(self, other: "Boxed") -> bool:
        """Whether the other solid is buried in this one, given that their skins do not meet."""
        if (other.box[0] < self.box[0]).any() or (other.box[1] > self.box[1]).any():
            return False
        return self.solid.isInside(other.solid.Vertices()[0].Center())


def _box(face: cq.Face) -> np.ndarray:
    box = Bnd_Box()
    BRepBndLib.AddOptimal_s(face.wrapped, box, useTriangulation=False, useShapeTolerance=False)
    return np.array([box.CornerMin().Coord(), box.CornerMax().Coord()])


def box_distances(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Between boxes (..., 2, 3), which broadcast against each other."""
    apart = np.maximum(first[..., 0, :] - second[..., 1, :], second[..., 0, :] - first[..., 1, :])
    return np.linalg.norm(np.maximum(apart, 0), axis=-1)


def least_gap(first: Boxed, second: Boxed, within: float = np.inf) -> float:
    """The least distance: 0 if the solids touch or overlap, and infinite if it is more than ``within``."""
    if box_distances(first.box, second.box) > within:
        return np.inf
    # Branch and bound: two faces are no nearer than their boxes.
    bounds = box_distances(first.face_boxes[:, None], second.face_boxes[None, :])
    rows, columns = np.nonzero(bounds <= within)
    least = np.inf
    for pair in np.argsort(bounds[rows, columns], kind="stable"):
        row = rows[pair]
        column = columns[pair]
        if bounds[row, column] >= least - BOX_SLACK:
            break
        least = min(least, face_distance(first.faces[row], second.faces[column]))
        if least <= TOUCHING:
            return 0.0
    if first.encloses(second) or second.encloses(first):
        return 0.0
    return least if least <= within else np.inf


def nearest_across(boxed: Sequence[Boxed], group: Collection[int]) -> tuple[float, int, int]:
    """The least gap from a solid in the group to one that is not, and the indices of those two."""
    pairs = [(own, other) for own in sorted(group) for other in range(len(boxed)) if other not in group]
    pairs.sort(key=lambda pair: float(box_distances(boxed[pair[0]].box, boxed[pair[1]].box)))
    nearest = (np.inf, *pairs[0])
    for own, other in pairs:
        gap = least_gap(boxed[own], boxed[other], within=nearest[0])
        nearest = min(nearest, (gap, own, other))
        if gap == 0:
            break
    return nearest


def face_distance(first: cq.Face, second: cq.Face) -> float:
    search = BRepExtrema_DistShapeShape(first.wrapped, second.wrapped, Extrema_ExtFlag_MIN)
    return search.Value() if search.IsDone() else np.inf


def overlap_and_area(first: cq.Solid, second: cq.Solid) -> tuple[float, float]:
    """The volume that two solids have in common, and the area over which they lie face to face."""
    builder = intersected([first, second], TOUCHING)
    common = set(pieces_of(first, builder)) & set(pieces_of(second, builder))
    overlaps = [piece for piece in common if _volume(piece) > TOUCHING * piece.Area() / 2]
    first_faces = {piece for face in first.Faces() for piece in pieces_of(face, builder)}
    second_faces = {piece for face in second.Faces() for piece in pieces_of(face, builder)}
    # Faces that are flush round an overlap look the same way, and do not bear on each other.
    flush = {face for piece in common for face in piece.Faces()}
    shared_area = sum(face.Area() for face in (first_faces & second_faces) - flush)
    film_area = sum(piece.Area() / 2 for piece in common.difference(overlaps))
    return float(sum(map(_volume, overlaps))), float(shared_area + film_area)


def intersected(solids: Sequence[cq.Solid], tolerance: float = 0.0) -> BOPAlgo_Builder:
    """Cuts copies of the solids with each other. What is within ``tolerance`` coincides."""
    builder = BOPAlgo_Builder()
    for solid in solids:
        builder.AddArgument(solid.wrapped)
    builder.SetNonDestructive(True)
    builder.SetFuzzyValue(tolerance)
    builder.SetRunParallel(True)
    builder.Perform()
    if builder.HasErrors():
        raise GeometryError("OpenCASCADE cannot intersect them")
    return builder


def pieces_of(shape: cq.Shape, builder: BOPAlgo_Builder) -> list[cq.Shape]:
    """What a solid or a face has become, once the builder has cut its solids with each other."""
    return [cq.Shape.cast(piece) for piece in builder.Modified(shape.wrapped)] or [shape]


def _volume(solid: cq.Shape) -> float:
    properties = GProp_GProps()
    BRepGProp.VolumeProperties_s(solid.wrapped, properties, VOLUME_TOLERANCE)
    return properties.Mass()
