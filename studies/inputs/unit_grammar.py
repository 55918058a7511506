"""Reads a unit such as "N·m/rad", "kgcm2" or "µm/m·K" into its size in SI and its make-up.

A unit is words from ``unit_words``, multiplied, divided and raised to whole powers. Everything after a slash divides,
up to the end of its bracket. pint supplies each word's size.
"""

import math
import re
import unicodedata
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

from studies.inputs.unit_words import OFFSET_SCALES, names_of

Terms = list[tuple[str, int]]  # pint's name for each word, and its power

_MOST_POWERS = 24  # in all: far above any real unit, and too few for its size to overflow
_LOOK_ALIKES = {"°": "º˚⁰∘", "*": "·⋅×•∙・･", "-": "−–‑", "/": "⁄∕", "u": "µμ", "Δ": "∆"}
_PLAIN_SIGNS = str.maketrans({sign: plain for plain, signs in _LOOK_ALIKES.items() for sign in signs})
_SUPERSCRIPT = re.compile("⁻?[¹²³⁴⁵⁶⁷⁸⁹]+")
_DEGREES = r"(?:°|(?<![a-z])deg(?:ree)?s?|(?<=delta_)deg(?:ree)?)[ _]*"
# Each phrase and its plain form, in the order in which they are replaced.
_PHRASES = (
    (r"\*\*", "^"),
    (rf"(?i){_DEGREES}(c|celsius|centigrade)(?![a-z])", "°C"),
    (rf"(?i){_DEGREES}(f|fahrenheit)(?![a-z])", "°F"),
    (rf"(?i){_DEGREES}(r|rankine)(?![a-z])", "°R"),
    (rf"(?i){_DEGREES}(k|kelvin)(?![a-z])", " K"),
    (r"delta_(?=°)", "Δ"),
    (r"\bper\b", "/"),
    (r"\b(?:square|sq) +([A-Za-z]+)", r"\1^2"),
    (r"\b(?:cubic|cu) +([A-Za-z]+)", r"\1^3"),
    (r" squared\b", "^2"),
    (r" cubed\b", "^3"),
    (r"(?<=[A-Za-z])(-\d|[2-9])", r"^\1"),  # mm2, min-1
    (r"(?<=[A-Za-z\d)])[.-](?=[A-Za-z° ])", "*"),  # N.m, ft-lbf
    (r"\bmPa[ *]*s\b", "cP"),  # a viscosity, and no slip for MPa
    (r"(?i)\blpm\b", "(L/min)"),
    (r"(?i)\b(r|U|tr) */ *min$", "rpm"),  # only so: r/s may be radians
    (r"(/[ (]*)mK\b", r"\1m*K"),  # W/mK is not per millikelvin
    (r"/ *(rad|deg|°) *[*/ ] *(s|sec)$", r"/(\1/\2)"),  # a damper's N·m/rad·s is per angular speed
)
_TOKEN = re.compile(r"Δ?°[CFR](?![A-Za-z])|\^ ?-?\d+|[^\W\d]+|\d+|\S")
_WORD = re.compile(r"[^\W\d]|[°%‰]")
_POWER = re.compile(r"\^ ?(-?[1-9])")
_DATUM = re.compile(r"(m?bar|psi|[kM]?Pa)\s*\(?(g|gauge|a|abs|absolute)\)?", re.IGNORECASE)


@dataclass(frozen=True)
class Unit:
    """``made_of`` is pint's root units, in which the radian is kept. ``datum`` is gauge, absolute or not said."""

    size: float
    made_of: Any
    datum: str

    def matches(self, other: "Unit") -> bool:
        return (self.made_of, self.datum) == (other.made_of, other.datum) and math.isclose(self.size, other.size)


@cache
def read_unit(text: str) -> Unit:
    """The unit that ``text`` spells.

    Raises:
        ValueError: It is not a unit, or it has °C or °F anywhere but in a denominator.
    """
    text, datum = _split_datum(text)
    terms = _Parser(text).terms()
    if any(name in OFFSET_SCALES and power > 0 for name, power in terms):
        raise ValueError(f"{text!r} reads as a temperature on a scale; give the change in K")
    return _measure(terms, datum)


