"""The picture that numbers a shape's faces, or shows its faults."""

from collections.abc import Sequence

import numpy as np
import pyvista as pv

from geom.errors import Fault
from geom.repair.diagnosis import point_on
from geom.units import mm
from studies.cli.shown_faces import ShownFace
from studies.report.page import Actor, Scene

_VIEWS = ((1.0, -1.3, 0.9), (-1.0, 1.3, -0.9), (-1.3, -1.0, 0.6), (1.3, 1.0, -0.6))
_TINTS = ("#a6cee3", "#b2df8a", "#fdbf6f", "#cab2d6", "#fb9a99", "#ffe98a", "#c9ced4")
_FAULTY_FACE = ("#f0503c", 0.7)  # colour and opacity
_SOUND_FACE = ("#b8bec6", 0.3)
_FAULTY_EDGE = ("#b00000", 5.0)  # colour and width
_SPOTS_TO_TRY = 16  # for a face's number in one view; each costs a ray


def numbered_faces(faces: Sequence[ShownFace]) -> Scene:
    """Four views, each with a number on every face that shows in it."""
    drawn = {
        face.number: Actor(*face.triangles, colour=_TINTS[index % len(_TINTS)])
        for index, face in enumerate(faces)
        if len(face.triangles[1])
    }
    actors = list(drawn.values())
    skin = pv.merge([pv.PolyData.from_regular_faces(actor.points, actor.triangles) for actor in actors])

    labels = []
    for to_eye in np.array(_VIEWS) * skin.length:
        spots = {number: _visible_spot(actor, skin, to_eye) for number, actor in drawn.items()}
        labels.append([(str(number), spot) for number, spot in spots.items() if spot is not None])
    return Scene("Faces", lambda: [actors], views=_VIEWS, labels=labels)


def faulty_faces(faces: Sequence[ShownFace], faults: Sequence[Fault]) -> Scene:
    """Four views of the faults in red, with their faces' numbers. The rest is faint, so as to hide none."""
    faulty = {number for fault in faults for number in fault.faces}
    actors = []
    labels = []
    for face in faces:
        points, triangles = face.triangles
        is_faulty = face.number in faulty
        if len(triangles):
            colour, opacity = _FAULTY_FACE if is_faulty else _SOUND_FACE
            actors.append(Actor(points, triangles, colour, opacity=opacity))
        if is_faulty:
            spot = (
                points[triangles[len(triangles) // 2]].mean(axis=0)
                if len(triangles)
                else np.multiply(point_on(face.shape), mm)
            )
            labels.append((str(face.number), spot))
    for fault in faults:
        if fault.lines:
            rows = np.array(fault.lines) * mm
            indices = np.arange(rows.size // 3).reshape(rows.shape[:2])
            pairs = np.column_stack([indices[:, :-1].ravel(), indices[:, 1:].ravel()])
            actors.append(Actor(rows.reshape(-1, 3), np.empty((0, 3), int), lines=pairs, line_style=_FAULTY_EDGE))
    labels += [("fault", np.multiply(fault.point, mm)) for fault in faults if fault.point and not fault.lines]
    return Scene("Faults", lambda: [actors], views=_VIEWS, labels=[labels] * len(_VIEWS))


def _visible_spot(face: Actor, skin: pv.PolyData, to_eye: np.ndarray) -> np.ndarray | None:
    """The centre of a triangle that nothing hides, trying first those that look largest."""
    corners = face.points[face.triangles]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    seen_area = normals @ to_eye
    largest_first = np.argsort(-seen_area)
    facing = largest_first[seen_area[largest_first] > 0]
    stride = 1 + len(corners) // _SPOTS_TO_TRY
    for triangle in facing[::stride]:
        spot = corners[triangle].mean(axis=0)
        just_above = spot + 1e-3 * to_eye
        _, in_the_way = skin.ray_trace(just_above, spot + to_eye, first_point=True)
        if not len(in_the_way):
            return spot
    return None
