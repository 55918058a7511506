"""The elastic solid itself."""

import numpy as np

from fem.elements import integrals
from fem.elements.cell_stiffness import CellStiffness
from fem.elements.shapes import STIFFNESS_RULE
from fem.errors import ModelError
from fem.laws.elastic import law_of
from fem.linalg.matrix import Matrix, PerAxis
from fem.model.state import State
from fem.model.terms import Rise, Term
from geom import Mesh


class Solid(Term):
    """Every cell, with its material's law."""

    def stiffness_matrix(self, mesh: Mesh) -> Matrix:
        return Matrix.of(CellStiffness(mesh, _elasticities(mesh)))

    def load_stiffness(self, state: State) -> Matrix:
        """The geometric stiffness: tension stiffens, and compression softens."""
        stress = point_stress(state.mesh, state.displacement, state.temperature_rise)
        return Matrix.of(PerAxis(integrals.geometric_matrix(state.mesh, stress)))


def point_stress(mesh: Mesh, displacement: np.ndarray, rise: Rise = 0.0) -> np.ndarray:
    """(cell, point, 6), at the four quadrature points."""
    stress = integrals.elastic_stress(mesh, _elasticities(mesh), displacement)
    if np.any(rise):
        stress -= thermal_stress(mesh, rise)
    return stress


def stress_of_strain(mesh: Mesh, strain: np.ndarray) -> np.ndarray:
    """Both are (cell, point, 6)."""
    return strain @ _elasticities(mesh)[mesh.solid]


def thermal_stress(mesh: Mesh, rise: Rise) -> np.ndarray:
    """(cell, point, 6): the compression that would stop the material expanding."""
    per_kelvin = []
    for law in map(law_of, mesh.materials):
        if law.expansion is None:
            raise ModelError("a temperature load needs the material's thermal_expansion")
        per_kelvin.append(law.elasticity @ law.expansion)
    at_nodes = np.broadcast_to(rise, len(mesh.points))
    at_points = at_nodes[mesh.cells] @ STIFFNESS_RULE.values.T
    return at_points[..., None] * np.array(per_kelvin)[mesh.solid, None]


def _elasticities(mesh: Mesh) -> np.ndarray:
    return np.array([law_of(material).elasticity for material in mesh.materials])
