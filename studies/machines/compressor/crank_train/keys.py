"""The keys of the pin, the connecting rod and the crank."""

from typing import Annotated

from pydantic import Field

from studies.inputs.quantities import NOT_NEGATIVE, Coordinate, Length, reads
from studies.inputs.schema import MaterialChoice, Section

Roughness = Annotated[float, *reads("length", "um"), Field(ge=1e-8, le=2e-3)]
GROUND = 6.3e-6  # Rz, of a ground or finely turned face
SKIN = 200e-6  # FKM's Rz for a face as it is forged or cast


class CrankTrain(Section):
    fe: bool = True
    pin_material: MaterialChoice | None = None
    piston_rod_material: MaterialChoice | None = None
    rod_material: MaterialChoice | None = None
    crank_material: MaterialChoice | None = None
    pin_bore_diameter: Annotated[Coordinate, NOT_NEGATIVE] | None = None
    shank_depth: Length | None = None
    shank_width: Length | None = None
    crank_pin_diameter: Length | None = None
    journal_diameter: Length | None = None
    journal_length: Length | None = None
    web_thickness: Length | None = None
    crank_fillet_radius: Length | None = None
    piston_roughness: Roughness = SKIN
    pin_roughness: Roughness = GROUND
    rod_roughness: Roughness = SKIN
    crank_roughness: Roughness = GROUND
    piston_rod_roughness: Roughness = GROUND
