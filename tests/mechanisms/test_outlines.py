import numpy as np
import pytest

from mechanisms.outlines import Outline, gaps, nearest_points_gap

SQUARE = Outline(np.array([[0, 2, 2j, 2 + 2j]]))


@pytest.mark.parametrize(
    ("corners", "gap"),
    [([5 + 6j], 4.5), ([3 - 9j, 3 + 9j], 0.5), ([1 + 0.75j], -1.25), ([-5 + 1j, 5 + 1j], -1.5)],
    ids=["corner", "side", "inside", "through"],
)
def test_gap_to_a_square(corners, gap):
    assert gaps(SQUARE, Outline(np.array([corners]), 0.5)) == pytest.approx([gap])


def test_separating_axes_and_nearest_points_agree():
    random = np.random.default_rng(0)
    one, other = (Outline(random.normal(size=(200, count, 2)) @ [1, 1j] + count**2 / 4) for count in (2, 4))
    nearest = [nearest_points_gap(one, other, step) for step in range(200)]
    assert np.maximum(gaps(one, other), 0) == pytest.approx(nearest, abs=1e-9)
