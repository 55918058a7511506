"""The free modes of CAD files with no mesh size, as whole commands, and in CalculiX solves of the 3 mm piston.

``CAD_FILES`` names a folder of STEP or IGES files. Without it, the files are those of the built-in parts.
"""

import json
import os
import re
import tempfile
from pathlib import Path

from benchmarks.measure import crosshead, target
from benchmarks.static import solve
from geom import MATERIALS
from studies.part.sources import BUILT_IN

SUFFIXES = (".step", ".stp", ".iges", ".igs")
ORDINARY_FACES = 300  # a file with fewer has a time to keep to
CASE = 'study = "part"\nanalyses = ["modal"]\n[geometry]\nfile = {}\nmaterial = "S355"\n'


def files(folder: Path) -> list[Path]:
    if given := os.environ.get("CAD_FILES"):
        return sorted(path.resolve() for path in Path(given).iterdir() if path.suffix.lower() in SUFFIXES)
    for name, build in BUILT_IN.items():
        build(MATERIALS["S355"]).export(folder / f"{name}.step")
    return sorted(folder.glob("*.step"))


def main() -> None:
    peer = solve("CalculiX", 3.0)[0].seconds
    longest = 0.0
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        crosshead("run", "shrink-fit", "--no-pictures", "--out", folder / "out")  # compiles the kernels
        for path in files(folder):
            (folder / "case.toml").write_text(CASE.format(json.dumps(str(path))))
            try:
                cost = crosshead("run", folder / "case.toml", "--out", folder / "out")
            except RuntimeError as error:
                print(f"{path.name}: {error}", flush=True)
                continue
            values = json.loads((folder / "out" / "results.json").read_text())["values"]
            faces = len(re.findall(rb"ADVANCED_FACE", path.read_bytes()))
            print(
                f"{path.name}: {faces} faces, {values['mesh.dofs']['value']:,} unknowns, {cost.seconds:.0f} s, "
                f"or {cost.seconds / peer:.1f} CalculiX solves",
                flush=True,
            )
            if faces < ORDINARY_FACES:
                longest = max(longest, cost.seconds)
    target(f"the longest time in s for a file of under {ORDINARY_FACES} faces", longest, "at most", 60)
