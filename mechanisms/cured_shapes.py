"""The shapes of a bellows whose rubber counts, as it does under an empty vehicle.

Axial equilibrium gives the meridian's slope φ from the level at every diameter, P sin φ = pπ(D² − D_w²)/4, and the
wall's constant complementary energy gives the pull P. Height, cord length and volume are integrals of those two.
"""

from collections.abc import Callable

import numpy as np
from scipy.integrate import cumulative_trapezoid

from mechanisms.air_spring import Bellows
from mechanisms.convoluted import Convoluted
from mechanisms.cured_wall import CuredWall, WallLoad
from mechanisms.rolling_lobe import RollingLobe

# Gauss–Legendre quadrature, moved to 0 ≤ u ≤ 1, on an axis before those of pressure and shape.
_GAUSS_POINTS, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(12)
_POINTS = (_GAUSS_POINTS[:, None, None] + 1) / 2
_WEIGHTS = _GAUSS_WEIGHTS[:, None, None] / 2

SHAPE_COUNT = 48  # over the piston's height, or over a convolution's effective diameters
SHAPES_PAST_THE_PISTON = 8  # at each end, so that a lobe that rolls off can be told how far
NARROWEST_FOLD = 0.1  # wall thicknesses: a wall that the pressure cannot lift off the piston is given this
LENGTH_TOLERANCE = 1e-3  # a convolution counts only if it uses the wall's cord length this closely

_BRACKETS = 8
_BISECTIONS = 17  # with the brackets, a millionth of the range
_PULL_ITERATIONS = 3  # of Newton's method, on an equation that is almost linear
_UPRIGHT = 1 - 1e-9  # the greatest sin φ, which keeps 1/cos φ finite


def cured_shapes(bellows: Bellows, wall: CuredWall, pressures: np.ndarray) -> np.ndarray:
    """(pressure, shape, column): for each pressure, a table like that of ``Bellows.shapes``."""
    with np.errstate(invalid="ignore", divide="ignore"):
        if isinstance(bellows, RollingLobe):
            columns = _lobe(bellows, wall, pressures[:, None])
        else:
            assert isinstance(bellows, Convoluted)
            columns = _convolutions(bellows, wall, pressures[:, None])
    return np.stack(np.broadcast_arrays(*columns), axis=-1)


def lobe_section(wall: CuredWall, pressure: np.ndarray, inner: np.ndarray) -> tuple[np.ndarray, WallLoad]:
    """The diameter and the load of a long outer wall, whose lobe leaves the piston at the diameter ``inner``."""
    pressure, inner = np.broadcast_arrays(pressure, inner)

    def outer_wall(outer: np.ndarray) -> WallLoad:
        # The two walls share the pressure on the lobe, so that both have the same complementary energy.
        on_lobe = pressure * np.pi / 4 * (outer**2 - inner**2)
        diameters = np.stack([outer, inner])
        pull = on_lobe / 2
        both = None
        for _ in range(_PULL_ITERATIONS):
            both = wall.pulled(np.stack([pull, on_lobe - pull]), diameters, near=both)
            outside, inside = both.complementary_energy
            pull = pull - (outside - inside) / both.advance.sum(axis=0)
        assert both
        return wall.pulled(pull, outer, near=WallLoad(*(field[0] for field in both)))

    def still_swells(outer: np.ndarray) -> np.ndarray:
        load = outer_wall(outer)
        return load.hoop < pressure * np.pi / 2 * outer * load.advance

    outer = _least_diameter(still_swells, inner + 2 * NARROWEST_FOLD * wall.thickness, _widest(wall))
    return outer, outer_wall(outer)


