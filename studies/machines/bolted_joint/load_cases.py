"""The table of load cases."""

from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from mechanisms.bolted_joint import Loads
from studies.errors import InputError
from studies.inputs.quantities import Kind
from studies.inputs.tables import Column, Table, read_table

_FORCE = Kind("force", "kN")
_MOMENT = Kind("torque", "N*m")
ON_ONE_BOLT = {"axial": _FORCE, "transverse": _FORCE, "torque": _MOMENT, "bending": _MOMENT}
ON_A_GROUP = {"fx": _FORCE, "fy": _FORCE, "fz": _FORCE, "mx": _MOMENT, "my": _MOMENT, "mz": _MOMENT}
ON_EITHER = {"pressure": Kind("gauge pressure", "bar", "gauge"), "temperature": Kind("temperature change", "K")}
LOWER_ENDS = {"axial min": _FORCE, "bending min": _MOMENT}


@dataclass(frozen=True, eq=False)
class LoadCases:
    """The loads on one bolt at a time.

    A group has several entries for each row of its table. ``rows`` and ``bolts`` then say, from 0, whose each one is.
    """

    names: list[str]
    loads: Loads
    rows: np.ndarray | None = None
    bolts: np.ndarray | None = None

    def row_of(self, entry: int) -> int:
        return entry if self.rows is None else int(self.rows[entry])

    def followed_by(self, more: "LoadCases") -> "LoadCases":
        """Both are a group's."""
        loads = {name: np.r_[values, getattr(more.loads, name)] for name, values in vars(self.loads).items()}
        rows = np.r_[self.rows, more.rows]
        return LoadCases(self.names + more.names, Loads(**loads), rows, bolts=np.r_[self.bolts, more.bolts])

    def hardest(self, demands: np.ndarray) -> np.ndarray:
        """For each row of the table, its entry with the greatest demand."""
        if self.rows is None:
            return np.arange(len(self.names))
        greatest_first = np.argsort(-demands, kind="stable")
        _, firsts = np.unique(self.rows[greatest_first], return_index=True)
        return greatest_first[firsts]

    @property
    def axial_span(self) -> float:
        """From the lowest axial load in the table to the highest, on any one bolt."""
        ends = np.array([self.loads.axial, self.loads.axial_min])
        if self.bolts is None:
            return float(np.ptp(ends))
        return max(float(np.ptp(ends[:, self.bolts == bolt])) for bolt in np.unique(self.bolts))


def read_load_cases(path: Path) -> LoadCases:
    """Read one bolt's table, with a row for each load case. A load without a column is zero."""
    table = read_load_table(path, ON_ONE_BOLT, ON_A_GROUP, "is for a group of bolts, and needs group.positions")
    names = [*ON_ONE_BOLT, *ON_EITHER, *LOWER_ENDS]
    loads = Loads(**{name.replace(" ", "_"): column(table, name) for name in names})
    if "axial min" in table.columns:
        table.require("axial min", loads.axial_min <= loads.axial, "it must not be above the axial load")
    return LoadCases(case_names(table), loads)


def read_load_table(path: Path, loads: Collection[str], refused: Collection[str], why_refused: str) -> Table:
    """It must have one of the ``loads``, or a pressure or a temperature."""
    kinds = ON_ONE_BOLT | ON_EITHER | LOWER_ENDS | ON_A_GROUP
    columns = {name: Column(kind, required=False) for name, kind in kinds.items()}
    table = read_table(path, {"case": Column(required=False)} | columns)
    for name in refused:
        if name in table.columns:
            raise InputError(f"{path.name}: the column {name!r} {why_refused}")
    choices = [*loads, *ON_EITHER]
    if not table.columns.keys() & choices:
        raise InputError(f"{path.name}: there is no load column; choose from {', '.join(choices)}")
    return table


def column(table: Table, name: str) -> np.ndarray:
    return table.columns.get(name, np.zeros(len(table.rows)))


def case_names(table: Table) -> list[str]:
    given = table.columns.get("case", [""] * len(table.rows))
    return [name or f"row {row}" for name, row in zip(given, table.rows, strict=True)]
