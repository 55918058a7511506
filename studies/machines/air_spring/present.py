"""What the air spring's data sheet shows."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from studies.checks.findings import Findings
from studies.display import show
from studies.machines.air_spring import plots
from studies.machines.air_spring.compute import Solution
from studies.machines.air_spring.input_tables import input_tables
from studies.machines.air_spring.published import MEASURED, SOURCE, THE_FALL, Thesis
from studies.machines.air_spring.vehicle.present import vehicle_section
from studies.refinement.convergence import convergence_section
from studies.report.page import Page, Section, Table, side_by_side
from studies.report.views import static_view

if TYPE_CHECKING:
    from studies.machines.air_spring.cad import Solids
    from studies.machines.air_spring.fe.piston import PistonStress
    from studies.refinement.series import Series

_HEADLINE = {
    "force": "Force",
    "outer_diameter": "Outer diameter",
    "effective_diameter": "Effective diameter",
    "volume": "Volume",
    "stiffness": "Stiffness",
    "rigid_wall_stiffness": "Stiffness if the wall were rigid",
    "natural_frequency": "Ride frequency",
    "cord_force": "Cord force",
    "burst_pressure": "Burst pressure",
}
# Rows of the headline that only some cases have. The braces take a model's prefix.
_IN_SERVICE = {
    "empty.{}pressure": "Empty: pressure",
    "empty.{}natural_frequency": "Empty: ride frequency",
    "laden.{}pressure": "Laden: pressure",
    "laden.{}natural_frequency": "Laden: ride frequency",
    "{}lobe_gap": "Lobe's gap at the least pressure",
    "{}new_lobe_gap": "The same, for a new wall",
}
_MAKING = {
    "winding_angle": "Cord angle on the mandrel",
    "mould_angle": "Cord angle in the mould",
    "cord_angle": "Cord angle at work",
    "length": "Length on the mandrel",
    "mould_diameter": "Mould diameter",
    "mould_length": "Mould length",
    "mould_length_per_height": "Mould extension for each unit of added height",
    "mould_clearance": "Cured wall's radial clearance over the piston",
    "piston_diameter": "Piston diameter",
    "bead_diameter": "Upper bead diameter",
    "fold_width": "Fold width",
    "cord_pitch": "Cord pitch at work",
    "least_cord_pitch": "Least cord pitch along the wall",
    "extra_volume": "Extra volume",
}
_ASSUMPTIONS = (
    "The spring is axisymmetric and moves along its axis. Pressures are gauge; cord angles are from the circumference.",
    "The wall is a membrane without bending stiffness, hysteresis or friction on the piston; its cords are elastic.",
    "Volume is that inside the cord line. The bump stop and the piston's hollow are not counted.",
    "Burst is where a cord reaches its strength.",
    "Convolutions are equal, on rigid girdle rings, between flat plates.",
)


def present(solution: Solution, found: Findings) -> Page:
    sections = [
        Section("Data sheet", plots.data_sheet(solution)),
        vehicle_section(solution, found),
        Section("Winding and mould", [side_by_side(found.text, _MAKING, [""])]),
    ]
    if solution.thesis:
        sections.append(_thesis_section(solution.thesis))
    files = {}
    views = []
    if solution.fe and solution.solids:
        from studies.machines.air_spring.scenes import scenes, stroke_view

        convolutions = solution.spring.convolutions
        pictures = scenes(solution.fe, solution.solids, convolutions)
        sections.append(Section("Shape", [plots.profiles(solution), *pictures]))
        views.append(stroke_view(solution.fe, convolutions))
        files = _cad_files(solution.solids, solution.fe.point.state.height, convolutions)
    if solution.piston:
        sections += [_piston_section(solution.piston), convergence_section(solution.piston)]
        views.append(static_view("piston.vtu", solution.piston.answer.static))
    headline = _headline(solution, found)
    return Page(headline, sections, _ASSUMPTIONS, files, views, input_tables(solution))


def _headline(solution: Solution, found: Findings) -> Table:
    point = solution.sheet.point
    title = f"At {show(point.pressure, 'bar')} and {show(point.height, 'mm')}"
    if solution.spring.designed:
        title += f", designed with a {found.text('piston_diameter')} piston and wound at {found.text('winding_angle')}"

    header = ["", "Closed form"]
    if solution.fe:
        header.append("Finite elements")
    rows = []
    for key, label in _HEADLINE.items():
        cells = [found.text(prefix + key) for prefix in solution.sheets]
        rows.append([label, *cells])
    for key, label in _IN_SERVICE.items():
        if key.format("") in found.values:
            rows.append([label, *(found.text(key.format(prefix)) for prefix in solution.sheets)])
    return Table(title, header, rows)


def _thesis_section(thesis: Thesis) -> Section:
    rows = []
    for prototype, (degrees, force) in zip(thesis.prototypes, MEASURED.items(), strict=True):
        rows.append([f"{degrees:g}°", show(force, "kN"), show(prototype.piston_for(force), "mm", 3)])
    header = ["Wound at", "Measured force", "Piston that would give it"]
    pistons = Table("A fit of the closed form to each force; the customer's piston is 225 mm", header, rows)
    return Section("Against measurement", [SOURCE, THE_FALL, pistons, plots.prototypes(thesis)])


def _piston_section(series: "Series[PistonStress]") -> Section:
    from studies.report.scenes import model_scene, stress_scene

    static = series.answer.static
    von_mises = series.answer.response.stress.von_mises
    model = model_scene("Mesh of the piston", static.system, static.loads)
    stress = stress_scene("Stress in the piston. Sealed and fully compressed", series.mesh, von_mises, ["piston."])
    return Section("Piston", [model, stress])


def _cad_files(solids: "Solids", height: float, convolutions: int) -> dict[str, Callable[[Path], None]]:
    from geom.poses import Pose, export_assembly

    parts = {}
    poses = {}
    for number in range(convolutions):
        name = f"bellows {number + 1}"
        parts[name] = solids.wall
        poses[name] = Pose(z=number * height / convolutions)
    for name, part in solids.metal.items():
        parts[name] = part
        poses[name] = Pose()

    files: dict[str, Callable[[Path], None]] = {
        "bellows.step": solids.wall.export,
        "assembly.step": partial(export_assembly, parts, poses),
    }
    if "piston" in solids.metal:
        files["piston.step"] = solids.metal["piston"].export
    return files
