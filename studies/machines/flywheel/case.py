"""The keys of a flywheel case."""

import math
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from studies.inputs.quantities import (
    NOT_NEGATIVE,
    POSITIVE,
    Coordinate,
    Count,
    Force,
    Kind,
    Length,
    Number,
    Speed,
    Time,
    Torque,
    reads,
)
from studies.inputs.schema import Case, InputFile, MaterialChoice, MeshSettings, Name, Section, number_or, rising_times
from studies.machines.flywheel.shaft.keys import SteppedShaft
from studies.machines.flywheel.springs.keys import SpringSet, Stiffness, Travel
from studies.machines.flywheel.start.keys import MeanTorque, Ripple, Start

Moment = Annotated[float, *reads("moment of inertia", "kg*m^2"), NOT_NEGATIVE]
Mass = Annotated[float, *reads("mass", "kg"), POSITIVE]
Damping = Annotated[float, *reads("torsional damping", "N*m*s/rad"), NOT_NEGATIVE]
Positive = Annotated[Number, POSITIVE]
_INERTIA = Kind("moment of inertia", "kg*m^2")
_STIFFNESS = Kind("torsional stiffness", "N*m/rad")

STIFFNESS_KEYS = {"single_mass": "single_mass.damper_stiffness", "dual_mass": "dual_mass.spring_stiffness"}
# The key of each inertia that is a flywheel, and that wheel's name in the results.
WHEELS = {
    "single_mass.inertia": "flywheel",
    "dual_mass.primary_inertia": "primary",
    "dual_mass.secondary_inertia": "secondary",
}


def variant_name(variant: str) -> str:
    """``single_mass`` or ``dual_mass`` in words."""
    return variant.replace("_", " ")


class Solid(Section):
    """An inertia from CAD: a built-in part, or a file with its axis."""

    part: str | None = None
    parameters: dict[str, Length] = Field(default_factory=dict)
    file: InputFile | None = None
    axis: tuple[Number, Number, Number] | None = None
    point: tuple[Coordinate, Coordinate, Coordinate] | None = None
    material: MaterialChoice

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if self.require_one("part", "file") == "part":
            if self.axis or self.point:
                raise ValueError("axis and point belong to a file")
        elif not any(self.axis or ()) or self.parameters:
            raise ValueError("a file needs an axis such as [0, 0, 1], and has no parameters")
        return self


Inertia = Annotated[float | Solid, *number_or(_INERTIA, Solid)]
SpringRate = Annotated[float | SpringSet, *number_or(_STIFFNESS, SpringSet)]


class CrankTrain(Section):
    crankshaft: Inertia
    crank_radius: Length
    rod_length: Length
    rod_centroid: Length
    rod_mass: Mass
    piston_mass: Mass


class Engine(Section):
    cylinders: Annotated[Count, Field(le=16)]
    strokes: Literal[2, 4] = 4
    inertia: Inertia | None = None
    crank_train: CrankTrain | None = None
    idle_speed: Annotated[Speed, POSITIVE]
    max_speed: Speed
    stall_speed: Annotated[Speed, NOT_NEGATIVE] | None = None
    orders: Annotated[list[Positive], Field(min_length=1, max_length=12)] | None = None
    torque_ripple: Annotated[Torque, NOT_NEGATIVE] | None = None
    ripple_of: Literal["net", "gas"] = "net"
    allowed_fluctuation: Annotated[float, *reads("a ratio", "%"), Field(gt=0, lt=1)] | None = None
    peak_torque: MeanTorque | None = None
    peak_torque_ripple: Ripple | None = None

    @property
    def firing_order(self) -> float:
        return 2 * self.cylinders / self.strokes

    @property
    def exciting_orders(self) -> list[float]:
        return self.orders or [self.firing_order]

    @property
    def highest_excitation(self) -> float:
        """In Hz."""
        return max(*self.exciting_orders, self.firing_order) * self.max_speed / math.tau

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self.require_one("inertia", "crank_train")
        if self.max_speed <= self.idle_speed:
            raise ValueError("max_speed must be above idle_speed")
        if self.allowed_fluctuation and self.torque_ripple is None:
            raise ValueError("allowed_fluctuation needs torque_ripple")
        if self.peak_torque_ripple is not None and not self.peak_torque:
            raise ValueError("peak_torque_ripple needs peak_torque")
        if self.ripple_of == "gas" and not self.crank_train:
            raise ValueError("a ripple of the gas torque needs crank_train, for the pistons' own torque")
        return self


class SingleMass(Travel):
    inertia: Inertia
    damper_stiffness: SpringRate
    damper_damping: Damping = 0.0
    avoid_resonance: bool = False

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self.require_stages_in_order(self.damper_stiffness)
        if isinstance(self.damper_stiffness, SpringSet) and self.damper_stiffness.friction:
            raise ValueError("damper_stiffness.friction is modelled in the dual mass only; use damper_damping")
        return self


class DualMass(Travel):
    primary_inertia: Inertia
    secondary_inertia: Inertia
    spring_stiffness: SpringRate
    spring_damping: Damping = 0.0
    friction_torque: Annotated[Torque, NOT_NEGATIVE]
    friction_speed: Annotated[Speed, NOT_NEGATIVE] | None = None
    avoid_resonance: bool = True

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self.require_stages_in_order(self.spring_stiffness)
        has_guides = isinstance(self.spring_stiffness, SpringSet) and self.spring_stiffness.friction
        if self.friction_speed and not has_guides:
            raise ValueError("friction_speed needs spring_stiffness.friction, which makes friction grow with speed")
        return self


