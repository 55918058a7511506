"""The greatest multiple of its loads that a part carries, with yield, large displacement and a bow."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator

import fem
from fem.analyses.contact.history import History
from fem.analyses.contact.holding import Release, release
from fem.analyses.nonlinear.newton import ON_THE_WAY
from fem.analyses.nonlinear.solve import Theory, collapse_theory, not_converged, require_force
from fem.export.calculix_nonlinear import write_nonlinear
from fem.model.terms import Load
from studies.checks.findings import Findings
from studies.checks.stability import FAR
from studies.display import show
from studies.errors import blame
from studies.inputs.quantities import Coordinate
from studies.part.analyses.base import Analysis, Outcome, Run
from studies.part.nonlinear.bowing import Modes, check_bowed, check_modes, find_modes, follow_bowed, least_bowed
from studies.part.nonlinear.capacity import Capacity, all_loads, check_capacity, load_path
from studies.part.nonlinear.checks import check_balance, warn_of_state
from studies.part.nonlinear.figures import (
    displaced_scene,
    largest,
    load_deflection,
    plastic_scene,
    theory_in_words,
    view_step,
)
from studies.part.nonlinear.keys import StrainLimit
from studies.part.nonlinear.steering import Steered, elastic_stress
from studies.refinement.convergence import measured_uncertainty
from studies.refinement.series import Sample, Series
from studies.report.page import Plot, Scene, Section
from studies.report.scenes import stress_scene
from studies.report.views import Step

DECK_OVERLOAD = 1.2  # CalculiX aims at about so many times our collapse load
LARGEST_BOW = 0.1  # of the part's diagonal


class Collapse(Analysis):
    """The greatest multiple of the loads that the part carries as it yields and buckles."""

    large_displacement: bool = True
    """Whether equilibrium is found on the displaced shape. False gives the plain limit load, with no buckling and no
    hardening."""
    imperfection: Annotated[Coordinate, Field(ge=-1e3, le=1e3)] | None = None
    """The amplitude of the first buckling mode that is built into the shape. Both signs are tried, and 0 is the perfect
    part. Without it, ``buckling_curve`` sets the amplitude."""
    buckling_curve: Literal["a0", "a", "b", "c", "d"] = "c"
    """The buckling curve of EN 1993-1-1, from which the imperfection follows."""
    plastic_strain_limit: StrainLimit | None = None
    """The plastic strain at which the part has failed. Without it, the limit is 5 %, or 20 % for the plain limit
    load."""

    takes_contact: ClassVar[bool] = True

    @model_validator(mode="after")
    def _bow_needs_large_displacement(self) -> Self:
        if self.imperfection and not self.large_displacement:
            raise ValueError("an imperfection needs large_displacement = true; the plain limit load has none")
        return self

    @property
    def is_loaded(self) -> bool:
        return True

    def solve(self, run: Run) -> Outcome:
        theory = collapse_theory(self.large_displacement, self.plastic_strain_limit)
        loads = all_loads(run)
        with run.job.stage("solve", "Solving the elastic part"), blame(run.key):
            require_force(run.structure, loads)
            static, lets_go = _linear(run, loads)
        elastic = elastic_stress(run, static) if static else None
        if run.is_rough:
            return Steered(run, "collapse", elastic)
        if lets_go and (lets_go.is_of_drivers or not lets_go.factor):
            return UnheldOutcome(lets_go)
        with blame("collapse"):
            if static is None:
                return CollapseOutcome(run, "collapse", None, self, theory, None, _without_modes(run, theory), None)
            modes = find_modes(run, static, is_exact=bool(self.imperfection))
            ways = follow_bowed(run, theory, modes, self.buckling_curve, self._given_bow(run, modes), past_peak=True)
            for way in ways:
                if way.how == "stalled":
                    raise not_converged(way.factor, way.reason)
            bowed = None if self.large_displacement else least_bowed(run, theory, modes)
        return CollapseOutcome(run, "collapse", elastic, self, theory, modes, ways, bowed)

    def _given_bow(self, run: Run, modes: Modes) -> float | None:
        if not (self.large_displacement and np.isfinite(modes.first.factor)):
            return 0.0
        if self.imperfection is None:
            return None
        if abs(self.imperfection) > LARGEST_BOW * np.linalg.norm(np.ptp(run.mesh.points, axis=0)):
            raise fem.ModelError(
                f"an imperfection of {show(self.imperfection, 'mm')} is over a tenth of the part's size"
            )
        return abs(self.imperfection)


def _linear(run: Run, loads: list[Load]) -> tuple[fem.StaticResult | None, Release | None]:
    """The elastic answer; or else how a joint lets go before the full load."""
    if not run.structure.is_open:
        return run.static or fem.solve_static(run.structure, loads), None
    history = History(run.structure.tightening, loads)
    return (None, release(history, 1)) if history.path.at(1).has_run_away else (history.result, None)


def _without_modes(run: Run, theory: Theory) -> list[Capacity]:
    """A joint lets go below the load, so there is no static state to buckle from."""
    with run.job.stage("solve", "Following the load"):
        path = load_path(run, theory, np.inf)
        end = path.follow()
    if end.how == "stalled":
        raise not_converged(end.factor, end.reason)
    return [Capacity.of(path)]


@dataclass(frozen=True, eq=False)
class CollapseOutcome(Steered):
    """``ways`` has the path for each sign of the bow, the weaker first. ``bowed`` backs up a plain limit load."""

    keys: Collapse
    theory: Theory
    modes: Modes | None
    ways: list[Capacity]
    bowed: Capacity | None

    headline = {
        "collapse.factor": "Collapse factor",
        "collapse.uncertainty": "Its uncertainty",
        "collapse.displacement": "Largest displacement at collapse",
        "collapse.imperfection": "Imperfection",
    }

    @property
    def safety_factor(self) -> float:
        """No higher than the standard grants in a mode that the path cannot show."""
        carried = self.ways[0].factor
        if not (self.modes and self.theory.large_displacement):
            return carried
        return min(carried, self.modes.unfollowed(carried, self.keys.buckling_curve)[0])

    def samples(self) -> dict[str, Sample]:
        weaker = self.ways[0]
        own = {"collapse.factor": Sample(weaker.factor, "", "collapse factor")} if weaker.has_failed else {}
        return super().samples() | own

    def assess(self, found: Findings, series: Series[Run]) -> None:
        weaker = self.ways[0]
        state = weaker.state
        required = self.run.problem.required
        uncertainty = weaker.uncertainty(measured_uncertainty(series, "collapse.factor"))
        found.add("collapse.factor", self.safety_factor)
        found.add("collapse.uncertainty", uncertainty.share, "%")
        found.add("collapse.imperfection", abs(weaker.bow), "mm")
        found.add("collapse.displacement", largest(state.displacement), "mm")
        found.add("collapse.max_plastic_strain", state.max_plastic_strain, "%")
        for name, probe in self.run.probes.items():
            found.add(f"probes.{name}.collapse_displacement", probe.read(state.displacement), "mm")
        check_balance(found, "collapse", "Collapse", state, least=ON_THE_WAY)
        check_capacity(found, "collapse.factor", "Collapse factor", weaker, required.safety, uncertainty)
        if not weaker.has_failed:
            found.warnings.append(
                f"The part has not collapsed, and carries at least its collapse factor. {weaker.words}"
            )
        if self.modes:
            self._assess_buckling(found, self.modes)
        else:
            found.warnings.append("A joint lets go below the load, so the collapse was found without an imperfection.")
        warn_of_state(found, self.run, state, series.strengths, self.theory.strain_limit)
        if not self.theory.hardens and any(material.hardening for material in state.mesh.materials):
            found.remarks.append("The plain limit load takes no credit for the material's hardening.")

    def _assess_buckling(self, found: Findings, modes: Modes) -> None:
        weaker = self.ways[0]
        required = self.run.problem.required
        is_large = self.theory.large_displacement
        if modes.first.factor < FAR * weaker.factor:
            found.add("collapse.elastic_factor", modes.first.factor)
        check_modes(
            found, "collapse.", modes, weaker.factor, is_large, required, self.keys.buckling_curve if is_large else "a0"
        )
        check_bowed(found, "collapse.", self.bowed, required)
        least = modes.bow("a0")
        if not is_large and least and modes.first.factor < FAR * weaker.factor:
            found.warnings.append(
                f"The plain limit load leaves out buckling, and the part buckles elastically at "
                f"{show(modes.first.factor, digits=3)} times its load. Set collapse.large_displacement = true."
            )
        if is_large and self.keys.imperfection is not None and abs(weaker.bow) < least:
            found.warnings.append(
                f"The imperfection is less than the {show(least, 'mm', 2)} that EN 1993-1-1 grants the straightest "
                "real member, with its residual stress. A real part may collapse sooner."
            )
        if self.keys.imperfection and not weaker.bow:
            found.warnings.append(
                "No multiple of this load buckles the part, so there is no mode to give the imperfection."
            )

    def section(self, found: Findings, run: Run) -> Section:
        weaker, *others = self.ways
        state = weaker.state
        theory = self.theory
        hardens = theory.hardens and any(material.hardening for material in state.mesh.materials)
        words = [theory_in_words(True, theory.large_displacement, hardens, theory.strain_limit)]
        if weaker.bow:
            source = "as given" if self.keys.imperfection else f"from EN 1993-1-1, curve {self.keys.buckling_curve}"
            words.append(f"It is bowed either way by {show(abs(weaker.bow), 'mm', 3)} in a buckling mode, {source}.")
        words.append(f"It carries {show(weaker.factor)} times its load. {weaker.words}")
        curves = [weaker.curve("Bowed the weaker way" if others else "Computed")]
        curves += [other.curve("The other way, until it is no weaker", "x--") for other in others]
        items: list[str | Plot | Scene] = [
            " ".join(words),
            load_deflection("Load against deflection", curves, run.problem.required.safety),
            displaced_scene("Displacement at collapse", state),
            stress_scene("Stress at collapse", run.mesh, state.von_mises, ["collapse."]),
        ]
        if state.max_plastic_strain:
            items.append(plastic_scene("Plastic strain at collapse", state))
        return Section("Collapse", items)

    def steps(self) -> list[Step]:
        return [view_step(f"Collapse: factor {show(self.ways[0].factor)}", "collapse", self.ways[0].state)]

    def files(self) -> dict[str, Callable[[Path], None]]:
        equations = self.ways[0].state.equations
        aim = float(f"{DECK_OVERLOAD * self.ways[0].factor:.2g}") or 1.0

        def write(path: Path) -> None:
            write_nonlinear(path, self.run.structure, equations.loads, self.theory, equations.imperfection, aim)

        return {"collapse.inp": write}


@dataclass(frozen=True, eq=False)
class UnheldOutcome(Outcome):
    """A joint holds no multiple of the loads."""

    lets_go: Release

    headline = {"collapse.factor": "Collapse factor"}

    @property
    def safety_factor(self) -> float:
        return 0.0

    def assess(self, found: Findings, series: Series[Run]) -> None:
        note = f"A joint {self.lets_go.how} under any multiple of the loads: {self.lets_go.what}."
        found.add("collapse.factor", 0.0)
        found.at_least("collapse.factor", "Collapse factor", 0, series.answer.problem.required.safety, "", note)

    def section(self, found: Findings, run: Run) -> Section:
        return Section("Collapse", [])
