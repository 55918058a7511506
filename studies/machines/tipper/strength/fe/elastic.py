"""The elastic buckling of a link's tube, and the stress in a link or a plate under bearing loads."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

import fem
from fem.elements.faces import surface
from fem.elements.probe import locate
from geom.materials import Material
from geom.mesh import Mesh
from geom.part import Part
from geom.parts.hoist import quarter_tube
from mechanisms import Tube
from studies.inputs.schema import MeshSettings
from studies.job import Job
from studies.refinement.series import MeshPlan, Sample, Series, default_size, peak_stress

# The pin forces balance, so soft springs hold a part, and only stop it drifting.
LINK_SPRING = 1e-4  # of the tube's EA/L
PLATE_SPRING = 1e-6  # of Young's modulus times the plate's arm
PLATE_COARSENING = 2  # times ``mesh.size``
GAUGE_PLACES = (-0.75, -0.25, 0.25, 0.75)  # the middle of each quarter of a wall, which runs from −1 to 1


@dataclass(frozen=True, eq=False)
class BucklingMode:
    """``bends`` is false where the walls wrinkle before the tube bows."""

    load: float
    shape: np.ndarray
    bends: bool


@dataclass(frozen=True, eq=False)
class PartStress:
    """A part under its pin forces, at the worst tip ``angle``."""

    static: "fem.StaticResult"
    angle: float


@dataclass(frozen=True, eq=False)
class LinkStress(PartStress):
    """``tube_stress`` is the mean axial stress round the tube at mid-length."""

    tube_stress: float


@dataclass(frozen=True, eq=False)
class PlateStress(PartStress):
    """``pivot_load`` is what the solid needs at its pivot to balance its other pins."""

    pivot_load: float


@dataclass(frozen=True, eq=False)
class PlateLoads:
    """The forces of a plate's pins, but for its pivot, at one tip ``angle``; in the axes that it is drawn in."""

    angle: float
    forces: Mapping[str, np.ndarray]


def tube_buckling(
    hoist: str, tube: Tube, length: float, material: Material, settings: MeshSettings, job: Job
) -> Series[BucklingMode]:
    """The elastic buckling of a plain pin-ended tube. Two planes of symmetry make it bow in the plane of its height.

    Args:
        hoist: The hoist's name, for messages.
        tube: The section.
        length: From pin to pin.
        material: The tube's.
        settings: The case's mesh sizes.
        job: Times the stages.

    Raises:
        SolveError: The tube is too stocky to buckle elastically.
    """
    name = f"the tube of {hoist}"
    with job.stage("cad", f"Building {name}"):
        part = quarter_tube(tube.width, tube.height, tube.wall, length, material)
    supports = [fem.Sliding("middle"), fem.Sliding("cut"), fem.Hold("end", "xy")]
    unit_load = fem.Force("end", (0, 0, -0.5))  # half the section carries half of one newton

    def solve(mesh: Mesh) -> BucklingMode:
        with job.stage("assemble", f"Assembling {name}"):
            structure = fem.Structure(mesh, supports, many_solves=True)
        with job.stage("solve", f"Buckling {name}"):
            buckling = fem.solve_buckling(fem.solve_static(structure, [unit_load]), 1)
        if not len(buckling.factors):
            raise fem.SolveError(f"the link of {hoist} is too stocky to have an elastic buckling load; use --no-fe")
        shape = buckling.shapes[0]
        sway_at_middle = abs(surface(mesh, "middle").mean(shape)[0])
        return BucklingMode(load=buckling.factors[0], shape=shape, bends=sway_at_middle > 0.5)

    def samples(mode: BucklingMode) -> dict[str, Sample]:
        return {"buckling_load": Sample(mode.load, "kN", "buckling load")}

    size = min(2 * tube.wall, max(tube.width, tube.height) / 6)
    return MeshPlan(name, part, settings, size).solve(job, solve, samples)


