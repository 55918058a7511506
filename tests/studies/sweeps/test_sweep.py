import csv
from pathlib import Path

import numpy as np
import psutil
import pytest

import studies
from studies.sweeps.points import split_values, table_rows

SIZES = {"bolt.size": ["M10", "M12", "M14", "M13"], "joint.clamp_length": ["30 mm", "10 mm"]}
CANTILEVER = {"analyses": ["static"], "mesh.size": "12 mm"}
FORCES = {"loads.0.force.2": [f"{-force} N" for force in (50, 100, 150, 200, 600, 700)] + ["heavy"]}


def test_a_grid_with_failed_and_impossible_points(crosshead):
    varied = [word for key, values in SIZES.items() for word in ("--vary", f"{key}={','.join(values)}")]
    code, printed = crosshead("sweep", "bolted-joint", *varied, "--no-fe", "--out", "out", "--jobs", 2)
    rows = list(csv.DictReader(Path("out/sweep.csv").read_text().splitlines()))
    assert code == 1 and "8 points" in printed
    assert [row["exit_code"] for row in rows] == ["1", "2", "0", "2", "0", "2", "2", "2"]
    assert "bolt.shank_length" in rows[1]["reason"] and "unknown size" in rows[6]["reason"]
    alone = studies.run("bolted-joint", {"bolt.size": "M14", "joint.clamp_length": "30 mm"}, fe=False)
    assert float(rows[4]["torque.lower [N*m]"]) == pytest.approx(alone["torque.lower"], rel=1e-11)
    assert Path("out", rows[4]["folder"], "results.xlsx").exists()
    assert "Trade-off" in Path("out/report.html").read_text()


@pytest.mark.slow
def test_an_interrupted_sweep_resumes_and_a_changed_one_does_not(tmp_path):
    def interrupt(line):
        if line.startswith("Finished 2"):
            raise KeyboardInterrupt

    options, vary, lines = {"out": tmp_path, "fe": False, "jobs": 1}, {"loss_limit": [0.1, 0.2, 0.3, 0.4]}, []
    with pytest.raises(KeyboardInterrupt):
        studies.sweep("torque-audit", vary, progress=interrupt, **options)
    alive = [child for child in psutil.Process().children() if child.status() != psutil.STATUS_ZOMBIE]
    assert not [child for child in alive if "serve()" in " ".join(child.cmdline())]
    done = {path: path.stat().st_mtime_ns for path in tmp_path.glob("points/*/results.json")}
    result = studies.sweep("torque-audit", vary, progress=lines.append, **options)
    assert lines[0] == "4 points, 2 to run" and all(path.stat().st_mtime_ns == when for path, when in done.items())
    assert [point.values["bolts_over_loss_limit"] for point in result.points][2:] == [3, 0]
    studies.sweep("torque-audit", vary, settings={"title": "Other"}, progress=lines.append, **options)
    assert "4 points, 4 to run" in lines


@pytest.mark.slow
def test_a_point_whose_folder_was_reused_is_run_again(tmp_path):
    def swept():
        return studies.sweep("torque-audit", {"loss_limit": np.array([0.3])}, out=tmp_path, fe=False).points[0]

    studies.run("torque-audit", {"loss_limit": 0.9}, fe=False).save(swept().folder, pictures=False)
    assert swept().values["bolts_over_loss_limit"] == 3


def test_a_run_and_a_sweep_do_not_replace_each_other(crosshead):
    run, sweep = ("run", "torque-audit", "--no-pictures"), ("sweep", "torque-audit", "--vary", "loss_limit=0.3")
    for first, second in ((run, sweep), (sweep, run)):
        assert crosshead(*first, "--out", first[0])[0] == 1
        code, printed = crosshead(*second, "--out", first[0])
        assert code == 2 and f"holds a {first[0]}" in printed


@pytest.mark.slow
def test_a_cluster_gives_the_local_numbers_though_a_worker_is_killed(tmp_path, cluster):
    address, workers = cluster

    def kill_one(line):
        if line.startswith("Finished 1 "):
            workers[0].kill()

    remote = studies.sweep(
        "part", FORCES, settings=CANTILEVER, out=tmp_path / "remote", scheduler=address, progress=kill_one
    )
    local = studies.sweep("part", FORCES, settings=CANTILEVER, out=tmp_path / "local", jobs=2)
    assert workers[0].poll() is not None
    assert [point.exit_code for point in remote.points] == [0, 0, 0, 0, 1, 1, 2]
    assert [point.values for point in remote.points] == [point.values for point in local.points]


@pytest.mark.slow
def test_a_point_that_crashes_its_process_is_recorded(tmp_path):
    (tmp_path / "size.py").write_text("SIDE = 10")
    (tmp_path / "good.py").write_text("import cadquery, size\nresult = cadquery.Workplane().box(500, size.SIDE, 10)")
    (tmp_path / "crash.py").write_text("import os\nos._exit(9)")
    scripts = {"geometry.script": [str(tmp_path / name) for name in ("crash.py", "good.py")]}
    crashed, good = studies.sweep(
        "part", scripts, settings={"probes": {}, "faces.tip": ">X"}, out=tmp_path / "out", fe=False
    ).points
    assert (crashed.exit_code, good.exit_code) == (3, 0) and "died" in crashed.reason
    assert good.values["volume"] == pytest.approx(50e-6)


def test_points_from_a_table(tmp_path):
    text = "Variants\n\nCylinder.Bore (mm);SPEED;designs.Guided.friction;gas.stages\n62,5;900 rpm;0,003;3\n"
    (tmp_path / "points.csv").write_text(text, encoding="utf-16")
    (row,) = table_rows(tmp_path / "points.csv", {"designs": {"guided": {}}}, ["cylinder", "speed"])
    assert row == {"cylinder.bore": "62.5 mm", "speed": "900 rpm", "designs.guided.friction": 0.003, "gas.stages": 3}
    assert split_values("key", '1 mm, [0.1, 0.2],"a,b",10.9') == ["1 mm", [0.1, 0.2], "a,b", 10.9]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--vary", "cylinder.bor=60 mm,70 mm"], "did you mean 'bore'"),
        (["--vary", "cylinder.bore=60,5 mm,62,5 mm"], "may be one value or two"),
        (["--vary", "cylinder.bore=70 mm", "cylinder={bore='60 mm'}"], "would be undone"),
        ([], "nothing to vary"),
        (["--vary", "speed="], "list of values"),
        (["--vary", "speed=1 rpm", "--jobs", "0"], "--jobs"),
        (["--vary", *(f"{key}={','.join('1' * 30)}" for key in "abc")], "the limit is 10,000"),
    ],
)
def test_bad_sweeps_are_refused_at_once(crosshead, arguments, words):
    code, printed = crosshead("sweep", "compressor", *arguments)
    assert code == 2 and words in printed and not Path("results").exists()
