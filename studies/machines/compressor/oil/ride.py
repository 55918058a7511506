"""What either model says of the piston on its film."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True, eq=False)
class Ride:
    """Curves over the crank ``angles`` of one turn, which takes ``period``.

    Attributes:
        least_film: Between the mean planes of skirt and liner. It is negative if the peaks are pressed past them.
        pressure: The highest on the skirt, of oil and asperities together.
        side_force: The film's, on the piston.
        pin_travel: Sideways.
        friction: The force that resists the piston's motion.
        rubbing: The asperities' share of that force.
        piston_speed: Without its sign.
    """

    period: float
    angles: np.ndarray
    least_film: np.ndarray
    pressure: np.ndarray
    side_force: np.ndarray
    pin_travel: np.ndarray
    friction: np.ndarray
    rubbing: np.ndarray
    piston_speed: np.ndarray

    @property
    def min_film(self) -> float:
        """Zero if the film breaks."""
        return max(float(self.least_film.min()), 0)

    @property
    def min_film_angle(self) -> float:
        return float(self.angles[self.least_film.argmin()])

    @property
    def friction_power(self) -> float:
        return float((self.friction * self.piston_speed).mean())

    @property
    def asperity_share(self) -> float:
        """Of the friction's power."""
        return float((self.rubbing * self.piston_speed).mean()) / self.friction_power

    @property
    def peak_side_force(self) -> float:
        return float(np.abs(self.side_force).max())

    @property
    def slap_speed(self) -> float:
        """The pin's highest sideways speed."""
        time_step = self.period / len(self.angles)
        return float(np.abs(np.roll(self.pin_travel, -1) - np.roll(self.pin_travel, 1)).max() / (2 * time_step))
