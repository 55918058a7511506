"""Cylinder pressure against crank angle: ideal, simulated or measured. Both models take it."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from mechanisms import GasCycle, SliderCrank
from mechanisms.gas_records import SimulatedCycle, StageRecord
from mechanisms.gas_simulation import simulate_gas
from studies.errors import InputError, blame
from studies.inputs.quantities import Kind
from studies.inputs.tables import Column, read_table
from studies.machines.compressor.case import CompressorCase
from studies.machines.compressor.gas.layout import (
    FINE_ANGLES,
    first_stage,
    gas_path,
    piston_area,
    reed_valves,
    top_and_stroke,
)

TURN = 2 * np.pi
# A trace may skip so many degrees; a coarser one may skip more, in proportion to its usual step.
WIDEST_GAP = 30
LEAST_ROWS = 4
_COLUMNS = {
    "angle": Column(Kind("angle", "deg")),
    "pressure": Column(Kind("absolute pressure", "bar", "absolute")),
}


@dataclass(frozen=True, eq=False)
class CylinderPressure:
    """The ideal ``cycle``, unless the case has a ``trace`` of (angles, pressures), valves or an interstage volume."""

    cycle: GasCycle
    trace: tuple[np.ndarray, np.ndarray] | None
    case: CompressorCase
    _simulations: dict[SliderCrank, tuple[SimulatedCycle, SimulatedCycle]] = field(default_factory=dict, repr=False)

    @property
    def is_simulated(self) -> bool:
        return bool(self.case.valves or self.case.gas.interstage_volume)

    def at(self, angle: np.ndarray, linkage: SliderCrank) -> np.ndarray:
        """The absolute pressure at these crank angles, in a cylinder whose piston has this linkage."""
        if self.trace:
            return np.interp(angle, *self.trace, period=TURN)
        if self.is_simulated:
            stage = self.stage(linkage)
            return np.interp(np.mod(angle, TURN), stage.angles, stage.pressure)
        top, stroke = top_and_stroke(linkage)
        travel = linkage.motion(angle, 1.0).travel
        return self.cycle.pressure(angle - top, travel / stroke)

    def work(self, linkage: SliderCrank) -> float:
        """The work done on the gas of the stage studied in one cycle, in J."""
        if self.trace:
            travel = linkage.motion(FINE_ANGLES, 1.0).travel
            return float(-piston_area(self.case.cylinder.bore) * np.trapezoid(self.at(FINE_ANGLES, linkage), travel))
        if self.is_simulated:
            return self.stage(linkage).work
        return self.cycle.work(self.swept_volume(linkage))

    def swept_volume(self, linkage: SliderCrank) -> float:
        _, stroke = top_and_stroke(linkage)
        return piston_area(self.case.cylinder.bore) * stroke

    def solve(self, linkage: SliderCrank) -> None:
        """Do now all that takes time, so that it can be timed."""
        if not self.trace:
            self.simulations(linkage)

    def simulations(self, linkage: SliderCrank) -> tuple[SimulatedCycle, SimulatedCycle]:
        """The periodic cycle, and that with steps twice as long. For the ideal cycle, they are its cross-check."""
        if linkage not in self._simulations:
            with blame("valves" if self.case.valves else "cylinder.clearance_volume"):
                self._simulations[linkage] = simulate_gas(gas_path(self.case, self.cycle, linkage))
        return self._simulations[linkage]

    def stage(self, linkage: SliderCrank) -> StageRecord:
        """The simulated turn of the stage studied."""
        fine, _ = self.simulations(linkage)
        return fine.stages[-1]


def cylinder_pressure(case: CompressorCase) -> CylinderPressure:
    gas = case.gas
    if gas.trace and case.valves:
        raise InputError("valves: gas.trace already holds what the valves do to the pressure; remove one of the two")
    # With a trace, the cycle gives only the stage's inlet pressure.
    clearance_volume = 0.0 if gas.trace else case.cylinder.clearance_volume
    with blame("gas.delivery_pressure", clearance_volume="cylinder.clearance_volume"):
        cycle = GasCycle(gas.intake_pressure, gas.delivery_pressure, gas.stages, gas.polytropic_index, clearance_volume)
    # These refuse bad sizes, before any CAD is built.
    reed_valves(case, cycle)
    first_stage(case, cycle)
    trace = _read_trace(gas.trace) if gas.trace else None
    return CylinderPressure(cycle, trace, case)


def _read_trace(path: Path) -> tuple[np.ndarray, np.ndarray]:
    table = read_table(path, _COLUMNS)
    angle = table.columns["angle"]
    pressure = table.columns["pressure"]
    table.require("pressure", pressure >= 0, "pressures are absolute, so none is negative")
    table.require("angle", np.diff(angle, prepend=-np.inf) > 0, "the angles must rise from row to row")
    table.require("angle", angle - angle[0] < TURN + 1e-3, "the trace must cover one turn, not more")

    steps = np.diff(angle)
    left_out = TURN - np.ptp(angle)
    if len(angle) < LEAST_ROWS or left_out > max(np.radians(WIDEST_GAP), 1.001 * np.median(steps)):
        raise InputError(f"{path.name}: the trace leaves {np.degrees(left_out):.0f}° of the turn out; cover 0 to 360°")
    widest_step = max(np.radians(WIDEST_GAP + 0.01), 3 * np.median(steps))
    missing = f"over {WIDEST_GAP}° of the trace is missing before this row; add rows there"
    table.require("angle", np.r_[0, steps] <= widest_step, missing)

    if left_out < 1e-6:  # both ends are given, and may differ: keep them in order
        angle = np.r_[angle[:-1], angle[0] + TURN - 1e-7]
    return angle, pressure
