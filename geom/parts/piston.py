"""Pistons: a trunk piston on its skirt, and a short one on a guided piston rod.

The origin is on the cylinder's axis, at the height of the pin that the connecting rod drives; z points to the
crown and the pin lies along y.
"""

from dataclasses import dataclass

import cadquery as cq

from geom.errors import require
from geom.materials import Material
from geom.part import Part
from geom.parts.cached import cached
from geom.parts.primitives import Point, box, cylinder_y, prism_y, revolved, tube_z, turned
from geom.parts.proportions import (
    BOSS_RADIUS,
    GROOVE_DEPTH,
    GROOVE_WIDTH,
    LAND_GAP,
    LAND_WIDTH,
    ROD_BORE,
    SIDE_PLAY,
    SMALL_END_WIDTH,
    TOP_LAND,
)
from geom.selection import on_cylinder, on_plane
from geom.units import mm

# Fractions of the bore.
PIN_LENGTH = 0.84
FLAT_OFFSET = 0.44  # from the axis to the flat at each end of the pin
BELT_WALL = 0.115  # the wall's thickness behind the rings
CROWN_FILLET = 0.04  # the radius under the crown
SMALL_END_ROOM = SMALL_END_WIDTH / 2 + SIDE_PLAY  # from the axis to each boss, or to each cheek of the fork
CHEEK_THICKNESS = 0.11
MOST_PIN_OFFSET = 0.05  # real pistons have 0.01 to 0.02

# Fractions of the pin's diameter.
SLOT_HEIGHT = 0.8  # of the fork's slot above the pin's centre, which clears the small end


@dataclass(frozen=True)
class PistonSize:
    """Dimensions in metres. ``skirt_length`` runs from the pin down, ``compression_height`` up.

    The pin's axis is at x = ``pin_offset``.
    """

    bore: float
    crown_thickness: float
    skirt_thickness: float
    compression_height: float
    skirt_length: float
    pin_diameter: float
    rings: int
    pin_offset: float = 0.0

    @property
    def belt_height(self) -> float:
        """From the crown to the foot of the lowest ring land."""
        return self.bore * (TOP_LAND + self.rings * (GROOVE_WIDTH + LAND_WIDTH))


def _ring_belt(size: PistonSize, top: float) -> list[Point]:
    """The outline from the crown's centre to the foot of the lowest land."""
    d = size.bore / mm
    land_radius = d * (0.5 - LAND_GAP)
    root_radius = d * (0.5 - GROOVE_DEPTH)
    outline = [(0.0, top), (land_radius, top)]
    land_foot = top - TOP_LAND * d
    for _ in range(size.rings):
        groove_foot = land_foot - GROOVE_WIDTH * d
        outline += [
            (land_radius, land_foot),
            (root_radius, land_foot),
            (root_radius, groove_foot),
            (land_radius, groove_foot),
        ]
        land_foot = groove_foot - LAND_WIDTH * d
    return [*outline, (land_radius, land_foot)]


class _Drawing:
    """A piston's main dimensions in mm, with levels measured up from the pin's centre."""

    def __init__(self, size: PistonSize) -> None:
        self.bore = size.bore / mm
        self.pin = size.pin_diameter / mm
        self.offset = size.pin_offset / mm
        self.boss_radius = BOSS_RADIUS * self.pin
        self.wall = size.skirt_thickness / mm
        self.top = size.compression_height / mm
        self.ceiling = self.top - size.crown_thickness / mm  # the crown's underside
        self.belt_foot = self.top - size.belt_height / mm
        self.skirt_foot = -size.skirt_length / mm


@cached
def trunk_piston(size: PistonSize, material: Material) -> Part:
    """Crown, ring belt, skirt and pin bosses. Faces: crown, skirt, pin_bore, lands."""
    drawing = _Drawing(size)
    _check_trunk(drawing)
    d = drawing.bore
    radius = d / 2
    # The lowest land ends in a chamfer out to the skirt.
    chamfer = [(d * (0.5 - LAND_GAP), drawing.belt_foot + 0.015 * d), (radius, drawing.belt_foot)]
    outside = [*_ring_belt(size, drawing.top)[:-1], *chamfer, (radius, drawing.skirt_foot), (0, drawing.skirt_foot)]
    pin_bore = cylinder_y(drawing.pin / 2, -d, d, x=drawing.offset)
    solid = turned(outside).cut(_cavity(drawing), pin_bore, *_skirt_reliefs(drawing)).clean()
    faces = _piston_faces(size, drawing.top) | {"skirt": on_cylinder(2, radius)}
    return Part.from_shape(solid, material, faces)


