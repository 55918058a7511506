"""The air spring's mould, its lobe at the least pressure, and an empty and a laden vehicle."""

from dataclasses import replace

import numpy as np
import pytest

import studies
from mechanisms.cured_wall import CuredWall
from studies.checks.findings import failures
from studies.inputs.case_file import EXAMPLES, examples, override, parse_case, read_toml
from studies.job import Job
from studies.machines.air_spring.assess import assess
from studies.machines.air_spring.compute import compute, with_membrane

GOOD = "air-spring-redesigned"
SHORT_SHEET = {"operation.heights": 3, "operation.pressures": ["3 bar"], "bellows.elements": 200}
CAB = {
    "bellows.mould_angle": "36 deg",
    "vehicle": {"empty_load": "1.2 kN", "laden_load": "2.8 kN", "supply_pressure": "8 bar"},
}
TRUCK = {
    "bellows.mandrel_diameter": "210 mm",
    "bellows.winding_angle": "45 deg",
    "bellows.mould_angle": "45 deg",
    "piston.diameter": "200 mm",
}


def closed_form(example, changes, without=()):
    case = override(read_toml(examples()[example]), SHORT_SHEET | changes)
    for key in without:
        table, _, name = key.rpartition(".")
        (case[table] if table else case).pop(name, None)
    return compute(parse_case(case, EXAMPLES), Job(fe=False))


def failed(found):
    return {check.key for check in failures(found.checks)}


def designed(example, changes):
    chosen = ("bellows.winding_angle", "bellows.mould_angle", "piston.diameter", "operation.extra_volume")
    return closed_form(example, changes, without=[key for key in chosen if key not in changes])


def test_the_thesis_spring_rides_too_hard_when_empty_and_the_redesign_passes():
    assert failed(assess(closed_form("air-spring", {}))) == {"empty.natural_frequency"}
    found = assess(closed_form(GOOD, {}))
    assert not failed(found) and not found.warnings
    assert not any("not given" in line for line in found.not_checked)


@pytest.mark.parametrize(
    ("example", "changes"),
    [
        ("cab-spring", CAB),
        ("convoluted-spring", {"bellows.convolutions": 3, "vehicle.empty_load": "2 kN"}),
        pytest.param(GOOD, {"piston.profile": "waisted", "piston.waist_diameter": "175 mm"}, marks=pytest.mark.slow),
        pytest.param(GOOD, {"piston.profile": "conical", "piston.foot_diameter": "240 mm"}, marks=pytest.mark.slow),
        pytest.param(GOOD, {"vehicle.empty_load": "2 kN", "operation.extra_volume": "0 L"}, marks=pytest.mark.slow),
        pytest.param(GOOD, {"bellows.mould_angle": "55 deg"}, marks=pytest.mark.slow),
    ],
)
def test_the_membrane_agrees_under_each_load(example, changes):
    solution = with_membrane(closed_form(example, changes))
    found = assess(solution)
    verified = {check.key: check.passed for check in found.checks if check.kind == "verification"}
    assert all(verified.values()) and {"empty.fe.natural_frequency", "fe.least_burst_pressure"} <= set(verified)
    assert ("fe.lobe_gap" in verified) == (example != "convoluted-spring")
    for name, load in solution.spring.case.vehicle.loads.items():
        assert solution.rides["fe."].by_load[name].point.force == pytest.approx(load, rel=1e-4)


@pytest.mark.slow
def test_a_wrong_closed_form_is_caught_and_does_not_move_the_membrane(monkeypatch):
    """A wall without rubber needs too little pressure for an empty cab."""
    load = CuredWall.load

    def rubberless(wall, advance, diameter):
        return load(replace(wall, shear_modulus=1e3), advance, diameter)

    changes = CAB | {"bellows.mould_angle": "45 deg", "vehicle.empty_load": "0.8 kN", "bellows.elements": 150}
    right = closed_form("cab-spring", changes).rides[""].by_load["empty"].point.pressure
    monkeypatch.setattr(CuredWall, "load", rubberless)
    found = assess(with_membrane(closed_form("cab-spring", changes)))
    assert {"empty.fe.pressure", "fe.lobe_gap"} <= failed(found)
    assert found.values["empty.fe.pressure"].value == pytest.approx(right, rel=0.005)


@pytest.mark.parametrize(
    ("example", "changes", "keys"),
    [
        (GOOD, {"vehicle.supply_pressure": "6 bar"}, {"laden.lift_pressure"}),
        (GOOD, {"vehicle.supply_pressure": "40 bar"}, {"vehicle.supply_pressure"}),
        (GOOD, {"vehicle.laden_load": "55 kN"}, {"laden.burst_factor"}),
        (GOOD, {"vehicle.laden_load": "70 kN", "requirements.burst_factor": 1}, {"laden.peak_diameter"}),
        (GOOD, {"requirements.fold_width": "45 mm"}, {"empty.fold_width"}),
        (GOOD, {"vehicle.empty_load": "3.5 kN"}, {"empty.least_pressure", "empty.natural_frequency"}),
        (GOOD, {"bellows.mould_angle": "55 deg"}, {"mould_clearance", "requirements.lobe_gap", "roll_margin"}),
        ("convoluted-spring", {"bellows.mould_angle": "38 deg"}, {"mould_diameter"}),
        ("convoluted-spring", {"requirements.empty_natural_frequency": "2 Hz"}, {"empty.natural_frequency"}),
    ],
)
def test_each_way_of_failing_fails_its_own_check(example, changes, keys):
    assert failed(assess(closed_form(example, changes))) == keys


