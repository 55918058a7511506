"""The compiled kernels against the plain weak forms, assembled by scikit-fem on curved cells."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.sparse import csr_array, diags_array
from scipy.spatial import KDTree
from skfem import Basis, BilinearForm, ElementTetP2, ElementVector, MeshTet2
from skfem.helpers import dot, grad, mul
from skfem.models.elasticity import lame_parameters, linear_elasticity

from fem.elements.cell_stiffness import CellStiffness
from fem.elements.integrals import geometric_matrix, isotropic, mass_matrix, stiffness_matrix
from fem.errors import SolveError
from fem.linalg.blocks import BlockMatrix, pattern_of
from fem.linalg.multigrid.corners import Corners
from fem.linalg.restraint import restrain
from fem.physics.solid import point_stress
from fem.post.stress import nodal_stress

STEEL = isotropic(*lame_parameters(210e9, 0.3))[None]


@pytest.fixture(scope="module")
def plain(tube):
    mesh = MeshTet2(tube.points.T.copy(), tube.cells.T.copy())
    order = KDTree(mesh.doflocs.T).query(tube.points)[1]  # scikit-fem renumbers the nodes
    return mesh, order


def assert_same(ours, theirs, order):
    assert abs(ours - theirs[order][:, order]).max() < 1e-10 * abs(theirs).max()


def test_stiffness(tube, plain):
    mesh, order = plain
    form = linear_elasticity(*lame_parameters(210e9, 0.3))
    theirs = form.assemble(Basis(mesh, ElementVector(ElementTetP2()), intorder=2))
    assert_same(stiffness_matrix(tube, STEEL).to_scipy(), theirs, (3 * order[:, None] + range(3)).ravel())


def test_stiffness_of_any_elasticity(tube, plain):
    mesh, order = plain
    root = np.random.default_rng(2).random((6, 6))
    elasticity = root @ root.T

    def strain(u):
        h = grad(u)
        return np.array([h[0, 0], h[1, 1], h[2, 2], h[0, 1] + h[1, 0], h[1, 2] + h[2, 1], h[0, 2] + h[2, 0]])

    form = BilinearForm(lambda u, v, _: np.einsum("i...,ij,j...", strain(v), elasticity, strain(u)))
    theirs = form.assemble(Basis(mesh, ElementVector(ElementTetP2()), intorder=2))
    assert_same(stiffness_matrix(tube, elasticity[None]).to_scipy(), theirs, (3 * order[:, None] + range(3)).ravel())


def test_mass(tube, plain):
    mesh, order = plain
    theirs = BilinearForm(lambda u, v, _: 7850 * u * v).assemble(Basis(mesh, ElementTetP2(), intorder=5))
    assert_same(mass_matrix(tube), theirs, order)


def test_geometric_stiffness(tube, plain):
    mesh, order = plain
    tensor = np.array([[1.0, 4, 6], [4, 2, 5], [6, 5, 3]])[..., None, None]
    form = BilinearForm(lambda u, v, _: dot(grad(u), mul(tensor, grad(v))))
    ours = geometric_matrix(tube, np.tile([1.0, 2, 3, 4, 5, 6], (len(tube.cells), 4, 1)))
    assert_same(ours, form.assemble(Basis(mesh, ElementTetP2(), intorder=2)), order)


@pytest.fixture(scope="module")
def two_laws(tube, steel):
    """The tube's upper half is of an arbitrary anisotropic material."""
    root = np.random.default_rng(2).random((6, 6))
    is_upper = tube.points[tube.cells[:, 0], 2] > 0.015
    return CellStiffness(
        replace(tube, solid=is_upper.astype(int), materials=(steel, steel)), np.array([STEEL[0], 1e10 * root @ root.T])
    )


