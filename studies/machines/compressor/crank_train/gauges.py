"""Where, and at which crank angles, formula and finite elements compare their figures."""

from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from geom.parts.compressor import Compressor

TUBE_GAUGE = 0.4  # of the piston rod's diameter
# Ideal valves drop the pressure in no time at top dead centre. A flexible piston overshoots, and a rigid one cannot.
UNSETTLED = np.radians([357, 25])


def is_compared(angles: np.ndarray) -> np.ndarray:
    return (angles > UNSETTLED[1]) & (angles < UNSETTLED[0])


def shank_span(machine: "Compressor") -> tuple[float, float]:
    """The heights above the big end's centre between which the shank is clear of both eyes."""
    rod = machine.train.rod
    return rod.pocket or (rod.big_eye, rod.length - rod.small_eye)


def tube_span(machine: "Compressor") -> tuple[float, float]:
    """The heights above the pin of the fork's top, and of the piston's seat."""
    from geom.parts.guided_piston import clevis_size

    assert machine.bearing
    size = machine.size
    return clevis_size(size, machine.bearing.diameter)[1], size.compression_height - size.belt_height


def tube_gauge(machine: "Compressor") -> tuple[float, float]:
    """Heights just above the fork, which the ball rows reach only near top dead centre."""
    assert machine.bearing
    foot, _ = tube_span(machine)
    return foot, foot + TUBE_GAUGE * machine.bearing.diameter


def is_gauge_clear(machine: "Compressor", pin_height: np.ndarray) -> np.ndarray:
    """Whether the near ball row is past the tube's gauge, with the pin at each of those heights."""
    assert machine.bearing
    return machine.bearing.rows[0] - machine.bearing.row_width / 2 - pin_height > tube_gauge(machine)[1]
