"""The values and checks of the locked driveline: its resonances, and its clutch and springs at full torque."""

import numpy as np

from studies.checks.findings import Findings
from studies.display import show
from studies.machines.flywheel.case import variant_name
from studies.machines.flywheel.closed_form import Driveline
from studies.machines.flywheel.compute import Solution
from studies.machines.flywheel.springs.assess import check_travel
from studies.machines.flywheel.under_load.closed_form import UnderLoad, clutch_capacity, clutch_capacity_by_rings

HOLZER_TOLERANCE = 1e-6  # both methods are exact, so only rounding parts them
RING_TOLERANCE = 1e-4  # the midpoint rule on 400 rings is closer than this
USUAL_TORQUE_MARGIN = 1.2  # the low end of what clutch makers allow for wear and fade, from memory


def assess_resonance(found: Findings, line: Driveline, variant: str, loaded: UnderLoad) -> None:
    order = min(line.case.engine.exciting_orders)
    for gear, modes in loaded.stages[0].items():
        key = f"{variant}.{gear}"
        found.add(f"{key}.natural_frequencies", modes.frequencies, "Hz")
        found.add(f"{key}.resonance_speed", 2 * np.pi * modes.frequencies[0] / order, "rpm")
        found.add(f"{key}.loaded_frequencies", loaded.stiffest[gear].frequencies, "Hz")
        spring_frequency = max(stage[gear].spring_frequency for stage in loaded.stages)
        found.add(f"{key}.spring_resonance_speed", 2 * np.pi * spring_frequency / order, "rpm")

    every = [modes for stage in loaded.stages for modes in stage.values()]
    gap = max(np.abs(modes.frequencies / modes.holzer_frequencies - 1).max() for modes in every)
    title = f"{variant_name(variant)}: frequencies against Holzer's method"
    found.small(f"{variant}.holzer", title, gap, HOLZER_TOLERANCE, "The worst gear, stage and mode; both are exact.")
    if getattr(line.case, variant).avoid_resonance:
        _check_below_idle(found, line, variant, loaded)
    _warn_of_resonances(found, line, variant, loaded)


def _check_below_idle(found: Findings, line: Driveline, variant: str, loaded: UnderLoad) -> None:
    engine = line.case.engine
    resonances = [2 * np.pi * modes.spring_frequency for stage in loaded.stages for modes in stage.values()]
    where = "in the worst gear and stage" if len(loaded.stages) > 1 else "in the worst gear"
    if variant == "dual_mass":
        idling = line.with_springs(variant, line.dampers[variant].idle_stiffness)
        resonances.append(idling.open_clutch_resonance)
        where += " or with the clutch open"
    order = min(*engine.exciting_orders, engine.firing_order)
    title = f"{variant_name(variant)}: the springs' resonance below idle"
    note = f"At order {order:g}, {where}."
    found.at_most(f"{variant}.resonance_speed", title, max(resonances) / order, engine.idle_speed, "rpm", note)


def _warn_of_resonances(found: Findings, line: Driveline, variant: str, loaded: UnderLoad) -> None:
    engine = line.case.engine
    resonances = []
    for number, stage in enumerate(loaded.stages, 1):
        on_stage = f", stage {number}" if len(loaded.stages) > 1 else ""
        for gear, modes in stage.items():
            speeds = 2 * np.pi * modes.frequencies[:, None] / engine.exciting_orders
            in_working_range = (speeds >= engine.idle_speed) & (speeds <= engine.max_speed)
            for mode, column in np.argwhere(in_working_range):
                speed = show(speeds[mode, column], "rpm")
                order = engine.exciting_orders[column]
                resonances.append(f"gear {gear} at {speed} (mode {mode + 1}, order {order:g}{on_stage})")
    if resonances:
        listed = "; ".join(resonances)
        found.warnings.append(f"The {variant_name(variant)} resonates within the working range: {listed}.")


