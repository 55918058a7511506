"""Contact in the part study: what is held, what lets go, and what is refused."""

import re

import cadquery as cq
import numpy as np
import pytest
from assemblies import STEEL, box, on, ring, shape_of

import fem
import studies
from fem import Contact, Fixed, Force, Hold, Pinned, Resting
from geom import Assembly, Material, Part
from geom.units import kN, mm, um

E = STEEL.youngs_modulus


def check(result, key):
    (found,) = (check for check in result.checks if check.key == key)
    return found


@pytest.fixture(scope="module")
def block():
    return Part.from_shape(box(60, 20, 30), STEEL, {"foot": "<Z", "top": ">Z"})


PRESS = Force("top", (0, 0, -1000))


def test_a_block_that_friction_holds_has_coulombs_margin(block):
    loads = [PRESS, Force("top", (200, 0, 0))]
    result = studies.analyse(block, [Resting("foot", 0.3)], loads, size=8 * mm, required_safety_factor=1.6)
    assert result["static.slip_factor"] == pytest.approx(1.5, rel=1e-3)
    assert result["supports.foot.force"] == pytest.approx([-200, 0, 1000], abs=0.1)
    assert [failed.key for failed in result.checks if not failed.passed] == ["static.slip_factor"]
    assert result.exit_code == 1


@pytest.mark.parametrize(
    ("friction", "push", "factor", "tolerance", "how"),
    [
        (0.3, (400, 0, 0), 0.75, 0.005, "slips"),
        (2, (1500, 0, 0), 1000 / 1500, 0.1, "lifts away"),
        (0.3, (0, 0, 4000), 0.25, 0.005, "lifts away"),
    ],
)
@pytest.mark.parametrize("in_a_case", [False, True])
def test_a_block_that_lets_go_fails_with_its_load(block, friction, push, factor, tolerance, how, in_a_case):
    """It tips about a line a third of an element from its edge, which is on the safe side."""
    pushed = [Force("top", push)]
    loads = {"loads": [PRESS], "cases": {"push": pushed}} if in_a_case else {"loads": [PRESS, *pushed]}
    result = studies.analyse(block, [Resting("foot", friction)], size=8 * mm, **loads)
    assert result.exit_code == 1
    assert factor * (1 - tolerance) < result["static.holding_factor"] < factor * 1.001
    assert how in check(result, "static.holding_factor").name
    assert "static.max_von_mises" not in result


def test_a_block_that_stands_has_its_margin_against_tipping(block):
    """The press has a lever of 10 mm about the long edge, and the push one of 30 mm."""
    loads = [PRESS, Force("top", (0, 200, 0))]
    result = studies.analyse(block, [Resting("foot", 0.6)], loads, size=4 * mm, required_safety_factor=2)
    assert 0.85 * 10 / 6 < result["static.tipping_factor"] < 10 / 6
    assert [failed.key for failed in result.checks if not failed.passed] == ["static.tipping_factor"]


def test_faces_out_of_reach_that_pass_through_each_other_give_no_pass():
    """A leaf bends 6 mm onto a stop that is 3 mm below it at the tip, and nearly touches it at the root."""
    leaf = box(100, 10, 1)
    stop = box(100, 10, 3, (0, 0, -6)).fuse(box(5, 10, 3, (0, 0, -3))).clean()
    faces = {"root": on("leaf", "<X"), "tip": on("leaf", ">X"), "foot": on("stop", "<Z")}
    part = Assembly.from_shape(shape_of(leaf=leaf, stop=stop), STEEL, faces)

    def run(reach):
        joint = {"stop": Contact(("leaf", "stop"), reach=reach)}
        loads = [Force("tip", (0, 0, -3))]
        return studies.analyse(part, [Fixed("root"), Fixed("foot")], loads, connections=joint, size=5 * mm)

    assert not check(run(1 * mm), "connections.stop.reach").passed
    assert run(4 * mm)["static.max_displacement"] == pytest.approx(3 * mm, rel=0.04)


