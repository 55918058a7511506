"""Reads an IGES file, and accounts for every face in it. Its trimmed surfaces come loose, to be sewn later.

OpenCASCADE passes over what it cannot read and still reports success, so its result is checked against the text.
"""

import math
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import cadquery as cq
from OCP.IFSelect import IFSelect_RetDone
from OCP.IGESControl import IGESControl_Reader
from OCP.Interface import Interface_Static

from geom.errors import Fault, GeometryError, require_no_faults
from geom.formats.iges_text import IgesText, parse_iges
from geom.solids import loose_faces, unmoved, unplaced

# Types of entity.
_SOLID = 186
_FACES = {143, 144, 510}
_SURFACES = {114, 118, 120, 122, 128, 140, 190, 192, 194, 196, 198}
_GROUPS = {308, 408, 514}
_MATERIAL = {_SOLID} | _FACES | _SURFACES | _GROUPS
_BOUNDARIES = {141, 142, 508}
# Primitives, Boolean trees and their instances, and arrays of copies, none of which OpenCASCADE reads.
_UNREADABLE = {*range(150, 170), 180, 182, 184, 412, 414, 430}
_OTHER_FILE = 416
_ANNOTATION = {*range(200, 300), *range(302, 308), *range(310, 400), 404, 406, 410}  # notes, colours, views


def read_iges(data: bytes, name: str) -> cq.Assembly:
    """Turn an IGES file into named components in mm, with the ``metadata`` that ``read_bodies`` gives.

    Raises:
        GeometryError: The file is cut off or too damaged to give any shape, has no face, or has no known unit.
    """
    iges = parse_iges(data, name)
    unit, size = iges.unit()
    reader = _load(iges, size)
    # Before the transfer, which can crash on an entity that was read only in part.
    require_no_faults([Fault(f"{name} is damaged: {cause}") for cause in _unread(iges, reader)])

    whole = cq.Assembly(loc=unmoved())
    meant_solid: set[cq.Shape] = set()
    # The bindings cannot look an entity up, but give the same object for it as long as that is kept.
    entities = {reader.Model().Value(entity): entity for entity in range(1, iges.count + 1)}
    roots = [entities[reader.RootForTransfer(number)] for number in range(1, reader.NbRootsForTransfer() + 1)]
    for number, entity in enumerate(roots, 1):
        with suppress(Exception):  # OpenCASCADE's failures share no base class; _lost finds what is missing
            if reader.TransferOneRoot(number):
                shape = cq.Shape.cast(reader.Shape(reader.NbShapes()))
                whole.children.append(cq.Assembly(shape, unmoved(), name=iges.component_name(entity) or None))
                if iges.type_of(entity) == _SOLID:
                    meant_solid.update(map(unplaced, loose_faces(shape)))
    faults = [Fault(f"{name}: {cause}") for cause in _lost(iges, _outcomes(reader, entities), set(roots))]
    if not any(child.obj.Faces() for child in whole.children):
        require_no_faults(faults)
        raise GeometryError(f"{name} has no surface, only curves or notes. Export the model as a solid, best as STEP")
    whole.metadata |= {"unit": unit, "file_faults": faults, "meant_solid": meant_solid}
    return whole


def _load(iges: IgesText, size: float) -> IGESControl_Reader:
    reader = IGESControl_Reader()
    Interface_Static.SetCVal_s("xstep.cascade.unit", "MM")  # global, and another reader may have changed it
    with tempfile.TemporaryDirectory(prefix="crosshead-iges-") as folder:  # it reads no stream
        path = Path(folder, "model.igs")
        path.write_bytes(iges.encode())
        status = reader.ReadFile(str(path))
    if status != IFSelect_RetDone or reader.Model().NbEntities() != iges.count:
        raise iges.damaged("it breaks the syntax of IGES")
    if not math.isclose(reader.IGESModel().GlobalSection().UnitValue(), size, rel_tol=1e-6):
        raise iges.damaged("its unit is stated in a way that would be misread")
    return reader


def _unread(iges: IgesText, reader: IGESControl_Reader) -> Iterator[str]:
    """Entities whose parameters were not understood. A faulty note or colour does no harm."""
    for entity in iges.garbled():
        yield f"{iges.describe(entity)} cannot be read (a parameter is no number)"
    checks = reader.WS().ModelCheckList(False)
    checks.Start()
    while checks.More():
        entity = checks.Number()
        if entity and checks.Value().NbFails() and iges.type_of(entity) not in _ANNOTATION:
            yield f"{iges.describe(entity)} cannot be read ({checks.Value().CFail(1).strip()})"
        checks.Next()


def _outcomes(reader: IGESControl_Reader, entities: dict[object, int]) -> dict[int, tuple[bool, bool]]:
    """For each entity that the transfer reached: whether it gave a shape, and whether anything in it failed."""
    process = reader.WS().TransferReader().TransientProcess()
    outcomes = {}
    for index in range(1, process.NbMapped() + 1 if process else 0):
        binder = process.MapItem(index)
        if binder and (entity := entities.get(process.Mapped(index))):
            outcomes[entity] = (binder.HasResult(), binder.Check().HasFailed())
    return outcomes


def _lost(iges: IgesText, outcomes: dict[int, tuple[bool, bool]], roots: set[int]) -> Iterator[str]:
    """The faces, bodies and components that gave no shape, and the boundaries that failed."""
    for entity in range(1, iges.count + 1):
        kind = iges.type_of(entity)
        has_shape, has_failed = outcomes.get(entity, (False, False))
        is_needed = kind in _FACES or kind == _SOLID or (entity in roots and kind in _MATERIAL)
        if kind == _OTHER_FILE:
            yield f"{iges.describe(entity)} keeps a component in another file, and would be left out"
        elif kind in _UNREADABLE:
            yield f"{iges.describe(entity)} is a primitive or a pattern, not a B-rep solid, and would be left out"
        elif (is_needed and not has_shape) or (has_failed and kind in _MATERIAL | _BOUNDARIES):
            yield f"{iges.describe(entity)} cannot be turned into a shape, and would be left out"
