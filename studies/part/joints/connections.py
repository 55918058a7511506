"""Completes an assembly's connections: bodies that touch or nearly do, and have none, are bonded."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import pairwise, product
from types import MappingProxyType

import numpy as np
from scipy.sparse.csgraph import connected_components

import fem
from fem.physics.connections import Connection
from fem.physics.ties import Tie
from geom import Assembly, GeometryError, Part
from geom.solids import outer_faces
from geom.units import mm
from studies.errors import InputError, blame
from studies.part.joints.overlaps import Trim, trim
from studies.part.joints.seams import PLAIN, ROUNDING, Seam, Survey

Bodies = tuple[int, int]
QUICK_TO_BOND = 60  # faces: with no more, a failed attempt costs less than a second or so
HIDDEN = 0.95  # of a face, as the facets of its skin cover it


@dataclass(frozen=True, eq=False)
class Joined:
    """``part`` is one conformal whole, or else an assembly with the connections that are ``given``.

    Other bodies that meet have ``implied`` ties, each along its ``seams`` entry, after any ``trims``. Those that are
    ``untied`` have a small gap that is left open. ``pieces`` are the groups of bodies that all these join, and
    ``faults`` says what could not be joined. ``touching`` names the pairs that fit exactly and are bonded, and says
    of each whether one lies in a bore of the other.
    """

    part: Part
    given: Mapping[str, Connection] = field(default_factory=dict)
    implied: Mapping[str, Tie] = field(default_factory=dict)
    seams: Mapping[str, Seam] = field(default_factory=dict)
    untied: Mapping[Bodies, Seam] = field(default_factory=dict)
    trims: tuple[Trim, ...] = ()
    pieces: tuple[tuple[int, ...], ...] = ()
    connected: Collection[frozenset[int]] = ()
    faults: tuple[str, ...] = ()
    touching: Mapping[str, bool] = field(default_factory=dict)

    @property
    def connections(self) -> dict[str, Connection]:
        return {**self.given, **self.implied}

    @property
    def tied_areas(self) -> dict[int, float]:
        """By face number."""
        areas: dict[int, float] = defaultdict(float)
        for name, tie in self.implied.items():
            for pair, area in zip(tie.pairs, self.seams[name].face_areas, strict=True):
                for face in pair:
                    areas[face] += area
        return areas


def as_one_part(part: Part, survey: Survey) -> Part | None:
    """The bodies as one conformal part, if they bond exactly. Their skins rule most failures out, which are slow."""
    if not isinstance(part, Assembly):
        return part
    if len(part.solids) > 1:
        if len(outer_faces(part.solids)) > QUICK_TO_BOND and not _may_bond(part, survey):
            return None
        if survey.asked and any(seam.gap for seam in _seams(part, survey, (), bridges_gaps=True).values()):
            return None
    try:
        return part.bonded()
    except GeometryError as error:
        if error.parameter in part.faces:  # they do bond, and that hides the face
            raise InputError(f"connections: {error}") from None
        return None


def _may_bond(part: Assembly, survey: Survey) -> bool:
    touching = []
    for first, second, pair in survey.pairs(part.solids):
        if pair.plainly_overlaps:
            return False
        if pair.may_be_bonded:
            touching.append((first, second))
    return not groups(len(part.solids), touching).any()


def bonded_whole(whole: Part, bodies: Part, survey: Survey) -> Joined:
    """``whole`` is those ``bodies`` as one part."""
    if bodies.is_bonded or len(bodies.solids) == 1:
        return Joined(whole)
    seams = _seams(bodies, survey, (), bridges_gaps=True)
    untied = {pair: seam for pair, seam in seams.items() if seam.gap}
    return Joined(whole, untied=untied, touching=_touching(bodies, seams))


def _touching(part: Part, seams: Mapping[Bodies, Seam]) -> dict[str, bool]:
    touching = {}
    for pair, seam in sorted(seams.items()):
        if not (seam.gap or seam.depth):
            faces = part.solids[pair[0]].Faces()
            touching[_name_of(part, pair)] = any(faces[own].geomType() == "CYLINDER" for own, _ in seam.faces)
    return touching


def _name_of(part: Part, pair: Bodies) -> str:
    return f"{part.names[pair[0]]} on {part.names[pair[1]]}"


def join(part: Part, connections: Mapping[str, Connection], gap: float | None, held: Collection[str]) -> Joined:
    """``gap`` is the widest to tie, if the case gives one. ``held`` names the faces that have a support."""
    survey = Survey(gap)
    if not connections and (whole := as_one_part(part, survey)):
        return bonded_whole(whole, part, survey)
    return tie_bodies(part, connections, survey, held)


def tie_bodies(part: Part, connections: Mapping[str, Connection], survey: Survey, held: Collection[str]) -> Joined:
    if not isinstance(part, Assembly):
        raise InputError("connections: a Part is bonded throughout; make an Assembly of the same shape")
    trimmed = trim(part, survey, lambda bodies: set(_resolve(bodies, connections)[1]))
    part = trimmed.assembly
    given, connected = _resolve(part, connections)
    joints = [tuple(pair) for pair, names in connected.items() if len(pair) == 2 and _joins(given, names)]
    joints += [tuple(map(part.names.index, names)) for names in trimmed.stuck if set(names) <= set(part.names)]

    seams = _seams(part, survey, connected, bridges_gaps=True)
    untied = {}
    if given and survey.asked is None:  # a clearance may be meant, so only a body that is loose without it is tied
        touching = _seams(part, survey, connected, bridges_gaps=False)
        supported = sorted(bodies_with(part, held))
        group = groups(len(part.solids), [*joints, *touching, *pairwise(supported)])
        untied = {pair: seam for pair, seam in seams.items() if seam.gap and group[pair[0]] == group[pair[1]]}
        seams = {pair: seam for pair, seam in seams.items() if pair not in untied} | touching

    first_faces = np.cumsum([1, *(len(solid.Faces()) for solid in part.solids)]).tolist()
    names = {pair: _name_of(part, pair) for pair in sorted(seams)}
    group = groups(len(part.solids), [*joints, *seams])
    joined = Joined(
        part=part,
        given=given,
        implied={name: _tie(part, pair, seams[pair], first_faces) for pair, name in names.items()},
        seams={name: seams[pair] for pair, name in names.items()},
        untied=untied,
        trims=tuple(trimmed.trims),
        pieces=tuple(tuple(np.flatnonzero(group == number).tolist()) for number in range(group.max() + 1)),
        connected=set(connected),
        faults=tuple(trimmed.faults),
        touching=_touching(part, seams),
    )
    return joined if given else replace(joined, part=_without_hidden_faces(joined))


def _without_hidden_faces(joined: Joined) -> Part:
    """As in one conformal part, a name for several faces leaves out those that lie between bodies."""
    part = joined.part
    faces = outer_faces(part.solids)
    hidden = {number for number, area in joined.tied_areas.items() if area > HIDDEN * faces[number - 1].Area() * mm**2}
    named = {name: tuple(sorted(set(own) - hidden)) or own for name, own in part.faces.items()}
    return replace(part, faces=MappingProxyType(named)) if named else part


def groups(count: int, joints: Iterable[tuple[int, ...]]) -> np.ndarray:
    """For each of so many bodies, a number that those share which the ``joints`` link."""
    is_joined = np.zeros((count, count), bool)
    for pair in joints:
        is_joined[pair] = True
    return connected_components(is_joined, directed=False)[1]


def bodies_with(part: Part, faces: Iterable[str]) -> set[int]:
    """Those of an assembly that have any of the named faces."""
    owners = np.repeat(np.arange(len(part.solids)), [len(solid.Faces()) for solid in part.solids])
    return {int(owners[number - 1]) for face in faces for number in part.faces.get(face, ())}


def _joins(given: Mapping[str, Connection], names: Iterable[str]) -> bool:
    return not all(isinstance(given[name], fem.Free) for name in names)


def _seams(part: Part, survey: Survey, spared: Collection[frozenset[int]], bridges_gaps: bool) -> dict[Bodies, Seam]:
    skins = survey.skins(part.solids)
    seams = {}
    for first, second, pair in survey.pairs(part.solids):
        if frozenset((first, second)) not in spared:
            others = [skin for skin in skins if skin not in pair.skins]
            if seam := pair.seam(bridges_gaps, others):
                seams[first, second] = seam
    return seams


def _tie(part: Part, bodies: Bodies, seam: Seam, first_faces: list[int]) -> Tie:
    """``first_faces`` has the number of each body's first face."""
    first, second = (first_faces[body] for body in bodies)
    return Tie(
        bodies=[part.names[body] for body in bodies],
        pairs=tuple((first + one, second + other) for one, other in seam.faces),
        gap=1.1 * seam.gap + ROUNDING,  # the mesh's points are not the survey's
        depth=max(seam.depth, PLAIN),
    )


