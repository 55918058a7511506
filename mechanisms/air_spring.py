"""What any bellows gives once its shapes at a pressure are known: force, sealed curves, stiffness and burst.

Pressures are gauge, and diameters are at the cord line. The rubber's stiffness is left out.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq

from mechanisms.cord import Winding
from mechanisms.errors import MechanismError

ATMOSPHERE = 101_325.0  # Pa
GRAVITY = 9.81  # m/s²
TEST_AMPLITUDE = 0.025  # of the height: a secant stiffness is taken over this much either way, as on a test rig
ISOTHERMAL = 1.0  # the polytropic index of air that has time to keep its temperature

# A sealed spring's pressure is bracketed by these factors. Upward steps are short, so as not to leap past burst.
PRESSURE_STEP_UP = 1.15
PRESSURE_STEP_DOWN = 1.4
LEAST_PRESSURE = 0.05e5  # Pa: below this the rubber, which is left out, would shape the wall

# The cord force is bracketed by these shares of the cord's strength, and then bisected to about nine digits.
_LEAST_CORD_FORCE = 1e-7
_TRIAL_CORD_FORCES = np.r_[1e-3, 0.01, 0.05, np.linspace(0.1, 1.1, 11)]
_BISECTIONS = 34

# Columns of the table that is interpolated over height: the fields of ``State`` after pressure.
_EFFECTIVE_DIAMETER = 1
_CORD_FORCE = 3
_VOLUME = 4


@dataclass(frozen=True)
class State:
    """A bellows at one height and pressure.

    Attributes:
        height: In m.
        pressure: Gauge, in Pa.
        outer_diameter: At the widest circle, in m.
        effective_diameter: Of the piston that would give the same force, in m.
        cord_angle: From the circumference, at the widest circle, in rad.
        cord_force: In one cord, at the widest circle, in N.
        volume: Inside the cord line, in m³.
        roll: The length of wall that lies on metal, in m.
    """

    height: float
    pressure: float
    outer_diameter: float
    effective_diameter: float
    cord_angle: float
    cord_force: float
    volume: float
    roll: float

    @property
    def force(self) -> float:
        return self.pressure * np.pi * self.effective_diameter**2 / 4


@dataclass(frozen=True, eq=False)
class Bellows(ABC):
    """A cord-reinforced wall between two beads. ``length`` is the wall's on the mandrel."""

    winding: Winding
    length: float
    bead_diameter: float

    @abstractmethod
    def shapes(self, pressure: float) -> np.ndarray:
        """Rows of height and then ``State``'s fields after pressure, over the whole range; NaN where there is none."""

    @abstractmethod
    def meridian(self, state: State) -> np.ndarray:
        """The wall's (r, z) from its lower bead to its upper one, with z from the spring's base."""

    @property
    def narrowest_diameter(self) -> float:
        """Of the cord line, anywhere along the wall."""
        return self.bead_diameter

    def state(self, height: float, pressure: float) -> State:
        """The bellows at that height and pressure, or a refusal if it cannot span the height."""
        spline = _interpolated(self, pressure)
        low, high = spline.x[[0, -1]]
        if not low <= height <= high:
            raise MechanismError(
                f"at {pressure / 1e5:.3g} bar the bellows spans {1e3 * low:.0f} to {1e3 * high:.0f} mm, "
                f"not {1e3 * height:.0f} mm",
                "extension" if height > high else "compression",
            )
        return State(height, pressure, *spline(height).tolist())

    def sealed(self, start: State, height: float, index: float, extra_volume: float = 0.0) -> State:
        """The state at ``height`` where p_abs·Vⁿ is what it was at ``start``, for a polytropic ``index`` n."""

        def log_excess(pressure: float) -> float:
            volume = self._nearest_shape(height, pressure)[_VOLUME]
            volume_ratio = (volume + extra_volume) / (start.volume + extra_volume)
            pressure_ratio = (pressure + ATMOSPHERE) / (start.pressure + ATMOSPHERE)
            return float(np.log(pressure_ratio) + index * np.log(volume_ratio))

        low = high = start.pressure
        while log_excess(high) < 0:
            low = high
            high = PRESSURE_STEP_UP * high
        while log_excess(low) > 0:
            high = low
            low = low / PRESSURE_STEP_DOWN
            if low < LEAST_PRESSURE:
                raise MechanismError(
                    f"sealed, the bellows falls to no pressure before {1e3 * height:.0f} mm", "extension"
                )
        pressure = brentq(log_excess, low, high, rtol=1e-9) if high > low else low
        return self.state(height, pressure)

    def stiffness(self, state: State, index: float, extra_volume: float = 0.0, stretch: bool = True) -> float:
        """The sealed tangent stiffness, c = n p_abs A²/V + p dA/ds for a rigid wall.

        With ``stretch``, V and A depend on pressure too: c = −(∂F/∂p)(∂V/∂s) / (V/(n p_abs) + ∂V/∂p) + p ∂A/∂s.
        """
        pressure = state.pressure
        per_height = _interpolated(self, pressure)(state.height, 1)
        area_stiffness = -pressure * np.pi / 2 * state.effective_diameter * per_height[_EFFECTIVE_DIAMETER]
        gas_compliance = (state.volume + extra_volume) / (index * (pressure + ATMOSPHERE))
        if not stretch:
            effective_area = state.force / pressure
            return float(effective_area**2 / gas_compliance + area_stiffness)

        # Central differences in pressure, at one height.
        step = 0.01 * pressure
        low = State(state.height, pressure - step, *self._nearest_shape(state.height, pressure - step))
        high = State(state.height, pressure + step, *self._nearest_shape(state.height, pressure + step))
        force_change = high.force - low.force
        volume_change = 2 * step * gas_compliance + high.volume - low.volume
        return float(per_height[_VOLUME] * force_change / volume_change + area_stiffness)

    def burst_pressure(self, height: float) -> float:
        """Where the cord reaches its strength in the stretched shape, or the wall swells without bound."""

        def overload(log_pressure: float) -> float:
            try:
                shape = self._nearest_shape(height, float(np.exp(log_pressure)))
            except MechanismError:
                return 1.0
            return float(shape[_CORD_FORCE] / self.winding.strength - 1)

        low = np.log(1e3)  # 10 mbar, which any bellows holds
        while overload(low + 1) < 0:
            low += 1
        return float(np.exp(brentq(overload, low, low + 1, xtol=1e-7)))

    def least_burst_pressure(self, low: float, high: float) -> float:
        """Between two heights: at the ends, and where the cords work hardest as they near their strength."""
        least = min(self.burst_pressure(low), self.burst_pressure(high))
        heights = np.linspace(low, high, 201)
        for _ in range(2):  # the worst height moves a little with the pressure
            cord_forces = self._nearest_shape(heights, 0.99 * least)[:, _CORD_FORCE]
            worst_height = heights[cord_forces.argmax()]
            least = min(least, self.burst_pressure(worst_height))
        return least

    def peak_diameter(self, states: Sequence[State]) -> float:
        """The widest that the cord line gets in these states. At low pressure, that may be at the bead."""
        return max(self.bead_diameter, *(state.outer_diameter for state in states))

    def _nearest_shape(self, height: float | np.ndarray, pressure: float) -> np.ndarray:
        """The table's row at that height, or at the nearest one that the bellows spans."""
        spline = _interpolated(self, pressure)
        return spline(np.clip(height, spline.x[0], spline.x[-1]))


