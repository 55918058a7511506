"""Tells gmsh the size of cell: in general, on curves, on refined faces, from place to place, and where it erred."""

from dataclasses import dataclass, replace
from typing import Any

import gmsh
import numpy as np

from geom.mesher.worker.model import Model

GROWTH_DISTANCE = 2.5  # cells grow from a refined face to full size over this many full sizes
LEAST_ON_CURVES = 0.5  # of the general size: a tight curve gets no finer cells, unless the mesh is faulty there
SPOT_GRADING = 0.6  # how fast the size grows, with the distance from a spot
LEAST_SPOT_SIZE = 2e-3  # of the general size
LENGTH_PRECISION = 1e-4  # of an edge's length in cells
HXT = 10  # gmsh's number for that volume algorithm


@dataclass(frozen=True)
class Spots:
    """Places that need smaller cells: on each of the ``surfaces``, the ``sizes`` within ``radii`` of the ``points``."""

    surfaces: np.ndarray
    points: np.ndarray
    radii: np.ndarray
    sizes: np.ndarray

    @classmethod
    def none(cls) -> "Spots":
        return cls(np.empty(0, int), np.empty((0, 3)), np.empty(0), np.empty(0))

    @classmethod
    def over(cls, surfaces: list[int]) -> "Spots":
        """For four cells across each of them."""
        boxes = np.array([gmsh.model.getBoundingBox(2, surface) for surface in surfaces]).reshape(-1, 2, 3)
        diagonals = np.linalg.norm(boxes[:, 1] - boxes[:, 0], axis=1)
        return cls(np.array(surfaces), boxes.mean(axis=1), diagonals / 2, diagonals / 4)

    def __bool__(self) -> bool:
        return bool(len(self.sizes))

    def __add__(self, other: "Spots") -> "Spots":
        return Spots(*map(np.concatenate, zip(vars(self).values(), vars(other).values(), strict=True)))

    def on(self, surfaces: list[int]) -> "Spots":
        own = np.isin(self.surfaces, surfaces)
        return Spots(self.surfaces[own], self.points[own], self.radii[own], self.sizes[own])

    def size_at(self, point: tuple[float, float, float]) -> float:
        offsets = self.points - point
        beyond = np.sqrt(np.einsum("ij,ij->i", offsets, offsets)) - self.radii
        return float((self.sizes + SPOT_GRADING * np.maximum(beyond, 0)).min())

    def finest(self) -> tuple[int, list[float]]:
        """The surface and the point that need the smallest cells."""
        index = self.sizes.argmin()
        return int(self.surfaces[index]), self.points[index].tolist()


class Sizes:
    """``background`` has a row for each cell of an earlier mesh: its corners, and the size at each."""

    def __init__(self, model: Model, job: dict[str, Any], background: np.ndarray) -> None:
        self._size = size = job["size"]
        self._least_size = LEAST_ON_CURVES * size
        self._spots = Spots.none()
        self._spots_on: dict[tuple[int, int], Spots] = {}
        fields = []
        for numbers, local_size, samples in job["refine"]:
            fields += _refinement_fields(model.surfaces_of(numbers), local_size, size, samples)
            self._least_size = min(self._least_size, local_size)
        if len(background):
            fields.append(_background_field(background))
            self._least_size = min(self._least_size, background[:, -4:].min())
        if fields:
            field = gmsh.model.mesh.field
            finest = field.add("Min")
            field.setNumbers(finest, "FieldsList", fields)
            field.setAsBackgroundMesh(finest)
        options = {
            "MeshSizeMax": size,
            "MeshSizeMin": self._least_size,
            "MeshSizeFromCurvature": 0 if len(background) else job["cells_per_turn"],
            "MeshSizeExtendFromBoundary": 0 if fields or job["is_lean"] else 1,
            "MinimumCircleNodes": job["cells_per_turn"] * 2 // 3 + 1,
            "Algorithm": job["surface_algorithm"],
            "Algorithm3D": job["algorithm"],
        }
        if job["is_lean"]:
            _allow_uneven_cells(job["algorithm"])
        for key, value in options.items():
            gmsh.option.setNumber(f"Mesh.{key}", value)

    def add(self, spots: Spots) -> None:
        """From now on, the spots' surfaces and the curves round them have those sizes."""
        self._spots += replace(spots, sizes=np.minimum(spots.sizes, LEAST_ON_CURVES * self._size))
        surfaces_at: dict[tuple[int, int], list[int]] = {}
        for surface in np.unique(self._spots.surfaces).tolist():
            surfaces_at[2, surface] = [surface]
            for curve in gmsh.model.getAdjacencies(2, surface)[1]:
                surfaces_at.setdefault((1, int(curve)), []).append(surface)
        self._spots_on = {entity: self._spots.on(surfaces) for entity, surfaces in surfaces_at.items()}
        gmsh.option.setNumber("Mesh.MeshSizeMin", LEAST_SPOT_SIZE * min(self._size, self._least_size))
        _allow_uneven_cells(int(gmsh.option.getNumber("Mesh.Algorithm3D")))
        gmsh.model.mesh.setSizeCallback(self._size_at)

    def _size_at(self, dimension: int, tag: int, x: float, y: float, z: float, otherwise: float) -> float:
        size = max(otherwise, self._least_size)
        spots = self._spots_on.get((dimension, tag))
        return min(size, spots.size_at((x, y, z))) if spots else size


def _allow_uneven_cells(algorithm: int) -> None:
    """gmsh's own settings take seconds over the length of a spline, and over slender cells that cannot be improved."""
    gmsh.option.setNumber("Mesh.LcIntegrationPrecision", LENGTH_PRECISION)
    if algorithm == HXT:
        gmsh.option.setNumber("Mesh.Optimize", 0)  # gmsh's plain optimiser is run instead


def _refinement_fields(surfaces: list[int], local_size: float, size: float, samples: int) -> list[int]:
    """Two size fields: one that grows with the distance from the surfaces, and one that is exact on them."""
    field = gmsh.model.mesh.field
    distance = field.add("Distance")
    field.setNumbers(distance, "SurfacesList", surfaces)
    field.setNumber(distance, "Sampling", samples)

    growth = field.add("Threshold")
    field.setNumber(growth, "InField", distance)
    field.setNumber(growth, "SizeMin", local_size)
    field.setNumber(growth, "SizeMax", size)
    field.setNumber(growth, "DistMin", local_size)
    field.setNumber(growth, "DistMax", local_size + GROWTH_DISTANCE * size)

    on_faces = field.add("Constant")
    field.setNumbers(on_faces, "SurfacesList", surfaces)
    field.setNumber(on_faces, "VIn", local_size)
    return [growth, on_faces]


def _background_field(sizes: np.ndarray) -> int:
    view = gmsh.view.add("sizes")
    gmsh.view.addListData(view, "SS", len(sizes), sizes.ravel())
    background = gmsh.model.mesh.field.add("PostView")
    gmsh.model.mesh.field.setNumber(background, "ViewTag", view)
    return int(background)
