"""A group's section of the report, and its table of forces."""

import numpy as np

from mechanisms.bolted_joint.flange import Rectangle
from studies.checks.findings import Findings
from studies.machines.bolted_joint.group.closed_form import Group
from studies.machines.bolted_joint.load_cases import LoadCases
from studies.report.page import Curve, Plot, Section, side_by_side, tabulate
from studies.report.table_output import Columns

ARROW_LENGTH = 0.4  # of the bolts' least spacing, for the largest shear
ASSUMPTIONS = (
    "A group's flange is rigid in the formula, and turns about the bolts' centroid. The loads act about the origin, "
    "which lies in the joint's face. Every bolt goes through every check in every load case.",
    "In 3D, the more flexible of the outer plates rests on a rigid base. The load enters evenly over the member's "
    "footprint, which stiffens nothing.",
)
_ROWS = {
    "group.peak_shear": "Peak shear, by the formula",
    "fe.group.peak_shear": "The same, in 3D",
    "group.peak_axial": "Peak axial load, by the formula",
    "fe.group.peak_axial": "The same, in 3D",
    "fe.group.local_axial": "The same in 3D, round one bolt and with prying",
    "fe.group.added_tension": "What that adds to a bolt's tension",
    "group.flange.thickness": "The flange's thickness",
    "group.flange.stiff_thickness": "The least at which it cannot pry",
}


def group_section(group: Group, found: Findings) -> Section:
    x, y = group.pattern.positions.T
    columns: Columns = [
        ("bolt", None, [str(number + 1) for number in range(len(x))]),
        ("at x", "mm", x),
        ("at y", "mm", y),
        ("most shear", "kN", group.shear.max(axis=0)),
        ("most axial", "kN", group.axial.max(axis=0)),
    ]
    bolts = tabulate("Each bolt, by the formula", columns, np.arange(len(x)))
    return Section("Group", [side_by_side(found.text, _ROWS, [""]), bolts, _plan(group)])


def force_columns(cases: LoadCases) -> Columns:
    """Every bolt in every load case, as the checks take it."""
    return [
        ("case", None, cases.names),
        ("axial", "kN", cases.loads.axial),
        ("transverse", "kN", cases.loads.transverse),
        ("bending", "N·m", cases.loads.bending),
    ]


def _plan(group: Group) -> Plot:
    positions = group.pattern.positions
    curves = [Curve("bolts", positions[:, 0], positions[:, 1], "o"), Curve("origin", [0], [0], "+", 6)]
    title = "The bolts in plan"
    if group.shear.any():
        case = int(group.shear.max(axis=1).argmax())
        scale = ARROW_LENGTH * group.pattern.spacings.min() / group.shear.max()
        for bolt, (start, force) in enumerate(zip(positions, group.forces[case], strict=True)):
            x, y = np.column_stack([start, start + scale * force[:2]])
            curves.append(Curve("_shear" if bolt else "shear", x, y, colour=1))
        title += f". With their shear in “{group.names[case]}”"
    if group.layout:
        curves.append(_outline("flange", group.layout.flange.outline, "-"))
        curves.append(_outline("member", group.layout.flange.member, "--"))
    return Plot(title, ("x", "mm"), ("y", "mm"), curves, decorate=lambda axes: axes.set_aspect("equal", "datalim"))


def _outline(label: str, rectangle: Rectangle, style: str) -> Curve:
    left, bottom = rectangle.low
    right, top = rectangle.high
    return Curve(label, [left, right, right, left, left], [bottom, bottom, top, top, bottom], style, 6)
