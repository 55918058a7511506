import json
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import studies
from studies.inputs.case_file import examples, read_toml
from studies.machines.compressor.assess import assess
from studies.machines.compressor.fe.dynamic import _worse_of
from studies.machines.compressor.fe.model import PistonModel
from studies.machines.compressor.fe.slap import Slap

COARSE = {"mesh.size": "9 mm"}
KEYS = "reciprocating_mass peak_thrust peak_thrust_angle mean_friction fe.peak_thrust fe.mean_error"
KEYS += " fe.lateral_travel fe.max_von_mises fe.crown_deflection"


def plain_only(**changes):
    case = read_toml(examples()["compressor"])
    del case["designs"]["guided"]
    return case | {"crank_train": {"fe": False}} | changes


@pytest.fixture(scope="module")
def result():
    return studies.run("compressor", COARSE | {"crank_train.fe": False})


def assert_thrust_agrees(result, design):
    assert result[f"{design}.fe.peak_thrust"] == pytest.approx(result[f"{design}.peak_thrust"], rel=0.01)
    assert result[f"{design}.fe.mean_error"] < 0.01


@pytest.mark.parametrize(("design", "rod"), [("conventional", 0.06), ("guided", 0.03)])
def test_thrust_both_ways(result, design, rod):
    assert result.exit_code == 0
    assert {f"{design}.{key}" for key in KEYS.split()} <= set(result.values)
    assert result["interstage_pressure"] == pytest.approx(1e5 * np.sqrt(15))
    assert_thrust_agrees(result, design)
    angle = result[f"{design}.peak_thrust_angle"]
    inertia = result[f"{design}.reciprocating_mass"] * 0.015 * 104.72**2 * np.cos(angle)
    by_hand = (14e5 * np.pi * 0.03**2 - inertia) * np.tan(np.arcsin(0.015 / rod * np.sin(angle)))
    assert result[f"{design}.peak_thrust"] == pytest.approx(abs(by_hand), rel=0.003)


@pytest.mark.slow
def test_a_much_larger_faster_compressor():
    larger = {"cylinder.bore": "140 mm", "cylinder.stroke": "80 mm", "speed": "2000 rpm", "mesh.size": "20 mm"}
    larger |= {"designs.conventional.rod_length": "170 mm", "designs.guided.rod_length": "90 mm"}
    result = studies.run("compressor", larger | {"cylinder.clearance_volume": "4 %", "gas.polytropic_index": 1.3})
    assert result.exit_code == 0
    assert_thrust_agrees(result, "conventional")
    assert_thrust_agrees(result, "guided")
    assert not [check for check in result.checks if check.kind == "published"]


@pytest.mark.slow
def test_the_cross_check_catches_a_wrong_model(monkeypatch):
    build = PistonModel.__init__

    def with_too_much_gas(self, case, machine, mesh, pressure, gap):
        build(self, case, machine, mesh, lambda angles: 1.02 * pressure(angles), gap)

    monkeypatch.setattr(PistonModel, "__init__", with_too_much_gas)
    result = studies.run(plain_only(), COARSE | {"transient.steps": 1440})
    assert result.exit_code == 3
    assert "conventional: peak thrust" in [check.name for check in result.checks if not check.passed]


@pytest.mark.slow
def test_a_thin_crown_that_fails_on_a_fine_mesh_does_not_pass_on_a_coarse_one():
    thin = {"piston.crown_thickness": "2.8 mm", "piston.required_safety_factor": 2.6, "gas.delivery_pressure": "20 bar"}
    coarse = studies.run(plain_only(), thin | {"mesh.size": "6 mm"})  # at 3 mm, the factor is 2.5
    passed = {check.key: check.passed for check in coarse.checks}
    assert passed["conventional.piston.safety_factor"] and not passed["conventional.piston.safety_factor.least"]


@pytest.mark.slow
def test_slap():
    result = studies.run(plain_only(), COARSE | {"piston.clearance": "20 um"})
    assert result.exit_code == 0
    assert_thrust_agrees(result, "conventional")
    assert 40e-6 < result["conventional.fe.lateral_travel"] < 60e-6  # the gap, and the skirt's compliance
    assert result["conventional.slap.count"] == 2
    assert 2 < np.degrees(result["conventional.slap.angle"]) % 180 < 20
    # A point mass pushed by a thrust that grows as k·t crosses a gap g at a speed of (4.5 g² k/m)^⅓.
    growth = 2.873e5 * np.pi * 0.03**2 * 0.25 * 104.72
    free_flight = (4.5 * 40e-6**2 * growth / result["conventional.reciprocating_mass"]) ** (1 / 3)
    assert result["conventional.slap.speed"] == pytest.approx(free_flight, rel=0.35)  # the piston also tilts


