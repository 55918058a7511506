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
    skirt: Face | None = None
    pin_bore: Face | None = None


class Piston(Section):
    material: MaterialChoice = MATERIALS["AlSi12"]
    clearance: Annotated[float, *reads("length", "um"), NOT_NEGATIVE] = 0.0
    oil_film_damping: Annotated[Ratio, Field(le=5)] = 0.5
    required_safety_factor: Annotated[Number, POSITIVE] = 1.0
    rings: Annotated[Count, Field(le=5)] = 2
    crown_thickness: Length | None = None
    skirt_thickness: Length | None = None
    skirt_length: Length | None = None
    compression_height: Length | None = None
    pin_diameter: Length | None = None
    barrel: Annotated[float, *reads("length", "um"), NOT_NEGATIVE] = 0.0
    pin_offset: Annotated[float, *reads("length", "mm")] = 0.0
    fillet_radius: Length | None = None
    file: InputFile | None = None
    faces: PistonFaces | None = None

    @model_validator(mode="after")
    def _faces_of_a_file(self) -> Self:
        if self.faces and not self.file:
            raise ValueError("faces are those of a piston file; give piston.file, or remove them")
        return self
