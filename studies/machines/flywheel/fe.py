"""Finite-element models of the driveline's parts: spinning flywheels, inertias, the input shaft and a spring."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

import fem
from fem.analyses.static import solve_free
from fem.elements.faces import surface
from fem.elements.integrals import mass_matrix, point_volumes
from fem.elements.shapes import STIFFNESS_RULE
from fem.physics.solid import point_stress
from geom import Mesh, Part
from geom.parts.shafts import stepped_shaft
from studies.inputs.schema import MeshSettings
from studies.job import Job
from studies.machines.flywheel.burst import WeakestCut, weakest_cut
from studies.machines.flywheel.cad import Rotor, spring_steel
from studies.machines.flywheel.case import STIFFNESS_KEYS, WHEELS, FlywheelCase
from studies.machines.flywheel.shaft.keys import SteppedShaft
from studies.machines.flywheel.springs.fe import ELEMENTS_ACROSS_WIRE, WireStress, axial_newton, wind, wire_stress
from studies.machines.flywheel.springs.keys import SpringSet
from studies.refinement.series import MeshPlan, Sample, Series, default_size, peak_stress

# Default element sizes. The first two are multiples of a part's usual size.
WHEEL_COARSENING = 2
MASS_COARSENING = 2.5  # mass needs no fine mesh
SIZE_WITHOUT_A_WHEEL = 0.016  # what ``mesh.size`` is measured against if no flywheel is meshed
ELEMENTS_ACROSS_SHAFT = 5
ELEMENTS_PER_FILLET_RADIUS = 2
FINEST_FILLET_MESH = 0.05  # of the shaft's own size, which puts 300 elements round it
MOST_COILS = 8  # that are meshed; all coils are alike, and 36 of them take 800,000 unknowns


@dataclass(frozen=True, eq=False)
class FlywheelStress:
    """A wheel at the engine's top speed, and its first mode. ``bore_stress`` is None for a user's file."""

    static: "fem.StaticResult"
    modal: "fem.ModalResult"
    mean_hoop_stress: float
    bore_stress: float | None
    weakest_cut: WeakestCut


@dataclass(frozen=True, eq=False)
class SpringRate:
    """A coil spring under one newton, or a shaft under one newton metre. ``part`` is this ``share`` of its length."""

    part: Part
    static: "fem.StaticResult"
    share: float

    @property
    def rate(self) -> float:
        """From the strain energy, U = F²/2k."""
        return self.share * 0.5 / self.static.strain_energy


@dataclass(frozen=True, eq=False)
class PartModels:
    """``inertias`` and ``wheels`` are by case key. ``spring`` is the first spring of the case's first set.

    ``wires`` is by variant, with an entry for each kind of spring in a set that has a tensile strength.
    """

    inertias: Mapping[str, float]
    wheels: Mapping[str, Series[FlywheelStress]]
    shaft: Series[SpringRate] | None
    spring: Series[SpringRate] | None
    wires: Mapping[str, list[WireStress]]

    @property
    def rates(self) -> dict[str, Series[SpringRate]]:
        """Those of shaft and spring that the case has, by name."""
        both = {"input shaft": self.shaft, "coil spring": self.spring}
        return {name: series for name, series in both.items() if series}


def solve_parts(case: FlywheelCase, rotors: Mapping[str, Rotor], job: Job) -> PartModels:
    """Mesh and solve each part whose shape the case gives.

    ``mesh.size`` is for the flywheels; the shaft and the spring keep their own sizes in proportion.
    """
    with job.stage("cad", "Building the parts"):
        parts = {key: rotor.part for key, rotor in rotors.items()}
    wheel_parts = {key: parts[key] for key in WHEELS if key in parts}
    wheel_size = SIZE_WITHOUT_A_WHEEL
    if wheel_parts:
        first_wheel = next(iter(wheel_parts.values()))
        wheel_size = WHEEL_COARSENING * default_size(first_wheel)
    # Making the plans first refuses too fine a mesh before any work.
    plans = {key: MeshPlan(key, part, case.mesh, wheel_size) for key, part in wheel_parts.items()}

    inertias = {}
    wheels = {}
    for key, rotor in rotors.items():
        if key in plans:
            wheels[key] = _spin(plans[key], rotor, case.engine.max_speed, job)
            mesh = wheels[key].mesh
        else:
            size = MASS_COARSENING * default_size(rotor.part)
            mesh = MeshPlan(key, rotor.part, MeshSettings(), size).mesh(size, job)
        with job.stage("assemble", f"Assembling the mass of {key}"):
            inertias[key] = _inertia(mesh, rotor)

    shaft = None
    if isinstance(case.gearbox.shaft_stiffness, SteppedShaft):
        shaft = _twist_shaft(case.gearbox.shaft_stiffness, case.mesh, wheel_size, job)
    spring = None
    if case.spring_sets:
        key, spring_set = next(iter(case.spring_sets.items()))
        spring = _compress_spring(key, spring_set, case.mesh, wheel_size, job)
    fineness = min(case.mesh.series(wheel_size)[-1] / wheel_size, 1)
    return PartModels(inertias, wheels, shaft, spring, _wires(case, fineness, job))


def _wires(case: FlywheelCase, fineness: float, job: Job) -> dict[str, list[WireStress]]:
    wires: dict[str, list[WireStress]] = {}
    for variant, key in STIFFNESS_KEYS.items():
        spring_set = case.spring_sets.get(key)
        if not (spring_set and spring_set.tensile_strength):
            continue
        wires[variant] = []
        for place, spring in enumerate(spring_set.springs):
            is_bent = spring.is_bent(by_default=variant == "dual_mass")
            wires[variant].append(wire_stress(f"{key}.springs.{place}", spring_set, spring, is_bent, fineness, job))
    return wires


def _inertia(mesh: Mesh, rotor: Rotor) -> float:
    """Twice the kinetic energy at 1 rad/s."""
    velocities = np.cross(rotor.direction, mesh.points - rotor.point)
    return float(np.vdot(velocities, mass_matrix(mesh) @ velocities))


def _twist_shaft(shaft: SteppedShaft, settings: MeshSettings, wheel_size: float, job: Job) -> Series[SpringRate]:
    """Its shoulders are filleted only where its strength is judged, since that takes many more elements."""
    with job.stage("cad", "Turning the input shaft"):
        part = stepped_shaft(
            spring_steel(shaft.shear_modulus), shaft.steps, shaft.fillets if shaft.yield_strength else ()
        )
    size = min(diameter for diameter, _ in shaft.steps) / ELEMENTS_ACROSS_SHAFT
    settings = _in_proportion(settings, size / wheel_size)
    if "fillets" in part.faces:
        least_radius = min(radius for radius in shaft.fillets if radius)
        share = max(least_radius / ELEMENTS_PER_FILLET_RADIUS / size, FINEST_FILLET_MESH)
        settings = settings.model_copy(update={"refine": {"fillets": min(share, 1) * settings.series(size)[-1]}})
    plan = MeshPlan("the input shaft", part, settings, size)
    return _solve_rate(plan, "front", [fem.Moment("back", (0, 0, 1))], "N·m/rad", job)


def _compress_spring(
    key: str, spring_set: SpringSet, settings: MeshSettings, wheel_size: float, job: Job
) -> Series[SpringRate]:
    """The set's first spring, under one newton along its axis."""
    spring = spring_set.springs[0]
    coils = min(spring.coils, MOST_COILS)
    part = wind(f"{key}.springs.0", spring_set, spring, coils, job)
    size = spring.wire / ELEMENTS_ACROSS_WIRE
    plan = MeshPlan("a coil spring", part, _in_proportion(settings, size / wheel_size), size)
    return _solve_rate(plan, "start", axial_newton(spring, coils), "N/mm", job, share=coils / spring.coils)


