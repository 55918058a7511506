import json
import re
from pathlib import Path

import cadquery as cq
import meshio
import numpy as np
import pytest

import studies
from fem import Fixed, Force, Pinned, Pressure, Sliding, Spin
from geom import Part
from geom.units import mm
from studies.verification.ccx import read_dat, run_ccx

BENDING = 210e9 * 2880e-12


def test_cantilever_case_and_its_deck(crosshead, values_in):
    code, printed = crosshead("run", "part", "--no-pictures", "--set", "mesh.size=8 mm")
    found = values_in("results/part")
    assert code == 0 and "singular" in printed
    assert (found["volume"], found["mass"]) == pytest.approx((96e-6, 0.7536))
    assert found["static.reaction"] == pytest.approx([2000, 0, 100], abs=1e-3)
    assert found["probes.tip.displacement"][2] == pytest.approx(-100 * 0.4**3 / (3 * BENDING), rel=0.01)
    assert found["probes.tip.stress"][0] == pytest.approx(-2000 / 240e-6, rel=0.02)
    assert found["static.strain_energy"] == pytest.approx(
        np.dot([-1000, 0, -50], found["probes.tip.displacement"]), rel=1e-3
    )
    run_ccx(deck := Path("results/part/part.inp").resolve())
    theirs = read_dat(deck)
    assert np.linalg.norm(theirs["displacement"], axis=1).max() == pytest.approx(
        found["static.max_displacement"], rel=1e-4
    )
    assert theirs["frequencies"] == pytest.approx(found["modal.frequencies"], rel=0.005)
    assert theirs["factors"] == pytest.approx(found["buckling.factors"], rel=0.005)
    assert crosshead("run", "results/part/case.toml", "--no-pictures", "--out", "again")[0] == 0
    assert values_in("again")["buckling.factors"] == pytest.approx(found["buckling.factors"], rel=1e-6)


def test_an_overload_fails_the_design():
    result = studies.run(
        "part", {"loads.0.force": ["-12 kN", "0 N", "0 N"], "analyses": ["buckling"], "mesh.size": "10 mm"}
    )
    assert result.exit_code == 1


@pytest.mark.slow
def test_convergence_bounds_the_error_and_flags_the_clamp():
    sizes = {"mesh.sizes": ["5 mm", "12 mm", "3.2 mm"], "analyses": ["static"]}
    result = studies.run("part", sizes)
    assert result.exit_code == 0
    assert result["convergence.sizes"] == (0.012, 0.005, 0.0032)
    assert result["convergence.dofs"][-1] == result["mesh.dofs"]
    assert result["convergence.static.max_displacement.gci"] < 0.005
    assert "convergence.static.max_von_mises.gci" not in result.values
    assert any("singular" in warning and "support" in warning for warning in result.warnings)


@pytest.mark.slow
def test_bracket_converges_and_stays_on_its_frame():
    result = studies.run("bracket")
    assert result.exit_code == 0 and not result.warnings
    assert result["convergence.static.max_von_mises.gci"] < 0.1
    assert result["convergence.modal.first_frequency.gci"] < 0.02


def test_a_slow_ramp_is_nearly_static(tmp_path):
    ramp = {"duration": "0.2 s", "history": [["0 s", 0], ["0.16 s", 1]], "damping": "2 %", "vectors": 12}
    result = studies.run("part", {"analyses": ["static", "transient"], "transient": ramp, "mesh.size": "10 mm"})
    assert result["transient.max_displacement"] == pytest.approx(result["static.max_displacement"], rel=0.02)
    assert result.save(tmp_path / "out", pictures=False).with_name("curves").joinpath("motion-at-tip.csv").exists()


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("supports=[]", "floats"),
        ("supports.0.type=sliding", "supports: the part floats"),
        ("supports.0.face=rot", "did you mean 'root'"),
        ("supports.0.type=pinned", "cylindrical"),
        ("faces.root=%CYLINDER", "faces.root: face 'root': the selector '%CYLINDER' matches no face"),
        ("loads.0.face=root", "nothing strains"),
        ("loads.0.pressure=1 MPa", "exactly one"),
        ("probes.tip=['401 mm', '0 mm', '0 mm']", "probes.tip: (401, 0, 0 mm) is outside"),
        ("mesh.size=0.1 mm", "the limit is"),
        ("mesh.refine.nose=1 mm", "mesh.refine"),
        ("geometry.script=absent.py", "geometry.script: there is no file"),
        ("analyses=['transient']", "transient.duration"),
    ],
)
def test_bad_models_get_a_message_and_no_number(crosshead, setting, words):
    code, printed = crosshead("run", "part", "--set", "mesh.size=12 mm", "--set", setting)
    assert code == 2 and words in printed
    assert not Path("results").exists()


