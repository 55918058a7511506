"""Stress in the fillets of a solid crank throw, by the notch factors of IACS UR M53.

They are fits to strain-gauge tests. The constants here are from memory; finite elements check the crank pin's.
"""

import math
from dataclasses import dataclass

from numpy.polynomial.polynomial import polyval

# Over the crank pin's diameter, the ranges that were tested. A lower overlap counts as the least here.
OVERLAPS = (-0.5, 0.5)
WEB_THICKNESSES = (0.2, 0.8)
WEB_WIDTHS = (1.1, 2.2)
FILLET_RADII = (0.03, 0.13)


@dataclass(frozen=True)
class Throw:
    """Lengths are in m. Outside the tested range, each fit but that for the fillet's radius stays at its end."""

    crank_radius: float
    pin_diameter: float
    journal_diameter: float
    web_thickness: float
    web_width: float
    fillet_radius: float

    @property
    def _overlap(self) -> float:
        return (self.pin_diameter + self.journal_diameter) / 2 - self.crank_radius

    @property
    def is_in_range(self) -> bool:
        ranges = (
            (self.web_thickness, WEB_THICKNESSES),
            (self.web_width, WEB_WIDTHS),
            (self.fillet_radius, FILLET_RADII),
            (self._overlap, (-math.inf, OVERLAPS[1])),
        )
        return all(low <= length / self.pin_diameter <= high for length, (low, high) in ranges)

    @property
    def _ratios(self) -> tuple[float, float, float, float]:
        """The rule's 1 − s, w, b and r."""

        def within(length: float, limits: tuple[float, float]) -> float:
            return min(max(length / self.pin_diameter, limits[0]), limits[1])

        return (
            1 - within(self._overlap, OVERLAPS),
            within(self.web_thickness, WEB_THICKNESSES),
            within(self.web_width, WEB_WIDTHS),
            self.fillet_radius / self.pin_diameter,
        )

    @property
    def _web_modulus(self) -> float:
        return self.web_width * self.web_thickness**2 / 6

    @property
    def pin_bending(self) -> float:
        """In the crank pin's fillet, for each N·m at the middle of the web: α_B over the web's modulus."""
        apart, w, b, r = self._ratios
        by_web = [
            polyval(w, (-4.1883, 29.2004, -77.5925, 91.9454, -40.0416)),
            polyval(w, (9.5440, -58.3480, 159.3415, -192.5846, 85.2916)),
            polyval(w, (-3.8399, 25.0444, -70.5571, 87.0328, -39.1832)),
        ]
        of_web = polyval(apart, by_web) * 2.1790 * w**0.7171 * polyval(b, (0.6840, -0.0077, 0.1473))
        return float(2.6914 * of_web * 0.2081 * r**-0.5231 / self._web_modulus)

    @property
    def journal_bending(self) -> float:
        """In the journal's fillet, for each N·m at the middle of the web: β_B over the web's modulus."""
        apart, w, b, r = self._ratios
        by_web = [
            polyval(w, (-1.7625, 2.9821, -1.5276)),
            polyval(w, (5.1169, -5.8089, 3.1391)),
            polyval(w, (-2.1567, 2.3297, -1.2952)),
        ]
        of_web = polyval(apart, by_web) * 2.2422 * w**0.7548 * polyval(b, (0.5616, 0.1197, 0.1176))
        return float(2.7146 * of_web * 0.1908 * r**-0.5568 / self._web_modulus)

    @property
    def journal_compression(self) -> float:
        """In the journal's fillet, for each N of radial force in the web: β_Q over the web's area."""
        apart, w, b, r = self._ratios
        of_web = polyval(apart, (0.4368, 2.1630, -1.5212)) * w / (0.0637 + 0.9369 * w) * (b - 0.5)
        return float(3.0128 * of_web * 0.5331 * r**-0.2038 / (self.web_width * self.web_thickness))

    def torsion(self, diameter: float) -> float:
        """Shear in the fillet of the pin or the journal of that diameter, for each N·m: α_T over its polar modulus."""
        apart, w, b, _ = self._ratios
        of_fillet = (self.fillet_radius / diameter) ** (-0.322 + 0.1015 * apart)
        of_web = polyval(b, (7.8955, -10.654, 5.3482, -0.857)) * w**-0.145
        return float(0.8 * of_fillet * of_web / (math.pi * diameter**3 / 16))
