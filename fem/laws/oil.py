"""Oil between two rough surfaces, at one point. A ``gap`` is the distance between the surfaces' mean planes.

The heights are Gaussian, with no lay, and alike on both surfaces. Flow follows Patir and Cheng (1978), and the
asperities' contact follows Greenwood and Tripp (1970).
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.special import ndtr

LEAST_FLOW_GAP = 0.5  # roughnesses: Patir and Cheng's flow factor ends here, and a thinner gap flows as this one
# Greenwood and Tripp's asperities, at the values usual for run-in engine parts.
DENSITY_RADIUS_ROUGHNESS = 0.04  # ηβσ
ROUGHNESS_OVER_RADIUS = 0.001  # σ/β
_SEPARATIONS = np.linspace(-30, 7, 3701)  # in roughnesses; nothing touches beyond the last


@dataclass(frozen=True)
class RoughOil:
    """Each method gives a quantity, and its derivative by the gap.

    Attributes:
        viscosity: Dynamic, in Pa·s.
        roughness: The root mean square of both surfaces together, in m.
        contact_modulus: 1 / Σ (1 − ν²)/E of the two bodies, in Pa.
    """

    viscosity: float
    roughness: float
    contact_modulus: float

    def flow_gap(self, gap: np.ndarray) -> np.ndarray:
        """The thickness that the oil flows and shears in."""
        return np.maximum(gap, LEAST_FLOW_GAP * self.roughness)

    def conductance(self, gap: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """φh³/12μ: the flow through a unit of width, for a unit pressure gradient."""
        h = self.flow_gap(gap)
        blocked = 0.9 * np.exp(-0.56 * h / self.roughness)
        smooth = h**3 / (12 * self.viscosity)
        conductance = (1 - blocked) * smooth
        derivative = 3 * conductance / h + 0.56 / self.roughness * blocked * smooth
        return conductance, derivative * (gap >= h)

    def depth(self, gap: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The mean depth of oil, which stays positive when the peaks are pressed flat."""
        separation = gap / self.roughness
        wetted = ndtr(separation)
        in_valleys = self.roughness * np.exp(-(separation**2) / 2) / np.sqrt(2 * np.pi)
        return gap * wetted + in_valleys, wetted

    def asperity_pressure(self, gap: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """What the peaks carry, over the whole area."""
        density_term = 16 * np.sqrt(2) * np.pi / 15 * DENSITY_RADIUS_ROUGHNESS**2
        scale = density_term * np.sqrt(ROUGHNESS_OVER_RADIUS) * self.contact_modulus
        separation = gap / self.roughness
        pressure = scale * overlap_moment(2.5, separation)
        derivative = -2.5 * scale / self.roughness * overlap_moment(1.5, separation)
        return pressure, derivative


def overlap_moment(power: float, separation: np.ndarray) -> np.ndarray:
    """Greenwood and Tripp's Fₙ: the mean of (height − separation)ⁿ over the Gaussian heights above it."""
    return np.interp(separation, _SEPARATIONS, _integrated_moments(power), right=0)


@cache
def _integrated_moments(power: float) -> np.ndarray:
    """By the trapezoidal rule. The usual curve fit is 11 % low at contact."""
    step = _SEPARATIONS[1] - _SEPARATIONS[0]
    density = np.exp(-(_SEPARATIONS**2) / 2) / np.sqrt(2 * np.pi)
    overlaps = _SEPARATIONS - _SEPARATIONS[0]
    return step * np.correlate(density, overlaps**power, "full")[len(density) - 1 :]
