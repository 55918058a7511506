"""The commands and their flags, from the cyclopts app."""

import inspect
from collections.abc import Iterator

from cyclopts import Argument

from studies.cli.commands import app
from tools.reference.markdown import prose, table
from tools.reference.python_api import paragraphs, parse


def _as_typed(argument: Argument) -> str:
    if argument.is_positional_only() or argument.is_flag():
        return argument.name
    return f"{argument.name} …"


def _meaning(argument: Argument) -> str:
    text = prose(argument.parameter.help)
    default = argument.field_info.default
    if default is None or argument.required or argument.is_flag() or "By default" in text:
        return text
    return f"{text} By default, `{default}`."


def commands() -> Iterator[str]:
    yield from map(prose, app.help.split("\n\n"))
    for name in app:
        if name.startswith("-"):
            continue
        command = app[name]
        arguments = list(command.assemble_argument_collection(parse_docstring=True))
        usage = [_as_typed(each) if each.required else f"[{_as_typed(each)}]" for each in arguments]
        yield f"## {name}"
        yield f"`{' '.join(['crosshead', name, *usage])}`"
        yield from paragraphs(parse(inspect.getdoc(command.default_command)))
        if arguments:
            yield table(["Argument", "Meaning"], [[f"`{_as_typed(each)}`", _meaning(each)] for each in arguments])
