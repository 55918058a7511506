"""The worst start and the worst stop: with the clutch open or closed in neutral, from each of several crank angles."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from mechanisms import Chain, Friction, simulate
from mechanisms.engine_start import Engine, Passage, TwoMasses
from studies.errors import blame
from studies.machines.flywheel.closed_form import Driveline, ramp
from studies.machines.flywheel.start.keys import Start

PHASES = 6  # crank angles, evenly spaced between two pulses
PHASE_ALLOWANCE = 1.1  # on the peak torque, for the angles between: 24 angles gave up to 7 % more in 24 random designs


@dataclass(frozen=True, eq=False)
class Worst:
    """The passage that twists the springs most. ``clutch`` says how that stood.

    ``twist`` is its peak, or the stop's twist if it gets there. ``replayed_twist`` is the same by another integrator.
    """

    clutch: str
    passage: Passage
    twist: float
    replayed_twist: float


@dataclass(frozen=True, eq=False)
class StartAndStop:
    """``time_to_idle`` is that of the slowest start, or None if one has not got there in the time allowed."""

    starting: Worst
    stopping: Worst
    time_to_idle: float | None
    bounding_friction: float


def start_and_stop(line: Driveline, keys: Start) -> StartAndStop:
    """Raises an ``InputError`` if a passage takes too long to follow."""
    engine = Engine(
        firing_order=line.case.engine.firing_order,
        idle_speed=line.case.engine.idle_speed,
        **{key: value for key, value in keys if key != "allowed_time"},
    )
    flywheels = _flywheels(line)
    trials = [(clutch, phase / PHASES) for clutch in flywheels for phase in range(PHASES)]
    with blame("start.allowed_time"):
        starts = [(clutch, flywheels[clutch].start(engine, phase, keys.allowed_time)) for clutch, phase in trials]
    with blame("start.drag_torque"):
        stops = [(clutch, flywheels[clutch].stop(engine, phase)) for clutch, phase in trials]

    def worst(passages: list[tuple[str, Passage]]) -> Worst:
        clutch, passage = max(passages, key=lambda trial: trial[1].peak_twist)
        twist = min(passage.peak_twist, line.dampers["dual_mass"].known_stop)
        with blame("start"):
            replayed = _replay(flywheels[clutch], passage, twist)
        return Worst(clutch, passage, twist, min(replayed, line.dampers["dual_mass"].known_stop))

    times_to_idle = [passage.time_to_idle for _, passage in starts if passage.time_to_idle]
    ripple = max(keys.firing_ripple, keys.compression_ripple)
    return StartAndStop(
        starting=worst(starts),
        stopping=worst(stops),
        time_to_idle=max(times_to_idle) if len(times_to_idle) == len(starts) else None,
        bounding_friction=max(flywheel.bounding_friction(ripple) for flywheel in flywheels.values()),
    )


def _flywheels(line: Driveline) -> dict[str, TwoMasses]:
    """In neutral the clutch disc and the gearbox's input shaft turn with the secondary."""
    numbers = line.numbers
    damper = line.dampers["dual_mass"]
    flywheel = partial(
        TwoMasses,
        primary=numbers["engine.inertia"] + numbers["dual_mass.primary_inertia"],
        springs=damper.shaft("primary", "secondary"),
        friction=line.friction_at_rest,
        centrifugal=damper.centrifugal_friction,
    )
    secondary = numbers["dual_mass.secondary_inertia"]
    behind_clutch = numbers["clutch.lining_inertia"] + numbers["clutch.hub_inertia"] + line.gearbox_input_inertia
    return {"open": flywheel(secondary=secondary), "closed in neutral": flywheel(secondary=secondary + behind_clutch)}


def _replay(flywheel: TwoMasses, passage: Passage, twist: float) -> float:
    """The peak twist by the engagement's integrator, under the passage's engine torque.

    It ends just after the passage reaches ``twist``. Blows on a stop are chaotic, so no two methods agree after one.
    """
    friction = Friction("primary", "secondary", flywheel.friction, centrifugal=flywheel.centrifugal)
    frictions = [friction] if flywheel.friction or flywheel.centrifugal else []
    chain = Chain({"primary": flywheel.primary, "secondary": flywheel.secondary}, [flywheel.springs], frictions)
    reached_at = passage.times[np.argmax(np.abs(passage.twists) >= twist)]
    duration = min(reached_at + flywheel.period / 4, passage.times[-1])
    if not duration:
        return 0.0
    torque = ramp(np.column_stack([passage.times, passage.engine_torques]))
    response = simulate(chain, duration, dict.fromkeys(chain.inertias, passage.initial_speed), {"primary": torque})
    return float(np.abs(response.twists).max())