def assess_full_torque(found: Findings, solution: Solution) -> None:
    line = solution.line
    engine = line.case.engine
    capacity = clutch_capacity(line)
    found.add("clutch.capacity", capacity.new, "N·m")
    found.add("clutch.worn_capacity", capacity.worn, "N·m")
    if capacity.new:
        gap = np.abs(np.divide(clutch_capacity_by_rings(line), capacity) - 1).max()
        note = "The friction radii against a sum over thin rings, new and run in."
        found.small("clutch.capacity.by_rings", "Clutch: capacity", gap, RING_TOLERANCE, note)

    if not engine.peak_torque:
        found.not_checked.append(
            "The engine's full torque, which needs engine.peak_torque: the clutch slipping under it, the springs "
            "going solid, and the stress that it puts in the springs and the input shaft."
        )
        return
    if engine.peak_torque_ripple is None:
        found.not_checked.append("The vibration on top of full torque, which needs engine.peak_torque_ripple.")

    load, gear = max((load.torque, gear) for gear, load in line.loads.items())
    note = f"In gear {gear}, at its starting speed. Under a greater load the engine slows, however long the run."
    found.at_most("engine.load", "The engine's full torque carries the load", load, engine.peak_torque, "N·m", note)

    margin = line.case.required_torque_margin or 1
    margins = []
    for variant, loaded in solution.under_load.items():
        margins.append(_check_springs(found, line, variant, loaded, engine.peak_torque))
    vibration = max(loaded.vibration.clutch for loaded in solution.under_load.values())
    needed = margin * (engine.peak_torque + vibration)
    note = f"At the last clamp force, once the lining has run in; new, it holds {show(capacity.new, 'N·m')}. "
    note += _what_is_needed(engine.peak_torque, vibration, margin)
    found.at_least("clutch.capacity", "Clutch: holds full torque", capacity.worn, needed, "N·m", note)

    least = min(*margins, capacity.worn / (engine.peak_torque + vibration))
    if line.case.required_torque_margin is None and 1 <= least < USUAL_TORQUE_MARGIN:
        found.warnings.append(
            f"The clutch or the springs carry only {show(least, digits=3)} times full torque, and "
            f"{USUAL_TORQUE_MARGIN} or more is usual. Set required_torque_margin to your own figure."
        )


def _check_springs(found: Findings, line: Driveline, variant: str, loaded: UnderLoad, peak_torque: float) -> float:
    """Returns their margin on full torque, which is infinite if nothing ends their travel."""
    name = variant_name(variant)
    vibration = loaded.vibration
    if line.case.engine.peak_torque_ripple:
        key = f"{variant}.spring.vibration_torque"
        found.add(key, vibration.springs, "N·m")
        title = f"{name}: vibration at full torque"
        note = "In the springs, by the matrices and by Holzer's method; both are exact."
        found.agree(key, title, vibration.springs, vibration.springs_by_holzer, "N·m", HOLZER_TOLERANCE, note)
        key = f"{variant}.shaft_vibration_torque"
        found.add(key, vibration.input_shaft, "N·m")
        title = f"{name}: vibration in the input shaft"
        note = "The matrices with any friction as a torque, against Holzer's method with it as a damper."
        found.agree(key, title, vibration.input_shaft, vibration.input_shaft_by_holzer, "N·m", HOLZER_TOLERANCE, note)

    damper = line.dampers[variant]
    margin = line.case.required_torque_margin or 1
    torque = peak_torque + vibration.springs
    note = _what_is_needed(peak_torque, vibration.springs, margin)
    check_travel(
        found, f"{variant}.spring.full_torque", f"{name}: full torque on the springs", damper, margin * torque, note
    )
    return float(damper.curve.torque(damper.stop)) / torque if damper.stop < np.inf else np.inf


def _what_is_needed(peak_torque: float, vibration: float, margin: float) -> str:
    words = f"Full torque is {show(peak_torque, 'N·m')}"
    if vibration:
        words += f", with {show(vibration, 'N·m')} of vibration"
    if margin != 1:
        words += f", times a margin of {margin:g}"
    return f"{words}."
