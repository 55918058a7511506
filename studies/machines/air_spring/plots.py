"""The data sheet's curves. Solid lines are the closed form, and dotted ones the membrane."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from mechanisms.air_spring import free_air, natural_frequency
from mechanisms.rolling_lobe import RollingLobe
from studies.display import show
from studies.machines.air_spring.compute import Solution
from studies.machines.air_spring.published import MEASURED, Thesis
from studies.machines.air_spring.shared import DataSheet
from studies.report.page import Curve, Numbers, Plot

_HEIGHT = ("Height", "mm")
_FORCE = ("Force", "kN")
_PRESSURE = ("Pressure", "bar")
_NEUTRAL = 6  # the colour of the sealed curve, of measurements and of the piston
_SAME_HEIGHT = 0.01  # a measurement within this share of the operating height counts as taken there
_PROFILES = 5


def data_sheet(solution: Solution) -> list[Plot]:
    spring = solution.spring
    at_pressure = show(solution.sheet.point.pressure, "bar")

    def lift_air(sheet: DataSheet) -> list[float]:
        return [free_air(sheet.stroke[0], state, spring.extra_volume) for state in sheet.stroke]

    forces = _family(solution, "force") + _measured(solution, "height", "force")
    volumes = _family(solution, "volume")
    diameters = _family(solution, "outer_diameter", offset=spring.case.bellows.wall_thickness)
    diameters += _measured(solution, "height", "diameter")
    stiffnesses = _both_models(solution, at_pressure, spring.heights, lambda sheet: list(sheet.stiffnesses))
    frequencies = _both_models(solution, at_pressure, spring.heights, _frequencies)
    pressures = _both_models(solution, "sealed", spring.heights, partial(_sealed, "pressure", 0.0))
    air = _both_models(solution, at_pressure, spring.heights, lift_air)
    return [
        Plot("Force against height", _HEIGHT, _FORCE, forces),
        _force_against_pressure(solution),
        Plot("Volume", _HEIGHT, ("Volume", "L"), volumes),
        Plot("Outer diameter", _HEIGHT, ("Outer diameter", "mm"), diameters),
        Plot("Stiffness. Sealed at each height", _HEIGHT, ("Stiffness", "N/mm"), stiffnesses),
        Plot("Ride frequency", _HEIGHT, ("Frequency", "Hz"), frequencies),
        Plot("Sealed pressure", _HEIGHT, _PRESSURE, pressures),
        Plot("Air for a lift. From the lowest height", _HEIGHT, ("Free air", "L"), air),
    ]


def profiles(solution: Solution) -> Plot:
    """The membrane's meridian at a few heights, with the piston's outline."""
    assert solution.fe
    spring = solution.spring
    stroke = solution.fe.stroke
    curves = []
    for index in np.linspace(0, len(stroke) - 1, _PROFILES):
        equilibrium = stroke[round(index)]
        r, z = equilibrium.meridian(spring.convolutions).T
        curves.append(Curve(show(equilibrium.state.height, "mm"), r, z))
    if isinstance(spring.bellows, RollingLobe):
        piston = spring.bellows.piston
        depths = np.linspace(0, piston.height, 40)
        radii = (piston.diameter(depths) - spring.case.bellows.wall_thickness) / 2
        # Closed at the axis, at the top and at the foot.
        r = np.r_[0, radii, 0]
        z = piston.height - np.r_[0, depths, depths[-1]]
        curves.append(Curve("piston", r, z, colour=_NEUTRAL))
    title = "Profile of the cord line. At the operating pressure"
    return Plot(title, ("Radius", "mm"), _HEIGHT, curves, decorate=_mirror)


def prototypes(thesis: Thesis) -> Plot:
    angles = np.radians(list(MEASURED))
    curves = [Curve("measured", angles, list(MEASURED.values()), "x--", _NEUTRAL)]
    for model in thesis.prototypes[0].states:
        forces = [prototype.states[model].force for prototype in thesis.prototypes]
        curves.append(Curve("FE", angles, forces, "o:", 1) if model else Curve("closed form", angles, forces, "o-", 0))
    title = "Force against winding angle. The models keep one piston throughout"
    return Plot(title, ("Winding angle", "°"), _FORCE, curves)


def _force_against_pressure(solution: Solution) -> Plot:
    def forces(sheet: DataSheet) -> list[float]:
        return [state.force for state in sheet.constant_height]

    height = solution.sheet.point.height
    measured_heights = solution.measured.get("height", np.empty(0))
    at_height = np.abs(measured_heights / height - 1) < _SAME_HEIGHT
    curves = _both_models(solution, show(height, "mm"), solution.spring.pressures, forces)
    curves += _measured(solution, "pressure", "force", rows=at_height)
    return Plot("Force against pressure", _PRESSURE, _FORCE, curves)


def _both_models(
    solution: Solution, label: str, x: Numbers, read: Callable[[DataSheet], Numbers], colour: int = 0
) -> list[Curve]:
    curves = [Curve(label, x, read(solution.sheet), "-", colour)]
    if solution.fe:
        curves.append(Curve(f"{label}, FE", x, read(solution.fe.sheet), ":", colour))
    return curves


def _family(solution: Solution, quantity: str, offset: float = 0.0) -> list[Curve]:
    """One attribute of the state over the height, plus an offset: sealed, and at each constant pressure."""
    heights = solution.spring.heights
    curves = _both_models(solution, "sealed", heights, partial(_sealed, quantity, offset), _NEUTRAL)
    for colour, pressure in enumerate(solution.spring.pressures):
        read = partial(_at_constant_pressure, quantity, offset, pressure)
        curves += _both_models(solution, show(pressure, "bar"), heights, read, colour)
    return curves


def _sealed(quantity: str, offset: float, sheet: DataSheet) -> list[float]:
    return [getattr(state, quantity) + offset for state in sheet.sealed]


def _at_constant_pressure(quantity: str, offset: float, pressure: float, sheet: DataSheet) -> list[float]:
    return [getattr(state, quantity) + offset for state in sheet.constant_pressure[pressure]]


def _frequencies(sheet: DataSheet) -> list[float]:
    pairs = zip(sheet.stiffnesses, sheet.stroke, strict=True)
    return [natural_frequency(stiffness, state.force) for stiffness, state in pairs]


def _measured(solution: Solution, x: str, y: str, rows: np.ndarray | slice = slice(None)) -> list[Curve]:
    """Two columns of the case's own measurements, if it has them."""
    columns = solution.measured
    if y not in columns:
        return []
    return [Curve("measured", columns[x][rows], columns[y][rows], "x", _NEUTRAL)]


def _mirror(axes: Any) -> None:
    for line in list(axes.lines):
        axes.plot(-line.get_xdata(), line.get_ydata(), color=line.get_color(), lw=line.get_linewidth())
    axes.set_aspect("equal", "datalim")
