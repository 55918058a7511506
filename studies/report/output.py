"""Writes a result's run folder."""

import json
import platform
import time
from collections.abc import Iterable, Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any

from studies.checks.findings import Check, Value
from studies.report.document import Heading
from studies.report.folder import INDEX, files_in, replacing, require_kind, write_files
from studies.report.page import Page
from studies.report.render import Renderer
from studies.report.views import write_view
from studies.report.writing import start_pictures, write_report
from studies.result import Result

RESULTS_FORMAT = 1
_PACKAGES = ("crosshead", "cadquery", "gmsh", "scikit-fem", "numpy", "scipy")


def results_document(
    study: str, values: Mapping[str, Value], checks: Iterable[Check] = (), timings: Mapping[str, float] | None = None
) -> dict[str, Any]:
    """The layout of ``results.json``."""
    return {
        "format": RESULTS_FORMAT,
        "study": study,
        "values": {key: {"value": value.value, "unit": value.unit} for key, value in values.items()},
        "checks": [dict(vars(check)) for check in checks],
        "timings": {stage: round(seconds, 4) for stage, seconds in (timings or {}).items()},
        "provenance": {name: version(name) for name in _PACKAGES} | {"python": platform.python_version()},
    }


def _governing_entry(result: Result) -> dict[str, Any] | None:
    """Numbers that cannot be trusted give no margin."""
    check = result.governing
    if check is None:
        return None
    return vars(check) | {"margin": None if result.exit_code == 3 else check.margin, "verified": result.verified}


def write_index(folder: Path, document: dict[str, Any]) -> None:
    listed = document | {"files": sorted(files_in(folder) | {INDEX})}
    (folder / INDEX).write_text(json.dumps(listed, indent=1, allow_nan=False) + "\n", encoding="utf-8")


def save(result: Result, folder: Path, renderer: Renderer | None, pdf: bool = False) -> tuple[Path, Page, list[str]]:
    """Returns the report's path, what it shows, and what it lacks. With no ``renderer`` it has no pictures."""
    start = time.perf_counter()
    require_kind(folder, "run")
    page = result.page()
    document = results_document(result.study, result.values, result.checks, result.timings)
    with replacing(folder) as staging:
        write_files(staging, result.case_files)
        case_text = result.case_files.get("case.toml", b"").decode()
        if renderer:
            start_pictures(staging, page, renderer, result.governing)
        for name, write in page.files.items():
            (staging / name).parent.mkdir(exist_ok=True)
            write(staging / name)
        document["views"] = [write_view(view, staging) for view in page.views]
        heading = Heading(
            title=result.title,
            verdict=result.verdict,
            tone=result.tone,
            checks=result.checks,
            warnings=result.warnings,
            remarks=result.remarks,
            not_checked=result.not_checked,
            values=result.values,
            title_block=result.title_block,
        )
        missing = write_report(staging, heading, page, case_text, document["provenance"], renderer, pdf)
        document["timings"]["report"] = round(time.perf_counter() - start, 4)
        document |= {
            "title": result.title,
            "source": result.source,
            "report": dict(result.title_block),
            "verdict": result.verdict,
            "governing": _governing_entry(result),
            "verified": result.verified,
            "exit_code": result.exit_code,
            "shown_units": {key: value.shown for key, value in result.values.items()},
            "warnings": result.warnings,
            "remarks": [*result.remarks, *missing],
            "not_checked": result.not_checked,
        }
        write_index(staging, document)
    return folder / "report.html", page, missing
