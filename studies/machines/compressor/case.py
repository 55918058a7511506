"""The keys of a compressor case."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from studies.inputs.quantities import (
    NOT_NEGATIVE,
    POSITIVE,
    Count,
    Force,
    Length,
    Number,
    Ratio,
    Speed,
    reads,
)
from studies.inputs.schema import Case, MeshSettings, Name, Section
from studies.machines.compressor.crank_train.keys import CrankTrain
from studies.machines.compressor.gas.keys import Gas, Valves
from studies.machines.compressor.heat.keys import Temperatures
from studies.machines.compressor.oil.keys import Oil
from studies.machines.compressor.piston.keys import Piston


class Cylinder(Section):
    bore: Annotated[Length, Field(ge=5e-3, le=2)]
    stroke: Annotated[Length, Field(ge=1e-3, le=5)]
    clearance_volume: Annotated[Ratio, Field(le=1)] = 0.0


class Design(Section):
    guide: Literal["skirt", "linear-bearing"]
    rod_length: Length
    friction: Annotated[Number, Field(ge=0, le=1)]
    rod_diameter: Length | None = None
    row_spacing: Length | None = None
    bearing_clearance: Annotated[float, *reads("length", "um"), NOT_NEGATIVE] | None = None
    load_rating: Annotated[Force, POSITIVE] | None = None
    required_life: Annotated[float, *reads("time", "h"), POSITIVE] | None = None

    @property
    def guided(self) -> bool:
        return self.guide == "linear-bearing"

    @model_validator(mode="after")
    def _bearing_keys(self) -> Self:
        for key in ("rod_diameter", "row_spacing", "bearing_clearance", "load_rating", "required_life"):
            if getattr(self, key) is not None and not self.guided:
                raise ValueError(f'{key} belongs to guide = "linear-bearing"; remove it')
        return self


class Transient(Section):
    steps: Annotated[Count, Field(ge=90, le=50_000)] = 2880
    damping: Annotated[Ratio, Field(le=0.5)] = 0.02


class CompressorCase(Case):
    speed: Annotated[Speed, Field(ge=0.1, le=1e4)]
    cylinder: Cylinder
    gas: Gas
    valves: Valves | None = None
    piston: Piston = Piston()
    oil: Oil | None = None
    temperatures: Temperatures | None = None
    crank_train: CrankTrain = CrankTrain()
    designs: Annotated[dict[Name, Design], Field(min_length=1, max_length=12)]
    transient: Transient = Transient()
    mesh: MeshSettings = MeshSettings()

    def clearance_of(self, design: Design) -> float:
        """Radial and cold, between the piston and its guide."""
        return self.piston.clearance if design.bearing_clearance is None else design.bearing_clearance
