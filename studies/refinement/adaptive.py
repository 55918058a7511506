"""Meshes that refine themselves where a peak could lie, until the results hold to an accuracy."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from fem.errors import SolveError
from fem.post.errors import peak_error, sizes_for_peak, sizes_for_stiffness
from fem.post.stress import Recovery, recover
from geom.errors import GeometryError, MeshError
from geom.mesh import Mesh
from geom.mesher.limits import most_dofs
from geom.mesher.size_field import SizeField
from studies.errors import InputError
from studies.job import Job
from studies.refinement.series import Adaptation, Level, MeshPlan, Sample, Series
from studies.refinement.sizing import expected_dofs, next_field

Answer = TypeVar("Answer")

USUAL_ACCURACY = 0.02
MOST_MESHES = 8
PEAK_FOUND = 4  # meshes
MOST_DOFS = 1_500_000
AT_ONCE = 0.25  # of the accuracy: a first mesh whose estimated error is as small needs no second to confirm it
# Of the highest utilisation of all load cases: a milder peak needs no more than that one's absolute accuracy.
MINOR = 0.5


@dataclass(frozen=True)
class Steering:
    """What must hold in one answer: the peaks of its ``stresses``, and the stiffness of those and of its ``shapes``."""

    stresses: Mapping[str, Recovery]
    shapes: Sequence[np.ndarray]


@dataclass(frozen=True)
class _Peak:
    """A utilisation on one mesh. Its ``estimated`` error and its ``uncertainty`` are shares of it."""

    value: float
    estimated: float
    uncertainty: float


@dataclass(frozen=True)
class Work(Generic[Answer]):
    """``solve`` gives rough answers on a mesh, which are enough to ``steer`` by. ``finish`` completes them.

    Where no accuracy is asked for, a mesh has at most the ``usual_dofs``.
    """

    solve: Callable[[Mesh], Sequence[Answer]]
    finish: Callable[[Sequence[Answer]], Sequence[Answer]]
    sample: Callable[[Answer], Mapping[str, Sample]]
    steer: Callable[[Answer], Steering]
    usual_dofs: int


@dataclass(frozen=True, eq=False)
class _Step:
    """One mesh's errors. It has ``reached`` an accuracy; ``wanted`` has the sizes for the next, if one is needed."""

    levels: list[Level]
    peaks: Mapping[tuple[int, str], _Peak]
    reached: float
    wanted: np.ndarray | None


def adapt(
    plan: MeshPlan, asked_for: float | None, job: Job, work: Work[Answer], starts_lean: bool
) -> list[Series[Answer]]:
    """As ``MeshPlan.solve_each``. If a finer mesh cannot be made or solved, the last good one stands.

    If it ``starts_lean``, small features do not make the cells round them small.
    """
    accuracy = asked_for or USUAL_ACCURACY
    limit = min(MOST_DOFS if asked_for else work.usual_dofs, most_dofs())
    mesh = plan.mesh(plan.sizes[0], job, is_lean=starts_lean)
    answers = work.solve(mesh)
    field: SizeField | None = None
    steps: list[_Step] = []
    is_finished = False
    stopped = ""
    while True:
        with job.stage("solve", f"Estimating the error of {plan.name}"):
            step = _assess(mesh, answers, work, steps[-1].peaks if steps else {}, accuracy)
        if step.wanted is not None and not stopped:
            field = next_field(mesh, step.wanted, field)
            stopped = _why_to_stop(mesh, field, step.reached / accuracy, len(steps) + 1, limit)
        if step.wanted is not None and not stopped:
            try:
                finer = plan.mesh(plan.sizes[0], job, starts_lean, field)
                answers = work.finish(work.solve(finer)) if is_finished else work.solve(finer)
                mesh = finer
                steps.append(step)
                continue
            except (MeshError, GeometryError, InputError, SolveError, MemoryError) as error:
                stopped = f"a finer mesh could not be used ({str(error) or 'out of memory'})"
        if is_finished:
            break
        answers = work.finish(answers)  # which may find a higher peak, or a mode that needs a finer mesh
        is_finished = True
    adaptation = Adaptation(accuracy, step.reached, stopped if step.reached > accuracy else "", asked_for is not None)
    levels_by_answer = zip(*(each.levels for each in (*steps, step)), strict=True)
    return [
        Series(mesh, answer, levels, plan.settings.tolerance, plan.strengths, adaptation)
        for answer, levels in zip(answers, levels_by_answer, strict=True)
    ]


