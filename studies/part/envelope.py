"""Joins the findings of several load cases: each under its own name, and the worst of them without one."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from studies.checks.findings import Check, Findings, kind_of_note
from studies.checks.strength import LEAST

_SERIES = "convergence."
_MESHES = tuple(_SERIES + key for key in ("sizes", "real_sizes", "dofs"))
_LOW_IS_BAD = ("factor", "factors", "frequencies", "first_frequency", "last_frequency")
# A value that belongs to another, by the last word of each key. Of several, the first that the run has counts.
_BELONGS_TO = {
    "yield_strength": ("safety_factor",),
    "uncertainty": ("safety_factor", "factor"),
    "peak_time": ("max_displacement",),
    "peak_frequency": ("max_displacement",),
    "stress": ("von_mises",),
}


def join_cases(found: Findings, cases: Mapping[str, Findings]) -> None:
    """``cases`` run from the worst to the mildest."""
    for name, own in cases.items():
        for key, value in own.values.items():
            if key not in _MESHES:
                found.values[_in_case(key, name)] = value
    for key in dict.fromkeys(key for own in cases.values() for key in own.values):
        worst = cases[_worst_case(key, cases)]
        if key in worst.values:
            found.values[key] = worst.values[key]
    _join_checks(found, cases)
    found.warnings += _join_notes({name: own.warnings for name, own in cases.items()})
    found.remarks += _join_notes({name: own.remarks for name, own in cases.items()})


def _in_case(key: str, name: str) -> str:
    if key.startswith(_SERIES):
        return f"{_SERIES}cases.{name}.{key.removeprefix(_SERIES)}"
    return f"cases.{name}.{key}"


def _worst_case(key: str, cases: Mapping[str, Findings]) -> str:
    """That with the least factor or frequency, or else the largest size."""
    leader = re.sub(r"\.(gci|order|extrapolated)$", "", key).removeprefix(_SERIES) if key not in _MESHES else key
    stem, _, word = leader.rpartition(".")
    leaders = [f"{stem}.{other}" for other in _BELONGS_TO.get(word, (word,))]
    leader = next((each for each in leaders if any(each in own.values for own in cases.values())), key)
    values = {name: np.atleast_1d(own.values[leader].value) for name, own in cases.items() if leader in own.values}
    if leader.endswith(_LOW_IS_BAD):
        return min(values, key=lambda name: values[name].min(initial=np.inf))
    order = np.inf if leader.startswith("bolts.") else 2  # a list of bolts is no vector
    return max(values, key=lambda name: float(np.linalg.norm(values[name], order)))


def _join_checks(found: Findings, cases: Mapping[str, Findings]) -> None:
    """Each check once, for its worst case; and again for every other case that fails it."""
    by_key: dict[str, list[tuple[str, Check]]] = {}
    for name, own in cases.items():
        for check in own.checks:
            in_case = replace(check, name=f"{check.name}, in {name}", load_case=name)
            by_key.setdefault(check.key, []).append((name, in_case))
    failed = {key for key, checks in by_key.items() if not all(check.passed for _, check in checks)}
    for key, checks in by_key.items():
        if key.endswith(LEAST) and key.removesuffix(LEAST) in failed:
            continue  # one case fails it outright, so it does not matter that the mesh cannot tell in another
        (_, worst), *others = sorted(checks, key=lambda named: (named[1].passed, _margin(named[1])))
        found.checks.append(worst)
        found.checks += [replace(check, key=_in_case(key, name)) for name, check in others if not check.passed]


def _margin(check: Check) -> float:
    excess = check.value - check.reference
    return {"≥": excess, "≤": -excess, "≈": -abs(excess)}[check.relation]


def _join_notes(notes: Mapping[str, list[str]]) -> list[str]:
    """Those that differ only in their figures are given once, for the worst case that has them."""
    alike: dict[str, dict[str, str]] = {}
    for name, own in notes.items():
        for note in own:
            alike.setdefault(kind_of_note(note), {}).setdefault(name, note)
    joined = []
    for by_case in alike.values():
        (name, note), *others = by_case.items()
        also = f" Likewise in {', '.join(other for other, _ in others)}." if others else ""
        joined.append(f"In {name}: {note}{also}")
    return joined
