"""What a working load adds to the bolt, with the bending that an eccentric one causes (VDI 2230).

While the joint is shut, the plates tilt as a short beam, and take the head with them.
"""

import math
from dataclasses import dataclass

import numpy as np

from mechanisms.bolted_joint.joint import Joint
from mechanisms.bolted_joint.loads import Loads
from mechanisms.fasteners import BOLT_MODULUS, Bolt

SLICES = 400  # of each plate, to integrate down the cone


@dataclass(frozen=True)
class Resiliences:
    """Stretch over force, in m/N, and tilt over moment, in rad/(N·m): of the bolt, and of the clamped parts."""

    bolt: float
    clamp: float
    bolt_bending: float
    clamp_bending: float

    @property
    def moment_share(self) -> float:
        """The share of a moment on the plates that the bolt feels."""
        return self.clamp_bending / (self.bolt_bending + self.clamp_bending)


@dataclass(frozen=True, eq=False)
class BoltLoads:
    """What each load case adds to the preload at most: ``tension`` in N, and a ``moment`` in N·m; and their ranges."""

    bolt: Bolt
    tension: np.ndarray
    moment: np.ndarray
    tension_range: np.ndarray
    moment_range: np.ndarray

    @property
    def bending_stress(self) -> np.ndarray:
        return self.moment / _section_modulus(self.bolt)

    @property
    def peak(self) -> np.ndarray:
        """The added tension that would stress all of the thread as its worst fibre is."""
        return self.tension + self.bending_stress * self.bolt.stress_area

    @property
    def stress_amplitude(self) -> np.ndarray:
        """In the thread's worst fibre."""
        return (self.tension_range / self.bolt.stress_area + self.moment_range / _section_modulus(self.bolt)) / 2


def _section_modulus(bolt: Bolt) -> float:
    return math.pi * bolt.stress_diameter**3 / 32


def is_eccentric(joint: Joint, loads: Loads) -> bool:
    face = joint.interface
    return bool(loads.peak_bending.any() or (face and (face.load_offset or face.bolt_offset)))


def resiliences_of(joint: Joint) -> Resiliences:
    """By the formulas."""
    second_moment = math.pi * joint.bolt.minor_diameter**4 / 64
    return Resiliences(
        bolt=joint.bolt_resilience,
        clamp=joint.clamp_resilience,
        bolt_bending=joint.bending_length / (BOLT_MODULUS * second_moment),
        clamp_bending=clamp_bending_resilience(joint, joint.interface.second_moment if joint.interface else math.inf),
    )


def clamp_bending_resilience(joint: Joint, stiffest: float = math.inf) -> float:
    """β_P: VDI's, or that of a bearing face each of whose sectors gives by itself, whichever is the softer.

    VDI keeps the cone's sections plane, which in wide plates is a third too stiff. In a thin sleeve the two agree.
    """
    bearing_diameter = float(joint.cone(0))
    gyration_squared = (bearing_diameter**2 + joint.hole**2) / 16
    return max(cone_bending_resilience(joint, stiffest), joint.clamp_resilience / gyration_squared)


def cone_bending_resilience(joint: Joint, stiffest: float = math.inf) -> float:
    """VDI's ∫ dz / (E I) down the cone, with no section's second moment above the ``stiffest``."""
    resilience = 0.0
    top = 0.0
    for plate in joint.stack:
        depths = top + plate.thickness * (np.arange(SLICES) + 0.5) / SLICES
        second_moments = np.minimum(math.pi * (joint.cone(depths) ** 4 - joint.hole**4) / 64, stiffest)
        resilience += plate.thickness / plate.youngs_modulus * np.mean(1 / second_moments)
        top += plate.thickness
    return float(resilience)


def _offsets(joint: Joint) -> tuple[float, float]:
    """Of the load, and of the bolt."""
    return (joint.interface.load_offset, joint.interface.bolt_offset) if joint.interface else (0.0, 0.0)


def eccentric_load_factor(joint: Joint, resiliences: Resiliences) -> float:
    """Φ* = n (δ_P + a s β_P) / (δ_S + δ_P + s² β_P). It is Φ if the bolt is at the centroid."""
    load_offset, bolt_offset = _offsets(joint)
    concentric = joint.load_factor_with(resiliences.bolt, resiliences.clamp)
    resilience = resiliences.bolt + resiliences.clamp
    by_tilt = joint.load_introduction * load_offset * bolt_offset * resiliences.clamp_bending
    return (concentric * resilience + by_tilt) / (resilience + bolt_offset**2 * resiliences.clamp_bending)


def bolt_loads(joint: Joint, loads: Loads, resiliences: Resiliences) -> BoltLoads:
    """The moment acts whichever way is the worse."""
    load_offset, bolt_offset = _offsets(joint)
    load_factor = eccentric_load_factor(joint, resiliences)
    tilt_at_bolt = abs(bolt_offset) * resiliences.clamp_bending
    resilience = resiliences.bolt + resiliences.clamp + abs(bolt_offset) * tilt_at_bolt
    tension_per_moment = joint.load_introduction * tilt_at_bolt / resilience
    lever = abs(load_offset - load_factor * bolt_offset)

    def moment(axial: np.ndarray, bending: np.ndarray) -> np.ndarray:
        return resiliences.moment_share * (lever * axial + bending)

    by_axial = np.maximum(load_factor * loads.axial, load_factor * loads.axial_min)
    peak_axial = np.maximum(np.abs(loads.axial), np.abs(loads.axial_min))
    axial_range = np.abs(loads.axial - loads.axial_min)
    bending_range = np.abs(loads.bending - loads.bending_min)
    return BoltLoads(
        bolt=joint.bolt,
        tension=np.maximum(by_axial, 0) + tension_per_moment * loads.peak_bending,  # a push may be absent
        moment=moment(peak_axial, loads.peak_bending),
        tension_range=abs(load_factor) * axial_range + tension_per_moment * bending_range,
        moment_range=moment(axial_range, bending_range),
    )
