"""What the flywheel's report shows."""

from collections.abc import Callable
from pathlib import Path

from studies.checks.findings import Findings
from studies.display import show
from studies.machines.flywheel import plots
from studies.machines.flywheel.case import WHEELS, variant_name
from studies.machines.flywheel.closed_form import Driveline
from studies.machines.flywheel.compute import Solution
from studies.machines.flywheel.input_tables import input_tables
from studies.machines.flywheel.published import ERRORS, is_thesis
from studies.machines.flywheel.scenes import cad_files, part_scenes
from studies.machines.flywheel.springs.present import torque_section
from studies.machines.flywheel.start.present import start_section
from studies.refinement.convergence import convergence_section
from studies.report.page import Page, Section, Table, side_by_side
from studies.report.views import View, mode_steps, static_view

_HEADLINE = {"spring_resonance_speed": "resonance", "lock_time": "lock time", "clutch_heat": "clutch heat"}
_ASSUMPTIONS = (
    "Resonance is with the clutch locked, and without backlash or the flywheel's friction. The response curves are "
    "on the springs' first stage. A gear's resonance is the engine speed at which the lowest order meets the highest "
    "mode in which the springs work and that the engine can excite, on the stiffest stage that it can reach.",
    "The springs are alike in drive and overrun. In a start or an engagement, their guides' friction is that of the "
    "centrifugal load alone, and every pulse is a sine at the firing order.",
    "In an engagement the engine gives its mean torque, and the road load keeps its starting value.",
    "Jerk is taken over 25 ms either side, which leaves out the input shaft's ringing.",
    "Springs have no inertia, and an arc spring is as stiff as a straight one.",
    "A flywheel's stress is from spin alone, without clutch heat. Yield stands in for burst strength.",
)


def present(solution: Solution, found: Findings) -> Page:
    sections = _driveline_sections(solution, found)
    files: dict[str, Callable[[Path], None]] = {}
    if solution.rotors or solution.fe:
        sections.append(Section("Parts", part_scenes(solution)))
        files = cad_files(solution)
    sections += _convergence_sections(solution)
    headline = _headline(solution.line, found)
    return Page(headline, sections, _ASSUMPTIONS, files, _wheel_views(solution), input_tables(solution))


def _headline(line: Driveline, found: Findings) -> Table:
    rows = []
    for key, label in _HEADLINE.items():
        for variant in line.variants:
            cells = [found.text(f"{variant}.{gear}.{key}") for gear in line.loads]
            rows.append([f"{variant_name(variant).capitalize()}: {label}", *cells])
    return Table("", ["Gear", *line.loads], rows)


def _driveline_sections(solution: Solution, found: Findings) -> list[Section]:
    line = solution.line
    sections = []
    if is_thesis(line):
        sections.append(Section("Where Yılmaz (2019) is wrong", [Table("", ["", "Error"], ERRORS)]))
    sections.append(torque_section(solution, found))
    if solution.start:
        sections.append(start_section(solution.start, found))
    for variant in line.variants:
        sections.append(Section(f"Resonance, {variant_name(variant)}", plots.resonance(solution, variant)))
    engagements = [plots.engagement(solution, variant) for variant in line.variants]
    sections.append(Section("Engagement", engagements + plots.by_gear(solution, found)))
    if line.case.dual_mass:
        sections.append(Section("Tuning the dual mass", plots.dual_mass_effects(solution)))
    sections.append(_chain_numbers(line, found))
    return sections


def _chain_numbers(line: Driveline, found: Findings) -> Section:
    fluctuations = [f"{variant}.speed_fluctuation" for variant in line.variants]
    keys = [*line.numbers, *fluctuations, "required_flywheel_inertia"]
    numbers = side_by_side(found.text, {key: key for key in keys}, [""])
    return Section("The chain's numbers", [numbers])


def _convergence_sections(solution: Solution) -> list[Section]:
    if not solution.fe:
        return []
    wheels = [convergence_section(series, f", {WHEELS[key]}") for key, series in solution.fe.wheels.items()]
    rates = [convergence_section(series, f", {name}") for name, series in solution.fe.rates.items()]
    return wheels + rates


def _wheel_views(solution: Solution) -> list[View]:
    if not solution.fe:
        return []
    views = []
    for key, series in solution.fe.wheels.items():
        wheel = series.answer
        mode = mode_steps("Mode", [show(wheel.modal.frequencies[0], "Hz")], wheel.modal.shapes)
        views.append(static_view(f"{WHEELS[key]}.vtu", wheel.static, mode))
    return views
