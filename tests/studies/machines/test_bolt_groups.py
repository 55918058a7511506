import numpy as np
import pytest

import studies
from mechanisms.bolted_joint.flange import Flange, Rectangle
from mechanisms.bolted_joint.group import Pattern

slow = pytest.mark.slow
HEADER = "fx [kN],fy [kN],fz [kN],mx [N*m],my [N*m],mz [N*m]\n"
RECTANGLE = [[75, 60], [-75, 60], [-75, -60], [75, -60]]
RING = [[round(60 * np.cos(angle), 2), round(60 * np.sin(angle), 2)] for angle in np.arange(6) * np.pi / 3]
TOO_FLEXIBLE = "too flexible for the formula:"


def in_mm(lengths):
    return [f"{length} mm" for length in lengths]


@pytest.fixture
def run(tmp_path):
    def group(positions, table, flange=None, changes=None, fe=False):
        """A ``flange`` is its size, its member's, and its thickness."""
        (tmp_path / "loads.csv").write_text(table if table[0].isalpha() else HEADER + table)
        joint = {"type": "tapped", "material": "42CrMo4", "outer_diameter": "40 mm", "interface_friction": 0.2}
        case = {
            "study": "bolted-joint",
            "loads": str(tmp_path / "loads.csv"),
            "bolt": {"size": "M12", "grade": "8.8"},
            "joint": joint | {"clamp_length": f"{flange[2] if flange else 30} mm", "required_slip_factor": 1.2},
            "tightening": {"friction": [0.1, 0.14]},
            "mesh": {"size": "1.5 mm"},
        }
        if positions:
            case["group"] = {"positions": [in_mm(position) for position in positions]}
        if flange:
            case["group"]["flange"] = {"size": in_mm(flange[0]), "member_size": in_mm(flange[1])}
        return studies.run(case, changes, fe=fe)

    return group


def failed(result):
    return {check.key for check in result.checks if not check.passed}


@pytest.mark.parametrize("shift", [0, -425])
def test_shigleys_bracket_about_any_origin(run, shift):
    positions = np.add(RECTANGLE, [shift, 0]).tolist()
    result = run(positions, f"0,-16,0,0,0,{-16 * (425 + shift)}")
    assert result["group.peak_shear"] == pytest.approx(21.0e3, rel=2e-3)
    assert "slip_factor" in failed(result)
    assert "is not checked: give group.flange" in result.warnings[-1]
    assert any("group.flange is not given" in line for line in result.not_checked)


def test_each_load_cases_worst_bolt_is_checked_as_a_single_one_is(run, tmp_path):
    group = run(RECTANGLE, "0,0,20,0,-900,0\n8,0,4,240,0,0")
    report = group.save(tmp_path / "out", pictures=False).read_text()
    single = run(None, "axial [kN],transverse [kN]\n8,0\n2,2")
    assert (group["load_cases"], group["governing_case"], group["group.peak_axial"]) == pytest.approx((2, 2, 8e3))
    assert {c.key: c.value for c in group.checks} == pytest.approx({c.key: c.value for c in single.checks})
    assert "row 3, bolt 1" in report
    assert len((tmp_path / "out/bolt-forces.csv").read_text().splitlines()) == 1 + 2 * 4


def test_an_alternating_load_pulls_the_other_bolts_and_doubles_the_swing(run):
    once, both_ways = (run(RECTANGLE, "0,0,-20,0,300,0", changes={"group.alternating": flag}) for flag in (False, True))
    assert (once["group.peak_axial"], both_ways["group.peak_axial"]) == pytest.approx((0, 6e3))
    assert both_ways["stress_amplitude"] == pytest.approx(2 * once["stress_amplitude"])


def test_a_moment_about_a_line_of_bolts_is_not_lost(run):
    result = run([[0, 0], [60, 0.5], [120, 0]], "0,0,0,900,0,0")
    alone = run(None, "bending [N*m]\n300")
    assert result["required_preload"] == pytest.approx(alone["required_preload"])
    assert "torque.window" in failed(result)


@pytest.mark.parametrize(
    ("positions", "flange", "loads"),
    [
        ([[40, 0], [-40, 0]], ([120, 40], [40, 40], 30), "1,2,12,0,200,50"),
        pytest.param(RECTANGLE, ([200, 170], [120, 100], 40), "0,-16,30,600,900,-6800", marks=slow),
        pytest.param(
            [[560, 270], [450, 260], [490, 370]], ([160, 160], [80, 80], 40), "2,1,10,3300,-5200,-50", marks=slow
        ),
        pytest.param(
            [[-75, 0], [-25, 0], [25, 0], [75, 0]], ([200, 50], [170, 30], 40), "0,3,12,0,300,150", marks=slow
        ),
        pytest.param(RING, ([160, 160], [70, 70], 40), "1,3,10,400,300,300", marks=slow),
    ],
)
def test_a_stiff_flange_agrees_with_the_3d_assembly(run, positions, flange, loads):
    result = run(positions, loads, flange, fe=True)
    assert {"fe.group.peak_shear", "fe.group.peak_axial"} <= {check.key for check in result.checks}
    assert result.verified
    assert result["fe.group.added_tension"] < 0.1 * result["group.peak_axial"]  # the face gives up the rest


