"""The cord plies of a bellows, which shear like a trellis. Angles are from the circumference."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import cumulative_trapezoid

from mechanisms.errors import require

_LEAST_SINE_SQUARED = 1e-9  # keeps 1/sin γ finite where the cords lie round the circumference


@dataclass(frozen=True)
class Winding:
    """Crossed plies of cord, as they are wound on the mandrel.

    Attributes:
        mandrel_diameter: In m.
        angle: Of the cords, from the circumference, in rad.
        plies: How many there are.
        density: Cords per metre across one ply.
        curve: One cord's (strain, force in N) points, which end at break.
    """

    mandrel_diameter: float
    angle: float
    plies: int
    density: float
    curve: Sequence[tuple[float, float]]

    def __post_init__(self) -> None:
        rising = len(self.curve) > 0 and (np.diff([(0, 0), *self.curve], axis=0) > 0).all()
        require(bool(rising), "curve", "strain and force must both rise from point to point, from above zero")

    @property
    def count(self) -> float:
        """Cords that cross a circle round the wall."""
        return self.plies * self.density * math.pi * self.mandrel_diameter * math.sin(self.angle)

    @property
    def strength(self) -> float:
        """The force that breaks one cord."""
        return self.curve[-1][1]

    @property
    def flat_diameter(self) -> float:
        """Where slack cords would lie round the circumference: D/cos γ = D_flat (1 + ε) everywhere."""
        return self.mandrel_diameter / math.cos(self.angle)

    def strain(self, force: ArrayLike) -> np.ndarray:
        """Past break, the curve's last line goes on."""
        points = np.array([(0, 0), *self.curve], float)
        far_past_break = points[-1] + 1e3 * (points[-1] - points[-2])
        strains, forces = np.vstack([points, far_past_break]).T
        return np.interp(np.asarray(force), forces, strains)

    def tension(self, strain: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """One cord's energy in each unit of length, its force, and that force's slope. A slack cord has none."""
        strains, forces, slopes, energies = self._lines
        line = np.searchsorted(strains[1:], strain)
        past_start = np.maximum(strain - strains[line], 0)
        force = forces[line] + slopes[line] * past_start
        energy = energies[line] + (forces[line] + force) / 2 * past_start
        return energy, force, np.where(strain > 0, slopes[line], 0)

    @cached_property
    def _lines(self) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        """Strain, force, slope and energy where each of the curve's straight lines starts."""
        strains, forces = np.array([(0, 0), *self.curve], float).T
        energies = cumulative_trapezoid(forces, strains, initial=0)
        return strains[:-1], forces[:-1], np.diff(forces) / np.diff(strains), energies[:-1]

    def pitch(self, diameter: float, cord_angle: float) -> float:
        """From cord to cord, across one ply, where the wall has that diameter and its cords that angle."""
        return math.pi * diameter * math.sin(cord_angle) * self.plies / self.count

    def least_pitch(self, outer: float, outer_angle: float, narrowest: float) -> float:
        """Cords close up as they turn from 45° either way: at the widest circle, or, taken as slack, the narrowest."""
        narrowest_angle = math.asin(self.sine(narrowest, 0))
        return min(self.pitch(outer, outer_angle), self.pitch(narrowest, narrowest_angle))

    def sine(self, diameter: ArrayLike, strain: ArrayLike) -> np.ndarray:
        """sin γ where the wall has that diameter."""
        cosine = np.asarray(diameter) / (self.flat_diameter * (1 + np.asarray(strain)))
        return np.sqrt(np.maximum(1 - cosine**2, _LEAST_SINE_SQUARED))


def mould_extension(height_change: float, mould_length: float, working_length: float) -> float:
    """How much longer to make the mould for a taller spring, since the wall shortens when it is inflated."""
    return height_change * mould_length / working_length
