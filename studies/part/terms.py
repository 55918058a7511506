"""The case keys of supports, loads, masses and heat, each with the term of the model that it makes."""

from collections.abc import Callable
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

import fem
from fem.model import terms
from fem.physics.contact import MOST_FRICTION
from fem.physics.heat import HeatCondition
from studies.inputs.faces import Face, Point
from studies.inputs.quantities import POSITIVE, Force, Number, Speed, Temperature, Torque, reads
from studies.inputs.schema import Name, Section

Acceleration = Annotated[float, *reads("acceleration", "m/s^2")]
Friction = Annotated[Number, Field(ge=0, le=MOST_FRICTION)]
Direction = tuple[Number, Number, Number]
MomentOfInertia = Annotated[float, *reads("moment of inertia", "kg*m^2")]


class Support(Section):
    face: Face
    """The face that is held."""
    name: Name | None = None
    """The name under which its reaction is given. Without it, that is the face's name, or else the support's place in
    the list, counted from 0."""
    type: Literal["fixed", "sliding", "symmetry", "pinned", "elastic", "resting", "hold"] | None = None
    """The [kind of support](../part.md#supports). Give this or ``hold``; beside ``hold`` it may only be "hold"."""
    hold: Annotated[list[Literal["x", "y", "z"]], Field(min_length=1)] | None = None
    """The axes along which the face cannot move."""
    stiffness: Annotated[float, *reads("stiffness", "N/mm"), POSITIVE] | None = None
    """The total stiffness of an "elastic" support, which is the same in every direction."""
    move: Point | None = None
    """A displacement to impose on a "fixed" face, or with ``hold``. It must be zero along any axis that is not held."""
    slides: Direction | None = None
    """The direction in which the pin of a "pinned" support is free to move."""
    contact: bool | None = None
    """Whether the pin of a "pinned" support only pushes, as a loose pin does. Without it, the pin also pulls."""
    friction: Friction | None = None
    """Coulomb's coefficient on a "resting" face, or on a pin with ``contact``. Without it there is no friction."""

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if (self.type in (None, "hold")) != (self.hold is not None):
            raise ValueError(
                'give either a type (fixed, sliding, symmetry, pinned, elastic, resting) or hold = ["x", ...]'
            )
        if (self.type == "elastic") != (self.stiffness is not None):
            raise ValueError('stiffness and type = "elastic" go together')
        if self.move and not (self.hold or self.type == "fixed"):
            raise ValueError('move belongs to type = "fixed", or to hold')
        if self.slides and self.type != "pinned":
            raise ValueError('slides belongs to type = "pinned"')
        if self.contact is not None and self.type != "pinned":
            raise ValueError('contact belongs to type = "pinned"; a frame that only pushes is type = "resting"')
        if self.friction is not None and not (self.contact or self.type == "resting"):
            raise ValueError('friction belongs to type = "resting", or to a pin with contact = true')
        return self

    def build(self, face: str, default_name: str) -> terms.Support:
        name = self.name or default_name
        if self.hold:
            return fem.Hold(face, "".join(self.hold), self.move, name=name)
        if self.stiffness:
            return fem.Elastic(face, self.stiffness, name=name)
        if self.type == "fixed":
            return fem.Fixed(face, self.move, name=name)
        if self.type == "pinned":
            return fem.Pinned(face, self.slides, bool(self.contact), self.friction or 0.0, name=name)
        if self.type == "resting":
            return fem.Resting(face, self.friction or 0.0, name=name)
        return fem.Symmetry(face, name=name) if self.type == "symmetry" else fem.Sliding(face, name=name)


