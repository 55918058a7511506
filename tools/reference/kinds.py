"""What a case key takes, in words, from its annotation: "length in `mm`, 5 to 2000"."""

import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic.fields import FieldInfo

from geom import Material
from studies.inputs.faces import Face
from studies.inputs.quantities import Kind, Length, Temperature
from studies.inputs.schema import Section
from tools.reference.markdown import either

ZERO_CELSIUS = 273.15
ANY_SIZE = 1e20  # the bound that only keeps a number finite
PLAIN_WORDS = {
    bool: "`true` or `false`",
    str: "text",
    Any: "see its meaning",
    Path: "[file](common.md#values)",
    Material: "[material](common.md#material)",
}


def parts(annotation: Any) -> tuple[Any, list[Any]]:
    """The bare type, and the validators and constraints on it."""
    if get_origin(annotation) is not Annotated:
        return annotation, []
    bare, *given = get_args(annotation)
    marks = []
    for mark in given:
        marks += mark.metadata if isinstance(mark, FieldInfo) else [mark]
    return bare, marks


def is_table(bare: Any) -> bool:
    return isinstance(bare, type) and get_origin(bare) is None and issubclass(bare, Section)


def is_marked_as(alias: Any, marks: Sequence[Any]) -> bool:
    return all(mark in marks for mark in parts(alias)[1])


def takes(annotation: Any, link: Callable[[type[Section]], str], outer_marks: Sequence[Any] = ()) -> str:
    """``link`` gives the address at which a table is described."""
    bare, marks = parts(annotation)
    marks = [*marks, *outer_marks]
    origin = get_origin(bare)
    arguments = get_args(bare)
    if is_marked_as(Face, marks):
        return "[face](common.md#faces)"
    if is_table(bare):
        return f"[table]({link(bare)})"
    if origin in (Union, UnionType):
        choices = [takes(choice, link, marks) for choice in arguments if choice is not NoneType]
        return "; or ".join(dict.fromkeys(choices))
    if origin is Literal:
        return either([f"`{json.dumps(choice)}`" for choice in arguments])
    if origin is dict:
        return f"{_count(marks)} named, each: {takes(arguments[1], link)}".lstrip()
    if origin is list or arguments[-1:] == (...,):
        count = _count(marks)
        return f"list{count and ' of ' + count}, each: {takes(arguments[0], link)}"
    if origin is tuple:
        items = [takes(item, link) for item in arguments]
        return f"{len(items)} × {items[0]}" if len(set(items)) == 1 else f"({'; '.join(items)})"
    if bare in (int, float):
        return _number(bare, marks)
    return PLAIN_WORDS[bare]


def _limits(marks: Sequence[Any], name: str) -> list[float]:
    return [getattr(mark, name) for mark in marks if hasattr(mark, name)]


def _count(marks: Sequence[Any]) -> str:
    fewest = max(_limits(marks, "min_length"), default=0)
    most = min(_limits(marks, "max_length"), default=0)
    if fewest and most:
        return f"{fewest} to {most}"
    if most:
        return f"up to {most}"
    return f"{fewest} or more" if fewest else ""


@dataclass(frozen=True)
class Bound:
    value: float
    words: str


def _bounds(marks: Sequence[Any]) -> Iterator[Bound]:
    """The tightest from below, and then from above. Those that common.md gives for all keys are left out."""
    if is_marked_as(Length, marks):
        marks = [mark for mark in marks if mark not in parts(Length)[1]]
        if not _limits(marks, "ge"):
            yield Bound(0, "above")
    for tightest, relations in ((max, {"gt": "above", "ge": "at least"}), (min, {"lt": "below", "le": "at most"})):
        bounds = [Bound(value, words) for name, words in relations.items() for value in _limits(marks, name)]
        bounds = [bound for bound in bounds if abs(bound.value) < ANY_SIZE]
        if bounds:
            yield tightest(bounds, key=lambda bound: bound.value)


def _number(bare: type, marks: Sequence[Any]) -> str:
    name = "whole number" if bare is int else "number"
    size = 1.0
    zero = 0.0
    for kind in marks:
        if isinstance(kind, Kind):
            name = f"{kind.name.removeprefix('a ')} in `{kind.usual}`"
            size = kind.convert(1, kind.usual)
    if is_marked_as(Temperature, marks):
        name = "temperature in `degC`"
        zero = ZERO_CELSIUS
    shown = {bound.words: _figure((bound.value - zero) / size) for bound in _bounds(marks)}
    if list(shown) == ["at least", "at most"]:
        return f"{name}, {' to '.join(shown.values())}"
    limits = " and ".join(f"{words} {figure}" for words, figure in shown.items())
    return f"{name}, {limits}" if limits else name


def _figure(value: float) -> str:
    rounded = float(f"{value:.5g}")
    return f"{rounded:g}".replace("e+0", "e").replace("e-0", "e-")
