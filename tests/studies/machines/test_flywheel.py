import re

import cadquery as cq
import numpy as np
import pytest

import studies
from geom.materials import MATERIALS
from geom.mesher.meshing import mesh_part
from geom.part import Part
from studies.machines.flywheel.burst import weakest_cut

CYCLES_PER_MINUTE = {"single_mass": [1585, 1125, 871, 688, 590], "dual_mass": [382, 354, 325, 293, 269]}
# Gears 1, 3 and 5, from an independent time-stepping solution.
LOCK = {"single_mass": [0.0560, 0.1667, 0.6505], "dual_mass": [0.0546, 0.1717, 0.6471]}
HEAT = {"single_mass": [111.4, 336.5, 3075], "dual_mass": [100.6, 322.8, 3000]}
ONE_GEAR = {"gears": {"1": {"load_inertia": "0.5 kg*m^2", "load_torque": "10 N*m", "load_speed": "0 rpm"}}}


@pytest.fixture(scope="module")
def thesis():
    return studies.run("flywheel-thesis")


@pytest.fixture(scope="module")
def from_cad():
    return studies.run("flywheel", {"mesh.size": "20 mm"})


def failed(result):
    return [check.name for check in result.checks if not check.passed and check.kind != "published"]


@pytest.mark.parametrize("variant", LOCK)
def test_thesis_figures(thesis, variant):
    first = [60 * thesis[f"{variant}.{gear}.natural_frequencies"][0] for gear in "12345"]
    assert np.round(first).tolist() == CYCLES_PER_MINUTE[variant]  # to every printed digit
    assert [thesis[f"{variant}.{gear}.lock_time"] for gear in "135"] == pytest.approx(LOCK[variant], rel=0.02)
    assert [thesis[f"{variant}.{gear}.clutch_heat"] for gear in "135"] == pytest.approx(HEAT[variant], rel=0.005)
    assert max(thesis[f"{variant}.{gear}.energy_error"] for gear in "12345") < 1e-3


def test_the_thesis_is_wrong_in_two_road_loads(thesis, tmp_path):
    assert thesis.exit_code == 0
    differing = {check.name: check.value for check in thesis.checks if not check.passed}
    differing = {name: value for name, value in differing.items() if "later lock" not in name}
    assert differing == pytest.approx({"Gear 4: road load": 20.8, "Gear 5: road load": 49.7}, rel=0.002)
    assert "leaves out the vehicle" in thesis.save(tmp_path / "out", pictures=False).read_text()


@pytest.mark.parametrize("variant", LOCK)
def test_the_printed_engagement_results(thesis, variant):
    values = {check.key: check.value for check in thesis.checks}
    delays = [values[f"published.{variant}.{name}_delay"] for name in ("inertia", "light_torque", "heavy_torque")]
    assert delays == pytest.approx([0.1, 0.05, 0.3], abs=0.015)


@pytest.mark.slow
def test_cad_lands_near_the_thesis_and_passes_its_cross_checks(from_cad):
    assert from_cad.exit_code == 1
    assert {check.kind for check in from_cad.checks if not check.passed} == {"design"}
    printed = {"single_mass.inertia": 0.135, "dual_mass.primary_inertia": 0.09, "dual_mass.secondary_inertia": 0.045}
    printed |= {"engine.inertia": 0.04, "clutch.lining_inertia": 0.004, "clutch.hub_inertia": 0.0024}
    assert {key: from_cad[key] for key in printed} == pytest.approx(printed, rel=0.05)
    assert from_cad["gears.1.load_inertia"] == pytest.approx(0.0118 + 2000 * (0.341 / 3.727 / 4.933) ** 2, rel=1e-3)
    assert from_cad["gears.5.load_speed"] == pytest.approx(16.7 / 0.341 * 4.933 * 0.647)
    assert from_cad["dual_mass.1.resonance_speed"] == pytest.approx(
        np.pi * from_cad["dual_mass.1.natural_frequencies"][0]
    )
    names = " ".join(check.name for check in from_cad.checks)
    assert all(
        word in names for word in ("Input shaft: stiff", "Coil spring: rate", "at the bore", "burst", "elastic mode")
    )


