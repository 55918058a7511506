"""The tables that every study states its inputs in."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from geom.grades import Strength
from studies.display import labelled, show, show_bare
from studies.report.page import Table

GIVEN_DIGITS = 6  # an input is shown as it was given
_STIFFNESS_AND_STRENGTH = {
    "youngs_modulus": ("Young's modulus", "GPa"),
    "poisson_ratio": ("Poisson's ratio", ""),
    "density": ("Density", "kg/m³"),
    "yield_strength": ("Yield strength", "MPa"),
    "tensile_strength": ("Tensile strength", "MPa"),
}
_THERMAL = {"thermal_expansion": ("Expansion", "µm/(m·K)"), "conductivity": ("Conductivity", "W/(m·K)")}
Quantity = tuple[str, float | Sequence[float] | np.ndarray | None, str]


def materials_table(strengths: Mapping[str, Strength], is_heated: bool = False) -> Table:
    """By part, with the strengths of its ruling section. Parts that are alike share a row."""
    parts: dict[Strength, list[str]] = {}
    for part, strength in strengths.items():
        parts.setdefault(strength, []).append(part)
    columns = _STIFFNESS_AND_STRENGTH | (_THERMAL if is_heated else {})
    rows = []
    for strength, names in parts.items():
        values = [optional(getattr(strength.material, key), shown) for key, (_, shown) in columns.items()]
        rows.append([", ".join(names), strength.material.name, *values])
    return Table(
        title="Materials",
        header=["Part", "Material", *(labelled(*column) for column in columns.values())],
        rows=rows,
        notes=[f"Strength: {strength.basis}." for strength in parts],
    )


def optional(value: float | None, shown: str) -> str:
    """Without its unit; a dash if it is not known."""
    return "–" if value is None else show_bare(value, shown)


def given(value: float | Sequence[float] | np.ndarray, shown: str) -> str:
    return show(value, shown, GIVEN_DIGITS)


def quantities_table(title: str, quantities: Iterable[Quantity]) -> Table:
    """Each has a label, a value and the unit to show it in. One without a value is left out."""
    rows = [[label, given(value, shown)] for label, value, shown in quantities if value is not None]
    return Table(title, ["", "Value"], rows)


def supports_table(rows: Sequence[tuple[str, str]]) -> Table:
    """How each of a machine's models is held, which its case does not choose."""
    return Table("Supports", ["Model", "How it is held"], rows)
