"""Solves a part's problem on each of its meshes: first what the load cases share, and then each case."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import fem
from fem.analyses.contact.history import History
from fem.analyses.contact.holding import require_no_idle_body
from fem.analyses.stability import antisymmetric
from fem.analyses.static import NOTHING_STRAINS, solve_cases, straining_forces
from fem.elements.probe import locate
from fem.linalg.sparse_solver import is_thin
from fem.model.state import nodal_forces
from fem.physics.bolts import Shank
from fem.physics.connections import Connection
from fem.post.reactions import by_name
from fem.post.structural import sections_of
from geom.mesh import Mesh
from studies.checks.corners import BRITTLE_GROUP
from studies.errors import InputError, blame
from studies.inputs.schema import MeshSettings
from studies.job import Job
from studies.part.analyses.base import Outcome, Run
from studies.part.analyses.static import Static
from studies.part.case import PartKeys
from studies.part.joints.bolts import fit_bolts
from studies.part.joints.meshing import loose_piece_sizes, with_pins_refined
from studies.refinement.adaptive import Steering, Work, adapt
from studies.refinement.series import MeshPlan, Sample, Series, default_size

if TYPE_CHECKING:
    from studies.part.problem import Problem

FIRST_ADAPTIVE_CUBES = 600  # about 20,000 unknowns
# The most on an adapted mesh, where no accuracy is asked for.
USUAL_DOFS = 500_000
USUAL_MODAL_DOFS = 300_000
USUAL_NONLINEAR_DOFS = 120_000
USUAL_CONTACT_FORCES = 4000
MOST_CONTACT_FORCES = 9000


@dataclass(frozen=True, eq=False)
class Solution:
    """The ``shared`` analyses and each load case, on the same meshes. Without finite elements there are none."""

    problem: "Problem"
    shared: Series[Run] | None
    cases: Mapping[str, Series[Run]]

    def own_outcomes(self, case: str) -> list[str]:
        """The names of the analyses that were solved for that case alone."""
        return [name for name in self.cases[case].answer.outcomes if self.problem.analyses[name].is_loaded]


def compute(case: PartKeys, job: Job) -> Solution:
    with job.stage("cad", "Reading the geometry"):
        from studies.part.from_case import problem_from

        problem = problem_from(case)
    return solve(problem, job)


def solve(problem: "Problem", job: Job) -> Solution:
    if not job.fe:
        return Solution(problem, None, {})
    is_adaptive = problem.mesh.is_adaptive
    starts_coarse = is_adaptive and not problem.has_contact  # with contact, the first mesh may be the only one
    size = default_size(problem.part, FIRST_ADAPTIVE_CUBES) if starts_coarse else default_size(problem.part)
    settings = _with_local_sizes(problem, with_pins_refined(problem, size), size)
    plan = MeshPlan("the part", problem.part, settings, size, problem.mirrors, is_stressed=problem.is_loaded)
    if is_adaptive:
        work = Work(
            lambda mesh: _runs(problem, mesh, job, is_rough=True), _finish, _samples, _steering, _usual_dofs(problem)
        )
        shared, *cases = adapt(plan, problem.mesh.accuracy, job, work, starts_coarse)
    else:
        shared, *cases = plan.solve_each(job, lambda mesh: _runs(problem, mesh, job, is_rough=False), _samples)
    return Solution(problem, shared, dict(zip(problem.load_cases, cases, strict=False)))


def _usual_dofs(problem: "Problem") -> int:
    if "collapse" in problem.analyses or problem.nonlinear.plasticity or problem.nonlinear.large_displacement:
        return USUAL_NONLINEAR_DOFS
    return USUAL_DOFS if problem.is_loaded else USUAL_MODAL_DOFS


def _with_local_sizes(problem: "Problem", settings: MeshSettings, default: float) -> MeshSettings:
    finest = settings.series(default)[-1]
    needed = {face: size for each in problem.analyses.values() for face, size in each.local_sizes.items()}
    if "modal" in problem.analyses and problem.mesh.is_adaptive:
        needed |= loose_piece_sizes(problem, finest)
    refine = {face: size for face, size in needed.items() if size < finest}
    return settings.model_copy(update={"refine": refine | settings.refine})


def _runs(problem: "Problem", mesh: Mesh, job: Job, is_rough: bool) -> list[Run]:
    """The shared run, and then one for each load case."""
    shared = replace(_assemble(problem, mesh, job), is_rough=is_rough)
    if mesh.is_adapted:
        _require_few_contact_points(shared)
    _analyse(shared, is_loaded=False)
    if not problem.is_loaded:
        return [shared]
    runs = [
        replace(shared, key=f"cases.{name}" if name else "loads", loads=loads, outcomes=dict(shared.outcomes))
        for name, loads in problem.load_cases.items()
    ]
    if "static" in problem.analyses:
        runs = _with_contact(shared, runs) if problem.has_contact else _with_statics(shared, runs)
    _analyse_cases(shared, runs)
    return [shared, *runs]


def _require_few_contact_points(run: Run) -> None:
    """The time to solve them grows as their cube."""
    linkage = run.structure.model.linkage
    limit = MOST_CONTACT_FORCES if run.problem.mesh.accuracy else USUAL_CONTACT_FORCES
    if linkage and len(linkage.gaps) > limit:
        raise fem.SolveError(f"its contacts would have over {limit:,} unknown forces")


def _finish(rough: Sequence[Run]) -> list[Run]:
    """The load cases' analyses again, and in full. Their first-order statics stand."""
    before_cases = {name: outcome for name, outcome in rough[0].outcomes.items() if name in rough[-1].outcomes}
    shared = replace(rough[0], is_rough=False, outcomes=before_cases)
    runs = [replace(run, is_rough=False, outcomes=dict(shared.outcomes)) for run in rough[1:]]
    _analyse_cases(shared, runs)
    return [shared, *runs]


