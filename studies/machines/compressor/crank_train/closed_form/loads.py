"""The forces at the two joints through one turn, as vectors, from rigid-body mechanics."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from studies.machines.compressor.case import CompressorCase
from studies.machines.compressor.closed_form import ANGLES, Cycle
from studies.machines.compressor.crank_train.gauges import is_compared

if TYPE_CHECKING:
    from geom.parts.compressor import Compressor

EVERY = slice(None, None, 20)  # of the cycle's samples: two to a degree


@dataclass(frozen=True, eq=False)
class JointLoads:
    """Each array has a row for each of the ``angles``. Vectors are (x, z), in the cylinder's frame.

    ``pressure`` is over the crankcase's. ``rod_axis`` points from the big end to the small one.
    """

    speed: float
    angles: np.ndarray
    pressure: np.ndarray
    pin_height: np.ndarray
    on_piston: np.ndarray
    on_small_end: np.ndarray
    on_crank_pin: np.ndarray
    rod_axis: np.ndarray
    slider_acceleration: np.ndarray
    crank_pin_acceleration: np.ndarray

    def compared_peak(self, curve: np.ndarray) -> float:
        """Its greatest size, at those angles where finite elements are compared."""
        return float(np.abs(curve[is_compared(self.angles)]).max())

    def in_rod(self, vectors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The parts across the rod, and along it."""
        return _resolved(vectors, self.rod_axis)

    def in_crank(self, vectors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The parts in the sense of rotation, and outwards."""
        return _resolved(vectors, _outwards(self.angles))


def joint_loads(case: CompressorCase, machine: "Compressor", cycle: Cycle) -> JointLoads:
    angles = ANGLES[EVERY]
    pressure = cycle.pressure[EVERY] - case.gas.crankcase_pressure
    gas_force = pressure * np.pi * case.cylinder.bore**2 / 4
    rod_angle = cycle.linkage.rod_angle(angles)
    slider_acceleration = np.column_stack([0 * angles, -cycle.motion.acceleration[EVERY]])
    crank_pin_acceleration = -machine.throw * case.speed**2 * _outwards(angles)

    piston, pin, rod = (machine.parts[name].mass_properties for name in ("piston", "pin", "connecting rod"))
    small_end_share = rod.centroid[2] / machine.rod_length
    rod_acceleration = small_end_share * slider_acceleration + (1 - small_end_share) * crank_pin_acceleration
    on_piston = np.column_stack([-cycle.forces.thrust[EVERY], gas_force]) + piston.mass * slider_acceleration
    on_small_end = -on_piston - pin.mass * slider_acceleration
    return JointLoads(
        speed=case.speed,
        angles=angles,
        pressure=pressure,
        pin_height=machine.throw * np.cos(angles) + machine.rod_length * np.cos(rod_angle),
        on_piston=on_piston,
        on_small_end=on_small_end,
        on_crank_pin=on_small_end - rod.mass * rod_acceleration,
        rod_axis=_outwards(-rod_angle),
        slider_acceleration=slider_acceleration,
        crank_pin_acceleration=crank_pin_acceleration,
    )


def _outwards(angles: np.ndarray) -> np.ndarray:
    return np.column_stack([np.sin(angles), np.cos(angles)])


def _resolved(vectors: np.ndarray, axis: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    x, z = vectors.T
    return x * axis[:, 1] - z * axis[:, 0], x * axis[:, 0] + z * axis[:, 1]
