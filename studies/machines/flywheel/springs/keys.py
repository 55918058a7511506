"""The keys that describe a variant's springs, and how far they can twist."""

import math
from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from studies.display import show
from studies.inputs.quantities import Angle, Count, Length, Number, Stress, reads
from studies.inputs.schema import Section

STEEL_SHEAR_MODULUS = 79.5e9  # as in Yılmaz (2019)
FULL_TURN = 2 * math.pi

Stiffness = Annotated[float, *reads("torsional stiffness", "N*m/rad"), Field(ge=1e-3, le=1e9)]
Twist = Annotated[Angle, Field(ge=1e-6, le=FULL_TURN)]


class Spring(Section):
    """One kind of spring."""

    count: Count
    """The number of like springs round the circle."""
    wire: Length
    """The wire's diameter."""
    diameter: Length
    """The coil's mean diameter."""
    coils: Annotated[Number, Field(ge=1, le=200)]
    """The number of active coils."""
    arc: Twist | None = None
    """The angle that an arc spring's active coils span when it is free, without its closed end coils. A spring with
    neither this nor a ``length`` is taken to fill its circle, and can fail the check of its travel but not pass it."""
    length: Length | None = None
    """The free length of a straight spring's active coils."""
    engages_at: Twist | None = None
    """The twist from the middle at which it begins to carry. If left out, it belongs to the first stage."""

    def span(self, radius: float) -> float | None:
        """The angle that it takes up on a circle, if the case gives its length."""
        return self.length / radius if self.length else self.arc

    def is_bent(self, by_default: bool) -> bool:
        """Whether it is an arc spring. The default holds if it has neither an arc nor a length."""
        return bool(self.arc) or (by_default and not self.length)

    @model_validator(mode="after")
    def _can_be_wound(self) -> Self:
        if self.diameter < 2 * self.wire:
            raise ValueError("the coil's mean diameter must be at least twice the wire's")
        if self.arc and self.length:
            raise ValueError("give arc for an arc spring or length for a straight one, not both")
        return self


class SpringSet(Section):
    """Springs in parallel, round a circle."""

    circle: Length
    """The diameter of the circle on which the springs' centre lines lie."""
    springs: Annotated[list[Spring], Field(min_length=1, max_length=20)]
    """The kinds of spring. List an inner spring straight after the one that it nests in."""
    shear_modulus: Stress = STEEL_SHEAR_MODULUS
    """The wire's shear modulus."""
    tensile_strength: Annotated[Stress, Field(le=4e9)] | None = None  # no spring wire is stronger
    """The tensile strength of the weakest wire. If left out, the springs' strength is not checked."""
    friction: Annotated[Number, Field(ge=0, le=0.5)] | None = None
    """The coefficient of friction between a dual mass's arc springs and their guides. If left out, there is none."""

    @property
    def radius(self) -> float:
        return self.circle / 2

    @property
    def outer_radius(self) -> float:
        """From the axis to the outside of the widest coil."""
        return self.radius + max(spring.diameter + spring.wire for spring in self.springs) / 2

    @property
    def nests(self) -> list[list[Spring]]:
        """The kinds of spring in groups. A kind that fits inside the one before it nests there."""
        nests = [[self.springs[0]]]
        for spring in self.springs[1:]:
            before = nests[-1][-1]
            if spring.diameter + spring.wire < before.diameter - before.wire:
                nests[-1].append(spring)
            else:
                nests.append([spring])
        return nests

    @model_validator(mode="after")
    def _fits(self) -> Self:
        if all(spring.engages_at for spring in self.springs):
            raise ValueError("every spring has engages_at; leave it out of the first stage's, and give backlash")
        if self.friction and not any(spring.arc for spring in self.springs):
            raise ValueError("friction is that of arc springs on their guide, and no spring has an arc")
        for number, spring in enumerate(self.springs):
            span = spring.span(self.radius)
            if not span:
                continue
            if spring.diameter >= self.radius:
                raise ValueError(f"springs.{number} is too wide for its circle; its diameter must be under the radius")
            inside_radius = self.radius - spring.diameter / 2 if spring.arc else self.radius
            if span * inside_radius <= spring.coils * spring.wire:
                key = "arc" if spring.arc else "length"
                raise ValueError(f"the coils of springs.{number} touch when it is free; raise its {key}")
        taken = sum(max(spring.count * (spring.span(self.radius) or 0) for spring in nest) for nest in self.nests)
        if taken > FULL_TURN * (1 + 1e-9):
            raise ValueError(
                f"the springs take up {show(taken, '°')} of their circle. List an inner spring straight after the "
                "one that it nests in"
            )
        return self


class Stage(Section):
    twist: Twist
    """The twist from the middle at which this stage begins."""
    stiffness: Stiffness
    """The springs' whole stiffness from that twist on."""


class Travel(Section):
    """What both variants share."""

    stages: Annotated[list[Stage], Field(max_length=8)] | None = None
    """The later stages of a stiffness that is given as a number. A set of springs has ``engages_at`` instead."""
    backlash: Annotated[Angle, Field(ge=0, le=math.pi)] | None = None
    """The free twist from side to side. If left out, there is none."""
    end_stop: Twist | None = None
    """The twist from the middle at which a stop is met. If left out, there is no stop."""

    @property
    def free_twist(self) -> float:
        """To either side of the middle."""
        return (self.backlash or 0) / 2

    def require_stages_in_order(self, stiffness: float | SpringSet) -> None:
        twists = [stage.twist for stage in self.stages or ()]
        key = "stages"
        if isinstance(stiffness, SpringSet):
            if twists:
                raise ValueError("stages goes with a stiffness that is a number; give the later springs engages_at")
            twists = sorted({spring.engages_at for spring in stiffness.springs if spring.engages_at})
            key = "engages_at"
        if any(later <= earlier for earlier, later in pairwise([self.free_twist, *twists])):
            raise ValueError(f"the twists of {key} must rise, from above half the backlash")
        if self.end_stop and self.end_stop <= max([self.free_twist, *twists]):
            raise ValueError("end_stop must lie beyond half the backlash, and beyond the start of every stage")
