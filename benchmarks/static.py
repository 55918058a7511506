"""One static solve of the piston by Crosshead, plain scikit-fem, CalculiX and NGSolve, two threads each."""

import pickle
import sys
import tempfile
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

import fem
from benchmarks.measure import Cost, measure, target
from benchmarks.peers import PRESSURE, crown_load
from geom import MATERIALS, Mesh, mesh_part
from geom.parts.piston import sharp_piston
from geom.units import mm
from studies.verification.ccx import read_dat

NGSOLVE = ("NGSolve sparsecholesky", "NGSolve BDDC")
# Size in mm, and the peers that finish it in reasonable time and memory. BDDC is ahead from 3 mm on.
RUNS = {3.0: ("scikit-fem", "CalculiX", *NGSOLVE), 2.1: ("CalculiX", *NGSOLVE), 1.0: NGSOLVE[1:]}


@cache
def piston_mesh(size: float) -> Mesh:
    mesh = mesh_part(sharp_piston(60 * mm, MATERIALS["AlSi12"]), size * mm)
    return replace(mesh, faces=dict(mesh.faces))


def calculix(mesh: Mesh) -> tuple[Cost, float]:
    """The cost, and the work of the load. CalculiX cannot be timed apart from reading and writing."""
    with tempfile.TemporaryDirectory() as name:
        deck = Path(name, "job.inp")
        fem.write_calculix(deck, fem.Structure(mesh, [fem.Fixed("pin_bore")]), [fem.Pressure("crown", PRESSURE)])
        deck.write_text(deck.read_text().replace("*EL FILE\nS\n*NODE FILE\nU\n", ""))
        cost = measure("ccx", "job", folder=deck.parent)
        return cost, float(np.vdot(crown_load(mesh), read_dat(deck)["displacement"]))


def _in_python(solver: str, mesh: Mesh) -> tuple[Cost, float]:
    with tempfile.TemporaryDirectory() as name:
        Path(name, "mesh").write_bytes(pickle.dumps(mesh))
        cost = measure(sys.executable, "-m", "benchmarks.peers", solver, Path(name, "mesh"))
    seconds, work = map(float, cost.output.split()[-2:])
    return replace(cost, seconds=seconds), work


@cache
def solve(solver: str, size: float) -> tuple[Cost, float]:
    """The cost, and the work of the load."""
    mesh = piston_mesh(size)
    cost, work = calculix(mesh) if solver == "CalculiX" else _in_python(solver, mesh)
    print(
        f"{size:g} mm, {mesh.dofs:>9,} unknowns, {solver:23}{cost.seconds:7.2f} s {cost.gigabytes:6.2f} GB", flush=True
    )
    return cost, work


def best_ngsolve(size: float) -> float:
    return min(solve(solver, size)[0].seconds for solver in RUNS[size] if solver in NGSOLVE)


def main() -> None:
    solve("Crosshead", 4.0)  # compiles the kernels, which happens once for each installation
    for size, peers in RUNS.items():
        ours = solve("Crosshead", size)[1]
        gap = max(abs(solve(peer, size)[1] / ours - 1) for peer in peers)
        target(f"largest gap between answers at {size:g} mm, %", 100 * gap, "at most", 0.05)
    small = solve("Crosshead", 2.1)[0]
    large = solve("Crosshead", 1.0)[0]
    target("times as fast as CalculiX at 2.1 mm", solve("CalculiX", 2.1)[0].seconds / small.seconds, "at least", 6)
    target("times as fast as NGSolve's best at 1 mm", best_ngsolve(1.0) / large.seconds, "at least", 10)
    target("GB at 1 mm", large.gigabytes, "at most", 1.5)
    growth = np.log(piston_mesh(1.0).dofs / piston_mesh(2.1).dofs)
    target("power of the unknowns that time grows with", np.log(large.seconds / small.seconds) / growth, "at most", 1.2)
    target("power that memory grows with", np.log(large.gigabytes / small.gigabytes) / growth, "at most", 1.2)
