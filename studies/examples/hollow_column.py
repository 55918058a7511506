"""A rectangular hollow section with a cap plate. Lengths are in mm."""

import cadquery as cq

length = 1000
depth = 80
width = 50
wall = 4
cap_thickness = 12

tube = cq.Workplane().rect(depth, width).rect(depth - 2 * wall, width - 2 * wall).extrude(length)
cap = cq.Workplane(origin=(0, 0, length)).rect(depth, width).extrude(cap_thickness)
result = tube.union(cap)
