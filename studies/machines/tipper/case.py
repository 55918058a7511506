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
    """The most that the laden truck may weigh."""
    chassis_front_axle: Weight
    """The load of the bare chassis on the front axle."""
    chassis_rear_axle: Weight
    """The load of the bare chassis on the rear axle."""
    front_axle_limit: Weight
    """The most that the front axle may carry on the road."""
    rear_axle_limit: Weight
    """The most that the rear axle may carry on the road. The body is placed so as to reach it at gross weight."""
    wheelbase: Length
    """The distance from the front axle to the rear one."""
    rear_overhang: Annotated[Coordinate, NOT_NEGATIVE]
    """The distance from the rear axle back to the body's hinge."""
    tipping_rear_axle_limit: Weight | None = None
    """The most that the rear axle may carry while the truck stands and tips. If left out, that is not checked."""


class Body(Section):
    length: Annotated[Length, Field(ge=1, le=20)]
    """The body's length. It passes if it lies within the result ``body.length_range``."""
    weight: Weight
    """The empty body's weight."""
    overload: Annotated[Ratio, Field(le=2)] = 0.0
    """The share of the payload that the hoist must lift on top of it."""
    load_height: Annotated[Coordinate, NOT_NEGATIVE]
    """The height of the centre of body and load above the hinge, with the body down."""
    width: Annotated[Length, Field(ge=1.2, le=6)] = 2.45
    """The body's width, for the CAD alone."""
    height: Annotated[Length, Field(ge=0.1, le=5)] = 1.0
    """The body's height above its floor, for the CAD and for collisions."""


class Hydraulics(Section):
    pressure: Annotated[GaugePressure, POSITIVE]
    """The relief valve's gauge pressure, which the cylinders may not need more than."""
    pump_flow: Annotated[float, *reads("flow", "L/min"), POSITIVE]
    """The pump's flow, which all the cylinders of a hoist share."""
    required_buckling_factor: Factor = 3.0
    """The factor that an extended cylinder must have on buckling. Less than 1 counts as 1."""
    pump_efficiency: Annotated[Ratio, Field(ge=0.1, le=1)] = 0.85  # overall, as is typical of a gear pump
    """The pump's overall efficiency, from its shaft to the oil."""
    available_power: Annotated[float, *reads("power", "kW"), POSITIVE] | None = None
    """The power that the engine can give the pump's shaft. If left out, the power is not checked."""
    proof_pressure: Annotated[GaugePressure, POSITIVE] | None = None
    """The gauge pressure that the cylinders and their holding valves stand once. If left out, the pressure after one
    cylinder has failed is not checked."""
    required_one_failed_factor: Factor = 1.0
    """The factor that the parts must keep once a cylinder has failed; a sudden failure can double the load. Less than 1
    counts as 1."""

    @model_validator(mode="after")
    def _proof_above_working_pressure(self) -> Self:
        if self.proof_pressure and self.proof_pressure < self.pressure:
            raise ValueError("proof_pressure must not be below pressure")
        return self


class Stability(Section):
    track: Annotated[Length, Field(ge=0.5, le=10)]
    """The distance between the centres of the rear wheels."""
    hinge_height: Annotated[Length, Field(ge=0.1, le=10)]
    """The height of the body's hinge above the ground."""
    chassis_height: Annotated[Length, Field(ge=0.1, le=10)]
    """The height of the bare chassis's centre of gravity above the ground."""
    roll_stiffness: Annotated[float, *reads("torsional stiffness", "kN*m/rad"), Field(ge=1, le=1e12)]
    """The stiffness in roll of tyres, suspension, frame and hinge together, as one spring."""
    required_slope: Annotated[Angle, Field(gt=0, le=0.7854)] = Field("7 deg", validate_default=True)  # IRTE's class A
    """The side slope on which the truck must stay upright. The IRTE's classes are 7° and 5° (second-hand)."""
    roll_centre_height: Annotated[Coordinate, NOT_NEGATIVE] | None = None
    """The height of that spring above the ground, and not above the hinge. If left out it is the hinge's, and the
    report lists a lower one as not checked."""

    @model_validator(mode="after")
    def _roll_centre_not_above_the_hinge(self) -> Self:
        if (self.roll_centre_height or 0) > self.hinge_height:
            raise ValueError("roll_centre_height must not be above hinge_height")
        return self


class Obstacle(Section):
    """A box in side view."""

    corners: tuple[Corner, Corner]
    """Two opposite corners of the box, each as [x, z], with the body down."""
    on: Literal["chassis", "body"] = "chassis"
    """What the box is fixed to."""


class Clearance(Section):
    floor_height: Annotated[Coordinate, Field(ge=-5, le=5)]
    """The height of the underside of the body's floor above the hinge. The body is a box of ``body.height`` on that."""
    required_gap: Annotated[Coordinate, Field(ge=0, le=1)] = 0.01
    """The least gap that any two parts must keep."""
    obstacles: Annotated[dict[Name, Obstacle], Field(max_length=30)] = Field(default_factory=dict)
    """Boxes in side view that nothing may hit, such as an axle or a cross member, each under a name of yours."""


