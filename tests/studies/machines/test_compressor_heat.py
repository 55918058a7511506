from dataclasses import replace

import cadquery as cq
import numpy as np
import pytest

import studies
from geom import Part, mesh_part
from geom.selection import on_cylinder
from studies.checks.findings import Findings
from studies.inputs.case_file import examples, read_toml
from studies.job import Job
from studies.machines.compressor.heat import fe
from studies.machines.compressor.heat.assess import assess_heat
from studies.machines.compressor.heat.closed_form import fin_growth
from studies.machines.compressor.heat.compute import piston_heat
from studies.machines.compressor.heat.keys import Temperatures
from studies.machines.compressor.heat.strength import least_cold_factor

HOT = {"temperatures": {"crown": "150 °C", "liner": "100 °C"}, "piston.clearance": "60 um"}
UNIFORM = HOT | {"temperatures": {"crown": "120 °C", "liner": "120 °C"}}
TAKEN_UP = (20e-6 - 11e-6) * 0.03 * 100  # by AlSi12 in grey iron, at 120 °C


def run(settings, design="conventional"):
    case = read_toml(examples()["compressor"])
    case["designs"] = {design: case["designs"][design]}
    return studies.run(case, settings, fe=False)


def with_finite_elements(solution):
    """For heat alone, without the costly cycle."""
    (variant,) = solution.variants
    heat = piston_heat(solution.case, variant.name, variant.machine, Job())
    found = Findings()
    assess_heat(found, replace(solution, variants=(replace(variant, heat=heat),)))
    return heat, found


def failed(checks):
    return [check.key for check in checks if not check.passed and check.kind != "published"]


def test_one_temperature_is_free_expansion():
    result = run(UNIFORM | {"piston.barrel": "10 um"})
    heat, found = with_finite_elements(result.solution)
    assert result["conventional.hot_clearance"] == pytest.approx(60e-6 - TAKEN_UP, rel=2e-3)
    assert found.values["conventional.hot_clearance"].value == pytest.approx(60e-6 - TAKEN_UP, rel=2e-3)
    assert heat.closure(np.linspace(-0.1, 0.1, 9)) == pytest.approx(TAKEN_UP, rel=1e-3)
    land_radius = 0.03 - 0.005 * 0.06
    lands = 0.03 * (1 + 11e-4) + 60e-6 - land_radius * (1 + 20e-4)
    assert found.values["conventional.hot_land_clearance"].value == pytest.approx(lands, rel=1e-3)
    assert not failed(found.checks)


def test_a_tube_is_a_fin():
    """With a thin wall, a slice does have one temperature, and T − T∞ goes as cosh m z."""
    faces = {"crown": ">Z", "skirt": on_cylinder(2, 10)}
    tube = Part.from_shape(cq.Workplane().circle(10).circle(8).extrude(40), "AlSi12", faces)
    keys = Temperatures(
        crown="400 K", liner="300 K", assembly="300 K", skirt_film="400 W/m^2/K", crankcase_film="1 W/m^2/K"
    )
    section = np.pi * (0.01**2 - 0.008**2)
    m = np.sqrt(2 * np.pi * (400 * 0.01 + 0.008) / (150 * section))
    for growth in (fin_growth(tube, "skirt", keys), fe.hot_piston(mesh_part(tube, 0.005), "skirt", keys).growth):
        rise = 100 * np.cosh(m * growth.guide.heights) / np.cosh(m * 0.04)
        assert growth.heat_flow == pytest.approx(100 * 150 * section * m * np.tanh(m * 0.04), rel=0.01)
        assert growth.guide.growth == pytest.approx(20e-6 * 0.01 * rise, abs=0.01 * 20e-6)


@pytest.mark.parametrize("design", ["conventional", "guided"])
@pytest.mark.slow
def test_both_ways(design):
    heat, found = with_finite_elements(run(HOT, design).solution)
    assert not failed(found.checks)
    assert heat.fe.growth.heat_flow < heat.fin.heat_flow
    assert {f"{design}.heat.guide_both_ways", f"{design}.heat.flow"} <= {check.key for check in found.checks}


