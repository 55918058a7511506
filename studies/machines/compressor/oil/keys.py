"""The keys of the oil film."""

from typing import Annotated

from pydantic import Field

from studies.inputs.quantities import NOT_NEGATIVE, Count, reads
from studies.inputs.schema import Section


class Oil(Section):
    viscosity: Annotated[float, *reads("dynamic viscosity", "mPa*s"), Field(ge=1e-4, le=10)]
    roughness: Annotated[float, *reads("length", "um"), Field(ge=1e-8, le=2e-5)] = 0.5e-6
    required_film: Annotated[float, *reads("length", "um"), NOT_NEGATIVE] = 0.0
    steps: Annotated[Count, Field(ge=180, le=20_000)] = 480
    cells: Annotated[Count, Field(ge=8, le=80)] = 20
