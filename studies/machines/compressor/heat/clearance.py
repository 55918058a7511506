"""The gaps that are left, once the piston and what it runs in have both grown."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.polynomial import Polynomial

from studies.machines.compressor.case import CompressorCase, Design
from studies.machines.compressor.heat.growth import FaceGrowth, Growth
from studies.machines.compressor.heat.keys import Temperatures

if TYPE_CHECKING:
    from geom.parts.compressor import Compressor

THRUST_ARC = np.radians(35)  # either side of the plane in which the rod swings
PROFILE_DEGREE = 3


@dataclass(frozen=True, eq=False)
class Clearances:
    """Radial, with the piston centred.

    ``guide`` is the least on the skirt or in the bearing, at ``guide_height``; ``lands`` is the least at the ring
    lands. ``closure`` is what heat takes from the guide's thrust sides, against height, and is fitted over its
    domain. ``guide_growth`` and ``land_growth`` are the piston's own largest.
    """

    guide: float
    guide_height: float
    lands: float
    closure: Polynomial
    guide_growth: float
    land_growth: float


def clearances(
    case: CompressorCase, design: Design, keys: Temperatures, machine: "Compressor", growth: Growth
) -> Clearances:
    bore_radius = case.cylinder.bore / 2
    liner_growth = bore_radius * (keys.liner_material.thermal_expansion or 0) * (keys.liner - keys.assembly)
    if machine.bearing:
        guide = _passing_the_rows(machine, growth.guide)
        (steel,) = machine.parts["bearing"].materials
        rise = keys.in_crankcase - keys.assembly
        closure = guide.growth - machine.bearing.diameter / 2 * (steel.thermal_expansion or 0) * rise
        cold_gaps = np.full_like(closure, case.clearance_of(design))
        liner_radius = bore_radius
    else:
        guide = growth.guide
        closure = guide.growth - liner_growth
        # The clearance is that of the skirt's widest place, whatever its size in the CAD.
        liner_radius = guide.radii.max() + case.piston.clearance
        cold_gaps = liner_radius - guide.radii + barrel_drop(case.piston.barrel, guide.heights)

    gaps = cold_gaps - closure
    land_gaps = liner_radius + liner_growth - growth.lands.radii - growth.lands.growth
    on_thrust_sides = np.abs(guide.points[:, 0]) >= np.cos(THRUST_ARC) * guide.radii
    heights = guide.heights[on_thrust_sides]
    return Clearances(
        guide=float(gaps.min()),
        guide_height=float(guide.heights[gaps.argmin()]),
        lands=float(land_gaps.min()),
        closure=Polynomial.fit(heights, closure[on_thrust_sides], _degree(heights)),
        guide_growth=float(guide.growth.max()),
        land_growth=float(growth.lands.growth.max()),
    )


def barrel_drop(barrel: float, heights: np.ndarray) -> np.ndarray:
    """A parabola: nothing midway between the lowest and the highest of the heights, and ``barrel`` at both."""
    middle = (heights.min() + heights.max()) / 2
    return barrel * (2 * (heights - middle) / np.ptp(heights)) ** 2


def _degree(heights: np.ndarray) -> int:
    """A skirt that is one element long has nodes at only three heights."""
    levels = np.unique(np.round(heights / np.ptp(heights), 2))
    return min(PROFILE_DEGREE, len(levels) - 1)


def _passing_the_rows(machine: "Compressor", rod: FaceGrowth) -> FaceGrowth:
    """All of the piston rod that passes the middle of a ball row during a stroke."""
    bearing = machine.bearing
    assert bearing
    lowest = bearing.rows[0] - machine.rod_length - machine.throw
    highest = bearing.rows[1] - machine.rod_length + machine.throw
    return rod.where((lowest <= rod.heights) & (rod.heights <= highest))
