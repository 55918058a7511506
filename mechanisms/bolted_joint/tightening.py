"""The preload that a tool gives: by torque, or by a snug torque and then an angle, which may go past yield."""

import math
from dataclasses import dataclass

import numpy as np

from mechanisms.bolted_joint.joint import Joint
from mechanisms.fasteners import BOLT_MODULUS, BOLT_POISSON_RATIO

SHEAR_MODULUS = BOLT_MODULUS / (2 * (1 + BOLT_POISSON_RATIO))
# A third of ISO 898-1's least elongation at fracture: about where the load peaks, and the thread starts to neck.
PLASTIC_STRAIN_LIMIT = {"8.8": 0.12 / 3, "10.9": 0.09 / 3, "12.9": 0.08 / 3}


@dataclass(frozen=True)
class Turn:
    """One bolt's tightening. Its ``strength`` is a multiple of its grade's least."""

    snug_torque: float
    angle: float
    friction: float
    strength: float = 1.0


@dataclass(frozen=True)
class Turned:
    """What a turn leaves. The ``plastic_strain`` is that of the free thread."""

    preload: float
    plastic_strain: float


def preload_scatter(joint: Joint, torque: float, tolerance: float, count: int = 100_000, seed: int = 0) -> np.ndarray:
    """Preloads for thread friction, head friction and tool error each uniform over its range."""
    random = np.random.default_rng(seed)
    thread_friction, head_friction = random.uniform(*joint.friction, (2, count))
    applied_torque = torque * random.uniform(1 - tolerance, 1 + tolerance, count)
    return applied_torque / joint.torque(1.0, thread_friction, head_friction)


def angle_to_yield(joint: Joint, snug_torque: float) -> tuple[float, float, float]:
    """The turn after ``snug_torque`` that takes every bolt to yield; and the least and most preload then."""

    def yield_preload(friction: float) -> float:
        return joint.bolt.permissible_preload(friction, utilisation=1)

    def turns_to_yield(friction: float) -> float:
        snug_preload = snug_torque / joint.torque(1.0, friction)
        return (yield_preload(friction) - snug_preload) * joint.resilience / joint.bolt.pitch

    low_friction, high_friction = joint.friction
    turns = max(turns_to_yield(low_friction), turns_to_yield(high_friction))
    return 2 * math.pi * turns, yield_preload(high_friction), yield_preload(low_friction)


def yielding_length(joint: Joint) -> float:
    """The free thread, and the first turn that is engaged."""
    return joint.clamp_length - joint.shank_length + joint.bolt.pitch


def turned(joint: Joint, turn: Turn) -> Turned:
    """The angle stretches the joint and winds up the bolt. Past yield, without hardening, it adds no more preload."""
    bolt = joint.bolt
    thread_lever = joint.torque(1.0, turn.friction, head_friction=0)
    polar_moment = math.pi * bolt.minor_diameter**4 / 32
    wind_up = thread_lever * joint.bending_length / (SHEAR_MODULUS * polar_moment)
    angle_per_newton = 2 * math.pi * joint.resilience / bolt.pitch + wind_up

    yield_preload = turn.strength * bolt.permissible_preload(turn.friction, utilisation=1)
    snug_preload = min(turn.snug_torque / joint.torque(1.0, turn.friction), yield_preload)
    preload = min(snug_preload + turn.angle / angle_per_newton, yield_preload)
    past_yield = max(turn.angle - (yield_preload - snug_preload) * angle_per_newton, 0)
    plastic_stretch = bolt.pitch * past_yield / (2 * math.pi)
    return Turned(preload, plastic_stretch / yielding_length(joint))


def retained_preload(joint: Joint, preload: float, added: float) -> float:
    """A bolt that the working load takes past yield grows longer, and keeps only the preload that leaves it room.

    Args:
        joint: Its weakest bolt is taken, at the highest friction, with half of the tightening's twist left.
        preload: As tightened.
        added: The most that a working load adds.
    """
    bolt = joint.bolt
    _, friction = joint.friction
    twist = bolt.twist(friction) * bolt.permissible_preload(friction, utilisation=1) * 4 / 3 / 2
    capacity = math.sqrt((bolt.yield_strength * bolt.stress_area) ** 2 - 3 * twist**2)
    return max(min(preload, capacity - added), 0)
