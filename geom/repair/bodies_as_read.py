"""Makes bodies of the solids and surfaces in a CadQuery object, each repaired or with its faults. In millimetres."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace

import cadquery as cq
import numpy as np

from geom.errors import Fault, Point
from geom.repair.diagnosis import bad_faces, box_of, diagnose, diagonal, gaps, is_closed, point_on
from geom.repair.face_repairs import signatures
from geom.repair.sewing import filled, hollowed, is_buried, sew, shell_of
from geom.repair.solid_repairs import (
    DRIFT,
    GAPS,
    Repair,
    Step,
    gaps_for,
    is_sound,
    is_thick_enough,
    repair_faces,
    repair_solid,
)
from geom.solids import Lineage, Source, loose_faces, members, pose_of, unplaced


@dataclass(frozen=True)
class Body:
    """A solid, or an open shell. Its faults count its own faces, and name no body yet.

    Attributes:
        steps: What was done to it.
        volumes: Before and after those steps, if they changed its own faces.
        sources: The loose faces that it was made of, without their locations.
    """

    shape: cq.Shape
    lineage: Lineage = ()
    faults: tuple[Fault, ...] = ()
    steps: tuple[Step, ...] = ()
    volumes: tuple[float, float] | None = None
    sources: frozenset[cq.Shape] = frozenset()

    @property
    def is_solid(self) -> bool:
        return isinstance(self.shape, cq.Solid)

    def placed(self, location: cq.Location, lineage: Lineage) -> "Body":
        """An instance of it."""
        pose = pose_of(location)

        def moved(point: Point) -> Point:
            return tuple((pose @ (*point, 1)).tolist())

        faults = [
            replace(f, point=f.point and moved(f.point), lines=tuple(tuple(map(moved, line)) for line in f.lines))
            for f in self.faults
        ]
        steps = [replace(step, point=step.point and moved(step.point)) for step in self.steps]
        shape = self.shape.moved(location)
        return replace(self, shape=shape, lineage=lineage, faults=tuple(faults), steps=tuple(steps))


def bodies_in(source: Source) -> list[Body]:
    """The solids in their order, then those that were made from surfaces, and last the open surfaces."""
    solids: list[tuple[cq.Solid, Lineage]] = []
    shells: dict[cq.Shell, Lineage] = {}
    faces: dict[cq.Face, Lineage] = {}
    for shape, place, lineage in members(source):
        whole = shape if place is None else shape.moved(place)
        solids += [(solid, lineage) for solid in whole.Solids()]
        if loose := loose_faces(whole):
            faces |= dict.fromkeys(loose, lineage)
            shells |= {shell: lineage for shell in whole.Shells() if is_closed(shell.Faces())}

    examiner = _Examiner()
    examined = [examiner.solid(solid, lineage) for solid, lineage in solids]
    bodies = [own[0] for own in examined] + [lump for own in examined for lump in own[1:]]
    if not faces:
        return bodies
    bounding = {face for solid, _ in solids for face in solid.Faces()}
    closed = {shell: lineage for shell, lineage in shells.items() if not bounding.issuperset(shell.Faces())}
    bounding.update(face for shell in closed for face in shell.Faces())
    made = [body for shell, lineage in closed.items() for body in examiner.shell(shell, lineage)]
    made += examiner.faces({face: lineage for face, lineage in faces.items() if face not in bounding})
    return _joined(bodies, [body for body in made if body.is_solid]) + [body for body in made if not body.is_solid]


class _Examiner:
    """Checks and repairs a shape once, however many instances of it there are. They go on sharing their geometry."""

    def __init__(self) -> None:
        self._known: dict[Hashable, list[Body]] = {}

    def solid(self, solid: cq.Solid, lineage: Lineage) -> list[Body]:
        bare = unplaced(solid)
        key = (bare, bare.wrapped.Orientation())
        if key not in self._known:
            self._known[key] = [] if is_sound(bare) else _from_faulty(bare)
        return [body.placed(solid.location(), lineage) for body in self._known[key]] or [Body(solid, lineage)]

    def shell(self, shell: cq.Shell, lineage: Lineage) -> list[Body]:
        bare = unplaced(shell)
        if bare not in self._known:
            solid = filled(bare)
            self._known[bare] = [_with_step(body, _AS_SOLID) for body in self.solid(solid, ())]
        return [body.placed(shell.location(), lineage) for body in self._known[bare]]

    def faces(self, faces: dict[cq.Face, Lineage]) -> list[Body]:
        """Instance by instance; then the rest name by name; and last, if that closes them, all together."""
        instances = defaultdict(list)
        for face, lineage in faces.items():
            instances[lineage, pose_of(face.location()).tobytes()].append(face)
        per_name = Counter(lineage for lineage, _ in instances)
        bodies = []
        rest = dict(faces)
        for (lineage, _), own in instances.items():
            key = tuple(map(unplaced, own))
            if key not in self._known:
                self._known[key] = _from_faces(key)
            if per_name[lineage] == 1 or all(body.is_solid for body in self._known[key]):
                bodies += [body.placed(own[0].location(), lineage) for body in self._known[key]]
                for face in own:
                    del rest[face]
        for lineage in dict.fromkeys(rest.values()):
            own = [face for face in rest if rest[face] == lineage]
            bodies += [replace(body, lineage=lineage) for body in _from_faces(own)]
        surfaces = [body for body in bodies if not body.is_solid]
        if len({body.lineage for body in surfaces}) > 1:
            together = _from_faces([face for body in surfaces for face in body.shape.Faces()])
            if all(body.is_solid for body in together):
                return [body for body in bodies if body.is_solid] + together
        return bodies


_AS_SOLID = "a closed surface taken as a solid"


def _with_step(body: Body, words: str) -> Body:
    return replace(body, steps=(*body.steps, Step(words, point_on(body.shape.Faces()[0]))))


def _from_faulty(solid: cq.Solid) -> list[Body]:
    repair = repair_solid(solid)
    return _repaired(repair) if repair else [Body(solid, faults=tuple(diagnose(solid)))]


def _repaired(repair: Repair) -> list[Body]:
    steps = repair.steps
    if len(repair.solids) > 1:
        steps += (Step(f"parted into {len(repair.solids)} bodies, which are reckoned together here"),)
    return [Body(solid, steps=steps, volumes=(repair.volume_before, repair.volume)) for solid in repair.solids]


def _from_faces(faces: Sequence[cq.Face]) -> list[Body]:
    """Each skin is closed across the narrowest gap that will do."""
    bodies = []
    waiting = list(faces)
    for gap in gaps_for(faces):
        shells = sew(waiting, gap)
        for shell, own in shells.items():
            if own and is_closed(shell.Faces()) and (repair := repair_faces(own, narrowest=gap)):
                bodies += [_with_step(body, _AS_SOLID) for body in _repaired(repair)]
                waiting = [face for face in waiting if face not in set(own)]
        if not waiting:
            return bodies
    if repair := repair_faces(faces):  # without slivers and repeated faces
        return [_with_step(body, _AS_SOLID) for body in _repaired(repair)]
    return bodies + list(_unsound(waiting, gap))


def _unsound(faces: Sequence[cq.Face], gap: float) -> Iterator[Body]:
    shells = sew(faces, gap)
    sewn = {face for own in shells.values() for face in own}
    if vanished := [face for face in faces if face not in sewn]:
        shells[shell_of(vanished)] = vanished
    for shell, own in shells.items():
        if not is_closed(shell.Faces()):
            faults = (*gaps(shell.Faces()), *bad_faces(shell.Faces()))
            yield Body(shell, faults=faults, sources=frozenset(map(unplaced, own)))
        elif gap > GAPS[0] and own and not is_thick_enough(filled(shell).Volume(), shell.Area(), gap):
            yield from _unsound(own, GAPS[0])
        else:
            yield Body(filled(shell), faults=tuple(diagnose(filled(shell))))


def _joined(bodies: list[Body], made: list[Body]) -> list[Body]:
    """A closed surface is a copy of a body's skin, or a cavity in a body of its own component, or else a body."""
    if len(bodies) + len(made) == 1:
        return bodies + made
    found = dict(enumerate(bodies))
    for index, body in sorted(enumerate(made, len(bodies)), key=lambda pair: -diagonal(pair[1].shape.Faces())):
        sound = {key: other for key, other in found.items() if not other.faults and not body.faults}
        copied = (key for key, other in sound.items() if _is_copy(body, other))
        hosts = (
            key for key, other in sound.items() if other.lineage == body.lineage and is_buried(body.shape, other.shape)
        )
        if (key := next(copied, None)) is not None:
            step = Step("a closed surface that repeats its skin left out", point_on(body.shape.Faces()[0]))
            found[key] = replace(found[key], steps=(*found[key].steps, step))
        elif (key := next(hosts, None)) is not None:
            host = found[key]
            volume = body.shape.Volume()
            step = Step(
                f"a closed surface within it taken as a cavity of {volume:.6g} mm³", point_on(body.shape.Faces()[0])
            )
            before, after = host.volumes or (host.shape.Volume(),) * 2
            solid = hollowed(host.shape, body.shape)
            found[key] = replace(host, shape=solid, steps=(*host.steps, step), volumes=(before, after - volume))
        else:
            found[index] = body
    return [found[key] for key in sorted(found)]


def _is_copy(surface: Body, other: Body) -> bool:
    """Of its outer skin, or of a cavity's in its own component. Another component that fits a cavity is a body."""
    box = box_of(surface.shape.Faces())
    shells = other.shape.Shells() if other.lineage == surface.lineage else [other.shape.outerShell()]
    shells = [
        shell for shell in shells if np.allclose(box_of(shell.Faces()), box, atol=DRIFT * np.ptp(box, axis=0).max())
    ]
    if not shells:
        return False
    own = signatures([surface.shape.outerShell()])[0]
    size = own[3]
    return any(np.abs(signatures([shell])[0] - own).max() < DRIFT * size / 10 for shell in shells)
