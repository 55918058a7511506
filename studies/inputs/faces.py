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
    body: BodyName
    select: Any = None
    near: Point | None = None

    @model_validator(mode="after")
    def _one_choice(self) -> Self:
        if self.select is not None and self.near is not None:
            raise ValueError("give select or near, not both")
        return self


class FaceRecord(Section):
    area: Annotated[float, *reads("area", "mm^2"), POSITIVE]
    centroid: Point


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
