"""The rule for a safety factor on a mesh, and what every verdict says."""

import csv
import json
from dataclasses import replace
from pathlib import Path

import cadquery as cq
import numpy as np
import pytest

import studies
from fem.post.stress import recover
from geom import Part
from geom.units import mm
from studies.checks.findings import Findings
from studies.checks.strength import Uncertainty, check_factor, check_strength, peak_uncertainty
from studies.inputs.schema import MeshSettings
from studies.job import Job
from studies.refinement.series import Level, MeshPlan, Sample


def failed(found):
    return {check.key: check.kind for check in found.checks if not check.passed}


@pytest.mark.parametrize(
    ("factor", "uncertainty", "failures"),
    [
        (1.14, 0.19, {"f.least": "verification"}),
        (1.14, 0.13, {}),
        (1.0, 0.0, {}),
        (0.99, 0.0, {"f": "design"}),
        (0.99, 0.19, {"f": "design"}),
    ],
)
def test_a_factor_passes_only_beyond_its_uncertainty(factor, uncertainty, failures):
    check_factor(found := Findings(), "f", "Factor", factor, 1.0, "", Uncertainty(uncertainty, "Refine."))
    assert failed(found) == failures


@pytest.fixture(scope="module")
def stretched():
    """A block in uniform tension, which any mesh has exactly, at a safety factor of 1.14."""
    part = Part.from_shape(cq.Workplane().box(30, 10, 10), "S355")
    series = MeshPlan("block", part, MeshSettings(), 6 * mm).solve(Job(), lambda mesh: None, lambda _: {})
    strain = 355e6 / 1.14 / 210e9
    return series, recover(series.mesh, series.mesh.points * strain * np.array([1, -0.3, -0.3]))


def with_peaks(series, values):
    sizes = [4 * mm, 2 * mm, 1 * mm]
    samples = [{"max_von_mises": Sample(value, "MPa", "peak", (0, 0, 0))} for value in values]
    return replace(series, levels=tuple(Level(h, h, 0, sample) for h, sample in zip(sizes, samples, strict=True)))


def test_an_exact_field_has_no_uncertainty(stretched):
    check_strength(found := Findings(), "block", "Block", *stretched, required=1.13, note="")
    assert found.values["block.safety_factor"].value == pytest.approx(1.14) and not failed(found)
    assert found.values["block.yield_strength"].value == 355e6


@pytest.mark.parametrize("sign", ["peak_jump", "error"])
def test_each_sign_of_error_alone_stops_a_pass(stretched, sign):
    series, stress = stretched
    check_strength(found := Findings(), "block", "Block", series, replace(stress, **{sign: 0.19}), required=1, note="")
    assert failed(found) == {"block.safety_factor.least": "verification"}


def test_several_meshes_give_the_uncertainty_by_their_gci_or_their_change(stretched):
    series, stress = stretched

    def share(values):
        return peak_uncertainty(with_peaks(series, values), "max_von_mises", stress, None).share

    assert share([84, 96, 99]) == pytest.approx(1.25 * 1 / 99)  # second order, towards 100
    assert share([70, 80, 100]) == pytest.approx(0.3)
    assert peak_uncertainty(series, "", stress, Uncertainty(0.49, "Corners.")) == Uncertainty(0.49, "Corners.")


@pytest.mark.parametrize(
    ("example", "settings", "key"),
    [
        ("part", {"analyses": ["static"], "mesh.size": "10 mm", "loads.0.force": ["0 N", "0 N", "-100 N"]}, "static"),
        pytest.param("tipper-redesigned", {"mesh.size": "18 mm"}, "A.rocker.fe", marks=pytest.mark.slow),
        ("cab-spring", {"operation.heights": 5, "mesh.size": "9 mm"}, "piston"),
    ],
)
def test_studies_share_the_rule(example, settings, key):
    where = {"static": "required_safety_factor", "A.rocker.fe": "hoists.A.rocker.required_safety_factor"}
    sized = {"hoists.A.rocker": {"thickness": "65 mm", "pin_diameter": "80 mm"}} if key == "A.rocker.fe" else {}
    factor = studies.run(example, settings | sized)[f"{key}.safety_factor"]
    result = studies.run(example, settings | sized | {where.get(key, "piston.required_safety_factor"): factor / 1.02})
    assert result.exit_code == 3 and failed(result)[f"{key}.safety_factor.least"] == "verification"


