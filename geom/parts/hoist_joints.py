"""The pinned parts of a hoist for contact models: the half of each with y ≥ 0, cut on its plane of symmetry."""

from collections.abc import Mapping

import cadquery as cq

from geom.materials import Material
from geom.part import Part
from geom.parts.cached import cached
from geom.parts.hoist import FAR
from geom.parts.primitives import box, cylinder_y
from geom.selection import Selector, on_cylinder, on_plane
from geom.units import mm

Holes = Mapping[str, tuple[float, float, float]]  # x, z and diameter


def half_of(whole: Part, holes: Holes, cut_at: float | None = None) -> Part:
    """Faces: middle, and each of the ``holes``. With ``cut_at`` it ends at that z, in the face end."""
    top = FAR if cut_at is None else cut_at / mm
    solid = whole.shape.intersect(box((-FAR, FAR), (0, FAR), (-FAR, top)))
    faces: dict[str, Selector] = {"middle": on_plane(1, 0)}
    for name, (x, z, diameter) in holes.items():
        faces[name] = on_cylinder(1, diameter / mm / 2, (x / mm, 0, z / mm))
    if cut_at is not None:
        faces["end"] = on_plane(2, top)
    return Part.from_shape(solid, whole.materials[0], faces)


@cached
def half_pin(diameter: float, length: float, material: Material) -> Part:
    """A solid pin along y, whose whole ``length`` is twice that drawn. Faces: middle, outside."""
    radius = diameter / mm / 2
    solid: cq.Shape = cylinder_y(radius, 0, length / mm / 2)
    return Part.from_shape(solid, material, {"middle": on_plane(1, 0), "outside": on_cylinder(1, radius)})
