"""Loose pieces: groups of bodies that nothing joins to the rest. Their names, their gaps, and their refusal."""

from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache
from itertools import combinations

import numpy as np

from fem.model.terms import Support
from geom import Assembly, Part
from geom.assembly import layout_of
from geom.body_names import MAX_NAME_LENGTH
from geom.skin import skins_of
from studies.display import show
from studies.errors import InputError
from studies.part.joints.connections import Joined, bodies_with
from studies.part.joints.gaps import nearest_skin

PIECES_KEPT = 128  # whose gaps are remembered
LISTED = 12  # items in a warning; the report's tables have them all


def held_faces(supports: Sequence[Support]) -> list[str]:
    faces = [getattr(support, "face", ()) for support in supports]
    return [name for face in faces for name in (face if isinstance(face, tuple) else [face]) if isinstance(name, str)]


def piece_name(part: Part, bodies: Collection[int]) -> str:
    """After its heaviest body: such as "housing and 4 more"."""
    masses = part.mass_properties_by_solid
    heaviest = max(sorted(bodies), key=lambda body: float(f"{masses[body].mass:.6g}"))
    name = part.names[heaviest][:MAX_NAME_LENGTH]
    return name if len(bodies) == 1 else f"{name} and {len(bodies) - 1} more"


def nearest_body(part: Part, bodies: Collection[int]) -> tuple[float, str]:
    """The least gap from those bodies to any other, and the name of that other."""
    return _nearest_body(part, frozenset(bodies))


@lru_cache(maxsize=PIECES_KEPT)
def _nearest_body(part: Part, bodies: frozenset[int]) -> tuple[float, str]:
    nearest = nearest_skin(skins_of(part.solids), bodies)
    assert nearest
    return nearest[0], part.names[nearest[1]]


def gaps_within(joined: Joined, moved: np.ndarray) -> Iterator[tuple[int, int, float]]:
    """The pairs of bodies that nothing joins, and that are nearer than they have ``moved``; with their gaps.

    Without connections, the bodies of one piece count as one part, which may pass through itself.
    """
    part = joined.part
    if not isinstance(part, Assembly):
        return
    tied = {frozenset(map(part.names.index, tie.bodies or ())) for tie in joined.implied.values()}
    piece_of = {body: number for number, piece in enumerate(joined.pieces) for body in piece}
    for first, second in combinations(range(len(part.solids)), 2):
        pair = frozenset((first, second))
        if pair not in tied and pair not in joined.connected and (joined.given or piece_of[first] != piece_of[second]):
            reach = moved[first] + moved[second]
            if (gap := layout_of(part).near_gap(first, second, reach)) < reach:
                yield first, second, gap


def standing(gap: float, nearest: str) -> str:
    """Such as "is 2 mm from 'base'"."""
    return f"is {show(gap, 'mm', 3)} from {nearest!r}" if gap else f"touches {nearest!r} but is not tied to it"


def first_of(items: Sequence[str]) -> str:
    more = f"; and {len(items) - LISTED} more" if len(items) > LISTED else ""
    return "; ".join(items[:LISTED]) + more


def loose_pieces(joined: Joined) -> Iterator[str]:
    """A sentence for each piece but the heaviest."""
    part = joined.part
    masses = [own.mass for own in part.mass_properties_by_solid]
    for piece in sorted(joined.pieces, key=lambda piece: -sum(masses[body] for body in piece))[1:]:
        gap = standing(*nearest_body(part, piece))
        yield f"{piece_name(part, piece)!r} is loose: it {gap}. Under load it needs a support or a connection"


def require_joined(joined: Joined, supports: Sequence[Support] | None) -> None:
    """Refuses all of an assembly's faults at once. With ``supports``, each piece must have one of them."""
    faults = list(joined.faults)
    part = joined.part
    faces = held_faces(supports or ())
    if len(joined.pieces) > 1 and faces and set(faces) <= set(part.faces):
        held = bodies_with(part, faces)
        loose = [piece for piece in joined.pieces if held.isdisjoint(piece)]
        for piece in loose:
            bodies = ", ".join(repr(part.names[body]) for body in piece)
            subject = "which" if len(piece) == 1 else "which form one piece. That"
            faults.append(f"nothing holds {bodies}, {subject} {standing(*nearest_body(part, piece))}")
        if loose:
            faults[-1] += (
                ".\nUnder load, give each loose piece a support or a connection, raise geometry.tie_gap, or omit its "
                "bodies. Those that touch only along a line or at a point need a connection"
            )
    if faults:
        raise InputError("connections: " + ".\n".join(faults))
