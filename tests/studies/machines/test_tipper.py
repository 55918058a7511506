import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import studies
from studies.checks.findings import Findings
from studies.inputs.case_file import examples, read_toml
from studies.inputs.schema import MeshSettings
from studies.job import Job
from studies.machines.tipper.strength.assess import assess_strength
from studies.machines.tipper.strength.fe.elastic import tube_buckling

PAPER = {"A": 772_610, "B": 112_450, "C": 101_410, "D": 635_970, "E": 149_440, "scissor": 635_970}
RELEASED = Path(__file__).parents[2] / "released/tipper-redesigned.toml"  # it has only the keys of the first release


@pytest.fixture(scope="module")
def result():
    """The paper's rocker hoist, with finite elements."""
    rocker = read_toml(examples()["tipper"])["hoists"]["A"]
    return studies.run("tipper", {"hoists": {"A": rocker}, "mesh.size": "12 mm"})


def test_the_papers_figures():
    result = studies.run("tipper", fe=False)
    keys = ["body.centre_offset", "body.min_length", "body.max_length", "payload", "lift_load", "rear_axle_load"]
    assert [result[key] for key in keys] == pytest.approx([0.8308, 4.666, 6.069, 146.3e3, 189_290, 190e3], rel=0.005)
    assert [result[f"{name}.lift_off_force"] for name in PAPER] == pytest.approx(list(PAPER.values()), rel=0.005)
    assert result["A.link.euler_load"] == pytest.approx(5289e3, rel=0.005)


def test_the_papers_links_fail_and_the_suggested_tube_passes(result):
    failed = [check for check in result.checks if not check.passed and check.kind != "published"]
    assert result.exit_code == 1 and all(check.key.startswith("A.link.") for check in failed)
    assert result["A.link.safety_factor"] == pytest.approx(1.04, abs=0.01)
    assert "does not apply" in failed[0].note and "160 × 160 × 6.3" in failed[0].note
    assert result["A.link.fe.buckling_load"] == pytest.approx(4740e3, rel=0.03)
    sides = zip(("width", "height", "wall"), result["A.link.passing_tube"], strict=True)
    assert studies.run("tipper", {f"hoists.A.link.{key}": f"{side} m" for key, side in sides}, fe=False).exit_code == 0


def test_a_slender_link_buckles_at_eulers_load_in_both_planes():
    changes = {"hoists.A.link.width": "14 mm", "hoists.A.link.height": "10 mm", "hoists.A.link.wall": "2 mm"}
    strut = studies.run(RELEASED, changes, fe=False).solution.lifts[0].strut
    for column, second in zip(strut.columns, (14 * 10**3 - 10 * 6**3, 10 * 14**3 - 6 * 10**3), strict=True):
        load = tube_buckling("A", column.tube, column.length, strut.link.material, MeshSettings(), Job()).answer.load
        assert load == pytest.approx(np.pi**2 * 210e9 * second / 12e12 / column.length**2, rel=0.01)


@pytest.mark.slow
def test_the_redesign_passes_and_is_drawn(tmp_path):
    result = studies.run("tipper-redesigned", {"mesh.size": "18 mm"})
    assert result.exit_code == 0 and not any("give " in line for line in result.not_checked)
    assert "pictures are missing" not in result.save(tmp_path / "out").read_text()
    assert {"assembly.step", "link.vtu", "rocker.vtu", "hoist.vtu"} == {
        path.name for path in (tmp_path / "out/A").iterdir()
    }


def test_posed_parts_meet_at_their_pins(result):
    cad = result.solution.models["A"].cad
    pose, pins = cad.pose(np.radians(30)), {name: path[120] for name, path in cad.lift.stroke.pins.items()}
    ends = [
        ("link 1", (0, 0, cad.lift.strut.weaker.length), "link_head"),
        ("body", (1.073, 0, 0), "link_head"),
        ("rocker 1", (1.24, 0, -0.046), "cylinder_head"),
        ("cylinder stage 1 1", (0, 0, cad.lift.cylinder.closed_length), "cylinder_head"),
    ]
    for part, point, pin in ends:
        assert complex(*pose[part].apply(np.array(point))[::2]) == pytest.approx(pins[pin])


