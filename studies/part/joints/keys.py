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
    """The body's own material, in place of ``geometry.material``."""
    omit: bool = False
    """Whether to leave the body out of the model, such as a bolt that is drawn."""


class Connection(Section):
    bodies: tuple[BodyName, BodyName] | None = None
    """The names of two bodies, whose facing surfaces are found. Give this or ``faces``."""
    faces: tuple[Face, Face] | None = None
    """A face on each side. The rest of those two bodies is then not connected."""
    type: Literal["contact", "bonded", "free"]
    """A "contact" pushes and rubs. "bonded" ties the two, across a small gap or overlap too. "free" lets them pass
    through each other."""
    friction: Friction | None = None
    """Coulomb's coefficient in a contact. Without it there is no friction."""
    overlap: Coordinate | None = None
    """A contact's overlap along the normal, where its faces are closest: half a fit's interference on the diameter. A
    gap is negative. Without it, the overlap is as drawn."""
    reach: Length | None = None
    """Faces of a contact that are drawn further apart than this are not paired. Without it, that is 5 % of the smaller
    side's diagonal."""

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
    """The cylindrical faces of the holes. Each hole gets a bolt, and coaxial holes share one."""
    size: str
    """The ISO metric thread, such as "M8"."""
    grade: BoltGrade
    """The property class: "8.8", "10.9" or "12.9"."""
    preload: Annotated[Force, POSITIVE] | None = None
    """Each bolt's preload. Give this or ``torque``."""
    torque: Annotated[Torque, POSITIVE] | None = None
    """The tightening torque, which needs ``friction``."""
    friction: Annotated[tuple[Number, Number], BeforeValidator(_as_range)] | None = None
    """The lowest and the highest coefficient in the thread and under the head, above 0 and up to 1. One number serves
    for both. Beside a ``preload`` it may be left out, and is then 0.12."""
    head: Literal["hex", "socket"] = "hex"
    """The kind of head, which sets the area that it bears on."""
    washers: bool = False
    """Whether there is a hardened washer under each head and nut."""
    shank_length: Annotated[Coordinate, NOT_NEGATIVE] = 0.0
    """The length of the plain shank."""
    embedding: Annotated[Micrometres, NOT_NEGATIVE] | None = None
    """How far the clamped faces settle. Without it, VDI 2230's figure for Rz 16 µm under shear serves."""
    utilisation: Annotated[Ratio, Field(gt=0, le=1)] = 0.9
    """The share of the bolt's yield strength that tightening may use."""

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
