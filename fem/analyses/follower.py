"""A pressure may keep its direction or turn with its face.

The second matters for a tube under outside pressure, where the first is a third too bold; so both are solved, and the
lower answer is kept. On a face with free edges, such as a bar's end, a pressure that turns has no potential, and only
the first is meaningful.
"""

from collections.abc import Callable
from functools import cached_property
from typing import TypeVar

import numpy as np

from fem.linalg.matrix import Entries, Matrix
from fem.model.state import State
from fem.model.system import System

Answer = TypeVar("Answer")
UNSYMMETRIC_SHARE = 0.05  # of the strain energy, below which a follower stiffness counts as symmetric


class LoadStiffness:
    """What a state's load adds to the stiffness: with its pressures ``fixed`` in direction, or ``following``."""

    def __init__(self, state: State) -> None:
        self.fixed = state.load_stiffness()
        self._follower = state.follower_stiffness()

    @property
    def has_follower(self) -> bool:
        return self._follower is not None

    @cached_property
    def following(self) -> Matrix:
        """Only the symmetric part of the follower stiffness is added."""
        assert self._follower is not None
        return self.fixed + Matrix.of(Entries((self._follower + self._follower.T) / 2))

    def lower(
        self,
        system: System,
        solve: Callable[[Matrix], Answer],
        first_value: Callable[[Answer], float],
        first_shape: Callable[[Answer], np.ndarray],
    ) -> Answer:
        """Solves both ways, and gives the answer with the lower first value."""
        fixed = solve(self.fixed)
        if self._follower is None:
            return fixed
        following = solve(self.following)
        is_lower = first_value(following) < first_value(fixed)
        return following if is_lower and self.has_potential(system, first_shape(following)) else fixed

    def has_potential(self, system: System, shape: np.ndarray) -> bool:
        """Whether there is a follower stiffness whose unsymmetric part, for this shape, strains the part far less."""
        if self._follower is None:
            return False
        ahead = (self._follower @ shape.ravel()).reshape(-1, 3)
        back = (self._follower.T @ shape.ravel()).reshape(-1, 3)
        symmetric = np.vdot(ahead + back, system.solve(ahead + back))
        unsymmetric = np.vdot(ahead - back, system.solve(ahead - back))
        return bool(unsymmetric < UNSYMMETRIC_SHARE * symmetric)
