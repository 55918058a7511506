"""A piston's surface as triangles, to measure whatever kind of face it has. Lengths are in metres."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import cadquery as cq
import numpy as np

from geom.facets import triangulation_of
from geom.units import mm

FACET_ANGLE = 0.2  # rad
COARSE_DEFLECTION = 0.1  # so that the angle governs
BESIDE = np.array([1.234e-7, 0.789e-7])  # m: moves a line off the edges that lie on planes of symmetry


@dataclass(frozen=True, eq=False)
class Skin:
    """``corners`` (triangle, 3, 3) run anticlockwise seen from outside. ``faces`` has each one's face number."""

    corners: np.ndarray
    faces: np.ndarray

    @classmethod
    def of(cls, solid: cq.Shape) -> Self:
        copy = solid.copy()  # since tessellating changes a shape
        copy.mesh(COARSE_DEFLECTION, FACET_ANGLE)
        corners = []
        for face in copy.Faces():
            points, triangles = triangulation_of(face)
            corners.append(points[triangles] * mm)
        numbers = np.arange(1, len(corners) + 1)
        return cls(np.concatenate(corners), numbers.repeat([len(each) for each in corners]))

    def on(self, *numbers: int) -> Self:
        """Its part on those faces."""
        own = np.isin(self.faces, numbers)
        return replace(self, corners=self.corners[own], faces=self.faces[own])

    def seen_from(self, origin: np.ndarray, axes: np.ndarray) -> Self:
        """In the frame whose unit vectors are the rows of ``axes``."""
        return replace(self, corners=(self.corners - origin) @ axes.T)

    @property
    def points(self) -> np.ndarray:
        return self.corners.reshape(-1, 3)

    @property
    def centres(self) -> np.ndarray:
        return self.corners.mean(axis=1)

    @property
    def heights(self) -> np.ndarray:
        return self.points[:, 2]

    @property
    def radii(self) -> np.ndarray:
        """Of the points, from the z axis."""
        return np.hypot(self.points[:, 0], self.points[:, 1])

    @cached_property
    def vector_areas(self) -> np.ndarray:
        """Each triangle's area, times its outward normal."""
        first, second, third = self.corners.transpose(1, 0, 2)
        return np.cross(second - first, third - first) / 2

    @property
    def areas(self) -> np.ndarray:
        return np.linalg.norm(self.vector_areas, axis=1)

    def outwardness(self, origin: np.ndarray, axis: np.ndarray) -> float:
        """The mean cosine between its normal and the way out from a line: 1 on a shaft, and −1 in a bore."""
        outward = np.cross(axis, np.cross(self.centres - origin, axis))
        outward /= np.linalg.norm(outward, axis=1, keepdims=True) + 1e-300
        return float((self.vector_areas * outward).sum() / (self.areas.sum() + 1e-300))

    def pierce(self, axis: int, place: tuple[float, float]) -> tuple[np.ndarray, np.ndarray]:
        """Where a line along a coordinate ``axis`` crosses it, in rising order; and the faces there.

        ``place`` has the line's other two coordinates.
        """
        flat = np.delete(self.corners, axis, axis=2) - (place + BESIDE)
        after = np.roll(flat, -1, axis=1)
        before = np.roll(flat, 1, axis=1)
        weights = after[..., 0] * before[..., 1] - after[..., 1] * before[..., 0]
        is_hit = (weights > 0).all(axis=1) | (weights < 0).all(axis=1)
        levels = (weights * self.corners[..., axis])[is_hit].sum(axis=1) / weights[is_hit].sum(axis=1)
        order = np.argsort(levels)
        return levels[order], self.faces[is_hit][order]

    def cut(self, axis: int, level: float) -> np.ndarray:
        """The points at which the triangles' edges cross a plane."""
        starts = self.points
        ends = np.roll(self.corners, -1, axis=1).reshape(-1, 3)
        crosses = (starts[:, axis] < level) != (ends[:, axis] < level)
        steps = (ends - starts)[crosses]
        shares = (level - starts[crosses, axis]) / steps[:, axis]
        return starts[crosses] + shares[:, None] * steps

    def room_round(self, height: float, half_length: float) -> float:
        """The largest radius that it leaves free, for a drum on the line x = 0, z = ``height``, centred on y = 0."""
        starts = self.points - (0, 0, height)
        steps = np.roll(self.corners, -1, axis=1).reshape(-1, 3) - self.points

        # The stretch of each edge that lies beside the drum.
        rises = np.where(steps[:, 1] == 0, 1e-30, steps[:, 1])
        at_ends = (np.array([[-half_length], [half_length]]) - starts[:, 1]) / rises
        first = np.maximum(at_ends.min(axis=0), 0)
        last = np.minimum(at_ends.max(axis=0), 1)

        starts = starts[:, ::2]
        steps = steps[:, ::2]
        nearest = -(starts * steps).sum(axis=1) / ((steps**2).sum(axis=1) + 1e-300)
        distances = np.linalg.norm(starts + np.clip(nearest, first, last)[:, None] * steps, axis=1)
        return float(distances[first <= last].min(initial=np.inf))
