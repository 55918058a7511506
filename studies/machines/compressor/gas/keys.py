"""The keys of the gas and its valves."""

import math
from typing import Annotated, Self

from pydantic import Field, model_validator

from studies.inputs.quantities import (
    NOT_NEGATIVE,
    POSITIVE,
    AbsolutePressure,
    Angle,
    Count,
    Force,
    Length,
    Number,
    Ratio,
    Temperature,
    reads,
)
from studies.inputs.schema import InputFile, Section

ROOM = 293.15  # K
AirTemperature = Annotated[Temperature, Field(ge=150, le=1000)]  # in which air is near enough to an ideal gas
Area = Annotated[float, *reads("area", "mm^2"), POSITIVE]


class FirstStage(Section):
    bore: Annotated[Length, Field(ge=5e-3, le=5)] | None = None
    """The first stage's bore. If left out, it is that which gives both stages the same pressure ratio."""
    stroke: Annotated[Length, Field(ge=1e-3, le=5)] | None = None
    """The first stage's stroke. If left out, it is ``cylinder.stroke``."""
    rod_length: Length | None = None
    """The length of its connecting rod, in every design. If left out, it is twice its stroke."""
    phase: Angle = math.pi
    """The crank angle at which the first stage is at top dead centre."""


class Gas(Section):
    intake_pressure: Annotated[AbsolutePressure, POSITIVE]
    """The absolute pressure of the air that enters the first stage."""
    delivery_pressure: AbsolutePressure
    """The absolute pressure against which the last stage delivers."""
    crankcase_pressure: AbsolutePressure = 1e5
    """The absolute pressure under the piston."""
    stages: Annotated[Count, Field(le=10)] = 1
    """The number of stages, which have equal pressure ratios. The last one is studied."""
    polytropic_index: Annotated[Number, Field(ge=1, le=1.7)] = 1.0
    """The n of p·Vⁿ = constant. A real cylinder has 1.25 to 1.4; at 1, the air does not warm."""
    trace: InputFile | None = None
    """A table of measured ``angle`` and absolute ``pressure`` over one turn, with 0° at top dead centre. It replaces
    the computed cycle."""
    intake_temperature: AirTemperature = ROOM
    """The temperature of the air that enters the first stage."""
    intercooler_temperature: AirTemperature | None = None
    """The temperature of the air that enters the last stage. If left out, it is the intake's."""
    interstage_volume: Annotated[float, *reads("volume", "cm^3"), POSITIVE] | None = None
    """The volume of cooler and pipes between two stages, at least a tenth of the swept volume. With it, the first stage
    is simulated too."""
    first_stage: FirstStage | None = None
    """The first stage, which needs an ``interstage_volume``. It has the same share of clearance volume as the second,
    and the same reeds, in number as its piston's area."""
    required_delivery: Annotated[float, *reads("volume flow", "l/min"), POSITIVE] | None = None
    """The least flow of free air that passes. If left out, the delivery is not checked."""
    max_discharge_temperature: Temperature | None = None
    """The hottest that any stage may discharge. If left out, more than 150 °C (API 618's limit, from memory) gives a
    warning."""

    @property
    def inlet_temperature(self) -> float:
        """Of the air that the stage studied draws."""
        return self.intercooler_temperature or self.intake_temperature

    @model_validator(mode="after")
    def _keys_suit_each_other(self) -> Self:
        for key in ("interstage_volume", "required_delivery", "max_discharge_temperature"):
            if self.trace and getattr(self, key):
                raise ValueError(f"{key} needs a computed cycle, and a trace gives only the pressure; remove one")
        if self.interstage_volume and self.stages != 2:
            raise ValueError(f"interstage_volume lies between two stages, and stages is {self.stages}")
        if self.intercooler_temperature and self.stages == 1:
            raise ValueError("intercooler_temperature needs two stages or more; remove it, or set stages")
        if self.first_stage and not self.interstage_volume:
            raise ValueError("first_stage is simulated only with an interstage_volume; add that")
        return self


class Valve(Section):
    port_area: Area | None = None
    """The area on which the pressure lifts the reed. If left out, it is 10 % of the piston's."""
    flow_area: Area | None = None
    """The area that is open at full lift, and in proportion below it. If left out, it is 70 % of the port's."""
    flow_coefficient: Annotated[Number, Field(gt=0, le=1)] = 0.7
    """The valve's flow over that of an ideal nozzle of the same area."""
    lift: Length | None = None
    """The reed's travel from its seat to its stop. If left out, it is 1.5 mm × √(bore / 60 mm)."""
    mass: Annotated[float, *reads("mass", "g"), POSITIVE] | None = None
    """The mass that moves. If left out, it is that of steel with 1.5 times the port's area, 0.3 mm × √(bore / 60 mm)
    thick."""
    stiffness: Annotated[float, *reads("stiffness", "N/mm"), POSITIVE] | None = None
    """The reed's spring rate. If left out, full lift takes 5 % of the pressure in its pipe, or 0.2 bar if that is
    more."""
    preload: Annotated[Force, NOT_NEGATIVE] = 0.0
    """The force that holds the reed on its seat."""
    damping: Annotated[Ratio, Field(le=5)] = 0.1
    """The reed's damping, as a share of critical."""


class Valves(Section):
    suction: Valve = Valve()
    """The reed that lets the air in."""
    discharge: Valve = Valve()
    """The reed that lets the air out."""
    max_impact_speed: Annotated[float, *reads("speed", "m/s"), POSITIVE] | None = None
    """The fastest that any reed may strike its seat or stop. If left out, more than 7 m/s gives a warning, as valve
    steels chip from about 7 to 10 m/s (from memory)."""
