"""Nominal figures read from a solution, for the formulas to be compared with."""

import numpy as np

from fem.elements.faces import surface
from fem.elements.integrals import point_volumes
from fem.elements.shapes import STIFFNESS_RULE
from fem.physics.solid import point_stress
from geom import Mesh


def beam_stress(mesh: Mesh, displacement: np.ndarray, axis: int, span: tuple[float, float]) -> tuple[float, np.ndarray]:
    """The straight line that best fits the stress along an ``axis``, in the middle of that ``span`` of it.

    Returns:
        The mean stress over the section, and its slope in x, y and z.
    """
    points = (STIFFNESS_RULE.values @ mesh.points[mesh.cells]).reshape(-1, 3)
    stress = point_stress(mesh, displacement)[..., axis].ravel()
    along = np.interp(points[:, axis], span, (-1, 1))
    weights = point_volumes(mesh, STIFFNESS_RULE).ravel() * (1 - along**2)  # fading out, as the cells are ragged
    offsets = points - np.average(points, axis=0, weights=weights)
    across = np.delete(offsets, axis, axis=1)
    shapes = np.column_stack([np.ones(len(points)), across, along, across * along[:, None]])
    root = np.sqrt(weights)
    fitted = np.linalg.lstsq(shapes * root[:, None], stress * root)[0]
    return float(fitted[0]), np.insert(fitted[1:3], axis, 0)


def ovalisation(mesh: Mesh, displacement: np.ndarray, face: str) -> float:
    """Of a cylinder about y: twice its radial motion in cos 2φ, as a mean along it."""
    outside = surface(mesh, face)
    x, _, z = outside.points.T
    direction = (z + 1j * x) / np.hypot(x, z)
    moved_x, _, moved_z = (outside.shapes @ displacement).T
    radial = moved_x * direction.imag + moved_z * direction.real
    return float(4 * abs(np.average(radial * direction**2, weights=outside.areas)))
