"""A hub on a shaft, each drawn at its true size. Lengths are in mm."""

import cadquery as cq

bore = 40
interference = 0.030  # on the diameter
hub_diameter = 70
hub_length = 30

shaft = cq.Workplane(origin=(0, 0, -30)).circle((bore + interference) / 2).extrude(hub_length + 40)
hub = cq.Workplane().circle(hub_diameter / 2).circle(bore / 2).extrude(hub_length)

result = cq.Assembly()
result.add(shaft, name="shaft")
result.add(hub, name="hub")
