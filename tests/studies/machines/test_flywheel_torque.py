"""The flywheel under load: full torque, stages, drive shafts, strength, and starting."""

import subprocess
import sys
import tomllib
from itertools import product

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import studies
from geom import Part
from mechanisms import Chain, Gear, Shaft, driveline
from studies.inputs.case_file import examples

NUMBERS = {"dual_mass.primary_inertia": "0.09 kg*m^2", "dual_mass.secondary_inertia": "0.045 kg*m^2"}
FIRST_GEAR = {"gears": {"1": {"ratio": 3.727, "vehicle_speed": "2.3 m/s"}}, "engagement.duration": "0.3 s"}
THESIS_GEAR = {
    "gears": {"1": {"load_inertia": "0.5 kg*m^2", "load_torque": "10 N*m", "load_speed": "900 rpm"}},
    "engagement.disc_starts": "with-load",
    "engagement.duration": "0.2 s",
    "engine.orders": [2],
}
FULL_TORQUE = {"engine.peak_torque": "250 N*m", "clutch.friction_faces": 2}


def arc_springs(**keys):
    outer = {"count": 2, "wire": "3.5 mm", "diameter": "25 mm", "coils": 44}
    inner = {"count": 2, "wire": "2 mm", "diameter": "17 mm", "coils": 60}
    return {"dual_mass.spring_stiffness": {"circle": "225 mm", "springs": [outer | keys, inner | keys]}}


def thesis(changes):
    return studies.run("flywheel-thesis", THESIS_GEAR | changes, fe=False)


def redesigned(changes=None, with_start=False, fe=False):
    case = tomllib.loads(examples()["flywheel-redesigned"].read_text(encoding="utf-8"))
    if not with_start:
        del case["start"]
    return studies.run(case, NUMBERS | FIRST_GEAR | (changes or {}), fe=fe)


def failed(result):
    return {check.key for check in result.checks if not check.passed and check.kind != "published"}


def check(result, key):
    (found,) = (each for each in result.checks if each.key == key)
    return found


@pytest.mark.parametrize(("keys", "solid", "touching"), [({}, 122, 109.8), ({"arc": "153 deg"}, 89, 77.5)])
def test_the_thesis_cannot_carry_its_engines_torque(keys, solid, touching):
    result = thesis(FULL_TORQUE | arc_springs(**keys))
    assert result["dual_mass.spring.solid_torque"] == pytest.approx(solid, abs=0.55)
    assert result["dual_mass.spring.stop_torque"] == pytest.approx(touching, abs=0.1)  # 154 mm of wire on R 100
    assert result["clutch.capacity"] == pytest.approx(230, abs=0.5)
    assert result["clutch.worn_capacity"] == pytest.approx(2 * 0.25 * 4500 * 0.101)
    assert {"dual_mass.spring.full_torque", "clutch.capacity"} <= failed(result)
    assert result.exit_code == 1


def test_springs_of_unknown_length_cannot_pass():
    result = thesis(FULL_TORQUE | arc_springs() | {"engine.peak_torque": "100 N*m"})
    assert "dual_mass.spring.full_torque" not in {each.key for each in result.checks}
    assert any("dual mass have travel enough" in line for line in result.not_checked)


def test_a_thin_margin_is_warned_of_and_a_required_one_fails():
    light = FULL_TORQUE | {"engine.peak_torque": "220 N*m"}
    assert any("1.03 times full torque" in warning for warning in thesis(light).warnings)
    assert "clutch.capacity" in failed(thesis(light | {"required_torque_margin": 1.2}))


@pytest.mark.slow
def test_the_released_example_keeps_its_values():
    case = tomllib.loads(examples()["flywheel"].read_text(encoding="utf-8"))
    del case["engine"]["peak_torque"]
    for spring in case["dual_mass"]["spring_stiffness"]["springs"]:
        del spring["arc"]
    result = studies.run(case, fe=False)
    assert result.exit_code == 0
    assert any("full torque" in line for line in result.not_checked)
    released = {
        "dual_mass.primary_inertia": 0.090814026,
        "dual_mass.spring_stiffness": 68.55816,
        "dual_mass.1.resonance_speed": 12.375119,
        "dual_mass.5.lock_time": 0.16138876,
        "single_mass.1.clutch_heat": 4717.4578,
    }
    assert {key: result[key] for key in released} == pytest.approx(released, rel=1e-6)


