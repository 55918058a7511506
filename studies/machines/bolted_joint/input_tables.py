"""The joint's materials, clamping and loads, as the report states them."""

import numpy as np

from mechanisms.fasteners import BOLT_EXPANSION, BOLT_MODULUS
from studies.machines.bolted_joint.compute import Solution
from studies.machines.bolted_joint.shared import tapped_material
from studies.report.input_tables import Quantity, optional, quantities_table
from studies.report.page import Table, tabulate
from studies.report.table_output import Columns

_ON_ONE_BOLT = {
    "axial": "kN",
    "axial_min": "kN",
    "transverse": "kN",
    "torque": "N·m",
    "bending": "N·m",
    "bending_min": "N·m",
    "pressure": "bar",
    "temperature": "K",
}
_ON_A_GROUP = {"fx": "kN", "fy": "kN", "fz": "kN", "mx": "N·m", "my": "N·m", "mz": "N·m"}


def input_tables(solution: Solution, entries: np.ndarray) -> list[Table]:
    """``entries`` are the load cases that the report has room for."""
    return [_materials(solution), _loads(solution, entries), _clamping(solution)]


def _materials(solution: Solution) -> Table:
    joint = solution.joint
    bolt = joint.bolt
    layers = zip(solution.case.joint.stack, joint.plates, strict=True)
    plates = {f"Plate {number}": (layer.material, plate) for number, (layer, plate) in enumerate(layers, 1)}
    if joint.tapped:
        plates["Tapped part"] = (tapped_material(solution.case), joint.tapped)

    of_bolt = [
        optional(BOLT_MODULUS, "GPa"),
        optional(bolt.yield_strength, "MPa"),
        optional(bolt.tensile_strength, "MPa"),
        "–",
        optional(BOLT_EXPANSION, "µm/(m·K)"),
    ]
    rows = [[f"Bolt, {bolt.size}", f"Grade {bolt.grade}", *of_bolt]]
    for name, (material, plate) in plates.items():
        modulus = optional(plate.youngs_modulus, "GPa")
        limit = optional(plate.pressure_limit, "MPa")
        rows.append([name, material.name, modulus, "–", "–", limit, optional(plate.thermal_expansion, "µm/(m·K)")])
    header = [
        "Part",
        "Material",
        "Young's modulus [GPa]",
        "Yield strength [MPa]",
        "Tensile strength [MPa]",
        "Limiting pressure [MPa]",
        "Expansion [µm/(m·K)]",
    ]
    return Table("Materials. A plate counts by the pressure that it stands", header, rows)


def _loads(solution: Solution, entries: np.ndarray) -> Table:
    """A load that is zero in every case has no column."""
    cases = solution.cases
    loads: Columns
    if group := solution.group:
        title = "Loads on the group, about its origin"
        names = group.names[: group.table_length]
        rows = np.unique([cases.row_of(entry) for entry in entries])
        loads = [(name, shown, data) for (name, shown), data in zip(_ON_A_GROUP.items(), group.wrenches.T, strict=True)]
        loads += [("pressure", "bar", group.pressure), ("temperature", "K", group.temperature)]
    else:
        title = "Loads on the bolt"
        names = cases.names
        rows = entries
        loads = [(key.replace("_", " "), shown, getattr(cases.loads, key)) for key, shown in _ON_ONE_BOLT.items()]
    if len(rows) < len(names):
        title += f": the {len(rows)} hardest of {len(names):,} cases"
    return tabulate(title, [("case", None, names), *(column for column in loads if np.any(column[2]))], rows)


def _clamping(solution: Solution) -> Table:
    joint = solution.joint
    tightening = solution.case.tightening
    quantities: list[Quantity] = [
        ("Plates, from the head down", [plate.thickness for plate in joint.plates], "mm"),
        ("Outer diameter and hole", [joint.outer_diameter, joint.hole], "mm"),
        ("Friction between the plates", joint.interface_friction, ""),
        ("Faces that carry the shear", joint.interfaces, ""),
        ("Least and most friction in the thread and under the head", joint.friction, ""),
        ("Share of yield that tightening may use", joint.utilisation, "%"),
        ("Snug torque", tightening.snug_torque, "N·m"),
        ("Angle of turn", tightening.angle, "°"),
        ("Shear strength of the internal thread", solution.threads.nut_strength if solution.threads else None, "MPa"),
    ]
    return quantities_table(f"Supports: a {solution.case.joint.type} joint", quantities)
