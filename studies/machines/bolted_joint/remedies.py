"""What would open an empty torque window."""

from dataclasses import dataclass, replace

from mechanisms import Bolt, MechanismError
from mechanisms.bolted_joint import Joint, Loads, Window
from mechanisms.fasteners import GRADES
from studies.display import show

TRIED_FRICTIONS = (0.15, 0.2, 0.25, 0.3, 0.4, 0.5)  # at the interface


@dataclass(frozen=True, eq=False)
class Remedy:
    """A ``change`` to the joint, in words, and the torque window that it gives."""

    change: str
    window: Window


def remedies(joint: Joint, loads: Loads, hole_series: str) -> list[Remedy]:
    """For each kind of change, the mildest that opens the window, or else the strongest tried.

    Args:
        joint: A joint whose window is empty.
        loads: Its load cases.
        hole_series: "fine", "medium" or "coarse", for the hole of a larger bolt.
    """
    kinds = [_larger_bolts(joint, hole_series), _higher_grades(joint), _with_washers(joint), _rougher_interfaces(joint)]
    chosen = []
    for changes in kinds:
        tried = [Remedy(change, changed.window(loads)) for change, changed in changes.items()]
        opening = [remedy for remedy in tried if remedy.window.is_open]
        if opening:
            chosen.append(opening[0])
        elif tried:
            chosen.append(tried[-1])
    return chosen


def _larger_bolts(joint: Joint, hole_series: str) -> dict[str, Joint]:
    changes = {}
    for bolt in joint.bolt.larger():
        try:
            larger = replace(joint, bolt=bolt, hole=bolt.hole(hole_series), cone_diameter=None)
        except MechanismError:  # too large for the clamped parts
            break
        changes[f"Bolt size {bolt.size}"] = larger
    return changes


def _stronger(bolt: Bolt) -> list[Bolt]:
    higher_grades = GRADES[GRADES.index(bolt.grade) + 1 :]
    return [replace(bolt, grade=grade) for grade in higher_grades]


def _higher_grades(joint: Joint) -> dict[str, Joint]:
    return {f"Grade {bolt.grade}": replace(joint, bolt=bolt) for bolt in _stronger(joint.bolt)}


def _with_washers(joint: Joint) -> dict[str, Joint]:
    if joint.washers:
        return {}
    changes = {"Hardened washers": replace(joint, washers=True)}
    for bolt in _stronger(joint.bolt):
        changes[f"Hardened washers and grade {bolt.grade}"] = replace(joint, bolt=bolt, washers=True)
    return changes


def _rougher_interfaces(joint: Joint) -> dict[str, Joint]:
    higher = [friction for friction in TRIED_FRICTIONS if friction > joint.interface_friction]
    return {f"Interface friction {show(friction)}": replace(joint, interface_friction=friction) for friction in higher}
