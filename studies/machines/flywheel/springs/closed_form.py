"""A variant's springs as one curve of torque against twist, with the end of their travel and their friction."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mechanisms import Shaft
from mechanisms.arc_friction import GuidedSpring
from mechanisms.damper_spring import DamperSpring
from mechanisms.spring_curve import SpringCurve
from studies.machines.flywheel.springs.keys import FULL_TURN, SpringSet, Travel

STOP_STIFFENING = 30  # over the last stage. To reach a stop fails the design, so this only sizes the blow
IDLE_SWING = np.radians(5)  # past the backlash; the ripple at idle swings a usual primary through 1° or 2°
LOOP_POINTS = 200  # along each side of a hysteresis loop


@dataclass(frozen=True, eq=False)
class Loop:
    """The torque at each twist, as the springs close from rest and as they open again."""

    twists: np.ndarray
    closing: np.ndarray
    opening: np.ndarray

    @property
    def friction(self) -> float:
        """Half the loop's mean width."""
        return float(np.trapezoid(self.closing - self.opening, self.twists) / (2 * np.ptp(self.twists)))


@dataclass(frozen=True, eq=False)
class Damper:
    """``given`` is the stiffness as the case has it. ``is_bent`` holds for springs that it gives no length."""

    given: float | SpringSet
    travel: Travel
    damping: float
    is_bent: bool

    @cached_property
    def springs(self) -> list[DamperSpring]:
        """A kind whose length is not given is as long as it could be: it fills the circle."""
        if not isinstance(self.given, SpringSet):
            return []
        return [
            DamperSpring(
                count=spring.count,
                wire=spring.wire,
                diameter=spring.diameter,
                coils=spring.coils,
                shear_modulus=self.given.shear_modulus,
                radius=self.given.radius,
                arc=spring.span(self.given.radius) or FULL_TURN / spring.count,
                is_bent=spring.is_bent(by_default=self.is_bent),
                engages_at=spring.engages_at or self.travel.free_twist,
            )
            for spring in self.given.springs
        ]

    @property
    def springs_of_known_length(self) -> list[DamperSpring]:
        keys = self.given.springs if isinstance(self.given, SpringSet) else []
        return [spring for spring, given in zip(self.springs, keys, strict=True) if given.arc or given.length]

    @cached_property
    def stages(self) -> list[tuple[float, float]]:
        """The twist at which each stage begins, and its stiffness. Neither backlash nor a stop is among them."""
        if not isinstance(self.given, SpringSet):
            later = [(stage.twist, stage.stiffness) for stage in self.travel.stages or ()]
            return [(self.travel.free_twist, self.given), *later]
        starts = sorted({spring.engages_at for spring in self.springs})
        return [(start, sum(each.stiffness for each in self.springs if each.engages_at <= start)) for start in starts]

    @property
    def stiffness(self) -> float:
        """Of the first stage."""
        return self.stages[0][1]

    @property
    def idle_stiffness(self) -> float:
        """Of the stiffest stage that idling may reach, without a load."""
        return max(stiffness for start, stiffness in self.stages if start <= self.travel.free_twist + IDLE_SWING)

    @cached_property
    def curve(self) -> SpringCurve:
        """Of the springs alone, as if nothing stopped them."""
        return self._shaft("a", "b", self.stages).curve

    @property
    def known_stop(self) -> float:
        """The twist at the end stop, or at which coils of a known length touch. Infinite if there is neither."""
        contacts = [spring.contact_twist for spring in self.springs_of_known_length]
        return min([self.travel.end_stop or np.inf, *contacts])

    @property
    def stop(self) -> float:
        """The twist at which the travel ends, at best."""
        return min([self.known_stop, *(spring.contact_twist for spring in self.springs)])

    @property
    def is_stop_known(self) -> bool:
        """Whether the travel is sure to reach ``stop``."""
        if self.springs:
            return len(self.springs_of_known_length) == len(self.springs)
        return bool(self.travel.end_stop)

    def twist_under(self, torque: float) -> float:
        return min(self.curve.twist(torque), self.stop)

    def shaft(self, a: str, b: str) -> Shaft:
        """Between two discs, with its backlash, its stages and its stop."""
        stop = self.known_stop
        stages = [(start, stiffness) for start, stiffness in self.stages if start < stop]
        if stop < np.inf:
            _, last_stiffness = stages[-1]
            stages.append((stop, STOP_STIFFENING * last_stiffness))
        return self._shaft(a, b, stages)

    def _shaft(self, a: str, b: str, stages: list[tuple[float, float]]) -> Shaft:
        if self.travel.free_twist:
            return Shaft(a, b, 0.0, self.damping, stages)
        return Shaft(a, b, self.stiffness, self.damping, stages[1:])

    def guided(self, speed: float) -> dict[int, GuidedSpring]:
        """The arc springs that rub on their guide, by their place among the springs."""
        if not (isinstance(self.given, SpringSet) and self.given.friction):
            return {}
        places = [place for place, spring in enumerate(self.given.springs) if spring.arc]
        return {place: GuidedSpring(self.springs[place], self.given.friction, speed) for place in places}

    @property
    def centrifugal_friction(self) -> float:
        """The guides' friction torque over the square of the speed."""
        return sum(spring.sliding_torque for spring in self.guided(speed=1).values())

    def loop(self, twist: float, speed: float, friction_at_rest: float, by_beads: bool = False) -> Loop:
        """From the middle out to ``twist`` and back, slowly, while the flywheel spins at ``speed``."""
        twists = np.linspace(0, twist, LOOP_POINTS)
        closing = opening = self.curve.torque(twists)
        if self.springs:
            closing, opening = self._end_torques(twists, speed, by_beads).sum(axis=0)
        return Loop(twists, closing + friction_at_rest, opening - friction_at_rest)

    def travels(self, torque: float, speeds: np.ndarray) -> np.ndarray:
        """For each kind of spring, the compression that would give the greatest force that it has under a torque.

        Friction on the guide shifts load to the driven end of the springs that rub most, so each speed is tried.
        """
        twist = self.twist_under(torque)
        travels = np.array([spring.travel(twist) for spring in self.springs])
        for speed in speeds if self.centrifugal_friction else ():
            closing = self._end_torques(np.linspace(0, twist, LOOP_POINTS), speed, by_beads=False)[:, 0]
            shares = np.array([np.interp(torque, closing.sum(axis=0), own) for own in closing])
            travels = np.maximum(travels, shares * [spring.radius / spring.stiffness for spring in self.springs])
        return travels

    def _end_torques(self, twists: np.ndarray, speed: float, by_beads: bool) -> np.ndarray:
        """On the driven ends, as (kind of spring, closing or opening, twist)."""
        guided = self.guided(speed)
        torques = []
        for place, spring in enumerate(self.springs):
            elastic = spring.stiffness * np.maximum(twists - spring.engages_at, 0)
            rubs = place in guided and elastic.any()
            torques.append(guided[place].loop(twists, by_beads) if rubs else (elastic, elastic))
        return np.array(torques)
