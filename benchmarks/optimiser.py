"""The optimiser on a bracket with three parameters, against the best of a fine grid.

Mass is known without solving. So the grid's points are run from the lightest up, and the first to pass is its best.
Both the grid and the search resume, in results/optimiser-benchmark.
"""

from contextlib import closing
from pathlib import Path

import numpy as np

import studies
from benchmarks.measure import target
from studies.part.sources import run_script
from studies.sweeps.points import Settings, grid
from studies.sweeps.runs import PointRunner

CASE = Path(__file__).parent / "jobs" / "arm_bracket.toml"
FOLDER = Path("results", "optimiser-benchmark")
RANGES = {"root": (8, 18), "tip": (2, 7), "fillet": (2, 12)}  # mm
LEVELS = 11


def grid_points() -> list[Settings]:
    """The lightest first."""
    levels = {name: [f"{size:g} mm" for size in np.linspace(*ends, LEVELS)] for name, ends in RANGES.items()}
    points = sorted(grid(levels, ()), key=lambda point: run_script(CASE.with_suffix(".py"), point).val().Volume())
    return [{f"geometry.parameters.{name}": size for name, size in point.items()} for point in points]


def lightest_on_grid() -> float:
    runner = PointRunner(CASE, None, folder=FOLDER / "grid", fe=True, jobs=1, scheduler=None, progress=None)
    with closing(runner):
        for count, settings in enumerate(grid_points(), 1):
            prepared = runner.prepare([settings])
            runner.run(runner.left_to_run(prepared))
            point = runner.record(settings, prepared[0])
            if point.exit_code == 0:
                print(f"Grid: {point.values['mass']:.4f} kg at {settings}; the {count - 1} lighter ones do not pass")
                return float(point.values["mass"])
    raise RuntimeError("no point of the grid passes")


def main() -> None:
    on_grid = lightest_on_grid()
    vary = {f"geometry.parameters.{name}": f"{low} mm..{high} mm" for name, (low, high) in RANGES.items()}
    found = studies.optimise(CASE, vary, minimise="mass", out=FOLDER / "search")
    print(found)
    mass = found.best["mass"] if found.best else np.inf
    target("the winner's mass over the grid's best", mass / on_grid, "at most", 1.02)
    target("the search's runs over the grid's points", len(found.runs.points) / LEVELS ** len(RANGES), "at most", 0.2)
