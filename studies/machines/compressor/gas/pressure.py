"""Cylinder pressure against crank angle: the ideal cycle, or a measured trace. Both models take it."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from mechanisms import GasCycle, SliderCrank
from studies.errors import InputError, blame
from studies.inputs.quantities import Kind
from studies.inputs.tables import Column, read_table
from studies.machines.compressor.case import CompressorCase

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
    """A ``trace`` of (angles, pressures) replaces the ideal ``cycle``."""

    cycle: GasCycle
    trace: tuple[np.ndarray, np.ndarray] | None

    def at(self, angle: np.ndarray, linkage: SliderCrank) -> np.ndarray:
        """The absolute pressure at these crank angles, in a cylinder whose piston has this linkage."""
        if self.trace:
            return np.interp(angle, *self.trace, period=TURN)
        stroke = 2 * linkage.crank_radius
        travel = linkage.motion(angle, 1.0).travel
        return self.cycle.pressure(angle, travel / stroke)


def cylinder_pressure(case: CompressorCase) -> CylinderPressure:
    gas = case.gas
    # With a trace, the cycle gives only the stage's inlet pressure.
    clearance_volume = 0.0 if gas.trace else case.cylinder.clearance_volume
    with blame("gas.delivery_pressure", clearance_volume="cylinder.clearance_volume"):
        cycle = GasCycle(gas.intake_pressure, gas.delivery_pressure, gas.stages, gas.polytropic_index, clearance_volume)
    trace = _read_trace(gas.trace) if gas.trace else None
    return CylinderPressure(cycle, trace)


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
