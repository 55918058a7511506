"""A tipper solution's values and checks: those of its layout and stroke here, and the rest by topic."""

import numpy as np

from mechanisms.truck import FRONT_SHARES, MAX_TAIL, BodyLayout
from studies.checks.findings import Findings
from studies.machines.tipper.case import Hydraulics, Truck
from studies.machines.tipper.clearance.assess import assess_clearance
from studies.machines.tipper.closed_form import Lift
from studies.machines.tipper.compute import Solution
from studies.machines.tipper.hydraulics.assess import assess_hydraulics
from studies.machines.tipper.hydraulics.one_failed import assess_one_failed
from studies.machines.tipper.published import compare_with_paper
from studies.machines.tipper.stability.assess import assess_axles, assess_overturning
from studies.machines.tipper.strength.assess import assess_strength

VIRTUAL_WORK_TOLERANCE = 1e-6  # both methods are exact, so only rounding parts them
NOT_CHECKED = (
    "A load that slides, or sticks on one side or at one end; wind, soft ground, and driving with the body up.",
    "Ground that slopes along the truck: facing uphill, the front axle lifts sooner and the rear one carries more.",
    "The strength of body, subframe, hinge, forks and welds; the cylinders' pins, eyes and barrels; the body falling.",
    "Fatigue and wear, side loads on the hoist, and pins that are overhung or join parts that stand apart.",
)


def assess(solution: Solution) -> Findings:
    found = Findings()
    found.not_checked += NOT_CHECKED
    case = solution.case
    _add_layout(found, solution.layout, case.truck)
    _check_layout(found, solution.layout, case.truck)
    assess_axles(found, solution)
    assess_overturning(found, solution)
    for lift in solution.lifts:
        _add_stroke(found, lift, case.hydraulics)
        _check_virtual_work(found, lift)
        assess_hydraulics(found, lift, solution)
        assess_strength(found, lift, solution.models.get(lift.name))
        assess_one_failed(found, lift, solution)
    assess_clearance(found, solution)
    compare_with_paper(found, solution)
    return found


def _add_layout(found: Findings, layout: BodyLayout, truck: Truck) -> None:
    for key in ("centre_offset", "min_length", "max_length", "tail"):
        found.add(f"body.{key}", getattr(layout, key), "mm")
    for key in ("payload", "front_axle_load", "rear_axle_load", "lift_load"):
        found.add(key, getattr(layout, key), "kN")
    shortest = 2 * (layout.centre_offset + truck.rear_overhang)
    found.add("body.length_range", [shortest, shortest + 2 * MAX_TAIL], "mm")
    found.remarks.append(
        "Choose the body's length from body.length_range. body.min_length and body.max_length "
        f"({found.text('body.min_length')} and {found.text('body.max_length')}) are not checked: they hold only if "
        "the body's front stays where it is, and so they move with the length that you enter."
    )


def _check_layout(found: Findings, layout: BodyLayout, truck: Truck) -> None:
    """The layout puts an axle exactly at its limit, so loads are rounded, lest the last digit tip one over."""
    share = round(layout.front_axle_load / truck.gross_weight, 12)
    note = "Of the gross weight. It does not change with the body's length."
    found.at_least("front_axle_share.least", "Front axle's share, from below", share, min(FRONT_SHARES), "%", note)
    found.at_most("front_axle_share.most", "Front axle's share, from above", share, max(FRONT_SHARES), "%", note)

    note = "Its length behind the hinge. Choose body.length from body.length_range."
    found.at_least("body.tail.least", "Body: reaches back to its hinge", layout.tail, 0, "mm", note)
    found.at_most("body.tail.most", "Body: overhang behind the hinge", layout.tail, MAX_TAIL, "mm", "")
    found.at_least("body.centre_offset", "Body: load ahead of the rear axle", layout.centre_offset, 0, "mm", "")

    front_load = round(layout.front_axle_load, 5)
    rear_load = round(layout.rear_axle_load, 5)
    note = "At gross weight, without overload."
    found.at_most("front_axle_load", "Front axle load", front_load, truck.front_axle_limit, "kN", note)
    found.at_most("rear_axle_load", "Rear axle load", rear_load, truck.rear_axle_limit, "kN", note)


def _add_stroke(found: Findings, lift: Lift, hydraulics: Hydraulics) -> None:
    name = lift.name
    stroke = lift.stroke
    oil_volume = lift.hoist.cylinders * lift.cylinder.oil_volume
    found.add(f"{name}.lift_off_force", stroke.force[0], "kN")
    found.add(f"{name}.peak_force", stroke.force.max(), "kN")
    found.add(f"{name}.final_force", stroke.force[-1], "kN")
    found.add(f"{name}.stroke", lift.cylinder.stroke, "mm")
    found.add(f"{name}.closed_length", lift.cylinder.closed_length, "mm")
    found.add(f"{name}.bores", lift.cylinder.bores, "mm")
    found.add(f"{name}.peak_pressure", lift.peak_pressure, "bar")
    found.add(f"{name}.oil_volume", oil_volume, "L")
    found.add(f"{name}.tipping_time", oil_volume / hydraulics.pump_flow, "s")
    for pin in stroke.pins:
        forces = [force for (_, at_pin), force in stroke.forces.items() if at_pin == pin]
        if pin in lift.linkage.cylinder:
            forces.append(stroke.force)
        found.add(f"{name}.pin_load.{pin}", np.abs(forces).max(), "kN")


def _check_virtual_work(found: Findings, lift: Lift) -> None:
    stroke = lift.stroke
    gap = np.abs(stroke.force - stroke.virtual_work_force).max() / np.abs(stroke.force).max()
    title = f"{lift.name}: equilibrium against virtual work"
    note = "The worst over the stroke; both are exact."
    found.small(f"{lift.name}.virtual_work", title, gap, VIRTUAL_WORK_TOLERANCE, note)
