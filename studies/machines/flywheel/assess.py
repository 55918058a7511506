"""A flywheel solution's values and checks. Those of the engagement and of idling are here."""

from collections.abc import Mapping

import numpy as np

from mechanisms.crank_train import CYCLE, flywheel_for, speed_fluctuation
from studies.checks.findings import Findings
from studies.display import show
from studies.machines.flywheel.assess_parts import assess_parts
from studies.machines.flywheel.case import WHEELS, variant_name
from studies.machines.flywheel.closed_form import CLUTCH, INPUT_SHAFT, Driveline, GearRun
from studies.machines.flywheel.compute import Solution
from studies.machines.flywheel.published import compare_with_thesis
from studies.machines.flywheel.shaft.assess import assess_shaft
from studies.machines.flywheel.springs.assess import assess_springs
from studies.machines.flywheel.start.assess import assess_start
from studies.machines.flywheel.under_load.assess import assess_full_torque, assess_resonance

ENERGY_TOLERANCE = 1e-3
MAX_FLUCTUATION = 2  # (fastest − slowest)/mean, when the slowest is a standstill
NOT_CHECKED = (
    "The fatigue of every part; the strength of bolts, splines, gears and drive shafts.",
    "A clutch that is let in faster than in [engagement], and any step of torque or clamp force after its duration. A "
    "sudden throttle can double the torque in the springs and the input shaft.",
    "Gear rattle, and vibration at full torque at any order but the firing order.",
    "The clutch's temperature and wear, the stress from its heat, and the burst of its lining.",
)

Runs = Mapping[str, GearRun]  # of one variant, by gear


def assess(solution: Solution) -> Findings:
    found = Findings()
    line = solution.line
    _add_chain_numbers(found, line)
    for variant in line.variants:
        runs = solution.runs_of(variant)
        assess_resonance(found, line, variant, solution.under_load[variant])
        _add_engagements(found, line, variant, runs)
        _check_clutch_locks(found, variant, runs)
        _check_stall(found, line, variant, runs)
        _check_overspeed(found, line, variant, runs)
        assess_springs(found, solution, variant)
    if line.case.dual_mass:
        found.add("dual_mass.open_clutch_frequency", line.open_clutch_resonance / (2 * np.pi), "Hz")
    _check_fluctuation(found, line)
    assess_full_torque(found, solution)
    assess_start(found, solution)
    assess_shaft(found, solution)
    assess_parts(found, solution)
    _list_not_checked(found, solution)

    if line.case.engagement.disc_starts == "at-rest" and any(load.speed for load in line.loads.values()):
        found.remarks.append(
            "The clutch disc starts at rest behind a turning load, which jolts the shaft and swells its peak torque "
            'and the jerk. With a synchroniser, set engagement.disc_starts = "with-load".'
        )
    compare_with_thesis(found, solution)
    return found


def _add_chain_numbers(found: Findings, line: Driveline) -> None:
    for key, value in line.numbers.items():
        if key.endswith("stiffness"):
            found.add(key, value, "N·m/rad")
        elif key.endswith("radius"):
            found.add(key, value, "mm")
        else:
            found.add(key, value, "kg·m²")
    for gear, load in line.loads.items():
        found.add(f"gears.{gear}.load_inertia", load.inertia, "kg·m²")
        found.add(f"gears.{gear}.load_torque", load.torque, "N·m")
        found.add(f"gears.{gear}.load_speed", load.speed, "rpm")


def _add_engagements(found: Findings, line: Driveline, variant: str, runs: Runs) -> None:
    for gear, run in runs.items():
        key = f"{variant}.{gear}"
        response = run.engagement
        if run.lock_time is not None:
            found.add(f"{key}.lock_time", run.lock_time, "s")
        found.add(f"{key}.clutch_heat", response.heat[CLUTCH], "J")
        found.add(f"{key}.jerk", run.jerk, "rad/s³")
        travel_per_radian = line.loads[gear].travel_per_radian
        if travel_per_radian:
            found.add(f"{key}.vehicle_jerk", run.jerk * travel_per_radian, "m/s³")
        found.add(f"{key}.peak_shaft_torque", np.abs(response.shaft_torques[:, INPUT_SHAFT]).max(), "N·m")
        found.add(f"{key}.lowest_engine_speed", run.engine_speeds.min(), "rpm")
        found.add(f"{key}.energy_error", response.energy_error, "%")

    worst = max(run.engagement.energy_error for run in runs.values())
    title = f"{variant_name(variant)}: energy balance"
    note = "Work done against energy stored and lost, in the worst gear."
    found.small(f"{variant}.energy_balance", title, worst, ENERGY_TOLERANCE, note)


def _check_clutch_locks(found: Findings, variant: str, runs: Runs) -> None:
    slipping = [gear for gear, run in runs.items() if run.lock_time is None]
    title = f"{variant_name(variant)}: gears in which the clutch still slips at the end"
    note = ""
    if slipping:
        note = f"It never locks in gear {', '.join(slipping)}: raise the clamp force, or the duration."
    found.at_most(f"{variant}.clutch_locks", title, len(slipping), 0, "", note)


