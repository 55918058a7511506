"""The report's section on the springs, the clutch and the input shaft under load."""

import numpy as np

from studies.checks.findings import Findings
from studies.display import show
from studies.machines.flywheel.compute import Solution
from studies.report.page import Curve, Plot, Section, Table, side_by_side
from studies.report.plots import GREY

_LABELS = {
    "stop_twist": "Twist at the end of their travel",
    "stop_torque": "Torque there",
    "solid_torque": "Torque with no gap left along the centre line",
    "engagement_torque": "Peak torque as the clutch engages",
    "vibration_torque": "Vibration at full torque",
    "stress": "Peak shear stress",
    "safety_factor": "Safety factor",
    "idle_friction": "Friction at idle",
    "top_speed_friction": "Friction at top speed",
}
_OTHER_LABELS = {
    "clutch.capacity": "Clutch's capacity, new",
    "clutch.worn_capacity": "Clutch's capacity, run in",
    "input_shaft.peak_torque": "Input shaft's peak torque",
    "input_shaft.stress": "Input shaft's von Mises stress",
    "input_shaft.safety_factor": "Input shaft's safety factor",
}


def torque_section(solution: Solution, found: Findings) -> Section:
    labels = {f"spring.{key}": label for key, label in _LABELS.items()}
    items: list[str | Table | Plot] = [side_by_side(found.text, labels, solution.line.variants, "The springs")]
    if any(damper.springs and not damper.is_stop_known for damper in solution.line.dampers.values()):
        items.append("A spring without an arc or a length is taken to fill its circle, so its travel is a best case.")
    items.append(side_by_side(found.text, _OTHER_LABELS, [""]))
    if solution.hysteresis:
        items.append(_hysteresis(solution))
    return Section("Springs, clutch and input shaft", items)


def _hysteresis(solution: Solution) -> Plot:
    curves = []
    for hysteresis in solution.hysteresis.values():
        loop = hysteresis.loop
        out_and_back = np.r_[loop.twists, loop.twists[::-1]]
        curves.append(Curve(show(hysteresis.speed, "rpm"), out_and_back, np.r_[loop.closing, loop.opening[::-1]]))
    damper = solution.line.dampers["dual_mass"]
    twists = np.linspace(0, damper.stop if damper.stop < np.inf else loop.twists[-1], len(loop.twists))
    curves.append(Curve("without friction", twists, damper.curve.torque(twists), style="--", colour=GREY))
    if peak_torque := solution.line.case.engine.peak_torque:
        curves.append(Curve("full torque", twists[[0, -1]], [peak_torque, peak_torque], style=":", colour=GREY))
    title = "Hysteresis of the dual mass. The springs close from rest, and open again"
    return Plot(title, ("Twist", "°"), ("Torque", "N·m"), curves, checks=["dual_mass.spring."])
