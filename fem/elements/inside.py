"""Whether points lie inside a closed surface of flat triangles."""

import numpy as np

from fem.linalg.threads import kernel


def is_inside(points: np.ndarray, corners: np.ndarray) -> np.ndarray:
    """``corners`` is (triangle, corner, 3), anticlockwise seen from outside."""
    if not len(points):
        return np.zeros(0, bool)
    low = corners.min(axis=1)
    high = corners.max(axis=1)
    is_over = (high >= points.min(axis=0)).all(axis=1) & (low <= points.max(axis=0))[:, :2].all(axis=1)
    return _windings(np.ascontiguousarray(points), corners[is_over], low[is_over], high[is_over]) > 0


@kernel
def _windings(points: np.ndarray, corners: np.ndarray, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """How much more often a ray along z from each point leaves the solid than it enters."""
    windings = np.zeros(len(points), np.int64)
    for point in range(len(points)):
        x, y, z = points[point]
        for own in range(len(corners)):
            if x < low[own, 0] or x > high[own, 0] or y < low[own, 1] or y > high[own, 1]:
                continue
            ahead = behind = height = 0.0
            for corner in range(3):
                a, b = (corner + 1) % 3, (corner + 2) % 3
                weight = (corners[own, a, 0] - x) * (corners[own, b, 1] - y)
                weight -= (corners[own, a, 1] - y) * (corners[own, b, 0] - x)
                ahead += max(weight, 0.0)
                behind += min(weight, 0.0)
                height += weight * (corners[own, corner, 2] - z)
            if ahead * behind == 0 and height * (ahead + behind) > 0:
                windings[point] += 1 if ahead else -1
    return windings