def test_a_users_own_linkage(result):
    case = read_toml(examples()["tipper"])
    rocker = case["hoists"]["A"]
    pins = dict(
        zip(
            "pbcfh",
            (rocker[k] for k in ("pivot", "cylinder_base", "cylinder_head", "link_foot", "link_head")),
            strict=True,
        )
    )
    links = {"chassis": ["p", "b"], "body": ["h"], "lever": ["c", "f", "p"], "link": ["h", "f"]}
    case["hoists"] = {
        "mine": {"type": "linkage", "pins": pins, "links": links, "cylinder": ["b", "c"], "link": rocker["link"]}
    }
    mine = studies.run(case, fe=False)
    for key in ("peak_force", "final_force", "stroke", "link.safety_factor"):
        assert mine[f"mine.{key}"] == pytest.approx(result[f"A.{key}"])


def test_bores_that_are_too_small_fail():
    result = studies.run(RELEASED, {"hoists.A.bores": ["140 mm"]}, fe=False)
    assert [check.key for check in result.checks if not check.passed and check.kind == "design"] == ["A.peak_pressure"]


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("tip_angle=85 deg", "hoists.A: it "),
        ("hoists.E.cylinder_base=['3800 mm', '600 mm']", "hoists.E: it locks at 0.0°"),
        ("hoists.B.pivot=['1 m', '0 m']", "hoists.B: a direct hoist has no pivot"),
        ("hoists.A.link.wall=30 mm", "hoists.A.link.wall"),
        ("body.weight=200 kN", "body.weight"),
        ("body.weight=4000 kg", "not a unit of force"),
    ],
)
def test_bad_input(crosshead, setting, words):
    code, printed = crosshead("run", "tipper", "--set", setting)
    assert code == 2 and words in printed


def test_the_closed_form_loads_no_cad(tmp_path):
    program = "import sys, studies; studies.run('tipper', fe=False).save('out', pictures=False); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True, cwd=tmp_path)
    assert not {"cadquery", "vtkmodules", "numba"} & set(loaded.stdout.split())


@pytest.mark.slow
def test_a_thin_rocker_fails():
    result = studies.run(RELEASED, {"hoists.A.rocker.thickness": "20 mm", "mesh.size": "18 mm"})
    assert [check.key for check in result.checks if not check.passed and check.kind != "published"] == [
        "A.rocker.buckling_factor",
        "A.rocker.fe.safety_factor",
        "A.rocker.contact.safety_factor",
    ]
    assert result["A.rocker.pin_diameters"][-1] == result["A.link.pin_diameter"]


def failures(changes):
    result = studies.run(RELEASED, changes, fe=False)
    return result, [check.key for check in result.checks if not check.passed and check.kind == "design"]


def test_a_thin_pin_through_a_thick_rocker_fails():
    assert failures({"hoists.A.rocker": {"pin_diameter": "35 mm", "thickness": "90 mm"}})[1] == ["A.rocker.pins"]


def test_a_rocker_too_thin_for_any_pin_fails():
    """EN 1993-1-8 gives a bore 1.5·d·t·f_y in bearing. Two rockers share each pin's load."""
    result, failed = failures({"hoists.A.rocker.thickness": "0.5 mm"})
    (bores,) = (check for check in result.checks if check.key == "A.rocker.bores")
    diameters = dict(zip(("pivot", "cylinder_head", "link_foot"), result["A.rocker.pin_diameters"], strict=True))
    factors = [2 * 1.5 * diameter * 0.5e-3 * 355e6 / result[f"A.pin_load.{pin}"] for pin, diameter in diameters.items()]
    assert {"A.rocker.bores", "A.rocker.bending_factor"} < set(failed) and bores.value == pytest.approx(min(factors))


