"""From a part's case to its problem: builds the solid, finds its faces, and makes the model's terms."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from fem.model.terms import Load
from geom import Assembly, GeometryError, Part
from geom.cad_files import read_bodies
from geom.repair.intake import Intake, take_in
from studies.checks.stability import Required
from studies.errors import InputError, blame, suggest
from studies.inputs.faces import names_a_body
from studies.part import terms
from studies.part.analyses import ANALYSES
from studies.part.analyses.base import Analysis
from studies.part.case import LENGTHS, Geometry, PartKeys
from studies.part.joints.connections import as_one_part, bonded_whole, join, tie_bodies
from studies.part.joints.pieces import held_faces, loose_pieces
from studies.part.joints.seams import Survey
from studies.part.load_cases import read_load_cases
from studies.part.numbered_faces import has_numbers, record_faces, require_same_numbering
from studies.part.problem import Problem
from studies.part.sources import BUILT_IN, built_in, run_script


class _Faces:
    """The part, which gains a named face for each choice that is not a name already."""

    def __init__(self, part: Part) -> None:
        self.part = part
        self.choices: list[Any] = []
        self.numbers_run_on = False

    def add(self, key: str, name: str, choice: Any) -> None:
        self.choices.append(choice)
        with blame(key):
            self.part = self.part.with_faces({name: self._on_bodies(choice) if self.numbers_run_on else choice})

    def _on_bodies(self, choice: Any) -> Any:
        """With each bare face number as its body's own."""
        if isinstance(choice, list):
            return [self._on_bodies(item) for item in choice]
        if not isinstance(choice, int):
            return choice
        bodies = zip(self.part.names, self.part.solids, strict=True)
        faces = [{"body": name, "select": own} for name, solid in bodies for own in range(1, len(solid.Faces()) + 1)]
        if not 1 <= choice <= len(faces):
            raise GeometryError(f"there is no face {choice}; they run from 1 to {len(faces)}")
        return faces[choice - 1]

    def name_of(self, key: str, choice: Any, field: str = ".face") -> str:
        """A name as it is; anything else is a selector, and gets its key as a name."""
        if isinstance(choice, str) and choice in self.part.faces:
            return choice
        # CadQuery would take a bare word such as "top" for a view direction.
        if isinstance(choice, str) and choice.replace("-", "").replace("_", "").replace(" ", "").isalnum():
            known = suggest(choice, self.part.faces)
            raise InputError(f"{key}{field}: no face is named {choice!r} under [faces]; {known}")
        self.add(f"{key}{field}", key, choice)
        return key

    def loads(self, key: str, entries: Sequence[terms.Load]) -> list[Load]:
        return [
            entry.build("" if entry.face is None else self.name_of(f"{key}.{index}", entry.face))
            for index, entry in enumerate(entries)
        ]


def problem_from(case: PartKeys) -> Problem:
    wanted = {name: _analysis(case, name) for name in case.analyses}
    cases = read_load_cases(case.cases) if isinstance(case.cases, Path) else case.cases or {}
    faces = _Faces(_part(case))
    for name, selector in case.faces.items():
        if names_a_body(selector):
            faces.add(f"faces.{name}", name, selector)
    bodies = faces.part
    survey = Survey(case.geometry.tie_gap)
    whole = None if case.connections else as_one_part(bodies, survey)
    faces.part = whole or bodies  # so that face numbers are those that inspect prints
    # That numbers the faces of bodies that do not bond one body after another.
    faces.numbers_run_on = not (whole or case.connections or (survey.asked and as_one_part(bodies, Survey(None))))
    for name, selector in case.faces.items():
        if not names_a_body(selector):
            faces.add(f"faces.{name}", name, selector)
    connections = {
        name: entry.build(
            [faces.name_of(f"connections.{name}.faces.{i}", face, "") for i, face in enumerate(entry.faces or ())]
        )
        for name, entry in case.connections.items()
    }
    bolts = {
        name: entry.build(faces.name_of(f"bolts.{name}.holes", entry.holes, "")) for name, entry in case.bolts.items()
    }
    supports = []
    for index, entry in enumerate(case.supports):
        face = faces.name_of(f"supports.{index}", entry.face)
        with blame(f"supports.{index}"):
            supports.append(entry.build(face, default_name=face if face == entry.face else str(index)))
    loads = faces.loads("loads", case.loads)
    case_loads = {name: faces.loads(f"cases.{name}.loads", own.loads) for name, own in cases.items()}
    masses = [entry.build(faces.name_of(f"masses.{index}", entry.face)) for index, entry in enumerate(case.masses)]
    heat = [entry.build(faces.name_of(f"heat.{index}", entry.face)) for index, entry in enumerate(case.heat)]
    if case.geometry.script and case.geometry.parameters and has_numbers(faces.choices):
        as_written = case.geometry.model_copy(update={"parameters": {}})
        require_same_numbering(bodies, _part(case.model_copy(update={"geometry": as_written})))
    if whole:
        joined = bonded_whole(faces.part, bodies, survey)
    else:
        joined = tie_bodies(faces.part, connections, survey, held_faces(supports))
    return Problem(
        joined=joined,
        bolts=bolts,
        wanted=wanted,
        supports=supports,
        loads=loads,
        cases=case_loads,
        masses=masses,
        heat=heat,
        probes=case.probes,
        nonlinear=case.nonlinear,
        mesh=case.mesh,
        required=Required(case.required_safety_factor, dict(case)["buckling"].required_factor),
        face_records=record_faces(faces.part, faces.choices, case.numbered_faces or {}),
        parameters=case.geometry.model_dump()["parameters"],
    )


