"""From a part to a mesh that has passed its gates: size, Jacobians, volume and connectivity."""

import json
from collections.abc import Callable, Hashable, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass, field, replace
from itertools import islice
from threading import Event
from typing import Any

import numpy as np

from geom import cache
from geom.errors import GeometryError, MeshError
from geom.mesh import Mesh
from geom.mesher.bodies import BodyPlan, join, plan_bodies
from geom.mesher.exact_faces import exact_faces
from geom.mesher.forms import Form, forms_of
from geom.mesher.limits import CELLS_PER_TURN, OVERSHOOT, estimate_dofs, require_room
from geom.mesher.numbering import renumber
from geom.mesher.size_field import SizeField
from geom.mesher.watch import Failure, Watch, run_worker
from geom.part import Part, outer_faces
from geom.solids import pose_of, unplaced
from geom.units import mm

BODIES_AT_ONCE = 2
VOLUME_TOLERANCE = 1e-3  # relative to the CAD's volume
SMALL_BODY_TOLERANCE = 1e-2  # the most for a small body's own, in a lean mesh

# The default time limit of an attempt, which is meant to catch only a hang.
BASE_SECONDS = 90
DOFS_PER_SECOND = 2500

# gmsh's numbers for its volume algorithms. HXT is the faster on even cells, and Delaunay on slender ones.
DELAUNAY = 1
HXT = 10


@dataclass(frozen=True)
class Request:
    """What all the bodies of a part are meshed with.

    In a mesh that ``is_lean``, small features do not make the cells round them small. It is for refining later, to
    ``local_sizes``. ``progress`` hears of any stage that takes long. ``meanwhile`` is work to do while gmsh works.
    """

    cells_per_turn: float = CELLS_PER_TURN
    time_limit: float | None = None
    is_lean: bool = False
    local_sizes: SizeField | None = None
    progress: Callable[[str], None] | None = None
    abandoned: Event = field(default_factory=Event)
    volume_tolerance: float = VOLUME_TOLERANCE
    meanwhile: Callable[[], None] | None = None


def mesh_part(
    part: Part,
    size: float,
    *,
    refine: Mapping[str, float] | None = None,
    cells_per_turn: float = CELLS_PER_TURN,
    time_limit: float | None = None,
) -> Mesh:
    """Mesh a part with quadratic tetrahedra. A mesh that fails a gate is redone, finer where it failed.

    The bodies of an ``Assembly`` are meshed one by one, and share no node. A small one gets a size that suits it.

    Args:
        part: The solids and their named faces.
        size: The cells' edge length, in m.
        refine: A smaller edge length in m, for any of the part's named faces. In an assembly a body's name gives
            that body a size of its own, unless a face has the same name.
        cells_per_turn: How many cells a tight curve gets to a full circle, down to half of ``size``.
        time_limit: For each attempt, in s. By default it grows with the mesh.

    Returns:
        A mesh with no inverted cell, whose volume is within 0.1 % of the CAD's. That of a part is connected.

    Raises:
        GeometryError: A size is not positive, is too large for the part or would exhaust memory, or
            ``refine`` names no face or body of the part.
        MeshError: No sound mesh comes out, or the time runs out.
    """
    return mesh_to_sizes(part, size, refine or {}, Request(cells_per_turn, time_limit))


def mesh_to_sizes(part: Part, size: float, refine: Mapping[str, float], request: Request) -> Mesh:
    """As ``mesh_part``."""
    if part.is_bonded:
        return _mesh_bonded(part, size, refine, request)
    estimate_dofs(part, size, refine)
    plans = plan_bodies(part, size, refine, request.cells_per_turn)
    mesh = join(part, size, plans, _mesh_bodies(plans, request))
    require_room(mesh.dofs / OVERSHOOT, size, "size")
    return mesh


