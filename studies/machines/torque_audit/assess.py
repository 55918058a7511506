"""A torque audit's values and checks."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from studies.checks.findings import Findings
from studies.display import show
from studies.inputs.tables import fold
from studies.machines.torque_audit.compute import Lengths, Solution

LISTED_NAMES = 12  # in one note or warning
STRONGEST_YIELD = 1100e6  # Pa, of grade 12.9
USUAL_ACOUSTOELASTIC_FACTOR = 0.3  # for a longitudinal wave in bolt steel; from memory of gauge makers' tables


def assess(solution: Solution) -> Findings:
    found = Findings()
    over_limit = _names(solution, solution.over_limit)
    outside_window = [
        f"{name}, {verdict}"
        for name, verdict in zip(solution.names, solution.window_verdicts, strict=True)
        if verdict in ("too low", "too high")
    ]
    empty_windows = [name for name, (lower, upper) in solution.case.windows.items() if lower > upper]
    found.add("bolts", len(solution.names))
    found.add("bolts_over_loss_limit", len(over_limit))
    found.add("bolts_outside_window", len(outside_window))
    found.add("empty_windows", len(empty_windows))
    found.add("loss", solution.loss, "%")
    found.add("worst_loss", solution.loss.max(), "%")

    _require_none(found, "bolts_over_loss_limit", "Bolts past the loss limit", over_limit)
    if solution.lengths:
        _check_lengths(found, solution, solution.lengths)
    if solution.case.windows:
        _check_windows(found, solution)
        _require_none(found, "bolts_outside_window", "Bolts first tightened outside their window", outside_window)
    gained = int((solution.loss < 0).sum())
    if gained:
        found.warnings.append(
            f"{gained} bolts took more torque after the test. Friction has risen, which can hide a loss of preload."
        )
    _list_not_checked(found, solution)
    return found


def _check_lengths(found: Findings, solution: Solution, lengths: Lengths) -> None:
    found.add("settlement", lengths.settlement, "µm")
    found.add("permanent_stretch", lengths.permanent_stretch, "µm")
    _require_none(found, "bolts_slack", "Bolts past the loss limit by their stretch", _names(solution, solution.slack))
    _require_none(found, "bolts_yielded", "Bolts that have yielded", _names(solution, solution.yielded))
    misread = _names(solution, lengths.implausible)
    if misread:
        found.warnings.append(f"No steel bolt gives these lengths, so measure again: {_listed(misread)}")
    _check_implied_stress(found, solution, lengths)


def _check_implied_stress(found: Findings, solution: Solution, lengths: Lengths) -> None:
    highest = lengths.implied_stress.max()
    found.add("implied_stress", lengths.implied_stress, "MPa")
    found.add("peak_implied_stress", highest, "MPa")
    if highest <= STRONGEST_YIELD:
        return
    cure = "Check acoustoelastic_factor, or measure again"
    if solution.case.acoustoelastic_factor is None:
        cure = (
            "An ultrasonic gauge reads about three times the true stretch, and settlement is then too high by as much: "
            f"give its acoustoelastic_factor, about {USUAL_ACOUSTOELASTIC_FACTOR} for steel"
        )
    overstressed = _listed(_names(solution, lengths.implied_stress > STRONGEST_YIELD))
    found.warnings.append(
        f"Taken as true stretch, the lengths imply up to {show(highest, 'MPa')}, past the yield of any bolt. {cure}. "
        f"The bolts: {overstressed}"
    )


def _check_windows(found: Findings, solution: Solution) -> None:
    windows = solution.case.windows
    for name, (lower, upper) in windows.items():
        note = "The window is empty: no torque is safe, and the joint needs a redesign." if lower > upper else ""
        found.at_most(f"windows.{name}", f"Window of {name}: lower limit below upper", lower, upper, "N·m", note)
    measured = {fold(joint) for joint in solution.joints}
    unmeasured = [name for name in windows if fold(name) not in measured]
    if unmeasured:
        found.warnings.append(f"No bolt was measured in these joints: {_listed(unmeasured)}")

    lower_limits = {fold(name): lower for name, (lower, _) in windows.items()}
    is_below = solution.torque_after < np.array([lower_limits[fold(joint)] for joint in solution.joints])
    was_within = np.array(solution.window_verdicts) == "within"
    sunk = _names(solution, is_below & was_within & ~solution.over_limit)
    if sunk:
        found.warnings.append(
            "These bolts are within the loss limit, but ended below their window. The window allows only for "
            f"embedding, so they may have too little preload: {_listed(sunk)}"
        )


def _list_not_checked(found: Findings, solution: Solution) -> None:
    found.not_checked.append("Cracks, slip and damaged threads, and any bolt that was not measured.")
    if not solution.lengths:
        found.not_checked.append(
            "Yield of the bolts, and lost preload that a rise in friction hides: both need lengths."
        )
    if not solution.case.windows:
        found.not_checked.append("Whether the first torques were safe, as no windows are given.")


def _require_none(found: Findings, key: str, title: str, bolts: Sequence[str]) -> None:
    """A check that fails if there are any such bolts, and names them."""
    found.at_most(key, title, len(bolts), 0, "", _listed(bolts))


def _names(solution: Solution, selected: np.ndarray) -> list[str]:
    return list(compress(solution.names, selected))


def _listed(names: Sequence[str]) -> str:
    if not names:
        return ""
    ending = "; and more." if len(names) > LISTED_NAMES else "."
    return "; ".join(names[:LISTED_NAMES]) + ending
