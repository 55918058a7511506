"""Checks that no two parts collide."""

from collections.abc import Sequence

import numpy as np

from mechanisms.outlines import nearest_points_gap
from studies.checks.findings import Findings
from studies.display import show
from studies.machines.tipper.clearance.closed_form import Approach
from studies.machines.tipper.compute import Solution

GAP_TOLERANCE = 1e-6  # m: both methods are exact, so only rounding parts them


def assess_clearance(found: Findings, solution: Solution) -> None:
    clearance = solution.case.clearance
    clearances = solution.clearances
    if not (clearance and clearances):
        found.not_checked.append("Parts that collide: give the table clearance.")
        return
    missing = "anything that is not among clearance.obstacles"
    if not solution.case.stability:
        missing = f"the ground, which needs stability.hinge_height, and with {missing}"
    found.not_checked.append(f"Collisions with {missing}.")

    angles = solution.tipping.angles
    _check_gaps(found, "clearance.body_gap", "Body", clearances.of_body, angles, clearance.required_gap)
    for name, approaches in clearances.of_hoists.items():
        _check_gaps(found, f"{name}.least_gap", name, approaches, angles, clearance.required_gap)
        if left_out := clearances.left_out[name]:
            pairs = "; ".join(" and ".join(pair) for pair in left_out)
            found.not_checked.append(f"In hoist {name}, that these pass beside each other: {pairs}.")


def _check_gaps(
    found: Findings, key: str, subject: str, approaches: Sequence[Approach], angles: np.ndarray, required: float
) -> None:
    """``approaches`` has the nearest first."""
    if not approaches:
        return
    nearest = approaches[0]
    found.add(key, nearest.gap, "mm")
    too_near = [approach for approach in approaches if approach.gap < required]
    places = [
        f"{' and '.join(each.pair)}, {show(each.gap, 'mm', 3)} at {show(each.step * angles[1], '°', 3)}"
        for each in too_near or [nearest]
    ]
    note = f"In side view: {'; '.join(places)}."
    found.at_least(key, f"{subject}: least gap to another part", nearest.gap, required, "mm", note)

    one, other = nearest.outlines
    hulls_touching = -one.radius - other.radius
    difference = abs(nearest_points_gap(one, other, 0) - max(nearest.gap, hulls_touching))
    title = f"{subject}: least gap by separating axes, against nearest points"
    found.at_most(f"{key}.nearest_points", title, difference, GAP_TOLERANCE, "mm", "Both are exact.", "verification")
