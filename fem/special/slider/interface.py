"""The interface law at pin and guide: a Kelvin–Voigt layer that presses and never pulls.

For a penetration δ, the force is k (δ + τ δ̇). A backward difference over the step h makes that

    f = k (1 + τ/h) (δ − δ_before τ/(τ + h)),

which is a spring in series with the bodies. So each step is one linear complementarity problem.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fem.linalg.complementarity import solve_contact
from fem.special.slider.pressure_basis import PressureBasis

_TINY = 1e-30  # stands for zero in a divisor


@dataclass(frozen=True, eq=False)
class Layer:
    """What lies between a body's face and the rigid part that it presses on.

    Attributes:
        modulus: Pressure over penetration.
        relaxation_time: τ, the ratio of damping to stiffness.
        clearance: The gap when the body is centred; or one for each function of the pressure basis.
        coverage: The share of the modulus that is present at each height in the fixed frame; all, if None.
    """

    modulus: float
    relaxation_time: float
    clearance: float | np.ndarray = 0.0
    coverage: Callable[[np.ndarray], np.ndarray] | None = None


class Interface:
    """One contact for each pressure basis function: first the pin's, then the guide's.

    Args:
        pin: The pin's pressure basis and layer.
        guide: The guide's.
        body_compliance: (contact, contact) the body's compliance over one time step.
        step: The time step.
        open_gap: Any gap wide enough to keep a contact open, for those that the guide does not cover.
    """

    def __init__(
        self,
        pin: tuple[PressureBasis, Layer],
        guide: tuple[PressureBasis, Layer],
        body_compliance: np.ndarray,
        step: float,
        open_gap: float,
    ) -> None:
        pin_basis, pin_layer = pin
        guide_basis, guide_layer = guide
        counts = [len(pin_basis.areas), len(guide_basis.areas)]
        self._pin = slice(0, counts[0])
        self._guide = slice(counts[0], None)
        self._guide_heights = guide_basis.heights
        self._coverage = guide_layer.coverage
        self._open_gap = open_gap

        areas = np.concatenate([pin_basis.areas, guide_basis.areas])
        modulus = np.repeat([pin_layer.modulus, guide_layer.modulus], counts)
        relaxation_time = np.repeat([pin_layer.relaxation_time, guide_layer.relaxation_time], counts)
        self.clearance = np.zeros(len(areas))
        self.clearance[self._pin] = pin_layer.clearance
        self.clearance[self._guide] = guide_layer.clearance
        self._memory = relaxation_time / (relaxation_time + step)
        self._layer_stiffness = modulus * areas * (1 + relaxation_time / step)
        self._layer_compliance = 1 / self._layer_stiffness

        # Only the pin's block and the diagonal change from step to step, so they are rewritten in place.
        self._compliance = body_compliance.copy()
        self._diagonal = self._compliance.reshape(-1)[:: len(areas) + 1]
        self._body_at_pin = body_compliance[self._pin, self._pin].copy()
        self._body_at_guide = body_compliance.diagonal()[self._guide].copy()

        self._penetration = np.zeros(len(areas))
        self._active = np.zeros(len(areas), bool)
        self._uncovered = np.zeros(len(areas), bool)

    def slide_to(self, height: float) -> None:
        """Put the body's origin at this height along the guide."""
        if self._coverage is None:
            return
        share = self._coverage(self._guide_heights + height)
        self._layer_compliance[self._guide] = 1 / (self._layer_stiffness[self._guide] * share + _TINY)
        self._uncovered[self._guide] = share == 0
        self._active &= ~self._uncovered

    def solve(self, free_penetration: np.ndarray, link_compliance: np.ndarray) -> np.ndarray:
        """Find this step's contact forces.

        Args:
            free_penetration: How deep each contact would be with no force.
            link_compliance: What the link's swing adds to the compliance among the pin's contacts.
        """
        self._compliance[self._pin, self._pin] = self._body_at_pin + link_compliance
        self._diagonal[self._guide] = self._body_at_guide
        self._diagonal += self._layer_compliance

        to_remove = free_penetration - self._memory * self._penetration
        to_remove[self._uncovered] = -self._open_gap
        forces = solve_contact(self._compliance, to_remove, self._active)

        # The layer takes up whatever the body and the link do not.
        penetration = free_penetration - forces @ self._compliance + forces * self._layer_compliance
        self._penetration = np.maximum(penetration, 0)
        return forces
