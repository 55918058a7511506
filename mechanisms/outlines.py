"""The gap between two convex outlines that move in a plane. Points are complex numbers."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import nnls


@dataclass(frozen=True, eq=False)
class Outline:
    """All that lies within ``radius`` of the convex hull of its ``corners``, which are (step, corner)."""

    corners: np.ndarray
    radius: float = 0.0

    def at(self, steps: Sequence[float] | np.ndarray) -> "Outline":
        """At other steps, which need not be whole. Between two, each corner moves in a straight line."""
        whole = np.arange(len(self.corners))
        return Outline(np.column_stack([np.interp(steps, whole, path) for path in self.corners.T]), self.radius)


def gaps(one: Outline, other: Outline) -> np.ndarray:
    """At each step, by separating axes: the widest strip between them. An overlap gives minus its depth."""
    across_sides = [1j * _differences(each.corners, each.corners) for each in (one, other)]
    axes = np.hstack([_differences(one.corners, other.corners), *across_sides])
    turns = np.exp(-1j * np.angle(axes))[:, :, None]
    end_of_one = (turns * one.corners[:, None, :]).real.max(axis=2)
    start_of_other = (turns * other.corners[:, None, :]).real.min(axis=2)
    return (start_of_other - end_of_one).max(axis=1) - one.radius - other.radius


def nearest_points_gap(one: Outline, other: Outline, step: int) -> float:
    """The same at one step, from the hulls' nearest points (Lawson and Hanson's least distance). It has no depth."""
    differences = _differences(one.corners, other.corners)[step]
    rows = np.array([differences.real, differences.imag, np.ones(len(differences))])
    weights, _ = nnls(rows, np.array([0.0, 0.0, 1.0]))
    return float(abs(differences @ weights) / weights.sum()) - one.radius - other.radius


def _differences(starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """(step, pair): from each of the ``starts`` to each of the ``ends``."""
    return (ends[:, :, None] - starts[:, None, :]).reshape(len(starts), -1)
