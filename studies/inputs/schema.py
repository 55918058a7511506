"""The building blocks of every study's case, and plain messages for what fails to validate."""

import datetime
import typing
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from itertools import pairwise
from pathlib import Path
from types import UnionType
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    PlainValidator,
    ValidationError,
    ValidationInfo,
    model_validator,
)

from geom.materials import MATERIALS, Material, find_material
from studies.display import show
from studies.errors import InputError, suggest
from studies.inputs.quantities import POSITIVE, Kind, Length, Number, Ratio, Stress, Time, reads

CASE_FORMAT = 1
MAX_FAULTS = 8  # in one message
LONGEST_ENTRY = 200  # characters, in a title block


class Section(BaseModel):
    """A table of a case file. Values are SI once read."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _choices_in_any_case(cls, given: Any) -> Any:
        if not isinstance(given, Mapping):
            return given
        annotations = {key: field.annotation for key, field in cls.model_fields.items()}
        return {key: _as_listed(value, annotations.get(key)) for key, value in given.items()}

    def require_one(self, *keys: str) -> str:
        """The one of ``keys`` that is given."""
        given = [key for key in keys if getattr(self, key) is not None]
        if len(given) != 1:
            found = f"not {' and '.join(given)} together" if given else "none is there"
            raise ValueError(f"give exactly one of {', '.join(keys)}; {found}")
        return given[0]


def _as_listed(given: Any, annotation: Any) -> Any:
    """A fixed choice as its key lists it: "CONICAL" is "conical", and "2" is 2. Anything else is left as it is."""
    origin = typing.get_origin(annotation)
    arguments = typing.get_args(annotation)
    if origin is Literal and isinstance(given, str):
        choices = {str(choice).casefold(): choice for choice in arguments}
        return choices.get(given.strip().casefold(), given)
    if origin is list and isinstance(given, list | tuple):
        return [_as_listed(item, arguments[0]) for item in given]
    if origin in (Annotated, typing.Union, UnionType):
        for argument in arguments:
            given = _as_listed(given, argument)
    return given


def check_name(name: str) -> str:
    if not name.strip() or "." in name or len(name) > 60 or not name.isprintable():
        raise ValueError("a name has 1 to 60 printable characters and no dot, as it becomes part of a key")
    return name


def _find_file(path: Path, info: ValidationInfo) -> Path:
    folder = (info.context or {}).get("folder", Path())
    for spelling in (path, Path(str(path).replace("\\", "/"))):
        try:
            if (folder / spelling).is_file():
                return Path(folder / spelling).resolve()
        except OSError as error:
            raise ValueError(f"cannot look for {str(path)[:80]!r}: {error.strerror}") from None
    raise ValueError(f"there is no file {str(folder / path)!r}; paths are relative to the case file")


class MaterialTable(Section):
    """A material is a name from [the library](../materials.md), such as "S355", or a table of these keys."""

    youngs_modulus: Stress
    """Young's modulus."""
    poisson_ratio: Annotated[Number, Field(gt=-1, lt=0.5)]
    """Poisson's ratio."""
    density: Annotated[float, *reads("density", "kg/m^3"), POSITIVE]
    """The density."""
    yield_strength: Stress
    """The yield strength. It is used as it stands, however thick the part is."""
    thermal_expansion: Annotated[float, *reads("expansion per kelvin", "1/K")] | None = None
    """The coefficient of linear expansion, which any load by temperature needs."""
    conductivity: Annotated[float, *reads("thermal conductivity", "W/m/K"), POSITIVE] | None = None
    """The thermal conductivity, which a thermal analysis needs."""
    tensile_strength: Stress | None = None
    """The tensile strength in the part's own section, which fatigue needs. It is at least the yield strength."""
    hardening: tuple[tuple[Ratio, Stress], ...] = ()
    """Points of plastic strain and true stress, which start at zero strain and the yield strength, and never fall.
    Without them the material is perfectly plastic."""
    group: str | None = None
    """The material group of the FKM guideline, which fatigue needs: "steel", "forged steel", "stainless", "cast steel",
    "GJS", "GJM", "GJL", "wrought aluminium" or "cast aluminium"."""

    @model_validator(mode="after")
    def _yields_first(self) -> Self:
        if self.tensile_strength and self.tensile_strength < self.yield_strength:
            raise ValueError(f"tensile_strength is below the yield strength, {show(self.yield_strength, 'MPa')}")
        return self


