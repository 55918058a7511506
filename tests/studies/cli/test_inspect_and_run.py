"""``inspect``, ``mesh`` and a case agree on an assembly."""

import json
import tomllib
from pathlib import Path

import meshio
import pytest
from pytest import approx

from geom.solids import outer_faces
from studies.part.case import PartCase
from studies.part.from_case import problem_from

PIN = """
import cadquery as cq
result = cq.Assembly().add(cq.Solid.makeBox(40, 20, 10), name="base")
result.add(cq.Solid.makeCylinder(4, 30, (12, 10, {})), name="pin")
"""
FAULTY = """
import cadquery as cq
box = cq.Solid.makeBox
result = cq.Assembly().add(box(60, 9, 9), name="bar").add(box(60, 9, 9), name="copy")
result.add(box(5, 5, 5, (9, 11, 0)), name="nut")
result.add(cq.Solid.makeSolid(cq.Shell.makeShell(box(9, 9, 9, (0, 0, 40)).Faces()[:-1])), name="tray")
"""
LOADED = """
study = "part"
geometry = { script = "model.py", material = "S355" }
bodies.copy.material = "S235"
supports = [{ face = "<X", type = "fixed" }]
loads = [{ face = ">X", force = ["0 N", "0 N", "-20 N"] }]
"""


@pytest.mark.parametrize("foot", [10, 10.05, -5], ids=["conformal", "tied", "cut"])
def test_numbers_and_lines_pick_the_faces_that_inspect_lists(crosshead, foot):
    Path("model.py").write_text(PIN.format(foot))
    listed = json.JSONDecoder().raw_decode(crosshead("inspect", "model.py", "--json")[1])[0]["faces"]
    choices = {f"n{face['number']}": face["number"] for face in listed}
    choices |= tomllib.loads("\n".join(f"p{face['number']} = {face['near']}" for face in listed))
    geometry = {"script": Path("model.py").resolve(), "material": "S355"}
    case = {"study": "part", "geometry": geometry, "analyses": ["modal"], "faces": choices}
    part = problem_from(PartCase.model_validate(case)).part
    assert part.is_bonded == (foot == 10)
    faces = outer_faces(part.solids)
    for face in listed:
        (number,) = part.faces[f"n{face['number']}"]
        assert part.faces[f"p{face['number']}"] == (number,)
        centre = (faces[number - 1].Center() / 1000).toTuple()
        assert centre == approx(face["centre"], abs=0.6e-3 if foot < 0 else 1e-9)  # the hole shifts it by 0.54 mm


def test_bodies_that_do_not_bond_are_meshed_apart(crosshead):
    Path("model.py").write_text(PIN.format(10.05))
    code, printed = crosshead("mesh", "model.py", "--size", "10 mm", "--out", "model.vtu")
    assert code == 0
    assert "meshed apart" in printed
    assert meshio.read("model.vtu").points[:, 2].max() == approx(40.05)


def test_a_faulty_body_an_overlap_and_a_loose_piece_come_in_one_message(crosshead):
    Path("model.py").write_text(FAULTY)
    Path("case.toml").write_text(LOADED)
    code, printed = crosshead("run", "case.toml")
    assert code == 2
    for words in ("body tray", "'bar' and 'copy' overlap", "'nut' is loose: it is 2 mm from 'bar'"):
        assert words in " ".join(printed.split())
