"""Runs one design: the quasi-static cycle on every mesh, and then its checks and the dynamic cycle on the finest."""

from dataclasses import dataclass, replace

import numpy as np

from fem.analyses.reduction import Basis
from fem.elements.faces import surface
from geom.mesh import Mesh
from geom.parts.compressor import Compressor
from studies.job import Job
from studies.machines.compressor.case import CompressorCase
from studies.machines.compressor.fe.fields import Field, FieldHistory, most_stressed
from studies.machines.compressor.fe.model import NetPressure, PistonModel, SimulatedCycle
from studies.machines.compressor.fe.slap import Slap, find_slaps
from studies.refinement.series import MeshPlan, Sample, Series, peak_stress

# The pilot solves for every load pattern, so a mesh with more unknowns than this hands that work to a coarse one.
PILOT_DOFS = 60_000
PILOT_SIZE = 0.14  # of the bore: that coarse mesh's element size
SLAP_STEP = 8e-5  # seconds for each metre of bore: some twenty steps to an impact
MAX_STEPS = 50_000


@dataclass(frozen=True, eq=False)
class QuasiStaticResponse:
    """What the quasi-static cycle gives on one mesh. ``contact_pressure`` is that at peak thrust."""

    cycle: SimulatedCycle
    fields: FieldHistory
    worst: Field
    contact_pressure: np.ndarray
    samples: dict[str, Sample]


@dataclass(frozen=True, eq=False)
class DynamicResponse:
    """What the dynamic cycle gives. Travel is sideways.

    With clearance it is the worse of two time steps, figure by figure. The histories, ``cycle`` and ``pin_travel``,
    are of the run with the higher peak thrust, and ``scatter`` is how far the two runs' forces and stress differ.
    """

    cycle: SimulatedCycle
    pin_travel: np.ndarray
    pin_travel_range: float
    peak_crown_travel: float
    peak_tilt: float
    worst: Field
    slaps: list[Slap]
    scatter: float = 0.0

    @property
    def slap_force(self) -> float:
        """Of the hardest slap, or zero if there is none."""
        return max((slap.force for slap in self.slaps), default=0)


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


def transient(case: CompressorCase, machine: Compressor, plan: MeshPlan, pressure: NetPressure, job: Job) -> Transient:
    """Solve one design.

    Args:
        case: The compressor.
        machine: The design's CAD.
        plan: The meshes of its piston.
        pressure: The gas pressure over the crankcase's, at any crank angles.
        job: Takes the progress and the timings.
    """
    loads = None  # found once, for all meshes
    finest = []  # only the finest model is kept, to bound memory

    def build(mesh: Mesh) -> PistonModel:
        with job.stage("assemble", f"Assembling {plan.name}: {mesh.dofs:,} unknowns"):
            return PistonModel(case, machine, mesh, pressure)

    def pilot_loads(model: PistonModel) -> np.ndarray:
        pilot_size = PILOT_SIZE * case.cylinder.bore
        if model.mesh.dofs > PILOT_DOFS and model.mesh.size < pilot_size:
            model = build(plan.mesh(pilot_size, job))
        with job.stage("solve", f"Finding the contact patterns of {plan.name}"):
            return model.pilot_loads()

    def solve(mesh: Mesh) -> QuasiStaticResponse:
        nonlocal loads
        model = build(mesh)
        if loads is None:
            loads = pilot_loads(model)
        with job.stage("solve", f"Running {plan.name} through its quasi-static cycle"):
            basis = model.reduced_basis(loads)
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
        dynamic = _harshest_dynamic_response(model, basis)
    return Transient(
        series=series,
        guide_face=model.guide_face,
        half_step_peak_thrust=half_step_cycle.peak_thrust,
        reduction=reduction,
        dynamic=dynamic,
    )


