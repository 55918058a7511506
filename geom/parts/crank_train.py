"""The connecting rod and the crank. Their pins lie along y."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import cadquery as cq

from geom.errors import require
from geom.materials import Material
from geom.part import Part
from geom.parts.cached import cached
from geom.parts.primitives import cylinder_y, prism_y
from geom.parts.proportions import WEB_RADIUS
from geom.parts.train_size import CrankSize, RodSize, train_size
from geom.parts.train_size import TrainRoom as TrainRoom
from geom.parts.train_size import TrainSize as TrainSize
from geom.parts.train_size import web_radius as web_radius
from geom.selection import on_cylinder, on_plane
from geom.units import mm

COUNTERWEIGHT_HALF_ANGLE = 1.3  # rad


def crank_train(room: TrainRoom, material: Material, given: Mapping[str, Any]) -> tuple[TrainSize, dict[str, Part]]:
    """Size and build the connecting rod and the crank. Dimensions missing from ``given`` fit the ``room``.

    Both are of that ``material``, unless ``given`` has a ``rod_material`` or a ``crank_material``.
    """
    size = train_size(room, given)
    parts = {
        "connecting rod": sized_rod(size.rod, given.get("rod_material", material)),
        "crank": crank(size.crank, given.get("crank_material", material)),
    }
    return size, parts


def connecting_rod(length: float, pin: float, crank_pin: float, width: float, material: Material) -> Part:
    """A ``sized_rod`` with the usual shank."""
    return sized_rod(RodSize.usual(length, pin, crank_pin, width), material)


@cached
def sized_rod(size: RodSize, material: Material) -> Part:
    """An I-section rod from the big end at the origin up z. Faces: big_end, small_end."""
    span = size.length / mm
    small_bore = size.small_bore / mm
    big_bore = size.big_bore / mm
    half_width = size.width / mm / 2
    small_eye = size.small_eye / mm
    big_eye = size.big_eye / mm
    require(
        span > small_eye + big_eye,
        "rod_length",
        f"a rod of {span:g} mm has no room for its two eyes, which need {small_eye + big_eye:.3g} mm",
    )

    def taper(depth_at: Callable[[float], float], bottom: float, top: float) -> list[tuple[float, float]]:
        wide = depth_at(bottom) / mm / 2
        narrow = depth_at(top) / mm / 2
        return [(-wide, bottom / mm), (wide, bottom / mm), (narrow, top / mm), (-narrow, top / mm)]

    flange = size.shank_width / mm / 2
    shank = prism_y(taper(size.depth_at, 0, size.length), -flange, flange)
    if size.pocket:
        outline = taper(size.pocket_depth_at, *size.pocket)
        shank = shank.cut(*[prism_y(outline, side * size.web_width / mm / 2, side * half_width) for side in (1, -1)])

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
def crank(size: CrankSize, material: Material) -> Part:
    """One throw with its pin up z, and a fillet wherever pin or journal meets a web. It is driven at +y.

    Faces: crank_pin, pin_fillets, journal_fillets, drive_journal, free_journal, drive_end.
    """
    throw = size.throw / mm
    pin_radius = size.pin_diameter / mm / 2
    journal_radius = size.journal_diameter / mm / 2
    # Distances from the middle, along y.
    web_inside = size.web_gap / mm / 2
    web_outside = size.web_outside / mm
    journal_end = web_outside + size.journal_length / mm

    pieces = []
    usual_pin = size.web_radius / WEB_RADIUS / mm  # whose web reaches as far
    for side in (1, -1):
        web = crank_web(throw, usual_pin, size.counterweight_radius / mm, side * web_inside, side * web_outside)
        pieces += [web, cylinder_y(journal_radius, side * web_outside, side * journal_end)]
    sharp = cylinder_y(pin_radius, -web_inside, web_inside, z=throw).fuse(*pieces).clean().Solids()[0]

    def is_corner(edge: cq.Edge, radius: float, distance: float) -> bool:
        is_round = edge.geomType() == "CIRCLE" and math.isclose(edge.radius(), radius)
        return is_round and math.isclose(abs(edge.Center().y), distance)

    def is_fillet(face: cq.Face, is_between_webs: bool) -> bool:
        return face.geomType() == "TORUS" and (abs(face.Center().y) < web_inside) == is_between_webs

    corners = [
        edge
        for edge in sharp.Edges()
        if is_corner(edge, pin_radius, web_inside) or is_corner(edge, journal_radius, web_outside)
    ]
    on_journal = on_cylinder(1, journal_radius)
    faces = {
        "crank_pin": on_cylinder(1, pin_radius, (0, 0, throw)),
        "pin_fillets": lambda face: is_fillet(face, is_between_webs=True),
        "journal_fillets": lambda face: is_fillet(face, is_between_webs=False),
        "drive_journal": lambda face: on_journal(face) and face.Center().y > 0,
        "free_journal": lambda face: on_journal(face) and face.Center().y < 0,
        "drive_end": on_plane(1, journal_end),
    }
    return Part.from_shape(sharp.fillet(size.fillet_radius / mm, corners), material, faces)
