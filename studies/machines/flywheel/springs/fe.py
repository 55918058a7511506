"""The stress in a spring's wire, by finite elements on a few of its coils."""

from dataclasses import dataclass

import numpy as np

import fem
from fem.post.stress import von_mises
from geom import Part
from geom.parts.shafts import coil_spring
from studies.errors import blame
from studies.inputs.schema import MeshSettings
from studies.job import Job
from studies.machines.flywheel.cad import spring_steel
from studies.machines.flywheel.springs.keys import Spring, SpringSet
from studies.refinement.series import MeshPlan

ELEMENTS_ACROSS_WIRE = 2
COIL_PITCH = 1.3  # wire diameters: nearly closed, as at full load, with the coils still apart
STRESSED_COILS = 3  # the middle one is read, which is clear of the clamp and the load


@dataclass(frozen=True)
class WireStress:
    """The peak shear stress for each metre that the whole spring closes, and the mesh's estimated error."""

    stress_per_travel: float
    error: float


def straight_spring(spring_set: SpringSet, spring: Spring, coils: float) -> Part:
    """That many coils of a spring, along z."""
    length = COIL_PITCH * spring.wire * coils
    return coil_spring(spring_steel(spring_set.shear_modulus), spring.wire, spring.diameter, coils, length)


def wind(key: str, spring_set: SpringSet, spring: Spring, coils: float, job: Job) -> Part:
    with job.stage("cad", "Winding a spring"), blame(key):
        return straight_spring(spring_set, spring, coils)


def axial_newton(spring: Spring, coils: float) -> list:
    """One newton along the axis, carried out to the wire's end as a force and a couple."""
    force = (0, 0, -1)
    end_angle = 2 * np.pi * coils
    end_to_axis = -spring.diameter / 2 * np.array([np.cos(end_angle), np.sin(end_angle), 0])
    return [fem.Force("end", force), fem.Moment("end", tuple(np.cross(end_to_axis, force)))]


def wire_stress(
    key: str, spring_set: SpringSet, spring: Spring, is_bent: bool, fineness: float, job: Job
) -> WireStress:
    """An arc spring that closes by s on a radius R also bends through s/R. ``fineness`` scales the elements."""
    part = wind(key, spring_set, spring, STRESSED_COILS, job)
    size = fineness * spring.wire / ELEMENTS_ACROSS_WIRE
    mesh = MeshPlan(key, part, MeshSettings(), size, is_stressed=False).mesh(size, job)
    with job.stage("assemble", f"Assembling {key}"):
        structure = fem.Structure(mesh, [fem.Fixed("start")], many_solves=True)
    with job.stage("solve", f"Loading {key}"):
        # A unit load moves through twice its strain energy.
        closed = fem.solve_static(structure, axial_newton(spring, STRESSED_COILS))
        stress = closed.stress / (2 * closed.strain_energy)
        if is_bent:
            bent = fem.solve_static(structure, [fem.Moment("end", (1, 0, 0))])
            stress = stress + bent.stress / (2 * bent.strain_energy) / spring_set.radius
        turns = mesh.points[:, 2] / (COIL_PITCH * spring.wire)
        in_middle_coil = np.abs(turns - STRESSED_COILS / 2) < 0.6
        shear = von_mises(stress[in_middle_coil]).max() / np.sqrt(3)
        return WireStress(float(shear * STRESSED_COILS / spring.coils), closed.error_estimate)
