"""How many unknowns a mesh will have, and the most that may be let through to a solver."""

import math
from collections.abc import Mapping

import psutil

from geom.errors import GeometryError, require
from geom.mesher.bodies import plan_bodies
from geom.part import Part, outer_faces
from geom.solids import diagonal
from geom.units import mm

CELLS_PER_TURN = 12

# The largest mesh that is let through to a solver.
MAX_DOFS = 13_000_000
BYTES_PER_DOF = 1500
OVERSHOOT = 1.25  # a finished mesh may pass the limit by this factor, since the estimate is rough

# Unknowns to expect, from gmsh's meshes.
DOFS_PER_VOLUME = 19.0  # in each size³
DOFS_PER_AREA = 9.0  # on each size²
DOFS_PER_REFINED_AREA = 5 * DOFS_PER_AREA  # with the graded cells beneath
SMALLEST_SIZE = 1e-12  # m: keeps the estimate finite


def estimate_dofs(part: Part, size: float, refine: Mapping[str, float] | None = None) -> float:
    """The unknowns to expect. Refuses a size that is not positive or would exhaust memory."""
    require(0 < size < math.inf, "size", "the mesh size must be positive")
    extent = diagonal(part.shape) * mm
    require(size < 2 * extent, "size", f"a mesh size of {size / mm:g} mm is larger than the {extent / mm:.3g} mm part")
    if not part.is_bonded:
        return _estimate_bodies(part, size, refine or {})
    size = max(size, SMALLEST_SIZE)
    dofs = DOFS_PER_VOLUME * part.mass_properties.volume / size**3
    dofs += DOFS_PER_AREA * part.shape.Area() * mm**2 / size**2
    require_room(dofs, size, "size")
    faces = outer_faces(part.solids)
    for name, local in (refine or {}).items():
        require(name in part.faces, "refine", f"no face is named {name!r}: {', '.join(part.faces)}")
        require(SMALLEST_SIZE < local <= size, "refine", f"the size on {name!r} must be above 0 and below the mesh's")
        area = sum(faces[number - 1].Area() for number in part.faces[name])
        dofs += DOFS_PER_REFINED_AREA * area * mm**2 / local**2
        require_room(dofs, local, "refine")
    return dofs


def _estimate_bodies(assembly: Part, size: float, refine: Mapping[str, float]) -> float:
    dofs = 0.0
    for plan in plan_bodies(assembly, size, refine, CELLS_PER_TURN):
        try:
            dofs += estimate_dofs(plan.part, plan.size, plan.refine)
        except GeometryError as error:
            parameter = error.parameter if plan.size == size else "refine"
            raise GeometryError(f"body {plan.name}: {error}", parameter) from None
    require_room(dofs, size, "size")
    return dofs


def most_dofs() -> float:
    return min(MAX_DOFS, psutil.virtual_memory().total / BYTES_PER_DOF)


def require_room(dofs: float, size: float, parameter: str) -> None:
    limit = most_dofs()
    if dofs > limit:
        raise GeometryError(
            f"a mesh size of {size / mm:g} mm gives about {dofs:.2g} unknowns, which need "
            f"{dofs * BYTES_PER_DOF / 1e9:.3g} GB of memory; the limit is {limit:,.0f} unknowns. "
            "Use a larger size, and refine only the faces that matter",
            parameter,
        )
