"""Integrals over a mesh's cells. Stress and strain are in the order xx, yy, zz, xy, yz, xz.

stiffness   ∫ ε(v) : C : ε(u)
mass        ∫ ρ u v            on each axis
geometric   ∫ ∇u · σ ∇v        on each axis
"""

import numpy as np
from scipy.sparse import csr_array

from fem.elements import kernels
from fem.elements.memo import per_mesh
from fem.elements.shapes import MASS_RULE, STIFFNESS_RULE, Rule
from fem.errors import SolveError
from fem.linalg.blocks import BlockMatrix, Pattern, pattern_of
from fem.linalg.threads import in_parallel
from geom import Mesh

_ALL = slice(None)
TENSOR = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2]])  # where each component of a tensor is among the six


@per_mesh
def pattern(mesh: Mesh) -> Pattern:
    return pattern_of(mesh.cells, len(mesh.points))


@per_mesh
def point_volumes(mesh: Mesh, rule: Rule) -> np.ndarray:
    """The volume that each quadrature point stands for (cell, point). Refuses inverted cells."""
    determinants = np.empty((len(mesh.cells), len(rule.weights)))
    in_parallel(kernels.determinants, len(mesh.cells), mesh.points, mesh.cells, rule.derivatives, determinants)
    inverted = np.flatnonzero(~(determinants > 0).all(axis=1))
    if len(inverted):
        place = ", ".join(f"{1e3 * x:.4g}" for x in mesh.points[mesh.cells[inverted[0]]].mean(axis=0))
        raise SolveError(f"the mesh has {len(inverted)} inverted elements, the first at ({place}) mm; mesh it again")
    return determinants * rule.weights


def point_masses(mesh: Mesh, rule: Rule) -> np.ndarray:
    """The mass that each quadrature point stands for (cell, point)."""
    densities = np.array([material.density for material in mesh.materials], float)
    return point_volumes(mesh, rule) * densities[mesh.solid, None]


def stiffness_matrix(mesh: Mesh, elasticity: np.ndarray, cells: np.ndarray | None = None) -> BlockMatrix:
    """Of those cells, or of all. ``elasticity`` (solid, 6, 6) gives stress from strain, with engineering shears."""
    if cells is None:
        return _stiffness(mesh, elasticity, _ALL, mesh.cells, pattern(mesh))
    rows = mesh.cells[cells]
    return _stiffness(mesh, elasticity, cells, rows, pattern_of(rows, len(mesh.points)))


def linear_stiffness_matrix(
    mesh: Mesh, elasticity: np.ndarray, cells: np.ndarray, corner_number: np.ndarray
) -> BlockMatrix:
    """Of those cells, for displacements that are linear between their corners."""
    rows = corner_number[mesh.cells[cells, :4]]
    return _stiffness(mesh, elasticity, cells, rows, pattern_of(rows, corner_number.max() + 1))


def stiffness_diagonal(mesh: Mesh, elasticity: np.ndarray) -> np.ndarray:
    """(node, 3, 3)."""
    no_columns = Pattern(np.zeros(len(mesh.points) + 1, np.int32), np.empty(0, np.int32))
    return _stiffness(mesh, elasticity, _ALL, mesh.cells, no_columns, len(mesh.points)).blocks


def _stiffness(
    mesh: Mesh, elasticity: np.ndarray, cells: np.ndarray | slice, rows: np.ndarray, sparsity: Pattern, count: int = 0
) -> BlockMatrix:
    moduli = np.ascontiguousarray(elasticity[:, TENSOR[:, :, None, None], TENSOR])
    is_isotropic = np.array([np.allclose(d, isotropic(d[0, 1], d[3, 3]), 0, 1e-12 * d.max()) for d in elasticity])
    blocks = np.zeros((count or len(sparsity.columns), 3, 3))
    shapes = (mesh.points, mesh.cells[cells], STIFFNESS_RULE.derivatives, point_volumes(mesh, STIFFNESS_RULE)[cells])
    laws = (mesh.solid[cells], moduli, is_isotropic)
    in_parallel(kernels.stiffness, sparsity.nodes, *shapes, *laws, rows, sparsity.starts, sparsity.columns, blocks)
    return BlockMatrix(sparsity, blocks)


def isotropic(lame: float, shear_modulus: float) -> np.ndarray:
    """The (6, 6) elasticity of Lamé's λ and μ."""
    elasticity = np.diag(shear_modulus * np.array([2.0, 2, 2, 1, 1, 1]))
    elasticity[:3, :3] += lame
    return elasticity


@per_mesh
def mass_matrix(mesh: Mesh) -> csr_array:
    products = np.einsum("qa,qb->qab", MASS_RULE.values, MASS_RULE.values).reshape(-1, 100)
    cell_matrices = point_masses(mesh, MASS_RULE) @ products
    return _assemble(mesh, cell_matrices.reshape(-1, 10, 10))


def geometric_matrix(mesh: Mesh, stress: np.ndarray) -> csr_array:
    """``stress`` is (cell, point, 6), at the stiffness rule's points."""
    cell_matrices = np.zeros((len(mesh.cells), 10, 10))
    cells = (mesh.points, mesh.cells, STIFFNESS_RULE.derivatives)
    in_parallel(kernels.geometric, len(mesh.cells), *cells, _weighted_tensors(mesh, stress), cell_matrices)
    return _assemble(mesh, cell_matrices)


def elastic_stress(mesh: Mesh, elasticity: np.ndarray, displacement: np.ndarray) -> np.ndarray:
    """(cell, point, 6), at the four quadrature points, where it is most accurate."""
    stress = np.empty((len(mesh.cells), 4, 6))
    cells = (mesh.points, mesh.cells, STIFFNESS_RULE.derivatives, mesh.solid)
    in_parallel(kernels.hooke, len(mesh.cells), *cells, elasticity, np.ascontiguousarray(displacement), stress)
    return stress


def displacement_gradient(mesh: Mesh, displacement: np.ndarray) -> np.ndarray:
    """(cell, point, i, j): ∂uᵢ/∂xⱼ at the four quadrature points."""
    gradient = np.zeros((len(mesh.cells), 4, 3, 3))
    cells = (mesh.points, mesh.cells, STIFFNESS_RULE.derivatives)
    in_parallel(kernels.gradient, len(mesh.cells), *cells, np.ascontiguousarray(displacement), gradient)
    return gradient


def internal_forces(mesh: Mesh, stress: np.ndarray, cells: np.ndarray | slice = _ALL) -> np.ndarray:
    """∫ σ ∇N: the nodal forces that are in equilibrium with a stress at those cells' quadrature points."""
    forces = np.zeros_like(mesh.points)
    tensors = _weighted_tensors(mesh, stress, cells)
    kernels.divergence(mesh.points, mesh.cells[cells], STIFFNESS_RULE.derivatives, tensors, forces)
    return forces


def _weighted_tensors(mesh: Mesh, stress: np.ndarray, cells: np.ndarray | slice = _ALL) -> np.ndarray:
    weighted = stress[cells] * point_volumes(mesh, STIFFNESS_RULE)[cells, :, None]
    return np.take(weighted, TENSOR, axis=-1)


def _assemble(mesh: Mesh, cell_matrices: np.ndarray) -> csr_array:
    sparsity = pattern(mesh)
    values = np.zeros(len(sparsity.columns))
    in_parallel(kernels.scatter, sparsity.nodes, mesh.cells, cell_matrices, sparsity.starts, sparsity.columns, values)
    return sparsity.scalar(values)
