from pathlib import Path

import numpy as np
import pytest

import studies
from fem import SolveError
from fem.special.membrane import Membrane
from mechanisms.cord import mould_extension
from studies.inputs.case_file import EXAMPLES, examples, override, parse_case, read_toml
from studies.machines.air_spring.closed_form import closed_form, spring_of
from studies.machines.air_spring.fe.bellows import BellowsModel
from studies.machines.air_spring.fe.sheet import solve_bellows
from studies.machines.air_spring.published import MEASURED

QUICK = {"operation.heights": 7, "bellows.elements": 150}
KEYS = "force outer_diameter effective_diameter cord_angle cord_force burst_pressure volume stiffness natural_frequency"


def as_released(example):
    """The example without a mould or a vehicle, as release 0.1.0 had it."""
    case = read_toml(examples()[example])
    case.pop("vehicle", None)
    case["bellows"].pop("mould_angle", None)
    if example == "convoluted-spring":
        for key in ("burst_factor", "natural_frequency", "empty_natural_frequency"):
            del case["requirements"][key]
    return case


def spring(example, changes):
    return spring_of(parse_case(override(as_released(example), changes), EXAMPLES))


@pytest.fixture(scope="module")
def trailer():
    return studies.run(as_released("air-spring"), QUICK | {"mesh.size": "16 mm"})


def test_the_trailer_springs_closed_form(trailer):
    ours = [trailer[key] for key in ("force", "outer_diameter", "cord_force", "burst_pressure", "cord_pitch")]
    assert ours == pytest.approx([37.8e3, 0.3228, 39.4, 26.3e5, 0.61e-3], rel=0.007)
    assert {prefix + key for key in KEYS.split() for prefix in ("", "fe.")} <= set(trailer.values)
    rigid = 1.4 * 801_325 * (trailer["force"] / 7e5) ** 2 / trailer["volume"]
    assert trailer["rigid_wall_stiffness"] == pytest.approx(rigid)
    assert trailer["stiffness"] / rigid == pytest.approx(0.82, abs=0.02)
    assert mould_extension(75, 100, 76) == pytest.approx(98.7, abs=0.05)


def test_stiffness_is_the_sealed_curves_slope():
    bellows = spring("air-spring", {"piston.profile": "conical", "piston.foot_diameter": "240 mm"}).bellows
    point = bellows.state(0.4, 7e5)
    low, high = (bellows.sealed(point, height, 1.4, 0.005).force for height in (0.399, 0.401))
    assert bellows.stiffness(point, 1.4, 0.005) == pytest.approx((low - high) / 0.002, rel=1e-3)


def test_the_two_models_agree_and_the_measurements_are_shown_with_their_gap(trailer, tmp_path):
    assert trailer.exit_code == 0
    assert trailer["fe.force"] == pytest.approx(36.6e3, rel=0.005)  # by an energy balance with rubber and stretch
    measured = [check for check in trailer.checks if check.name.startswith("Force wound")]
    assert len(measured) == 6 and not measured[3].passed
    assert "pictures are missing" not in trailer.save(tmp_path / "out").read_text()
    assert (tmp_path / "out/bellows.step").exists()


def test_the_thesis_truck_spring_and_its_wall_shortening_are_shown_with_their_gap(trailer):
    published = {check.key.removeprefix("published."): check for check in trailer.checks if check.kind == "published"}
    expected = {
        "truck_diameter": (0.2906, 0.29, True),
        "fe.truck_diameter": (0.2867, 0.29, True),
        "truck_low_pressure_diameter": (0.2566, 0.225, False),
        "fe.truck_low_pressure_diameter": (0.2566, 0.225, False),
        "wall_shortening": (0.554, 0.76, False),
        "mould_extension": (0.1355, 0.0986, False),
        "fe.mould_extension": (0.1246, 0.0986, False),
    }
    for key, (ours, printed, agrees) in expected.items():
        assert published[key].value == pytest.approx(ours, rel=0.003)
        assert (published[key].reference, published[key].passed) == (printed, agrees)
    assert "31°" in published["wall_shortening"].note and "a fit" in published["wall_shortening"].note


def test_the_winding_angle_cannot_explain_either_step_of_the_measured_fall():
    """Every diameter scales with D_T/cos α at most, and the piston's does not."""
    forces = [
        spring("air-spring", {"bellows.winding_angle": f"{a} deg"}).bellows.state(0.4, 7e5).force for a in MEASURED
    ]
    areas = np.cos(np.radians(list(MEASURED))) ** -2
    bound = 1 - areas[1:] / areas[:-1]
    assert 1 - areas[2] / areas[0] == pytest.approx(0.039, abs=5e-4)
    assert (-np.diff(forces) / forces[:-1] < bound).all()
    assert (1 - np.array([39.1 / 41, 35.6 / 39.1]) > 2 * bound).all()


