"""Air springs that would fail as hardware, and that must not pass without finite elements either."""

from copy import deepcopy

import pytest

import studies
from mechanisms.air_spring import ATMOSPHERE, State, restoring_stiffness
from studies.checks.findings import failures

LOBE = {
    "study": "air-spring",
    "bellows": {
        "type": "rolling-lobe",
        "mandrel_diameter": "140 mm",
        "winding_angle": "54 deg",
        "wall_thickness": "4 mm",
        "rubber_shear_modulus": "0.7 MPa",
    },
    "cord": {"plies": 4, "density": "80 / dm", "thickness": "0.6 mm", "curve": [["6 %", "40 N"], ["18 %", "170 N"]]},
    "piston": {"diameter": "145 mm", "height": "150 mm"},
    "operation": {
        "pressure": "6 bar",
        "height": "300 mm",
        "compression": "60 mm",
        "extension": "60 mm",
        "pressures": ["2 bar"],
        "heights": 3,
    },
}
LOW_PRESSURE = {
    "operation.pressure": "2 bar",
    "operation.extension": "30 mm",
    "bellows.rubber_shear_modulus": "1.2 MPa",
}


def run(changes):
    return studies.run(deepcopy(LOBE), changes, fe=False)


def failed(result):
    return {check.key for check in failures(result.checks)}


def test_the_restoring_stiffness_is_the_least_secant_or_the_static_one():
    point, low, high = (State(height, p, 0, 0.2, 0, 0, 0, 0) for height, p in ((0.3, 5e5), (0.2, 6e5), (0.35, 4e5)))
    assert restoring_stiffness(point, 1e5, [low, point, high]) == pytest.approx(31_416, rel=1e-4)  # 3.14 kN in 100 mm
    assert restoring_stiffness(point, -5, [low, point, high]) == -5


def test_a_load_that_falls_through_to_the_stop_fails():
    points = [[f"{depth} mm", f"{mm} mm"] for depth, mm in ((0, 145), (66, 145), (118, 108), (150, 108))]
    result = run(
        {
            "piston": {"profile": "tabulated", "points": points},
            "operation.extra_volume": "10 L",
            "bellows.mould_angle": "42 deg",
            "vehicle": {"empty_load": "10 kN", "laden_load": "14 kN"},
        }
    )
    assert failed(result) == {"restoring_stiffness", "empty.restoring_stiffness", "laden.restoring_stiffness"}


def test_a_spring_that_is_stable_only_while_its_air_is_adiabatic_fails():
    """c = n p A²/V + p dA/ds, so at n = 1 it loses 0.4 p A²/V. Stiff cords make the wall rigid."""
    result = run(
        {
            "piston.profile": "conical",
            "piston.foot_diameter": "105 mm",
            "operation.extra_volume": "14 L",
            "cord.curve": [["1 %", "400 N"]],
        }
    )
    loss = 0.4 * (6e5 + ATMOSPHERE) * (result["force"] / 6e5) ** 2 / (result["volume"] + 0.014)
    assert result["stiffness"] - result["restoring_stiffness"] == pytest.approx(loss, rel=0.03)
    assert failed(result) == {"restoring_stiffness"}


def test_the_rubber_counts_against_the_force_and_the_fold():
    """The membrane gives 4549 N and 27.3 mm, where the cords alone give 4885 N and 35.9 mm."""
    required = {"force": "4.7 kN", "fold_width": "33 mm"}
    result = run(LOW_PRESSURE | {"bellows.mould_angle": "46 deg", "requirements": required})
    assert [result["cured.force"], result["cured.fold_width"]] == pytest.approx([4549, 0.0273], rel=0.005)
    assert failed(result) == {"requirements.force", "requirements.fold_width"}


@pytest.mark.slow
def test_inverse_design_allows_for_the_rubber_at_a_low_pressure():
    case = deepcopy(LOBE)
    del case["bellows"]["winding_angle"], case["piston"]["diameter"]
    required = {"force": "4.5 kN", "envelope_diameter": "270 mm", "fold_width": "36 mm"}
    assert not failed(studies.run(case, LOW_PRESSURE | {"requirements": required}, fe=False))


def test_the_plate_must_clear_the_pistons_crown():
    result = run({"operation.height": "212 mm", "piston.wall": "10 mm"})
    assert result["plate_clearance"] == pytest.approx(0.212 - 0.06 - (0.15 + 0.003))
    assert failed(result) == {"plate_clearance"}
    assert any("envelope" in line for line in result.not_checked)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"cord.density": "400 / dm"}, "density: at most 166.7 cords"),
        ({"cord.plies": 12}, "bellows.wall_thickness: the cord's plies alone are 7.2 mm"),
    ],
)
def test_cords_that_do_not_fit_in_the_wall_are_refused(changes, words):
    with pytest.raises(studies.InputError, match=words):
        run(changes)
