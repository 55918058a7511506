"""The keys of a tipper case."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from geom.materials import MATERIALS
from studies.inputs.quantities import (
    NOT_NEGATIVE,
    POSITIVE,
    Angle,
    Coordinate,
    Count,
    Force,
    GaugePressure,
    Length,
    Number,
    Ratio,
    reads,
)
from studies.inputs.schema import Case, MaterialChoice, MeshSettings, Name, Section

Point = tuple[Coordinate, Coordinate]
NearTheTruck = Annotated[Coordinate, Field(ge=-100, le=100)]
Corner = tuple[NearTheTruck, NearTheTruck]
Weight = Annotated[Force, POSITIVE]
# Below 1, a part that gives way would pass.
Factor = Annotated[Number, Field(gt=0, le=100), AfterValidator(lambda factor: max(factor, 1.0))]
_CYLINDER = ("cylinder_base", "cylinder_head")
# The keys that place each type's pins.
PIN_KEYS = {
    "direct": _CYLINDER,
    "rocker": (*_CYLINDER, "pivot", "link_foot", "link_head"),
    "scissor": (*_CYLINDER, "pivot", "link_foot", "link_head"),
    "linkage": ("pins", "links", "cylinder"),
}
PLATES = {"rocker": "rocker", "scissor": "arm"}  # the three-pin link of each type that has one


class Truck(Section):
    gross_weight: Weight
    chassis_front_axle: Weight
    chassis_rear_axle: Weight
    front_axle_limit: Weight
    rear_axle_limit: Weight
    wheelbase: Length
    rear_overhang: Annotated[Coordinate, NOT_NEGATIVE]
    tipping_rear_axle_limit: Weight | None = None


class Body(Section):
    length: Annotated[Length, Field(ge=1, le=20)]
    weight: Weight
    overload: Annotated[Ratio, Field(le=2)] = 0.0
    load_height: Annotated[Coordinate, NOT_NEGATIVE]
    width: Annotated[Length, Field(ge=1.2, le=6)] = 2.45
    height: Annotated[Length, Field(ge=0.1, le=5)] = 1.0


class Hydraulics(Section):
    pressure: Annotated[GaugePressure, POSITIVE]
    pump_flow: Annotated[float, *reads("flow", "L/min"), POSITIVE]
    required_buckling_factor: Factor = 3.0
    pump_efficiency: Annotated[Ratio, Field(ge=0.1, le=1)] = 0.85  # overall, as is typical of a gear pump
    available_power: Annotated[float, *reads("power", "kW"), POSITIVE] | None = None
    proof_pressure: Annotated[GaugePressure, POSITIVE] | None = None
    required_one_failed_factor: Factor = 1.0

    @model_validator(mode="after")
    def _proof_above_working_pressure(self) -> Self:
        if self.proof_pressure and self.proof_pressure < self.pressure:
            raise ValueError("proof_pressure must not be below pressure")
        return self


class Stability(Section):
    """Heights are above the ground."""

    track: Annotated[Length, Field(ge=0.5, le=10)]
    hinge_height: Annotated[Length, Field(ge=0.1, le=10)]
    chassis_height: Annotated[Length, Field(ge=0.1, le=10)]
    roll_stiffness: Annotated[float, *reads("torsional stiffness", "kN*m/rad"), Field(ge=1, le=1e12)]
    required_slope: Annotated[Angle, Field(gt=0, le=0.7854)] = Field("7 deg", validate_default=True)  # IRTE's class A
    roll_centre_height: Annotated[Coordinate, NOT_NEGATIVE] | None = None

    @model_validator(mode="after")
    def _roll_centre_not_above_the_hinge(self) -> Self:
        if (self.roll_centre_height or 0) > self.hinge_height:
            raise ValueError("roll_centre_height must not be above hinge_height")
        return self


class Obstacle(Section):
    """A box in side view, between two opposite corners."""

    corners: tuple[Corner, Corner]
    on: Literal["chassis", "body"] = "chassis"


class Clearance(Section):
    floor_height: Annotated[Coordinate, Field(ge=-5, le=5)]
    required_gap: Annotated[Coordinate, Field(ge=0, le=1)] = 0.01
    obstacles: Annotated[dict[Name, Obstacle], Field(max_length=30)] = Field(default_factory=dict)


class Link(Section):
    """``count`` tubes side by side, with a pin at each end. A tube's height lies in the linkage's plane."""

    name: str = "link"
    count: Annotated[Count, Field(le=8)] = 1
    width: Length
    height: Length
    wall: Length
    material: MaterialChoice
    required_safety_factor: Factor = 1.5
    buckling_curve: Literal["a0", "a", "b", "c", "d"] = "a"
    pin_diameter: Length | None = None
    required_contact_factor: Factor = 1.0


class Plate(Section):
    """A rocker or an arm."""

    material: MaterialChoice = MATERIALS["S355"]
    thickness: Length | None = None
    pin_diameter: Length | None = None
    required_safety_factor: Factor = 1.5
    required_contact_factor: Factor = 1.0


class Hoist(Section):
    type: Literal["direct", "rocker", "scissor", "linkage"]
    cylinder_base: Point | None = None
    cylinder_head: Point | None = None
    pivot: Point | None = None
    link_foot: Point | None = None
    link_head: Point | None = None
    pins: Annotated[dict[Name, Point], Field(max_length=30)] | None = None
    links: Annotated[dict[Name, list[str]], Field(max_length=30)] | None = None
    cylinder: tuple[str, str] | None = None
    cylinders: Annotated[Count, Field(le=8)] = 1
    stages: Annotated[Count, Field(le=10)] = 1
    bores: list[Length] | None = None
    link: Link | None = None
    rocker: Plate | None = None
    arm: Plate | None = None
    spacing: Annotated[Length, Field(le=6)] | None = None
    side_by_side: Annotated[list[tuple[str, str]], Field(max_length=100)] | None = None

    @property
    def plate(self) -> Plate:
        """The keys of the rocker or arm, or their defaults, which also size any other plate of the linkage."""
        return self.rocker or self.arm or Plate()

    @property
    def plate_name(self) -> str | None:
        """The rocker's or the arm's, if it has one."""
        return PLATES.get(self.type)

    @model_validator(mode="after")
    def _keys_of_its_type(self) -> Self:
        for key in PIN_KEYS["rocker"] + PIN_KEYS["linkage"]:
            wanted = key in PIN_KEYS[self.type]
            given = getattr(self, key) is not None
            if wanted and not given:
                raise ValueError(f"a {self.type} hoist needs {key}")
            if given and not wanted:
                raise ValueError(f"a {self.type} hoist has no {key}")
        if self.bores is not None and len(self.bores) != self.stages:
            raise ValueError(f"bores needs one size for each of the {self.stages} stages")
        for name in PLATES.values():
            if getattr(self, name) and name != self.plate_name:
                raise ValueError(f"a {self.type} hoist has no {name}")
        if self.spacing and self.cylinders == 1:
            raise ValueError("spacing needs two cylinders or more")
        return self


class TipperCase(Case):
    tip_angle: Annotated[Angle, Field(ge=0.01, le=1.5708)]
    pose_angle: Annotated[Angle, NOT_NEGATIVE] | None = None
    truck: Truck
    body: Body
    hydraulics: Hydraulics
    hoists: Annotated[dict[Name, Hoist], Field(min_length=1, max_length=20)]
    mesh: MeshSettings = MeshSettings()
    stability: Stability | None = None
    clearance: Clearance | None = None
