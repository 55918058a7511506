"""The tipper's materials, loads and pins, as the report states them."""

from geom.grades import Strength
from mechanisms.hydraulics import STEEL_MODULUS, STEEL_YIELD
from studies.machines.tipper.closed_form import Lift, pin_strength
from studies.machines.tipper.compute import Solution
from studies.machines.tipper.strength.closed_form.plate import loaded_plate
from studies.report.input_tables import Quantity, given, materials_table, quantities_table
from studies.report.page import Table


def input_tables(solution: Solution) -> list[Table]:
    strengths: dict[str, Strength] = {}
    for lift in solution.lifts:
        strengths |= {f"{lift.name} {part}": strength for part, strength in _strengths(lift).items()}
    steel = [("Young's modulus", STEEL_MODULUS, "GPa"), ("Yield strength", STEEL_YIELD, "MPa")]
    return [
        materials_table(strengths),
        quantities_table("The cylinders' steel", steel),
        _loads(solution),
        _pins(solution),
    ]


def _strengths(lift: Lift) -> dict[str, Strength]:
    strengths = {}
    if strut := lift.strut:
        strengths["tube"] = strut.tube_strength
        strengths["eye"] = strut.eye_strength
        strengths["eye's pin"] = pin_strength(strut.joint.diameter)
    if plate := loaded_plate(lift):
        strengths[plate.name] = plate.size.strength
        for pin, diameter in plate.size.pin_diameters.items():
            strengths[f"pin at {pin}"] = pin_strength(diameter)
    return strengths


def _loads(solution: Solution) -> Table:
    case = solution.case
    quantities: list[Quantity] = [
        ("Gross weight of the truck", case.truck.gross_weight, "kN"),
        (
            "Bare chassis, on the front and the rear axle",
            [case.truck.chassis_front_axle, case.truck.chassis_rear_axle],
            "kN",
        ),
        ("Weight of the body", case.body.weight, "kN"),
        ("Overload", case.body.overload, "%"),
        ("Weight that is tipped", solution.layout.tipped_weight, "kN"),
        ("Height of the load", case.body.load_height, "mm"),
        ("Tip angle", case.tip_angle, "°"),
        ("Oil pressure", case.hydraulics.pressure, "bar"),
        ("Proof pressure", case.hydraulics.proof_pressure, "bar"),
        ("Pump flow", case.hydraulics.pump_flow, "l/min"),
    ]
    return quantities_table("Loads", quantities)


def _pins(solution: Solution) -> Table:
    rows = []
    for lift in solution.lifts:
        for pin, place in lift.linkage.pins.items():
            links = [link for link, pins in lift.linkage.links.items() if pin in pins]
            rows.append([lift.name, pin, given(place, "mm"), ", ".join(links)])
    title = "Supports: each hoist's pins, from the body's hinge and with the body down"
    return Table(title, ["Hoist", "Pin", "Ahead, above", "On"], rows)