@pytest.mark.parametrize(
    ("script", "words"), [("x = 1\nx / 0", "line 2"), ("x = 1", "named result"), ("result = 3", "not int")]
)
def test_bad_scripts(crosshead, script, words):
    Path("mine.py").write_text(script)
    code, printed = crosshead("inspect", "mine.py", "--json")
    assert code == 2 and words in printed


@pytest.mark.parametrize(("unit", "name"), [("MM", "millimetre"), ("INCH", "inch"), ("M", "metre")])
def test_files_come_out_at_their_real_size(crosshead, unit, name):
    cq.Workplane().box(25.4, 50.8, 127).val().exportStep("box.step", outputUnit=unit)
    document = json.loads(crosshead("inspect", "box.step", "--json")[1])
    assert document["values"]["size"]["value"] == pytest.approx([0.0254, 0.0508, 0.127])
    assert (document["values"]["solids"]["value"], document["file_unit"], len(document["faces"])) == (1, name, 6)


def test_damaged_files(crosshead):
    Part.from_shape(cq.Workplane().box(1, 1, 1), "S235").export("box.step")
    Part.from_shape(cq.Workplane().box(1, 1, 1), "S235").export("box.brep")
    assert crosshead("inspect", "box.brep", "--json")[0] == 0
    step, brep = Path("box.step").read_text(), Path("box.brep").read_text()
    damage = {
        step[:3000]: "truncated",
        re.sub(r"#40 =.*?;", "", step, flags=re.DOTALL): "#40",
        brep[:900]: "cut-off",
        "": "not a STEP, IGES or BREP",
    }
    for text, words in damage.items():
        Path("bad.step").write_text(text)
        code, printed = crosshead("inspect", "bad.step")
        assert code == 2 and words in printed


def test_inspect_draws_and_mesh_writes(crosshead):
    cq.Workplane().box(30, 20, 10).faces(">Z").hole(8).val().exportStep("block.step")
    assert "cylinder" in crosshead("inspect", "block.step")[1]
    assert Path("results/block-faces.png").stat().st_size > 10_000
    assert crosshead("mesh", "block.step", "--size", "6 mm", "--out", "block.vtu")[0] == 0
    assert np.ptp(meshio.read("block.vtu").points, axis=0) == pytest.approx([30, 20, 10])
    assert crosshead("mesh", "block.step", "--size", "6", "--out", "block.vtu")[0] == 2
    assert crosshead("mesh", "block.step", "--size", "6 mm", "--out", "block.obj")[0] == 2


@pytest.mark.parametrize(
    "name",
    [
        "bracket_fusion",
        pytest.param("assembly_as1_occ", marks=pytest.mark.slow),
        "part_onshape_metre",
        "pulley_solidworks",
        "shaft_inventor",
    ],
)
def test_public_step_files_give_their_modes(shared, name):
    part = Part.from_file(shared / "data/step" / f"{name}.step", "S235")
    result = studies.analyse(part, modes=2, size=part.shape.BoundingBox().DiagonalLength * mm / 12)
    assert result.exit_code == 0 and result["modal.rigid_modes"] == 6


def bar(width=20):
    return Part.from_shape(cq.Workplane("YZ").rect(width, 10).extrude(400), "S355", {"root": "<X", "tip": ">X"})


