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
    """Whether to solve the two models with contact. Without them, the report lists corners and contact edges as not
    checked."""
    pin_material: MaterialChoice | None = None
    """The piston pin's material. If left out, it is 42CrMo4."""
    piston_rod_material: MaterialChoice | None = None
    """The material of a guided piston's rod and fork. If left out, it is 42CrMo4."""
    rod_material: MaterialChoice | None = None
    """The connecting rod's material. If left out, it is 42CrMo4."""
    crank_material: MaterialChoice | None = None
    """The crank's material. If left out, it is 42CrMo4."""
    pin_bore_diameter: Annotated[Coordinate, NOT_NEGATIVE] | None = None
    """The piston pin's inside diameter; 0 makes it solid. If left out, it is 0.6 of the outside."""
    shank_depth: Length | None = None
    """The connecting rod's depth in the plane of motion, halfway along it. If left out, it is 0.68 of the eyes' mean
    diameter."""
    shank_width: Length | None = None
    """The connecting rod's width along the pins. If left out, it is 0.65 of the eyes' width."""
    crank_pin_diameter: Length | None = None
    """The crank pin's diameter, with which the big end grows. If left out, it is 0.36 of the bore, and at most 0.62 of
    the connecting rod."""
    journal_diameter: Length | None = None
    """The diameter of the two main journals. If left out, it is 1.04 of the crank pin's."""
    journal_length: Length | None = None
    """The length of each journal, whose reaction acts at its middle, so that a shorter one bends the crank less. If
    left out, it is 1.3 crank pin diameters."""
    web_thickness: Length | None = None
    """The thickness of each of the crank's webs. If left out, it is 0.42 crank pin diameters."""
    crank_fillet_radius: Length | None = None
    """The radius where the crank pin and the journals meet the webs. If left out, it is 0.07 crank pin diameters, or
    less if the piston leaves the webs no room."""
    piston_roughness: Roughness = SKIN
    """The roughness Rz of the whole piston, for fatigue. The default is that of a casting's skin."""
    pin_roughness: Roughness = GROUND
    """The piston pin's roughness Rz. The default is that of a ground face."""
    rod_roughness: Roughness = SKIN
    """The connecting rod's roughness Rz. The default is that of a forging's skin."""
    crank_roughness: Roughness = GROUND
    """The crank's roughness Rz."""
    piston_rod_roughness: Roughness = GROUND
    """The piston rod's roughness Rz."""
