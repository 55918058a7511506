"""The report's tables of bodies, connections and bolts."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from studies.checks.findings import Findings
from studies.display import show
from studies.part.joints.bolt_loads import BoltAtWork
from studies.report.page import Table


def body_table(found: Findings, names: Sequence[str], materials: Sequence[str]) -> Table:
    rows = [
        [name, material, *(found.text(f"bodies.{name}.{key}") for key in ("max_von_mises", "safety_factor"))]
        for name, material in zip(names, materials, strict=True)
    ]
    return Table("Bodies", ["Body", "Material", "Peak von Mises stress", "Yield over the stress that counts"], rows)


def interface_table(found: Findings, starts: Iterable[str]) -> Table:
    keys = ("force", "area", "mean_pressure", "max_pressure", "max_slip")
    rows = [[start.partition(".")[2], *(found.text(f"{start}.{key}") for key in keys)] for start in starts]
    header = ["", "Force (x, y, z)", "Closed area", "Mean pressure", "Peak pressure", "Largest slip"]
    return Table("Connections and contacts. The force is on the second body, or from a support", header, rows)


def bolt_table(groups: Mapping[str, Sequence[BoltAtWork]]) -> Table:
    rows = []
    for name, bolts in groups.items():
        for number, bolt in enumerate(bolts, 1):
            loads = bolt.working_loads
            forces = [bolt.tight.axial, bolt.now.axial, float(np.linalg.norm(bolt.now.shear))]
            rows.append(
                [
                    f"{name} {number}",
                    show(bolt.place, "mm"),
                    bolt.fitted.shank.passage.ends_in,
                    *(show(round(force), "kN") for force in forces),
                    show(bolt.bending, "N·m", 2),
                    *(show(round(force), "kN", 3) for force in (loads.axial, loads.transverse)),
                ]
            )
    header = ["Bolt", "Head at", "Ends in", "Preload", "Tension", "Shear", "Bending", "Joint: axial", "Transverse"]
    return Table("Bolts: the forces in each shank, and on its share of the joint", header, rows)
