"""The keys of a bolted-joint case."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PlainSerializer, PlainValidator, model_validator

from mechanisms.fasteners import HOLES
from studies.errors import suggest
from studies.inputs.quantities import (
    NOT_NEGATIVE,
    POSITIVE,
    Angle,
    Coordinate,
    Count,
    Force,
    Kind,
    Length,
    Number,
    Ratio,
    Stress,
    Torque,
    reads,
)
from studies.inputs.schema import BoltGrade, Case, InputFile, MaterialChoice, Section
from studies.machines.bolted_joint.group.keys import Group

Friction = Annotated[Number, Field(gt=0, le=1)]
Micrometres = Annotated[float, *reads("length", "um"), NOT_NEGATIVE]
MOST_TURNS = 2  # after the snug torque; no bolt stands so many
_ROUNDING = 1e-9  # rad
_LENGTH = Kind("length", "mm")


def _read_hole(given: Any) -> str | float:
    """The name of a series of clearance holes, or a diameter."""
    if not (isinstance(given, str) and given.strip().isalpha()):
        return _LENGTH.parse(given)
    series = given.strip().lower()
    if series not in HOLES:
        raise ValueError(f"unknown hole {given!r}; {suggest(given, HOLES)}")
    return series


def _write_hole(hole: Any) -> str:
    return hole if hole in HOLES else _LENGTH.text(hole)


class Bolt(Section):
    size: str
    """A metric thread from M4 to M36, such as "M12", or a fine one such as "M12x1.25"."""
    grade: BoltGrade
    """The property class: 8.8, 10.9 or 12.9."""
    head: Literal["hex", "socket"] = "hex"
    """A hexagon head to ISO 4014, or a socket head to ISO 4762."""
    shank_length: Annotated[Coordinate, NOT_NEGATIVE] = 0.0
    """The length of plain shank within the clamp."""


class Layer(Section):
    thickness: Length
    """The layer's thickness."""
    material: MaterialChoice
    """The layer's material."""


class Interface(Section):
    area: Annotated[float, *reads("area", "mm^2"), POSITIVE]
    """The area of the face that must not open."""
    second_moment: Annotated[float, *reads("second moment of area", "mm^4"), POSITIVE]
    """That face's second moment of area about its centroid."""
    edge_distance: Length
    """The distance from the face's centroid to its farther edge."""
    load_offset: Coordinate = 0.0
    """The distance from the centroid to the line of the axial load, with its sign."""
    bolt_offset: Coordinate = 0.0
    """The distance from the centroid to the bolt, with its sign."""

    @model_validator(mode="after")
    def _clamped_edge(self) -> Self:
        if self.second_moment <= abs(self.bolt_offset) * self.edge_distance * self.area:
            raise ValueError("the bolt is so far off the centroid that preload alone opens the far edge")
        return self


