"""A cup, Ø60 × 50 mm, with a wall and a crown of 6 mm. It stands on its rim."""

import cadquery as cq

outside = cq.Workplane().circle(30).extrude(50)
hollow = cq.Workplane().circle(24).extrude(44)
result = outside.cut(hollow)
