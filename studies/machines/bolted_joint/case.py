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
    grade: BoltGrade
    head: Literal["hex", "socket"] = "hex"
    shank_length: Annotated[Coordinate, NOT_NEGATIVE] = 0.0


class Layer(Section):
    thickness: Length
    material: MaterialChoice


class Interface(Section):
    area: Annotated[float, *reads("area", "mm^2"), POSITIVE]
    second_moment: Annotated[float, *reads("second moment of area", "mm^4"), POSITIVE]
    edge_distance: Length
    load_offset: Coordinate = 0.0
    bolt_offset: Coordinate = 0.0

    @model_validator(mode="after")
    def _clamped_edge(self) -> Self:
        if self.second_moment <= abs(self.bolt_offset) * self.edge_distance * self.area:
            raise ValueError("the bolt is so far off the centroid that preload alone opens the far edge")
        return self


class Joint(Section):
    type: Literal["through", "tapped"]
    clamp_length: Length | None = None
    material: MaterialChoice | None = None
    layers: Annotated[list[Layer], Field(min_length=1, max_length=10)] | None = None
    tapped_material: MaterialChoice | None = None
    washers: bool = False
    outer_diameter: Length
    hole: Annotated[Any, PlainValidator(_read_hole), PlainSerializer(_write_hole)] = "medium"
    roughness: Micrometres = 16e-6
    interfaces: Annotated[Count, Field(le=20)] = 1
    interface_friction: Friction
    load_introduction: Annotated[Number, Field(ge=0, le=1)] = 0.5
    pressure_limit: Stress | None = None
    least_clamp_load: Annotated[Force, NOT_NEGATIVE] = 0.0
    friction_radius: Length | None = None
    interface: Interface | None = None
    embedding: Micrometres | None = None
    cone_diameter: Length | None = None
    cones: Literal[1, 2] | None = None
    required_slip_factor: Annotated[Number, Field(ge=1, le=100)] | None = None
    engagement: Length | None = None
    thread_shear_strength: Annotated[Stress, Field(ge=1e6, le=2e9)] | None = None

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
    utilisation: Annotated[Ratio, Field(gt=0, le=1)] = 0.9
    torque_tolerance: Annotated[Ratio, Field(lt=0.5)] = 0.05
    tightening_factor: Annotated[Number, Field(ge=1, le=10)] | None = None
    snug_torque: Annotated[Torque, NOT_NEGATIVE] | None = None
    angle: Angle | None = None
    angle_tolerance: Angle = 0.0872664625997  # 5°, as a case file's reads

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


class BoltedJointCase(Case):
    loads: InputFile
    bolt: Bolt
    joint: Joint
    tightening: Tightening
    mesh: SectionMesh = SectionMesh()
    group: Group | None = None
