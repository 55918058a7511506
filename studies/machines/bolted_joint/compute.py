"""From a bolted-joint case to its solution."""

from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from mechanisms.bolted_joint import Joint, Window
from mechanisms.bolted_joint.bending import Resiliences, clamp_bending_resilience, is_eccentric, resiliences_of
from mechanisms.bolted_joint.stripping import Threads
from mechanisms.bolted_joint.tightening import preload_scatter, turned
from studies.display import show
from studies.errors import InputError
from studies.job import Job
from studies.machines.bolted_joint.case import BoltedJointCase
from studies.machines.bolted_joint.closed_form import joint_of, load_planes
from studies.machines.bolted_joint.group.closed_form import Group, read_group
from studies.machines.bolted_joint.group.compute import Flexed, assemble, estimate
from studies.machines.bolted_joint.load_cases import LoadCases, read_load_cases
from studies.machines.bolted_joint.models import Model, least_preload_by_torque, model_of, nominal_torque
from studies.machines.bolted_joint.remedies import Remedy, remedies
from studies.machines.bolted_joint.threads.closed_form import threads_of
from studies.machines.bolted_joint.turning.compute import extremes

if TYPE_CHECKING:
    from studies.machines.bolted_joint.fe import JointResponse

# A mesh's cost is counted as the cells of its section, if all had the size of its coarsest.
COARSENING = 6  # the coarsest cells, over those at edges and corners
MOST_COARSE_CELLS = 1500
DEFAULT_COARSE_CELLS = 750  # at most
CELLS_ACROSS_BOLT = 24  # by default, unless that would cost more


@dataclass(frozen=True, eq=False)
class Solution:
    """The joint, worked through its load cases.

    Attributes:
        cases: The loads on one bolt at a time. A group's flange adds its own.
        models: The joint by the formulas, and then by the axisymmetric model if that was solved.
        torque: The nominal one, or the upper limit if the window is empty.
        scatter: Preloads at that torque.
        flexed: A group's flange: in 3D, or by estimate without finite elements.
        fe_stripping_load: In a nut that does not spread.
    """

    case: BoltedJointCase
    joint: Joint
    cases: LoadCases
    models: list[Model]
    torque: float
    scatter: np.ndarray
    remedies: list[Remedy]
    threads: Threads | None
    group: Group | None
    flexed: Flexed | None
    fe: "JointResponse | None"
    fe_stripping_load: float | None

    @property
    def window(self) -> Window:
        return self.models[0].window

    @property
    def by_angle(self) -> bool:
        return self.case.tightening.angle is not None

    @property
    def most_preload(self) -> float:
        return max(model.most_preload for model in self.models)

    @property
    def governing_case(self) -> str:
        """The name of the load case that sets the window's lower limit."""
        return self.cases.names[self.window.governing]

    @property
    def upper_limit_cause(self) -> str:
        """What sets the window's upper limit."""
        if self.window.top_preload == self.joint.bearing_limit:
            return "the bearing face"
        return "the bolt's strength"


def compute(case: BoltedJointCase, job: Job) -> Solution:
    with job.stage("closed_form", "Reading the load cases"):
        group = read_group(case) if case.group else None
        cases = group.load_cases() if group else read_load_cases(case.loads)
    return solve(case, cases, job, group)


