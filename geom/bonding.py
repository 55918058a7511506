"""Bonds solids, so that they share the faces where they touch. Solids that overlap or are loose are refused."""

from collections.abc import Sequence
from dataclasses import dataclass

import cadquery as cq
from OCP.BOPAlgo import BOPAlgo_Builder

from geom.body_names import listed
from geom.errors import GeometryError
from geom.proximity import Boxed, intersected, nearest_across, pieces_of

_CONNECT = 'join them in a part case under [connections], with type = "bonded" or "contact"'


@dataclass(frozen=True)
class Bonded:
    """The same ``solids`` in the same order, and the ``builder`` that cut their faces, if there were several."""

    solids: tuple[cq.Solid, ...]
    builder: BOPAlgo_Builder | None = None

    def descendants(self, face: cq.Face) -> list[cq.Face]:
        """The faces, outer or hidden, that one of the original faces has become."""
        return [face] if self.builder is None else pieces_of(face, self.builder)


def bond(solids: Sequence[cq.Solid], names: Sequence[str]) -> Bonded:
    """Imprint the solids on each other. ``names`` are for messages."""
    if len(solids) == 1:
        return Bonded(tuple(solids))
    try:
        builder = intersected(solids)
    except GeometryError:
        raise GeometryError("the solids could not be bonded; join them into one in your CAD system") from None
    pieces = [pieces_of(solid, builder) for solid in solids]
    _require_no_overlap(pieces, names)
    if any(len(own) != 1 for own in pieces):
        raise GeometryError("bonding split a solid; join the solids into one in your CAD system")
    bonded = tuple(own[0] for own in pieces)
    _require_connected(bonded, names)
    return Bonded(bonded, builder)


def _require_no_overlap(pieces: list[list[cq.Solid]], names: Sequence[str]) -> None:
    """Bonding cuts each solid into pieces. A piece that belongs to two solids is their overlap."""
    for later in range(len(pieces)):
        for earlier in range(later):
            shared = set(pieces[later]) & set(pieces[earlier])
            if shared:
                volume = sum(piece.Volume() for piece in shared)
                raise GeometryError(
                    f"solids {names[earlier]} and {names[later]} overlap by {volume:.3g} mm³. "
                    f"Fuse them into one, cut one with the other, or {_CONNECT}"
                )


def _require_connected(solids: Sequence[cq.Solid], names: Sequence[str]) -> None:
    loose = _loose(solids)
    if not loose:
        return
    gap, outside, inside = nearest_across([Boxed(solid) for solid in solids], loose)
    if gap > 0:
        nearest = f"Solid {names[outside]} stands {gap:.3g} mm from {names[inside]}"
    else:
        nearest = f"Solid {names[outside]} meets {names[inside]}, but only along a line, at a point or inexactly"
    raise GeometryError(
        f"loose solids: {listed([names[index] for index in loose])} ({len(loose)} of {len(solids)}) share no face "
        f"with solid {names[0]} or with what is bonded to it, so no load can pass. {nearest}. "
        f"Make them touch over a face, analyse them one by one, or {_CONNECT}"
    )


def _loose(solids: Sequence[cq.Solid]) -> list[int]:
    """Those that a flood fill from the first solid, across shared faces, does not reach."""
    faces = [set(solid.Faces()) for solid in solids]
    reached_faces = set(faces[0])
    loose = set(range(1, len(solids)))
    while touching := {index for index in loose if faces[index] & reached_faces}:
        loose -= touching
        for index in touching:
            reached_faces |= faces[index]
    return sorted(loose)
