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
    """The temperature of the crown's whole face."""
    liner: MetalTemperature
    """The temperature of the whole liner."""
    crankcase: MetalTemperature | None = None
    """The temperature of the crankcase's oil and air, and of a linear bearing. If left out, it is the liner's."""
    assembly: MetalTemperature = 293.15
    """The temperature at which the sizes and the clearances hold."""
    liner_material: MaterialChoice = MATERIALS["GJL-250"]
    """The liner's material, for its expansion, and for its stiffness where an oiled skirt touches it."""
    skirt_film: Film = 1000.0
    """The coefficient of heat transfer from the skirt to the liner."""
    land_film: Film = 2000.0
    """The coefficient of heat transfer from the ring lands to the liner. It stands for the rings too."""
    crankcase_film: Film = 200.0
    """The coefficient of heat transfer from every other face to the crankcase."""
    strength_share: Annotated[Ratio, Field(gt=0, le=1)] | None = None
    """The share of its yield strength that the piston keeps when hot; give 100 % if its material's strength is a hot
    one already. If left out, aluminium loses 0.45 % for each kelvin above 50 °C, and other metals lose nothing."""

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
