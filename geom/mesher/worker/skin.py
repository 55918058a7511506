"""The flat triangles that cover a shape, and the spots where they are too large for it."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property

import gmsh
import numpy as np

from geom.mesher.worker.model import TRIANGLE3, Model, node_coordinates
from geom.mesher.worker.sizes import Spots

SIDES = np.array([[0, 1], [1, 2], [2, 0]])
GREATEST_TURN = np.radians(100)  # of a surface across one triangle: it may span a fillet, but not half a hole
TURN_ON_A_SHORTCUT = np.radians(55)  # and what it gets instead
ARC_ERROR = 1e-3  # a parabola misses an arc of θ by this times θ⁴ radii, on average
FOLD = np.cos(np.radians(179.5))  # two triangles whose normals are so nearly opposite lie on each other
SLIT = 0.02  # of the shortest side beside it: how far each wall of a slit is drawn in
LEFT_FOR_LATER = 0.15  # of an error in volume, which is spread over many small features
ALIKE = 0.6  # of the sag of a triangle that crosses another
NEIGHBOURS = 48  # among which a triangle's crossings are sought


class Skin:
    """Each of the ``triangles`` lies on one of the ``surfaces``, which ``turns`` across it round a least radius."""

    def __init__(self, model: Model) -> None:
        self.points = node_coordinates()
        blocks = [gmsh.model.mesh.getElementsByType(TRIANGLE3, surface)[1] for surface in model.face_numbers]
        blocks = [nodes.reshape(-1, 3).astype(np.int64) for nodes in blocks]
        self.triangles = np.concatenate(blocks)
        self.surfaces = np.repeat(list(model.face_numbers), [len(block) for block in blocks])
        self.corners = self.points[self.triangles]
        self.side_lengths = np.linalg.norm(self.corners[:, SIDES[:, 1]] - self.corners, axis=2)
        self.area_vectors = np.cross(*(self.corners[:, 1:] - self.corners[:, :1]).transpose(1, 0, 2)) / 2
        curved = [self._curving(surface) for surface in model.face_numbers]
        self.turns, self.radii = np.concatenate(curved, axis=1)

    def _curving(self, surface: int) -> np.ndarray:
        """(2, triangle): the greatest angle between the normals at its corners, and the radius that this implies."""
        triangles = self.triangles[self.surfaces == surface]
        if gmsh.model.getType(2, surface) == "Plane":
            return np.array([np.zeros(len(triangles)), np.full(len(triangles), np.inf)])
        first, second = self._normals(surface)[triangles[:, SIDES]].transpose(2, 0, 1, 3)
        is_known = (np.linalg.norm(first, axis=2) > 0.5) & (np.linalg.norm(second, axis=2) > 0.5)
        chords = np.where(is_known, np.linalg.norm(second - first, axis=2), 0)
        sides = np.diff(self.points[triangles[:, SIDES]], axis=2)[:, :, 0]
        across = np.abs(np.einsum("tsi,tsi->ts", sides, second - first)) / np.maximum(chords, 1e-9)
        sharpest = (np.arange(len(triangles)), chords.argmax(axis=1))
        turns = 2 * np.arcsin(np.minimum(chords[sharpest] / 2, 1))
        return np.array([turns, np.where(turns > 1e-6, across[sharpest] / np.maximum(chords[sharpest], 1e-9), np.inf)])

    def _normals(self, surface: int) -> np.ndarray:
        """At each of its nodes. It is zero at a pole or an apex, where gmsh's may point the other way."""
        tags, _, parameters = gmsh.model.mesh.getNodes(2, surface, includeBoundary=True)
        normals = np.zeros_like(self.points)
        normals[tags] = gmsh.model.getNormal(surface, parameters).reshape(-1, 3)
        own = self.surfaces == surface
        of_triangles = np.zeros_like(self.points)
        np.add.at(of_triangles, self.triangles[own], self.area_vectors[own, None])
        agreement = np.einsum("ij,ij->i", normals, of_triangles)
        is_reversed = np.sign(agreement.sum()) * agreement < -0.5 * np.linalg.norm(of_triangles, axis=1)
        normals[is_reversed] = 0
        return normals

    def _spots(self, chosen: np.ndarray, sizes: np.ndarray) -> Spots:
        """Over the whole of each chosen triangle."""
        centres = self.corners[chosen].mean(axis=1)
        reaches = np.linalg.norm(self.corners[chosen] - centres[:, None], axis=2).max(axis=1)
        return Spots(self.surfaces[chosen], centres, reaches, np.maximum(sizes, reaches / 8))

    def shortcuts(self) -> Spots:
        """Where a triangle cuts across a hole or a rod."""
        chosen = np.flatnonzero(self.turns > GREATEST_TURN)
        return self._spots(chosen, TURN_ON_A_SHORTCUT * self.radii[chosen])

    def poor_fits(self, allowed: float) -> Spots:
        """The triangles that will miss their surface by most, once curved, so that the rest miss ``allowed`` mm³."""
        radii = np.where(np.isfinite(self.radii), self.radii, 0)
        misses = np.linalg.norm(self.area_vectors, axis=1) * ARC_ERROR * radii * self.turns**4
        chosen = worst_beyond(misses, allowed / 2)
        return self._spots(chosen, 0.55 * self.turns[chosen] * radii[chosen])

    def near(self, edges: np.ndarray) -> Spots:
        """Half their own length round these ``edges`` (edge, end, 3), on every surface that they touch."""
        from scipy.spatial import KDTree

        _, nearest = KDTree(self.points[1:]).query(edges)  # by place, as gmsh has renumbered its nodes
        wanted = np.full(len(self.points), np.inf)
        np.minimum.at(wanted, nearest + 1, np.linalg.norm(edges[:, :1] - edges[:, 1:], axis=2) / 2)
        triangles, corners = np.nonzero(np.isfinite(wanted[self.triangles]))
        pairs = np.column_stack([self.surfaces[triangles], self.triangles[triangles, corners]])
        surfaces, nodes = np.unique(pairs, axis=0).T
        return Spots(surfaces, self.points[nodes], wanted[nodes], wanted[nodes])

    @cached_property
    def _near_pairs(self) -> np.ndarray:
        """(2, pair): triangles that are near each other."""
        from scipy.spatial import KDTree

        centres = self.corners.mean(axis=1)
        _, nearest = KDTree(centres).query(centres, min(NEIGHBOURS, len(centres)))
        first = np.repeat(np.arange(len(centres)), nearest.shape[1])
        pairs = np.unique(np.sort(np.column_stack([first, nearest.ravel()]), axis=1), axis=0)
        return pairs[pairs[:, 0] != pairs[:, 1]].T

    def crossings(self) -> Spots:
        """Where triangles pass through each other or lie on each other, as they do in a thin, curved wall."""
        first, second = self._near_pairs
        is_faulty = self._pierces(first, second) | self._pierces(second, first) | self._folds(first, second)
        crossing = np.unique([first[is_faulty], second[is_faulty]])
        # Others that cut as deep a chord from the same surface are the next to cross.
        sags = np.where(np.isfinite(self.radii), self.radii, 0) * self.turns**2 / 8
        deepest = np.zeros(self.surfaces.max() + 1)
        np.maximum.at(deepest, self.surfaces[crossing], sags[crossing])
        chosen = np.union1d(crossing, np.flatnonzero(sags > np.where(deepest, ALIKE * deepest, np.inf)[self.surfaces]))
        return self._spots(chosen, np.median(self.side_lengths[chosen], axis=1) / 2)

    def slits(self) -> np.ndarray:
        """The surfaces that fold back onto another."""
        first, second = self.surfaces[self._near_pairs[:, self._folds(*self._near_pairs)]]
        return np.unique([first[first != second], second[first != second]])

    @contextmanager
    def drawn_in(self, surfaces: np.ndarray) -> Iterator[None]:
        """For the while, these surfaces lie a little inside the solid. That opens a slit that has no width."""
        chosen = np.isin(self.surfaces, surfaces)
        outward = self.area_vectors[chosen] / np.linalg.norm(self.area_vectors[chosen], axis=1, keepdims=True)
        shifts = np.zeros_like(self.points)
        for surface in surfaces:
            own = np.zeros_like(self.points)
            np.add.at(own, self.triangles[self.surfaces == surface], outward[self.surfaces[chosen] == surface, None])
            shifts -= own / np.maximum(np.linalg.norm(own, axis=1, keepdims=True), 1e-9)
        shifts *= SLIT * self.side_lengths[chosen].min()
        gmsh.option.setNumber("Mesh.Renumber", 0)
        for node in np.flatnonzero(shifts.any(axis=1)):
            gmsh.model.mesh.setNode(node, self.points[node] + shifts[node], [])
        yield
        for node in np.flatnonzero(shifts.any(axis=1)):
            gmsh.model.mesh.setNode(node, self.points[node], [])

    def _pierces(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        """Whether a side of the first triangle passes through the second, by the signs of volumes."""
        a, b, c = self.corners[second].transpose(1, 0, 2)
        pierces = np.zeros(len(first), bool)
        for side in SIDES:
            is_apart = (self.triangles[first][:, side, None] != self.triangles[second][:, None]).all(axis=(1, 2))
            start, end = self.corners[first][:, side].transpose(1, 0, 2)
            straddles = _volumes(a, b, c, start) * _volumes(a, b, c, end) < 0
            round_it = np.array([_volumes(start, end, *edge) for edge in ((a, b), (b, c), (c, a))])
            pierces |= is_apart & straddles & ((round_it >= 0).all(axis=0) | (round_it <= 0).all(axis=0))
        return pierces

    def _folds(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        """Whether the two share a side, and both lie the same way from it."""
        is_shared = self.triangles[first][:, :, None] == self.triangles[second][:, None]
        shared = is_shared.sum(axis=(1, 2))
        folds = shared == 3
        hinged = np.flatnonzero(shared == 2)
        own_tip = is_shared[hinged].any(axis=2).argmin(axis=1)
        other_tip = is_shared[hinged].any(axis=1).argmin(axis=1)
        start, end, tip = (self.corners[first[hinged], (own_tip + step) % 3] for step in (1, 2, 0))
        own = np.cross(end - start, tip - start)
        other = np.cross(self.corners[second[hinged], other_tip] - start, end - start)
        lengths = np.linalg.norm(own, axis=1) * np.linalg.norm(other, axis=1)
        folds[hinged] = np.einsum("ij,ij->i", own, other) <= FOLD * lengths
        return folds


def _volumes(a: np.ndarray, b: np.ndarray, c: np.ndarray, d: np.ndarray) -> np.ndarray:
    return np.einsum("ij,ij->i", np.cross(b - a, c - a), d - a)


def worst_beyond(errors: np.ndarray, allowed: float) -> np.ndarray:
    """The indices of the largest errors, without which the rest sum to ``allowed``, or to a small share of all."""
    least_first = np.argsort(errors)
    return least_first[np.cumsum(errors[least_first]) > max(allowed, LEFT_FOR_LATER * errors.sum())]
