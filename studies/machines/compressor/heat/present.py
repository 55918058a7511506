"""The hot piston, in the report."""

from functools import partial
from typing import TYPE_CHECKING

from studies.checks.findings import Findings
from studies.display import show
from studies.machines.compressor.compute import Solution
from studies.report.actors import mesh_actor
from studies.report.page import Actor, Curve, Plot, Scene, Section, Table, side_by_side
from studies.report.scenes import BOTH_SIDES

if TYPE_CHECKING:
    from fem.analyses.thermal import ThermalResult

HEADLINE = {"hot_clearance": "Hot clearance"}
_TABLE = {
    "hot_clearance": "Hot clearance of the skirt, or in the bearing",
    "heat.fin_clearance": "The same, by the fin model",
    "hot_land_clearance": "Hot clearance of the ring lands",
    "heat.guide_temperature": "Hottest place on the skirt or the rod",
    "heat.flow": "Heat into the crown",
    "heat.strength_share": "Strength that aluminium keeps at the crown",
}
_PLOTTED = 50


def sections(solution: Solution, found: Findings) -> list[Section]:
    if not solution.case.temperatures:
        return []
    names = [variant.name for variant in solution.variants]
    items: list[Table | Plot | Scene] = [side_by_side(found.text, _TABLE, names), _closure_plot(solution)]
    for variant in solution.variants:
        if variant.heat and variant.heat.fe:
            build = partial(_temperature_field, variant.heat.fe.thermal)
            items.append(Scene(f"Temperature of the {variant.name} piston", build, ("Temperature", "°C"), BOTH_SIDES))
    return [Section("Heat", items)]


def assumptions(solution: Solution) -> list[str]:
    keys = solution.case.temperatures
    if not keys:
        return []
    return [
        f"Heat is steady. The whole crown is at {show(keys.crown, '°C')}, and the liner is round and at "
        f"{show(keys.liner, '°C')}. The film coefficients are inputs, and friction adds no heat. The piston grows "
        f"freely from its size at {show(keys.assembly, '°C')}."
    ]


def _temperature_field(thermal: "ThermalResult") -> list[list[Actor]]:
    return [[mesh_actor(thermal.mesh, thermal.temperature)]]


def _closure_plot(solution: Solution) -> Plot:
    curves = []
    for colour, variant in enumerate(solution.variants):
        if not variant.heat:
            continue
        for model, gaps, style in (
            ("finite elements", variant.heat.fe_gaps, "-"),
            ("fin", variant.heat.fin_gaps, "--"),
        ):
            if gaps:
                heights, closure = gaps.closure.linspace(_PLOTTED)
                curves.append(Curve(f"{variant.name}, {model}", heights, closure, style, colour))
    title = "Clearance that heat takes up. On the thrust sides of the skirt or the piston rod"
    return Plot(title, ("Height above the pin", "mm"), ("Radial closure", "µm"), curves)
