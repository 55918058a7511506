"""Tables of case keys, from the pydantic classes and the docstrings under their fields."""

import ast
import inspect
import json
import textwrap
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import Any, get_args, get_origin

from pydantic import TypeAdapter
from pydantic.fields import FieldInfo

from studies.inputs.faces import OnBody
from studies.inputs.quantities import Temperature
from studies.inputs.schema import AdaptiveMeshSettings, Case, MaterialTable, MeshSettings, Section
from tools.reference import kinds
from tools.reference.markdown import anchor, prose, table

Table = type[Section]


@dataclass(frozen=True)
class Place:
    """Where a table stands in a case file."""

    path: str
    is_listed: bool = False

    def __str__(self) -> str:
        return f"`[[{self.path}]]`" if self.is_listed else f"`[{self.path}]`"


@cache
def _attribute_docstrings(model: Table) -> dict[str, str]:
    try:
        definition = ast.parse(textwrap.dedent(inspect.getsource(model))).body[0]
    except OSError:  # create_model made it, so it has no source, and each table's own docstring serves
        docstrings = {places[0].path: inner.__doc__ for inner, places in tables_under(model).items()}
        return {key: docstrings[key] or "" for key in model.__annotations__}
    found = {}
    for statement, following in pairwise(ast.iter_child_nodes(definition)):
        match statement, following:
            case ast.AnnAssign(target=ast.Name(key)), ast.Expr(ast.Constant(str(text))):
                found[key] = text
    return found


def meaning(model: Table, key: str) -> str:
    """The docstring under a key, or nothing."""
    for owner in model.__mro__:
        if issubclass(owner, Section) and key in _attribute_docstrings(owner):
            return prose(_attribute_docstrings(owner)[key])
    return ""


def _tables_in(annotation: Any, place: Place) -> Iterator[tuple[Table, Place]]:
    bare, _ = kinds.parts(annotation)
    if kinds.is_table(bare):
        yield bare, place
    if get_origin(bare) is dict:
        place = Place(f"{place.path}.NAME")
    if get_origin(bare) is list:
        place = Place(place.path, is_listed=True)
    for argument in get_args(bare):
        yield from _tables_in(argument, place)


def tables_under(model: Table, prefix: str = "") -> dict[Table, list[Place]]:
    """Each table below this one, in the order of the keys, with every place where it may stand."""
    found: dict[Table, list[Place]] = {}
    for key, field in model.model_fields.items():
        for inner, place in _tables_in(field.annotation, Place(prefix + key)):
            found.setdefault(inner, []).append(place)
            for deeper, places in tables_under(inner, f"{place.path}.").items():
                found.setdefault(deeper, []).extend(places)
    return found


# The tables that stand on common.md, and their headings there.
SHARED: dict[Table, str] = {
    **{model: str(places[0]) for model, places in tables_under(Case).items()},
    MeshSettings: "`[mesh]`",
    AdaptiveMeshSettings: "`[mesh]` of a part",
    MaterialTable: "Material",
    OnBody: "Faces",
}


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    value = field.get_default(call_default_factory=True)
    if value is None or isinstance(value, Section) or value in ("", (), [], {}):
        return "–"
    if isinstance(value, str):
        return f'`"{value}"`'
    if kinds.is_marked_as(Temperature, field.metadata):
        return f'`"{value - kinds.ZERO_CELSIUS:g} degC"`'
    written = TypeAdapter(field.rebuild_annotation()).dump_python(value)
    return f"`{json.dumps(written, ensure_ascii=False)}`"


def key_table(model: Table, headings: Mapping[Table, str], without: Table = Section) -> str:
    """``headings`` are those of the tables on the same page. The keys of ``without`` stand elsewhere."""

    def link(inner: Table) -> str:
        return f"#{anchor(headings[inner])}" if inner in headings else f"common.md#{anchor(SHARED[inner])}"

    rows = []
    for key, field in model.model_fields.items():
        if key not in without.model_fields:
            rows.append(
                [f"`{key}`", kinds.takes(field.rebuild_annotation(), link), _default(field), meaning(model, key)]
            )
    return table(["Key", "Takes", "Default", "Meaning"], rows)


def case_keys(case: Table) -> Iterator[str]:
    """The paragraphs for one study."""
    own = {model: places for model, places in tables_under(case).items() if model not in SHARED}
    headings = {model: str(places[0]) for model, places in own.items()}
    yield key_table(case, headings, without=Case)
    for model, (first, *others) in own.items():
        yield f"### {first}"
        if others:
            yield f"The same keys serve {', '.join(map(str, others))}."
        yield key_table(model, headings)
