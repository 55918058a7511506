"""Whole runs on parts whose stress is known by hand, with FKM's steps worked out here."""

import math
from dataclasses import replace

import cadquery as cq
import pytest

import fem
from geom import Assembly, Material, Part
from geom.units import GPa, MPa, mm, um
from studies import Bolts, Fatigue, InputError, Weld, analyse

STEEL = Material(210 * GPa, 0.3, 7850, 600 * MPa, 12e-6, tensile_strength=800 * MPa, group="steel")
M = 0.35 * 0.8 - 0.1
STRENGTH = 0.45 * 800 * MPa / (1 + (1 / (1 - 0.22 * math.log10(10) * math.log10(4)) - 1) / 2)  # at Rz 10 µm
FACES = {"root": "<X", "tip": ">X", "side": "<Y", "under": "<Z", "top": ">Z"}
MIRRORS = [fem.Symmetry(face) for face in ("root", "side", "under")]
ASTM = [-2, 1, -3, 5, -1, 3, -4, 4, -2]


def pull(stress):
    return [fem.Pressure("tip", -stress * MPa)]


def bar(cases, material=STEEL, supports=MIRRORS, loads=(), length=30, size=8, **keys):
    part = Part.from_shape(cq.Solid.makeBox(length, 10, 10), material, FACES)
    return analyse(part, supports, loads, cases=cases, size=size * mm, fatigue=Fatigue(roughness=10 * um, **keys))


def failed(result):
    return [check.key for check in result.checks if not check.passed]


@pytest.mark.parametrize(("high", "low"), [(380, -320), (100, -500)])
def test_a_bar_between_two_loads(high, low):
    result = bar({"pull": pull(high), "push": pull(low)}, between=("pull", "push"), cycles=3e5)
    amplitude = (high - low) / 2 * MPa
    mean = (high + low) / 2 * MPa
    used = (amplitude + M * mean) / STRENGTH
    assert (result["fatigue.amplitude"], result["fatigue.mean"]) == pytest.approx((amplitude, mean), rel=1e-5)
    assert result["fatigue.safety_factor"] == pytest.approx((1e6 / 3e5) ** 0.2 / used, rel=1e-4)
    assert result["fatigue.life"] == pytest.approx(1e6 / used**5 if used > 1 else 1e30, rel=1e-3)
    assert result["fatigue.damage"] == pytest.approx(0.3 * used**5 if used > 1 else 0, rel=1e-3)
    assert result.exit_code == 0


@pytest.mark.parametrize("bump", [50, -50, 2])
def test_a_cycle_on_a_beam_column_has_the_change_in_its_bending(bump):
    """Under an axial force P, a side load F bends a cantilever's root by F tan(kL)/k (Timoshenko and Gere, 1961)."""
    part = Part.from_shape(cq.Solid.makeBox(400, 20, 12), STEEL, FACES)
    steady = [fem.Force("tip", (-2000, 0, -100))]
    cases = {"bump": [fem.Force("tip", (0, 0, bump))], "empty": []}
    runs = [
        analyse(part, [fem.Fixed("root")], steady, cases=cases, size=14 * mm, fatigue=Fatigue(between=("bump", other)))
        for other in ("unloaded", "empty")
    ]
    kl = 0.4 * math.sqrt(2000 / (210 * GPa * 0.02 * 0.012**3 / 12))
    straight = analyse(
        part,
        [fem.Fixed("root")],
        [],
        cases={"bump": cases["bump"]},
        size=14 * mm,
        fatigue=Fatigue(between=("bump", "unloaded")),
    )
    for run in runs:
        assert run["fatigue.amplitude"] / straight["fatigue.amplitude"] == pytest.approx(math.tan(kl) / kl, rel=0.02)


