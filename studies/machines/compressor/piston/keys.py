"""The keys of the piston."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from geom.materials import MATERIALS
from studies.inputs.faces import Face
from studies.inputs.quantities import (
    NOT_NEGATIVE,
    POSITIVE,
    Count,
    Length,
    Number,
    Ratio,
    reads,
)
from studies.inputs.schema import InputFile, MaterialChoice, Section


class PistonFaces(Section):
    """In the file's own frame. Those that are not given are found."""

    crown: Face | None = None
    """All the faces that the gas presses on. If left out, they are every face at the closed end, down to the top
    land."""
    skirt: Face | None = None
    """The faces that bear on the liner. If left out, they are the widest ones below the ring belt."""
    pin_bore: Face | None = None
    """The faces that bear on the pin. If left out, they are the largest round hole through both sides, as far as the
    circlips' grooves."""


class Piston(Section):
    material: MaterialChoice = MATERIALS["AlSi12"]
    """The piston's material. With ``[temperatures]`` it needs a ``conductivity`` and a ``thermal_expansion``."""
    clearance: Annotated[float, *reads("length", "um"), NOT_NEGATIVE] = 0.0
    """The cold radial clearance where the skirt is widest, at most 0.4 % of the bore."""
    oil_film_damping: Annotated[Ratio, Field(le=5)] = 0.5
    """The damping of the piston's mass on its guide, as a share of critical, where no oil film is solved for."""
    required_safety_factor: Annotated[Number, POSITIVE] = 1.0
    """The factor that the piston and every part of the crank train must reach: on yield, in fatigue and in buckling."""
    rings: Annotated[Count, Field(le=5)] = 2
    """The number of ring grooves in a built-in piston."""
    crown_thickness: Length | None = None
    """The thickness of a built-in piston's crown, over 0.02 of the bore. If left out, it is 0.11 of the bore."""
    skirt_thickness: Length | None = None
    """The wall of a built-in skirt, from 0.015 to 0.1 of the bore. If left out, it is 0.05 of the bore."""
    skirt_length: Length | None = None
    """The length of a built-in skirt, from the pin down. If left out, it is 0.38 of the bore, or less if the crank
    needs the room."""
    compression_height: Length | None = None
    """From the pin up to the crown, in a built-in piston with a skirt. If left out, it is (0.3 + 0.085 × rings) of the
    bore."""
    pin_diameter: Length | None = None
    """The pin of a built-in piston; with a skirt, from 0.1 to 0.4 of the bore. If left out, it is 0.26 of the bore, or
    0.2 if guided, and at most 0.48 of the connecting rod."""
    barrel: Annotated[float, *reads("length", "um"), NOT_NEGATIVE] = 0.0
    """How much the skirt's radius drops from its middle to each end, on a parabola. It shapes the gap to the liner, and
    is not drawn."""
    pin_offset: Annotated[float, *reads("length", "mm")] = 0.0
    """The pin's distance from the cylinder's axis towards the major thrust side, in designs with a skirt; at most 0.05
    of the bore if built in. To turn a file's piston round, give its own offset with a minus sign."""
    fillet_radius: Length | None = None
    """The radius of a built-in piston's fillets, from 0.01 to 0.05 of the bore. If left out, it is 0.04 of the bore; a
    fillet that has no room is drawn smaller."""
    file: InputFile | None = None
    """A STEP, IGES or BREP file of one solid, in any position. It replaces the built-in piston in every design with a
    skirt."""
    faces: PistonFaces | None = None
    """The working faces of the piston in ``file``, chosen in that file's own frame."""

    @model_validator(mode="after")
    def _faces_of_a_file(self) -> Self:
        if self.faces and not self.file:
            raise ValueError("faces are those of a piston file; give piston.file, or remove them")
        return self
