"""What a descent sees: a cost and a fixed list of margins for every design, also for one that gave no answer.

A hole is a design that gave none, or that fails in a way that no earlier one did. What a design lacks is estimated
from those round it, and the edge of the holes counts as one more limit.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from studies.checks.strength import LEAST
from studies.optimiser.trials import WIDE_MARGIN, Scales, Trial
from studies.optimiser.variables import Design, Range, Variable, changed, distance

# Distances, as shares of a range.
NEAR = 0.05  # within this, all trials weigh much the same in an estimate
FAR = 0.3  # an edge beyond this is as good as none
HOLE_DEPTH = 0.005  # how far a hole lies behind its edge, at the least


class Landscape:
    """Over the ranges at ``axes``, with the other variables as in ``start``. ``trials`` goes on growing.

    Each margin is lessened by ``spare``, as a descent closes in on a limit from either side.
    """

    def __init__(
        self,
        variables: Sequence[Variable],
        axes: Sequence[int],
        start: Design,
        trials: Mapping[Design, Trial],
        spare: float,
    ) -> None:
        self.start = start
        self.trials = trials
        self._ranges = {axis: each for axis, each in enumerate(variables) if axis in axes and isinstance(each, Range)}
        self._variables = variables
        self._spare = spare
        self._scales = Scales(list(trials.values()))
        self._limits = _limits(trials)
        self._seen: dict[Design, np.ndarray] = {}

    def positions(self, design: Design) -> np.ndarray:
        return np.array([each.position(design[axis]) for axis, each in self._ranges.items()])

    def design_at(self, positions: np.ndarray) -> Design:
        design = self.start
        for (axis, each), position in zip(self._ranges.items(), positions, strict=True):
            design = changed(design, axis, each.at(float(position)))
        return design

    def heights(self, design: Design) -> np.ndarray:
        """Of a design that has been tried: its cost, and then its margins. They stay as they were first seen."""
        if design not in self._seen:
            trial = self.trials[design]
            margins = [self._margin(trial, key) - self._spare for key in self._limits]
            self._seen[design] = np.array([self._cost(trial), *margins, self._clearance(trial)])
        return self._seen[design]

    def _cost(self, trial: Trial) -> float:
        if trial.cost is not None:
            return self._scales.cost(trial.cost)
        known = {other.design: self._scales.cost(other.cost) for other in self._in_view() if other.cost is not None}
        estimate, _ = self._plane(trial, known)
        return estimate

    def _margin(self, trial: Trial, key: str) -> float:
        if key in trial.checks:
            return self._scales.margin(key, trial.checks[key])
        factor = key.removesuffix(LEAST)
        if factor in trial.failed:  # a factor that fails is given without its uncertainty
            return self._margin(trial, factor) - self._uncertainty(trial, factor)
        known = {other.design: self._margin(other, key) for other in self._in_view() if key in other.checks}
        estimate, _ = self._plane(trial, known)
        return max(estimate, 2 * self._spare) if trial.passes else estimate

    def _uncertainty(self, trial: Trial, factor: str) -> float:
        """The margin that it takes from this factor, in the nearest trial that tells."""
        telling = [other for other in self.trials.values() if {factor, factor + LEAST} <= other.checks.keys()]
        if not telling:
            return 0
        nearest = min(telling, key=lambda other: distance(self._variables, other.design, trial.design))
        return max(self._margin(nearest, factor) - self._margin(nearest, factor + LEAST), 0)

    def _clearance(self, trial: Trial) -> float:
        """The distance to the holes' edge. That is where a plane through -1 at holes and 1 elsewhere crosses zero."""
        sides = {other.design: -1.0 if self._is_hole(other) else 1.0 for other in self._in_view()}
        height, slope = self._plane(trial, sides)
        to_edge = height / slope if abs(height) < FAR * slope else np.copysign(FAR, height)
        return min(to_edge, -HOLE_DEPTH) if self._is_hole(trial) else max(to_edge, 0)

    def _is_hole(self, trial: Trial) -> bool:
        return trial.cost is None or not set(trial.failed) <= set(self._limits)

    def _in_view(self) -> list[Trial]:
        """The trials that differ from the start only in these ranges."""
        fixed = [axis for axis in range(len(self.start)) if axis not in self._ranges]
        return [each for each in self.trials.values() if all(each.design[axis] == self.start[axis] for axis in fixed)]

    def _plane(self, trial: Trial, known: Mapping[Design, float]) -> tuple[float, float]:
        """The height at the trial, and the slope, of a plane through the known values. The nearest weigh most."""
        if not known:
            return WIDE_MARGIN, 0
        offsets = np.array([self.positions(design) for design in known]) - self.positions(trial.design)
        values = np.array(list(known.values()))
        weights = 1 / (np.sum(offsets**2, axis=1) + NEAR**2)
        centre = np.average(offsets, axis=0, weights=weights)
        mean = np.average(values, weights=weights)
        roots = np.sqrt(weights)
        slopes, *_ = np.linalg.lstsq(roots[:, None] * (offsets - centre), roots * (values - mean), rcond=0.01)
        return float(mean - slopes @ centre), float(np.linalg.norm(slopes))


def _limits(trials: Mapping[Design, Trial]) -> list[str]:
    """The keys of the design checks, and of the verification checks that bound a design.

    Those are the ones that have failed, and a safety factor less its uncertainty, which fails before the factor does.
    """
    keys = {
        key
        for trial in trials.values()
        for key, check in trial.checks.items()
        if check.kind == "design" or not check.passed or key.endswith(LEAST)
    }
    return sorted(keys)
