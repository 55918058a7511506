"""The spring's CAD at the operating point."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from geom import Part
from geom.parts import air_spring as shapes
from mechanisms.lobe_piston import PistonProfile
from mechanisms.rolling_lobe import RollingLobe
from studies.errors import InputError, blame
from studies.machines.air_spring.case import Piston
from studies.machines.air_spring.shared import Spring

PROFILE_POINTS = 25
THICKEST_PISTON_WALL = 0.25  # of the piston's least radius, and of its height
STOP_DIAMETER = 0.35  # of the bead's diameter
TALLEST_STOP = 0.5  # of the bead's diameter


@dataclass(frozen=True, eq=False)
class Solids:
    """The spring's parts.

    Attributes:
        wall: The rolling lobe, or one convolution.
        metal: All the other parts, by name.
        rises: For those that move, the share of the top's travel by which they do.
        enclosed_volume: The whole spring's, inside the cord line.
    """

    wall: Part
    metal: Mapping[str, Part]
    rises: Mapping[str, float]
    enclosed_volume: float


def build_solids(spring: Spring, meridian: np.ndarray, height: float) -> Solids:
    """Build the parts round a solved wall.

    Args:
        spring: The spring.
        meridian: The (r, z) of the cord line of its rolling lobe, or of its lowest convolution.
        height: The spring's height with that meridian.
    """
    bellows = spring.bellows
    bead_diameter = bellows.bead_diameter
    thickness = spring.case.bellows.wall_thickness
    metal = {"bead plate": shapes.bead_plate(bead_diameter, height, thickness)}
    rises = {"bead plate": 1.0}

    if isinstance(bellows, RollingLobe) and spring.case.piston:
        metal["piston"] = _piston(spring.case.piston, bellows.piston, spring.piston_wall, thickness)
        stop_foot = spring.piston_top
    else:
        stop_foot = 0.0
        metal["base plate"] = shapes.bead_plate(bead_diameter, 0, thickness, below=True)
        for ring in range(1, spring.convolutions):
            name = f"girdle ring {ring}"
            metal[name] = shapes.girdle_ring(bead_diameter, height * ring / spring.convolutions, thickness)
            rises[name] = ring / spring.convolutions

    least_height, _ = spring.case.operation.ends
    room = least_height - stop_foot
    if room > thickness:
        stop_height = min(room, TALLEST_STOP * bead_diameter)
        metal["bump stop"] = shapes.bump_stop(STOP_DIAMETER * bead_diameter, stop_foot, stop_height)

    volume = spring.convolutions * shapes.enclosed(meridian).mass_properties.volume
    return Solids(wall=shapes.bellows(meridian, thickness), metal=metal, rises=rises, enclosed_volume=volume)


def _piston(given: Piston, cord_line: PistonProfile, wall: float, bellows_thickness: float) -> Part:
    height = cord_line.height
    levels = np.linspace(0, height, PROFILE_POINTS)
    radii = (cord_line.diameter(height - levels) - bellows_thickness) / 2
    if wall > THICKEST_PISTON_WALL * min(radii.min(), height):
        raise InputError("piston.wall: must be under a quarter of the piston's radius and of its height")
    with blame("piston"):
        return shapes.piston(np.column_stack([radii, levels]), wall, given.material)
