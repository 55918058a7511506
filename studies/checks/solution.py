"""Whether a finite-element solution is sound: its mass, its equilibrium and its estimated error."""

from typing import TYPE_CHECKING

import numpy as np

from geom.mass import MassProperties
from geom.mesh import Mesh
from studies.checks.findings import Findings

if TYPE_CHECKING:
    from fem.analyses.static import StaticResult

MASS_TOLERANCE = 0.002  # quadratic elements follow curved faces closer than this
BALANCE_TOLERANCE = 1e-4  # of the loads; rounding leaves less
MESH_ERROR_LIMIT = 0.05  # in stiffness or frequency; the same as the default of mesh.tolerance
FEW_CELLS = 200  # on so few, the error estimate itself reads far too low
FEW_CELLS_ERROR_LIMIT = 0.005


def check_mass(found: Findings, key: str, name: str, mesh: Mesh, cad: MassProperties) -> None:
    from fem.physics.inertia import mesh_mass_properties

    meshed = mesh_mass_properties(mesh)
    why = "Mesh against CAD. Quadratic elements follow curved faces closer than this."
    found.agree(f"{key}.mass", f"{name}: mass", meshed.mass, cad.mass, "kg", MASS_TOLERANCE, why)
    gap = np.linalg.norm(meshed.inertia - cad.inertia, 2) / np.linalg.norm(cad.inertia, 2)
    found.small(f"{key}.inertia", f"{name}: inertia tensor", float(gap), MASS_TOLERANCE, why)


def check_static(found: Findings, key: str, name: str, static: "StaticResult") -> None:
    why = "In force and in moment; rounding leaves less."
    found.small(f"{key}.equilibrium", f"{name}: reactions against loads", static.imbalance, BALANCE_TOLERANCE, why)
    why = "The displacements put back into the equations."
    found.small(f"{key}.residual", f"{name}: residual", static.residual, BALANCE_TOLERANCE, why)
    check_estimate(found, key, name, static.mesh, static.error_estimate)


def check_estimate(found: Findings, key: str, name: str, mesh: Mesh, energy_error: float, power: float = 1.0) -> None:
    """Stiffness errs by the square of the error in the energy norm; a frequency goes as its ``power`` of ½."""
    why = "Estimated from smoothed against raw gradients. If it fails, refine the mesh."
    found.small(f"{key}.mesh_error", f"{name}: mesh error", power * energy_error**2, mesh_error_limit(mesh), why)


def mesh_error_limit(mesh: Mesh) -> float:
    return MESH_ERROR_LIMIT if len(mesh.cells) > FEW_CELLS else FEW_CELLS_ERROR_LIMIT


def shape_error(mesh: Mesh, shapes: np.ndarray) -> float:
    """The worst error in the energy norm among mode shapes."""
    from fem.post.stress import recover

    return max(recover(mesh, shape).error for shape in shapes)
