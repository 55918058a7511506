"""Statics with contact: stress at the load and beyond it, whether the joints hold, and the bolts' forces."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

import fem
from fem.analyses.contact.history import History
from fem.analyses.contact.holding import Release, grip, release
from fem.analyses.contact.stress import ContactStress
from fem.analyses.contact.tipping import tipping, toppling
from fem.linalg.direct import NotDefiniteError
from fem.physics.mirrors import mirrors_of
from fem.post.interfaces import nodal_pressure
from studies.checks.findings import Findings
from studies.checks.load_path import Peak
from studies.display import show
from studies.part.analyses.base import Outcome, Run
from studies.part.analyses.loading import Loading, examine, first_order
from studies.part.analyses.static_outcome import StaticOutcome
from studies.part.joints.bolt_checks import check_bolts
from studies.part.joints.bolt_loads import BoltAtWork, at_work
from studies.part.joints.contact_checks import interfaces
from studies.part.joints.scenes import contact_scenes
from studies.part.joints.tables import bolt_table
from studies.refinement.series import Series
from studies.report.page import Section
from studies.report.views import Step

_ON_YIELD = "Yield over the peak stress; or the multiple of the load at which it first yields, if that is less."
_WITH_BOLTS = " Just under a head or a nut, only the stress that the load adds counts, and is drawn."


def solve_with_contact(run: Run, history: History, exact: fem.BucklingResult | None) -> Outcome:
    required = max(run.problem.required.safety, 1)
    with run.job.stage("solve", "Checking that the joints hold"):
        lets_go = release(history, required) if history.is_loaded else None
        if run.static is None:
            assert lets_go
            return LetGoOutcome(run, history, lets_go)
        highest = max(lets_go.factor, 1) if lets_go else required
        stress = ContactStress(history, highest, run.preload_scatter, run.sections)
    run.structure.forget_solver()  # the closed model's factors need the room
    result = history.result
    loading = _examine(run, result, exact)
    with run.job.stage("solve", "Finding the stress"):
        response = stress.response(loading.response)
    note = _ON_YIELD + (_WITH_BOLTS if run.bolts else "")
    loading = replace(loading, static=result, response=response, meaning="" if response.buckles_first else note)

    states = [result.tightened, result, replace(result.tightened, link_forces=history.path.at(highest).links.forces)]
    forces = [history.tightening.clamps.forces(state) for state in states]
    mirrors = mirrors_of(run.mesh, run.problem.supports)
    bolts = {name: at_work(group, forces, mirrors) for name, group in run.bolts.items()}
    return ContactOutcome(run, result, loading, history, lets_go, bolts)


def _examine(run: Run, result: fem.ContactResult, exact: fem.BucklingResult | None) -> Loading:
    """Buckling and second-order bending under the load alone, about the tightened state."""
    added = result.since_tightening
    try:
        if result.history.is_loaded:
            return examine(run, added, Peak.of(added, run.sections), exact=exact)
        with run.job.stage("stability", "Checking that the tightening leaves it stable"):
            result.system.solve(np.ones_like(added.forces))
    except NotDefiniteError:
        raise fem.SolveError(
            "the assembly is unstable before any load: its bolts or fits buckle a part, or leave one free to tip over"
        ) from None
    return first_order(added, Peak.of(added))


def _check_holding(found: Findings, lets_go: Release | None, required: float, is_of_case: bool) -> None:
    key = "static.holding_factor"
    if lets_go is None:
        note = (
            "No joint slips, opens or lifts away up to this multiple of the load, which is as far as it was followed."
        )
        found.at_least(key, "Holding factor of the joints, at least", max(required, 1), required, "", note)
        return
    load = "the case's own loads" if is_of_case and lets_go.factor < 1 else "the load"
    if lets_go.is_of_drivers:
        load = "the loads that drive it, with the others as they are"
    note = f"It {lets_go.how} at {show(lets_go.factor, digits=3)} times {load}: {lets_go.what}."
    found.add(key, lets_go.factor)
    if lets_go.how == "slips":  # or the worst of several cases would be that of the ones that hold
        found.add("static.slip_factor", lets_go.factor)
    found.at_least(key, f"Holding factor of a joint that {lets_go.how}", lets_go.factor, max(required, 1), "", note)


def check_joints(found: Findings, run: Run, history: History, lets_go: Release | None) -> None:
    required = run.problem.required.safety
    if history.is_loaded:
        _check_holding(found, lets_go, required, history.earlier is not None)
    if history.is_loaded and not lets_go:
        _check_margins(found, run, history, required)


def _check_margins(found: Findings, run: Run, history: History, required: float) -> None:
    if slip := grip(history, history.path.at(1)):
        after = ", after embedding," if run.bolts else ""
        note = f"What friction can hold{after} over what it must. Past that, {slip.what}."
        found.add("static.slip_factor", slip.factor)
        found.at_least("static.slip_factor", "Safety factor on slip", slip.factor, required, "", note)
    if tip := tipping(history):
        note = f"The loads that hold it down, over those that tip or lift it. Past that, {tip.what}."
        found.add("static.tipping_factor", tip.factor)
        found.at_least("static.tipping_factor", "Safety factor on tipping", tip.factor, required, "", note)
    if what := toppling(history):
        note = f"Nothing resists it, and the load drives it further once {what}. Add a support that stops this."
        found.at_least("static.toppling", "Buckling factor of a body that topples", 0, 1, "", note)


@dataclass(frozen=True, eq=False)
class ContactOutcome(StaticOutcome):
    history: History
    lets_go: Release | None
    bolts: dict[str, list[BoltAtWork]]

    headline = StaticOutcome.headline | {
        "static.holding_factor": "A joint lets go at",
        "static.slip_factor": "Friction's grip over its load",
        "static.tipping_factor": "Margin against tipping",
    }

    @property
    def safety_factor(self) -> float:
        return min(super().safety_factor, self.lets_go.factor if self.lets_go else np.inf)

    def assess(self, found: Findings, series: Series[Run]) -> None:
        super().assess(found, series)
        check_joints(found, self.run, self.history, self.lets_go)
        for name, bolts in self.bolts.items():
            check_bolts(found, name, bolts)
        if free := self.result.system.free_motions.names:
            found.remarks.append(f"Only a pin's friction, if anything, stops these motions: {', '.join(free)}.")

    def section(self, found: Findings, run: Run) -> Section:
        static = super().section(found, run)
        bolts = [bolt_table(self.bolts)] if self.bolts else []
        scenes = contact_scenes(self.result, list(interfaces(run.problem).values()))
        return Section(static.title, [*bolts, *static.items, *scenes])

    def steps(self) -> list[Step]:
        first, *others = super().steps()
        pressure = {("contact pressure", "MPa"): nodal_pressure(self.result)}
        return [replace(first, fields={**first.fields, **pressure}), *others]

    def deck(self) -> dict[str, Any]:
        return _deck(self.history)


def _deck(history: History) -> dict[str, Any]:
    """CalculiX cannot branch from the tightened state, so it gets one load case."""
    return {"cases": None, "loads": history.own_loads, "first": history.earlier.loads if history.earlier else ()}


@dataclass(frozen=True, eq=False)
class LetGoOutcome(Outcome):
    """There is no equilibrium at the full load, and so no stress to give."""

    run: Run
    history: History
    lets_go: Release

    headline = {"static.safety_factor": "Safety factor", "static.holding_factor": "A joint lets go at"}

    @property
    def safety_factor(self) -> float:
        return self.lets_go.factor

    def assess(self, found: Findings, series: Series[Run]) -> None:
        found.add("static.safety_factor", self.lets_go.factor)
        _check_holding(found, self.lets_go, self.run.problem.required.safety, self.history.earlier is not None)
        found.remarks.append("It cannot carry the load, so there is no stress or displacement to give.")

    def section(self, found: Findings, run: Run) -> Section:
        if self.lets_go.is_of_drivers or not self.lets_go.factor:
            return Section("Static", [])
        state = self.history.state(self.lets_go.factor)
        return Section("Static", contact_scenes(state, list(interfaces(run.problem).values()), ", as it lets go"))

    def deck(self) -> dict[str, Any]:
        return _deck(self.history)
