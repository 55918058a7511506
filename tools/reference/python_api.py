"""The Python API, from the packages' ``__init__.pyi`` and the docstrings of what they list.

A class is listed with the attributes that its docstring names, and with its own methods and properties. Left out are:
those whose docstring ends in ``:meta private:``, as they serve the other packages alone; those that override one that
is not listed; and the methods of loads, supports and the like, which only the solver calls.
"""

import dataclasses
import inspect
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from types import FunctionType, ModuleType
from typing import Any

import docstring_parser
from docstring_parser import Docstring

import fem
import geom
import mechanisms
import studies
from fem.model.terms import Term
from fem.physics.heat import HeatCondition
from tools.reference.markdown import anchor, prose, table

PACKAGES = (studies, geom, fem, mechanisms)
PRIVATE = ":meta private:"
MEMBERS = (FunctionType, classmethod, staticmethod, property, cached_property)
WIDTH = 100  # of a signature on one line


def parse(docstring: str | None) -> Docstring:
    return docstring_parser.parse(docstring or "", docstring_parser.DocstringStyle.GOOGLE)


def paragraphs(docstring: Docstring) -> list[str]:
    """All that comes before its sections."""
    return [prose(text) for text in (docstring.description or "").split("\n\n") if text.strip()]


@dataclass(frozen=True)
class Entry:
    """A public name, such as "geom.Part" or "geom.Part.export", and what it stands for."""

    name: str
    target: Any

    @cached_property
    def docstring(self) -> Docstring:
        if isinstance(self.target, Mapping):  # data, which can have no docstring of its own
            return parse(f"A read-only mapping, with the keys {', '.join(f'`{key}`' for key in self.target)}.")
        return parse(inspect.getdoc(self.target))

    def section(self, title: str) -> dict[str, str]:
        """Each name under "param" (Args) or "attribute" (Attributes), with its meaning."""
        items = [item for item in self.docstring.params if item.args[0] == title]
        return {item.arg_name: prose(item.description) for item in items}

    @property
    def is_called(self) -> bool:
        """A class without Args is a result or an error, which the user does not build."""
        return bool(self.section("param")) if inspect.isclass(self.target) else callable(self.target)

    @property
    def parameters(self) -> list[inspect.Parameter]:
        if not self.is_called:
            return []
        parameters = inspect.signature(self.target).parameters
        return [parameter for name, parameter in parameters.items() if name != "self"]

    def members(self) -> Iterator["Entry"]:
        if not inspect.isclass(self.target) or issubclass(self.target, Term | HeatCondition):
            return
        inherited = {name for base in self.target.__mro__[1:] for name in vars(base)}
        if self._public_base:
            inherited -= {member.last_name for member in self._public_base.members()}
        for name, member in vars(self.target).items():
            if name.startswith("_") or name in inherited or not isinstance(member, MEMBERS):
                continue
            if PRIVATE not in (member.__doc__ or ""):
                yield Entry(f"{self.name}.{name}", getattr(self.target, name))

    @property
    def last_name(self) -> str:
        return self.name.rpartition(".")[2]

    @property
    def heading(self) -> str:
        return f"class `{self.name}`" if inspect.isclass(self.target) else f"`{self.name}`"

    @property
    def _as_called(self) -> str:
        """A method is called on an instance: static_result.to_pyvista."""
        if "self" not in inspect.signature(self.target).parameters:
            return self.name
        owner = self.name.split(".")[1]
        instance = re.sub(r"(?<=.)([A-Z])", r"_\1", owner).lower()
        return f"{instance}.{self.last_name}"

    @cached_property
    def _public_base(self) -> "Entry | None":
        bases = getattr(self.target, "__bases__", ())
        return next(
            (entry for entry in public_names() if inspect.isclass(entry.target) and entry.target in bases), None
        )

    def signature(self) -> str:
        """Without annotations, and with each default as one would type it."""
        plain = [
            parameter.replace(annotation=parameter.empty, default=self._default(parameter))
            for parameter in self.parameters
        ]
        arguments = str(inspect.Signature(plain))
        if len(self._as_called + arguments) <= WIDTH:
            return self._as_called + arguments
        lines = [str(parameter) for parameter in plain]
        keyword_only = [parameter.kind == parameter.KEYWORD_ONLY for parameter in plain]
        if any(keyword_only):
            lines.insert(keyword_only.index(True), "*")
        return f"{self._as_called}(\n" + "".join(f"    {line},\n" for line in lines) + ")"

    def _default(self, parameter: inspect.Parameter) -> Any:
        fields = dataclasses.fields(self.target) if dataclasses.is_dataclass(self.target) else ()
        for field in fields:
            if field.name == parameter.name and field.default_factory is not dataclasses.MISSING:
                return field.default_factory()
        return parameter.default

    def blocks(self, level: str = "###") -> Iterator[str]:
        yield f"{level} {self.heading}"
        if self.is_called:
            yield f"```python\n{self.signature()}\n```"
        yield from paragraphs(self.docstring)
        if base := self._public_base:
            yield f"It also has all that [`{base.name}`](#{anchor(base.heading)}) has."
        properties = [member for member in self.members() if not member.is_called]
        attributes = self.section("attribute")
        attributes |= {each.last_name: " ".join(paragraphs(each.docstring)) for each in properties}
        for heading, meanings in (("Argument", self.section("param")), ("Attribute", attributes)):
            if meanings:
                yield table([heading, "Meaning"], [[f"`{name}`", text] for name, text in meanings.items()])
        yield from self._outcomes()
        for member in self.members():
            if member.is_called:
                yield from member.blocks(level + "#")

    def _outcomes(self) -> Iterator[str]:
        if self.docstring.returns:
            returned = self.docstring.returns
            yield "**Returns:** " + prose(": ".join(filter(None, [returned.type_name, returned.description])))
        for error in self.docstring.raises:
            yield f"**Raises `{error.type_name}`:** {prose(error.description)}"


def names_in(package: ModuleType) -> list[Entry]:
    """Functions first, as they are where one starts."""
    entries = [Entry(f"{package.__name__}.{name}", getattr(package, name)) for name in package.__all__]
    return sorted(entries, key=lambda entry: (not inspect.isroutine(entry.target), entry.name))


def public_names() -> list[Entry]:
    return [entry for package in PACKAGES for entry in names_in(package)]


def python_api() -> Iterator[str]:
    for package in PACKAGES:
        entries = names_in(package)
        yield f"## `{package.__name__}`"
        yield paragraphs(parse(package.__doc__))[0]
        yield ", ".join(f"[`{entry.last_name}`](#{anchor(entry.heading)})" for entry in entries)
        for entry in entries:
            yield from entry.blocks()
