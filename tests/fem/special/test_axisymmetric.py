import numpy as np
import pytest

from fem.special.axisymmetric import Block, ContactPair, Stack
from fem.special.axisymmetric.teeth import Teeth, limit_load
from fem.special.axisymmetric.tilt import tilt


def test_a_rod_and_a_tube_between_rigid_heads_bend_as_beams():
    length = 0.2
    heads = [Block((0, 0.008), z, 1e14, 0) for z in ((0, 0.005), (-length - 0.005, -length))]
    bodies = {
        "rod": [*heads, Block((0, 0.004), (-length, 0), 200e9, 0)],
        "tube": [Block((0.006, 0.008), (-length, 0), 70e9, 0)],
    }
    contacts = [ContactPair("rod", "tube", 0, (0.006, 0.008)), ContactPair("tube", "rod", -length, (0.006, 0.008))]
    stack = Stack(bodies, contacts, size=0.003)
    bent = tilt(stack, stack.solve([1e-5, 0]))
    assert bent.between == pytest.approx(4 * length / (70e9 * np.pi * (0.008**4 - 0.006**4)), rel=0.01)
    assert bent.whole - bent.between == pytest.approx(4 * length / (200e9 * np.pi * 0.004**4), rel=0.01)


@pytest.mark.parametrize(("strengths", "radius", "width"), [((1e8, 9e8), 9, 0.5), ((9e8, 1e8), 10.5, 0.25)])
def test_a_soft_tooth_shears_off_along_the_hard_ones_crest(strengths, radius, width):
    """The tooth is wider there than at the pitch line by twice the distance times the flank's slope."""
    teeth = Teeth(4e-3, 10e-3, (9e-3, 10.5e-3), np.radians(30), strengths)
    sheared = 2 * np.pi * radius * (2 + 4 * width * np.tan(np.radians(30)))
    assert limit_load(teeth) == pytest.approx(100 * sheared, rel=0.05)
