"""The modes on each stage of the springs that the engine can reach, and the vibration at full torque."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mechanisms import Chain
from mechanisms.holzer import holzer_frequencies, holzer_twists
from studies.machines.flywheel.closed_form import CLUTCH, INPUT_SHAFT, SPRINGS, Driveline

SPRING_SHARE = 0.1  # a mode is the springs' if they hold this much of its strain energy
SPEED_STEPS = 200  # from idle to top speed, besides the resonances
OFF_PEAK = 1e-3  # how far from a resonance it is read, so that one without damping still has a height
CLUTCH_RINGS = 400  # of the sum that checks the friction radius


class Vibration(NamedTuple):
    """Amplitudes of torque in N·m, each at its worst speed."""

    springs: float = 0.0
    springs_by_holzer: float = 0.0
    clutch: float = 0.0
    input_shaft: float = 0.0


@dataclass(frozen=True, eq=False)
class Modes:
    """In one gear, in Hz. ``spring_frequency`` is that of the highest mode in which the springs work."""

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
    vibration = Vibration()
    for start, stiffness in damper.stages:
        if stages and (start >= damper.stop or damper.curve.torque(start) > peak_torque + vibration.springs):
            break
        on_stage = line.with_springs(variant, stiffness)
        modes = {gear: _modes(on_stage, variant, gear) for gear in line.loads}
        stages.append(modes)
        stiffnesses.append(stiffness)
        if line.case.engine.peak_torque_ripple:
            by_gear = [_vibration(on_stage, variant, gear, modes[gear].frequencies) for gear in line.loads]
            vibration = Vibration(*np.max([vibration, *by_gear], axis=0))
    return UnderLoad(stages, stages[np.argmax(stiffnesses)], vibration)


def spring_frequency(chain: Chain, frequencies: np.ndarray, shapes: np.ndarray) -> float:
    """Of the highest mode in which the springs work. Drive shafts put a mode of their own below it."""
    if len(chain.shafts) == INPUT_SHAFT + 1:
        return float(frequencies[0])
    twists = shapes @ chain.rows(chain.shafts).T
    energies = twists**2 * [shaft.stiffness for shaft in chain.shafts]
    is_of_springs = energies[:, SPRINGS] >= SPRING_SHARE * energies.sum(axis=1)
    return float(frequencies[is_of_springs].max())


def _modes(line: Driveline, variant: str, gear: str) -> Modes:
    chain = line.chain(variant, gear)
    frequencies, shapes = chain.modes([CLUTCH])
    inertias, stiffnesses, _ = line.locked_chain(variant, gear)
    return Modes(frequencies, holzer_frequencies(inertias, stiffnesses), spring_frequency(chain, frequencies, shapes))


def _vibration(line: Driveline, variant: str, gear: str, natural_frequencies: np.ndarray) -> Vibration:
    """Under the ripple of full torque, at the firing order, over the working range."""
    engine = line.case.engine
    lowest = engine.firing_order * engine.idle_speed
    highest = engine.firing_order * engine.max_speed
    resonances = 2 * np.pi * natural_frequencies * (1 + OFF_PEAK)
    omega = np.r_[np.linspace(lowest, highest, SPEED_STEPS), np.clip(resonances, lowest, highest)]

    chain = line.chain(variant, gear)
    speeds = chain.response(omega / (2 * np.pi), "engine", [CLUTCH])
    twists = np.abs(speeds @ chain.rows(chain.shafts).T) / omega[:, None]
    # The clutch carries the torque that shakes all the discs behind it.
    first_driven = list(chain.inertias).index(chain.frictions[CLUTCH].b)
    momenta = speeds * list(chain.inertias.values())
    clutch_torques = omega * np.abs(momenta[:, first_driven:].sum(axis=1))
    shaft = chain.shafts[INPUT_SHAFT]
    shaft_torques = twists[:, INPUT_SHAFT] * np.hypot(shaft.stiffness, omega * shaft.damping)

    ripple = engine.peak_torque_ripple or 0
    stiffness = chain.shafts[SPRINGS].stiffness
    return Vibration(
        springs=ripple * stiffness * twists[:, SPRINGS].max(),
        springs_by_holzer=ripple * stiffness * holzer_twists(*line.locked_chain(variant, gear), omega)[SPRINGS].max(),
        clutch=ripple * clutch_torques.max(),
        input_shaft=ripple * shaft_torques.max(),
    )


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
