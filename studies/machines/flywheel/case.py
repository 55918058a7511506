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
    """A built-in part: ``flywheel``, ``primary``, ``secondary``, ``clutch-lining``, ``clutch-hub``, ``crankshaft``, or
    ``input-shaft``, which has the steps of ``gearbox.shaft_stiffness``."""
    parameters: dict[str, Length] = Field(default_factory=dict)
    """A built-in part's sizes. The wheels and the hub take ``outer_diameter``, ``thickness`` and ``bore``, and the
    primary also ``depth``; the lining takes ``thickness``; the crankshaft takes ``pin``, ``web``, ``counterweight``,
    ``spacing`` and, without a ``crank_radius``, ``throw``."""
    file: InputFile | None = None
    """A CAD file of your own, in place of a built-in part."""
    axis: tuple[Number, Number, Number] | None = None
    """The direction about which the file's solid spins, such as [0, 0, 1]."""
    point: tuple[Coordinate, Coordinate, Coordinate] | None = None
    """A point on that axis. If left out, the axis goes through the centroid."""
    material: MaterialChoice
    """The solid's material."""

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
    """The crankshaft's inertia, as a number or a solid."""
    crank_radius: Length
    """The crank's radius, which is half the stroke."""
    rod_length: Length
    """A connecting rod's length between the centres of its eyes."""
    rod_centroid: Length
    """The distance of a connecting rod's centre of mass from its big end."""
    rod_mass: Mass
    """The mass of one connecting rod."""
    piston_mass: Mass
    """The mass of one piston with its pin."""


class Engine(Section):
    cylinders: Annotated[Count, Field(le=16)]
    """The number of cylinders."""
    strokes: Literal[2, 4] = 4
    """The number of strokes in a cycle. The firing order, or pulses in a turn, is 2 × cylinders / strokes."""
    inertia: Inertia | None = None
    """The engine's inertia without its flywheel, as a number or a solid. Give this or ``crank_train``."""
    crank_train: CrankTrain | None = None
    """The moving parts, from which the engine's inertia is worked out. Give this or ``inertia``."""
    idle_speed: Annotated[Speed, POSITIVE]
    """The speed at idle, where the working range starts."""
    max_speed: Speed
    """The top speed, where the working range ends. The flywheels' strength is checked at it."""
    stall_speed: Annotated[Speed, NOT_NEGATIVE] | None = None
    """The speed below which the engine stalls in an engagement. If left out, it is a third of idle."""
    orders: Annotated[list[Positive], Field(min_length=1, max_length=12)] | None = None
    """The orders that excite the driveline, as pulses in a turn. If left out, the firing order alone does."""
    torque_ripple: Annotated[Torque, NOT_NEGATIVE] | None = None
    """The amplitude of the torque at idle, at the firing order. It gives the fluctuation of speed."""
    ripple_of: Literal["net", "gas"] = "net"
    """What ``torque_ripple`` is of: ``net`` for all the torque on the crank, or ``gas`` for a sine from top dead
    centre, which the inertia torque of ``crank_train`` opposes."""
    allowed_fluctuation: Annotated[float, *reads("a ratio", "%"), Field(gt=0, lt=1)] | None = None
    """The most that the speed may swing at idle, from slowest to fastest, over its mean. If left out, it is not
    checked."""
    peak_torque: MeanTorque | None = None
    """The engine's greatest mean torque, which no gear's load may exceed. If left out, nothing is checked at full
    torque."""
    peak_torque_ripple: Ripple | None = None
    """The amplitude on top of ``peak_torque``, at the firing order. If left out, that vibration is not checked."""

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
    """The flywheel's inertia, as a number or a solid."""
    damper_stiffness: SpringRate
    """The stiffness of the clutch disc's damper, as a number or a set of springs."""
    damper_damping: Damping = 0.0
    """The viscous damping across those springs."""
    avoid_resonance: bool = False
    """Whether the design fails if the springs resonate above idle in any gear."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self.require_stages_in_order(self.damper_stiffness)
        if isinstance(self.damper_stiffness, SpringSet) and self.damper_stiffness.friction:
            raise ValueError("damper_stiffness.friction is modelled in the dual mass only; use damper_damping")
        return self


class DualMass(Travel):
    primary_inertia: Inertia
    """The inertia of the mass on the crankshaft, as a number or a solid."""
    secondary_inertia: Inertia
    """The inertia of the mass that carries the clutch, as a number or a solid."""
    spring_stiffness: SpringRate
    """The stiffness between the two masses, as a number or a set of springs."""
    spring_damping: Damping = 0.0
    """The viscous damping between the two masses."""
    friction_torque: Annotated[Torque, NOT_NEGATIVE]
    """The dry friction between the two masses."""
    friction_speed: Annotated[Speed, NOT_NEGATIVE] | None = None
    """The speed at which ``friction_torque`` holds, with the centrifugal share of the springs' guides in it. If left
    out, it holds at rest."""
    avoid_resonance: bool = True
    """Whether the design fails if the springs resonate above idle, in gear or with the clutch open."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self.require_stages_in_order(self.spring_stiffness)
        has_guides = isinstance(self.spring_stiffness, SpringSet) and self.spring_stiffness.friction
        if self.friction_speed and not has_guides:
            raise ValueError("friction_speed needs spring_stiffness.friction, which makes friction grow with speed")
        return self