def _in_proportion(settings: MeshSettings, ratio: float) -> MeshSettings:
    """The flywheels' settings scaled for another part, which has none of their faces to refine."""
    return settings.scaled(ratio).model_copy(update={"refine": {}})


def _solve_rate(
    plan: MeshPlan, fixed_face: str, unit_loads: list, shown: str, job: Job, share: float = 1
) -> Series[SpringRate]:
    def solve(mesh: Mesh) -> SpringRate:
        with job.stage("assemble", f"Assembling {plan.name}"):
            structure = fem.Structure(mesh, [fem.Fixed(fixed_face)], many_solves=True)
        with job.stage("solve", f"Loading {plan.name}"):
            return SpringRate(plan.part, fem.solve_static(structure, unit_loads), share)

    def samples(spring: SpringRate) -> dict[str, Sample]:
        return {"stiffness": Sample(spring.rate, shown, "stiffness")}

    return plan.solve(job, solve, samples)


def _spin(plan: MeshPlan, rotor: Rotor, speed: float, job: Job) -> Series[FlywheelStress]:
    """Stress is that of the free wheel. A built-in wheel vibrates clamped at its bore, and a user's vibrates free."""
    has_bore = bool(rotor.rings)

    def solve(mesh: Mesh) -> FlywheelStress:
        with job.stage("assemble", f"Assembling {plan.name}"):
            free = fem.Structure(mesh, many_solves=True)
            mounted = fem.Structure(mesh, [fem.Fixed("bore")], many_solves=True) if has_bore else free
        with job.stage("solve", f"Spinning {plan.name}"):
            static = solve_free(free, [fem.Spin(speed, rotor.axis, rotor.point)])
            points_about_z = (mesh.points - rotor.point) @ rotor.frame.T
            return FlywheelStress(
                static=static,
                mean_hoop_stress=_mean_hoop_stress(mesh, rotor, static),
                bore_stress=_bore_stress(mesh, rotor, static) if has_bore else None,
                weakest_cut=weakest_cut(mesh, points_about_z, speed),
                modal=fem.solve_modes(mounted, 1),
            )

    def samples(wheel: FlywheelStress) -> dict[str, Sample]:
        return {
            "first_frequency": Sample(wheel.modal.frequencies[0], "Hz", "first frequency"),
            "max_von_mises": peak_stress(wheel.static.mesh, wheel.static.von_mises),
        }

    return plan.solve(job, solve, samples)


