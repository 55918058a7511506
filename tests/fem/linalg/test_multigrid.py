"""Multigrid gives the direct solver's answer, in few iterations, and gives way where it cannot."""

from dataclasses import replace

import numpy as np
import pytest

import fem
from fem.linalg import sparse_solver
from fem.linalg.multigrid.iteration import Multigrid

LOADS = [fem.Force("top", (100, 200, 300))]
SUPPORTS = {
    "pinned": [fem.Pinned("bore"), fem.Hold("bottom", "x")],
    "sprung": [fem.Elastic("bottom", 1e9), fem.Sliding("bore")],
}


def limit(monkeypatch, **limits):
    for name, unknowns in limits.items():
        monkeypatch.setattr(sparse_solver, name, unknowns)


@pytest.mark.parametrize("supports", SUPPORTS)
def test_every_solver_gives_the_same_answer(tube, monkeypatch, supports):
    expected = fem.solve_static(fem.Structure(tube, SUPPORTS[supports]), LOADS).displacement
    frequencies = fem.solve_modes(fem.Structure(tube), 2).frequencies
    monkeypatch.setenv("OMP_NUM_THREADS", "2")
    monkeypatch.setattr("fem.linalg.threads.GRAIN", 500)
    limit(monkeypatch, DIRECT_FOR_ONE=0, DIRECT_FOR_MANY=0, DIRECT_AT_MOST=0)
    structure = fem.Structure(tube, SUPPORTS[supports])
    assert np.allclose(fem.solve_static(structure, LOADS).displacement, expected, rtol=0, atol=1e-6 * expected.max())
    assert not structure.solver.is_direct
    if supports == "pinned":
        assert fem.solve_modes(fem.Structure(tube), 2).frequencies == pytest.approx(frequencies, rel=1e-5)


@pytest.mark.parametrize("has_clusters", [False, True])
def test_a_stocky_part_takes_few_iterations(tube, has_clusters):
    structure = fem.Structure(tube, [fem.Fixed("bottom")])
    multigrid = Multigrid(tube, structure.stiffness, structure.constraint.restraint, has_clusters)
    loads = np.ones_like(tube.points)
    expected = structure.solve(loads)
    assert multigrid.solve(loads, 1e-8, most_iterations=35) == pytest.approx(expected, abs=1e-6 * expected.max())


def rubber(tube, steel):
    return fem.Structure(replace(tube, materials=(replace(steel, poisson_ratio=0.499999),)), [fem.Fixed("bottom")])


def test_a_stalled_iteration_falls_back_to_the_direct_solver(tube, steel, monkeypatch):
    limit(monkeypatch, DIRECT_FOR_ONE=0)
    structure = rubber(tube, steel)
    assert fem.solve_static(structure, LOADS).residual < 1e-6
    assert structure.solver.is_direct


def test_one_that_is_too_large_for_that_is_refused(tube, steel, monkeypatch):
    limit(
        monkeypatch,
        DIRECT_FOR_ONE=0,
        DIRECT_FOR_MANY=0,
        DIRECT_AT_MOST=0,
        PATIENCE=9,
        MOST_ITERATIONS=9,
    )
    with pytest.raises(fem.SolveError, match="stalled"):
        fem.solve_static(rubber(tube, steel), LOADS)


def test_a_buckled_part_has_no_modes_on_the_multigrid_either(tube, monkeypatch):
    static = fem.solve_static(fem.Structure(tube, [fem.Elastic("bottom", 1e4)]), [fem.Force("top", (0, 0, -1))])
    (factor,) = fem.solve_buckling(static, 1).factors
    limit(monkeypatch, DIRECT_FOR_ONE=0, DIRECT_FOR_MANY=0)
    structure = fem.Structure(tube, [fem.Elastic("bottom", 1e4)])
    below, above = (fem.solve_static(structure, [fem.Force("top", (0, 0, -share * factor))]) for share in (0.75, 1.25))
    unloaded = fem.solve_modes(structure, 1).frequencies
    assert fem.solve_modes(structure, 1, below).frequencies < 0.7 * unloaded
    with pytest.raises(fem.ModelError, match="buckles"):
        fem.solve_modes(structure, 1, above)


def test_factors_that_would_not_fit_are_refused_before_they_are_begun(tube, monkeypatch):
    monkeypatch.setattr("fem.linalg.direct.LEAST_BYTES_PER_UNKNOWN", 1e12)
    with pytest.raises(fem.SolveError, match="GB of memory"):
        fem.solve_static(fem.Structure(tube, [fem.Fixed("bottom")]), LOADS)
