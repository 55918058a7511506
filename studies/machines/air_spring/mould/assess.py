"""The thesis's rules for a mould, and the lobe at the least pressure."""

import numpy as np

from mechanisms.rolling_lobe import RollingLobe
from studies.checks.findings import Findings
from studies.display import show
from studies.machines.air_spring.compute import Solution
from studies.machines.air_spring.judging import by_each_model, check_roll, which_model
from studies.machines.air_spring.shared import Spring

FOLD_TOLERANCE = 0.1  # a small difference of two diameters
TOUCHING = 1e-6  # m: a gap that is less counts as none


def assess_mould(found: Findings, solution: Solution) -> None:
    spring = solution.spring
    bellows = spring.bellows
    if isinstance(bellows, RollingLobe):
        found.add("mould_clearance", spring.wall.mould_clearance(bellows.piston.widest()), "mm")
    if not spring.mould_is_known:
        _unknown_mould(found, solution)
        return

    note = (
        "Both over the rubber. In a wider mould the wall is not pressed home as it cures, and traps air; "
        f"raise bellows.mould_angle. {which_model(solution)}"
    )
    title = "Mould within the working diameter"
    found.at_most("mould_diameter", title, _cavity(spring), _working_diameter(found, solution), "mm", note)
    if isinstance(bellows, RollingLobe):
        clearance = found.values["mould_clearance"].value
        note = (
            "Radial, from the cured wall's bore to the piston's widest place. With none, the wall cannot slide down "
            f"the piston without pressure, and is pinched. {_steepest_mould(spring, bellows)}"
        )
        found.at_least("mould_clearance", "Mould larger than the piston", clearance, TOUCHING, "mm", note)
        _lobe(found, solution, bellows)


def _unknown_mould(found: Findings, solution: Solution) -> None:
    """The default angle is no claim about the real mould, so it fails nothing."""
    spring = solution.spring
    rules = "The mould's size"
    default = f"A mould at the default {show(spring.wall.mould_angle, '°')}"
    if isinstance(spring.bellows, RollingLobe):
        rules += f", and whether the lobe's walls rub or leave the piston at {show(spring.least_pressure, 'bar')}"
        if found.values["mould_clearance"].value < TOUCHING:
            found.warnings.append(
                f"{default} would be smaller than the piston. {_steepest_mould(spring, spring.bellows)}"
            )
    if _cavity(spring) > _working_diameter(found, solution):
        found.warnings.append(f"{default} would be wider than the spring at work. Give a steeper bellows.mould_angle.")
    found.not_checked.append(f"{rules}, as bellows.mould_angle is not given.")


def _cavity(spring: Spring) -> float:
    return spring.wall.mould_diameter + spring.wall.thickness


def _working_diameter(found: Findings, solution: Solution) -> float:
    return min(by_each_model(found, solution, "outer_diameter"))


def _steepest_mould(spring: Spring, bellows: RollingLobe) -> str:
    angle = np.arccos(bellows.piston.widest() / spring.wall.winding.flat_diameter)
    return f"It takes a bellows.mould_angle under {np.floor(10 * np.degrees(angle)) / 10:g}°."


def _lobe(found: Findings, solution: Solution, bellows: RollingLobe) -> None:
    spring = solution.spring
    wall = spring.wall
    label = f"At {show(spring.least_pressure, 'bar')}"
    gaps = []
    new_gaps = []
    for prefix, states in solution.lobes.items():
        gaps.append(bellows.lobe_gap(states, wall.thickness))
        new_gaps.append(bellows.lobe_gap([wall.when_new(state) for state in states], wall.thickness))
        found.add(f"{prefix}lobe_gap", gaps[-1], "mm")
        found.add(f"{prefix}new_lobe_gap", new_gaps[-1], "mm")

    required = spring.case.requirements.lobe_gap
    note = (
        f"Its least over the stroke, for a new wall that swells from its mould by {show(wall.new_swelling, '%')} of "
        "what the models give. If it fails, lower bellows.mould_angle."
    )
    if "fe." in solution.lobes:
        note += f" {which_model(solution)}"
        closed_form, membrane = (gap + wall.thickness for gap in gaps)
        title = f"{label}: width of the lobe"
        why = "Between the cord lines. Both models have the rubber; the closed form takes the outer wall as long."
        found.agree("fe.lobe_gap", title, membrane, closed_form, "mm", FOLD_TOLERANCE, why)
    title = f"{label}: gap between the lobe's walls"
    found.at_least("requirements.lobe_gap", title, min(new_gaps), required or TOUCHING, "mm", note)
    check_roll(found, "", label, bellows, solution.lobes)

    sealed = min(state.pressure for sheet in solution.sheets.values() for state in sheet.sealed)
    note = "Sealed at the operating point. If it fails, lower operation.least_pressure to check the lobe there."
    found.at_least("least_pressure", "Least pressure", sealed, spring.least_pressure, "bar", note)

    if not required:
        found.not_checked.append(
            "The lobe's walls rubbing when the piston is off centre, as requirements.lobe_gap is not given."
        )
