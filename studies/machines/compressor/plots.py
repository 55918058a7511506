"""The compressor's curves over the crank angle. A design has the same colour in the closed form's plots."""

from collections.abc import Mapping
from operator import attrgetter
from typing import TYPE_CHECKING

import numpy as np

from studies.machines.compressor.closed_form import ANGLES
from studies.machines.compressor.compute import Solution
from studies.report.page import Curve, Plot

if TYPE_CHECKING:
    from studies.machines.compressor.fe.dynamic import DynamicResponse

CRANK_ANGLE = ("Crank angle from top dead centre", "°")
_PLOTTED = slice(None, None, 10)  # of the closed form's angles


def force_plots(solution: Solution) -> list[Plot]:
    torque = _curves(solution, "forces.torque")
    pin_loads = _curves(solution, "forces.pin_load", ", piston pin")
    crank_pin_loads = _curves(solution, "forces.crank_pin_load", ", crank pin", "--")
    return [
        *_thrust_plots(solution),
        _friction_plot(solution),
        Plot("Crank torque", CRANK_ANGLE, ("Drive torque", "N·m"), torque),
        Plot("Bearing loads", CRANK_ANGLE, ("Load", "N"), pin_loads + crank_pin_loads),
    ]


def motion_plots(solution: Solution) -> list[Plot]:
    plots = [Plot("Cylinder pressure", CRANK_ANGLE, ("Absolute pressure", "bar"), _curves(solution, "pressure"))]
    for label, quantity, unit in (
        ("Travel", "travel", "mm"),
        ("Speed", "velocity", "m/s"),
        ("Acceleration", "acceleration", "m/s²"),
    ):
        exact = _curves(solution, f"motion.{quantity}")
        series = _curves(solution, f"series.{quantity}", ", series", "--")
        plots.append(Plot(f"Piston {label.lower()}", CRANK_ANGLE, (label, unit), exact + series))
    return plots


def dynamic_plots(responses: Mapping[str, "DynamicResponse"]) -> list[Plot]:
    """The dynamic cycle of each design, by name."""
    if not responses:
        return []
    plots = []
    for label, quantity, unit in (
        ("Side force", "cycle.thrust", "N"),
        ("Sideways travel of the pin", "pin_travel", "µm"),
        ("Tilt", "cycle.motion.tilt", "°"),
    ):
        read = attrgetter(quantity)
        curves = [Curve(name, response.cycle.angles, read(response)) for name, response in responses.items()]
        plots.append(Plot(label, CRANK_ANGLE, (label, unit), curves))
    return plots


def _curves(solution: Solution, quantity: str, suffix: str = "", style: str = "-") -> list[Curve]:
    """One attribute of each design's closed-form cycle."""
    read = attrgetter(quantity)
    return [
        Curve(variant.name + suffix, ANGLES[_PLOTTED], read(variant.cycle)[_PLOTTED], style, colour)
        for colour, variant in enumerate(solution.variants)
    ]


def _thrust_plots(solution: Solution) -> list[Plot]:
    thrusts = _curves(solution, "forces.thrust", ", closed form")
    gaps = []
    for colour, variant in enumerate(solution.variants):
        if not variant.fe:
            continue
        rigid = variant.cycle
        flexible = variant.fe.series.answer.cycle
        thrusts.append(Curve(f"{variant.name}, finite elements", flexible.angles, flexible.thrust, ":", colour))
        gap = flexible.thrust - np.interp(flexible.angles, ANGLES, rigid.forces.thrust)
        gaps.append(Curve(variant.name, flexible.angles, gap / rigid.peak_thrust, colour=colour))

    plots = [Plot("Side thrust", CRANK_ANGLE, ("Thrust", "N"), thrusts)]
    if gaps:
        title = "Finite elements less closed form. Spikes come where the piston changes sides"
        plots.append(Plot(title, CRANK_ANGLE, ("Gap over peak thrust", "%"), gaps))
    return plots


def _friction_plot(solution: Solution) -> Plot:
    curves = _curves(solution, "friction")
    for colour, variant in enumerate(solution.variants):
        duty = variant.cycle.bearing
        if duty:
            label = f"{variant.name}, both ball rows"
            curves.append(Curve(label, ANGLES[_PLOTTED], duty.friction[_PLOTTED], "--", colour))
    return Plot("Friction", CRANK_ANGLE, ("Friction force", "N"), curves)
