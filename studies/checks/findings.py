"""What a study finds: values, checks, warnings, and what it did not check."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

import numpy as np

from fem.errors import SolveError
from studies.display import UNITS, digits_apart, show, show_apart, show_rounded

Kind = Literal["verification", "design", "published"]
Place = Sequence[float] | np.ndarray

# Significant digits. Dimensions, masses and forces in equilibrium are known to more than are ever shown.
USUAL_DIGITS = 4
ESTIMATE_DIGITS = 3
ERROR_DIGITS = 2
_COUNT_DIGITS = 7
_ROUNDING_GAP = 0.01  # two figures that are further apart are not alike in three digits
_ESTIMATED_UNITS = ("", "%", "MPa", "µm", "Hz", "h")  # factors, stresses, gaps, frequencies and lives
_ESTIMATED_KEYS = ("displacement", "deflection", "energy", "slip", "buckling_load", "collapse_load")
_ERROR_KEYS = ("uncertainty", "error", "error_estimate", "gci")
WELL_CONVERGED = 1e-3  # a value whose measured uncertainty is less deserves the usual digits
_LEAST_UNCERTAINTY = 1e-4  # that is shown, as the value's own last digit is no finer
_VECTOR_KEYS = ("displacement", ".stress", ".force", ".moment", "reaction", ".place")
_SOLVER_NOISE = 1e-6  # of the run's largest load
# In m. They turn a moment into a force, and back, without overstating either.
_LONG_LEVER = 1.0
_SHORT_LEVER = 0.01
_FIGURES = re.compile(r"-?\d[\d.e+-]*")


@dataclass(frozen=True)
class Value:
    """One of a run's values. ``str(value)`` gives it in engineering units.

    Attributes:
        value: A number, or a tuple of them, in SI.
        unit: Its SI unit, such as "Pa". A pure number has "1".
        shown: The unit that the report shows it in, such as "MPa".
    """

    value: Any
    unit: str
    shown: str = field(default="", repr=False)

    def __str__(self) -> str:
        return show(self.value, self.shown)


@dataclass(frozen=True)
class Check:
    """A value against its reference or limit. ``str(check)`` gives both in engineering units.

    Attributes:
        name: What is checked, for people. Its wording may change between releases.
        kind: A "design" check asks whether the machine is good enough, and a "verification" check whether the
            numbers can be trusted. A "published" one compares with a printed figure, and never sways the verdict.
        value: What the run found, in SI.
        reference: What it should agree with, or its limit, in SI.
        unit: The SI unit of both. A pure number has "1".
        tolerance: The gap that "≈" allows, as a fraction of the reference. A limit has 0.
        passed: Whether the relation holds.
        note: Where the reference comes from, or what to do about a failure.
        relation: "≈", "≤" or "≥", with the value on its left.
        shown: The unit that the report shows the numbers in, such as "MPa".
        key: The name to pick a check by, which is the same in every release.
        load_case: For a part with several load cases, the one that this check is of.
        place: The point (x, y, z) of a mesh at which it is decided, in m. Empty if it has no one place.
    """

    name: str
    kind: Kind
    value: float
    reference: float
    unit: str
    tolerance: float
    passed: bool
    note: str
    relation: str
    shown: str = field(default="", repr=False)
    key: str = ""
    load_case: str = ""
    place: tuple[float, ...] = ()

    @property
    def local_key(self) -> str:
        """Its key within its load case: "static.safety_factor" for "cases.bump.static.safety_factor"."""
        return self.key.removeprefix(f"cases.{self.load_case}.")

    @property
    def margin(self) -> float | None:
        """What is allowed over what is asked, less one: 0.2 for a safety factor of 1.8 where 1.5 is required.

        It is negative if the check fails. It is None where no ratio means anything: against a limit of zero, for a
        yes or a no, and for a factor that was followed only as far as its limit.
        """
        if self.relation == "≈":
            allowed = self.tolerance * abs(self.reference)
            asked = abs(self.value - self.reference)
        elif self.relation == "≥":
            allowed = self.value
            asked = self.reference
        else:
            allowed = self.reference
            asked = self.value
        is_condition = asked == allowed and not self.shown
        if not self.reference or asked <= 0 or is_condition:
            return None
        return allowed / asked - 1

    def figures(self) -> tuple[str, str]:
        """The value and the reference as text, in engineering units.

        Returns:
            Both, with the digits that they deserve. Rounding never moves a value to its limit's other side, nor a
            failing one onto it.
        """
        digits = ESTIMATE_DIGITS if self.shown in _ESTIMATED_UNITS and self.relation != "≈" else USUAL_DIGITS
        if self.relation == "≥" and not self.shown and show(self.reference, digits=digits) != show(self.reference):
            digits = USUAL_DIGITS  # a required factor of 1.125 is given in full
        if not self.shown and float(self.value).is_integer():
            digits = _COUNT_DIGITS
        if not self.passed:
            return show_apart(self.value, self.reference, self.shown, digits)
        return show_rounded(self.value, self.shown, digits), show_rounded(self.reference, self.shown, digits)

    def gap(self) -> tuple[str, str]:
        """How far the value is from its reference.

        Returns:
            The relative gap and the tolerance as text, such as ("0.12 %", "± 2 %"). Both are empty for a limit,
            and for a reference of zero.
        """
        if self.relation != "≈" or not self.reference:
            return "", ""
        gap = self.value / self.reference - 1
        if self.passed:
            return show(round(gap, 7), "%", ERROR_DIGITS), "± " + show(self.tolerance, "%", 3)
        size, tolerance = show_apart(abs(gap), self.tolerance, "%", 3)
        return size if gap > 0 else f"-{size}", f"± {tolerance}"

    def __str__(self) -> str:
        against = {"≈": "against", "≤": "with a limit of", "≥": "with a required"}[self.relation]
        value, reference = self.figures()
        return f"{self.name}: {value} {against} {reference}"


def failures(checks: Iterable[Check]) -> list[Check]:
    """The failed checks that count in the verdict."""
    return [check for check in checks if not check.passed and check.kind != "published"]


def by_key(checks: Iterable[Check]) -> dict[str, Check]:
    """Those that count in the verdict. Where two share a key, the later is numbered."""
    keyed: dict[str, Check] = {}
    for check in checks:
        if check.kind != "published":
            key = check.key
            while key in keyed:
                key += "+"
            keyed[key] = check
    return keyed


def kind_of_note(note: str) -> str:
    """A warning or remark without its figures, but with the names that it quotes."""
    return _FIGURES.sub("", note) + "".join(re.findall(r"'[^' ]+'", note))


@dataclass
class Findings:
    """Gathers a study's values and checks. Numbers are SI; ``shown`` names the unit to display them in.

    ``warnings`` bear on safety, and are counted in the verdict; ``remarks`` do not. ``not_checked`` lists the ways
    of failing that the run says nothing about.
    """

    values: dict[str, Value] = field(default_factory=dict)
    checks: list[Check] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    not_checked: list[str] = field(default_factory=list)

    def add(self, key: str, value: float | Sequence[float] | np.ndarray, shown: str = "") -> None:
        _require_finite(key, value)
        plain = np.asarray(value).tolist()
        if isinstance(plain, list):
            plain = tuple(plain)
        self.values[key] = Value(plain, unit=UNITS[shown][0], shown=shown)

    def text(self, key: str) -> str:
        """The value with the digits that it deserves, and its mesh uncertainty if known; a dash if there is none."""
        if key not in self.values:
            return "–"
        gci = self.values.get(f"convergence.{key}.gci")
        if not gci:
            return self._figure(key, _deserved_digits(key, self.values[key].shown))
        digits = USUAL_DIGITS if gci.value < WELL_CONVERGED else ESTIMATE_DIGITS
        return f"{self._figure(key, digits)} ± {show(max(gci.value, _LEAST_UNCERTAINTY), '%', ERROR_DIGITS)}"

    def _figure(self, key: str, digits: int) -> str:
        value = self.values[key]
        if np.asarray(value.value).dtype.kind in "bi":  # counts
            return str(value)
        numbers = np.atleast_1d(np.array(value.value, float))
        numbers[np.abs(numbers) < self._least_worth_showing(key, digits)] = 0
        for check in failures(self.checks):
            if check.shown == value.shown and _could_be_confused(numbers, check):
                digits = digits_apart(check.value, check.reference, check.shown, digits)
        return show_rounded(numbers, value.shown, digits)

    def _least_worth_showing(self, key: str, digits: int) -> float:
        """A vector is known to the last digit of its largest component. A support that carries nothing has the
        rounding of those that carry much.
        """
        value = self.values[key]
        least = 0.5 * 10**-digits * _size(value) if key.endswith(_VECTOR_KEYS) else 0.0
        return max(least, self._noise_in_loads.get(value.unit, 0.0))

    @cached_property
    def _noise_in_loads(self) -> dict[str, float]:
        """By unit, once all values are in. Under a pure torque every force is noise, and the other way round."""

        def largest(unit: str) -> float:
            return max((_size(value) for value in self.values.values() if value.unit == unit), default=0)

        force = largest("N")
        moment = largest("N*m")
        return {
            "N": _SOLVER_NOISE * max(force, moment / _LONG_LEVER),
            "N*m": _SOLVER_NOISE * max(moment, force * _SHORT_LEVER),
        }

    def agree(
        self,
        key: str,
        name: str,
        value: float,
        reference: float,
        shown: str,
        tolerance: float,
        note: str,
        kind: Kind = "verification",
    ) -> None:
        passed = abs(value - reference) <= tolerance * abs(reference)
        self._check(key, name, kind, value, "≈", reference, shown, passed=passed, note=note, tolerance=tolerance)

    def published(
        self, key: str, name: str, value: float, printed: float, shown: str, tolerance: float, note: str
    ) -> None:
        self.agree(f"published.{key}", name, value, printed, shown, tolerance, note, "published")

    def at_most(
        self,
        key: str,
        name: str,
        value: float,
        limit: float,
        shown: str,
        note: str,
        kind: Kind = "design",
        place: Place = (),
    ) -> None:
        self._check(key, name, kind, value, "≤", limit, shown, passed=value <= limit, note=note, place=place)

    def at_least(
        self,
        key: str,
        name: str,
        value: float,
        limit: float,
        shown: str,
        note: str,
        kind: Kind = "design",
        place: Place = (),
    ) -> None:
        self._check(key, name, kind, value, "≥", limit, shown, passed=value >= limit, note=note, place=place)

    def small(self, key: str, name: str, gap: float, limit: float, note: str) -> None:
        """A verification whose relative gap is already worked out."""
        self.at_most(key, name, gap, limit, "%", note, "verification")

    def refuse(self, key: str, name: str, gap: float, note: str) -> None:
        """A verification that fails outright, with the relative gap that shows it."""
        self._check(key, name, "verification", gap, "≤", 0, "%", passed=False, note=note)

    def _check(
        self,
        key: str,
        name: str,
        kind: Kind,
        value: float,
        relation: str,
        reference: float,
        shown: str,
        *,
        passed: bool,
        note: str,
        tolerance: float = 0,
        place: Place = (),
    ) -> None:
        _require_finite(name, [value, reference])
        check = Check(
            key=key,
            name=name,
            kind=kind,
            value=float(value),
            relation=relation,
            reference=float(reference),
            unit=UNITS[shown][0],
            tolerance=tolerance,
            passed=bool(passed),
            note=note,
            shown=shown,
            place=tuple(map(float, place)),
        )
        self.checks.append(check)


def _size(value: Value) -> float:
    return float(np.abs(value.value).max(initial=0))


def _deserved_digits(key: str, shown: str) -> int:
    if key.endswith(_ERROR_KEYS):
        return ERROR_DIGITS
    if shown in _ESTIMATED_UNITS or key.endswith(_ESTIMATED_KEYS):
        return ESTIMATE_DIGITS
    return USUAL_DIGITS


def _could_be_confused(numbers: np.ndarray, check: Check) -> bool:
    """Whether rounding could make the check's value, its limit and one of these look alike."""
    gap = _ROUNDING_GAP * abs(check.reference)
    return abs(check.value - check.reference) <= gap and bool((np.abs(numbers - check.reference) <= gap).any())


def _require_finite(name: str, value: Any) -> None:
    if not np.isfinite(value).all():
        raise SolveError(f"{name} came out as infinite or undefined, so there is no result")
