"""An arc spring that slides in its guide, which its own force and its centrifugal load both press it against.

At an angle φ from the driven end, the force in a spring that is closing is (F₀ + q) exp(−μφ) − q, where q is the
centrifugal load on each radian. As it opens again the sign of μ turns, from the driven end onwards.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mechanisms.damper_spring import DamperSpring

FORCE_STEPS = 400  # along each side of a loop
BEADS = 200  # in the lumped spring, whose error falls as their number


@dataclass(frozen=True)
class GuidedSpring:
    """``friction`` is the coefficient on the guide, above 0. ``speed`` is the flywheel's, in rad/s, above 0."""

    spring: DamperSpring
    friction: float
    speed: float

    @property
    def centrifugal_load(self) -> float:
        """q, in N/rad."""
        spring = self.spring
        return spring.mass * spring.radius * self.speed**2 / spring.arc

    @property
    def sliding_torque(self) -> float:
        """Half the width of the loop that the centrifugal load alone gives, once all the coils slide."""
        spring = self.spring
        return spring.count * spring.radius * self.friction * self.centrifugal_load * spring.arc / 2

    def mean_force(self, peak: np.ndarray, now: np.ndarray) -> np.ndarray:
        """Along the spring, when the force on its end has risen from nothing to ``peak`` and fallen to ``now``."""
        mu = self.friction
        q = self.centrifugal_load
        arc = self.spring.arc
        closed_to = np.minimum(np.log1p(peak / q) / mu, arc)  # the coils beyond have never moved
        opened_to = np.minimum(np.log1p((peak - now) / (now + q)) / (2 * mu), arc)
        opened = (now + q) * np.expm1(mu * opened_to) / mu
        still_closed = (peak + q) * (np.expm1(-mu * opened_to) - np.expm1(-mu * closed_to)) / mu
        return (opened + still_closed - q * closed_to) / arc

    def mean_force_of_beads(self, peak: np.ndarray, now: np.ndarray) -> np.ndarray:
        """``mean_force`` again, for beads joined by straight springs. Each bead slides or sticks by Coulomb's law."""
        spring = self.spring
        half_angle = spring.arc / BEADS / 2
        along = np.cos(half_angle)
        drag = self.friction * np.sin(half_angle)  # of the force on either side
        spin_drag = self.friction * spring.mass / BEADS * spring.radius * self.speed**2
        forces = [now]
        for _ in range(BEADS):
            peak = np.maximum((peak * (along - drag) - spin_drag) / (along + drag), 0)
            most_held = (forces[-1] * (along + drag) + spin_drag) / (along - drag)
            forces.append(np.minimum(peak, most_held))
        return np.trapezoid(forces, axis=0) / BEADS

    def loop(self, twists: np.ndarray, by_beads: bool = False) -> tuple[np.ndarray, np.ndarray]:
        """The torque of all these springs at rising ``twists``: as they close from rest, and as they open again."""
        spring = self.spring
        mean_force: Callable[..., np.ndarray] = self.mean_force_of_beads if by_beads else self.mean_force
        needed = spring.rate * spring.radius * np.maximum(twists - spring.engages_at, 0)
        shares = np.linspace(0, 1, FORCE_STEPS)

        # Friction adds no more than this at the end, whether the centrifugal load is light or holds most coils still.
        wrap = self.friction * spring.arc
        most = needed[-1] * (1 + wrap) + np.sqrt(2 * wrap * self.centrifugal_load * needed[-1])
        rising = most * shares
        closing = np.interp(needed, mean_force(rising, rising), rising)

        falling = closing[-1] * shares
        opening = np.interp(needed, mean_force(np.full(FORCE_STEPS, closing[-1]), falling), falling)
        return spring.count * spring.radius * closing, spring.count * spring.radius * opening
