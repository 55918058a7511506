"""The ``inspect`` and ``mesh`` commands: a CAD file without a case."""

import json
import sys
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from geom import Assembly, GeometryError, mesh_part
from geom.errors import Fault
from geom.materials import Material, find_material
from geom.meetings import Meeting
from geom.mesh_files import mesh_format
from geom.part import outer_faces
from geom.repair.diagnosis import box_of
from geom.repair.intake import Intake, take_in
from geom.units import mm
from studies.checks.findings import Findings, Value
from studies.cli.body_tables import body_entries, body_table, meeting_entries, meeting_table
from studies.cli.face_page import write_face_page
from studies.cli.face_picture import faulty_faces, numbered_faces
from studies.cli.shown_faces import ShownFace, shown_faces
from studies.cli.terminal import print_table
from studies.display import show
from studies.errors import InputError, blame
from studies.inputs.quantities import Kind
from studies.part.joints.connections import as_one_part
from studies.part.joints.gaps import surveyed_meetings
from studies.part.joints.seams import Survey
from studies.part.sources import read_shape
from studies.report.output import results_document
from studies.report.page import Table
from studies.report.picture import draw_alone

QUICK_TO_MEASURE = 200  # faces: with no more, the exact meetings take a second or two


@dataclass(frozen=True)
class _Model:
    """What ``inspect`` found. The ``assembly`` has the sound solids; ``is_whole`` if they are all the material."""

    intake: Intake
    assembly: Assembly | None
    is_whole: bool
    meetings: list[Meeting] | None
    faces: list[ShownFace]
    warnings: list[str]
    notes: list[str]

    @property
    def numbered(self) -> list[ShownFace]:
        return [face for face in self.faces if face.number]


def inspect_file(path: Path, material: str, as_json: bool, picture: Path | None, body: str | None = None) -> None:
    with blame(path.name, material="--material", body="--body"):
        shape, unit = read_shape(path)
        made_of = find_material(material)
        model = _examine(take_in(shape), made_of, only=body)
    title = path.name if body is None else f"{path.name}, body {model.intake.bodies.names[0]}"
    values = _measure(model)
    faults = model.intake.faults
    notes = [*model.intake.repairs, *model.warnings, *model.notes]
    if as_json:
        document = results_document("inspect", values) | {"file_unit": unit, "material": made_of.name}
        print(json.dumps(document | _entries(model), indent=1))
    else:
        print_table(_value_table(title, unit, made_of.name, values))
        _print_tables(model)
    lines = [*notes, *(f"Fault: {fault}." for fault in faults)]
    if faults:
        lines.append("A case refuses these faults. Repair the model in your CAD system, or omit the bodies at fault.")
    if not as_json and len(model.intake.found) > 1:
        lines.append("--body NAME shows one body, with the numbers that { body = NAME, select = NUMBER } takes.")
    elif not as_json and body is not None:
        name = json.dumps(model.intake.bodies.names[0], ensure_ascii=False)
        lines.append(f"Choose a face with {{ body = {name}, select = NUMBER }}.")
    if picture:
        lines += _draw(model, title, picture, notes)
    print(*lines, sep="\n", file=sys.stderr if as_json else sys.stdout)


def _examine(intake: Intake, material: Material, only: str | None) -> _Model:
    """All the bodies, or ``only`` one."""
    one_of_several = only is not None and len(intake.found) > 1
    is_whole = intake.has_all_material
    if only is not None:
        intake = intake.without(set(range(len(intake.found))) - {intake.bodies.find_one(only)})
        is_whole = is_whole or not (intake.faults or intake.meant_solid)
    sound = intake.without({index for index, body in enumerate(intake.found) if body.faults})
    assembly = None
    meetings = None
    warnings = []
    survey = Survey(None)
    if sound.found:
        materials = (material,) * len(sound.found)
        assembly = Assembly(sound.solids, materials, faces={}, names=sound.bodies.names, aliases=sound.bodies.aliases)
        try:
            meetings = _meetings(assembly, survey)
        except GeometryError as error:
            warnings.append(f"Where the bodies meet is not known: {error}")

    whole = as_one_part(assembly, survey) if assembly and not intake.faults else None
    bonded = whole.solids if whole else None
    notes = []
    if assembly and _is_large(assembly):
        notes.append("The areas and overlaps between so many faces are estimates, from facets.")
    if not bonded and len(intake.found) > 1:
        notes.append("The bodies are not bonded into one part, so their faces are numbered one body after another.")
    shapes = bonded or [body.shape for body in intake.found]
    faces = shown_faces(shapes, intake.bodies.names, bool(bonded), one_of_several)
    return _Model(intake, assembly, is_whole, meetings, faces, warnings, notes)


def _meetings(assembly: Assembly, survey: Survey) -> list[Meeting]:
    return surveyed_meetings(assembly, survey) if _is_large(assembly) else assembly.meetings


def _is_large(assembly: Assembly) -> bool:
    return len(assembly.solids) > 1 and len(outer_faces(assembly.solids)) > QUICK_TO_MEASURE


