"""An air spring under a vehicle, whose levelling valve sets the pressure that carries the load at ride height."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.interpolate import CubicSpline, PchipInterpolator
from scipy.optimize import brentq

from mechanisms.air_spring import (
    ATMOSPHERE,
    ISOTHERMAL,
    TEST_AMPLITUDE,
    Bellows,
    State,
    falling_rows,
    natural_frequency,
)
from mechanisms.cured_shapes import cured_shapes
from mechanisms.cured_wall import CuredWall
from mechanisms.errors import MechanismError
from mechanisms.rolling_lobe import RollingLobe

PRESSURE_COUNT = 24  # in the table that is interpolated over pressure
PAST_BURST = 1.15  # the table runs on this far, so that a load that just bursts the wall can be told so
_CUBIC_POINTS = 4


@dataclass(frozen=True)
class Stroke:
    """Where a spring works.

    Attributes:
        ride_height: At which the valve holds the vehicle, in m.
        heights: Those to look at, rising from full compression to full extension.
        polytropic_index: Of the sealed air.
        least_pressure: The least that it should ever have, in Pa.
    """

    ride_height: float
    heights: Sequence[float]
    polytropic_index: float
    least_pressure: float

    @property
    def floor(self) -> float:
        """A sealed spring is followed down to this pressure, by when it has failed. Near none it would collapse."""
        return self.least_pressure / 2

    @property
    def lift_heights(self) -> list[float]:
        """From full compression up to ride height."""
        return [*(height for height in self.heights if height < self.ride_height), self.ride_height]


@dataclass(frozen=True, eq=False)
class Ride:
    """A spring under one load.

    Attributes:
        point: Its state at ride height.
        stiffness: There, sealed, in N/m.
        static_stiffness: The same, so slowly that the air keeps its temperature.
        lift_pressure: The most that it takes to raise the load from full compression to ride height, in Pa.
        sealed: Its states from full compression to full extension, once sealed at ride height.
    """

    point: State
    stiffness: float
    static_stiffness: float
    lift_pressure: float
    sealed: list[State]

    @property
    def natural_frequency(self) -> float:
        return natural_frequency(self.stiffness, self.point.force)

    @property
    def peak_pressure(self) -> float:
        return max(state.pressure for state in self.sealed)

    @property
    def least_pressure(self) -> float:
        return min(state.pressure for state in self.sealed)


class Characteristic:
    """The states of a bellows with its rubber, at the heights of a stroke and any pressure up to ``burst_pressure``."""

    def __init__(self, bellows: Bellows, wall: CuredWall, stroke: Stroke, burst_pressure: float) -> None:
        self.stroke = stroke
        self.burst_pressure = burst_pressure
        self._either_side = [(1 - TEST_AMPLITUDE) * stroke.ride_height, (1 + TEST_AMPLITUDE) * stroke.ride_height]
        heights = [*stroke.heights, stroke.ride_height, *self._either_side]
        highest = PAST_BURST * max(burst_pressure, stroke.least_pressure)
        pressures = np.geomspace(stroke.floor, highest, PRESSURE_COUNT)
        table = np.array([_at_heights(rows, heights) for rows in cured_shapes(bellows, wall, pressures)])

        self._splines = {}
        for column, height in enumerate(heights):
            spans = np.isfinite(table[:, column]).all(axis=1)
            if spans.sum() < _CUBIC_POINTS:
                raise MechanismError(f"with its rubber, the bellows does not span {1e3 * height:.0f} mm")
            self._splines[height] = CubicSpline(np.log(pressures[spans]), table[spans, column])

    def inflated(self, pressure: float, height: float) -> State:
        """The state that has this pressure."""
        return self._state_where(lambda state: state.pressure - pressure, height, may_go_slack=False)

    def carrying(self, load: float, height: float) -> State:
        """The state whose force is that load."""
        return self._state_where(lambda state: state.force - load, height, may_go_slack=False)

    def sealed(self, start: State, height: float, extra_volume: float, slowly: bool = False) -> State:
        """The state at ``height`` with the air of ``start``, or at the stroke's floor if the pressure falls to that."""
        index = ISOTHERMAL if slowly else self.stroke.polytropic_index

        def log_excess(state: State) -> float:
            volume_ratio = (state.volume + extra_volume) / (start.volume + extra_volume)
            pressure_ratio = (state.pressure + ATMOSPHERE) / (start.pressure + ATMOSPHERE)
            return float(np.log(pressure_ratio) + index * np.log(volume_ratio))

        return self._state_where(log_excess, height, may_go_slack=True)

    def stiffness(self, start: State, extra_volume: float, slowly: bool = False) -> float:
        """The sealed secant about ride height."""
        low, high = (self.sealed(start, height, extra_volume, slowly) for height in self._either_side)
        return (low.force - high.force) / (high.height - low.height)

    def ride(self, load: float, extra_volume: float) -> Ride:
        """The spring under this load, or a refusal if it bursts or needs next to no pressure."""
        point = self.carrying(load, self.stroke.ride_height)
        lifts = (self._lift_pressure(load, height) for height in self.stroke.lift_heights)
        return Ride(
            point=point,
            stiffness=self.stiffness(point, extra_volume),
            static_stiffness=self.stiffness(point, extra_volume, slowly=True),
            lift_pressure=max(lifts),
            sealed=[self.sealed(point, height, extra_volume) for height in self.stroke.heights],
        )

    def _lift_pressure(self, load: float, height: float) -> float:
        return self._state_where(lambda state: state.force - load, height, may_go_slack=True).pressure

    def _state_where(self, excess: Callable[[State], float], height: float, may_go_slack: bool) -> State:
        """The state at that height whose ``excess``, which rises with pressure, is nil."""
        spline = self._splines[height]

        def state(log_pressure: float) -> State:
            return State(height, float(np.exp(log_pressure)), *spline(log_pressure).tolist())

        least, most = spline.x[[0, -1]]
        where = f"at {1e3 * height:.0f} mm"
        if excess(state(most)) < 0:
            raise MechanismError(f"{where} it needs over {np.exp(most) / 1e5:.3g} bar, which the bellows cannot hold")
        if excess(state(least)) < 0:
            return state(brentq(lambda log_pressure: excess(state(log_pressure)), least, most, xtol=1e-9))
        lowest = f"{np.exp(least) / 1e5:.3g} bar"
        if not np.isclose(np.exp(least), self.stroke.floor):
            raise MechanismError(f"{where} it has under {lowest}, where the bellows would pull; shorten the extension")
        if not may_go_slack:
            raise MechanismError(f"{where} it needs under {lowest}, which is half of the least pressure allowed")
        return replace(state(least), pressure=self.stroke.floor)


def at_pressure(bellows: RollingLobe, wall: CuredWall, heights: Sequence[float], pressure: float) -> list[State]:
    """The lobe with its rubber over these heights, at one pressure."""
    (rows,) = cured_shapes(bellows, wall, np.array([pressure]))
    table = _at_heights(rows, heights)
    if not np.isfinite(table).all():
        raise MechanismError(
            f"cured at {1e3 * wall.mould_diameter:.0f} mm, the wall forms no lobe at {pressure / 1e5:.3g} bar that "
            f"spans the stroke; the mould must be a little wider than the {1e3 * bellows.piston.widest():.0f} mm of "
            "the wall on the piston"
        )
    return [State(height, pressure, *row) for height, row in zip(heights, table.tolist(), strict=True)]


def _at_heights(rows: np.ndarray, heights: Sequence[float]) -> np.ndarray:
    """(height, column) from a table of shapes, without its heights; NaN at a height that it does not span."""
    rising = falling_rows(rows)[::-1]
    if len(rising) < _CUBIC_POINTS:
        return np.full((len(heights), rows.shape[1] - 1), np.nan)
    return PchipInterpolator(rising[:, 0], rising[:, 1:], extrapolate=False)(heights)
