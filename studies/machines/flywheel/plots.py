"""The flywheel's plots, for one variant or across both."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from studies.checks.findings import Findings
from studies.machines.flywheel.case import Engine, variant_name
from studies.machines.flywheel.closed_form import CLUTCH, ENGINE, LOAD, Driveline, GearRun
from studies.machines.flywheel.compute import Solution
from studies.machines.flywheel.under_load.closed_form import UnderLoad, spring_frequency
from studies.report.page import Curve, Plot

_ENGINE_SPEED = ("Engine speed", "rpm")
_GUIDE = 6  # the palette's colour for lines that are not results
_MAX_POINTS = 4000  # in a curve against time
_MAX_SPEED_RATIO = 8  # on its axis, since an undamped peak has no top


def resonance(solution: Solution, variant: str) -> list[Plot]:
    """One variant's forced response at each exciting order, its Campbell diagram and its mode shapes."""
    engine = solution.line.case.engine
    name = variant_name(variant)
    runs = {f"gear {gear}": run for gear, run in solution.runs_of(variant).items()}
    speeds = np.linspace(0.01, 1.1, 900) * engine.max_speed

    plots = []
    for order in engine.exciting_orders:
        plots += _forced_response(name, runs, engine, speeds, order)
    campbell = _campbell_diagram(name, solution.under_load[variant], engine, speeds)
    plots.append(replace(campbell, checks=[f"{variant}.resonance_speed"]))
    first_gear, first_run = next(iter(runs.items()))
    plots.append(_mode_shapes(f"{name}, {first_gear}", first_run))
    return plots


def _working_range(engine: Engine) -> tuple[str, float, float]:
    return "Working range", engine.idle_speed, engine.max_speed


def _forced_response(
    name: str, runs: Mapping[str, GearRun], engine: Engine, speeds: np.ndarray, order: float
) -> list[Plot]:
    swings = []
    ratios = []
    for label, run in runs.items():
        amplitudes = np.abs(run.chain.response(order * speeds / (2 * np.pi), "engine", [CLUTCH]))
        swings.append(Curve(label, speeds, amplitudes[:, LOAD]))
        ratios.append(Curve(label, speeds, amplitudes[:, LOAD] / amplitudes[:, ENGINE]))
    decibels = [replace(curve, y=20 * np.log10(curve.y)) for curve in ratios]

    def cut_off_peaks(axes: Any) -> None:
        axes.set_ylim(0, _MAX_SPEED_RATIO)

    subject = f"{name}, order {order:g}"
    band = _working_range(engine)
    swing_title = f"Response, {subject}. Peaks are resonances"
    ratio_title = f"Speed ratio, {subject}. It peaks at the frequencies with the engine held"
    return [
        Plot(swing_title, _ENGINE_SPEED, ("Load's swing for 1 N·m", "rpm"), swings, log="y", band=band),
        Plot(ratio_title, _ENGINE_SPEED, ("Load over engine", ""), ratios, band=band, decorate=cut_off_peaks),
        Plot(f"Speed ratio in dB, {subject}", _ENGINE_SPEED, ("Load over engine", "dB"), decibels, band=band),
    ]


def _campbell_diagram(name: str, loaded: UnderLoad, engine: Engine, speeds: np.ndarray) -> Plot:
    curves = []
    is_staged = loaded.stiffest is not loaded.stages[0]
    for colour, (gear, modes) in enumerate(loaded.stages[0].items()):
        for mode, frequency in enumerate(modes.frequencies):
            label = f"gear {gear}" if mode == 0 else f"_gear {gear}"  # each gear is in the legend once
            curves.append(Curve(label, speeds[[0, -1]], [frequency, frequency], colour=colour))
        for frequency in loaded.stiffest[gear].frequencies if is_staged else ():
            curves.append(Curve(f"_gear {gear}, loaded", speeds[[0, -1]], [frequency, frequency], ":", colour))
    for order in engine.exciting_orders:
        curves.append(Curve(f"order {order:g}", speeds, order * speeds / (2 * np.pi), style="--", colour=_GUIDE))
    title = f"Campbell diagram, {name}"
    if is_staged:
        title += ". Dotted lines are on the stiffest stage"
    return Plot(title, _ENGINE_SPEED, ("Frequency", "Hz"), curves, log="y", band=_working_range(engine))


def _mode_shapes(subject: str, run: GearRun) -> Plot:
    discs = list(run.chain.inertias)
    ticks = np.arange(len(discs))
    curves = [
        Curve(f"{frequency:.4g} Hz", ticks, shape, style="o-")
        for frequency, shape in zip(run.frequencies, run.shapes, strict=True)
    ]

    def name_discs(axes: Any) -> None:
        axes.set_xticks(ticks, discs)

    return Plot(f"Mode shapes, {subject}", ("Disc", ""), ("Relative angle", ""), curves, decorate=name_discs)


