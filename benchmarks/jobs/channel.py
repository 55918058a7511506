"""A channel, 80 × 40 × 2 mm and 600 mm long."""

import cadquery as cq

outside = cq.Workplane().rect(80, 40).extrude(600)
hollow = cq.Workplane().center(0, 2).rect(76, 40).extrude(600)
result = outside.cut(hollow)
