"""Holzer's method for discs in a row, which walks along the shafts and needs no matrix."""

from collections.abc import Sequence

import numpy as np
from numpy.polynomial import Polynomial


def holzer_frequencies(inertias: Sequence[float], stiffnesses: Sequence[float]) -> np.ndarray:
    """The elastic frequencies in Hz: those at which no torque is left over at the free end."""
    omega_squared = Polynomial([0, 1])
    angle = Polynomial([1])
    torque = Polynomial([inertias[0]])  # divided by ω², which takes out the rigid-body root
    for inertia, stiffness in zip(inertias[1:], stiffnesses, strict=True):
        angle = angle - omega_squared * torque / stiffness
        torque = torque + inertia * angle
    roots = np.sort(torque.roots().real)
    return np.sqrt(roots) / (2 * np.pi)


def holzer_twists(
    inertias: Sequence[float], stiffnesses: Sequence[float], dampings: Sequence[float | np.ndarray], omega: np.ndarray
) -> np.ndarray:
    """Each shaft's amplitude of twist (shaft, frequency), under 1 N·m on the first disc at ``omega`` rad/s.

    A damping may have a value for each frequency.
    """
    angle = np.ones_like(omega, complex)  # of the last disc, from which the walk starts
    torque = -(omega**2) * inertias[-1] * angle
    twists = []
    for shaft in reversed(range(len(stiffnesses))):
        twist = torque / (stiffnesses[shaft] + 1j * omega * dampings[shaft])
        angle = angle + twist
        torque = torque - omega**2 * inertias[shaft] * angle
        twists.append(twist)
    return np.abs(np.array(twists[::-1]) / torque)