def test_a_second_run_loads_no_cad(tmp_path):
    changes = {"single_mass.inertia": {"part": "secondary", "material": "C45"}, "engagement.duration": "0.01 s"}
    run = f"studies.run('flywheel-thesis', {changes}, fe=False).save({str(tmp_path)!r}, pictures=False)"
    studies.run("flywheel-thesis", changes, fe=False).save(tmp_path, pictures=False)
    first = (tmp_path / "parts/secondary.step").read_bytes()
    subprocess.run(
        [sys.executable, "-c", f"import sys, studies; {run}; assert 'cadquery' not in sys.modules"], check=True
    )
    assert (tmp_path / "parts/secondary.step").read_bytes() == first


@pytest.mark.slow
def test_the_cache_tells_apart_the_dimensions_that_the_case_gives_elsewhere():
    lining = {"clutch.lining_inertia": {"part": "clutch-lining", "material": "AlSi12"}}
    small, large = (thesis(lining | {"clutch.outer_radius": radius}) for radius in ("120 mm", "130 mm"))
    ratio = (130**4 - 82**4) / (120**4 - 82**4)
    assert large["clutch.lining_inertia"] / small["clutch.lining_inertia"] == pytest.approx(ratio, rel=0.01)


def second_stage(twist, stiffness="6000 N*m/rad"):
    return {"dual_mass.stages": [{"twist": twist, "stiffness": stiffness}]}


def test_a_stiff_second_stage_moves_the_resonance_if_the_engine_reaches_it():
    reached = thesis(FULL_TORQUE | second_stage("60 deg"))
    as_if_linear = thesis({"dual_mass.spring_stiffness": "6000 N*m/rad"})
    assert reached["dual_mass.1.loaded_frequencies"] == pytest.approx(as_if_linear["dual_mass.1.natural_frequencies"])
    assert "dual_mass.resonance_speed" in failed(reached)
    assert "dual_mass.resonance_speed" not in failed(thesis(FULL_TORQUE | second_stage("230 deg")))
    assert "dual_mass.resonance_speed" in failed(thesis(second_stage("230 deg")))  # no peak torque, so it may


def test_a_first_stage_too_short_to_idle_on_does_not_hide_the_second():
    assert "dual_mass.resonance_speed" in failed(thesis(second_stage("1 deg", "1500 N*m/rad")))
    assert "dual_mass.resonance_speed" not in failed(thesis(second_stage("30 deg", "1500 N*m/rad")))


def test_stages_and_stops_act_in_an_engagement():
    as_if_linear = thesis({"dual_mass.spring_stiffness": "400 N*m/rad"})
    staged = thesis(second_stage("0.001 deg", "400 N*m/rad"))
    key = "dual_mass.spring.engagement_torque"
    assert staged[key] == pytest.approx(as_if_linear[key], rel=1e-3)
    stopped = thesis({"dual_mass.end_stop": "5 deg", "single_mass.end_stop": "1 deg", "single_mass.backlash": "1 deg"})
    assert failed(stopped) >= {key, "single_mass.spring.engagement_torque"}
    assert stopped["single_mass.spring.stop_torque"] == pytest.approx(367 * np.radians(0.5))


@pytest.mark.parametrize("ratio", [3.727, 0.647])
def test_drive_shafts_and_tyres_against_a_chain_with_its_gears(ratio):
    result = redesigned({"gears.1.ratio": ratio})
    discs = {"engine": 0.13, "secondary": 0.0514, "input": 0.005, "output": 0.004, "differential": 1e-12}
    discs |= {"wheels": 1.828, "body": 2000 * 0.341**2}
    shafts = [
        Shaft("engine", "secondary", result["dual_mass.spring_stiffness"]),
        Shaft("secondary", "input", result["gearbox.shaft_stiffness"]),
        Shaft("differential", "wheels", 12_000),
        Shaft("wheels", "body", 35_000),
    ]
    gears = [Gear("input", "output", ratio), Gear("output", "differential", 4.933)]
    frequencies, _ = Chain(discs, shafts, gears=gears).modes()
    assert result["dual_mass.1.natural_frequencies"] == pytest.approx(frequencies, rel=1e-6)
    assert check(result, "dual_mass.holzer").passed


def test_the_drive_shafts_low_mode_does_not_hide_that_of_the_springs():
    result = redesigned(
        {"dual_mass.spring_stiffness": "190 N*m/rad", "dual_mass.friction_speed": "0 rpm"}
        | second_stage("30 deg", "2500 N*m/rad")
    )
    assert np.pi * result["dual_mass.1.loaded_frequencies"][0] < 10
    assert result["dual_mass.1.spring_resonance_speed"] >= np.pi * result["dual_mass.1.loaded_frequencies"][1]
    assert "dual_mass.resonance_speed" in failed(result)


