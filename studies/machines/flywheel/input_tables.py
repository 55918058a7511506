"""The driveline's materials, loads and supports, as the report states them."""

from geom.grades import Strength
from studies.machines.flywheel.case import FlywheelCase
from studies.machines.flywheel.compute import Solution
from studies.machines.flywheel.shaft.keys import SteppedShaft
from studies.report.input_tables import given, materials_table, optional, quantities_table, supports_table
from studies.report.page import Table


def input_tables(solution: Solution) -> list[Table]:
    case = solution.line.case
    return [_solids(solution), _springs(case), _engine(case), _engagement(case), _gears(solution), _supports(solution)]


def _solids(solution: Solution) -> Table:
    strengths = {}
    for key, rotor in solution.rotors.items():
        if solution.fe and key in solution.fe.wheels:
            strengths[key] = min(solution.fe.wheels[key].strengths, key=lambda strength: strength.value)
        else:
            strengths[key] = Strength(rotor.source.solid.material, "nominal, and not used in this run")
    return materials_table(strengths)


def _springs(case: FlywheelCase) -> Table:
    rows = [
        [key, optional(springs.shear_modulus, "GPa"), "–", optional(springs.tensile_strength, "MPa")]
        for key, springs in case.spring_sets.items()
    ]
    shaft = case.gearbox.shaft_stiffness
    if isinstance(shaft, SteppedShaft):
        rows.append(
            [
                "gearbox.shaft_stiffness",
                optional(shaft.shear_modulus, "GPa"),
                optional(shaft.yield_strength, "MPa"),
                "–",
            ]
        )
    header = ["Part", "Shear modulus [GPa]", "Yield strength [MPa]", "Tensile strength [MPa]"]
    return Table("Materials of springs and shaft", header, rows)


def _engine(case: FlywheelCase) -> Table:
    engine = case.engine
    quantities = [
        ("Idle and top speed", [engine.idle_speed, engine.max_speed], "rpm"),
        ("Exciting orders", engine.exciting_orders, ""),
        ("Torque ripple", engine.torque_ripple, "N·m"),
        ("Peak torque", engine.peak_torque, "N·m"),
        ("Ripple at peak torque", engine.peak_torque_ripple, "N·m"),
        ("Speed as the clutch engages", case.engagement.engine_speed, "rpm"),
    ]
    return quantities_table("Loads from the engine", quantities)


def _engagement(case: FlywheelCase) -> Table:
    ramps = {"Engine torque": (case.engagement.engine_torque, "N·m"), "Clamp force": (case.engagement.clamp_force, "N")}
    rows = [
        [label, "; ".join(f"{given(value, shown)} at {given(time, 's')}" for time, value in points)]
        for label, (points, shown) in ramps.items()
    ]
    return Table("Loads as the clutch engages", ["", "Straight lines through"], rows)


def _gears(solution: Solution) -> Table:
    rows = [
        [gear, optional(load.inertia, "kg·m²"), optional(load.torque, "N·m"), optional(load.speed, "rpm")]
        for gear, load in solution.line.loads.items()
    ]
    header = ["Gear", "Load inertia [kg·m²]", "Road load [N·m]", "Starting speed [rpm]"]
    return Table("Loads at the input shaft", header, rows)


def _supports(solution: Solution) -> Table:
    rows = [("The driveline", "It turns freely, between the engine's torque and the road load.")]
    if solution.fe and solution.fe.wheels:
        rows.append(("A flywheel's stress", "It spins freely at top speed, without its bolts or clutch."))
    return supports_table(rows)
