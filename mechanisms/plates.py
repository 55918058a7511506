"""The greatest bending stress in thin round plates under an even pressure, for each pascal of it."""

import math

import numpy as np


def held_at_rim(radius: float, thickness: float) -> float:
    """Radial, at the built-in rim."""
    return 0.75 * (radius / thickness) ** 2


def held_at_hub(hub_radius: float, radius: float, thickness: float, poisson_ratio: float) -> float:
    """Radial, at the hub that the plate is built into. Its rim is free.

    With the radius as the unit, the slope is r(ln r − ½)/4 − r³/16 + C₁r + C₂/r, times p/D.
    """
    hub = hub_radius / radius

    def slope(r: float) -> np.ndarray:
        return np.array([r * (math.log(r) - 0.5) / 4 - r**3 / 16, r, 1 / r])

    def moment(r: float) -> np.ndarray:
        curvature = np.array([(math.log(r) + 0.5) / 4 - 3 * r**2 / 16, 1, -1 / r**2])
        return curvature + poisson_ratio * slope(r) / r

    conditions = np.array([slope(hub), moment(1)])
    constants = np.linalg.solve(conditions[:, 1:], -conditions[:, 0])
    return float(6 * abs(moment(hub) @ np.r_[1, constants]) * (radius / thickness) ** 2)
