"""Engineering units for the terminal and the report. Numbers stay SI until they are shown."""

import math
from collections.abc import Sequence

import numpy as np

# Shown unit: its SI unit as results.json spells it, and its size in that unit.
UNITS: dict[str, tuple[str, float]] = {
    "": ("1", 1),
    "%": ("1", 1e-2),
    "dB": ("dB", 1),
    "m": ("m", 1),
    "mm": ("m", 1e-3),
    "µm": ("m", 1e-6),
    "mm²": ("m^2", 1e-6),
    "mm³": ("m^3", 1e-9),
    "cm³": ("m^3", 1e-6),
    "L": ("m^3", 1e-3),
    "l/min": ("m^3/s", 1e-3 / 60),
    "kg/s": ("kg/s", 1),
    "kg": ("kg", 1),
    "kg·m²": ("kg*m^2", 1),
    "s": ("s", 1),
    "ms": ("s", 1e-3),
    "h": ("s", 3600),
    "°": ("rad", math.pi / 180),
    "Hz": ("Hz", 1),
    "rpm": ("rad/s", math.pi / 30),
    "m/s": ("m/s", 1),
    "mm/s": ("m/s", 1e-3),
    "m/s²": ("m/s^2", 1),
    "N": ("N", 1),
    "kN": ("N", 1e3),
    "N·m": ("N*m", 1),
    "N·m/rad": ("N*m/rad", 1),
    "kN·m/rad": ("N*m/rad", 1e3),
    "rad/s³": ("rad/s^3", 1),
    "m/s³": ("m/s^3", 1),
    "N/mm": ("N/m", 1e3),
    "µm/kN": ("m/N", 1e-9),
    "bar": ("Pa", 1e5),
    "MPa": ("Pa", 1e6),
    "J": ("J", 1),
    "W": ("W", 1),
    "kW": ("W", 1e3),
    "W/m²": ("W/m^2", 1),
    "W/(m²·K)": ("W/(m^2*K)", 1),
    "K": ("K", 1),
    "°C": ("K", 1),
    "GPa": ("Pa", 1e9),
    "kg/m³": ("kg/m^3", 1),
    "µm/(m·K)": ("1/K", 1e-6),
    "W/(m·K)": ("W/(m*K)", 1),
}
ZEROS = {"°C": 273.15}  # where a scale's zero lies, in its SI unit
NOISE = 1e-7  # of a vector's largest component; a smaller one is rounding, and is shown as 0
# A number is rounding by itself below these, in its shown unit: 1e-7 mm is the size of an atom.
_FINEST = dict.fromkeys(("mm", "µm", "°", "mm/s", "N", "kN", "N·m", "bar", "MPa", "W"), 1e-7) | {"%": 1e-5}
_FINEST_OF_OTHERS = 1e-12
MOST_DIGITS = 17  # which tell any two floats apart


def scaled(value: float | Sequence[float] | np.ndarray, shown: str) -> np.ndarray:
    """An SI value, or a list of them, in the unit ``shown``."""
    return (np.asarray(value, float) - ZEROS.get(shown, 0)) / UNITS[shown][1]


def show(value: float | Sequence[float] | np.ndarray, shown: str = "", digits: int = 4) -> str:
    """An SI value, or a list of them, as text in the unit ``shown``."""
    return _with_unit([_number(x, digits) for x in _without_noise(value, shown)], shown)


def show_rounded(value: float | Sequence[float] | np.ndarray, shown: str, digits: int) -> str:
    """As ``show``, but a large number has no more digits either: 6021 Hz to three is 6020 Hz."""
    return _with_unit([_number(_rounded(x, digits), digits) for x in _without_noise(value, shown)], shown)


def show_place(point: Sequence[float] | np.ndarray) -> str:
    """A point of a mesh, to a hundredth of a millimetre."""
    return show(np.round(point, 5), "mm")


def show_bare(value: float, shown: str) -> str:
    """Without its unit, for a column whose heading has that."""
    return _number(_without_noise(value, shown)[0], 4)


def show_apart(one: float, other: float, shown: str, digits: int) -> tuple[str, str]:
    """Both, with these ``digits`` or as many more as it takes to tell them apart. Neither counts as noise."""
    digits = digits_apart(one, other, shown, digits)
    texts = [_with_unit([_number(_rounded(x, digits), digits)], shown) for x in scaled([one, other], shown)]
    return texts[0], texts[1]


def digits_apart(one: float, other: float, shown: str, digits: int) -> int:
    """The fewest, from ``digits`` up, at which two values that differ are shown so."""
    first, second = scaled([one, other], shown)
    while digits < MOST_DIGITS and first != second and _rounded(first, digits) == _rounded(second, digits):
        digits += 1
    return digits


def _without_noise(value: float | Sequence[float] | np.ndarray, shown: str) -> np.ndarray:
    numbers = scaled(value, shown).ravel()
    sizes = np.abs(numbers)
    finest = _FINEST.get(shown, _FINEST_OF_OTHERS)
    numbers[sizes < max(finest, NOISE * sizes.max(initial=0))] = 0
    return numbers


def _with_unit(numbers: Sequence[str], shown: str) -> str:
    text = ", ".join(numbers) or "none"
    return text + shown if shown in ("", "°") else f"{text} {shown}"


def _rounded(x: float, digits: int) -> float:
    return float(f"{x:.{digits}g}")


def _number(x: float, digits: int) -> str:
    if 10**digits - 0.5 <= abs(x) < 1e10:  # 12345 reads better than 1.234e+04
        return f"{x:.0f}"
    return f"{x + 0.0:.{digits}g}"  # adding zero turns -0 into 0


def labelled(name: str, shown: str) -> str:
    return f"{name} [{shown}]" if shown else name
