"""Slip, stripping, bending, and torque plus angle, through the study."""

import numpy as np
import pytest

import studies

slow = pytest.mark.slow
COARSE = {"mesh.size": "1.5 mm"}
TURNED = {"tightening.snug_torque": "45 N*m", "tightening.angle": "90 deg", "joint.washers": True}
M10 = {"bolt.size": "M10", "bolt.grade": "8.8", "joint.engagement": "7.2 mm"}


@pytest.fixture
def run(tmp_path):
    def with_loads(table, changes=None, fe=False):
        (tmp_path / "loads.csv").write_text(table)
        return studies.run("bolted-joint", {"loads": str(tmp_path / "loads.csv")} | (changes or {}), fe=fe)

    return with_loads


def failed(result):
    return {check.key for check in result.checks if not check.passed}


def test_the_slip_factor_by_hand():
    result = studies.run("bolted-joint", fe=False)
    lever = (0.16 * 1.75 + 0.14 * (0.58 * 10.863 + (16.63 + 13.5) / 4)) / 1e3
    clamp = 0.95 * result["torque.nominal"] / lever - result["embedding_loss"] - (1 - result["load_factor"]) * 4e3
    assert result["slip_factor"] == pytest.approx(0.2 * clamp / 5.2e3, rel=1e-4)
    assert not result.warnings
    assert "slip_factor" in failed(studies.run("bolted-joint", {"joint.required_slip_factor": 1.8}, fe=False))


def test_a_tightening_factor_cannot_promise_more_preload_than_the_friction_leaves(run):
    result = run("transverse [kN]\n5", {"tightening.tightening_factor": 1})
    lever = (0.16 * 1.75 + 0.14 * (0.58 * 10.863 + (16.63 + 13.5) / 4)) / 1e3
    clamp = result["torque.upper"] / lever - result["embedding_loss"]
    assert result["slip_factor"] == pytest.approx(0.2 * clamp / 5e3, rel=1e-4)


def test_only_the_face_within_the_limiting_size_holds_a_moment(run):
    """Plates of 10 mm under a head of 16.63 mm stay plane over 26.63 mm, whose kern is a sixth of that."""
    face = {"area": "10000 mm^2", "second_moment": f"{100**4 / 12} mm^4", "edge_distance": "50 mm"}
    thin = {"joint.interface": face, "joint.clamp_length": "20 mm", "joint.outer_diameter": "100 mm"}
    result = run("bending [N*m],bending min [N*m]\n170,170", thin | {"tightening.utilisation": 0.8})
    opening = next(check for check in result.checks if check.key == "interface.opening")
    assert opening.reference == pytest.approx(170 / (0.02663 / 6))
    assert failed(result) == {"interface.opening"}


def test_a_snug_torque_that_may_not_close_the_joint_is_warned_of():
    result = studies.run("bolted-joint", TURNED | {"tightening.snug_torque": "1 N*m"}, fe=False)
    assert "too low to close the joint" in result.warnings[0]


def test_the_released_case_keeps_its_window_and_is_warned_of_its_margin(shared):
    result = studies.run(shared / "cases/bolted-joint.toml", fe=False)
    with_margin = studies.run("bolted-joint", fe=False)
    assert with_margin["required_preload"] - result["required_preload"] == pytest.approx(0.2 * 5200 / 0.2)
    assert result.exit_code == 0 and "required_slip_factor" in result.warnings[0]
    assert any("joint.engagement" in line for line in result.not_checked)


def test_the_released_case_keeps_its_values(shared):
    result = studies.run(shared / "cases/bolted-joint.toml", fe=False)
    released = {
        "torque.lower": 74.6013,
        "torque.upper": 105.336,
        "working_stress": 797126000.0,
        "stress_amplitude": 6196270.0,
        "angle.turn": 0.643795,
        "scatter.mean": 46544.3,
    }
    assert {key: result[key] for key in released} == pytest.approx(released, rel=1e-5)


def test_a_standard_nut_outlasts_its_bolt_and_a_thin_one_does_not(run):
    result = run("axial [kN]\n5", M10 | COARSE, fe=True)
    assert [result["stripping.nut"], result["stripping_load"]] == pytest.approx([84.0e3, 71.2e3], rel=1e-3)
    assert result["required_engagement"] == pytest.approx(7.2e-3 * 1.2 * 800 * 58.0 / 71.2e3, rel=2e-3)
    assert result["fe.stripping_load"] == pytest.approx(71.2e3, rel=0.05)
    assert result.exit_code == 0
    assert failed(run("axial [kN]\n5", M10 | {"joint.engagement": "4 mm"})) == {"stripping_load", "stripping.weakest"}