def _mesh_bodies(plans: list[BodyPlan], request: Request) -> list[Mesh]:
    """Each thread only waits for a gmsh process. One failure, or an interrupt, stops the others."""
    fields = [request.local_sizes.of_solid(index) if request.local_sizes else None for index in range(len(plans))]
    volumes = [plan.part.mass_properties.volume for plan in plans]
    firsts: dict[Hashable, int] = {}
    twins = [firsts.setdefault(index if fields[index] else _likeness(plan), index) for index, plan in enumerate(plans)]

    def mesh_body(index: int) -> Mesh:
        plan = plans[index]

        def progress(stage: str) -> None:
            if request.progress:
                request.progress(f"Body {plan.name}: {stage}")

        own = replace(request, local_sizes=fields[index], progress=progress, meanwhile=None)
        if request.is_lean and not fields[index]:
            # Each body may have an even share of half of what is allowed for the whole.
            share = VOLUME_TOLERANCE / 2 * np.mean(volumes) / volumes[index]
            own = replace(own, volume_tolerance=float(np.clip(share, VOLUME_TOLERANCE, SMALL_BODY_TOLERANCE)))
        try:
            return _mesh_bonded(plan.part, plan.size, plan.refine, own)
        except MeshError as error:
            raise MeshError(f"body {plan.name}: {error}") from None
        except GeometryError as error:
            raise GeometryError(f"body {plan.name}: {error}", error.parameter) from None

    pool = ThreadPoolExecutor(BODIES_AT_ONCE)
    try:
        futures = {index: pool.submit(mesh_body, index) for index in firsts.values()}
        for future in as_completed(futures.values()):
            future.result()
    finally:
        request.abandoned.set()
        pool.shutdown(cancel_futures=True)
    return [
        _moved(futures[twin].result(), plans[twin].part, plan.part) for twin, plan in zip(twins, plans, strict=True)
    ]


def _likeness(plan: BodyPlan) -> Hashable:
    """The same for bodies that one mesh suits: instances of one shape, at the same sizes."""
    refined = sorted((plan.part.faces[name], size) for name, size in plan.refine.items())
    return unplaced(plan.part.solids[0]), plan.size, tuple(refined)


def _moved(mesh: Mesh, meshed: Part, twin: Part) -> Mesh:
    """The mesh of one instance of a shape, in the place of another."""
    if twin is meshed:
        return mesh
    pose = pose_of(twin.solids[0].location() * meshed.solids[0].location().inverse)
    points = mesh.points @ pose[:, :3].T + pose[:, 3] * mm
    return replace(mesh, points=points, exact=exact_faces(outer_faces(twin.solids)))


def _mesh_bonded(part: Part, size: float, refine: Mapping[str, float], request: Request) -> Mesh:
    """One connected mesh, from the first form of the part that gives a sound one."""
    expected_dofs = estimate_dofs(part, size, refine)
    if request.local_sizes:
        expected_dofs = max(expected_dofs, request.local_sizes.expected_dofs)
    time_limit = request.time_limit or BASE_SECONDS + expected_dofs / DOFS_PER_SECOND
    watch = Watch(time_limit, expected_dofs, request.progress, request.abandoned, request.meanwhile)
    # gmsh's tolerances are relative to the distance from the origin, so it gets a centred copy.
    box_centre = part.shape.BoundingBox().center
    centre = np.array(box_centre.toTuple())
    sizes = request.local_sizes.for_gmsh(centre) if request.local_sizes else np.empty((0, 16))

    job = _describe(part, size, refine, request)
    failures: list[Failure] = []
    forms = forms_of(part.shape.translate(-box_centre), job["volume"])
    most_forms = request.local_sizes.forms_tried if request.local_sizes else None
    for count, form in enumerate(islice(forms, most_forms), 1):
        if failures and request.progress:
            request.progress(f"Meshing it {form.words}, as {_in_words(failures[-1], centre)}")
        for algorithm in (DELAUNAY, HXT) if request.is_lean else (HXT, DELAUNAY):
            raw = _cached_run(form, job | form.description | {"algorithm": algorithm}, sizes, watch)
            if not isinstance(raw, Failure):
                notes = _notes(raw, form, centre, _in_words(failures[0], centre) if failures else "")
                mesh = _finish(raw, part, size, centre)
                return replace(mesh, notes=notes, is_faceted=form.description["is_faceted"], forms_tried=count)
            failures.append(raw)
            if raw.face or form.description["is_faceted"]:
                break  # the volume's algorithm is not to blame
    named = next((failure for failure in failures if failure.face), failures[-1])
    raise MeshError(
        f"meshing at {size / mm:g} mm failed in {len(failures)} ways: {_in_words(named, centre)}. "
        "Remove slivers and tiny features from the CAD, or try a smaller size"
    )


