"""The bolted bracket with friction, at about 200,000 unknowns: our whole command against CalculiX on its deck."""

import json
import re
import tempfile
from pathlib import Path

from benchmarks.measure import crosshead, measure, stages_of, target

STATIC = ("run", "bolted-bracket", "--no-pictures", "--set", 'analyses=["static"]')
PATIENCE = 15  # times our own time, after which CalculiX is stopped


def sized(rail: str, bracket: str) -> tuple[str, ...]:
    return ("--set", f"mesh.size={rail}", "--set", f"mesh.refine.bracket={bracket}")


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name, "out")
        crosshead(*STATIC, *sized("5 mm", "4 mm"), "--out", folder)  # compiles the kernels, once for each installation
        ours = crosshead(*STATIC, *sized("3.2 mm", "2.5 mm"), "--out", folder)
        results = json.loads((folder / "results.json").read_text())
        stages = stages_of(results["timings"])
        unknowns = results["values"]["mesh.dofs"]["value"]
        print(f"Crosshead, {unknowns:,} unknowns: {ours.seconds:.0f} s ({stages}), {ours.gigabytes:.2f} GB", flush=True)
        theirs = measure("ccx", "part", folder=folder, time_limit=PATIENCE * ours.seconds)
        iterations = len(re.findall(r"^ +\d", (folder / "part.cvg").read_text(), re.MULTILINE))
    if "*ERROR" in theirs.output:
        raise RuntimeError(f"CalculiX failed: {theirs.output[-1000:]}")
    ending = "finished" if theirs.has_finished else "stopped unfinished"
    print(f"CalculiX, {ending} after {iterations} iterations: {theirs.seconds:.0f} s, {theirs.gigabytes:.2f} GB")
    target("CalculiX's time over our whole command's", theirs.seconds / ours.seconds, "at least", 10)
    target("our memory in GB", ours.gigabytes, "at most", 3)
