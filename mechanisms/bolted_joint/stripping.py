"""The load that strips a thread: Alexander's (1977) method, as in ISO/TR 16224, with a plain bore in the nut.

The coefficients, ISO 965-1's tolerances and ISO 898-2's hardnesses are from memory of those standards.
"""

import math
from dataclasses import dataclass

import numpy as np

from mechanisms.fasteners import Bolt

BORE_DEPTH = 1.082532  # the nut's minor diameter D₁ lies this many pitches below the nominal diameter
SHEAR_RATIO = 0.6  # shear over tensile strength, in ISO/TR 16224
BOLT_SHEAR_RATIO = {"8.8": 0.65, "10.9": 0.62, "12.9": 0.6}  # VDI 2230
TENSILE_PER_HARDNESS = 3.2e6  # Pa for each HV

# Alexander's fits, highest power first, each with the range of its argument that he tested.
DILATION_FIT = (-1, 3.8, -2.61)
WIDTH_RATIOS = (1.4, 1.9)
BOLT_BENDING_FIT = (0.9353, -6.057, 14.107, -13.682, 5.594)
NUT_BENDING_FIT = (1.296, -2.896, 1.769, 0.728)
STRENGTH_RATIOS = (0.4, 2.2)
EQUAL_BENDING = 0.897  # both fits' value for threads of equal strength, which the stronger thread keeps


@dataclass(frozen=True)
class Threads:
    """A bolt in a nut or a tapped part.

    Attributes:
        bolt: Its size and grade.
        engagement: The length of full thread that they share, without chamfers, in m.
        width: The nut's across its flats, or the tapped part's diameter, in m.
        nut_strength: The internal thread's, in shear, in Pa.
        is_loosest: Whether they have the loosest fit of 6H/6g, in place of the basic profile.
    """

    bolt: Bolt
    engagement: float
    width: float
    nut_strength: float
    is_loosest: bool = False

    @property
    def dilation(self) -> float:
        """C₁: a thin nut spreads, and loses its grip."""
        width_ratio = min(self.width / self.bolt.diameter, WIDTH_RATIOS[1])
        return float(np.polyval(DILATION_FIT, width_ratio))

    @property
    def stripping_load(self) -> float:
        return min(self.stripping_loads)

    @property
    def stripping_loads(self) -> tuple[float, float]:
        """Of the bolt's thread, and of the nut's."""
        bolt_area, nut_area = self._shear_areas()
        bolt_load = bolt_shear_strength(self.bolt) * bolt_area
        nut_load = self.nut_strength * nut_area
        bolt_bending, nut_bending = _bending_factors(nut_load / bolt_load)
        return bolt_load * self.dilation * bolt_bending, nut_load * self.dilation * nut_bending

    def _shear_areas(self) -> tuple[float, float]:
        """The bolt's thread shears along the nut's bore, and the nut's along the bolt's crests."""
        bolt = self.bolt
        loss = _loosest_fit(bolt) if self.is_loosest else _Fit(0, 0, 0, 0)
        crest = bolt.diameter - loss.crest
        bore = bolt.diameter - BORE_DEPTH * bolt.pitch + loss.bore

        def area(diameter: float, past_pitch_line: float) -> float:
            tooth_width = bolt.pitch / 2 + past_pitch_line * math.tan(math.radians(30))
            return math.pi * diameter * tooth_width * self.engagement / bolt.pitch

        bolt_area = area(bore, bolt.pitch_diameter - loss.bolt_flanks - bore)
        nut_area = area(crest, crest - bolt.pitch_diameter - loss.nut_flanks)
        return bolt_area, nut_area


@dataclass(frozen=True)
class _Fit:
    """How much material each diameter may lack, in m."""

    crest: float
    bore: float
    bolt_flanks: float
    nut_flanks: float


def _loosest_fit(bolt: Bolt) -> _Fit:
    """6H/6g, by ISO 965-1's formulas, which take mm and give µm."""
    pitch = 1e3 * bolt.pitch
    allowance = 15 + 11 * pitch
    crest = 180 * pitch ** (2 / 3) - 3.15 / math.sqrt(pitch)
    bore = 230 * pitch**0.7 if pitch >= 1 else 433 * pitch - 190 * pitch**1.22
    flanks = 90 * pitch**0.4 * (1e3 * bolt.diameter) ** 0.1
    return _Fit(
        crest=1e-6 * (allowance + crest),
        bore=1e-6 * bore,
        bolt_flanks=1e-6 * (allowance + flanks),
        nut_flanks=1e-6 * 1.32 * flanks,
    )


def _bending_factors(strength_ratio: float) -> tuple[float, float]:
    """C₂ and C₃: teeth of like strength both bend, and slide over each other sooner."""
    lowest, highest = STRENGTH_RATIOS
    if strength_ratio > 1:
        return float(np.polyval(BOLT_BENDING_FIT, min(strength_ratio, highest))), EQUAL_BENDING
    if strength_ratio < lowest:
        return EQUAL_BENDING, 1.0
    return EQUAL_BENDING, float(np.polyval(NUT_BENDING_FIT, strength_ratio))


def bolt_shear_strength(bolt: Bolt) -> float:
    return BOLT_SHEAR_RATIO[bolt.grade] * bolt.tensile_strength


def softest_nut_strength(bolt: Bolt) -> float:
    """In shear, of the softest nut of the class that goes with the bolt's grade (ISO 898-2)."""
    class_8 = 200 if bolt.diameter <= 0.016 else 233
    hardness = {"8.8": class_8, "10.9": 272, "12.9": 295}[bolt.grade]
    return SHEAR_RATIO * TENSILE_PER_HARDNESS * hardness
