"""The steady vibration under the ripple of full torque, with the clutch locked.

Dry friction damps the springs, but it also carries the ripple past them to the clutch and the input shaft. With enough
of it the two masses move as one. So the chain is solved without friction and with it, and the greater torque counts.
The guides' friction is left out: it acts through the coils, and a small swing moves only the few at each end.
"""

from typing import NamedTuple

import numpy as np

from mechanisms import Chain
from mechanisms.holzer import holzer_twists
from studies.machines.flywheel.closed_form import CLUTCH, INPUT_SHAFT, SPRINGS, Driveline

SPEED_STEPS = 200  # from idle to top speed, besides the resonances
OFF_PEAK = 1e-3  # how far from a resonance it is read, so that one without damping still has a height
FLYWHEEL_FRICTION = 1  # its place among a dual mass's friction elements
FIRST_HARMONIC = 4 / np.pi  # of a square wave, which is what sliding friction gives
DAMPING_DECADES = (-12.0, 14.0)  # N·m·s/rad, from nothing to rigid
BISECTIONS = 36  # of those decades, which leaves a part in 10⁹


class Vibration(NamedTuple):
    """Amplitudes of torque in N·m, each at its worst speed."""

    springs: float = 0.0
    springs_by_holzer: float = 0.0
    clutch: float = 0.0
    input_shaft: float = 0.0
    input_shaft_by_holzer: float = 0.0


def vibration(line: Driveline, variant: str, gear: str) -> Vibration:
    """At the firing order, over the working range."""
    engine = line.case.engine
    ripple = engine.peak_torque_ripple or 0
    chain = line.chain(variant, gear)
    has_friction = variant == "dual_mass" and line.friction_at_rest > 0
    natural_frequencies, _ = chain.modes([CLUTCH])
    if has_friction:
        as_one_mass, _ = chain.modes([CLUTCH, FLYWHEEL_FRICTION])
        natural_frequencies = np.r_[natural_frequencies, as_one_mass]
    lowest = engine.firing_order * engine.idle_speed
    highest = engine.firing_order * engine.max_speed
    resonances = 2 * np.pi * natural_frequencies * (1 + OFF_PEAK)
    omega = np.r_[np.linspace(lowest, highest, SPEED_STEPS), np.clip(resonances, lowest, highest)]

    # Each of these is by matrices and by Holzer's method, with a row without friction and perhaps one with it.
    speeds = [ripple * chain.response(omega / (2 * np.pi), "engine", [CLUTCH])]
    twists_by_holzer = [ripple * holzer_twists(*line.locked_chain(variant, gear), omega)]
    if has_friction:
        friction = FIRST_HARMONIC * line.friction_at_rest
        speeds.append(_with_friction(chain, omega, speeds[0], friction))
        twists_by_holzer.append(ripple * _with_friction_by_holzer(line, gear, omega, friction / ripple))
    twists = np.abs(chain.rows(chain.shafts) @ np.swapaxes(speeds, 1, 2)) / omega

    # The clutch carries the torque that shakes all the discs behind it.
    first_driven = list(chain.inertias).index(chain.frictions[CLUTCH].b)
    momenta = np.array(speeds) * list(chain.inertias.values())
    clutch_torques = omega * np.abs(momenta[..., first_driven:].sum(axis=-1))
    spring_rate = chain.shafts[SPRINGS].stiffness
    shaft = chain.shafts[INPUT_SHAFT]
    shaft_rate = np.hypot(shaft.stiffness, omega * shaft.damping)
    return Vibration(
        springs=(spring_rate * twists[:, SPRINGS]).max(),
        springs_by_holzer=(spring_rate * np.array(twists_by_holzer)[:, SPRINGS]).max(),
        clutch=clutch_torques.max(),
        input_shaft=(shaft_rate * twists[:, INPUT_SHAFT]).max(),
        input_shaft_by_holzer=(shaft_rate * np.array(twists_by_holzer)[:, INPUT_SHAFT]).max(),
    )


def _with_friction(chain: Chain, omega: np.ndarray, free_speeds: np.ndarray, friction: float) -> np.ndarray:
    """The discs' speeds (frequency, disc), when a torque of amplitude ``friction`` opposes the two masses' slip.

    A torque F between them leaves a slip v = v₀ − Y F, where Y is the mobility there. F is in phase with v, so
    | |v| + Y |F| | = |v₀|. If that has no root, the masses stick, and F = v₀/Y.
    """
    on_primary, on_secondary = (chain.response(omega / (2 * np.pi), at, [CLUTCH]) for at in ("engine", "secondary"))
    under_unit_torque = on_primary - on_secondary
    across = chain.rows(chain.frictions)[FLYWHEEL_FRICTION]
    mobility = under_unit_torque @ across
    free_slip = free_speeds @ across
    taken = mobility * friction
    slip = np.sqrt(np.maximum(np.abs(free_slip) ** 2 - taken.imag**2, 0)) - taken.real
    torque = free_slip / (mobility + np.maximum(slip, 0) / friction)
    return free_speeds - torque[:, None] * under_unit_torque


def _with_friction_by_holzer(line: Driveline, gear: str, omega: np.ndarray, friction: float) -> np.ndarray:
    """The twists under 1 N·m, with the viscous damper across the springs that carries as much as ``friction``."""
    inertias, stiffnesses, (spring_damping, *dampings) = line.locked_chain("dual_mass", gear)
    low, high = np.outer(DAMPING_DECADES, np.ones_like(omega))
    for _ in range(BISECTIONS):
        middle = (low + high) / 2
        twists = holzer_twists(inertias, stiffnesses, [spring_damping + 10**middle, *dampings], omega)
        is_too_much = 10**middle * omega * twists[SPRINGS] > friction
        low, high = np.where(is_too_much, (low, middle), (middle, high))
    return twists
