"""The delivery, the p-V diagram and the valves, in the report."""

import numpy as np

from studies.checks.findings import Findings
from studies.display import show
from studies.machines.compressor.compute import Solution
from studies.machines.compressor.gas.delivery import ideal_delivery
from studies.machines.compressor.gas.layout import FINE_ANGLES, piston_area, reed_valves
from studies.machines.compressor.plots import CRANK_ANGLE
from studies.report.page import Curve, Plot, Section, Table, side_by_side

HEADLINE = {
    "free_air_delivery": "Free air delivery",
    "volumetric_efficiency": "Volumetric efficiency",
    "indicated_power": "Indicated power of the stage",
    "discharge_temperature": "Discharge temperature",
    "valves.impact_speed": "Valve impact speed",
}
_DELIVERY = {
    "free_air_delivery": ("Free air delivery", "l/min"),
    "volumetric_efficiency": ("Volumetric efficiency", "%"),
    "indicated_power": ("Indicated power", "W"),
    "discharge_temperature": ("Discharge temperature", "°C"),
}
_FIRST_STAGE = {
    "first_stage.indicated_power": "First stage's indicated power",
    "first_stage.discharge_temperature": "First stage's discharge temperature",
    "interstage.min_pressure": "Interstage pressure, least",
    "interstage.mean_pressure": "Interstage pressure, mean",
    "interstage.max_pressure": "Interstage pressure, highest",
}
_MOTION = {
    "peak_lift": "peak lift",
    "seat_impact_speed": "speed on its seat",
    "stop_impact_speed": "speed on its stop",
    "openings": "openings in a turn",
    "backflow": "backflow",
}
_SIDES = {"suction": "-", "discharge": "--"}
_PRESSURE = ("Absolute pressure", "bar")
_PLOTTED = FINE_ANGLES[::10]


def sections(solution: Solution, found: Findings) -> list[Section]:
    names = [variant.name for variant in solution.variants]
    items: list[Table | Plot] = [_indicator_diagram(solution)]
    if solution.gas.is_simulated:
        items.append(_against_ideal(solution, found))
    if solution.case.gas.interstage_volume:
        title = f"A first stage of {found.text('first_stage.bore')} bore"
        items += [side_by_side(found.text, _FIRST_STAGE, names, title), _interstage_plot(solution)]
    delivery = Section("Delivery", items)
    if not solution.case.valves:
        return [delivery]

    labels = {
        f"{prefix}valves.{side}.{key}": f"{stage}{side}: {label}".capitalize()
        for prefix, stage in (("", ""), ("first_stage.", "first stage's "))
        for side in _SIDES
        for key, label in _MOTION.items()
    }
    motion = side_by_side(found.text, labels, names, "The reeds' motion")
    return [delivery, Section("Valves", [_reed_sizes(solution), motion, *_valve_plots(solution)])]


def assumptions(solution: Solution) -> list[str]:
    case = solution.case
    gas = case.gas
    if gas.trace:
        return ["The measured pressure holds for every design, whatever its rod."]
    lines = [
        f"The gas is dry air, and follows p·Vⁿ with n = {gas.polytropic_index:g} while the valves are shut. Free air "
        f"is at the intake's {show(gas.intake_pressure, 'bar')} and {show(gas.intake_temperature, '°C')}."
    ]
    if gas.stages > 1:
        lines.append(
            "Power and discharge temperature are the last stage's. An intercooler with no pressure loss feeds it at "
            f"{show(gas.inlet_temperature, '°C')}."
        )
    if case.valves:
        lines.append(
            "Each reed is a mass on a spring, and does not rebound. Sizes that the case leaves out are plausible "
            "ones for the bore, and no catalogue's."
        )
    return lines


def _indicator_diagram(solution: Solution) -> Plot:
    gas = solution.gas
    cylinder = solution.case.cylinder
    curves = []
    for colour, variant in enumerate(solution.variants):
        linkage = variant.cycle.linkage
        displaced = piston_area(cylinder.bore) * linkage.motion(_PLOTTED, 1.0).travel
        volume = displaced + cylinder.clearance_volume * gas.swept_volume(linkage)
        curves.append(Curve(variant.name, volume, gas.at(_PLOTTED, linkage), colour=colour))
    if gas.is_simulated:
        ideal = gas.cycle.pressure(_PLOTTED, displaced / gas.swept_volume(linkage))
        curves.append(Curve("ideal cycle", volume, ideal, ":", len(curves)))
    return Plot("p-V diagram", ("Cylinder volume", "cm³"), _PRESSURE, curves)


def _against_ideal(solution: Solution, found: Findings) -> Table:
    names = [variant.name for variant in solution.variants]
    ideal = ideal_delivery(solution.gas, solution.variants[0].cycle.linkage)
    rows = [
        [label, *(found.text(f"{name}.{key}") for name in names), show(getattr(ideal, key), unit)]
        for key, (label, unit) in _DELIVERY.items()
    ]
    return Table("Against the ideal cycle", ["", *names, "Ideal cycle"], rows)


def _interstage_plot(solution: Solution) -> Plot:
    curves = []
    for colour, variant in enumerate(solution.variants):
        fine, _ = solution.gas.simulations(variant.cycle.linkage)
        first, second = fine.stages
        curves += [
            Curve(f"{variant.name}, second stage", second.angles, second.pressure, "-", colour),
            Curve(f"{variant.name}, interstage", second.angles, second.inlet_pressure, "--", colour),
            Curve(f"{variant.name}, first stage", first.angles, first.pressure, ":", colour),
        ]
    return Plot("Pressure in both stages", CRANK_ANGLE, _PRESSURE, curves)


def _reed_sizes(solution: Solution) -> Table:
    rows = [
        [
            side.capitalize(),
            show(reed.port_area, "mm²"),
            show(reed.flow_area, "mm²"),
            show(reed.lift, "mm"),
            show(reed.mass, "kg"),
            show(reed.stiffness, "N/mm"),
            show(reed.frequency / (2 * np.pi), "Hz"),
        ]
        for side, reed in zip(_SIDES, reed_valves(solution.case, solution.gas.cycle) or (), strict=True)
    ]
    header = ["", "Port area", "Effective flow area", "Lift", "Mass", "Stiffness", "Frequency"]
    return Table("The reeds", header, rows)


def _valve_plots(solution: Solution) -> list[Plot]:
    lifts = []
    flows = []
    for colour, variant in enumerate(solution.variants):
        stage = solution.gas.stage(variant.cycle.linkage)
        angles = stage.angles[1:]
        step = angles[0] / solution.case.speed
        for (side, style), valve in zip(_SIDES.items(), (stage.suction, stage.discharge), strict=True):
            label = f"{variant.name}, {side}"
            lifts.append(Curve(label, angles, valve.lift, style, colour))
            flows.append(Curve(label, angles, valve.passed / step, style, colour))
    return [
        Plot("Valve lift", CRANK_ANGLE, ("Lift", "mm"), lifts),
        Plot("Flow through the valves. Below zero it flows back", CRANK_ANGLE, ("Mass flow", "kg/s"), flows),
    ]
