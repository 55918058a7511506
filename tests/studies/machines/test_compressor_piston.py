from pathlib import Path

import cadquery as cq
import pytest

import studies
from geom import MATERIALS
from geom.parts.compressor import compressor
from geom.parts.piston import sharp_piston
from studies.inputs.case_file import examples, read_toml


def plain_only():
    case = read_toml(examples()["compressor"])
    del case["designs"]["guided"]
    return case


def built_in():
    return compressor(0.06, 0.03, 0.06, MATERIALS["AlSi12"], False, {}).parts["piston"]


def exported(part):
    moved = part.shape.rotate((0, 0, 0), (1, 2, 3), 77).translate((130, -40, 55))
    cq.exporters.export(cq.Workplane(obj=moved), "moved.step")
    return str(Path("moved.step").resolve())


@pytest.mark.slow
def test_the_exported_piston_gives_the_same_closed_form_and_runs_again(crosshead, values_in):
    exported(built_in())
    crosshead("new", "compressor")
    quick = ("--no-fe", "--no-pictures")
    assert crosshead("run", "compressor.toml", *quick, "--out", "own")[0] == 0
    assert crosshead("run", "compressor.toml", *quick, "--set", "piston.file=moved.step", "--out", "file")[0] == 0
    own, from_file = values_in("own"), values_in("file")
    assert {key: from_file[key] for key in own} == pytest.approx(own, rel=1e-3)  # the counterweight fits to facets
    assert from_file["conventional.piston.pin_diameter"] == pytest.approx(0.26 * 0.06)
    assert "The guided design has the built-in guided piston" in Path("file/report.html").read_text()

    Path("moved.step").unlink()
    assert crosshead("run", "file/case.toml", *quick, "--out", "again")[0] == 0
    assert values_in("again") == from_file


@pytest.mark.slow
def test_the_exported_piston_gives_the_same_finite_elements():
    """The two meshes differ, so a peak may differ by its uncertainty and a deflection by the reduced model's 2 %."""
    coarse = {"mesh.size": "6 mm"}
    own = studies.run(plain_only(), coarse)
    from_file = studies.run(plain_only(), coarse | {"piston.file": exported(built_in())})
    assert (own.exit_code, from_file.exit_code) == (0, 0)
    tolerances = {"fe.peak_thrust": 1e-4, "fe.crown_deflection": 0.02, "fe.lateral_travel": 0.02}
    tolerances["piston.safety_factor"] = own["conventional.piston.uncertainty"]
    for key, tolerance in tolerances.items():
        assert from_file[f"conventional.{key}"] == pytest.approx(own[f"conventional.{key}"], rel=tolerance)


@pytest.mark.slow
def test_sharp_corners_score_below_fillets():
    coarse = {"mesh.size": "6 mm"}
    filleted = studies.run(plain_only(), coarse)
    sharp = studies.run(plain_only(), coarse | {"piston.file": exported(sharp_piston(0.06, MATERIALS["AlSi12"]))})
    assert sharp["conventional.piston.safety_factor"] < filleted["conventional.piston.safety_factor"]
    assert "sharp inside corner" in next(c.note for c in sharp.checks if c.key == "conventional.piston.safety_factor")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (
            {"piston.file": "any.step", "piston.crown_thickness": "5 mm"},
            "piston.crown_thickness: it sizes the built-in",
        ),
        ({"piston.file": "any.step", "designs.conventional.guide": "linear-bearing"}, "piston.file: it serves"),
        ({"piston.file": "any.step"}, "piston.file: "),
        ({"piston.faces.crown": ">Z"}, "give piston.file"),
        ({"piston.fillet_radius": "4 mm"}, "piston.fillet_radius: .* 1 to 5 %"),
        ({"piston.pin_offset": "-4 mm"}, "piston.pin_offset: .* 5 %"),
    ],
)
def test_bad_input_names_the_key(changes, words):
    Path("any.step").write_text("no CAD")
    with pytest.raises(studies.InputError, match=words):
        studies.run(plain_only(), changes, fe=False)
