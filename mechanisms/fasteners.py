"""ISO metric bolts, M4 to M36.

Pitches are from ISO 261, hexagon heads from ISO 4014 (grade A, and B above M24), socket heads from ISO 4762
(DIN 912 for M18, M22, M27 and M33), holes from ISO 273, washers from ISO 7089 and strengths from ISO 898-1.
"""

import math
import re
from dataclasses import dataclass
from typing import NamedTuple

from mechanisms.errors import MechanismError, require

BOLT_MODULUS = 205e9  # Pa, as in VDI 2230's examples
BOLT_EXPANSION = 11.5e-6  # 1/K, of a quenched and tempered steel
FATIGUE_FACTOR = 1.2  # on the thread's fatigue limit (VDI 2230)
BOLT_POISSON_RATIO = 0.3
STRENGTH_SCATTER = 1.2  # the strongest bolt of a grade, over the weakest (VDI 2230)
GRADES = ("8.8", "10.9", "12.9")
HEADS = ("hex", "socket")
HOLES = ("fine", "medium", "coarse")

# The pitch diameter d₂ and the minor diameter d₃ lie this many pitches below the nominal diameter.
PITCH_DIAMETER_DEPTH = 0.649519
MINOR_DIAMETER_DEPTH = 1.226869
FLANK_FRICTION_FACTOR = 1.155  # 1/cos 30°, for the flanks of a 60° thread

# "M12", or with a pitch after x, × or *, which may have a decimal comma.
_DESIGNATION = re.compile(r"\s*M\s*(\d{1,2})\s*(?:[x×*]\s*(\d+(?:[.,]\d+)?))?\s*", re.IGNORECASE)


class _Dimensions(NamedTuple):
    """One row of the table of sizes, in mm."""

    pitches: tuple[float, ...]  # the coarse one first
    hexagon: tuple[float, float, float]  # bearing diameter, width across flats, height
    socket: tuple[float, float]  # bearing diameter, head diameter
    holes: tuple[float, float, float]  # fine, medium, coarse
    washer: tuple[float, float]  # outer diameter, thickness


_SIZES = {
    4: _Dimensions((0.7, 0.5), (5.88, 7, 2.8), (6.53, 7), (4.3, 4.5, 4.8), (9, 0.8)),
    5: _Dimensions((0.8, 0.5), (6.88, 8, 3.5), (8.03, 8.5), (5.3, 5.5, 5.8), (10, 1)),
    6: _Dimensions((1, 0.75), (8.88, 10, 4), (9.38, 10), (6.4, 6.6, 7), (12, 1.6)),
    8: _Dimensions((1.25, 1, 0.75), (11.63, 13, 5.3), (12.33, 13), (8.4, 9, 10), (16, 1.6)),
    10: _Dimensions((1.5, 1.25, 1, 0.75), (14.63, 16, 6.4), (15.33, 16), (10.5, 11, 12), (20, 2)),
    12: _Dimensions((1.75, 1.5, 1.25, 1), (16.63, 18, 7.5), (17.23, 18), (13, 13.5, 14.5), (24, 2.5)),
    14: _Dimensions((2, 1.5, 1), (19.64, 21, 8.8), (20.17, 21), (15, 15.5, 16.5), (28, 2.5)),
    16: _Dimensions((2, 1.5, 1), (22.49, 24, 10), (23.17, 24), (17, 17.5, 18.5), (30, 3)),
    18: _Dimensions((2.5, 2, 1.5, 1), (25.34, 27, 11.5), (25.87, 27), (19, 20, 21), (34, 3)),
    20: _Dimensions((2.5, 2, 1.5, 1), (28.19, 30, 12.5), (28.87, 30), (21, 22, 24), (37, 3)),
    22: _Dimensions((2.5, 2, 1.5, 1), (31.71, 34, 14), (31.81, 33), (23, 24, 26), (39, 3)),
    24: _Dimensions((3, 2, 1.5, 1), (33.61, 36, 15), (34.81, 36), (25, 26, 28), (44, 4)),
    27: _Dimensions((3, 2, 1.5, 1), (38, 41, 17), (38.61, 40), (28, 30, 32), (50, 4)),
    30: _Dimensions((3.5, 2, 1.5, 1), (42.75, 46, 18.7), (43.61, 45), (31, 33, 35), (56, 4)),
    33: _Dimensions((3.5, 2, 1.5), (46.55, 50, 21), (48.61, 50), (34, 36, 38), (60, 5)),
    36: _Dimensions((4, 3, 2, 1.5), (51.11, 55, 22.5), (52.54, 54), (37, 39, 42), (66, 5)),
}


def _require_head(head: str) -> None:
    require(head in HEADS, "head", f"unknown head {head!r}; choose from {', '.join(HEADS)}")