def test_a_cylinder_or_an_eye_fails_if_no_size_is_large_enough():
    result, failed = failures({"hydraulics.required_buckling_factor": 100})
    assert result["A.bores"] == (0.5,) and failed == ["A.stage_stroke", "A.cylinder.buckling_factor"]
    result, failed = failures(
        {"hoists.A.link.required_safety_factor": 100, "hoists.A.link.width": "20 mm", "hoists.A.link.wall": "2 mm"}
    )
    assert result["A.link.pin_diameter"] == pytest.approx(0.995) and "A.link.eye" in failed


def test_a_telescopic_cylinder_cannot_pull():
    ram = {"type": "direct", "cylinder_base": ["5.6 m", "-0.2 m"], "cylinder_head": ["5.6 m", "1.4 m"], "stages": 5}
    changes = {"tip_angle": "60 deg", "body.load_height": "1700 mm", "hoists": {"C": ram}}
    assert failures(changes)[1] == ["tipping.least_front_axle_load", "C.cylinder.pull"]


def test_a_link_in_tension_is_judged_and_sized_on_yield():
    places = {"pivot": (3, 1.5), "tip": (5.2, 1.9), "head": (4, 0), "base": (5, -0.5), "rod": (4.8, 1.8)}
    links = {"chassis": ["pivot", "base"], "body": ["head"], "arm": ["pivot", "tip", "rod"], "link": ["tip", "head"]}
    crane = {"type": "linkage", "pins": {pin: [f"{x} m", f"{z} m"] for pin, (x, z) in places.items()}, "links": links}
    crane |= {"cylinder": ["base", "rod"], "stages": 2}
    crane["link"] = {"width": "40 mm", "height": "40 mm", "wall": "3 mm", "material": "S235"}
    result = failures({"tip_angle": "20 deg", "hoists": {"T": crane}})[0]
    assert result["T.link.capacity"] == pytest.approx(235 * (40**2 - 34**2))
    side, _, wall = result["T.link.passing_tube"]
    assert 1.5 < 235e6 * 4 * wall * (side - wall) / result["T.link.peak_force"] < 1.75


def small_truck(cylinders, **places):
    axles = {"chassis_front_axle": 24, "chassis_rear_axle": 14, "front_axle_limit": 42, "rear_axle_limit": 82}
    truck = {key: f"{load} kN" for key, load in axles.items()}
    truck |= {"gross_weight": "120 kN", "wheelbase": "3600 mm", "rear_overhang": "1100 mm"}
    hoist = {pin: [f"{x} m", f"{z} m"] for pin, (x, z) in places.items()} | {"type": "rocker", "cylinders": cylinders}
    hoist["link"] = {"count": 2, "width": "70 mm", "height": "70 mm", "wall": "6 mm", "material": "S355"}
    body = {"length": "3800 mm", "weight": "15 kN", "overload": "10 %", "load_height": "450 mm"}
    return {"tip_angle": "45 deg", "truck": truck, "body": body, "hoists": {"A": hoist}}


@pytest.mark.slow
def test_a_rocker_is_judged_where_it_bends_most():
    rocker = {"pivot": (2.6, -0.19), "link_foot": (1.29, -0.44), "cylinder_head": (1.88, -0.34)}
    changes = small_truck(2, **rocker, link_head=(2.27, 0), cylinder_base=(0.96, -0.7))
    result = studies.run(RELEASED, changes | {"mesh.size": "14 mm", "hoists.A.rocker.pin_diameter": "55 mm"})
    # At the cylinder's pin the moment is 12 kN·m at lift-off and 41.7 at 20°, on 45 × 133 mm less a 55 mm hole.
    beam = 41.7e3 * 0.133 / 2 / (0.045 * (0.133**3 - 0.055**3) / 12)
    assert result["A.rocker.fe.max_von_mises"] == pytest.approx(beam, rel=0.1)
    assert beam < result["A.rocker.bending_stress"] < 1.2 * beam  # the axial force adds to it
    assert "A.rocker.fe.safety_factor" in [check.key for check in result.checks if not check.passed]