@pytest.mark.parametrize("example", ["air-spring", "bolted-joint", "compressor", "flywheel-thesis", "tipper", "part"])
def test_every_result_has_keyed_checks_and_says_what_it_left_out(example, tmp_path):
    result = studies.run(example, fe=False)
    report = result.save(tmp_path, pictures=False).read_text()
    document = json.loads((tmp_path / "results.json").read_text())
    keys = [check["key"] for check in document["checks"]]
    assert all(keys) and len(set(keys)) == len(keys)
    assert document["not_checked"] == list(result.not_checked) != []
    assert report.index("Not checked") < report.index("<table")
    count = len(document["warnings"])
    assert (f", with {count} warning" in document["verdict"]) == bool(count)
    assert not any("factor" in check.name and check.unit != "1" for check in result.checks)


POST = """
study = "part"
required_safety_factor = 1.25
geometry = { script = "post.py", material = "S235" }
supports = [{ face = "<Z", type = "fixed" }]
loads = [{ face = 6, force = ["200 N", "0 N", "-24 kN"] }]
mesh = { size = "12 mm" }
"""


def write_post(folder, length=500):
    Path(folder).mkdir(exist_ok=True)
    Path(folder, "post.py").write_text(f"import cadquery as cq\nresult = cq.Workplane().rect(20, 20).extrude({length})")
    Path(folder, "case.toml").write_text(POST)


@pytest.mark.slow
def test_each_row_of_a_sweep_carries_its_warnings(crosshead):
    write_post(".")
    command = ("sweep", "case.toml", "--vary", "loads.0.force.2=-24 kN,-6 kN", "--jobs", 1)
    code, printed = crosshead(*command)
    rows = list(csv.DictReader(Path("results/case-sweep/sweep.csv").read_text().splitlines()))
    assert code == 1 and [row["status"] for row in rows] == ["fail", "pass"]
    for row in rows:
        warnings = json.loads(Path("results/case-sweep", row["folder"], "results.json").read_text())["warnings"]
        assert row["warnings"] == " | ".join(warnings) and "bends the part further" in row["warnings"]
        assert f"1 {row['status']}, with {len(warnings)} warning" in printed
        assert row["verdict"] in Path("results/case-sweep/report.html").read_text()
    assert "0 to run" in crosshead(*command)[1]


def test_a_face_number_that_has_become_another_face_is_refused(crosshead):
    write_post(".", 100)
    assert crosshead("run", "case.toml", "--no-fe", "--no-pictures", "--out", "first")[0] == 0
    assert 'area = "400 mm^2"' in Path("first/case.toml").read_text()
    assert crosshead("run", "first/case.toml", "--no-fe", "--no-pictures", "--out", "again")[0] == 0
    assert Path("again/case.toml").read_text().count("[numbered_faces.6]") == 1
    with Path("first/inputs/post.py").open("a") as script:
        script.write(".edges('|Z').chamfer(2)")
    code, printed = crosshead("run", "first/case.toml", "--no-fe", "--out", "changed")
    assert code == 2 and "face 6 was 400 mm² at (0, 0, 100 mm)" in printed


def test_two_cases_with_one_file_name_both_keep_their_results(crosshead, values_in):
    write_post("short", 100)
    write_post("long", 300)
    for folder in ("short", "short", "long"):
        printed = crosshead("run", f"{folder}/case.toml", "--no-fe", "--no-pictures")[1]
        assert ("is kept in" in printed) == (folder == "long")
    (kept,) = Path("results").glob("case-*")
    assert (values_in(kept)["volume"], values_in("results/case")["volume"]) == pytest.approx((40e-6, 120e-6))
