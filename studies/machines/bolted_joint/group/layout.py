"""Where a group's bolts, flange and member are. The formulas and the 3D model share this."""

from dataclasses import dataclass

import numpy as np

from geom import Material
from mechanisms.bolted_joint import Joint
from mechanisms.bolted_joint.flange import Flange, Rectangle
from mechanisms.bolted_joint.group import Pattern
from studies.display import show
from studies.errors import InputError
from studies.machines.bolted_joint.case import BoltedJointCase
from studies.machines.bolted_joint.group import keys
from studies.machines.bolted_joint.shared import Ring, outer_plates

ROUNDING = 1e-9  # m
MOST_SLENDER = 300  # a flange's width over its thickness: past this it is a sheet, whose contact does not settle


@dataclass(frozen=True, eq=False)
class FlangeLayout:
    """The flange is the more flexible of the outer plates, and ``bolt_share`` of each bolt goes with it.

    That is a half between two like flanges, whose face is then a plane of symmetry, and all of it on a tapped part.
    """

    flange: Flange
    material: Material
    bolt_share: float
    bolt_resilience: float


def pattern_of(group: keys.Group, joint: Joint) -> Pattern:
    """Bolts that stray from a line by less than a hole's radius have less lever than the face round each has."""
    pattern = Pattern(np.array(group.positions), least_lever=joint.hole / 2)
    needed = _seat_diameter(joint)
    if pattern.spacings.min() < needed:
        raise InputError(
            f"group.positions: bolt {pattern.spacings.argmin() + 1} is {show(pattern.spacings.min(), 'mm')} from the "
            f"next, but their heads or washers need {show(needed, 'mm')}"
        )
    _require_room(joint, pattern.spacings.min(), "the bolts' spacing")
    return pattern


def flange_of(case: BoltedJointCase, joint: Joint, pattern: Pattern) -> FlangeLayout | None:
    given = case.group and case.group.flange
    if not given:
        return None
    positions = pattern.positions
    middle = (positions.min(axis=0) + positions.max(axis=0)) / 2
    outline = Rectangle(np.array(given.centre or middle), np.array(given.size))
    member = Rectangle(np.array(given.member_centre or outline.centre), np.array(given.member_size))
    margins = outline.margins(positions)
    if margins.min() < _seat_diameter(joint) / 2:
        raise InputError(f"group.flange.size: bolt {margins.argmin() + 1} does not lie on the flange with all its head")
    if outline.margins(np.array([member.low, member.high])).min() < -ROUNDING:
        raise InputError("group.flange.member_size: the member's footprint reaches past the flange's edge")
    _require_room(joint, outline.size.min(), "the flange's width")

    first, last = outer_plates(case, joint)
    plates = [first] if joint.tapped else [first, last]
    plate = max(plates, key=_flexibility)
    bolt_share = _flexibility(plate) / sum(map(_flexibility, plates))
    thickness = plate.thickness
    if len(joint.plates) == 1:  # it stands for as many equal plates as the interfaces need
        thickness = joint.partings[0].depth + first.top
    if outline.size.max() > MOST_SLENDER * thickness:
        raise InputError(
            f"group.flange.size: it is over {MOST_SLENDER} times the thickness; give the part round the bolts"
        )
    flange = Flange(pattern, outline, member, thickness, plate.material.youngs_modulus)
    return FlangeLayout(flange, plate.material, bolt_share, bolt_share * joint.bolt_resilience)


def _require_room(joint: Joint, room: float, what: str) -> None:
    """Plates that are not there would count as stiffness, and make the bolt's share of the load too small."""
    widest_cone = joint.cone(np.linspace(0, joint.clamp_length, 101)).max()
    width = max(widest_cone, min(joint.outer_diameter, joint.limiting_size))
    if width > room + ROUNDING:
        raise InputError(
            f"joint.outer_diameter: each bolt would clamp {show(width, 'mm')} of the plates, but {what} is only "
            f"{show(room, 'mm')}; give no more than that"
        )


def _flexibility(plate: Ring) -> float:
    return 1 / (plate.material.youngs_modulus * plate.thickness**3)


def _seat_diameter(joint: Joint) -> float:
    return joint.bolt.washer[0] if joint.washers else joint.bolt.head_size()[1]
