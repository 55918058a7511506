"""One hoist over its stroke: the linkage, its cylinder, its link as a column, and the sizes of its pins and plates.

Points and forces in the linkage's plane are complex numbers, x + iz.
"""

from dataclasses import dataclass, replace

import numpy as np

from geom.grades import RulingSection, Strength, strength_of
from geom.materials import MATERIALS, Material
from mechanisms import Column, Linkage, Tube
from mechanisms.hydraulics import Cylinder, size_cylinder, with_stage_ends
from mechanisms.linkage import Stroke
from mechanisms.pin_joint import EYE_RATIO, Lap, PinJoint, eye_diameter, smallest_joint
from mechanisms.truck import BodyLayout
from studies.errors import InputError, blame
from studies.machines.tipper.case import PIN_KEYS, Hoist, Hydraulics, Link, TipperCase
from studies.machines.tipper.strength.closed_form.strut import Strut

PIN_STEEL = MATERIALS["42CrMo4"]
EYE_WIDTH = 1.3  # of the tube's
BORE_STRESS_FACTOR = 2.5  # a bore's peak stress over its mean bearing pressure, roughly
BEARING_ALLOWANCE = 1.5  # EN 1993-1-8 lets bearing pressure reach 1.5 times yield, which a plate is not to use
THINNEST_PLATE = 0.01
PLATE_STEP = 0.005
TRUCK_LINKS = ("chassis", "body")  # the two links of every linkage that are no part of the hoist
# The pins on each link, for each built-in type of hoist.
_LINKS = {
    "direct": {"chassis": ["cylinder_base"], "body": ["cylinder_head"]},
    "rocker": {
        "chassis": ["pivot", "cylinder_base"],
        "body": ["link_head"],
        "rocker": ["pivot", "cylinder_head", "link_foot"],
        "link": ["link_foot", "link_head"],
    },
    "scissor": {
        "chassis": ["pivot"],
        "body": ["link_head", "cylinder_base"],
        "arm": ["pivot", "cylinder_head", "link_foot"],
        "link": ["link_foot", "link_head"],
    },
}


@dataclass(frozen=True, eq=False)
class Lift:
    """A hoist tipping the body. The stroke's forces are summed over the hoist's cylinders."""

    name: str
    hoist: Hoist
    linkage: Linkage
    stroke: Stroke
    cylinder: Cylinder
    strut: Strut | None

    @property
    def force_per_cylinder(self) -> np.ndarray:
        return self.stroke.force / self.hoist.cylinders

    @property
    def peak_pressure(self) -> float:
        """The pressure jumps where a narrower stage takes over, so those places are added to the stroke's steps."""
        lengths, forces = with_stage_ends(self.stroke.length, self.force_per_cylinder, self.hoist.stages)
        return float(self.cylinder.pressure(lengths, forces).max())

    @property
    def hoist_links(self) -> list[str]:
        """The names of the links between chassis and body."""
        return [name for name in self.linkage.links if name not in TRUCK_LINKS]

    def peak_pin_force(self, link: str, pin: str) -> float:
        """The greatest force of a pin on a link, summed over the link's copies."""
        return np.abs(self.stroke.forces[link, pin]).max()


@dataclass(frozen=True)
class PlateSize:
    """A rocker or an arm. ``pin_diameters`` is by pin."""

    thickness: float
    pin_diameters: dict[str, float]
    material: Material

    @property
    def strength(self) -> Strength:
        return strength_of(self.material, RulingSection(self.thickness))

    @property
    def edge_radius(self) -> float:
        """From the pins to its outline."""
        return EYE_RATIO * max(self.pin_diameters.values()) / 2

    def joint(self, diameter: float) -> PinJoint:
        """A pin through this plate. What surrounds the hole is left to the finite elements."""
        return PinJoint(
            diameter=diameter,
            width=self.thickness,
            outer_diameter=np.inf,
            eye_yield=self.strength.value,
            pin_yield=pin_strength(diameter).value,
        )


def pin_strength(diameter: float) -> Strength:
    return strength_of(PIN_STEEL, RulingSection(diameter, is_bar=True))


def load_centre(case: TipperCase, layout: BodyLayout) -> complex:
    """Of the body and its load, with the body down."""
    return complex(case.body.length / 2 - layout.tail, case.body.load_height)


def solve_lift(case: TipperCase, name: str, layout: BodyLayout) -> Lift:
    """Tip the loaded body with one hoist, and size whatever the case leaves open.

    Args:
        case: The case.
        name: The hoist's name in it.
        layout: Where the body lies on the truck, and what it weighs.

    Raises:
        InputError: The linkage cannot reach the tip angle, or the hoist's keys do not fit it.
    """
    hoist = case.hoists[name]
    with blame(f"hoists.{name}", bores=f"hoists.{name}.bores"):
        linkage = _linkage(hoist)
        centre = load_centre(case, layout)
        stroke = linkage.tip(case.tip_angle, layout.tipped_weight, (centre.real, centre.imag))
        cylinder = _cylinder(hoist, stroke, case.hydraulics)
    lift = Lift(name=name, hoist=hoist, linkage=linkage, stroke=stroke, cylinder=cylinder, strut=None)
    if hoist.link:
        return replace(lift, strut=_strut(lift, hoist.link))
    return lift


def _linkage(hoist: Hoist) -> Linkage:
    if hoist.type == "linkage":
        return Linkage(hoist.pins or {}, hoist.links or {}, hoist.cylinder or ("", ""))
    pins = {key: getattr(hoist, key) for key in PIN_KEYS[hoist.type]}
    return Linkage(pins, _LINKS[hoist.type], ("cylinder_base", "cylinder_head"))


