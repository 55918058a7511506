"""Meshes a narrow, tightly curved face, such as a small groove, with rows of long triangles.

Equilateral ones that follow its curve would be many times as many.
"""

import gmsh
import numpy as np

LINE2 = 1  # gmsh's number for that element type
SLENDER = 1.5  # a strip's cells are at least this many times as long as it is wide


def align(surfaces: set[int]) -> set[int]:
    """Give the opposite sides of those that are strips as many nodes each. The edges must be meshed. Returns them."""
    strips = {surface: sides for surface in sorted(surfaces) if (sides := _opposite_sides(surface))}
    pairs = [pair for sides in strips.values() for pair in sides]
    counts = {curve: round(_segments(curve).sum() / _segments(curve).min()) for pair in pairs for curve in pair}
    while unequal := [(one, other) for one, other in pairs if counts[one] != counts[other]]:
        for one, other in unequal:
            counts[one] = counts[other] = max(counts[one], counts[other])
    for curve, count in counts.items():
        gmsh.model.mesh.setTransfiniteCurve(curve, count + 1)
    for surface in strips:
        gmsh.model.mesh.setTransfiniteSurface(surface)
    return set(strips)


def _opposite_sides(surface: int) -> list[tuple[int, int]]:
    """Its two ends and its two long sides. Nothing if it is no strip."""
    curves = gmsh.model.getAdjacencies(2, surface)[1].tolist()
    corners = {curve: set(gmsh.model.getAdjacencies(1, curve)[1]) for curve in curves}
    if len(corners) != 4 or len(set().union(*corners.values())) != 4:
        return []
    if not all(len(ends) == 2 and len(_segments(curve)) for curve, ends in corners.items()):
        return []
    end, other_end, side, other_side = sorted(corners, key=lambda curve: _segments(curve).sum())
    shortest_cell = min(_segments(side).min(), _segments(other_side).min())
    if corners[end] & corners[other_end] or shortest_cell < SLENDER * _segments(other_end).sum():
        return []
    return [(end, other_end), (side, other_side)]


def _segments(curve: int) -> np.ndarray:
    """Their lengths."""
    tags, _ = gmsh.model.mesh.getElementsByType(LINE2, curve)
    return gmsh.model.mesh.getElementQualities(tags, "volume") if len(tags) else np.empty(0)
