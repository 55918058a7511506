"""Gaps and meetings, quickly: the skins show which faces are nearest, and only those are measured exactly."""

from collections.abc import Collection, Sequence
from itertools import combinations

import numpy as np

from fem.elements.distance import nearest_triangles
from geom import Assembly
from geom.meetings import NEAR_SHARE, Meeting
from geom.proximity import TOUCHING, box_distances, face_distance
from geom.skin import Skin
from geom.units import mm
from studies.part.joints.seams import Survey


def nearest_skin(skins: Sequence[Skin], group: Collection[int], within: float = np.inf) -> tuple[float, int] | None:
    """The gap from a group to the nearest other skin, and its index. It may be too wide by the skins' sag."""
    pairs = [(own, other) for own in sorted(group) for other in range(len(skins)) if other not in group]
    pairs.sort(key=lambda pair: float(box_distances(skins[pair[0]].box, skins[pair[1]].box)))
    found = None
    for own, other in pairs:
        first, second = skins[own], skins[other]
        if box_distances(first.box, second.box) > within:
            break
        rows = first.near(second.box, within)
        columns = second.near(first.box, within)
        gap, row, column = nearest_triangles(first.corners[rows], second.corners[columns], within)
        if row >= 0:
            within = gap
            found = (first.faces[first.face[rows[row]]], second.faces[second.face[columns[column]]], other)
    if found is None:
        return None
    exact = face_distance(found[0], found[1])
    if exact <= TOUCHING:
        return 0.0, found[2]
    return exact * mm if np.isfinite(exact) else within, found[2]


def surveyed_meetings(assembly: Assembly, survey: Survey) -> list[Meeting]:
    """As ``Assembly.meetings``, but the areas and volumes are those of the skins."""
    skins = survey.skins(assembly.solids)
    close = {(first, second): pair for first, second, pair in survey.pairs(assembly.solids)}
    diagonals = [float(np.linalg.norm(np.ptp(skin.box, axis=0))) for skin in skins]
    meetings = []
    for first, second in combinations(range(len(skins)), 2):
        overlap = area = 0.0
        if pair := close.get((first, second)):
            overlap = pair.overlap if pair.deep_place is None else max(pair.overlap, pair.sampled_overlap())
            area = pair.touching_area
        reach = NEAR_SHARE * min(diagonals[first], diagonals[second])
        if overlap or area:
            meetings.append(Meeting(first, second, gap=0.0, overlap=overlap, area=area))
        elif nearest := nearest_skin([skins[first], skins[second]], {0}, reach):
            meetings.append(Meeting(first, second, gap=nearest[0], overlap=0.0, area=0.0))
    return meetings
