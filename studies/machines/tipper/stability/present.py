"""What the report shows of the truck on its wheels."""

from studies.checks.findings import Findings
from studies.machines.tipper.compute import Solution
from studies.report.page import Curve, Plot, Section, Table, side_by_side

_FIGURES = {
    "tipping.peak_rear_axle_load": "Peak rear axle load",
    "tipping.least_front_axle_load": "Least front axle load",
    "stability.side_slope": "Side slope that overturns it",
    "stability.worst_tip_angle": "At a tip angle of",
    "stability.rigid_side_slope": "The same if nothing gave, which is unsafe",
    "stability.lean": "Lean of the body on the required slope",
    "stability.critical_roll_stiffness": "Roll stiffness below which it keels over",
}
_TIP_ANGLE = ("Tip angle", "°")


def stability_section(solution: Solution, found: Findings) -> Section:
    tipping = solution.tipping
    angles = tipping.angles
    axles = [Curve("Rear", angles, tipping.rear_axle_load), Curve("Front", angles, tipping.front_axle_load)]
    items: list[Table | Plot] = [
        side_by_side(found.text, _FIGURES, [""], title="With the overload stuck in the body"),
        Plot("Axle loads while tipping", _TIP_ANGLE, ("Load", "kN"), axles, checks=["tipping."]),
    ]
    if tipping.roll and (stability := solution.case.stability):
        slopes = [Curve("With its roll stiffness", angles, tipping.roll.side_slope)]
        for name, roll in tipping.one_failed.items():
            slopes.append(Curve(f"One cylinder of {name} failed", angles, roll.side_slope))
        slopes.append(Curve("If it were rigid", angles, tipping.roll.rigid_slope, ":"))
        slopes.append(Curve("Required", angles[[0, -1]], [stability.required_slope] * 2, "--"))
        items.append(
            Plot("Side slope that overturns the truck", _TIP_ANGLE, ("Side slope", "°"), slopes, checks=["stability."])
        )
    return Section("The truck on its wheels", items)
