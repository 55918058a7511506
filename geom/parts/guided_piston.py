"""A short piston on a guided piston rod, in the frame that ``piston_size`` describes."""

import cadquery as cq
import numpy as np

from geom.errors import require
from geom.materials import Material
from geom.part import Part
from geom.parts.cached import cached
from geom.parts.outlines import Corner, rounded
from geom.parts.piston_size import SMALL_END_ROOM, Drawing, PistonSize
from geom.parts.primitives import cylinder_y, prism_y, revolved
from geom.parts.proportions import ROD_BORE
from geom.selection import on_cylinder
from geom.units import mm

CHEEK_THICKNESS = 0.11  # of the bore
MOST_ROOT_FILLET = 0.04  # of the bore: the rod's fillet on the fork, which must fit the bearing's chamfer
MOST_OF_LEDGE = 0.86  # that this fillet takes up, of the fork's top beside the rod
HUB_FILLET = 3  # times the other fillets' radius, since the whole gas load turns this corner
SLOT_HEIGHT = 0.8  # of the pin's diameter: the fork's slot above the pin's centre, which clears the small end


def clevis_size(size: PistonSize, rod_diameter: float) -> tuple[float, float]:
    """Half the width, along the pin, and the height above it, of the piston rod's forked end."""
    half_width = max(size.bore * (SMALL_END_ROOM + CHEEK_THICKNESS), 0.55 * rod_diameter)
    bridge = max(0.5 * size.pin_diameter, 0.2 * rod_diameter)  # joins the cheeks above the slot
    return half_width, SLOT_HEIGHT * size.pin_diameter + bridge


@cached
def guided_piston(size: PistonSize, rod_diameter: float, material: Material, rod_material: Material) -> Part:
    """A skirtless piston bonded to a hollow, forked rod. Faces: crown, rod, pin_bore, lands."""
    drawing = Drawing(size)
    d = drawing.bore
    rod_radius = rod_diameter / mm / 2
    require(0.05 * d <= rod_radius <= 0.35 * d, "rod_diameter", "the piston rod must be 10 to 70 % of the bore")
    drawing.check_crown()
    drawing.check_fillet()
    head = _turned([*drawing.ring_belt(), *_head_underside(drawing, rod_radius)])

    half_width, height = clevis_size(size, rod_diameter)
    root_fillet = min(drawing.fillet, MOST_ROOT_FILLET * d, MOST_OF_LEDGE * (half_width / mm - rod_radius))
    shoulder = max(1.1 * rod_radius, rod_radius + root_fillet / MOST_OF_LEDGE)
    fork = _fork(drawing, shoulder, half_width / mm, height / mm)
    rod = fork.fuse(_tube(drawing, rod_radius, root_fillet, height / mm)).clean()

    faces = drawing.faces() | {"rod": on_cylinder(2, rod_radius)}
    return Part.from_shape(cq.Compound.makeCompound([head, *rod.Solids()]), [material, rod_material], faces)


def _turned(corners: list[Corner]) -> cq.Solid:
    return revolved(rounded(cq.Workplane("YZ"), corners))


def _head_underside(drawing: Drawing, rod_radius: float) -> list[Corner]:
    """The outline in to the axis. A hub carries on the rod's wall, so that the bond lies in no corner."""
    d = drawing.bore
    ceiling = drawing.ceiling
    foot = drawing.belt_foot
    fillet = drawing.fillet
    inside = ROD_BORE * rod_radius
    hollow = foot + np.clip(ceiling - foot, 0.02 * d, 0.08 * d)
    hub = [(rod_radius, foot), (inside, foot), (inside, hollow, HUB_FILLET * fillet), (0, hollow)]

    room_for_recess = ceiling > foot + 0.05 * d and rod_radius < 0.26 * d
    if not room_for_recess:
        depth = foot + 0.04 * d
        rim = min(rod_radius + 0.1 * d, 0.42 * d)
        return [(rim, foot), (rim, depth, fillet), (rod_radius, depth, fillet), *hub]
    return [(0.4 * d, foot), (0.39 * d, ceiling, fillet), (rod_radius, ceiling, HUB_FILLET * fillet), *hub]


def _tube(drawing: Drawing, rod_radius: float, outer: float, foot: float) -> cq.Solid:
    """The rod from the fork up, with a fillet of radius ``outer`` round its foot, and a dished floor."""
    inside = ROD_BORE * rod_radius
    inner = 0.7 * inside
    return revolved(
        cq.Workplane("YZ")
        .moveTo(rod_radius + outer, foot)
        .radiusArc((rod_radius, foot + outer), outer)
        .lineTo(rod_radius, drawing.belt_foot)
        .lineTo(inside, drawing.belt_foot)
        .lineTo(inside, foot + inner)
        .radiusArc((inside - inner, foot), inner)
    )


def _fork(drawing: Drawing, least_shoulder: float, half_width: float, height: float) -> cq.Shape:
    """The piston rod's end: a block that widens from the pin up to the rod, slotted for the small end."""
    d = drawing.bore
    tip_radius = drawing.boss_radius
    shoulder = max(tip_radius, least_shoulder)
    outline = [(-tip_radius, 0), (tip_radius, 0), (shoulder, height), (-shoulder, height)]
    block = prism_y(outline, -half_width, half_width).fuse(cylinder_y(tip_radius, -half_width, half_width))

    cheek = d * SMALL_END_ROOM
    roof = SLOT_HEIGHT * drawing.pin
    fillet = min(drawing.fillet, 0.2 * drawing.pin)  # clear of the pin and of the small end
    section = [(-cheek, -d), (-cheek, roof, fillet), (cheek, roof, fillet), (cheek, -d)]
    slot = rounded(cq.Workplane("YZ", origin=(-d, 0, 0)), section).close().extrude(2 * d).val()
    return block.cut(slot, cylinder_y(drawing.pin / 2, -d, d))
