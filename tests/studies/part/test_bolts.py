"""Bolts in an assembly: tightened, locked, and then loaded."""

import numpy as np
import pytest
from assemblies import STEEL, box, on, ring, shape_of

import studies
from fem import Contact, Fixed, Force, Hold, Resting, Temperature
from geom import Assembly, Material, Part
from geom.units import kN, mm
from studies import Bolts
from studies.machines.bolted_joint.load_cases import read_load_cases

HARD = Material(205e9, 0.3, 7850, 900e6, 23e-6)
RIM = {"near": (0, 11 * mm, 5 * mm)}


def check(result, key):
    (found,) = (check for check in result.checks if check.key == key)
    return found


@pytest.fixture(scope="module")
def sleeve():
    """Ø9 by Ø22, and 10 mm high."""
    return Part.from_shape(ring(9, 22, 10), HARD, {"foot": "<Z", "rim": RIM, "hole": {"near": (0, 0, 5 * mm)}})


def on_frame(sleeve, bolts, **more):
    return studies.analyse(sleeve, [Resting("foot", 0.2)], bolts={"b": bolts}, size=4 * mm, **more)


def test_a_locked_bolt_gains_little_until_the_joint_opens_and_then_carries_it_all(sleeve, tmp_path):
    pulls = {"none": 0.0, "half": 5 * kN, "over": 15 * kN}
    cases = {name: [Force("rim", (0, 0, pull))] for name, pull in pulls.items()}
    result = on_frame(sleeve, Bolts("hole", "M8", "8.8", 10 * kN, embedding=0), cases=cases)
    assert result["cases.none.bolts.b.axial"] == pytest.approx([10 * kN], rel=1e-6)
    assert 10 * kN < result["cases.half.bolts.b.axial"][0] < 10.5 * kN
    assert result["cases.over.bolts.b.axial"] == pytest.approx([15 * kN], rel=1e-4)
    assert result["cases.half.supports.foot.force"] == pytest.approx([0, 0, -5 * kN], abs=0.5)
    assert 10 / 15 < result["cases.over.static.holding_factor"] < 12.5 / 15
    assert result.exit_code == 1
    assert result.verified

    result.save(tmp_path / "run", pictures=False)
    table = read_load_cases(tmp_path / "run/bolt-loads-b.csv")
    assert table.names == [f"{name}, bolt 1" for name in pulls]
    assert table.loads.axial == pytest.approx(list(pulls.values()), abs=5)


def test_a_joint_slips_at_friction_times_its_preload_though_the_bolt_holds_on(sleeve):
    shear = Force("rim", (2.5 * kN, 0, 0), point=(0, 0, 0))
    result = on_frame(sleeve, Bolts("hole", "M8", "8.8", 10 * kN, embedding=0), loads=[shear])
    assert result["static.holding_factor"] == pytest.approx(0.2 * 10 / 2.5, rel=0.015)
    assert result["bolts.b.working_transverse"] == pytest.approx([2.5 * kN], rel=1e-3)
    assert result["bolts.b.shear"][0] == pytest.approx(2.5 * kN - 0.2 * result["bolts.b.axial"][0], rel=0.02)
    assert result.exit_code == 1


def test_the_worst_grip_is_that_of_a_case_which_slips(sleeve):
    cases = {name: [Force("rim", (shear * kN, 0, 0), point=(0, 0, 0))] for name, shear in {"a": 0.5, "b": 2.5}.items()}
    result = on_frame(sleeve, Bolts("hole", "M8", "8.8", 10 * kN, embedding=0), cases=cases)
    assert result["static.slip_factor"] == pytest.approx(0.2 * 10 / 2.5, rel=0.015)