def _cylinder(hoist: Hoist, stroke: Stroke, hydraulics: Hydraulics) -> Cylinder:
    if hoist.bores:
        return Cylinder(tuple(hoist.bores), closed_length=stroke.length[0], stroke=np.ptp(stroke.length))
    force = stroke.force / hoist.cylinders
    return size_cylinder(stroke.length, force, hoist.stages, hydraulics.pressure, hydraulics.required_buckling_factor)


def _strut(lift: Lift, link: Link) -> Strut:
    pins = lift.linkage.links.get(link.name, ())
    if len(pins) != 2 or link.name in TRUCK_LINKS:
        raise InputError(f"hoists.{lift.name}.link: this hoist has no two-pin link named {link.name!r}")
    foot, head = pins
    span = lift.stroke.pins[head] - lift.stroke.pins[foot]
    length = float(abs(span[0]))
    force_along_span = (lift.stroke.forces[link.name, foot] * span.conj()).real / length
    force = force_along_span / link.count

    with blame(f"hoists.{lift.name}.link.wall"):
        tube = Tube(link.width, link.height, link.wall)
    tube_strength = strength_of(link.material, RulingSection(link.wall))
    in_plane = Column(
        tube=tube,
        length=length,
        youngs_modulus=link.material.youngs_modulus,
        poisson_ratio=link.material.poisson_ratio,
        yield_strength=tube_strength.value,
        curve=link.buckling_curve,
    )
    out_of_plane = replace(in_plane, tube=tube.turned())
    eye_strength = strength_of(link.material, RulingSection(EYE_WIDTH * link.width))  # cut from plate that thick
    lap = _lap(lift, link)
    return Strut(
        link=link,
        force=force,
        columns=(in_plane, out_of_plane),
        joint=_link_joint(lift, link, force, eye_strength.value, lap),
        lap=lap,
        tube_strength=tube_strength,
        eye_strength=eye_strength,
    )


def _lap(lift: Lift, link: Link) -> Lap | None:
    """Links and plates on the pin that they share. None if each link can meet its own plate in a fork."""
    hoist = lift.hoist
    if not (plate := hoist.plate_name):
        return None
    are_beside = {link.name, plate} in map(set, hoist.side_by_side or [])
    if link.count == hoist.cylinders and not are_beside:
        return None
    return Lap(((link.count, EYE_WIDTH * link.width), (hoist.cylinders, plate_size(lift, plate).thickness)))


def _link_joint(lift: Lift, link: Link, force: np.ndarray, eye_yield: float, lap: Lap | None) -> PinJoint:
    """The pin and eye at each end of a tube. Unless the case gives the pin, it is the thinnest that passes."""
    width = EYE_WIDTH * link.width
    design_pull = link.required_safety_factor * max(-force.min(), 0)

    def joint(diameter: float) -> PinJoint:
        return PinJoint(
            diameter=diameter,
            width=width,
            outer_diameter=eye_diameter(diameter, link.height, design_pull, width, eye_yield),
            eye_yield=eye_yield,
            pin_yield=pin_strength(diameter).value,
        )

    if link.pin_diameter:
        return joint(link.pin_diameter)
    design_force = link.required_safety_factor * np.abs(force).max()
    diameter = smallest_joint(joint, design_force).diameter
    if lap:
        lapped = smallest_joint(
            lambda size: replace(joint(size), width=lap.width), lap.share * link.count * design_force
        )
        diameter = max(diameter, lapped.diameter)
    hoist = lift.hoist
    if plate := hoist.plate_name:  # the same pin goes through it
        design_load = hoist.plate.required_safety_factor * lift.peak_pin_force(plate, "link_foot") / hoist.cylinders
        in_plate = smallest_joint(plate_size(lift, plate).joint, design_load)
        diameter = max(diameter, in_plate.diameter)
    return joint(diameter)


def plate_size(lift: Lift, name: str) -> PlateSize:
    """The thickness and pins of the link ``name``, made as one plate for each cylinder.

    The pins are sized for the thickness that would be chosen, so that a thinner plate does not grow them.
    """
    given = lift.hoist.plate
    pins = lift.linkage.links[name]
    load = max(lift.peak_pin_force(name, pin) for pin in pins) / lift.hoist.cylinders
    design_load = BORE_STRESS_FACTOR * given.required_safety_factor * load
    chosen_thickness = _plate_thickness(design_load, given.material)

    diameter = given.pin_diameter
    if not diameter:
        plate = PlateSize(max(chosen_thickness, given.thickness or 0), {}, given.material)
        diameter = smallest_joint(plate.joint, BEARING_ALLOWANCE * design_load).diameter
    diameters = dict.fromkeys(pins, diameter)
    if lift.strut:  # one pin goes through the plate and the link's eye
        for pin in lift.linkage.links[lift.strut.link.name]:
            if pin in diameters:
                diameters[pin] = lift.strut.joint.diameter
    return PlateSize(given.thickness or chosen_thickness, diameters, given.material)


def _plate_thickness(load: float, material: Material) -> float:
    """The least, in whole steps, that bears the load on a pin a quarter wider than the plate is thick."""
    thickness = THINNEST_PLATE
    while True:
        strength = strength_of(material, RulingSection(thickness)).value  # it falls as the plate thickens
        needed = 0.9 * np.sqrt(load / strength)  # from F = 1.25 t² f_y
        if not needed > thickness:
            return thickness
        thickness = round(thickness + PLATE_STEP, 3)
