"""Runs the two contact models, each again on finer meshes while a margin is in doubt; and the piston's fatigue."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING

import numpy as np
from scipy.linalg import block_diag

from fem.analyses.reduction import Basis
from studies.job import Job
from studies.machines.compressor.case import CompressorCase
from studies.machines.compressor.crank_train.fe.crank_joint import solve_crank_joint
from studies.machines.compressor.crank_train.fe.instants import instants_of
from studies.machines.compressor.crank_train.fe.joint import JointResult
from studies.machines.compressor.crank_train.fe.judging import Deformation, Finding, Judge
from studies.machines.compressor.crank_train.fe.meshes import Meshes, is_in_doubt
from studies.machines.compressor.crank_train.fe.pin_joint import solve_pin_joint
from studies.machines.compressor.crank_train.members import Factor, Member

if TYPE_CHECKING:
    from geom.parts.compressor import Compressor
    from studies.machines.compressor.fe.transient import Transient

MOST_REFINEMENTS = 3
MOST_DOFS = 160_000  # in the bodies that are refined, to bound memory
LEAST_MIX = 0.003  # of the greatest strain, in the energy norm: a shape that never reaches this is left out


def solve_joints(
    case: CompressorCase, machine: "Compressor", members: Mapping[str, Member], transient: "Transient", job: Job
) -> dict[str, JointResult]:
    """By the key of the part that each is about."""
    required = case.piston.required_safety_factor
    meshes = Meshes(machine, members, transient.series.mesh, case.mesh.time_limit, job)
    with job.stage("solve", "Finding the loads on the crank train"):
        instants = instants_of(machine, case.speed, transient)

    def settled(solve: Callable[[], JointResult]) -> JointResult:
        result = solve()
        for _ in range(MOST_REFINEMENTS):
            doubts: dict[str, list[Finding]] = {}
            for part in result.parts.values():
                for finding in (part.on_yield, part.in_fatigue):
                    if finding and is_in_doubt(finding, required):
                        doubts.setdefault(part.body, []).append(finding)
            for body, findings in doubts.items():
                meshes.refine(body, findings, required)
            if not doubts or sum(meshes.current[body].dofs for body in doubts) > MOST_DOFS:
                break
            result = solve()
        return result

    # The crank goes first, while the rod that only spreads its load is still coarse.
    crank = settled(lambda: solve_crank_joint(machine, meshes.current, members, instants, case.speed, job))
    pin = settled(lambda: solve_pin_joint(machine, meshes.current, members, instants, transient, job))
    return {"pin": pin, "crank": crank}


def fatigue_over_cycles(members: Mapping[str, Member], transient: "Transient", job: Job) -> dict[str, Factor]:
    """Of the piston and any piston rod, on a rigid pin, at every step of the quasi-static and the dynamic cycle."""
    fields = transient.series.answer.fields
    dynamic = transient.dynamic.cycle
    mesh = fields.mesh
    factors = {}
    with job.stage("fatigue", "Counting the piston's cycles of stress"):
        if transient.oiled:  # its cycle has a basis of its own
            in_bases = [(fields.basis, fields.amplitudes), (transient.oiled.basis, dynamic.motion.elastic)]
        else:
            in_bases = [(fields.basis, np.vstack([fields.amplitudes, dynamic.motion.elastic]))]
        histories, shapes = zip(*(_few_shapes(*each) for each in in_bases), strict=True)
        deformation = Deformation(
            mesh=mesh,
            sections=fields.sections,
            angles=np.r_[fields.cycle.angles, dynamic.angles],
            factors=block_diag(*histories),
            shapes=[shape for own in shapes for shape in own],
        )
        for solid, key in enumerate(key for key in ("piston", "piston_rod") if key in members):
            if finding := Judge(deformation, solid, mesh, slice(0, len(mesh.points)), members[key]).in_fatigue():
                factors[key] = finding.factor
    return factors


def _few_shapes(basis: Basis, amplitudes: np.ndarray) -> tuple[np.ndarray, list[np.ndarray]]:
    """The same history, as factors on those mixes of the modes that matter."""
    energetic = amplitudes * basis.frequencies
    mixes = np.linalg.eigh(energetic.T @ energetic)[1]
    peaks = np.abs(energetic @ mixes).max(axis=0)
    mixes = mixes[:, peaks > LEAST_MIX * peaks.max()]
    return energetic @ mixes, [basis.expand(mix / basis.frequencies) for mix in mixes.T]
