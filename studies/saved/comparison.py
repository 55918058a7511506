"""Two runs side by side: what differs in their inputs, their checks and their values."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from studies.checks.findings import Check, Findings, Value, by_key, kind_of_note
from studies.display import NOISE, ZEROS, show
from studies.errors import InputError
from studies.inputs.text_file import decode
from studies.optimiser.record import Optimisation
from studies.report.page import Table
from studies.result import Result
from studies.saved.api import load
from studies.saved.run import SavedRun

ABSENT = "–"
SAME = 1e-5  # a relative change below this is the solver's rounding


def compare(first: Path, second: Path) -> list[Table]:
    """Tables with a column for each run. One that would have no row is left out."""
    a = _open_run(first)
    b = _open_run(second)
    if a.study != b.study:
        raise InputError(f"{first} is a {a.study} study and {second} a {b.study} study, so they share no result")
    values = list(_value_rows(a, b))
    alike = len(a.values.keys() | b.values.keys()) - len(values)
    tables = [
        Table("", ["", "A", "B"], _summary_rows(a, b)),
        Table("Inputs that differ", ["Key", "A", "B"], list(_input_rows(a, b))),
        Table("Design checks, and any other that fails", ["Check", "A", "B"], list(_check_rows(a, b))),
        Table("Warnings and omissions that only one run has", ["Run", ""], list(_caveat_rows(a, b))),
        Table(f"Values that differ; {alike} others are the same", ["Key", "A", "B", "Change"], values),
    ]
    if not values:
        tables.append(Table("", ["Values"], [[f"All {alike} are the same."]]))
    return [table for table in tables if table.rows]


def _open_run(folder: Path) -> SavedRun:
    """Of an optimisation, its winner."""
    saved = load(folder)
    if isinstance(saved, Optimisation) and saved.best:
        saved = saved.best
    if not isinstance(saved, SavedRun):
        raise InputError(f"{folder}: holds many runs; compare two of those, which are under {folder / 'points'}")
    return saved


def _summary_rows(*runs: SavedRun) -> list[list[str]]:
    return [
        ["Folder", *(str(run.folder) for run in runs)],
        ["Title", *(run.title for run in runs)],
        ["Verdict", *(run.verdict for run in runs)],
        ["Crosshead", *(run.index.provenance.get("crosshead", ABSENT) for run in runs)],
    ]


def _input_rows(a: SavedRun, b: SavedRun) -> Iterator[list[str]]:
    if not ("case.toml" in a.case_files and "case.toml" in b.case_files):
        yield ["case.toml", *("saved" if "case.toml" in run.case_files else "not saved" for run in (a, b))]
        return
    keys_a = _case_keys(a)
    keys_b = _case_keys(b)
    for key in keys_a | keys_b:
        if keys_a.get(key) != keys_b.get(key):
            yield [key, keys_a.get(key, "not given"), keys_b.get(key, "not given")]
    in_both = (a.case_files.keys() & b.case_files.keys()) - {"case.toml"}
    for name in sorted(in_both):
        if a.case_files[name] != b.case_files[name]:
            yield [name, "", "its contents differ"]


def _case_keys(run: SavedRun) -> dict[str, str]:
    """The resolved case, by the dotted keys that ``--set`` takes."""
    path = run.folder / "case.toml"
    try:
        case = tomllib.loads(decode(run.case_files["case.toml"], str(path)))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}: not valid TOML: {error}") from None
    case.pop("numbered_faces", None)  # a record of the run, and no input
    return dict(_flattened(case))


def _flattened(entry: Any, key: str = "") -> Iterator[tuple[str, str]]:
    if isinstance(entry, list) and any(isinstance(item, Mapping) for item in entry):
        entry = dict(enumerate(entry))
    if isinstance(entry, Mapping):
        for name, item in entry.items():
            yield from _flattened(item, f"{key}.{name}" if key else name)
    elif entry != []:
        yield key, _as_text(entry)


def _as_text(entry: Any) -> str:
    if isinstance(entry, list):
        return f"[{', '.join(map(_as_text, entry))}]"
    return str(entry).lower() if isinstance(entry, bool) else str(entry)


def _check_rows(a: Result, b: Result) -> Iterator[list[str]]:
    has_keys = all(check.key for check in (*a.checks, *b.checks))
    checks_a = _counted_checks(a, has_keys)
    checks_b = _counted_checks(b, has_keys)
    for label, check in (checks_a | checks_b).items():
        pair = (checks_a.get(label), checks_b.get(label))
        if check.kind == "design" or any(each and not each.passed for each in pair):
            yield [check.name, *(_outcome(each, check) for each in pair)]


def _counted_checks(run: Result, has_keys: bool) -> dict[str, Check]:
    """The first release's checks have no keys, so their names stand in."""
    return by_key(check if has_keys else replace(check, key=check.name) for check in run.checks)


def _outcome(check: Check | None, like: Check) -> str:
    if check is None:
        return "not checked"
    if like.unit == check.unit:
        check = replace(check, shown=like.shown)
    value, reference = check.figures()
    return f"{'pass' if check.passed else 'FAIL'}: {value} (needs {check.relation} {reference})"


def _caveat_rows(a: Result, b: Result) -> Iterator[list[str]]:
    """A warning that both have, but for its numbers, is the same one."""
    for label, run, other in (("A", a, b), ("B", b, a)):
        others = set(map(kind_of_note, other.warnings))
        yield from ([label, f"Warning: {line}"] for line in run.warnings if kind_of_note(line) not in others)
        yield from ([label, f"Not checked: {line}"] for line in run.not_checked if line not in other.not_checked)


def _value_rows(a: Result, b: Result) -> Iterator[list[str]]:
    as_reported = [Findings(dict(run.values), list(run.checks)) for run in (a, b)]
    for key in {**a.values, **b.values}:
        texts = [found.text(key) for found in as_reported]
        before = a.values.get(key)
        after = b.values.get(key)
        if not (before and after):
            yield [key, *texts, ""]
        elif _differs(before, after) and not all(map(_is_zero, texts)):
            yield [key, *texts, _change(before, after, _uncertainty(key, a, b))]


def _is_zero(text: str) -> bool:
    """As the report shows rounding noise."""
    return set(re.findall(r"\d", text)) == {"0"}


def _differs(before: Value, after: Value) -> bool:
    if np.shape(before.value) != np.shape(after.value):
        return True
    largest = np.abs([before.value, after.value]).max(initial=0)
    return bool(np.abs(np.subtract(after.value, before.value)).max(initial=0) > SAME * largest)


def _uncertainty(key: str, *runs: Result) -> float:
    """The meshes' own, as a share of the value. It is 0 where neither run has measured it."""
    gci = f"convergence.{key}.gci"
    return sum(run[gci] for run in runs if gci in run)


def _change(before: Value, after: Value, uncertainty: float) -> str:
    """Of a single number: in per cent, but in kelvin for a temperature."""
    if np.ndim(before.value) or np.ndim(after.value):
        return ""
    difference = after.value - before.value
    if after.shown in ZEROS:
        return f"{difference:+.3g} K"
    if abs(before.value) <= NOISE * abs(after.value):
        return ""
    share = difference / abs(before.value)
    text = ("+" if share > 0 else "") + show(share, "%", 2)
    return f"{text}, within the meshes' uncertainty" if abs(share) < uncertainty else text
