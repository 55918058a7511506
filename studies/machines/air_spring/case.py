"""The keys of an air-spring case. Pressures are gauge."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from geom.materials import MATERIALS
from mechanisms.air_spring_ride import Stroke
from mechanisms.cured_wall import NEW_WALL_SWELLING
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
    Stress,
    reads,
)
from studies.inputs.schema import Case, InputFile, MaterialChoice, MeshSettings, Section

Pressure = Annotated[GaugePressure, Field(ge=0.2e5, le=100e5)]
CordAngle = Annotated[Angle, Field(ge=0.17, le=1.4)]  # about 10° to 80°
Travel = Annotated[Coordinate, NOT_NEGATIVE]
Frequency = Annotated[float, *reads("frequency", "Hz"), POSITIVE]
Load = Annotated[Force, POSITIVE]
LEAST_STROKE_HEIGHTS = 21  # however few the data sheet has, so that the checks do not step over a piston's waist
_ROUNDING = 1e-9  # lets cords or plies just touch
_PROFILE_KEYS = {"conical": "foot_diameter", "waisted": "waist_diameter", "tabulated": "points"}


class Bellows(Section):
    type: Literal["rolling-lobe", "convoluted"]
    mandrel_diameter: Length
    winding_angle: CordAngle | None = None
    wall_thickness: Length
    rubber_shear_modulus: Stress
    length: Length | None = None
    mould_angle: CordAngle | None = None
    convolutions: Annotated[Count, Field(le=3)] | None = None
    bead_diameter: Length | None = None
    elements: Annotated[Count, Field(ge=20, le=4000)] = 300
    new_wall_swelling: Annotated[Ratio, Field(le=1)] = NEW_WALL_SWELLING

    @model_validator(mode="after")
    def _keys_of_its_type(self) -> Self:
        for key in ("convolutions", "bead_diameter", "winding_angle"):
            if self.type == "convoluted" and getattr(self, key) is None:
                raise ValueError(f"a convoluted bellows needs {key}")
        if self.type == "rolling-lobe" and (self.convolutions or self.bead_diameter):
            raise ValueError("convolutions and bead_diameter belong to a convoluted bellows")
        return self


class Cord(Section):
    plies: Annotated[Count, Field(le=12, multiple_of=2)]
    density: Annotated[float, *reads("cords per length", "1/dm"), POSITIVE]
    thickness: Length
    curve: Annotated[list[tuple[Ratio, Force]], Field(min_length=1, max_length=50)]

    @model_validator(mode="after")
    def _cords_lie_side_by_side(self) -> Self:
        if self.density * self.thickness > 1 + _ROUNDING:
            raise ValueError(
                f"density: at most {0.1 / self.thickness:.4g} cords of this thickness fit in 1 dm of one ply"
            )
        return self


class Piston(Section):
    profile: Literal["cylindrical", "conical", "waisted", "tabulated"] = "cylindrical"
    diameter: Length | None = None
    height: Length | None = None
    foot_diameter: Length | None = None
    waist_diameter: Length | None = None
    points: Annotated[list[tuple[Travel, Length]], Field(min_length=2, max_length=200)] | None = None
    material: MaterialChoice = MATERIALS["AlSi12"]
    wall: Length | None = None
    required_safety_factor: Annotated[Number, POSITIVE] = 1.0

    @model_validator(mode="after")
    def _keys_of_its_profile(self) -> Self:
        for profile, key in _PROFILE_KEYS.items():
            given = getattr(self, key) is not None
            if profile == self.profile and not given:
                raise ValueError(f"a {self.profile} piston needs {key}")
            if profile != self.profile and given:
                raise ValueError(f"a {self.profile} piston has no {key}")
        if self.points:
            _, top_diameter = self.points[0]
            foot_depth, _ = self.points[-1]
            for key, value in (("diameter", top_diameter), ("height", foot_depth)):
                if getattr(self, key) not in (None, value):
                    raise ValueError(f"{key} differs from that of points; remove it")
        elif not self.height:
            raise ValueError(f"a {self.profile} piston needs height")
        elif self.profile != "cylindrical" and not self.diameter:
            raise ValueError(f"a {self.profile} piston needs diameter")
        return self


class Operation(Section):
    pressure: Pressure
    height: Length
    compression: Travel
    extension: Travel
    polytropic_index: Annotated[Number, Field(ge=1, le=1.7)] = 1.4
    extra_volume: Annotated[float, *reads("volume", "L"), NOT_NEGATIVE] = 0.0
    pressures: Annotated[list[Pressure], Field(min_length=1, max_length=12)] = [1e5, 3e5, 5e5, 7e5]
    heights: Annotated[Count, Field(ge=3, le=201)] = 21
    least_pressure: Pressure = 0.5e5

    @property
    def ends(self) -> tuple[float, float]:
        """The least and the greatest height."""
        return self.height - self.compression, self.height + self.extension

    @property
    def stroke(self) -> Stroke:
        """Over which the least pressure and the vehicle's loads are checked."""
        heights = np.linspace(*self.ends, max(self.heights, LEAST_STROKE_HEIGHTS))
        return Stroke(self.height, heights.tolist(), self.polytropic_index, self.least_pressure)

    @model_validator(mode="after")
    def _some_travel(self) -> Self:
        if self.compression >= self.height or self.compression + self.extension < 0.01 * self.height:
            raise ValueError("compression must be less than height, and there must be some travel")
        return self