def test_a_history_on_top_of_a_steady_load():
    result = bar({"road": pull(90)}, loads=pull(-40), history={"road": ASTM}, cycles=4e5)
    closed = [(1.5, -0.5), (2, 1), (3.5, 0.5), (4.5, 0.5)]  # amplitude and mean, when it is repeated
    per_pass = sum(((90 * amplitude + M * (90 * mean - 40)) * MPa / STRENGTH) ** 5 for amplitude, mean in closed) / 1e6
    assert result["fatigue.damage"] == pytest.approx(4e5 * per_pass, rel=1e-3)
    assert result["fatigue.life"] == pytest.approx(1 / per_pass, rel=1e-3)
    assert result["fatigue.safety_factor"] == pytest.approx((4e5 * per_pass) ** -0.2, rel=1e-4)
    assert result["fatigue.yield_factor"] == pytest.approx(600 / (5 * 90 - 40), rel=1e-4)
    assert (result.exit_code, failed(result)) == (1, ["fatigue.safety_factor"])


def test_many_small_cycles_lower_the_damage_sum():
    result = bar({"road": pull(400)}, history={"road": [1, -1] + [0.1, -0.1] * 255}, cycles=1e4)
    assert result["fatigue.allowable_damage"] == pytest.approx(2 / 256**0.25, rel=1e-3)


def test_a_history_that_goes_past_its_load_case_yields_or_buckles():
    assert failed(bar({"road": pull(100)}, history={"road": [6.4, 6.5]})) == ["fatigue.yield_factor"]
    strut = bar({"road": pull(10)}, supports=[fem.Fixed("root")], length=400, size=12, history={"road": [0, -3]})
    euler = math.pi**2 * 210e3 * 10**2 / 12 / 800**2
    (check,) = (check for check in strut.checks if check.key == "fatigue.buckling_factor")
    assert check.value == pytest.approx(euler / 30, rel=0.02) and not check.passed and strut.exit_code != 0


def test_a_shaft_in_reversed_torsion_has_the_shear_strength_and_slope():
    shaft = Part.from_shape(cq.Workplane().circle(5).extrude(12), STEEL, {"foot": "<Z", "top": ">Z"})
    torque = 150 * MPa * math.pi * 0.01**3 / 16
    cases = {"left": [fem.Moment("top", (0, 0, torque))], "right": [fem.Moment("top", (0, 0, -torque))]}
    fatigue = Fatigue(between=("left", "right"), cycles=1e5, roughness=10 * um, leave_out=["foot"])
    result = analyse(shaft, [fem.Fixed("foot")], cases=cases, fatigue=fatigue, size=2 * mm)
    support = 1 + 0.2**0.5 * 10 ** -(0.5 + 800 / 2700)
    assert result["fatigue.safety_factor"] == pytest.approx(
        0.577 * STRENGTH * support * 10 ** (1 / 8) / 150e6, rel=0.02
    )


def cantilever(force, size=4, **keys):
    """The stress at its root is 0.36 MPa for each newton."""
    cases = {"down": [fem.Force("tip", (0, 0, -force))], "up": [fem.Force("tip", (0, 0, force))]}
    return bar(cases, supports=[fem.Fixed("root")], length=60, size=size, between=("down", "up"), **keys)


def test_a_clamps_edge_neither_passes_nor_fails_a_part():
    assert cantilever(50).exit_code == 0
    assert "fillet weld" in next(check.note for check in cantilever(150).checks if not check.passed)
    doubtful = cantilever(600)
    assert (doubtful.exit_code, failed(doubtful)) == (3, ["fatigue.singular_factor"])
    assert "real radius" in next(check.note for check in doubtful.checks if not check.passed)
    assert cantilever(600, leave_out=["root"]).exit_code == 0
    assert failed(cantilever(1300)) == ["fatigue.safety_factor"]


def test_a_history_that_may_yield_only_near_a_singular_edge_is_no_pass():
    cases = {"road": [fem.Force("tip", (0, 0, 100))]}
    result = bar(cases, supports=[fem.Fixed("root")], length=20, size=8, history={"road": [57, 58]})
    assert result["fatigue.yield_factor"] > 1 and "fatigue.singular_yield_factor" in failed(result)