def _why_to_stop(mesh: Mesh, field: SizeField, shortfall: float, meshes: int, limit: float) -> str:
    """Once the peak is found, the unknowns grow at least half as fast as the error falls."""
    if expected_dofs(mesh, field) > limit or (meshes >= PEAK_FOUND and mesh.dofs * shortfall / 2 > limit):
        return f"it would need over {limit:,.0f} unknowns"
    return f"{MOST_MESHES} meshes were tried" if meshes == MOST_MESHES else ""


def _assess(
    mesh: Mesh, answers: Sequence[Answer], work: Work[Answer], before: Mapping[tuple[int, str], _Peak], accuracy: float
) -> _Step:
    steerings = [work.steer(answer) for answer in answers]
    stresses = _stresses(steerings)
    peaks = {key: _peak(mesh, stress, before.get(key), accuracy) for key, stress in stresses.items()}
    shapes = [*stresses.values(), *(recover(mesh, shape) for each in steerings for shape in each.shapes)]
    return _Step(
        levels=[_level(mesh, work.sample(answer), peaks, index) for index, answer in enumerate(answers)],
        peaks=peaks,
        reached=max([*_weighted(peaks).values(), *(shape.error**2 for shape in shapes)], default=0.0),
        wanted=_wanted_sizes(mesh, stresses, peaks, shapes, accuracy),
    )


def _stresses(steerings: Sequence[Steering]) -> dict[tuple[int, str], Recovery]:
    """By the answer's number and their name."""
    named = ((index, name, stress) for index, each in enumerate(steerings) for name, stress in each.stresses.items())
    return {(index, name): stress for index, name, stress in named if not stress.unstressed}


def _peak(mesh: Mesh, stress: Recovery, before: _Peak | None, accuracy: float) -> _Peak:
    """The estimate is trusted only as far as the change from the mesh before bears it out."""
    value = float(stress.utilisation.max())
    estimated = peak_error(mesh, stress)
    is_structural = stress.governing_section is not None
    if before is None:
        is_plain = estimated < AT_ONCE * accuracy and not is_structural
        return _Peak(value, estimated, estimated if is_plain else max(estimated, stress.error, 1.01 * accuracy))
    change = abs(value - before.value) / value
    still_to_come = 1.0 if is_structural else min(1.0, 2 * estimated / max(before.estimated, 1e-30))
    return _Peak(value, estimated, max(estimated, still_to_come * change))


def _weighted(peaks: Mapping[tuple[int, str], _Peak]) -> dict[tuple[int, str], float]:
    """Each one's uncertainty, scaled down for a mild load case."""
    highest = {name: max(peak.value for (_, own), peak in peaks.items() if own == name) for _, name in peaks}
    return {key: peak.uncertainty * min(1, peak.value / (MINOR * highest[key[1]])) for key, peak in peaks.items()}


def _wanted_sizes(
    mesh: Mesh,
    stresses: Mapping[tuple[int, str], Recovery],
    peaks: Mapping[tuple[int, str], _Peak],
    shapes: Sequence[Recovery],
    accuracy: float,
) -> np.ndarray | None:
    """None if all is accurate enough."""
    weighted = _weighted(peaks)
    sizes = [
        sizes_for_peak(mesh, stresses[key], accuracy * peak.uncertainty / weighted[key])
        for key, peak in peaks.items()
        if weighted[key] > accuracy
    ]
    sizes += [sizes_for_stiffness(mesh, shape) for shape in shapes if shape.error**2 > accuracy]
    return np.min(sizes, axis=0) if sizes else None


def _level(mesh: Mesh, samples: Mapping[str, Sample], peaks: Mapping[tuple[int, str], _Peak], index: int) -> Level:
    own = {name: (peak.value, peak.uncertainty) for (number, name), peak in peaks.items() if number == index}
    return Level(mesh.size, mesh.real_size, mesh.dofs, samples, own)
