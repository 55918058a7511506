"""The keys of a torque-audit case."""

from typing import Annotated

from pydantic import Field

from studies.inputs.quantities import POSITIVE, Number, Ratio, Torque
from studies.inputs.schema import Case, InputFile, Name

Limit = Annotated[Torque, POSITIVE]


class TorqueAuditCase(Case):
    """``windows`` has the lowest and the highest safe tightening torque, by joint.

    ``acoustoelastic_factor`` is the true stretch over that which an ultrasonic gauge reads.
    """

    measurements: InputFile
    loss_limit: Annotated[Ratio, Field(le=1)] = 0.3
    windows: dict[Name, tuple[Limit, Limit]] = Field(default_factory=dict)
    acoustoelastic_factor: Annotated[Number, Field(ge=0.1, le=1)] | None = None