class Clutch(Section):
    lining_inertia: Inertia
    hub_inertia: Inertia
    outer_radius: Length
    inner_radius: Annotated[Coordinate, NOT_NEGATIVE]
    friction: Annotated[Number, Field(gt=0, le=2)]
    friction_gradient: Annotated[float, *reads("friction per unit of slip speed", "s/rad")] = 0.0
    friction_faces: Annotated[Count, Field(le=40)] = 2

    @model_validator(mode="after")
    def _a_ring(self) -> Self:
        if self.inner_radius >= self.outer_radius:
            raise ValueError("inner_radius must be below outer_radius")
        return self


class Gearbox(Section):
    shaft_stiffness: Annotated[float | SteppedShaft, *number_or(_STIFFNESS, SteppedShaft)]
    shaft_damping: Damping = 0.0
    input_inertia: Inertia | None = None
    output_inertia: Inertia | None = None


class Vehicle(Section):
    mass: Mass
    wheel_radius: Length
    final_drive: Positive
    axle_inertia: Moment
    drag_coefficient: Annotated[Number, NOT_NEGATIVE]
    frontal_area: Annotated[float, *reads("area", "m^2"), POSITIVE]
    air_density: Annotated[float, *reads("density", "kg/m^3"), POSITIVE] = 1.227
    rolling_resistance: Annotated[Number, NOT_NEGATIVE] = 0.0055
    rolling_gradient: Annotated[float, *reads("resistance per unit of speed", "s/m"), NOT_NEGATIVE] = 8e-6
    drive_shaft_stiffness: Stiffness | None = None
    drive_shaft_damping: Damping | None = None
    tyre_stiffness: Stiffness | None = None
    tyre_damping: Damping | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for part in ("drive_shaft", "tyre"):
            if getattr(self, f"{part}_damping") and not getattr(self, f"{part}_stiffness"):
                raise ValueError(f"{part}_damping needs {part}_stiffness")
        if self.drive_shaft_stiffness and self.tyre_stiffness and not self.axle_inertia:
            raise ValueError("axle_inertia must be above 0, as it turns between the drive shafts and the tyres")
        return self


class Engagement(Section):
    engine_speed: Annotated[Speed, POSITIVE]
    engine_torque: Annotated[list[tuple[Time, Torque]], AfterValidator(rising_times)]
    clamp_force: Annotated[list[tuple[Time, Annotated[Force, NOT_NEGATIVE]]], AfterValidator(rising_times)]
    duration: Annotated[Time, Field(ge=1e-3, le=60)]
    disc_starts: Literal["at-rest", "with-load"] = "at-rest"


class Gear(Section):
    """The load as three numbers at the input shaft, or a ratio and a vehicle speed to work them out from."""

    load_inertia: Inertia | None = None
    load_torque: Torque | None = None
    load_speed: Speed | None = None
    ratio: Positive | None = None
    vehicle_speed: Annotated[float, *reads("speed", "km/h"), NOT_NEGATIVE] | None = None
    grade: Annotated[float, *reads("a ratio", "%"), Field(ge=-1, le=1)] | None = None
    input_inertia: Moment | None = None
    output_inertia: Moment | None = None

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        given = {key for key, value in self if value is not None}
        load_keys = {"load_inertia", "load_torque", "load_speed"}
        by_load = given == load_keys
        by_ratio = {"ratio", "vehicle_speed"} <= given and not given & load_keys
        if not (by_load or by_ratio):
            raise ValueError("give load_inertia, load_torque and load_speed, or else ratio and vehicle_speed")
        return self


class FlywheelCase(Case):
    required_burst_margin: Positive = 2.0
    required_torque_margin: Annotated[Number, Field(ge=1, le=100)] | None = None
    required_safety_factor: Annotated[Number, Field(ge=1, le=100)] = 1.0
    engine: Engine
    single_mass: SingleMass | None = None
    dual_mass: DualMass | None = None
    clutch: Clutch
    gearbox: Gearbox
    vehicle: Vehicle | None = None
    engagement: Engagement
    start: Start | None = None
    gears: Annotated[dict[Name, Gear], Field(min_length=1, max_length=24)]
    mesh: MeshSettings = MeshSettings()

    @property
    def spring_sets(self) -> dict[str, SpringSet]:
        """The stiffnesses that are given by their springs' dimensions, under their dotted keys."""
        stiffnesses = {}
        if self.single_mass:
            stiffnesses["single_mass.damper_stiffness"] = self.single_mass.damper_stiffness
        if self.dual_mass:
            stiffnesses["dual_mass.spring_stiffness"] = self.dual_mass.spring_stiffness
        return {key: value for key, value in stiffnesses.items() if isinstance(value, SpringSet)}

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if not (self.single_mass or self.dual_mass):
            raise ValueError("single_mass: give this table, or dual_mass, or both")
        for name, gear in self.gears.items():
            if gear.ratio and not (self.vehicle and self.gearbox.input_inertia):
                raise ValueError(f"gears.{name}.ratio: this needs a [vehicle] table and gearbox.input_inertia")
        peak_torque = self.engine.peak_torque
        if self.required_torque_margin and not peak_torque:
            raise ValueError("required_torque_margin: this needs engine.peak_torque")
        if peak_torque and any(torque > peak_torque for _, torque in self.engagement.engine_torque):
            raise ValueError("engine.peak_torque: engagement.engine_torque rises above it")
        if self.start and not self.dual_mass:
            raise ValueError("start: this needs [dual_mass], whose resonance the engine passes through")
        if self.start and self.start.cranking_speed >= self.engine.idle_speed:
            raise ValueError("start.cranking_speed: it must be below engine.idle_speed")
        return self
