"""Reads a STEP file, and accounts for every body and face in it.

OpenCASCADE passes over what it cannot read and still reports success, so its result is checked against the text.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from io import BytesIO

import cadquery as cq
from OCP.IFSelect import IFSelect_RetDone
from OCP.Interface import Interface_Check, Interface_Static
from OCP.STEPControl import STEPControl_Reader

from geom.errors import Fault, GeometryError, require_no_faults
from geom.formats.step_text import StepText, parse_step
from geom.formats.step_units import restate_units
from geom.solids import loose_faces, unplaced

# Types of entity, as regular expressions.
SOLID = "MANIFOLD_SOLID_BREP|BREP_WITH_VOIDS|FACETED_BREP|SOLID_REPLICA|(CSG|EXTRUDED|REVOLVED|SWEPT)_.*SOLID"
_SURFACE_MODEL = "(SHELL|FACE)_BASED_SURFACE_MODEL"
_FACE = "ADVANCED_FACE|FACE_SURFACE"
_BOUND = "FACE_BOUND|FACE_OUTER_BOUND"
_MESH = "TESSELLATED_(SOLID|SHELL)"
_REPRESENTATION = ".*SHAPE_REPRESENTATION(_WITH_PARAMETERS)?"
_PLACEMENT = "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION|REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION"
INSTANCE = "NEXT_ASSEMBLY_USAGE_OCCURRENCE"
PRODUCT = "PRODUCT_DEFINITION(_WITH_ASSOCIATED_DOCUMENTS)?"
_PRODUCTS_SHAPE = "SHAPE_DEFINITION_REPRESENTATION"
_CONTEXT = ".*_CONTEXT"
_DOCUMENT = "DOCUMENT|DOCUMENT_FILE|APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT"
# Inventor and Fusion leave out names, which OpenCASCADE counts as a failure.
_HARMLESS_FAILURE = "not a quoted String"


@dataclass(frozen=True)
class Transfer:
    """A file's ``shape`` in millimetres and the ``unit`` that it was written in, with its text and its reader.

    ``faults`` are what could not be read. ``meant_solid`` are the faces, without their locations, of solids that came
    out open: they may yet be sewn.
    """

    shape: cq.Shape
    unit: str
    step: StepText
    reader: STEPControl_Reader
    faults: tuple[Fault, ...]
    meant_solid: frozenset[cq.Shape]


def read_step(data: bytes, name: str) -> Transfer:
    """Turn a STEP file into a shape.

    Args:
        data: The file's contents.
        name: Its name, for messages.

    Raises:
        GeometryError: The file is too damaged to give any shape, or a unit could not be read.
    """
    written = parse_step(data, name)
    _require_one_file(written)
    bodies = written.of_type(f"{SOLID}|{_SURFACE_MODEL}")
    representations = _representations(written, bodies)
    contexts = {written.references(number)[-1] for number in representations}
    step, unit = restate_units(written, contexts)

    # Before the transfer, which can crash on an entity that was read only in part.
    roots = bodies | representations | step.of_type(_PLACEMENT)
    reader = _load(step)
    unread = _unread(step, reader, roots)
    traces = step.of_type("PCURVE")  # each edge of a face that cannot be read fails with it
    causes = [cause for number, cause in unread.items() if number not in traces] or list(unread.values())
    if unread:
        step = _without_faces_on(step, set(unread))
        reader = _load(step)
        if _unread(step, reader, roots):
            require_no_faults(_as_faults(step, causes))
    if lost_components := list(_lost_components(step)):
        require_no_faults(_as_faults(step, causes + lost_components))
    if not reader.TransferRoots():
        require_no_faults(_as_faults(step, causes))
        raise GeometryError(f"{name} is damaged or holds no shape; export it again")
    shape = cq.Shape.cast(reader.OneShape())
    meant_solid: set[cq.Shape] = set()
    causes += _lost_bodies(step, reader, bodies, meant_solid)
    causes += _stray_faces(step, bodies | representations)
    causes += _failed_transfers(reader)
    return Transfer(shape, unit, step, reader, _as_faults(step, causes), frozenset(meant_solid))


def _as_faults(step: StepText, causes: list[str]) -> tuple[Fault, ...]:
    return tuple(Fault(f"{step.name} is damaged: {cause}") for cause in dict.fromkeys(causes))


def _load(step: StepText) -> STEPControl_Reader:
    reader = STEPControl_Reader()
    Interface_Static.SetCVal_s("xstep.cascade.unit", "MM")  # global, and another reader may have changed it
    if reader.ReadStream(step.name, BytesIO(step.encode())) != IFSelect_RetDone:
        raise step.damaged("it breaks the syntax of STEP")
    return reader


def _without_faces_on(step: StepText, unread: set[int]) -> StepText:
    """With the faces that need those entities struck out, so that the rest can show where the holes are."""
    struck = {face for face in step.of_type(_FACE) if not unread.isdisjoint(step.reached_from([face]))}
    entities = {number: text for number, text in step.entities.items() if number not in struck}
    for shell in step.of_type("(CLOSED|OPEN)_SHELL"):
        faces = ",".join(f"#{face}" for face in step.references(shell) if face not in struck)
        entities[shell] = f"{step.types(shell)[0]}('',({faces}))"
    return replace(step, entities=entities)


def _representations(step: StepText, bodies: set[int]) -> set[int]:
    """Those in which a body is drawn or placed. The last reference of each is its context, which has its units."""
    material = bodies | step.of_type(f"{_FACE}|{_MESH}|MAPPED_ITEM")
    placed = {other for number in step.of_type(_PLACEMENT) for other in step.references(number)}
    found = set()
    for number in step.of_type(_REPRESENTATION) - step.of_type(_PLACEMENT):
        items = step.references(number)
        if items and (number in placed or material.intersection(items)):
            found.add(number)
    return found


def _require_one_file(step: StepText) -> None:
    """OpenCASCADE would leave out a component that is kept in another file."""
    if not step.of_type(INSTANCE):
        return
    for number in sorted(step.of_type(_DOCUMENT)):
        for text in step.strings(number):
            if text.lower().endswith((".stp", ".step", ".stpz", ".p21", ".jt")):
                raise GeometryError(
                    f"{step.name} keeps a component in another file, {text} (#{number}). "
                    "Export the assembly as one file"
                )


def _lost_components(step: StepText) -> Iterator[str]:
    """A part that is used twice may be lost once, though all its faces were read: each use needs place and shape."""
    instances = step.of_type(INSTANCE)
    barred = step.of_type(_REPRESENTATION)
    placed = instances & step.reached_from(step.of_type(_PLACEMENT), barred)
    placed_products = {product for number in placed for product in step.references(number)[-1:]}
    for number in sorted(instances - placed):
        if placed_products.intersection(step.references(number)[-1:]):
            yield f"the component {step.describe(number)} is given no position"
    shapeless = step.of_type(PRODUCT) - step.reached_from(_shape_links(step), barred | instances)
    for number in sorted(placed):
        if shapeless.intersection(step.references(number)):
            yield f"the component {step.describe(number)}, or its assembly, is given no shape"


def _shape_links(step: StepText) -> set[int]:
    """The entities that tie a product to its shape."""
    shapes = step.of_type(_REPRESENTATION)
    return {number for number in step.of_type(_PRODUCTS_SHAPE) if shapes.intersection(step.references(number))}


def _failures(check: Interface_Check) -> Iterator[str]:
    for index in range(1, check.NbFails() + 1):
        if _HARMLESS_FAILURE not in check.CFail(index):
            yield check.CFail(index).strip()


def _unread(step: StepText, reader: STEPControl_Reader, roots: set[int]) -> dict[int, str]:
    """The entities that shape or place a body and were not understood. A faulty colour or date does no harm."""
    unread = {}
    numbers = list(step.entities)
    needed = step.reached_from(roots, barred=step.of_type(f"{_CONTEXT}|PRODUCT_DEFINITION_FORMATION.*"))
    needed |= _shape_links(step)
    complete = reader.StepModel().NbEntities() == len(numbers)
    checks = reader.WS().ModelCheckList()
    checks.Start()
    while checks.More():
        for failure in _failures(checks.Value()):
            line = re.search(r"Line (\d+)", failure)
            rank = int(line[1]) - 1 if line else checks.Number()  # the header is line 1
            if not 1 <= rank <= len(numbers):
                raise step.damaged(f"it cannot be read ({failure})")
            if numbers[rank - 1] in needed or not complete:
                cause = "its syntax is wrong" if line else failure
                unread[numbers[rank - 1]] = f"{step.describe(numbers[rank - 1])} cannot be read ({cause})"
        checks.Next()
    if not complete:
        require_no_faults(_as_faults(step, list(unread.values()) or ["some of its entities cannot be read"]))
    return unread


def _lost_bodies(
    step: StepText, reader: STEPControl_Reader, bodies: set[int], meant_solid: set[cq.Shape]
) -> Iterator[str]:
    """Those that were not transferred with all their faces. Adds the faces of open solids to ``meant_solid``."""
    process = reader.WS().TransferReader().TransientProcess()
    ranks = {number: rank for rank, number in enumerate(step.entities, 1) if number in bodies}
    solids = step.of_type(SOLID)
    faces = step.of_type(_FACE)
    bounds = step.of_type(_BOUND)
    for number in sorted(bodies - _construction(step)):
        body = step.describe(number)
        # Asking for a body again gives the earlier result; new work shows that it had been passed over.
        done_before = process.NbMapped()
        try:
            transferred = reader.TransferOne(ranks[number])
        except Exception:  # OpenCASCADE's failures share no base class
            transferred = False
        if not transferred:
            yield f"the body {body} cannot be read as a B-rep solid"
            continue
        if process.NbMapped() > done_before:
            yield f"the body {body} belongs to no part that can be read, and would be left out"
        shape = cq.Shape.cast(reader.Shape(reader.NbShapes()))
        written = len(faces & step.reached_from([number], barred=bounds))
        if len(shape.Faces()) < written:
            yield f"only {len(shape.Faces())} of the {written} faces of {body} can be read"
        if number in solids:
            meant_solid.update(map(unplaced, loose_faces(shape)))


def _construction(step: StepText) -> set[int]:
    """Datum planes and the like, which the file itself marks as no part of any body."""
    return step.reached_from(step.of_type("CONSTRUCTIVE_GEOMETRY_REPRESENTATION")) - step.of_type(SOLID)


def _stray_faces(step: StepText, owners: set[int]) -> Iterator[str]:
    """OpenCASCADE never visits a face that no body lists, such as those of a cavity that its solid forgot."""
    owned = step.reached_from(owners, barred=step.of_type(_BOUND))
    if stray := step.of_type(_FACE) - owned - _construction(step):
        yield f"the face {step.describe(min(stray))} belongs to no body ({len(stray)} such in all)"


def _failed_transfers(reader: STEPControl_Reader) -> Iterator[str]:
    """Of edges, faces, bodies and components. A construction curve may fail."""
    process = reader.WS().TransferReader().TransientProcess()
    for index in range(1, process.NbMapped() + 1):
        binder = process.MapItem(index)
        for failure in _failures(binder.Check()) if binder else ():
            kind = process.Mapped(index).DynamicType().Name().partition("_")[2]
            if re.search("Edge|Loop|Face|Shell|Brep|Assembly|ContextDependent|MappedItem", kind):
                yield f"an entity of type {kind} cannot be read ({failure})"
