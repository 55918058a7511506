import openpyxl
import pytest

import studies
from studies.inputs.case_file import EXAMPLES, examples, read_toml

HEADER = (EXAMPLES / "road-test.csv").read_text().splitlines()[0]


def audit_of(folder, table, **windows):
    (folder / "bolts.csv").write_text(table)
    return studies.run({"study": "torque-audit", "measurements": str(folder / "bolts.csv"), "windows": windows})


def test_the_road_test(tmp_path):
    audit = studies.run("torque-audit")
    assert (audit["bolts"], audit["bolts_over_loss_limit"], audit["empty_windows"], audit.exit_code) == (16, 3, 2, 1)
    assert (audit["loss"][1], audit["settlement"][1], audit["permanent_stretch"][1]) == pytest.approx(
        (9.9 / 25.1, 0.3 * 2e-5, 2e-5)
    )
    audit.save(tmp_path / "out")
    verdicts = [row[-1] for row in openpyxl.load_workbook(tmp_path / "out/results.xlsx")["Bolts"].values]
    assert verdicts.count("LET GO") == 3


def test_a_joint_without_a_window_is_refused():
    windows = read_toml(examples()["torque-audit"])["windows"]
    del windows["knuckle"]
    with pytest.raises(studies.InputError, match="row 8, column 'joint'"):
        studies.run("torque-audit", {"windows": windows})


@pytest.mark.parametrize(
    ("lengths_after", "verdict"),
    [
        ("70,70.15", "held"),
        ("70,70.13", "LET GO, by its stretch"),
        ("70,69.99", "LET GO, by"),
        ("70.2,70.4", "YIELDED"),
    ],
)
def test_the_lengths_can_fail_a_bolt_that_kept_its_torque(tmp_path, lengths_after, verdict):
    audit = audit_of(tmp_path, f"{HEADER}\nknuckle,,100,95,70,70.2,{lengths_after}")
    audit.save(tmp_path / "out", pictures=False)
    assert audit.exit_code == (verdict != "held") and verdict in (tmp_path / "out/bolts.csv").read_text()


@pytest.mark.parametrize(("lengths_after", "warned"), [("70,70.2", False), ("70,71.2", True), ("69,69.2", True)])
def test_impossible_lengths_are_warned_of(tmp_path, lengths_after, warned):
    audit = audit_of(tmp_path, f"{HEADER}\nknuckle,,100,95,70,70.2,{lengths_after}")
    assert any("measure again: knuckle" in warning for warning in audit.warnings) == warned


def test_readings_on_the_limits_pass_and_an_unmeasured_joint_is_named(tmp_path):
    table, window = "joint,torque before [lbf*ft],torque after [lbf*ft]\na,75,52.5\na,85,80", ["75 lbf*ft", "85 lbf*ft"]
    audit = audit_of(tmp_path, table, a=window, rear=window)
    assert audit.exit_code == 0 and "rear" in audit.warnings[0]
    with pytest.raises(studies.InputError, match="letter case"):
        audit_of(tmp_path, table, a=window, A=window)


@pytest.mark.parametrize(("after", "warned"), [(103, False), (75, True)])
def test_a_bolt_that_ends_below_its_window_is_warned_of(tmp_path, after, warned):
    audit = audit_of(tmp_path, f"joint,torque before [N*m],torque after [N*m]\na,104,{after}", a=["103 N*m", "121 N*m"])
    assert any("below their window" in warning for warning in audit.warnings) == warned


def test_ultrasonic_lengths_read_as_true_stretch_are_warned_of():
    """The control arm's bolt reads 0.85 mm longer on 106.78 mm."""
    case = read_toml(examples()["torque-audit"]) | {"measurements": str(EXAMPLES / "road-test.csv")}
    corrected = studies.run(case)
    del case["acoustoelastic_factor"]
    as_read = studies.run(case)
    assert as_read["peak_implied_stress"] == pytest.approx(205e9 * 0.85 / 106.78) == pytest.approx(1630e6, rel=2e-3)
    assert as_read["settlement"][1] == pytest.approx(2e-5)
    assert "acoustoelastic_factor" in as_read.warnings[0]
    assert corrected["peak_implied_stress"] == pytest.approx(0.3 * as_read["peak_implied_stress"])
    assert corrected["permanent_stretch"] == as_read["permanent_stretch"]
    assert corrected.warnings == as_read.warnings[1:]


def test_the_reworked_joints_pass():
    audit = studies.run("torque-audit-reworked")
    assert audit.exit_code == 0 and not audit.warnings


@pytest.mark.parametrize("factor", [0, 3.3, -0.3])
def test_an_impossible_acoustoelastic_factor_is_refused(factor):
    with pytest.raises(studies.InputError, match="acoustoelastic_factor"):
        studies.run("torque-audit", {"acoustoelastic_factor": factor})