@pytest.mark.slow
def test_the_cross_check_catches_a_wrong_model(monkeypatch):
    right = fe.Temperature
    monkeypatch.setattr(fe, "Temperature", lambda rise: right(1.05 * rise))
    _, found = with_finite_elements(run(UNIFORM).solution)
    assert "conventional.heat.guide_both_ways" in failed(found.checks)


@pytest.mark.parametrize(
    "settings",
    [
        UNIFORM | {"piston.clearance": "26 um"},
        {"temperatures": {"crown": "20 °C", "liner": "20 °C"}},
        HOT | {"temperatures.liner": "20 °C", "temperatures.crown": "250 °C"},
    ],
)
def test_no_clearance_is_a_seizure(settings):
    result = run(settings)
    assert result.exit_code == 1
    assert failed(result.checks) == ["conventional.hot_clearance"]


@pytest.mark.slow
def test_an_aluminium_liner_opens_the_gap():
    result = run(UNIFORM | {"temperatures.liner_material": "6061-T6"})
    assert result["conventional.hot_clearance"] == pytest.approx(60e-6 + 3.5e-6 * 0.03 * 100)


@pytest.mark.slow
def test_a_guided_pistons_steel_rod_grows_with_its_bearing():
    assert run(UNIFORM, "guided")["guided.hot_clearance"] == pytest.approx(60e-6)


@pytest.mark.parametrize(("material", "is_warned"), [("AlSi12", True), ("GJS-500", False)])
@pytest.mark.slow
def test_hot_aluminium_is_warned_of(material, is_warned):
    result = run(HOT | {"temperatures.crown": "200 °C", "piston.material": material})
    assert any("of its strength" in warning for warning in result.warnings) == is_warned


def test_a_material_with_no_conductivity_is_refused():
    material = {"youngs_modulus": "70 GPa", "poisson_ratio": 0.3, "density": "2700 kg/m^3", "yield_strength": "99 MPa"}
    with pytest.raises(studies.InputError, match=r"piston\.material\.conductivity"):
        run(HOT | {"piston.material": material})


@pytest.mark.slow
def test_a_dished_piston_with_no_lands_named():
    """A plain cup, whose crown's rim is at the crown's temperature."""
    solution = run(HOT).solution
    (variant,) = solution.variants
    cup = cq.Workplane().workplane(offset=-20).circle(30).extrude(35).faces(">Z").circle(29.7).extrude(15)
    cup = cup.cut(cq.Workplane().workplane(offset=-20).circle(26).extrude(38))
    cup = cup.cut(cq.Workplane().workplane(offset=66).sphere(40))
    faces = {"crown": lambda face: face.BoundingBox().zmin > 25, "skirt": on_cylinder(2, 30)}
    parts = {**variant.machine.parts, "piston": Part.from_shape(cup, "AlSi12", faces)}
    variant = replace(variant, machine=replace(variant.machine, parts=parts))
    heat, found = with_finite_elements(replace(solution, variants=(variant,)))
    assert not failed(found.checks)
    assert heat.fin_gaps.lands == pytest.approx(0.03 * (1 + 11e-6 * 80) + 60e-6 - 0.0297 * (1 + 20e-6 * 130), rel=1e-3)


@pytest.mark.parametrize(("of_contact", "least"), [(0.25, 1.8 / 1.25), (0.01, 2.0 / 1.15)])
def test_the_hot_factor_is_as_uncertain_as_the_model_that_may_be_lowest(of_contact, least):
    found = Findings()
    for model, factor, share in (("rigid", 2.0, 0.15), ("contact", 1.8, of_contact)):
        found.add(f"{model}.safety_factor", factor)
        found.add(f"{model}.uncertainty", share)
    factor, uncertainty = least_cold_factor(found, ["rigid", "contact", "absent"])
    assert factor == 1.8
    assert factor / (1 + uncertainty.share) == pytest.approx(least)
