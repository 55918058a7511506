"""A wall bracket: a plate, and a tapered arm that stands out from it between two fillets. Lengths are in mm."""

import cadquery as cq

root = 14  # the arm's thickness at the plate
tip = 6
fillet = 6

reach = 80
width = 20
plate = 8

outline = [(-plate, 25), (0, 25), (0, root / 2), (reach, tip / 2)]
side_view = cq.Workplane("XZ").polyline(outline + [(x, -z) for x, z in reversed(outline)]).close()
corners = cq.selectors.BoxSelector((-1, -width, -root), (1, width, root))
result = side_view.extrude(width / 2, both=True).edges("|Y").edges(corners).fillet(fillet)
