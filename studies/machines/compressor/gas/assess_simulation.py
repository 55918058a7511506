"""A simulated cycle's balances, its valves, and its first stage."""

from mechanisms.gas_records import SimulatedCycle, ValveRecord
from mechanisms.gas_simulation import TURN
from studies.checks.findings import Findings
from studies.display import show
from studies.machines.compressor.compute import Solution, Variant
from studies.machines.compressor.gas.delivery import mean_inlet_pressure
from studies.machines.compressor.gas.layout import first_stage_size

BALANCE_TOLERANCE = 0.005
REPEAT_TOLERANCE = 0.002  # a fifth of the thrust's
STEP_TOLERANCE = 0.01  # as the thrust's
FLUTTER_OPENINGS = 3  # in a turn; more gets a remark

# Past these, the report warns.
HARD_IMPACT = 7.0  # m/s: valve steels chip in impact fatigue from about 7 to 10 m/s, from memory
MUCH_BACKFLOW = 0.05  # of the delivery
HIGH_PEAK = 1.5  # times the delivery pressure


def assess_simulation(found: Findings, solution: Solution, variant: Variant) -> None:
    fine, coarse = solution.gas.simulations(variant.cycle.linkage)
    _peak_pressure(found, variant.name, fine.stages[-1].pressure.max(), solution.case.gas.delivery_pressure)
    _balances(found, variant, fine, coarse)
    if solution.case.gas.interstage_volume:
        _first_stage(found, solution, variant.name, fine)
    if valves := solution.case.valves:
        speed = _valves(found, variant.name, fine, coarse)
        _impact(found, variant.name, speed, valves.max_impact_speed)


def _peak_pressure(found: Findings, name: str, peak: float, delivery_pressure: float) -> None:
    found.add(f"{name}.peak_pressure", peak, "bar")
    if peak > HIGH_PEAK * delivery_pressure:
        found.warnings.append(
            f"The {name} design's cylinder reaches {show(peak, 'bar', 3)}, as its discharge valve is too narrow or "
            "too slow. Check valves.discharge, and that cylinder.clearance_volume is the real one."
        )


def _balances(found: Findings, variant: Variant, fine: SimulatedCycle, coarse: SimulatedCycle) -> None:
    name = variant.name
    *earlier, studied = fine.stages
    note = "The net mass through each valve in one turn."
    found.small(
        f"{name}.gas.mass_balance", f"{name}: air in against air out", fine.mass_imbalance, BALANCE_TOLERANCE, note
    )

    crank_work = TURN * variant.cycle.forces.torque.mean()
    carried_off = studied.enthalpy_rise + studied.heat_lost
    title = f"{name}: energy of the air"
    note = "Crank work, against the enthalpy that passes the valves and the heat to the walls."
    found.agree(f"{name}.gas.energy_balance", title, crank_work, carried_off, "J", BALANCE_TOLERANCE, note)
    for first in earlier:
        key = f"{name}.first_stage.energy_balance"
        title = f"{name}: energy of the air, first stage"
        note = "The area of its p-V diagram, against the same."
        found.agree(key, title, first.work, first.enthalpy_rise + first.heat_lost, "J", BALANCE_TOLERANCE, note)

    note = "Cylinder pressure against that of one turn before. Reeds that flutter irregularly fail this."
    found.small(f"{name}.gas.periodic", f"{name}: the gas cycle repeats", fine.drift, REPEAT_TOLERANCE, note)

    note = f"Delivery and work at {len(studied.volume) - 1:,} steps to a turn, against half as many."
    found.small(f"{name}.gas.time_step", f"{name}: the gas's time step", fine.gap_from(coarse), STEP_TOLERANCE, note)


def _first_stage(found: Findings, solution: Solution, name: str, cycle: SimulatedCycle) -> None:
    first, second = cycle.stages
    bore, _ = first_stage_size(solution.case, solution.gas.cycle)
    found.add("first_stage.bore", bore, "mm")
    found.add(f"{name}.first_stage.indicated_power", first.work * solution.case.speed / TURN, "W")
    found.add(f"{name}.first_stage.discharge_temperature", first.discharge.temperature_downstream, "°C")
    found.add(f"{name}.interstage.mean_pressure", mean_inlet_pressure(second), "bar")
    found.add(f"{name}.interstage.min_pressure", second.inlet_pressure.min(), "bar")
    found.add(f"{name}.interstage.max_pressure", second.inlet_pressure.max(), "bar")


def _valves(found: Findings, name: str, fine: SimulatedCycle, coarse: SimulatedCycle) -> float:
    """Gives the highest impact speed of all."""
    prefixes = [f"{name}.first_stage.valves", f"{name}.valves"][-len(fine.stages) :]
    speeds = []
    for prefix, stage, rough in zip(prefixes, fine.stages, coarse.stages, strict=True):
        speeds.append(_valve(found, f"{prefix}.suction", stage.suction, rough.suction))
        speeds.append(_valve(found, f"{prefix}.discharge", stage.discharge, rough.discharge))
    found.add(f"{name}.valves.impact_speed", max(speeds), "m/s")

    openings = max(valve.openings for valve in fine.valves)
    if openings > FLUTTER_OPENINGS:
        found.remarks.append(
            f"A reed of the {name} design flutters, and strikes its seat {openings} times in a turn. "
            "A smaller port, less lift or a softer spring would keep it on its stop."
        )
    backflow = max(valve.backflow / valve.net_mass for valve in fine.valves)
    if backflow > MUCH_BACKFLOW:
        found.warnings.append(
            f"A valve of the {name} design shuts so late that {show(backflow, '%', 2)} of the delivery flows back, "
            "and slams it. Make its reed stiffer or lighter, or lessen its lift."
        )
    return max(speeds)


def _valve(found: Findings, key: str, fine: ValveRecord, coarse: ValveRecord) -> float:
    """An impact depends on the phase of the reed's flutter, so each speed is the worse of the two time steps."""
    on_seat = float(max(fine.seat_impact.max(), coarse.seat_impact.max()))
    on_stop = float(max(fine.stop_impact.max(), coarse.stop_impact.max()))
    found.add(f"{key}.peak_lift", fine.lift.max(), "mm")
    found.add(f"{key}.seat_impact_speed", on_seat, "m/s")
    found.add(f"{key}.stop_impact_speed", on_stop, "m/s")
    found.add(f"{key}.openings", fine.openings)
    found.add(f"{key}.backflow", fine.backflow / fine.net_mass, "%")
    return max(on_seat, on_stop)


def _impact(found: Findings, name: str, speed: float, limit: float | None) -> None:
    if limit:
        note = "The hardest of all the reeds, on seat or stop."
        found.at_most(f"{name}.valves.impact_speed", f"{name}: valve impact speed", speed, limit, "m/s", note)
    elif speed > HARD_IMPACT:
        found.warnings.append(
            f"A reed of the {name} design strikes at {show(speed, 'm/s', 3)}, and valve steel may chip from about "
            f"{show(HARD_IMPACT, 'm/s')}. Lessen its lift, or set valves.max_impact_speed to make this a check."
        )
