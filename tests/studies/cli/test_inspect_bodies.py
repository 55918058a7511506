"""``inspect`` on several solids."""

import json
from pathlib import Path

import pytest
from pytest import approx

from geom import Assembly
from geom.part import outer_faces
from studies.part.sources import run_script

SCRIPT = """
import cadquery as cq
block = cq.Workplane().box(10, 20, 30)
result = cq.Assembly().add(block, name="base")
for name, place in {"lid": (0, 0, 30), "press": (9, 0, 0), "shim": (-10.5, 0, 0), "spare": (0, 90, 0)}.items():
    result.add(block, name=name, loc=cq.Location(place))
"""


@pytest.fixture
def blocks(crosshead):
    Path("blocks.py").write_text(SCRIPT)
    return lambda *options: crosshead("inspect", "blocks.py", *options)


def document(printed):
    return json.JSONDecoder().raw_decode(printed)[0]


@pytest.mark.parametrize("exact_up_to", [200, 0])
def test_bodies_and_meetings(blocks, monkeypatch, exact_up_to):
    monkeypatch.setattr("studies.cli.inspection.QUICK_TO_MEASURE", exact_up_to)
    found = document(blocks("--json")[1])
    spare = {"number": 5, "name": "spare", "volume": approx(6e-6), "mass": approx(7850 * 6e-6), "loose": True}
    assert found["bodies"][4] == spare
    assert found["faces"][6]["body"] == "lid"
    overlap = approx(600e-9, rel=1e-6 if exact_up_to else 0.05)
    assert found["meetings"][:3] == [
        {"first": "base", "second": "lid", "gap": 0, "overlap": 0, "area": approx(200e-6)},
        {
            "first": "base",
            "second": "press",
            "gap": 0,
            "overlap": overlap,
            "area": 0,
        },
        {"first": "base", "second": "shim", "gap": approx(0.5e-3), "overlap": 0, "area": 0},
    ]
    monkeypatch.setattr("studies.cli.inspection.draw_alone", lambda *_: None)
    printed = blocks()[1]
    pressed = "overlap by 600 mm³" if exact_up_to else "estimates"
    for words in (
        "touch over 200 mm²",
        pressed,
        "0.5 mm apart",
        "loose",
        "not bonded",
    ):
        assert words in printed


def test_one_body_has_the_numbers_that_select_takes(blocks):
    found = document(blocks("--json", "--body", "lid")[1])
    assert [(body["number"], body["name"]) for body in found["bodies"]] == [(2, "lid")]
    assembly = Assembly.from_shape(run_script(Path("blocks.py")), "S235", {"f": {"body": "lid", "select": 4}})
    face = outer_faces(assembly.solids)[assembly.faces["f"][0] - 1]
    assert found["faces"][3]["centre"] == approx((face.Center() / 1000).toTuple())
    code, printed = blocks("--body", "cap")
    assert code == 2
    assert "--body: there is no body 'cap'; the bodies are base, lid" in printed
