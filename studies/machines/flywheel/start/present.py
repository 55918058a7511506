"""The report's section on starting and stopping."""

from studies.checks.findings import Findings
from studies.machines.flywheel.start.closed_form import StartAndStop
from studies.report.page import Curve, Plot, Section, side_by_side

_MAX_POINTS = 1500  # in a curve against time
_LABELS = {
    "resonance_speed": "Resonance, with the clutch open",
    "starting_torque": "Peak spring torque in starting",
    "stopping_torque": "Peak spring torque in stopping",
    "peak_twist": "Peak twist",
    "time_to_idle": "Slowest start",
    "bounding_friction": "Friction that would bound a steady resonance",
}


def start_section(passages: StartAndStop, found: Findings) -> Section:
    speeds = []
    twists = []
    for name, worst in {"starting": passages.starting, "stopping": passages.stopping}.items():
        passage = worst.passage
        label = f"{name}, clutch {worst.clutch}"
        shown = slice(None, None, 1 + len(passage.times) // _MAX_POINTS)
        speeds.append(Curve(label, passage.times[shown], passage.engine_speeds[shown]))
        twists.append(Curve(label, passage.times[shown], passage.twists[shown]))
    table = side_by_side(lambda key: found.text(f"dual_mass.start.{key}"), _LABELS, [""])
    speed_plot = Plot("Engine speed in the worst start and stop", ("Time", "s"), ("Engine speed", "rpm"), speeds)
    twist_plot = Plot(
        "Twist in the worst start and stop",
        ("Time", "s"),
        ("Twist of the springs", "°"),
        twists,
        checks=["dual_mass.start."],
    )
    return Section("Starting and stopping", [table, speed_plot, twist_plot])
