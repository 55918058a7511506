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
    """Whether the wall rolls on a piston, or bulges between rings."""
    mandrel_diameter: Length
    """The diameter on which the plies are wound."""
    winding_angle: CordAngle | None = None
    """The cords' angle from the circumference, on the mandrel. Leave out both this and ``piston.diameter`` to have a
    rolling lobe designed."""
    wall_thickness: Length
    """The thickness of the whole wall, in which the plies must fit."""
    rubber_shear_modulus: Stress
    """The rubber's shear modulus."""
    length: Length | None = None
    """The wall's length on the mandrel. If left out, it keeps a lobe on its piston over the travel and the pressures,
    by the cords alone; a convoluted wall gets 1.5 times what would stand straight at full extension."""
    mould_angle: CordAngle | None = None
    """The cords' angle in the mould, where the wall is free of stress; a flatter angle is a larger mould. If left out
    it is 45°, or is chosen in a design."""
    convolutions: Annotated[Count, Field(le=3)] | None = None
    """The number of equal convolutions of a convoluted bellows."""
    bead_diameter: Length | None = None
    """The diameter of a convoluted bellows at its beads and rings."""
    elements: Annotated[Count, Field(ge=20, le=4000)] = 300
    """The number of the membrane's finite elements."""
    new_wall_swelling: Annotated[Ratio, Field(le=1)] = NEW_WALL_SWELLING
    """The share of the models' swelling from the mould that a new wall shows at the least pressure. The default is a
    fit to one round figure, so measure your own if you can."""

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
    """The number of plies, which cross in pairs."""
    density: Annotated[float, *reads("cords per length", "1/dm"), POSITIVE]
    """The number of cords in a width of one ply. They must fit side by side."""
    thickness: Length
    """The diameter of one cord."""
    curve: Annotated[list[tuple[Ratio, Force]], Field(min_length=1, max_length=50)]
    """One cord's [strain, force] points, joined by straight lines. The last is where it breaks."""

    @model_validator(mode="after")
    def _cords_lie_side_by_side(self) -> Self:
        if self.density * self.thickness > 1 + _ROUNDING:
            raise ValueError(
                f"density: at most {0.1 / self.thickness:.4g} cords of this thickness fit in 1 dm of one ply"
            )
        return self


class Piston(Section):
    profile: Literal["cylindrical", "conical", "waisted", "tabulated"] = "cylindrical"
    """The shape of the side on which the lobe rolls."""
    diameter: Length | None = None
    """The metal's diameter at the top. Leave out both this and ``bellows.winding_angle`` to have the spring
    designed."""
    height: Length | None = None
    """The piston's height, from its foot to the bead's seat. A tabulated piston takes it from its ``points``."""
    foot_diameter: Length | None = None
    """A conical piston's diameter at its foot."""
    waist_diameter: Length | None = None
    """A waisted piston's diameter at half its height."""
    points: Annotated[list[tuple[Travel, Length]], Field(min_length=2, max_length=200)] | None = None
    """A tabulated piston's side as [depth, diameter] points, from the top down."""
    material: MaterialChoice = MATERIALS["AlSi12"]
    """The piston's material."""
    wall: Length | None = None
    """The thickness of the piston's wall. If left out, it is a tenth of its least radius."""
    required_safety_factor: Annotated[Number, POSITIVE] = 1.0
    """The factor that the piston must have on yield and in buckling."""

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
    """The gauge pressure at the operating point."""
    height: Length
    """The ride height, from the piston's foot or the lower plate to the bead plate."""
    compression: Travel
    """The travel down from ride height."""
    extension: Travel
    """The travel up from ride height."""
    polytropic_index: Annotated[Number, Field(ge=1, le=1.7)] = 1.4
    """The n of p·Vⁿ = constant in the sealed spring: 1.4 for a fast motion, and 1 for a slow one."""
    extra_volume: Annotated[float, *reads("volume", "L"), NOT_NEGATIVE] = 0.0
    """The volume of a reservoir that is open to the spring, which softens it."""
    pressures: Annotated[list[Pressure], Field(min_length=1, max_length=12)] = [1e5, 3e5, 5e5, 7e5]
    """The gauge pressures of the data sheet's curves."""
    heights: Annotated[Count, Field(ge=3, le=201)] = 21
    """The number of heights on each of the data sheet's curves."""
    least_pressure: Pressure = 0.5e5
    """The gauge pressure at which the lobe must still roll freely, unless the data sheet has a lower one. No load may
    take the sealed spring below it."""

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
    empty_load: Load
    """The force on one spring at ride height, with the vehicle empty."""
    laden_load: Load
    """The force on one spring at ride height, with the vehicle laden."""
    supply_pressure: Pressure | None = None
    """The gauge pressure that feeds the levelling valve. If left out, neither lifting nor a burst by the supply is
    checked."""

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
    """The least force at the operating point."""
    envelope_diameter: Length | None = None
    """The largest diameter that the sealed spring may reach over its stroke."""
    burst_pressure: Annotated[GaugePressure, POSITIVE] | None = None
    """The least gauge pressure at which it may burst, anywhere on the stroke."""
    natural_frequency: Frequency | None = None
    """The highest ride frequency, at the operating point and under each of the vehicle's loads."""
    fold_width: Length | None = None
    """The least width of a lobe's fold, sealed or at the operating pressure. If left out, less than a shop rule's 35 mm
    gives a warning."""
    lobe_gap: Length | None = None
    """The least gap between a new lobe's walls at the least pressure: as much as the piston may run off centre. If left
    out, they must only not touch."""
    empty_natural_frequency: Frequency | None = None
    """The highest ride frequency of the empty vehicle. If left out, it is ``natural_frequency``."""
    burst_factor: Annotated[Number, Field(ge=1)] | None = None
    """The least ratio of burst pressure to peak pressure, under each of the vehicle's loads. If left out, it is 1."""

    def frequency_under(self, load: str) -> float | None:
        """The highest ride frequency, "empty" or "laden"."""
        if load == "empty" and self.empty_natural_frequency:
            return self.empty_natural_frequency
        return self.natural_frequency


class AirSpringCase(Case):
    measurements: InputFile | None = None
    """A table of ``height``, ``pressure``, ``force`` and optionally ``diameter``, to lay over the computed curves."""
    bellows: Bellows
    """The wall, as it is wound and cured."""
    cord: Cord
    """The cords in the wall."""
    piston: Piston | None = None
    """The piston, which a rolling lobe needs and a convoluted bellows does not have."""
    operation: Operation
    """The operating point, and the travel about it."""
    requirements: Requirements = Requirements()
    """What the spring must do. Each one that is given becomes a design check."""
    mesh: MeshSettings = MeshSettings()
    """The piston's mesh."""
    vehicle: Vehicle | None = None
    """The loads of an empty and a laden vehicle, under each of which the spring is checked again."""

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
