"""The compressor's materials, loads and guides, as the report states them."""

from geom.grades import Strength
from studies.machines.compressor.case import CompressorCase
from studies.machines.compressor.compute import Solution
from studies.machines.compressor.crank_train.members import WORDS
from studies.report.input_tables import Quantity, given, materials_table, quantities_table
from studies.report.page import Table


def input_tables(solution: Solution) -> list[Table]:
    case = solution.case
    strengths = {}
    for variant in solution.variants:
        for key, part in variant.train.parts.items():
            strengths[f"{variant.name} {WORDS[key]}"] = part.member.strength
    if case.temperatures:
        strengths["liner"] = Strength(case.temperatures.liner_material, "nominal, and not used in this run")
    return [materials_table(strengths, is_heated=bool(case.temperatures)), _loads(solution), _guides(case)]


def _loads(solution: Solution) -> Table:
    case = solution.case
    gas = case.gas
    quantities: list[Quantity] = [
        ("Speed", case.speed, "rpm"),
        ("Bore and stroke", [case.cylinder.bore, case.cylinder.stroke], "mm"),
        ("Intake pressure, absolute", gas.intake_pressure, "bar"),
        ("Delivery pressure, absolute", gas.delivery_pressure, "bar"),
        ("Crankcase pressure, absolute", gas.crankcase_pressure, "bar"),
        ("Stages", gas.stages, ""),
        ("Polytropic index", gas.polytropic_index, ""),
    ]
    if case.temperatures:
        quantities.append(("Temperature of crown and liner", [case.temperatures.crown, case.temperatures.liner], "°C"))
    source = f". The cylinder's pressure is that of {gas.trace.name}" if gas.trace else ""
    return quantities_table(f"Loads{source}", quantities)


def _guides(case: CompressorCase) -> Table:
    rows = [
        [
            name,
            design.guide,
            given(case.clearance_of(design), "µm"),
            given(design.friction, ""),
            given(design.rod_length, "mm"),
        ]
        for name, design in case.designs.items()
    ]
    header = ["Design", "Guide", "Radial clearance, cold", "Friction", "Length of the rod"]
    return Table("Supports: each piston rests on its pin and its guide", header, rows)
