"""What the compressor's report shows."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from geom.mesh_files import plain_names
from studies.checks.findings import Findings
from studies.display import show
from studies.machines.compressor import plots, scenes
from studies.machines.compressor.compute import Solution, Variant
from studies.machines.compressor.crank_train import present as crank_train
from studies.machines.compressor.gas import present as gas
from studies.machines.compressor.heat import present as heat
from studies.machines.compressor.input_tables import input_tables
from studies.machines.compressor.oil import present as oil
from studies.machines.compressor.piston import present as piston
from studies.machines.compressor.published import INFERRED, papers_designs
from studies.refinement.convergence import convergence_section
from studies.report.page import Page, Plot, Section, Table, side_by_side

_TOPICS = (gas, oil, heat, piston, crank_train)
_HEADLINE = {
    "peak_thrust": "Peak thrust, closed form",
    "fe.peak_thrust": "Peak thrust, finite elements",
    "fe.peak_error": "Gap at the peak",
    "fe.mean_error": "Gap over the cycle",
    "peak_thrust_angle": "Angle of peak thrust",
    "reciprocating_mass": "Reciprocating mass",
    "mean_friction": "Mean friction, from the assumed μ",
    "bearing.mean_friction": "Mean friction, counting both ball rows",
    "bearing.life": "Bearing rating life",
    "bearing.life_with_slap": "The same, with slap",
    "fe.crown_deflection": "Crown deflection",
    "fe.max_von_mises": "Peak von Mises stress",
    "fe.dynamic_von_mises": "Peak stress with ringing and slap",
    "slap.force": "Slap force",
    "slap.speed": "Slap speed",
}
_ASSUMPTIONS = (
    "The crank turns at constant speed. In the cycle, crank, rod and pin are rigid; masses come from the CAD.",
    "The comparison of thrust uses a quasi-static cycle, with no clearance, friction or elastic vibration, because the "
    "closed form is rigid. A dynamic cycle has the case's clearance and oil, and gives slap, travel and tilt.",
    "Mean friction is μ × side force, with the μ that the design assumes. The rings' friction is left out.",
    "Gas presses on the crown only. Ring forces and the skirt's ovality are left out.",
    "The contact pressure basis is a fixed grid, and a ball row is a smooth band: this is no Hertz pressure.",
    "Bearing life applies the rating to the harder-pressed row alone. Without load_rating, that is the rating of a "
    "THK LM ball bushing of the rod's diameter.",
)


def present(solution: Solution, found: Findings) -> Page:
    names = [variant.name for variant in solution.variants]
    assumptions = list(_ASSUMPTIONS)
    if papers_designs(solution):
        assumptions.insert(0, f"Published figures are those of Çetin and Okur (2025). {INFERRED}")

    headline = dict(_HEADLINE)
    sections = _sections(solution)
    for topic in _TOPICS:
        headline |= topic.HEADLINE
        sections += topic.sections(solution, found)
        assumptions += topic.assumptions(solution)

    files = {}
    views = []
    for variant, folder in zip(solution.variants, plain_names(names), strict=True):
        for name, write in _cad_files(variant).items():
            files[f"{folder}/{name}"] = write
        if variant.fe:
            views.append(scenes.piston_view(f"{folder}/piston.vtu", variant.fe))
    return Page(
        headline=side_by_side(found.text, headline, names),
        sections=sections,
        assumptions=assumptions,
        files=files,
        views=views,
        inputs=input_tables(solution),
    )


def _sections(solution: Solution) -> list[Section]:
    sections = [Section("Thrust and friction", plots.force_plots(solution))]
    for variant in solution.variants:
        if variant.fe:
            sections.append(convergence_section(variant.fe.series, f", {variant.name}"))
    sections.append(Section("Pressure and motion", plots.motion_plots(solution)))
    sections.append(_dynamic_section(solution))
    for variant in solution.variants:
        sections.append(Section(f"The {variant.name} design", scenes.scenes(variant)))
    return sections


def _dynamic_section(solution: Solution) -> Section:
    responses = {variant.name: variant.fe.dynamic for variant in solution.variants if variant.fe}
    rows = []
    for name, response in responses.items():
        for slap in response.slaps:
            time = slap.angle / solution.case.speed
            rows.append(
                [name, show(slap.angle, "°"), show(time, "ms"), show(slap.speed, "mm/s"), show(slap.force, "N")]
            )

    items: list[Table | Plot] = []
    if rows:
        items.append(Table("Slaps", ["Design", "Angle", "Time", "Speed", "Force"], rows))
    items += plots.dynamic_plots(responses)
    return Section("With the case's clearance and damping", items)


def _cad_files(variant: Variant) -> dict[str, Callable[[Path], None]]:
    from geom.poses import export_assembly

    machine = variant.machine
    files: dict[str, Callable[[Path], None]] = {}
    for name, part in machine.parts.items():
        files[f"{name.replace(' ', '-')}.step"] = part.export
    files["piston.stl"] = machine.parts["piston"].export
    files["assembly.step"] = partial(export_assembly, machine.parts, machine.pose(variant.cycle.peak_angle))
    return files