def _read_material(given: Any) -> Material:
    if isinstance(given, str | Material):
        return find_material(given)
    return Material(**dict(MaterialTable.model_validate(given)))


def _write_material(material: Material) -> str | dict[str, Any]:
    if MATERIALS.get(material.name) == material:
        return material.name
    table = MaterialTable.model_construct(**asdict(material)).model_dump(exclude_defaults=True)
    if (material.tensile_strength or 0) < material.yield_strength:  # as in a library's copy with a higher yield
        table.pop("tensile_strength", None)
    return table


def number_or(kind: Kind, table: type[Section]) -> tuple[Any, ...]:
    """Annotations for a key that holds a positive quantity, or a table to work it out from."""

    def read(given: Any, info: ValidationInfo) -> float | Section:
        if isinstance(given, dict):
            return table.model_validate(given, context=info.context)
        value = kind.parse(given)
        if not value > 0:
            raise ValueError(f"must be above 0, and is {given!r}")
        return value

    def write(value: float | Section) -> Any:
        return value.model_dump(exclude_none=True) if isinstance(value, Section) else kind.text(value)

    return kind, PlainValidator(read), PlainSerializer(write)


def rising_times(points: list[tuple[float, float]]) -> list[tuple[float, float]]:
    times = [time for time, _ in points]
    if not times or times[0] < 0 or any(later <= earlier for earlier, later in pairwise(times)):
        raise ValueError("the times must start at 0 or later, and rise from each point to the next")
    return points


Name = Annotated[str, AfterValidator(check_name)]
InputFile = Annotated[Path, AfterValidator(_find_file), PlainSerializer(lambda path: path, return_type=Any)]
MaterialChoice = Annotated[Material, PlainValidator(_read_material), PlainSerializer(_write_material)]


# 8.8 may come as a number, or with a decimal comma.
BoltGrade = Annotated[str, BeforeValidator(lambda given: str(given).strip().replace(",", "."))]


class MeshSettings(Section):
    """How fine the mesh is. With neither ``size`` nor ``sizes``, the study chooses."""

    size: Length | None = None
    """The element size of a single mesh."""
    sizes: Annotated[list[Length], Field(min_length=2, max_length=12)] | None = None
    """The element sizes of a convergence study, in which the finest mesh gives the values. It wins over ``size``."""
    refine: dict[str, Length] = Field(default_factory=dict)
    """A smaller element size for a named face or body. In a convergence study it holds on the finest mesh, and grows in
    step on the others."""
    tolerance: Annotated[Ratio, Field(gt=0, le=0.5)] = 0.05
    """The largest mesh uncertainty that passes in a convergence study."""
    time_limit: Annotated[Time, Field(gt=0, le=1e6)] | None = None
    """How long one attempt of the mesher may take. Without it, the limit grows with the mesh."""

    @model_validator(mode="after")
    def _distinct(self) -> Self:
        if self.sizes and len(set(self.sizes)) < len(self.sizes):
            raise ValueError(f"sizes has a size twice ({show(self.sizes, 'mm')})")
        return self

    def scaled(self, factor: float) -> Self:
        """For a study's larger or smaller part."""
        size = None if self.size is None else factor * self.size
        sizes = None if self.sizes is None else [factor * each for each in self.sizes]
        return self.model_copy(update={"size": size, "sizes": sizes})

    def series(self, default: float) -> list[float]:
        """The sizes to run, coarse to fine."""
        return sorted(self.sizes or [self.size or default], reverse=True)