def _cached_run(form: Form, job: dict[str, Any], sizes: np.ndarray, watch: Watch) -> cache.Arrays | Failure:
    key = form.contents + json.dumps(job).encode() + sizes.tobytes()
    if stored := cache.load(key):
        return stored
    raw = run_worker(form.file_name, form.contents, job, sizes, watch)
    if not isinstance(raw, Failure):
        cache.store(key, raw)
    elif raw.face and raw.point is None:
        return replace(raw, point=form.middle_of(raw.face))
    return raw


def _describe(part: Part, size: float, refine: Mapping[str, float], request: Request) -> dict[str, Any]:
    """What the worker needs to know of the sizes, in mm."""
    faces = outer_faces(part.solids)

    def samples(name: str, local: float) -> int:
        """How many points across a refined face gmsh measures distance from: about one for each cell."""
        span = max(faces[number - 1].BoundingBox().DiagonalLength for number in part.faces[name])
        return int(np.clip(span * mm / local, 10, 300))

    return {
        "size": size / mm,
        "volume": part.mass_properties.volume / mm**3,
        "refine": [[part.faces[name], local / mm, samples(name, local)] for name, local in refine.items()],
        "cells_per_turn": round(request.cells_per_turn),
        "is_lean": request.is_lean,
        "volume_tolerance": request.volume_tolerance,
    }


def _in_words(failure: Failure, centre: np.ndarray) -> str:
    if not failure.face:
        return failure.words
    return f"{failure.words} at face {failure.face}, near {_place(centre + failure.point)}"


def _place(point: np.ndarray) -> str:
    coordinates = ", ".join(f"{x:g}" for x in np.round(point, 2) + 0.0)  # no "-0"
    return f"({coordinates}) mm"


def _notes(raw: cache.Arrays, form: Form, centre: np.ndarray, first_failure: str) -> tuple[str, ...]:
    notes = []
    if first_failure and form.words:
        notes.append(f"The shape was meshed {form.words}, because as it is drawn {first_failure}.")
    if because := str(raw["redone_because"]):
        notes.append(f"The first mesh was redone, finer in places, because {because}.")
    if len(slits := raw["slit_faces"]):
        notes.append(f"Faces {', '.join(map(str, slits))} lie on each other, and were meshed as a slit with no width.")
    if len(flat := raw["nearly_flat"]):
        notes.append(
            f"{len(flat)} elements are nearly flat, as the part thins to nothing near {_place(centre + flat[0])}. "
            "Their own stress means little."
        )
    if raw["straightened"]:
        notes.append(f"Mid-side nodes of {raw['straightened']} distorted elements were moved towards straight.")
    return tuple(notes)


def _finish(raw: cache.Arrays, part: Part, size: float, centre: np.ndarray) -> Mesh:
    """Renumber the worker's arrays, and put them back where the part is, in metres."""
    points, cells, order, surface = renumber(raw["points"], raw["cells"], raw["surface"])
    require_room(points.size / OVERSHOOT, size, "size")  # small features can outgrow the estimate
    return Mesh(
        points=(points + centre) * mm,
        cells=cells,
        solid=raw["solid"][order],
        materials=part.materials,
        surface=surface,
        surface_face=raw["surface_face"],
        faces=part.faces,
        size=size,
        volume=float(raw["volume"]) * mm**3,
        quality=float(raw["quality"]),
        names=part.names,
        exact=exact_faces(outer_faces(part.solids)),
    )
