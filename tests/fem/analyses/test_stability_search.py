"""The search for buckling stops early where that is remote. It must never do so where the factor is low.

The shapes are drawn from a seed, and the truth is ARPACK's, converged to 10⁻⁸ on the direct solver.
"""

import cadquery as cq
import numpy as np
import pytest

import fem
from fem.analyses import buckling
from fem.analyses.stability import StabilitySearch
from fem.linalg import sparse_solver
from geom import Part, mesh_part
from geom.units import mm
from studies.checks.stability import FAR


def fin_on_a_block(rng):
    """The block is pulled far harder than its small fin is pushed."""
    block = cq.Workplane().box(*rng.uniform(30, 50, 3), centered=(True, True, False))
    fin = block.faces(">Z").workplane().rect(rng.uniform(6, 15), rng.uniform(0.4, 1.5)).extrude(rng.uniform(15, 40))
    return fin, [fem.Force("top", (0, 0, -1)), fem.Force("side", (rng.uniform(10, 300), 0, 0))]


def tube_with_a_window(rng):
    radius = rng.uniform(12, 20)
    tube = cq.Workplane().circle(radius).circle(radius - rng.uniform(1, 2)).extrude(rng.uniform(60, 100))
    window = cq.Workplane(origin=(0, radius, 30)).box(radius, radius, rng.uniform(10, 30))
    return tube.cut(window), [fem.Force("top", (*rng.standard_normal(2), -rng.uniform(0, 2)))]


def deep_tee(rng):
    """It is bent, so as much of it is in tension as in compression."""
    length = rng.uniform(80, 200)
    web = cq.Workplane().rect(rng.uniform(25, 50), rng.uniform(1, 3)).extrude(length)
    flange = cq.Workplane().center(10, 0).rect(2, rng.uniform(8, 25)).extrude(length)
    return web.union(flange), [fem.Force("top", (rng.choice([-1, 1]), 0, rng.uniform(0, 3)))]


def box_under_pressure(rng):
    box = cq.Workplane().box(*rng.uniform(30, 60, 3), centered=(True, True, False))
    return box.faces("<Z").shell(-rng.uniform(0.4, 0.8)), [
        fem.Pressure("top", 1.0),
        fem.Pressure("side", rng.uniform(-2, 2)),
    ]


def whisker_on_a_block(rng):
    """Only a few cells carry the load, and the rest of the mesh is all but idle."""
    block = cq.Workplane().box(*rng.uniform(60, 110, 3), centered=(True, True, False))
    whisker = block.faces(">Z").workplane().rect(*rng.uniform(0.3, 2, 2)).extrude(rng.uniform(5, 25))
    return whisker, [fem.Force("top", (0, 0, -1)), fem.Pressure("side", rng.uniform(0, 1e4))]


SHAPES = [fin_on_a_block, whisker_on_a_block, tube_with_a_window, deep_tee, box_under_pressure]
SEEDS = [seed if seed in (0, 3) else pytest.param(seed, marks=pytest.mark.slow) for seed in range(40)]


@pytest.mark.parametrize("seed", SEEDS)
def test_a_low_factor_is_never_missed(seed, steel, monkeypatch):
    shape, loads = SHAPES[seed % len(SHAPES)](np.random.default_rng(seed))
    mesh = mesh_part(Part.from_shape(shape, steel, {"foot": "<Z", "top": ">Z", "side": ">X"}), 9 * mm)
    static = fem.solve_static(fem.Structure(mesh, [fem.Fixed("foot")], many_solves=True), loads)
    monkeypatch.setattr(buckling, "STRAIN_LIMIT", 100)  # a stocky shape has its factor too, however high
    (truth,) = fem.solve_buckling(static, 1).factors

    monkeypatch.setattr(sparse_solver, "DIRECT_FOR_ONE", 0)  # rough solves are rough only on the multigrid
    monkeypatch.setattr(sparse_solver, "FACTORISING_COSTS", 10_000)
    static = fem.solve_static(fem.Structure(mesh, [fem.Fixed("foot")]), loads)
    for factor in (0.5, 0.95 * FAR):
        found = StabilitySearch(static, levels=[truth / factor]).as_supported()
        assert found.factor == pytest.approx(factor, rel=0.01)
