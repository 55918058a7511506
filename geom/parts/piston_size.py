"""A piston's dimensions, and the ring belt that every built-in piston has.

The origin is on the cylinder's axis, at the height of the pin that the connecting rod drives; z points to the
crown and the pin lies along y.
"""

from dataclasses import dataclass

from geom.errors import require
from geom.parts.primitives import Point
from geom.parts.proportions import (
    BOSS_RADIUS,
    GROOVE_DEPTH,
    GROOVE_WIDTH,
    LAND_GAP,
    LAND_WIDTH,
    SIDE_PLAY,
    SMALL_END_WIDTH,
    TOP_LAND,
)
from geom.selection import Selector, on_cylinder, on_plane
from geom.units import mm

# Fractions of the bore.
SMALL_END_ROOM = SMALL_END_WIDTH / 2 + SIDE_PLAY  # from the axis to each boss, or to each cheek of the fork
USUAL_FILLET = 0.04
LEAST_FILLET = 0.01
MOST_FILLET = 0.05  # the least room that there is between the bosses and the crown


@dataclass(frozen=True)
class PistonSize:
    """Dimensions in metres. ``skirt_length`` runs from the pin down, ``compression_height`` up.

    The pin's axis is at x = ``pin_offset``. With no ``fillet_radius``, the bosses have sharp corners.
    """

    bore: float
    crown_thickness: float
    skirt_thickness: float
    compression_height: float
    skirt_length: float
    pin_diameter: float
    rings: int
    pin_offset: float = 0.0
    fillet_radius: float = 0.0

    @property
    def belt_height(self) -> float:
        """From the crown to the foot of the lowest ring land of a built-in piston."""
        return self.bore * (TOP_LAND + self.rings * (GROOVE_WIDTH + LAND_WIDTH))


class Drawing:
    """A piston's main dimensions in mm, with levels measured up from the pin's centre."""

    def __init__(self, size: PistonSize) -> None:
        self.bore = size.bore / mm
        self.pin = size.pin_diameter / mm
        self.offset = size.pin_offset / mm
        self.fillet = size.fillet_radius / mm
        self.rings = size.rings
        self.boss_radius = BOSS_RADIUS * self.pin
        self.wall = size.skirt_thickness / mm
        self.top = size.compression_height / mm
        self.ceiling = self.top - size.crown_thickness / mm  # the crown's underside
        self.belt_foot = self.top - size.belt_height / mm
        self.skirt_foot = -size.skirt_length / mm

    def check_crown(self) -> None:
        thick_enough = self.ceiling < self.top - 0.02 * self.bore
        require(thick_enough, "crown_thickness", "the crown must be over 2 % of the bore thick")

    def check_fillet(self) -> None:
        fits = LEAST_FILLET <= round(self.fillet / self.bore, 9) <= MOST_FILLET
        require(fits, "fillet_radius", "the fillets' radius must be 1 to 5 % of the bore")

    def ring_belt(self) -> list[Point]:
        """The outline from the crown's centre to the foot of the lowest land."""
        d = self.bore
        land_radius = d * (0.5 - LAND_GAP)
        root_radius = d * (0.5 - GROOVE_DEPTH)
        outline = [(0.0, self.top), (land_radius, self.top)]
        land_foot = self.top - TOP_LAND * d
        for _ in range(self.rings):
            groove_foot = land_foot - GROOVE_WIDTH * d
            outline += [
                (land_radius, land_foot),
                (root_radius, land_foot),
                (root_radius, groove_foot),
                (land_radius, groove_foot),
            ]
            land_foot = groove_foot - LAND_WIDTH * d
        return [*outline, (land_radius, land_foot)]

    def faces(self) -> dict[str, Selector]:
        """Those that every piston has."""
        return {
            "crown": on_plane(2, self.top),
            "lands": on_cylinder(2, self.bore * (0.5 - LAND_GAP)),
            "pin_bore": on_cylinder(1, self.pin / 2, (self.offset, 0, 0)),
        }
