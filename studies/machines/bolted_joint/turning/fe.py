"""A bolt that is turned past yield, step by step.

Its free thread is a bar of rings that stretch and twist, each of which yields by von Mises. The rest is elastic.
"""

import math

import numpy as np
from scipy.optimize import brentq

from mechanisms.bolted_joint import Joint
from mechanisms.bolted_joint.tightening import SHEAR_MODULUS, Turn, Turned, yielding_length
from mechanisms.fasteners import BOLT_MODULUS

RINGS = 24
ELASTIC_STEPS = 40  # up to twice the strain at first yield
PLASTIC_STEPS = 40
FLANK_ANGLE = math.radians(30)


def turn_bolt(joint: Joint, turn: Turn, resilience: float) -> Turned:
    """``resilience`` is that of bolt and plates together."""
    bolt = joint.bolt
    lead_angle = math.atan(bolt.pitch / (math.pi * bolt.pitch_diameter))
    friction_angle = math.atan(turn.friction / math.cos(FLANK_ANGLE))
    thread_lever = bolt.pitch_diameter / 2 * math.tan(lead_angle + friction_angle)
    head_lever = turn.friction * (bolt.head_size()[0] + joint.hole) / 4

    length = yielding_length(joint)
    strength = turn.strength * bolt.yield_strength
    knee = 2 * strength / BOLT_MODULUS
    furthest = 2 * knee + bolt.pitch * turn.angle / (2 * math.pi * length)
    strains = np.r_[np.linspace(0, knee, ELASTIC_STEPS), np.geomspace(knee, furthest, PLASTIC_STEPS)[1:]]
    preloads, twists = _stretch(bolt.stress_diameter / 2, strength, thread_lever, strains)

    plastic_strains = np.maximum(strains - preloads / (BOLT_MODULUS * bolt.stress_area), 0)
    advances = preloads * resilience + plastic_strains * length
    shank_twists = preloads * thread_lever / (SHEAR_MODULUS * math.pi * bolt.diameter**4 / 32)
    angles = 2 * math.pi * advances / bolt.pitch + twists * length + shank_twists * joint.shank_length

    snug_preload = turn.snug_torque / (thread_lever + head_lever)
    rising = slice(ELASTIC_STEPS)
    angle = np.interp(snug_preload, np.maximum.accumulate(preloads[rising]), angles[rising]) + turn.angle
    return Turned(float(np.interp(angle, angles, preloads)), float(np.interp(angle, angles, plastic_strains)))


def _stretch(radius: float, strength: float, lever: float, strains: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The bar's tension and its twist per length at each strain, while its torque is ``lever`` times its tension."""
    edges = np.linspace(0, radius, RINGS + 1)
    radii = (edges[1:] + edges[:-1]) / 2
    areas = math.pi * np.diff(edges**2)

    def stepped(twist: float, strain: float, stresses: np.ndarray) -> np.ndarray:
        """An elastic step, and a radial return to the yield surface."""
        normal = stresses[0] + BOLT_MODULUS * strain
        shear = stresses[1] + SHEAR_MODULUS * twist * radii
        return np.array([normal, shear]) / np.maximum(np.sqrt(normal**2 + 3 * shear**2) / strength, 1)

    def excess_torque(twist: float, strain: float, stresses: np.ndarray) -> float:
        normal, shear = stepped(twist, strain, stresses)
        return (shear * radii - lever * normal) @ areas

    stresses = np.zeros((2, RINGS))
    tensions = [0.0]
    twists = [0.0]
    for step in np.diff(strains):
        bound = 100 * step / radius  # far more twist than any friction up to 1 gives
        twist = brentq(excess_torque, -bound, bound, args=(step, stresses))
        stresses = stepped(twist, step, stresses)
        tensions.append(stresses[0] @ areas)
        twists.append(twists[-1] + twist)
    return np.array(tensions), np.array(twists)
