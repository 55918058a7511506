"""The keys of a part case."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    TypeAdapter,
    ValidationError,
    ValidationInfo,
    create_model,
    field_validator,
    model_validator,
)

from studies.errors import suggest
from studies.inputs.faces import Face, FaceRecord, Point
from studies.inputs.quantities import NOT_NEGATIVE, POSITIVE, Coordinate, Count, Length, Number
from studies.inputs.schema import AdaptiveMeshSettings, Case, InputFile, MaterialChoice, Name, Section
from studies.part.analyses import ANALYSES
from studies.part.joints.keys import Body, BoltGroup, Connection
from studies.part.load_cases import LoadCases
from studies.part.nonlinear.keys import Nonlinear
from studies.part.script_parameters import Plain, Script
from studies.part.terms import Heat, Load, Mass, Support

LENGTHS = TypeAdapter(dict[str, Length])  # a built-in part's parameters, between their text and SI


def _zero_as_length(given: Any) -> Any:
    """Nothing needs no unit."""
    return "0 mm" if type(given) in (int, float) and given == 0 else given


def _require_settable(path: Path, parameters: Mapping[str, Any]) -> None:
    """Each fault gets the key of its own parameter."""
    try:
        script = Script(path)
    except (SyntaxError, ValueError, OSError) as error:
        raise ValueError(f"cannot be set, as {path.name} cannot be read: {error}") from None
    faults: list[Any] = []
    for name, given in parameters.items():
        try:
            script.set(name, given)
        except ValueError as error:
            faults.append({"type": "value_error", "loc": (name,), "input": given, "ctx": {"error": error}})
    if faults:
        raise ValidationError.from_exception_data("parameters", faults)


class Geometry(Section):
    """The solid, from exactly one of ``file``, ``script`` and ``part``."""

    file: InputFile | None = None
    """A STEP, IGES or BREP file."""
    script: InputFile | None = None
    """A CadQuery script in millimetres, which leaves its solid or assembly in a variable named `result`. It is run
    with your rights."""
    part: str | None = None
    """The name of a built-in part: "bracket", "piston" or "connecting-rod"."""
    parameters: dict[str, Plain] = Field(default_factory=dict)
    """Values for a script's top-level variables, or a built-in part's lengths. A script gets lengths in millimetres
    and angles in degrees, and also takes plain numbers, true or false, and text."""
    solid: Count | None = None
    """The one solid to take from a file or script that has several, by its number in `crosshead inspect`."""
    material: MaterialChoice | None = None
    """A library material's name, or a table of a material's values. It serves every body that has none of its own."""
    tie_gap: Annotated[Coordinate, NOT_NEGATIVE, BeforeValidator(_zero_as_length)] | None = None
    """The widest gap between two bodies that is tied, in place of the usual limits. With 0, no gap is tied."""

    @field_validator("parameters", mode="before")
    @classmethod
    def _suit_their_source(cls, given: Any, info: ValidationInfo) -> Any:
        if info.data.get("part"):
            return LENGTHS.dump_python(LENGTHS.validate_python(given))
        if info.data.get("script") and given and isinstance(given, Mapping):
            _require_settable(info.data["script"], given)
        return given

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if self.require_one("file", "script", "part") == "file" and self.parameters:
            raise ValueError("parameters belong to a script or a built-in part; a CAD file has none")
        return self


def _known_analysis(given: str) -> str:
    name = given.strip().lower()
    if name not in ANALYSES:
        raise ValueError(f"unknown analysis {given!r}; {suggest(name, ANALYSES)}")
    return name


class PartKeys(Case):
    """All but the analyses' own tables."""

    analyses: Annotated[list[Annotated[str, AfterValidator(_known_analysis)]], Field(min_length=1)] = ["static"]
    """Any of "static", "modal", "buckling", "transient", "harmonic", "thermal", "fatigue" and "collapse". Buckling,
    fatigue and preloaded modes bring the static analysis with them."""
    required_safety_factor: Annotated[Number, POSITIVE] = 1.0
    """The least multiple of the loads that the part must bear. It holds for yield, buckling, collapse and the grip of
    joints alike."""
    geometry: Geometry
    """The solid or assembly, and its material."""
    bodies: dict[str, Body] = Field(default_factory=dict)
    """Settings for one body of an assembly, or for all the bodies that a name stands for."""
    faces: dict[Name, Face] = Field(default_factory=dict)
    """Names for faces, by which supports, loads and ``mesh.refine`` can refer to them."""
    connections: dict[Name, Connection] = Field(default_factory=dict)
    """How two bodies act on each other. Bodies that meet and have no connection are bonded."""
    bolts: dict[Name, BoltGroup] = Field(default_factory=dict)
    """Groups of preloaded bolts. The bolts need not be drawn."""
    supports: list[Support] = Field(default_factory=list)
    """What holds the part. A loaded part needs at least one."""
    loads: list[Load] = Field(default_factory=list)
    """Loads that act together, and in every load case."""
    cases: LoadCases | None = None
    """Up to 200 load cases, each solved and checked by itself; or a [CSV or .xlsx table](../loads.md#load-cases) of
    them."""
    masses: list[Mass] = Field(default_factory=list)
    """Rigid bodies that the part carries, such as a unit on a bracket."""
    heat: list[Heat] = Field(default_factory=list)
    """The conditions of a thermal analysis. Every other face is insulated."""
    probes: dict[Name, Point] = Field(default_factory=dict)
    """Points in the part at which to give results."""
    nonlinear: Nonlinear = Nonlinear()
    """Plasticity and large displacement in the static analysis."""
    mesh: AdaptiveMeshSettings = AdaptiveMeshSettings()
    """How fine the mesh is. Without this table it refines itself."""
    numbered_faces: dict[str, FaceRecord] | None = None
    """A record of each face that was picked by number, which a run writes into its copy of the case. That copy is
    refused if a changed model has altered the face's area or place by over 2 %."""


def _tables() -> dict[str, Any]:
    """One for each analysis that has keys. It has its defaults, or is absent if a key has none."""
    tables = {}
    for name, analysis in ANALYSES.items():
        if fields := analysis.model_fields.values():
            tables[name] = (analysis | None, None if any(field.is_required() for field in fields) else analysis())
    return tables


PartCase = create_model("PartCase", __base__=PartKeys, **_tables())