@dataclass(frozen=True)
class Bolt:
    """An ISO metric steel bolt, M4 to M36.

    Args:
        size: Such as "M12", or "M12x1.25" for a fine thread.
        grade: The property class: "8.8", "10.9" or "12.9".
        head: "hex" or "socket".

    Raises:
        MechanismError: The size, pitch, grade or head is not a standard one.
    """

    size: str
    grade: str
    head: str = "hex"

    def __post_init__(self) -> None:
        self._thread()
        if self.grade not in GRADES:
            raise MechanismError(f"unknown grade {self.grade!r}; choose from {', '.join(GRADES)}", "grade")
        _require_head(self.head)

    def _thread(self) -> tuple[int, float]:
        """The nominal diameter and the pitch, in mm."""
        match = _DESIGNATION.fullmatch(self.size)
        if not match or int(match[1]) not in _SIZES:
            sizes = ", ".join(f"M{size}" for size in _SIZES)
            raise MechanismError(
                f"unknown size {self.size!r}; choose from {sizes}, or a fine thread like M12x1.25", "size"
            )
        diameter = int(match[1])
        pitches = _SIZES[diameter].pitches
        if not match[2]:
            return diameter, pitches[0]
        pitch = float(match[2].replace(",", "."))
        if pitch not in pitches:
            valid = ", ".join(f"M{match[1]}x{each:g}" for each in pitches)
            raise MechanismError(f"unknown size {self.size!r}; the number after x is the pitch: {valid}", "size")
        return diameter, pitch

    @property
    def _nominal_size(self) -> int:
        return self._thread()[0]

    @property
    def diameter(self) -> float:
        """The nominal diameter d, in m."""
        return self._nominal_size / 1e3

    @property
    def pitch(self) -> float:
        """The thread's pitch P, in m."""
        return self._thread()[1] / 1e3

    @property
    def pitch_diameter(self) -> float:
        """The thread's pitch diameter d₂, in m."""
        return self.diameter - PITCH_DIAMETER_DEPTH * self.pitch

    @property
    def minor_diameter(self) -> float:
        """The diameter d₃ at the thread's root, in m."""
        return self.diameter - MINOR_DIAMETER_DEPTH * self.pitch

    @property
    def stress_diameter(self) -> float:
        """The mean of the pitch and minor diameters, in m."""
        return (self.pitch_diameter + self.minor_diameter) / 2

    @property
    def stress_area(self) -> float:
        """The thread's tensile stress area A_s, in m²."""
        return math.pi * self.stress_diameter**2 / 4

    @property
    def yield_strength(self) -> float:
        """The least 0.2 % proof strength of ISO 898-1, in Pa."""
        if self.grade == "8.8":
            return 640e6 if self._nominal_size <= 16 else 660e6
        return {"10.9": 940e6, "12.9": 1100e6}[self.grade]

    @property
    def tensile_strength(self) -> float:
        """The least tensile strength of ISO 898-1, in Pa."""
        if self.grade == "8.8":
            return 800e6 if self._nominal_size <= 16 else 830e6
        return {"10.9": 1040e6, "12.9": 1220e6}[self.grade]

    @property
    def fatigue_limit(self) -> float:
        """The stress amplitude that a thread rolled before heat treatment bears for ever, in Pa.

        It is VDI 2230's 0.85 (150/d + 45) MPa, with d in mm.
        """
        return 0.85e6 * (0.15 / self.diameter + 45)

    def head_size(self, head: str | None = None) -> tuple[float, float, float]:
        """The dimensions of a head of this size. A nut has the hexagon head's bearing face.

        Args:
            head: "hex" or "socket"; by default, this bolt's own.

        Returns:
            The bearing face's diameter, the width (across flats, for a hexagon) and the height, in m.

        Raises:
            MechanismError: The head is neither of those.
        """
        head = head or self.head
        _require_head(head)
        size = self._nominal_size
        if head == "hex":
            bearing_diameter, width, height = _SIZES[size].hexagon
        else:
            bearing_diameter, width = _SIZES[size].socket
            height = size
        return bearing_diameter / 1e3, width / 1e3, height / 1e3

    def hole(self, series: str) -> float:
        """The diameter of the clearance hole of ISO 273, in m.

        Args:
            series: "fine", "medium" or "coarse".

        Raises:
            MechanismError: The series is none of those.
        """
        require(series in HOLES, "series", f"unknown hole series {series!r}; choose from {', '.join(HOLES)}")
        holes = _SIZES[self._nominal_size].holes
        return holes[HOLES.index(series)] / 1e3

    @property
    def washer(self) -> tuple[float, float]:
        """The outer diameter and the thickness of the plain washer of ISO 7089, in m."""
        outer_diameter, thickness = _SIZES[self._nominal_size].washer
        return outer_diameter / 1e3, thickness / 1e3

    def larger(self) -> list["Bolt"]:
        """Every larger bolt of this grade and head, with a coarse thread, from the smallest up."""
        return [Bolt(f"M{size}", self.grade, self.head) for size in _SIZES if size > self._nominal_size]

    def twist(self, friction: float) -> float:
        """The thread's shear stress for each unit of tensile stress while it is tightened, fully plastic.

        Args:
            friction: The coefficient of friction in the thread.
        """
        lead_slope = self.pitch / (math.pi * self.pitch_diameter)
        friction_slope = FLANK_FRICTION_FACTOR * friction
        return 1.5 * self.pitch_diameter / self.stress_diameter * (lead_slope + friction_slope)

    def permissible_preload(self, friction: float, utilisation: float = 0.9) -> float:
        """The preload in N at which tension and twist together use a share of the yield strength (VDI 2230).

        Args:
            friction: The coefficient of friction in the thread.
            utilisation: The von Mises stress allowed, over the yield strength.
        """
        von_mises_ratio = math.sqrt(1 + 3 * self.twist(friction) ** 2)
        return self.stress_area * utilisation * self.yield_strength / von_mises_ratio
