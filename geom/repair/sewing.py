"""Sews faces into closed skins, and makes solids of skins. Lengths are in millimetres."""

from collections.abc import Sequence

import cadquery as cq
import numpy as np
from OCP.BRep import BRep_Builder
from OCP.BRepBuilderAPI import BRepBuilderAPI_Sewing
from OCP.TopoDS import TopoDS_Shape, TopoDS_Shell, TopoDS_Solid

from geom.repair.diagnosis import box_of, edge_uses

APART = 1e-4  # skins that are nearer than this touch


def copies(faces: Sequence[cq.Face]) -> list[cq.Face]:
    """They share their edges as the originals do. OpenCASCADE's repairs change a shape in place."""
    return list(cq.Compound.makeCompound(faces).copy())


def sew(faces: Sequence[cq.Face], gap: float) -> dict[cq.Shell, list[cq.Face]]:
    """Join edges within ``gap`` of each other. Gives each shell, closed or open, and the faces that went into it."""
    shells = {}
    for body in _body_by_body(faces, gap):
        own = copies(body)
        sewing = _sewn(own, gap)
        source = {_image(sewing, copy): face for copy, face in zip(own, body, strict=True)}
        for shell in shells_in(sewing.SewedShape()):
            shells[shell] = [source[face] for face in shell.Faces() if face in source]
    return shells


def _image(sewing: BRepBuilderAPI_Sewing, face: cq.Face) -> cq.Shape:
    """What a face has become. One that is narrower than the gap vanishes, and stands for itself."""
    image = sewing.Modified(face.wrapped)
    return face if image.IsNull() else cq.Shape.cast(image)


def _sewn(faces: Sequence[cq.Face], gap: float, manifold: bool = True) -> BRepBuilderAPI_Sewing:
    sewing = BRepBuilderAPI_Sewing(gap)
    sewing.SetNonManifoldMode(not manifold)
    for face in faces:
        sewing.Add(face.wrapped)
    sewing.Perform()
    return sewing


def _body_by_body(faces: Sequence[cq.Face], gap: float) -> list[Sequence[cq.Face]]:
    """Where bodies touch, four faces meet at an edge. Files list a body's faces together, which tells them apart."""
    own = copies(faces)
    sewing = _sewn(own, gap, manifold=False)
    joined = [_image(sewing, face) for face in own]
    if all(len(uses) <= 2 for uses in edge_uses(joined).values()):
        return [faces]
    bodies: list[Sequence[cq.Face]] = []
    start = 0
    rim: set[cq.Edge] = set()
    for end, face in enumerate(joined, 1):
        rim ^= {edge for edge, uses in edge_uses([face]).items() if len(uses) % 2}
        if not rim or end == len(joined):
            bodies.append(faces[start:end])
            start = end
    return bodies


def shells_in(shape: TopoDS_Shape) -> list[cq.Shell]:
    """A face that is in no shell, such as a whole sphere, becomes one."""
    if shape.IsNull():
        return []
    whole = cq.Shape.cast(shape)
    shells = whole.Shells()
    held = {face for shell in shells for face in shell.Faces()}
    return shells + [shell_of([face]) for face in whole.Faces() if face not in held]


def shell_of(faces: Sequence[cq.Face]) -> cq.Shell:
    """The faces just as they are."""
    shell = TopoDS_Shell()
    builder = BRep_Builder()
    builder.MakeShell(shell)
    for face in faces:
        builder.Add(shell, face.wrapped)
    return cq.Shell(shell)


def solid_of(shells: Sequence[cq.Shell]) -> cq.Solid:
    """The shells just as they are."""
    solid = TopoDS_Solid()
    builder = BRep_Builder()
    builder.MakeSolid(solid)
    for shell in shells:
        builder.Add(solid, shell.wrapped)
    return cq.Solid(solid)


def filled(shell: cq.Shell) -> cq.Solid:
    """All that a closed shell encloses, whichever way its faces look."""
    solid = solid_of([shell])
    return solid if solid.Volume() >= 0 else solid_of([_reversed(shell)])


def _reversed(shell: cq.Shell) -> cq.Shell:
    return cq.Shell(shell.wrapped.Reversed())


def hollowed(solid: cq.Solid, cavity: cq.Solid) -> cq.Solid:
    return solid_of([*solid.Shells(), _reversed(cavity.Shells()[0])])


def is_buried(inner: cq.Shape, solid: cq.Solid) -> bool:
    """Whether a shape lies within a solid's material, and clear of its skin."""
    low, high = box_of(inner.Faces())
    outer_low, outer_high = box_of(solid.Faces())
    if np.any(low < outer_low) or np.any(high > outer_high) or not solid.isInside(inner.Vertices()[0].Center()):
        return False
    skin = cq.Compound.makeCompound(solid.Faces())
    return bool(skin.distance(cq.Compound.makeCompound(inner.Faces())) > APART)


def nested(shells: Sequence[cq.Shell]) -> list[cq.Solid]:
    """The solids that closed shells bound. One that is buried in another's material is a cavity."""
    fills = [filled(shell) for shell in shells]
    solids: dict[int, cq.Solid] = {}
    for index in sorted(range(len(fills)), key=lambda index: -fills[index].Volume()):
        host = next((other for other, solid in solids.items() if is_buried(fills[index], solid)), None)
        if host is None:
            solids[index] = fills[index]
        else:
            solids[host] = hollowed(solids[host], fills[index])
    return [solids[index] for index in sorted(solids)]
