"""The hollow column's collapse at about 100,000 unknowns: our whole command against CalculiX on its deck.

Ours meshes the part, finds its buckling mode, follows a bow of either sign, passes the peak and writes the report.
CalculiX gets the mesh with the worse bow, and raises the load until it stops converging.
"""

import json
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.measure import crosshead, stages_of, target
from studies.verification.ccx import last_converged

SIZE = "10.5 mm"


def collapse(size: str, folder: Path) -> tuple[str | Path, ...]:
    return ("run", "hollow-column", "--no-pictures", "--set", f"mesh.size={size}", "--out", folder)


def run_calculix(deck: Path) -> tuple[float, float, int]:
    """The seconds to its last converged load, those of the whole job, and its iterations. It ends in an error."""
    start = time.perf_counter()
    reached = seconds = 0.0
    log = deck.with_suffix(".log")
    with log.open("w") as output, subprocess.Popen(["ccx", deck.stem], cwd=deck.parent, stdout=output) as job:
        while job.poll() is None:
            time.sleep(0.5)
            if deck.with_suffix(".sta").exists() and (load := last_converged(deck)) > reached:
                reached = load
                seconds = time.perf_counter() - start
    iterations = len(re.findall(r"^ iteration \d+", log.read_text(errors="replace"), re.MULTILINE))
    return seconds, time.perf_counter() - start, iterations


def main(size: str = SIZE) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name, "out")
        crosshead(*collapse("50 mm", folder))  # compiles the kernels, once for each installation
        ours = crosshead(*collapse(size, folder))
        results = json.loads((folder / "results.json").read_text())
        stages = stages_of(results["timings"])
        unknowns, factor = (results["values"][key]["value"] for key in ("mesh.dofs", "collapse.factor"))
        print(f"Crosshead, {unknowns:,} unknowns: factor {factor:.4f} in {ours.seconds:.0f} s ({stages})", end="")
        print(f", {ours.gigabytes:.2f} GB", flush=True)
        deck = folder / "collapse.inp"
        to_last_load, whole_job, iterations = run_calculix(deck)
        theirs = last_converged(deck)
    print(f"CalculiX: factor {theirs:.4f} after {to_last_load:.0f} s", end="")
    print(f"; it gives up after {whole_job:.0f} s and {iterations} iterations")
    target("gap between the collapse factors, %", 100 * abs(factor / theirs - 1), "at most", 1)
    target(
        "CalculiX's time to its last converged load, over our whole command's",
        to_last_load / ours.seconds,
        "at least",
        8,
    )
    print(f"With its last, failing increments, that ratio is {whole_job / ours.seconds:.3g}")


if __name__ == "__main__":
    main(*sys.argv[1:])
