"""One mesh of a machine's part, for a model that has no series of meshes."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from geom import Material, Mesh, Part
from geom.mesher.meshing import Request, mesh_to_sizes


def body_mesh(
    part: Part, materials: Sequence[Material], size: float, refine: Mapping[str, float], request: Request
) -> Mesh:
    """``materials`` have the strengths of its ruling sections. No face is meshed more coarsely than ``size``."""
    on_faces = {face: min(local, size) for face, local in refine.items()}
    mesh = mesh_to_sizes(part, size, on_faces, request)
    return replace(mesh, materials=tuple(materials), is_adapted=request.local_sizes is not None)