def test_a_fit_that_leaves_no_force_and_has_no_load_is_bad_input():
    bodies = shape_of(shaft=ring(0, 29.9, 12).translate((0.06, 0, 0)), hub=ring(30, 50, 12))
    part = Assembly.from_shape(bodies, STEEL, {"end": on("shaft", "<Z")})
    with pytest.raises(studies.InputError, match="no bolt or overlap"):
        studies.analyse(part, [Fixed("end")], connections={"fit": Contact(("shaft", "hub"))}, size=8 * mm)


def test_a_contact_between_faces_that_look_apart_is_refused():
    faces = {"foot": on("base", "<Z"), "top": on("cap", ">Z")}
    part = Assembly.from_shape(shape_of(base=box(20, 20, 10), cap=box(20, 20, 10, (0, 0, 10))), STEEL, faces)
    with pytest.raises(studies.InputError, match=r"connections\.joint: .*(back to back|face each other)"):
        studies.analyse(part, [Fixed("foot")], [PRESS], connections={"joint": Contact(faces=("foot", "top"))})


def test_a_load_that_no_contact_could_hold_is_bad_input(block):
    with pytest.raises(
        studies.InputError, match="nothing holds the part against the load, which makes it slide along y"
    ):
        studies.analyse(block, [Resting("foot")], [PRESS, Force("top", (0, 5, 0))], size=8 * mm)


def test_a_loose_body_is_refused_by_name_and_an_unexplained_overlap_is_warned_of():
    def run(spare, **more):
        bodies = shape_of(base=box(20, 20, 10), cap=box(20, 20, 10, (0, 0, 10)), spare=spare)
        part = Assembly.from_shape(bodies, STEEL, {"foot": on("base", "<Z"), "top": on("cap", ">Z")})
        return studies.analyse(part, [Fixed("foot")], [PRESS], size=10 * mm, **more)

    for joint in (Contact(("base", "cap")), fem.Bonded(("base", "cap"))):
        with pytest.raises(studies.InputError, match="nothing holds 'spare'"):
            run(box(10, 10, 10, (40, 0, 0)), connections={"joint": joint})
    with pytest.raises(studies.InputError, match="nothing holds 'spare'"):
        joints = {"joint": Contact(("base", "cap")), "idle": Contact(("base", "spare"))}
        run(box(10, 10, 8, (20.5, 0, 0)), connections=joints)
    tied = run(box(10, 10, 5, (19.5, 0, 0)), connections={"joint": Contact(("base", "cap"))})
    assert tied["ties.base on spare.overlap"] == pytest.approx(25 * mm**3)
    assert any("base on spare (overlap 0.5 mm)" in warning for warning in tied.warnings)


def test_a_fit_fails_at_the_torque_that_slips_it():
    """Without Poisson's effect the pressure stays Lamé's, and the torque is μ p π d² l / 2."""
    material = Material(E, 0, 7850, 900e6)
    faces = {"end": on("shaft", "<Z"), "face": on("hub", ">Z")}
    part = Assembly.from_shape(shape_of(shaft=ring(0, 30, 12), hub=ring(30, 50, 12)), material, faces)
    pressure = E * 0.02 / 30 * (1 - 0.6**2) / 2
    torque = 0.15 * pressure * np.pi * 0.03**2 * 0.012 / 2
    fit = {"fit": Contact(("shaft", "hub"), friction=0.15, overlap=10 * um)}
    cases = {name: [fem.Moment("face", (0, 0, share * torque))] for name, share in (("mild", 0.5), ("hard", 1.25))}
    result = studies.analyse(part, [fem.Elastic("end", 1e7)], connections=fit, cases=cases, size=6 * mm)
    assert result.exit_code == 1
    assert result["cases.hard.static.holding_factor"] == pytest.approx(0.8, rel=0.01)
    assert result["cases.mild.static.slip_factor"] == pytest.approx(2, rel=0.01)
    assert "turn about z" in result.governing.note


