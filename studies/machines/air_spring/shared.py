"""What the closed form and the membrane share: the spring that both take, and the data sheet that each fills in."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from mechanisms.air_spring import Bellows, State
from mechanisms.air_spring_ride import Ride
from mechanisms.cured_wall import CuredWall
from mechanisms.rolling_lobe import RollingLobe
from studies.machines.air_spring.case import AirSpringCase

DEFAULT_PISTON_WALL = 0.1  # of the piston's least radius
PISTON_CROWN = 0.3  # of the piston's wall: how far its top stands above the bead's seat, which is at its height


@dataclass(frozen=True, eq=False)
class Spring:
    """``designed`` says that its winding angle, piston and mould were chosen to meet the case's requirements."""

    case: AirSpringCase
    bellows: Bellows
    wall: CuredWall
    extra_volume: float
    designed: bool = False

    @property
    def convolutions(self) -> int:
        """A rolling lobe counts as one."""
        return self.case.bellows.convolutions or 1

    @property
    def piston_wall(self) -> float:
        """Of a rolling lobe's piston."""
        assert self.case.piston
        least_radius = (self.bellows.narrowest_diameter - self.wall.thickness) / 2
        return self.case.piston.wall or DEFAULT_PISTON_WALL * least_radius

    @property
    def piston_top(self) -> float:
        """The level of its crown, on which a bump stop stands."""
        assert isinstance(self.bellows, RollingLobe)
        return self.bellows.piston.height + PISTON_CROWN * self.piston_wall

    @property
    def mould_is_known(self) -> bool:
        """Whether the case stands by its mould: it gives or designs one, or asks for something that turns on it."""
        case = self.case
        return bool(case.bellows.mould_angle or self.designed or case.vehicle or case.requirements.lobe_gap)

    @property
    def least_pressure(self) -> float:
        """At which the lobe must still roll freely."""
        return min(self.case.operation.least_pressure, *self.pressures)

    @property
    def heights(self) -> np.ndarray:
        """Those of the data sheet, rising."""
        return np.linspace(*self.case.operation.ends, self.case.operation.heights)

    @property
    def pressures(self) -> list[float]:
        """Those of the data sheet, rising."""
        return sorted({*self.case.operation.pressures, self.case.operation.pressure})


@dataclass(frozen=True, eq=False)
class DataSheet:
    """One model's results.

    Attributes:
        point: The operating point.
        stiffness: There, sealed.
        static_stiffness: The same, so slowly that the air keeps its temperature.
        burst_pressure: At the operating height.
        constant_pressure: For each of the spring's pressures, the states over its heights.
        sealed: The states over its heights, once sealed at the operating point.
        stiffnesses: At the operating pressure, sealed at each height.
        constant_height: The states at the operating height, over its pressures.
    """

    point: State
    stiffness: float
    static_stiffness: float
    burst_pressure: float
    constant_pressure: Mapping[float, list[State]]
    sealed: list[State]
    stiffnesses: np.ndarray
    constant_height: list[State]

    @property
    def stroke(self) -> list[State]:
        """The states over the spring's heights, at the operating pressure."""
        return self.constant_pressure[self.point.pressure]


@dataclass(frozen=True, eq=False)
class CuredPoint:
    """The operating point by the closed form with the rubber: sealed there, and over the stroke at its pressure."""

    ride: Ride
    stroke: list[State]


@dataclass(frozen=True, eq=False)
class Rides:
    """One model's spring under each of the vehicle's loads, by name, and its least burst pressure over the stroke."""

    by_load: Mapping[str, Ride]
    least_burst_pressure: float
