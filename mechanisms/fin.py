"""Steady heat flow along a body whose every cross-section has one temperature."""

import numpy as np
from scipy.linalg import solve_banded


def fin_temperatures(conductances: np.ndarray, films: np.ndarray, ambients: np.ndarray) -> np.ndarray:
    """Solve (k A T′)′ = Σ h P (T − T_ambient) by finite volumes.

    Args:
        conductances: k A / Δz from each station to the next, in W/K.
        films: (surrounding, station): the film coefficient times the area that it acts on, in W/K.
        ambients: Each surrounding's temperature, in K.

    Returns:
        The temperature at each station, in K.
    """
    to_next = np.r_[conductances, 0]
    to_last = np.r_[0, conductances]
    bands = [-to_last, to_last + to_next + films.sum(axis=0), -to_next]
    return solve_banded((1, 1), bands, ambients @ films)
