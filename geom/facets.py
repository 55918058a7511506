"""Faces as triangles, in millimetres, and what rays through them show.

None of this relies on how the faces are joined, so it can judge OpenCASCADE's checker and its repairs.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import cadquery as cq
import numpy as np
from OCP.BRep import BRep_Tool
from OCP.BRepBuilderAPI import BRepBuilderAPI_Copy
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.TopAbs import TopAbs_REVERSED
from OCP.TopLoc import TopLoc_Location
from scipy.spatial.transform import Rotation

from geom.solids import placed

RAYS_ACROSS = 100  # each way, so 10,000 in each of three directions
STRAY_AREA = 0.1  # triangles that miss a face's area by this share do not show it
_ASKEW = Rotation.from_rotvec([0.41, 0.67, 0.23]).as_matrix()  # so that no ray runs along a face or an edge


@dataclass(frozen=True)
class Crossings:
    """Where parallel rays pass through triangles, ray by ray and in order along each.

    Attributes:
        ray: The number of the ray.
        triangle: The index of the triangle.
        points: The place.
        cosine: Of the angle between the ray and the triangle's normal: negative where the ray goes in.
    """

    ray: np.ndarray
    triangle: np.ndarray
    points: np.ndarray
    cosine: np.ndarray

    def impossible(self) -> np.ndarray:
        """The crossings after which a ray is inside twice, or has come out more often than it went in."""
        steps = -np.sign(self.cosine)
        totals = np.bincount(self.ray, steps)
        earlier_rays = np.cumsum(totals) - totals
        winding = np.cumsum(steps) - earlier_rays[self.ray]
        is_whole = totals[self.ray] == 0  # the ray has not slipped through a gap
        return np.flatnonzero(is_whole & ((winding < 0) | (winding > 1)))


@dataclass(frozen=True)
class Facets:
    """The ``corners`` (triangles, 3, 3), anticlockwise from outside, and the index of each triangle's ``face``."""

    corners: np.ndarray
    face: np.ndarray

    @cached_property
    def vector_areas(self) -> np.ndarray:
        return area_vectors(self.corners)

    @cached_property
    def areas(self) -> np.ndarray:
        return np.linalg.norm(self.vector_areas, axis=1)

    @cached_property
    def box(self) -> np.ndarray:
        return np.array([self.corners.min(axis=(0, 1)), self.corners.max(axis=(0, 1))])

    @property
    def volume(self) -> float:
        """By the divergence theorem."""
        arms = self.corners.mean(axis=1) - self.box.mean(axis=0)
        return float((arms * self.vector_areas).sum() / 3)

    @property
    def leak(self) -> float:
        """The share by which the volume depends on the point that it is reckoned from: 0 for a closed skin."""
        return float(np.abs(self.vector_areas.sum(axis=0)) @ np.ptp(self.box, axis=0) / 3 / self.volume)

    def crossings(self) -> Iterator[Crossings]:
        """Of a grid of rays, in each of three directions."""
        for turn in range(3):
            axes = np.roll(_ASKEW, turn, axis=0)
            ray, triangle, points = _pierce(self.corners @ axes.T)
            cosine = self.vector_areas[triangle] @ axes[2] / self.areas[triangle]
            yield Crossings(ray, triangle, points @ axes, cosine)


def facets_of(faces: Sequence[cq.Face], deflection: float, facet_angle: float) -> Facets:
    """Triangles that keep within ``deflection`` of the faces. A face that cannot be tessellated has none."""
    by_face = zip(faces, _tessellate(faces, deflection, facet_angle), strict=True)
    corners = [_mended(face, own, deflection, facet_angle) for face, own in by_face]
    face = np.repeat(np.arange(len(corners)), [len(own) for own in corners])
    return Facets(np.concatenate(corners), face)


def area_vectors(corners: np.ndarray) -> np.ndarray:
    return np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2


def _tessellate(faces: Sequence[cq.Face], deflection: float, facet_angle: float) -> list[np.ndarray]:
    # Tessellating changes a shape's BREP, and with it the mesh, so this works on a copy.
    copy = BRepBuilderAPI_Copy(cq.Compound.makeCompound(faces).wrapped, False).Shape()
    BRepMesh_IncrementalMesh(copy, deflection, False, facet_angle, False)
    return [_triangles(face) for face in cq.Shape.cast(copy)]