def _analyse_cases(shared: Run, runs: Sequence[Run]) -> None:
    """Each by itself, and then all together."""
    for run in runs:
        _analyse(run, is_loaded=True)
        if run.history and run.static:
            for system in (run.static.system, run.static.buckling_load.system, *run.antisymmetric):
                system.forget_solver()  # each case has its own
    cases = dict(zip(shared.problem.load_cases, runs, strict=False))
    for name, analysis in shared.problem.analyses.items():
        if outcome := analysis.solve_across(shared, cases):
            shared.outcomes[name] = outcome


def _assemble(problem: "Problem", mesh: Mesh, job: Job) -> Run:
    many = len(problem.cases) > 1 or any(analysis.many_solves for analysis in problem.analyses.values())
    many = (many or is_thin(mesh)) and not problem.has_contact
    with job.stage("assemble", f"Assembling {mesh.dofs:,} unknowns"):
        for index, mass in enumerate(problem.masses):
            with blame(f"masses.{index}"):
                if isinstance(mass, fem.PointMass):
                    mass.particles(mesh)
        for name, connection in problem.joined.connections.items():
            with blame(f"connections.{name}"):
                if isinstance(connection, fem.Contact | fem.Bonded):
                    connection.mortar(mesh)
        bolts = fit_bolts(mesh, problem.part.materials, problem.supports, problem.bolts)
        joints: list[Connection | Shank] = list(problem.joined.connections.values())
        joints += [bolt.shank for own in bolts.values() for bolt in own]
        with blame("supports"):
            structure = fem.Structure(
                mesh, problem.supports, many_solves=many, masses=problem.masses, connections=joints
            )
            by_name(structure.supports)
            mirrored = []
            if problem.is_loaded and not structure.is_open:
                structure.require_held()
                mirrored = list(antisymmetric(structure))
        probes = {}
        for name, point in problem.probes.items():
            with blame(f"probes.{name}"):
                probes[name] = locate(mesh, point)
        sections = None
        if problem.analyses.keys() & {"static", "collapse"}:
            static = problem.analyses.get("static")
            is_notch = isinstance(static, Static) and static.sharp_corners == "notch"
            as_notches = [is_notch or each.group == BRITTLE_GROUP for each in mesh.materials]
            sections = sections_of(mesh, structure.model.all_terms, as_notches)
    return Run(problem, job, mesh, probes, structure, mirrored, bolts, sections)


def _with_statics(shared: Run, runs: list[Run]) -> list[Run]:
    """All load cases go through one factorisation together."""
    structure = shared.structure
    cases = [(*run.loads, *shared.steady_loads()) for run in runs]
    with shared.job.stage("solve", "Solving the static load"):
        if shared.problem.cases:
            with blame("loads"):
                nodal_forces(structure, shared.problem.loads)  # so that a fault in these is not blamed on a case
        forces = []
        for run, loads in zip(runs, cases, strict=True):
            with blame(run.key):
                forces.append(straining_forces(structure, loads, is_moved=True))
        with blame("supports"):
            statics = solve_cases(structure, cases, forces)
    return [replace(run, static=static) for run, static in zip(runs, statics, strict=True)]


def _with_contact(shared: Run, runs: list[Run]) -> list[Run]:
    """Each named case starts from the loads that all share, unless those do not hold without its own."""
    problem = shared.problem
    common = [*problem.loads, *shared.steady_loads()]
    with shared.job.stage("solve", "Closing the contacts"), blame("supports"):
        tightening = shared.structure.tightening
    first = None
    if problem.cases and (common or problem.is_moved):
        with shared.job.stage("solve", "Applying the loads that all cases share"), blame("loads"):
            first = History(tightening, common)
            if first.path.at(1).has_run_away:
                first = None
    solved = []
    for run, own in zip(runs, (problem.cases or {"": ()}).values(), strict=True):
        with shared.job.stage("solve", f"Following the {run.key}"), blame(run.key):
            history = History(tightening, own, first) if first else History(tightening, [*common, *own])
            if not (history.is_loaded or tightening.is_strained):
                raise InputError(f"{run.key}: {NOTHING_STRAINS}; and no bolt or overlap closes its contacts")
            if history.path.at(1).has_run_away:
                solved.append(replace(run, history=history))
            else:
                mirrored = list(antisymmetric(history.result.since_tightening.system))
                solved.append(replace(run, history=history, static=history.result, antisymmetric=mirrored))
    with blame("connections"):
        require_no_idle_body([run.history for run in solved if run.history])
    return solved


def _analyse(run: Run, is_loaded: bool) -> None:
    for name, analysis in run.problem.analyses.items():
        is_due = analysis.is_loaded == is_loaded and (analysis.steers_mesh or not run.is_rough)
        if is_due and (outcome := analysis.solve(run)):
            run.outcomes[name] = outcome


def _own_outcomes(run: Run) -> dict[str, Outcome]:
    is_case = bool(run.loads or run.static or run.history)
    return {name: outcome for name, outcome in run.outcomes.items() if run.problem.analyses[name].is_loaded == is_case}


def _samples(run: Run) -> dict[str, Sample]:
    return {key: sample for outcome in _own_outcomes(run).values() for key, sample in outcome.samples().items()}


def _steering(run: Run) -> Steering:
    own = _own_outcomes(run)
    stresses = {name: stress for name, outcome in own.items() if (stress := outcome.stress)}
    return Steering(stresses, [shape for outcome in own.values() for shape in outcome.shapes()])