def test_a_longer_transient_keeps_the_shorter_ones_peak():
    pulse = {"size": 10 * mm, "history": [(0, 0), (5e-5, 1), (1e-4, 0)], "damping": 0.02}
    short, long = (
        studies.analyse(bar(), [Fixed("root")], [Force("tip", (0, 0, -8500))], duration=t, **pulse) for t in (1e-3, 0.2)
    )
    assert long["transient.max_von_mises"] >= 0.995 * short["transient.max_von_mises"]
    assert long.exit_code != 0


def test_a_margin_that_the_mesh_cannot_decide_is_no_pass():
    plate = Part.from_shape(cq.Workplane().box(200, 100, 5).faces(">Z").hole(2), "S355", {"root": "<X", "tip": ">X"})
    result = studies.analyse(plate, [Fixed("root")], [Force("tip", (125 * 500, 0, 0))], size=12 * mm)  # Kirsch: 375 MPa
    assert result.exit_code != 0


def test_spin_past_the_critical_speed_and_yield_under_buckling_alone_fail():
    whirling = studies.analyse(bar(), [Fixed("root")], [Spin(400, (1, 0, 0), (0, 0, 1e-5))], size=10 * mm)
    assert whirling.exit_code == 1 and buckling(whirling).value < 1
    crushed = {"analyses": ["buckling"], "loads.0.force": ["200 kN", "0 N", "0 N"], "mesh.size": "12 mm"}
    assert studies.run("part", crushed).exit_code == 1


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"size": 5}, "larger than"),
        ({"damping": 0.1}, "duration"),
        ({"probes": {"p": (0, 0)}}, "three"),
        ({"probes": {"p": (0, 0, np.nan)}}, "three"),
        ({"modes": 2.5}, "modes"),
        ({"size": "8 mm"}, "metres"),
        ({"size": [[1, 2], 3]}, "metres"),
        ({"preload": True}, "modes"),
        ({"duration": 1, "history": [0, 1]}, "history"),
        ({"required_safety_factor": 0}, "above 0"),
    ],
)
def test_bad_arguments(options, words):
    with pytest.raises(studies.InputError, match=words):
        studies.analyse(bar(), [Fixed("root")], [Force("tip", (0, 0, 1))], **options)


def buckling(result):
    return min((check for check in result.checks if check.key.endswith("buckling.factor")), key=lambda c: c.value)


EULER = np.pi**2 * 210e9 * 20 * 10**3 / 12e12 / 0.8**2


@pytest.mark.parametrize("share", [1e-3, 0.5, 3, -3])
def test_a_static_run_finds_how_near_a_straight_column_is_to_buckling(share):
    result = studies.analyse(bar(), [Fixed("root")], [Force("tip", (-share * EULER, 0, 0))], size=10 * mm)
    assert buckling(result).value == pytest.approx(1 / max(share, 0.05), rel=0.01)  # past 20, only that bound
    assert result.exit_code == (share > 1)


def test_a_transient_is_stable_or_not_at_its_historys_extremes():
    pull, ramp = [Force("tip", (EULER / 2, 0, 0))], [(0, 0), (0.1, -4), (0.2, -8)]
    result = studies.analyse(bar(), [Fixed("root")], pull, size=10 * mm, duration=0.1, history=ramp, vectors=8)
    assert buckling(result).value == pytest.approx(0.5, rel=0.01)


@pytest.mark.parametrize(
    ("share", "options"),
    [(0.5, {}), (-0.5, {"buckling_modes": 1, "duration": 0.1, "history": [(0, 0), (0.1, -1)], "vectors": 8})],
)
@pytest.mark.parametrize(("required", "passed"), [(1.9, True), (2.1, False)])
def test_the_required_buckling_factor_holds_without_modes_and_on_a_reversed_load(share, options, required, passed):
    load = [Force("tip", (-share * EULER, 0, 0))]
    result = studies.analyse(bar(), [Fixed("root")], load, size=10 * mm, required_buckling_factor=required, **options)
    assert buckling(result).passed == passed


