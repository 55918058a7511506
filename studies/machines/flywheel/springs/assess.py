"""The values and checks of a variant's springs: the end of their travel, their friction and their strength."""

import numpy as np

from studies.checks.findings import Findings
from studies.checks.strength import Uncertainty, check_factor
from studies.display import show
from studies.machines.flywheel.case import STIFFNESS_KEYS, variant_name
from studies.machines.flywheel.closed_form import ENGINE, SPRINGS
from studies.machines.flywheel.compute import Solution
from studies.machines.flywheel.springs.closed_form import Damper
from studies.machines.flywheel.springs.keys import SpringSet
from studies.machines.flywheel.start.closed_form import PHASE_ALLOWANCE

ALLOWED_SHEAR = 0.56  # of the wire's tensile strength, for a cold-coiled spring (EN 13906-1, from memory)
STRESSED_SPEEDS = 4  # from idle to top speed; the share that friction gives each spring changes slowly
CLOSED_ARC_TOLERANCE = 0.02  # the formula leaves out the wire's slope, which is 1.3 % in the stubbiest spring
BEAD_TOLERANCE = 0.02  # 200 beads place the end of the sliding coils to 0.5 % of the arc
STRESS_TOLERANCE = 0.08  # 2 % for the formula's curvature and pitch, and the rest for a peak on a coarse mesh


def check_travel(found: Findings, key: str, title: str, damper: Damper, torque: float, note: str) -> None:
    """A torque against that at which the travel ends. Springs of unknown length can fail this, but not pass it."""
    if damper.stop == np.inf:
        return
    stop_torque = float(damper.curve.torque(damper.stop))
    if damper.stop == damper.travel.end_stop:
        limit = "The limit is the end stop."
    elif damper.is_stop_known or torque > stop_torque:
        limit = "At the limit the coils touch, and the springs go solid"
        limit += "." if damper.stop == damper.known_stop else ", even if they fill their circle."
    else:
        return
    found.at_most(key, title, torque, stop_torque, "N·m", f"{note} {limit}")


def assess_springs(found: Findings, solution: Solution, variant: str) -> None:
    damper = solution.line.dampers[variant]
    name = variant_name(variant)
    _add_travel(found, variant, damper)

    twists = {gear: np.abs(run.wind_up.twists[:, SPRINGS]).max() for gear, run in solution.runs_of(variant).items()}
    worst_gear = max(twists, key=twists.__getitem__)
    torque = float(damper.shaft("a", "b").curve.torque(twists[worst_gear]))
    key = f"{variant}.spring.engagement_torque"
    found.add(key, torque, "N·m")
    check_travel(found, key, f"{name}: spring torque as the clutch engages", damper, torque, f"In gear {worst_gear}.")

    _check_strength(found, solution, variant)
    if variant == "dual_mass":
        _add_friction(found, solution)


def _add_travel(found: Findings, variant: str, damper: Damper) -> None:
    name = variant_name(variant)
    if damper.springs:
        solid_twist = min(spring.solid_twist for spring in damper.springs)
        found.add(f"{variant}.spring.solid_torque", damper.curve.torque(solid_twist), "N·m")
    if damper.stop < np.inf:
        found.add(f"{variant}.spring.stop_twist", damper.stop, "°")
        found.add(f"{variant}.spring.stop_torque", damper.curve.torque(damper.stop), "N·m")
    if not damper.is_stop_known:
        needs = "each spring's arc or length" if damper.springs else f"{variant}.end_stop"
        found.not_checked.append(f"That the springs of the {name} have travel enough, which needs {needs}.")

    gaps = [abs(spring.closed_arc_by_search() / spring.closed_arc - 1) for spring in damper.springs_of_known_length]
    if gaps:
        title = f"{name}: length at which the coils touch"
        note = "The formula against the least distance between two turns of the wire, in the worst spring."
        found.small(f"{variant}.spring.closed_length", title, max(gaps), CLOSED_ARC_TOLERANCE, note)


