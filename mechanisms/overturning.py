"""A truck that stands across a slope with its body raised, seen from behind.

The chassis is rigid, and overturns about its lower wheels. The load leans on a spring at the hinge, which stands for
all that gives: tyres, suspension, frame and hinge.
"""

import cmath
import math
from dataclasses import dataclass

from scipy.optimize import brentq, minimize_scalar

RIGHT_ANGLE = math.pi / 2
SEARCH = {"xatol": 1e-10}  # radians


@dataclass(frozen=True)
class RaisedLoad:
    """Weights are in N, lengths in m, and angles in rad.

    Attributes:
        track: Between the wheels' centres.
        chassis_weight: Of the bare chassis.
        chassis_height: Of its centre, above the ground.
        hinge_height: Of the spring, above the ground. A roll centre that lies lower may stand for the hinge.
        roll_stiffness: In N·m/rad, at the hinge.
        weight: Of the body and its load.
        height: Of their centre, above the hinge.
        twist: A moment in N·m between chassis and body, which leans the load downhill.
    """

    track: float
    chassis_weight: float
    chassis_height: float
    hinge_height: float
    roll_stiffness: float
    weight: float
    height: float
    twist: float = 0.0

    @property
    def critical_stiffness(self) -> float:
        """W h. On a softer spring the load cannot stand upright, even on level ground."""
        return self.weight * self.height

    @property
    def rigid_slope(self) -> float:
        """That at which it would overturn if nothing gave: tan = track / 2h, with the height of the whole's centre."""
        moment = self.chassis_weight * self.chassis_height + self.weight * (self.hinge_height + self.height)
        centre_height = moment / (self.chassis_weight + self.weight)
        return math.atan2(self.track, 2 * centre_height)

    def lean(self, slope: float) -> float:
        """The φ for which K φ = W h sin(slope + φ) + twist."""

        def unbalanced(lean: float) -> float:
            return self.roll_stiffness * lean - self._leaning_moment(slope + lean) - self.twist

        beyond_reach = 1 + (self.critical_stiffness + self.twist) / self.roll_stiffness
        return float(brentq(unbalanced, 0, beyond_reach))

    def _leaning_moment(self, from_upright: float) -> float:
        """A load that has fallen past the level gets no credit for that."""
        return self.critical_stiffness * math.sin(min(from_upright, RIGHT_ANGLE))

    @property
    def side_slope(self) -> float:
        """Where the upper wheels lift, from moments about the lower ones. It is 0 if they do on the level."""

        def righting_moment(slope: float) -> float:
            holding = (self.chassis_weight + self.weight) * self.track / 2 * math.cos(slope)
            below_hinge = self.chassis_weight * self.chassis_height + self.weight * self.hinge_height
            return holding - below_hinge * math.sin(slope) - self._leaning_moment(slope + self.lean(slope))

        if self.roll_stiffness <= self.critical_stiffness or righting_moment(0) <= 0:
            return 0.0
        return float(brentq(righting_moment, 0, RIGHT_ANGLE))

    @property
    def side_slope_by_energy(self) -> float:
        """The same without any moment: rolled about its lower wheels, the truck has its most potential energy there."""

        def energy(lean: float, slope: float) -> float:
            # Points are uphill + i·up from the lower wheels.
            roll = cmath.rect(1, slope)
            chassis = complex(self.track / 2, self.chassis_height) * roll
            hinge = complex(self.track / 2, self.hinge_height) * roll
            load = hinge + 1j * self.height * roll * cmath.rect(1, lean)
            in_spring = self.roll_stiffness * lean**2 / 2 - self.twist * lean
            return self.chassis_weight * chassis.imag + self.weight * load.imag + in_spring

        def at_rest(slope: float) -> float:
            return float(minimize_scalar(energy, bounds=(0, math.pi), args=(slope,), options=SEARCH).fun)

        return float(minimize_scalar(lambda slope: -at_rest(slope), bounds=(0, RIGHT_ANGLE), options=SEARCH).x)
