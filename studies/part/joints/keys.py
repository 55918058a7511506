"""The case keys of bodies, connections and bolts."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

import fem
from fem.physics.connections import Connection as ConnectionTerm
from studies.errors import InputError
from studies.inputs.faces import BodyName, Face
from studies.inputs.quantities import NOT_NEGATIVE, POSITIVE, Coordinate, Force, Length, Number, Ratio, Torque, reads
from studies.inputs.schema import BoltGrade, MaterialChoice, Section
from studies.part.joints.bolts import Bolts
from studies.part.terms import Friction

Micrometres = Annotated[float, *reads("length", "um")]


class Body(Section):
    material: MaterialChoice | None = None
    omit: bool = False


class Connection(Section):
    bodies: tuple[BodyName, BodyName] | None = None
    faces: tuple[Face, Face] | None = None
    type: Literal["contact", "bonded", "free"]
    friction: Friction | None = None
    overlap: Coordinate | None = None
    reach: Length | None = None

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        self.require_one("bodies", "faces")
        if self.type != "contact" and {self.friction, self.overlap, self.reach} != {None}:
            raise ValueError('friction, overlap and reach belong to type = "contact"')
        return self

    def build(self, faces: list[str]) -> ConnectionTerm:
        if self.type == "contact":
            return fem.Contact(self.bodies, faces or None, self.friction or 0.0, self.overlap, self.reach)
        return (fem.Bonded if self.type == "bonded" else fem.Free)(self.bodies, faces or None)


def _as_range(given: Any) -> Any:
    return given if isinstance(given, list | tuple) else [given, given]


class BoltGroup(Section):
    holes: Face
    size: str
    grade: BoltGrade
    preload: Annotated[Force, POSITIVE] | None = None
    torque: Annotated[Torque, POSITIVE] | None = None
    friction: Annotated[tuple[Number, Number], BeforeValidator(_as_range)] | None = None
    head: Literal["hex", "socket"] = "hex"
    washers: bool = False
    shank_length: Annotated[Coordinate, NOT_NEGATIVE] = 0.0
    embedding: Annotated[Micrometres, NOT_NEGATIVE] | None = None
    utilisation: Annotated[Ratio, Field(gt=0, le=1)] = 0.9

    @model_validator(mode="after")
    def _is_a_bolt(self) -> Self:
        try:
            self.build("")
        except InputError as error:
            raise ValueError(str(error)) from None
        return self

    def build(self, holes: str) -> Bolts:
        keys: dict[str, Any] = {**dict(self), "holes": holes}
        return Bolts(**keys)
