"""A sweep's own files: ``sweep.csv`` and its report. An optimisation's are made of the same pieces."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from studies.display import labelled, show
from studies.report.document import Heading
from studies.report.folder import read_index, replacing
from studies.report.output import results_document, write_index
from studies.report.page import Page, Section, Table
from studies.report.render import Renderer
from studies.report.table_output import write_csv
from studies.report.writing import start_pictures, write_report
from studies.sweeps.plots import sweep_plots
from studies.sweeps.record import Sweep, Units, setting_text

# What the report has room for. sweep.csv has everything.
MAX_ROWS = 200
MAX_VALUE_COLUMNS = 4
MAX_KEYS = 8
MAX_WARNINGS = 20


@dataclass(frozen=True)
class Overview:
    """What the report and the ``results.json`` of many runs open with. ``kind`` is "sweep" or "optimisation"."""

    kind: str
    title: str
    verdict: str
    exit_code: int
    tone: str
    warnings: Sequence[str]
    not_checked: Sequence[str]
    source: str
    runs: Sweep


def write_summary(sweep: Sweep, units: Units, trade_offs: Sequence[str], source: str) -> None:
    """``trade_offs`` are patterns for the keys worth plotting, in which * stands for one name."""
    warnings = _warnings(sweep)
    overview = Overview(
        kind="sweep",
        title=sweep.title,
        verdict=sweep.verdict,
        exit_code=sweep.exit_code,
        tone=_tone(sweep, warnings),
        warnings=warnings,
        not_checked=_not_checked(sweep),
        source=source,
        runs=sweep,
    )
    with replacing(sweep.folder) as staging:
        write_points(staging / "sweep.csv", sweep, units)
        write_overview(staging, overview, _page(sweep, _matching_keys(trade_offs, units), units), {})


def write_overview(folder: Path, overview: Overview, page: Page, entries: Mapping[str, Any]) -> None:
    """Writes the report, and last ``results.json``, with these further ``entries``."""
    heading = Heading(
        title=overview.title,
        verdict=overview.verdict,
        tone=overview.tone,
        warnings=overview.warnings[:MAX_WARNINGS],
        not_checked=overview.not_checked,
        title_block=_title_block(overview.runs),
    )
    document: dict[str, Any] = results_document(overview.kind, {}) | {
        "title": overview.title,
        "verdict": overview.verdict,
        "exit_code": overview.exit_code,
        "source": overview.source,
        "report": heading.title_block,
        "fe": overview.runs.fe,
        "warnings": overview.warnings,
        "not_checked": overview.not_checked,
    }
    with Renderer() as renderer:
        start_pictures(folder, page, renderer)
        write_report(folder, heading, page, "", document["provenance"], renderer)
    write_index(folder, document | dict(entries))


def write_points(path: Path, sweep: Sweep, units: Units) -> None:
    varied = _varied(sweep)
    write_csv(path, _csv_header(varied, units), _csv_rows(sweep, varied, units))


def _varied(sweep: Sweep) -> list[str]:
    return list(dict.fromkeys(key for point in sweep.points for key in point.settings))


def _matching_keys(patterns: Sequence[str], units: Units) -> list[list[str]]:
    """A group of keys for each pattern that has any. The groups share ``MAX_KEYS`` between them, roughly."""
    groups = []
    for pattern in patterns:
        expression = re.escape(pattern).replace(r"\*", "[^.]+")
        keys = [key for key in units if re.fullmatch(expression, key)]
        if keys:
            groups.append(keys)
    if not groups:
        return []
    most = max(MAX_KEYS // len(groups), 1) + 1
    return [keys[:most] for keys in groups]


def _page(sweep: Sweep, groups: Sequence[Sequence[str]], units: Units) -> Page:
    keys = [key for group in groups for key in group]
    return Page(
        headline=points_table(sweep, keys[:MAX_VALUE_COLUMNS], units, "sweep.csv"),
        sections=[Section("Trends and trade-offs", sweep_plots(sweep, _varied(sweep), groups, units))],
        assumptions=[
            "Plots leave out points that have no trustworthy answer.",
            "Each point's own report is in its folder under points/.",
            f"At most {MAX_WARNINGS} warnings are listed here; sweep.csv has every point's.",
        ],
    )


def points_table(sweep: Sweep, keys: Sequence[str], units: Units, file_name: str) -> Table:
    """With a column for each of ``keys``. ``file_name`` is where to find the points that it has no room for."""
    varied = _varied(sweep)
    listed = sweep.points[:MAX_ROWS]
    rows = []
    for number, point in enumerate(listed, 1):
        settings = [setting_text(point, key) for key in varied]
        values = [show(point.values[key], units[key].shown) if key in point.values else "–" for key in keys]
        rows.append([str(number), *settings, *values, sweep.outcome_of(point)])
    return Table(
        title=f"The first {MAX_ROWS} points; {file_name} has all" if len(sweep.points) > MAX_ROWS else "",
        header=["Point", *varied, *keys, "Outcome"],
        rows=rows,
        marked=[index for index, point in enumerate(listed) if point.exit_code],
    )


def _tone(sweep: Sweep, warnings: Sequence[str]) -> str:
    if sweep.exit_code >= 2:
        return "bad"
    if sweep.exit_code or warnings or not sweep.fe:
        return "unsure"
    return "good"


def _warnings(sweep: Sweep) -> list[str]:
    """Each distinct one, with the points that have it."""
    numbers: dict[str, list[str]] = {}
    for number, point in enumerate(sweep.points, 1):
        for warning in point.warnings:
            numbers.setdefault(warning, []).append(str(number))
    return [f"At point {', '.join(points)}: {warning}" for warning, points in numbers.items()]


def _not_checked(sweep: Sweep) -> list[str]:
    documents = (read_index(point.folder) for point in sweep.points if point.folder)
    return list(dict.fromkeys(line for document in documents for line in document.get("not_checked", ())))


def _title_block(sweep: Sweep) -> dict[str, str]:
    """That of the first point which was computed."""
    blocks = (read_index(point.folder).get("report", {}) for point in sweep.points if point.folder)
    return next(blocks, {})


def _csv_header(varied: Sequence[str], units: Units) -> list[str]:
    values = [labelled(key, "" if unit.si == "1" else unit.si) for key, unit in units.items()]
    return ["point", *varied, "status", "exit_code", "reason", "folder", "verdict", "warnings", *values]


def _csv_rows(sweep: Sweep, varied: Sequence[str], units: Units) -> Iterator[list[Any]]:
    for number, point in enumerate(sweep.points, 1):
        folder = point.folder.relative_to(sweep.folder).as_posix() if point.folder else ""
        values = [point.values.get(key, "") for key in units]
        yield [
            number,
            *(setting_text(point, key) for key in varied),
            sweep.status_of(point),
            point.exit_code,
            point.reason,
            folder,
            sweep.verdict_of(point),
            " | ".join(point.warnings),
            *(json.dumps(value) if isinstance(value, list) else value for value in values),
        ]
