"""The report's section on an empty and a laden vehicle."""

from studies.checks.findings import Findings
from studies.display import show
from studies.machines.air_spring.compute import Solution
from studies.report.page import Curve, Plot, Section, Table

_ROWS = {
    "pressure": "Pressure at ride height",
    "lift_pressure": "Pressure to lift it there",
    "stiffness": "Stiffness",
    "natural_frequency": "Ride frequency",
    "peak_pressure": "Peak pressure, sealed",
    "least_pressure": "Least pressure, sealed",
    "burst_factor": "Burst factor",
    "peak_diameter": "Peak diameter",
    "fold_width": "Least fold width",
    "roll_margin": "Piston to spare",
}


def vehicle_section(solution: Solution, found: Findings) -> Section:
    vehicle = solution.spring.case.vehicle
    if not vehicle:
        return Section("Empty and laden", [])

    header = [""]
    prefixes = []
    curves = []
    for colour, (name, load) in enumerate(vehicle.loads.items()):
        for model, rides in solution.rides.items():
            header.append(f"{name.capitalize()}, FE" if model else f"{name.capitalize()}, {show(load, 'kN')}")
            prefixes.append(f"{name}.{model}")
            sealed = rides.by_load[name].sealed
            heights = [state.height for state in sealed]
            forces = [state.force for state in sealed]
            curves.append(Curve(f"{name}, FE" if model else name, heights, forces, ":" if model else "-", colour))

    rows = []
    for key, label in _ROWS.items():
        if f"laden.{key}" in found.values:
            rows.append([label, *(found.text(prefix + key) for prefix in prefixes)])
    plot = Plot("Force under each load. Sealed at ride height", ("Height", "mm"), ("Force", "kN"), curves)
    return Section("Empty and laden", [Table("", header, rows), plot])
