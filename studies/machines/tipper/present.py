"""What the tipper's report shows."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from geom.mesh_files import plain_names
from studies.checks.findings import Findings
from studies.display import show
from studies.machines.tipper import plots, scenes
from studies.machines.tipper.closed_form import Lift
from studies.machines.tipper.compute import Solution
from studies.machines.tipper.input_tables import input_tables
from studies.machines.tipper.published import SOURCE, is_papers_truck
from studies.machines.tipper.stability.present import stability_section
from studies.machines.tipper.strength.compute import HoistModel
from studies.refinement.convergence import convergence_section
from studies.report.page import Page, Plot, Scene, Section, side_by_side
from studies.report.views import View, static_view

_HEADLINE = {
    "lift_off_force": "Force at lift-off",
    "peak_force": "Peak force",
    "stroke": "Stroke",
    "oil_volume": "Oil",
    "tipping_time": "Tipping time",
    "pump_power": "Pump power",
    "link.peak_force": "Force in a link",
    "link.capacity": "Its capacity",
    "link.safety_factor": "Its safety factor",
    "link.fe.collapse_factor": "The same on collapse",
}
_DETAIL = {
    "final_force": "Force at full tip",
    "closed_length": "Closed length",
    "bores": "Bores",
    "peak_pressure": "Peak pressure",
    "pin_load.hinge": "Hinge load",
    "mass": "Mass of the hoist",
    "rocker.thickness": "Rocker: thickness",
    "rocker.pin_diameters": "Rocker: pins at pivot, cylinder, link",
    "rocker.bending_factor": "Rocker: factor as a beam",
    "rocker.fe.safety_factor": "Rocker: factor on its peak stress",
    "rocker.contact.safety_factor": "Rocker: the same with contact",
    "arm.thickness": "Arm: thickness",
    "arm.pin_diameters": "Arm: pins at pivot, cylinder, link",
    "arm.bending_factor": "Arm: factor as a beam",
    "arm.fe.safety_factor": "Arm: factor on its peak stress",
    "arm.contact.safety_factor": "Arm: the same with contact",
    "link.pin_diameter": "Link: pin",
    "link.squash_load": "Link: squash load",
    "link.euler_load": "Link: Euler load",
    "link.shear_corrected_load": "Link: with shear",
    "link.fe.buckling_load": "Link: by finite elements",
    "link.eurocode_load": "Link: EN 1993-1-1",
    "link.fe.collapse_load": "Link: collapse by finite elements",
    "link.eye.contact.safety_factor": "Eye: factor with contact",
    "link.pin.contact.safety_factor": "Its pin: factor with contact",
    "one_failed.pressure": "One cylinder failed: pressure",
    "one_failed.safety_factor": "One cylinder failed: safety factor",
    "one_failed.side_slope": "One cylinder failed: side slope",
    "least_gap": "Least gap to another part",
}
_ASSUMPTIONS = (
    "The load stays in the body, and tipping is slow. Links are rigid and weightless.",
    "The hoist's forces are for level ground. Across a slope the chassis is rigid, and the load leans on one spring.",
    "Forces are summed over a hoist's cylinders, which share them equally. Side loads and friction are left out.",
    "A link is pin-ended in both planes, with sharp corners. Its capacity is the least of Johnson's or Euler's "
    "load, that of EN 1993-1-1, and the shear-corrected load. Its collapse load must pass too.",
    "Bores, pins, eyes and plates are sized for the pin forces unless the case gives them. Cylinder walls are typical.",
    "A pin fits its bore without play or friction, in a fork whose cheeks are each half as wide.",
    "The CAD body is a drawing, and its mass is not the case's body weight.",
)


def present(solution: Solution, found: Findings) -> Page:
    names = [lift.name for lift in solution.lifts]
    details = side_by_side(found.text, _DETAIL, names)
    sections = [Section("The hoists compared", [details, *plots.hoists_compared(solution.lifts)])]
    sections.append(stability_section(solution, found))
    files: dict[str, Callable[[Path], None]] = {}
    views: list[View] = []
    for lift, folder in zip(solution.lifts, plain_names(names), strict=True):
        sections.append(_hoist_section(solution, lift))
        model = solution.models.get(lift.name)
        if model:
            sections += _convergence_sections(lift.name, model)
            files[f"{folder}/assembly.step"] = partial(_export_assembly, solution, model)
            for name, series in model.stresses.items():
                views.append(static_view(f"{folder}/{name}.vtu", series.answer.static))
            views.append(scenes.tipping_view(f"{folder}/hoist.vtu", model))

    headline = side_by_side(found.text, _HEADLINE, names, title=_body_summary(found))
    assumptions = list(_ASSUMPTIONS)
    if is_papers_truck(solution):
        assumptions.insert(0, SOURCE)
    return Page(headline, sections, assumptions, files=files, views=views, inputs=input_tables(solution))


def _body_summary(found: Findings) -> str:
    shortest, longest = (show(length, "mm") for length in found.values["body.length_range"].value)
    summary = (
        f"Make the body {shortest} to {longest} long. The payload is {found.text('payload')}, and the hoist lifts "
        f"{found.text('lift_load')} at half the body's length. Tipping puts up to "
        f"{found.text('tipping.peak_rear_axle_load')} on the rear axle"
    )
    if "stability.side_slope" in found.values:
        summary += f", and a side slope of {found.text('stability.side_slope')} overturns the truck"
    return f"{summary}."


def _hoist_section(solution: Solution, lift: Lift) -> Section:
    model = solution.models.get(lift.name)
    figures: list[Plot | Scene] = [plots.sketch(solution, lift)]
    if model:
        figures.append(scenes.tipping(model, moving=lift is solution.lifts[0]))
    if lift.strut:
        collapse_load = model.collapse.load if model and model.collapse else None
        figures.append(plots.column_curve(lift.name, lift.strut, collapse_load))
    if model:
        figures += scenes.strength_scenes(lift.name, model)
    return Section(f"Hoist {lift.name}", figures)


def _convergence_sections(hoist: str, model: HoistModel) -> list[Section]:
    sections = []
    if model.buckling:
        sections.append(convergence_section(model.lowest_buckling, f", {hoist} tube"))
    for name, series in model.stresses.items():
        sections.append(convergence_section(series, f", {hoist} {name}"))
    return sections


def _export_assembly(solution: Solution, model: HoistModel, path: Path) -> None:
    from geom.poses import export_assembly

    case = solution.case
    angle = case.tip_angle if case.pose_angle is None else case.pose_angle
    export_assembly(model.cad.parts, model.cad.pose(angle), path)
