"""The tipper on its wheels, with a failed cylinder, among obstacles, and on its pump."""

import math

import pytest

import studies
from studies.inputs.case_file import examples, read_toml

DEGREE = math.pi / 180
TIPPED_WEIGHT = 1.2 * 146.3e3 + 40e3
RAM = {"type": "direct", "cylinder_base": ["3 m", "-0.9 m"], "cylinder_head": ["3 m", "0 m"], "stages": 4}


def run(changes=None, example="tipper-redesigned"):
    return studies.run(example, changes, fe=False)


def failed(result):
    assert all(check.passed for check in result.checks if check.kind == "verification")
    return [check.key for check in result.checks if not check.passed and check.kind == "design"]


def test_the_redesign_passes_with_every_key_given():
    result = run()
    assert not failed(result) and not any("give " in line for line in result.not_checked)


def test_each_key_that_is_left_out_is_asked_for():
    case = read_toml(examples()["tipper"])
    del case["stability"]
    asked = " ".join(studies.run(case, fe=False).not_checked)
    for key in (
        "table stability",
        "table clearance",
        "A.spacing",
        "proof_pressure",
        "available_power",
        "rear_axle_lim",
    ):
        assert key in asked


@pytest.mark.parametrize(("overload", "rear", "front"), [("0 %", 233e3, 22e3), ("20 %", 265e3, 20e3)])
def test_axle_loads_at_full_tip(overload, rear, front):
    result = run({"body.overload": overload})
    assert result["tipping.peak_rear_axle_load"] == pytest.approx(rear, abs=500)
    assert result["tipping.least_front_axle_load"] == pytest.approx(front, abs=500)


def test_a_high_load_lifts_the_front_axle():
    """At 45° its centre is (2629 − 1300)/√2 = 940 mm ahead of the hinge, and so 858 mm behind the rear axle."""
    result = run({"body.load_height": "1300 mm"})
    assert result["tipping.least_front_axle_load"] == pytest.approx(34.8e3 - TIPPED_WEIGHT * 858.4 / 5125, abs=10)
    assert failed(result) == ["tipping.least_front_axle_load", "tipping.peak_rear_axle_load", "A.one_failed.side_slope"]


def test_a_stiff_truck_overturns_as_a_rigid_one():
    result = run({"stability.roll_stiffness": "1e9 kN*m/rad", "stability.track": "2 m"})
    load_height = 1.25 + (2.6288 + 0.6) / math.sqrt(2)
    centre = (TIPPED_WEIGHT * load_height + 68.7e3 * 0.9) / (TIPPED_WEIGHT + 68.7e3)
    assert result["stability.side_slope"] == pytest.approx(math.atan(2 / (2 * centre)), rel=1e-4)
    assert result["stability.rigid_side_slope"] == pytest.approx(result["stability.side_slope"], rel=1e-4)


def test_a_soft_truck_fails_where_a_rigid_one_would_pass():
    result = run({"stability.roll_stiffness": "600 kN*m/rad"})
    assert result["stability.side_slope"] < 7 * DEGREE < result["stability.rigid_side_slope"]
    assert "stability.side_slope" in failed(result)


@pytest.mark.parametrize("stiffness", ["490 kN*m/rad", "1 N*m/rad"])
def test_below_w_h_the_body_keels_over_on_level_ground(stiffness):
    result = run({"stability.roll_stiffness": stiffness})
    assert result["stability.side_slope"] == 0 and {"stability.roll_stiffness", "stability.side_slope"} < {
        *failed(result)
    }


def test_the_least_side_slope_is_where_the_load_is_highest():
    result = run({"tip_angle": "85 deg", "hoists": {"R": RAM}})
    assert result["stability.worst_tip_angle"] == pytest.approx(math.atan2(2628.8, 600), abs=0.25 * DEGREE)


@pytest.mark.parametrize(("cylinders", "increase", "off_centre"), [(2, 2, 0.6), (3, 1.5, 0.3)])
def test_one_failed_cylinder_by_statics(cylinders, increase, off_centre):
    result = run({"hoists": {"R": RAM | {"cylinders": cylinders, "spacing": "1.2 m"}}})
    upright_force = TIPPED_WEIGHT * 2.6288 / 3
    assert result["R.one_failed.force"] == pytest.approx(upright_force / (cylinders - 1), rel=1e-4)
    assert result["R.one_failed.twisting_moment"] == pytest.approx(upright_force * off_centre, rel=1e-4)
    assert result["R.one_failed.pressure"] == pytest.approx(increase * result["R.peak_pressure"])
    assert result["R.one_failed.side_slope"] < result["stability.side_slope"]