def test_a_margin_within_the_meshs_uncertainty_is_no_pass():
    factor = cantilever(600, leave_out=["root"])["fatigue.safety_factor"]
    result = cantilever(600, leave_out=["root"], required_factor=0.999 * factor)
    assert (result.exit_code, failed(result)) == (3, ["fatigue.safety_factor.least"])


def test_a_weld_between_tied_bodies_of_two_steels():
    """A rib on a strip in tension. It carries no load, so the hot-spot stress is a little over the nominal one."""
    bodies = cq.Assembly().add(cq.Solid.makeBox(25, 3, 5), name="strip")
    bodies.add(cq.Solid.makeBox(2, 3, 6, (0, 0, 5)), name="rib")
    faces = {"root": "<X", "tip": ">X", "side": "<Y", "under": "<Z"}
    faces |= {"plate": {"body": "strip", "select": ">Z"}, "rib side": {"body": "rib", "select": ">X"}}
    part = Assembly.from_shape(bodies, STEEL, materials={"rib": replace(STEEL, youngs_modulus=200 * GPa)})
    fatigue = Fatigue(between=("pull", "unloaded"), cycles=2e6, welds={"toe": Weld("plate", "rib side", 0.01, 100e6)})
    tie = {"tie": fem.Bonded(bodies=("strip", "rib"))}
    result = analyse(
        part.with_faces(faces), MIRRORS, cases={"pull": pull(125)}, connections=tie, fatigue=fatigue, size=0.002
    )
    assert result["fatigue.safety_factor"] == pytest.approx(100 / 125, rel=0.05)
    assert result["fatigue.life"] == pytest.approx(2e6 * result["fatigue.safety_factor"] ** 3, rel=0.02)
    assert failed(result) == ["fatigue.welds.toe.safety_factor"] and "fatigue.singular_factor" not in result


def test_a_pin_that_changes_sides_passes_through_no_load():
    """Beside the hole, the ring is pulled whichever way the pin pushes, so the two cases alone would hide a cycle."""
    ring = Part.from_shape(
        cq.Workplane().circle(16).circle(10).extrude(3), STEEL, {"bore": {"near": (0.01, 0, 0.0015)}, "under": "<Z"}
    )
    cases = {name: [fem.BearingLoad("bore", (force, 0, 0))] for name, force in (("pull", 2e3), ("push", -2e3))}

    def utilisation(other):
        fatigue = Fatigue(between=("pull", other))
        result = analyse(ring, [fem.Elastic("under", 1e8)], cases=cases, fatigue=fatigue, size=4 * mm)
        return result.solution.shared.answer.outcomes["fatigue"].assessment.utilisation

    assert (utilisation("push") >= 0.9 * utilisation("unloaded")).all()


def test_a_bolted_joint_has_its_tightening_as_mean_stress():
    sleeves = cq.Assembly()
    for name, bottom in (("lower", -10), ("upper", 0)):
        sleeves.add(cq.Workplane(origin=(0, 0, bottom)).circle(7).circle(4.5).extrude(10), name=name)
    holes = [{"body": name, "near": (4.5 * mm, 0, z * mm)} for name, z in (("lower", -5), ("upper", 5))]
    part = Assembly.from_shape(sleeves, STEEL).with_faces({"holes": holes, "foot": "<Z", "top": ">Z"})
    given = {
        "cases": {name: [fem.Force("top", (0, 0, force))] for name, force in (("pull", 4e3), ("push", -4e3))},
        "connections": {"joint": fem.Contact(bodies=("lower", "upper"), friction=0.2)},
        "bolts": {"bolt": Bolts("holes", "M8", "8.8", 12e3)},
        "size": 5 * mm,
    }
    result = analyse(
        part,
        [fem.Fixed("foot")],
        fatigue=Fatigue(between=("pull", "push"), roughness=10 * um, leave_out=["foot"]),
        **given,
    )
    area = math.pi * (7**2 - 4.5**2) * mm**2
    in_bolt = (result["cases.pull.bolts.bolt.axial"][0] - result["cases.push.bolts.bolt.axial"][0]) / 2
    assessment = result.solution.shared.answer.outcomes["fatigue"].assessment
    at_the_joint = assessment.utilisation[abs(assessment.mesh.points[:, 2]) < 1e-6]
    always_compressed = (1 - M) * (4e3 - in_bolt) / area
    assert at_the_joint.mean() == pytest.approx(always_compressed / STRENGTH, rel=0.05)
    assert result["fatigue.bolts.bolt.amplitude"] == pytest.approx(in_bolt / (36.6 * mm**2), rel=0.1)
    with pytest.raises(InputError, match="does not hold with contact"):
        analyse(part, [fem.Fixed("foot")], fatigue=Fatigue(history={"pull": [0, 1]}), **given)


