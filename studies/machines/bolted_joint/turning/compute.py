"""The extremes of what a given snug torque and angle leave in the bolts."""

from collections.abc import Callable
from dataclasses import dataclass

from mechanisms.bolted_joint.tightening import Turn, Turned
from mechanisms.fasteners import STRENGTH_SCATTER
from studies.machines.bolted_joint.case import Tightening


@dataclass(frozen=True)
class Extremes:
    """The bolts with the ``least`` and the ``most`` preload, and the one that is ``stretched`` the furthest."""

    least: Turned
    most: Turned
    stretched: Turned


def extremes(tightening: Tightening, turn_bolt: Callable[[Turn], Turned]) -> Extremes:
    """Over the friction, the tool's tolerances and the bolts' strength."""
    assert tightening.angle is not None and tightening.snug_torque is not None
    low_friction, high_friction = tightening.friction
    least_torque = tightening.snug_torque * (1 - tightening.torque_tolerance)
    most_torque = tightening.snug_torque * (1 + tightening.torque_tolerance)
    least_angle = max(tightening.angle - tightening.angle_tolerance, 0)
    most_angle = tightening.angle + tightening.angle_tolerance

    # Low friction gives more preload when snug, and high friction yields at less; either may stretch the further.
    weak_bolts = [turn_bolt(Turn(most_torque, most_angle, friction)) for friction in tightening.friction]
    return Extremes(
        least=turn_bolt(Turn(least_torque, least_angle, high_friction)),
        most=turn_bolt(Turn(most_torque, most_angle, low_friction, STRENGTH_SCATTER)),
        stretched=max(weak_bolts, key=lambda bolt: bolt.plastic_strain),
    )
