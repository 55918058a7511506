"""What a search may vary: a range of numbers, or a list of choices."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from studies.errors import InputError
from studies.inputs.quantities import read_number, split_quantity
from studies.sweeps.points import Settings, grid, split_values

# A tried value has three significant digits, or more if its range would then have too few values.
DIGITS = 3
FEWEST_STEPS = 100
MOST_STEPS = 10_000  # for values near zero
FEW_WHOLE_NUMBERS = 20  # so few are stepped through, as they are too coarse to give a slope

Design = tuple[float, ...]  # for each variable its number, or the index of its choice


@dataclass(frozen=True)
class Range:
    """Its numbers are in ``unit``. A position runs from 0 at ``low`` to 1 at ``high``.

    Positions are logarithmic if they can be. Masses and stresses go with powers of lengths, so they become planes.
    """

    key: str
    low: float
    high: float
    unit: str
    is_whole: bool

    @property
    def is_stepped(self) -> bool:
        return self.is_whole and self.high - self.low < FEW_WHOLE_NUMBERS

    def position(self, number: float) -> float:
        if self.low * self.high > 0:
            return math.log(number / self.low) / math.log(self.high / self.low)
        return (number - self.low) / (self.high - self.low)

    def at(self, position: float) -> float:
        if self.low * self.high > 0:
            return self.rounded(self.low * (self.high / self.low) ** position)
        return self.rounded(self.low + position * (self.high - self.low))

    def step(self, number: float) -> float:
        """From this number to the next that may be tried."""
        if self.is_whole:
            return 1
        span = self.high - self.low
        last_digit = min(abs(number) / 10 ** (DIGITS - 1), span / FEWEST_STEPS)
        return 10.0 ** math.floor(math.log10(max(last_digit, span / MOST_STEPS)))

    def rounded(self, number: float) -> float:
        """The nearest number that may be tried. The range's own ends are such numbers."""
        if not self.low < number < self.high:
            return min(max(number, self.low), self.high)
        step = self.step(number)
        nearest = float(f"{round(number / step) * step:.12g}")
        return min(max(nearest, self.low), self.high)

    def setting(self, number: float) -> Any:
        if self.unit:
            return f"{number:.12g} {self.unit}"
        return int(number) if self.is_whole else number

    def number_of(self, setting: Any) -> float | None:
        """None unless the setting is in this range, and in its unit."""
        parts = split_quantity(str(setting))
        if not parts or parts[1] != self.unit:
            return None
        try:
            number = read_number(parts[0])
        except ValueError:
            return None
        return self.rounded(number) if self.low <= number <= self.high else None

    def __str__(self) -> str:
        kind = "whole numbers " if self.is_whole else ""
        return f"{kind}from {self.setting(self.low)} to {self.setting(self.high)}"


@dataclass(frozen=True)
class Choices:
    """They are in no order."""

    key: str
    options: tuple[Any, ...]

    def at(self, position: float) -> float:
        return min(int(position * len(self.options)), len(self.options) - 1)

    def setting(self, index: float) -> Any:
        return self.options[int(index)]

    def number_of(self, setting: Any) -> float | None:
        return self.options.index(setting) if setting in self.options else None

    def __str__(self) -> str:
        return f"one of {', '.join(map(str, self.options))}"


Variable = Range | Choices


def read_variables(vary: Mapping[str, str | Sequence[Any]]) -> list[Variable]:
    if not vary:
        raise InputError('there is nothing to vary: give --vary "KEY=LOW..HIGH" or --vary KEY=A,B,C')
    return [_read_variable(key, given) for key, given in vary.items()]


def _read_variable(key: str, given: str | Sequence[Any]) -> Variable:
    if isinstance(given, tuple):  # two numbers could be meant either way
        raise InputError(f'{key}: give a range as text, such as "5 mm..30 mm", or choices as a list')
    if isinstance(given, str):
        low, dots, high = given.partition("..")
        if dots and split_quantity(low):
            return _read_range(key, low, high)
        given = split_values(key, given)
    options = [point[key] for point in grid({key: given}, ())]
    distinct = [option for index, option in enumerate(options) if option not in options[:index]]
    if len(distinct) < 2:
        raise InputError(f"--vary {key}: give a range LOW..HIGH, or two choices or more; --set fixes one value")
    return Choices(key, tuple(distinct))


def _read_range(key: str, low_text: str, high_text: str) -> Range:
    start = split_quantity(low_text)
    end = split_quantity(high_text)
    if not (start and end) or "," in low_text + high_text or ".." in f".{high_text}":
        raise InputError(f'--vary {key}: expected one range of two numbers, such as "5 mm..30 mm" or "0.1..0.5"')
    low_digits, unit = start
    high_digits, high_unit = end
    if unit != high_unit:
        raise InputError(f'--vary {key}: write the same unit on both ends, as in "5 mm..30 mm"')
    try:
        low = read_number(low_digits)
        high = read_number(high_digits)
    except ValueError as error:
        raise InputError(f"--vary {key}: {error}") from None
    if not (low < high and math.isfinite(high - low)):
        raise InputError(f"--vary {key}: give the lower end first, and a higher one after it")
    is_whole = not unit and all(digits.lstrip("+-").isdecimal() for digits in (low_digits, high_digits))
    return Range(key=key, low=low, high=high, unit=unit, is_whole=is_whole)


def settings_of(variables: Sequence[Variable], design: Design) -> Settings:
    return {variable.key: variable.setting(number) for variable, number in zip(variables, design, strict=True)}


def distance(variables: Sequence[Variable], one: Design, other: Design) -> float:
    """In positions. Another choice counts as a whole range away."""
    gaps = [
        variable.position(a) - variable.position(b) if isinstance(variable, Range) else float(a != b)
        for variable, a, b in zip(variables, one, other, strict=True)
    ]
    return math.hypot(*gaps)


def changed(design: Design, axis: int, number: float) -> Design:
    return (*design[:axis], number, *design[axis + 1 :])
