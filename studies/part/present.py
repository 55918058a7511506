"""What a part's report shows, and the files that go with it."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import fem
from studies.checks.findings import Check, Findings
from studies.checks.governing import governing
from studies.checks.stability import FAR
from studies.display import show
from studies.part.analyses.base import Outcome, Run
from studies.part.analyses.contact import ContactOutcome
from studies.part.analyses.loading import LoadingOutcome
from studies.part.analyses.static_outcome import StaticOutcome
from studies.part.assess import least_factor
from studies.part.compute import Solution
from studies.part.input_tables import input_tables
from studies.part.joints.bolt_loads import load_table
from studies.part.joints.contact_checks import interfaces
from studies.part.joints.scenes import exploded_scene
from studies.part.joints.tie_report import tie_section
from studies.refinement.convergence import convergence_section
from studies.refinement.history import history_section
from studies.report.page import Page, Scene, Section, Table, side_by_side
from studies.report.scenes import model_scene, shape_scene, stress_scene
from studies.report.table_output import write_columns
from studies.report.views import Step, View

_ASSUMPTIONS = (
    "Linear elasticity, with second-order bending where it raises the stress, unless a section says otherwise. "
    "Solids that touch or nearly do are bonded, unless a connection says otherwise. "
    "Contacts slide little, with Coulomb friction.",
    "A part has no closed form. The checks here test equilibrium and the mesh; `crosshead verify` tests the "
    "solver on published cases, and part.inp is the same model for CalculiX.",
    "Supports and loads are ideal. Stress within a wall thickness of them is only as true as they are.",
    "Buckling modes are those of the perfect shape. Vibration of a spinning part leaves out gyroscopic effects.",
)
DRAWN_CASES = 6
_SECOND_ORDER = "static.second_order.max_displacement"


@dataclass(frozen=True, eq=False)
class _Shown:
    """An analysis in the load ``case`` that it is worst in; the name is empty if there is only one."""

    analysis: str
    outcome: Outcome
    run: Run
    case: str


def present(solution: Solution, found: Findings) -> Page:
    files: dict[str, Callable[[Path], None]] = {"part.step": solution.problem.part.export}
    inputs = input_tables(solution)
    if not solution.shared:
        return Page(side_by_side(found.text, {"mass": "Mass"}, [""]), [], _ASSUMPTIONS, files, inputs=inputs)
    shared = solution.shared.answer
    check = governing(found.checks)
    shown = _worst_of_each(solution, shared, check)
    ranked = sorted(solution.cases, key=lambda name: least_factor(solution.cases[name].answer))
    if check and check.load_case:
        ranked.sort(key=lambda name: name != check.load_case)
    sections = [_load_cases(solution, found, ranked)]
    of_meshes = history_section if solution.shared.adaptation else convergence_section
    if ranked:
        sections.append(of_meshes(solution.cases[ranked[0]], f", {ranked[0]}" if ranked[0] else ""))
    of_shared = ", of all cases together" if "fatigue" in shared.outcomes else ", without loads"
    sections.append(of_meshes(solution.shared, of_shared if ranked else ""))
    sections.append(_model(solution, shared, ranked))
    sections.append(tie_section(solution.problem.joined))
    sections += [_section(each, found) for each in shown]
    sections.append(_buckled_shape(shown, check))
    sections.append(_envelope(solution))
    files["part.inp"] = partial(fem.write_calculix, structure=shared.structure, **_deck(solution, shown))
    files |= _bolt_tables(solution)
    for each in shown:
        files |= each.outcome.files()
    view = View("part.vtu", lambda: (shared.mesh, _steps(solution, shown)))
    return Page(_headline(solution, found, shown, ranked), sections, _ASSUMPTIONS, files, [view], inputs)


def _worst_of_each(solution: Solution, shared: Run, check: Check | None) -> list[_Shown]:
    """The static analysis comes first. That of the governing ``check`` is shown in the check's own load case."""
    shown = []
    for name in sorted(solution.problem.analyses, key=lambda name: name != "static"):
        runs = {"": shared} if name in shared.outcomes else {case: s.answer for case, s in solution.cases.items()}
        solved = [_Shown(name, run.outcomes[name], run, case) for case, run in runs.items() if name in run.outcomes]
        if check and name in _analyses_of(check, solution):
            solved = [each for each in solved if each.case == check.load_case] or solved
        if solved:
            shown.append(min(solved, key=lambda each: (each.outcome.safety_factor, least_factor(each.run))))
    return shown


def _analyses_of(check: Check, solution: Solution) -> set[str]:
    """The static analysis checks bolts and buckling too."""
    start = check.local_key.partition(".")[0]
    return {start} if start in solution.problem.analyses and start != "buckling" else {start, "static"}


def _buckled_shape(shown: list[_Shown], check: Check | None) -> Section:
    """Where buckling governs, and no analysis of buckling draws it."""
    is_drawn = any(each.analysis == "buckling" for each in shown)
    scenes = []
    for each in shown:
        is_static = each.analysis == "static"
        key = "buckling." if is_static else f"{each.analysis}.buckling."
        governs = check is not None and check.local_key.startswith(key)
        if not (governs and isinstance(each.outcome, LoadingOutcome)) or (is_static and is_drawn):
            continue
        loading = each.outcome.loading
        remote = FAR * each.run.problem.required.elastic  # beyond which the search stops, with a rough shape
        if loading.buckled_shape is not None and loading.stability.factor == loading.own_factor <= remote:
            title = f"Buckled shape. At {show(loading.own_factor)} times the load, if it were perfect"
            scenes.append(_in_case(shape_scene(title, each.run.mesh, loading.buckled_shape, checks=[key]), each))
    return Section("Buckling", scenes)


