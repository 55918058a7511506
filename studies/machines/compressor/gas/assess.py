"""What the compressor delivers, and whether its cycle balances."""

import numpy as np

from mechanisms.gas_cycle import ADIABATIC_INDEX
from mechanisms.gas_simulation import TURN
from studies.checks.findings import Findings
from studies.display import show
from studies.machines.compressor.compute import Solution, Variant
from studies.machines.compressor.gas.assess_simulation import assess_simulation
from studies.machines.compressor.gas.delivery import Delivery, ideal_delivery, simulated_delivery

WORK_TOLERANCE = 1e-3  # allows for sampling
IDEAL_TOLERANCE = 2e-3  # a valve opens within a step of a quarter of a degree
LEAST_TRACE_WORK = 0.01  # of peak pressure × swept volume: the scale for a trace that encloses no area
HOT_DISCHARGE = 423.15  # K: API 618's limit of 150 °C, from memory
LEAST_REAL_INDEX = 1.2  # a cooled cylinder at working speed has 1.25 to 1.4


def assess_gas(found: Findings, solution: Solution) -> None:
    gas = solution.gas
    found.add("interstage_pressure", gas.cycle.inlet_pressure, "bar")
    for variant in solution.variants:
        if gas.trace:
            _from_trace(found, solution, variant)
            continue
        _cycle_work(found, solution, variant)
        delivery = simulated_delivery(gas, variant.cycle.linkage)
        if gas.is_simulated:
            _add_delivery(found, variant.name, delivery)
            assess_simulation(found, solution, variant)
        else:
            formula = ideal_delivery(gas, variant.cycle.linkage)
            _add_delivery(found, variant.name, formula)
            _ideal_both_ways(found, variant.name, formula, delivery)
        _required_delivery(found, solution, variant.name)
        _discharge_temperature(found, solution, variant.name)
    found.not_checked += _not_checked(solution)


def _add_delivery(found: Findings, name: str, delivery: Delivery) -> None:
    found.add(f"{name}.free_air_delivery", delivery.free_air_delivery, "l/min")
    found.add(f"{name}.mass_flow", delivery.mass_flow, "kg/s")
    found.add(f"{name}.volumetric_efficiency", delivery.volumetric_efficiency, "%")
    found.add(f"{name}.indicated_power", delivery.indicated_power, "W")
    found.add(f"{name}.discharge_temperature", delivery.discharge_temperature, "°C")


def _cycle_work(found: Findings, solution: Solution, variant: Variant) -> None:
    name = variant.name
    crank_work = TURN * variant.cycle.forces.torque.mean()
    gas_work = solution.gas.work(variant.cycle.linkage)
    note = "Crank torque over a turn against the area of the p-V diagram; 0.1 % allows for sampling."
    found.agree(f"{name}.cycle_work", f"{name}: work of a cycle", crank_work, gas_work, "J", WORK_TOLERANCE, note)


def _from_trace(found: Findings, solution: Solution, variant: Variant) -> None:
    name = variant.name
    cycle = variant.cycle
    gas_work = solution.gas.work(cycle.linkage)
    found.add(f"{name}.indicated_power", gas_work * solution.case.speed / TURN, "W")

    crank_work = TURN * cycle.forces.torque.mean()
    highest_pressure = max(cycle.pressure.max(), solution.case.gas.delivery_pressure)
    least_work = LEAST_TRACE_WORK * highest_pressure * solution.gas.swept_volume(cycle.linkage)
    gap = abs(crank_work - gas_work) / max(abs(gas_work), least_work)
    note = "Crank torque over a turn against the area of the trace's p-V diagram; 0.1 % allows for sampling."
    found.small(f"{name}.cycle_work", f"{name}: work of a cycle", gap, WORK_TOLERANCE, note)
    if crank_work < -WORK_TOLERANCE * least_work:
        found.warnings.append("The trace drives the crank, as an engine's would. Check that its 0° is top dead centre.")


def _ideal_both_ways(found: Findings, name: str, formula: Delivery, stepped: Delivery) -> None:
    gap = abs(stepped.volumetric_efficiency - formula.volumetric_efficiency)
    note = "The formula against the air counted through ideal valves, step by step; as a share of the swept volume."
    found.small(f"{name}.delivery_both_ways", f"{name}: delivery", gap, IDEAL_TOLERANCE, note)

    title = f"{name}: discharge temperature"
    note = "That of the air so counted, against the formula."
    temperatures = stepped.discharge_temperature, formula.discharge_temperature
    found.agree(f"{name}.temperature_both_ways", title, *temperatures, "K", IDEAL_TOLERANCE, note)


def _required_delivery(found: Findings, solution: Solution, name: str) -> None:
    if required := solution.case.gas.required_delivery:
        key = f"{name}.free_air_delivery"
        note = "Leakage and the warming of the air as it enters are left out, and both lessen it."
        found.at_least(key, f"{name}: free air delivery", found.values[key].value, required, "l/min", note)


def _discharge_temperature(found: Findings, solution: Solution, name: str) -> None:
    keys = solution.case.gas
    key = f"{name}.discharge_temperature"
    first_key = f"{name}.first_stage.discharge_temperature"
    if keys.stages > 1 and first_key not in found.values:  # it draws from the intake, and not from an intercooler
        found.add(first_key, keys.intake_temperature * solution.gas.cycle.temperature_ratio, "°C")
    hottest = max(found.values[each].value for each in (key, first_key) if each in found.values)
    limit = keys.max_discharge_temperature
    if not limit:
        if hottest > HOT_DISCHARGE:
            found.warnings.append(
                f"The {name} design discharges at {show(hottest, '°C', 3)}. Above {show(HOT_DISCHARGE, '°C', 3)}, oil "
                "may coke on the valves. Set gas.max_discharge_temperature to make this a check."
            )
        return

    found.at_most(key, f"{name}: highest discharge temperature", hottest, limit, "°C", "Of all the stages.")
    warmest_inlet = max(keys.inlet_temperature, keys.intake_temperature)
    uncooled = warmest_inlet * np.power(solution.gas.cycle.stage_ratio, 1 - 1 / ADIABATIC_INDEX)
    if keys.polytropic_index < LEAST_REAL_INDEX and hottest <= limit < uncooled:
        found.warnings.append(
            f"The discharge temperature passes only because gas.polytropic_index is {keys.polytropic_index:g}, which "
            f"takes more cooling than a real cylinder has. With none, it is {show(uncooled, '°C', 3)}."
        )


def _not_checked(solution: Solution) -> list[str]:
    case = solution.case
    gas = case.gas
    if gas.trace:
        return [
            "Delivery, volumetric efficiency, discharge temperature and the valves: a pressure trace does not tell "
            "how much air is in the cylinder."
        ]
    lines = ["Delivery lost to leaks and to hot inlet passages, and pulsation in the pipes."]
    if not gas.required_delivery:
        lines.append("Whether the delivery is enough, as there is no gas.required_delivery.")
    if gas.polytropic_index < LEAST_REAL_INDEX:
        lines.append(
            f"The real discharge temperature: a polytropic index of {gas.polytropic_index:g} takes more cooling than "
            "a cylinder has."
        )
    if case.valves:
        lines.append("The reeds' bending fatigue, and their sticking to an oily seat.")
    else:
        lines.append("The valves' losses and impact speeds, as there is no [valves] table.")
    if gas.interstage_volume:
        lines.append("The first stage's parts, and its load on the crank.")
    elif gas.stages > 1:
        lines.append("The earlier stages, which are taken to supply all that the last one draws.")
    return lines
