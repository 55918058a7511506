"""The keys of a group of bolts."""

from typing import Annotated

from pydantic import Field

from studies.inputs.quantities import Coordinate, Length
from studies.inputs.schema import Section

MOST_BOLTS = 200
Place = Annotated[Coordinate, Field(ge=-1e3, le=1e3)]


class Flange(Section):
    size: tuple[Length, Length]
    """The size of the rectangular flange, along x and y."""
    centre: tuple[Place, Place] | None = None
    """The [x, y] of the flange's middle. If left out, it is midway between the outermost bolts."""
    member_size: tuple[Length, Length]
    """The footprint along x and y of the tube, web or lug that brings the load."""
    member_centre: tuple[Place, Place] | None = None
    """The [x, y] of that footprint's middle. If left out, it is the flange's."""
    mesh_size: Length | None = None
    """The size of the 3D model's elements. If left out, 120 squares of that size cover the flange."""


class Group(Section):
    positions: Annotated[list[tuple[Place, Place]], Field(min_length=2, max_length=MOST_BOLTS)]
    """Each bolt's [x, y] in the joint's face, in any pattern. The loads act about the origin."""
    alternating: bool = False
    """Whether each load case also acts in reverse, so that fatigue takes the whole swing. Otherwise each swings from
    zero."""
    flange: Flange | None = None
    """The flange that the bolts hold. Without this table it is taken as rigid, with a warning."""
