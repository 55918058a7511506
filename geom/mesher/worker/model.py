"""Loads a shape into gmsh, and keeps track of which CAD face each surface is."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import gmsh
import numpy as np

TRIANGLE3 = 2  # gmsh's number for that element type
MATCH_TOLERANCE = 1e-2  # relative error in area and centroid, which the two programs integrate differently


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


def load_brep(path: Path, job: dict[str, Any]) -> Model:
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


def node_coordinates() -> np.ndarray:
    """A row for each node, at its gmsh tag. Rows that no node has are zero."""
    tags, coordinates, _ = gmsh.model.mesh.getNodes(returnParametricCoord=False)
    points = np.zeros((int(tags.max()) + 1, 3))
    points[tags] = coordinates.reshape(-1, 3)
    return points
