"""The oil on a piston's skirt, by finite volumes on a rectangular grid.

The laws are those of Patir and Cheng (1978) for the flow, and of Greenwood and Tripp (1970) for the asperities.
Angles run from the side that positive thrust pushes towards, and the skirt is symmetric about 0 and π.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.linalg import solveh_banded
from scipy.special import erfc, gamma, pbdv

THINNEST_FLOW = 0.5  # roughnesses: the flow factor's range ends here
ASPERITY_CONSTANT = 16 * np.sqrt(2) * np.pi / 15 * 0.04**2 * np.sqrt(0.001)  # with ηβσ = 0.04 and σ/β = 0.001
_FILM_RATIOS = np.linspace(-30, 7, 7401)


@dataclass(frozen=True)
class Lubricant:
    """The oil, and the two surfaces that it parts.

    Attributes:
        viscosity: Dynamic, in Pa·s.
        roughness: The root mean square of both surfaces together, in m.
        contact_modulus: 1 / Σ (1 − ν²)/E, in Pa.
        boundary_friction: The coefficient of friction between asperities.
    """

    viscosity: float
    roughness: float
    contact_modulus: float
    boundary_friction: float

    def conductance(self, film: np.ndarray) -> np.ndarray:
        ratio = np.maximum(film / self.roughness, THINNEST_FLOW)
        flow_factor = 1 - 0.9 * np.exp(-0.56 * ratio)
        return flow_factor * (ratio * self.roughness) ** 3 / (12 * self.viscosity)

    def oil_depth(self, film: np.ndarray) -> np.ndarray:
        """The mean of the gap's positive part."""
        ratio = film / self.roughness
        return film / 2 * erfc(-ratio / np.sqrt(2)) + self.roughness * np.exp(-(ratio**2) / 2) / np.sqrt(2 * np.pi)

    def asperity_pressure(self, film: np.ndarray) -> np.ndarray:
        overlap = np.interp(film / self.roughness, _FILM_RATIOS, _five_halves_moment(), right=0)
        return ASPERITY_CONSTANT * self.contact_modulus * overlap


@cache
def _five_halves_moment() -> np.ndarray:
    """Greenwood and Tripp's F₅/₂, from the parabolic cylinder function."""
    cylinder, _ = pbdv(-3.5, _FILM_RATIOS)
    return gamma(3.5) / np.sqrt(2 * np.pi) * np.exp(-(_FILM_RATIOS**2) / 4) * cylinder


class SkirtGrid:
    """Half a skirt, unrolled. Fields are (..., angle, height), and the pressure is zero on the skirt's edges.

    Args:
        radius: Of the bore, in m.
        angles: The cells' borders, from 0 to π.
        heights: The cells' borders above the pin, in m.
        covered: (angle, height) whether each cell is on the skirt.

    Attributes:
        angles, heights: The cells' centres.
        borders: The heights as given.
        areas: Of each cell and its mirror image; zero off the skirt.
    """

    def __init__(self, radius: float, angles: np.ndarray, heights: np.ndarray, covered: np.ndarray) -> None:
        self.radius = radius
        self.covered = covered
        self.borders = heights
        self.angles = (angles[1:] + angles[:-1])[:, None] / 2
        self.heights = (heights[1:] + heights[:-1]) / 2
        self._widths = 2 * radius * np.diff(angles)[:, None]  # on both halves
        self.areas = self._widths * np.diff(heights) * covered

        # A border's length over the distance that oil flows across it: half of each cell that is on the skirt.
        half_lengths = _padded(np.diff(heights) / 2 * covered, axis=-1)
        self._axial = _ratio(self._widths, half_lengths[:, 1:] + half_lengths[:, :-1])
        half_widths = radius * np.diff(angles)[:, None] / 2 * covered
        self._around = _ratio(2 * np.diff(heights), half_widths[1:] + half_widths[:-1])

    def at_centres(self, at_borders: np.ndarray) -> np.ndarray:
        """From a field on the level borders."""
        return (at_borders[..., 1:] + at_borders[..., :-1]) / 2

    def conductances(self, at_borders: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Across the level borders and across the upright ones, from the oil's conductance on the level ones."""
        at_centres = self.at_centres(at_borders)
        return self._axial * at_borders, self._around * (at_centres[..., 1:, :] + at_centres[..., :-1, :]) / 2

    def outflow(self, conductances: tuple[np.ndarray, np.ndarray], pressure: np.ndarray) -> np.ndarray:
        """The oil that the pressure drives out of each cell."""
        axial, around = conductances
        upward = -axial * np.diff(_padded(pressure, axis=-1), axis=-1)
        sideways = _padded(-around * np.diff(pressure, axis=-2), axis=-2)
        return np.diff(upward, axis=-1) + np.diff(sideways, axis=-2)

    def dragged_out(self, depth_at_borders: np.ndarray, speed: float) -> np.ndarray:
        """The oil that a liner, sliding up past the skirt at this speed, drags out of each cell."""
        return self._widths * speed / 2 * np.diff(depth_at_borders, axis=-1)

    def pressures(
        self, conductances: tuple[np.ndarray, np.ndarray], whole: np.ndarray, outflows: np.ndarray
    ) -> np.ndarray:
        """(field, angle, height) the pressures that drive these outflows from the cells in which the film is whole."""
        axial, around = conductances
        sideways = _padded(around, axis=-2)
        rows = whole.shape[1]
        band = np.zeros((rows + 1, *whole.shape))
        band[0] = np.where(whole, axial[:, 1:] + axial[:, :-1] + sideways[1:] + sideways[:-1], 1)
        band[1, :, :-1] = -axial[:, 1:-1] * (whole[:, 1:] & whole[:, :-1])
        band[rows, :-1] = -around * (whole[1:] & whole[:-1])
        loads = (outflows * whole).reshape(len(outflows), -1).T
        return solveh_banded(band.reshape(rows + 1, -1), loads, lower=True, check_finite=False).T.reshape(
            outflows.shape
        )


def _padded(field: np.ndarray, axis: int) -> np.ndarray:
    """With a zero before and after."""
    shape = list(field.shape)
    shape[axis] = 1
    return np.concatenate([np.zeros(shape), field, np.zeros(shape)], axis=axis)


def _ratio(length: np.ndarray, distance: np.ndarray) -> np.ndarray:
    return length / np.where(distance > 0, distance, np.inf)
