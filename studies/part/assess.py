"""A part solution's values and checks."""

from typing import TYPE_CHECKING

import fem
from studies.checks.findings import Findings
from studies.checks.solution import check_mass
from studies.checks.supports import warn_of_clamps
from studies.part.analyses.base import Run
from studies.part.compute import Solution
from studies.part.envelope import join_cases
from studies.part.joints.tie_report import assess_ties
from studies.part.not_checked import not_checked
from studies.refinement.convergence import assess_series
from studies.refinement.history import add_history, check_accuracy
from studies.refinement.series import Series

if TYPE_CHECKING:
    from studies.part.problem import Problem

# Below these a material is less stiff or dense than any foam, and its units are likely to be wrong.
LEAST_MODULUS = 3e5  # Pa
LEAST_DENSITY = 10  # kg/m³


def assess(solution: Solution) -> Findings:
    found = Findings()
    problem = solution.problem
    cad = problem.part.mass_properties
    found.add("volume", cad.volume, "cm³")
    found.add("mass", cad.mass, "kg")
    found.add("centroid", cad.centroid, "mm")
    if problem.has_bodies:
        for name, own in zip(problem.part.names, problem.part.mass_properties_by_solid, strict=True):
            found.add(f"bodies.{name}.mass", own.mass, "kg")
    found.warnings += problem.part.warnings
    found.remarks += problem.part.repairs
    assess_ties(found, problem)
    found.not_checked += not_checked(solution)
    if not (shared := solution.shared):
        found.warnings.append("A part has no closed form: without finite elements, only its mass is known.")
        return found
    mesh = shared.mesh
    found.add("mesh.dofs", mesh.dofs)
    found.add("mesh.elements", len(mesh.cells))
    found.add("mesh.size", mesh.size, "mm")
    found.agree("mesh.volume", "Volume", mesh.volume, cad.volume, "cm³", 0.002, "Mesh against CAD.")
    check_mass(found, "mesh", "Part", mesh, cad)
    found.remarks += mesh.notes
    if mesh.is_faceted:
        found.warnings.append(
            "The mesh follows a tessellation, as the CAD's own faces could not be meshed. Stiffness and frequencies "
            "hold, but a peak stress on a curved face is less certain than the run says."
        )
    check_accuracy(found, shared)
    _load_cases(found, solution)
    _analyses(found, shared, list(shared.answer.outcomes))
    if "modal" in problem.analyses and not problem.is_loaded:
        warn_of_clamps(found, shared.answer.structure.model)
    _unused_inputs(found, problem)
    if any(material.youngs_modulus < LEAST_MODULUS or material.density < LEAST_DENSITY for material in mesh.materials):
        found.warnings.append("A material is softer or lighter than foam. Check its units: Python takes Pa and kg/m³.")
    if len(shared.levels) == 1 and not shared.adaptation:
        found.remarks.append(
            "One mesh gives an estimate of the error only. Set mesh.accuracy or mesh.sizes to measure it."
        )
    return found


def assess_case(solution: Solution, name: str) -> Findings:
    found = Findings()
    _analyses(found, solution.cases[name], solution.own_outcomes(name))
    return found


def _load_cases(found: Findings, solution: Solution) -> None:
    if "" in solution.cases:
        _analyses(found, solution.cases[""], solution.own_outcomes(""))
    elif solution.cases:
        ranked = sorted(solution.cases, key=lambda name: least_factor(solution.cases[name].answer))
        found.add("governing_case", list(solution.cases).index(ranked[0]) + 1)
        join_cases(found, {name: assess_case(solution, name) for name in ranked})


def least_factor(run: Run) -> float:
    return min(outcome.safety_factor for outcome in run.outcomes.values())


def _analyses(found: Findings, series: Series[Run], names: list[str]) -> None:
    assess_series(found, series, with_mesh_notes=False)
    add_history(found, series)
    for name in names:
        series.answer.outcomes[name].assess(found, series)


def _unused_inputs(found: Findings, problem: "Problem") -> None:
    if (problem.loads or problem.cases or problem.is_moved) and not problem.is_loaded:
        found.warnings.append(
            'The loads play no part in these analyses. Add "static" to them; modal.preload = true takes the loads '
            "into the modes."
        )
    is_accelerated = any(isinstance(load, fem.Gravity | fem.Spin) for load in problem.all_loads)
    if problem.masses and "static" in problem.analyses and not is_accelerated:
        found.warnings.append(
            "The carried masses weigh nothing in the static analysis, as no load is an acceleration. "
            'Add one, such as gravity = ["0 g", "0 g", "-1 g"].'
        )
    if problem.heat and "thermal" not in problem.analyses:
        found.warnings.append('The heat plays no part in these analyses. Add "thermal" to them.')