def test_vibration_at_full_torque_is_that_of_two_masses():
    rigid = {"gearbox.shaft_stiffness": "3e5 N*m/rad", "engagement.duration": "0.001 s"}
    result = thesis(FULL_TORQUE | rigid | {"engine.peak_torque_ripple": "300 N*m"})
    driven = 0.045 + 0.0064 + 0.5
    frequency_ratio_squared = (60 * np.pi) ** 2 / (68 / 0.13 + 68 / driven)
    expected = 300 * driven / (0.13 + driven) / (frequency_ratio_squared - 1)
    assert result["dual_mass.spring.vibration_torque"] == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("friction", [40, 400])
def test_friction_carries_the_ripple_to_the_clutch_and_the_shaft(friction):
    changes = {"gearbox.shaft_stiffness": "1e8 N*m/rad", "engagement.duration": "0.001 s"}
    changes |= {"dual_mass.spring_stiffness": "0.01 N*m/rad", "dual_mass.friction_torque": f"{friction} N*m"}
    result = thesis(FULL_TORQUE | changes | {"engine.peak_torque_ripple": "300 N*m"})
    driven = 0.045 + 0.0064 + 0.5
    on_secondary = min(4 / np.pi * friction, 300 * driven / (0.13 + driven))  # as it slides, or as one mass
    assert result["dual_mass.shaft_vibration_torque"] == pytest.approx(on_secondary * 0.5 / driven, rel=2e-3)
    assert check(result, "clutch.capacity").reference == pytest.approx(250 + on_secondary * 0.5064 / driven, rel=2e-3)
    assert check(result, "dual_mass.shaft_vibration_torque").passed


def test_a_run_that_ends_as_the_springs_close_does_not_hide_their_peak():
    snatch = {"engagement.clamp_force": [["0 s", "60 kN"]], "engagement.engine_torque": [["0 s", "0 N*m"]]}
    snatch |= {"engagement.engine_speed": "1200 rpm", "gears.1.load_torque": "0 N*m", "engagement.duration": "0.012 s"}
    snatch |= {"dual_mass.friction_torque": "0 N*m", "gearbox.shaft_damping": "20 N*m*s/rad"}
    result = thesis(snatch | {"dual_mass.end_stop": "60 deg"})
    driven = 0.045 + 0.0064 + 0.5
    lead = 10 * np.pi * (1 - 0.045 / driven)  # of the primary, once the clutch has locked
    peak = lead * np.sqrt(68 * 0.13 * driven / (0.13 + driven))
    assert peak > 68 * np.radians(60)
    assert "dual_mass.spring.engagement_torque" in failed(result)
    assert thesis(snatch)["dual_mass.spring.engagement_torque"] == pytest.approx(peak, rel=0.02)


def test_a_soft_input_shafts_mode_does_not_hide_that_of_the_springs():
    soft = {"gearbox.shaft_stiffness": "100 N*m/rad", "engagement.duration": "0.001 s"}
    result = thesis(FULL_TORQUE | soft | second_stage("30 deg", "3000 N*m/rad"))
    two_masses = np.sqrt(3000 / 0.13 + 3100 / 0.0514)
    assert result["dual_mass.1.spring_resonance_speed"] == pytest.approx(two_masses / 2, rel=0.01)
    assert "dual_mass.resonance_speed" in failed(result)


def test_a_load_above_full_torque_fails():
    assert "engine.load" in failed(thesis(FULL_TORQUE | {"gears.1.load_torque": "260 N*m"}))


def test_the_clutch_and_the_springs_must_fit_their_wheels():
    small = {"part": "secondary", "material": "C45", "parameters": {"outer_diameter": "230 mm"}}
    changes = {"dual_mass.primary_inertia": small, "dual_mass.secondary_inertia": small}
    result = thesis(changes | arc_springs() | {"engagement.duration": "0.001 s"})
    assert {"secondary.clutch_fit", "primary.springs_fit"} <= failed(result)
    assert check(result, "primary.springs_fit").value == pytest.approx((0.225 + 0.025 + 0.0035) / 2)
    assert any("the clutch on the flywheel" in line for line in result.not_checked)