def test_a_larger_flywheel_lowers_the_resonance():
    def first(diameter):
        wheel = {"part": "flywheel", "material": "C45", "parameters": {"outer_diameter": diameter}}
        result = studies.run("flywheel-thesis", ONE_GEAR | {"single_mass.inertia": wheel}, fe=False)
        return result["single_mass.1.natural_frequencies"][0]

    assert first("340 mm") < 0.9 * first("300 mm")


def test_a_users_step_file_with_its_axis(tmp_path):
    cq.Workplane("YZ", origin=(0, 500, 0)).circle(140).circle(20).extrude(25).val().exportStep(
        str(tmp_path / "wheel.step")
    )
    wheel = {"file": str(tmp_path / "wheel.step"), "axis": [2, 0, 0], "material": "C45"}
    result = studies.run("flywheel-thesis", ONE_GEAR | {"single_mass.inertia": wheel, "mesh.size": "20 mm"})
    assert result["single_mass.inertia"] == pytest.approx(7850 * np.pi / 2 * 0.025 * (0.14**4 - 0.02**4))
    mean_hoop = 7850 * 418.88**2 * (0.14**3 - 0.02**3) / (3 * 0.12)
    assert result["flywheel.fe.mean_hoop_stress"] == pytest.approx(mean_hoop, rel=0.005)
    result.save(tmp_path / "out", pictures=False)
    assert studies.run(tmp_path / "out/case.toml", fe=False)["single_mass.inertia"] == result["single_mass.inertia"]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"engagement.clamp_force": [["0 s", "100 N"]]}, "still slips"),
        ({"engagement.engine_torque": [["0 s", "0 N*m"]]}, "does not stall"),
        ({"dual_mass.spring_stiffness": "2000 N*m/rad"}, "below idle"),
        ({"gears": {"1": ONE_GEAR["gears"]["1"] | {"load_speed": "9000 rpm"}}}, "engine speed in gear 1"),
        ({"gears": {"1": ONE_GEAR["gears"]["1"] | {"load_torque": "-600 N*m"}}}, "engine speed in gear 1"),
    ],
)
def test_design_failures(change, words):
    result = studies.run("flywheel-thesis", ONE_GEAR | change)
    assert result.exit_code == 1 and words in " ".join(failed(result))


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("single_mass.inertia=-0.1 kg*m^2", "single_mass.inertia: must be above 0"),
        ("engagement.clamp_force=[['1 s', '1 N'], ['0.5 s', '2 N']]", "engagement.clamp_force: the times"),
        ("dual_mass.spring_stiffness=68 N*m", "dual_mass.spring_stiffness"),
        ("single_mass.inertia={part='flywhel', material='C45'}", "did you mean 'flywheel'"),
        ("single_mass.inertia={prt='flywheel', material='C45'}", "did you mean 'part'"),
        ("engine.ripple_of=gas", "needs crank_train"),
        ("clutch.lining_inertia={part='clutch-lining',material='C45',parameters.outer_diameter='1 m'}", "elsewhere"),
        ("gears.1.ratio=3", "gears.1: give load_inertia"),
        ("clutch.inner_radius=130 mm", "inner_radius"),
        ("clutch.hub_inertia=1e-9 kg*m^2", "too stiff"),
    ],
)
def test_bad_input(crosshead, setting, words):
    code, printed = crosshead("run", "flywheel-thesis", "--set", setting)
    assert code == 2 and words in printed


