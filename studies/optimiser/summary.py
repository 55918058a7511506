"""An optimisation's own files: the full run, ``runs.csv``, and the report with the search's history."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from studies.display import labelled
from studies.optimiser.conclusion import Conclusion
from studies.optimiser.record import BEST, NEAREST_MISS, Optimisation
from studies.optimiser.variables import Range
from studies.report.folder import replacing
from studies.report.page import Curve, Page, Plot, Section, Table
from studies.report.plots import GREEN, GREY, VERMILION
from studies.sweeps.record import Units, as_text
from studies.sweeps.summary import Overview, points_table, write_overview, write_points

BLUE = 0  # the first of the plots' colours
# By exit code: the label, the marker and the colour.
_MARKS = {0: ("no check fails", "o", GREEN), 1: ("fails a check", "X", VERMILION), 3: ("not trustworthy", "s", GREY)}


def write_summary(found: Optimisation, conclusion: Conclusion, units: Units, source: str, pdf: bool) -> None:
    """The full run is among the folder's own files, so that an earlier winner never outlives its search."""
    result = found.best or found.nearest_miss
    overview = Overview(
        kind="optimisation",
        title=found.runs.title,
        verdict=found.verdict,
        exit_code=found.exit_code,
        tone="bad" if found.exit_code else "unsure" if found.warnings else "good",
        warnings=found.warnings,
        not_checked=result.not_checked if result else (),
        source=source,
        runs=found.runs,
    )
    with replacing(found.runs.folder) as staging:
        if result:
            result.save(staging / (BEST if found.best else NEAREST_MISS), pdf=pdf)
        write_points(staging / "runs.csv", found.runs, units)
        write_overview(staging, overview, _page(found, conclusion, units), _entries(found, conclusion))


def _entries(found: Optimisation, conclusion: Conclusion) -> dict[str, Any]:
    """What ``results.json`` has beyond a sweep's. Only a winner gives ``settings`` and a value."""
    value = found.best.values[found.objective] if found.best else None
    return {
        "objective": {"key": found.objective, "sense": conclusion.objective.sense},
        "values": {found.objective: {"value": value.value, "unit": value.unit}} if value else {},
        "settings": found.settings if found.best else {},
        "nearest_miss": {} if found.best else found.settings,
        "runs": len(found.runs.points),
        "settled": conclusion.search.has_settled,
        "remarks": found.remarks,
    }


def _page(found: Optimisation, conclusion: Conclusion, units: Units) -> Page:
    keys = [found.objective] if found.objective in units else []
    plots = _plots(conclusion, units[found.objective].shown) if keys else []
    table = points_table(found.runs, keys, units, "runs.csv")
    sections = [Section("History", [*plots, replace(table, header=["Run", *table.header[1:]])])]
    if found.remarks:
        sections.insert(0, Section("About the winner" if found.best else "Why it misses", found.remarks))
    assumptions = [
        "The search is local, from a few starts. It does not prove that no better design lies elsewhere in the ranges.",
        f"The full report of the design above is in {BEST if found.best else NEAREST_MISS}/, and each run's is under "
        "points/.",
    ]
    if not found.runs.fe:
        assumptions.append("The search used the closed form alone. Only the full runs had finite elements.")
    return Page(headline=_headline(found, conclusion), sections=sections, assumptions=assumptions)


def _headline(found: Optimisation, conclusion: Conclusion) -> Table:
    rows = [[each.key, as_text(found.settings.get(each.key, "–")), str(each)] for each in conclusion.search.variables]
    result = found.best or found.nearest_miss
    if result and found.objective in result:
        rows.append([found.objective, str(result.values[found.objective]), f"to {conclusion.objective.sense}"])
    return Table("", ["Key", "Winner" if found.best else "Nearest miss", "Asked for"], rows)


def _plots(conclusion: Conclusion, shown: str) -> list[Plot]:
    """The objective run by run, and against each range."""
    key = conclusion.objective.key
    numbers = range(1, len(conclusion.runs.points) + 1)
    curves = [*_best_so_far(conclusion), *_by_outcome(conclusion, numbers)]
    plots = [Plot(title=f"{key}, run by run", x=("Run", ""), y=(key, shown), curves=curves, decorate=_whole_ticks)]
    for axis, variable in enumerate(conclusion.search.variables):
        if isinstance(variable, Range):
            curves = _by_outcome(conclusion, [design[axis] for design in conclusion.search.trials])
            x = (labelled(variable.key, variable.unit), "")
            plots.append(Plot(title=f"{key} against {variable.key}", x=x, y=(key, shown), curves=curves))
    return plots


def _whole_ticks(axes: Any) -> None:
    axes.locator_params(axis="x", integer=True)


def _by_outcome(conclusion: Conclusion, places: Sequence[float]) -> list[Curve]:
    """``places`` has each run's x."""
    key = conclusion.objective.key
    placed = [(x, point) for x, point in zip(places, conclusion.runs.points, strict=True) if key in point.values]
    curves = []
    for exit_code, (label, marker, colour) in _MARKS.items():
        members = [(x, point.values[key]) for x, point in placed if point.exit_code == exit_code]
        if members:
            x, y = zip(*members, strict=True)
            curves.append(Curve(label, x, y, marker, colour))
    chosen = conclusion.chosen
    if chosen and chosen.result and chosen.trial.passes:
        place = places[conclusion.number(chosen.trial.design) - 1]
        curves.append(Curve("the winner", [place], [chosen.result[key]], "D", BLUE))
    return curves


def _best_so_far(conclusion: Conclusion) -> list[Curve]:
    trials = list(conclusion.search.trials.values())
    costs = np.array([trial.cost if trial.passes else np.inf for trial in trials])
    least = np.minimum.accumulate(costs)
    known = np.flatnonzero(np.isfinite(least))
    best = -least if conclusion.objective.is_maximised else least
    return [Curve("best so far", known + 1, best[known], "-", GREEN)] if len(known) else []
