"""Questions on raw CadQuery shapes, in millimetres: their names, places and faces."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import TypeAlias

import cadquery as cq
import numpy as np
from OCP.TopLoc import TopLoc_Location

from geom.errors import GeometryError, coordinates

ENDLESS = 1e50  # a datum plane's parameters run to 1e100, which is OpenCASCADE's infinity
SHAPES_KEPT = 256  # whose measures are remembered
DEFAULT_NAME = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}(_part)?")  # CadQuery's: a UUID

Source: TypeAlias = cq.Workplane | cq.Shape | cq.Assembly
# The names of the sub-assemblies round a solid, outermost first, and then its own. Any may be missing.
Lineage: TypeAlias = tuple[str, ...]


def members(source: Source) -> Iterator[tuple[cq.Shape, cq.Location | None, Lineage]]:
    """The shapes in a CadQuery object, each with its place in the assembly, if that is one, and its lineage."""
    if isinstance(source, cq.Assembly):
        yield from _members(source, unmoved(), groups=(), is_root=True)
    else:
        yield _shape_of(source), None, ()


def _members(
    node: cq.Assembly, outer: cq.Location, groups: Lineage, is_root: bool = False
) -> Iterator[tuple[cq.Shape, cq.Location, Lineage]]:
    """The name of the whole assembly is no name for the bodies in it, unless it holds a shape itself."""
    place = outer * node.loc
    name = str(node.name)
    is_named = name.strip() and not DEFAULT_NAME.fullmatch(name)
    lineage = (*groups, name) if is_named else groups
    if node.obj is not None:
        yield _shape_of(node.obj), place, lineage
    for child in node.children:
        yield from _members(child, place, () if is_root else lineage)


def unmoved() -> cq.Location:
    """No location at all. Solids at two of CadQuery's default locations would cease to share their faces."""
    return cq.Location(TopLoc_Location())


def unplaced(shape: cq.Shape) -> cq.Shape:
    """The shape without its location: the same for every instance of it."""
    return cq.Shape.cast(shape.wrapped.Located(TopLoc_Location()))


def pose_of(location: cq.Location) -> np.ndarray:
    """Its rotation and then its translation, as a matrix of 3 by 4."""
    pose = location.wrapped.Transformation()
    return np.array([[pose.Value(row, column) for column in (1, 2, 3, 4)] for row in (1, 2, 3)])


def placed(points: np.ndarray, location: cq.Location) -> np.ndarray:
    """Points (..., 3) of an unplaced shape, where that location puts them."""
    pose = pose_of(location)
    return points @ pose[:, :3].T + pose[:, 3]


@lru_cache(maxsize=SHAPES_KEPT)
def _own_diagonal(shape: cq.Shape) -> float:
    return float(shape.BoundingBox().DiagonalLength)


def diagonal(shape: cq.Shape) -> float:
    """Of its bounding box in its own axes, so that it is measured once for all its instances."""
    return _own_diagonal(unplaced(shape))


def outer_faces(solids: Sequence[cq.Solid]) -> list[cq.Face]:
    """The faces that bound one solid only, in the order that gives them their numbers."""
    uses = Counter(face for solid in solids for face in solid.Faces())
    return [face for face, count in uses.items() if count == 1]


def unshared(solids: Sequence[cq.Solid]) -> tuple[cq.Solid, ...]:
    """The solids, with a copy in place of each that shares a face, an edge or a corner with an earlier one."""
    seen: set[cq.Vertex] = set()
    separate = []
    for solid in solids:
        corners = solid.Vertices()
        separate.append(solid if seen.isdisjoint(corners) else solid.copy())
        seen.update(corners)
    return tuple(separate)


def loose_faces(shape: cq.Shape) -> list[cq.Face]:
    """The faces that bound no solid. Points, curves and endless datum planes carry no material, and do not count."""
    bounding = {face for solid in shape.Solids() for face in solid.Faces()}
    return [face for face in shape.Faces() if face not in bounding and not _is_endless(face)]


def whereabouts(faces: Sequence[cq.Face]) -> str:
    """Such as "6 faces between (0, 0, 0) and (40, 20, 10) mm"."""
    box = cq.Compound.makeCompound(faces).BoundingBox()
    low = coordinates((box.xmin, box.ymin, box.zmin))
    high = coordinates((box.xmax, box.ymax, box.zmax))
    count = "1 face" if len(faces) == 1 else f"{len(faces)} faces"
    return f"{count} between {low} and {high} mm"


def _is_endless(face: cq.Face) -> bool:
    return max(map(abs, face.uvBounds())) > ENDLESS


def _shape_of(source: cq.Workplane | cq.Shape) -> cq.Shape:
    """Everything that a CadQuery object stands for, as one shape."""
    if isinstance(source, cq.Workplane):
        shapes = [item for item in source.vals() if isinstance(item, cq.Shape)]
        # A chain that ends on a selection, such as .faces(">Z"), stands for the last solids before it.
        step = source
        while step is not None and not _holds_solids(step):
            step = step.parent
        if step is not None and step is not source:
            shapes.insert(0, _shape_of(step))
        return cq.Compound.makeCompound(shapes)
    if not isinstance(source, cq.Shape):
        raise GeometryError(f"expected a CadQuery Workplane, Shape or Assembly, not {type(source).__name__}")
    return source


def _holds_solids(workplane: cq.Workplane) -> bool:
    return any(isinstance(item, cq.Shape) and item.Solids() for item in workplane.vals())
