"""The keys of the oil film."""

from typing import Annotated

from pydantic import Field

from studies.inputs.quantities import NOT_NEGATIVE, Count, reads
from studies.inputs.schema import Section


class Oil(Section):
    viscosity: Annotated[float, *reads("dynamic viscosity", "mPa*s"), Field(ge=1e-4, le=10)]
    """The oil's dynamic viscosity at the liner's temperature."""
    roughness: Annotated[float, *reads("length", "um"), Field(ge=1e-8, le=2e-5)] = 0.5e-6
    """The root mean square roughness of skirt and liner together, √(σ₁² + σ₂²)."""
    required_film: Annotated[float, *reads("length", "um"), NOT_NEGATIVE] = 0.0
    """The thinnest film that passes."""
    steps: Annotated[Count, Field(ge=180, le=20_000)] = 480
    """The number of time steps in a turn, for the piston on its film."""
    cells: Annotated[Count, Field(ge=8, le=80)] = 20
    """The number of the film's cells along the skirt. There are 1.8 times as many round half of it."""
