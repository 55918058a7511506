"""Where two sets of flat triangles face each other: each pair's overlap, seen along the first one's normal."""

import numpy as np

from fem.linalg.threads import in_parallel, kernel

FACING = np.cos(np.radians(50))  # of the angle between one normal and the other's opposite
LEAST_SHARE = 1e-9  # of a triangle: a smaller overlap is rounding


def overlaps(first: np.ndarray, second: np.ndarray, reach: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Cuts the overlaps into triangles. Both sets are (triangle, corner, 3), anticlockwise seen from outside.

    Returns:
        For each piece: the two triangles that it lies on (piece, 2), and its corners (piece, corner, 2) in the
        reference coordinates of the first, and of the second.
    """
    centres = second.mean(axis=1)
    radii = np.linalg.norm(second - centres[:, None], axis=2).max(axis=1)
    normals = np.cross(second[:, 1] - second[:, 0], second[:, 2] - second[:, 0])
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    rows = np.vstack(in_parallel(_overlaps, len(first), first, second, centres, radii, normals, reach))
    return rows[:, :2].astype(int), rows[:, 2:8].reshape(-1, 3, 2), rows[:, 8:].reshape(-1, 3, 2)


@kernel
def _overlaps(
    start: int,
    stop: int,
    first: np.ndarray,
    second: np.ndarray,
    centres: np.ndarray,
    radii: np.ndarray,
    normals: np.ndarray,
    reach: float,
) -> np.ndarray:
    pieces = np.empty((1024, 14))
    count = 0
    near = np.empty(len(second), np.int64)
    seen = np.empty((len(second), 3, 3))  # each near triangle's corners, as ξ, η and height over the first
    is_facing = np.empty(len(second), np.bool_)
    polygon = np.empty((8, 2))
    spare = np.empty((8, 2))
    for own in range(start, stop):
        found = _look(first[own], second, centres, radii, normals, reach, near, seen, is_facing)
        for other in range(found):
            corners = _clip(seen[other], polygon, spare) if is_facing[other] else 0
            if corners < 3 or not _is_nearest(polygon[:corners], seen[:found], other, reach):
                continue
            for fan in range(1, corners - 1):
                if abs(_twice_area(polygon[0], polygon[fan], polygon[fan + 1])) < LEAST_SHARE:
                    continue
                if count == len(pieces):
                    pieces = np.vstack((pieces, pieces))
                pieces[count, 0] = own
                pieces[count, 1] = near[other]
                for slot, corner in enumerate((0, fan, fan + 1)):
                    xi, eta = polygon[corner]
                    s, t, _ = _within(seen[other], xi, eta)
                    pieces[count, 2 + 2 * slot] = xi
                    pieces[count, 3 + 2 * slot] = eta
                    pieces[count, 8 + 2 * slot] = s
                    pieces[count, 9 + 2 * slot] = t
                count += 1
    return pieces[:count]


@kernel
def _look(
    own: np.ndarray,
    second: np.ndarray,
    centres: np.ndarray,
    radii: np.ndarray,
    normals: np.ndarray,
    reach: float,
    near: np.ndarray,
    seen: np.ndarray,
    is_facing: np.ndarray,
) -> int:
    """Lists the triangles over or under this one, and gives their number."""
    along = own[1] - own[0]
    across = own[2] - own[0]
    normal = np.cross(along, across)
    size = np.sqrt((normal**2).sum())
    normal /= size
    to_reference = np.stack((np.cross(across, normal) / size, np.cross(normal, along) / size, normal))
    middle = (own[0] + own[1] + own[2]) / 3
    radius = np.sqrt(((own - middle) ** 2).sum(axis=1).max())
    found = 0
    for other in range(len(second)):
        x, y, z = centres[other, 0] - middle[0], centres[other, 1] - middle[1], centres[other, 2] - middle[2]
        height = x * normal[0] + y * normal[1] + z * normal[2]
        if abs(height) > reach + radii[other] or x * x + y * y + z * z - height**2 > (radius + radii[other]) ** 2:
            continue
        for corner in range(3):
            for axis in range(3):
                seen[found, corner, axis] = 0
                for i in range(3):
                    seen[found, corner, axis] += (second[other, corner, i] - own[0, i]) * to_reference[axis, i]
        if _is_beside(seen[found]):
            continue
        cosine = normals[other, 0] * normal[0] + normals[other, 1] * normal[1] + normals[other, 2] * normal[2]
        if abs(cosine) > 1e-3:
            near[found] = other
            is_facing[found] = cosine < -FACING
            found += 1
    return found


@kernel
def _is_beside(triangle: np.ndarray) -> bool:
    """It lies wholly beyond one side of the reference triangle."""
    a, b, c = triangle[0], triangle[1], triangle[2]
    return bool(
        max(a[0], b[0], c[0]) < 0 or max(a[1], b[1], c[1]) < 0 or min(a[0] + a[1], b[0] + b[1], c[0] + c[1]) > 1
    )


@kernel
def _clip(triangle: np.ndarray, polygon: np.ndarray, spare: np.ndarray) -> int:
    """Cuts a triangle down to the reference one (Sutherland and Hodgman, 1974), and gives the number of corners."""
    polygon[:3] = triangle[:, :2]
    count = 3
    for a, b, c in ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (-1.0, -1.0, 1.0)):
        kept = 0
        for here in range(count):
            after = (here + 1) % count
            inside = a * polygon[here, 0] + b * polygon[here, 1] + c
            next_inside = a * polygon[after, 0] + b * polygon[after, 1] + c
            if inside >= 0:
                spare[kept] = polygon[here]
                kept += 1
            if inside * next_inside < 0:
                share = inside / (inside - next_inside)
                for axis in range(2):
                    spare[kept, axis] = polygon[here, axis] + share * (polygon[after, axis] - polygon[here, axis])
                kept += 1
        polygon[:kept] = spare[:kept]
        count = kept
    return count


@kernel
def _is_nearest(polygon: np.ndarray, seen: np.ndarray, which: int, reach: float) -> bool:
    """At the polygon's middle: that triangle is within reach, and no other lies between."""
    xi = polygon[:, 0].mean()
    eta = polygon[:, 1].mean()
    height = _within(seen[which], xi, eta)[2]
    if abs(height) > reach:
        return False
    for other in range(len(seen)):
        s, t, own_height = _within(seen[other], xi, eta)
        if other != which and min(s, t, 1 - s - t) > 0 and abs(own_height) < abs(height) - 1e-6 * reach:
            return False
    return True


@kernel
def _within(triangle: np.ndarray, xi: float, eta: float) -> tuple[float, float, float]:
    """A point's reference coordinates in a triangle that is seen from another, and the height there."""
    a, b, c = triangle[0], triangle[1], triangle[2]
    area = _twice_area(a, b, c)
    s = ((xi - a[0]) * (c[1] - a[1]) - (eta - a[1]) * (c[0] - a[0])) / area
    t = ((b[0] - a[0]) * (eta - a[1]) - (b[1] - a[1]) * (xi - a[0])) / area
    return s, t, a[2] + s * (b[2] - a[2]) + t * (c[2] - a[2])


@kernel
def _twice_area(a: np.ndarray, b: np.ndarray, c: np.ndarray) -> float:
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
