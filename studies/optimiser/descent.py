"""One descent from one design, by COBYLA (Powell 1994, in Zhang's PRIMA version, as SciPy has it).

COBYLA fits planes to the cost and to each margin through designs some way apart, so it bears a mesh's noise.
It calls a function for each design. Here it has a thread of its own and waits in that function, so that the designs
of several descents can be run side by side.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from queue import SimpleQueue
from threading import Thread

import numpy as np
from scipy.optimize import minimize

from studies.optimiser.trials import WIDE_MARGIN, Scales, Trial
from studies.optimiser.variables import Design, Range, Variable, changed

SPARE_MARGIN = 0.002  # COBYLA closes in on a limit from either side; this puts its aim on the side that passes
STEPS_PER_VARIABLE = 12


class _Abandoned(Exception):
    """Ends the thread."""


class Descent:
    """Moves the variables at ``axes``, in steps that shrink from ``first_step`` to ``last_step`` of their ranges.

    Attributes:
        wanted: The design that it waits for. That is None once it has ended.
    """

    def __init__(
        self,
        variables: Sequence[Variable],
        axes: Sequence[int],
        start: Design,
        trials: Mapping[Design, Trial],
        first_step: float,
        last_step: float,
    ) -> None:
        self._ranges = {axis: each for axis, each in enumerate(variables) if axis in axes and isinstance(each, Range)}
        self._start = start
        self._trials = trials
        self._scales = Scales(list(trials.values()))
        self._limits = _limits(trials)
        self._answers: dict[Design, np.ndarray] = {}
        self._asked = SimpleQueue[Design | Exception | None]()
        self._may_go_on = SimpleQueue[bool]()
        self.wanted: Design | None = None
        Thread(target=self._descend, args=(first_step, last_step), daemon=True).start()
        self._listen()

    def go_on(self) -> None:
        """To be called once the wanted design is among the trials."""
        self._may_go_on.put(True)
        self._listen()

    def close(self) -> None:
        self._may_go_on.put(False)

    def _listen(self) -> None:
        asked = self._asked.get()
        if isinstance(asked, Exception):
            raise asked
        self.wanted = asked

    def _descend(self, first_step: float, last_step: float) -> None:
        # COBYLA first steps up along each axis, so an axis is turned round if the start is in its upper half.
        start = self._positions(self._start)
        inward = np.where(start > 0.5, -1.0, 1.0)
        try:
            with suppress(_Abandoned):
                minimize(
                    lambda shift: self._answer(start + inward * shift)[0],
                    np.zeros(len(start)),
                    method="COBYLA",
                    constraints={"type": "ineq", "fun": lambda shift: self._answer(start + inward * shift)[1:]},
                    bounds=np.sort(inward[:, None] * ([0, 1] - start[:, None])),
                    tol=last_step,
                    options={"rhobeg": first_step, "maxiter": STEPS_PER_VARIABLE * (len(start) + 1)},
                )
            self._asked.put(None)
        except Exception as error:
            self._asked.put(error)

    def _positions(self, design: Design) -> np.ndarray:
        return np.array([each.position(design[axis]) for axis, each in self._ranges.items()])

    def _answer(self, positions: np.ndarray) -> np.ndarray:
        """The cost, and then the margins."""
        design = self._start
        for (axis, each), position in zip(self._ranges.items(), positions, strict=True):
            design = changed(design, axis, each.at(float(position)))
        if design not in self._trials:
            self._asked.put(design)
            if not self._may_go_on.get():
                raise _Abandoned
        if design not in self._answers:
            self._answers[design] = self._seen(self._trials[design])
        return self._answers[design]

    def _seen(self, trial: Trial) -> np.ndarray:
        """What the trial lacks is estimated from those round it. A check that it does not have cannot fail there."""
        cost = self._scales.cost(trial.cost) if trial.cost is not None else self._estimate(trial, self._costs())
        margins = []
        for key in self._limits:
            if key in trial.checks:
                margins.append(self._scales.margin(key, trial.checks[key]))
            else:
                estimate = self._estimate(trial, self._margins(key))
                margins.append(max(estimate, 2 * SPARE_MARGIN) if trial.passes else estimate)
        return np.array([cost, *(np.array(margins) - SPARE_MARGIN), self._clearance(trial)])

    def _comparable(self) -> list[Trial]:
        """The trials that differ from the start only in what this descent moves."""
        fixed = [axis for axis in range(len(self._start)) if axis not in self._ranges]
        trials = self._trials.values()
        return [trial for trial in trials if all(trial.design[axis] == self._start[axis] for axis in fixed)]

    def _costs(self) -> dict[Design, float]:
        return {each.design: self._scales.cost(each.cost) for each in self._comparable() if each.cost is not None}

    def _margins(self, key: str) -> dict[Design, float]:
        having = [trial for trial in self._comparable() if key in trial.checks]
        return {trial.design: self._scales.margin(key, trial.checks[key]) for trial in having}

    def _estimate(self, trial: Trial, known: Mapping[Design, float]) -> float:
        """From a plane through the known values, in which the nearest weigh most."""
        if not known:
            return WIDE_MARGIN
        offsets = np.array([self._positions(design) for design in known]) - self._positions(trial.design)
        values = np.array(list(known.values()))
        weights = 1 / np.sum(offsets**2, axis=1)
        centre = np.average(offsets, axis=0, weights=weights)
        mean = np.average(values, weights=weights)
        roots = np.sqrt(weights)
        slopes, *_ = np.linalg.lstsq(roots[:, None] * (offsets - centre), roots * (values - mean), rcond=0.01)
        return float(mean - slopes @ centre)

    def _is_hole(self, trial: Trial) -> bool:
        """It gave no answer, or fails in a way that this descent has no margin for."""
        return trial.cost is None or not set(trial.failed) <= set(self._limits)

    def _clearance(self, trial: Trial) -> float:
        """How far it is from the edge of the holes, which is taken to lie half way between unlike trials."""
        is_hole = self._is_hole(trial)
        unlike = [self._positions(other.design) for other in self._comparable() if self._is_hole(other) != is_hole]
        gaps = [float(np.linalg.norm(other - self._positions(trial.design))) for other in unlike]
        to_edge = min(gaps) / 2 if gaps else WIDE_MARGIN
        return -to_edge if is_hole else to_edge


def _limits(trials: Mapping[Design, Trial]) -> list[str]:
    """The design checks, and the verification checks that bound a design.

    Those are the ones that have failed, and a safety factor less its uncertainty, which fails before the factor does.
    """
    keys = {
        key
        for trial in trials.values()
        for key, check in trial.checks.items()
        if check.kind == "design" or not check.passed or key.endswith(".least")
    }
    return sorted(keys)
