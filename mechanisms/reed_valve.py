"""A compressor's self-acting valve: a reed on a spring, and the flow of air past it."""

import math
from dataclasses import dataclass, replace

from mechanisms.errors import require, require_positive
from mechanisms.gas_cycle import ADIABATIC_INDEX, GAS_CONSTANT

CHOKED_RATIO = (2 / (ADIABATIC_INDEX + 1)) ** (ADIABATIC_INDEX / (ADIABATIC_INDEX - 1))
_DENSITY_POWER = 1 / ADIABATIC_INDEX
_ENTHALPY_FACTOR = 2 * ADIABATIC_INDEX / (ADIABATIC_INDEX - 1) / GAS_CONSTANT


def nozzle_flux(upstream: float, downstream: float, temperature: float) -> float:
    """The mass flow through each m² of a throat, after Saint-Venant and Wantzel, in kg/(s·m²).

    Args:
        upstream: The higher absolute pressure, in Pa.
        downstream: The lower one.
        temperature: Upstream, in K.
    """
    if upstream <= downstream:
        return 0.0
    ratio = max(downstream / upstream, CHOKED_RATIO)
    density_ratio = ratio**_DENSITY_POWER
    return upstream * math.sqrt(_ENTHALPY_FACTOR / temperature * density_ratio * (density_ratio - ratio))


@dataclass(frozen=True)
class ReedValve:
    """One degree of freedom between a seat and a stop, m ẍ + c ẋ + k x = A Δp − preload (Costagliola, 1950).

    Attributes:
        port_area: A, on which the pressure acts, in m².
        flow_area: The effective throat at full lift, in m². It grows in proportion to the lift.
        lift: From the seat to the stop, in m.
        mass: That which moves, in kg.
        stiffness: In N/m.
        preload: The force that holds it on its seat, in N.
        damping: As a share of critical.

    Raises:
        MechanismError: A size is not positive, or the preload or the damping is negative.
    """

    port_area: float
    flow_area: float
    lift: float
    mass: float
    stiffness: float
    preload: float = 0.0
    damping: float = 0.0

    def __post_init__(self) -> None:
        require_positive(
            port_area=self.port_area, flow_area=self.flow_area, lift=self.lift, mass=self.mass, stiffness=self.stiffness
        )
        require(self.preload >= 0, "preload", "the preload cannot be negative")
        require(self.damping >= 0, "damping", "the damping cannot be negative")

    @property
    def frequency(self) -> float:
        """The natural frequency, in rad/s."""
        return math.sqrt(self.stiffness / self.mass)

    def times(self, count: float) -> "ReedValve":
        """So many of these side by side, which move as one."""
        return replace(
            self,
            port_area=count * self.port_area,
            flow_area=count * self.flow_area,
            mass=count * self.mass,
            stiffness=count * self.stiffness,
            preload=count * self.preload,
        )