def _modes_at_pin_and_crown(model: PistonModel, basis: Basis) -> tuple[np.ndarray, np.ndarray]:
    """Each mode's displacement (3, mode) at the pin bore and at the crown's centre."""
    pin_bore = surface(model.mesh, "pin_bore")
    crown = surface(model.mesh, "crown")
    from_axis = np.hypot(crown.points[:, 0], crown.points[:, 1])
    crown_centre = crown.where(from_axis == from_axis.min())
    return pin_bore.mean(basis.nodal_shapes), crown_centre.mean(basis.nodal_shapes)


def _quasi_static_response(model: PistonModel, basis: Basis) -> QuasiStaticResponse:
    mesh = model.mesh
    slider = model.slider
    cycle = model.quasi_static_cycle(basis, model.case.transient.steps)

    # Fields follow from the forces, and so do not show the lag that stills this cycle.
    modal_forces = cycle.motion.forces @ (slider.patterns.T @ basis.shapes)
    amplitudes = modal_forces / basis.frequencies**2
    fields = FieldHistory(mesh=mesh, guide=slider.guide, basis=basis, cycle=cycle, amplitudes=amplitudes)
    worst = fields.worst()

    at_pin, at_crown = _modes_at_pin_and_crown(model, basis)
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


def _harshest_dynamic_response(model: PistonModel, basis: Basis) -> DynamicResponse:
    """With clearance, run at two time steps that both resolve an impact."""
    case = model.case
    if not case.piston.clearance:
        return _dynamic_response(model, basis, case.transient.steps)

    period = 2 * np.pi / case.speed
    impact_step = SLAP_STEP * case.cylinder.bore
    steps = int(np.clip(period / impact_step, case.transient.steps, MAX_STEPS))
    return _worse_of(_dynamic_response(model, basis, steps), _dynamic_response(model, basis, 2 * steps))


def _worse_of(coarse: DynamicResponse, fine: DynamicResponse) -> DynamicResponse:
    """Each figure at its worse: the run with the higher thrust need not travel, tilt or slap the more."""
    higher_thrust = max(fine, coarse, key=lambda response: response.cycle.peak_thrust)
    harder_slap = max(fine, coarse, key=lambda response: response.slap_force)
    pairs = zip(_severities(coarse), _severities(fine), strict=True)
    return replace(
        higher_thrust,
        pin_travel_range=max(coarse.pin_travel_range, fine.pin_travel_range),
        peak_crown_travel=max(coarse.peak_crown_travel, fine.peak_crown_travel),
        peak_tilt=max(coarse.peak_tilt, fine.peak_tilt),
        worst=most_stressed([coarse.worst, fine.worst]),
        slaps=harder_slap.slaps,
        scatter=max(abs(one - other) / max(one, other, 1e-30) for one, other in pairs),
    )


def _severities(response: DynamicResponse) -> tuple[float, float, float]:
    return response.cycle.peak_thrust, response.slap_force, response.worst.peak_utilisation


def _dynamic_response(model: PistonModel, basis: Basis, steps: int) -> DynamicResponse:
    case = model.case
    cycle = model.dynamic_cycle(basis, steps)
    motion = cycle.motion

    at_pin, at_crown = _modes_at_pin_and_crown(model, basis)
    crown_height = model.machine.size.compression_height
    pin_travel = motion.sideways + motion.elastic @ at_pin[0]
    crown_travel = motion.sideways + motion.tilt * crown_height + motion.elastic @ at_crown[0]

    slaps = []
    if case.piston.clearance:
        slaps = find_slaps(cycle, pin_travel, case.speed, case.piston.clearance)
    fields = FieldHistory(
        mesh=model.mesh, guide=model.slider.guide, basis=basis, cycle=cycle, amplitudes=motion.elastic
    )
    return DynamicResponse(
        cycle=cycle,
        pin_travel=pin_travel,
        pin_travel_range=float(np.ptp(pin_travel)),
        peak_crown_travel=float(np.abs(crown_travel).max()),
        peak_tilt=float(np.abs(motion.tilt).max()),
        worst=fields.worst(),
        slaps=slaps,
    )
