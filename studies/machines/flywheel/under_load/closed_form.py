"""The modes on each stage of the springs that the engine can reach, and the clutch's capacity."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mechanisms import Chain
from mechanisms.holzer import holzer_frequencies
from studies.machines.flywheel.closed_form import CLUTCH, SPRINGS, Driveline
from studies.machines.flywheel.under_load.vibration import Vibration, vibration

SPRING_SHARE = 0.1  # a mode is the springs' if they hold this much of its strain energy
CLUTCH_RINGS = 400  # of the sum that checks the friction radius


@dataclass(frozen=True, eq=False)
class Modes:
    """In one gear, in Hz. ``spring_frequency`` is that of the mode that must lie below idle."""

    frequencies: np.ndarray
    holzer_frequencies: np.ndarray
    spring_frequency: float


@dataclass(frozen=True, eq=False)
class UnderLoad:
    """``stages`` has the modes by gear on each stage that is reached. ``stiffest`` is one of them."""

    stages: list[Mapping[str, Modes]]
    stiffest: Mapping[str, Modes]
    vibration: Vibration


def under_load(line: Driveline, variant: str) -> UnderLoad:
    """Without a peak torque, every stage counts as reached."""
    damper = line.dampers[variant]
    peak_torque = line.case.engine.peak_torque or np.inf
    stages: list[Mapping[str, Modes]] = []
    stiffnesses = []
    worst = Vibration()
    for start, stiffness in damper.stages:
        if stages and (start >= damper.stop or damper.curve.torque(start) > peak_torque + worst.springs):
            break
        on_stage = line.with_springs(variant, stiffness)
        modes = {gear: _modes(on_stage, variant, gear) for gear in line.loads}
        stages.append(modes)
        stiffnesses.append(stiffness)
        if line.case.engine.peak_torque_ripple:
            by_gear = [vibration(on_stage, variant, gear) for gear in line.loads]
            worst = Vibration(*np.max([worst, *by_gear], axis=0))
    return UnderLoad(stages, stages[np.argmax(stiffnesses)], worst)


def spring_frequency(chain: Chain, frequencies: np.ndarray, shapes: np.ndarray, highest_excitation: float) -> float:
    """Of the highest mode in which the springs work, and that the engine can excite; or else of their lowest.

    Drive shafts or a soft input shaft put a mode of their own below it.
    """
    twists = shapes @ chain.rows(chain.shafts).T
    energies = twists**2 * [shaft.stiffness for shaft in chain.shafts]
    of_springs = frequencies[energies[:, SPRINGS] >= SPRING_SHARE * energies.sum(axis=1)]
    return float(of_springs[of_springs <= highest_excitation].max(initial=of_springs.min()))


def _modes(line: Driveline, variant: str, gear: str) -> Modes:
    chain = line.chain(variant, gear)
    frequencies, shapes = chain.modes([CLUTCH])
    inertias, stiffnesses, _ = line.locked_chain(variant, gear)
    of_springs = spring_frequency(chain, frequencies, shapes, line.case.engine.highest_excitation)
    return Modes(frequencies, holzer_frequencies(inertias, stiffnesses), of_springs)


class ClutchCapacity(NamedTuple):
    """At the last clamp force, in N·m. A new lining bears evenly; one that has run in wears evenly."""

    new: float
    worn: float


def clutch_capacity(line: Driveline) -> ClutchCapacity:
    clutch = line.case.clutch
    _, clamp_force = line.case.engagement.clamp_force[-1]
    friction_force = clutch.friction_faces * clutch.friction * clamp_force
    mean_radius = (clutch.outer_radius + clutch.inner_radius) / 2
    return ClutchCapacity(friction_force * line.numbers["clutch.friction_radius"], friction_force * mean_radius)


def clutch_capacity_by_rings(line: Driveline) -> ClutchCapacity:
    """The same, as the sum of the friction on thin rings."""
    clutch = line.case.clutch
    _, clamp_force = line.case.engagement.clamp_force[-1]
    edges = np.linspace(clutch.inner_radius, clutch.outer_radius, CLUTCH_RINGS + 1)
    radii = (edges[:-1] + edges[1:]) / 2
    areas = np.pi * np.diff(edges**2)

    def capacity(relative_pressure: np.ndarray) -> float:
        forces = clamp_force * relative_pressure * areas / (relative_pressure @ areas)
        return float(clutch.friction_faces * clutch.friction * forces @ radii)

    return ClutchCapacity(new=capacity(np.ones_like(radii)), worn=capacity(1 / radii))
