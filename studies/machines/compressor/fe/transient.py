"""Runs one design: the quasi-static cycle on every mesh, and then its checks and the dynamic cycle on the finest."""

from dataclasses import dataclass

import numpy as np

from fem.analyses.reduction import Basis
from geom.mesh import Mesh
from geom.parts.compressor import Compressor
from studies.job import Job
from studies.machines.compressor.case import CompressorCase
from studies.machines.compressor.fe.dynamic import DynamicResponse, dry_response, dynamic_response
from studies.machines.compressor.fe.fields import Field, FieldHistory
from studies.machines.compressor.fe.model import NetPressure, PistonModel, SimulatedCycle
from studies.machines.compressor.oil.fe import OiledPiston, film_loads, oiled_piston
from studies.machines.compressor.oil.inputs import OiledSkirt, RunningGap
from studies.refinement.series import MeshPlan, Sample, Series, peak_stress

# The pilot solves for every load pattern, so a mesh with more unknowns than this hands that work to a coarse one.
PILOT_DOFS = 60_000
PILOT_SIZE = 0.14  # of the bore: that coarse mesh's element size


@dataclass(frozen=True, eq=False)
class QuasiStaticResponse:
    """What the quasi-static cycle gives on one mesh. ``contact_pressure`` is that at peak thrust."""

    cycle: SimulatedCycle
    fields: FieldHistory
    worst: Field
    contact_pressure: np.ndarray
    samples: dict[str, Sample]


@dataclass(frozen=True)
class ReductionCheck:
    """The largest deflection of the full and the reduced model, under the loads at peak thrust.

    ``shape_error`` is their largest difference at any node, over the full model's deflection.
    """

    modes: int
    full_deflection: float
    reduced_deflection: float
    shape_error: float


@dataclass(frozen=True, eq=False)
class Transient:
    """One design's finite-element results. All but ``series`` are from its finest mesh."""

    series: Series[QuasiStaticResponse]
    guide_face: str
    half_step_peak_thrust: float
    reduction: ReductionCheck
    dynamic: DynamicResponse
    oiled: OiledPiston | None


def transient(
    case: CompressorCase,
    machine: Compressor,
    plan: MeshPlan,
    pressure: NetPressure,
    gap: RunningGap,
    skirt: OiledSkirt | None,
    job: Job,
) -> Transient:
    """Solve one design.

    Args:
        case: The compressor.
        machine: The design's CAD.
        plan: The meshes of its piston.
        pressure: The gas pressure over the crankcase's, at any crank angles.
        gap: To the guide.
        skirt: With its oil, if the piston runs on a film.
        job: Takes the progress and the timings.
    """
    loads = None  # found once, for all meshes
    finest = []  # only the finest model is kept, to bound memory

    def build(mesh: Mesh) -> PistonModel:
        with job.stage("assemble", f"Assembling {plan.name}: {mesh.dofs:,} unknowns"):
            return PistonModel(case, machine, mesh, pressure, gap)

    def pilot_loads(model: PistonModel) -> tuple[np.ndarray, np.ndarray]:
        """The loads that matter without a film, and on one."""
        pilot_size = PILOT_SIZE * case.cylinder.bore
        if model.mesh.dofs > PILOT_DOFS and model.mesh.size < pilot_size:
            model = build(plan.mesh(pilot_size, job))
        with job.stage("solve", f"Finding the contact patterns of {plan.name}"):
            return model.pilot_loads(), film_loads(model, skirt) if skirt else np.empty(0)

    def solve(mesh: Mesh) -> QuasiStaticResponse:
        nonlocal loads
        model = build(mesh)
        if loads is None:
            loads = pilot_loads(model)
        with job.stage("solve", f"Running {plan.name} through its quasi-static cycle"):
            basis = model.reduced_basis(loads[0])
            if mesh.size == plan.sizes[-1]:
                finest.append((model, basis))
            return _quasi_static_response(model, basis)

    series = plan.solve(job, solve, lambda response: response.samples)
    model, basis = finest.pop()
    cycle = series.answer.cycle
    with job.stage("solve", f"Checking {plan.name}: half the time step, and the full model"):
        half_step_cycle = model.quasi_static_cycle(basis, 2 * len(cycle.angles))
        reduction = _check_reduction(model, basis, cycle)
    with job.stage("solve", f"Running {plan.name} through its dynamic cycle"):
        if skirt and loads:
            oiled = oiled_piston(model, skirt, loads[1])
            dynamic = dynamic_response(model, oiled.basis, SimulatedCycle(oiled.cycle.motion))
        else:
            oiled = None
            dynamic = dry_response(model, basis)
    return Transient(
        series=series,
        guide_face=model.guide_face,
        half_step_peak_thrust=half_step_cycle.peak_thrust,
        reduction=reduction,
        dynamic=dynamic,
        oiled=oiled,
    )


def _quasi_static_response(model: PistonModel, basis: Basis) -> QuasiStaticResponse:
    mesh = model.mesh
    slider = model.slider
    cycle = model.quasi_static_cycle(basis, model.case.transient.steps)

    # Fields follow from the forces, and so do not show the lag that stills this cycle.
    modal_forces = cycle.motion.forces @ (slider.patterns.T @ basis.shapes)
    amplitudes = modal_forces / basis.frequencies**2
    fields = FieldHistory(mesh=mesh, guide=slider.guide, basis=basis, cycle=cycle, amplitudes=amplitudes)
    worst = fields.worst()

    at_pin, at_crown = model.modes_at_pin_and_crown(basis)
    crown_deflection = amplitudes @ (at_crown - at_pin)[2]
    contact_pressure = slider.guide.pressure(cycle.forces_at_peak_thrust[slider.first_guide :])
    hardest_pressed = tuple(mesh.points[contact_pressure.argmax()])
    samples = {
        "peak_thrust": Sample(cycle.peak_thrust, "N", "peak thrust"),
        "crown_deflection": Sample(float(np.abs(crown_deflection).max()), "µm", "crown deflection"),
        "contact_pressure": Sample(contact_pressure.max(), "MPa", "contact pressure", hardest_pressed),
        "max_von_mises": peak_stress(mesh, worst.stress.von_mises),
    }
    return QuasiStaticResponse(
        cycle=cycle, fields=fields, worst=worst, contact_pressure=contact_pressure, samples=samples
    )


def _check_reduction(model: PistonModel, basis: Basis, cycle: SimulatedCycle) -> ReductionCheck:
    def largest(displacement: np.ndarray) -> float:
        return np.linalg.norm(displacement, axis=1).max()

    forces = model.slider.patterns @ cycle.forces_at_peak_thrust
    full = model.slider.structure.solve(forces.reshape(-1, 3))
    reduced = basis.expand(forces @ basis.shapes / basis.frequencies**2)
    return ReductionCheck(
        modes=len(basis.frequencies),
        full_deflection=largest(full),
        reduced_deflection=largest(reduced),
        shape_error=largest(reduced - full) / largest(full),
    )
