import math
from dataclasses import replace

import pytest

from mechanisms.overturning import RaisedLoad

ARTIC = RaisedLoad(
    track=2.04, chassis_weight=60e3, chassis_height=0.8, hinge_height=1.3, roll_stiffness=3e6, weight=280e3, height=3.9
)


def test_a_small_lean_is_amplified_as_a_strut_is():
    share = 280e3 * 3.9 / 3e6
    assert ARTIC.lean(1e-4) == pytest.approx(1e-4 * share / (1 - share), rel=1e-6)


def test_the_wheels_lift_when_the_whole_centre_is_over_the_lower_ones():
    slope = ARTIC.side_slope
    lean = ARTIC.lean(slope)
    assert 3e6 * lean == pytest.approx(280e3 * 3.9 * math.sin(slope + lean))
    sideways = 280e3 * 3.9 * math.sin(lean) / 340e3
    height = (60e3 * 0.8 + 280e3 * (1.3 + 3.9 * math.cos(lean))) / 340e3
    assert math.tan(slope) == pytest.approx((1.02 - sideways) / height)


@pytest.mark.parametrize("changes", [{}, {"twist": 150e3}, {"roll_stiffness": 1.15e6}, {"height": 0.0}])
def test_moments_and_energy_agree(changes):
    load = replace(ARTIC, **changes)
    assert load.side_slope_by_energy == pytest.approx(load.side_slope, abs=1e-6)


def test_a_twist_can_overturn_it_on_level_ground():
    assert replace(ARTIC, twist=700e3).side_slope == 0
