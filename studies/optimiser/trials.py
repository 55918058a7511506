"""What a search knows of each design that it has tried, and how far one is from each of its limits."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from statistics import median

from studies.checks.findings import Check
from studies.optimiser.variables import Design

NARROWEST_MISS = 1e-6  # of a failed check, whatever its numbers
WIDE_MARGIN = 1.0  # for a check that holds nothing back


@dataclass(frozen=True)
class Trial:
    """``cost`` is the objective, negated if that is to be large. A design that gave no answer has none."""

    design: Design
    cost: float | None = None
    checks: Mapping[str, Check] = field(default_factory=dict)

    @property
    def failed(self) -> list[str]:
        return [key for key, check in self.checks.items() if not check.passed]

    @property
    def passes(self) -> bool:
        return self.cost is not None and not self.failed


class Scales:
    """Puts costs and margins on one footing, on which 0.01 is about 1 %, from the sizes that they have in ``trials``.

    The scale is the inverse hyperbolic sine: a logarithm for large numbers, which goes smoothly through zero.
    """

    KNEE = 0.1  # of a number's usual size: where the logarithm gives way

    def __init__(self, trials: Sequence[Trial]) -> None:
        self._usual_cost = _usual(trial.cost for trial in trials if trial.cost is not None)
        keys = {key for trial in trials for key in trial.checks}
        self._usual = {key: _usual(each.checks[key].value for each in trials if key in each.checks) for key in keys}

    def cost(self, cost: float) -> float:
        return math.asinh(cost / (self.KNEE * self._usual_cost))

    def margin(self, key: str, check: Check) -> float:
        """Below zero exactly if the check fails. It is a number for every check, as a search needs one."""
        margin = self._from_numbers(key, check)
        if not check.passed:
            return min(margin, -NARROWEST_MISS)
        return margin if margin > 0 else WIDE_MARGIN  # a count of faults, or a yes or no, is at its limit if it passes

    def _from_numbers(self, key: str, check: Check) -> float:
        if check.relation == "≈":
            gap = abs(check.value - check.reference)
            allowed = check.tolerance * abs(check.reference)
            return (allowed - gap) / (allowed + gap or 1)
        usual = self._usual.get(key) or _usual([check.value])
        is_near_zero = abs(check.reference) < self.KNEE**2 * usual
        knee = usual if is_near_zero else self.KNEE * abs(check.reference)
        above = math.asinh(check.value / knee) - math.asinh(check.reference / knee)
        return above if check.relation == "≥" else -above

    def miss(self, trial: Trial) -> float:
        """The failed checks' margins together, as a positive number."""
        if trial.cost is None:
            return math.inf
        return -sum(self.margin(key, trial.checks[key]) for key in trial.failed)


def _usual(numbers: Iterable[float]) -> float:
    sizes = [abs(number) for number in numbers if number]
    return median(sizes) if sizes else 1.0


def ranked(trials: Iterable[Trial]) -> list[Trial]:
    """Those that pass, the cheapest first; then the others, the nearest miss first. Those with no answer come last."""
    trials = list(trials)
    scales = Scales(trials)
    return sorted(trials, key=lambda trial: (scales.miss(trial), trial.cost or 0))