def _resolve(
    part: Assembly, connections: Mapping[str, Connection]
) -> tuple[dict[str, Connection], dict[frozenset[int], list[str]]]:
    """The connections with each body's own name, and the names of those between each pair of bodies."""
    given = {}
    connected: dict[frozenset[int], list[str]] = {}
    for name, connection in connections.items():
        with blame(f"connections.{name}"):
            first, second = _sides(part, connection)
        if connection.bodies:
            connection = replace(connection, bodies=[_names(part, first), _names(part, second)])
        given[name] = connection
        for pair in product(first, second):
            _require_first(name, given, connected.setdefault(frozenset(pair), []))
    return given, connected


def _sides(part: Assembly, connection: Connection) -> list[set[int]]:
    if connection.bodies:
        keys = [[side] if isinstance(side, str | int) else side for side in connection.bodies]
        return [{index for key in side for index in part.bodies(key)} for side in keys]
    for face in connection.faces or ():
        if face not in part.faces:
            raise fem.ModelError(f"no face is named {face!r}; there are: {', '.join(part.faces)}")
    return [bodies_with(part, [face]) for face in connection.faces or ()]


def _names(part: Part, indices: set[int]) -> str | list[str]:
    names = [part.names[index] for index in sorted(indices)]
    return names[0] if len(names) == 1 else names


def _require_first(name: str, given: Mapping[str, Connection], earlier: list[str]) -> None:
    """Two connections between the same bodies must each name their faces."""
    for other in earlier:
        if other != name and (given[name].bodies or given[other].bodies):
            raise InputError(
                f"connections.{name}: connections.{other} joins the same bodies already. To join them in two ways, "
                "give each connection its faces"
            )
    earlier.append(name)
