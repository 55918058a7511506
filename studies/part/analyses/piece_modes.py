"""The natural frequencies of each loose piece of an assembly."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fem.analyses.modes import PieceModes
from fem.post.stress import recover
from geom import Mesh, Part
from studies.checks.findings import Findings
from studies.checks.solution import check_estimate, mesh_error_limit
from studies.display import show
from studies.part.joints.pieces import first_of, nearest_body, piece_name, standing
from studies.report.page import Table

MINOR = 0.05  # of the whole mass: a lighter piece, such as a washer, does not steer the mesh by its own modes


@dataclass(frozen=True, eq=False)
class Piece:
    """``errors`` has each mode's, in the energy norm."""

    name: str
    bodies: list[int]
    mass: float
    is_minor: bool
    solved: PieceModes
    errors: np.ndarray

    @property
    def mesh(self) -> Mesh:
        assert self.solved.modes.mesh
        return self.solved.modes.mesh


def named_pieces(part: Part, solved: Sequence[PieceModes]) -> list[Piece]:
    """The heaviest first; none if all is one piece."""
    pieces = []
    for each in solved if len(solved) > 1 else ():
        mesh = each.modes.mesh
        assert mesh
        bodies = [part.names.index(name) for name in mesh.names]
        mass = sum(part.mass_properties_by_solid[body].mass for body in bodies)
        errors = np.array([recover(mesh, shape).error for shape in each.modes.shapes])
        is_minor = mass < MINOR * part.mass_properties.mass
        pieces.append(Piece(piece_name(part, bodies), bodies, mass, is_minor, each, errors))
    return sorted(pieces, key=lambda piece: -float(f"{piece.mass:.6g}"))


def steering_shapes(mesh: Mesh, pieces: Sequence[Piece]) -> list[np.ndarray]:
    """The least accurate of each piece that matters."""
    return [piece.solved.spread(mesh, int(piece.errors.argmax())) for piece in pieces if not piece.is_minor]


def assess_pieces(found: Findings, part: Part, pieces: Sequence[Piece]) -> None:
    gaps = []
    rough = []
    for piece in pieces:
        key = f"pieces.{piece.name}"
        gap, nearest = nearest_body(part, piece.bodies)
        error = piece.errors.max() ** 2 / 2
        found.add(f"{key}.frequencies", piece.solved.modes.frequencies, "Hz")
        found.add(f"{key}.mass", piece.mass, "kg")
        found.add(f"{key}.gap", gap, "mm")
        found.add(f"{key}.mesh_error", error, "%")
        gaps.append(f"{piece.name!r} {standing(gap, nearest)}")
        if not piece.is_minor:
            check_estimate(found, key, f"Modes of {piece.name}", piece.mesh, piece.errors.max(), power=0.5)
        elif error > mesh_error_limit(piece.mesh):
            rough.append(f"{piece.name!r}, by about {show(error, '%', 2)}")
    warning = f"The bodies form {len(pieces)} loose pieces, which vibrate each by itself: {first_of(gaps[1:])}."
    if rough:
        warning += f" The frequencies of these light ones may be too high; mesh.refine takes a body: {first_of(rough)}."
    found.warnings.append(warning)


def piece_table(found: Findings, part: Part, pieces: Sequence[Piece]) -> Table:
    rows = []
    for piece in pieces:
        values = (found.text(f"pieces.{piece.name}.{key}") for key in ("mass", "gap"))
        error = show(piece.errors.max() ** 2 / 2, "%", 2)
        bodies = ", ".join(part.names[body] for body in piece.bodies)
        nearest = nearest_body(part, piece.bodies)[1]
        rows.append([bodies, *values, nearest, found.text(f"pieces.{piece.name}.frequencies"), error])
    return Table("Loose pieces", ["Bodies", "Mass", "Gap", "To", "Natural frequencies", "Mesh error"], rows)