def test_embedding_takes_its_share_of_the_grip(sleeve):
    """The loss is the settling over the resilience of bolt and sleeve, which is about that of a 190 mm² bar."""
    shear = Force("rim", (1 * kN, 0, 0), point=(0, 0, 0))
    result = on_frame(sleeve, Bolts("hole", "M8", "8.8", 10 * kN, embedding=5e-6), loads=[shear])
    (fitted,) = result.solution.shared.answer.bolts["b"]
    loss = 5e-6 / (fitted.joint.bolt_resilience + 0.01 / (205e9 * 190e-6))
    assert result["static.slip_factor"] == pytest.approx(0.2 * (10 * kN - loss) / kN, rel=0.02)


def test_a_bolt_that_cooling_slackens_fails(sleeve):
    result = on_frame(sleeve, Bolts("hole", "M8", "8.8", 3 * kN, embedding=0), loads=[Temperature(-100)])
    (fitted,) = result.solution.shared.answer.bolts["b"]
    stretch = 3 * kN * (fitted.joint.bolt_resilience + 0.01 / (205e9 * 190e-6))
    assert result["static.holding_factor"] == pytest.approx(stretch / ((23e-6 - 11.5e-6) * 100 * 0.01), rel=0.1)
    assert result.exit_code == 1


def test_a_spacer_is_judged_at_the_most_preload():
    """At 20 N·m it has 13.3 kN or 17.7 kN, by VDI 2230's table A1, and only the second yields its 69 mm²."""
    faces = {"foot": on("spacer", "<Z"), "hole": {"body": "cap", "near": (0, 0, 35 * mm)}}
    part = Assembly.from_shape(shape_of(spacer=ring(9, 13, 30), cap=ring(9, 13, 10, 30)), "S235", faces)
    result = studies.analyse(
        part,
        [Resting("foot")],
        connections={"joint": Contact(("spacer", "cap"))},
        bolts={"b": Bolts("hole", "M8", "8.8", torque=20, friction=(0.10, 0.14))},
        size=4 * mm,
    )
    assert result["bodies.spacer.max_von_mises"] == pytest.approx(17.7 * kN / 69.1e-6, rel=0.05)
    assert not check(result, "static.safety_factor").passed


def test_a_bolt_does_not_buckle_the_slender_tube_that_it_goes_through():
    tube = box(14, 14, 250, (-7, -7, 0)).cut(ring(0, 11, 250))
    part = Part.from_shape(tube, HARD, {"foot": "<Z", "hole": "%CYLINDER"})
    result = studies.analyse(
        part, [Resting("foot", 0.2)], bolts={"b": Bolts("hole", "M10", "8.8", 5 * kN)}, size=9 * mm
    )
    assert result["supports.foot.mean_pressure"] == pytest.approx(5 * kN / 101e-6, rel=0.01)


def test_a_torque_gives_the_least_preload_to_the_joint_and_the_most_to_the_bolt(sleeve):
    """VDI 2230's table A1 has 18.1 kN at 27.3 N·m for M8 8.8 with μ = 0.14, and 19.1 kN at 21.6 N·m with 0.10."""
    result = on_frame(sleeve, Bolts("hole", "M8", "8.8", torque=27.3, friction=(0.10, 0.14)), modes=1)
    assert result["bolts.b.axial"] == pytest.approx([18.1 * kN], rel=0.015)
    assert check(result, "bolts.b.preload").value == pytest.approx(19.1 * kN * 27.3 / 21.6, rel=0.015)
    assert result.exit_code == 1
    assert result["modal.rigid_modes"] == 0


def test_heat_tightens_a_bolt_by_the_mismatch_over_the_resilience(sleeve):
    bolts = Bolts("hole", "M8", "8.8", 10 * kN)
    result = on_frame(sleeve, bolts, loads=[Temperature(50)])
    (fitted,) = result.solution.shared.answer.bolts["b"]
    gain = (23e-6 - 11.5e-6) * 50 * 0.01 / (fitted.joint.bolt_resilience + 0.01 / (205e9 * 190e-6))
    assert result["bolts.b.axial"][0] - 10 * kN == pytest.approx(gain, rel=0.1)