def link_stress(
    hoist: str, part: Part, settings: MeshSettings, job: Job, *, tube: Tube, length: float, force: float, angle: float
) -> Series[LinkStress]:
    """The stress in a link with its eyes.

    Args:
        hoist: The hoist's name, for messages.
        part: The link, along z, with the bores "foot" and "head".
        settings: The case's mesh sizes.
        job: Times the stages.
        tube: The link's section.
        length: From pin to pin.
        force: The pins' force, positive in compression.
        angle: The tip angle at which it acts.
    """
    name = f"the link of {hoist}"
    loads = [fem.BearingLoad("foot", (0, 0, force)), fem.BearingLoad("head", (0, 0, -force))]
    stiffness = LINK_SPRING * part.materials[0].youngs_modulus * tube.area / length
    springs = [fem.Elastic("foot", stiffness), fem.Elastic("head", stiffness)]

    def solve(mesh: Mesh) -> LinkStress:
        with job.stage("assemble", f"Assembling {name}"):
            structure = fem.Structure(mesh, springs)
        with job.stage("solve", f"Solving {name}"):
            static = fem.solve_static(structure, loads)
        return LinkStress(static, angle, tube_stress=_mean_axial_stress(mesh, static.stress, tube, length / 2))

    return MeshPlan(name, part, settings, default_size(part)).solve(job, solve, _stress_samples)


def _mean_axial_stress(mesh: Mesh, stress: np.ndarray, tube: Tube, z: float) -> float:
    """From gauges in the middle of each wall's thickness, weighted by that wall's length."""
    half_height = (tube.height - tube.wall) / 2
    half_width = (tube.width - tube.wall) / 2
    gauges = []
    weights = []
    for side in (1, -1):
        for along in GAUGE_PLACES:
            gauges.append((side * half_height, along * half_width, z))
            weights.append(half_width)
            gauges.append((along * half_height, side * half_width, z))
            weights.append(half_height)
    readings = [locate(mesh, gauge).read(stress)[2] for gauge in gauges]
    return float(np.average(readings, weights=weights))


def plate_stress(
    name: str, part: Part, settings: MeshSettings, job: Job, *, arm: float, load_cases: Sequence[PlateLoads]
) -> Series[PlateStress]:
    """The stress in a rocker or an arm whose pins bear evenly along its bores, in the worst of some load cases.

    The pivot is loaded to balance the other pins' forces. If their moments do not balance too, the springs that hold
    the plate take up the rest, and change the load on the pivot.

    Args:
        name: The plate's, for messages.
        part: The plate, with a bore named for each pin.
        settings: The case's mesh sizes.
        job: Times the stages.
        arm: From the pivot to the link's foot.
        load_cases: The tip angles to try.
    """
    stiffness = PLATE_SPRING * part.materials[0].youngs_modulus * arm
    springs = [fem.Elastic("pivot", stiffness), fem.Elastic("link_foot", stiffness)]

    def solve(mesh: Mesh) -> PlateStress:
        with job.stage("assemble", f"Assembling {name}"):
            structure = fem.Structure(mesh, springs, many_solves=True)
        with job.stage("solve", f"Solving {name} over the stroke"):
            results = (_load_plate(structure, loads) for loads in load_cases)
            return max(results, key=lambda result: result.static.von_mises.max())

    plan = MeshPlan(name, part, settings.scaled(PLATE_COARSENING), default_size(part))
    return plan.solve(job, solve, _stress_samples)


def _load_plate(structure: fem.Structure, loads: PlateLoads) -> PlateStress:
    balancing_force = -np.sum(list(loads.forces.values()), axis=0)
    forces = {**loads.forces, "pivot": balancing_force}
    static = fem.solve_static(structure, [fem.BearingLoad(pin, tuple(force)) for pin, force in forces.items()])
    at_pivot = balancing_force + static.reactions["pivot"].force
    return PlateStress(static, loads.angle, pivot_load=float(np.linalg.norm(at_pivot)))


def _stress_samples(stress: PartStress) -> dict[str, Sample]:
    static = stress.static
    return {
        "strain_energy": Sample(static.strain_energy, "J", "strain energy"),
        "max_von_mises": peak_stress(static.system.mesh, static.von_mises, static.system.supports),
    }