def test_a_strut_on_pins_buckles_as_pinned_though_friction_holds_them():
    """Euler's load with one end pinned and the other guided is a quarter of that between two pins."""
    bar = box(300, 8, 20, (0, -4, -10)).fuse(ring(0, 20, 20, -10)).cut(ring(0, 8, 20, -10)).clean()
    part = Part.from_shape(bar, STEEL, {"eye": {"near": (0, 0, 0)}, "end": ">X"})
    supports = [Pinned("eye", contact=True, friction=0.3), Hold("end", "yz")]
    result = studies.analyse(part, supports, [Force("end", (-5 * kN, 0, 0))], size=9 * mm, refine={"eye": 2 * mm})
    euler = np.pi**2 * E * 0.02 * 0.008**3 / 12 / 0.3**2
    assert check(result, "buckling.factor").value == pytest.approx(euler / 5e3, rel=0.02)


def test_a_strip_that_lies_on_a_frame_buckles_off_it():
    strip = Part.from_shape(box(200, 12, 4), STEEL, {"under": "<Z", "root": "<X", "end": ">X"})
    supports = [Fixed("root"), Hold("end", "yz"), Resting("under")]
    loads = [Force("end", (-9 * kN, 0, 0)), fem.Pressure("under", -5e3)]
    result = studies.analyse(strip, supports, loads, size=6 * mm)
    assert check(result, "buckling.factor").value < 4 * np.pi**2 * E * 0.012 * 0.004**3 / 12 / 0.2**2 / 9e3 * 1.02


def test_a_fit_that_heat_opens_fails_though_no_load_drives_it():
    materials = {"shaft": Material(E, 0.3, 7850, 900e6, 12e-6), "hub": Material(70e9, 0.3, 2700, 900e6, 22e-6)}
    bodies = shape_of(shaft=ring(0, 30, 12), hub=ring(30, 50, 12))
    part = Assembly.from_shape(bodies, None, {"end": on("shaft", "<Z")}, materials=materials)
    fit = {"fit": Contact(("shaft", "hub"), overlap=12 * um)}
    result = studies.analyse(part, [Hold("end", "z")], [fem.Temperature(100)], connections=fit, size=6 * mm)
    assert result["static.holding_factor"] == pytest.approx(12e-6 / (10e-6 * 100 * 0.015), rel=0.02)
    assert result.exit_code == 1


@pytest.mark.parametrize(("pull", "topples"), [(1, False), (-1, True)])
def test_a_link_on_one_pin_hangs_but_does_not_stand(pull, topples):
    link = box(70, 24, 6, (-12, -12, 0)).cut(ring(0, 10, 6))
    part = Part.from_shape(link, STEEL, {"eye": {"near": (0, 0, 3 * mm)}, "end": ">X"})
    loads = [Force("end", (pull * kN, 0, 0))]
    result = studies.analyse(part, [Pinned("eye", contact=True)], loads, size=6 * mm, refine={"eye": 2 * mm})
    assert any(check.key == "static.toppling" for check in result.checks) == topples
    assert result.exit_code == topples


def test_a_lug_on_a_pin_that_only_pushes_fails():
    """Frocht and Hill (1940) have about 3.1 times the net stress for such a lug on a neat pin."""
    outline = cq.Workplane().moveTo(-90, -30).lineTo(0, -30).threePointArc((30, 0), (0, 30)).lineTo(-90, 30).close()
    lug = Part.from_shape(
        outline.extrude(12).cut(ring(0, 25, 12)), "S355", {"root": "<X", "bore": {"near": (0, 0, 0.006)}}
    )
    supports = [Pinned("bore", contact=True), Hold("root", "y")]
    result = studies.analyse(lug, supports, [Force("root", (-55 * kN, 0, 0))], size=8 * mm)
    assert result["static.max_principal"] == pytest.approx(3.1 * 55e3 / (0.035 * 0.012), rel=0.05)
    assert result.exit_code == 1