@lru_cache(512)
def _interpolated(bellows: Bellows, pressure: float) -> CubicSpline:
    """The table of shapes as a function of height."""
    rows = falling_rows(bellows.shapes(pressure))
    if len(rows) < 4:  # too few for a cubic
        raise MechanismError(f"the cords cannot hold {pressure / 1e5:.3g} bar: the bellows bursts", "pressure")
    rising = rows[::-1]
    return CubicSpline(rising[:, 0], rising[:, 1:])


def falling_rows(rows: np.ndarray) -> np.ndarray:
    """Of a table of shapes, the rows that exist and in which the height keeps falling."""
    rows = rows[np.isfinite(rows).all(axis=1)]
    heights = rows[:, 0]
    lowest_before = np.minimum.accumulate(np.r_[np.inf, heights[:-1]])
    return rows[heights < lowest_before]


def cord_force_where(too_slack: Callable[[np.ndarray], np.ndarray], strength: float, count: int) -> np.ndarray:
    """For ``count`` shapes at once, the least cord force at which ``too_slack`` turns false; NaN if it never does."""
    low = np.full(count, _LEAST_CORD_FORCE * strength)
    high = np.full(count, np.nan)
    for trial in strength * _TRIAL_CORD_FORCES:
        slack = too_slack(np.full(count, trial))
        unbracketed = np.isnan(high)
        low[unbracketed & slack] = trial
        high[unbracketed & ~slack] = trial
        if not np.isnan(high).any():
            break
    # Bisection on a logarithmic scale.
    for _ in range(_BISECTIONS):
        middle = np.sqrt(low * high)
        slack = too_slack(middle)
        low = np.where(slack, middle, low)
        high = np.where(slack, high, middle)
    return high


def natural_frequency(stiffness: float, force: float) -> float:
    """Of the mass that the spring carries, in Hz; 0 for a spring that is not stable."""
    return float(np.sqrt(max(stiffness, 0) * GRAVITY / force) / (2 * np.pi))


def restoring_stiffness(point: State, static_stiffness: float, sealed: Sequence[State]) -> float:
    """The least stiffness that brings a load back to ``point``, from a slow drift or from any of the ``sealed`` states.

    Where it is negative, the load sinks to the bump stop or rises to the end of the stroke.
    """
    away = [state for state in sealed if abs(state.height - point.height) > TEST_AMPLITUDE * point.height]
    secants = [(state.force - point.force) / (point.height - state.height) for state in away]
    return min([static_stiffness, *secants])


def free_air(start: State, end: State, extra_volume: float = 0.0) -> float:
    """The air, at atmospheric pressure and one temperature, to go from one state to the other."""
    before = (start.pressure + ATMOSPHERE) * (start.volume + extra_volume)
    after = (end.pressure + ATMOSPHERE) * (end.volume + extra_volume)
    return (after - before) / ATMOSPHERE
