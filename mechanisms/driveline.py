"""The formulas that give a driveline's chain its numbers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

GRAVITY = 9.81  # m/s²


def coil_spring_rate(shear_modulus: float, wire: float, diameter: float, coils: float) -> float:
    """G d⁴ / (8 D³ n), for a mean coil ``diameter`` and active ``coils``."""
    return shear_modulus * wire**4 / (8 * diameter**3 * coils)


def shaft_stiffness(shear_modulus: float, steps: Sequence[tuple[float, float]], shoulders: bool = False) -> float:
    """Solid round (diameter, length) steps in series.

    ``shoulders`` lengthens the thinner step at each change of diameter. A rod on a half-space gains 3πd/64,
    and that is scaled down to nothing for equal diameters.
    """
    pieces = list(steps)
    if shoulders:
        for (one, _), (other, _) in pairwise(steps):
            thin, thick = sorted((one, other))
            extra_length = 3 * math.pi / 64 * thin * (1 - (thin / thick) ** 4) ** 2
            pieces.append((thin, extra_length))
    compliance = sum(32 * length / (math.pi * shear_modulus * diameter**4) for diameter, length in pieces)
    return 1 / compliance


def shoulder_factor(thin: float, thick: float, fillet: float) -> float:
    """The stress concentration in torsion between two diameters, by the formula of DIN 743-2, from memory."""
    over_height = fillet / ((thick - thin) / 2)
    over_diameter = fillet / thin
    bluntness = 3.4 * over_height + 38 * over_diameter * (1 + 2 * over_diameter) ** 2 + over_height**2 * thin / thick
    return 1 + 1 / math.sqrt(bluntness)


def groove_factor(thin: float, thick: float, fillet: float) -> float:
    """The same for a groove with a round bottom, from the same source."""
    over_depth = fillet / ((thick - thin) / 2)
    over_diameter = fillet / thin
    return 1 + 1 / math.sqrt(0.7 * over_depth + 20.6 * over_diameter * (1 + 2 * over_diameter) ** 2)


def shaft_stress(steps: Sequence[tuple[float, float]], fillets: Sequence[float]) -> float:
    """The peak von Mises stress for 1 N·m in solid (diameter, length) steps, with a fillet between each two.

    A step between two thicker ones is a groove. Its factor falls to a shoulder's as its flat bottom widens; that blend
    is a fit to finite elements.
    """

    def nominal(diameter: float) -> float:
        return math.sqrt(3) * 16 / (math.pi * diameter**3)

    stresses = [nominal(diameter) for diameter, _ in steps]
    for shoulder, fillet in zip(range(len(steps) - 1), fillets, strict=True):
        thin_step, thick_step = sorted((shoulder, shoulder + 1), key=lambda step: steps[step][0])
        thin, length = steps[thin_step]
        thick, _ = steps[thick_step]
        if thin == thick:
            continue
        factor = shoulder_factor(thin, thick, fillet)
        far_step = 2 * thin_step - thick_step
        if 0 <= far_step < len(steps) and steps[far_step][0] > thin:
            lower_wall = min(thick, steps[far_step][0])
            flat = max(length - 2 * fillet, 0)
            excess = groove_factor(thin, lower_wall, fillet) - shoulder_factor(thin, lower_wall, fillet)
            factor += excess * fillet / (fillet + flat)
        stresses.append(nominal(thin) * factor)
    return max(stresses)


def friction_radius(outer: float, inner: float) -> float:
    """Of an annular face under uniform pressure."""
    return 2 / 3 * (outer**3 - inner**3) / (outer**2 - inner**2)


@dataclass(frozen=True)
class Vehicle:
    """A vehicle as the gearbox's input shaft feels it. In the methods, ``ratio`` is the gearbox's alone.

    Attributes:
        mass: In kg.
        wheel_radius: In m.
        final_drive: Its ratio.
        axle_inertia: Of all that turns with the wheels, in kg·m².
        drag_coefficient: For the frontal area.
        frontal_area: In m².
        air_density: In kg/m³.
        rolling_resistance: Its coefficient at rest.
        rolling_gradient: That coefficient's rise with speed, in s/m.
    """

    mass: float
    wheel_radius: float
    final_drive: float
    axle_inertia: float
    drag_coefficient: float
    frontal_area: float
    air_density: float
    rolling_resistance: float
    rolling_gradient: float

    def reach(self, ratio: float) -> float:
        """Travel for each radian of the gearbox's input shaft."""
        return self.wheel_radius / (ratio * self.final_drive)

    def road_load(self, speed: float, ratio: float, grade: float = 0.0) -> float:
        """Rolling, grade (rise over run) and air, as a torque on the input shaft."""
        slope = math.atan(grade)
        rolling = (self.rolling_resistance + self.rolling_gradient * speed) * math.cos(slope)
        air = self.air_density * self.drag_coefficient * self.frontal_area * speed**2 / 2
        tractive_force = self.mass * GRAVITY * (rolling + math.sin(slope)) + air
        return tractive_force * self.reach(ratio)

    def load_inertia(self, ratio: float, input_side: float, output_side: float, with_mass: bool = True) -> float:
        """Everything behind the clutch, referred to the input shaft."""
        at_wheels = self.axle_inertia
        if with_mass:
            at_wheels += self.mass * self.wheel_radius**2
        at_output_shaft = output_side + at_wheels / self.final_drive**2
        return input_side + at_output_shaft / ratio**2
