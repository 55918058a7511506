"""Runs the search's best design again in full, and falls back on others if that does not pass."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from studies.failure import explain
from studies.optimiser.objective import Objective
from studies.optimiser.trials import Scales, Trial, ranked
from studies.optimiser.variables import Design
from studies.result import Result

# How much worse than the best each design to fall back on is, at the least. The very next would fail as the best did.
FALLBACKS = (0.01, 0.03, 0.1, 0.3)


@dataclass(frozen=True)
class Final:
    """A full run's ``result``, or else the ``reason`` that there is none."""

    trial: Trial
    result: Result | None
    reason: str = ""


def run_finals(trials: Mapping[Design, Trial], objective: Objective, run: Callable[[Design], Result]) -> list[Final]:
    """The full runs, in order, up to the first that passes."""
    finals = []
    for design in _candidates(trials):
        try:
            result = run(design)
        except Exception as error:
            _, reason = explain(error)
            finals.append(Final(Trial(design), None, reason))
            continue
        finals.append(Final(objective.trial(design, result), result))
        if finals[-1].trial.passes:
            break
    return finals


def _candidates(trials: Mapping[Design, Trial]) -> list[Design]:
    """If no trial passes, the nearest miss alone."""
    order = ranked(trials.values())
    scales = Scales(order)
    costs = {trial.design: scales.cost(trial.cost) for trial in order if trial.passes and trial.cost is not None}
    if not costs:
        return [trial.design for trial in order[:1] if trial.cost is not None]
    best, *others = costs
    candidates = [best]
    for worse_by in FALLBACKS:
        left = [design for design in others if design not in candidates]
        far_enough = [design for design in left if costs[design] >= costs[best] + worse_by]
        candidates += far_enough[:1] or left[-1:]
    return sorted(candidates, key=costs.__getitem__)
