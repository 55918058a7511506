"""The keys of a torque-audit case."""

from typing import Annotated

from pydantic import Field

from studies.inputs.quantities import POSITIVE, Number, Ratio, Torque
from studies.inputs.schema import Case, InputFile, Name

Limit = Annotated[Torque, POSITIVE]


class TorqueAuditCase(Case):
    measurements: InputFile
    """A table of ``joint``, ``torque before`` and ``torque after``. It may have ``position``, and all four of ``loose
    length before``, ``tight length before``, ``loose length after`` and ``tight length after``."""
    loss_limit: Annotated[Ratio, Field(le=1)] = 0.3
    """The share of its torque, or of its elastic stretch, that a bolt may lose."""
    windows: dict[Name, tuple[Limit, Limit]] = Field(default_factory=dict)
    """The lowest and the highest safe tightening torque, under each joint's name. If there are any, every measured
    joint needs one."""
    acoustoelastic_factor: Annotated[Number, Field(ge=0.1, le=1)] | None = None
    """The true stretch over that which an ultrasonic gauge reads: about 0.3 for steel (from memory; use your gauge's).
    If left out, the readings are taken as true."""
