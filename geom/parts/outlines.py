"""Plane outlines with fillets drawn into their corners, in millimetres."""

from collections.abc import Sequence

import cadquery as cq
import numpy as np

# Two coordinates, and then the radius of its fillet if it has one.
Corner = tuple[float, ...]

MOST_OF_SIDE = 0.9  # that the fillets at its two ends may take up together


def rounded(plane: cq.Workplane, corners: Sequence[Corner]) -> cq.Workplane:
    """An open outline through the ``corners``. A fillet that its sides are too short for is drawn smaller."""
    points = np.array([corner[:2] for corner in corners], float)
    radii = np.array([corner[2] if len(corner) == 3 else 0.0 for corner in corners[1:-1]])
    sides = np.diff(points, axis=0)
    lengths = np.linalg.norm(sides, axis=1)
    along = sides / lengths[:, None]
    turns = np.arccos(np.clip((along[:-1] * along[1:]).sum(axis=1), -1, 1))

    # How far each fillet reaches along its two sides.
    reaches = radii * np.tan(turns / 2)
    taken = np.append(reaches, 0) + np.append(0, reaches)
    shrink = MOST_OF_SIDE * lengths / np.maximum(taken, MOST_OF_SIDE * lengths)
    reaches *= np.minimum(shrink[:-1], shrink[1:])

    outline = plane.moveTo(*points[0])
    for point, before, after, reach, turn in zip(points[1:-1], along[:-1], along[1:], reaches, turns, strict=True):
        outline = outline.lineTo(*(point - reach * before))
        if reach:
            inward = (after - before) / np.linalg.norm(after - before)
            middle = point + reach * np.tan(turn / 4) * inward
            outline = outline.threePointArc(tuple(middle), tuple(point + reach * after))
    return outline.lineTo(*points[-1])
