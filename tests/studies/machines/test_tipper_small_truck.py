"""A 12 t tipper with hoists that look sound and are not. Each expected value is worked by hand."""

import cmath
import math

import numpy as np
import pytest

import studies
from mechanisms.lever import Lever
from mechanisms.pin_joint import Lap


def point(x, z):
    return [f"{x} m", f"{z} m"]


def tubes(count, side, wall):
    return {"count": count, "width": f"{side} mm", "height": f"{side} mm", "wall": f"{wall} mm", "material": "S355"}


AXLES = {"chassis_front_axle": 24, "chassis_rear_axle": 14, "front_axle_limit": 42, "rear_axle_limit": 82}
TRUCK = {key: f"{load} kN" for key, load in AXLES.items()}
CASE = {
    "study": "tipper",
    "tip_angle": "45 deg",
    "truck": TRUCK | {"gross_weight": "120 kN", "wheelbase": "3600 mm", "rear_overhang": "1100 mm"},
    "body": {"length": "3800 mm", "weight": "15 kN", "overload": "10 %", "load_height": "450 mm"},
    "hydraulics": {"pressure": "200 bar", "pump_flow": "40 L/min"},
}
STABILITY = {"track": "1.7 m", "hinge_height": "1.05 m", "chassis_height": "0.75 m", "roll_stiffness": "300 kN*m/rad"}
RAM = {"type": "direct", "cylinder_base": point(2.4, -0.8), "cylinder_head": point(2.4, 0), "stages": 3}
ROCKER = {
    "type": "rocker",
    "pivot": point(0.701, -0.148),
    "cylinder_base": point(2.324, -0.493),
    "cylinder_head": point(1.24, -0.046),
    "link_foot": point(1.276, -0.457),
    "link_head": point(1.073, 0),
}


def run(hoist, **tables):
    """The result, and its failed checks by key."""
    result = studies.run(CASE | tables | {"hoists": {"A": hoist}}, fe=False)
    return result, {check.key: check for check in result.checks if not check.passed and check.kind != "published"}


def test_a_truck_that_rolls_on_its_tyres():
    """All 126.7 kN leans, with ΣWh = 88.7 × 2.581 + 38 × 0.75 = 257.4 kN·m, until Kφ = 126.7 × 0.85 cos(slope).

    Then φ = 20.51° and slope + φ = 24.66°.
    """
    about_the_hinge, failed = run(RAM, stability=STABILITY)
    assert not failed and any("give stability.roll_centre_height" in line for line in about_the_hinge.not_checked)
    result, failed = run(RAM, stability=STABILITY | {"roll_centre_height": "0 m"})
    assert math.degrees(result["stability.side_slope"]) == pytest.approx(4.15, abs=0.02)
    assert set(failed) == {"stability.side_slope", "stability.lean"}
    assert result["stability.rigid_side_slope"] == pytest.approx(about_the_hinge["stability.rigid_side_slope"])


def test_two_links_are_the_cheeks_of_the_rockers_pin():
    """77.56 kN × (91/2 + 45/4) mm = 4.40 kN·m. The pin resists 2.98 kN·m, and 306 kN in each shear plane."""
    _, failed = run(ROCKER | {"link": tubes(2, 70, 6) | {"pin_diameter": "30 mm"}})
    assert failed["A.link.pin"].value == pytest.approx(1 / math.hypot(4.40 / 2.98, 77.56 / 306), rel=0.005)
    result, failed = run(ROCKER | {"link": tubes(2, 70, 6)})
    assert not failed and result["A.link.pin_diameter"] == pytest.approx(0.04)


@pytest.mark.parametrize(
    ("links", "plates", "shear", "moment"),
    [(1, 1, 1, 65), (2, 2, 1 / 2, 65 / 2), (2, 1, 1 / 2, 55 / 2), (1, 2, 1 / 2, 42.5 / 2), (4, 1, 1 / 2, 100 / 2)],
)
def test_parts_side_by_side_on_a_pin(links, plates, shear, moment):
    """Eyes of 90 mm and plates of 40 mm, under a whole force of 1."""
    lap = Lap(((links, 90), (plates, 40)))
    assert lap.share / 2 == pytest.approx(shear) and lap.share * lap.width / 4 == pytest.approx(moment)


def test_a_link_that_is_said_to_lie_beside_its_rocker_needs_a_larger_pin():
    hoist = ROCKER | {"cylinders": 2, "link": tubes(2, 70, 6) | {"pin_diameter": "35 mm"}}
    assert not run(hoist)[1]
    beside = {"side_by_side": [["rocker", "link"]]}
    assert "A.link.pin" in run(hoist | beside, clearance={"floor_height": "0.2 m"})[1]


