"""Result folders open again as they were saved, and compare."""

import json
import re
import shutil
from pathlib import Path

import pytest

import studies

RELEASED = Path(__file__).parents[2] / "released"


@pytest.fixture(scope="module")
def bolt(tmp_path_factory):
    result = studies.run("bolted-joint", fe=False)
    return result, result.save(tmp_path_factory.mktemp("bolt")).parent


def test_a_run_opens_as_it_was_saved(bolt, tmp_path):
    result, folder = bolt
    opened = studies.load(folder)
    for name in ("values", "checks", "warnings", "remarks", "not_checked", "case_files", "verdict", "fe", "exit_code"):
        assert getattr(opened, name) == getattr(result, name)
    assert opened.plot("joint diagram").size == result.plot("joint diagram").size
    assert result.verdict in repr(opened)
    assert studies.load(opened.save(tmp_path / "copy")).values == result.values


def test_a_run_of_the_first_release_opens():
    opened = studies.load(RELEASED / "format-1")
    assert opened["mass"] == pytest.approx(7850 * 0.4 * 0.02 * 0.012)
    assert str(opened.values["mesh.size"]) == "30 mm"
    assert (opened.verdict, opened.exit_code, opened.verified) == ("PASS: every check passes.", 0, True)
    assert len(opened.warnings) == 2
    assert set(opened.case_files) == {"case.toml", "inputs/cantilever.py"}


def test_a_sweep_of_the_first_release_opens():
    opened = studies.load(RELEASED / "format-1-sweep")
    computed, refused = opened.points
    assert [point.settings for point in opened.points] == [{"bolt.size": "M14"}, {"bolt.size": "M99"}]
    assert (opened.status_of(computed), opened.status_of(refused)) == ("unverified", "bad input")
    assert computed.values["torque.lower"] == studies.load(computed.folder)["torque.lower"] > 0


def test_a_sweep_opens_as_it_was_returned(tmp_path):
    vary = {"bolt.size": ["M8", "M14", "=M99"], "joint.required_slip_factor": [1.5]}
    swept = studies.sweep("bolted-joint", vary, out=tmp_path, fe=False, jobs=1)
    assert studies.load(tmp_path) == swept
    assert [point.exit_code for point in swept.points] == [1, 0, 2]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format": 99}, "newer Crosshead"),
        ({"format": None}, "states no format"),
        ({"checks": [{}]}, "damaged (checks.0.name"),
        ({"values": {"mass": {"value": "heavy", "unit": "kg"}}}, "damaged (values.mass.value"),
        ({"values": {"mass": {"value": 1, "unit": "stone"}}}, "the unit 'stone'"),
        ({"exit_code": 1}, "does not follow from its checks"),
    ],
)
def test_a_damaged_folder_is_refused(change, message, tmp_path):
    document = json.loads((RELEASED / "format-1/results.json").read_text(encoding="utf-8"))
    (tmp_path / "results.json").write_text(json.dumps(document | change))
    with pytest.raises(studies.InputError, match=re.escape(message)):
        studies.load(tmp_path)


def row(printed, start):
    (line,) = (line for line in printed.splitlines() if line.strip().startswith(start))
    return " ".join(line.split())


def test_compare_shows_what_changed(bolt, crosshead):
    result, folder = bolt
    smaller = studies.run("bolted-joint", {"bolt.size": "M8"}, fe=False)
    smaller.save("small", pictures=False)
    code, printed = crosshead("compare", folder, "small")
    assert code == 0
    assert row(printed, "bolt.size") == "bolt.size M12 M8"
    assert re.search("pass: .* FAIL: ", row(printed, "Torque window"))
    change = 100 * (smaller["permissible_preload"] / result["permissible_preload"] - 1)
    assert row(printed, "permissible_preload").endswith(f" {change:.0f} %")
    assert "bolt.grade" not in printed


def test_compare_sees_a_changed_input_file_and_an_old_release(bolt, crosshead):
    _, folder = bolt
    shutil.copytree(folder, "other")
    Path("other/inputs/bolt-loads.csv").write_text("changed")
    _, printed = crosshead("compare", folder, "other")
    assert "its contents differ" in row(printed, "inputs/bolt-loads.csv")
    assert re.search(r"All \d+ are the same", printed)

    (old,) = (RELEASED / "format-1-sweep/points").iterdir()
    _, printed = crosshead("compare", old, folder)
    assert row(printed, "Working stress").count("pass: ") == 2
    assert "not checked pass" in row(printed, "Slip factor")


@pytest.mark.parametrize(
    ("other", "message"),
    [
        ("nowhere", "no such folder"),
        (".", "holds no result"),
        ("format-1", "share no"),
        ("format-1-sweep", "many runs"),
    ],
)
def test_compare_refuses_what_it_cannot_compare(other, message, bolt, crosshead):
    code, printed = crosshead("compare", bolt[1], RELEASED / other)
    assert code == 2
    assert message in printed
