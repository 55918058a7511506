"""The keys of the gas and its valves."""

from typing import Annotated

from pydantic import Field

from studies.inputs.quantities import (
    POSITIVE,
    AbsolutePressure,
    Count,
    Number,
)
from studies.inputs.schema import InputFile, Section


class Gas(Section):
    intake_pressure: Annotated[AbsolutePressure, POSITIVE]
    delivery_pressure: AbsolutePressure
    crankcase_pressure: AbsolutePressure = 1e5
    stages: Annotated[Count, Field(le=10)] = 1
    polytropic_index: Annotated[Number, Field(ge=1, le=1.7)] = 1.0
    trace: InputFile | None = None


class Valves(Section):
    pass
