"""Which designs to try: a spread over the whole space, descents from the best of them, and a last look round.

The order depends on nothing but the answers, so a search that is started again asks for the same designs.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass
from itertools import product

from scipy.stats.qmc import Halton

from studies.optimiser.descent import Descent
from studies.optimiser.landscape import Landscape
from studies.optimiser.trials import Scales, Trial, ranked
from studies.optimiser.variables import Choices, Design, Range, Variable, changed, distance

TRY_ALL_UP_TO = 60  # designs, where there are so few
FEW_COMBINATIONS = 16  # of choices
MOST_SPREADS = 5  # while too few designs give an answer
APART = 0.2  # of the ranges, between two starts
IN_THE_RUNNING = 0.15  # of the best cost: what a better count may yet make up
WORTHWHILE = 0.003  # a gain in cost, for which the descents are repeated


@dataclass(frozen=True)
class Pace:
    """Steps are shares of a range. A descent is made with each first step, and aims at a margin of ``spare``."""

    first_steps: tuple[float, ...]
    last_step: float
    spare: float


# Tuned on formulas for beams, tubes, springs and welds, with noise of up to 3 % and with holes.
ROUGH = Pace(first_steps=(0.2,), last_step=0.04, spare=0.02)
CAUTIOUS = Pace(first_steps=(0.2,), last_step=0.04, spare=0.2)  # to find a first pass
CLOSE_CALL = Pace(first_steps=(0.1,), last_step=0.008, spare=0.004)
FINE = Pace(first_steps=(0.15, 0.05), last_step=0.008, spare=0.004)


class _OutOfRuns(Exception):
    pass


class Search:
    """``run`` gives a trial for each of some designs, which it may work out side by side.

    Attributes:
        trials: Every design that was tried, in order.
        has_settled: False if the search was stopped by ``most_runs``.
    """

    def __init__(
        self, variables: Sequence[Variable], run: Callable[[list[Design]], list[Trial]], most_runs: int
    ) -> None:
        self.variables = variables
        self.trials: dict[Design, Trial] = {}
        self.has_settled = False
        self._run = run
        self._most_runs = most_runs
        self._ranges = {axis: each for axis, each in enumerate(variables) if isinstance(each, Range)}
        self._smooth = [axis for axis, each in self._ranges.items() if not each.is_stepped]

    def find(self, start: Design) -> None:
        with suppress(_OutOfRuns):
            self._try([start, middle(self.variables)])
            if every := self._every_design():
                self._try(every)
            else:
                self._search()
            self.has_settled = True

    @property
    def best(self) -> Trial:
        return ranked(self.trials.values())[0]

    def _try(self, designs: Iterable[Design]) -> None:
        new = [design for design in dict.fromkeys(designs) if design not in self.trials]
        room = self._most_runs - len(self.trials)
        if new[:room]:
            self.trials.update({trial.design: trial for trial in self._run(new[:room])})
        if len(new) > room:
            raise _OutOfRuns

    def _every_design(self) -> list[Design]:
        """Empty if there are too many."""
        if self._smooth:
            return []
        numbers = [
            range(len(each.options)) if isinstance(each, Choices) else range(int(each.low), int(each.high) + 1)
            for each in self.variables
        ]
        return list(product(*numbers)) if math.prod(map(len, numbers)) <= TRY_ALL_UP_TO else []

    def _search(self) -> None:
        self._spread_out()
        if self.best.cost is None:
            return
        self._descend(self._starts(), list(self._ranges), ROUGH)
        if not self.best.passes:
            self._descend(self._starts(), list(self._ranges), CAUTIOUS)
        self._compare_kinds(self._with_other_choices, list(self._ranges))
        self._compare_kinds(self._with_next_counts, self._smooth)
        self._repeat(lambda: self._descend([self.best.design], self._smooth, FINE), WORTHWHILE)
        self._repeat(self._look_round, 0)

    def _spread_out(self) -> None:
        """Until there are more answers than a plane needs."""
        for count in range(1, MOST_SPREADS + 1):
            self._try(spread(self.variables, count))
            if sum(trial.cost is not None for trial in self.trials.values()) > len(self.variables) + 1:
                return

    def _starts(self) -> list[Design]:
        """The best design, and the best of those that are well away from it."""
        first, *others = [trial.design for trial in ranked(self.trials.values()) if trial.cost is not None]
        far = [design for design in others if distance(self.variables, first, design) > APART]
        return [first, *far[:1]]

    def _descend(self, starts: Sequence[Design], axes: Sequence[int], pace: Pace) -> None:
        """From all the starts side by side."""
        if not axes:
            return
        with ExitStack() as stack:
            descents = []
            for start, first_step in product(starts, pace.first_steps):
                landscape = Landscape(self.variables, axes, start, self.trials, pace.spare)
                descents.append(stack.enter_context(closing(Descent(landscape, first_step, pace.last_step))))
            while descents := [descent for descent in descents if descent.wanted]:
                self._try(descent.wanted for descent in descents if descent.wanted)
                for descent in descents:
                    descent.go_on()

    def _compare_kinds(self, others: Callable[[], list[Design]], axes: Sequence[int]) -> None:
        """Fits the ranges at ``axes`` to each kind of design among the ``others``, until they bring no new kind."""
        fitted = {_kind(self.best.design, axes)}
        while new := {_kind(each, axes): each for each in others() if _kind(each, axes) not in fitted}:
            fitted.update(new)
            self._try(new.values())
            leaders = self._leaders(axes, within=math.inf)
            self._descend([leaders.get(kind, design) for kind, design in new.items()], axes, ROUGH)
            _, *rivals = self._leaders(axes, within=2 * ROUGH.spare).items()
            self._descend([design for kind, design in rivals if kind in new], axes, CLOSE_CALL)

    def _leaders(self, axes: Sequence[int], within: float) -> dict[Design, Design]:
        """The best design of each kind that comes so near to the best of all, which is the first.

        A design that fails counts too, as if its miss could be mended for twice as much in cost.
        """
        order = ranked(self.trials.values())
        scales = Scales(order)
        answered = [(trial, trial.cost) for trial in order if trial.cost is not None]
        prospects = {trial.design: scales.cost(cost) + 2 * scales.miss(trial) for trial, cost in answered}
        bar = prospects[order[0].design] + within
        near = {_kind(design, axes) for design, prospect in prospects.items() if prospect < bar}
        leaders: dict[Design, Design] = {}
        for design in prospects:
            leaders.setdefault(_kind(design, axes), design)
        return {kind: design for kind, design in leaders.items() if kind in near}

    def _with_other_choices(self) -> list[Design]:
        """Every combination if there are few, as a smaller bolt may need a higher grade. Else one change at a time."""
        best = self.best.design
        options = [
            range(len(variable.options)) if isinstance(variable, Choices) else [number]
            for variable, number in zip(self.variables, best, strict=True)
        ]
        if math.prod(map(len, options)) <= FEW_COMBINATIONS:
            return list(product(*options))
        return [changed(best, axis, number) for axis, numbers in enumerate(options) for number in numbers]

    def _with_next_counts(self) -> list[Design]:
        """One more and one less, for each set of choices that is still in the running."""
        return [
            changed(design, axis, each.rounded(design[axis] + step))
            for design in self._leaders(list(self._ranges), within=IN_THE_RUNNING).values()
            for axis, each in self._ranges.items()
            for step in (-1, 1)
            if each.is_stepped
        ]

    def _look_round(self) -> None:
        """Tries the next number on either side in each range, and strides on where that is better."""
        centre = self.best.design
        self._try(
            changed(centre, axis, each.rounded(centre[axis] + sign * each.step(centre[axis])))
            for axis, each in self._ranges.items()
            for sign in (-1, 1)
        )
        ahead = centre
        while self.best.design != ahead:
            ahead = self.best.design
            farther = ahead
            for axis, each in self._ranges.items():
                farther = changed(farther, axis, each.rounded(2 * ahead[axis] - centre[axis]))
            self._try([farther])

    def _repeat(self, stage: Callable[[], None], worthwhile: float) -> None:
        """For as long as it brings the first pass, or gains more than that in cost or towards a pass."""
        while True:
            before = self.best
            stage()
            after = self.best
            scales = Scales(list(self.trials.values()))
            if before.passes and before.cost is not None and after.cost is not None:
                gain = scales.cost(before.cost) - scales.cost(after.cost)
            else:
                gain = math.inf if after.passes else scales.miss(before) - scales.miss(after)
            if gain <= worthwhile:
                return


def _kind(design: Design, axes: Sequence[int]) -> Design:
    """What stays as it is while the ranges at ``axes`` are fitted: its choices, and perhaps its counts."""
    return tuple(number for axis, number in enumerate(design) if axis not in axes)


def middle(variables: Sequence[Variable]) -> Design:
    return tuple(variable.at(0.5) for variable in variables)


def spread(variables: Sequence[Variable], count: int = 1) -> list[Design]:
    """Designs all over the space, ``count`` times as many as usual. Halton's sequence has no chance in it."""
    size = 2 * len(variables) * count
    positions = Halton(len(variables), scramble=False).random(size + 1)[1:]
    return [tuple(each.at(float(x)) for each, x in zip(variables, row, strict=True)) for row in positions]
