"""The cup's whole static command, without pictures, at about one million unknowns and at ten."""

import json
import math
import tempfile
from pathlib import Path

from benchmarks.measure import crosshead, stages_of, target
from benchmarks.whole_jobs import JOBS

SIZES = ("1.05 mm", "0.47 mm")
NEARLY_LINEAR = 1.15


def main() -> None:
    runs = []
    for size in SIZES:
        with tempfile.TemporaryDirectory() as folder:
            cost = crosshead("run", JOBS / "cup.toml", "--no-pictures", "--set", f"mesh.size={size}", "--out", folder)
            results = json.loads(Path(folder, "results.json").read_text())
        unknowns = results["values"]["mesh.dofs"]["value"]
        stages = stages_of(results["timings"])
        print(f"{unknowns:,} unknowns: {cost.seconds:.0f} s ({stages}), {cost.gigabytes:.2f} GB; {results['verdict']}")
        runs.append((unknowns, cost))
    (few, small), (many, large) = runs
    growth = math.log(many / few)
    target("millions of unknowns", many / 1e6, "at least", 10)
    target("power that time grows with", math.log(large.seconds / small.seconds) / growth, "at most", NEARLY_LINEAR)
    target(
        "power that memory grows with", math.log(large.gigabytes / small.gigabytes) / growth, "at most", NEARLY_LINEAR
    )
