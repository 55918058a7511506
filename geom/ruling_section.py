"""Measures a solid's ruling section: the largest ball that fits inside it. Lengths here are in millimetres."""

from collections.abc import Sequence

import cadquery as cq
import numpy as np
import pyvista as pv
from scipy.optimize import minimize
from vtkmodules.vtkFiltersCore import vtkImplicitPolyDataDistance

from geom.facets import tessellated
from geom.grades import RulingSection, Strength, grade_of, strength_of
from geom.part import Part, outer_faces
from geom.solids import unplaced
from geom.units import mm

SURFACE_SAMPLES = 300
DEPTH_STEP = 1.25  # between trial depths, so that one of them is within 12 % of any wall's middle
STARTS = 4
FACET_ANGLE = 0.1  # radians; facets then miss a radius by 0.1 %
# A shell of twice the ball's radius lies 13 % within a round bar, 17 % within a square one and 50 % within a plate.
BAR_SHARE = 0.25


class _Depth:
    """How far points lie under the surface; negative outside. Past a mirror the solid goes on."""

    def __init__(self, faces: Sequence[cq.Face], mirrors: Sequence[cq.Face]) -> None:
        points, triangles = tessellated(cq.Compound.makeCompound(faces), 0.1, FACET_ANGLE)
        self.skin = pv.PolyData.from_regular_faces(points, triangles).clean(tolerance=1e-7, absolute=False)
        self._distance = vtkImplicitPolyDataDistance()
        self._distance.SetInput(self.skin)
        self._planes = [(np.array(face.Center().toTuple()), np.array(face.normalAt().toTuple())) for face in mirrors]

    def within_mirrors(self, point: np.ndarray) -> np.ndarray:
        """Its image in each mirror that it is past. One that parallel mirrors keep throwing back ends on them."""
        for reflection in (2, 1):
            for origin, outward in self._planes:
                point = point - reflection * max((point - origin) @ outward, 0) * outward
        return point

    def __call__(self, point: np.ndarray) -> float:
        return -self._distance.EvaluateFunction(self.within_mirrors(point))


def strengths_of(part: Part, mirrors: Sequence[str] = ()) -> tuple[Strength, ...]:
    """Each solid's yield strength at its ruling section. ``mirrors`` names the faces on planes of symmetry."""
    faces = outer_faces(part.solids)
    mirror_faces = [faces[number - 1] for name in mirrors for number in part.faces.get(name, ())]
    measured: dict[cq.Shape, RulingSection] = {}

    def section(solid: cq.Solid) -> RulingSection:
        """A shape that is used many times is measured once, unless a mirror may cut it."""
        shape = solid if mirror_faces else unplaced(solid)
        if shape not in measured:
            measured[shape] = ruling_section(solid, mirror_faces)
        return measured[shape]

    return tuple(
        strength_of(material, section(solid) if grade_of(material) else None)
        for solid, material in zip(part.solids, part.materials, strict=True)
    )


def ruling_section(solid: cq.Solid, mirrors: Sequence[cq.Face] = ()) -> RulingSection:
    """``mirrors`` are flat faces on planes of symmetry, which the real part does not have."""
    own_mirrors = [face for face in solid.Faces() if face in mirrors]
    faces = [face for face in solid.Faces() if face not in mirrors] or solid.Faces()
    depth = _Depth(faces, own_mirrors)
    starts = sorted(_wall_middles(depth), key=depth)[-STARTS:]
    centre = max((_climb(depth, start) for start in starts), key=depth)
    radius = cq.Compound.makeCompound(faces).distance(cq.Vertex.makeVertex(*centre))  # exact, which facets are not
    return RulingSection(2 * radius * mm, is_bar=_share_inside(depth, centre, 2 * radius) < BAR_SHARE)


def _wall_middles(depth: _Depth) -> list[np.ndarray]:
    """From points spread over the surface, goes inwards for as long as the depth grows."""
    corners = depth.skin.points[depth.skin.regular_faces]
    outward = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    areas = np.linalg.norm(outward, axis=1)
    random = np.random.default_rng(0)
    chances = np.sqrt(areas)  # favours small triangles, so that a small boss on a large sheet is found
    middles = []
    for index in random.choice(len(areas), SURFACE_SAMPLES, p=chances / chances.sum()):
        foot = random.dirichlet((2, 2, 2)) @ corners[index]
        step = -1e-4 * depth.skin.length * outward[index] / areas[index]
        while depth(foot + 2 * step) > 1.9 * np.linalg.norm(step):
            step = 2 * step
        while depth(foot + DEPTH_STEP * step) > 1.001 * depth(foot + step) > 0:
            step = DEPTH_STEP * step
        middles.append(foot + step)
    return middles


def _climb(depth: _Depth, start: np.ndarray) -> np.ndarray:
    """To the deepest point nearby. The search is begun twice, as it can stall on the ridge along a wall's middle."""
    for _ in range(2):
        size = abs(depth(start))
        simplex = start + np.vstack([np.zeros(3), 0.5 * size * np.eye(3)])
        options = {"initial_simplex": simplex, "xatol": np.inf, "fatol": 1e-5 * size}
        start = depth.within_mirrors(minimize(lambda at: -depth(at), start, method="Nelder-Mead", options=options).x)
    return start


def _share_inside(depth: _Depth, centre: np.ndarray, radius: float) -> float:
    shell = pv.Icosphere(radius, centre, nsub=3).points
    return float(np.mean([depth(point) > 0 for point in shell]))