def _check_trunk(drawing: _Drawing) -> None:
    d = drawing.bore
    require(0.1 * d <= drawing.pin <= 0.4 * d, "pin_diameter", "the pin must be 10 to 40 % of the bore")
    require(0.015 * d <= drawing.wall <= 0.1 * d, "skirt_thickness", "the skirt must be 1.5 to 10 % of the bore thick")
    require(abs(drawing.offset) <= MOST_PIN_OFFSET * d, "pin_offset", "the offset must be within 5 % of the bore")
    rings_clear_pin = drawing.belt_foot > drawing.pin / 2 + 0.06 * d
    require(rings_clear_pin, "compression_height", "the ring grooves would cut into the pin bore")
    crown_clears_rod = drawing.ceiling > drawing.boss_radius + 0.05 * d
    require(crown_clears_rod, "crown_thickness", "the crown leaves no room for the connecting rod")
    _check_crown(drawing)
    skirt_covers_bosses = -drawing.skirt_foot > drawing.boss_radius + 0.02 * d
    require(skirt_covers_bosses, "skirt_length", "the skirt must reach below the pin bosses")


def _check_crown(drawing: _Drawing) -> None:
    thick_enough = drawing.ceiling < drawing.top - 0.02 * drawing.bore
    require(thick_enough, "crown_thickness", "the crown must be over 2 % of the bore thick")


def _cavity(drawing: _Drawing) -> cq.Shape:
    """The space inside a trunk piston: a turned hollow, less the bosses, their struts and the walls of the flats."""
    d = drawing.bore
    ceiling = drawing.ceiling
    foot = drawing.skirt_foot
    inside_skirt = d / 2 - drawing.wall
    inside_belt = d / 2 - BELT_WALL * d
    fillet = CROWN_FILLET * d
    taper_top = min(drawing.belt_foot, ceiling - fillet - 0.01 * d)
    taper_bottom = taper_top - 0.12 * d
    cavity = revolved(
        cq.Workplane("YZ")
        .polyline([(0, ceiling), (0, foot), (inside_skirt, foot), (inside_skirt, taper_bottom)])
        .lineTo(inside_belt, taper_top)
        .lineTo(inside_belt, ceiling - fillet)
        .radiusArc((inside_belt - fillet, ceiling), -fillet)
    )

    boss_face = d * SMALL_END_ROOM
    inside_flat = FLAT_OFFSET * d - drawing.wall
    strut_half_width = 0.6 * drawing.boss_radius
    strut_sides = (drawing.offset - strut_half_width, drawing.offset + strut_half_width)
    for side in (1, -1):
        boss = cylinder_y(drawing.boss_radius, side * boss_face, side * d, x=drawing.offset)
        strut = box(strut_sides, (side * boss_face, side * d), (0, drawing.top))
        panel = box((-d, d), (side * inside_flat, side * d), (foot - 1, drawing.top))
        cavity = cavity.cut(boss, strut, panel)
    return cavity


def _skirt_reliefs(drawing: _Drawing) -> list[cq.Shape]:
    """Flats beside the pin, which leave two thrust faces as on a slipper piston, and arches that clear the crank."""
    d = drawing.bore
    foot = drawing.skirt_foot
    flat = FLAT_OFFSET * d
    flat_top = drawing.belt_foot - 0.02 * d
    reliefs = [box((-d, d), (side * flat, side * d), (foot - 1, flat_top)) for side in (1, -1)]

    arch_height = min(-foot - drawing.boss_radius - 0.04 * d, 0.12 * d)
    if arch_height > 0.03 * d:
        bottom = foot - 0.01 * d
        top = foot + arch_height
        arch = [(-0.22 * d, bottom), (-0.12 * d, top), (0.12 * d, top), (0.22 * d, bottom)]
        reliefs.append(prism_y(arch, -d, d))
    return reliefs


