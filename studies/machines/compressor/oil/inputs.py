"""What both models of the film are given: the skirt's outline, its gap to the liner, and the surfaces."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from studies.machines.compressor.case import CompressorCase, Design
from studies.machines.compressor.heat.clearance import barrel_drop
from studies.machines.compressor.oil.keys import Oil

if TYPE_CHECKING:
    from geom.parts.compressor import Compressor
    from geom.parts.skirt import Skirt

CELLS_AROUND = 1.8  # on half the bore, for each one along the skirt
# How the cells crowd at the skirt's edges: 0 is an even spacing, and 1 the cosine's.
END_CROWDING = 0.95
SIDE_CROWDING = 0.8


@dataclass(frozen=True, eq=False)
class RunningGap:
    """The radial gap to the guide of a centred piston at work, at some ``heights`` above the pin."""

    heights: np.ndarray
    gaps: np.ndarray

    def at(self, heights: np.ndarray) -> np.ndarray:
        return np.interp(heights, self.heights, self.gaps)

    @property
    def least(self) -> float:
        return float(self.gaps.min())


@dataclass(frozen=True, eq=False)
class OiledSkirt:
    oil: Oil
    outline: "Skirt"
    gap: RunningGap
    contact_modulus: float
    boundary_friction: float

    def grid_lines(self, cells: int) -> tuple[np.ndarray, np.ndarray]:
        """Angles and heights that follow the skirt's edges, and crowd there, where the pressure is steep."""
        angles = _divided(self.outline.angle_lines, CELLS_AROUND * cells, SIDE_CROWDING)
        heights = _divided(self.outline.height_lines, cells, END_CROWDING)
        return angles, heights


def guide_conditions(
    case: CompressorCase, design: Design, machine: "Compressor", closure: Callable[[np.ndarray], np.ndarray] | None
) -> tuple[RunningGap, OiledSkirt | None]:
    """The gap that the piston runs in, and its skirt if that has a film. A seized skirt has none.

    Args:
        case: The compressor.
        design: One of its designs.
        machine: That design's CAD.
        closure: What heat takes from the skirt's clearance at any heights, if temperatures are given.
    """
    from geom.parts.compressor import IRON
    from geom.parts.skirt import Skirt

    piston = machine.parts["piston"]
    outline = None if design.guided else Skirt.of(piston)
    foot, top = outline.height_lines[[0, -1]] if outline else (0, machine.size.compression_height)
    heights = np.linspace(foot, top, 401)
    gaps = np.full_like(heights, case.clearance_of(design))
    if outline:
        gaps += barrel_drop(case.piston.barrel, heights)
    if closure:
        gaps -= closure(heights)
    gap = RunningGap(heights, np.maximum(gaps, 0))
    if not (outline and case.oil and gap.least):
        return gap, None

    liner = case.temperatures.liner_material if case.temperatures else IRON
    compliance = sum((1 - each.poisson_ratio**2) / each.youngs_modulus for each in (piston.materials[0], liner))
    skirt = OiledSkirt(case.oil, outline, gap, contact_modulus=1 / compliance, boundary_friction=design.friction)
    return gap, skirt


def _divided(lines: np.ndarray, cells: float, crowding: float) -> np.ndarray:
    """About so many cells in all, and at least two between any two lines."""
    borders = [lines[0]]
    for start, end in pairwise(lines):
        count = max(round(cells * (end - start) / np.ptp(lines)), 2)
        even = np.arange(1, count + 1) / count
        cosine = (1 - np.cos(np.pi * even)) / 2
        borders += list(start + (end - start) * (even + crowding * (cosine - even)))
    return np.array(borders)