@pytest.mark.parametrize(("precision", "tolerance"), [(np.float64, 1e-13), (np.float32, 1e-5)])
@pytest.mark.parametrize("threads", "13")
def test_the_product_without_a_matrix_is_the_matrixs(two_laws, precision, tolerance, threads, monkeypatch):
    monkeypatch.setattr("fem.linalg.threads.GRAIN", 10)
    monkeypatch.setenv("OMP_NUM_THREADS", threads)
    x = np.random.default_rng(1).random((len(two_laws.mesh.points), 3, 2))
    expected = (two_laws.assembled().to_scipy() @ x.reshape(-1, 2)).reshape(x.shape)
    found = replace(two_laws) @ x.astype(precision)
    assert found.dtype == precision
    assert abs(found - expected).max() < tolerance * abs(expected).max()


def test_the_diagonal_and_the_corners_matrix_are_the_whole_ones(two_laws):
    mesh = two_laws.mesh
    whole = two_laws.assembled()
    assert np.array_equal(two_laws.diagonal(), whole.blocks[whole.pattern.diagonal])

    corners = Corners(mesh, restrain([(mesh.nodes("bottom"), np.array([0.6, 0, 0.8]))]))
    springs = diags_array(np.linspace(0, 1e9, mesh.dofs), format="csr")
    motion = corners.restraint.project(np.random.default_rng(3).random((len(corners.points), 3)))
    spread = corners.spread(motion)
    expected = corners.gather(whole @ spread + (springs @ spread.ravel()).reshape(-1, 3))
    assert abs(corners.stiffness(two_laws, springs) @ motion - expected).max() < 1e-12 * abs(expected).max()


def test_patch_of_uniform_strain(tube):
    slope = 1e-4 * np.array([[1.0, 2, 3], [4, 5, 6], [7, 8, 10]])
    lam, mu = lame_parameters(210e9, 0.3)
    tensor = lam * np.trace(slope) * np.eye(3) + mu * (slope + slope.T)
    stress = nodal_stress(tube, point_stress(tube, tube.points @ slope.T))
    assert np.allclose(stress, tensor[[0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]], rtol=1e-9)


def test_an_inverted_cell_is_refused(tube):
    cells = tube.cells.copy()
    cells[0] = cells[0, [1, 0, 2, 3, 4, 6, 5, 8, 7, 9]]
    with pytest.raises(SolveError, match="1 inverted"):
        stiffness_matrix(replace(tube, cells=cells), STEEL)


def test_threads_do_not_change_the_matrix(tube, monkeypatch):
    monkeypatch.setattr("fem.linalg.threads.GRAIN", 10)
    matrices = []
    for threads in "13":
        monkeypatch.setenv("OMP_NUM_THREADS", threads)
        matrices.append(stiffness_matrix(replace(tube), STEEL))
    assert np.array_equal(matrices[0].blocks, matrices[1].blocks)
    assert np.allclose(matrices[1] @ np.ones_like(tube.points), 0, atol=1e-3)


@pytest.fixture
def chain():
    """Ones, for three nodes in a row: the first and the last share no cell."""
    return BlockMatrix(pattern_of(np.array([[0, 1], [1, 2]]), 3), np.ones((7, 3, 3)))


def test_a_sparse_matrix_is_added_in_its_place(chain):
    twice_at_1_5 = csr_array(([2.0, 3.0, 4.0], [0, 5, 5], [0, 1, 3, 3, 3, 3, 3, 3, 3, 3]), shape=(9, 9))
    expected = chain.to_scipy().toarray()
    expected[0, 0] += 2
    expected[1, 5] += 7
    assert np.array_equal(chain.add_sparse(twice_at_1_5).to_scipy().toarray(), expected)
    assert np.array_equal(chain.add_sparse(csr_array((9, 9))).to_scipy().toarray(), expected)


def test_an_entry_outside_the_pattern_is_an_error(chain):
    with pytest.raises(ValueError, match=r"\(1, 8\) lies outside"):
        chain.add_sparse(csr_array(([1.0], ([1], [8])), shape=(9, 9)))
    with pytest.raises(ValueError, match="different patterns"):
        chain.add_per_axis(csr_array([[1.0, 0, 1], [0, 1, 1], [1, 1, 1]]), np.eye(3))
