from dataclasses import replace
from importlib import import_module

import numpy as np
import pytest

import studies
from geom.materials import MATERIALS
from geom.parts.compressor import compressor
from mechanisms.fkm import Metal
from studies.checks.strength import Uncertainty
from studies.inputs.case_file import examples, read_toml
from studies.job import Job
from studies.machines.compressor.assess import assess
from studies.machines.compressor.crank_train.closed_form.loads import EVERY, joint_loads
from studies.machines.compressor.crank_train.compute import train_strength
from studies.machines.compressor.crank_train.fe import crank_joint, meshes
from studies.machines.compressor.crank_train.history import History
from studies.machines.compressor.crank_train.members import Factor
from studies.machines.compressor.crank_train.verdict import Sides

COARSE = {"mesh.size": "9 mm"}
GAS_FORCE = 14e5 * np.pi * 0.03**2


def only(design):
    case = read_toml(examples()["compressor"])
    return case | {"designs": {design: case["designs"][design]}}


def by_formula(settings, design="conventional"):
    return studies.run(only(design), settings, fe=False)


def failed(checks):
    return {check.key for check in checks if not check.passed and check.kind != "published"}


def with_train(result, train, **changes):
    variant = replace(result.solution.variants[0], train=train)
    return assess(replace(result.solution, variants=(variant,), **changes))


def solved_again(result, case=None, machine=None):
    """The crank train alone, on the same transient."""
    case = case or result.solution.case
    variant = result.solution.variants[0]
    train = train_strength(case, variant.name, machine or variant.machine, variant.cycle, variant.fe, Job())
    return with_train(result, train, case=case)


@pytest.fixture(scope="module")
def slow():
    return by_formula({"speed": "1 rpm"})


@pytest.fixture(scope="module")
def solved():
    return studies.run(only("conventional"), COARSE)


def test_the_formulas_by_hand(slow):
    rod_force = slow["conventional.peak_pin_load"]
    assert rod_force == pytest.approx(GAS_FORCE / np.cos(np.arcsin(0.25 * np.sin(np.radians(305)))), rel=2e-3)
    pin_modulus = np.pi * 0.0156**3 * (1 - 0.6**4) / 32
    moment = rod_force / 2 * ((0.0087 + 0.0252) / 2 - 0.0156 / 4)
    assert slow["conventional.pin.formula.bending_stress"] == pytest.approx(moment / pin_modulus, rel=2e-3)
    assert slow["conventional.piston.crown_stress"] == pytest.approx(0.75 * 14e5 * (23.1 / 6.6) ** 2)
    boss_area = 2 * 0.0156 * (0.0252 - 0.0087)
    assert slow["conventional.piston.boss_pressure"] == pytest.approx(4 / np.pi * rod_force / boss_area, rel=2e-3)
    # Kolchin and Demidov's fit for a piston pin's ovalisation.
    oval = 1.35 * rod_force / (210e9 * 0.0504) * (1.6 / 0.4) ** 3 * (0.1 - 0.2**3)
    assert slow["conventional.pin.formula.ovalisation"] == pytest.approx(oval, rel=0.15)
    assert slow.exit_code == 0 and any("no second opinion" in line for line in slow.not_checked)
    assert slow["conventional.connecting_rod.fatigue_factor"] == slow["conventional.rod.fatigue_factor"]


@pytest.mark.slow
def test_the_vector_loads_give_the_cycles_torque_and_magnitudes():
    solution = by_formula({"speed": "6000 rpm", "piston.pin_offset": "1 mm"}).solution
    variant = solution.variants[0]
    loads = joint_loads(solution.case, variant.machine, variant.cycle)
    forces = variant.cycle.forces
    assert -0.015 * loads.in_crank(loads.on_crank_pin)[0] == pytest.approx(forces.torque[EVERY], abs=1e-6)
    assert np.linalg.norm(loads.on_crank_pin, axis=1) == pytest.approx(forces.crank_pin_load[EVERY])
    assert np.linalg.norm(loads.on_small_end, axis=1) == pytest.approx(forces.pin_load[EVERY])


