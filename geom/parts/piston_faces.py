"""Finds the faces of a piston whose crown is up z, and whose pin lies along y at z = 0. Lengths are in metres."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import cadquery as cq
import numpy as np

from geom.errors import require
from geom.parts.piston_skin import Skin
from geom.units import mm

# Fractions of the piston's diameter.
DEEPEST_LAND = 0.015  # under the widest radius: a face that lies deeper is a groove's root, or a relief
SKIRT_FORM = 0.002  # the most that ovality and barrel take off a skirt's radius
TOUCHING = 1e-4

ALONG_LINER = np.cos(np.radians(5))  # a face that leans more is a chamfer
LEAST_CROWN = 0.8  # of the bore's area: on less, the whole gas force would be too concentrated
ORIGIN = np.zeros(3)
Z_AXIS = np.array([0.0, 0.0, 1.0])

Span = tuple[float, float]


def outside_faces(skin: Skin) -> list[int]:
    """Those that face the liner closely: the skirt and the lands."""
    least_radius = (1 - 2 * DEEPEST_LAND) * skin.radii.max()

    def faces_liner(face: Skin) -> bool:
        is_close = np.hypot(*face.centres[:, :2].T).min() > least_radius
        return is_close and face.outwardness(ORIGIN, Z_AXIS) > ALONG_LINER

    return [int(number) for number in np.unique(skin.faces) if faces_liner(skin.on(number))]


def _gaps(spans: Iterable[Span], least: float) -> list[Span]:
    """What the spans leave uncovered between them, in rising order."""
    (_, reached), *others = sorted(spans)
    gaps = []
    for start, end in others:
        if start > reached + least:
            gaps.append((reached, start))
        reached = max(reached, end)
    return gaps


def ring_grooves(skin: Skin, outside: Sequence[int]) -> list[float]:
    """The height of each one's middle, in rising order."""
    radius = skin.radii.max()
    spans = [(skin.on(number).heights.min(), skin.on(number).heights.max()) for number in outside]
    middles = [(low + high) / 2 for low, high in _gaps(spans, 2 * TOUCHING * radius)]
    deep = (1 - 2 * DEEPEST_LAND) * radius
    return [height for height in middles if np.hypot(*skin.cut(2, height)[:, :2].T).max() < deep]


def skirt_faces(skin: Skin, outside: Sequence[int], grooves: Sequence[float]) -> list[int]:
    """The widest faces under the ring belt. They go on past a groove that is below the pin."""
    belt_foot = min((height for height in grooves if height > 0), default=np.inf)
    radii = {number: skin.on(number).radii.max() for number in outside if skin.on(number).heights.max() < belt_foot}
    require(bool(radii), "skirt", "no skirt was found under the ring grooves; name its faces")
    least_radius = (1 - 2 * SKIRT_FORM) * max(radii.values())
    return [number for number, radius in radii.items() if radius > least_radius]


def check_skirt(skin: Skin, skirt: Sequence[int], outside: Sequence[int]) -> None:
    strays = sorted(set(skirt) - set(outside))
    require(not strays, "skirt", f"faces {strays} do not run along the liner; those that do are {list(outside)}")
    sideways = skin.on(*skirt).centres[:, 0]
    require(sideways.min() < 0 < sideways.max(), "skirt", f"faces {list(skirt)} lie on one thrust side only")


def land_faces(skin: Skin, outside: Sequence[int], skirt: Sequence[int]) -> list[int]:
    """The rest of the outside, above the skirt."""
    skirt_top = skin.on(*skirt).heights.max() - 2 * TOUCHING * skin.radii.max()
    return [number for number in outside if number not in skirt and skin.on(number).heights.min() > skirt_top]


def crown_faces(solid: cq.Solid, skin: Skin, outside: Sequence[int]) -> list[int]:
    """All that the gas reaches from the top, without passing a land or the skirt."""
    faces_at = defaultdict(set)
    for number, face in enumerate(solid.Faces(), 1):
        for edge in face.Edges():
            faces_at[edge].add(number)
    looks_up = skin.vector_areas[:, 2] > skin.areas / 2
    crown = {int(skin.faces[looks_up][skin.centres[looks_up, 2].argmax()])}
    while beside := set().union(*(pair for pair in faces_at.values() if pair & crown)) - crown - set(outside):
        crown |= beside
    is_sealed = skin.on(*crown).heights.min() > 0
    require(is_sealed, "crown", "a hole or a slot joins the crown to the piston's inside; name the crown's faces")
    return sorted(crown)


def check_crown(skin: Skin, crown: Sequence[int], bore: float) -> None:
    share = skin.on(*crown).vector_areas[:, 2].sum() / (np.pi * bore**2 / 4)
    cause = (
        f"faces {list(crown)} cover {share:.0%} of the bore, seen from above. "
        "Name all that the gas presses on, with any bowl, dome or chamfer"
    )
    require(LEAST_CROWN <= share <= 1.01, "crown", cause)


def bearing_faces(skin: Skin, bore: Sequence[int]) -> list[int]:
    """The pin's bore, less what lies beyond the outermost groove on each side, which is taken for a circlip's."""
    bearing = []
    for side in (1, -1):
        reaches = {number: side * skin.on(number).points[:, 1] for number in bore}
        spans = {number: (reach.min(), reach.max()) for number, reach in reaches.items() if reach.max() > 0}
        grooves = _gaps(spans.values(), 2 * TOUCHING * skin.radii.max())
        circlip = grooves[-1][1] if grooves else np.inf
        bearing += [number for number, (start, _) in spans.items() if start < circlip]
    return sorted(set(bearing))


def check_diameter(skin: Skin, skirt: Sequence[int], bore: float, most_clearance: float) -> None:
    """Nothing may be wider than the bore, nor the skirt narrower by more than a radial clearance."""
    widest = 2 * skin.radii.max()
    diameter = 2 * skin.on(*skirt).radii.max()
    least = bore - 2 * most_clearance
    found = f"the piston is {widest / mm:.5g} mm across"
    if widest - diameter > TOUCHING * bore:
        found += f", and {diameter / mm:.5g} mm at its skirt"
    fits = widest <= (1 + TOUCHING) * bore and diameter >= least
    require(fits, "file", f"{found}. A bore of {bore / mm:g} mm takes one of {least / mm:.5g} to {bore / mm:g} mm")