@pytest.mark.parametrize(("width", "factor"), [(2.22, 1.94), (4, 1.76), (32, 1.69)])
def test_a_groove_is_a_sharper_notch_than_a_shoulder(width, factor):
    """The factors are from axisymmetric finite elements, eight to the fillet's radius."""
    stress = driveline.shaft_stress([(36, 50), (26, width), (36, 50)], [1, 1])
    assert stress == pytest.approx(factor * np.sqrt(3) * 16 / (np.pi * 26**3), rel=0.03)


def test_the_strength_of_a_clutch_discs_springs():
    spring = {"count": 6, "wire": "4.5 mm", "diameter": "18 mm", "coils": 5, "length": "38 mm"}
    damper = {"circle": "110 mm", "springs": [spring], "tensile_strength": "1800 MPa"}
    result = thesis(FULL_TORQUE | {"single_mass.damper_stiffness": damper})
    stress = 4.5 / 3.25 * 8 * (250 / 6 / 0.055) * 0.018 / (np.pi * 0.0045**3)
    assert result["single_mass.spring.stress"] == pytest.approx(stress)
    assert result["single_mass.spring.safety_factor"] == pytest.approx(0.56 * 1800e6 / stress)
    rate = 79.5e9 * 0.0045**4 / (8 * 0.018**3 * 5)
    assert result["single_mass.spring.solid_torque"] == pytest.approx(6 * rate * (0.038 - 0.0225) * 0.055)
    weak = thesis(FULL_TORQUE | {"single_mass.damper_stiffness": damper | {"tensile_strength": "900 MPa"}})
    assert "single_mass.spring.safety_factor" in failed(weak)


def test_friction_holds_at_its_stated_speed_and_loads_the_heavier_spring():
    result = redesigned()
    line = result.solution.line
    assert line.friction_at_rest + line.dampers["dual_mass"].centrifugal_friction * 104.72**2 == pytest.approx(25, 1e-4)
    assert result["dual_mass.spring.top_speed_friction"] > 2 * result["dual_mass.spring.idle_friction"]
    smooth = redesigned({"dual_mass.spring_stiffness.friction": 0, "dual_mass.friction_speed": "0 rpm"})
    assert smooth["dual_mass.spring.top_speed_friction"] == pytest.approx(25)
    assert result["dual_mass.spring.stress"] > 1.05 * smooth["dual_mass.spring.stress"]
    assert any(figure.title.startswith("Hysteresis") for figure in result.page().figures)


def test_a_thin_input_shaft_fails():
    result = redesigned({"gearbox.shaft_stiffness.steps": [["15 mm", "100 mm"]]})
    nominal = np.sqrt(3) * 16 * result["input_shaft.peak_torque"] / (np.pi * 0.015**3)
    assert result["input_shaft.peak_torque"] > 250
    assert result["input_shaft.stress"] == pytest.approx(nominal)
    assert failed(result) == {"input_shaft.safety_factor"}


def test_the_thesis_springs_resonate_at_216_rpm_in_a_start():
    start = tomllib.loads(examples()["flywheel-redesigned"].read_text(encoding="utf-8"))["start"]
    result = thesis(arc_springs(arc="153 deg") | {"start": start})
    assert result["dual_mass.start.resonance_speed"] == pytest.approx(216 * np.pi / 30, rel=0.002)
    assert check(result, "dual_mass.start.starting_twist").passed


def test_a_start_against_its_equations_under_another_integrator():
    """The run's own second integrator replays the engine's torque. Here that follows the crank's angle."""
    linear = {"dual_mass.spring_stiffness": "150 N*m/rad", "dual_mass.spring_damping": "0.3 N*m*s/rad"}
    start = tomllib.loads(examples()["flywheel-redesigned"].read_text(encoding="utf-8"))["start"]
    result = thesis(linear | {"dual_mass.friction_torque": "0 N*m", "start": start})

    def rates(_, state, secondary, first_angle):
        angle, twist, speed, secondary_speed = state
        starter = max(220 - 190 * speed / (250 * np.pi / 30), 0)
        is_firing = angle > first_angle + 4 * np.pi
        engine = 90 + 140 * np.sin(2 * angle) if is_firing else 70 * np.sin(2 * angle) - 30
        carried = 150 * twist + 0.3 * (speed - secondary_speed)
        return speed, speed - secondary_speed, (starter + engine - carried) / 0.13, carried / secondary

    times = np.linspace(0, 0.8, 2000)
    peaks = []
    for secondary, angle in product((0.045, 0.0514), np.arange(6) * np.pi / 6):
        motion = solve_ivp(rates, (0, 0.8), [angle, 0, 0, 0], t_eval=times, args=(secondary, angle), rtol=1e-6)
        peaks.append(150 * np.abs(motion.y[1]).max())
    assert result["dual_mass.start.starting_torque"] == pytest.approx(max(peaks), rel=0.01)


