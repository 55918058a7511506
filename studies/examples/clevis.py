"""A fork and a lug on one pin, which has the size of their bores. Lengths are in mm."""

import cadquery as cq

pin_diameter = 20
eye_diameter = 48
lug_thickness = 16
cheek_thickness = 10
side_gap = 1  # between the lug and each cheek

slot_width = lug_thickness + 2 * side_gap
fork_width = slot_width + 2 * cheek_thickness


def eye(length: float, thickness: float) -> cq.Workplane:
    """From the pin's axis along x, with a round end."""
    radius = eye_diameter / 2
    back = -radius if length > 0 else radius
    outline = cq.Workplane(origin=(0, 0, -thickness / 2)).moveTo(length, -radius).lineTo(0, -radius)
    outline = outline.threePointArc((back, 0), (0, radius)).lineTo(length, radius).close()
    bore = cq.Workplane().circle(pin_diameter / 2).extrude(fork_width + 12, both=True)
    return outline.extrude(thickness).cut(bore)


slot = cq.Workplane().box(140, eye_diameter + 12, slot_width).edges("|Y").fillet(slot_width / 3).translate((30, 0, 0))

result = cq.Assembly()
result.add(eye(-65, fork_width).cut(slot), name="fork")
result.add(eye(60, lug_thickness), name="lug")
result.add(cq.Workplane().circle(pin_diameter / 2).extrude(fork_width / 2 + 3, both=True), name="pin")
