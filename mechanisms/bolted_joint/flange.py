"""Whether a flange is stiff enough to share its load as a rigid one does. These are estimates, meant to err high.

A flexible flange departs in two ways. It bends, and pries on its edge. And it passes the load to the faces nearest to
where that enters, since a preloaded face is stiffer than any flange.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mechanisms.bolted_joint.group import Pattern, about

SAMPLES = 40  # along each side of a rectangle
SPREAD = 0.5  # thicknesses: how far a load spreads to each side on its way through the flange
# EN 1993-1-8's T-stub: the prying force acts at most this many levers past the bolt, and this much of the width bends.
PRYING_REACH = 1.25
EFFECTIVE_WIDTH = 0.85


@dataclass(frozen=True, eq=False)
class Rectangle:
    """Its ``centre`` and ``size``, each along x and y, in m."""

    centre: np.ndarray
    size: np.ndarray

    @property
    def low(self) -> np.ndarray:
        return self.centre - self.size / 2

    @property
    def high(self) -> np.ndarray:
        return self.centre + self.size / 2

    @property
    def points(self) -> np.ndarray:
        """The centres of equal cells."""
        steps = (np.arange(SAMPLES) + 0.5) / SAMPLES
        return self.low + self.size * np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)

    def margins(self, points: np.ndarray) -> np.ndarray:
        """How far each point lies inside the nearest edge."""
        return np.minimum(points - self.low, self.high - points).min(axis=1)


@dataclass(frozen=True, eq=False)
class Flange:
    """A flat plate on a rigid base. The load enters over the ``member``'s footprint."""

    pattern: Pattern
    outline: Rectangle
    member: Rectangle
    thickness: float
    youngs_modulus: float

    def prying(self, bolt_resilience: float) -> np.ndarray:
        """Q/F at each bolt: a strip is built in at the load, held down by the bolt, and propped at the edge."""
        levers = self._levers
        overhangs = self._props
        give = self._strip_stiffnesses * bolt_resilience
        ratios = (levers**2 * overhangs / 2 - give) / (overhangs**2 * levers + overhangs**3 / 3 + give)
        return np.maximum(ratios, 0)

    def stiff_thickness(self, bolt_resilience: float) -> float:
        """The least at which no strip pries, however far it overhangs: EN 1993-1-8's L_b ≥ 8.8 m³ A_s / (l t³)."""
        levers = self._levers
        cubed_ratios = PRYING_REACH * levers**3 / (2 * self._strip_stiffnesses * bolt_resilience)
        return float(self.thickness * np.cbrt(cubed_ratios.max()))

    def peeling(self, pulls: np.ndarray, preload: float, bolt_resilience: float) -> tuple[np.ndarray, np.ndarray]:
        """The tension that each bolt gains as the flange peels off its base, and the tilt of its head.

        An unclamped strip tilts by F m² / (2 E I). The preload holds back all but F / preload of that, and the bolt
        gains no more than the strip lifts it. How both grow with the pull is fitted to lie above the 3D model's.

        Args:
            pulls: (load case, bolt), without prying, in N.
            preload: Each bolt's, in N.
            bolt_resilience: In m/N.
        """
        unclamped_tilts = pulls * self._levers**2 / (2 * self._strip_stiffnesses)
        tilts = unclamped_tilts * np.minimum(pulls / preload, 1)
        with_prying = pulls * (1 + self.prying(bolt_resilience))
        gains = pulls * np.minimum(with_prying / preload, 1) ** 2
        return np.minimum(gains, tilts * self._props / bolt_resilience), tilts

    def direct_forces(self, wrenches: np.ndarray) -> np.ndarray:
        """The forces on the bolts if the load goes straight through to the face, lumped by the lever rule."""
        points = self._loaded_face.points
        unit_forces = [self.pattern.lumped(points, traction) for traction in self._unit_tractions]
        return np.tensordot(about(self._loaded_face.centre, wrenches), unit_forces, 1)

    @cached_property
    def _loaded_face(self) -> Rectangle:
        low = np.maximum(self.member.low - SPREAD * self.thickness, self.outline.low)
        high = np.minimum(self.member.high + SPREAD * self.thickness, self.outline.high)
        return Rectangle((low + high) / 2, high - low)

    @cached_property
    def _unit_tractions(self) -> np.ndarray:
        """(6, point, 3): the forces on the loaded face, for a unit of each part of a wrench about its centre."""
        x, y = (self._loaded_face.points - self._loaded_face.centre).T
        tractions = np.zeros((6, len(x), 3))
        tractions[:3] = np.eye(3)[:, None] / len(x)
        tractions[3, :, 2] = y / (y @ y)
        tractions[4, :, 2] = -x / (x @ x)
        tractions[5, :, :2] = np.column_stack([-y, x]) / (x @ x + y @ y)
        return tractions

    @cached_property
    def _from_load(self) -> np.ndarray:
        """(bolt, 2): to each bolt, from the middle of the footprint's part nearest to it, or else from its edge."""
        positions = self.pattern.positions
        points = self.member.points
        nearest = self.pattern.nearest(points)
        sources = np.clip(positions, self.member.low, self.member.high)
        for bolt in np.unique(nearest):
            sources[bolt] = points[nearest == bolt].mean(axis=0)
        return positions - sources

    @property
    def _levers(self) -> np.ndarray:
        return np.linalg.norm(self._from_load, axis=1)

    @property
    def _props(self) -> np.ndarray:
        """From each bolt on to where its strip bears on the base."""
        return np.minimum(self._overhangs, PRYING_REACH * self._levers)

    @property
    def _overhangs(self) -> np.ndarray:
        """From each bolt on to the flange's edge, away from the load."""
        positions = self.pattern.positions
        away = self._from_load
        room = np.where(away > 0, self.outline.high - positions, positions - self.outline.low)
        multiples = np.divide(room, np.abs(away), out=np.full_like(room, np.inf), where=away != 0).min(axis=1)
        return np.nan_to_num(multiples, posinf=0) * self._levers

    @property
    def _strip_stiffnesses(self) -> np.ndarray:
        """E I of each bolt's strip, which is no wider than the spacing, the flange, or a circle round the bolt."""
        levers = self._levers
        widths = np.minimum(self.pattern.spacings, self.outline.size.min())
        widths = np.minimum(widths, 2 * np.pi * np.maximum(levers, self.pattern.least_lever))
        return self.youngs_modulus * EFFECTIVE_WIDTH * widths * self.thickness**3 / 12
