"""Designs that a run has the means to fail."""

import numpy as np
import pytest

import studies
from studies.inputs.case_file import examples, read_toml

QUICK = {"mesh.size": "9 mm", "crank_train.fe": False}


def run(design, changes, fe=False):
    case = read_toml(examples()["compressor"])
    case["designs"] = {design: case["designs"][design]}
    return studies.run(case, QUICK | changes, fe=fe)


def failed(result):
    return [check.key for check in result.checks if not check.passed and check.kind == "design"]


def test_a_crown_too_hot_for_its_alloy_fails_unless_its_share_is_given():
    hot = {"temperatures.crown": "260 °C", "temperatures.liner": "90 °C", "piston.clearance": "200 um"}
    hot |= {"piston.required_safety_factor": 1.5}
    assert failed(run("conventional", hot)) == ["conventional.piston.hot_safety_factor"]
    known = run("conventional", hot | {"temperatures.strength_share": "50 %"})
    assert failed(known) == []
    assert known["conventional.piston.hot_safety_factor"] == known["conventional.piston.crown.safety_factor"] / 2


def test_the_first_stage_can_be_the_one_that_is_too_hot():
    gas = {"intake_temperature": "50 °C", "intercooler_temperature": "20 °C", "max_discharge_temperature": "140 °C"}
    result = run("conventional", {f"gas.{key}": value for key, value in gas.items()} | {"gas.polytropic_index": 1.3})
    assert failed(result) == ["conventional.discharge_temperature"]
    assert result["conventional.first_stage.discharge_temperature"] == pytest.approx(323.15 * 15 ** (0.15 / 1.3))


@pytest.mark.slow
def test_a_thin_pin_is_warned_of():
    assert any(
        "goes oval" in line for line in run("conventional", {"crank_train.pin_bore_diameter": "13.8 mm"}).warnings
    )


@pytest.mark.slow
def test_slap_in_a_loose_bearing_shortens_its_life():
    long_lived = {"rod_length": "100 mm", "rod_diameter": "40 mm", "row_spacing": "90 mm", "required_life": "2000 h"}
    changes = {f"designs.guided.{key}": value for key, value in long_lived.items()}
    changes |= {"cylinder.clearance_volume": "5 %", "gas.polytropic_index": 1.3}

    snug = run("guided", changes, fe=True)
    near_row, _ = snug.solution.variants[0].fe.dynamic.row_loads
    assert np.abs(near_row).max() == pytest.approx(snug["guided.bearing.peak_row_load"], rel=0.1)  # by statics
    assert failed(snug) == []

    loose = run("guided", changes | {"designs.guided.bearing_clearance": "120 um"}, fe=True)
    assert loose["guided.bearing.life"] == snug["guided.bearing.life"]
    assert failed(loose) == ["guided.bearing.life"]


@pytest.mark.slow
def test_the_pistons_fatigue_comes_from_its_mesh_even_without_the_contact_models():
    result = run("conventional", {"piston.skirt_thickness": "1 mm"}, fe=True)
    assert result["conventional.piston.fatigue_factor"] < result["conventional.piston.formula.fatigue_factor"] / 2