@pytest.mark.parametrize(("lower_hole", "depth", "ends_in"), [(9, 12, "nut"), (6.8, 10, "thread")])
def test_two_bolts_on_a_tilted_axis_share_a_pull(lower_hole, depth, ends_in):
    def tilted(solid, hole, depth):
        holes = [ring(0, hole, 2 * depth, -depth).translate((x, 0, 0)) for x in (-12, 12)]
        return solid.cut(*holes).rotate((0, 0, 0), (1, 0, 0), 30)

    bodies = shape_of(
        cover=tilted(box(48, 22, 10, (-24, -11, 0)), 9, 12),
        base=tilted(box(48, 22, 12, (-24, -11, -12)), lower_hole, depth),
    )
    faces = {"holes": on("cover", "%CYLINDER"), "ends": on("cover", "|X"), "held": on("base", "|X")}
    pull = 4 * kN * np.array([0, -0.5, 0.75**0.5])
    result = studies.analyse(
        Assembly.from_shape(bodies, HARD, faces),
        [Fixed("held")],
        [Force("ends", pull)],
        connections={"joint": Contact(("base", "cover"), friction=0.1)},
        bolts={"b": Bolts("holes", "M8", "10.9", 20 * kN)},
        size=6 * mm,
    )
    assert [bolt.shank.passage.ends_in for bolt in result.solution.shared.answer.bolts["b"]] == [ends_in] * 2
    pressing = result["connections.joint.force"] @ pull / (4 * kN)
    assert pressing == pytest.approx(sum(result["bolts.b.axial"]) - 4 * kN, rel=1e-4)
    assert result["bolts.b.working_axial"] == pytest.approx([2 * kN, 2 * kN], rel=0.1)


def test_an_angle_that_is_pulled_off_its_frame_fails():
    """Its heel lifts, so by statics the bolts' row has 1200 N × 32 mm on a net 31 × 5² / 6 mm³: 297 MPa."""
    angle = (
        box(60, 40, 5, (0, -20, 0)).fuse(box(5, 40, 30, (0, -20, 0))).cut(ring(0, 9, 5).translate((35, 0, 0))).clean()
    )
    part = Part.from_shape(angle, "S235", {"foot": "<Z", "top": ">Z", "hole": "%CYLINDER"})
    bolts = {"b": Bolts("hole", "M8", "8.8", 12 * kN)}
    result = studies.analyse(part, [Resting("foot", 0.15)], [Force("top", (0, 0, 1200))], bolts=bolts, size=4 * mm)
    assert result["static.max_von_mises"] > 297e6
    assert result["bolts.b.working_axial"][0] > 1200  # it pries
    assert result.exit_code == 1


@pytest.mark.parametrize(
    ("support", "bolts", "words"),
    [
        (Hold("foot", "xyz"), ("hole", "M8"), "would join nothing"),
        (Resting("foot"), ("hole", "M12"), "narrower than the bolt"),
        (Resting("foot"), ("hole", "M4"), "head would cover"),
        (Resting("foot"), ("foot", "M8"), "not a cylinder"),
    ],
)
def test_a_bolt_that_does_not_suit_its_hole_is_refused(sleeve, support, bolts, words):
    with pytest.raises(studies.InputError, match=f"bolts.b: .*{words}"):
        studies.analyse(sleeve, [support], bolts={"b": Bolts(*bolts, "8.8", 5 * kN)}, size=4 * mm)


def test_bolts_between_bonded_plates_are_warned_of():
    faces = {"foot": "<Z", "top": ">Z", "hole": {"body": "upper", "near": (0, 0, 9 * mm)}}
    part = Assembly.from_shape(shape_of(lower=ring(9, 22, 6), upper=ring(9, 22, 6, 6)), STEEL, faces)
    result = studies.analyse(part, bolts={"b": Bolts("hole", "M8", "8.8", 5 * kN)}, size=4 * mm)
    assert any("without pressing a contact shut" in warning for warning in result.warnings)
