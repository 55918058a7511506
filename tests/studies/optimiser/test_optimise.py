"""``crosshead optimise`` and ``studies.optimise``, on real studies."""

import csv
import json
import math
from pathlib import Path

import pytest

import studies
from studies.optimiser.runs import SearchRuns
from studies.sweeps.worker import _Process

HEIGHT = "geometry.parameters.height"
BENDING = {"analyses": ["static"], "mesh.size": "10 mm", "loads.0.force": ["0 N", "0 N", "-1 kN"]}
LIGHTEST_HEIGHT = math.sqrt(6 * 1000 * 400 / (20 * 355))  # mm, from σ = 6FL / bh² at yield
BOLTS = ("bolted-joint", "--no-fe", "--minimise", "permissible_torque", "--out", "out")


def rows_of(folder):
    return list(csv.DictReader(Path(folder, "runs.csv").read_text().splitlines()))


def index_of(folder):
    return json.loads(Path(folder, "results.json").read_text())


def test_a_cantilevers_lightest_height(tmp_path):
    found = studies.optimise("part", {HEIGHT: "10 mm..40 mm"}, minimise="mass", settings=BENDING, out=tmp_path, jobs=1)
    height = float(found.settings[HEIGHT].removesuffix(" mm"))
    assert height == pytest.approx(LIGHTEST_HEIGHT, rel=0.03)
    assert found.exit_code == 0 and found.best.verified
    assert "Safety factor on yield" in found.remarks[0]
    index = index_of(tmp_path)
    assert index["settings"] == found.settings and index["runs"] == len(rows_of(tmp_path))
    assert index["values"]["mass"]["value"] == pytest.approx(7850 * 0.4 * 0.02 * height / 1000)
    assert studies.load(tmp_path / "best")["mass"] == found.best["mass"]
    assert list(tmp_path.glob("best/pictures/*")) and "run by run" in (tmp_path / "report.html").read_text()


@pytest.mark.slow
def test_the_smallest_bolt_and_then_a_search_in_which_nothing_passes(crosshead):
    code, printed = crosshead("optimise", *BOLTS, "--vary", "bolt.size=M16,M10,M13,M12,M14", "--pdf")
    assert code == 0 and "bolt.size = M12" in printed and "It is held by a design check" in printed
    codes = {row["bolt.size"]: row["exit_code"] for row in rows_of("out")}
    assert codes == {"M10": "1", "M12": "0", "M13": "2", "M14": "0", "M16": "0"}
    assert index_of("out/best")["verified"] and Path("out/best/report.pdf").read_bytes().startswith(b"%PDF")
    opened = studies.load("out")
    assert (opened.settings, opened.exit_code, len(opened.runs.points)) == ({"bolt.size": "M12"}, 0, 5)
    assert opened.best.verified and "are the same" in crosshead("compare", "out", "out/best")[1]

    code, printed = crosshead("optimise", *BOLTS, "--vary", "bolt.size=M8,M10")
    assert code == 1 and "FAIL" in printed and "bolt.size = M10" in printed and "It fails a design check" in printed
    assert index_of("out")["settings"] == {} and index_of("out/nearest-miss")["exit_code"] == 1
    assert not list(Path("out").glob("best/**/*.*"))
    opened = studies.load("out")
    assert (opened.best, opened.exit_code, opened.nearest_miss.exit_code) == (None, 1, 1)


@pytest.mark.slow
def test_a_winner_on_the_closed_form_that_fails_in_full_is_no_winner(tmp_path):
    """Without finite elements a part has no check, so the search ends at the lowest height."""

    def lightest(*heights):
        vary = {HEIGHT: [f"{height} mm" for height in heights]}
        return studies.optimise("part", vary, minimise="mass", settings=BENDING, fe=False, out=tmp_path, jobs=1)

    fallen_back = lightest(17, 22, 30)
    assert (fallen_back.exit_code, fallen_back.settings) == (0, {HEIGHT: "22 mm"})
    assert "does not pass when it is run again" in fallen_back.warnings[0]
    failed = lightest(15, 17)
    assert (failed.exit_code, failed.best, failed.settings) == (1, None, {HEIGHT: "17 mm"})
    assert failed.verdict.startswith("FAIL") and failed.nearest_miss.exit_code == 1


@pytest.mark.slow
def test_a_design_that_only_a_coarse_mesh_passes_is_no_winner(tmp_path, monkeypatch):
    """No shape is known whose coarse mesh hides so much, so the refined run stands in for one with twice the load."""
    run = SearchRuns._run
    twice = {"loads.0.force": ["0 N", "0 N", "-2 kN"]}
    monkeypatch.setattr(
        SearchRuns,
        "_run",
        lambda self, points: run(self, [each | twice if "mesh" in each else each for each in points]),
    )
    found = studies.optimise(
        "part", {HEIGHT: ["22 mm", "32 mm"]}, minimise="mass", settings=BENDING, out=tmp_path, jobs=1
    )
    assert found.exit_code == 0 and found.settings == {HEIGHT: "32 mm"}
    assert "does not pass when it is run again on a finer mesh" in found.warnings[0]


