"""A pin through a round eye, held in a fork whose cheeks are each half as wide as the eye."""

import math
from collections.abc import Callable
from dataclasses import dataclass

EYE_RATIO = 2.2  # an eye's outer diameter over its pin's, at least
STEP = 5e-3  # between the sizes of pins, and of pulled eyes


@dataclass(frozen=True)
class PinJoint:
    """Resistances by EN 1993-1-8, 3.13, without partial factors. The hole has the pin's ``diameter``."""

    diameter: float
    width: float
    outer_diameter: float
    eye_yield: float
    pin_yield: float

    @property
    def pin_capacity(self) -> float:
        """In double shear at yield, which is below the standard's 0.6 of tensile strength, and under M = F·b/4."""
        shear = 2 * math.pi * self.diameter**2 / 4 * self.pin_yield / math.sqrt(3)
        bending = 1.5 * math.pi * self.diameter**3 / 32 * self.pin_yield * 4 / self.width
        return 1 / math.hypot(1 / shear, 1 / bending)

    def pin_moment(self, force: float) -> float:
        """In the pin's middle, if eye and cheeks press evenly along it."""
        return force * self.width / 4

    def bore_pressure(self, push: float) -> float:
        """In line with the force. It goes as the cosine round a pushed eye; a pulled one wraps its pin evenly."""
        mean = abs(push) / (self.diameter * self.width)
        return 4 / math.pi * mean if push > 0 else mean

    @property
    def bearing_capacity(self) -> float:
        return 1.5 * self.diameter * self.width * min(self.eye_yield, self.pin_yield)

    @property
    def tearing_capacity(self) -> float:
        """Of a pulled eye, by table 3.9. It asks for F/2tf_y + 2d/3 ahead of the hole, and d/3 less beside it."""
        ring = (self.outer_diameter - self.diameter) / 2
        return max(2 * self.width * self.eye_yield * (ring - 2 * self.diameter / 3), 0)


@dataclass(frozen=True)
class Lap:
    """Two kinds of part that lie side by side on one pin, with no fork. Each is (count, width).

    Those that are more flank the others, as evenly as they can, and all press evenly along the pin. It then has the
    shear and the moment of a pin in a fork, whose eye has this ``width`` and this ``share`` of the whole force.
    """

    parts: tuple[tuple[int, float], tuple[int, float]]

    @property
    def share(self) -> float:
        _, (outer_count, _) = sorted(self.parts)
        return 2 * self._stacked / outer_count

    @property
    def width(self) -> float:
        (inner_count, inner_width), (outer_count, outer_width) = sorted(self.parts)
        return self._stacked * (outer_width + inner_width * inner_count / outer_count)

    @property
    def _stacked(self) -> int:
        """The most outer parts on one side of an inner one."""
        (inner_count, _), (outer_count, _) = sorted(self.parts)
        return math.ceil(outer_count / (2 * inner_count))


def eye_diameter(pin: float, depth: float, pull: float, width: float, eye_yield: float) -> float:
    """The outer diameter of an eye on a member of that ``depth``, large enough for the ``pull`` not to tear it."""
    least = max(EYE_RATIO * pin, 1.2 * depth)
    if not pull:
        return least
    ring = pull / (2 * width * eye_yield) + 2 * pin / 3
    return max(least, STEP * math.ceil((pin + 2 * ring) / STEP))


def smallest_joint(joint_with: Callable[[float], PinJoint], load: float) -> PinJoint:
    """The one with the thinnest pin that bears the load, or else a pin of a metre: check its capacities."""
    for step in range(2, 200):
        joint = joint_with(step * STEP)
        if min(joint.pin_capacity, joint.bearing_capacity) >= load:
            break
    return joint
