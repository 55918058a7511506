"""What the torque audit's report shows, and its workbook."""

from functools import partial
from typing import Any

import numpy as np

from studies.checks.findings import Findings
from studies.machines.torque_audit.compute import Solution
from studies.report.input_tables import given, quantities_table
from studies.report.page import Curve, Page, Plot, Section, Table, side_by_side, tabulate
from studies.report.table_output import Columns, summary_columns, write_columns, write_workbook

SHOWN_BOLTS = 40  # in the report; the files have them all
_NAME_LENGTH = 28  # characters, on the plot's axis
# Places in the palette.
_ORANGE = 1
_GREEN = 2
_GREY = 6
_HEADLINE = {
    "bolts": "Bolts measured",
    "bolts_over_loss_limit": "Bolts past the loss limit",
    "worst_loss": "Worst loss of torque",
    "bolts_outside_window": "Bolts first tightened outside their window",
    "empty_windows": "Empty windows",
    "peak_implied_stress": "Highest mean stress that the lengths imply",
}
_ASSUMPTIONS = (
    "The audit follows Gürsel and Yarkın (2014). It reduces measurements, so there is no second model to check it by.",
    "Torque after a test mixes lost preload with changed friction. Length readings tell them apart, so the loss "
    "limit holds for the elastic stretch too.",
    "A bolt has yielded if its loose length has grown by over 0.2 %.",
    "Settlement is the elastic stretch lost: tight less loose length, before the test, less the same after it. "
    "Permanent stretch is the growth in loose length. Neither is finer than the gauge that read the lengths.",
    "Elastic stretch is the reading times acoustoelastic_factor. Without that key, the readings are taken as true "
    "lengths. The share of the stretch that is lost is the same either way.",
)


def present(solution: Solution, found: Findings) -> Page:
    failed = solution.over_limit | solution.slack | solution.yielded
    shown = _worst_bolts(solution, failed)
    columns = _bolt_columns(solution)
    title = ""
    if len(shown) < len(solution.loss):
        title = f"The {len(shown)} worst of {len(solution.loss):,} bolts"
    table = tabulate(title, columns, shown, marked=np.flatnonzero(failed))
    section = Section("Bolts", [table, _loss_plot(solution, shown, failed[shown])])

    sheets = {"Bolts": columns, "Summary": summary_columns(found.values)}
    files = {"bolts.csv": partial(write_columns, columns), "results.xlsx": partial(write_workbook, sheets)}
    headline = side_by_side(found.text, _HEADLINE, [""])
    return Page(headline, [section], _ASSUMPTIONS, files, inputs=_limits(solution), inputs_title="Limits")


def _limits(solution: Solution) -> list[Table]:
    """An audit has measurements in place of materials, loads and supports."""
    case = solution.case
    quantities = [
        ("Most loss of torque", case.loss_limit, "%"),
        ("Acoustoelastic factor", case.acoustoelastic_factor, ""),
    ]
    windows = [[joint, given(lower, "N·m"), given(upper, "N·m")] for joint, (lower, upper) in case.windows.items()]
    return [
        quantities_table(f"For the measurements in {case.measurements.name}", quantities),
        Table("Safe tightening torques", ["Joint", "Lowest", "Highest"], windows),
    ]


def _worst_bolts(solution: Solution, failed: np.ndarray) -> np.ndarray:
    """The indices of the bolts to show, in the table's order. Failed ones go first, then the greatest losses."""
    worst_first = np.lexsort((-solution.loss, ~failed))
    return np.sort(worst_first[:SHOWN_BOLTS])


def _loss_plot(solution: Solution, shown: np.ndarray, failed: np.ndarray) -> Plot:
    """A row for each bolt that is shown, from the top down. ``failed`` is for those bolts alone."""
    rows = -np.arange(len(shown))
    loss = solution.loss[shown]
    limit = solution.case.loss_limit
    curves = [
        Curve("held", loss[~failed], rows[~failed], style="o", colour=_GREEN),
        Curve("failed", loss[failed], rows[failed], style="D", colour=_ORANGE),
        Curve("limit", [limit, limit], [0.5, 0.5 - len(shown)], style="--", colour=_GREY),
    ]

    def name_bolts(axes: Any) -> None:
        names = solution.names
        labels = [names[index][:_NAME_LENGTH] for index in shown]
        font_size = 8 if len(shown) < 25 else 5
        axes.set_yticks(rows, labels, parse_math=False, fontsize=font_size)
        axes.set_ylabel("")

    return Plot("Loss of torque", ("Loss", "%"), ("Bolt", ""), curves, decorate=name_bolts)


def _bolt_columns(solution: Solution) -> Columns:
    length_columns = []
    if solution.lengths:
        length_columns = [
            ("settlement", "µm", solution.lengths.settlement),
            ("permanent stretch", "µm", solution.lengths.permanent_stretch),
            ("implied stress", "MPa", solution.lengths.implied_stress),
        ]
    return [
        ("joint", None, solution.joints),
        ("position", None, solution.positions),
        ("before", "N·m", solution.torque_before),
        ("after", "N·m", solution.torque_after),
        ("loss", "%", solution.loss),
        ("first torque", None, solution.window_verdicts),
        *length_columns,
        ("verdict", None, _verdicts(solution)),
    ]


def _verdicts(solution: Solution) -> list[str]:
    """For each bolt, the first of these that applies."""
    conditions = {
        "LET GO": solution.over_limit,
        "LET GO, by its stretch": solution.slack,
        "YIELDED": solution.yielded,
        "held": np.isin(solution.window_verdicts, ("within", "no window given")),
    }
    return np.select(list(conditions.values()), list(conditions), "held, but not to a safe torque").tolist()