class Clutch(Section):
    lining_inertia: Inertia
    """The inertia of the disc's lining, as a number or a solid."""
    hub_inertia: Inertia
    """The inertia of the disc's hub, as a number or a solid."""
    outer_radius: Length
    """The lining's outer radius."""
    inner_radius: Annotated[Coordinate, NOT_NEGATIVE]
    """The lining's inner radius."""
    friction: Annotated[Number, Field(gt=0, le=2)]
    """The lining's coefficient of friction, at no slip."""
    friction_gradient: Annotated[float, *reads("friction per unit of slip speed", "s/rad")] = 0.0
    """How much that coefficient rises with the speed of slip. It is negative if friction falls."""
    friction_faces: Annotated[Count, Field(le=40)] = 2
    """The number of faces that rub, which is two for each disc."""

    @model_validator(mode="after")
    def _a_ring(self) -> Self:
        if self.inner_radius >= self.outer_radius:
            raise ValueError("inner_radius must be below outer_radius")
        return self


class Gearbox(Section):
    shaft_stiffness: Annotated[float | SteppedShaft, *number_or(_STIFFNESS, SteppedShaft)]
    """The input shaft's stiffness in torsion, as a number or a table of its steps."""
    shaft_damping: Damping = 0.0
    """The input shaft's viscous damping."""
    input_inertia: Inertia | None = None
    """The inertia of the input shaft with its gears, as a number or a solid. A gear that has a ``ratio`` needs it."""
    output_inertia: Inertia | None = None
    """The inertia that turns with the output shaft in every gear that has a ``ratio``, as a number or a solid."""


