"""One part's factor from its formulas and its finite elements together."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from studies.machines.compressor.crank_train.compute import PartStrength
from studies.machines.compressor.crank_train.members import Factor


@dataclass(frozen=True)
class Sides:
    """The least by ``formula``, the least of those formulas that are ``in_range``, and those of each ``fe`` model."""

    formula: Factor
    in_range: Factor | None
    fe: tuple[Factor, ...]

    @property
    def by_fe(self) -> Factor | None:
        return _least(self.fe)

    @property
    def governing(self) -> Factor:
        """A formula that is out of its range counts only where there are no finite elements."""
        return (self.fe and _least([self.in_range, *self.fe])) or self.formula

    @property
    def least(self) -> float:
        """With each mesh's stress at the top of its uncertainty."""
        return min(factor.least for factor in (self.governing, *self.fe))


def on_yield(part: PartStrength) -> Sides:
    formula = min((place.on_yield for place in part.places), key=lambda factor: factor.value)
    in_range = _least(place.on_yield for place in part.places if place.is_in_range)
    return Sides(formula, in_range, (part.with_contact.on_yield.factor,) if part.with_contact else ())


def in_fatigue(part: PartStrength) -> Sides | None:
    """None if the material has too few values."""
    if not (formula := _least(place.in_fatigue for place in part.places)):
        return None
    in_range = _least(place.in_fatigue for place in part.places if place.is_in_range)
    if not (part.with_contact and part.with_contact.in_fatigue):
        return Sides(formula, in_range, (part.over_cycles,) if part.over_cycles else ())
    fe = [part.with_contact.in_fatigue.factor]
    if cycles := part.over_cycles:
        # The contact model has the same places under the same extremes, and is refined where they matter.
        surer = max(cycles, fe[0], key=lambda factor: factor.least / factor.value)
        fe.append(replace(cycles, uncertainty=surer.uncertainty))
    return Sides(formula, in_range, tuple(fe))


def _least(factors: Iterable[Factor | None]) -> Factor | None:
    return min(filter(None, factors), key=lambda factor: factor.value, default=None)