def test_a_load_is_hardest_to_lift_out_of_a_waist():
    points = [[f"{depth} mm", f"{mm} mm"] for depth, mm in ((0, 209), (110, 209), (160, 180), (210, 209))]
    found = assess(closed_form(GOOD, {"piston": {"profile": "tabulated", "points": points}}))
    assert found.values["laden.lift_pressure"].value > 1.08 * found.values["laden.pressure"].value
    # The outer wall must pass the piston's top, which is wider than the waist from which it leaves.
    plain = assess(closed_form(GOOD, {}))
    assert found.values["lobe_gap"].value < plain.values["lobe_gap"].value - 0.0003


def test_the_thesis_truck_spring_rubs_when_new_if_its_piston_is_off_centre():
    """Kasım: 225 mm outside, on a piston of 200 mm, leaves 5.5 mm between walls of 3.5 mm."""
    found = assess(closed_form("air-spring", TRUCK | {"requirements.lobe_gap": "10 mm"}, without=["vehicle"]))
    assert found.values["mould_clearance"].value == pytest.approx((0.21 - 0.0035 - 0.2) / 2)
    assert found.values["new_lobe_gap"].value == pytest.approx(0.0055, abs=0.0003)  # by the fit
    assert found.values["lobe_gap"].value > 0.02 and "requirements.lobe_gap" in failed(found)


def test_the_lobe_is_checked_at_the_least_pressure_that_the_spring_sees():
    low = {"operation.pressure": "0.8 bar", "requirements": {}}
    assert "least_pressure" in failed(assess(closed_form(GOOD, low, without=["vehicle"])))
    lower = low | {"operation.least_pressure": "0.3 bar"}
    assert "least_pressure" not in failed(assess(closed_form(GOOD, lower, without=["vehicle"])))


def test_inverse_design_takes_a_wider_fold_only_if_that_keeps_the_cords_apart():
    thin, thick, hopeless = (assess(designed("cab-spring", {"cord.thickness": f"{mm} mm"})) for mm in (0.4, 0.58, 0.66))
    assert thin.values["least_cord_pitch"].value < 0.58e-3 <= thick.values["least_cord_pitch"].value
    assert not failed(thick) and not any("crowd" in line for line in thick.warnings)
    assert hopeless.values["winding_angle"] == thin.values["winding_angle"]
    assert any("crowd" in line for line in hopeless.warnings)


@pytest.mark.parametrize(
    ("example", "changes"),
    [
        (GOOD, {}),
        ("cab-spring", CAB | {"vehicle.supply_pressure": "5.5 bar", "vehicle.laden_load": "3 kN"}),
        ("cab-spring", {"vehicle": CAB["vehicle"], "requirements.lobe_gap": "11 mm", "requirements.burst_factor": 4}),
    ],
)
@pytest.mark.slow
def test_inverse_design_meets_every_check(example, changes):
    solution = designed(example, changes)
    assert solution.spring.designed and not failed(assess(solution))
    if "bellows.mould_angle" in changes:
        assert solution.spring.wall.mould_angle == pytest.approx(np.radians(36))


@pytest.mark.slow
def test_the_membrane_confirms_an_inverse_design():
    found = assess(with_membrane(designed(GOOD, {"vehicle.empty_load": "5 kN", "requirements.lobe_gap": "25 mm"})))
    assert not failed(found)


@pytest.mark.slow
def test_inverse_design_says_what_it_cannot_meet():
    with pytest.raises(studies.InputError, match=r"requirements: no spring .* walls come too close at 0\.5 bar"):
        designed("cab-spring", {"requirements.lobe_gap": "40 mm"})


@pytest.mark.slow
def test_the_piston_carries_the_heaviest_load():
    result = studies.run("cab-spring", SHORT_SHEET | CAB | {"vehicle.laden_load": "4 kN", "mesh.size": "9 mm"})
    (reaction,) = (check for check in result.checks if check.key == "piston.fe.reaction")
    assert reaction.passed and reaction.value > 4e3 * result["laden.fe.peak_pressure"] / result["laden.fe.pressure"]


@pytest.mark.parametrize(
    ("example", "changes", "words"),
    [
        (GOOD, {"vehicle.empty_load": "0 kN"}, "vehicle.empty_load: must be above 0"),
        (GOOD, {"vehicle.empty_load": "40 kN"}, "vehicle: empty_load is more than laden_load"),
        (GOOD, {"vehicle.empty_load": "1 N"}, "vehicle.empty_load: at 400 mm it needs under 0.25 bar"),
        (GOOD, {"vehicle.laden_load": "1e9 kN"}, "vehicle.laden_load: at 400 mm it needs over"),
        (GOOD, {"vehicle.supply_pressure": "0 bar"}, "vehicle.supply_pressure: must be at least"),
        (GOOD, {"operation.least_pressure": "20 bar"}, "operation.least_pressure: must be below"),
        (GOOD, {"bellows.new_wall_swelling": "120 %"}, "bellows.new_wall_swelling: must be at most"),
        (GOOD, {"bellows.mould_angle": "75 deg"}, "bellows.mould_angle: cured at 89 mm, the wall forms no lobe"),
        (GOOD, {"requirements.burst_factor": 0.5}, "requirements.burst_factor: must be at least 1"),
        ("cab-spring", {"requirements.burst_factor": 3}, "requirements.burst_factor: this needs the loads"),
        ("convoluted-spring", {"requirements.lobe_gap": "5 mm"}, "requirements.lobe_gap: only a rolling lobe"),
    ],
)
def test_bad_input(example, changes, words):
    with pytest.raises(studies.InputError, match=words):
        closed_form(example, changes)
