import numpy as np
import pytest

from mechanisms import ConnectingRod, SliderCrank
from mechanisms.rigid_piston import PistonDuty, RigidPiston
from mechanisms.skirt_film import ASPERITY_CONSTANT, Lubricant, SkirtGrid

RADIUS, LENGTH, CLEARANCE, VISCOSITY, SPEED = 0.05, 0.004, 3e-5, 0.04, 80.0
ANGLES = np.linspace(0, 2 * np.pi, 120, endpoint=False)


def ride(thrust, liner_speed):
    """A skirt so short that the oil leaves by its ends alone."""
    heights = np.linspace(-LENGTH / 2, LENGTH / 2, 31)
    grid = SkirtGrid(RADIUS, np.linspace(0, np.pi, 19), heights, np.ones((18, 30), bool))
    oil = Lubricant(VISCOSITY, 1e-9, 5e10, 0.1)
    piston = RigidPiston(np.diag([1e-3, 1e-9]), 0, grid, np.full(31, CLEARANCE), oil)
    return piston.ride(PistonDuty(ANGLES[1] / SPEED, liner_speed, thrust, 0 * ANGLES, 0 * ANGLES))


def test_a_short_skirt_is_a_half_film_squeeze_damper():
    """Ocvirk's short bearing: its damping is π μ R L³ / 2c³."""
    damping = np.pi * VISCOSITY * RADIUS * LENGTH**3 / (2 * CLEARANCE**3)
    amplitude = 0.003 * CLEARANCE
    shift = ride(damping * amplitude * SPEED * np.cos(ANGLES), 0 * ANGLES).shift
    assert np.ptp(shift) / 2 == pytest.approx(amplitude, rel=0.01)


def test_a_centred_skirt_has_petroffs_friction():
    liner_speed = 0.02 * np.sin(ANGLES)  # slowly, as a parallel pad tips over once it has slid its own length
    friction = ride(1e-9 * np.cos(ANGLES), liner_speed).friction
    assert friction == pytest.approx(VISCOSITY * liner_speed / CLEARANCE * 2 * np.pi * RADIUS * LENGTH, abs=1e-5)


def test_greenwood_and_tripps_integral():
    pressure = Lubricant(0.01, 1e-6, 1e11, 0.1).asperity_pressure(1e-6 * np.arange(4.0))
    assert pressure / (ASPERITY_CONSTANT * 1e11) == pytest.approx([0.6166, 0.08056, 0.005424, 0.0001709], rel=1e-3)


@pytest.mark.parametrize("offset", [0.02, -0.01])
def test_an_offset_slider_crank_conserves_energy(offset):
    angles = np.linspace(0, 2 * np.pi, 36_001)
    time = angles / 300
    rod_angle = np.arcsin((0.05 * np.sin(angles) - offset) / 0.15)
    pin_height = 0.05 * np.cos(angles) + 0.15 * np.cos(rod_angle)
    centroid = 0.05 * np.sin(angles) - 0.04 * np.sin(rod_angle), 0.05 * np.cos(angles) + 0.04 * np.cos(rod_angle)
    pin, x, z, swing = (np.gradient(each, time) for each in (pin_height, *centroid, rod_angle))
    energy = (2 * pin**2 + 1.5 * (x**2 + z**2) + 0.01 * swing**2) / 2
    power = (np.gradient(energy, time) + 4000 * pin)[3:-3]

    linkage = SliderCrank(0.05, 0.15, offset)
    torque = linkage.forces(angles, 300, 4000, 2, ConnectingRod(1.5, 0.04, 0.01)).torque
    assert 300 * torque[3:-3] == pytest.approx(power, abs=1e-5 * power.max())
    assert linkage.motion(angles, 300).travel == pytest.approx(pin_height.max() - pin_height, abs=1e-9)