def test_burst_is_judged_on_the_section_through_the_holes(tmp_path):
    disc = cq.Workplane().circle(150).circle(20).extrude(20).faces(">Z").workplane().polarArray(90, 0, 360, 6).hole(70)
    disc.val().exportStep(str(tmp_path / "wheel.step"))
    wheel = {"file": str(tmp_path / "wheel.step"), "axis": [0, 0, 1], "material": "S355"}
    result = studies.run(
        "flywheel-thesis",
        ONE_GEAR | {"single_mass.inertia": wheel, "engine.max_speed": "9500 rpm", "mesh.size": "18 mm"},
    )
    # The outside tears through the six webs between the holes, and through the ligament beyond a hole.
    r = np.linspace(20, 150, 1301)
    half_hole = np.arccos(np.minimum((r**2 + 90**2 - 35**2) / (2 * 90 * r), 1))
    solid = 1 - 6 * half_hole / np.pi
    ligament = np.maximum(55 - r, 0) + np.minimum(150 - r, 25)
    pull = 7.85e-9 * (9500 * np.pi / 30) ** 2 * np.cumsum((solid * r**2)[::-1])[::-1] * 0.1
    stress = (pull / (ligament + solid * r)).max()
    assert result["flywheel.burst_margin"] == pytest.approx(np.sqrt(345 / stress), rel=0.01)  # S355 at 20 mm
    assert "flywheel: burst margin" in failed(result)


def ring(inner, outer, thickness):
    return cq.Workplane().circle(outer).circle(inner).extrude(thickness / 2, both=True)


def run_wheel(folder, solid, changes=None, fe=True, **keys):
    solid.val().exportStep(str(folder / "wheel.step"))
    steel = {"youngs_modulus": "210 GPa", "poisson_ratio": 0.3, "density": "7850 kg/m^3", "yield_strength": "300 MPa"}
    wheel = {"file": str(folder / "wheel.step"), "axis": [0, 0, 1], "material": steel} | keys
    return studies.run("flywheel-thesis", ONE_GEAR | {"single_mass.inertia": wheel} | (changes or {}), fe=fe)


def test_a_heavy_hub_does_not_hold_a_rim_on_a_thin_web(tmp_path):
    wheel = ring(20, 60, 60).union(ring(60, 130, 5)).union(ring(130, 150, 40))
    result = run_wheel(tmp_path, wheel, {"engine.max_speed": "9500 rpm", "mesh.size": "30 mm"})
    # Web and rim tear from the hub at r = 60 mm.
    area = 0.005 * 0.07 + 0.04 * 0.02 + 0.005 * 0.06
    pull = 7850 * (9500 * np.pi / 30) ** 2 * (0.005 * (0.13**3 - 0.06**3) + 0.04 * (0.15**3 - 0.13**3)) / 3
    (burst,) = (check for check in result.checks if check.key == "flywheel.burst_margin")
    assert burst.value == pytest.approx(np.sqrt(300e6 * area / pull), rel=0.005)
    assert not burst.passed
    assert float(re.search(r"outside a radius of (\S+) mm", burst.note)[1]) == pytest.approx(60, abs=3)


def weakest_cut_at_600_rad_s(solid):
    mesh = mesh_part(Part.from_shape(solid.val(), MATERIALS["C45"]), 0.025)
    return weakest_cut(mesh, mesh.points, 600)


def test_lobes_tear_off_at_their_necks():
    lobe = cq.Workplane().center(110, 0).box(40, 10, 20).union(cq.Workplane().center(145, 0).box(30, 80, 20))
    wheel = ring(20, 100, 20)
    for angle in (0, 90, 180, 270):
        wheel = wheel.union(lobe.rotate((0, 0, 0), (0, 0, 1), angle))
    cut = weakest_cut_at_600_rad_s(wheel)
    # A neck in tension under m r ω². The mean radius of a lobe of width w at x is about x + w²/24x.
    moment = 7850 * 0.02 * (0.03 * 0.01 * 0.115 + 0.03 * 0.08 * (0.145 + 0.08**2 / (24 * 0.145)))
    assert cut.stress == pytest.approx(moment * 600**2 / (0.01 * 0.02), rel=0.01)
    assert cut.radius == pytest.approx(0.1, abs=0.002)


def test_a_thin_neck_gets_no_help_from_the_others():
    wheel = ring(20, 100, 20)
    for angle, width in ((0, 4), (90, 16), (180, 16), (270, 16)):
        lobe = cq.Workplane().center(110, 0).box(40, width, 20).union(cq.Workplane().center(145, 0).box(30, 80, 20))
        wheel = wheel.union(lobe.rotate((0, 0, 0), (0, 0, 1), angle))
    moment = 7850 * 0.02 * (0.03 * 0.004 * 0.115 + 0.03 * 0.08 * 0.145)
    assert weakest_cut_at_600_rad_s(wheel).stress == pytest.approx(moment * 600**2 / (0.004 * 0.02), rel=0.02)