@pytest.mark.parametrize(
    ("example", "released"),
    [
        ("air-spring", [37826.19, 128212.6, 0.3298574, 0.7078891, 0.0006061558]),
        ("cab-spring", [3292.303, 22083.82, 0.1090323, 0.3179697, 0.0005470608]),
        ("convoluted-spring", [10815.07, 153408.2, 0.2437717, 0.236784, 0.001084336]),
    ],
)
def test_a_released_case_keeps_its_values_and_lists_the_new_checks_as_not_made(example, released):
    result = studies.run(as_released(example), fe=False)
    keys = ("force", "stiffness", "peak_diameter", "mould_length", "cord_pitch")
    assert result.exit_code == 0 and [result[key] for key in keys] == pytest.approx(released, rel=1e-5)
    assert all(any(key in line for line in result.not_checked) for key in ("bellows.mould_angle", "[vehicle]"))
    assert any("smaller than the piston" in line for line in result.warnings) == (example == "air-spring")


@pytest.mark.parametrize(
    ("example", "changes"),
    [
        ("cab-spring", {"mesh.size": "6 mm"}),
        ("convoluted-spring", {}),
        ("air-spring-redesigned", {"mesh.size": "16 mm"}),
    ],
)
@pytest.mark.slow
def test_other_examples(example, changes):
    result = studies.run(example, QUICK | changes)
    assert result.exit_code == 0
    assert result["fe.force"] == pytest.approx(result["force"], rel=0.05)
    assert result["fe.stiffness"] == pytest.approx(result["stiffness"], rel=0.1)


def test_stiff_cords_in_soft_rubber_give_the_effective_diameter_and_two_thirds_roll():
    ideal = spring("air-spring", {"cord.curve": [["0.5 %", "2000 N"]], "bellows.rubber_shear_modulus": "2 kPa"})
    model = BellowsModel(ideal, 300)
    point = model.start(ideal.bellows.state(0.4, 7e5))
    assert point.state.effective_diameter**2 == pytest.approx(
        (point.state.outer_diameter**2 + 2 * 0.2285**2) / 3, rel=0.01
    )
    low, high, span = model.either_side(point, model.sealed(point), 0.1)
    assert (high.shape.points[:, 1].min() - low.shape.points[:, 1].min()) / span == pytest.approx(2 / 3, rel=0.01)


def test_the_force_converges_under_refinement():
    trailer = spring("air-spring", {})
    coarse, middle, fine = (
        BellowsModel(trailer, n).start(trailer.bellows.state(0.4, 7e5)).state.force for n in (60, 240, 960)
    )
    assert abs(middle - fine) < min(abs(coarse - fine) / 4, 1e-3 * fine)


def other_designs():
    random = np.random.default_rng(6)
    yield "air-spring", {"piston.profile": "conical", "piston.foot_diameter": "250 mm", "piston.height": "195 mm"}
    yield "air-spring", {"piston.profile": "waisted", "piston.waist_diameter": "200 mm"}
    points = [["0 mm", "225 mm"], ["50 mm", "210 mm"], ["120 mm", "215 mm"], ["190 mm", "240 mm"]]
    yield "air-spring", {"piston": {"profile": "tabulated", "points": points}}
    for count in (1, 3):
        scaled = {"bellows.length": 145, "operation.height": 85, "operation.compression": 25, "operation.extension": 25}
        yield (
            "convoluted-spring",
            {key: f"{count * mm} mm" for key, mm in scaled.items()} | {"bellows.convolutions": count},
        )
    for size, angle, rubber, mandrel in random.uniform((0.5, 49, 0.3, 0.88), (1.2, 57, 1, 0.98), (6, 4)):
        lengths = {
            "bellows.mandrel_diameter": 225 * mandrel,
            "piston.diameter": 225,
            "piston.height": 190,
            "operation.height": 420,
        }
        lengths |= {"operation.compression": 90, "operation.extension": 90, "bellows.wall_thickness": 3.5}
        others = {"bellows.winding_angle": f"{angle} deg", "bellows.rubber_shear_modulus": f"{rubber} MPa"}
        yield "air-spring", {key: f"{size * mm} mm" for key, mm in lengths.items()} | others


@pytest.mark.parametrize(("example", "changes"), list(other_designs()))
def test_it_converges_unattended_from_1_to_7_bar(example, changes):
    made = spring(example, QUICK | changes)
    sheet = closed_form(made)
    fe = solve_bellows(made, sheet.point)
    assert fe.virtual_force == pytest.approx(fe.point.state.force, rel=0.005)
    assert fe.point.state.force == pytest.approx(sheet.point.force, rel=0.05)
    assert fe.sheet.stiffness == pytest.approx(sheet.stiffness, rel=0.2 if "profile" in str(changes) else 0.1)
    assert all(state.force > 0 for states in fe.sheet.constant_pressure.values() for state in states)


