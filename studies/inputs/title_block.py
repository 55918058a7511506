"""The case's ``[report]`` table: who made the report, and for what."""

import datetime
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict

LONGEST_ENTRY = 200  # characters


def _as_line(given: Any) -> str:
    """A TOML date or a whole number is taken as it was typed. 1.10 could not be, as it reads as 1.1."""
    if isinstance(given, bool) or not isinstance(given, str | int | datetime.date):
        raise ValueError(f"expected text in quotes, a date or a whole number, not {given!r:.80}")
    line = " ".join(str(given).split())
    if len(line) > LONGEST_ENTRY:
        raise ValueError(f"has {len(line)} characters, and the title block has room for {LONGEST_ENTRY}")
    return line


Line = Annotated[str, BeforeValidator(_as_line)]


class TitleBlock(BaseModel):
    """The head of the report. An entry that is left out is a line to fill in by hand."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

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
