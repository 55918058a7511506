"""Parts placed in space, and whether any two run into each other."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path

import cadquery as cq
import numpy as np
import pyvista as pv
from vtkmodules.vtkCommonMath import vtkMatrix4x4
from vtkmodules.vtkFiltersModeling import vtkCollisionDetectionFilter

from geom.cad_files import quiet_kernel
from geom.part import Part, triangulate
from geom.units import mm

FACET_ANGLE = 0.4  # rad: coarse facets are enough to pick suspects
LEAST_OVERLAP = 1e-6  # of the smaller part's volume: less than this is touching


@dataclass(frozen=True)
class Pose:
    """A turn by ``angle`` about y (z towards x), then a shift in metres: motion in the x-z plane."""

    x: float = 0.0
    z: float = 0.0
    angle: float = 0.0
    y: float = 0.0

    def apply(self, points: np.ndarray) -> np.ndarray:
        """Move points (…, 3), in m, from the part's own frame."""
        cos = np.cos(self.angle)
        sin = np.sin(self.angle)
        rotation = np.array([[cos, 0, -sin], [0, 1, 0], [sin, 0, cos]])
        return points @ rotation + (self.x, self.y, self.z)

    @property
    def location(self) -> cq.Location:
        """The same motion for a CadQuery shape, which is in mm."""
        shift = cq.Vector(self.x, self.y, self.z) / mm
        return cq.Location(shift, cq.Vector(0, 1, 0), float(np.degrees(self.angle)))


def export_assembly(parts: Mapping[str, Part], poses: Mapping[str, Pose], path: Path) -> None:
    """One STEP file that keeps the parts' names."""
    assembly = cq.Assembly(name="assembly")
    for name, part in parts.items():
        assembly.add(part.shape, name=name, loc=poses[name].location)
    with quiet_kernel():
        if not cq.exporters.assembly.exportAssembly(assembly, str(path)):
            raise OSError(f"could not write {path}")


def first_collision(
    parts: Mapping[str, Part], motion: Sequence[Mapping[str, Pose]], joints: Iterable[tuple[str, str]] = ()
) -> tuple[int, str, str] | None:
    """The first step of the motion at which two parts share volume, with their names.

    Pairs in ``joints`` touch by design and are skipped. Crossing surface triangles pick the suspects,
    and a Boolean intersection decides.
    """
    skipped = {frozenset(pair) for pair in joints}
    surfaces = {name: _surface(part) for name, part in parts.items()}
    collisions = []
    for pair in combinations(parts, 2):
        if frozenset(pair) in skipped:
            continue
        for step in _steps_with_contact(surfaces, pair, motion):
            one, other = (parts[name].shape.moved(motion[step][name].location) for name in pair)
            if _overlap(one, other):
                collisions.append((step, *pair))
                break
    return min(collisions, default=None)


def _surface(part: Part) -> pv.PolyData:
    points, triangles = triangulate(part.shape, FACET_ANGLE)
    first, second, third = points[triangles].transpose(1, 0, 2)
    has_area = np.cross(second - first, third - first).any(axis=1)  # one at a sphere's pole has none, and upsets VTK
    return pv.PolyData.from_regular_faces(points, triangles[has_area])


def _steps_with_contact(
    surfaces: Mapping[str, pv.PolyData], pair: tuple[str, str], motion: Sequence[Mapping[str, Pose]]
) -> Iterator[int]:
    """The steps at which a triangle of one part crosses a triangle of the other."""
    detector = vtkCollisionDetectionFilter()
    detector.SetCollisionModeToFirstContact()
    for port, name in enumerate(pair):
        detector.SetInputData(port, surfaces[name])
    for step, poses in enumerate(motion):
        for port, name in enumerate(pair):
            detector.SetMatrix(port, _matrix(poses[name]))
        detector.Update()
        if detector.GetNumberOfContacts():
            yield step


def _overlap(one: cq.Shape, other: cq.Shape) -> bool:
    shared_volume = one.intersect(other).Volume()
    return shared_volume > LEAST_OVERLAP * min(one.Volume(), other.Volume())


def _matrix(pose: Pose) -> vtkMatrix4x4:
    """The pose as a homogeneous transformation."""
    origin = pose.apply(np.zeros(3))
    axes = pose.apply(np.eye(3)) - origin
    rows = np.column_stack([axes.T, origin])
    return pv.vtkmatrix_from_array(np.vstack([rows, [0, 0, 0, 1]]))
