"""The rules for bodies that have no connection: which gaps and overlaps are small, and which faces are tied."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations

import cadquery as cq
import numpy as np

from fem.elements.facing import TOUCHING
from fem.elements.inside import is_inside
from geom.proximity import box_distances
from geom.skin import Skin, skins_of
from geom.units import mm
from studies.part.joints.survey import Patch, common_volume, deep_place, patches

# A running fit is within these, and the 0.25 mm round an M4 screw in its clearance hole is not.
GAP_OF_WALL = 0.1
WIDEST_GAP = 0.3 * mm
SEATED = 0.25  # of that gap, between bodies that also touch: a fit, but no clearance round a seated screw
# A screw up to M12 is within these, at its major diameter in a tapping hole.
DEPTH_OF_WALL = 0.5
DEEPEST_OVERLAP = 1 * mm
MOST_COUNTED_TWICE = 0.05  # of the larger body's volume
ROUNDING = 0.001 * mm  # a gap or an overlap that no one meant
PLAIN = 0.01 * mm  # one that is beyond any CAD system's tolerance
# Of what faces each other within WINDOW gaps, this share must be within one. A roller has a half, and a ball a quarter.
ALONGSIDE = 0.7
WINDOW = 4


@dataclass(frozen=True)
class Seam:
    """Where two bodies are tied. ``faces`` are pairs of each one's own, from 0; the rest is in SI.

    ``gap`` and ``depth`` are the greatest that are tied, and ``volume`` is that of the overlap.
    """

    faces: tuple[tuple[int, int], ...]
    face_areas: tuple[float, ...]
    gap: float
    depth: float
    volume: float

    @property
    def area(self) -> float:
        return sum(self.face_areas)


class Pair:
    """Two bodies whose boxes come near each other. ``asked`` is the widest gap to tie, if the case gives one."""

    def __init__(self, first: Skin, second: Skin, asked: float | None) -> None:
        self.skins = (first, second)
        wall = min(first.wall, second.wall)
        usual = min(GAP_OF_WALL * wall, WIDEST_GAP)
        self.is_usual = asked is None
        self.widest = usual if asked is None else asked
        self.window = WINDOW * max(usual, self.widest)
        self.deepest = min(DEPTH_OF_WALL * wall, DEEPEST_OVERLAP)

    @cached_property
    def patches(self) -> list[Patch]:
        return patches(*self.skins, reach=max(self.window, self.deepest))

    @cached_property
    def deep_place(self) -> np.ndarray | None:
        """A point in their overlap, if that is too deep or too large to be tied."""
        if (place := deep_place(*self.skins, self.deepest)) is not None:
            return place
        if self.overlap > MOST_COUNTED_TWICE * max(skin.volume for skin in self.skins):
            deepest = min(self.patches, key=lambda patch: patch.gaps.min())
            return deepest.points[deepest.gaps.argmin()]
        return None

    @cached_property
    def overlap(self) -> float:
        """Its volume, where it is shallow."""
        return float(sum(patch.areas @ self._depths(patch) for patch in self.patches if self._is_overlap(patch, 0)))

    def sampled_overlap(self) -> float:
        """Its volume, roughly, however deep it is."""
        return common_volume(*self.skins)

    @property
    def touching_area(self) -> float:
        return float(sum(patch.areas[np.abs(patch.gaps) <= TOUCHING].sum() for patch in self._tied(TOUCHING)))

    @property
    def may_be_bonded(self) -> bool:
        """They may share a face exactly, as far as their skins can tell."""
        return any((np.abs(patch.gaps) < PLAIN).any() for patch in self.patches)

    @property
    def plainly_overlaps(self) -> bool:
        return any(self._is_overlap(patch, PLAIN) for patch in self.patches)

    def seam(self, bridges_gaps: bool, others: Sequence[Skin]) -> Seam | None:
        """None if nothing is to be tied. A gap in which one of the ``others`` lies is not."""
        touching = self._tied(TOUCHING)
        tied = touching
        if bridges_gaps:
            widest = self.widest * (SEATED if touching and self.is_usual else 1)
            tied = self._tied(max(widest, TOUCHING))
        elif not touching:
            return None
        tied = [patch for patch in tied if not _is_filled(patch, others)]
        if not tied:
            return None
        gaps = np.concatenate([patch.gaps for patch in tied])
        return Seam(
            faces=tuple(patch.faces for patch in tied),
            face_areas=tuple(float(patch.areas.sum()) for patch in tied),
            gap=float(gaps.max()) if gaps.max() > TOUCHING else 0.0,
            depth=float(-gaps.min()) if gaps.min() < -TOUCHING else 0.0,
            volume=float(sum(patch.areas @ self._depths(patch) for patch in tied)),
        )

    def _tied(self, widest: float) -> list[Patch]:
        """The parts of those that lie alongside each other within that gap, or plainly overlap."""
        tied = []
        for patch in self.patches:
            is_seen = (patch.gaps >= -self.deepest) & (patch.gaps <= self.window)
            is_close = is_seen & (patch.gaps <= widest + TOUCHING)
            alongside = patch.areas[is_close & patch.is_parallel].sum()
            if alongside > max(ALONGSIDE * patch.areas[is_seen].sum(), patch.noise) or self._is_overlap(patch, PLAIN):
                kept = {name: getattr(patch, name)[is_close] for name in ("areas", "gaps", "is_parallel", "points")}
                tied.append(replace(patch, **kept))
        return tied

    def _depths(self, patch: Patch) -> np.ndarray:
        return np.where((patch.gaps >= -self.deepest) & (patch.gaps < -TOUCHING), -patch.gaps, 0)

    def _is_overlap(self, patch: Patch, least_depth: float) -> bool:
        return bool(patch.areas[self._depths(patch) > least_depth].sum() > patch.noise)


def _is_filled(patch: Patch, others: Sequence[Skin]) -> bool:
    """A shim or a gasket lies in most of its gap."""
    if patch.gaps.min() < PLAIN:
        return False
    is_filled = np.zeros(len(patch.points), bool)
    box = np.array([patch.points.min(axis=0), patch.points.max(axis=0)])
    for skin in others:
        if box_distances(box, skin.box) == 0:
            is_filled |= is_inside(patch.points, skin.corners)
    return bool(patch.areas[is_filled].sum() > patch.areas.sum() / 2)


class Survey:
    """Keeps what it has measured, so that after a cut only the body that was cut is measured again."""

    def __init__(self, asked: float | None) -> None:
        self.asked = asked
        self._skins: dict[cq.Solid, Skin] = {}
        self._pairs: dict[tuple[cq.Solid, cq.Solid], Pair] = {}

    def skins(self, solids: Sequence[cq.Solid]) -> list[Skin]:
        new = [solid for solid in solids if solid not in self._skins]
        self._skins |= zip(new, skins_of(new), strict=True)
        return [self._skins[solid] for solid in solids]

    def pairs(self, solids: Sequence[cq.Solid]) -> Iterator[tuple[int, int, Pair]]:
        """Those that may meet, with the index of each body."""
        skins = self.skins(solids)
        boxes = np.array([skin.box for skin in skins])
        distances = box_distances(boxes[:, None], boxes[None, :])
        for first, second in combinations(range(len(solids)), 2):
            if distances[first, second] <= max(self.asked or 0, WIDEST_GAP):
                key = (solids[first], solids[second])
                if key not in self._pairs:
                    self._pairs[key] = Pair(skins[first], skins[second], self.asked)
                yield first, second, self._pairs[key]