class Link(Section):
    """Rectangular tubes side by side, with a pin at each end."""

    name: str = "link"
    """Which two-pin link of the hoist these keys describe. Only a hoist of the type ``linkage`` needs another name."""
    count: Annotated[Count, Field(le=8)] = 1
    """The number of like tubes that share the link's force."""
    width: Length
    """The tube's outside width, across the truck."""
    height: Length
    """The tube's outside height, in the linkage's plane."""
    wall: Length
    """The thickness of the tube's wall."""
    material: MaterialChoice
    """The material of the tube and its eyes."""
    required_safety_factor: Factor = 1.5
    """The factor that the tube, its pins and its eyes must have on their capacity. Less than 1 counts as 1."""
    buckling_curve: Literal["a0", "a", "b", "c", "d"] = "a"
    """The column curve of EN 1993-1-1. Choose ``c`` for a cold-formed tube."""
    pin_diameter: Length | None = None
    """The diameter of the pin at each end. If left out, it is the thinnest that passes."""
    required_contact_factor: Factor = 1.0
    """The factor on first yield that eye and pin must have in the model with contact. Less than 1 counts as 1."""


class Plate(Section):
    """A rocker or an arm."""

    material: MaterialChoice = MATERIALS["S355"]
    """The plate's material."""
    thickness: Length | None = None
    """The plate's thickness. If left out it suits the pins alone, so a long arm may need more."""
    pin_diameter: Length | None = None
    """The diameter of its pins, but for the one that it shares with a ``link``. If left out, they are sized for their
    loads."""
    required_safety_factor: Factor = 1.5
    """The factor that the plate and its pins must have when the pins bear evenly, on yield and in buckling. Less than 1
    counts as 1."""
    required_contact_factor: Factor = 1.0
    """The factor on first yield that the plate and its pins must have in the model with contact. Less than 1 counts as
    1."""


class Hoist(Section):
    type: Literal["direct", "rocker", "scissor", "linkage"]
    """A ``direct`` cylinder pushes the body, a ``rocker`` or ``scissor`` pushes it through a plate and a link, and a
    ``linkage`` is your own."""
    cylinder_base: Point | None = None
    """The [x, z] of the cylinder's base: on the chassis, or on the body in a ``scissor``. Points are from the hinge,
    with x forward, z up and the body down."""
    cylinder_head: Point | None = None
    """The [x, z] of the cylinder's head: on the body in a ``direct`` hoist, and else on the rocker or arm."""
    pivot: Point | None = None
    """The [x, z] about which a rocker or a scissor's arm turns on the chassis."""
    link_foot: Point | None = None
    """The [x, z] of the link's pin on the rocker or arm."""
    link_head: Point | None = None
    """The [x, z] of the link's pin on the body."""
    pins: Annotated[dict[Name, Point], Field(max_length=30)] | None = None
    """The [x, z] of each pin of a ``linkage``, under a name of yours."""
    links: Annotated[dict[Name, list[str]], Field(max_length=30)] | None = None
    """The pins on each rigid link of a ``linkage``. The links ``chassis`` and ``body`` are required, and share the
    hinge."""
    cylinder: tuple[str, str] | None = None
    """The two pins between which the cylinder of a ``linkage`` acts, with its base first."""
    cylinders: Annotated[Count, Field(le=8)] = 1
    """The number of like cylinders side by side, which share the force equally."""
    stages: Annotated[Count, Field(le=10)] = 1
    """The number of telescopic stages, which have equal strokes."""
    bores: list[Length] | None = None
    """The bore of each stage, from the widest. If left out, each is the smallest of ISO 3320 that serves."""
    link: Link | None = None
    """The tubes of a two-pin link. Without this table, their strength is not checked."""
    rocker: Plate | None = None
    """The plate of a ``rocker`` hoist. Each cylinder has one."""
    arm: Plate | None = None
    """The plate of a ``scissor`` hoist. Each cylinder has one."""
    spacing: Annotated[Length, Field(le=6)] | None = None
    """The distance across the truck between the centres of the outermost cylinders, or of the links if those stand
    wider. If left out, the failure of one cylinder is not checked."""
    side_by_side: Annotated[list[tuple[str, str]], Field(max_length=100)] | None = None
    """Pairs of parts that pass beside each other, such as ``[["link", "rocker"]]``, or ``[["cylinder", "body"]]`` for a
    ram in a well. It needs ``[clearance]``."""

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
    """The body's angle at the end of the stroke."""
    pose_angle: Annotated[Angle, NOT_NEGATIVE] | None = None
    """The body's angle in the STEP assembly. If left out, it is ``tip_angle``."""
    truck: Truck
    """The chassis and its limits. Weights are forces."""
    body: Body
    """The body and its load."""
    hydraulics: Hydraulics
    """The pump and the pressures, for every hoist."""
    hoists: Annotated[dict[Name, Hoist], Field(min_length=1, max_length=20)]
    """The hoists to compare, each under a name of yours."""
    mesh: MeshSettings = MeshSettings()
    """The meshes of the link, and at twice the size of the plate. The models of collapse and contact choose their
    own."""
    stability: Stability | None = None
    """The truck as seen from behind. Without this table, overturning is not checked."""
    clearance: Clearance | None = None
    """What the parts must stay clear of. Without this table, collisions are not checked."""
