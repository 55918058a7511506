"""The ideal cycle of a reciprocating compressor's last stage. Pressures are absolute."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mechanisms.errors import require

# Dry air, as an ideal gas.
GAS_CONSTANT = 287.05  # J/(kg·K)
ADIABATIC_INDEX = 1.4
SPECIFIC_HEAT = GAS_CONSTANT * ADIABATIC_INDEX / (ADIABATIC_INDEX - 1)  # at constant pressure

_LEAST_VOLUME = 1e-12  # of the swept volume: keeps top dead centre finite in a cylinder with no clearance


@dataclass(frozen=True)
class GasCycle:
    """Equal pressure ratios in all stages, ideal valves, and p·Vⁿ constant while they are shut.

    Args:
        intake_pressure: Of the first stage, absolute, in Pa.
        delivery_pressure: Of the last stage, absolute, in Pa.
        stages: How many there are.
        polytropic_index: n, which is 1 for isothermal compression.
        clearance_volume: As a fraction of the swept volume.

    Raises:
        MechanismError: The pressures do not rise from above 0, or the clearance volume leaves nothing to deliver.
    """

    intake_pressure: float
    delivery_pressure: float
    stages: int = 1
    polytropic_index: float = 1.0
    clearance_volume: float = 0.0

    def __post_init__(self) -> None:
        ordered = 0 < self.intake_pressure < self.delivery_pressure
        require(ordered, "delivery_pressure", "the delivery pressure must be above the intake pressure")
        require(
            self.volumetric_efficiency > 0,
            "clearance_volume",
            "the gas left in the clearance volume re-expands to fill the cylinder, so nothing is delivered. "
            "Lessen the clearance volume or add a stage",
        )

    @property
    def stage_ratio(self) -> float:
        """The pressure ratio of each stage."""
        return float((self.delivery_pressure / self.intake_pressure) ** (1 / self.stages))

    @property
    def inlet_pressure(self) -> float:
        """The absolute pressure that the last stage draws at, in Pa."""
        return self.delivery_pressure / self.stage_ratio

    @property
    def volumetric_efficiency(self) -> float:
        """The share of the stroke that draws fresh gas, once that in the clearance volume has expanded."""
        expansion_ratio = self.stage_ratio ** (1 / self.polytropic_index)
        return float(1 - self.clearance_volume * (expansion_ratio - 1))

    @property
    def temperature_ratio(self) -> float:
        """A stage's absolute temperature at discharge, over that at its inlet."""
        n = self.polytropic_index
        return float(self.stage_ratio ** ((n - 1) / n))

    def pressure(self, angle: ArrayLike, swept: ArrayLike) -> np.ndarray:
        """The absolute pressure in the last stage's cylinder, in Pa.

        Args:
            angle: The crank angle from top dead centre, in rad.
            swept: The piston's travel from top dead centre at that angle, as a share of its stroke.
        """
        clearance = self.clearance_volume
        n = self.polytropic_index
        volume = np.maximum(clearance + np.asarray(swept), _LEAST_VOLUME)
        expanding = self.delivery_pressure * (clearance / volume) ** n
        compressing = self.inlet_pressure * ((1 + clearance) / volume) ** n
        on_suction_stroke = np.mod(angle, 2 * np.pi) < np.pi
        with_valves_shut = np.where(on_suction_stroke, expanding, compressing)
        return np.clip(with_valves_shut, self.inlet_pressure, self.delivery_pressure)

    def work(self, swept_volume: float) -> float:
        """The indicated work ∮ V dp of one cycle of the last stage, in J.

        Args:
            swept_volume: Of that stage, in m³.
        """
        n = self.polytropic_index
        flow_work = self.inlet_pressure * swept_volume * self.volumetric_efficiency
        isothermal = abs(n - 1) < 1e-9
        if isothermal:
            return float(flow_work * np.log(self.stage_ratio))
        return float(flow_work * n / (n - 1) * (self.temperature_ratio - 1))
