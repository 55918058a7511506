"""A piston's skirt, unrolled: angles run round the z axis from +x, and heights along it."""

from dataclasses import dataclass
from typing import Self

import cadquery as cq
import numpy as np

from geom.part import Part, triangulate
from geom.solids import outer_faces
from geom.units import mm

LEAST_EDGE = 0.1  # of the skirt's length: a shorter edge is no line of its outline
LEAST_SPACING = 0.01  # of the whole range: lines that are closer count as one
_STRAIGHT = 1e-4  # of an edge's length, by which it may stray from a line of the unrolled skirt


@dataclass(frozen=True, eq=False)
class Skirt:
    """The skirt is taken as symmetric about the x-z plane, so angles run from 0 to π.

    Attributes:
        triangles: (triangle, corner, axis) its faces, in m.
        angle_lines: Rising from 0 to π, the angles of its straight edges. A grid should have these lines.
        height_lines: Rising from its foot to its top, the heights of its level edges.
    """

    triangles: np.ndarray
    angle_lines: np.ndarray
    height_lines: np.ndarray

    @classmethod
    def of(cls, piston: Part) -> Self:
        """From the faces that are named "skirt"."""
        all_faces = outer_faces(piston.solids)
        faces = cq.Compound.makeCompound([all_faces[number - 1] for number in piston.faces["skirt"]])
        points, triangles = triangulate(faces, facet_angle=0.1)
        foot = points[:, 2].min()
        top = points[:, 2].max()

        angles = []
        heights = []
        for edge in faces.Edges():
            length = edge.Length() * mm
            if length < LEAST_EDGE * (top - foot):
                continue
            along = mm * np.array([point.toTuple() for point in edge.positions(np.linspace(0, 1, 5))])
            if np.ptp(along[:, 2]) < _STRAIGHT * length:
                heights.append(along[0, 2])
            elif np.ptp(along[:, :2], axis=0).max() < _STRAIGHT * length:
                angles.append(abs(np.arctan2(along[0, 1], along[0, 0])))
        return cls(points[triangles], _distinct(angles, 0, np.pi), _distinct(heights, foot, top))

    def covers(self, angles: np.ndarray, heights: np.ndarray) -> np.ndarray:
        """Whether the skirt is there, on both sides of the x-z plane, for each pair of an angle and a height."""
        return self._has(angles, heights) & self._has(-angles, heights)

    def _has(self, angles: np.ndarray, heights: np.ndarray) -> np.ndarray:
        # As complex numbers, so that no triangle is torn where the angle jumps from π to −π.
        bearings = self.triangles[..., 0] + 1j * self.triangles[..., 1]
        found = np.zeros(angles.shape, bool)
        for index in np.ndindex(angles.shape):
            around = np.angle(bearings * np.exp(-1j * angles[index]))
            along = self.triangles[..., 2] - heights[index]
            turns = around * np.roll(along, -1, axis=1) - along * np.roll(around, -1, axis=1)
            surrounds = (turns >= 0).all(axis=1) | (turns <= 0).all(axis=1)
            found[index] = (surrounds & (np.abs(around).max(axis=1) < np.pi / 2)).any()
        return found


def _distinct(lines: list[float], first: float, last: float) -> np.ndarray:
    spacing = LEAST_SPACING * (last - first)
    kept = [first]
    for line in sorted(lines):
        if kept[-1] + spacing < line < last - spacing:
            kept.append(line)
    return np.array([*kept, last])
