"""A hoist's parts, and their places at any tip angle."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from geom.part import Part
from geom.parts import hoist as shapes
from geom.poses import Pose
from studies.machines.tipper.closed_form import Lift, plate_size
from studies.machines.tipper.strength.closed_form.strut import Strut

# From the truck's centre line to the outermost copy of each part. They are for drawing only.
CYLINDER_OFFSET = 0.11
PLATE_OFFSET = 0.23
LINK_OFFSET = 0.33

Pins = Mapping[str, complex]  # each pin's place, x + iz


@dataclass(frozen=True, eq=False)
class Component:
    """A part of the hoist, and its ``count`` copies side by side out to ``offset`` from the centre line.

    ``place`` gives a copy's pose from the pins' places and its own y.
    """

    part: Part
    count: int
    offset: float
    place: Callable[[Pins, float], Pose]

    def copies(self, name: str) -> dict[str, float]:
        """Each copy's y, by its numbered name."""
        sides = np.linspace(-self.offset, self.offset, self.count) if self.count > 1 else [0.0]
        return {f"{name} {number}": y for number, y in enumerate(sides, 1)}


@dataclass(frozen=True, eq=False)
class HoistCad:
    """The body, the subframe, and the hoist between them. ``components`` is by link or piece of the cylinder."""

    lift: Lift
    body: Part
    subframe: Part
    components: Mapping[str, Component]

    @property
    def hoist_parts(self) -> dict[str, Part]:
        """An entry for each copy of each component."""
        return {copy: component.part for name, component in self.components.items() for copy in component.copies(name)}

    @property
    def parts(self) -> dict[str, Part]:
        return {"body": self.body, "subframe": self.subframe, **self.hoist_parts}

    def pose(self, angle: float) -> dict[str, Pose]:
        """Where each of ``parts`` lies at a tip angle."""
        stroke = self.lift.stroke
        pins = {name: complex(np.interp(angle, stroke.angles, path)) for name, path in stroke.pins.items()}
        poses = {"body": Pose(angle=-angle), "subframe": Pose()}
        for name, component in self.components.items():
            for copy, y in component.copies(name).items():
                poses[copy] = component.place(pins, y)
        return poses


def hoist_cad(lift: Lift, body: Part, subframe: Part) -> HoistCad:
    """Build a hoist's cylinder and links. The named two-pin link is a tube, and every other a plate."""
    components = _cylinder_pieces(lift)
    for name in lift.hoist_links:
        if lift.strut and name == lift.strut.link.name:
            components[name] = _link(lift, lift.strut)
        else:
            components[name] = _plate(lift, name)
    return HoistCad(lift, body, subframe, components)


def _cylinder_pieces(lift: Lift) -> dict[str, Component]:
    """The barrel, with an eye at its foot, and each stage; the last has an eye at its head."""
    length = lift.cylinder.closed_length
    sections = lift.cylinder.sections
    eye_heights = {len(sections) - 1: length, 0: 0.0}
    base, head = lift.linkage.cylinder
    offset = CYLINDER_OFFSET
    if lift.hoist.spacing and not lift.hoist_links:
        offset = lift.hoist.spacing / 2
    pieces = {}
    for stage, (outer, inner) in enumerate(sections):
        name = f"cylinder stage {stage}" if stage else "cylinder barrel"
        part = shapes.cylinder_piece(outer, inner, length, eye_heights.get(stage))
        place = partial(_place_along, lift, base, head, stage)
        pieces[name] = Component(part, lift.hoist.cylinders, offset, place)
    return pieces


def _link(lift: Lift, strut: Strut) -> Component:
    link = strut.link
    part = shapes.link(
        width=link.width,
        height=link.height,
        wall=link.wall,
        length=strut.length,
        pin=strut.joint.diameter,
        eye=strut.joint.outer_diameter,
        eye_width=strut.joint.width,
        material=link.material,
    )
    foot, head = lift.linkage.links[link.name]
    return Component(part, link.count, LINK_OFFSET, partial(_place_along, lift, foot, head, 0))


def _plate(lift: Lift, name: str) -> Component:
    size = plate_size(lift, name)
    holes = {}
    for pin, diameter in size.pin_diameters.items():
        centre = lift.stroke.pins[pin][0]
        holes[pin] = (centre.real, centre.imag, diameter)
    part = shapes.plate(holes, size.edge_radius, size.thickness, size.material)
    first, second, *_ = lift.linkage.links[name]
    return Component(part, lift.hoist.cylinders, PLATE_OFFSET, partial(_place_rigidly, lift, first, second))


def _place_along(lift: Lift, foot: str, head: str, stages: int, pins: Pins, y: float) -> Pose:
    """For a part drawn along z from the pin ``foot``, and pushed out by the cylinder's first ``stages``."""
    span = pins[head] - pins[foot]
    pushed_out = lift.cylinder.extensions(abs(span))[:stages].sum()
    start = pins[foot] + span / abs(span) * pushed_out
    return Pose(x=start.real, y=y, z=start.imag, angle=float(np.arctan2(span.real, span.imag)))


def _place_rigidly(lift: Lift, first: str, second: str, pins: Pins, y: float) -> Pose:
    """For a part drawn where it lies with the body down, and carried by two of its pins."""
    first_as_drawn = lift.stroke.pins[first][0]
    second_as_drawn = lift.stroke.pins[second][0]
    rotation = (pins[second] - pins[first]) / (second_as_drawn - first_as_drawn)
    shift = pins[first] - first_as_drawn * rotation
    return Pose(x=shift.real, y=y, z=shift.imag, angle=-float(np.angle(rotation)))