def engagement(solution: Solution, variant: str) -> Plot:
    """The speeds of engine and load in each gear, as the clutch closes."""
    curves = []
    for colour, (gear, run) in enumerate(solution.runs_of(variant).items()):
        stride = 1 + len(run.engagement.times) // _MAX_POINTS
        times = run.engagement.times[::stride]
        speeds = run.engagement.speeds[::stride]
        curves.append(Curve(f"gear {gear}, engine", times, speeds[:, ENGINE], style="-", colour=colour))
        curves.append(Curve(f"gear {gear}, load", times, speeds[:, LOAD], style="--", colour=colour))
    title = f"Speeds during engagement, {variant_name(variant)}"
    return Plot(title, ("Time", "s"), ("Speed", "rpm"), curves, checks=[f"{variant}.stall", f"{variant}.clutch_locks"])


def by_gear(solution: Solution, found: Findings) -> list[Plot]:
    """Lock time, clutch heat and jerk against the gear, with a curve for each variant."""
    line = solution.line
    plots = [
        _against_gear(line, found, "lock_time", "Lock time", "s"),
        _against_gear(line, found, "clutch_heat", "Clutch heat", "J"),
    ]
    if all(load.travel_per_radian for load in line.loads.values()):
        plots.append(_against_gear(line, found, "vehicle_jerk", "Vehicle jerk", "m/s³"))
    else:
        plots.append(_against_gear(line, found, "jerk", "Load jerk", "rad/s³"))
    return plots


def _against_gear(line: Driveline, found: Findings, key: str, title: str, shown: str) -> Plot:
    gears = list(line.loads)
    curves = []
    for variant in line.variants:
        points = {}
        for tick, gear in enumerate(gears, 1):
            result = found.values.get(f"{variant}.{gear}.{key}")
            if result:  # a clutch that never locks has no lock time
                points[tick] = result.value
        curves.append(Curve(variant_name(variant), list(points), list(points.values()), style="o-"))

    def name_gears(axes: Any) -> None:
        axes.set_xticks(range(1, len(gears) + 1), gears, parse_math=False)

    return Plot(f"{title} by gear", ("Gear", ""), (title, shown), curves, decorate=name_gears)


def dual_mass_effects(solution: Solution) -> list[Plot]:
    """Where the springs' resonance goes with another first stage, or with the same mass split otherwise."""
    line = solution.line
    stiffness = line.numbers["dual_mass.spring_stiffness"]
    stiffnesses = stiffness * np.geomspace(0.25, 8, 25)
    other_springs = [{"dual_mass.spring_stiffness": other} for other in stiffnesses]
    by_stiffness = _spring_resonances(line, stiffnesses, other_springs, this_design=stiffness)

    primary = line.numbers["dual_mass.primary_inertia"]
    total = primary + line.numbers["dual_mass.secondary_inertia"]
    shares = np.linspace(0.1, 0.9, 25)
    other_splits = [
        {"dual_mass.primary_inertia": share * total, "dual_mass.secondary_inertia": (1 - share) * total}
        for share in shares
    ]
    by_split = _spring_resonances(line, shares, other_splits, this_design=primary / total)

    resonance_axis = ("Engine speed at the springs' resonance", "rpm")
    return [
        Plot("Effect of spring stiffness", ("Spring stiffness", "N·m/rad"), resonance_axis, by_stiffness),
        Plot("Effect of mass split", ("Primary's share of the inertia", "%"), resonance_axis, by_split),
    ]


def _spring_resonances(
    line: Driveline, x: np.ndarray, changes: Sequence[Mapping[str, float]], this_design: float
) -> list[Curve]:
    """A curve for each gear. ``changes`` has the numbers that differ from the case's at each ``x``."""
    engine = line.case.engine
    order = min(engine.exciting_orders)
    designs = [replace(line, numbers={**line.numbers, **change}) for change in changes]
    curves = []
    for gear in line.loads:
        frequencies = []
        for design in designs:
            chain = design.chain("dual_mass", gear)
            frequencies.append(spring_frequency(chain, *chain.modes([CLUTCH]), engine.highest_excitation))
        curves.append(Curve(f"gear {gear}", x, 2 * np.pi * np.array(frequencies) / order))
    idle = engine.idle_speed
    curves.append(Curve("idle", x[[0, -1]], [idle, idle], style="--", colour=_GUIDE))
    curves.append(Curve("this design", [this_design, this_design], [0, idle], style=":", colour=_GUIDE))
    return curves