def _analysis(case: PartKeys, name: str) -> Analysis:
    if table := dict(case).get(name):
        return table
    for key, field in ANALYSES[name].model_fields.items():
        if field.is_required():
            raise InputError(f"{name}.{key}: this key is required for a {name} analysis; add it")
    return ANALYSES[name]()


def _part(case: PartKeys) -> Part:
    """An assembly, unless it is built in."""
    geometry = case.geometry
    if geometry.material is None and (geometry.part or not case.bodies):
        raise InputError("geometry.material: this key is required; add it")
    if geometry.part is not None:
        if case.bodies or case.connections:
            raise InputError("geometry.part: a built-in part is one body, and has neither bodies nor connections")
        assert geometry.material
        lengths = LENGTHS.validate_python(geometry.parameters)
        return built_in(BUILT_IN, geometry.part, lengths, geometry.material, "geometry")
    key = "geometry.file" if geometry.file else "geometry.script"
    with blame(key, material="geometry.material", materials="bodies", omit="bodies"):
        intake = take_in(_shape(geometry))
        materials: dict[str | int, Any] = {name: own.material for name, own in case.bodies.items() if own.material}
        omitted = [name for name, own in case.bodies.items() if own.omit]
        try:
            return Assembly.from_shape(intake, geometry.material, materials=materials, omit=omitted)
        except GeometryError as error:
            if error.faults and (others := _faults_among_sound(case, intake, materials, omitted)):
                lines = [f"{error}.", "Among the sound bodies alone:", *(f"- {fault}" for fault in others)]
                raise GeometryError("\n".join(lines), faults=error.faults) from None
            raise


def _faults_among_sound(
    case: PartKeys, intake: Intake, materials: Mapping[str | int, Any], omitted: Sequence[str]
) -> list[str]:
    """What would be refused next. Connections may name a faulty body, so a case that has any is not surveyed."""
    faulty = [name for name, body in zip(intake.bodies.names, intake.found, strict=True) if body.faults]
    if case.connections or case.bolts:
        return []
    try:
        sound = Assembly.from_shape(intake, case.geometry.material, materials=materials, omit=[*omitted, *faulty])
    except GeometryError:  # the file is damaged, or no body is sound
        return []
    joined = join(sound, {}, case.geometry.tie_gap, held=())
    return [*joined.faults, *(loose_pieces(joined) if case.loads or case.cases else ())]


def _shape(geometry: Geometry) -> Any:
    source = geometry.file or geometry.script
    assert source
    if geometry.file and source.suffix.lower() == ".py":
        raise InputError("geometry.file: a script is code, and runs only when given as geometry.script")
    shape = read_bodies(source) if geometry.file else run_script(source, geometry.parameters)
    if not geometry.solid:
        return shape
    found = take_in(shape)
    if len(found.solids) < geometry.solid and not found.faults:
        raise InputError(f"geometry.solid: there are only {len(found.solids)} solids")
    return found.only(geometry.solid)
