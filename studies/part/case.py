"""The keys of a part case."""

from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, create_model, model_validator

from studies.errors import suggest
from studies.inputs.faces import Face, FaceRecord, Point
from studies.inputs.quantities import NOT_NEGATIVE, POSITIVE, Coordinate, Count, Length, Number
from studies.inputs.schema import AdaptiveMeshSettings, Case, InputFile, MaterialChoice, Name, Section
from studies.part.analyses import ANALYSES
from studies.part.joints.keys import Body, BoltGroup, Connection
from studies.part.load_cases import LoadCases
from studies.part.nonlinear.keys import Nonlinear
from studies.part.terms import Heat, Load, Mass, Support


def _zero_as_length(given: Any) -> Any:
    """Nothing needs no unit."""
    return "0 mm" if type(given) in (int, float) and given == 0 else given


class Geometry(Section):
    file: InputFile | None = None
    script: InputFile | None = None
    part: str | None = None
    parameters: dict[str, Length] = Field(default_factory=dict)
    solid: Count | None = None
    material: MaterialChoice | None = None
    tie_gap: Annotated[Coordinate, NOT_NEGATIVE, BeforeValidator(_zero_as_length)] | None = None

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if self.require_one("file", "script", "part") != "part" and self.parameters:
            raise ValueError("parameters belong to a built-in part")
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
