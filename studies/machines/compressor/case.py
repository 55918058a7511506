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
    """The inside diameter of the cylinder that is studied, which is that of the last stage."""
    stroke: Annotated[Length, Field(ge=1e-3, le=5)]
    """The piston's travel, which is twice the crank's radius."""
    clearance_volume: Annotated[Ratio, Field(le=1)] = 0.0
    """The volume that is left at top dead centre, as a share of the swept volume."""


class Design(Section):
    guide: Literal["skirt", "linear-bearing"]
    """What takes the side force: the piston's own skirt, or a linear ball bearing round a piston rod."""
    rod_length: Length
    """The connecting rod's length between the centres of its eyes."""
    friction: Annotated[Number, Field(ge=0, le=1)]
    """The coefficient of friction in the guide. On an oil film, it is that at which the asperities rub."""
    rod_diameter: Length | None = None
    """The piston rod's diameter in a linear bearing. If left out, it is 5/6 of the stroke, kept within 1/3 to 0.68 of
    the bore."""
    row_spacing: Length | None = None
    """The distance between a linear bearing's two rows of balls. If left out, it is 2/3 of the bore or 1.4 piston rod
    diameters, whichever is more."""
    bearing_clearance: Annotated[float, *reads("length", "um"), NOT_NEGATIVE] | None = None
    """The cold radial clearance in a linear bearing, at most 0.4 % of the bore. If left out, it is
    ``piston.clearance``."""
    load_rating: Annotated[Force, POSITIVE] | None = None
    """The dynamic load rating of one row of balls. If left out, it is that of a THK LM bushing that fits."""
    required_life: Annotated[float, *reads("time", "h"), POSITIVE] | None = None
    """The rating life that a linear bearing must reach. If left out, a life under 1000 hours only gives a warning."""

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
    """The number of time steps in a turn of the crank. A piston that slaps without an oil film may get more."""
    damping: Annotated[Ratio, Field(le=0.5)] = 0.02
    """The damping of the piston's elastic modes, as a share of critical."""


class CompressorCase(Case):
    speed: Annotated[Speed, Field(ge=0.1, le=1e4)]
    """The crank's speed, which is constant."""
    cylinder: Cylinder
    """The size of the cylinder."""
    gas: Gas
    """The pressures and temperatures of the air, and the stages that compress it."""
    valves: Valves | None = None
    """Reed valves, whose motion is then simulated; an empty table gives plausible ones. Without it the valves are
    ideal."""
    piston: Piston = Piston()
    """The piston: a built-in one that scales with the bore, or yours from a CAD file."""
    oil: Oil | None = None
    """The oil between skirt and liner, whose film is then solved for. It needs a ``piston.clearance``."""
    temperatures: Temperatures | None = None
    """The temperatures at work, from which the hot clearance is found."""
    crank_train: CrankTrain = CrankTrain()
    """The pin, the connecting rod and the crank of every design. The default sizes are drawing proportions."""
    designs: Annotated[dict[Name, Design], Field(min_length=1, max_length=12)]
    """The designs to compare, each under a name of yours. They share every other table."""
    transient: Transient = Transient()
    """The time steps and the damping of the finite elements."""
    mesh: MeshSettings = MeshSettings()
    """The piston's mesh, which the crank train's meshes follow. Without a size, it is a twentieth of the bore."""

    def clearance_of(self, design: Design) -> float:
        """Radial and cold, between the piston and its guide."""
        return self.piston.clearance if design.bearing_clearance is None else design.bearing_clearance
