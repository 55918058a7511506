"""A stocky part and a thin one, as users run them, against CalculiX on each run's own deck."""

import json
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.measure import crosshead, measure, stages_of, target
from studies.verification.ccx import read_dat

JOBS = Path(__file__).with_name("jobs")
NOT_SOLVING = ("cad", "mesh", "report")


@dataclass(frozen=True)
class Row:
    """``answer`` is our result that is compared. The targets are for the solver's stages, and the whole command."""

    name: str
    case: str
    analysis: str
    answer: str
    solver_target: float
    command_target: float = 0


ROWS = (
    Row("the cup, static", "cup", "static", "static.max_displacement", solver_target=15, command_target=2.5),
    Row("ten modes of it", "cup", "modal", "modal.frequencies", solver_target=8),
    Row("the channel, static", "channel", "static", "static.max_displacement", solver_target=3),
    Row("its buckling", "channel", "buckling", "buckling.factors", solver_target=5),
)


def command(row: Row, folder: Path) -> tuple[str | Path, ...]:
    modes = ("--set", "modal.modes=10") if row.analysis == "modal" else ()
    return ("run", JOBS / f"{row.case}.toml", "--set", f'analyses=["{row.analysis}"]', *modes, "--out", folder)


def their_answer(row: Row, printed: dict[str, Any]) -> np.ndarray:
    if row.analysis == "static":
        return np.linalg.norm(printed["displacement"], axis=1).max()
    return printed["frequencies" if row.analysis == "modal" else "factors"]


def compare(row: Row) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name, "out")
        crosshead(*command(row, folder), "--no-pictures", "--set", "mesh.size=4.5 mm")  # compiles the kernels
        ours = crosshead(*command(row, folder))
        results = json.loads((folder / "results.json").read_text())
        theirs = measure("ccx", "part", folder=folder)
        expected = their_answer(row, read_dat(folder / "part.inp"))
    timings = results["timings"]
    solving = sum(seconds for stage, seconds in timings.items() if stage not in NOT_SOLVING)
    stages = stages_of(timings)
    print(f"{row.name}, {results['values']['mesh.dofs']['value']:,} unknowns")
    print(f"  Crosshead: {ours.seconds:.1f} s ({stages}), {ours.gigabytes:.2f} GB")
    print(f"  CalculiX: {theirs.seconds:.1f} s, {theirs.gigabytes:.2f} GB")
    gap = np.abs(np.array(results["values"][row.answer]["value"]) / expected - 1).max()
    target("largest gap between the answers, %", 100 * gap, "at most", 0.1)
    target("times as fast, in the solver's stages", theirs.seconds / solving, "at least", row.solver_target)
    if row.command_target:
        target("times as fast, as a whole command", theirs.seconds / ours.seconds, "at least", row.command_target)
    else:
        print(f"       times as fast, as a whole command: {theirs.seconds / ours.seconds:.3g}", flush=True)


def main() -> None:
    for row in ROWS:
        compare(row)
