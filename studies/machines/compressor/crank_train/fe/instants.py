"""The loads and accelerations at each step of the simulated cycles, and the few steps that bound the rest.

A vector in the plane of motion is the complex number z + ix here, so that dividing by an axis resolves it along that.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING

import numpy as np

from studies.machines.compressor.crank_train.gauges import is_compared

if TYPE_CHECKING:
    from geom.parts.compressor import Compressor
    from studies.machines.compressor.fe.transient import Transient

ALIKE = 0.05  # of the greatest load: an instant that is this close to a chosen one adds nothing


def in_space(vector: complex | np.ndarray) -> np.ndarray:
    """(…, 3): x, y and z."""
    return np.stack([np.imag(vector), 0 * np.real(vector), np.real(vector)], axis=-1)


@dataclass(frozen=True, eq=False)
class Instants:
    """The quasi-static cycle and then the dynamic one, or some of their steps. Vectors are in the cylinder's frame.

    ``guide_forces`` are those of the transient's contact pressure basis. ``rod_axis`` points to the small end.
    """

    angle: np.ndarray
    is_compared: np.ndarray
    pressure: np.ndarray
    thrust: np.ndarray
    guide_forces: np.ndarray
    pin_height: np.ndarray
    on_piston: np.ndarray
    on_small_end: np.ndarray
    on_crank_pin: np.ndarray
    rod_axis: np.ndarray
    slider_acceleration: np.ndarray
    crank_pin_acceleration: np.ndarray

    def __getitem__(self, which: int) -> "Instants":
        return Instants(*(getattr(self, field.name)[which] for field in fields(self)))

    @property
    def crank_axis(self) -> np.ndarray:
        return np.exp(1j * self.angle)

    def compared_peak(self, load: np.ndarray) -> int:
        """The step with the greatest load, among those of the quasi-static cycle that formulas are compared with."""
        return int((np.abs(load) * self.is_compared).argmax())

    def bounding(self, loads: Sequence[np.ndarray], first: Sequence[int]) -> list[int]:
        """The ``first`` steps, and those at which each of the ``loads``, in N, is at its greatest and its least."""
        table = np.column_stack(loads)
        near = ALIKE * np.abs(table).max()
        chosen = list(dict.fromkeys(first))
        for column, load in enumerate(table.T):
            for sense in (1, -1):
                step = int((sense * load).argmax())
                is_like = np.abs(table[chosen] - table[step]).max(axis=1) < near
                is_as_high = sense * (load[step] - table[chosen, column]) < near / 10
                if not (is_like & is_as_high).any():
                    chosen.append(step)
        return chosen


def instants_of(machine: "Compressor", speed: float, transient: "Transient") -> Instants:
    quasi_static = transient.series.answer
    guide_patterns = len(quasi_static.fields.guide.areas)
    pin, rod = (machine.parts[name].mass_properties for name in ("pin", "connecting rod"))
    small_end_share = rod.centroid[2] / machine.rod_length
    each = []
    for cycle in (quasi_static.cycle, transient.dynamic.cycle):
        crank_pin = machine.throw * np.exp(1j * cycle.angles)
        run = machine.pin_offset - crank_pin.imag
        along_rod = np.sqrt(machine.rod_length**2 - run**2) + 1j * run
        height = (crank_pin + along_rod).real
        time_step = 2 * np.pi / speed / len(height)
        slider_acceleration = (np.roll(height, 1) - 2 * height + np.roll(height, -1)) / time_step**2
        crank_pin_acceleration = -(speed**2) * crank_pin
        rod_acceleration = small_end_share * slider_acceleration + (1 - small_end_share) * crank_pin_acceleration

        on_piston = cycle.motion.pin_force @ np.array([1j, 1])
        on_small_end = -on_piston - pin.mass * slider_acceleration
        own = Instants(
            angle=cycle.angles,
            is_compared=is_compared(cycle.angles) & (cycle is quasi_static.cycle),
            pressure=cycle.motion.forces[:, 0],
            thrust=cycle.thrust,
            guide_forces=cycle.motion.forces[:, -guide_patterns:],
            pin_height=height,
            on_piston=on_piston,
            on_small_end=on_small_end,
            on_crank_pin=on_small_end - rod.mass * rod_acceleration,
            rod_axis=along_rod / machine.rod_length,
            slider_acceleration=slider_acceleration,
            crank_pin_acceleration=crank_pin_acceleration,
        )
        each.append(own)
    return Instants(*(np.concatenate([getattr(own, field.name) for own in each]) for field in fields(Instants)))
