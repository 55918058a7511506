"""The rigid link, which swings about its driven end.

Its one coordinate is the rod angle φ from z: the pin is at (x − L sin φ, z + L cos φ), with the driven end at (x, z).
"""

import math
from dataclasses import dataclass

import numpy as np

from fem.special.slider.integrator import ALPHA_M, BETA, GAMMA


@dataclass(frozen=True)
class Link:
    """A rigid link, with whatever rides on its pin.

    Attributes:
        length: From the driven end to the pin.
        first_moment: Its mass times the distance of its centroid from the driven end.
        inertia: Its moment of inertia about the driven end.
    """

    length: float
    first_moment: float
    inertia: float


class LinkIntegrator:
    """Steps the rod angle. A step is ``predict`` and then ``correct``.

    Within a step, the geometry is linearised about the angle that a constant acceleration would reach.

    Args:
        link: The link.
        step: The time step.
        angle: At the start.
        angular_velocity: At the start.

    Attributes:
        compliance: How far the link turns within one step under a unit torque.
        pin_x, pin_z: Where the pin is at the angle of linearisation.
    """

    def __init__(self, link: Link, step: float, angle: float, angular_velocity: float) -> None:
        self.link = link
        self.compliance = BETA * step * step / ((1 - ALPHA_M) * link.inertia)
        self._step = step
        self._angle = angle
        self._velocity = angular_velocity
        self._acceleration = 0.0

    @property
    def state(self) -> np.ndarray:
        """The rod's angle, velocity and acceleration."""
        return np.array([self._angle, self._velocity, self._acceleration])

    @state.setter
    def state(self, values: np.ndarray) -> None:
        self._angle, self._velocity, self._acceleration = values.tolist()

    def predict(self, x: float, z: float, x_acceleration: float, z_acceleration: float) -> None:
        """Swing to where the step would end with no force on the pin, for this motion of the driven end."""
        h = self._step
        link = self.link
        self._angle_known = self._angle + h * self._velocity + (0.5 - BETA) * h * h * self._acceleration
        self._linearised_at = self._angle_known + BETA * h * h * self._acceleration
        self._sin = math.sin(self._linearised_at)
        self._cos = math.cos(self._linearised_at)
        self.pin_x = x - link.length * self._sin
        self.pin_z = z + link.length * self._cos

        drive_torque = link.first_moment * (x_acceleration * self._cos + z_acceleration * self._sin)
        torque = drive_torque - ALPHA_M * link.inertia * self._acceleration
        self._angle = self._angle_known + self.compliance * torque

    def pin_along(self, x: np.ndarray, z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The pin's predicted position along each direction (x, z), and the lever arm of a force along it."""
        levers = -self.link.length * (x * self._cos + z * self._sin)
        positions = x * self.pin_x + z * self.pin_z + levers * (self._angle - self._linearised_at)
        return positions, levers

    def correct(self, torque: float) -> None:
        """Add a further torque, and end the step."""
        h = self._step
        self._angle += self.compliance * torque
        acceleration = (self._angle - self._angle_known) / (BETA * h * h)
        self._velocity += h * ((1 - GAMMA) * self._acceleration + GAMMA * acceleration)
        self._acceleration = acceleration
