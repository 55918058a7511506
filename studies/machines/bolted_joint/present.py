"""What the bolted joint's report shows, and its workbook."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from studies.checks.findings import Findings
from studies.display import show
from studies.machines.bolted_joint import plots, scenes
from studies.machines.bolted_joint.compute import Solution
from studies.machines.bolted_joint.group import present as group
from studies.machines.bolted_joint.input_tables import input_tables
from studies.report.page import Page, Section, Table, side_by_side, tabulate
from studies.report.table_output import Columns, summary_columns, write_columns, write_workbook

SHOWN_CASES = 20
_HEADLINE = {
    "torque.lower": "Lower tightening torque",
    "fe.torque.lower": "The same, with finite-element resiliences",
    "torque.nominal": "Nominal torque",
    "torque.upper": "Upper tightening torque",
    "required_preload": "Least preload needed",
    "slip_factor": "Slip factor",
    "fe.slip_factor": "The same, by finite elements",
    "group.peak_shear": "Peak shear at a bolt of the group",
    "group.peak_axial": "Peak axial load at a bolt of the group",
    "bending.stress_amplitude": "Stress amplitude, with bending",
    "stripping_load": "Stripping load",
    "required_engagement": "Engagement at which the bolt breaks first",
    "permissible_preload": "Most preload that the bolt takes",
    "bearing_limit": "Most preload that the bearing face takes",
    "clamp_resilience": "Clamp resilience, VDI cone",
    "fe.clamp_resilience": "Clamp resilience, finite elements",
}
_BY_TORQUE = ("torque.lower", "fe.torque.lower", "torque.nominal", "torque.upper", "permissible_preload")
_TURNED = {
    "torque_angle.preload": "Least and most preload, by torque and angle",
    "fe.torque_angle.preload": "The same, step by step",
    "torque_angle.retained_preload": "Least preload, after any yielding at work",
    "torque_angle.plastic_strain": "Most plastic strain of the free thread",
    "torque_angle.final_torque": "Bounds on the torque at the end of the turn",
}
_AT_WORK = ("slip_factor", "working_stress", "bearing_load", "fatigue", "interface.")  # checks, in the joint diagram
_ANGLE = {
    "angle.snug_torque": "Snug torque",
    "angle.turn": "Then turn by at least",
    "angle.preload": "Least and most preload",
}
_ASSUMPTIONS = (
    "The method is that of VDI 2230 for one bolt at a time, as Gürsel and Yarkın (2014) apply it. Its formulas and "
    "tables are from public transcriptions, not from the standard itself.",
    "The head is turned. Thread and head friction share one range, and any washer is hardened to suit the bolt.",
    "Embedding is that for shear if any load case has shear. A compressive load and a thermal gain earn no credit.",
    "A library material bears VDI's limiting surface pressure, where that is known, and any other 95 % of yield.",
    "The finite-element model is axisymmetric and frictionless, with the thread as a plain bonded rod. Each design "
    "check takes the worse of the formulas' resiliences and the model's. The model's working load enters over the "
    "formulas' cone, so its opening load and slip factor share that diameter with them, and are not wholly "
    "independent. Its resiliences share nothing.",
)


def present(solution: Solution, found: Findings) -> Page:
    joint = solution.joint
    hardest = solution.cases.hardest(solution.window.lower)
    columns = _load_case_columns(solution, hardest)
    shown = _shown_cases(solution, hardest)
    sections = [
        _remedies_section(solution),
        _load_cases_section(solution, columns, hardest, shown),
        _tightening_section(solution, found),
    ]
    sheets = {"Load cases": columns, "Summary": summary_columns(found.values)}
    files: dict[str, Callable[[Path], None]] = {
        "load-cases.csv": partial(write_columns, columns),
        "results.xlsx": partial(write_workbook, sheets),
    }
    assumptions = list(_ASSUMPTIONS)
    if solution.group:
        sections.insert(1, group.group_section(solution.group, found))
        files["bolt-forces.csv"] = partial(write_columns, group.force_columns(solution.cases))
        assumptions += group.ASSUMPTIONS
    views = []
    if solution.fe:
        from geom.poses import Pose, export_assembly
        from studies.machines.bolted_joint.cad import build_parts

        parts = build_parts(solution.case, joint)
        fe_plots = [
            plots.pressure_cone(joint, solution.fe),
            plots.opening(joint, solution.fe),
            plots.contact_pressure(solution.fe),
        ]
        sections.append(Section("Finite elements", [scenes.cut_away(parts), *fe_plots]))
        files["joint.step"] = partial(export_assembly, parts, dict.fromkeys(parts, Pose()))
        views.append(scenes.section_view(solution.fe))

    inputs = input_tables(solution, hardest[shown])
    return Page(_headline(solution, found), sections, assumptions, files, views, inputs)


def _headline(solution: Solution, found: Findings) -> Table:
    bolt = solution.joint.bolt
    title = f"{bolt.size}, grade {bolt.grade}. “{solution.governing_case}” "
    if solution.by_angle:
        rows = _TURNED | {key: label for key, label in _HEADLINE.items() if key not in _BY_TORQUE}
        return side_by_side(found.text, rows, [""], title + "needs the most preload.")
    title += f"sets the lower limit, and {solution.upper_limit_cause} the upper."
    return side_by_side(found.text, _HEADLINE, [""], title)


def _remedies_section(solution: Solution) -> Section:
    rows = []
    for remedy in solution.remedies:
        window = remedy.window
        verdict = "open" if window.is_open else "empty"
        rows.append([remedy.change, show(window.lower.max(), "N·m"), show(window.upper, "N·m"), verdict])
    table = Table("", ["Change", "Lower limit", "Upper limit", "Window"], rows)
    return Section("Remedies", [table] if rows else [])


def _shown_cases(solution: Solution, entries: np.ndarray) -> np.ndarray:
    """The hardest load cases. ``entries`` has the hardest bolt of each."""
    lower = solution.window.lower[entries]
    shown = np.sort(np.argsort(-lower, kind="stable")[:SHOWN_CASES])
    return np.union1d(shown, np.flatnonzero(entries == solution.window.governing))


def _load_cases_section(solution: Solution, columns: Columns, entries: np.ndarray, shown: np.ndarray) -> Section:
    title = ""
    if len(shown) < len(entries):
        title = f"The {len(shown)} hardest of {len(entries):,} load cases"
    table = tabulate(title, columns, shown, marked=np.flatnonzero(entries == solution.window.governing))
    figures = [
        replace(plots.windows(solution, entries[shown][::-1]), checks=["torque.window", "tightening_factor"]),
        replace(plots.joint_diagram(solution), checks=_AT_WORK),
    ]
    return Section("If tightened by torque alone" if solution.by_angle else "Load cases", [table, *figures])


def _tightening_section(solution: Solution, found: Findings) -> Section:
    if solution.by_angle:  # the headline has it
        return Section("Tightening", [])
    title = "Or by torque and angle, into yield"
    _, most_preload = found.values["angle.preload"].value
    if most_preload > solution.joint.bearing_limit:
        title += ". NOT for this joint: that preload would crush its bearing face"
    return Section("Tightening", [plots.scatter(solution), side_by_side(found.text, _ANGLE, [""], title)])


def _load_case_columns(solution: Solution, entries: np.ndarray) -> Columns:
    window = solution.window
    verdicts = np.where(window.lower <= window.upper, "open", "EMPTY").astype(object)
    verdicts[window.governing] += ", governs"
    return [
        ("case", None, [solution.cases.names[entry] for entry in entries]),
        ("clamp load against slip", "kN", window.slip[entries]),
        ("against opening", "kN", window.opening[entries]),
        ("least preload", "kN", window.required_preload[entries]),
        ("lower torque", "N·m", window.lower[entries]),
        ("upper torque", "N·m", np.full(len(entries), window.upper)),
        ("window", None, verdicts[entries].tolist()),
    ]
