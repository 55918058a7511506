"""A CAD model as it is taken in: its bodies by name, what was repaired, and every fault that is left."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

import cadquery as cq

from geom.body_names import BodyKey, BodyNames, listed
from geom.errors import Fault, GeometryError, coordinates, require, require_no_faults
from geom.repair.bodies_as_read import Body, bodies_in
from geom.repair.sewing import is_buried
from geom.solids import Source, whereabouts

NO_CHANGE = 1e-6  # of a volume: the error of integrating it


@dataclass(frozen=True)
class Intake:
    """Make one with ``take_in``.

    Attributes:
        found: The solids, sound or not, and then the open surfaces. Face numbers run through them all.
        bodies: Their names.
        file_faults: Those that the file's reader found, which no choice of bodies avoids.
        meant_solid: The loose faces that the file itself gives as those of a solid, without their locations.
    """

    found: tuple[Body, ...]
    bodies: BodyNames
    file_faults: tuple[Fault, ...] = ()
    meant_solid: frozenset[cq.Shape] = frozenset()

    @property
    def solids(self) -> tuple[cq.Solid, ...]:
        return tuple(body.shape for body in self.found if body.is_solid)

    @property
    def faults(self) -> list[Fault]:
        """The file's, and then each body's."""
        faults = list(self.file_faults)
        earlier_faces = 0
        for body, name in zip(self.found, self.bodies.names, strict=True):
            for fault in body.faults:
                numbers = tuple(earlier_faces + number for number in fault.faces)
                faults.append(replace(fault, body=name, faces=numbers))
            earlier_faces += len(body.shape.Faces())
        return faults

    @property
    def has_all_material(self) -> bool:
        """Whether the sound solids are the whole model, apart from surfaces that may be there for reference."""
        is_lost = (body.is_solid or not self.meant_solid.isdisjoint(body.sources) for body in self.found if body.faults)
        return not self.file_faults and not any(is_lost)

    @property
    def repairs(self) -> tuple[str, ...]:
        """A sentence for each body that was repaired. Instances of one shape share theirs."""
        alike = defaultdict(list)
        for body, name in zip(self.found, self.bodies.names, strict=True):
            if body.steps and not body.faults:
                alike[tuple(step.words for step in body.steps), _volume_in_words(body)].append((body, name))
        sentences = []
        for (_, volume), ((body, name), *others) in alike.items():
            steps = [step.words + (f", at {coordinates(step.point)} mm" if step.point else "") for step in body.steps]
            likewise = f" (and likewise {listed([other for _, other in others])})" if others else ""
            sentences.append(f"Repaired body {name}{likewise}: {'; '.join(steps)}. {volume}.")
        return tuple(sentences)

    def sound(self, omit: Collection[BodyKey] = ()) -> "Intake":
        """Without the omitted bodies. Refuses all the faults of the rest at once."""
        omitted = {index for key in omit for index in self.bodies.find(key, "omit")}
        require(len(omitted) < len(self.found) or not omit, "omit", "every body is omitted; keep at least one")
        names = {self.bodies.names[index] for index in omitted if not self._is_kept_cavity(index, omitted)}
        require_no_faults([fault for fault in self.faults if fault.body not in names])
        return self.without(omitted)

    def without(self, omitted: Collection[int]) -> "Intake":
        kept = tuple(body for index, body in enumerate(self.found) if index not in omitted)
        return replace(self, found=kept, bodies=self.bodies.without(omitted))

    def only(self, number: int) -> "Intake":
        """One solid, from 1, whatever lies beside it. A solid that came open has no number, and is still refused."""
        others = [
            index + 1
            for index, body in enumerate(self.found)
            if index + 1 != number and self.meant_solid.isdisjoint(body.sources)
        ]
        chosen = self.sound(omit=others if len(others) < len(self.found) else ())
        return replace(chosen, bodies=BodyNames.from_lineages([()]))

    def _is_kept_cavity(self, index: int, omitted: Collection[int]) -> bool:
        """Leaving out the open skin of a cavity would fill it."""
        surface = self.found[index]
        hosts = (body for other, body in enumerate(self.found) if other not in omitted and body.is_solid)
        is_meant_solid = not self.meant_solid.isdisjoint(surface.sources)
        return is_meant_solid and any(is_buried(surface.shape, host.shape) for host in hosts)


def take_in(source: Source | Intake) -> Intake:
    """Check every solid and surface, and repair what can be. Refuses only an object that has neither."""
    if isinstance(source, Intake):
        return source
    metadata = source.metadata if isinstance(source, cq.Assembly) else {}
    file_faults = tuple(metadata.get("file_faults", ()))
    meant_solid = frozenset(metadata.get("meant_solid", ()))
    found = bodies_in(source)
    if not found:
        require_no_faults(file_faults)
        raise GeometryError("there is no solid and no surface, at most points and curves. Export the model as a solid")
    found = list(_with_surfaces_explained(found, meant_solid))
    return Intake(tuple(found), BodyNames.from_lineages([body.lineage for body in found]), file_faults, meant_solid)


def _with_surfaces_explained(found: Sequence[Body], meant_solid: frozenset[cq.Shape]) -> Iterator[Body]:
    solids = [body.shape for body in found if body.is_solid and not body.faults]
    for body in found:
        if body.is_solid:
            yield body
            continue
        gap, *others = body.faults
        extent = whereabouts(body.shape.Faces())
        if any(is_buried(body.shape, solid) for solid in solids):
            what = f"this surface of {extent} lies within a solid, as a cavity's would, but {gap.words}"
        elif not meant_solid.isdisjoint(body.sources):
            what = f"this solid of {extent} is not closed: {gap.words}"
        else:
            what = f"this surface of {extent} is no solid: {gap.words}"
        if solids and meant_solid.isdisjoint(body.sources):
            what += ". If it is only for reference, delete it, or in a part case omit it under [bodies]"
        yield replace(body, faults=(replace(gap, words=what), *others))


def _volume_in_words(body: Body) -> str:
    before, after = body.volumes or (body.shape.Volume(),) * 2
    if abs(after - before) <= NO_CHANGE * after:
        return f"Its volume is {after:.6g} mm³, the same as its faces enclosed as read"
    return f"Its volume is {after:.6g} mm³, where its faces as read gave {before:.6g} mm³"
