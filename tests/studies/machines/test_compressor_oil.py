import numpy as np
import pytest

import studies
from fem.laws.oil import RoughOil
from fem.special.slider import lubricated
from studies.inputs.case_file import examples, read_toml
from studies.inputs.quantities import Kind

QUICK = {"mesh.size": "9 mm", "transient.steps": 1440, "oil.steps": 180, "oil.cells": 16, "crank_train.fe": False}
OIL = {"oil.viscosity": "12 mPa s", "piston.clearance": "35 um", "piston.barrel": "10 um"}


def run(changes, fe=True):
    case = read_toml(examples()["compressor"])
    del case["designs"]["guided"]
    return studies.run(case, QUICK | OIL | changes, fe=fe)


def failed(result):
    return [check.key for check in result.checks if not check.passed and check.kind != "published"]


@pytest.fixture(scope="module")
def result():
    return run({"piston.pin_offset": "0.2 mm"})


def test_the_film_agrees_with_a_rigid_piston_and_energy_balances(result):
    assert failed(result) == []
    variant = result.solution.variants[0]
    frozen = variant.fe.oiled.frozen
    assert frozen.min_film == pytest.approx(result["conventional.oil.rigid.min_film"], rel=0.1)
    assert frozen.friction_power == pytest.approx(result["conventional.oil.rigid.friction_power"], rel=0.05)
    assert frozen.slap_speed == pytest.approx(result["conventional.oil.rigid.slap_speed"], rel=0.15)
    assert result["conventional.oil.energy_error"] < 0.005


def test_the_films_heat_is_the_work_that_the_piston_does_on_it(result):
    """This is a hundred times smaller than the gas's work, so the whole balance could not show an error in it."""
    oiled = result.solution.variants[0].fe.oiled
    cycle = oiled.cycle
    opening = (np.roll(cycle.gaps, -1, axis=0) - np.roll(cycle.gaps, 1, axis=0)) / 2
    squeeze_work = -(cycle.pressures * opening).sum(axis=0) @ cycle.film.areas
    assert oiled.heat == pytest.approx(squeeze_work + oiled.ride.friction_power * 0.06, rel=0.02)


def test_friction_is_a_little_over_petroffs(result):
    """Two pads of 2 asin(0.88) each and 36.6 mm long, in a gap of 35 µm and a third of the barrel."""
    area = 0.03 * 4 * np.arcsin(0.88) * 0.0366
    centred = 12e-3 * (0.015 * 104.72) ** 2 / 2 * area / 38.3e-6
    assert 1 < result["conventional.oil.friction_power"] / centred < 1.8


@pytest.mark.slow
def test_the_cross_check_catches_a_wrong_film(monkeypatch):
    whole_gap = RoughOil.flow_gap
    monkeypatch.setattr(RoughOil, "flow_gap", lambda oil, gap: 1.2 * whole_gap(oil, gap))
    assert "conventional.oil.rigid.friction_power" in failed(run({}))


def test_a_broken_film_fails_and_rubs():
    result = run({"oil.viscosity": "1 cP", "piston.clearance": "80 um", "piston.barrel": "0 um"}, fe=False)
    assert failed(result) == ["conventional.oil.min_film"]
    assert result["conventional.oil.min_film"] == 0
    assert result["conventional.oil.asperity_share"] > 0.5


@pytest.mark.slow
def test_heat_narrows_the_gap_that_the_film_runs_in():
    """Aluminium in iron, all at 70 °C."""
    hot = run({"temperatures.crown": "70 °C", "temperatures.liner": "70 °C"}, fe=False)
    cold = run({"piston.clearance": f"{hot['conventional.hot_clearance']} m"}, fe=False)
    assert hot["conventional.hot_clearance"] < 25e-6
    assert hot["conventional.oil.friction_power"] == pytest.approx(cold["conventional.oil.friction_power"], rel=0.01)


def test_a_seized_skirt_fails_and_has_no_film():
    result = run({"temperatures.crown": "150 °C", "temperatures.liner": "150 °C"}, fe=False)
    assert "conventional.hot_clearance" in failed(result)
    assert "conventional.oil.min_film" not in result.values


def test_oil_without_clearance_is_refused(crosshead):
    code, printed = crosshead("run", "compressor", "--set", "oil.viscosity=10 cP")
    assert code == 2 and "piston.clearance" in printed


@pytest.mark.slow
def test_a_film_that_does_not_converge_is_exit_code_3(crosshead, monkeypatch):
    monkeypatch.setattr(lubricated, "MAX_TURNS", 1)
    settings = ["mesh.size=9 mm", "oil.viscosity=6 cP", "piston.clearance=35 um", "oil.steps=180", "oil.cells=8"]
    code, printed = crosshead("run", "compressor", *(word for setting in settings for word in ("--set", setting)))
    assert code == 3 and "oil film did not converge" in printed


@pytest.mark.parametrize(
    "text", ["12 mPa·s", "12 mPa s", "12 mPas", "12 cP", "0.012 Pa*s", "0.012 N s/m^2", "0.12 poise"]
)
def test_viscosity_as_people_write_it(text):
    assert Kind("dynamic viscosity", "mPa*s").parse(text) == pytest.approx(0.012)


@pytest.mark.slow
def test_a_large_fast_piston_on_its_film():
    larger = {"cylinder.bore": "140 mm", "cylinder.stroke": "80 mm", "speed": "2000 rpm", "mesh.size": "20 mm"}
    larger |= {"designs.conventional.rod_length": "170 mm", "piston.clearance": "70 um", "piston.pin_offset": "-1.5 mm"}
    result = run(larger | {"transient.steps": 2880, "oil.steps": 360, "oil.cells": 16})
    assert [key for key in failed(result) if ".oil." in key or ".fe." in key] == []


@pytest.mark.slow
def test_the_example_with_oil_and_valves_passes():
    result = studies.run("compressor-oil", {"mesh.size": "5 mm"})
    assert result.exit_code == 0
    assert result["conventional.oil.energy_error"] < 0.005
    assert result["guided.bearing.life"] > 2000 * 3600
    saved = 1 - result["guided.bearing.friction_power"] / result["conventional.oil.friction_power"]
    assert result["guided.oil.friction_saved"] == pytest.approx(saved)
