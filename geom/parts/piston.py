"""A trunk piston, which runs on its skirt, and the piston pin; in the frame that ``piston_size`` describes."""

import cadquery as cq

from geom.errors import require
from geom.materials import Material
from geom.part import Part
from geom.parts.cached import cached
from geom.parts.piston_cavity import FLAT_OFFSET, filleted_cavity, sharp_cavity
from geom.parts.piston_size import Drawing, PistonSize
from geom.parts.primitives import box, cylinder_y, prism_y, turned
from geom.parts.proportions import LAND_GAP
from geom.selection import on_cylinder
from geom.units import mm

# Fractions of the bore.
PIN_LENGTH = 0.84
MOST_PIN_OFFSET = 0.05  # real pistons have 0.01 to 0.02
FLAT_FILLET = 0.025  # where each flat beside the pin ends


@cached
def trunk_piston(size: PistonSize, material: Material) -> Part:
    """Crown, ring belt, skirt and pin bosses. Faces: crown, skirt, pin_bore, lands."""
    drawing = Drawing(size)
    _check_trunk(drawing)
    d = drawing.bore
    radius = d / 2
    # The lowest land ends in a chamfer out to the skirt.
    chamfer = [(d * (0.5 - LAND_GAP), drawing.belt_foot + 0.015 * d), (radius, drawing.belt_foot)]
    outside = [*drawing.ring_belt()[:-1], *chamfer, (radius, drawing.skirt_foot), (0, drawing.skirt_foot)]
    pin_bore = cylinder_y(drawing.pin / 2, -d, d, x=drawing.offset)
    cavity = filleted_cavity(drawing) if drawing.fillet else sharp_cavity(drawing)
    solid = turned(outside).cut(cavity, pin_bore, *_skirt_reliefs(drawing)).clean()
    faces = drawing.faces() | {"skirt": on_cylinder(2, radius)}
    return Part.from_shape(solid, material, faces)


def sharp_piston(bore: float, material: Material) -> Part:
    """The part study's piston. Cases pick its faces by number, so its shape must not change."""
    size = PistonSize(
        bore=bore,
        crown_thickness=0.11 * bore,
        skirt_thickness=0.05 * bore,
        compression_height=(0.3 + 0.085 * 2) * bore,
        skirt_length=0.38 * bore,
        pin_diameter=0.26 * bore,
        rings=2,
    )
    return trunk_piston(size, material)


def _check_trunk(drawing: Drawing) -> None:
    d = drawing.bore
    require(0.1 * d <= drawing.pin <= 0.4 * d, "pin_diameter", "the pin must be 10 to 40 % of the bore")
    require(0.015 * d <= drawing.wall <= 0.1 * d, "skirt_thickness", "the skirt must be 1.5 to 10 % of the bore thick")
    require(abs(drawing.offset) <= MOST_PIN_OFFSET * d, "pin_offset", "the offset must be within 5 % of the bore")
    rings_clear_pin = drawing.belt_foot > drawing.pin / 2 + 0.06 * d
    require(rings_clear_pin, "compression_height", "the ring grooves would cut into the pin bore")
    crown_clears_rod = drawing.ceiling > drawing.boss_radius + 0.05 * d
    require(crown_clears_rod, "crown_thickness", "the crown leaves no room for the connecting rod")
    drawing.check_crown()
    if drawing.fillet:
        drawing.check_fillet()
    skirt_covers_bosses = -drawing.skirt_foot > drawing.boss_radius + 0.02 * d
    require(skirt_covers_bosses, "skirt_length", "the skirt must reach below the pin bosses")


def _skirt_reliefs(drawing: Drawing) -> list[cq.Shape]:
    """Flats beside the pin, which leave two thrust faces as on a slipper piston, and arches that clear the crank."""
    d = drawing.bore
    foot = drawing.skirt_foot
    flat = FLAT_OFFSET * d
    flat_top = drawing.belt_foot - 0.02 * d
    reliefs = [box((-d, d), (side * flat, side * d), (foot - 1, flat_top)) for side in (1, -1)]
    if drawing.fillet:  # a sharp corner here would face the lowest groove's, across its land
        reliefs = [cq.Workplane(obj=relief).edges("|X and >Z").fillet(FLAT_FILLET * d).val() for relief in reliefs]

    below_boss = max(0.04 * d, drawing.fillet + 0.02 * d)
    arch_height = min(-foot - drawing.boss_radius - below_boss, 0.12 * d)
    if arch_height > 0.03 * d:
        bottom = foot - 0.01 * d
        top = foot + arch_height
        arch = [(-0.22 * d, bottom), (-0.12 * d, top), (0.12 * d, top), (0.22 * d, bottom)]
        reliefs.append(prism_y(arch, -d, d))
    return reliefs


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
