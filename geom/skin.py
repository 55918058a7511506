"""A solid's surface as flat triangles, on which its neighbours are found far faster than by exact geometry."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import cadquery as cq
import numpy as np
from OCP.BRep import BRep_Tool
from OCP.gp import gp_Pnt
from OCP.ShapeAnalysis import ShapeAnalysis_Surface

from geom.exact import ExactFace
from geom.facets import facets_of
from geom.mesher.exact_faces import exact_face
from geom.solids import SHAPES_KEPT, placed, unplaced
from geom.units import mm

FACET_ANGLE = 0.6  # rad; OpenCASCADE puts about 20 facets round a circle
SAG_OF_WALL = 0.03  # how far a facet may lie from its face
SAG_LIMITS = (0.01 * mm, 0.1 * mm)
LEAST_SAG_OF_SIZE = 1e-4  # so that a large, thin shell does not get millions
FLAT = 1e-18  # m²: a triangle with less area has no normal


@dataclass(frozen=True, eq=False)
class Skin:
    """All in m. Faces go by their index in ``solid.Faces()``.

    Attributes:
        corners: (triangle, corner, 3), anticlockwise seen from outside.
        face: The face under each triangle.
        sag: How far a triangle may lie from its face.
        volume: The solid's.
        wall: Its typical thickness: twice its volume over its area.
    """

    solid: cq.Solid
    corners: np.ndarray
    face: np.ndarray
    sag: float
    volume: float
    wall: float

    @cached_property
    def faces(self) -> list[cq.Face]:
        return self.solid.Faces()

    @cached_property
    def box(self) -> np.ndarray:
        """The low and the high corner, which enclose the solid too."""
        return np.array([self.corners.min(axis=(0, 1)) - self.sag, self.corners.max(axis=(0, 1)) + self.sag])

    @cached_property
    def _exact(self) -> dict[int, ExactFace | None]:
        return {}

    def exact(self, face: int) -> ExactFace | None:
        if face not in self._exact:
            self._exact[face] = exact_face(self.faces[face])
        return self._exact[face]

    def is_polygon(self, face: int) -> bool:
        """Its triangles cover it exactly."""
        return all(edge.geomType() == "LINE" for edge in self.faces[face].Edges())

    def near(self, box: np.ndarray, reach: float) -> np.ndarray:
        """The triangles that may come within ``reach`` of a box."""
        low, high = self._triangle_boxes
        return np.flatnonzero(((high >= box[0] - reach) & (low <= box[1] + reach)).all(axis=1))

    @cached_property
    def _triangle_boxes(self) -> tuple[np.ndarray, np.ndarray]:
        return self.corners.min(axis=1), self.corners.max(axis=1)

    def onto(self, face: int, points: np.ndarray) -> np.ndarray:
        """The nearest points on the true surface of a face."""
        if exact := self.exact(face):
            return exact.nearest(points)[0]
        surface = ShapeAnalysis_Surface(BRep_Tool.Surface_s(self.faces[face].wrapped))
        nearest = [surface.Value(surface.ValueOfUV(gp_Pnt(*point), 1e-6)).Coord() for point in points / mm]
        return np.array(nearest) * mm


def skins_of(solids: Sequence[cq.Solid]) -> list[Skin]:
    """A shape that is used many times is triangulated once."""
    skins = []
    for solid in solids:
        own = _skin(unplaced(solid))
        corners = placed(own.corners / mm, solid.location()) * mm
        skins.append(Skin(solid, corners, own.face, own.sag, own.volume, own.wall))
    return skins


@lru_cache(maxsize=SHAPES_KEPT)
def _skin(solid: cq.Solid) -> Skin:
    volume = solid.Volume() * mm**3
    wall = 2 * volume / (solid.Area() * mm**2)
    size = volume / wall
    sag = max(float(np.clip(SAG_OF_WALL * wall, *SAG_LIMITS)), LEAST_SAG_OF_SIZE * np.sqrt(size))
    facets = facets_of(solid.Faces(), sag / mm, FACET_ANGLE)
    has_area = facets.areas * mm**2 > FLAT
    return Skin(solid, facets.corners[has_area] * mm, facets.face[has_area], sag, volume, wall)
