"""What guides a piston: the liner, and a linear bearing on its rod. Both stand on the z axis."""

from geom.materials import Material
from geom.part import Part
from geom.parts.primitives import tube_z, turned
from geom.selection import on_cylinder
from geom.units import mm


def liner(bore: float, foot: float, highest_crown: float, material: Material) -> Part:
    """A sleeve with a collar at its top, which is just above the crown."""
    d = bore / mm
    bottom = foot / mm
    top = highest_crown / mm + 0.01 * bore / mm
    outer_radius = 0.57 * d
    collar_radius = 0.63 * d
    collar_bottom = top - 0.08 * d
    section = [
        (d / 2, bottom),
        (outer_radius, bottom),
        (outer_radius, collar_bottom),
        (collar_radius, collar_bottom),
        (collar_radius, top),
        (d / 2, top),
    ]
    return Part.from_shape(turned(section), material, {"bore": on_cylinder(2, d / 2)})


def linear_bearing(d: float, bottom: float, top: float, row_width: float, material: Material) -> Part:
    """A bush of bore ``d`` with circlip grooves, relieved inside between its two ball rows; in mm."""
    outer_radius = 0.8 * d
    groove_radius = 0.76 * d
    groove_half_width = 0.04 * d
    groove_inset = 0.3 * d
    cuts = [
        tube_z(groove_radius, d, z - groove_half_width, z + groove_half_width)
        for z in (bottom + groove_inset, top - groove_inset)
    ]
    if top - bottom > 2.1 * row_width:  # a narrower relief would be a sliver
        cuts.append(tube_z(0.4 * d, 0.58 * d, bottom + row_width, top - row_width))
    chamfer = [(d / 2, bottom + 0.2 * row_width), (d / 2 + 0.08 * row_width, bottom)]  # for the rod's fillet
    solid = turned([*chamfer, (outer_radius, bottom), (outer_radius, top), (d / 2, top)]).cut(*cuts)
    return Part.from_shape(solid, material, {"rows": on_cylinder(2, d / 2)})
