"""One descent from one design, by COBYLA (Powell 1994, in Zhang's PRIMA version, as SciPy has it).

COBYLA fits planes to the cost and to each margin through designs some way apart, so it bears a mesh's noise.
It calls a function for each design. Here it has a thread of its own and waits in that function, so that the designs
of several descents can be run side by side.
"""

from contextlib import suppress
from queue import SimpleQueue
from threading import Thread

import numpy as np
from scipy.optimize import minimize

from studies.optimiser.landscape import Landscape
from studies.optimiser.variables import Design

STEPS_PER_VARIABLE = 12


class _Abandoned(Exception):
    """Ends the thread."""


class Descent:
    """Its steps shrink from ``first_step`` to ``last_step``, as shares of the ranges.

    Attributes:
        wanted: The design that it waits for. That is None once it has ended.
    """

    def __init__(self, landscape: Landscape, first_step: float, last_step: float) -> None:
        self._landscape = landscape
        self._start = landscape.positions(landscape.start)
        self._inward = np.where(self._start > 0.5, -1.0, 1.0)  # COBYLA's first steps go up, and must stay in range
        self._asked = SimpleQueue[Design | Exception | None]()
        self._may_go_on = SimpleQueue[bool]()
        Thread(target=self._descend, args=(first_step, last_step), daemon=True).start()
        self.wanted = self._listen()

    def go_on(self) -> None:
        """To be called once the wanted design has been tried."""
        self._may_go_on.put(True)
        self.wanted = self._listen()

    def close(self) -> None:
        self._may_go_on.put(False)

    def _listen(self) -> Design | None:
        asked = self._asked.get()
        if isinstance(asked, Exception):
            raise asked
        return asked

    def _descend(self, first_step: float, last_step: float) -> None:
        to_ends = np.column_stack([-self._start, 1 - self._start])
        try:
            with suppress(_Abandoned):
                minimize(
                    lambda shift: self._heights(shift)[0],
                    np.zeros_like(self._start),
                    method="COBYLA",
                    constraints={"type": "ineq", "fun": lambda shift: self._heights(shift)[1:]},
                    bounds=np.sort(self._inward[:, None] * to_ends),
                    tol=last_step,
                    options={"rhobeg": first_step, "maxiter": STEPS_PER_VARIABLE * (len(self._start) + 1)},
                )
            self._asked.put(None)
        except Exception as error:
            self._asked.put(error)

    def _heights(self, shift: np.ndarray) -> np.ndarray:
        design = self._landscape.design_at(self._start + self._inward * shift)
        if design not in self._landscape.trials:
            self._asked.put(design)
            if not self._may_go_on.get():
                raise _Abandoned
        return self._landscape.heights(design)