def _mended(face: cq.Face, corners: np.ndarray, deflection: float, facet_angle: float) -> np.ndarray:
    """OpenCASCADE leaves some sound cones bare or wrong, and not their NURBS form."""
    if not _shows(face, corners, deflection) and face.isValid():
        with suppress(Exception):  # its failures share no base class
            other = np.concatenate(_tessellate(face.copy().toNURBS().Faces(), deflection, facet_angle))
            if not len(corners) or _shows(face, other, deflection):
                return other
    return corners


def _shows(face: cq.Face, corners: np.ndarray, deflection: float) -> bool:
    """The chords of its edges may cut much off a sliver."""
    if not len(corners):
        return False
    area = face.Area()
    stray = abs(np.linalg.norm(area_vectors(corners), axis=1).sum() - area)
    return stray <= STRAY_AREA * area or stray <= deflection * sum(edge.Length() for edge in face.Edges())


def _triangles(face: cq.Shape) -> np.ndarray:
    nodes, triangles = triangulation_of(face)
    return nodes[triangles]


def triangulation_of(face: cq.Shape) -> tuple[np.ndarray, np.ndarray]:
    """The nodes and the outward triangles of a face that has been tessellated."""
    location = TopLoc_Location()
    found = BRep_Tool.Triangulation_s(face.wrapped, location)
    if found is None or not found.NbTriangles():
        return np.empty((0, 3)), np.empty((0, 3), int)
    nodes = np.array([found.Node(number).Coord() for number in range(1, found.NbNodes() + 1)])
    triangles = np.array([found.Triangle(number).Get() for number in range(1, found.NbTriangles() + 1)]) - 1
    if face.wrapped.Orientation() == TopAbs_REVERSED:
        triangles = triangles[:, ::-1]
    return placed(nodes, cq.Location(location)), triangles


def tessellated(shape: cq.Shape, tolerance: float, facet_angle: float) -> tuple[np.ndarray, np.ndarray]:
    """Points and triangles, as CadQuery's ``tessellate`` gives them but in half the time. The shape is unchanged."""
    copy = shape.copy()
    copy.mesh(tolerance, facet_angle)
    points = [np.empty((0, 3))]
    triangles = [np.empty((0, 3), int)]
    earlier_points = 0
    for face in copy.Faces():
        own_points, own_triangles = triangulation_of(face)
        points.append(own_points)
        triangles.append(own_triangles + earlier_points)
        earlier_points += len(own_points)
    return np.vstack(points), np.vstack(triangles)


def _pierce(corners: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The ray, triangle and point of each crossing by a grid of rays along z, found by scan lines."""
    low = corners.min(axis=(0, 1))
    pitch = np.maximum(np.ptp(corners, axis=(0, 1)), 1e-9) / RAYS_ACROSS
    origin = low - 0.4321 * pitch  # off the middle, which is often on an edge
    scaled = (corners - origin) / pitch  # the rays are now at whole x and y
    by_height = np.argsort(scaled[:, :, 1], axis=1)
    scaled = np.take_along_axis(scaled, by_height[:, :, None], axis=1)

    triangle, row = _whole_numbers(scaled[:, 0, 1], scaled[:, 2, 1])
    bottom, middle, top = scaled[triangle].transpose(1, 0, 2)
    is_lower = (row < middle[:, 1])[:, None]
    start = _where(bottom, top, 1, row)
    end = _where(np.choose(is_lower, [middle, bottom]), np.choose(is_lower, [top, middle]), 1, row)

    line, column = _whole_numbers(np.minimum(start[:, 0], end[:, 0]), np.maximum(start[:, 0], end[:, 0]))
    points = _where(start[line], end[line], 0, column)
    ray = row[line] * (RAYS_ACROSS + 1) + column
    order = np.lexsort((points[:, 2], ray))
    return ray[order], triangle[line][order], points[order] * pitch + origin


def _whole_numbers(low: np.ndarray, high: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each whole number from ``low`` to just short of ``high``, after the index of its range."""
    first = np.ceil(low).astype(int)
    counts = np.ceil(high).astype(int) - first
    index = np.repeat(np.arange(len(counts)), counts)
    return index, first[index] + np.arange(len(index)) - (np.cumsum(counts) - counts)[index]


def _where(start: np.ndarray, end: np.ndarray, axis: int, level: np.ndarray) -> np.ndarray:
    """The point of each line at which one coordinate is at ``level``."""
    share = (level - start[:, axis]) / (end[:, axis] - start[:, axis])
    return start + share[:, None] * (end - start)
