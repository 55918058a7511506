"""An assembly's bodies as parts to be meshed apart, and their meshes joined into one."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from geom.body_names import listed
from geom.errors import GeometryError, require
from geom.exact import ExactFace
from geom.mesh import Mesh
from geom.part import Part
from geom.solids import diagonal
from geom.units import mm

# A body's diagonal spans at least this share of the cells to a full turn: 2 cells at 12. So a small body is
# refined in step with tight curves through a series of meshes.
DIAGONAL_IN_TURNS = 1 / 6


@dataclass(frozen=True)
class BodyPlan:
    """One body as a part with its own face numbers, and its sizes in m. ``shrunk`` if it was too small for the size."""

    name: str
    part: Part
    size: float
    refine: Mapping[str, float]
    shrunk: bool


def plan_bodies(assembly: Part, size: float, refine: Mapping[str, float], cells_per_turn: float) -> list[BodyPlan]:
    """How to mesh each body. A key of ``refine`` is a face's name, or else a body's."""
    on_faces = {name: local for name, local in refine.items() if name in assembly.faces}
    on_bodies = {name: local for name, local in refine.items() if name not in assembly.faces}
    sizes = _body_sizes(assembly, size, on_bodies)
    for name, local in on_faces.items():
        require(0 < local <= max(size, *sizes), "refine", f"the size on {name!r} must be above 0 and below the mesh's")

    plans = []
    for index, wanted in enumerate(sizes):
        part = assembly.body_alone(index)
        own_size = min(wanted, diagonal(part.shape) * mm / max(DIAGONAL_IN_TURNS * cells_per_turn, 1))
        own_refine = {name: local for name, local in on_faces.items() if name in part.faces and local <= own_size}
        plans.append(BodyPlan(assembly.names[index], part, own_size, own_refine, shrunk=own_size < wanted))
    return plans


def _body_sizes(assembly: Part, size: float, own: Mapping[str, float]) -> list[float]:
    """A body's own entry wins over that of its group."""
    for name, local in own.items():
        if not assembly.body_names.knows(name):
            known = listed([*assembly.faces, *assembly.names])
            raise GeometryError(f"no face or body is named {name!r}: {known}", "refine")
        require(0 < local < math.inf, "refine", f"the size of {name!r} must be positive")
    members = {name: assembly.body_names.find(name, "refine") for name in own}
    sizes = [size] * len(assembly.solids)
    for name in sorted(own, key=lambda name: -len(members[name])):
        for index in members[name]:
            sizes[index] = own[name]
    return sizes


def join(assembly: Part, size: float, plans: Sequence[BodyPlan], meshes: Sequence[Mesh]) -> Mesh:
    """One mesh in the assembly's numbering, whose nodes and cells come body by body."""
    cells = []
    surface = []
    surface_face = []
    exact: dict[int, ExactFace] = {}
    notes = []
    nodes_before = 0
    faces_before = 0
    for plan, mesh in zip(plans, meshes, strict=True):
        cells.append(mesh.cells + nodes_before)
        surface.append(mesh.surface + nodes_before)
        surface_face.append(mesh.surface_face + faces_before)
        exact |= {number + faces_before: face for number, face in mesh.exact.items()}
        if plan.shrunk:
            notes.append(f"Body {plan.name} is small, and was meshed at {plan.size / mm:.3g} mm.")
        notes += [f"Body {plan.name}: {note}" for note in mesh.notes]
        nodes_before += len(mesh.points)
        faces_before += len(plan.part.shape.Faces())
    return Mesh(
        points=np.concatenate([mesh.points for mesh in meshes]),
        cells=np.concatenate(cells),
        solid=np.repeat(np.arange(len(meshes)), [len(mesh.cells) for mesh in meshes]),
        materials=assembly.materials,
        surface=np.concatenate(surface),
        surface_face=np.concatenate(surface_face),
        faces=assembly.faces,
        size=size,
        volume=sum(mesh.volume for mesh in meshes),
        quality=min(mesh.quality for mesh in meshes),
        notes=tuple(notes),
        names=assembly.names,
        exact=exact,
        forms_tried=max(mesh.forms_tried for mesh in meshes),
        is_faceted=any(mesh.is_faceted for mesh in meshes),
    )
