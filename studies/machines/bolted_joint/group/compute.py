"""What a flange's flexibility adds to the single-bolt checks: by the 3D model, or else by an estimate."""

from dataclasses import dataclass

import numpy as np

from mechanisms.bolted_joint import Loads, Window
from mechanisms.bolted_joint.bending import BoltLoads, bolt_loads, resiliences_of
from mechanisms.bolted_joint.group import shear_of
from studies.errors import blame
from studies.job import Job
from studies.machines.bolted_joint.case import BoltedJointCase
from studies.machines.bolted_joint.group.closed_form import IN_PLANE, OUT_OF_PLANE, Group
from studies.machines.bolted_joint.load_cases import LoadCases

MOST_SOLVED = 8  # rows of the table, each of which takes a few seconds
LEAST_PRELOAD = 0.05  # of the most: the model needs some to start from
LEAST_PULL = 0.5  # of the load that the joint must hold shut: a smaller pull is lost among the pushes and bending


@dataclass(frozen=True, eq=False)
class Flexed:
    """A flange that is not rigid.

    Attributes:
        preload: Each bolt's, after embedding.
        cases: The load on each bolt's part of the joint.
        bolt_loads: What the bolts themselves gain in those cases.
    """

    preload: float
    cases: LoadCases
    bolt_loads: BoltLoads


@dataclass(frozen=True, eq=False)
class Assembled(Flexed):
    """The 3D model's results.

    Attributes:
        solved: The load cases that it was given.
        peak_shear: Its own reading of the formula's peak, or None without shear.
        peak_axial: Likewise, or None if no bolt is pulled enough to tell.
    """

    solved: np.ndarray
    peak_shear: float | None
    peak_axial: float | None


def estimate(group: Group, window: Window, least_preload: float) -> Flexed:
    """Every load case by strips of the flange. Their peeling adds to what the bolt of a shut joint feels."""
    assert group.layout
    layout = group.layout
    cases = group.on_bolts(np.arange(len(group.names)), group.fed_axial, group.shear, suffix=" by estimate")
    resiliences = resiliences_of(group.joint)
    shut = bolt_loads(group.joint, cases.loads, resiliences)

    preload = _preload_at_work(window, least_preload)
    gains, tilts = layout.flange.peeling(np.maximum(group.fed_axial, 0), preload, layout.bolt_resilience)
    tension = gains.ravel()
    moment = tilts.ravel() / (layout.bolt_share * resiliences.bolt_bending)
    peeled = BoltLoads(
        bolt=shut.bolt,
        tension=shut.tension + tension,
        moment=shut.moment + moment,
        tension_range=shut.tension_range + tension,
        moment_range=shut.moment_range + moment,
    )
    return Flexed(preload, cases, peeled)


def assemble(case: BoltedJointCase, group: Group, window: Window, least_preload: float, job: Job) -> Assembled:
    """The hardest load cases in 3D."""
    assert group.layout and case.group and case.group.flange
    joint = group.joint
    preload = _preload_at_work(window, least_preload)

    with job.stage("mesh", "Meshing the flange"), blame("group.flange", size="group.flange.mesh_size"):
        from studies.machines.bolted_joint.group.fe import BoltedFlange, mesh_flange

        mesh = mesh_flange(group.layout, joint.hole, case.group.flange.mesh_size)

    with job.stage("solve", "Tightening the flange's bolts, and loading it"), blame("group.flange"):
        model = BoltedFlange(mesh, group.layout, joint, preload)
        solved = _hardest_cases(group, window)
        responses = [model.under(group.wrenches[each]) for each in solved]

        # Friction and pressure even out as the load grows. So each is compared where the formula says that it lets go.
        peak_shear = peak_axial = None
        if group.shear.any():
            multiple = model.friction * preload / group.shear.max()
            sliding = model.under(multiple * IN_PLANE * group.wrenches[group.shear.max(axis=1).argmax()])
            peak_shear = float(shear_of(sliding.forces).max() / multiple)
        pulled = group.axial.max(axis=1).argmax()
        to_hold = _load_to_hold(group, int(pulled))
        if group.axial.max() > LEAST_PULL * to_hold:
            multiple = preload / to_hold
            opening = model.under(multiple * OUT_OF_PLANE * group.wrenches[pulled])
            peak_axial = float(opening.forces[:, 2].max() / multiple)

    axial = np.array([response.local_axial for response in responses])
    if peak_axial:
        axial = np.where(axial > 0, np.maximum(axial, group.axial[solved] * peak_axial / group.axial.max()), axial)
    shear = group.shear[solved] * (peak_shear / group.shear.max() if peak_shear else 0)
    tension = np.array([response.tension for response in responses])
    moments = np.array([response.moments for response in responses])
    return Assembled(
        preload=preload,
        solved=solved,
        cases=group.on_bolts(solved, axial, shear, suffix=" in 3D"),
        bolt_loads=_bolt_loads(group, tension, moments),
        peak_shear=peak_shear,
        peak_axial=peak_axial,
    )


def _preload_at_work(window: Window, least_preload: float) -> float:
    """From the least preload; or from that which the formula needs, if the joint would not hold with less."""
    preload = max(least_preload, window.required_preload.max()) - window.settling_loss.max()
    return max(preload, LEAST_PRELOAD * window.top_preload)


def _hardest_cases(group: Group, window: Window) -> np.ndarray:
    """By the preload that they need, their pull, their shear, and each bolt's pull; then any of those reversed."""
    needs = window.required_preload.reshape(len(group.names), -1).max(axis=1)
    ranked = [
        needs.argmax(),
        group.axial.max(axis=1).argmax(),
        group.fed_axial.max(axis=1).argmax(),
        group.shear.max(axis=1).argmax(),
        *group.axial.argmax(axis=0),
        *np.argsort(-needs)[: 2 * MOST_SOLVED],
    ]
    rows = np.array(list(dict.fromkeys(case % group.table_length for case in ranked))[:MOST_SOLVED])
    return np.r_[rows, rows + group.table_length] if group.alternate else rows


def _load_to_hold(group: Group, case: int) -> float:
    """The largest push on a bolt's part of the joint, or the largest pull with what the face's bending adds."""
    bending = group.pattern.bending(group.wrenches[[case]])
    against_bending = group.joint.window(Loads(bending=bending)).opening[0]
    return float(max(-group.axial[case].min(), group.axial[case].max() + against_bending))


def _bolt_loads(group: Group, tension: np.ndarray, moments: np.ndarray) -> BoltLoads:
    """Each load swings from none, or from its reverse, which is half the list away."""

    def swing(values: np.ndarray) -> np.ndarray:
        return values - np.roll(values, len(values) // 2, axis=0) if group.alternate else values

    def at_worse_end(values: np.ndarray) -> np.ndarray:
        return np.linalg.norm(values, axis=3).max(axis=2).ravel()

    return BoltLoads(
        bolt=group.joint.bolt,
        tension=np.maximum(tension, 0).ravel(),
        moment=at_worse_end(moments),
        tension_range=np.maximum(np.abs(swing(tension)), np.abs(tension)).ravel(),
        moment_range=np.maximum(at_worse_end(swing(moments)), at_worse_end(moments)),
    )
