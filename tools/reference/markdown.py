"""The little Markdown that the pages need."""

import re
from collections.abc import Iterable, Sequence


def prose(docstring: str | None) -> str:
    """A docstring's text on one line, with its ``code`` as `code`."""
    return " ".join((docstring or "").replace("``", "`").split())


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [_row(header), "|" + "---|" * len(header), *map(_row, rows)]
    return "\n".join(lines)


def _row(cells: Sequence[str]) -> str:
    return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"


def anchor(heading: str) -> str:
    """As GitHub makes it."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def either(choices: Sequence[str]) -> str:
    """As in "a, b or c"."""
    *others, last = choices
    return f"{', '.join(others)} or {last}" if others else last