class AdaptiveMeshSettings(MeshSettings):
    """A part takes one key more. With an ``accuracy``, or with no size at all, its mesh refines itself."""

    accuracy: Annotated[Ratio, Field(gt=0, le=0.5)] | None = None
    """Refine until the peak stresses and the stiffnesses hold to this share, starting from any ``size``. It cannot
    stand beside ``sizes``. With no size and no accuracy, the run aims at 2 %."""

    @model_validator(mode="after")
    def _one_way_to_refine(self) -> Self:
        if self.sizes and self.accuracy:
            raise ValueError("give sizes or an accuracy, not both")
        return self

    @property
    def is_adaptive(self) -> bool:
        return bool(self.accuracy or not (self.size or self.sizes))


def _as_line(given: Any) -> str:
    """A TOML date or a whole number is taken as it was typed. 1.10 could not be, as it reads as 1.1."""
    if isinstance(given, bool) or not isinstance(given, str | int | datetime.date):
        raise ValueError(f"expected text in quotes, a date or a whole number, not {given!r:.80}")
    line = " ".join(str(given).split())
    if len(line) > LONGEST_ENTRY:
        raise ValueError(f"has {len(line)} characters, and the title block has room for {LONGEST_ENTRY}")
    return line


Line = Annotated[str, BeforeValidator(_as_line)]


class TitleBlock(Section):
    """The head of the report. An entry that is left out is a line to fill in by hand."""

    project: Line = ""
    """The project or product that the design belongs to."""
    author: Line = ""
    """Who made the calculation."""
    revision: Line = ""
    """The design's revision, as text or a whole number."""
    date: Line = ""
    """The date of issue, as text or a TOML date. It is never filled in from the clock."""
    checked_by: Line = ""
    """Who checked the calculation."""


class Case(Section):
    format: Literal[1] = 1
    """The format of the case file. A run writes it into its copy of the case."""
    study: str
    """Which study to run, such as "part" or "compressor"."""
    title: str = ""
    """The report's title. Without it, the study's name serves."""
    report: TitleBlock | None = None
    """The report's title block."""


Model = TypeVar("Model", bound=BaseModel)


def validate(model: type[Model], data: Mapping[str, Any], folder: Path) -> Model:
    try:
        return model.model_validate(data, context={"folder": folder})
    except ValidationError as error:
        # A misspelt key also leaves the right one missing: the misspelling goes first.
        faults = sorted(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
        raise InputError("\n".join(_explain(model, fault) for fault in faults[:MAX_FAULTS])) from None


_BOUNDS = {
    "greater_than": ("gt", "above"),
    "greater_than_equal": ("ge", "at least"),
    "less_than": ("lt", "below"),
    "less_than_equal": ("le", "at most"),
}


def _explain(model: type[BaseModel], fault: Any) -> str:
    path = [str(part) for part in fault["loc"] if part != "[key]"]
    kind = fault["type"]
    given = fault["input"]
    if kind == "extra_forbidden":
        cause = f"unknown key; {suggest(path[-1], _keys_at(model, path[:-1]))}"
    elif kind == "missing":
        cause = "a value is missing" if path[-1].isdigit() else "this key is required; add it"
    elif kind == "value_error":
        cause = str(fault["ctx"]["error"])
    elif kind in _BOUNDS:
        key, words = _BOUNDS[kind]
        bound = fault["ctx"][key]
        has_unit = isinstance(given, str) and bool(given.strip(" 0123456789.,eE+-"))
        in_si = " in SI units" if has_unit and bound else ""
        cause = f"must be {words} {bound:g}{in_si}, and is {given!r}"
    elif kind in ("model_type", "dict_type"):
        cause = f"expected a table of keys, not {given!r:.80}"
    else:
        cause = f"{fault['msg'].replace('Input should', 'should')}, not {given!r:.80}"
    return f"{'.'.join(path)}: {cause}" if path else cause


def _sections(annotation: Any) -> Iterator[type[BaseModel]]:
    if annotation is Material:
        yield MaterialTable
    elif isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in typing.get_args(annotation):
        yield from _sections(argument)


def _keys_at(model: type[BaseModel], path: list[str]) -> list[str]:
    for part in path:  # names of the user's own, and list positions, leave the model as it is
        if part in model.model_fields:
            model = next(_sections(model.model_fields[part].annotation), model)
    return list(model.model_fields)
