"""The values and checks of starting and stopping."""

from studies.checks.findings import Findings
from studies.display import show
from studies.machines.flywheel.compute import Solution
from studies.machines.flywheel.springs.assess import check_travel
from studies.machines.flywheel.start.closed_form import PHASE_ALLOWANCE, PHASES, Worst

REPLAY_TOLERANCE = 0.03  # leapfrog steps of 0.05 rad place each change of friction or stage only to a step
LEAST_TWIST = 0.02  # rad: below this the friction all but holds the two masses, and a relative gap means nothing


def assess_start(found: Findings, solution: Solution) -> None:
    line = solution.line
    passages = solution.start
    if not (passages and line.case.start):
        found.not_checked.append("Passing through resonance as the engine starts and stops, which needs [start].")
        return

    damper = line.dampers["dual_mass"]
    curve = damper.shaft("primary", "secondary").curve
    both = {"starting": passages.starting, "stopping": passages.stopping}
    for name, worst in both.items():
        found.add(f"dual_mass.start.{name}_torque", curve.torque(worst.passage.peak_twist), "N·m")
        _compare_with_replay(found, name, worst)

    name, worst = max(both.items(), key=lambda item: item[1].passage.peak_twist)
    peak_torque = float(curve.torque(worst.passage.peak_twist))
    found.add("dual_mass.start.peak_torque", peak_torque, "N·m")
    found.add("dual_mass.start.peak_twist", worst.passage.peak_twist, "°")
    found.add("dual_mass.start.resonance_speed", line.open_clutch_resonance / line.case.engine.firing_order, "rpm")
    found.add("dual_mass.start.bounding_friction", passages.bounding_friction, "N·m")
    note = f"It is worst when {name} with the clutch {worst.clutch}, of {PHASES} crank angles. "
    note += f"It is taken {PHASE_ALLOWANCE} times, for the angles between."
    title = "dual mass: spring torque in starting and stopping"
    check_travel(found, "dual_mass.start.peak_torque", title, damper, PHASE_ALLOWANCE * peak_torque, note)
    _check_reaches_idle(found, passages.time_to_idle, line.case.start.allowed_time)

    found.not_checked.append("A misfire, a stall in gear, or a second start while the engine runs down.")
    if line.case.single_mass:
        found.not_checked.append("Starting and stopping with the single mass.")


def _compare_with_replay(found: Findings, name: str, worst: Worst) -> None:
    gap = abs(worst.replayed_twist - worst.twist) / max(worst.twist, LEAST_TWIST)
    note = (
        f"{show(worst.twist, '°')} by leapfrog steps, and {show(worst.replayed_twist, '°')} by Runge–Kutta steps with "
        "events. This is only partly independent: the second replays the first one's engine torque, so it tests the "
        "springs, the friction and the steps, but not the pulses or the starter. Neither counts twist past a stop."
    )
    found.small(f"dual_mass.start.{name}_twist", f"dual mass: peak twist in {name}", gap, REPLAY_TOLERANCE, note)


def _check_reaches_idle(found: Findings, time_to_idle: float | None, allowed_time: float) -> None:
    if time_to_idle is None:
        note = (
            f"A start is still below idle after {show(allowed_time, 's')}. The starter is too weak for the "
            "compression, or the resonance takes all of the engine's torque and holds it."
        )
    else:
        found.add("dual_mass.start.time_to_idle", time_to_idle, "s")
        note = f"1 for yes. The slowest start takes {show(time_to_idle, 's')} of the {show(allowed_time, 's')} allowed."
    title = "dual mass: every start reaches idle"
    found.at_least("dual_mass.start.reaches_idle", title, time_to_idle is not None, 1, "", note)
