"""Cuts one body of an assembly by another that lies deep in it, so that what they share counts once."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from types import MappingProxyType

import cadquery as cq
import numpy as np
from OCP.BOPAlgo import BOPAlgo_Builder

from geom.assembly import Assembly
from geom.body_names import BodyKey
from geom.errors import GeometryError
from geom.proximity import TOUCHING, intersected, pieces_of
from geom.units import mm

VOLUME_KEPT = 2e-3  # each body's pieces must add up to it as closely as a mesh must
CRUMB = 1e-3  # of a body: a film that is smaller goes with the cut
COPY = 0.99  # of a body: if as much of it lies in the other, all its films go
THICKEST_FILM = 0.1  # mm: what stands further out of the other body was drawn on purpose
FILM_SHARE = 0.02  # of a body's wall: the same, where that is thin


@dataclass(frozen=True, eq=False)
class Cut:
    """What is ``left`` of a solid, which may be nothing or several, and the ``builder`` that cut its faces.

    The rest has that ``volume``, mean ``thickness`` and centroid, in m.
    """

    left: tuple[cq.Solid, ...]
    builder: BOPAlgo_Builder | None
    volume: float
    thickness: float
    place: np.ndarray

    def pieces(self, face: cq.Face) -> list[cq.Shape]:
        """Those into which a face of either solid is split."""
        return pieces_of(face, self.builder) if self.builder else [face]


def cut(solid: cq.Solid, tool: cq.Solid) -> Cut | None:
    """None if they have nothing in common. Refuses a cut that is invalid, or that loses or gains volume."""
    if solid.isSame(tool):
        return _cut_of([solid], (), None)
    builder = intersected([solid, tool], TOUCHING)
    own, others = (pieces_of(each, builder) for each in (solid, tool))
    volume = {each: each.Volume() for each in {solid, tool, *own, *others}}
    for whole, pieces in ((solid, own), (tool, others)):
        change = sum(volume[piece] for piece in pieces) / volume[whole] - 1
        if not abs(change) < VOLUME_KEPT:
            raise GeometryError(f"cutting one by the other changed a volume by {100 * change:.2g} %")
    common = [piece for piece in own if piece in others]
    if not common:
        return None
    is_copy = sum(volume[piece] for piece in common) > COPY * volume[solid]
    thickest = min(THICKEST_FILM, FILM_SHARE * 2 * volume[solid] / solid.Area())
    outside = [piece for piece in own if piece not in common]
    small = [piece for piece in outside if is_copy or volume[piece] <= CRUMB * volume[solid]]
    left = tuple(piece for piece in outside if not (piece in small and _is_film(piece, tool, thickest)))
    if not all(piece.isValid() for piece in left):
        raise GeometryError("cutting one by the other left an invalid solid")
    return _cut_of([piece for piece in own if piece not in left], left, builder)


def _is_film(piece: cq.Solid, tool: cq.Solid, thickest: float) -> bool:
    """Thin on average, and nowhere far from the ``tool``: a film may carry a pin, and a fin is thin too."""
    if 2 * piece.Volume() / piece.Area() > thickest:
        return False
    middles = [cq.Vertex.makeVertex(*edge.positionAt(0.5).toTuple()) for edge in piece.Edges() if edge.Length()]
    return all(tool.distance(point) <= thickest for point in (*piece.Vertices(), *middles))


def _cut_of(removed: Sequence[cq.Solid], left: tuple[cq.Solid, ...], builder: BOPAlgo_Builder | None) -> Cut:
    volumes = [piece.Volume() for piece in removed]
    place = np.average([piece.Center().toTuple() for piece in removed], axis=0, weights=volumes)
    thickness = max(2 * volume / piece.Area() for volume, piece in zip(volumes, removed, strict=True))
    return Cut(left, builder, volume=sum(volumes) * mm**3, thickness=thickness * mm, place=place * mm)


def with_cut(assembly: Assembly, index: int, done: Cut, tool: int) -> Assembly:
    """The assembly with what is left in place of that body. Of several pieces each is a body, and its name means all.

    A named face keeps its pieces that are left. If nothing is, the name of the body goes to the ``tool``.
    """
    counts = [len(done.left) if number == index else 1 for number in range(len(assembly.solids))]
    sources = np.repeat(np.arange(len(counts)), counts).tolist()
    solids = (*assembly.solids[:index], *done.left, *assembly.solids[index + 1 :])
    name = assembly.names[index]
    own_names = [name] if len(done.left) == 1 else [f"{name} ({number + 1})" for number in range(len(done.left))]

    def successors(old: Sequence[int]) -> tuple[int, ...]:
        meant = {tool if each == index and not done.left else each for each in old}
        return tuple(new for new, source in enumerate(sources) if source in meant)

    aliases: dict[BodyKey, tuple[int, ...]] = {key: successors(old) for key, old in assembly.aliases.items()}
    aliases.setdefault(name, successors([index]))
    return replace(
        assembly,
        solids=tuple(solid.copy() if solid in done.left else solid for solid in solids),  # to share no face
        materials=tuple(assembly.materials[source] for source in sources),
        names=(*assembly.names[:index], *own_names, *assembly.names[index + 1 :]),
        aliases=aliases,
        faces=MappingProxyType(_faces_after(assembly, index, done, tool, solids, sources)),
    )


def changed_shares(before: Assembly, after: Assembly, index: int, done: Cut, tool: int) -> dict[str, float]:
    """By how much of its area that cut has changed each named face. What both bodies had of it counts once."""
    old = [(body, face) for body, solid in enumerate(before.solids) for face in solid.Faces()]
    new = [face for solid in after.solids for face in solid.Faces()]
    shares = {}
    for name, numbers in before.faces.items():
        named = [old[number - 1] for number in numbers]
        own, others = (
            {piece for body, face in named if body == side for piece in done.pieces(face)} for side in (index, tool)
        )
        area = sum(face.Area() for _, face in named) - sum(piece.Area() for piece in own & others)
        shares[name] = abs(sum(new[number - 1].Area() for number in after.faces[name]) / area - 1)
    return shares


def _faces_after(
    assembly: Assembly, index: int, done: Cut, tool: int, solids: Sequence[cq.Solid], sources: Sequence[int]
) -> dict[str, tuple[int, ...]]:
    before = [(body, face) for body, solid in enumerate(assembly.solids) for face in solid.Faces()]
    after = [(source, face) for source, solid in zip(sources, solids, strict=True) for face in solid.Faces()]
    number_of = {owned: number for number, owned in enumerate(after, 1)}

    def descendants(body: int, face: cq.Face) -> list[tuple[int, cq.Face]]:
        if body != index:
            return [(body, face)]
        if done.left:
            return [(body, piece) for piece in done.pieces(face)]
        own = set(done.pieces(face))
        return [(tool, twin) for twin in assembly.solids[tool].Faces() if own & set(done.pieces(twin))]

    faces = {}
    for name, numbers in assembly.faces.items():
        found = [each for number in numbers for each in descendants(*before[number - 1])]
        faces[name] = tuple(sorted({number_of[each] for each in found if each in number_of}))
        if not faces[name]:
            raise GeometryError(f"face {name!r} lies wholly inside {assembly.names[tool]!r}")
    return faces
