"""Puts the search's best design to the proof, and falls back on others if it does not stand.

Among many runs on coarse meshes, the best is likely to be one whose mesh flatters it. So it is first run on a mesh that
refines itself, and only then in full, as its case has it.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from studies.checks.findings import failures
from studies.failure import explain
from studies.optimiser.objective import Objective
from studies.optimiser.runs import SearchRuns, result_of
from studies.optimiser.trials import WIDE_MARGIN, Scales, Trial, ranked
from studies.optimiser.variables import Design
from studies.result import Result
from studies.sweeps.record import SweepPoint

# How much worse than the best each design to fall back on may be. The very next would fail as the best did.
FALLBACKS = (0.01, 0.02, 0.04, 0.1, 0.3, float("inf"))


@dataclass(frozen=True)
class Final:
    """The ``result`` that decides a design, or else the ``reason`` that there is none; and any ``refined`` run."""

    trial: Trial
    result: Result | None
    reason: str = ""
    refined: SweepPoint | None = None


def run_finals(
    trials: Mapping[Design, Trial], objective: Objective, runs: SearchRuns, run_in_full: Callable[[Design], Result]
) -> list[Final]:
    """In order, up to the first that passes."""

    def final(design: Design) -> Final:
        refined = runs.refined(design) if trials[design].passes else None
        result = result_of(refined) if refined else None
        if not (result and any(check.kind == "design" for check in failures(result.checks))):
            try:
                result = run_in_full(design)
            except Exception as error:
                _, reason = explain(error)
                return Final(Trial(design), None, reason)
        return Final(objective.trial(design, result), result, refined=refined)

    finals = []
    for design in _candidates(trials):
        finals.append(final(design))
        if finals[-1].trial.passes:
            break
    return finals


def _candidates(trials: Mapping[Design, Trial]) -> list[Design]:
    """The best, and then the one with most to spare in each band of cost. If no trial passes, the nearest miss."""
    order = ranked(trials.values())
    scales = Scales(order)
    costs = {trial.design: scales.cost(trial.cost) for trial in order if trial.passes and trial.cost is not None}
    if not costs:
        return [trial.design for trial in order[:1] if trial.cost is not None]

    def to_spare(design: Design) -> float:
        checks = trials[design].checks.items()
        return min((scales.margin(key, check) for key, check in checks if check.kind == "design"), default=WIDE_MARGIN)

    best, *left = costs
    candidates = [best]
    for worse_by in FALLBACKS:
        band = [design for design in left if costs[design] <= costs[best] + worse_by]
        if band:
            candidates.append(max(band, key=to_spare))
        left = left[len(band) :]
    return candidates
