"""Deep overlaps: one body is cut by the other, or else the two are refused."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field

import cadquery as cq
import numpy as np

from geom import Assembly, GeometryError
from geom.trimming import changed_shares, cut, with_cut
from geom.units import mm
from studies.display import show
from studies.part.joints.seams import Pair, Survey

THIN = 0.1  # of the deepest overlap that is tied: a cut with less mean thickness shows that the skins were too rough
COVERED = 0.02  # of a face: as much moves a load on it noticeably


@dataclass(frozen=True, eq=False)
class Trim:
    """That ``volume`` of a ``body``, about that ``place``, lay in the ``other``. So many ``pieces`` of it are left.

    ``faces`` has the share of its area by which that changed each named face.
    """

    body: str
    other: str
    volume: float
    place: np.ndarray
    pieces: int
    faces: Mapping[str, float]


@dataclass
class Trimmed:
    """``faults`` has a sentence for each overlap that could not be cut, and ``stuck`` its two bodies."""

    assembly: Assembly
    trims: list[Trim] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    stuck: list[tuple[str, str]] = field(default_factory=list)


def trim(assembly: Assembly, survey: Survey, connected: Callable[[Assembly], set[frozenset[int]]]) -> Trimmed:
    """Bodies that are ``connected`` stay as they are."""
    trimmed = Trimmed(assembly)
    done: set[tuple[str, str]] = set()
    while True:  # a cut may leave several bodies, which are surveyed afresh
        names = trimmed.assembly.names
        spared = connected(trimmed.assembly)
        deep = {
            (names[first], names[second]): pair
            for first, second, pair in survey.pairs(trimmed.assembly.solids)
            if frozenset((first, second)) not in spared
            and (names[first], names[second]) not in done
            and pair.deep_place is not None
        }
        if not deep:
            return trimmed
        done |= deep.keys()
        for (one, other), pair in deep.items():
            names = trimmed.assembly.names
            if one in names and other in names:
                _trim_pair(trimmed, names.index(one), names.index(other), pair)


def cut_faces(trims: Sequence[Trim], faces: Collection[str]) -> list[str]:
    """For each of those that the cuts have changed noticeably, such as "49 % of 'top' (by 'boss')"."""
    found = []
    for face in dict.fromkeys(faces):
        shares = [(each.faces.get(face, 0.0), each.other) for each in trims]
        share = 1 - float(np.prod([max(1 - own, 0) for own, _ in shares]))
        if share > COVERED:
            found.append(f"{show(share, '%', 2)} of {face!r} (by {max(shares)[1]!r})")
    return found


def _trim_pair(trimmed: Trimmed, first: int, second: int, pair: Pair) -> None:
    """The larger is cut, so that a screw keeps its shape; or the smaller, if that fails."""
    assembly = trimmed.assembly
    is_first_larger = pair.skins[0].volume > (1 + 1e-6) * pair.skins[1].volume
    larger, smaller = (first, second) if is_first_larger else (second, first)
    reasons = []
    for body, tool in ((larger, smaller), (smaller, larger)):
        try:
            done = cut(assembly.solids[body], assembly.solids[tool])
            if done is None or done.thickness < THIN * pair.deepest:
                if not _is_in_both(pair, [assembly.solids[body], assembly.solids[tool]]):
                    return
                raise GeometryError("OpenCASCADE cannot intersect them")
            if not done.left and assembly.materials[body] != assembly.materials[tool]:
                raise GeometryError("they are of different materials, and nothing of one would be left")
            trimmed.assembly = with_cut(assembly, body, done, tool)
        except GeometryError as error:
            reasons.append(str(error))
            continue
        faces = changed_shares(assembly, trimmed.assembly, body, done, tool)
        trimmed.trims.append(
            Trim(assembly.names[body], assembly.names[tool], done.volume, done.place, len(done.left), faces)
        )
        return
    names = (assembly.names[first], assembly.names[second])
    assert pair.deep_place is not None
    volume = show(pair.sampled_overlap(), "mm³", 2)
    trimmed.stuck.append(names)
    trimmed.faults.append(
        f"{names[0]!r} and {names[1]!r} overlap by about {volume} at ({show(pair.deep_place, 'mm', 3)}). That is "
        f"too much to tie, and {reasons[0]}. Omit one, cut it in your CAD system, or give them a connection"
    )


def _is_in_both(pair: Pair, solids: list[cq.Solid]) -> bool:
    assert pair.deep_place is not None
    point = cq.Vector(*pair.deep_place / mm)
    return all(solid.isInside(point) for solid in solids)
