"""The keys that describe the input shaft by its dimensions."""

from itertools import pairwise
from typing import Annotated

from pydantic import Field

from studies.inputs.quantities import Length, Stress
from studies.inputs.schema import Section
from studies.machines.flywheel.springs.keys import STEEL_SHEAR_MODULUS

LARGEST_FILLET = 0.45  # of the shorter step beside it, so that two fillets fit in a groove


class SteppedShaft(Section):
    steps: Annotated[list[tuple[Length, Length]], Field(min_length=1, max_length=20)]
    """Each step of the shaft in turn, as [diameter, length]."""
    shear_modulus: Stress = STEEL_SHEAR_MODULUS
    """The shear modulus of its steel."""
    yield_strength: Stress | None = None
    """The yield strength in the shaft's real section. If left out, its strength is not checked."""
    fillet: Annotated[Length, Field(ge=1e-4)] = 0.001
    """The radius at each shoulder. One that would not fit is made smaller."""

    @property
    def fillets(self) -> list[float]:
        """The radius between each two steps. One that would not fit its shoulder is made smaller."""
        radii = []
        for (diameter, length), (next_diameter, next_length) in pairwise(self.steps):
            height = abs(diameter - next_diameter) / 2
            radii.append(min(self.fillet, height, LARGEST_FILLET * min(length, next_length)))
        return radii
