"""The sparse factors against LAPACK's dense answers, on seeded matrices of many sizes and patterns."""

import sys

import numpy as np
import pytest
from scipy.sparse import csr_array, diags_array, kron, random_array

from fem.linalg.cholesky import factors
from fem.linalg.direct import NotDefiniteError, Refactoriser, factorise, flexibility

# Nodes, and the neighbours of each: one node, loose ones, trees, and nearly dense graphs.
GRAPHS = [(1, 0), (2, 1), (7, 0), (40, 1), (150, 2), (150, 6), (90, 60)]


@pytest.fixture(autouse=True, params="13")
def _threads(request, monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", request.param)
    monkeypatch.setattr(factors, "WORTH_THREADS", 0)


def definite(nodes, neighbours, size):
    rng = np.random.default_rng(nodes)
    graph = random_array((nodes, nodes), density=neighbours / nodes / 2, rng=rng)
    matrix = kron(graph, rng.standard_normal((size, size)), format="csr")
    matrix = matrix + matrix.T
    return (matrix + diags_array(0.1 + abs(matrix).sum(axis=1))).tobsr(blocksize=(size, size))


@pytest.mark.parametrize("size", [1, 3])
@pytest.mark.parametrize(("nodes", "neighbours"), GRAPHS)
def test_a_solve(nodes, neighbours, size):
    matrix = definite(nodes, neighbours, size)
    loads = np.random.default_rng(0).random((size * nodes, 3))
    expected = np.linalg.solve(matrix.toarray(), loads)
    solve = factorise(matrix)
    assert solve(loads) == pytest.approx(expected, abs=1e-12)
    assert solve(loads[:, 1]) == pytest.approx(expected[:, 1], abs=1e-12)


@pytest.mark.parametrize("count", [1, 5, 200])
@pytest.mark.parametrize(("nodes", "neighbours"), GRAPHS)
def test_the_flexibility(nodes, neighbours, count):
    matrix = definite(nodes, neighbours, 3)
    rows = random_array((count, 3 * nodes), density=0.5 / nodes, rng=1, format="csr")  # some are empty
    inverse = np.linalg.inv(matrix.toarray())
    found, solve = flexibility(matrix, rows)
    assert found == pytest.approx(rows @ inverse @ rows.T, abs=1e-12)
    assert solve(np.ones(3 * nodes)) == pytest.approx(inverse.sum(axis=1), abs=1e-12)


@pytest.mark.parametrize(("nodes", "neighbours"), GRAPHS[3:])
def test_the_negative_pivots_count_the_negative_eigenvalues(nodes, neighbours):
    matrix = definite(nodes, neighbours, 3)
    values = np.linalg.eigvalsh(matrix.toarray())
    gaps = np.flatnonzero(np.diff(values) > 1e-3)
    refactoriser = Refactoriser()
    for below in gaps[[0, 3, 1]]:
        shifted = matrix + diags_array(np.full(3 * nodes, -values[below : below + 2].mean())).tobsr(blocksize=(3, 3))
        refactoriser.factorise(shifted)
        assert refactoriser.negative_pivots == below + 1
        assert shifted @ refactoriser.solve(np.ones(3 * nodes)) == pytest.approx(1, abs=1e-8)
        with pytest.raises(NotDefiniteError):
            factorise(shifted)


@pytest.mark.parametrize("entry", [1, np.nan])
def test_a_singular_or_undefined_matrix_is_refused(entry):
    with pytest.raises(NotDefiniteError):
        factorise(csr_array([[1.0, entry], [entry, 1.0]]))


def test_without_metis(monkeypatch):
    monkeypatch.setitem(sys.modules, "pymetis", None)
    matrix = definite(150, 6, 3)
    assert matrix @ factorise(matrix)(np.ones(450)) == pytest.approx(1)