class Vehicle(Section):
    """A load is the force on one spring, at ride height."""

    empty_load: Load
    laden_load: Load
    supply_pressure: Pressure | None = None

    @property
    def loads(self) -> dict[str, float]:
        return {"empty": self.empty_load, "laden": self.laden_load}

    @model_validator(mode="after")
    def _laden_is_heavier(self) -> Self:
        if self.empty_load > self.laden_load:
            raise ValueError("empty_load is more than laden_load")
        return self


class Requirements(Section):
    force: Load | None = None
    envelope_diameter: Length | None = None
    burst_pressure: Annotated[GaugePressure, POSITIVE] | None = None
    natural_frequency: Frequency | None = None
    fold_width: Length | None = None
    lobe_gap: Length | None = None
    empty_natural_frequency: Frequency | None = None
    burst_factor: Annotated[Number, Field(ge=1)] | None = None

    def frequency_under(self, load: str) -> float | None:
        """The highest ride frequency, "empty" or "laden"."""
        if load == "empty" and self.empty_natural_frequency:
            return self.empty_natural_frequency
        return self.natural_frequency


class AirSpringCase(Case):
    measurements: InputFile | None = None
    bellows: Bellows
    cord: Cord
    piston: Piston | None = None
    operation: Operation
    requirements: Requirements = Requirements()
    mesh: MeshSettings = MeshSettings()
    vehicle: Vehicle | None = None

    @model_validator(mode="after")
    def _a_piston_for_a_lobe(self) -> Self:
        lobe = self.bellows.type == "rolling-lobe"
        if lobe and self.piston is None:
            raise ValueError("piston: a rolling-lobe bellows needs this table")
        if not lobe and self.piston is not None:
            raise ValueError(f"piston: a {self.bellows.type} bellows has none")
        for key in ("fold_width", "lobe_gap"):
            if getattr(self.requirements, key) and not lobe:
                raise ValueError(f"requirements.{key}: only a rolling lobe has a fold")
        return self

    @model_validator(mode="after")
    def _a_wall_that_holds_its_plies(self) -> Self:
        plies = self.cord.plies * self.cord.thickness
        if plies > (1 + _ROUNDING) * self.bellows.wall_thickness:
            raise ValueError(f"bellows.wall_thickness: the cord's plies alone are {1e3 * plies:.3g} mm thick")
        return self

    @model_validator(mode="after")
    def _a_vehicle_for_its_requirements(self) -> Self:
        for key in ("empty_natural_frequency", "burst_factor"):
            if getattr(self.requirements, key) and not self.vehicle:
                raise ValueError(f"requirements.{key}: this needs the loads of a [vehicle] table")
        if self.vehicle and self.operation.least_pressure >= (self.vehicle.supply_pressure or np.inf):
            raise ValueError("operation.least_pressure: must be below vehicle.supply_pressure")
        return self
