"""Quantities as people type them ("60mm", "1000 RPM", "25 Nm"), read into SI.

pint treats the radian as a pure number, and so takes 1 Hz for 1 rad/s. Here angle counts as a dimension.
"""

import math
import re
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, PlainSerializer

from studies.inputs.unit_grammar import Unit, read_as_arithmetic, read_unit, to_kelvin

_NUMBER = re.compile(r"\s*([+-]?(?:\d[\d.,]*|[.,]\d+)(?:[eE][+-]?\d+)?)\s*(.*?)\s*", re.DOTALL | re.ASCII)


@dataclass(frozen=True)
class Kind:
    """What a key measures. ``usual`` is the unit in examples and in the resolved case."""

    name: str
    usual: str
    datum: Literal["", "gauge", "absolute"] = ""

    @property
    def is_ratio(self) -> bool:
        """It needs no unit."""
        return self.usual == "%"

    def parse(self, given: Any) -> float:
        if isinstance(given, bool) or not isinstance(given, str | int | float):
            raise ValueError(f'expected {self.name} as text, such as "10 {self.usual}"')
        parts = split_quantity(str(given))
        if not parts:
            raise ValueError(f'{given!r} is not a number with a unit, such as "10 {self.usual}"')
        number, unit = parts
        if not (unit or self.is_ratio):
            raise ValueError(f'{given!r} has no unit; write {self.name} like "{number} {self.usual}"')
        return self.convert(read_number(number), unit)

    def convert(self, number: float, unit: str) -> float:
        value = number * _factor(self, unit)
        if not (value == 0 or 1e-20 < abs(value) < 1e20):
            raise ValueError(f"{number:g} {unit} is beyond any sensible range")
        return float(f"{value:.12g}")  # so that 60 mm and 6 cm are one float, and give one mesh

    def text(self, value: float) -> str:
        """The shortest text that reads back as this value."""
        number = value / _factor(self, self.usual)
        for digits in range(1, 18):  # 17 digits tell any two floats apart
            rounded = float(f"{number:.{digits}g}")
            if self.convert(rounded, self.usual) == value:
                number = rounded
                break
        written = repr(float(number)).removesuffix(".0")
        return f"{written} {self.usual}"


def split_quantity(text: str) -> tuple[str, str] | None:
    """The number and what follows it."""
    text = re.sub(r"\s", " ", text).replace("−", "-")
    match = _NUMBER.fullmatch(text) if len(text) < 100 else None
    return (match[1], match[2]) if match else None


def read_number(text: str) -> float:
    """A decimal point or a decimal comma. "1,500" could be either 1.5 or 1500, and is refused."""
    if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", text):
        raise ValueError(f"{text!r} may mean {text.replace(',', '.')} or {text.replace(',', '')}; write one of those")
    try:
        return float(text.replace(",", "."))
    except ValueError:
        raise ValueError(f"{text!r} is not a number; write it without thousands separators") from None


@cache
def _factor(kind: Kind, text: str) -> float:
    """What one of this unit is in SI, as a value of this kind."""
    wanted = read_unit(kind.usual).made_of
    if text in ("g", "G") and wanted == read_unit("m/s^2").made_of:
        return read_unit("standard_gravity").size
    unit = read_unit(text)
    if unit.datum and unit.datum != kind.datum:
        raise ValueError(f"this key takes {kind.name}, and {text!r} is {unit.datum}; convert it and write plain bar")
    other_reading = read_as_arithmetic(text)
    if other_reading and other_reading.made_of == wanted:
        raise ValueError(
            f"in {text!r}, what ends the unit may multiply or divide; put it before the slash or bracket it"
        )
    if unit.made_of == wanted:
        return unit.size
    if {unit.made_of, wanted} == {read_unit("Hz").made_of, read_unit("rpm").made_of}:
        return _counting_turns(unit, text)
    if unit.made_of * read_unit("m/s^2").made_of == wanted:
        raise ValueError(f"{text!r} is not a unit of {kind.name}: kg, t and lb are masses, and weigh kgf, tf and lbf")
    raise ValueError(f"{text!r} is not a unit of {kind.name}; use one like {kind.usual}")


def _counting_turns(unit: Unit, text: str) -> float:
    """A rotational speed as a frequency, or a frequency as a rotational speed."""
    if unit.made_of == read_unit("rpm").made_of:
        return unit.size / (2 * math.pi)
    if not re.search("hz|hertz|cps|min", text, re.IGNORECASE):
        raise ValueError(f"{text!r} may count turns or radians; write rpm, Hz or rad/s")
    return unit.size * 2 * math.pi


def _unquoted(given: Any) -> Any:
    """A plain number in quotes as that number. Anything else is left for its key to judge."""
    if not isinstance(given, str):
        return given
    number, unit = split_quantity(given) or ("", "")
    if not number or unit:
        return given
    return int(number) if number.lstrip("+-").isdecimal() else read_number(number)


def _read_temperature(given: Any) -> float:
    """A temperature on a scale, which no factor converts."""
    parts = split_quantity(given) if isinstance(given, str) else None
    number, unit = parts or ("", "")
    if not unit:
        raise ValueError(f'{given!r} is not a temperature with its scale, such as "20 °C"')
    kelvin = to_kelvin(read_number(number), unit)
    if not 0 < kelvin < 1e5:
        raise ValueError(f"{given!r} is below absolute zero, or beyond any sensible range")
    return float(f"{kelvin:.12g}")


def reads(name: str, usual: str, datum: Literal["", "gauge", "absolute"] = "") -> tuple[Any, ...]:
    """Annotations for a key that is typed with its unit, held in SI, and written back in the ``usual`` unit."""
    kind = Kind(name, usual, datum)
    return kind, BeforeValidator(kind.parse), PlainSerializer(kind.text)


POSITIVE = Field(gt=0)
NOT_NEGATIVE = Field(ge=0)
Number = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=-1e20, le=1e20), BeforeValidator(_unquoted)]
Count = Annotated[int, Field(strict=True, ge=1), BeforeValidator(_unquoted)]
Ratio = Annotated[float, *reads("a ratio", "%"), NOT_NEGATIVE]
Coordinate = Annotated[float, *reads("length", "mm")]
Length = Annotated[Coordinate, Field(ge=1e-6, le=1e3)]
Temperature = Annotated[float, BeforeValidator(_read_temperature), PlainSerializer(lambda kelvin: f"{kelvin!r} K")]
Angle = Annotated[float, *reads("angle", "deg")]
Time = Annotated[float, *reads("time", "s")]
Speed = Annotated[float, *reads("rotational speed", "rpm")]
Force = Annotated[float, *reads("force", "N")]
Torque = Annotated[float, *reads("torque", "N*m")]
Stress = Annotated[float, *reads("stress", "MPa"), POSITIVE]
AbsolutePressure = Annotated[float, *reads("absolute pressure", "bar", "absolute"), NOT_NEGATIVE]
GaugePressure = Annotated[float, *reads("gauge pressure", "bar", "gauge")]
