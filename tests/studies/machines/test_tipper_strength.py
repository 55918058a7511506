"""The link's collapse, and the eyes and plates on their pins, at other sizes than the examples'."""

import numpy as np
import pytest

import studies
from geom.grades import RulingSection, strength_of
from geom.materials import MATERIALS
from mechanisms import Column, Tube
from studies.inputs.case_file import examples, read_toml
from studies.job import Job
from studies.machines.tipper.strength.fe.collapse import tube_collapse
from studies.machines.tipper.strength.fe.meshes import Mesher

SQUARE = Tube(0.06, 0.06, 0.006)


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


@pytest.mark.parametrize(
    ("tube", "steel", "curve", "slenderness", "reduction"),
    [
        (Tube(0.03, 0.02, 0.004), "S355", "c", 38.2, 0.843),
        slow(SQUARE, "S235", "a", 20, 0.997),
        slow(SQUARE, "S235", "a", 60, 0.875),
        slow(SQUARE, "S235", "a", 100, 0.621),
        slow(SQUARE, "S235", "a", 150, 0.334),
        slow(Tube(0.12, 0.08, 0.004), "S355", "c", 76.4, 0.540),
    ],
)
def test_collapse_is_within_a_tenth_of_en_1993(tube, steel, curve, slenderness, reduction):
    """The ``reduction`` is χ of the standard's 6.3.1.2."""
    strength = strength_of(MATERIALS[steel], RulingSection(tube.wall))
    length = slenderness * np.sqrt(tube.second_moment / tube.area)
    column = Column(tube, length, 210e9, 0.3, strength.value, curve)
    assert column.eurocode_load / column.squash_load == pytest.approx(reduction, abs=0.002)
    collapse = tube_collapse(Mesher("a tube", Job(), None), tube, length, strength, curve)
    assert collapse.load == pytest.approx(column.eurocode_load, rel=0.1)


def failed(result, kind="design"):
    return [check.key for check in result.checks if not check.passed and check.kind == kind]


def scissor(**keys):
    return {"hoists": {"S": read_toml(examples()["tipper"])["hoists"]["scissor"] | keys}}


def test_a_thin_arm_fails_without_finite_elements():
    """At lift-off, beside the cylinder's pin: the pivot puts 94.5 kN across it at 412 mm, and 134 kN along it.

    The net section is 112.4 mm deep, with 454,000 mm⁴ for each mm, and its centroid is 5.4 mm off the pivot's line.
    """
    result = studies.run("tipper", scissor(arm={"thickness": "35 mm", "pin_diameter": "70 mm"}), fe=False)
    assert failed(result) == ["S.arm.bending_factor", "S.arm.buckling_factor"]
    moment = 94.5e3 * 412 + 134e3 * 5.4
    in_mpa = moment * 100 / (35 * 454e3) + 134e3 / (35 * 112.4)
    assert result["S.arm.bending_stress"] == pytest.approx(1e6 * in_mpa, rel=0.02)


@pytest.mark.slow
def test_a_scissors_pulled_link_and_its_arm_with_contact():
    link = {"count": 2, "width": "60 mm", "height": "100 mm", "wall": "6.3 mm", "material": "S355"}
    changes = scissor(link=link | {"pin_diameter": "65 mm"}, arm={"thickness": "70 mm"}) | {"mesh.size": "20 mm"}
    result = studies.run("tipper", changes)
    assert result.exit_code == 0 and "S.link.fe.collapse_load" not in result.values
    mean_pressure = result["S.link.peak_force"] / (0.065 * 0.078)
    assert result["S.link.eye.contact.pressure"] == pytest.approx(mean_pressure, rel=0.3)
    assert result["S.arm.contact.safety_factor"] < result["S.arm.bending_factor"]


@pytest.mark.slow
def test_a_slender_pin_fails_its_eye_with_contact_and_is_still_verified():
    changes = {"hoists.A.link.width": "130 mm", "hoists.A.link.pin_diameter": "55 mm", "mesh.size": "20 mm"}
    result = studies.run("tipper-redesigned", changes)
    assert "A.link.eye.contact.safety_factor" in failed(result)
    assert not [key for key in failed(result, "verification") if not key.endswith("safety_factor.least")]