def test_the_pin_of_two_links_is_sized_for_the_one_rocker_between_them():
    rocker = {"pivot": (0.701, -0.148), "link_foot": (1.276, -0.457), "cylinder_head": (1.24, -0.046)}
    changes = small_truck(1, **rocker, link_head=(1.073, 0), cylinder_base=(2.324, -0.493))
    changes["hoists"]["A"]["link"] |= {"width": "50 mm", "height": "50 mm", "required_safety_factor": 1.5}
    changes["body"]["overload"] = "20 %"
    assert not failures(changes)[1]
    assert failures(changes | {"hoists.A.link.pin_diameter": "30 mm"})[1] == ["A.link.pin", "A.rocker.pins"]


def test_a_pin_has_the_strength_of_its_diameter():
    """At Ø65, 42CrMo4 has 650 MPa: in shear 2490 kN, and in bending over a 130 mm eye 809 kN."""
    result, failed = failures({"hoists.A.link.pin_diameter": "65 mm"})
    (pin,) = (check for check in result.checks if check.key == "A.link.pin")
    assert failed == ["A.link.pin"] and pin.value == pytest.approx(2.66, abs=0.005) and "650 MPa" in pin.note
    assert failures({})[0]["A.link.pin_diameter"] == pytest.approx(0.07)


def test_the_link_and_its_joints_by_nonlinear_elements(result):
    """At a slenderness of 22.5, EN 1993-1-1 gives 301.9 kN. The pin's moment is under F·b/4."""
    checks = {check.key: check for check in result.checks}
    assert result["A.link.fe.collapse_load"] == pytest.approx(301.9e3, rel=0.02)
    assert not checks["A.link.fe.collapse_factor"].passed and checks["A.link.fe.collapse_factor"].kind == "design"
    assert 0.5 < result["A.link.pin.contact.moment"] / (289.1e3 * 0.078 / 4) < 1
    assert checks["A.rocker.contact.beam_stress"].value == pytest.approx(29e6, rel=0.03)
    assert result["A.rocker.contact.safety_factor"] < result["A.rocker.fe.safety_factor"]
    assert any("required_contact_factor" in warning for warning in result.warnings)


def test_the_lower_of_collapse_and_column_curve_governs(result):
    solution = result.solution
    model = solution.models["A"]
    strut = solution.lifts[0].strut
    strut = replace(strut, link=strut.link.model_copy(update={"required_safety_factor": 1.01}))
    weaker = replace(model, collapse=replace(model.collapse, unit=0.95 * model.collapse.unit))
    found = Findings()
    assess_strength(found, replace(solution.lifts[0], strut=strut), weaker)
    passed = {check.key: check.passed for check in found.checks}
    assert passed["A.link.safety_factor"] and passed["A.link.fe.collapse_load"]
    assert not passed["A.link.fe.collapse_factor"]


@pytest.mark.slow
def test_the_six_hoists_fail_only_on_the_papers_link():
    result = studies.run("tipper", {"mesh.size": "12 mm"})
    failed = [check.key for check in result.checks if not check.passed and check.kind != "published"]
    assert result.exit_code == 1 and all(key.startswith("A.link.") for key in failed)
    printed = {check.key: check.reference for check in result.checks if check.key.endswith((".mass", ".oil_volume"))}
    assert [printed[f"published.{name}.mass"] for name in ("B", "C", "scissor", "E")] == [210, 210, 1000, 400]
    assert [printed[f"published.{name}.oil_volume"] for name in "BCE"] == [0.08, 0.08, 0.1]


@pytest.mark.slow
def test_the_released_case_keeps_its_values():
    """But for what follows from its pins, which have grown by 5 mm since they got the strength of their diameter."""
    result = studies.run(RELEASED)
    assert result.exit_code == 0
    for key, value in json.loads(RELEASED.with_suffix(".json").read_text()).items():
        follows_the_pins = any(word in key for word in ("pin_diameter", "mass", "energy", "von_mises"))
        assert result[key] == pytest.approx(value, rel=0.12 if follows_the_pins else 1e-6), key
