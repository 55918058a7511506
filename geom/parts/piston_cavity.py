"""The space inside a trunk piston: a turned hollow, less the bosses, their struts and the panels behind the flats."""

import math

import cadquery as cq
import numpy as np

from geom.errors import require
from geom.parts.outlines import rounded
from geom.parts.piston_size import SMALL_END_ROOM, USUAL_FILLET, Drawing
from geom.parts.primitives import Point, box, cylinder_y, revolved

# Fractions of the bore.
FLAT_OFFSET = 0.44  # from the axis to the flat at each end of the pin
BELT_WALL = 0.115  # the wall's thickness behind the rings
TAPER_HEIGHT = 0.12  # over which the wall thins from the belt's to the skirt's
MARGIN = 0.012  # the least that is left of a face beside a fillet

STRUT_TOP = 0.5  # half a filleted strut's width under the crown, over the boss's radius
BOSS_EDGE = 0.2  # the radius of a boss's rounded edge, over the pin's diameter


def filleted_cavity(drawing: Drawing) -> cq.Shape:
    """What a turned hollow and a core have in common."""
    d = drawing.bore
    bottom = drawing.skirt_foot - 0.2 * d  # so that a fillet may run out at the skirt's foot
    skirt, taper_bottom, taper_top, belt = _wall(drawing, drawing.fillet)
    wall = [(skirt[0], bottom), (*taper_bottom, 2 * drawing.fillet), taper_top, (*belt, drawing.fillet)]
    hollow = revolved(rounded(cq.Workplane("YZ"), [(0, bottom), *wall, (0, drawing.ceiling)]))
    cavity = hollow.intersect(_core(drawing, bottom - d))
    is_sound = len(cavity.Solids()) == 1  # a Boolean that fails may leave nothing, and say nothing
    require(is_sound, "fillet_radius", "the piston's fillets could not be drawn; change their radius a little")
    return cavity


def _core(drawing: Drawing, bottom: float) -> cq.Solid:
    """The space between the panels, less the bosses.

    Each boss stands wholly on its panel, so at any size the same fillets run between the same planes and cylinders.
    OpenCASCADE's fillets are reliable on those, and are not where they meet the turned wall.
    """
    d = drawing.bore
    panel = panel_face(drawing)
    boss_face = d * SMALL_END_ROOM
    core = box((-d, d), (-panel, panel), (bottom, drawing.ceiling))
    if panel > boss_face:
        boss = _boss(drawing, panel)
        (core,) = core.cut(boss, boss.rotate((drawing.offset, 0, 0), (drawing.offset, 0, 1), 180)).Solids()

    def is_inside_corner(edge: cq.Edge) -> bool:
        x, y, z = edge.positionAt(0.5).toTuple()
        on_crown_or_panel = math.isclose(z, drawing.ceiling) or math.isclose(abs(y), panel)
        return on_crown_or_panel and abs(x) < 0.9 * d and z > bottom + 0.1 * d

    return core.fillet(drawing.fillet, list(filter(is_inside_corner, core.Edges())))


def panel_face(drawing: Drawing) -> float:
    """From the axis to each panel: as far out as leaves it wide enough for a boss and its fillet.

    If that leaves a boss no length, the panel takes its place.
    """
    d = drawing.bore
    fillet = drawing.fillet

    # The path of the fillet's centre, round the boss and up its strut.
    slope = _strut_slope(drawing)
    reach = drawing.boss_radius + fillet
    heights = np.linspace(0, drawing.ceiling - fillet, 50)
    round_boss = np.sqrt(np.maximum(reach**2 - heights**2, 0))
    up_strut = (reach - heights * math.sin(slope)) / math.cos(slope)
    half_widths = np.where(heights < reach * math.sin(slope), round_boss, up_strut) + abs(drawing.offset) + MARGIN * d

    radii = np.array([_wall_radius(drawing, height) for height in heights])
    on_wall = math.sqrt(max((radii**2 - half_widths**2).min(), 0))
    under_crown = fillet + math.sqrt(max((radii[-1] - fillet) ** 2 - half_widths[-1] ** 2, 0))
    face = min(on_wall, under_crown, FLAT_OFFSET * d - drawing.wall)
    boss_face = d * SMALL_END_ROOM
    return face if face > boss_face + fillet + MARGIN * d else boss_face


def _wall(drawing: Drawing, fillet: float) -> list[Point]:
    """The hollow's outline from the skirt's foot up, with room for a ``fillet`` under the crown."""
    d = drawing.bore
    inside_skirt = d / 2 - drawing.wall
    inside_belt = d / 2 - BELT_WALL * d
    taper_top = min(drawing.belt_foot, drawing.ceiling - fillet - 0.01 * d)
    return [
        (inside_skirt, drawing.skirt_foot),
        (inside_skirt, taper_top - TAPER_HEIGHT * d),
        (inside_belt, taper_top),
        (inside_belt, drawing.ceiling),
    ]


def _wall_radius(drawing: Drawing, height: float) -> float:
    radii, heights = zip(*_wall(drawing, drawing.fillet)[1:], strict=True)
    return float(np.interp(height, heights, radii))


def _strut_slope(drawing: Drawing) -> float:
    """The angle to the axis of a strut's sides, which are tangent to the boss."""
    top = STRUT_TOP * drawing.boss_radius
    to_corner = math.hypot(top, drawing.ceiling)
    return math.atan2(drawing.ceiling, top) - math.acos(drawing.boss_radius / to_corner)


def _boss(drawing: Drawing, panel: float) -> cq.Solid:
    """The one on the side of +y, with its strut. Its edge is rounded, or the strut's fillets would meet in a ridge."""
    d = drawing.bore
    radius = drawing.boss_radius
    slope = _strut_slope(drawing)
    tangent_x = radius * math.cos(slope)
    tangent_z = radius * math.sin(slope)
    top = STRUT_TOP * radius
    boss_face = d * SMALL_END_ROOM
    boss = (
        cq.Workplane("XZ", origin=(drawing.offset, d, 0))
        .polyline([(-tangent_x, tangent_z), (-top, drawing.ceiling), (top, drawing.ceiling), (tangent_x, tangent_z)])
        .threePointArc((0, -radius), (-tangent_x, tangent_z))
        .close()
        .extrude(d - boss_face)
    )
    edge = min(BOSS_EDGE * drawing.pin, panel - boss_face - drawing.fillet - MARGIN * d)
    if edge > MARGIN * d:
        boss = boss.faces("<Y").edges("not >Z").fillet(edge)
    return boss.val()


def sharp_cavity(drawing: Drawing) -> cq.Shape:
    """With a fillet round the crown alone."""
    d = drawing.bore
    ceiling = drawing.ceiling
    foot = drawing.skirt_foot
    fillet = USUAL_FILLET * d
    skirt, taper_bottom, taper_top, (inside_belt, _) = _wall(drawing, fillet)
    cavity = revolved(
        cq.Workplane("YZ")
        .polyline([(0, ceiling), (0, foot), skirt, taper_bottom])
        .lineTo(*taper_top)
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