@pytest.mark.slow
def test_a_search_resumes_on_the_same_process_and_says_where_its_range_ends(tmp_path, monkeypatch):
    started = []
    start = _Process.__init__
    monkeypatch.setattr(_Process, "__init__", lambda self: started.append(start(self)))

    def search(**options):
        vary = {"tightening.utilisation": "0.7..0.9"}
        return studies.optimise("bolted-joint", vary, maximise="permissible_preload", fe=False, out=tmp_path, **options)

    assert "limit of 4 runs" in search(max_runs=4, jobs=1).warnings[0]
    early = {path: path.stat().st_mtime_ns for path in tmp_path.glob("points/*/results.json")}
    whole = search(jobs=1)
    assert len(early) == 4 and all(path.stat().st_mtime_ns == when for path, when in early.items())
    assert whole.settings == {"tightening.utilisation": 0.9} and "upper end" in whole.remarks[-1]
    assert search(jobs=2).runs.points == whole.runs.points
    assert len(started) == 2


@pytest.mark.slow
def test_a_cluster_makes_the_same_search(tmp_path, cluster):
    address, _ = cluster
    vary = {"bolt.size": ["M10", "M12"], "tightening.utilisation": "0.6..0.9"}
    options = {"minimise": "permissible_torque", "fe": False}
    remote = studies.optimise("bolted-joint", vary, out=tmp_path / "remote", scheduler=address, **options)
    local = studies.optimise("bolted-joint", vary, out=tmp_path / "local", jobs=2, **options)
    assert remote.exit_code == 0 and remote.settings == local.settings
    assert [point.values for point in remote.runs.points] == [point.values for point in local.runs.points]


@pytest.mark.slow
def test_a_mistyped_objective_is_refused_after_the_first_runs(crosshead):
    vary = ("--vary", "tightening.utilisation=0.6..0.9")
    code, printed = crosshead("optimise", "bolted-joint", *vary, "--no-fe", "--minimise", "torque.lowr", "--out", "out")
    assert code == 2 and "did you mean 'torque.lower'" in printed
    assert len(list(Path("out/points").iterdir())) == 2


@pytest.mark.parametrize("held", ["part", "sweep", "optimisation"])
def test_no_kind_of_result_replaces_another(crosshead, held):
    Path("out").mkdir()
    Path("out/results.json").write_text(json.dumps({"study": held, "files": ["results.json"]}))
    vary = ("--vary", "loss_limit=0.2,0.3")
    commands = {"part": ("run",), "sweep": ("sweep", *vary), "optimisation": ("optimise", *vary, "--minimise", "x")}
    for command, *options in (words for kind, words in commands.items() if kind != held):
        code, printed = crosshead(command, "torque-audit", *options, "--out", "out")
        assert code == 2 and "which would be lost" in printed


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--vary", "geometry.parameters.heigth=5 mm..9 mm"], "did you mean 'height'"),
        (["--vary", "mesh.sise=5 mm..9 mm"], "did you mean 'size'"),
        (["--vary", "mesh.size=5..9"], "has no unit"),
        (["--vary", f"{HEIGHT}=5..9 mm"], "the same unit on both ends"),
        (["--vary", f"{HEIGHT}=9 mm..5 mm"], "the lower end first"),
        (["--vary", f"{HEIGHT}=5 mm...9 mm"], "one range of two numbers"),
        (["--vary", f"{HEIGHT}=2,5..9"], "one range of two numbers"),
        (["--vary", f"{HEIGHT}=5 mm"], "two choices or more"),
        (["--vary", f"{HEIGHT}=5..9", "--set", f"{HEIGHT}=7"], "both set and varied"),
        (["--vary", f"{HEIGHT}=5..9", "--maximise", "volume"], "exactly one of"),
        (["--vary", f"{HEIGHT}=5..9", "--max-runs", "0"], "--max-runs"),
        ([], "nothing to vary"),
    ],
)
def test_bad_searches_are_refused_at_once(crosshead, arguments, words):
    code, printed = crosshead("optimise", "part", "--minimise", "mass", *arguments)
    assert code == 2 and words in printed and not Path("results").exists()


def test_a_pair_is_taken_neither_for_a_range_nor_for_choices(tmp_path):
    with pytest.raises(studies.InputError, match="give a range as text"):
        studies.optimise("part", {HEIGHT: (5, 9)}, minimise="mass", out=tmp_path)
