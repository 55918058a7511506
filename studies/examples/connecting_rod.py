"""Half of a forged connecting rod, cut along its middle plane. Its inside corners are rounded. Lengths are in mm."""

import cadquery as cq

length = 140  # between the centres
width = 20  # of the whole rod, along its pins
big_bore = 44
big_eye_diameter = 62
small_bore = 20
small_eye_diameter = 33
shank_at_big_end = 24
shank_at_small_end = 18
junction_radius = 25
pocket_width = 11
pocket_depth = 7


def plan(depth: float = 0) -> cq.Workplane:
    """The rod stands along z, with its pins along y."""
    return cq.Workplane("XZ", origin=(0, depth - width / 2, 0))


foot = shank_at_big_end / 2
head = shank_at_small_end / 2
shank = plan().polyline([(-foot, 0), (foot, 0), (head, length), (-head, length)]).close().extrude(-width / 2)
big_eye = plan().transformed(rotate=(0, 0, -90)).circle(big_eye_diameter / 2).extrude(-width / 2)
small_eye = plan().center(0, length).transformed(rotate=(0, 0, 90)).circle(small_eye_diameter / 2).extrude(-width / 2)
junctions = cq.selectors.BoxSelector((-foot - 3, -width, 10), (foot + 3, width, length - 5))
blank = shank.union(big_eye).union(small_eye).edges("|Y").edges(junctions).fillet(junction_radius)

pocket_start = big_eye_diameter / 2 + 8
pocket_end = length - small_eye_diameter / 2 - 8.5
pocket = plan(-1).center(0, (pocket_start + pocket_end) / 2).slot2D(pocket_end - pocket_start, pocket_width, 90)
pocket = pocket.extrude(-pocket_depth - 1).faces(">Y").edges().fillet(3)
big_hole = plan().circle(big_bore / 2).extrude(-width / 2)
small_hole = plan().center(0, length).circle(small_bore / 2).extrude(-width / 2)
flat = cq.Workplane(origin=(0, 0, length + small_eye_diameter / 2 - 0.3)).rect(40, 2 * width).extrude(5)

result = blank.cut(pocket).cut(big_hole.union(small_hole)).cut(flat)