def _mean_hoop_stress(mesh: Mesh, rotor: Rotor, static: "fem.StaticResult") -> float:
    """Over all radial sections. A volume dV adds dV/2πr to their mean area."""
    quadrature_points = (STIFFNESS_RULE.values @ mesh.points[mesh.cells]).reshape(-1, 3)
    stress = point_stress(mesh, static.displacement).reshape(-1, 6)
    hoop_stress, radii = _hoop_stress_and_radius(rotor, quadrature_points, stress)
    weights = point_volumes(mesh, STIFFNESS_RULE).ravel() / radii
    return float(weights @ hoop_stress / weights.sum())


def _bore_stress(mesh: Mesh, rotor: Rotor, static: "fem.StaticResult") -> float:
    """The mean hoop stress over the bore's face."""
    bore = surface(mesh, "bore")
    hoop_stress, _ = _hoop_stress_and_radius(rotor, bore.points, bore.shapes @ static.stress)
    return float(bore.areas @ hoop_stress / bore.area)


def _hoop_stress_and_radius(rotor: Rotor, points: np.ndarray, stress: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """t·σ·t at each point, where t is the unit tangent round the axis."""
    tangents = np.cross(rotor.direction, points - rotor.point)
    radii = np.maximum(np.linalg.norm(tangents, axis=1), 1e-9)  # a point may lie on the axis
    x, y, z = tangents.T / radii
    return np.einsum("ij,ji->i", stress, [x * x, y * y, z * z, 2 * x * y, 2 * y * z, 2 * x * z]), radii
