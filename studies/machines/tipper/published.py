"""The figures of the source study, on a BMC Fatih 200-26, beside ours when the case is its own."""

from collections.abc import Mapping

import numpy as np

from studies.checks.findings import Findings
from studies.inputs.schema import Section
from studies.machines.tipper.closed_form import Lift
from studies.machines.tipper.compute import Solution
from studies.machines.tipper.strength.closed_form.strut import Strut

SOURCE = (
    "Published figures are from a Turkish study of five tipper hoists on a BMC Fatih 200-26, whose author is not "
    "shown. Its drawings are lost: the pin positions are inferred, chosen to give its lever arms at lift-off."
)
# The paper's inputs, under the case's keys.
_TRUCK = {
    "gross_weight": 255e3,
    "chassis_front_axle": 34.8e3,
    "chassis_rear_axle": 33.9e3,
    "front_axle_limit": 65e3,
    "rear_axle_limit": 190e3,
    "wheelbase": 5.125,
    "rear_overhang": 1.798,
}
_BODY = {"length": 6, "weight": 40e3, "overload": 0.2}
_LINK = {"width": 0.06, "height": 0.06, "wall": 0.006, "count": 2}

# Its results: the printed figure, the unit to show it in, and its name.
_LAYOUT = {
    "body.centre_offset": (0.8308, "mm", "Load centre ahead of the rear axle"),
    "body.min_length": (4.666, "mm", "Shortest body"),
    "body.max_length": (6.069, "mm", "Longest body"),
    "payload": (146.3e3, "kN", "Payload"),
    "lift_load": (189_290, "kN", "Lift load"),
}
# Lift-off force, by the hoist's pins in mm: cylinder base and head, and a rocker's pivot, link foot and link head.
_LIFT_OFF_FORCES = {
    (2324, -493, 1240, -46, 701, -148, 1276, -457, 1073, 0): 772_610,
    (5500, -200, 4972, 1151): 112_450,
    (5600, -200, 5600, 1400): 101_410,
    (2001, -388, 3450, 0): 635_970,
    (3800, -600, 3800, 0): 149_440,
}
# Likewise, for the hardware that is fitted: its mass, and its oil if that is given. The scissor is the paper's D.
_HARDWARE = {
    (5500, -200, 4972, 1151): (210, 0.08),
    (5600, -200, 5600, 1400): (210, 0.08),
    (3350, 0, 2337, -350, 2750, -350, 1300, -250, 3450, 0): (1000, None),
    (3800, -600, 3800, 0): (400, 0.1),
}
_FORCE_IN_BOTH_LINKS = 579_460
_LINK_EULER_LOAD = 5289e3

_TOLERANCE = 0.005  # leaves room for the rounding below
_ROUNDED = "The paper rounds its load per length up, which makes its forces 0.2 % high."
_HARDWARE_TOLERANCE = 0.25  # it says "about", and one step of bore changes the oil by a quarter
_BOUGHT = "The paper's is a round figure for bought hardware, at a pressure and stroke that it does not give."


def is_papers_truck(solution: Solution) -> bool:
    return _matches(solution.case.truck, _TRUCK) and _matches(solution.case.body, _BODY)


def _matches(table: Section, printed: Mapping[str, float]) -> bool:
    return np.allclose([getattr(table, key) for key in printed], list(printed.values()))


def compare_with_paper(found: Findings, solution: Solution) -> None:
    """Add a check for each printed figure whose truck, hoist and link the case has."""
    if not is_papers_truck(solution):
        return
    for key, (printed, shown, title) in _LAYOUT.items():
        note = _ROUNDED if key == "lift_load" else ""
        found.published(key, title, found.values[key].value, printed, shown, _TOLERANCE, note)
    for lift in solution.lifts:
        _compare_hoist(found, lift)


def _compare_hoist(found: Findings, lift: Lift) -> None:
    pins_in_mm = tuple(round(1e3 * coordinate) for pin in lift.linkage.pins.values() for coordinate in pin)
    if pins_in_mm in _HARDWARE:
        _compare_hardware(found, lift.name, *_HARDWARE[pins_in_mm])
    if pins_in_mm not in _LIFT_OFF_FORCES:
        return
    printed = _LIFT_OFF_FORCES[pins_in_mm]
    title = f"{lift.name}: lift-off force"
    found.published(f"{lift.name}.lift_off_force", title, lift.stroke.force[0], printed, "kN", _TOLERANCE, _ROUNDED)
    if lift.strut and _matches(lift.strut.link, _LINK):
        _compare_link(found, lift.name, lift.strut)


def _compare_hardware(found: Findings, name: str, mass: float, oil: float | None) -> None:
    """Our mass is the CAD's, so a run without finite elements has none."""
    if ours := found.values.get(f"{name}.mass"):
        note = f"{_BOUGHT} Ours has no brackets, glands or oil."
        found.published(f"{name}.mass", f"{name}: mass of the hoist", ours.value, mass, "kg", _HARDWARE_TOLERANCE, note)
    if oil:
        key = f"{name}.oil_volume"
        note = f"{_BOUGHT} It is a capacity, and ours is only the volume swept."
        found.published(key, f"{name}: oil", found.values[key].value, oil, "L", _HARDWARE_TOLERANCE, note)


def _compare_link(found: Findings, name: str, strut: Strut) -> None:
    force = 2 * strut.force[0]
    title = f"{name}: force in both links"
    found.published(f"{name}.link.force", title, force, _FORCE_IN_BOTH_LINKS, "kN", _TOLERANCE, _ROUNDED)

    title = f"{name}: Euler load of a link"
    found.published(f"{name}.link.euler_load", title, strut.weaker.euler_load, _LINK_EULER_LOAD, "kN", _TOLERANCE, "")

    papers_factor = 2 * _LINK_EULER_LOAD / _FORCE_IN_BOTH_LINKS
    title = f"{name}: safety factor of a link"
    note = "The paper's factor is Euler's load over the force. That formula does not hold for so stocky a tube."
    found.published(f"{name}.link.safety_factor", title, strut.safety_factor, papers_factor, "", _TOLERANCE, note)
