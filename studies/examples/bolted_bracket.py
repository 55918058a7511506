"""An angle bracket on a stretch of a chassis rail, with two holes through both. Lengths are in mm."""

import cadquery as cq

from geom import MATERIALS
from geom.parts.bracket import bracket
from geom.units import mm

thickness = 10
fillet = 8
rail_thickness = 12

angle = bracket(MATERIALS["S355"], thickness=thickness * mm, fillet=fillet * mm)
holes = [(55.7, 14), (55.7, -14)]  # where the bracket has its own
rail = cq.Workplane().center(35, 0).rect(100, 90).extrude(-rail_thickness)
rail = rail.cut(cq.Workplane().pushPoints(holes).circle(5.5).extrude(-rail_thickness))

result = cq.Assembly()
result.add(angle.shape, name="bracket")
result.add(rail, name="rail")