def _measure(model: _Model) -> dict[str, Value]:
    """A model that has lost material has no mass to give."""
    faces = [face.shape for face in model.numbered]
    mass = model.assembly.mass_properties if model.assembly and model.is_whole else None
    found = Findings()
    found.add("solids", len(model.intake.solids))
    found.add("faces", len(faces))
    if faces:
        found.add("size", np.ptp(box_of(faces), axis=0) * mm, "mm")
    if mass:
        found.add("volume", mass.volume, "cm³")
    found.add("area", sum(face.Area() for face in faces) * mm**2, "mm²")
    if mass:
        (xx, xy, xz), (_, yy, yz), (_, _, zz) = mass.inertia
        found.add("mass", mass.mass, "kg")
        found.add("centroid", mass.centroid, "mm")
        found.add("inertia", [xx, yy, zz, xy, yz, xz], "kg·m²")
    return found.values


def _entries(model: _Model) -> dict[str, Any]:
    """What --json prints beside the values, in SI."""
    assembly = model.assembly
    faults = model.intake.faults
    return {
        "faces": [_face_entry(face) | {"near": face.near} for face in model.numbered],
        "bodies": body_entries(assembly, model.meetings) if assembly else [],
        "meetings": meeting_entries(assembly, model.meetings or []) if assembly else [],
        "repairs": model.intake.repairs,
        "faults": [_fault_entry(fault) for fault in faults],
        "warnings": [*map(str, faults), *model.warnings],
    }


def _face_entry(face: ShownFace) -> dict[str, Any]:
    return {
        "number": face.number,
        "type": face.shape.geomType().lower(),
        "area": face.shape.Area() * mm**2,
        "centre": (face.shape.Center() * mm).toTuple(),
        "body": face.body,
    }


def _fault_entry(fault: Fault) -> dict[str, Any]:
    point = fault.point and [x * mm for x in fault.point]
    return {"body": fault.body or None, "faces": fault.faces, "point": point, "words": fault.words}


def _print_tables(model: _Model) -> None:
    if model.assembly and len(model.assembly.solids) > 1:
        print_table(body_table(model.assembly))
        if model.meetings is not None:
            print_table(meeting_table(model.assembly, model.meetings))
    print_table(_face_table(model.numbered, with_bodies=len(model.intake.found) > 1))


def _draw(model: _Model, title: str, picture: Path, notes: Sequence[str]) -> Iterator[str]:
    """Writes the picture, and the page beside it, and says so."""
    faults = model.intake.faults
    picture.parent.mkdir(parents=True, exist_ok=True)
    try:
        if any(fault.faces for fault in faults):
            draw_alone(faulty_faces(model.numbered, faults), picture)
            yield f"The faults are drawn in red in {picture}"
        else:
            draw_alone(numbered_faces(model.numbered), picture)
            yield f"Face numbers are drawn in {picture}"
    except (RuntimeError, ValueError) as error:
        yield str(error)
    page = picture.with_suffix(".html")
    write_face_page(page, title, model.faces, faults, notes)
    yield f"Open {page} to turn the model, and click a face for the line that picks it"


def _value_table(title: str, unit: str, material: str, values: Mapping[str, Value]) -> Table:
    names = {"mass": f"mass in {material}", "inertia": "inertia about it (xx, yy, zz, xy, yz, xz)"}
    rows = [["unit in the file", unit]]
    rows += [[names.get(key, key), str(value)] for key, value in values.items()]
    return Table(title, ["", ""], rows)


def _face_table(faces: Sequence[ShownFace], with_bodies: bool) -> Table:
    header = ["Face", "Type", "Area", "Centre"]
    rows = []
    for entry in map(_face_entry, faces):
        centre = np.round(entry["centre"], 9)
        row = [str(entry["number"]), entry["type"], show(entry["area"], "mm²"), show(centre, "mm")]
        rows.append([*row, entry["body"]] if with_bodies else row)
    return Table("", [*header, "Body"] if with_bodies else header, rows)


def mesh_file(path: Path, size: str, out: Path) -> None:
    try:
        length = Kind("length", "mm").parse(size)
    except ValueError as error:
        raise InputError(f"--size: {error}") from None
    with blame("--out"):
        mesh_format(out)
    with blame(path.name, size="--size"):
        shape, _ = read_shape(path)
        bodies = Assembly.from_shape(shape, "S235")  # any material gives the same mesh
        part = as_one_part(bodies, Survey(None)) or bodies
        numbers = range(1, len(outer_faces(part.solids)) + 1)
        face_sets = {str(number): (number,) for number in numbers}
        mesh = mesh_part(replace(part, faces=face_sets), length)
    out.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=out.parent) as folder:  # so that a failure spares an earlier mesh
        mesh.write(Path(folder, out.name))
        for written in Path(folder).iterdir():
            written.replace(out.parent / written.name)
    gap = show(mesh.volume / part.mass_properties.volume - 1, "%", 2)
    for note in (*part.repairs, *mesh.notes):
        print(note)
    if not part.is_bonded:
        print("The bodies do not bond into one part, so they are meshed apart: they share no node, and may overlap.")
    print(f"Wrote {out}: {len(mesh.cells):,} tetrahedra, {mesh.dofs:,} unknowns, volume {gap} off the CAD's")
