"""How a case chooses a face: by a selector, a number, a point, or a list of these; on any body or on one."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, PlainSerializer, PlainValidator, model_validator

from studies.inputs.quantities import POSITIVE, Coordinate, reads
from studies.inputs.schema import Section

Point = tuple[Coordinate, Coordinate, Coordinate]
BodyName = Annotated[str, BeforeValidator(lambda given: str(given) if type(given) is int else given)]


class Near(Section):
    near: Point


class OnBody(Section):
    """A face is a name from ``[faces]``, a CadQuery selector such as ">Z", a number from ``crosshead inspect``, ``{
    near = [x, y, z] }``, or a list of these. On one body of an assembly, it is a table of these keys."""

    body: BodyName
    """The body's name or number. With no other key, it stands for all of the body's faces."""
    select: Any = None
    """A selector, a face number from ``crosshead inspect --body``, or a list of these."""
    near: Point | None = None
    """A point on the face, or on the axis of its bore. Give this or ``select``."""

    @model_validator(mode="after")
    def _one_choice(self) -> Self:
        if self.select is not None and self.near is not None:
            raise ValueError("give select or near, not both")
        return self


class FaceRecord(Section):
    area: Annotated[float, *reads("area", "mm^2"), POSITIVE]
    """The face's area when the case was run."""
    centroid: Point
    """The face's centroid when the case was run."""


def _read_face(given: Any) -> Any:
    if isinstance(given, dict) and given.keys() & {"body", "select"}:
        choice = {key: value for key, value in OnBody.model_validate(given) if value is not None}
        return choice | {"select": _read_face(choice["select"])} if "select" in choice else choice
    if isinstance(given, dict):
        return dict(Near.model_validate(given))
    if isinstance(given, list) and given:
        return [_read_face(item) for item in given]
    if isinstance(given, str | int) and not isinstance(given, bool):
        return given
    raise ValueError('expected a selector such as ">Z", a face number, { near = [x, y, z] }, or a list of them')


def _write_face(face: Any) -> Any:
    if isinstance(face, list):
        return [_write_face(item) for item in face]
    if not isinstance(face, dict):
        return face
    near = Near.model_construct(near=face["near"]).model_dump() if "near" in face else {}
    return {key: _write_face(value) for key, value in face.items() if key != "near"} | near


def names_a_body(face: Any) -> bool:
    return any(map(names_a_body, face)) if isinstance(face, list) else isinstance(face, dict) and "body" in face


Face = Annotated[Any, PlainValidator(_read_face), PlainSerializer(_write_face)]
