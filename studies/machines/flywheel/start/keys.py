"""The keys of ``[start]``."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from studies.inputs.quantities import Number, Speed, Time, Torque
from studies.inputs.schema import Section

MAX_TORQUE = 1e7  # N·m, which is more than any engine's
MeanTorque = Annotated[Torque, Field(gt=0, le=MAX_TORQUE)]
Ripple = Annotated[Torque, Field(ge=0, le=MAX_TORQUE)]


class Start(Section):
    """Every torque is on the crank. ``mechanisms.engine_start.Engine`` says what each is."""

    starter_torque: MeanTorque
    cranking_speed: Annotated[Speed, Field(ge=0.1)]
    cranking_turns: Annotated[Number, Field(gt=0, le=100)] = 2.0
    drag_torque: MeanTorque
    compression_ripple: Ripple
    firing_torque: MeanTorque
    firing_ripple: Ripple
    allowed_time: Annotated[Time, Field(ge=0.1, le=30)] = 3.0

    @model_validator(mode="after")
    def _can_turn(self) -> Self:
        if self.starter_torque <= self.drag_torque:
            raise ValueError("starter_torque must be above drag_torque, or the engine never turns")
        return self
