"""The connecting rod and the crank. Their pins lie along y."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import cadquery as cq

from geom.errors import require
from geom.materials import Material
from geom.part import Part
from geom.parts.cached import cached
from geom.parts.primitives import cylinder_y, prism_y
from geom.parts.proportions import BIG_END_RADIUS, LEAST_COUNTERWEIGHT, SMALL_END_RADIUS, WEB_RADIUS
from geom.selection import on_cylinder
from geom.units import mm

# The rod's I-section. In the plane of motion, as shares of the eyes' diameters:
SHANK_DEPTH = 0.68
POCKET_DEPTH = 0.4
# and along the pins, as shares of the eyes' width:
FLANGE_WIDTH = 0.65
SHANK_WEB_WIDTH = 0.25

COUNTERWEIGHT_HALF_ANGLE = 1.3  # rad
# As shares of the crank pin's diameter.
JOURNAL_RADIUS = 0.52
JOURNAL_LENGTH = 1.3
WEB_THICKNESS = 0.42


@dataclass(frozen=True)
class TrainRoom:
    """What the cylinder and the piston fix for the rod and the crank, in metres.

    ``web_gap`` is the least gap between the webs. ``largest_counterweight`` gives the radius that clears the piston,
    for webs that reach to plus and minus the y that it is given.
    """

    bore: float
    throw: float
    rod_length: float
    pin_diameter: float
    small_end_width: float
    web_gap: float
    largest_counterweight: Callable[[float], float]


@dataclass(frozen=True)
class TrainSize:
    """The dimensions of the rod and the crank, in metres."""

    crank_pin_diameter: float
    small_end_width: float
    web_gap: float
    web_thickness: float
    counterweight_radius: float


def crank_train(room: TrainRoom, material: Material, given: Mapping[str, float]) -> tuple[TrainSize, dict[str, Part]]:
    """Size and build the connecting rod and the crank. Dimensions missing from ``given`` fit the ``room``."""
    crank_pin = _crank_pin_diameter(room.bore, room.rod_length, given)
    web = WEB_THICKNESS * crank_pin
    usual_counterweight = 1.05 * (room.throw + BIG_END_RADIUS * crank_pin)  # a little past the big end's path
    counterweight = min(usual_counterweight, room.largest_counterweight(room.web_gap / 2 + web))
    size = TrainSize(
        crank_pin_diameter=crank_pin,
        small_end_width=room.small_end_width,
        web_gap=room.web_gap,
        web_thickness=web,
        counterweight_radius=max(counterweight, LEAST_COUNTERWEIGHT * crank_pin),
    )
    parts = {
        "connecting rod": connecting_rod(room.rod_length, room.pin_diameter, crank_pin, size.small_end_width, material),
        "crank": crank(room.throw, crank_pin, size.web_gap, web, size.counterweight_radius, material),
    }
    return size, parts


def web_radius(bore: float, rod_length: float, given: Mapping[str, float]) -> float:
    """How far a web reaches round the crank pin's centre. The built-in skirt stops short of it."""
    return WEB_RADIUS * _crank_pin_diameter(bore, rod_length, given)


def _crank_pin_diameter(bore: float, rod_length: float, given: Mapping[str, float]) -> float:
    return min(0.36 * bore, 0.62 * rod_length)


@cached
def connecting_rod(length: float, pin: float, crank_pin: float, width: float, material: Material) -> Part:
    """An I-section rod from the big end at the origin up z. Faces: big_end, small_end."""
    span = length / mm
    small_bore = pin / mm
    big_bore = crank_pin / mm
    half_width = width / mm / 2
    small_eye = SMALL_END_RADIUS * small_bore
    big_eye = BIG_END_RADIUS * big_bore
    require(
        span > small_eye + big_eye,
        "rod_length",
        f"a rod of {span:g} mm has no room for its two eyes, which need {small_eye + big_eye:.3g} mm",
    )

    def taper(share: float, bottom: float, top: float) -> list[tuple[float, float]]:
        wide = share * big_eye
        narrow = share * small_eye
        return [(-wide, bottom), (wide, bottom), (narrow, top), (-narrow, top)]

    flange = FLANGE_WIDTH * half_width
    shank = prism_y(taper(SHANK_DEPTH, 0, span), -flange, flange)
    pocket_bottom = 1.15 * big_eye
    pocket_top = span - 1.15 * small_eye
    if pocket_top - pocket_bottom > 0.5 * small_bore:  # a very short rod stays solid
        outline = taper(POCKET_DEPTH, pocket_bottom, pocket_top)
        pockets = [prism_y(outline, side * SHANK_WEB_WIDTH * half_width, side * half_width) for side in (1, -1)]
        shank = shank.cut(*pockets)

    eyes = [cylinder_y(big_eye, -half_width, half_width), cylinder_y(small_eye, -half_width, half_width, z=span)]
    bores = [cylinder_y(big_bore / 2, -span, span), cylinder_y(small_bore / 2, -span, span, z=span)]
    solid = shank.fuse(*eyes).cut(*bores).clean()
    faces = {"big_end": on_cylinder(1, big_bore / 2), "small_end": on_cylinder(1, small_bore / 2, (0, 0, span))}
    return Part.from_shape(solid, material, faces)


def crank_web(throw: float, pin: float, counterweight: float, start: float, end: float) -> cq.Shape:
    """A web with its counterweight opposite the crank pin, in millimetres."""
    shoulder = WEB_RADIUS * pin
    tip_x = counterweight * math.sin(COUNTERWEIGHT_HALF_ANGLE)
    tip_z = -counterweight * math.cos(COUNTERWEIGHT_HALF_ANGLE)
    return (
        cq.Workplane("XZ", origin=(0, max(start, end), 0))
        .moveTo(shoulder, throw)
        .threePointArc((0, throw + shoulder), (-shoulder, throw))
        .lineTo(-shoulder, 0)
        .lineTo(-tip_x, tip_z)
        .threePointArc((0, -counterweight), (tip_x, tip_z))
        .lineTo(shoulder, 0)
        .close()
        .extrude(abs(end - start))
        .val()
    )


@cached
def crank(throw: float, pin: float, gap: float, web: float, counterweight: float, material: Material) -> Part:
    """One throw, pin up z, webs ``gap`` apart with counterweights. Faces: crank_pin, journals."""
    pin_height = throw / mm
    pin_diameter = pin / mm
    journal_radius = JOURNAL_RADIUS * pin_diameter
    # Distances from the middle, along y.
    web_inside = gap / mm / 2
    web_outside = (gap / 2 + web) / mm
    journal_end = web_outside + JOURNAL_LENGTH * pin_diameter

    pieces = []
    for side in (1, -1):
        pieces.append(crank_web(pin_height, pin_diameter, counterweight / mm, side * web_inside, side * web_outside))
        pieces.append(cylinder_y(journal_radius, side * web_outside, side * journal_end))
    crank_pin = cylinder_y(pin_diameter / 2, -web_inside, web_inside, z=pin_height)
    faces = {
        "crank_pin": on_cylinder(1, pin_diameter / 2, (0, 0, pin_height)),
        "journals": on_cylinder(1, journal_radius),
    }
    return Part.from_shape(crank_pin.fuse(*pieces).clean(), material, faces)