def test_one_of_two_links_is_lost_with_one_of_four_cylinders():
    result, failed = run(ROCKER | {"cylinders": 4, "spacing": "0.8 m", "link": tubes(2, 40, 4)})
    (pin,) = (check for check in result.checks if check.key == "A.link.pin")
    assert failed["A.one_failed.safety_factor"].value == pytest.approx(pin.value / 2)


def test_a_strip_buckles_sideways():
    """100 × 10 mm and 1 m long: EI = 1750 and GJ = 2523 N·m², so N_cr = 17.27 kN and M_cr = 6.601 kN·m."""
    lever = Lever({"a": 0j, "b": 0.5 + 0j, "c": 1 + 0j}, dict.fromkeys("abc", 0.04), 0.05, 0.01)
    at_an_end = np.array([17272, 2j * 6601, 17272 / 2 + 2j * 6601 / math.sqrt(2), -1000])
    factors = lever.sideways_buckling_factor({"a": at_an_end, "c": -at_an_end.conj()}, 210e9, 0.3)
    assert factors[:3] == pytest.approx(1, rel=1e-3) and factors[3] > 1e6


def test_a_rocker_of_sheet_buckles_though_its_stress_is_low():
    _, failed = run(ROCKER | {"rocker": {"pin_diameter": "200 mm", "thickness": "5 mm"}})
    assert list(failed) == ["A.rocker.buckling_factor"] and failed["A.rocker.buckling_factor"].value < 0.2


def test_bores_and_eyes_that_run_into_each_other():
    assert list(run(ROCKER | {"rocker": {"pin_diameter": "500 mm"}})[1]) == ["A.rocker.bore_pitch"]
    assert list(run(ROCKER | {"link": tubes(1, 80, 6) | {"pin_diameter": "250 mm"}})[1]) == ["A.link.length"]


def test_bores_that_leave_no_room_for_a_wall():
    """430 MPa / √3 × (1 − 124²/125²) is 39.6 bar."""
    _, failed = run(RAM | {"bores": ["125 mm", "124 mm", "123 mm"]})
    assert list(failed) == ["A.cylinder.walls"] and failed["A.cylinder.walls"].value == pytest.approx(39.6e5, rel=0.002)


def test_a_stage_must_stay_in_the_one_before():
    """Each goes out 600 mm, of a closed length of 610, and the widest bore is 90."""
    _, failed = run(RAM | {"cylinder_base": point(2.4, -0.61)})
    assert list(failed) == ["A.stage_stroke"] and failed["A.stage_stroke"].reference == pytest.approx(0.52)


def test_a_corner_that_is_clipped_between_two_steps():
    """The cab's corner lies 1 mm inside the path of the body's, which passes it at 10.125°."""
    front_top = complex(1.1 + 3.6 * 14 / 82 + 1.9, 1.15)
    cab = cmath.rect(abs(front_top) - 0.001, cmath.phase(front_top) + math.radians(10.125))
    obstacles = {"cab": {"corners": [point(cab.real, cab.imag), point(cab.real + 1, cab.imag + 1)]}}
    _, failed = run(RAM, clearance={"floor_height": "0.15 m", "required_gap": "0 mm", "obstacles": obstacles})
    assert list(failed) == ["clearance.body_gap"] and -0.001 <= failed["clearance.body_gap"].value < -0.0005


@pytest.mark.parametrize(
    ("hoist", "tables", "words"),
    [
        (RAM, {"stability": STABILITY | {"roll_centre_height": "1.1 m"}}, "must not be above hinge_height"),
        (RAM, {"stability": STABILITY | {"roll_centre_height": "-1 m"}}, "stability.roll_centre_height"),
        (
            RAM | {"side_by_side": [["cylinder", "ground"]]},
            {"stability": STABILITY, "clearance": {"floor_height": "0.15 m"}},
            "nothing can pass beside the ground",
        ),
    ],
)
def test_bad_input(hoist, tables, words):
    with pytest.raises(studies.InputError, match=words):
        run(hoist, **tables)


def test_a_required_factor_below_one_passes_no_link_that_gives_way():
    result = studies.run(
        "tipper", {"hoists.A.link.wall": "4 mm", "hoists.A.link.required_safety_factor": 0.5}, fe=False
    )
    (check,) = [check for check in result.checks if check.key == "A.link.safety_factor"]
    assert 0.5 < check.value < 1
    assert (check.reference, check.passed) == (1, False)
