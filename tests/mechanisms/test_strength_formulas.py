import numpy as np
import pytest

from mechanisms import plates
from mechanisms.crank_fillets import Throw
from mechanisms.rings import Ring, cosine_pressure


def test_a_thin_ring_under_even_pressure_has_the_boiler_stress():
    ring = Ring(0.995, 1.005, 2.0, 0.3)
    assert ring.hoop_stress(np.full(len(ring.angles), 3.0)) == pytest.approx(3 / (0.01 * 2), rel=0.006)


def test_a_thin_ring_between_two_point_loads():
    """Timoshenko: moments of 0.318 PR under the loads and 0.182 PR between; in cos 2φ it closes by 4PR³/9πEI."""
    ring = Ring(0.999, 1.001, 1.0, 0.3)
    pressure = np.zeros(len(ring.angles))
    pressure[[0, -1]] = -1 / ring.angles[1]
    in_bore = ring.hoop_stress(pressure)[0] * ring.wall**2 / 6
    assert (in_bore[0], in_bore[90]) == pytest.approx((1 / np.pi, 1 / np.pi - 0.5), rel=0.01)
    assert ring.ovalisation(pressure, 1.0) == pytest.approx(4 / (9 * np.pi) / (ring.wall**3 / 12), rel=0.01)


def test_a_thick_ring_between_two_point_loads():
    """Timoshenko and Goodier, for radii of 1 to 2: −8.94 times 2P/πR in the bore, square to the loads."""
    ring = Ring(0.5, 1.0, 1.0, 0.3)
    pressure = np.zeros(len(ring.angles))
    pressure[[0, -1]] = -1 / ring.angles[1]
    assert ring.hoop_stress(pressure)[0, 90] == pytest.approx(-8.94 * 2 / np.pi, rel=0.05)


def test_a_cosine_pressure_adds_up_to_its_newton():
    angles = np.linspace(-np.pi, np.pi, 721)
    assert np.trapezoid(cosine_pressure(angles) * np.cos(angles), angles) == pytest.approx(1)


@pytest.mark.parametrize(("hub", "moment"), [(0.1, 0.9646), (0.3, 0.4103), (0.5, 0.1736), (0.7, 0.0541)])
def test_a_plate_on_a_hub(hub, moment):
    """Roark's annular plate, inner edge fixed and outer free: the moment over qa²."""
    assert plates.held_at_hub(2 * hub, 2, 0.1, 0.3) == pytest.approx(6 * moment * 400, rel=1e-3)


def test_a_throw_knows_the_range_of_its_notch_factors():
    def throw(fillet, crank_radius=0.015):
        return Throw(crank_radius, 0.02, 0.02, 0.008, 0.026, fillet)

    assert throw(0.001).is_in_range and throw(0.001, 0.1).is_in_range
    assert not throw(0.0005).is_in_range and not throw(0.001, 0.005).is_in_range
    # A deep notch's stress goes as 1/√r (Neuber).
    assert throw(0.0006).pin_bending / throw(0.0024).pin_bending == pytest.approx(2, rel=0.05)
