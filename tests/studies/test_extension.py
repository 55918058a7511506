"""The load, the law and the analysis of docs/architecture.md work as written, with no other change to the package."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import cadquery as cq
import pytest
from manual import ROOT, read_blocks

import fem
import studies
from geom import Part
from geom.units import mm

SNIPPETS = {block.title: block.text for block in read_blocks(ROOT / "docs/architecture.md")}


def test_a_new_load_on_a_new_law(tmp_path):
    names = {"__name__": __name__}
    exec(SNIPPETS["traction.py"] + SNIPPETS["fibres.py"], names)
    part = Part.from_shape(cq.Solid.makeBox(100, 10, 10), names["Fibres"](10e9, 0, 1500, 200e6), {"a": "<X", "b": ">X"})
    result = studies.analyse(part, [fem.Fixed("a")], [names["Traction"]("b", (50e6, 0, 0))], size=8 * mm)
    assert result["static.max_displacement"] == pytest.approx(50e6 * 0.1 / 30e9)
    assert result["static.safety_factor"] == pytest.approx(4)
    result.save(tmp_path / "out", pictures=False)
    assert "TYPE=ANISO" in (tmp_path / "out/part.inp").read_text()


@pytest.mark.slow
def test_a_new_analysis(tmp_path):
    """In a copy of the package. The cantilever sags by 3.5 mm."""
    shutil.copytree(Path(studies.__file__).parent, tmp_path / "studies")
    (tmp_path / "studies/part/analyses/sag.py").write_text(SNIPPETS["sag.py"], encoding="utf-8")
    with (tmp_path / "studies/part/analyses/__init__.py").open("a") as registry:
        registry.write("from studies.part.analyses.sag import Sag\nANALYSES['sag'] = Sag\n")
    settings = {"analyses": ["sag"], "sag.limit": "3 mm", "mesh.size": "10 mm"}
    program = (
        f"import studies; result = studies.run('part', {settings}); result.save('out', pictures=False); print(result)"
    )
    done = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True, text=True, check=True)
    assert "FAIL" in done.stdout and re.search(r"Sag.*3\.5\d* mm", done.stdout)
