"""The keys of ``[start]``."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from studies.inputs.quantities import Number, Speed, Time, Torque
from studies.inputs.schema import Section

MAX_TORQUE = 1e7  # N·m, which is more than any engine's
MeanTorque = Annotated[Torque, Field(gt=0, le=MAX_TORQUE)]
Ripple = Annotated[Torque, Field(ge=0, le=MAX_TORQUE)]


class Start(Section):
    """Every torque is on the crank."""

    starter_torque: MeanTorque
    """The starter's torque on the crank, at rest. It falls in a straight line with speed."""
    cranking_speed: Annotated[Speed, Field(ge=0.1)]
    """The speed at which the starter just balances the drag."""
    cranking_turns: Annotated[Number, Field(gt=0, le=100)] = 2.0
    """The turns of the crank before the engine fires."""
    drag_torque: MeanTorque
    """The engine's friction when it does not fire."""
    compression_ripple: Ripple
    """The amplitude of the pulses when it does not fire."""
    firing_torque: MeanTorque
    """The mean torque once it fires, with the drag taken off."""
    firing_ripple: Ripple
    """The amplitude of the pulses once it fires."""
    allowed_time: Annotated[Time, Field(ge=0.1, le=30)] = 3.0
    """The longest that a start may take, from rest to idle."""

    @model_validator(mode="after")
    def _can_turn(self) -> Self:
        if self.starter_torque <= self.drag_torque:
            raise ValueError("starter_torque must be above drag_torque, or the engine never turns")
        return self