def _check_stall(found: Findings, line: Driveline, variant: str, runs: Runs) -> None:
    engine = line.case.engine
    stall_speed = engine.idle_speed / 3 if engine.stall_speed is None else engine.stall_speed
    lowest, worst_gear = min((run.engine_speeds.min(), gear) for gear, run in runs.items())
    title = f"{variant_name(variant)}: the engine does not stall"
    found.at_least(f"{variant}.stall", title, lowest, stall_speed, "rpm", f"Its lowest speed, in gear {worst_gear}.")

    _, last_torque = line.case.engagement.engine_torque[-1]
    overloaded = [gear for gear in runs if line.loads[gear].torque > last_torque > 0]
    if overloaded:
        found.warnings.append(
            f"In gear {', '.join(overloaded)} the load is above the engine's last torque, so the engine goes on "
            "slowing after the run ends. The stall check covers the run alone; a longer engagement.duration may "
            "fail it."
        )


def _check_overspeed(found: Findings, line: Driveline, variant: str, runs: Runs) -> None:
    """An engine that its load drags past top speed fails. One that races there by itself gets a warning."""
    name = variant_name(variant)
    top_speed = line.case.engine.max_speed
    for gear, run in runs.items():
        load = line.loads[gear]
        runs_away = load.torque < 0 and run.engine_speeds[-1] > top_speed
        if load.speed > top_speed or runs_away:
            title = f"{name}: engine speed in gear {gear}"
            note = "The load turns faster than the engine may, and drags it."
            found.at_most(f"{variant}.{gear}.overspeed", title, run.engine_speeds.max(), top_speed, "rpm", note)

    fastest, worst_gear = max((run.engine_speeds.max(), gear) for gear, run in runs.items())
    if fastest > top_speed:
        found.warnings.append(
            f"With the {name} in gear {worst_gear}, the engine reaches {show(fastest, 'rpm')}, past its "
            "top speed. No governor is modelled, and strength is checked at top speed only."
        )


def _check_fluctuation(found: Findings, line: Driveline) -> None:
    """The fluctuation of speed at idle, with the clutch open."""
    engine = line.case.engine
    if engine.torque_ripple is None:
        return
    ripple_work = -engine.torque_ripple / engine.firing_order * np.cos(engine.firing_order * CYCLE)
    # A net ripple already holds the pistons' torque, so the inertia must not vary as well.
    crank_inertia = line.crank_inertia if engine.ripple_of == "gas" else line.crank_inertia.mean()
    piston_energy_swing = np.ptp(crank_inertia) * engine.idle_speed**2 / 2
    if piston_energy_swing > np.ptp(ripple_work) / 2:
        found.warnings.append(
            "At idle the pistons' inertia torque is over half the gas torque's ripple, and is taken as exactly "
            "opposed to it. Real phases cancel less, so check the fluctuation with a measured net ripple."
        )

    for variant in line.variants:
        key = f"{variant}.speed_fluctuation"
        fluctuation = speed_fluctuation(crank_inertia + line.wheel_on_crank(variant), ripple_work, engine.idle_speed)
        if variant == "dual_mass":
            fluctuation = min(fluctuation * _secondary_magnification(line), MAX_FLUCTUATION)
        found.add(key, fluctuation, "%")
        if engine.allowed_fluctuation:
            needed = flywheel_for(crank_inertia, ripple_work, engine.idle_speed, engine.allowed_fluctuation)
            found.add("required_flywheel_inertia", needed, "kg·m²")
            title = f"{variant_name(variant)}: speed fluctuation at idle"
            note = f"That takes {show(needed, 'kg·m²')} on the crank."
            found.at_most(key, title, fluctuation, engine.allowed_fluctuation, "%", note)


def _secondary_magnification(line: Driveline) -> float:
    """Of the primary's fluctuation at idle. The secondary gets no credit, but its resonance can make things worse."""
    firing = line.case.engine.firing_order * line.case.engine.idle_speed
    ratio = (firing**2 - line.open_clutch_antiresonance**2) / (firing**2 - line.open_clutch_resonance**2)
    return max(abs(ratio), 1)


def _list_not_checked(found: Findings, solution: Solution) -> None:
    found.not_checked += NOT_CHECKED
    if solution.line.case.dual_mass:
        found.not_checked.append("Resonance while friction holds some of the dual mass's coils, which stiffens them.")
        found.not_checked.append("The load that the springs put on the primary's rim, by their force and their weight.")
    rigid = [gear for gear, load in solution.line.loads.items() if not load.shafts]
    if rigid:
        found.not_checked.append(
            f"The give of drive shafts and tyres, which moves the resonances, in gear {', '.join(rigid)}. It needs "
            "the gear's ratio, and vehicle.drive_shaft_stiffness or .tyre_stiffness."
        )
    meshed = solution.fe.wheels if solution.fe else {}
    unchecked = [WHEELS[key] for key in solution.line.numbers if key in WHEELS and key not in meshed]
    if unchecked:
        found.not_checked.append(f"Burst and yield, which need CAD and finite elements, of: {', '.join(unchecked)}.")