CASE = """
study = "part"
analyses = ["fatigue"]
geometry = { script = "bar.py", material = "S355" }
supports = [{ face = "<X", type = "symmetry" }, { face = "<Y", type = "symmetry" }, { face = "<Z", type = "symmetry" }]
cases.pull.loads = [{ face = ">X", pressure = "-100 MPa" }]
cases.push.loads = [{ face = ">X", pressure = "100 MPa" }]
fatigue = { history = "road.csv", cycles = 1e7, roughness = "1 um" }
mesh.sizes = ["8 mm", "5 mm"]
"""


def test_a_case_file_with_a_history_runs_and_runs_again(crosshead, values_in, tmp_path):
    (tmp_path / "bar.py").write_text("import cadquery as cq\nresult = cq.Solid.makeBox(30, 10, 10)")
    (tmp_path / "road.csv").write_text("time [s],pull,push\n0,1.5,0\n1,0,1.5\n")
    (tmp_path / "case.toml").write_text(CASE)
    assert crosshead("run", "case.toml", "--no-pictures", "--out", "first")[0] == 0
    assert values_in("first")["fatigue.safety_factor"] == pytest.approx(0.45 * 470 / 150, rel=1e-4)
    assert "Below the fatigue limit" in (tmp_path / "first/report.html").read_text(encoding="utf-8")
    code, printed = crosshead("run", "first/case.toml", "--set", "geometry.material=Ti-6Al-4V")
    assert code == 2 and "has no group" in printed


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({}, "exactly one of between"),
        ({"between": ("pull", "pull")}, "two different load cases"),
        ({"between": ("pull", "psuh")}, "did you mean 'push'"),
        ({"between": ("pull", "same")}, "no cycle"),
        ({"between": ("pull", "push"), "cycles": -1}, "fatigue.cycles"),
        ({"between": ("pull", "push"), "leave_out": ["rot"]}, "did you mean 'root'"),
        ({"between": ("pull", "push"), "welds": {"a": Weld("root", "tip", 0.005, 9e7)}}, "welds.a: a toe is an edge"),
        ({"between": ("pull", "push"), "welds": {"a": Weld("top", "root", 0.05, 9e7)}}, "less than a thickness"),
        ({"between": ("pull", "push"), "material": replace(STEEL, tensile_strength=None)}, "no tensile_strength"),
        ({"between": ("pull", "push"), "material": replace(STEEL, yield_strength=9e8)}, "below its yield strength"),
    ],
)
def test_bad_input_is_refused(keys, words):
    with pytest.raises(InputError, match=words):
        bar({"pull": pull(100), "push": pull(-100), "same": pull(100)}, **keys)


def test_a_bearing_load_cannot_be_reversed_by_its_column():
    with pytest.raises(InputError, match="pull on the bore"):
        bar({"pin": [fem.BearingLoad("tip", (1, 0, 0))]}, history={"pin": [1, -1]})