def test_an_anchored_pipe_bows_under_inside_pressure():
    half = cq.Workplane().circle(10).circle(8).extrude(400).intersect(cq.Solid.makeBox(30, 30, 400, (-15, 0, 0)))
    faces = {"anchor": "<Z", "middle": ">Z", "split": "<Y", "bore": {"near": (0, 0.008, 0.2)}}
    supports = [Fixed("anchor"), Sliding("middle"), Sliding("split")]
    critical = np.pi**2 * 210e9 * (0.01**4 - 0.008**4) / 4 / 0.4**2 / ((1 - 2 * 0.3) * 0.008**2)
    load = [Pressure("bore", critical / 10)]
    result = studies.analyse(Part.from_shape(half, "S355", faces), supports, load, size=10 * mm)
    assert buckling(result).value == pytest.approx(10, rel=0.03)


def test_a_small_notch_that_yields_does_not_pass_on_a_coarse_mesh():
    strip = cq.Workplane().box(100, 30, 3).cut(cq.Workplane().center(0, 15).circle(0.3).extrude(9, both=True))
    part = Part.from_shape(strip, "S355", {"x": "<X", "y": "<Y", "z": "<Z", "end": ">X"})
    # A half-round edge notch has a factor of 3.07, so 130 MPa yields S355.
    result = studies.analyse(part, [Sliding(face) for face in "xyz"], [Pressure("end", -130e6)], size=5 * mm)
    assert result.exit_code == 3


def test_a_buckled_preload_fails_the_design_and_has_no_frequencies():
    result = studies.analyse(
        bar(), [Fixed("root")], [Force("tip", (-2 * EULER, 0, 0))], size=10 * mm, modes=1, preload=True
    )
    assert result.exit_code == 1 and "modal.frequencies" not in result.values and "Buckling factor" in repr(result)


def test_a_ring_under_outside_pressure_is_judged_with_the_pressure_turning():
    ring = cq.Workplane().circle(50.5).circle(49.5).extrude(3).intersect(cq.Solid.makeBox(60, 60, 3))
    faces = {"x": "<X", "y": "<Y", "under": "<Z", "over": ">Z", "outside": {"near": (0.036, 0.036, 0.0015)}}
    supports = [Sliding(face) for face in ("x", "y", "under", "over")]
    critical = 210e9 / (4 * 0.91) * (1 / 50) ** 3
    result = studies.analyse(
        Part.from_shape(ring, "S355", faces), supports, [Pressure("outside", critical)], size=2 * mm
    )
    assert buckling(result).value == pytest.approx(1, rel=0.02)


def test_a_fillet_that_no_mesh_resolves_gets_no_error_bar_and_no_pass():
    shaft = cq.Workplane().circle(20).extrude(20).faces(">Z").workplane().circle(12).extrude(30)
    shaft = shaft.edges(cq.selectors.BoxSelector((-13, -13, 19), (13, 13, 21), True)).fillet(0.5)
    part = Part.from_shape(
        shaft, "S355", {"root": "<Z", "end": cq.selectors.DirectionMinMaxSelector(cq.Vector(0, 0, 1))}
    )
    # Refined, the fillet's factor is over 3, so it yields; these meshes see about 2.3.
    result = studies.analyse(part, [Fixed("root")], [Pressure("end", -125e6)], size=[12 * mm, 9 * mm, 6 * mm])
    assert result.exit_code == 3 and "convergence.static.max_von_mises.gci" not in result.values
    assert any("too coarse for face" in warning for warning in result.warnings)


def test_several_holes_are_pinned_each_on_its_own_axis():
    plate = cq.Workplane().box(120, 30, 6).faces(">Z").workplane().pushPoints([(-40, 0), (0, 0), (40, 0)]).hole(10)
    holes = {f"hole {n}": {"near": (0.04 * n + 0.005, 0, 0)} for n in (-1, 0, 1)}
    part = Part.from_shape(plate, "S355", holes | {"all": "%CYLINDER"})
    together, apart = (
        studies.analyse(part, [Pinned(face) for face in faces], modes=1, size=10 * mm) for faces in (["all"], holes)
    )
    assert together["modal.frequencies"] == pytest.approx(apart["modal.frequencies"])
    assert together["modal.rigid_modes"] == 0
