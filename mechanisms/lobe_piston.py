"""The side of the piston on which a lobe rolls."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import PchipInterpolator

from mechanisms.errors import require

MAX_PISTON_SLOPE = np.radians(20)  # the formulas take the piston's side as nearly upright


@dataclass(frozen=True, eq=False)
class PistonProfile:
    """A smooth curve through (depth below the top, diameter) ``points`` of the cord line, from depth 0 to the foot."""

    points: Sequence[tuple[float, float]]

    def __post_init__(self) -> None:
        depths, diameters = np.array(self.points).T
        ordered = len(depths) > 1 and depths[0] == 0 and (np.diff(depths) > 0).all()
        require(bool(ordered), "profile", "the depths must start at 0 and rise to the piston's height")
        allowed_change = 2 * np.tan(MAX_PISTON_SLOPE) * np.diff(depths)
        gentle = (np.abs(np.diff(diameters)) <= allowed_change).all()
        require(bool(gentle), "profile", "the piston's side must slope by less than 20°, as the formulas assume")

    @property
    def height(self) -> float:
        return self.points[-1][0]

    @cached_property
    def _curve(self) -> PchipInterpolator:
        return PchipInterpolator(*np.array(self.points).T)

    def diameter(self, depth: np.ndarray | float) -> np.ndarray:
        """Past either end, the end's diameter goes on."""
        return self._curve(np.clip(depth, 0, self.height))

    def widest(self, depth: float = np.inf) -> float:
        """The greatest diameter from the top down to that depth. The curve never overshoots its points."""
        passed = [diameter for point_depth, diameter in self.points if point_depth <= depth]
        return max([float(self.diameter(depth)), *passed])

    def slope(self, depth: np.ndarray) -> np.ndarray:
        """The change of diameter with depth, which is 0 past either end."""
        on_piston = np.clip(depth, 0, self.height)
        return np.where(on_piston == depth, self._curve(on_piston, 1), 0.0)
