"""Measures how two bodies lie to each other, on their skins: which faces meet, over what area, and how closely."""

from dataclasses import dataclass

import numpy as np

from fem.elements.facing import TOUCHING, Facing, dots, facing, unit
from fem.elements.inside import is_inside
from geom import Mesh
from geom.facets import area_vectors
from geom.skin import Skin

PARALLEL = np.cos(np.radians(25))  # of the angle between one normal and the other's opposite; a facet adds 10°
PROJECTED_POINTS = 24  # for each pair of faces of which one is free-form
SURFACE_POINTS = 10_000  # at random, in the search for a deep overlap
TESTED_POINTS = 1000  # of those, where the two boxes meet
BALL_POINTS = 24


@dataclass(frozen=True, eq=False)
class Patch:
    """Two ``faces``, one of each body, where they face each other. The rest is at each of some points, in m.

    A gap is negative in an overlap. ``points`` are halfway across it. An area under ``noise`` may be the facets' own.
    """

    faces: tuple[int, int]
    areas: np.ndarray
    gaps: np.ndarray
    is_parallel: np.ndarray
    points: np.ndarray
    noise: float


def patches(first: Skin, second: Skin, reach: float) -> list[Patch]:
    """All that are within ``reach``, apart or into each other. They are seen from the smaller body."""
    is_swapped = first.volume > second.volume
    near, far = (second, first) if is_swapped else (first, second)
    wider = reach + near.sag + far.sag
    own = near.near(far.box, wider)
    others = far.near(near.box, wider)
    if not (len(own) and len(others)):
        return []
    mesh = _as_mesh(near, own, far, others)
    with np.errstate(all="ignore"):  # a ray may miss a curved face that its facet stands for
        found = facing(mesh, np.arange(len(own)), len(own) + np.arange(len(others)), wider)
    if found is None:
        return []
    assert found.far
    is_parallel = -dots(found.normals, unit(found.far.area_vectors)) > PARALLEL
    pairs = np.where(np.isfinite(found.gaps) & (found.areas > 0), found.face_pairs, -1)
    by_pair = (np.flatnonzero(pairs == pair) for pair in np.unique(pairs[pairs >= 0]))
    each_pair = (_patch(found, rows, is_parallel, (near, far), reach, is_swapped) for rows in by_pair)
    return [patch for patch in each_pair if len(patch.areas)]


def _as_mesh(near: Skin, own: np.ndarray, far: Skin, others: np.ndarray) -> Mesh:
    """A surface without cells. The far body's faces are numbered on from the near one's."""
    corners = np.concatenate([near.corners[own], far.corners[others]])
    points = np.concatenate([corners, (corners + corners[:, [1, 2, 0]]) / 2], axis=1).reshape(-1, 3)
    offset = len(near.faces)
    exact = {face: near.exact(face) for face in np.unique(near.face[own]).tolist()}
    exact |= {offset + face: far.exact(face) for face in np.unique(far.face[others]).tolist()}
    return Mesh(
        points=points,
        cells=np.empty((0, 10), int),
        solid=np.empty(0, int),
        materials=(),
        surface=np.arange(len(points)).reshape(-1, 6),
        surface_face=np.r_[near.face[own], offset + far.face[others]],
        faces={},
        size=0.0,
        volume=0.0,
        quality=0.0,
        exact={number: face for number, face in exact.items() if face},
    )


def _patch(
    found: Facing, rows: np.ndarray, is_parallel: np.ndarray, skins: tuple[Skin, Skin], reach: float, is_swapped: bool
) -> Patch:
    """Of those ``rows`` of the points."""
    assert found.far
    near, far = skins
    own, other = (int(side.mesh.surface_face[side.triangles[rows[0]]]) for side in (found.near, found.far))
    other -= len(near.faces)
    areas = found.areas[rows]
    if near.exact(own) and far.exact(other):
        points = near.onto(own, found.near.points[rows])
        gaps = found.gaps[rows]
    else:  # the facets are too rough to tell a gap
        shares = (np.arange(PROJECTED_POINTS) + 0.5) / PROJECTED_POINTS
        rows = rows[np.searchsorted(np.cumsum(areas), shares * areas.sum())]
        areas = np.full(PROJECTED_POINTS, areas.sum() / PROJECTED_POINTS)
        points = near.onto(own, found.near.points[rows])
        across = far.onto(other, points) - points
        gaps = np.linalg.norm(across, axis=1) * np.sign(dots(across, found.normals[rows]))
        gaps[np.abs(gaps) < TOUCHING] = 0
    # Round a curved edge, the facets of two faces that only share that edge overlap in slivers.
    outline = np.pi * np.linalg.norm(np.ptp(points, axis=0))
    sag = min(max(near.sag, far.sag), outline / 500)
    kept = np.abs(gaps) <= reach
    return Patch(
        faces=(other, own) if is_swapped else (own, other),
        areas=areas[kept],
        gaps=gaps[kept],
        is_parallel=is_parallel[rows][kept],
        points=(points + gaps[:, None] / 2 * found.normals[rows])[kept],
        noise=0.0 if near.is_polygon(own) and far.is_polygon(other) else float(sag * outline),
    )


def deep_place(first: Skin, second: Skin, depth: float) -> np.ndarray | None:
    """A point at which a ball about as wide as that ``depth`` fits inside both bodies, if there is one."""
    box = _common_box(first, second)
    if (box[1] - box[0]).min() < depth:
        return None
    for own, other in ((first, second), (second, first)):
        centres = _under_the_skin(own, box, depth / 2)
        for skin in (other, own):
            for offset in 0.49 * depth * _directions():
                centres = centres[is_inside(centres + offset, skin.corners)]
        if len(centres):
            return centres[np.linalg.norm(centres - centres.mean(axis=0), axis=1).argmin()]
    return None


def common_volume(first: Skin, second: Skin) -> float:
    """From points at random."""
    box = _common_box(first, second)
    points = np.random.default_rng(0).uniform(box[0], box[1], (SURFACE_POINTS, 3))
    share = np.mean(is_inside(points, first.corners) & is_inside(points, second.corners))
    return float(share * np.prod(box[1] - box[0]))


def _common_box(first: Skin, second: Skin) -> np.ndarray:
    return np.array([np.maximum(first.box[0], second.box[0]), np.minimum(first.box[1], second.box[1])])


def _under_the_skin(skin: Skin, box: np.ndarray, depth: float) -> np.ndarray:
    """Points in the box: some spread evenly, and some by triangles, which are many on a small feature."""
    corners = skin.corners[skin.near(box, depth)]
    if not len(corners):
        return np.empty((0, 3))
    random = np.random.default_rng(0)
    vectors = area_vectors(corners)
    areas = np.linalg.norm(vectors, axis=1)
    odds = areas / areas.sum() + 1 / len(areas)
    chosen = random.choice(len(areas), SURFACE_POINTS, p=odds / odds.sum())
    points = np.einsum("pc,pcx->px", random.dirichlet(np.ones(3), len(chosen)), corners[chosen])
    points -= depth * unit(vectors)[chosen]
    return points[((points > box[0]) & (points < box[1])).all(axis=1)][:TESTED_POINTS]


def _directions() -> np.ndarray:
    """Evenly over a sphere, on Fibonacci's spiral."""
    heights = 1 - (2 * np.arange(BALL_POINTS) + 1) / BALL_POINTS
    angles = np.pi * (3 - np.sqrt(5)) * np.arange(BALL_POINTS)
    radii = np.sqrt(1 - heights**2)
    return np.column_stack([radii * np.cos(angles), radii * np.sin(angles), heights])