class Load(Section):
    face: Face | None = None
    """The face on which a force, pressure, moment or bearing load acts. Each load has exactly one of those four, or
    else ``gravity``, ``spin`` or ``temperature`` and no face."""
    force: tuple[Force, Force, Force] | None = None
    """A total force along x, y and z, spread evenly over the face."""
    pressure: Annotated[float, *reads("pressure over the surroundings", "MPa", "gauge")] | None = None
    """A pressure on the face, which pushes if it is positive."""
    moment: tuple[Torque, Torque, Torque] | None = None
    """A total moment about x, y and z, spread over the face."""
    bearing: tuple[Force, Force, Force] | None = None
    """The force of a pin in a bore, spread as a cosine pressure over the half on which it pushes."""
    gravity: tuple[Acceleration, Acceleration, Acceleration] | None = None
    """An acceleration that pulls on the part and its masses, as weight does."""
    spin: Speed | None = None
    """The speed at which the part turns about ``axis``."""
    axis: Direction | None = None
    """The direction of a spin's axis."""
    point: Point | None = None
    """Where a force acts, if not at the face's centroid. For a spin it is a point on the axis, which otherwise passes
    through the origin."""
    temperature: Annotated[float, *reads("temperature change", "K")] | None = None
    """A uniform rise in temperature. The material needs a ``thermal_expansion``."""

    @property
    def kind(self) -> str:
        return self.require_one(*ON_A_FACE, *ON_THE_PART)

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if self.kind in ON_A_FACE and self.face is None:
            raise ValueError(f"{self.kind} needs a face")
        if self.kind in ON_THE_PART and self.face is not None:
            raise ValueError(f"{self.kind} acts on the whole part; remove face")
        if (self.kind == "spin") != (self.axis is not None):
            raise ValueError("spin needs an axis such as [0, 0, 1], and axis belongs to spin alone")
        if self.point and self.kind not in ("spin", "force"):
            raise ValueError("point belongs to a force or a spin")
        return self

    def build(self, face: str) -> terms.Load:
        """The term gets its face, its value, and then any axis and point, by name."""
        value = getattr(self, self.kind)
        places = {key: given for key in ("axis", "point") if (given := getattr(self, key))}
        if self.kind in ON_A_FACE:
            return ON_A_FACE[self.kind](face, value, **places)
        return ON_THE_PART[self.kind](value, **places)


# Each kind of load, by its key above.
ON_A_FACE: dict[str, Callable[..., terms.Load]] = {
    "force": fem.Force,
    "pressure": fem.Pressure,
    "moment": fem.Moment,
    "bearing": fem.BearingLoad,
}
ON_THE_PART: dict[str, Callable[..., terms.Load]] = {
    "gravity": fem.Gravity,
    "spin": fem.Spin,
    "temperature": fem.Temperature,
}


class Mass(Section):
    face: Face
    """The face that carries the mass."""
    mass: Annotated[float, *reads("mass", "kg"), POSITIVE]
    """The body's mass."""
    point: Point | None = None
    """Its centre of mass. Without it, that is the face's centroid."""
    inertia: list[MomentOfInertia] | None = None
    """Its moments of inertia about that centre: xx, yy and zz, and optionally the tensor's xy, yz and xz. Without them
    it is a point mass."""

    def build(self, face: str) -> fem.PointMass:
        return fem.PointMass(face, self.mass, self.point, self.inertia)


class Heat(Section):
    face: Face
    """The face. It takes exactly one of ``temperature``, ``flux``, ``power`` and ``film``."""
    temperature: Temperature | None = None
    """The temperature at which the face is held."""
    flux: Annotated[float, *reads("heat flux", "W/m^2")] | None = None
    """The heat that enters each unit of area. It is negative if heat is drawn out."""
    power: Annotated[float, *reads("power", "W")] | None = None
    """The heat that enters the whole face. It is negative if heat is drawn out."""
    film: Annotated[float, *reads("film coefficient", "W/m^2/K"), POSITIVE] | None = None
    """The coefficient of convection to a fluid at ``ambient``."""
    ambient: Temperature | None = None
    """The temperature of that fluid."""

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        kind = self.require_one("temperature", "flux", "power", "film")
        if (kind == "film") != (self.ambient is not None):
            raise ValueError("film and ambient go together")
        return self

    def build(self, face: str) -> HeatCondition:
        if self.film is not None and self.ambient is not None:
            return fem.Convection(face, self.film, self.ambient)
        if self.flux is not None:
            return fem.HeatFlux(face, self.flux)
        if self.power is not None:
            return fem.HeatPower(face, self.power)
        assert self.temperature is not None
        return fem.HeldTemperature(face, self.temperature)