def _piston_faces(size: PistonSize, top: float) -> dict:
    return {
        "crown": on_plane(2, top),
        "lands": on_cylinder(2, size.bore / mm * (0.5 - LAND_GAP)),
        "pin_bore": on_cylinder(1, size.pin_diameter / mm / 2, (size.pin_offset / mm, 0, 0)),
    }


def clevis_size(size: PistonSize, rod_diameter: float) -> tuple[float, float]:
    """Half the width, along the pin, and the height above it, of the piston rod's forked end."""
    half_width = max(size.bore * (SMALL_END_ROOM + CHEEK_THICKNESS), 0.55 * rod_diameter)
    bridge = max(0.5 * size.pin_diameter, 0.2 * rod_diameter)  # joins the cheeks above the slot
    return half_width, SLOT_HEIGHT * size.pin_diameter + bridge


@cached
def guided_piston(size: PistonSize, rod_diameter: float, material: Material, rod_material: Material) -> Part:
    """A skirtless piston bonded to a hollow, forked rod. Faces: crown, rod, pin_bore, lands."""
    drawing = _Drawing(size)
    d = drawing.bore
    rod_radius = rod_diameter / mm / 2
    require(0.05 * d <= rod_radius <= 0.35 * d, "rod_diameter", "the piston rod must be 10 to 70 % of the bore")
    _check_crown(drawing)
    head = turned([*_ring_belt(size, drawing.top), *_head_underside(drawing, rod_radius)])

    half_width, height = clevis_size(size, rod_diameter)
    fork = _fork(drawing, rod_radius, half_width / mm, height / mm)
    tube = tube_z(ROD_BORE * rod_radius, rod_radius, height / mm, drawing.belt_foot)
    rod = fork.fuse(tube).clean()

    faces = _piston_faces(size, drawing.top) | {"rod": on_cylinder(2, rod_radius)}
    return Part.from_shape(cq.Compound.makeCompound([head, *rod.Solids()]), [material, rod_material], faces)


def _head_underside(drawing: _Drawing, rod_radius: float) -> list[Point]:
    """The outline in to the axis: a seat for the rod, with a recess round it if there is room for one."""
    d = drawing.bore
    ceiling = drawing.ceiling
    foot = drawing.belt_foot
    seat = [(rod_radius + 0.06 * d, foot), (0, foot)]
    room_for_recess = ceiling > foot + 0.05 * d and rod_radius < 0.26 * d
    if not room_for_recess:
        return seat
    recess = [(0.4 * d, foot), (0.39 * d, ceiling - 0.02 * d), (0.37 * d, ceiling), (rod_radius + 0.1 * d, ceiling)]
    return [*recess, *seat]


def _fork(drawing: _Drawing, rod_radius: float, half_width: float, height: float) -> cq.Shape:
    """The piston rod's end: a block that widens from the pin up to the rod, slotted for the small end."""
    d = drawing.bore
    tip_radius = drawing.boss_radius
    shoulder = max(tip_radius, 1.1 * rod_radius)
    outline = [(-tip_radius, 0), (tip_radius, 0), (shoulder, height), (-shoulder, height)]
    block = prism_y(outline, -half_width, half_width).fuse(cylinder_y(tip_radius, -half_width, half_width))
    cheek_face = d * SMALL_END_ROOM
    slot = box((-d, d), (-cheek_face, cheek_face), (-d, SLOT_HEIGHT * drawing.pin))
    return block.cut(slot, cylinder_y(drawing.pin / 2, -d, d))


def pin(diameter: float, bore_diameter: float, length: float, material: Material) -> Part:
    """A piston pin, which is solid if ``bore_diameter`` is zero. Face: outside."""
    has_wall = 0 <= bore_diameter <= 0.9 * diameter
    require(has_wall, "pin_bore_diameter", f"the bore must be at most 90 % of the {diameter / mm:.4g} mm pin")
    radius = diameter / mm / 2
    half_length = length / mm / 2
    bar = cylinder_y(radius, -half_length, half_length)
    if bore_diameter:
        bar = bar.cut(cylinder_y(bore_diameter / mm / 2, -half_length, half_length))
    return Part.from_shape(bar, material, {"outside": on_cylinder(1, radius)})
