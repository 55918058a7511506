"""A torsional spring whose stiffness changes in stages, alike in both senses of twist."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mechanisms.errors import require


class Stage(NamedTuple):
    """One straight piece: torque = offset + stiffness × twist, for a twist between ``low`` and ``high``."""

    stiffness: float
    offset: float
    low: float
    high: float


class SpringCurve:
    """Torque against twist.

    Args:
        stiffness: About no twist, in N·m/rad.
        stages: Pairs of a twist in rad and the stiffness from there on.

    Attributes:
        starts: The twist at which each stage begins, from 0.
        stiffnesses: Of each stage.
        start_torques: The torque at which each stage begins.
    """

    def __init__(self, stiffness: float, stages: Sequence[tuple[float, float]] = ()) -> None:
        self.starts = np.array([0.0, *(twist for twist, _ in stages)])
        self.stiffnesses = np.array([stiffness, *(rate for _, rate in stages)], float)
        widths = np.diff(self.starts)
        require(bool((widths > 0).all()), "stages", "each stage must begin at a greater twist than the one before")
        self.start_torques = np.r_[0, np.cumsum(widths * self.stiffnesses[:-1])]
        self._stiffening = np.diff(self.stiffnesses, prepend=0)

    def _past_each_start(self, twist: ArrayLike) -> np.ndarray:
        return np.maximum(np.abs(twist)[..., None] - self.starts, 0)

    def torque(self, twist: ArrayLike) -> np.ndarray:
        return np.sign(twist) * (self._past_each_start(twist) @ self._stiffening)

    def energy(self, twist: ArrayLike) -> np.ndarray:
        return self._past_each_start(twist) ** 2 @ self._stiffening / 2

    def twist(self, torque: float) -> float:
        """Under a torque that is not negative. At no torque, any backlash is taken up."""
        stage = np.searchsorted(self.start_torques, torque, side="right") - 1
        return float(self.starts[stage] + (torque - self.start_torques[stage]) / self.stiffnesses[stage])

    def stage_at(self, twist: float) -> Stage:
        index = int(np.searchsorted(self.starts, abs(twist), side="right")) - 1
        stiffness = float(self.stiffnesses[index])
        end = float(self.starts[index + 1]) if index + 1 < len(self.starts) else np.inf
        if index == 0:
            return Stage(stiffness, offset=0.0, low=-end, high=end)
        start = float(self.starts[index])
        offset = float(self.start_torques[index]) - stiffness * start
        if twist > 0:
            return Stage(stiffness, offset, low=start, high=end)
        return Stage(stiffness, -offset, low=-end, high=-start)
