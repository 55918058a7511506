import numpy as np
import pytest

from mechanisms.lever import Lever

DIAMETERS = dict.fromkeys("abc", 0.04)


@pytest.mark.parametrize("turn", [1, 1j, np.exp(2.5j)])
def test_a_straight_lever_is_a_beam_with_a_hole(turn):
    """10 kN at 0.3 m of a span of 1 m bends it by 2.1 kN·m, on 20 × 100 mm less 40 mm."""
    places = {pin: np.array([turn * x + 2j]) for pin, x in zip("bac", (0.3, 0, 1), strict=True)}
    lever = Lever.through({pin: place[0] for pin, place in places.items()}, DIAMETERS, 0.05, 0.02)
    forces = {pin: lever.in_own_axes(places, np.array([turn * force])) for pin, force in {"a": 7e3j, "c": 3e3j}.items()}
    assert lever.bending_stress(forces) == pytest.approx([2.1e3 * 0.05 / (0.02 * (0.1**3 - 0.04**3) / 12)])


def test_the_outline_of_a_triangle():
    lever = Lever.through({"a": 0j, "b": 0.4 + 0.3j, "c": 0.8 + 0j}, DIAMETERS, 0.05, 0.02)
    assert lever.edges(0.4) == pytest.approx((-0.05, 0.35))
    assert lever.edges(0.2) == pytest.approx((-0.05, 0.15 + 0.05 / 0.8))