@pytest.mark.parametrize(
    ("change", "failures"),
    [
        ({}, set()),
        ({"start.firing_ripple": "450 N*m", "start.allowed_time": "1 s"}, {"dual_mass.start.peak_torque"}),
        ({"start.firing_torque": "3000 N*m"}, {"dual_mass.start.peak_torque"}),  # its peak comes after idle
        ({"start.starter_torque": "60 N*m", "start.allowed_time": "1 s"}, {"dual_mass.start.reaches_idle"}),
    ],
)
def test_starts(change, failures):
    result = redesigned(change, with_start=True)
    assert failures <= failed(result)
    assert result.exit_code == bool(failures)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"engine.peak_torque": "0 N*m"}, "engine.peak_torque: must be above 0"),
        ({"engine.peak_torque": "60 N*m"}, "engine_torque rises above it"),
        ({"dual_mass.end_stop": "20 deg"}, "end_stop must lie beyond"),
        ({"dual_mass.backlash": "70 deg"}, "engages_at must rise"),
        (second_stage("40 deg"), "stages goes with a stiffness that is a number"),
        ({"dual_mass.friction_speed": "4000 rpm"}, "dual_mass.friction_torque: at friction_speed"),
        (arc_springs(arc="80 deg"), "springs.0 touch when it is free"),
        (arc_springs(arc="190 deg"), "take up 380°"),
        (arc_springs(arc="150 deg", length="200 mm"), "not both"),
        (arc_springs(engages_at="10 deg"), "every spring has engages_at"),
        ({"vehicle.axle_inertia": "0 kg*m^2"}, "axle_inertia must be above 0"),
        ({"vehicle.tyre_stiffness": "0 N*m/rad"}, "vehicle.tyre_stiffness: must be at least"),
        ({"start.cranking_speed": "1000 rpm"}, "start.cranking_speed: it must be below"),
        ({"start.drag_torque": "0.01 N*m"}, "start.drag_torque: it cannot be followed"),
        ({"start.starter_torque": "20 N*m"}, "starter_torque must be above drag_torque"),
    ],
)
def test_bad_input(change, words):
    with pytest.raises(studies.InputError, match=words):
        redesigned(change, with_start=True)


@pytest.mark.slow
def test_the_redesigned_example_passes_every_check():
    result = studies.run("flywheel-redesigned")
    assert result.exit_code == 0
    assert not any("needs" in line for line in result.not_checked)
    keys = {each.key for each in result.checks}
    assert {"dual_mass.spring.fe.stress.1", "input_shaft.fe.stress", "primary.burst_margin"} <= keys


@pytest.mark.slow
@pytest.mark.parametrize(
    ("steps", "fillet", "spring", "circle"),
    [
        ([[40, 60], [28, 90], [34, 50]], 1, {"wire": "7 mm", "diameter": "28 mm", "coils": 12, "arc": "100 deg"}, 200),
        ([[30, 80], [33, 60]], 4, {"wire": "3 mm", "diameter": "27 mm", "coils": 7.5, "length": "60 mm"}, 300),
    ],
)
def test_stresses_agree_with_finite_elements_on_other_shapes(steps, fillet, spring, circle):
    springs = {"circle": f"{circle} mm", "springs": [spring | {"count": 3}], "tensile_strength": "1900 MPa"}
    shaft = {"steps": [[f"{size} mm" for size in step] for step in steps], "fillet": f"{fillet} mm"}
    changes = {"dual_mass.spring_stiffness": springs, "gearbox.shaft_stiffness": shaft | {"yield_strength": "750 MPa"}}
    result = redesigned(changes | {"dual_mass.friction_speed": "0 rpm"}, fe=True)
    for key in ("dual_mass.spring.fe.stress.0", "input_shaft.fe.stress", "coil_spring.fe.stiffness"):
        print(key, check(result, key).gap())
        assert check(result, key).passed


@pytest.mark.slow
def test_a_long_spring_is_written_whole(tmp_path):
    result = studies.run("flywheel-thesis", THESIS_GEAR | arc_springs())
    result.save(tmp_path, pictures=False)
    volume = Part.from_file(tmp_path / "parts/coil_spring.step", "C45").mass_properties.volume
    assert volume == pytest.approx(44 * np.pi * 0.025 * np.pi * 0.0035**2 / 4, rel=0.01)
