"""Face numbers change when a model does, so a resolved case records what each number stood for."""

from collections.abc import Iterator, Mapping
from typing import Any

import cadquery as cq
import numpy as np

from geom.part import Part, outer_faces
from geom.units import mm
from studies.display import show
from studies.errors import InputError
from studies.inputs.faces import FaceRecord

SAME_FACE = 0.02  # of its area, and of its size for the centroid's shift
SAME_WAY = 0.7  # the cosine between two normals: about 45°, half way to the next side of a box


def record_faces(part: Part, choices: list[Any], known: Mapping[str, FaceRecord]) -> dict[str, Any]:
    """The tables to add for the chosen numbers that have no record yet. Refuses one that has become another face."""
    faces = outer_faces(part.solids)
    new = {}
    for number in sorted(set(_numbers(choices))):
        record = _record(faces[number - 1])
        if str(number) in known:
            _require_same(number, known[str(number)], record)
        else:
            new[str(number)] = record.model_dump()
    return {"numbered_faces": new} if new else {}


def has_numbers(choice: Any) -> bool:
    """Whether it picks any face by its number, on the whole part or on one body."""
    if isinstance(choice, Mapping):
        return has_numbers(choice.get("select"))
    if isinstance(choice, list):
        return any(map(has_numbers, choice))
    return isinstance(choice, int)


def require_same_numbering(part: Part, as_written: Part) -> None:
    """``inspect`` numbers the faces of a script as it is written, and its parameters may add faces or reorder them."""
    faces = [face for solid in part.solids for face in solid.Faces()]
    numbered = [face for solid in as_written.solids for face in solid.Faces()]
    if len(faces) != len(numbered) or not all(map(_is_alike, faces, numbered)):
        raise InputError(
            "geometry.parameters: with these values the faces are not those that `crosshead inspect` numbers. "
            'Pick each face by a selector such as ">X", or by a point near it'
        )


def _is_alike(face: cq.Face, other: cq.Face) -> bool:
    """Of one kind, with as many edges, and if flat, facing much the same way."""
    if face.geomType() != other.geomType() or len(face.Edges()) != len(other.Edges()):
        return False
    return face.geomType() != "PLANE" or face.normalAt().dot(other.normalAt()) > SAME_WAY


def _numbers(choice: Any) -> Iterator[int]:
    if isinstance(choice, int):
        yield choice
    elif isinstance(choice, list):
        for item in choice:
            yield from _numbers(item)


def _record(face: cq.Face) -> FaceRecord:
    centroid = tuple(round(x, 4) * mm for x in face.Center().toTuple())
    return FaceRecord.model_construct(area=float(f"{face.Area():.6g}") * mm**2, centroid=centroid)


def _require_same(number: int, was: FaceRecord, now: FaceRecord) -> None:
    shift = np.linalg.norm(np.subtract(now.centroid, was.centroid))
    if abs(now.area / was.area - 1) > SAME_FACE or shift > SAME_FACE * np.sqrt(was.area):
        raise InputError(
            f"numbered_faces.{number}: face {number} was {show(was.area, 'mm²')} at ({show(was.centroid, 'mm')}), "
            f"and is now {show(now.area, 'mm²')} at ({show(now.centroid, 'mm')}). The model has changed: find the "
            "face's number with `crosshead inspect`. If it is still this one, remove this record"
        )
