"""Static analysis: of a linear model, or of one with contact."""

from dataclasses import replace
from typing import ClassVar, Literal

from studies.checks.load_path import Peak
from studies.part.analyses.base import Analysis, Outcome, Run
from studies.part.analyses.buckling import BucklingOutcome
from studies.part.analyses.contact import solve_with_contact
from studies.part.analyses.loading import examine
from studies.part.analyses.nonlinear_static import solve_nonlinear_static
from studies.part.analyses.static_outcome import StaticOutcome


class Static(Analysis):
    """Stress, displacement and the safety factor under steady loads."""

    sharp_corners: Literal["notch", "section"] = "notch"
    """How a [sharp inside corner](../verdicts.md#clamps-and-sharp-corners) counts: as a tight "notch", or by the stress
    in its "section" alone, which suits a ductile part that may yield locally."""

    many_solves: ClassVar[bool] = False
    takes_contact: ClassVar[bool] = True

    @property
    def needs_static(self) -> bool:
        return True

    def solve(self, run: Run) -> Outcome:
        if not (run.problem.nonlinear.is_asked and run.static):
            return self._linear(run)
        linear = self._linear(run) if "fatigue" in run.problem.analyses else None
        return replace(solve_nonlinear_static(run), linear=linear)

    def _linear(self, run: Run) -> Outcome:
        buckling = run.outcomes.get("buckling")
        exact = buckling.with_spares if isinstance(buckling, BucklingOutcome) else None
        if run.history:
            return solve_with_contact(run, run.history, exact)
        assert run.static
        return StaticOutcome(run, run.static, examine(run, run.static, Peak.of(run.static, run.sections), exact=exact))
