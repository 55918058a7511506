"""Stripping, bending, torque plus angle and groups, in closed form."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mechanisms import Bolt
from mechanisms.bolted_joint import Interface, Joint, Loads, Plate
from mechanisms.bolted_joint.bending import bolt_loads, cone_bending_resilience, eccentric_load_factor, resiliences_of
from mechanisms.bolted_joint.flange import Flange, Rectangle
from mechanisms.bolted_joint.group import Pattern, shear_of
from mechanisms.bolted_joint.stripping import Threads
from mechanisms.bolted_joint.tightening import Turn, retained_preload, turned

JOINT = Joint(Bolt("M12", "10.9"), [Plate(0.04, 205e9, 855e6)], 0.06, 0.0135, 0.02, (0.1, 0.14), 0.2)
RECTANGLE = np.array([[75, 60], [-75, 60], [-75, -60], [75, -60]]) / 1e3


def test_alexanders_method_for_a_steel_nut_and_for_aluminium():
    steel = Threads(Bolt("M10", "8.8"), engagement=7.2e-3, width=0.016, nut_strength=520e6)
    aluminium = Threads(Bolt("M8", "8.8"), engagement=1e-3, width=0.04, nut_strength=169e6)
    assert steel.stripping_loads == pytest.approx([71.2e3, 84.0e3], rel=1e-3)
    assert aluminium.stripping_load == pytest.approx(3922, rel=1e-3)


def test_the_loosest_fit_has_the_limits_of_iso_965():
    """M10 6H/6g: the bolt's crest is at least 9.732 mm, and the nut's pitch diameter at most 9.206."""
    soft = Threads(Bolt("M10", "8.8"), engagement=0.015, width=0.04, nut_strength=50e6, is_loosest=True)
    area = 10 * np.pi * 9.732 * (0.75 + (9.732 - 9.206) / np.sqrt(3))
    assert soft.stripping_load == pytest.approx(50 * area, rel=0.005)


def test_vdi_2230s_stress_amplitude_under_an_eccentric_load():
    """σ_SAb = [1 + (1/Φ* − s/a) (l_K / l_ers) (E_S / E_P) π a d_S³ / 8 I] Φ* F_A / A_S, for a prismatic bar.

    VDI takes the bolt as far more flexible than the plates, and bends it as a bar of the stress diameter.
    """
    face = Interface(area=3e-4, second_moment=2e-9, load_offset=0.01, bolt_offset=0.001, edge_distance=0.006)
    joint = replace(JOINT, interface=face)
    resiliences = resiliences_of(joint)
    tilt = 0.04 / (205e9 * 2e-9)
    factor = 0.5 * (joint.clamp_resilience + 0.01 * 0.001 * tilt) / (joint.resilience + 0.001**2 * tilt)
    assert resiliences.clamp_bending == pytest.approx(tilt, rel=0.005)
    assert eccentric_load_factor(joint, resiliences) == pytest.approx(factor, rel=0.005)

    bolt = joint.bolt
    length = joint.bending_length * (bolt.stress_diameter / bolt.minor_diameter) ** 4
    bending = (1 / factor - 0.1) * 0.04 / length * np.pi * 0.01 * bolt.stress_diameter**3 / (8 * 2e-9)
    by_vdi = (1 + bending * (1 - resiliences.moment_share)) * factor * 5e3 / bolt.stress_area
    ours = bolt_loads(joint, Loads(axial=5e3).as_arrays(), resiliences)
    assert 2 * ours.stress_amplitude[0] == pytest.approx(by_vdi, rel=0.005)


def test_a_thin_sleeve_bends_as_a_tube_and_wide_plates_more_than_the_cone():
    sleeve = replace(JOINT, outer_diameter=0.016)
    tube = 0.04 * 64 / (205e9 * np.pi * (0.016**4 - 0.0135**4))
    assert resiliences_of(sleeve).clamp_bending == pytest.approx(tube)
    assert resiliences_of(JOINT).clamp_bending > cone_bending_resilience(JOINT)


def test_past_yield_a_turn_adds_stretch_and_no_preload():
    quarter, half = (turned(JOINT, Turn(50, angle, friction=0.1)) for angle in (np.pi / 2, np.pi))
    assert quarter.preload == half.preload == pytest.approx(64.8e3 / 0.9, rel=0.005)  # VDI's table A1
    assert half.plastic_strain - quarter.plastic_strain == pytest.approx(1.75 / 4 / (20 + 1.75))
    assert turned(JOINT, Turn(50, 0, friction=0.1)).preload == pytest.approx(50 / JOINT.torque(1, 0.1))


def test_a_bolt_that_yields_at_work_loses_what_the_load_adds():
    assert retained_preload(JOINT, 40e3, 5e3) == 40e3
    assert retained_preload(JOINT, 68e3, 20e3) - retained_preload(JOINT, 68e3, 30e3) == pytest.approx(10e3)


def test_shigleys_bracket_on_four_bolts():
    """16 kN at 425 mm, on 150 by 120 mm: 21.0 kN on the near bolts and 14.8 on the far ones."""
    forces = Pattern(RECTANGLE).forces(np.array([[0, -16e3, 0, 0, 0, -16e3 * 0.425]]))
    assert shear_of(forces)[0] == pytest.approx([21.0e3, 14.8e3, 14.8e3, 21.0e3], rel=2e-3)


def resultant(points, forces):
    places = np.pad(points, ((0, 0), (0, 1)))
    return np.r_[forces.sum(axis=0), np.cross(places, forces).sum(axis=0)]


@given(st.integers(3, 9), st.integers(0, 999))
def test_any_pattern_is_in_balance_and_stays_plane(count, seed):
    random = np.random.default_rng(seed)
    positions = random.uniform(0.3, 0.6, (count, 2))
    wrench = random.uniform(-1e3, 1e3, 6)
    pattern = Pattern(positions)
    (forces,) = pattern.forces(wrench[None])
    assert resultant(positions, forces) == pytest.approx(wrench, abs=1e-5)
    plane = np.column_stack([np.ones(count), positions])
    assert plane @ np.linalg.lstsq(plane, forces[:, 2])[0] == pytest.approx(forces[:, 2], abs=1e-4)

    points = random.uniform(0.2, 0.7, (20, 2))
    spread = random.uniform(-1, 1, (20, 3))
    assert resultant(positions, pattern.lumped(points, spread)) == pytest.approx(resultant(points, spread), abs=1e-6)


def test_bolts_in_a_line_leave_the_moment_about_it_to_the_face():
    along = np.array([0.8, 0.6])
    pattern = Pattern(np.outer([0, 0.05, 0.125], along) + np.array([0, 0.1]))
    wrench = np.array([[100, 200, 3e3, 50, -70, 30]])
    left = wrench[0] - resultant(pattern.positions, pattern.forces(wrench)[0])
    assert np.abs(left) == pytest.approx([0, 0, 0, *(3 * abs(pattern.bending(wrench)[0]) * along), 0], abs=1e-9)


@pytest.mark.parametrize(("thickness", "ratio"), [(1e-4, 3 * 50**2 / (6 * 50 * 25 + 2 * 25**2)), (0.04, 0)])
def test_a_t_stub_pries_as_a_propped_beam_until_it_is_as_thick_as_en_1993_asks(thickness, ratio):
    """With a rigid bolt, Q/F = 3 m² / (6 m n + 2 n²). Here m is 50 mm, and n is 25."""
    pattern = Pattern(np.array([[0.05, 0], [-0.05, 0]]))
    outline = Rectangle(np.zeros(2), np.array([0.15, 0.06]))
    flange = Flange(pattern, outline, Rectangle(np.zeros(2), np.array([1e-6, 0.06])), thickness, 210e9)
    resilience = 0.04 / (210e9 * 84.3e-6)
    assert flange.prying(resilience) == pytest.approx([ratio] * 2, rel=1e-3)
    assert flange.stiff_thickness(resilience) == pytest.approx(
        np.cbrt(8.8 * 0.05**3 * 84.3e-6 / (0.06 * 0.04)), rel=2e-3
    )
