"""Quadrature points on the surfaces where two meshes face each other, with the gap at each.

Each overlap of two triangles is integrated by itself, so a uniform pressure passes between meshes that do not match.
Gaps and normals come from the CAD's own surfaces where they are analytic: a mesh can miss a bore by more than a fit.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy.sparse import csr_array
from skfem.quadrature import get_quadrature_tri

from fem.elements.clipping import overlaps
from fem.elements.shapes import FACE_RULE, Rule, subdivided, tabulate
from geom import Mesh

PIECE_RULE = get_quadrature_tri(4)
RIM_DIVISIONS = 4  # of a flat triangle with a curved edge, so that its facets follow that edge
PROJECTION_STEPS = 3
TOUCHING = 1e-7  # m: two faces that are nowhere further apart, or further into each other, coincide
MESH_NOISE = 0.05  # of the triangles' bulge: a smaller gap between free-form faces is the mesh's, not the CAD's
_WHOLE = np.array([[0.0, 0], [1, 0], [0, 1]])


@dataclass(frozen=True, eq=False)
class Spots:
    """Points on a mesh's surface: the ``triangles`` that they lie in, and their ``reference`` coordinates there."""

    mesh: Mesh
    triangles: np.ndarray
    reference: np.ndarray

    @cached_property
    def _rule(self) -> Rule:
        return tabulate(self.reference.T)

    @cached_property
    def nodes(self) -> np.ndarray:
        return self.mesh.surface[self.triangles]

    @property
    def faces(self) -> np.ndarray:
        return self.mesh.surface_face[self.triangles]

    @cached_property
    def points(self) -> np.ndarray:
        return self.shapes() @ self.mesh.points

    @cached_property
    def tangents(self) -> np.ndarray:
        """(point, 2, 3): the derivatives of the position by the reference coordinates."""
        return np.stack([self.shapes(by) @ self.mesh.points for by in range(2)], axis=1)

    @cached_property
    def area_vectors(self) -> np.ndarray:
        return np.cross(self.tangents[:, 0], self.tangents[:, 1])

    def shapes(self, by: int | None = None) -> csr_array:
        """(point, node): the shape functions, or their derivatives ``by`` one reference coordinate."""
        values = self._rule.values if by is None else self._rule.derivatives[..., by]
        starts = np.arange(0, values.size + 1, 6)
        return csr_array((values.ravel(), self.nodes.ravel(), starts), shape=(len(values), len(self.mesh.points)))

    def where(self, kept: np.ndarray) -> "Spots":
        return Spots(self.mesh, self.triangles[kept], self.reference[kept])

    def on_cad(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The nearest points on these spots' CAD faces, and the outward normals. A free-form face keeps the mesh's."""
        nearest = self.points.copy()
        normals = unit(self.area_vectors)
        faces = self.faces
        for face in self.mesh.exact.keys() & set(np.unique(faces)):
            own = faces == face
            nearest[own], exact = self.mesh.exact[face].nearest(points[own])
            normals[own] = exact * np.sign(dots(exact, normals[own]))[:, None]
        return nearest, normals


@dataclass(frozen=True, eq=False)
class Facing:
    """Points on the ``near`` side, their partners along its outward ``normals`` on the ``far`` side, and the ``gaps``.

    Against a rigid frame or pin there is no far side, and no gap.
    """

    near: Spots
    far: Spots | None
    areas: np.ndarray
    normals: np.ndarray
    gaps: np.ndarray

    def where(self, kept: np.ndarray) -> Self:
        far = self.far.where(kept) if self.far else None
        return type(self)(self.near.where(kept), far, self.areas[kept], self.normals[kept], self.gaps[kept])

    @property
    def face_pairs(self) -> np.ndarray:
        """For each point, a number that those between the same two CAD faces share."""
        assert self.far
        return np.unique(self.near.faces * (self.far.faces.max() + 1) + self.far.faces, return_inverse=True)[1]


def unit(vectors: np.ndarray) -> np.ndarray:
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def dots(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return np.einsum("...i,...i->...", a, b)


def against_rigid(mesh: Mesh, triangles: np.ndarray) -> Facing:
    """``triangles`` are rows of the mesh's surface."""
    reference = np.tile(FACE_RULE.points.T, (len(triangles), 1))
    near = Spots(mesh, np.repeat(triangles, len(FACE_RULE.weights)), reference)
    areas = np.linalg.norm(near.area_vectors, axis=1) * np.tile(FACE_RULE.weights, len(triangles))
    return Facing(near, None, areas, near.on_cad(near.points)[1], np.zeros(len(areas)))


def facing(mesh: Mesh, near: np.ndarray, far: np.ndarray, reach: float) -> Facing | None:
    """Between two sets of rows of the mesh's surface, wherever they are within ``reach``. None if nowhere."""
    near_facets = _facets(mesh, _within_box(mesh, near, far, reach))
    far_facets = _facets(mesh, _within_box(mesh, far, near, reach))
    if not (len(near_facets.triangles) and len(far_facets.triangles)):
        return None
    slack = bulges(mesh, near_facets.triangles).max() + bulges(mesh, far_facets.triangles).max()
    near_corners = near_facets.points.reshape(-1, 3, 3)
    far_corners = far_facets.points.reshape(-1, 3, 3)
    pairs, in_near, in_far = overlaps(near_corners, far_corners, reach + slack)
    if not len(pairs):
        return None
    own, weights = _quadrature(near_facets, pairs[:, 0], in_near)
    guess, _ = _quadrature(far_facets, pairs[:, 1], in_far)
    on_cad, normals = own.on_cad(own.points)
    partners = _hit(own.points, normals, guess)
    areas = weights * np.linalg.norm(own.area_vectors, axis=1)
    return _without_noise(Facing(own, partners, areas, normals, _gaps(on_cad, normals, partners)))


def _within_box(mesh: Mesh, triangles: np.ndarray, others: np.ndarray, reach: float) -> np.ndarray:
    own = mesh.points[mesh.surface[triangles]]
    theirs = mesh.points[mesh.surface[others].ravel()]
    is_near = (own.max(axis=1) >= theirs.min(axis=0) - reach) & (own.min(axis=1) <= theirs.max(axis=0) + reach)
    return triangles[is_near.all(axis=1)]


def _mid_side_offsets(mesh: Mesh, triangles: np.ndarray) -> np.ndarray:
    """(triangle, side, 3): from the middle of each chord to its node."""
    points = mesh.points[mesh.surface[triangles]]
    return points[:, 3:] - (points[:, :3] + points[:, [1, 2, 0]]) / 2


def bulges(mesh: Mesh, triangles: np.ndarray) -> np.ndarray:
    return np.linalg.norm(_mid_side_offsets(mesh, triangles), axis=2).max(axis=1)


def _facets(mesh: Mesh, triangles: np.ndarray) -> Spots:
    """The corners, three by three, of flat triangles that stand for these."""
    planes = [number for number, face in mesh.exact.items() if face.kind == "plane"]
    is_rim = np.isin(mesh.surface_face[triangles], planes) & (bulges(mesh, triangles) > TOUCHING)
    parts = subdivided(RIM_DIVISIONS).reshape(-1, 2)
    owners = np.r_[np.repeat(triangles[~is_rim], 3), np.repeat(triangles[is_rim], len(parts))]
    reference = np.vstack([np.tile(_WHOLE, ((~is_rim).sum(), 1)), np.tile(parts, (is_rim.sum(), 1))])
    return Spots(mesh, owners, reference)


def _quadrature(facets: Spots, which: np.ndarray, pieces: np.ndarray) -> tuple[Spots, np.ndarray]:
    """The points of pieces of ``which`` facets, and their weights in the reference coordinates of the triangles."""

    def mapped(reference: np.ndarray, corners: np.ndarray) -> np.ndarray:
        return corners[:, :1] + reference @ (corners[:, 1:] - corners[:, :1])

    corners = mapped(pieces, facets.reference.reshape(-1, 3, 2)[which])
    points, weights = PIECE_RULE
    sizes = np.abs(np.linalg.det(corners[:, 1:] - corners[:, :1]))
    triangles = np.repeat(facets.triangles[3 * which], len(weights))
    return Spots(facets.mesh, triangles, mapped(points.T, corners).reshape(-1, 2)), np.outer(sizes, weights).ravel()


def _hit(origins: np.ndarray, directions: np.ndarray, spots: Spots) -> Spots:
    """Where each ray meets its curved triangle, or that carried on a little, by Newton's method."""
    for _ in range(PROJECTION_STEPS):
        miss = np.cross(origins - spots.points, directions)
        if np.abs(miss).max() < 1e-6 * TOUCHING:
            break
        along, across = spots.tangents.transpose(1, 0, 2)
        step = np.column_stack([-dots(miss, across), dots(miss, along)]) / dots(spots.area_vectors, directions)[:, None]
        spots = Spots(spots.mesh, spots.triangles, spots.reference + step.clip(-0.5, 0.5))
    return spots


def _gaps(origins: np.ndarray, directions: np.ndarray, far: Spots) -> np.ndarray:
    """How far each ray runs to the far side's CAD face."""
    gaps = dots(far.points - origins, directions)
    for _ in range(PROJECTION_STEPS):
        ends = origins + gaps[:, None] * directions
        nearest, normals = far.on_cad(ends)
        gaps = gaps + dots(nearest - ends, normals) / dots(directions, normals)
    return gaps


def _without_noise(found: Facing) -> Facing:
    """Faces that coincide, as far as the CAD or their meshes can tell, have no gap at all."""
    assert found.far
    noise = np.full(len(found.gaps), TOUCHING)
    for side in (found.near, found.far):
        is_free_form = ~np.isin(side.faces, list(side.mesh.exact))
        noise[is_free_form] += MESH_NOISE * bulges(side.mesh, side.triangles[is_free_form])
    pairs = found.face_pairs
    coincide = np.bincount(pairs, found.areas * (np.abs(found.gaps) - noise)) < 0
    return Facing(found.near, found.far, found.areas, found.normals, np.where(coincide[pairs], 0, found.gaps))
