"""Works out a STEP file's units, and restates them in the one form that OpenCASCADE reads rightly.

Left to itself, it takes a unit that it cannot follow for a millimetre, and says nothing.
"""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass

from geom.errors import GeometryError
from geom.formats.step_text import StepText, references_in
from geom.units import deg, inch, mm

_PREFIXES = {
    "": 1.0,
    "KILO": 1e3,
    "HECTO": 1e2,
    "DECA": 1e1,
    "DECI": 1e-1,
    "CENTI": 1e-2,
    "MILLI": 1e-3,
    "MICRO": 1e-6,
    "NANO": 1e-9,
}
# Names that leave no doubt about a unit's size, in metres or radians.
_NAMED_SIZES = {
    "inch(es)?|in": inch,
    "foot|feet|ft": 12 * inch,
    "yards?": 36 * inch,
    "met(re|er)s?|m": 1.0,
    "centimet(re|er)s?|cm": 10 * mm,
    "millimet(re|er)s?|mm": mm,
    "degrees?|deg": deg,
    "radians?|rad": 1.0,
}
ROUNDING = 1e-3  # some writers give a degree as 0.01745
_SI_UNIT = re.compile(r"SI_UNIT\s*\([^.)]*(?:\.(\w+)\.\s*,\s*)?\.(\w+)\.\s*\)")
_FACTOR = re.compile(r"MEASURE_WITH_UNIT\s*\(\s*(?:\w+\s*\()?\s*([-+]?[\d.]+(?:E[-+]?\d+)?)\s*\)?\s*,\s*#(\d+)")
# The only faces whose shape depends on a number in the unit of angle.
_USES_ANGLES = "CONICAL_SURFACE|RECTANGULAR_TRIMMED_SURFACE"


@dataclass(frozen=True)
class Unit:
    """``size`` is in ``base``, which is METRE or RADIAN."""

    name: str
    size: float
    base: str


def restate_units(step: StepText, contexts: Iterable[int]) -> tuple[StepText, str]:
    """The same file with its units defined directly in SI, and the names of its units of length.

    Args:
        step: The file as it was written.
        contexts: The representation contexts in which bodies are drawn or placed. Each has its own units.

    Raises:
        GeometryError: A unit is missing, cannot be worked out, or contradicts its name.
    """
    entities = dict(step.entities)
    last = max(entities, default=0)
    names = set()

    def add(text: str) -> str:
        nonlocal last
        last += 1
        entities[last] = text
        return f"#{last}"

    def define(unit: Unit, kind: str, length_exponent: str) -> str:
        base = add(_complex(f"{kind}_UNIT()", "NAMED_UNIT(*)", f"SI_UNIT($,.{unit.base}.)"))
        factor = add(f"{kind}_MEASURE_WITH_UNIT({kind}_MEASURE({unit.size:.16E}),{base})")
        exponents = add(f"DIMENSIONAL_EXPONENTS({length_exponent},0.,0.,0.,0.,0.,0.)")
        return add(_complex(f"CONVERSION_BASED_UNIT('',{factor})", f"{kind}_UNIT()", f"NAMED_UNIT({exponents})"))

    for context in sorted(contexts):
        length = _unit_of(step, context, "LENGTH_UNIT", "METRE")
        names.add(length.name)
        units = [define(length, "LENGTH", "1.")]
        try:
            units.append(define(_unit_of(step, context, "PLANE_ANGLE_UNIT", "RADIAN"), "PLANE_ANGLE", "0."))
        except GeometryError:
            if step.of_type(_USES_ANGLES):
                raise
        parts = [
            "GEOMETRIC_REPRESENTATION_CONTEXT(3)",
            f"GLOBAL_UNIT_ASSIGNED_CONTEXT(({','.join(units)}))",
            "REPRESENTATION_CONTEXT('','')",
        ]
        parts += re.findall(r"GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT\s*\(\s*\([^)]*\)\s*\)", step.entities[context])
        entities[context] = _complex(*parts)
    return StepText(step.name, entities, step.written), " and ".join(sorted(names))


def _complex(*parts: str) -> str:
    """STEP lists the parts of a complex entity in alphabetical order."""
    return f"({''.join(sorted(parts))})"


def _unit_of(step: StepText, context: int, kind: str, base: str) -> Unit:
    """A context's one unit of length, or of angle."""
    word = "length" if base == "METRE" else "angle"
    assigned = re.search(r"GLOBAL_UNIT_ASSIGNED_CONTEXT\s*\(([^)]*)", step.entities[context])
    listed = references_in(assigned[1]) if assigned else []
    units = [_resolve(step, n) for n in listed if kind in step.types(n) or f".{base}." in step.entities[n]]
    if not units:
        raise GeometryError(
            f"{step.name} states no unit of {word} in context #{context}, so its size is unknown; export it again"
        )
    for unit in units:
        if unit.base != base:
            raise step.damaged(f"the {unit.name}, in context #{context}, is not defined as a unit of {word}")
        if not math.isclose(unit.size, units[0].size):
            raise step.damaged(f"context #{context} has two units of {word}, {units[0].name} and {unit.name}")
    return units[0]


def _resolve(step: StepText, number: int, through: tuple[int, ...] = ()) -> Unit:
    """Follows a chain of definitions, such as foot to inch to millimetre, down to an SI unit."""
    text = step.entities[number]
    unknown = step.damaged(f"the size of the unit {step.describe(number)} cannot be worked out")
    converted = re.search(r"CONVERSION_BASED_UNIT\s*\([^)]*#(\d+)\s*\)", text)
    if not converted:
        si = _SI_UNIT.search(text)
        if not si or (prefix := si[1] or "") not in _PREFIXES:
            raise unknown
        return Unit((prefix + si[2]).lower(), _PREFIXES[prefix], si[2])
    factor = _FACTOR.search(step.entities[int(converted[1])])
    if not factor or number in through:
        raise unknown
    inner = _resolve(step, int(factor[2]), (*through, number))
    try:
        multiple = float(factor[1])
    except ValueError:
        raise unknown from None
    if not 0 < multiple < math.inf:
        raise unknown
    definition = f"{multiple:g} {inner.name}"
    name = next(iter(step.strings(number)), "").lower()
    size = multiple * inner.size
    usual = next((usual for pattern, usual in _NAMED_SIZES.items() if re.fullmatch(pattern, name)), None)
    if usual is None:
        return Unit(f"{name or 'unit'} of {definition}", size, inner.base)
    if not math.isclose(size, usual, rel_tol=ROUNDING):
        raise step.damaged(f"the unit #{number} is named {name!r} but defined as {definition}, so sizes are in doubt")
    return Unit(name, size, inner.base)
