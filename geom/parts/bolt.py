"""A bolt, nut and rings about z, with the head's bearing face at z = 0 and the shank below; and a flange."""

import cadquery as cq
import numpy as np

from geom.materials import MATERIALS, Material
from geom.part import Part
from geom.parts.cached import cached
from geom.parts.primitives import box, cylinder_z, tube_z, turned
from geom.units import mm

STEEL = MATERIALS["42CrMo4"]

THREAD_DEPTH = 0.61  # pitches, as in an ISO metric thread
NUT_HEIGHT = 0.9  # diameters


def _hexagonal_prism(across_flats: float, bottom: float, height: float) -> cq.Shape:
    plane = cq.Workplane(origin=(0, 0, bottom))
    return plane.polygon(6, across_flats, circumscribed=True).extrude(height).val()


def _hexagon(across_flats: float, bottom: float, top: float) -> cq.Shape:
    """With its corners chamfered at about 30° at both ends."""
    face_radius = 0.48 * across_flats
    chamfer = 0.07 * across_flats
    outer_radius = face_radius + 1.7 * chamfer
    envelope = [
        (0, bottom),
        (face_radius, bottom),
        (outer_radius, bottom + chamfer),
        (outer_radius, top - chamfer),
        (face_radius, top),
        (0, top),
    ]
    return _hexagonal_prism(across_flats, bottom, top - bottom).intersect(turned(envelope))


def _stem(radius: float, pitch: float, shank: float, length: float) -> cq.Shape:
    """The plain shank, a V-groove for each turn of the thread, and a chamfered tip; in mm."""
    outline = [(0.0, 0.0), (radius, 0.0)]
    root_radius = radius - THREAD_DEPTH * pitch
    turns = int((length - shank) / pitch) - 1
    for turn in range(turns):
        crest = -shank - (turn + 0.1) * pitch
        outline += [(radius, crest), (root_radius, crest - 0.44 * pitch), (radius, crest - 0.88 * pitch)]
    chamfer = 0.6 * pitch
    outline += [(radius, chamfer - length), (radius - chamfer, -length), (0, -length)]
    return turned(outline)


@cached
def bolt(diameter: float, pitch: float, shank: float, length: float, head: tuple[float, float], socket: bool) -> Part:
    """``head`` is its width and height. The thread is drawn as rings, not as a helix."""
    radius = diameter / 2 / mm
    head_width = head[0] / mm
    head_height = head[1] / mm
    stem = _stem(radius, pitch / mm, shank / mm, length / mm)
    if socket:
        recess = _hexagonal_prism(across_flats=1.6 * radius, bottom=0.5 * head_height, height=head_height)
        head_solid = cylinder_z(head_width / 2, 0, head_height).cut(recess)
    else:
        head_solid = _hexagon(head_width, 0, head_height)
    return Part.from_shape(head_solid.fuse(stem), STEEL)


def nut(diameter: float, across_flats: float, top: float) -> Part:
    """A hexagon nut with a plain bore, below the level ``top``."""
    low = (top - NUT_HEIGHT * diameter) / mm
    high = top / mm
    blank = _hexagon(across_flats / mm, low, high)
    bore = cylinder_z(diameter / mm / 2, low, high)
    return Part.from_shape(blank.cut(bore), STEEL)


def ring(inner_diameter: float, outer_diameter: float, top: float, thickness: float, material: Material) -> Part:
    """A plate or a washer."""
    bottom = top - thickness
    solid = tube_z(inner_diameter / mm / 2, outer_diameter / mm / 2, bottom / mm, top / mm)
    return Part.from_shape(solid, material)


def flange_plate(
    centre: np.ndarray, size: np.ndarray, thickness: float, positions: np.ndarray, hole: float, material: Material
) -> Part:
    """A rectangular plate on z = 0, with a hole at each (x, y). Its faces are "top", "underside" and "holes"."""
    x, y = np.column_stack([centre - size / 2, centre + size / 2]) / mm
    height = thickness / mm
    bores = [cylinder_z(hole / 2 / mm, 0, height, *position / mm) for position in positions]
    solid = box(tuple(x), tuple(y), (0, height)).cut(*bores)
    return Part.from_shape(solid, material, {"top": ">Z", "underside": "<Z", "holes": "%CYLINDER"})
