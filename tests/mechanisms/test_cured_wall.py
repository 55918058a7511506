"""The closed form with its rubber, against conservation laws and against the one without."""

from dataclasses import replace

import numpy as np
import pytest

from mechanisms.air_spring import ATMOSPHERE
from mechanisms.air_spring_ride import Characteristic, Stroke, at_pressure
from mechanisms.convoluted import Convoluted
from mechanisms.cord import Winding
from mechanisms.cured_shapes import lobe_section
from mechanisms.cured_wall import CuredWall
from mechanisms.lobe_piston import PistonProfile
from mechanisms.rolling_lobe import rolling_lobe

NYLON = Winding(0.15, np.radians(54), 2, 1100, ((0.08, 45), (0.12, 80), (0.245, 220)))
WALL = CuredWall(NYLON, np.radians(40), thickness=0.003, shear_modulus=0.8e6)
LOBE = rolling_lobe(NYLON, PistonProfile([(0, 0.16), (0.16, 0.16)]), 0.003, (0.26, 0.38), (1e5, 7e5))


def test_the_wall_is_free_of_stress_in_its_mould():
    load = WALL.load(np.sin(np.radians([40])), np.array([WALL.mould_diameter]))
    assert np.r_[load.pull, load.hoop, load.complementary_energy] == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("curve", [NYLON.curve, ((0.01, 150), (0.03, 160), (0.04, 300))])
def test_the_pull_is_inverted_on_any_curve_and_through_slack_cords(curve):
    wall = replace(WALL, winding=replace(NYLON, curve=curve))
    advance = np.linspace(0.3, 0.8, 400)
    diameter = np.full(400, 0.2)
    assert wall.pulled(wall.load(advance, diameter).pull, diameter).advance == pytest.approx(advance)


def test_the_lobes_force_is_that_of_virtual_work():
    """Rolling a unit of cord off the piston: F (x_A + x_K) = p π (D_A² x_A + D_K² x_K)/4 − (U_A − U_K)."""
    pressure = 0.7e5
    inner = np.array([0.16])
    outer, outside = lobe_section(WALL, np.array([pressure]), inner)
    inside = WALL.along(outside, inner)
    stored = [load.advance * load.pull - load.complementary_energy for load in (outside, inside)]
    gas_work = pressure * np.pi / 4 * (outer**2 * outside.advance + inner**2 * inside.advance)
    force = (gas_work - stored[0] + stored[1]) / (outside.advance + inside.advance)
    assert pressure * np.pi / 4 * outer**2 - outside.pull == pytest.approx(force, rel=1e-6)


@pytest.mark.parametrize(("bellows", "height"), [(LOBE, 0.32), (Convoluted(NYLON, 0.25, 0.14, 2), 0.14)])
def test_without_rubber_and_with_stiff_cords_it_is_the_trellis(bellows, height):
    winding = replace(NYLON, curve=((0.02, 2000),))
    bellows = replace(bellows, winding=winding)
    wall = replace(WALL, winding=winding, shear_modulus=100.0)
    trellis = bellows.state(height, 4e5)
    stroke = Stroke(height, [0.9 * height, 1.1 * height], 1.3, 2e5)
    ride = Characteristic(bellows, wall, stroke, 10e5).ride(trellis.force, extra_volume=0.002)
    assert ride.point.pressure == pytest.approx(4e5, rel=0.003)
    assert ride.point.volume == pytest.approx(trellis.volume, rel=0.003)
    assert ride.stiffness == pytest.approx(bellows.stiffness(trellis, 1.3, 0.002), rel=0.02)
    air = [(state.pressure + ATMOSPHERE) * (state.volume + 0.002) ** 1.3 for state in (ride.point, *ride.sealed)]
    assert air == pytest.approx([air[0]] * 3)


def test_stiffer_rubber_keeps_the_wall_nearer_its_mould():
    walls = [replace(WALL, shear_modulus=modulus) for modulus in (0.2e6, 0.8e6, 2e6)]
    soft, usual, hard = (at_pressure(LOBE, wall, [0.32], 0.5e5)[0].outer_diameter for wall in walls)
    assert WALL.mould_diameter < hard < usual < soft < LOBE.state(0.32, 0.5e5).outer_diameter


def test_cords_lie_at_their_wound_pitch_on_the_mandrel_and_closer_on_a_thin_piston():
    assert NYLON.pitch(0.15, NYLON.angle) == pytest.approx(1 / 1100)
    angle = np.arccos(0.09 / NYLON.flat_diameter)
    expected = np.sin(2 * angle) / np.sin(2 * NYLON.angle) / 1100
    assert NYLON.least_pitch(0.225, np.radians(28), narrowest=0.09) == pytest.approx(expected)
