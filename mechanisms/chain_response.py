"""The record of a torsional chain's motion, with its heat and its energy balance."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mechanisms.chain_equations import ChainEquations


@dataclass(frozen=True, eq=False)
class Response:
    """A chain's motion. The rows of each array are times; an event's time stands twice, before and after.

    Attributes:
        times: In s.
        speeds: (time, disc), in rad/s.
        shaft_torques: (time, shaft), of spring and damper together, in N·m.
        friction_torques: (time, friction element), in N·m.
        states: (time, friction element): 0 where it sticks, or else the sign of its slip.
        heat: Each friction element's total, in J.
        energy_error: Work done less energy gained and lost, over the largest of those.
        twists: (time, shaft), in rad.
    """

    times: np.ndarray
    speeds: np.ndarray
    shaft_torques: np.ndarray
    friction_torques: np.ndarray
    states: np.ndarray
    heat: np.ndarray
    energy_error: float
    twists: np.ndarray

    def lock_time(self, friction: int) -> float | None:
        """The last change from slip to stick, or None if the element slips at the end."""
        slipping = np.flatnonzero(self.states[:, friction])
        if self.states[-1, friction]:
            return None
        if len(slipping) == 0:
            return 0.0
        return float(self.times[slipping[-1]])


class History(NamedTuple):
    """Arrays with a row for each time."""

    times: np.ndarray
    z: np.ndarray
    friction_torques: np.ndarray
    states: np.ndarray
    applied_torques: np.ndarray


def response_of(equations: ChainEquations, history: History) -> Response:
    """Add the shaft torques, the heat and the energy balance to a history."""
    times = history.times
    twists = history.z[:, : equations.shaft_count]
    speeds = history.z[:, equations.speeds]
    twist_rates = speeds @ equations.twist_rows.T
    slip_speeds = speeds @ equations.slip_rows.T

    heat = np.trapezoid(history.friction_torques * slip_speeds, times, axis=0)
    work = np.trapezoid((history.applied_torques * speeds).sum(axis=1), times)
    damping_loss = np.trapezoid(twist_rates**2 @ equations.damping, times)
    stored = speeds**2 @ equations.inertia / 2
    shaft_torques = twist_rates * equations.damping
    for shaft, curve in enumerate(equations.curves):
        stored += curve.energy(twists[:, shaft])
        shaft_torques[:, shaft] += curve.torque(twists[:, shaft])
    balance = np.array([work, stored[0] - stored[-1], -heat.sum(), -damping_loss])
    # The small terms keep the ratio meaningful for a chain that only coasts, and for one at rest.
    scale = np.abs(balance).max() + 1e-6 * stored.max() + 1e-300
    return Response(
        times=times,
        speeds=speeds,
        shaft_torques=shaft_torques,
        friction_torques=history.friction_torques,
        states=history.states,
        heat=heat,
        energy_error=float(abs(balance.sum()) / scale),
        twists=twists,
    )
