"""The keys of a group of bolts."""

from typing import Annotated

from pydantic import Field

from studies.inputs.quantities import Coordinate, Length
from studies.inputs.schema import Section

MOST_BOLTS = 200
Place = Annotated[Coordinate, Field(ge=-1e3, le=1e3)]


class Flange(Section):
    size: tuple[Length, Length]
    centre: tuple[Place, Place] | None = None
    member_size: tuple[Length, Length]
    member_centre: tuple[Place, Place] | None = None
    mesh_size: Length | None = None


class Group(Section):
    positions: Annotated[list[tuple[Place, Place]], Field(min_length=2, max_length=MOST_BOLTS)]
    alternating: bool = False
    flange: Flange | None = None
