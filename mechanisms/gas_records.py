"""One simulated turn of a compressor, and its accounts of mass and energy."""

from dataclasses import dataclass

import numpy as np

from mechanisms.gas_cycle import ADIABATIC_INDEX, SPECIFIC_HEAT


@dataclass(frozen=True, eq=False)
class ValveRecord:
    """An entry for each time step.

    Attributes:
        passed: The mass that went downstream, in kg. Backflow is negative.
        temperature: Of that air, in K.
        lift: At the step's end, in m.
        seat_impact: The reed's speed if it struck its seat, and else 0, in m/s.
        stop_impact: The same at its stop.
    """

    passed: np.ndarray
    temperature: np.ndarray
    lift: np.ndarray
    seat_impact: np.ndarray
    stop_impact: np.ndarray

    @property
    def net_mass(self) -> float:
        return float(self.passed.sum())

    @property
    def backflow(self) -> float:
        """The mass that went the wrong way, in kg."""
        return float(np.maximum(-self.passed, 0).sum())

    @property
    def openings(self) -> int:
        """How often the reed leaves its seat in a turn."""
        is_open = self.lift > 0
        return int((is_open & ~np.roll(is_open, 1)).sum())

    @property
    def enthalpy(self) -> float:
        """What the air carried downstream, in J."""
        return float(SPECIFIC_HEAT * self.passed @ self.temperature)

    @property
    def temperature_downstream(self) -> float:
        """The mean, by mass, of the air that went the right way, in K."""
        return float(np.average(self.temperature, weights=np.maximum(self.passed, 0)))


@dataclass(frozen=True, eq=False)
class StageRecord:
    """``volume``, ``pressure`` and ``inlet_pressure`` are at equal steps of one turn, with both ends."""

    volume: np.ndarray
    pressure: np.ndarray
    inlet_pressure: np.ndarray
    suction: ValveRecord
    discharge: ValveRecord
    polytropic_index: float

    @property
    def angles(self) -> np.ndarray:
        return np.linspace(0, 2 * np.pi, len(self.volume))

    @property
    def work(self) -> float:
        """Done on the air, −∮ p dV, in J."""
        return float(-np.trapezoid(self.pressure, self.volume))

    @property
    def heat_lost(self) -> float:
        """To the walls, in J. For air to follow p·Vⁿ, it loses (γ − n) / n(γ − 1) of V dp."""
        n = self.polytropic_index
        share = (ADIABATIC_INDEX - n) / (n * (ADIABATIC_INDEX - 1))
        return float(share * np.trapezoid(self.volume, self.pressure))

    @property
    def enthalpy_rise(self) -> float:
        """What leaves through the valves, less what enters, in J."""
        return self.discharge.enthalpy - self.suction.enthalpy


@dataclass(frozen=True, eq=False)
class SimulatedCycle:
    """``drift`` is the mean change of a cylinder's pressure from the turn before, over its mean pressure."""

    stages: tuple[StageRecord, ...]
    drift: float

    @classmethod
    def following(cls, before: tuple[StageRecord, ...], stages: tuple[StageRecord, ...]) -> "SimulatedCycle":
        pairs = zip(before, stages, strict=True)
        drifts = [np.abs(new.pressure - old.pressure).mean() / new.pressure.mean() for old, new in pairs]
        return cls(stages, float(max(drifts)))

    @property
    def valves(self) -> list[ValveRecord]:
        """In the order of the flow."""
        return [valve for stage in self.stages for valve in (stage.suction, stage.discharge)]

    @property
    def mass_imbalance(self) -> float:
        """The spread of the net masses through all the valves, over the largest."""
        masses = [valve.net_mass for valve in self.valves]
        largest = np.abs(masses).max()
        return float(np.ptp(masses) / largest) if largest else 0.0

    @property
    def energy_imbalance(self) -> float:
        """How far enthalpy and heat miss the work, in the worst stage."""
        return max(abs((stage.enthalpy_rise + stage.heat_lost) / stage.work - 1) for stage in self.stages)

    def gap_from(self, other: "SimulatedCycle") -> float:
        """The larger relative gap, in the last stage's delivered mass or in its work."""
        ours = self.stages[-1]
        theirs = other.stages[-1]
        return max(abs(theirs.discharge.net_mass / ours.discharge.net_mass - 1), abs(theirs.work / ours.work - 1))
