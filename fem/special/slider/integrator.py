"""Generalised-α time stepping (Chung and Hulbert, 1993) with ρ∞ = 0.

It is second-order accurate, and damps what the step cannot resolve.
"""

import numpy as np

# The method's parameters for ρ∞ = 0, at which α_f is zero.
ALPHA_M = -1.0
GAMMA = 1.5
BETA = 1.0


class ModalIntegrator:
    """Steps the uncoupled equations m ü + c u̇ + k u = f, from rest. A step is ``predict`` and then ``correct``.

    Args:
        mass: m, for each coordinate.
        damping: c, for each coordinate.
        stiffness: k, for each coordinate.
        step: The time step.
        start: The displacement to start from.

    Attributes:
        compliance: How far each coordinate moves within one step under a unit force.
    """

    def __init__(
        self, mass: np.ndarray, damping: np.ndarray, stiffness: np.ndarray, step: float, start: np.ndarray
    ) -> None:
        h = step
        effective_mass = (1 - ALPHA_M) * mass + GAMMA * h * damping + BETA * h * h * stiffness
        self.compliance = BETA * h * h / effective_mass
        self.displacement = start
        self._velocity = np.zeros_like(start)
        self._acceleration = np.zeros_like(start)
        self._carried_mass = ALPHA_M * mass
        self._damping = damping
        self._stiffness = stiffness
        self._step = step

    @property
    def state(self) -> np.ndarray:
        """Displacement, velocity and acceleration, as rows."""
        return np.array([self.displacement, self._velocity, self._acceleration])

    @state.setter
    def state(self, rows: np.ndarray) -> None:
        self.displacement, self._velocity, self._acceleration = rows

    def predict(self, force: np.ndarray) -> None:
        """Move to where the step would end under this force alone."""
        h = self._step
        u, v, a = self.displacement, self._velocity, self._acceleration
        # Newmark's predictors: the parts of the new u and v that do not depend on the new acceleration.
        self._u_known = u + h * v + (0.5 - BETA) * h * h * a
        self._v_known = v + (1 - GAMMA) * h * a
        residual = force - self._carried_mass * a - self._damping * self._v_known - self._stiffness * self._u_known
        self.displacement = self._u_known + self.compliance * residual

    def correct(self, force: np.ndarray) -> None:
        """Add a further force, and end the step."""
        h = self._step
        self.displacement += self.compliance * force
        self._acceleration = (self.displacement - self._u_known) / (BETA * h * h)
        self._velocity = self._v_known + GAMMA * h * self._acceleration
