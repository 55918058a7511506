"""The air spring's materials, loads and supports, as the report states them."""

from studies.machines.air_spring.case import AirSpringCase
from studies.machines.air_spring.compute import Solution
from studies.report.input_tables import Quantity, given, materials_table, quantities_table, supports_table
from studies.report.page import Table


def input_tables(solution: Solution) -> list[Table]:
    case = solution.spring.case
    strengths = {"piston": solution.piston.strengths[0]} if solution.piston else {}
    return [_wall(case), materials_table(strengths), _loads(case), _supports(solution)]


def _wall(case: AirSpringCase) -> Table:
    cord = case.cord
    curve = "; ".join(f"{given(force, 'N')} at {given(strain, '%')}" for strain, force in cord.curve)
    rows = [
        ["Thickness of the wall", given(case.bellows.wall_thickness, "mm")],
        ["Shear modulus of the rubber", given(case.bellows.rubber_shear_modulus, "MPa")],
        ["Plies, and cords to 100 mm of each", given([cord.plies, 0.1 * cord.density], "")],
        ["A cord's force against its strain, up to its strength", curve],
    ]
    return Table("Materials of the wall", ["", "Value"], rows)


def _loads(case: AirSpringCase) -> Table:
    operation = case.operation
    quantities: list[Quantity] = [
        ("Pressure, gauge", operation.pressure, "bar"),
        ("Least pressure", operation.least_pressure, "bar"),
        ("Height", operation.height, "mm"),
        ("Compression and extension", [operation.compression, operation.extension], "mm"),
        ("Polytropic index", operation.polytropic_index, ""),
    ]
    if vehicle := case.vehicle:
        quantities.append(("Load on one spring, empty and laden", [vehicle.empty_load, vehicle.laden_load], "kN"))
        quantities.append(("Supply pressure", vehicle.supply_pressure, "bar"))
    return quantities_table("Loads", quantities)


def _supports(solution: Solution) -> Table:
    if solution.spring.case.piston:
        rows = [("The wall", "Its beads are held on the plate and the piston, down which it rolls without friction.")]
    else:
        rows = [("The wall", "Its beads are held on two flat plates, with a rigid ring between convolutions.")]
    if solution.piston:
        supports = solution.piston.answer.static.system.supports
        rows.append(("The piston", "; ".join(f"{each.label}: {type(each).__name__.lower()}" for each in supports)))
    return supports_table(rows)