@pytest.mark.parametrize(
    ("changes", "keys"),
    [
        ({"hoists.A.bores": ["180 mm"]}, ["A.one_failed.pressure"]),
        ({"hoists.A.link.required_safety_factor": 1.5}, ["A.one_failed.safety_factor"]),
        ({"stability.roll_stiffness": "1000 kN*m/rad", "hoists.A.spacing": "1 m"}, ["A.one_failed.side_slope"]),
        ({"hoists.A.spacing": "100 mm"}, ["A.spacing"]),
        ({"hydraulics.available_power": "19 kW"}, ["A.pump_power"]),
        ({"truck.tipping_rear_axle_limit": "260 kN"}, ["tipping.peak_rear_axle_load"]),
        ({"hoists.A.side_by_side": [["link", "rocker"], ["link", "cylinder"]]}, ["A.least_gap"]),
        ({"clearance.floor_height": "40 mm"}, ["A.least_gap"]),
        (
            {"clearance.obstacles.bar": {"corners": [["-500 mm", "-250 mm"], ["-300 mm", "-100 mm"]]}},
            ["clearance.body_gap"],
        ),
    ],
)
def test_each_way_of_failing(changes, keys):
    assert [key for key in failed(run(changes)) if not key.endswith(".lean")] == keys


def test_pump_power_and_work():
    result = run()
    pressure = 771.16e3 / 2 / (math.pi / 4 * 0.2**2)
    assert result["A.pump_power"] == pytest.approx(pressure * 0.08 / 60 / 0.85, rel=1e-4)
    assert result["A.lift_work"] == pytest.approx(TIPPED_WEIGHT * (3.2288 / math.sqrt(2) - 0.6), rel=1e-4)


def test_the_tail_over_the_ground():
    result = run({"clearance.obstacles": {}})
    assert not failed(result)
    assert result["clearance.body_gap"] == pytest.approx(1.25 + (0.16 - 0.3712) / math.sqrt(2), abs=1e-4)


def test_an_obstacle_that_is_met_only_midway():
    """The ram's head goes round the hinge at 3 m, and passes this box at 20°."""
    box = {"corners": [["2810 mm", "1020 mm"], ["2830 mm", "1040 mm"]]}
    result = run({"hoists": {"R": RAM}, "clearance.obstacles": {"box": box}})
    (check,) = (check for check in result.checks if check.key == "R.least_gap")
    assert not check.passed and "cylinder and box" in check.note and " at 0°" not in check.note


def test_the_summary_gives_the_length_range_that_is_checked():
    shortest, longest = run()["body.length_range"]
    for length, passes in (
        (shortest - 0.01, False),
        (shortest + 0.01, True),
        (longest - 0.01, True),
        (longest + 0.01, False),
    ):
        keys = failed(run({"body.length": f"{length} m"}))
        assert passes != any(key.startswith("body.tail") for key in keys)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"stability.roll_stiffness": "0 N*m/rad"}, "stability.roll_stiffness"),
        ({"stability.roll_stiffness": "1000 N*m"}, "stability.roll_stiffness"),
        ({"stability": {"track": "2 m", "hinge_height": "1 m", "chassis_height": "1 m"}}, "roll_stiffness"),
        ({"stability.track": "1850 m"}, "stability.track"),
        ({"stability.required_slope": "0 deg"}, "stability.required_slope"),
        ({"hydraulics.pump_efficiency": 85}, "hydraulics.pump_efficiency"),
        ({"hydraulics.proof_pressure": "100 bar"}, "proof_pressure must not be below"),
        ({"hoists.A.cylinders": 1}, "spacing needs two cylinders"),
        ({"clearance.floor_height": "700 mm"}, "clearance.floor_height"),
        ({"clearance.obstacles.far": {"corners": [["0 m", "0 m"], ["1e9 m", "1 m"]]}}, "clearance.obstacles.far"),
        ({"hoists.A.arm": {}}, "a rocker hoist has no arm"),
        ({"hoists.A.link.required_contact_factor": 0}, "required_contact_factor"),
        ({"hoists.A.side_by_side": [["link", "rocer"]]}, "did you mean 'rocker'"),
        ({"hoists.A.side_by_side": [["link", "link"]]}, "hoists.A.side_by_side"),
        ({"clearance.obstacles.link": {"corners": [["0 m", "0 m"], ["1 m", "1 m"]]}}, "clearance.obstacles.link"),
    ],
)
def test_bad_input(changes, words):
    with pytest.raises(studies.InputError, match=words):
        run(changes)