class Joint(Section):
    type: Literal["through", "tapped"]
    """Whether the bolt goes through to a nut, or into a tapped part."""
    clamp_length: Length | None = None
    """The thickness that the bolt clamps, without washers. Give this and ``material``, or else ``layers``."""
    material: MaterialChoice | None = None
    """The material of all the clamped plates."""
    layers: Annotated[list[Layer], Field(min_length=1, max_length=10)] | None = None
    """The clamped plates from the head down, without washers."""
    tapped_material: MaterialChoice | None = None
    """The tapped part's material. If left out, it is the last plate's."""
    washers: bool = False
    """Whether hardened washers to ISO 7089 lie under the head and any nut."""
    outer_diameter: Length
    """The diameter of the plates round the bolt. In a group, it is the part of them that goes with one bolt."""
    hole: Annotated[Any, PlainValidator(_read_hole), PlainSerializer(_write_hole)] = "medium"
    """The clearance hole: "fine", "medium" or "coarse" to ISO 273, or a diameter."""
    roughness: Micrometres = 16e-6
    """The faces' roughness Rz, from which their embedding follows."""
    interfaces: Annotated[Count, Field(le=20)] = 1
    """The number of interfaces that carry the shear."""
    interface_friction: Friction
    """The coefficient of friction at those interfaces."""
    load_introduction: Annotated[Number, Field(ge=0, le=1)] = 0.5
    """VDI 2230's n: the share of the clamp length that lies between the places where the axial load enters."""
    pressure_limit: Stress | None = None
    """The most pressure under head and nut, and as a mean within the cone at each inner face. If left out, it is each
    material's own."""
    least_clamp_load: Annotated[Force, NOT_NEGATIVE] = 0.0
    """A clamp load that must remain in every load case."""
    friction_radius: Length | None = None
    """The radius at which friction holds a torque about the bolt, at most half of ``outer_diameter``. If left out, it
    is the cone's mean radius where that is narrowest."""
    interface: Interface | None = None
    """The face that must stay shut under an eccentric load. If left out, it is the ring round the bolt, within VDI
    2230's limiting size."""
    embedding: Micrometres | None = None
    """The total by which the faces settle. If left out, it follows from ``roughness``."""
    cone_diameter: Length | None = None
    """The diameter at which the pressure cone starts, as under a flanged head. If left out, it is that of the bearing
    face, from which the cone spreads through any washer. A wider one makes the plates stiffer, and gives a warning."""
    cones: Literal[1, 2] | None = None
    """The number of pressure cones. If left out, there are two with a nut and one in a tapped joint."""
    required_slip_factor: Annotated[Number, Field(ge=1, le=100)] | None = None
    """What friction must hold, over the shear; VDI 2230 uses 1.2, or 1.8 if the shear alternates. If left out it is 1,
    with a warning."""
    engagement: Length | None = None
    """The length of full thread in the nut or tapped part, without chamfers. If left out, stripping is not checked."""
    thread_shear_strength: Annotated[Stress, Field(ge=1e6, le=2e9)] | None = None
    """The shear strength of the nut or tapped part. If left out, a nut's is the bolt's, and a tapped part's is 0.6 of
    its tensile strength (0.52 in cast aluminium), or of yield if it has none."""

    @property
    def stack(self) -> list[Layer]:
        """The clamped layers from the head down, however they were given."""
        return self.layers or [Layer.model_construct(thickness=self.clamp_length, material=self.material)]

    @model_validator(mode="after")
    def _one_stack(self) -> Self:
        if self.require_one("material", "layers") == "material" and not self.clamp_length:
            raise ValueError("material needs clamp_length")
        thickness = sum(layer.thickness for layer in self.stack)
        if self.clamp_length and abs(thickness / self.clamp_length - 1) > 1e-6:
            raise ValueError("the layers do not add up to clamp_length; remove it")
        if self.tapped_material and self.type != "tapped":
            raise ValueError("tapped_material belongs to a tapped joint")
        if self.thread_shear_strength and not self.engagement:
            raise ValueError("thread_shear_strength needs engagement")
        return self


class Tightening(Section):
    friction: tuple[Friction, Friction]
    """The lowest and the highest coefficient of friction, in the thread and under the head alike."""
    utilisation: Annotated[Ratio, Field(gt=0, le=1)] = 0.9
    """The share of the bolt's yield strength that tightening may use."""
    torque_tolerance: Annotated[Ratio, Field(lt=0.5)] = 0.05
    """How far the tool's torque may be out, either way."""
    tightening_factor: Annotated[Number, Field(ge=1, le=10)] | None = None
    """VDI 2230's α_A: the most preload over the least. If left out, it is what the friction and the tool imply."""
    snug_torque: Annotated[Torque, NOT_NEGATIVE] | None = None
    """The torque from which an angle is turned. Without an ``angle`` it serves only the suggested ``angle.turn``, and
    is 40 % of the upper limit if left out."""
    angle: Angle | None = None
    """The turn after ``snug_torque``, which must then be given. If left out, the bolt is tightened by torque."""
    angle_tolerance: Angle = 0.0872664625997  # 5°, as a case file's reads
    """How far that turn may be out, either way."""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        lowest, highest = self.friction
        if lowest > highest:
            raise ValueError("friction is the lowest and then the highest")
        return self

    @model_validator(mode="after")
    def _by_angle(self) -> Self:
        if not 0 <= self.angle_tolerance <= math.pi / 2 + _ROUNDING:
            raise ValueError("angle_tolerance is from 0 to 90 deg")
        if self.angle is None:
            return self
        if not 0 < self.angle <= 2 * math.pi * MOST_TURNS + _ROUNDING:
            raise ValueError(f"angle is above 0, and at most {360 * MOST_TURNS} deg")
        if not self.snug_torque:
            raise ValueError("angle needs the snug_torque from which it is turned, above 0")
        if self.tightening_factor:
            raise ValueError("with an angle the preload's scatter is worked out; remove tightening_factor")
        return self


class SectionMesh(Section):
    size: Length | None = None
    """The size of the elements at edges and corners. If left out, it is about 1/24 of the bolt's diameter."""


class BoltedJointCase(Case):
    loads: InputFile
    """The table of load cases. One bolt takes any of ``axial``, ``transverse``, ``torque``, ``bending``, ``axial min``
    and ``bending min``, and a group any of ``fx`` to ``mz``; both take ``case``, ``pressure`` and ``temperature``."""
    bolt: Bolt
    """The bolt."""
    joint: Joint
    """The parts that it clamps."""
    tightening: Tightening
    """How it is tightened."""
    mesh: SectionMesh = SectionMesh()
    """The mesh of the axisymmetric model."""
    group: Group | None = None
    """A pattern of like bolts that share the loads. Without this table, there is one bolt."""