@pytest.mark.parametrize(("low", "high", "reversed_amplitude"), [(-1, 1, 1), (0, 2, 1.25), (-2, 0, 0.75)])
def test_fatigue_follows_haighs_diagram(low, high, reversed_amplitude):
    """FKM gives a steel of 1000 MPa a mean-stress sensitivity of 0.25."""
    load = low + (high - low) * np.sin(np.linspace(0, np.pi, 721)) ** 2
    columns = np.zeros((1, 200, 6))
    columns[0, :, 0] = np.linspace(0, 100e6, 200)
    used = History(load[:, None], columns).fatigue_utilisation(Metal("steel", 1e9), np.full(200, 400e6))
    assert (used.argmax(), used.max()) == (199, pytest.approx(reversed_amplitude / 4, rel=1e-6))


def test_a_weak_crank_fails_and_its_keys_cure_it():
    weak = {"crank_train.crank_material": "S355", "piston.required_safety_factor": 2}
    assert failed(by_formula(weak).checks) == {"conventional.crank.safety_factor"}
    cure = {"crank_train.web_thickness": "11 mm", "crank_train.journal_length": "16 mm"}
    assert by_formula(weak | cure).exit_code == 0


def test_a_material_without_fatigue_values_is_listed_as_not_checked():
    result = by_formula({"crank_train.rod_material": "Ti-6Al-4V"})
    assert "conventional.rod.fatigue_factor" not in result and "conventional.rod.safety_factor" in result
    assert any("fatigue of the conventional design's connecting rod" in line for line in result.not_checked)


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("crank_fillet_radius", "9 mm"),
        ("journal_diameter", "3 mm"),
        ("shank_width", "16 mm"),
        ("pin_bore_diameter", "15 mm"),
        ("crank_roughness", "5 mm"),
    ],
)
def test_a_size_that_cannot_be_built_is_refused(key, value):
    with pytest.raises(studies.InputError, match=f"crank_train.{key}: "):
        by_formula({f"crank_train.{key}": value})


def test_the_lower_side_counts_unless_its_formula_is_out_of_range():
    formula = Factor(0.9, "fillet", 0)
    fe = Factor(1.5, "fillet", 0, Uncertainty(0.2))
    assert Sides(formula, formula, (fe,)).governing is formula
    assert Sides(formula, None, ()).governing is formula
    assert (Sides(formula, None, (fe,)).governing, Sides(formula, None, (fe,)).least) == (fe, 1.25)


@pytest.mark.slow
def test_both_ways_on_the_example(solved):
    assert solved.exit_code == 0
    for figure, gap in {"pin.%s.load": 0.005, "rod.%s.shank_stress": 0.02, "crank.%s.bending_stress": 0.06}.items():
        by_fe, reference = (solved["conventional." + figure % side] for side in ("fe", "formula"))
        assert by_fe == pytest.approx(reference, rel=gap)
    for part in ("pin", "rod", "crank"):
        for kind in ("safety_factor", "fatigue_factor"):
            sides = [solved[f"conventional.{part}.{side}.{kind}"] for side in ("formula", "fe")]
            assert solved[f"conventional.{part}.{kind}"] == min(sides)


@pytest.mark.slow
def test_a_mesh_of_the_wrong_part_is_caught(solved):
    machine = solved.solution.variants[0].machine
    other = compressor(0.06, 0.03, 0.06, MATERIALS["AlSi12"], False, {"shank_width": 0.008, "pin_bore_diameter": 0.013})
    wrong = replace(machine, parts={**machine.parts, **{name: other.parts[name] for name in ("connecting rod", "pin")}})
    caught = {f"conventional.{key}" for key in ("rod.fe.shank_stress", "pin.fe.bending_stress", "pin.fe.ovalisation")}
    assert caught <= failed(solved_again(solved, machine=wrong).checks)


