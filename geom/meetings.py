"""Which bodies of an assembly touch, overlap or nearly touch."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import cadquery as cq

from geom.errors import GeometryError
from geom.proximity import Boxed, least_gap, overlap_and_area
from geom.solids import pose_of, unplaced, unshared
from geom.units import mm

NEAR_SHARE = 0.05  # of the smaller body's diagonal: wider than any clearance fit
POSE_DIGITS = 9  # of mm and of direction cosines, to which two pairs of instances must agree


@dataclass(frozen=True)
class Meeting:
    """Two bodies that touch, overlap or nearly touch. A gap or an overlap under 0.1 µm is a touch.

    Attributes:
        first: The index of one body.
        second: The index of the other, which is higher.
        gap: Their least distance, in m. It is 0 if they touch or overlap.
        overlap: The volume that they have in common, in m³.
        area: The area over which they lie face to face, in m². It is 0 for a line or a point.
    """

    first: int
    second: int
    gap: float
    overlap: float
    area: float


class Layout:
    """An assembly's solids and what has been measured between them, which its copies share.

    Attributes:
        given: The solids as they came, which may share faces.
        solids: The same, sharing none.
    """

    def __init__(self, given: Sequence[cq.Solid], names: Sequence[str]) -> None:
        self.given = tuple(given)
        self.solids = unshared(given)
        self._names = names
        self._intersections: dict[Hashable, tuple[float, float]] = {}

    @cached_property
    def _boxed(self) -> list[Boxed]:
        return [Boxed(solid) for solid in self.solids]

    @cached_property
    def meetings(self) -> list[Meeting]:
        found = (self._meeting(first, second) for first, second in combinations(range(len(self.solids)), 2))
        return [meeting for meeting in found if meeting]

    def gap(self, first: int, second: int) -> float:
        """The least distance between two bodies, in m."""
        return least_gap(self._boxed[first], self._boxed[second]) * mm

    def near_gap(self, first: int, second: int, reach: float) -> float:
        """The same, but infinite if it is beyond ``reach`` or they are not near each other."""
        return least_gap(self._boxed[first], self._boxed[second], min(reach / mm, self._near(first, second))) * mm

    def _near(self, first: int, second: int) -> float:
        return NEAR_SHARE * min(self._boxed[first].diagonal, self._boxed[second].diagonal)

    def _meeting(self, first: int, second: int) -> Meeting | None:
        reach = self._near(first, second)
        gap = least_gap(self._boxed[first], self._boxed[second], within=reach)
        if gap > reach:
            return None
        if gap > 0:
            return Meeting(first, second, gap=gap * mm, overlap=0.0, area=0.0)
        overlap, area = self._intersection(first, second)
        return Meeting(first, second, gap=0.0, overlap=overlap * mm**3, area=area * mm**2)

    def _intersection(self, first: int, second: int) -> tuple[float, float]:
        """Their common volume and shared area, in mm. A repeated pair, such as a nut on a bolt, is cut once."""
        arrangement = _arrangement(self.solids[first], self.solids[second])
        if arrangement not in self._intersections:
            try:
                self._intersections[arrangement] = overlap_and_area(self.solids[first], self.solids[second])
            except GeometryError as error:
                raise GeometryError(
                    f"the bodies {self._names[first]} and {self._names[second]} meet, but {error}. "
                    "Repair them in your CAD system, or omit one"
                ) from None
        return self._intersections[arrangement]


def _arrangement(first: cq.Solid, second: cq.Solid) -> Hashable:
    """Equal for instances of the same two shapes that lie the same way to each other."""
    relative = pose_of(first.location().inverse * second.location())
    return (unplaced(first), unplaced(second), *relative.round(POSE_DIGITS).flat)