class Vehicle(Section):
    mass: Mass
    """The vehicle's mass with its load."""
    wheel_radius: Length
    """The rolling radius of the driven wheels."""
    final_drive: Positive
    """The speed of the gearbox's output over that of the wheels."""
    axle_inertia: Moment
    """The inertia of all that turns with the wheels."""
    drag_coefficient: Annotated[Number, NOT_NEGATIVE]
    """The coefficient of air drag."""
    frontal_area: Annotated[float, *reads("area", "m^2"), POSITIVE]
    """The area on which the drag coefficient acts."""
    air_density: Annotated[float, *reads("density", "kg/m^3"), POSITIVE] = 1.227
    """The density of the air."""
    rolling_resistance: Annotated[Number, NOT_NEGATIVE] = 0.0055
    """The rolling resistance over the weight, at rest."""
    rolling_gradient: Annotated[float, *reads("resistance per unit of speed", "s/m"), NOT_NEGATIVE] = 8e-6
    """How much that coefficient rises with the vehicle's speed."""
    drive_shaft_stiffness: Stiffness | None = None
    """The stiffness of all the drive shafts together, at the wheels. If left out, they are rigid."""
    drive_shaft_damping: Damping | None = None
    """The viscous damping of all the drive shafts together. If left out, there is none."""
    tyre_stiffness: Stiffness | None = None
    """The stiffness in torsion of all the driven tyres together. If left out, they are rigid."""
    tyre_damping: Damping | None = None
    """The viscous damping of all the driven tyres together. If left out, there is none."""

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
    """The engine's speed when the clutch begins to close."""
    engine_torque: Annotated[list[tuple[Time, Torque]], AfterValidator(rising_times)]
    """The engine's torque as [time, torque] points. Straight lines join them, and the ends are held."""
    clamp_force: Annotated[list[tuple[Time, Annotated[Force, NOT_NEGATIVE]]], AfterValidator(rising_times)]
    """The clutch's clamp force as [time, force] points, likewise. The clutch's capacity is judged at the last force."""
    duration: Annotated[Time, Field(ge=1e-3, le=60)]
    """How long the engagement is followed. The clutch must have locked by then."""
    disc_starts: Literal["at-rest", "with-load"] = "at-rest"
    """Whether the clutch disc starts at rest, or turns with the load, as it does behind a synchroniser."""


class Gear(Section):
    """The load as three numbers at the input shaft, or a ratio and a vehicle speed to work them out from."""

    load_inertia: Inertia | None = None
    """The inertia of all that this gear drives, as the input shaft feels it: a number or a solid."""
    load_torque: Torque | None = None
    """The torque that resists, at the input shaft."""
    load_speed: Speed | None = None
    """The speed of the load at the input shaft, when the clutch begins to close."""
    ratio: Positive | None = None
    """The speed of the gearbox's input over that of its output. It needs ``[vehicle]``."""
    vehicle_speed: Annotated[float, *reads("speed", "km/h"), NOT_NEGATIVE] | None = None
    """The vehicle's speed when the clutch begins to close."""
    grade: Annotated[float, *reads("a ratio", "%"), Field(ge=-1, le=1)] | None = None
    """The road's rise over its run. If left out, the road is level."""
    input_inertia: Moment | None = None
    """What this gear adds to ``gearbox.input_inertia``."""
    output_inertia: Moment | None = None
    """What this gear adds to ``gearbox.output_inertia``."""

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
    """The least multiple of top speed at which a flywheel from CAD may burst."""
    required_torque_margin: Annotated[Number, Field(ge=1, le=100)] | None = None
    """The multiple of full torque and its vibration that the clutch and the springs' travel must take. If left out it
    is 1, and less than 1.2 gives a warning."""
    required_safety_factor: Annotated[Number, Field(ge=1, le=100)] = 1.0
    """The factor that the springs, the input shaft and the flywheels must have on their stress."""
    engine: Engine
    """The engine's inertia, speeds and torques."""
    single_mass: SingleMass | None = None
    """The variant with one flywheel, and springs in the clutch disc. Give this, ``dual_mass`` or both."""
    dual_mass: DualMass | None = None
    """The variant with two masses, and springs between them."""
    clutch: Clutch
    """The clutch, for both variants."""
    gearbox: Gearbox
    """The gearbox and its input shaft."""
    vehicle: Vehicle | None = None
    """The vehicle, for the gears that are given by their ``ratio``."""
    engagement: Engagement
    """How the clutch is let in, which is the same in every gear."""
    start: Start | None = None
    """How the engine starts and stops, which needs ``[dual_mass]``. Without this table, that is not checked."""
    gears: Annotated[dict[Name, Gear], Field(min_length=1, max_length=24)]
    """The gears, each under a name of yours. Give each its three ``load_`` keys, or else ``ratio`` and
    ``vehicle_speed``."""
    mesh: MeshSettings = MeshSettings()
    """The flywheels' mesh. Those of the shaft and the springs scale with it."""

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