@pytest.mark.parametrize("frequency", ["1.1 Hz", "0.75 Hz"])
@pytest.mark.slow
def test_an_inverse_design_run_forward_meets_its_requirements(frequency):
    case = override(
        as_released("air-spring"), QUICK | {"requirements.natural_frequency": frequency, "mesh.size": "18 mm"}
    )
    del case["bellows"]["winding_angle"], case["piston"]["diameter"]
    design = studies.run(case, fe=False)
    chosen = {
        "bellows.winding_angle": f"{design['winding_angle']} rad",
        "piston.diameter": f"{design['piston_diameter']} m",
    }
    chosen["bellows.mould_angle"] = f"{design['mould_angle']} rad"
    chosen |= {"bellows.length": f"{design['length']} m", "operation.extra_volume": f"{design['extra_volume']} m^3"}
    forward = studies.run(case, chosen)
    assert forward.exit_code == 0 and 35e3 < forward["fe.force"] < 38e3
    assert (design["extra_volume"] > 0) == (frequency == "0.75 Hz")


def test_measured_points_are_laid_over_the_curves(crosshead):
    Path("rig.csv").write_text("Height [mm];Pressure [bar];Force [kN]\n400;7;41,5\n350;5;28\n")
    crosshead("new", "air-spring")
    assert crosshead("run", "air-spring.toml", "--no-fe", "--no-pictures", "--set", "measurements=rig.csv")[0] == 1
    assert Path("results/air-spring/curves/force-against-pressure.csv").read_text().splitlines()[1].endswith(",7,41.5")


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        (
            "bellows.winding_angle=20 deg",
            "bellows.winding_angle: the wall cannot clear the 225 mm piston; wind at 30.5°",
        ),
        ("operation.extension=200 mm", "mm of travel in all"),
        ("bellows.length=600 mm", "bellows.length: the lobe would run off"),
        ("operation.pressure=60 bar", "operation.pressure: the cords cannot hold"),
        ("operation.pressure=8 bara", "is absolute"),
        ("cord.curve=[['8 %', '45 N'], ['6 %', '80 N']]", "cord.curve"),
        ("piston.profile=conical", "needs foot_diameter"),
    ],
)
def test_bad_input(crosshead, setting, words):
    code, printed = crosshead("run", "air-spring", "--set", setting)
    assert code == 2 and words in printed


def test_a_hard_step_is_cut_and_a_hopeless_one_is_exit_code_3(crosshead, monkeypatch):
    cab = spring("cab-spring", {})
    model, solve = BellowsModel(cab, 100), Membrane.solve
    point = model.start(cab.bellows.state(0.2, 6e5))
    expected = model.move(point, 0.16, model.sealed(point)).state.force
    monkeypatch.setattr(Membrane, "solve", lambda *arguments: solve(*arguments, iterations=15))
    with pytest.raises(SolveError):
        model.move(point, 0.16, model.sealed(point), cutbacks=0)
    assert model.move(point, 0.16, model.sealed(point)).state.force == pytest.approx(expected, rel=1e-4)
    monkeypatch.setattr(Membrane, "solve", lambda *arguments: solve(*arguments, iterations=1))
    code, printed = crosshead("run", "cab-spring")
    assert code == 3 and "at 200 mm and 6 bar" in printed


def test_burst_and_cord_force_are_judged_over_the_whole_stroke():
    changes = {"operation.pressures": ["44 bar"], "requirements.burst_pressure": "45 bar", "operation.heights": 5}
    result = studies.run(as_released("convoluted-spring"), changes, fe=False)
    assert result["burst_pressure"] > 45e5
    assert [check.name for check in result.checks if not check.passed] == ["Required burst pressure", "Cord force"]


def test_the_least_burst_pressure_is_found_in_a_waist():
    points = [[f"{depth} mm", f"{195 if depth == 105 else 225} mm"] for depth in (0, 60, 105, 150, 178)]
    travel = {"operation.height": "300 mm", "operation.compression": "10 mm", "operation.extension": "210 mm"}
    bellows = spring("air-spring", travel | {"piston": {"profile": "tabulated", "points": points}}).bellows
    least = bellows.least_burst_pressure(0.29, 0.51)
    assert least == pytest.approx(min(map(bellows.burst_pressure, (0.43, 0.44, 0.45, 0.46))), rel=0.002)
    assert least < 0.98 * min(map(bellows.burst_pressure, (0.29, 0.51)))


def test_the_fold_is_narrowest_sealed_and_extended(trailer):
    assert trailer["fe.fold_width"] < trailer["fold_width"] < (trailer["outer_diameter"] - 0.232) / 2 - 0.002
    assert trailer["fe.fold_width"] == pytest.approx(trailer["fold_width"], rel=0.06)
    with pytest.raises(studies.InputError, match="only a rolling lobe"):
        studies.run("convoluted-spring", {"requirements.fold_width": "30 mm"})
