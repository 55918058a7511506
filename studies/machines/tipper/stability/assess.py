"""Checks that the truck keeps its wheels on the ground: at the front, and on the upper side of a slope."""

import math

import numpy as np

from mechanisms.overturning import RIGHT_ANGLE
from studies.checks.findings import Findings
from studies.display import show
from studies.machines.tipper.compute import Solution
from studies.machines.tipper.stability.closed_form import Roll, axle_loads_from_pins

AXLE_TOLERANCE = 1e-6  # of the laden weight: both methods are exact, so only rounding parts them
SLOPE_TOLERANCE = 1e-5  # radians: both are exact, but the top of a smooth curve is found only to about 1e-7
MOST_LEAN = math.radians(20)  # our own limit: no frame or suspension is still one linear spring there


def assess_axles(found: Findings, solution: Solution) -> None:
    truck = solution.case.truck
    tipping = solution.tipping
    front = tipping.front_axle_load
    rear = tipping.rear_axle_load
    found.add("tipping.peak_rear_axle_load", rear.max(), "kN")
    found.add("tipping.least_front_axle_load", front.min(), "kN")

    note = f"At {show(tipping.angles[front.argmin()], '°', 3)}, with the overload stuck in the body."
    title = "Tipping: load left on the front axle"
    found.at_least("tipping.least_front_axle_load", title, front.min(), 0, "kN", f"{note} Below zero the truck rears.")
    if limit := truck.tipping_rear_axle_limit:
        found.at_most("tipping.peak_rear_axle_load", "Tipping: rear axle load", rear.max(), limit, "kN", note)
    else:
        found.not_checked.append(
            f"The rear axle under the {show(rear.max(), 'kN', 3)} of tipping: give truck.tipping_rear_axle_limit."
        )

    from_pins = np.array([axle_loads_from_pins(truck, lift) for lift in solution.lifts])
    gap = np.abs(from_pins - [front, rear]).max() / (front[0] + rear[0])
    note = "From the load's place, against those from the pin forces on the chassis; the worst of any hoist and angle."
    found.small("tipping.axle_loads", "Tipping: axle loads", gap, AXLE_TOLERANCE, note)


def assess_overturning(found: Findings, solution: Solution) -> None:
    stability = solution.case.stability
    roll = solution.tipping.roll
    if not (stability and roll):
        found.not_checked.append("The truck falling over sideways: give the table stability.")
        return
    found.not_checked.append("Overturning on the rear wheels alone, as a frame that twists freely would.")
    if stability.roll_centre_height is None:
        found.not_checked.append(
            "Overturning as tyres and suspension roll about a point below the hinge, which comes sooner: "
            "give stability.roll_centre_height."
        )
    critical = max(load.critical_stiffness for load in roll.loads)
    found.add("stability.critical_roll_stiffness", critical, "kN·m/rad")
    found.add("stability.rigid_side_slope", roll.rigid_slope.min(), "°")
    note = "It must exceed the leaning weight times its height above the roll centre, or it keels over on the level."
    found.at_least("stability.roll_stiffness", "Roll stiffness", stability.roll_stiffness, critical, "kN·m/rad", note)
    check_roll(found, "stability", "Tipping", roll, solution.tipping.angles, stability.required_slope)


def check_roll(found: Findings, key: str, subject: str, roll: Roll, angles: np.ndarray, required_slope: float) -> None:
    """Adds the side slope and the lean under ``key``, each at the tip angle that is worst for it."""
    step = int(roll.side_slope.argmin())
    slope = roll.side_slope[step]
    found.add(f"{key}.side_slope", slope, "°")
    found.add(f"{key}.worst_tip_angle", angles[step], "°")
    found.add(f"{key}.lean", roll.lean.max(), "°")

    note = f"At {show(angles[step], '°', 3)} of tip, with the overload stuck in the body."
    if not slope:
        note += " It falls over on level ground."
    found.at_least(f"{key}.side_slope", f"{subject}: side slope that overturns it", slope, required_slope, "°", note)
    note = "On the required slope. Past this limit, one roll stiffness no longer describes a truck."
    found.at_most(f"{key}.lean", f"{subject}: lean of the body", roll.lean.max(), MOST_LEAN, "°", note)

    load = roll.loads[step]
    if slope and slope + load.lean(slope) < RIGHT_ANGLE:
        title = f"{subject}: side slope from moments, against energy"
        note = "Rolled about its lower wheels, the truck has its most potential energy where it overturns."
        tolerance = SLOPE_TOLERANCE / slope
        found.agree(f"{key}.energy", title, load.side_slope_by_energy, slope, "°", tolerance, note)