def _headline(solution: Solution, found: Findings, shown: list[_Shown], ranked: list[str]) -> Table:
    assert solution.shared
    labels = {"mass": "Mass"}
    for each in shown:
        labels |= each.outcome.headline
    if (
        _SECOND_ORDER in labels
        and _SECOND_ORDER in found.values
        and found.values[_SECOND_ORDER].value == found.values["static.max_displacement"].value
    ):
        del labels[_SECOND_ORDER]
    labels["mesh.dofs"] = "Unknowns"
    titles = []
    if solution.problem.cases and ranked:
        titles.append(f"The worst of {len(ranked)} load cases, for each value; “{ranked[0]}” governs")
    if ranked:
        titles.append(f"Yield strength: {'; '.join(dict.fromkeys(map(str, solution.shared.strengths)))}")
    return side_by_side(found.text, labels, [""], ". ".join(titles))


def _load_cases(solution: Solution, found: Findings, ranked: list[str]) -> Section:
    if not (solution.problem.cases and ranked):
        return Section("Load cases", [])
    worst = solution.cases[ranked[0]].answer
    labels: dict[str, str] = {}
    for case in ranked:
        for name in sorted(solution.own_outcomes(case), key=lambda name: name != "static"):
            labels |= solution.cases[case].answer.outcomes[name].headline
    labels = {key: label for key, label in labels.items() if key in found.values and key != "static.reaction"}
    rows = [[name, *(found.text(f"cases.{name}.{key}") for key in labels)] for name in solution.cases]
    tables = [Table("", ["Case", *labels.values()], rows, marked=[list(solution.cases).index(ranked[0])])]
    if worst.static:
        reactions = [
            [name, support, *(found.text(f"cases.{name}.supports.{support}.{key}") for key in ("force", "moment"))]
            for name in solution.cases
            for support in worst.static.reactions
        ]
        header = ["Case", "Support", "Force (x, y, z)", "Moment about its centroid (x, y, z)"]
        tables.append(Table("Reactions, on the part", header, reactions))
    return Section("Load cases", tables)


def _model(solution: Solution, shared: Run, ranked: list[str]) -> Section:
    """The worst cases are drawn, in the order in which they were given."""
    cases = solution.problem.load_cases
    drawn = [name for name in cases if name in ranked[:DRAWN_CASES]] or list(cases)[:1]
    items = [model_scene(f"Mesh, {name}" if name else "Mesh", shared.structure, cases[name]) for name in drawn]
    if solution.problem.joined.given or solution.problem.bolts:
        items.append(exploded_scene(shared.structure, list(interfaces(solution.problem).values())))
    return Section("Model", items)


def _section(shown: _Shown, found: Findings) -> Section:
    if not shown.case:
        return shown.outcome.section(found, shown.run)
    prefix = f"cases.{shown.case}."
    own = {key.removeprefix(prefix): value for key, value in found.values.items() if key.startswith(prefix)}
    section = shown.outcome.section(Findings(own, found.checks), shown.run)
    items = [_in_case(item, shown) if isinstance(item, Scene) else item for item in section.items]
    which = "its worst case" if np.isfinite(shown.outcome.safety_factor) else "one load case"
    return Section(f"{section.title}, in {which}: {shown.case}", items)


def _in_case(scene: Scene, shown: _Shown) -> Scene:
    return replace(scene, title=f"{scene.title}. Load case: {shown.case}") if shown.case else scene


def _statics(solution: Solution) -> dict[str, StaticOutcome]:
    outcomes = {name: series.answer.outcomes.get("static") for name, series in solution.cases.items()}
    return {name: outcome for name, outcome in outcomes.items() if isinstance(outcome, StaticOutcome)}


def _envelope(solution: Solution) -> Section:
    fields = [static.loading.response.stress.von_mises for static in _statics(solution).values()]
    if len(fields) < 2 or not solution.shared:
        return Section("Envelope", [])
    title = "Envelope of stress. The highest at each point, of all load cases"
    return Section("Envelope", [stress_scene(title, solution.shared.mesh, np.max(fields, axis=0))])


def _bolt_tables(solution: Solution) -> dict[str, Callable[[Path], None]]:
    """For each group, a table of loads that the bolted-joint study reads."""
    cases = {name: static.bolts for name, static in _statics(solution).items() if isinstance(static, ContactOutcome)}
    files: dict[str, Callable[[Path], None]] = {}
    for number, group in enumerate(solution.problem.bolts if cases else (), 1):
        table = load_table({case: bolts[group] for case, bolts in cases.items()})
        stem = group if re.fullmatch(r"[a-z0-9_-]+", group) else f"group {number}"
        files[f"bolt-loads-{stem}.csv"] = partial(write_columns, table)
    return files


def _deck(solution: Solution, shown: list[_Shown]) -> dict[str, Any]:
    statics = {name: static.result.loads for name, static in _statics(solution).items()}
    arguments: dict[str, Any] = {"cases": statics or {name: s.answer.loads for name, s in solution.cases.items()}}
    for each in shown:
        own = each.outcome.deck()
        arguments |= own | {"modes": max(own.get("modes", 0), arguments.get("modes", 0))}
    return arguments


def _steps(solution: Solution, shown: list[_Shown]) -> list[Step]:
    """Those of each analysis's worst case, and then the static step of every named case."""
    steps = [step for each in shown for step in each.outcome.steps()]
    for number, (name, static) in enumerate(_statics(solution).items(), 1):
        if name:
            steps.append(replace(static.steps()[0], label=f"Static, {name}", suffix=f"case {number}"))
    return steps
