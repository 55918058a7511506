"""Whether the tightening suits the joint: by torque, unless the case gives an angle."""

from mechanisms.bolted_joint.tightening import angle_to_yield
from studies.checks.findings import Findings
from studies.display import show
from studies.machines.bolted_joint.compute import Solution
from studies.machines.bolted_joint.turning.assess import assess_turning

SNUG_SHARE = 0.4  # of the upper torque, unless the case gives a snug torque


def assess_tightening(found: Findings, solution: Solution) -> None:
    if solution.by_angle:
        assess_turning(found, solution)
    else:
        _torque_window(found, solution)
    _tightening_scatter(found, solution)
    _angle_to_yield(found, solution)


def _torque_window(found: Findings, solution: Solution) -> None:
    upper = solution.window.upper
    lower = max(model.window.lower.max() for model in solution.models)
    note = f"The lower limit is set by “{solution.governing_case}”, and the upper by {solution.upper_limit_cause}."
    if not solution.window.is_open:
        cures = "; ".join(remedy.change for remedy in solution.remedies if remedy.window.is_open)
        advice = f"Each of these opens it: {cures}." if cures else "No one change opens it."
        note = f"The window is empty: no torque is safe. {note} {advice}"
    elif lower > upper:
        note += " The formulas leave a narrow window, which the finite-element resiliences close."
    found.at_most("torque.window", "Torque window: lower limit below upper", lower, upper, "N·m", note)


def _tightening_scatter(found: Findings, solution: Solution) -> None:
    joint = solution.joint
    tightening = solution.case.tightening
    tolerance = tightening.torque_tolerance
    most_preload = solution.window.top_preload
    least_preload = max(model.window.required_preload.max() for model in solution.models)

    least_friction, most_friction = joint.friction
    implied_factor = joint.torque(1 + tolerance, most_friction) / joint.torque(1 - tolerance, least_friction)
    factor = tightening.tightening_factor or implied_factor
    found.add("tightening_factor", factor)
    allowed = most_preload / max(least_preload, 1e-3 * most_preload)  # finite, even if no preload is needed
    cause = solution.upper_limit_cause
    note = f"The tool's scatter, VDI's α_A, against the most preload that {cause} takes over the least."
    if not solution.by_angle:
        found.at_most("tightening_factor", "Tightening factor", factor, allowed, "", note)

    preloads = solution.scatter
    found.add("scatter.mean", preloads.mean(), "kN")
    found.add("scatter.deviation", preloads.std(), "kN")
    found.add("scatter.too_low", (preloads < least_preload).mean(), "%")
    found.add("scatter.too_high", (preloads > most_preload).mean(), "%")
    is_narrow = solution.window.is_open and solution.torque * (1 + tolerance) > solution.window.upper
    if is_narrow and not solution.by_angle:
        found.warnings.append(f"The window is narrower than the tool's ± {show(tolerance, '%')}; use a better tool.")


def _angle_to_yield(found: Findings, solution: Solution) -> None:
    snug_torque = solution.case.tightening.snug_torque
    if snug_torque is None:
        snug_torque = SNUG_SHARE * solution.window.upper
    permissible_torque = found.values["permissible_torque"].value
    if snug_torque > permissible_torque:
        found.warnings.append(
            f"tightening.snug_torque is {show(snug_torque, 'N·m')}, above the {show(permissible_torque, 'N·m')} that "
            "the bolt may take at the lowest friction. The angle is worked out from that lower torque: "
            "do not use it after the higher one."
        )
        snug_torque = permissible_torque
    angle, least_preload, most_preload = angle_to_yield(solution.joint, snug_torque)
    found.add("angle.snug_torque", snug_torque, "N·m")
    found.add("angle.turn", angle, "°")
    found.add("angle.preload", [least_preload, most_preload], "kN")
