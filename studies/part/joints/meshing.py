"""The mesh that a pin's contact or a small loose piece needs, where the case does not say."""

import math
from typing import TYPE_CHECKING

import fem
from studies.inputs.schema import AdaptiveMeshSettings

if TYPE_CHECKING:
    from studies.part.problem import Problem

ROUND_A_PIN = 36  # elements; the stress peaks where the contact ends, and that is then found to within 10°
CUBES_IN_A_PIECE = 40  # a few thousand unknowns


def with_pins_refined(problem: "Problem", default_size: float) -> AdaptiveMeshSettings:
    from geom.mesher.exact_faces import exact_face
    from geom.solids import outer_faces

    settings = problem.mesh
    finest = settings.series(default_size)[-1]
    faces = outer_faces(problem.part.solids)
    refine = {}
    for pin in problem.supports:
        if isinstance(pin, fem.Pinned) and pin.contact:
            bores = [exact_face(faces[number - 1]) for number in problem.part.faces.get(pin.face, ())]
            size = min((2 * math.pi * bore.radius / ROUND_A_PIN for bore in bores if bore), default=0)
            if 0 < size < finest:
                refine[pin.face] = size
    return settings.model_copy(update={"refine": refine | settings.refine})


def loose_piece_sizes(problem: "Problem", general: float) -> dict[str, float]:
    """By body. A light piece does not steer the mesh, so its first one must be fine enough for its own modes."""
    part = problem.part
    sizes: dict[str, float] = {}
    for piece in problem.joined.pieces if len(problem.joined.pieces) > 1 else ():
        volume = sum(part.mass_properties_by_solid[body].volume for body in piece)
        if (size := (volume / CUBES_IN_A_PIECE) ** (1 / 3)) < general:
            sizes |= {part.names[body]: size for body in piece if part.names[body] not in part.faces}
    return sizes