def test_a_thin_flange_is_warned_of_and_its_3d_model_governs(run):
    thin = ([200, 170], [60, 60], 12)
    estimated = run(RECTANGLE, "0,0,60,0,0,0", thin)
    assert any(TOO_FLEXIBLE in warning for warning in estimated.warnings)
    assert estimated.exit_code == 1 and "fatigue" in failed(estimated)

    solved = run(RECTANGLE, "0,0,60,0,0,0", thin, fe=True)
    assert solved["group.peak_axial"] == pytest.approx(15e3)
    assert solved["fe.group.local_axial"] == pytest.approx(15e3 * (1 + solved["group.flange.prying"]), rel=0.15)
    assert solved.exit_code == 1 and {"fatigue", "working_stress"} <= failed(solved)
    assert 1 < estimated["group.flange.stress_amplitude"] / solved["fe.group.stress_amplitude"] < 3


def test_a_thin_flange_that_is_lightly_loaded_passes_by_estimate(run):
    assert run(RECTANGLE, "0,0,10,0,0,0", ([200, 170], [60, 60], 12)).exit_code == 0


def test_a_strips_peeling_by_hand():
    """10 kN on a lever of 40 mm, at a quarter of the preload. The strip is 0.85 × 60 by 20 mm, and overhangs by 30."""
    pattern = Pattern(np.array([[0.05, 0], [-0.05, 0]]))
    outline, member = (Rectangle(np.zeros(2), np.array([length, 0.06])) for length in (0.16, 0.04))
    gains, tilts = Flange(pattern, outline, member, 0.02, 200e9).peeling(np.array([[10e3, 0]]), 40e3, 1e-7)
    tilt = 10e3 * 0.04**2 / (2 * 200e9 * 0.051 * 0.02**3 / 12) / 4
    assert tilts[0] == pytest.approx([tilt, 0])
    assert gains[0] == pytest.approx([tilt * 0.03 / 1e-7, 0])


def test_a_member_that_feeds_some_bolts_alone_is_warned_of(run):
    row = [[x, y] for x in (-150, 0, 150) for y in (-40, 40)]
    result = run(row, "0,0,30,0,0,0", ([340, 120], [40, 40], 90))
    assert any(f"{TOO_FLEXIBLE} the member feeds its pull" in warning for warning in result.warnings)


def test_the_bolts_that_a_member_feeds_must_hold_its_pull_without_finite_elements(run):
    """The formula gives each of the six 15 kN, but the two beside the member take nearly 45 kN each."""
    row = [[x, y] for x in (-150, 0, 150) for y in (-30, 30)]
    result = run(row, "0,0,90,0,0,0", ([340, 100], [30, 30], 30))
    assert result["required_preload"] > 35e3 and "torque.window" in failed(result)


@pytest.mark.parametrize("fe", [False, pytest.param(True, marks=slow)])
def test_the_example_passes_every_check(fe):
    result = studies.run("bolted-flange", fe=fe)
    assert not failed(result) and not result.warnings


@pytest.mark.parametrize(
    ("positions", "table", "flange", "words"),
    [
        (None, "fz [kN]\n1", None, "'fz' is for a group of bolts"),
        (RECTANGLE, "fz [kN],axial [kN]\n1,1", None, "'axial' is for one bolt"),
        ([[0, 0]], "fz [kN]\n1", None, "group.positions"),
        ([[0, 0], [0, 0]], "fz [kN]\n1", None, "group.positions: bolt 1 is 0 mm from the next"),
        ([[0, 0], [22, 0]], "fz [kN]\n1", None, "joint.outer_diameter: .* the bolts' spacing is only 22 mm"),
        ([[-40, 0], [40, 0]], "fz [kN]\n1", ([120, 20], [40, 20], 30), "the flange's width is only 20 mm"),
        (RECTANGLE, "fz [kN]\n1", ([160, 170], [40, 40], 30), "group.flange.size: bolt 1"),
        (RECTANGLE, "fz [kN]\n1", ([200, 170], [240, 40], 30), "group.flange.member_size"),
        (RECTANGLE, "fz [kN]\n1", ([20_000, 170], [40, 40], 30), "group.flange.size: it is over 300 times"),
    ],
)
def test_bad_input(run, positions, table, flange, words):
    with pytest.raises(studies.InputError, match=words):
        run(positions, table, flange)