def test_a_groove_narrower_than_the_steps_between_cuts_is_found():
    cut = weakest_cut_at_600_rad_s(ring(20, 100.3, 20).union(ring(100.3, 101, 2)).union(ring(101, 150, 20)))
    pull = 7850 * 600**2 * 0.02 * (0.15**3 - 0.101**3) / 3
    assert cut.stress == pytest.approx(pull / (0.02 * 0.049 + 0.002 * 0.101), rel=0.01)


@pytest.mark.parametrize(
    ("length", "keys", "warned"),
    [
        (25, {"axis": [0, 0, -2]}, False),
        (25, {"axis": [1, 0, 0]}, True),
        (25, {"axis": [0, 0.05, 1]}, True),
        (25, {"point": ["10 mm", "0 mm", "0 mm"]}, True),
        (25, {"point": ["0 mm", "0 mm", "90 mm"]}, False),
        (400, {}, False),  # a drum has its least moment about its own axis
        (400, {"axis": [0, 1, 0]}, True),
    ],
)
def test_a_wheel_off_its_axis_of_symmetry_is_warned_of(tmp_path, length, keys, warned):
    result = run_wheel(tmp_path, ring(20, 100, length), fe=False, **keys)
    warnings = [warning for warning in result.warnings if "axis of symmetry" in warning]
    assert len(warnings) == warned
    assert all("[0, 0, 1] through (0, 0, 0 mm)" in warning for warning in warnings)
    if keys.get("axis") == [1, 0, 0]:
        mass = 7850 * np.pi * (0.1**2 - 0.02**2) * 0.025
        assert result["single_mass.inertia"] == pytest.approx(mass * (3 * (0.1**2 + 0.02**2) + 0.025**2) / 12)


def test_a_resonance_with_the_clutch_open_counts():
    stiff = {"dual_mass.spring_stiffness": "1250 N*m/rad", "engine.orders": [4], "engine.torque_ripple": "80 N*m"}
    result = studies.run("flywheel-thesis", ONE_GEAR | stiff)
    assert result["dual_mass.open_clutch_frequency"] == pytest.approx(np.sqrt(1250 / 0.13 + 1250 / 0.045) / (2 * np.pi))
    assert failed(result) == ["dual mass: the springs' resonance below idle"]
    assert result["dual_mass.speed_fluctuation"] > 3 * result["single_mass.speed_fluctuation"]


def test_a_grooved_shaft_verifies():
    steps = [["30 mm", "80 mm"], ["22 mm", "6 mm"], ["40 mm", "100 mm"]]
    result = studies.run("flywheel-thesis", ONE_GEAR | {"gearbox.shaft_stiffness": {"steps": steps}})
    assert not failed(result) and any("shoulders" in warning for warning in result.warnings)


def test_a_net_ripple_gets_no_credit_from_the_pistons():
    train = {"crankshaft": "0.029 kg*m^2", "crank_radius": "51.5 mm", "rod_length": "145 mm", "rod_centroid": "45 mm"}
    engine = {"cylinders": 4, "idle_speed": "900 rpm", "max_speed": "4000 rpm", "torque_ripple": "80 N*m"}
    engine["crank_train"] = train | {"rod_mass": "0.786 kg", "piston_mass": "0.836 kg"}
    net, gas = (
        studies.run("flywheel-thesis", ONE_GEAR | {"engine": engine | {"ripple_of": of}}) for of in ("net", "gas")
    )
    inertia = net["engine.inertia"] + 0.135
    assert net["single_mass.speed_fluctuation"] == pytest.approx(80 / (inertia * (30 * np.pi) ** 2))
    assert gas["single_mass.speed_fluctuation"] < 0.02 and "opposed" in " ".join(gas.warnings)
