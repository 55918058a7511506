"""Coil springs seated round a circle, as in a clutch disc or a dual-mass flywheel: their travel and their stress."""

from dataclasses import dataclass

import numpy as np

from mechanisms.driveline import coil_spring_rate

STEEL_DENSITY = 7850
POISSON_RATIO = 0.3


@dataclass(frozen=True)
class DamperSpring:
    """``count`` like springs. Twist is that of the damper, from its middle, in rad.

    Attributes:
        count: How many there are.
        wire: The wire's diameter, in m.
        diameter: The coil's mean diameter, in m.
        coils: The number of active coils.
        shear_modulus: In Pa.
        radius: Of the circle that the springs lie on, in m.
        arc: The angle of that circle that a free spring's active coils span, in rad.
        is_bent: Whether it is an arc spring, which follows the circle.
        engages_at: The twist at which it begins to carry load.
    """

    count: int
    wire: float
    diameter: float
    coils: float
    shear_modulus: float
    radius: float
    arc: float
    is_bent: bool
    engages_at: float = 0.0

    @property
    def rate(self) -> float:
        """Of one spring, in N/m."""
        return coil_spring_rate(self.shear_modulus, self.wire, self.diameter, self.coils)

    @property
    def stiffness(self) -> float:
        """Of them all, in N·m/rad."""
        return self.count * self.rate * self.radius**2

    @property
    def mass(self) -> float:
        """Of one spring."""
        wire_length = np.pi * self.diameter * self.coils
        return STEEL_DENSITY * wire_length * np.pi * self.wire**2 / 4

    @property
    def solid_twist(self) -> float:
        """At which no gap is left along the centre line."""
        return self.engages_at + max(self.arc - self.coils * self.wire / self.radius, 0)

    @property
    def closed_arc(self) -> float:
        """The angle that it spans when its coils touch. An arc spring's touch first on the inside of the bend."""
        radius = self.radius - self.diameter / 2 if self.is_bent else self.radius
        return self.coils * self.wire / radius if radius > 0 else np.inf

    @property
    def contact_twist(self) -> float:
        """At which its coils touch, and its travel ends."""
        return self.engages_at + max(self.arc - self.closed_arc, 0)

    def closed_arc_by_search(self) -> float:
        """``closed_arc`` again: close the wire's helix until the least distance between two turns is the wire's."""
        turn = np.linspace(0, 1, 37)[:, None]
        next_turn = turn + np.linspace(0.9, 1.1, 81)
        pitch = 2 * self.wire
        for _ in range(4):  # the distance is nearly in proportion to the pitch
            gaps = self._helix(next_turn, pitch) - self._helix(turn, pitch)
            pitch *= self.wire / np.linalg.norm(gaps, axis=0).min()
        return self.coils * pitch / self.radius

    def _helix(self, turns: np.ndarray, pitch: float) -> np.ndarray:
        outwards = self.diameter / 2 * np.cos(2 * np.pi * turns)
        sideways = self.diameter / 2 * np.sin(2 * np.pi * turns)
        along = pitch * turns
        if not self.is_bent:
            return np.array([outwards, along, sideways])
        in_plan = (self.radius + outwards) * np.exp(1j * along / self.radius)
        return np.array([in_plan.real, in_plan.imag, sideways])

    @property
    def stress_per_travel(self) -> float:
        """The peak shear stress in the wire for each metre of compression, with Bergsträsser's factor.

        An arc spring closes further on the outside of its bend. That takes a bending moment, which adds to the
        wire's torsion there. The moment follows from a helix's bending stiffness, E d⁴ / 32 (2 + ν) D a coil.
        """
        index = self.diameter / self.wire
        curvature_factor = (index + 0.5) / (index - 0.75)
        stress = curvature_factor * 8 * self.rate * self.diameter / (np.pi * self.wire**3)
        if self.is_bent:
            stress *= 1 + (1 + POISSON_RATIO) / (2 + POISSON_RATIO) * self.diameter / self.radius
        return stress

    def travel(self, twist: float) -> float:
        """Its compression in m."""
        return self.radius * max(twist - self.engages_at, 0)
