"""The collapse of a bowed, pin-ended tube that yields as it leans."""

import math
from dataclasses import dataclass, replace

import numpy as np

import fem
from fem.analyses.nonlinear.imperfection import PLATEAU
from geom.grades import Strength
from geom.materials import Material
from geom.parts.hoist import quarter_tube
from mechanisms import Tube
from mechanisms.column import IMPERFECTIONS
from studies.machines.tipper.strength.fe.meshes import Mesher

CELLS_PER_SIDE = 3  # the walls are in plain compression and bending, which quadratic elements follow exactly


@dataclass(frozen=True, eq=False)
class Collapse:
    """The tube carries ``load`` with that ``bow``. ``result`` is in multiples of the load ``unit``."""

    bow: float
    unit: float
    result: "fem.CollapseResult"

    @property
    def load(self) -> float:
        return self.unit * self.result.factor


def standard_bow(tube: Tube, length: float, material: Material, curve: str) -> float:
    """α (λ − 0.2) M_pl / N_pl, by EN 1993-1-1, 5.3.2 (11). It stands for residual stress too."""
    radius_of_gyration = math.sqrt(tube.second_moment / tube.area)
    yield_strain = material.yield_strength / material.youngs_modulus
    relative_slenderness = length / radius_of_gyration * math.sqrt(yield_strain) / math.pi
    hollow = (tube.width - 2 * tube.wall) * (tube.height - 2 * tube.wall) ** 2
    plastic_modulus = (tube.width * tube.height**2 - hollow) / 4
    return IMPERFECTIONS[curve] * max(relative_slenderness - PLATEAU, 0) * plastic_modulus / tube.area


def tube_collapse(mesher: Mesher, tube: Tube, length: float, strength: Strength, curve: str) -> Collapse:
    """Follow a quarter of the tube past its peak load. It is bowed as a half sine, in the plane of its height.

    Args:
        mesher: Names the model, and times its stages.
        tube: The section.
        length: From pin to pin.
        strength: The tube's. As in the standard, no credit is taken for hardening.
        curve: The buckling curve that sets the bow.

    Raises:
        SolveError: The solution did not converge before the collapse.
    """
    material = replace(strength.material, hardening=())
    with mesher.job.stage("cad", f"Building {mesher.name}"):
        part = quarter_tube(tube.width, tube.height, tube.wall, length, material)
    size = (tube.width + tube.height) / 2 / CELLS_PER_SIDE
    mesh = mesher.mesh(part, replace(strength, material=material), size)

    bow = standard_bow(tube, length, material, curve)
    imperfection = np.zeros_like(mesh.points)
    imperfection[:, 0] = bow * np.cos(np.pi * mesh.points[:, 2] / length)
    unit = material.yield_strength * tube.area
    load = fem.Force("end", (0, 0, -unit / 2))  # on half the section
    with mesher.job.stage("solve", f"Following {mesher.name} to its collapse"):
        structure = fem.Structure(mesh, [fem.Symmetry("middle"), fem.Symmetry("cut"), fem.Hold("end", "xy")])
        result = fem.solve_collapse(structure, [load], imperfection=imperfection)
        structure.forget_solver()
    return Collapse(bow, unit, result)
