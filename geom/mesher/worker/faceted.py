"""The last resort: a skin that MMG lays over a tessellation, for a shape whose faces gmsh cannot cover.

It needs no parameters on the faces. Each triangle keeps its face's number, and every node is put on the facets.
"""

from pathlib import Path
from typing import Any

import gmsh
import numpy as np
import pyvista as pv
from mmgpy._mmgpy import MmgMeshS
from scipy.spatial import KDTree

from geom.mesher.worker.cells import TRIANGLE6
from geom.mesher.worker.model import TRIANGLE3, Model, node_coordinates

PASSES = 3  # of MMG, which coarsens a fine tessellation only so far in one
FIRST_SAG = 0.05  # of the mesh size: how far a flat triangle may lie from the facets
LEAST_SIZE = 0.01  # of the mesh size
GROWTH = 2.0  # from one triangle's size to its neighbour's


class Facets:
    """A tessellation, and the sizes that are wanted on it. A face goes by its index among all the shape's faces."""

    def __init__(self, path: Path, job: dict[str, Any], background: np.ndarray) -> None:
        self._job = job
        with np.load(path) as stored:
            self._as_given = stored["points"], stored["triangles"], stored["faces"]
        self._bisected = _bisected(*self._as_given, job["size"])
        self._corners = background[:, :12].reshape(-1, 3, 4).transpose(0, 2, 1).reshape(-1, 3)
        self._corner_sizes = background[:, 12:].ravel()

    def _sizes(self, points: np.ndarray, triangles: np.ndarray, faces: np.ndarray) -> np.ndarray:
        """That are wanted at the points."""
        sizes = np.full(len(points), self._job["size"])
        if len(self._corners):
            sizes = self._corner_sizes[KDTree(self._corners).query(points)[1]]
        for numbers, size, _ in self._job["refine"]:
            is_refined = np.isin(np.array(self._job["faces"])[faces], numbers)
            np.minimum.at(sizes, triangles[is_refined], size)
        return sizes

    def _remeshed(self, sag: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        points, triangles, faces = self._bisected
        for _ in range(PASSES):
            sizes = self._sizes(points, triangles, faces)
            skin = MmgMeshS(points, triangles.astype(np.int32))
            skin.set_triangles(triangles.astype(np.int32), faces.astype(np.int64) + 1)
            skin.set_field("metric", sizes[:, None])
            least_size = min(LEAST_SIZE * self._job["size"], sizes.min())
            skin.remesh(hmax=sizes.max(), hmin=least_size, hausd=sag, hgrad=GROWTH, verbose=-1)
            triangles, numbers = skin.get_triangles_with_refs()
            faces = numbers - 1
            points = skin.get_vertices()
        return self._snapped(points, triangles, faces), triangles, faces

    def lay_skin(self, closeness: float) -> Model:
        """A new gmsh model, which has only a skin. That is ``closeness`` times as near the facets as at first."""
        size = self._job["size"]
        points, triangles, faces = self._remeshed(FIRST_SAG * size / closeness)

        gmsh.clear()
        surfaces = [gmsh.model.addDiscreteEntity(2) for _ in self._job["faces"]]
        gmsh.model.mesh.addNodes(2, surfaces[0], np.arange(len(points)) + 1, points.ravel())
        for face, surface in enumerate(surfaces):
            gmsh.model.mesh.addElementsByType(surface, TRIANGLE3, [], triangles[faces == face].ravel() + 1)
        shells = [gmsh.model.geo.addSurfaceLoop(np.add(bounding, 1)) for bounding in self._job["solids"]]
        solids = [gmsh.model.geo.addVolume([shell]) for shell in shells]
        gmsh.model.geo.synchronize()
        gmsh.option.setNumber("Mesh.MeshSizeMax", size)
        gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", bool(self._job["refine"] or len(self._corners)))
        gmsh.option.setNumber("Mesh.SecondOrderLinear", 1)
        return Model(dict(zip(surfaces, self._job["faces"], strict=True)), solids)

    def curve_skin(self, model: Model) -> None:
        """Put its mid-side nodes on the facets."""
        blocks = [gmsh.model.mesh.getElementsByType(TRIANGLE6, surface)[1] for surface in model.face_numbers]
        middles = np.concatenate(blocks).reshape(-1, 6)[:, 3:].astype(np.int64)
        faces = np.repeat(np.arange(len(blocks)), [len(block) // 6 for block in blocks])
        points = self._snapped(node_coordinates(), middles, faces)
        for node in np.unique(middles):
            gmsh.model.mesh.setNode(node, points[node], [])

    def _snapped(self, points: np.ndarray, nodes: np.ndarray, faces: np.ndarray) -> np.ndarray:
        """Each of the ``nodes`` (triangle, 3) goes onto its face, or the edge between its two. A corner stays."""
        faces_at: dict[int, set[int]] = {}
        for node, face in zip(nodes.ravel().tolist(), np.repeat(faces, 3).tolist(), strict=True):
            faces_at.setdefault(node, set()).add(face)
        nodes_on: dict[tuple[int, ...], list[int]] = {}
        for node, own in faces_at.items():
            nodes_on.setdefault(tuple(sorted(own)), []).append(node)
        snapped = points.copy()
        for own_faces, own_nodes in nodes_on.items():
            if len(own_faces) <= 2 and (target := self._shared_by(own_faces)).n_cells:
                _, snapped[own_nodes] = target.find_closest_cell(points[own_nodes], return_closest_point=True)
        return snapped

    def _shared_by(self, faces: tuple[int, ...]) -> pv.PolyData:
        """The facets of one face, or the lines between two."""
        points, triangles, face_of = self._as_given
        if len(faces) == 1:
            return pv.PolyData.from_regular_faces(points, triangles[face_of == faces[0]])
        first, second = (set(map(tuple, _sides(triangles[face_of == face]).reshape(-1, 2))) for face in faces)
        lines = np.array([(2, *side) for side in sorted(first & second)], dtype=int)
        return pv.PolyData(points, lines=lines.ravel()) if len(lines) else pv.PolyData()


def _sides(triangles: np.ndarray) -> np.ndarray:
    """(triangle, side, end), with the lower node first."""
    return np.sort(np.stack([triangles, np.roll(triangles, -1, axis=1)], axis=2), axis=2)


def _bisected(
    points: np.ndarray, triangles: np.ndarray, faces: np.ndarray, longest: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The same surface with no longer side than that. MMG would guess the curve of a long needle wrongly."""
    while True:
        ends = _sides(triangles)
        keys, sides = np.unique(ends[..., 0] * len(points) + ends[..., 1], return_inverse=True)
        sides = sides.reshape(-1, 3)
        starts, finishes = points[keys // len(points)], points[keys % len(points)]
        lengths = np.linalg.norm(finishes - starts, axis=1)
        rank = np.argsort(np.argsort(lengths, kind="stable"))
        own_longest = rank[sides].argmax(axis=1)
        # A side is split if it is the longest of every triangle that has it.
        votes = np.bincount(sides[np.arange(len(sides)), own_longest], minlength=len(keys))
        is_split = (votes == np.bincount(sides.ravel())) & (lengths > longest)
        if not is_split.any():
            return points, triangles, faces
        middles = len(points) + np.cumsum(is_split) - 1
        points = np.vstack([points, (starts + finishes)[is_split] / 2])
        halved, side = np.nonzero(is_split[sides])
        middle = middles[sides[halved, side]]
        other_halves = triangles[halved]
        other_halves[np.arange(len(halved)), side] = middle
        triangles = np.vstack([triangles, other_halves])
        triangles[halved, (side + 1) % 3] = middle
        faces = np.r_[faces, faces[halved]]