def _lobe(bellows: RollingLobe, wall: CuredWall, pressure: np.ndarray) -> list[np.ndarray]:
    """A shape for each length rolled onto the piston. The cord that is left over makes the straight outer wall."""
    piston = bellows.piston
    whole_cord = bellows.length / np.sin(wall.winding.angle)
    above_top = np.linspace(-piston.height / 2, 0, SHAPES_PAST_THE_PISTON, endpoint=False)
    below_foot = piston.height + whole_cord / 2 * np.linspace(0, 1, SHAPES_PAST_THE_PISTON + 1)[1:] ** 2
    roll = np.r_[above_top, np.linspace(0, piston.height, SHAPE_COUNT), below_foot]
    inner = piston.diameter(roll)

    distinct, places = np.unique(inner, return_inverse=True)
    outer, straight = lobe_section(wall, pressure, distinct)
    outer = outer[:, places]
    straight = WallLoad(*(field[:, places] for field in straight))
    effective = np.sqrt(outer**2 - 4 * straight.pull / (np.pi * pressure))

    def bend(start: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The cord and the volume that a bend from that diameter adds to a straight wall of the same rise."""
        diameter = start + (outer - start) * _POINTS**2  # the square removes the singularity of an upright start
        load = wall.along(straight, diameter)
        slope_sine = np.clip(pressure * np.pi / 4 * (diameter**2 - effective**2) / load.pull, -_UPRIGHT, _UPRIGHT)
        arc_length = _WEIGHTS * _POINTS * np.abs(outer - start) / np.sqrt(1 - slope_sine**2)
        extra_cord = 1 / load.advance - slope_sine / straight.advance
        extra_volume = np.pi / 4 * (diameter**2 - outer**2) * slope_sine
        return (extra_cord * arc_length).sum(axis=0), (extra_volume * arc_length).sum(axis=0)

    def from_the_top(integrand: np.ndarray) -> np.ndarray:
        integral = cumulative_trapezoid(integrand, roll, initial=0)
        return integral - integral[..., [SHAPES_PAST_THE_PISTON]]

    lobe_cord, lobe_volume = bend(inner)
    leaves_plate = np.maximum(bellows.bead_diameter, effective)
    shoulder_cord, shoulder_volume = bend(leaves_plate)
    plate_cord = _flat_cord(wall, straight, bellows.bead_diameter, leaves_plate)
    arc_per_depth = np.hypot(1, piston.slope(roll) / 2)
    piston_cord = from_the_top(arc_per_depth / wall.along(straight, inner).advance)

    rise = (whole_cord - piston_cord - lobe_cord - shoulder_cord - plate_cord) * straight.advance
    height = np.where(rise > 0, piston.height - roll + rise, np.nan)
    volume = np.pi / 4 * (outer**2 * rise - from_the_top(inner**2)) + lobe_volume + shoulder_volume
    return [height, outer, effective, straight.cord_angle, straight.cord_force, volume, roll]


def _convolutions(bellows: Convoluted, wall: CuredWall, pressure: np.ndarray) -> list[np.ndarray]:
    """A shape for each of a range of effective diameters, with the outer diameter at which the wall's length fits."""
    halves = 2 * bellows.convolutions
    half_cord = bellows.length / np.sin(wall.winding.angle) / halves
    bead = bellows.bead_diameter
    largest = min(bead + 2 * half_cord, wall.winding.flat_diameter)
    effective = np.sqrt(np.linspace(0, largest**2, SHAPE_COUNT))
    leaves_plate = np.maximum(bead, effective) + np.zeros_like(pressure)

    def half(outer: np.ndarray) -> tuple[WallLoad, np.ndarray, np.ndarray, np.ndarray]:
        """From the widest circle in to the bead: the load at that circle, and the cord, the rise and the volume."""
        widest = wall.pulled(pressure * np.pi / 4 * (outer**2 - effective**2), outer)
        diameter = outer - (outer - leaves_plate) * _POINTS**2  # the square removes the singularity at ``outer``
        load = wall.along(widest, diameter)
        slope_sine = pressure * np.pi / 4 * (diameter**2 - effective**2) / load.pull
        arc_length = _WEIGHTS * _POINTS * (outer - leaves_plate) / np.sqrt(1 - slope_sine**2)
        arc_length = np.where(load.pull > 0, arc_length, np.nan)
        cord = (arc_length / load.advance).sum(axis=0) + _flat_cord(wall, widest, bead, leaves_plate)
        rises = slope_sine * arc_length
        return widest, cord, rises.sum(axis=0), (np.pi / 4 * diameter**2 * rises).sum(axis=0)

    def has_cord_left(outer: np.ndarray) -> np.ndarray:
        _, cord, _, _ = half(outer)
        return cord < half_cord  # false for NaN, where the wall would never turn in

    outer = _least_diameter(has_cord_left, leaves_plate, _widest(wall))
    widest, cord, rise, volume = half(outer)
    height = np.where(np.abs(cord / half_cord - 1) < LENGTH_TOLERANCE, halves * rise, np.nan)
    flat_width = (leaves_plate - bead) / 2
    return [height, outer, effective, widest.cord_angle, widest.cord_force, halves * volume, flat_width]


def _flat_cord(wall: CuredWall, known: WallLoad, bead: float, leaves_plate: np.ndarray) -> np.ndarray:
    """The slack cord in the ring that lies flat on a plate, by the midpoint rule."""
    return (leaves_plate - bead) / 2 / wall.along(known, (bead + leaves_plate) / 2).advance


def _widest(wall: CuredWall) -> float:
    """Past this diameter the cords would be broken, even if they lay round the circumference."""
    winding = wall.winding
    return winding.flat_diameter * (1 + float(winding.strain(winding.strength)))


def _least_diameter(too_small: Callable[[np.ndarray], np.ndarray], least: np.ndarray, most: float) -> np.ndarray:
    """For many shapes at once, the least diameter at which ``too_small`` turns false; NaN if it never does."""
    step = (most - least) / _BRACKETS
    high = np.full_like(least, np.nan)
    for number in range(1, _BRACKETS + 1):
        trial = least + number * step
        high = np.where(np.isnan(high) & ~too_small(trial), trial, high)
        if not np.isnan(high).any():
            break
    for _ in range(_BISECTIONS):
        step = step / 2
        high = np.where(too_small(high - step), high, high - step)
    return high
