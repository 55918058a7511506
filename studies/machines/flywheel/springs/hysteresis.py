"""The dual mass's hysteresis loops, at idle and at top speed."""

from dataclasses import dataclass

from studies.machines.flywheel.closed_form import Driveline
from studies.machines.flywheel.springs.closed_form import Loop


@dataclass(frozen=True, eq=False)
class Hysteresis:
    """The loop at one engine ``speed``, by the formula and again with the springs as rows of beads."""

    speed: float
    loop: Loop
    loop_of_beads: Loop


def hysteresis(line: Driveline) -> dict[str, Hysteresis]:
    """Under "idle" and "top_speed", out to full torque or else to the stop. Empty if the case gives neither."""
    damper = line.dampers.get("dual_mass")
    engine = line.case.engine
    if not damper or not (engine.peak_torque or damper.known_stop < float("inf")):
        return {}
    twist = damper.twist_under(engine.peak_torque) if engine.peak_torque else damper.stop
    if not twist:  # the springs are solid from the start
        return {}

    def at(speed: float) -> Hysteresis:
        loop = damper.loop(twist, speed, line.friction_at_rest)
        return Hysteresis(speed, loop, damper.loop(twist, speed, line.friction_at_rest, by_beads=True))

    return {"idle": at(engine.idle_speed), "top_speed": at(engine.max_speed)}
