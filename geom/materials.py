"""Isotropic materials, and a library of nominal room-temperature values."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from types import MappingProxyType

from geom.errors import GeometryError, require
from geom.hardening import as_points, hot_rolled, require_sound
from geom.units import GPa, MPa

GROUPS = (
    "steel",
    "forged steel",
    "stainless",
    "cast steel",
    "GJS",
    "GJM",
    "GJL",
    "wrought aluminium",
    "cast aluminium",
)
# The yield and tensile strengths of the library's materials that have a hardening curve, and that curve.
_ROLLED = {pair: hot_rolled(*pair) for pair in ((235 * MPa, 360 * MPa), (275 * MPa, 410 * MPa), (355 * MPa, 470 * MPa))}


@dataclass(frozen=True)
class Material:
    """An isotropic material.

    Args:
        youngs_modulus: In Pa.
        poisson_ratio: Between −1 and 0.5.
        density: In kg/m³.
        yield_strength: In Pa.
        thermal_expansion: The linear coefficient in 1/K, or None if it is not known.
        name: What reports call it.
        conductivity: Thermal, in W/(m·K), or None if it is not known.
        tensile_strength: R_m, in Pa, or None if it is not known.
        hardening: Pairs of plastic strain and true stress in Pa, from zero strain at the yield strength. With none it
            is perfectly plastic, and so is a copy of a library material whose strength has been changed.
        group: Its material group in the FKM guideline, or None: "steel", "forged steel", "stainless", "cast steel",
            "GJS", "GJM", "GJL", "wrought aluminium" or "cast aluminium".

    Raises:
        GeometryError: The modulus, density, strength or conductivity is not positive, Poisson's ratio is out of
            range, the hardening curve misses the yield strength or falls, or the group is unknown.
    """

    youngs_modulus: float
    poisson_ratio: float
    density: float
    yield_strength: float
    thermal_expansion: float | None = None
    name: str = "custom"
    conductivity: float | None = None
    tensile_strength: float | None = None
    hardening: tuple[tuple[float, float], ...] = ()
    group: str | None = None

    def __post_init__(self) -> None:
        for key in ("youngs_modulus", "density", "yield_strength"):
            require(0 < getattr(self, key) < math.inf, key, f"{key} must be positive")
        conducts = self.conductivity is None or 0 < self.conductivity < math.inf
        require(conducts, "conductivity", "conductivity must be positive")
        require(-1 < self.poisson_ratio < 0.5, "poisson_ratio", "poisson_ratio must lie between -1 and 0.5")
        is_strong = self.tensile_strength is None or 0 < self.tensile_strength < math.inf
        require(is_strong, "tensile_strength", "tensile_strength must be positive")

        curve = as_points(self.hardening)
        strengths = (self.yield_strength, self.tensile_strength or 0.0)
        if curve in _ROLLED.values() and curve != _ROLLED.get(strengths):
            curve = ()  # it came along in a copy, and is another steel's
        if curve:
            require_sound(curve, self.yield_strength)
        object.__setattr__(self, "hardening", curve)
        if self.group is not None:
            object.__setattr__(self, "group", _find_group(self.group))

    @property
    def shear_modulus(self) -> float:
        """G = E / 2(1 + ν), in Pa."""
        return self.youngs_modulus / (2 * (1 + self.poisson_ratio))


def _find_group(given: str) -> str:
    words = " ".join(str(given).casefold().replace("-", " ").replace("_", " ").split())
    words = words.replace("aluminum", "aluminium").replace("stainless steel", "stainless")
    for group in GROUPS:
        if group.casefold() == words:
            return group
    raise GeometryError(f"unknown group {given!r}; choose from {', '.join(GROUPS)}", "group")


# Strengths are those of thin sections; geom.grades has the thicker ones, and each value's condition.
# The columns are Young's modulus, Poisson's ratio, density, yield strength, thermal expansion and name.
_ELASTIC = (
    Material(210 * GPa, 0.30, 7850, 235 * MPa, 12e-6, "S235", conductivity=53),
    Material(210 * GPa, 0.30, 7850, 275 * MPa, 12e-6, "S275", conductivity=53),
    Material(210 * GPa, 0.30, 7850, 355 * MPa, 12e-6, "S355", conductivity=53),
    Material(210 * GPa, 0.30, 7850, 340 * MPa, 11.5e-6, "C45", conductivity=48),
    Material(210 * GPa, 0.30, 7850, 430 * MPa, 11.5e-6, "C45+QT", conductivity=48),
    Material(210 * GPa, 0.30, 7850, 750 * MPa, 11.5e-6, "42CrMo4", conductivity=42),
    Material(200 * GPa, 0.30, 7900, 210 * MPa, 16e-6, "X5CrNi18-10", conductivity=15),
    Material(110 * GPa, 0.26, 7200, 165 * MPa, 11e-6, "GJL-250", conductivity=48),
    Material(169 * GPa, 0.275, 7100, 320 * MPa, 12.5e-6, "GJS-500", conductivity=35),
    Material(75 * GPa, 0.33, 2660, 130 * MPa, 20e-6, "AlSi12", conductivity=150),
    Material(69 * GPa, 0.33, 2700, 240 * MPa, 23.5e-6, "6061-T6", conductivity=167),
    Material(71 * GPa, 0.33, 2800, 460 * MPa, 23.5e-6, "7075-T6", conductivity=130),
    Material(114 * GPa, 0.34, 4430, 830 * MPa, 8.6e-6, "Ti-6Al-4V", conductivity=6.7),
)
# Tensile strength in MPa, and the FKM group. The guideline does not cover titanium.
_TENSILE = {
    "S235": (360, "steel"),
    "S275": (410, "steel"),
    "S355": (470, "steel"),
    "C45": (620, "steel"),
    "C45+QT": (650, "steel"),
    "42CrMo4": (1000, "steel"),
    "X5CrNi18-10": (520, "stainless"),
    "GJL-250": (250, "GJL"),
    "GJS-500": (500, "GJS"),
    "AlSi12": (240, "cast aluminium"),
    "6061-T6": (260, "wrought aluminium"),
    "7075-T6": (530, "wrought aluminium"),
    "Ti-6Al-4V": (895, None),
}


def _past_yield(material: Material) -> Material:
    tensile, group = _TENSILE[material.name]
    curve = _ROLLED.get((material.yield_strength, tensile * MPa), ())
    return replace(material, tensile_strength=tensile * MPa, hardening=curve, group=group)


_LIBRARY = tuple(map(_past_yield, _ELASTIC))
MATERIALS: Mapping[str, Material] = MappingProxyType({entry.name: entry for entry in _LIBRARY})
"""The library's materials by name, such as ``MATERIALS["S355"]``. It is read-only."""


def find_material(material: Material | str) -> Material:
    """The library entry of that name, in any letter case; a ``Material`` passes through."""
    if isinstance(material, Material):
        return material
    for entry in _LIBRARY:
        if entry.name.casefold() == material.strip().casefold():
            return entry
    raise GeometryError(f"unknown material {material!r}; the library has {', '.join(MATERIALS)}", "material")
