"""Named load cases, from the case file or from a table."""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import Field, PlainSerializer, PlainValidator, TypeAdapter, ValidationInfo

from studies.errors import InputError
from studies.inputs.quantities import Kind
from studies.inputs.schema import InputFile, Name, Section, check_name
from studies.inputs.tables import Column, Table, fold, read_table
from studies.part.terms import ON_A_FACE, Load

MOST_CASES = 200
_VECTORS = {
    "force": Kind("force", "N"),
    "moment": Kind("torque", "N*m"),
    "bearing": Kind("force", "N"),
    "gravity": Kind("acceleration", "m/s^2"),
}
_SCALARS = {
    "pressure": Kind("pressure over the surroundings", "MPa", "gauge"),
    "temperature": Kind("temperature change", "K"),
}
_POINT = [f"point {axis}" for axis in "xyz"]


class LoadCase(Section):
    loads: list[Load] = Field(default_factory=list)
    """The case's own loads, which act on top of those that all cases share."""


def _read(given: Any, info: ValidationInfo) -> Any:
    form: Any = InputFile if isinstance(given, str) else Annotated[dict[Name, LoadCase], Field(max_length=MOST_CASES)]
    return TypeAdapter(form).validate_python(given, context=info.context)


def _write(cases: dict[str, LoadCase] | Path) -> Any:
    if isinstance(cases, Path):
        return cases
    return {name: case.model_dump(exclude_none=True) for name, case in cases.items()}


LoadCases = Annotated[dict[Name, LoadCase] | Path, PlainValidator(_read), PlainSerializer(_write, return_type=Any)]


def read_load_cases(path: Path) -> dict[str, LoadCase]:
    """Each row has a case's name, a face, and loads. Rows with one name act together."""
    kinds = {f"{name} {axis}": kind for name, kind in _VECTORS.items() for axis in "xyz"} | _SCALARS
    kinds |= dict.fromkeys(_POINT, Kind("length", "mm"))
    columns = {name: Column(kind, required=False, with_gaps=True) for name, kind in kinds.items()}
    table = read_table(path, {"case": Column(), "face": Column(required=False), **columns})
    if 0 < len(table.columns.keys() & _POINT) < len(_POINT):
        raise InputError(f"{path.name}: a point needs all of the columns {', '.join(_POINT)}")
    count = len(set(table.columns["case"]))
    if count > MOST_CASES:
        raise InputError(f"{path.name}: it has {count} load cases, and the limit is {MOST_CASES}")
    cases: dict[str, list[Load]] = {}
    for index, name in enumerate(table.columns["case"]):
        try:
            cases.setdefault(_case_name(name, cases), []).extend(_loads(table, index))
        except ValueError as error:
            raise InputError(f"{path.name}, row {table.rows[index]}: {error}") from None
    return {name: LoadCase.model_construct(loads=loads) for name, loads in cases.items()}


def _case_name(name: str, earlier: Iterable[str]) -> str:
    if not name:
        raise ValueError("its case is empty; give the name in every row")
    for other in earlier:
        if other != name and fold(other) == fold(name):
            raise ValueError(f"are {name!r} and {other!r} one load case? Spell them alike, or give one another name")
    return check_name(name)


def _loads(table: Table, index: int) -> list[Load]:
    row = {name: column[index] for name, column in table.columns.items()}
    given: dict[str, Any] = {name: _vector(row, name) for name in _VECTORS}
    given |= {name: float(row[name]) for name in _SCALARS if not np.isnan(row.get(name, np.nan))}
    values = {kind: value for kind, value in given.items() if value is not None}
    point = _vector(row, "point")
    if not values:
        raise ValueError("it has no load; write 0 if that is meant")
    if point and "force" not in values:
        raise ValueError("a point belongs to a force, and this row has none")
    loads = []
    for kind, value in values.items():
        if not np.any(value):
            continue
        keys = {kind: value}
        if kind in ON_A_FACE:
            if not row.get("face"):
                raise ValueError(f"its {kind} needs a face, in the column 'face'")
            keys["face"] = row["face"]
        if kind == "force":
            keys["point"] = point
        loads.append(Load.model_construct(**keys))
    return loads


def _vector(row: dict[str, Any], name: str) -> tuple[float, ...] | None:
    """None if all its cells are empty. A component that has no column is zero."""
    columns = [f"{name} {axis}" for axis in "xyz"]
    cells = {column: row[column] for column in columns if column in row}
    empty = [column for column, cell in cells.items() if np.isnan(cell)]
    if len(empty) == len(cells):
        return None
    if empty:
        raise ValueError(f"its {empty[0]!r} is empty; write 0 if that is meant")
    return tuple(float(cells.get(column, 0)) for column in columns)