def test_half_a_link_on_a_pin_is_free_to_thicken_from_its_plane_of_symmetry():
    link = box(50, 24, 3, (-12, -12, 0)).cut(ring(0, 10, 3))
    part = Part.from_shape(link, STEEL, {"eye": {"near": (0, 0, 1.5 * mm)}, "end": ">X", "middle": "<Z"})
    supports = [Pinned("eye", contact=True), fem.Symmetry("middle")]
    result = studies.analyse(part, supports, [Force("end", (kN, 0, 0))], size=6 * mm, refine={"eye": 2 * mm})
    assert result["supports.middle.force"] == pytest.approx([0, 0, 0], abs=1)


def test_a_roller_on_too_coarse_a_mesh_gives_no_pass():
    roller = cq.Solid.makeCylinder(20, 10, (0, 0, 20), (0, 1, 0)).intersect(box(16, 10, 6, (-8, 0, 0)))
    faces = {"held": on("flat", "<Z"), "top": on("roller", ">Z")}
    part = Assembly.from_shape(shape_of(flat=box(20, 10, 6, (-10, 0, -6)), roller=roller), STEEL, faces)
    joint = {"line": Contact(("flat", "roller"))}
    result = studies.analyse(part, [Fixed("held"), Hold("top", "xy")], [PRESS], connections=joint, size=4 * mm)
    assert result["static.safety_factor"] > 2  # Hertz has 430 MPa
    assert not check(result, "connections.line.resolved").passed
    assert result.exit_code == 3


CASE = """
study = "part"
[geometry]
file = "stack.step"
material = "S355"
[bodies.cap]
material = "42CrMo4"
[bodies.4]
omit = true
[faces]
foot = { body = "base", select = "<Z" }
top = { body = "cap", near = ["10 mm", "10 mm", "30 mm"] }
[connections.joint]
bodies = ["cap", "shim"]
type = "contact"
[[supports]]
face = "foot"
type = "resting"
[[loads]]
face = "top"
pressure = "50 MPa"
[mesh]
size = "10 mm"
"""


def test_a_step_assembly_runs_from_a_case_and_again_from_its_run_folder(crosshead, values_in, tmp_path):
    layers = {name: box(20, 20, 10, (0, 0, 10 * level)) for level, name in enumerate(["base", "shim", "cap", "tag"])}
    shape_of(**layers).export(str(tmp_path / "stack.step"))
    (tmp_path / "stack.toml").write_text(CASE)
    code, printed = crosshead("run", "stack.toml", "--out", "first", "--no-pictures")
    assert code == 0
    assert "are bonded: base on shim" in printed
    values = values_in("first")
    assert values["connections.joint.force"] == pytest.approx([0, 0, -20e3], abs=1)
    assert values["connections.joint.area"] == pytest.approx(400e-6)
    assert values["connections.joint.mean_pressure"] == pytest.approx(50e6, rel=1e-4)
    assert values["bodies.cap.safety_factor"] == pytest.approx(750 / 50, rel=0.01)
    assert values["bodies.base.mass"] == pytest.approx(4e-6 * 7850)
    assert studies.run(tmp_path / "first/case.toml")["connections.joint.area"] == values["connections.joint.area"]

    for setting, words in {
        'connections.joint.bodies=["cap", "shin"]': "connections.joint: .*shim",
        'connections.joint.type="welded"': "connections.joint.type",
        'analyses=["harmonic"]': "harmonic",
    }.items():
        code, printed = crosshead("run", "stack.toml", "--set", setting)
        assert code == 2
        assert re.search(words, printed)


@pytest.mark.slow
@pytest.mark.parametrize("example", ["bolted-bracket", "clevis", "shrink-fit"])
def test_each_example_passes_with_its_bodies_in_balance(example):
    result = studies.run(example)
    assert check(result, "contact.balance").value < 1e-4
    assert result.exit_code == 0
