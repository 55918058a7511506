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
    stroke: Annotated[Length, Field(ge=1e-3, le=5)] | None = None
    rod_length: Length | None = None
    phase: Angle = math.pi


class Gas(Section):
    intake_pressure: Annotated[AbsolutePressure, POSITIVE]
    delivery_pressure: AbsolutePressure
    crankcase_pressure: AbsolutePressure = 1e5
    stages: Annotated[Count, Field(le=10)] = 1
    polytropic_index: Annotated[Number, Field(ge=1, le=1.7)] = 1.0
    trace: InputFile | None = None
    intake_temperature: AirTemperature = ROOM
    intercooler_temperature: AirTemperature | None = None
    interstage_volume: Annotated[float, *reads("volume", "cm^3"), POSITIVE] | None = None
    first_stage: FirstStage | None = None
    required_delivery: Annotated[float, *reads("volume flow", "l/min"), POSITIVE] | None = None
    max_discharge_temperature: Temperature | None = None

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
    flow_area: Area | None = None
    flow_coefficient: Annotated[Number, Field(gt=0, le=1)] = 0.7
    lift: Length | None = None
    mass: Annotated[float, *reads("mass", "g"), POSITIVE] | None = None
    stiffness: Annotated[float, *reads("stiffness", "N/mm"), POSITIVE] | None = None
    preload: Annotated[Force, NOT_NEGATIVE] = 0.0
    damping: Annotated[Ratio, Field(le=5)] = 0.1


class Valves(Section):
    suction: Valve = Valve()
    discharge: Valve = Valve()
    max_impact_speed: Annotated[float, *reads("speed", "m/s"), POSITIVE] | None = None