def _add_friction(found: Findings, solution: Solution) -> None:
    has_guides = bool(solution.line.dampers["dual_mass"].centrifugal_friction)
    if not has_guides:
        found.not_checked.append("Friction that grows with speed, which needs dual_mass.spring_stiffness.friction.")
    for speed, hysteresis in solution.hysteresis.items():
        key = f"dual_mass.spring.{speed}_friction"
        friction = hysteresis.loop.friction
        found.add(key, friction, "N·m")
        if has_guides:
            title = f"dual mass: friction at {show(hysteresis.speed, 'rpm')}"
            note = "Half the loop's mean width: the formula for a sliding arc spring, against a row of beads."
            found.agree(key, title, friction, hysteresis.loop_of_beads.friction, "N·m", BEAD_TOLERANCE, note)


def _peak_torque(solution: Solution, variant: str) -> tuple[float, str]:
    """The greatest on the springs' driven ends, of all that the run has seen, and when it comes."""
    damper = solution.line.dampers[variant]
    torques = []
    for gear, run in solution.runs_of(variant).items():
        elastic = np.abs(damper.curve.torque(run.wind_up.twists[:, SPRINGS]))
        on_ends = elastic + damper.centrifugal_friction * run.wind_up.speeds[:, ENGINE] ** 2
        torques.append((float(on_ends.max()), f"engaging gear {gear}"))
    if peak_torque := solution.line.case.engine.peak_torque:
        torques.append((peak_torque + solution.under_load[variant].vibration.springs, "at full torque"))
    if solution.start and variant == "dual_mass":
        twist = max(solution.start.starting.twist, solution.start.stopping.twist)
        torques.append((PHASE_ALLOWANCE * float(damper.curve.torque(twist)), "in starting and stopping"))
    return max(torques)


def _check_strength(found: Findings, solution: Solution, variant: str) -> None:
    """The greater of formula and finite elements counts. A stop takes any torque that is beyond the springs."""
    case = solution.line.case
    damper = solution.line.dampers[variant]
    name = variant_name(variant)
    key = f"{variant}.spring"
    torque, when = _peak_torque(solution, variant)
    travels = damper.travels(torque, np.linspace(case.engine.idle_speed, case.engine.max_speed, STRESSED_SPEEDS))
    stresses = travels * [spring.stress_per_travel for spring in damper.springs]
    if damper.springs:
        found.add(f"{key}.stress", stresses.max(), "MPa")
    tensile_strength = damper.given.tensile_strength if isinstance(damper.given, SpringSet) else None
    if not tensile_strength:
        needs = f"{STIFFNESS_KEYS[variant]}.springs and .tensile_strength"
        found.not_checked.append(f"The strength of the springs of the {name}, which needs {needs}.")
        return
    if not stresses.any():
        return

    uncertainty = Uncertainty()
    if solution.fe:
        wires = solution.fe.wires[variant]
        fe_stresses = travels * [wire.stress_per_travel for wire in wires]
        _compare_stresses(found, variant, fe_stresses, stresses)
        stresses = np.maximum(stresses, fe_stresses)
        uncertainty = Uncertainty(wires[stresses.argmax()].error, "Lower mesh.size.")

    factor = ALLOWED_SHEAR * tensile_strength / stresses.max()
    found.add(f"{key}.safety_factor", factor)
    note = (
        f"{ALLOWED_SHEAR} of the tensile strength over {show(stresses.max(), 'MPa')} of shear in "
        f"springs.{stresses.argmax()}, under {show(torque, 'N·m')} {when}."
    )
    title = f"{name}: safety factor of the springs"
    check_factor(found, f"{key}.safety_factor", title, factor, case.required_safety_factor, note, uncertainty)


def _compare_stresses(found: Findings, variant: str, fe_stresses: np.ndarray, stresses: np.ndarray) -> None:
    key = f"{variant}.spring.fe.stress"
    found.add(key, fe_stresses.max(), "MPa")
    note = "Three coils of it, against Bergsträsser's formula with the bending of an arc."
    for place in np.flatnonzero(stresses):
        title = f"{variant_name(variant)}: shear stress in springs.{place}"
        found.agree(f"{key}.{place}", title, fe_stresses[place], stresses[place], "MPa", STRESS_TOLERANCE, note)