def to_kelvin(number: float, text: str) -> float:
    """A temperature on the scale that ``text`` spells.

    Raises:
        ValueError: It is no scale of temperature.
    """
    terms = _Parser(text).terms()
    for scale in ("kelvin", "degree_Rankine", *OFFSET_SCALES):
        if terms == [(scale, 1)]:
            temperature = _registry().Quantity(number, scale)
            return float(temperature.to("kelvin").magnitude)
    raise ValueError(f"{text!r} is not a scale of temperature; use one like °C or K")


def read_as_arithmetic(text: str) -> Unit | None:
    """What a calculator makes of a/b*c, where that is not what ``read_unit`` makes of it."""
    text, datum = _split_datum(text)
    terms = _Parser(text, as_arithmetic=True).terms()
    return None if terms == _Parser(text).terms() else _measure(terms, datum)


@lru_cache(maxsize=1000)  # asked of every cell of a table
def is_unit(text: str) -> bool:
    """Whether ``text`` is made of allowed words, whatever it measures."""
    unit, _ = _split_datum(text)
    try:
        return bool(_Parser(unit).terms())
    except ValueError:
        return False


def _split_datum(text: str) -> tuple[str, str]:
    """barg is bar, and gauge."""
    match = _DATUM.fullmatch(text)
    if not match:
        return text, ""
    return match[1], "gauge" if match[2].lower().startswith("g") else "absolute"


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def _measure(terms: Terms, datum: str) -> Unit:
    product = _registry().Unit("")
    for name, power in terms:
        product *= _registry().Unit(OFFSET_SCALES.get(name, name)) ** power
    one = _registry().Quantity(1.0, product)
    return Unit(size=float(one.to_base_units().magnitude), made_of=one.to_root_units().units, datum=datum)


def _plain(text: str) -> str:
    """The same unit with one spelling for each sign."""
    text = _SUPERSCRIPT.sub(r"^\g<0>", text).translate(_PLAIN_SIGNS)  # first, as Unicode takes º for an o
    text = unicodedata.normalize("NFKC", text).translate(_PLAIN_SIGNS)  # ℃, ㎜, ² and full-width letters
    for phrase, plain in _PHRASES:
        text = re.sub(phrase, plain, text)
    return text


class _Parser:
    """Recursive descent: a product is factors, and a factor is a word or a product in brackets, with a power."""

    def __init__(self, text: str, as_arithmetic: bool = False) -> None:
        self.tokens: list[str] = _TOKEN.findall(_plain(text))
        self.as_arithmetic = as_arithmetic
        self.malformed = ValueError(f"{text!r} is not a known unit")

    def terms(self) -> Terms:
        terms = self._product() if self.tokens else []
        if self.tokens or sum(abs(power) for _, power in terms) > _MOST_POWERS:
            raise self.malformed
        return terms

    def _take(self, token: str) -> bool:
        found = self.tokens[:1] == [token]
        if found:
            del self.tokens[0]
        return found

    def _product(self) -> Terms:
        if self.tokens[:2] == ["1", "/"]:
            self._take("1")
        terms = [] if self.tokens[:1] == ["/"] else self._factor()
        sign = 1
        while self.tokens and self.tokens[0] != ")":
            if self._take("/"):
                sign = -1
            else:
                self._take("*")  # or only a space
                if self.as_arithmetic:
                    sign = 1
            terms += _raised(self._factor(), sign)
        return terms

    def _factor(self) -> Terms:
        if self._take("("):
            inner = self._product()
            if not self._take(")"):
                raise self.malformed
            return _raised(inner, self._power())
        if not (self.tokens and _WORD.match(self.tokens[0])):
            raise self.malformed
        *firsts, last = names_of(self.tokens.pop(0))
        return [*((name, 1) for name in firsts), (last, self._power())]

    def _power(self) -> int:
        match = _POWER.fullmatch(self.tokens[0]) if self.tokens else None
        if not match:
            return 1
        del self.tokens[0]
        return int(match[1])


def _raised(terms: Terms, exponent: int) -> Terms:
    return [(name, power * exponent) for name, power in terms]