@pytest.mark.parametrize("order", [1, -1])
def test_each_figure_is_the_worse_of_two_time_steps(result, order):
    """The run with half the thrust tilts by 0.02 rad, and takes the crown 1 mm aside: over the lands' 0.3 mm."""
    variant = result.solution.variants[0]
    pressing = variant.fe.dynamic
    rocking = replace(
        pressing,
        cycle=SimpleNamespace(peak_thrust=pressing.cycle.peak_thrust / 2),
        pin_travel_range=8e-4,
        peak_crown_travel=1e-3,
        peak_tilt=0.02,
        slaps=[Slap(angle=0.1, speed=0.2, force=300)],
    )
    worse = _worse_of(*[pressing, rocking][::order])
    variant = replace(variant, fe=replace(variant.fe, dynamic=worse))
    found = assess(replace(result.solution, variants=(variant,)))
    keys = ("fe.lateral_travel", "fe.tilt", "slap.force", "fe.dynamic_peak_thrust")
    assert [found.values[f"conventional.{key}"].value for key in keys] == [8e-4, 0.02, 300, pressing.cycle.peak_thrust]
    (lands,) = (check for check in found.checks if check.key == "conventional.land_clearance")
    assert (lands.value, lands.reference, lands.passed) == (1e-3, pytest.approx(3e-4), False)


@pytest.mark.slow
def test_run_folder(result, tmp_path):
    report = result.save(tmp_path / "out").read_text()
    document = json.loads((tmp_path / "out/results.json").read_text())
    assert (document["format"], document["verified"]) == (1, True)
    assert document["values"]["conventional.peak_thrust"]["unit"] == "N"
    assert {"guided/assembly.step", "guided/piston.vtu", "curves/side-thrust.csv"} <= set(document["files"])
    assert report.index("PASS") < report.index("Checks") < report.index("data:image/gif")
    assert "inferred" in report


@pytest.mark.slow
def test_closed_form_alone_is_unverified_and_its_case_runs_again(crosshead, values_in):
    code, printed = crosshead("run", "compressor", "--no-fe", "--no-pictures", "--set", "cylinder.bore=2.5 in")
    assert code == 0 and "UNVERIFIED" in printed and "report.html" in printed
    assert crosshead("run", "results/compressor/case.toml", "--no-fe", "--no-pictures", "--out", "again")[0] == 0
    assert values_in("again") == values_in("results/compressor")


def test_required_bearing_life_is_a_design_check():
    assert studies.run("compressor", {"designs.guided.required_life": "2000 h"}, fe=False).exit_code == 1


def test_measured_trace_replaces_the_cycle(crosshead, values_in):
    Path("trace.csv").write_text("angle [deg],pressure [bar]\n" + "".join(f"{a},6\n" for a in range(0, 360, 10)))
    crosshead("new", "compressor")
    changes = ("--set", "gas.trace=trace.csv", "--set", "speed=1 rpm", "--no-fe", "--no-pictures")
    assert crosshead("run", "compressor.toml", *changes)[0] == 0
    expected = 5e5 * np.pi * 0.03**2 * np.tan(np.arcsin(0.25))
    assert values_in("results/compressor")["conventional.peak_thrust"] == pytest.approx(expected, rel=1e-5)
    assert Path("results/compressor/inputs/trace.csv").exists()


@pytest.mark.parametrize("angles", [range(0, 250, 2), range(0, 315, 5)])
def test_a_trace_with_a_hole_is_refused(tmp_path, angles):
    rows = "".join(f"{angle},6\n" for angle in (*angles, 360))
    (tmp_path / "trace.csv").write_text(f"angle [deg],pressure [bar]\n{rows}")
    with pytest.raises(studies.InputError, match=f"row {len(angles) + 2}.*missing"):
        studies.run("compressor", {"gas.trace": str(tmp_path / "trace.csv")}, fe=False)


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("cylinder.bore=60", "cylinder.bore: 60 has no unit"),
        ("cylinder.bore=60 kg", "cylinder.bore: 'kg' is not a unit of length"),
        ("cylinder.bor=60 mm", "cylinder.bor: unknown key; did you mean 'bore'"),
        ("designs.guided.frition=0.1", "did you mean 'friction'"),
        ("designs.guided.rod_length=14 mm", "designs.guided.rod_length"),
        ("designs.conventional.rod_length=25 mm", "designs.conventional.rod_length"),
        ("piston.crown_thickness=25 mm", "piston.crown_thickness"),
        ("piston.material=cheese", "piston.material: unknown material"),
        ("piston.material={density='1 kg/m^3', young='1 GPa'}", "piston.material.young: unknown key"),
        ("gas.delivery_pressure=0.5 bar", "gas.delivery_pressure"),
        ("gas.delivery_pressure=14 barg", "is gauge"),
        ("mesh.size=0.05 mm", "mesh.size: a mesh size of 0.05 mm"),
        ("speed=-1000 rpm", "speed: must be at least"),
        ("study=compresor", "did you mean 'compressor'"),
    ],
)
def test_bad_input_names_the_key(crosshead, setting, words):
    code, printed = crosshead("run", "compressor", "--set", setting)
    assert code == 2 and words in printed and "compressor.toml" in printed
    assert not Path("results").exists()


@pytest.mark.slow
def test_a_hung_mesher_is_exit_code_3(crosshead):
    code, printed = crosshead("run", "compressor", "--set", "mesh.time_limit=0.01 s", "--set", "mesh.size=2.9 mm")
    assert code == 3 and "mesher" in printed
