"""A plain or telescopic cylinder. Its stages have equal strokes, and the widest moves first."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from mechanisms.column import johnson, stepped_column_load
from mechanisms.errors import MechanismError, require

# ISO 3320 bores with the second-choice sizes.
_BORES_MM = (25, 32, 40, 50, 63, 80, 90, 100, 110, 125, 140, 160, 180, 200, 220, 250, 280, 320, 360, 400, 450, 500)
BORES = np.array(_BORES_MM) / 1e3

# In Pa. These are the values of C45+QT in the library of materials.
STEEL_MODULUS = 210e9
STEEL_YIELD = 430e6

# Assumed proportions, for a cylinder whose maker is not yet chosen.
WALL = 0.08  # a tube's wall, over its bore
ROD = 0.63  # a plain cylinder's rod, over its bore
NESTING = 1.12  # a stage's bore over that of the next, at least
OVERLAP = 1.0  # of the widest bore: the least that stays inside for piston and gland

BUCKLING_SAMPLES = 13  # even positions over the stroke, besides that of the peak force
NO_BUCKLING = 1e9  # the factor of a cylinder that is never in compression


@dataclass(frozen=True)
class Cylinder:
    """``bores`` are the diameters that the oil acts on, widest first."""

    bores: tuple[float, ...]
    closed_length: float
    stroke: float

    def __post_init__(self) -> None:
        narrowing = all(bore > next_bore for bore, next_bore in pairwise(self.bores))
        require(narrowing, "bores", "list the bores from the widest to the narrowest")

    @property
    def stage_stroke(self) -> float:
        return self.stroke / len(self.bores)

    @property
    def longest_stage_stroke(self) -> float:
        """The closed length, less the overlap that guides a stage when it is fully out."""
        return self.closed_length - OVERLAP * self.bores[0]

    @property
    def stage_yield_pressure(self) -> float:
        """That which first yields a stage whose wall fills all the room between two bores, by Lamé and von Mises."""
        shares = [1 - (inner / outer) ** 2 for outer, inner in pairwise(self.bores)]
        return STEEL_YIELD / np.sqrt(3) * min(shares, default=np.inf)

    @property
    def oil_volume(self) -> float:
        return float(np.pi / 4 * np.sum(np.square(self.bores)) * self.stage_stroke)

    @property
    def sections(self) -> list[tuple[float, float]]:
        """Outer and inner diameter of the barrel, and then of each moving piece."""
        barrel = ((1 + 2 * WALL) * self.bores[0], self.bores[0])
        if len(self.bores) == 1:
            return [barrel, (ROD * self.bores[0], 0.0)]
        sections = [barrel]
        for outer, next_bore in pairwise((*self.bores, 0.0)):
            inner = max(next_bore, (1 - 2 * WALL) * outer)
            sections.append((outer, inner))
        return sections

    def extensions(self, length: float) -> np.ndarray:
        """How far each stage is out."""
        out = length - self.closed_length - self.stage_stroke * np.arange(len(self.bores))
        return np.clip(out, 0, self.stage_stroke)

    def pressure(self, length: np.ndarray, force: np.ndarray) -> np.ndarray:
        """On the stage that moves at each length. Where one ends, the next and narrower one counts."""
        stages_out = (length - self.closed_length) / self.stage_stroke + 1e-9  # round-off must not hold a stage back
        stage = np.clip(stages_out.astype(int), 0, len(self.bores) - 1)
        bore = np.array(self.bores)[stage]
        return force / (np.pi / 4 * bore**2)

    def pulling_pressure(self, pull: float) -> float:
        """On a plain cylinder's rod side."""
        return pull / (np.pi / 4 * (1 - ROD**2) * self.bores[0] ** 2)

    def buckling_factor(self, length: np.ndarray, force: np.ndarray) -> float:
        """The least, over a stroke, of the stepped column's capacity over the force. Gland play is left out."""
        rigidities = [STEEL_MODULUS * np.pi * (outer**4 - inner**4) / 64 for outer, inner in self.sections]
        rod_outer, rod_inner = self.sections[-1]
        squash_load = STEEL_YIELD * np.pi / 4 * (rod_outer**2 - rod_inner**2)

        evenly_spaced = np.linspace(0, len(length) - 1, BUCKLING_SAMPLES).astype(int)
        factors = [NO_BUCKLING]
        for sample in {*evenly_spaced, int(force.argmax())}:
            if force[sample] > 0:
                lengths = [self.closed_length, *self.extensions(length[sample])]
                elastic_load = stepped_column_load(list(zip(lengths, rigidities, strict=True)))
                factors.append(johnson(squash_load, elastic_load) / force[sample])
        return float(min(factors))


def with_stage_ends(length: np.ndarray, force: np.ndarray, stages: int) -> tuple[np.ndarray, np.ndarray]:
    """The stroke with a sample where each stage takes over, since pressure peaks there."""
    finer = np.union1d(length, np.linspace(length[0], length[-1], stages + 1))
    return finer, np.interp(finer, length, force)


def size_cylinder(
    length: np.ndarray, force: np.ndarray, stages: int, pressure: float, buckling_factor: float
) -> Cylinder:
    """The smallest standard bores that lift at ``pressure``, nest in each other and resist buckling.

    If none reaches ``buckling_factor``, it is the largest: check the result's own factor.
    """
    least_bores = _least_bores(length, force, stages, pressure)
    for smallest in BORES:
        cylinder = Cylinder(
            bores=_nested_bores(least_bores, smallest),
            closed_length=float(length[0]),
            stroke=float(length[-1] - length[0]),
        )
        if cylinder.buckling_factor(length, force) >= buckling_factor:
            break
    return cylinder


def _least_bores(length: np.ndarray, force: np.ndarray, stages: int, pressure: float) -> list[float]:
    """For each stage, the bore that gives its peak force at that pressure."""
    lengths, forces = with_stage_ends(length, force, stages)
    bores = []
    for start, end in pairwise(np.linspace(length[0], length[-1], stages + 1)):
        in_stage = (lengths >= start) & (lengths <= end)
        peak_force = max(forces[in_stage].max(), 0)
        bores.append(np.sqrt(4 * peak_force / (np.pi * pressure)))
    return bores


def _nested_bores(least_bores: Sequence[float], smallest: float) -> tuple[float, ...]:
    """Standard bores, widest first. They are chosen from the innermost stage, which is at least ``smallest``."""
    bores: list[float] = []
    room_inside = smallest
    for least in reversed(least_bores):
        large_enough = BORES[max(least, room_inside) <= BORES]
        if len(large_enough) == 0:
            raise MechanismError("it needs a bore over 500 mm: add cylinders, raise the pressure or move the pins")
        bores.insert(0, float(large_enough[0]))
        room_inside = NESTING * bores[0]
    return tuple(bores)