@pytest.mark.slow
def test_a_wrong_load_on_the_crank_is_caught(solved, monkeypatch):
    under = crank_joint.CrankJoint.under
    monkeypatch.setattr(crank_joint.CrankJoint, "under", lambda self, force: under(self, 0.8 * force))
    assert failed(solved_again(solved).checks) == {"conventional.crank.fe.load", "conventional.crank.fe.bending_stress"}


@pytest.mark.slow
def test_a_resolved_fillet_meets_its_notch_factor_and_a_wrong_one_does_not(solved, monkeypatch):
    monkeypatch.setattr(meshes, "COARSENESS", (1, 1))
    key = "conventional.crank.fe.fillet_stress"
    (check,) = (check for check in solved_again(solved).checks if check.key == key)
    assert check.value == pytest.approx(check.reference, rel=0.1)

    machine = solved.solution.variants[0].machine
    blunt = compressor(0.06, 0.03, 0.06, MATERIALS["AlSi12"], False, {"crank_fillet_radius": 0.0035}).parts["crank"]
    assert key in failed(solved_again(solved, machine=replace(machine, parts={**machine.parts, "crank": blunt})).checks)


@pytest.mark.slow
def test_a_margin_in_doubt_is_refined_or_else_no_pass(solved, monkeypatch):
    case = solved.solution.case
    strict = case.model_copy(update={"piston": case.piston.model_copy(update={"required_safety_factor": 2.8})})
    found = solved_again(solved, strict)
    assert not {key for key in failed(found.checks) if ".crank." in key}
    by_fe, by_rule = (found.values[f"conventional.crank.{side}.fatigue_factor"].value for side in ("fe", "formula"))
    assert by_fe == pytest.approx(by_rule, rel=0.25)

    monkeypatch.setattr(import_module("studies.machines.compressor.crank_train.fe.solve"), "MOST_REFINEMENTS", 0)
    assert "conventional.crank.fatigue_factor.least" in failed(solved_again(solved, strict).checks)


@pytest.mark.slow
def test_finite_elements_can_be_left_out(solved):
    case = solved.solution.case
    found = solved_again(
        solved, case.model_copy(update={"crank_train": case.crank_train.model_copy(update={"fe": False})})
    )
    assert "conventional.crank.fe.safety_factor" not in found.values
    assert any("crank_train.fe is false" in line for line in found.not_checked)


@pytest.mark.slow
def test_a_piston_rod_and_a_stubby_connecting_rod():
    result = studies.run(only("guided"), COARSE)
    assert result.exit_code == 0
    by_fe, by_beam = (result[f"guided.piston_rod.{side}.bending_stress"] for side in ("fe", "formula"))
    assert by_fe == pytest.approx(by_beam, rel=0.05)
    assert any("no beam" in remark for remark in result.remarks)
    assert "guided.rod.fe.shank_stress" not in {check.key for check in result.checks}


@pytest.mark.slow
def test_the_fillets_shrink_where_the_webs_cannot_stand_further_apart():
    machine = compressor(0.1, 0.03, 0.06, MATERIALS["AlSi12"], False, {})
    machine.require_clear()
    crank = machine.train.crank
    assert crank.web_gap == pytest.approx(machine.pin.boss_gap)
    assert 0.03 * crank.pin_diameter < crank.fillet_radius < (crank.web_gap - machine.train.rod.width) / 2


@pytest.mark.slow
def test_pin_and_piston_rod_take_their_own_materials():
    usual = by_formula({}, "guided")
    softer = by_formula({"crank_train.pin_material": "C45", "crank_train.piston_rod_material": "S355"}, "guided")
    for part, strength in (("pin", 340), ("piston_rod", 355)):
        key = f"guided.{part}.safety_factor"
        assert softer[key] == pytest.approx(usual[key] * strength / 750)
