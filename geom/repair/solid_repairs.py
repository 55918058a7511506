"""Makes sound solids of faulty ones and of loose faces, and holds each repair to the faces as they were read.

A repair joins, turns and trims faces on their own surfaces, and never adds one. Lengths are in millimetres.
"""

from collections.abc import Iterator, Sequence, Sized
from contextlib import suppress
from dataclasses import dataclass, replace

import cadquery as cq
import numpy as np
from OCP.BRep import BRep_Tool
from OCP.BRepGProp import BRepGProp_Domain, BRepGProp_Face, BRepGProp_Vinert
from OCP.gp import gp_Pnt
from scipy.spatial import KDTree

from geom.errors import Point
from geom.facets import facets_of
from geom.integration import integrate
from geom.repair.diagnosis import bad_joints, box_of, diagonal, edge_uses, is_closed, point_on, self_cuts
from geom.repair.face_repairs import (
    area_of,
    fixed,
    is_sliver,
    overwound_arcs,
    rebuilt,
    signatures,
    twins,
    with_minor_arcs,
    without_tiny_edges,
)
from geom.repair.sewing import filled, nested, sew
from geom.units import mm

GAPS = (1e-4, 1e-3, 1e-2, 5e-2)  # to sew across, narrowest first; the last is wider than any CAD system's tolerance
GAP_SHARE = 1e-3  # of the diagonal: the widest gap, in a small part
WALL_SHARE = 0.1  # of the mean wall thickness: the widest gap, in a thin one
DRIFT = 1e-3  # by which a repair may change the volume, area or extent: half of what a mesh may
FACETED_DRIFT = 5e-3  # between a solid's volume or area and that of its fine triangles
FLUX_TOLERANCE = 1e-5  # relative, of the integral over a face


@dataclass(frozen=True)
class Step:
    """One thing that was done, and a place where."""

    words: str
    point: Point | None = None


@dataclass(frozen=True)
class Repair:
    """Sound ``solids``, the ``steps`` that made them, their ``volume``, and that of the faces as read."""

    solids: list[cq.Solid]
    steps: tuple[Step, ...]
    volume: float
    volume_before: float


def is_sound(solid: cq.Solid) -> bool:
    return solid.isValid() and solid.Volume() > 0 and not any(self_cuts(solid))


def repair_solid(solid: cq.Solid) -> Repair | None:
    """None if nothing makes it sound."""
    faces = solid.Faces()
    with suppress(Exception):  # OpenCASCADE's failures share no base class; the caller says what is wrong instead
        return _repair_solid(solid, faces)
    return None


def _repair_solid(solid: cq.Solid, faces: list[cq.Face]) -> Repair | None:
    if is_closed(faces) and all(shell.isValid() for shell in solid.Shells()):
        words = (
            "it was inside out, and is turned"
            if len(solid.Shells()) == 1
            else "its skins are sorted into outer ones and cavities"
        )
        turned = _held(nested(solid.Shells()), faces, [Step(words, point_on(faces[0]))], GAPS[0])
        if turned or (solid.isValid() and not overwound_arcs(faces)):  # no sewing mends a solid that cuts itself
            return turned
    return repair_faces(faces) or _harmless(solid)


def repair_faces(faces: Sequence[cq.Face], narrowest: float = 0) -> Repair | None:
    """The solids that all these faces bound. None if they leave a gap, or cannot be made sound."""
    with suppress(Exception):  # OpenCASCADE's failures share no base class
        for mended, steps in _mendings(faces):
            repair = _sewn(mended, steps, [gap for gap in gaps_for(faces) if gap >= narrowest])
            if repair and not steps:
                return repair
            if repair and all(map(_is_tight, repair.solids)):
                return replace(repair, volume_before=_volumes(faces, _faces_of(repair.solids))[0])
    return None


def _sewn(faces: list[cq.Face], steps: list[Step], gaps: Sequence[float]) -> Repair | None:
    for gap in gaps:
        for kept, removals in _selections(faces, gap):
            shells = list(sew(kept, gap))
            if not all(is_closed(shell.Faces()) for shell in shells):
                continue
            shells = [shell if shell.isValid() else fixed(filled(shell), gap).Shells()[0] for shell in shells]
            sewn = Step(f"{_count(kept, 'face')} sewn together, across gaps of at most {gap:g} mm")
            if repair := _held(nested(shells), kept, [*steps, *removals, sewn], gap):
                return repair
    return None


def _mendings(faces: Sequence[cq.Face]) -> Iterator[tuple[list[cq.Face], list[Step]]]:
    """The faces, with the faulty ones mended. Tiny edges go first: trimming round their loop leaves a knot."""
    faulty_edges = [edge for face in faces if not face.isValid() for edge in edge_uses([face])]
    for gap in gaps_for(faces):
        if tiny := [edge for edge in faulty_edges if edge.Length() < gap]:
            step = Step(
                f"edges under {gap:g} mm long closed up, with any slivers between them", tiny[0].startPoint().toTuple()
            )
            mended, steps = _mend_faces(without_tiny_edges(faces, gap))
            yield mended, [step, *steps]
    yield _mend_faces(faces)


def gaps_for(faces: Sequence[cq.Face]) -> list[float]:
    """Those that may be sewn across."""
    widest = max(GAP_SHARE * diagonal(faces), GAPS[0])
    return [gap for gap in GAPS if gap <= widest]