@pytest.mark.parametrize(("engagement", "failures"), [("8 mm", {"stripping_load"}), ("10 mm", set())])
def test_an_m8_in_aluminium(run, engagement, failures):
    joint = {"type": "tapped", "tapped_material": "6061-T6", "thread_shear_strength": "169 MPa"}
    changes = {f"joint.{key}": value for key, value in joint.items()}
    result = run("axial [kN]\n2", changes | {"bolt.size": "M8", "bolt.grade": 8.8, "joint.engagement": engagement})
    assert result["stripping_load"] == pytest.approx(3922 * float(engagement.split()[0]), rel=1e-3)
    assert failed(result) == failures


def test_bending_fails_a_bolt_that_the_axial_load_alone_would_not(run):
    sleeve = {"joint.outer_diameter": "22 mm"}
    once = run("axial [kN],bending [N*m]\n2,70", sleeve)
    to_and_fro = run("axial [kN],bending [N*m],bending min [N*m]\n2,90,-90", sleeve)
    assert once["stress_amplitude"] == to_and_fro["stress_amplitude"] < 5e6
    assert not failed(once) and failed(to_and_fro) == {"fatigue"}


@pytest.mark.parametrize(
    "changes",
    [
        TURNED | COARSE,
        pytest.param(COARSE, marks=slow),
        pytest.param({"joint.type": "tapped", "bolt.head": "socket", "joint.engagement": "14 mm"}, marks=slow),
        pytest.param({"bolt.size": "M30x2", "joint.outer_diameter": "120 mm", "joint.engagement": "22 mm"}, marks=slow),
        pytest.param(
            TURNED | {"bolt.size": "M6", "tightening.snug_torque": "4 N*m", "tightening.angle": "20 deg"}, marks=slow
        ),
    ],
)
def test_the_two_ways_agree(run, changes):
    result = run("axial [kN],transverse [kN],bending [N*m]\n4,1,10", changes, fe=True)
    assert result.verified
    assert {"fe.slip_factor", "fe.bending.moment_share"} <= set(result.values)


@pytest.mark.parametrize(
    ("changes", "failures"),
    [
        ({}, set()),
        ({"joint.washers": False}, {"bearing_load"}),
        ({"tightening.angle": "15 deg"}, {"torque_angle.preload", "slip_factor"}),
        ({"tightening.angle": "360 deg"}, {"torque_angle.plastic_strain"}),
        ({"bolt.shank_length": "40 mm"}, {"torque_angle.plastic_strain"}),
        ({"tightening.snug_torque": "130 N*m", "tightening.angle": "30 deg"}, {"torque_angle.snug_torque"}),
    ],
)
def test_a_given_torque_and_angle_fail_where_they_should(changes, failures):
    assert failed(studies.run("bolted-joint", TURNED | changes, fe=False)) == failures


def test_turning_past_yield_holds_a_joint_that_no_torque_does():
    result = studies.run("bolted-joint-overloaded", TURNED, fe=False)
    least, most = result["torque_angle.preload"]
    twist = 1.5 * 10.863 / 10.358 * (1.75 / (np.pi * 10.863) + 1.155 * 0.14)
    assert least == pytest.approx(940 * 84.27 / np.sqrt(1 + 3 * twist**2), rel=1e-3)
    assert most == pytest.approx(1.2 * 64.8e3 / 0.9, rel=0.005)
    assert result.exit_code == 0


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"joint.required_slip_factor": 0.9}, "joint.required_slip_factor"),
        ({"joint.engagement": "0 mm"}, "joint.engagement"),
        ({"joint.engagement": "1 mm"}, "less than one turn"),
        ({"joint.engagement": "40 mm"}, "at most 18 mm"),
        ({"joint.thread_shear_strength": "200 MPa"}, "needs engagement"),
        ({"tightening.angle": "90 deg"}, "needs the snug_torque"),
        (TURNED | {"tightening.angle": "90 rad"}, "at most 720 deg"),
        (TURNED | {"tightening.angle_tolerance": "-1 deg"}, "angle_tolerance"),
        (TURNED | {"tightening.tightening_factor": 1.2}, "remove tightening_factor"),
    ],
)
def test_bad_input(changes, words):
    with pytest.raises(studies.InputError, match=words):
        studies.run("bolted-joint", changes, fe=False)
