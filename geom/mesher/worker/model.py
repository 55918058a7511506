"""Loads a shape into gmsh, from its B-rep or its facets, and keeps track of which CAD face each surface is."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import gmsh
import numpy as np

TRIANGLE3 = 2  # gmsh's number for that element type
MATCH_TOLERANCE = 1e-2  # relative error in area and centroid, which the two programs integrate differently
LONGEST_FACET = 0.25  # of the mesh size
CORNER_ANGLE = np.radians(25)  # an edge of a faceted face that turns by more has a corner there


@dataclass(frozen=True)
class Model:
    """``face_numbers`` has the CAD face under each of gmsh's surfaces, or 0 if it lies between two ``solids``."""

    face_numbers: dict[int, int]
    solids: list[int]

    def surfaces_of(self, faces: list[int]) -> list[int]:
        return [surface for surface, face in self.face_numbers.items() if face in faces]

    def bare_surfaces(self) -> list[int]:
        return [surface for surface in self.face_numbers if not len(gmsh.model.mesh.getElementTypes(2, surface))]

    def is_filled(self) -> bool:
        return all(len(gmsh.model.mesh.getElementTypes(3, solid)) for solid in self.solids)


def load(folder: Path, job: dict[str, Any]) -> Model:
    if job["is_faceted"]:
        with np.load(folder / "facets.npz") as facets:
            finer = _bisected(facets["points"], facets["triangles"], facets["faces"], job["size"] * LONGEST_FACET)
        return _from_facets(*finer, job)
    return _from_brep(folder / "part.brep", job)


def _from_brep(path: Path, job: dict[str, Any]) -> Model:
    """BREP keeps no names. gmsh numbers faces and solids in OpenCASCADE's order, which area and centroid confirm."""
    occ = gmsh.model.occ
    occ.importShapes(str(path))
    occ.synchronize()
    surfaces = [tag for _, tag in gmsh.model.getEntities(2)]
    solids = [tag for _, tag in gmsh.model.getEntities(3)]
    if len(surfaces) != len(job["faces"]) or len(solids) != len(job["solids"]):
        raise RuntimeError("the mesher counts other faces or solids than the CAD has")
    for surface, (area, *centroid) in zip(surfaces, job["measures"], strict=True):
        shift = np.linalg.norm(np.subtract(occ.getCenterOfMass(2, surface), centroid)) / job["extent"]
        if abs(occ.getMass(2, surface) - area) > MATCH_TOLERANCE * abs(area) or shift > MATCH_TOLERANCE:
            raise RuntimeError("a CAD face has no match in the mesher")
    return Model(dict(zip(surfaces, job["faces"], strict=True)), solids)


def _bisected(
    points: np.ndarray, triangles: np.ndarray, faces: np.ndarray, longest: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The same surface with no longer side than that. gmsh cannot flatten a patch of long needles."""
    while True:
        ends = np.sort(np.stack([triangles, np.roll(triangles, -1, axis=1)], axis=2), axis=2)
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


def _from_facets(points: np.ndarray, triangles: np.ndarray, faces: np.ndarray, job: dict[str, Any]) -> Model:
    """gmsh cuts each face into patches that it can flatten. A triangle keeps its tag, and so tells a patch's face."""
    mesh = gmsh.model.mesh
    surfaces = [gmsh.model.addDiscreteEntity(2) for _ in job["faces"]]
    mesh.addNodes(2, surfaces[0], np.arange(len(points)) + 1, points.ravel())
    for index, surface in enumerate(surfaces):
        own = np.flatnonzero(faces == index)
        mesh.addElementsByType(surface, TRIANGLE3, own + 1, triangles[own].ravel() + 1)
    mesh.reclassifyNodes()
    mesh.createTopology(makeSimplyConnected=False)
    mesh.classifySurfaces(np.pi, boundary=True, forReparametrization=True, curveAngle=CORNER_ANGLE)
    mesh.createGeometry()

    face_of_patch = {}
    for _, patch in gmsh.model.getEntities(2):
        tags, _ = mesh.getElementsByType(TRIANGLE3, patch)
        own_faces = np.unique(faces[tags.astype(int) - 1])
        if len(own_faces) != 1:
            raise RuntimeError("the facets of two faces were mixed")
        face_of_patch[patch] = int(own_faces[0])
    solids = []
    for bounding in job["solids"]:
        patches = [patch for patch, face in face_of_patch.items() if face in bounding]
        solids.append(gmsh.model.geo.addVolume([gmsh.model.geo.addSurfaceLoop(patches)]))
    gmsh.model.geo.synchronize()
    return Model({patch: job["faces"][face] for patch, face in face_of_patch.items()}, solids)


def node_coordinates() -> np.ndarray:
    """A row for each node, at its gmsh tag. Rows that no node has are zero."""
    tags, coordinates, _ = gmsh.model.mesh.getNodes(returnParametricCoord=False)
    points = np.zeros((int(tags.max()) + 1, 3))
    points[tags] = coordinates.reshape(-1, 3)
    return points
