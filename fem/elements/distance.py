"""The least distances between two surfaces of flat triangles, (triangle, corner, 3), which do not cross."""

import numpy as np

from fem.linalg.threads import kernel

Vector = tuple[float, float, float]


@kernel
def nearest_triangles(first: np.ndarray, second: np.ndarray, within: float) -> tuple[float, int, int]:
    """Their distance, and the index of each. The indices are -1 if no two are ``within`` that of each other."""
    low = np.minimum(np.minimum(second[:, 0], second[:, 1]), second[:, 2])
    high = np.maximum(np.maximum(second[:, 0], second[:, 1]), second[:, 2])
    nearest = (within, -1, -1)
    for own in range(len(first)):
        own_low = np.minimum(np.minimum(first[own, 0], first[own, 1]), first[own, 2])
        own_high = np.maximum(np.maximum(first[own, 0], first[own, 1]), first[own, 2])
        for other in range(len(second)):
            apart = 0.0
            for x in range(3):
                apart += max(own_low[x] - high[other, x], low[other, x] - own_high[x], 0.0) ** 2
            if apart < nearest[0] ** 2:
                gap = min(_to_triangle(first[own], second[other]), _to_triangle(second[other], first[own]))
                if gap < nearest[0]:
                    nearest = (gap, own, other)
    return nearest


@kernel
def _to_triangle(own: np.ndarray, other: np.ndarray) -> float:
    """From the corners of one to the inside of the other, and from its edges to the other's."""
    normal = _cross(_arrow(other[0], other[1]), _arrow(other[0], other[2]))
    least = np.inf
    for corner in range(3):
        is_over = True
        for side in range(3):
            edge = _arrow(other[side], other[(side + 1) % 3])
            offset = _arrow(other[side], own[corner])
            is_over &= _dot(_cross(edge, offset), normal) > 0
            least = min(least, _between_edges(offset, _arrow(own[corner], own[(corner + 1) % 3]), edge))
        if is_over:
            least = min(least, _dot(_arrow(other[0], own[corner]), normal) ** 2 / _dot(normal, normal))
    return np.sqrt(least)


@kernel
def _between_edges(offset: Vector, own: Vector, other: Vector) -> float:
    """Squared. ``own`` starts at ``offset`` from the start of ``other`` (Ericson, Real-Time Collision Detection)."""
    both = _dot(own, other)
    skew = _dot(own, own) * _dot(other, other) - both**2
    s = _clamp((both * _dot(other, offset) - _dot(own, offset) * _dot(other, other)) / skew) if skew > 0 else 0.0
    t = _clamp((both * s + _dot(other, offset)) / _dot(other, other))
    s = _clamp((both * t - _dot(own, offset)) / _dot(own, own))
    squared = 0.0
    for x in range(3):
        squared += (offset[x] + s * own[x] - t * other[x]) ** 2
    return squared


@kernel
def _clamp(share: float) -> float:
    return min(max(share, 0.0), 1.0)


@kernel
def _arrow(start: np.ndarray, end: np.ndarray) -> Vector:
    return end[0] - start[0], end[1] - start[1], end[2] - start[2]


@kernel
def _dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@kernel
def _cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]
