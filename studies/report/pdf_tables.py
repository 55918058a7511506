"""Fits a table to the width of a page."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from reportlab.lib.colors import HexColor
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.platypus import CondPageBreak, Flowable, LongTable, Spacer

from studies.report.page import Table
from studies.report.pdf_text import BOLD, GREY, Typesetter, style

# In points.
PADDING = 3
WIDEST_WORD = 110  # a longer one is broken
ROOM_TO_START = 70  # for a title, a header and a row
KEPT_WHOLE = 14  # rows: a table with no more starts where it has room
ROW_HEIGHT = 11
_SHORT_CELL = 14  # characters: a number with its unit, which stays on one line
_TITLE = style(8.5, BOLD, spaceBefore=4, spaceAfter=3)
_HEADER = style(7.5, BOLD)
_CELL = style(7.5)
_NOTE = style(6.8, textColor=GREY)
_RULE = HexColor("#d5dae0")
_HEADER_FILL = HexColor("#f3f5f7")
_MARKED_FILL = HexColor("#fff6dd")


def table_flowables(table: Table, width: float, text: Typesetter) -> Iterator[Flowable]:
    """One that is too wide goes on in further tables, each with the first column again."""
    least, natural = _column_widths(table)
    for number, columns in enumerate(_column_groups(least, width)):
        title = f"{table.title or 'The table above'}, continued" if number else table.title
        is_short = len(table.rows) <= KEPT_WHOLE
        yield CondPageBreak(ROOM_TO_START + (ROW_HEIGHT * len(table.rows) if is_short else 0))
        if title:
            yield text.paragraph(title, _TITLE)
        yield _grid(table, columns, _shared_out(width, least[columns], natural[columns]), text)
        yield Spacer(0, 6)


def _column_widths(table: Table) -> tuple[np.ndarray, np.ndarray]:
    """The least that breaks no word, and that which breaks no line."""

    def width(words: str, look: Any) -> float:
        return stringWidth(words, look.fontName, look.fontSize) + 2 * PADDING + 1

    least = []
    natural = []
    for column, heading in enumerate(table.header):
        cells = {row[column] for row in table.rows}
        words = {word for cell in cells for word in (cell.split() if len(cell) >= _SHORT_CELL else [cell])}
        widths = [width(word, _HEADER) for word in heading.split()] + [width(word, _CELL) for word in words]
        least.append(min(max(widths, default=2 * PADDING + 1), WIDEST_WORD))
        natural.append(max([least[-1], width(heading, _HEADER), *(width(cell, _CELL) for cell in cells)]))
    return np.array(least), np.array(natural)


def _column_groups(least: np.ndarray, width: float) -> list[list[int]]:
    groups = [[0]]
    for column in range(1, len(least)):
        if least[groups[-1]].sum() + least[column] > width:
            groups.append([0])
        groups[-1].append(column)
    return groups


def _shared_out(width: float, least: np.ndarray, natural: np.ndarray) -> list[float]:
    """What is to spare goes to the columns whose lines would break."""
    if natural.sum() <= width:
        return list(natural * width / natural.sum())
    wanted = np.minimum(natural, width) - least
    return list(least + wanted * (width - least.sum()) / wanted.sum())


def _grid(table: Table, columns: Sequence[int], widths: Sequence[float], text: Typesetter) -> LongTable:
    rows: list[list[Any]] = [[text.paragraph(table.header[column], _HEADER) for column in columns]]
    commands: list[tuple[Any, ...]] = [
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        ("LEFTPADDING", (0, 0), (-1, -1), PADDING),
        ("RIGHTPADDING", (0, 0), (-1, -1), PADDING),
        ("TOPPADDING", (0, 0), (-1, -1), 1.5),
        ("BOTTOMPADDING", (0, 0), (-1, -1), 2),
        ("BACKGROUND", (0, 0), (-1, 0), _HEADER_FILL),
    ]
    for number, cells in enumerate(table.rows):
        first = len(rows)
        rows.append([text.paragraph(cells[column], _CELL) for column in columns])
        if table.notes and table.notes[number]:
            rows.append([text.paragraph(table.notes[number], _NOTE), *("" for _ in columns[1:])])
            commands.append(("SPAN", (0, first + 1), (-1, first + 1)))
            commands.append(("NOSPLIT", (0, first), (-1, first + 1)))
        last = len(rows) - 1
        commands.append(("LINEBELOW", (0, last), (-1, last), 0.4, _RULE))
        if number in table.marked:
            commands.append(("BACKGROUND", (0, first), (-1, last), _MARKED_FILL))
    return LongTable(rows, widths, style=commands, repeatRows=1, splitInRow=1)
