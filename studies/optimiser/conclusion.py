"""From a search and its full runs to the verdict, and to what holds the winner where it is."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from studies.checks.findings import failures
from studies.checks.strength import LEAST
from studies.optimiser.finals import Final
from studies.optimiser.objective import Objective
from studies.optimiser.record import Optimisation
from studies.optimiser.search import Search
from studies.optimiser.trials import Trial, ranked
from studies.optimiser.variables import Choices, Design, Range, distance, settings_of
from studies.result import Result, with_warnings
from studies.sweeps.record import Sweep

NEXT_DOOR = 0.03  # of the ranges


@dataclass(frozen=True)
class Conclusion:
    """``runs`` has a point for each of the search's trials."""

    search: Search
    objective: Objective
    runs: Sweep
    finals: Sequence[Final]

    @cached_property
    def chosen(self) -> Final | None:
        """The full run that passes, or else comes nearest to it."""
        finals = {final.trial.design: final for final in self.finals}
        order = ranked(final.trial for final in self.finals)
        return finals[order[0].design] if order else None

    def optimisation(self) -> Optimisation:
        chosen = self.chosen
        result = chosen.result if chosen else None
        passes = bool(chosen and chosen.trial.passes)
        warnings = (*self._warnings(), *(result.warnings if result else ()))
        word = with_warnings("PASS" if passes else "FAIL" if chosen else "NO ANSWER", len(warnings))
        return Optimisation(
            objective=self.objective.key,
            settings=settings_of(self.search.variables, chosen.trial.design) if chosen else {},
            best=result if passes else None,
            nearest_miss=None if passes else result,
            runs=self.runs,
            verdict=f"{word}: {self._outcome()}",
            remarks=tuple(self._remarks(chosen)) if chosen else (),
            warnings=warnings,
        )

    def number(self, design: Design) -> int:
        return list(self.search.trials).index(design) + 1

    def _outcome(self) -> str:
        count = len(self.runs.points)
        if self.chosen is None:
            return f"none of {count} runs could be computed. The first: {self.runs.points[0].reason}"
        number = self.number(self.chosen.trial.design)
        if self.chosen.result and self.chosen.trial.passes:
            most = "greatest" if self.objective.is_maximised else "least"
            value = self.chosen.result.values[self.objective.key]
            return f"the {most} {self.objective.key} found to pass every check is {value}, in run {number} of {count}."
        if self.search.best.passes:
            return f"no design passes when it is run again. The nearest miss is run {number} of {count}."
        return f"none of {count} runs passes. The nearest miss is run {number}."

    def _warnings(self) -> Iterator[str]:
        if not self.search.has_settled:
            yield (
                f"The search was stopped at its limit of {len(self.runs.points)} runs, so there may be a better "
                "design. Run it again with a higher --max-runs to go on."
            )
        overturned = [
            f"Run {self.number(final.trial.design)} has {self._fault(final)}."
            for final in self.finals
            if self.search.trials[final.trial.design].passes and not final.trial.passes
        ]
        if overturned:
            how = "on a finer mesh" if self.runs.fe else "with finite elements"
            yield (
                f"The search's best design does not pass when it is run again {how}. {' '.join(overturned)} "
                f"To find the best that does, search that way too."
            )
        refined = self.chosen.refined if self.chosen and self.chosen.trial.passes else None
        if refined and refined.exit_code:
            yield f"A mesh that refines itself neither confirms the winner nor fails it. {refined.reason}."
        trials = [trial for trial in self.search.trials.values() if trial.cost is not None]
        if trials and not any(check.kind == "design" for trial in trials for check in trial.checks.values()):
            without = "" if self.runs.fe else " without finite elements"
            yield f"This case has no design check{without}, so only the ranges held the search."
        if len(trials) > 1 and len({trial.cost for trial in trials}) == 1:
            yield f"{self.objective.key} is the same in every run, so nothing that was varied bears on it."

    def _fault(self, final: Final) -> str:
        if final.result is None:
            return f"no result ({final.reason})"
        failed = "; ".join(map(str, failures(final.result.checks)))
        return f"failed ({failed})" if failed else f"no {self.objective.key}"

    def _remarks(self, chosen: Final) -> Iterator[str]:
        if chosen.result is None:
            yield f"Its full run gave no result. {chosen.reason}"
        elif chosen.trial.passes:
            yield from self._held_by(chosen.trial)
            if chosen.refined and chosen.refined.folder and not chosen.refined.exit_code:
                yield f"It also passes on a mesh that refines itself, in points/{chosen.refined.folder.name}."
        else:
            yield from _failed_checks(chosen.result)
        for variable, number in zip(self.search.variables, chosen.trial.design, strict=True):
            if isinstance(variable, Range) and number in (variable.low, variable.high):
                end = "lower" if number == variable.low else "upper"
                yield f"{variable.key} is at the {end} end of its range, so a wider range may do better."

    def _held_by(self, winner: Trial) -> Iterator[str]:
        neighbours = self._barred_neighbours(winner)
        failed = {key: trial.checks[key] for trial in neighbours for key in trial.failed}
        for key, check in failed.items():
            if key not in winner.checks:
                yield f"It is held by a check that only the designs next to it have. {check}."
            elif check.kind == "verification":
                yield f"It is held by a verification check. {winner.checks[key]}. {winner.checks[key].note}".strip()
            elif key + LEAST not in failed:  # which comes first, and says the same
                yield f"It is held by a design check. {winner.checks[key]}."
        holes = [trial for trial in neighbours if trial.cost is None]
        if holes:
            number = self.number(holes[0].design)
            reason = self.runs.points[number - 1].reason or f"It has no {self.objective.key}"
            yield f"Run {number}, next to it, gave no answer. {reason.rstrip('.')}."

    def _barred_neighbours(self, winner: Trial) -> list[Trial]:
        """The designs next door that might be better, but do not pass. Among choices, that is the next better one."""
        assert winner.cost is not None
        variables = self.search.variables
        barred = [trial for trial in self.search.trials.values() if not trial.passes]
        better = [trial for trial in barred if trial.cost is not None and trial.cost < winner.cost]
        holes = [trial for trial in barred if trial.cost is None]
        near = [trial for trial in better + holes if distance(variables, trial.design, winner.design) < NEXT_DOOR]
        if near or not any(isinstance(each, Choices) or each.is_whole for each in variables):
            return near
        return sorted(better, key=lambda trial: trial.cost or 0)[-1:]


def _failed_checks(result: Result) -> list[str]:
    return [f"It fails a {check.kind} check. {check}. {check.note}".strip() for check in failures(result.checks)]