def _mend_faces(faces: Sequence[cq.Face]) -> tuple[list[cq.Face], list[Step]]:
    steps = []
    gap = gaps_for(faces)[-1]
    if arcs := overwound_arcs(faces):
        words = f"{_count(arcs, 'arc')} turned from the long way round the circle to the short way"
        steps.append(Step(words, arcs[0].startPoint().toTuple()))
        faces = with_minor_arcs(faces, arcs, gap)
    pieces = [[face] if face.isValid() else rebuilt(face, gap) for face in faces]
    if changed := [face for face, own in zip(faces, pieces, strict=True) if own[0] is not face]:
        steps.append(Step(f"{_count(changed, 'faulty face')} trimmed afresh", point_on(changed[0])))
    return [piece for own in pieces for piece in own], steps


def _selections(faces: list[cq.Face], gap: float) -> Iterator[tuple[list[cq.Face], list[Step]]]:
    """All the faces, and then without those that bound no material."""
    yield faces, []
    steps = []
    if slivers := [face for face in faces if is_sliver(face, gap)]:
        steps.append(Step(f"{_count(slivers, 'sliver face')} under {gap:g} mm wide removed", point_on(slivers[0])))
        faces = [face for face in faces if face not in slivers]
        if not faces:
            return
        yield faces, steps
    if pairs := twins(faces):
        place = point_on(faces[pairs[0][0]])
        repeats = {later for _, later in pairs}
        both = {index for pair in pairs for index in pair}
        choices = [(repeats, f"{_count(repeats, 'repeated face')}"), (both, f"{_count(pairs, 'wall')} of no thickness")]
        for removed, what in choices:
            kept = [face for index, face in enumerate(faces) if index not in removed]
            if kept:
                yield kept, [*steps, Step(f"{what} removed", place)]


def _count(things: Sized, noun: str) -> str:
    return f"{len(things)} {noun}{'s' * (len(things) != 1)}"


def _held(solids: list[cq.Solid], before: Sequence[cq.Face], steps: list[Step], gap: float) -> Repair | None:
    """The repair, if the solids are sound and have the volume, area and extent of the faces that they came from."""
    after = _faces_of(solids)
    if not after or any(bad_joints(after)) or not all(map(is_sound, solids)):
        return None
    # Mass is integrated over a moved copy, in which an edge that has collapsed can take its faces with it.
    if not all(solid.translate((1, 1, 1)).isValid() for solid in solids):
        return None
    volume_before, volume = _volumes(before, after)
    area = sum(map(area_of, after))
    is_held = (
        abs(volume - volume_before) <= DRIFT * volume
        and abs(area - sum(map(area_of, before))) <= DRIFT * area
        and np.abs(box_of(after) - box_of(before)).max() <= DRIFT * diagonal(before)
        and is_thick_enough(volume, area, gap)
        and _slack(after) <= _slack(before) + 2 * gaps_for(before)[-1]
    )
    return Repair(solids, tuple(steps), volume, volume_before) if is_held else None


def is_thick_enough(volume: float, area: float, gap: float) -> bool:
    """Sewing across a gap as wide as the wall would close a shim that has lost a face."""
    return bool(gap <= WALL_SHARE * 2 * volume / area)


def _faces_of(solids: Sequence[cq.Solid]) -> list[cq.Face]:
    return [face for solid in solids for face in solid.Faces()]


def _volumes(before: Sequence[cq.Face], after: Sequence[cq.Face]) -> tuple[float, float]:
    """Faces as read may look either way. Each takes the sense of its counterpart, which the rays have tested."""
    centre = box_of(after).mean(axis=0)
    fluxes = _fluxes(after, centre)
    _, counterparts = KDTree(signatures(after)).query(signatures(before))
    return float(np.sign(fluxes[counterparts]) @ np.abs(_fluxes(before, centre))), float(fluxes.sum())


def _is_tight(solid: cq.Solid) -> bool:
    """Whether its volume is the same from any corner. A face can be valid, and yet be trimmed to the wrong patch."""
    faces = solid.Faces()
    low, high = box_of(faces)
    volumes = [_fluxes(faces, origin).sum() for origin in (low, *(low + np.diag(high - low)))]
    volumes.append(integrate(solid, density=1).volume / mm**3)
    return bool(np.ptp(volumes) <= DRIFT * volumes[0])


def _fluxes(faces: Sequence[cq.Face], origin: np.ndarray) -> np.ndarray:
    """Each face's share of the volume by the divergence theorem, which needs no face to be joined to another."""
    apex = gp_Pnt(*origin)
    cones = (
        BRepGProp_Vinert(BRepGProp_Face(f.wrapped), BRepGProp_Domain(f.wrapped), apex, FLUX_TOLERANCE) for f in faces
    )
    return np.array([cone.Mass() for cone in cones])


def _slack(faces: Sequence[cq.Face]) -> float:
    """How far an edge may lie off its faces. OpenCASCADE can make any gap valid by widening this."""
    return max((BRep_Tool.Tolerance_s(edge.wrapped) for face in faces for edge in face.Edges()), default=0.0)


def _harmless(solid: cq.Solid) -> Repair | None:
    """The solid as it is, if it is closed and its triangles bear out its volume and area, whatever the checker says."""
    faces = solid.Faces()
    faulty = [face for face in faces if not face.isValid()]
    if not faulty or not is_closed(faces) or any(bad_joints(faces)):
        return None
    facets = facets_of(faces, 1e-4 * diagonal(faces), facet_angle=0.15)
    if len(set(facets.face)) < len(faces) or facets.volume <= 0 or facets.leak > DRIFT:
        return None
    volume = integrate(solid, density=1).volume / mm**3
    drifts = (volume / facets.volume - 1, solid.Area() / facets.areas.sum() - 1)
    if np.abs(drifts).max() > FACETED_DRIFT or any(self_cuts(solid)):
        return None
    words = f"{_count(faulty, 'face')} with a flawed boundary left alone, as the skin is closed and its volume is sure"
    return Repair([solid], (Step(words, point_on(faulty[0])),), volume, volume_before=facets.volume)