def solve(case: BoltedJointCase, cases: LoadCases, job: Job, group: Group | None = None) -> Solution:
    """As ``compute``, with load ``cases`` that are already read."""
    with job.stage("closed_form", f"Working through {len(cases.names):,} load cases"):
        joint = joint_of(case, heated=bool(cases.loads.temperature.any()))
        threads = threads_of(case, joint)
        formulas = _by_formulas(case, joint, cases, flexed=None)

    flexed: Flexed | None = None
    if group and group.layout and job.fe:
        flexed = assemble(case, group, formulas.window, formulas.least_preload, job)
    elif group and group.layout:
        with job.stage("closed_form", "Estimating the flange's bending"):
            flexed = estimate(group, formulas.window, formulas.least_preload)

    with job.stage("closed_form", "Finding the preload's scatter"):
        if flexed:
            cases = cases.followed_by(flexed.cases)
            formulas = _by_formulas(case, joint, cases, flexed)
        torque = nominal_torque(formulas.window)
        scatter = preload_scatter(joint, torque, case.tightening.torque_tolerance)
        hole_series = case.joint.hole if isinstance(case.joint.hole, str) else "medium"
        needs_remedy = not (formulas.window.is_open or formulas.turned)
        cures = remedies(joint, cases.loads, hole_series) if needs_remedy else []

    models = [formulas]
    fe = fe_stripping_load = None
    if job.fe:
        size = _element_size(case, joint)
        with job.stage("solve", "Preloading the joint and pulling it open"):
            from studies.machines.bolted_joint.fe import solve_joint
            from studies.machines.bolted_joint.threads.fe import stripping_load

            preload = torque / joint.torque(1.0, np.mean(joint.friction))
            fe = solve_joint(case, joint, preload, load_planes(case, joint), size, is_eccentric(joint, cases.loads))
            models.append(_by_finite_elements(case, joint, cases, flexed, fe, formulas))
            fe_stripping_load = stripping_load(threads) if threads else None
    return Solution(
        case=case,
        joint=joint,
        cases=cases,
        models=models,
        torque=torque,
        scatter=scatter,
        remedies=cures,
        threads=threads,
        group=group,
        flexed=flexed,
        fe=fe,
        fe_stripping_load=fe_stripping_load,
    )


def _by_formulas(case: BoltedJointCase, joint: Joint, cases: LoadCases, flexed: Flexed | None) -> Model:
    measured = flexed.bolt_loads if flexed else None
    if case.tightening.angle is None:
        least_preload = least_preload_by_torque(joint, case.tightening, joint.window(cases.loads))
        return model_of(joint, cases.loads, resiliences_of(joint), least_preload, measured)
    by_angle = extremes(case.tightening, partial(turned, joint))
    return model_of(joint, cases.loads, resiliences_of(joint), by_angle, measured)


def _by_finite_elements(
    case: BoltedJointCase,
    joint: Joint,
    cases: LoadCases,
    flexed: Flexed | None,
    fe: "JointResponse",
    formulas: Model,
) -> Model:
    from studies.machines.bolted_joint.turning.fe import turn_bolt

    bolt_bending = formulas.resiliences.bolt_bending
    clamp_bending = formulas.resiliences.clamp_bending
    if fe.tilt:
        by_narrow_face = clamp_bending / clamp_bending_resilience(joint)  # the model's plates are round
        bolt_bending = fe.tilt.whole - fe.tilt.between
        clamp_bending = fe.tilt.between * by_narrow_face
    resiliences = Resiliences(fe.resilience.bolt, fe.resilience.clamp, bolt_bending, clamp_bending)
    measured = flexed.bolt_loads if flexed else None
    if case.tightening.angle is None:
        return model_of(joint, cases.loads, resiliences, formulas.least_preload, measured)
    by_angle = extremes(case.tightening, partial(turn_bolt, joint, resilience=fe.resilience.joint))
    return model_of(joint, cases.loads, resiliences, by_angle, measured)


def _element_size(case: BoltedJointCase, joint: Joint) -> float:
    """The size at edges and corners."""
    section_height = joint.clamp_length + 3 * joint.bolt.diameter  # with the head, and the nut or tapped part
    section_area = joint.outer_diameter / 2 * section_height

    def size_for(coarse_cells: int) -> float:
        return np.sqrt(section_area / coarse_cells) / COARSENING

    size = case.mesh.size or max(joint.bolt.diameter / CELLS_ACROSS_BOLT, size_for(DEFAULT_COARSE_CELLS))
    finest = size_for(MOST_COARSE_CELLS)
    if size < finest:
        raise InputError(f"mesh.size: too fine; the limit is {show(finest, 'mm', 2)}")
    return size
