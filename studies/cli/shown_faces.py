"""The faces that ``inspect`` lists and draws, with the line that picks each in a case."""

import json
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache

import cadquery as cq
import numpy as np

from geom.errors import Point
from geom.face_points import inner_point
from geom.facets import facets_of
from geom.repair.diagnosis import diagonal
from geom.solids import placed, unplaced
from geom.units import mm

DEFLECTION = 1e-3  # of a body's diagonal
FACET_ANGLE = 0.3
REMEMBERED_FACES = 10_000  # so that the instances of a body are worked out once


@dataclass(frozen=True, eq=False)
class ShownFace:
    """A face of one ``body``. It has no ``number`` if bonding hides it. ``needs_body`` if a point alone may not do."""

    shape: cq.Face
    number: int | None
    body: str
    needs_body: bool
    deflection: float

    @cached_property
    def near(self) -> str | None:
        """Such as ``{ near = ["0 mm", "5 mm", "12.5 mm"] }``. None for a face that has no inside."""
        found = _inner_point(unplaced(self.shape))
        if found is None:
            return None
        point, digits = found
        place = np.round(placed(np.array(point), self.shape.location()), digits) + 0.0  # no "-0"
        near = json.dumps([f"{np.format_float_positional(x, trim='-')} mm" for x in place])
        body = f"body = {json.dumps(self.body, ensure_ascii=False)}, " if self.needs_body else ""
        return f"{{ {body}near = {near} }}"

    @cached_property
    def triangles(self) -> tuple[np.ndarray, np.ndarray]:
        """Points in m, and rows of three indices. There may be none, for a faulty face."""
        corners = _corners(unplaced(self.shape), self.shape.wrapped.Orientation(), self.deflection)
        points, indices = np.unique(corners.reshape(-1, 3), axis=0, return_inverse=True)
        return placed(points, self.shape.location()) * mm, indices.reshape(-1, 3)


def shown_faces(
    shapes: Sequence[cq.Shape], names: Sequence[str], bonded: bool, one_of_several: bool
) -> list[ShownFace]:
    """Body by body, numbered as a case numbers them."""
    uses = Counter(face for shape in shapes for face in shape.Faces())
    shown = []
    count = 0
    for shape, name in zip(shapes, names, strict=True):
        faces = shape.Faces()
        deflection = DEFLECTION * diagonal(unplaced(shape).Faces()) if faces else 0
        for face in faces:
            is_hidden = bonded and uses[face] > 1
            count += not is_hidden
            needs_body = is_hidden or one_of_several or (len(shapes) > 1 and not bonded)
            shown.append(ShownFace(face, None if is_hidden else count, name, needs_body, deflection))
    return shown


@lru_cache(maxsize=REMEMBERED_FACES)
def _inner_point(face: cq.Face) -> tuple[Point, int] | None:
    with suppress(Exception):  # a faulty face; OpenCASCADE's failures share no base class
        return inner_point(face)
    return None


@lru_cache(maxsize=REMEMBERED_FACES)
def _corners(face: cq.Face, _orientation: object, deflection: float) -> np.ndarray:
    return facets_of([face], deflection, FACET_ANGLE).corners
