"""A sweep, from its ``sweep.csv`` and its points' own folders."""

import csv
import io
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from studies.errors import InputError
from studies.inputs.case_file import read_input
from studies.inputs.text_file import decode
from studies.saved.index import Index, open_index
from studies.sweeps.record import Sweep, SweepPoint


def saved_sweep(folder: Path, index: Index, table_name: str = "sweep.csv") -> Sweep:
    path = folder / table_name
    table = csv.DictReader(io.StringIO(decode(read_input(path), path.name)))
    try:
        header = list(table.fieldnames or ())
        varied = header[1 : header.index("status")]
        rows = [(row, {key: _setting(row[key]) for key in varied if row[key]}) for row in table]
        points = tuple(_point(row, settings, folder) for row, settings in rows)
    except InputError:
        raise
    except (csv.Error, KeyError, TypeError, ValueError):
        raise InputError(f"{path}: is no longer as it was written; run the same command again to restore it") from None
    fe = index.fe
    if fe is None:  # the first release says so only in words
        fe = "without finite elements" not in index.verdict
    return Sweep(title=index.title, points=points, folder=folder, fe=fe)


def _setting(cell: str) -> Any:
    """Text stands in its cell as it is, and anything else as JSON."""
    try:
        return json.loads(cell)
    except ValueError:
        return cell.removeprefix("'")  # which kept a spreadsheet from taking it for a formula


def _point(row: Mapping[str, str], settings: Mapping[str, Any], sweep_folder: Path) -> SweepPoint:
    exit_code = int(row["exit_code"])
    if not row["folder"]:
        return SweepPoint(settings=settings, exit_code=exit_code, reason=row["reason"], values={}, folder=None)
    folder = sweep_folder / row["folder"]
    index = open_index(folder)
    return SweepPoint(
        settings=settings,
        exit_code=exit_code,
        reason=row["reason"],
        values={key: saved.value for key, saved in index.values.items()},
        folder=folder,
        warnings=index.warnings,
    )
