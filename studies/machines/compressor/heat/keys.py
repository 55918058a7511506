"""The temperatures at work."""

from typing import Annotated

from pydantic import Field

from geom.materials import MATERIALS
from studies.inputs.quantities import Ratio, Temperature, reads
from studies.inputs.schema import MaterialChoice, Section

MetalTemperature = Annotated[Temperature, Field(ge=150, le=900)]  # aluminium melts at 850 to 930 K
Film = Annotated[float, *reads("film coefficient", "W/m^2/K"), Field(ge=1, le=1e6)]


class Temperatures(Section):
    """The default films are usual orders of magnitude, and no measurement."""

    crown: MetalTemperature
    liner: MetalTemperature
    crankcase: MetalTemperature | None = None
    assembly: MetalTemperature = 293.15
    liner_material: MaterialChoice = MATERIALS["GJL-250"]
    skirt_film: Film = 1000.0
    land_film: Film = 2000.0
    crankcase_film: Film = 200.0
    strength_share: Annotated[Ratio, Field(gt=0, le=1)] | None = None

    @property
    def in_crankcase(self) -> float:
        """Of its oil and air, and of a linear bearing."""
        return self.crankcase or self.liner

    @property
    def span(self) -> float:
        """From the coldest of the piston's surroundings to the hottest."""
        surroundings = (self.crown, self.liner, self.in_crankcase)
        return max(surroundings) - min(surroundings)

    def films(self) -> dict[str, tuple[float, float]]:
        """The film coefficient and the ambient of the faces beside the liner. All others face the crankcase."""
        return {"skirt": (self.skirt_film, self.liner), "lands": (self.land_film, self.liner)}
