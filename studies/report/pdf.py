"""Renders a report on A4 pages, with ReportLab."""

from collections.abc import Iterator, Sequence
from io import BytesIO
from itertools import groupby
from pathlib import Path
from string import ascii_uppercase
from typing import Any

from PIL import Image as Bitmap
from reportlab.lib.colors import HexColor
from reportlab.lib.pagesizes import A4
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import BaseDocTemplate, CondPageBreak, Flowable, Frame, Image, PageBreak, PageTemplate, Spacer
from reportlab.platypus import Table as Grid

from studies.report.document import Block, Bullets, Chapter, Document, Listing, Picture
from studies.report.page import Table
from studies.report.pdf_tables import ROOM_TO_START, table_flowables
from studies.report.pdf_text import BOLD, GREY, MONO, REGULAR, Typesetter, style

MARGIN = 18 * mm
WIDTH = A4[0] - 2 * MARGIN
COVER_HEIGHT = 78 * mm
PICTURE_HEIGHT = 110 * mm
JPEG_QUALITY = 92
FOOTER_LENGTH = 90  # characters of the title
# The text's colour and the fill, as on the screen.
_TONES = {
    "good": ("#14632f", "#e7f5ec"),
    "bad": ("#a31515", "#fdeaea"),
    "unsure": ("#7a5600", "#fff6dd"),
    "plain": ("#56606b", "#f3f5f7"),
}
_TITLE = style(16, BOLD, spaceAfter=8)
_CHAPTER = style(12, BOLD, spaceBefore=12, spaceAfter=4)
_BODY = style(8.5, spaceAfter=3)
_STRONG = style(9, BOLD)
_FIGURE = style(20, BOLD)
_BULLET = style(8.5, leftIndent=10, bulletFontSize=8.5, spaceAfter=2)
_SMALL = style(7, textColor=GREY)
_CODE = style(7, MONO, leftIndent=14, firstLineIndent=-14)


def write_pdf(document: Document, path: Path) -> list[str]:
    """Returns a remark, if its font lacks any character."""
    text = Typesetter()
    story = [*_first_page(document, text), *_chapters(document.chapters, text)]
    story += [Spacer(0, 12), text.paragraph(document.provenance, _SMALL)]
    remarks = [text.remark()] if text.remark() else []
    story += [text.paragraph(remark, _SMALL) for remark in remarks]

    short_title = document.title if len(document.title) <= FOOTER_LENGTH else document.title[:FOOTER_LENGTH] + "…"
    revision = document.title_block["Revision"][:20]
    footer = text.paragraph(f"{short_title}, revision {revision}" if revision else short_title, _SMALL)

    def draw_footer(canvas: Canvas, _: Any) -> None:
        _, height = footer.wrap(WIDTH - 20 * mm, MARGIN)
        footer.drawOn(canvas, MARGIN, 13 * mm - height)

    frame = Frame(MARGIN, MARGIN, WIDTH, A4[1] - 2 * MARGIN, 0, 0, 0, 0)
    pages = BaseDocTemplate(
        str(path),
        pagesize=A4,
        pageTemplates=[PageTemplate(frames=[frame], onPageEnd=draw_footer)],
        title=document.title,
        author=document.title_block["Author"],
        subject=document.verdict,
        creator="Crosshead",
        initialFontName=REGULAR,
    )
    pages.build(story, canvasmaker=_NumberedCanvas)
    return remarks


class _NumberedCanvas(Canvas):
    """Each page refers to a form for its "2 of 7", which is filled in once the pages are counted."""

    def showPage(self) -> None:
        self.doForm(f"number{self.getPageNumber()}")
        super().showPage()

    def save(self) -> None:
        count = self.getPageNumber() - 1
        for number in range(1, count + 1):
            self.beginForm(f"number{number}")
            self.setFont(REGULAR, _SMALL.fontSize)
            self.setFillColor(GREY)
            self.drawRightString(MARGIN + WIDTH, 13 * mm - _SMALL.fontSize, f"{number} of {count}")
            self.endForm()
        super().save()


def _first_page(document: Document, text: Typesetter) -> Iterator[Flowable]:
    yield text.paragraph(document.title, _TITLE)
    yield _title_block(document, text)
    colour, _ = _TONES[document.tone]
    lines = [text.paragraph(document.verdict, style(12, BOLD, textColor=HexColor(colour)))]
    if governing := document.governing:
        lines.append(text.paragraph(governing.label, _STRONG))
        if governing.figure:
            lines += [text.paragraph(governing.figure, _FIGURE), text.paragraph(governing.against, _BODY)]
        lines += [text.paragraph(line, _BODY) for line in governing.cause]
    yield _box(lines, document.tone)
    if document.cover:
        yield _side_by_side([document.cover], WIDTH, COVER_HEIGHT, text)
    for caveat in document.caveats:
        yield from _block(caveat, text)
    yield from _block(document.headline, text)


def _title_block(document: Document, text: Typesetter) -> Grid:
    """Two rows of three boxes, each high enough to write in."""
    cells = [
        [text.paragraph(label, _SMALL), text.paragraph(entry, _BODY)] for label, entry in document.title_block.items()
    ]
    commands = [("GRID", (0, 0), (-1, -1), 0.5, GREY), ("VALIGN", (0, 0), (-1, -1), "TOP")]
    return Grid([cells[:3], cells[3:]], WIDTH / 3, style=commands, minRowHeights=[11 * mm] * 2, spaceAfter=8)


def _box(lines: Sequence[Flowable], tone: str) -> Grid:
    colour, fill = _TONES[tone]
    commands = [
        ("BACKGROUND", (0, 0), (-1, -1), HexColor(fill)),
        ("LINEBEFORE", (0, 0), (0, -1), 4, HexColor(colour), "butt"),
        ("LEFTPADDING", (0, 0), (-1, -1), 9),
        ("TOPPADDING", (0, 1), (-1, -1), 0),
    ]
    return Grid([[line] for line in lines], WIDTH, style=commands, splitInRow=1, spaceAfter=6)


def _chapters(chapters: Sequence[Chapter], text: Typesetter) -> Iterator[Flowable]:
    """Those that are folded on the screen come last, as appendices."""
    for chapter in chapters:
        if not chapter.is_folded:
            yield from _chapter(chapter.title, chapter.blocks, text)
    appendices = [chapter for chapter in chapters if chapter.is_folded]
    if appendices:
        yield PageBreak()
    for letter, chapter in zip(ascii_uppercase, appendices, strict=False):
        yield from _chapter(f"Appendix {letter}. {chapter.title}", chapter.blocks, text)


def _chapter(title: str, blocks: Sequence[Block], text: Typesetter) -> Iterator[Flowable]:
    """Pictures that are not wide stand two to a row."""
    flowables: list[Flowable] = []
    for is_narrow, run in groupby(blocks, lambda block: isinstance(block, Picture) and not block.is_wide):
        if is_narrow:
            narrow = [block for block in run if isinstance(block, Picture)]
            pairs = [narrow[first : first + 2] for first in range(0, len(narrow), 2)]
            flowables += [_side_by_side(pair, WIDTH / 2, PICTURE_HEIGHT, text) for pair in pairs]
        else:
            flowables += [flowable for block in run for flowable in _block(block, text)]

    # A title is not left alone at the foot of a page.
    first_height = flowables[0].wrap(WIDTH, A4[1])[1] if isinstance(blocks[0], Picture) else ROOM_TO_START
    yield CondPageBreak(first_height + 3 * _CHAPTER.leading)
    yield text.paragraph(title, _CHAPTER)
    yield from flowables


def _block(block: Block, text: Typesetter) -> Iterator[Flowable]:
    if isinstance(block, Table):
        yield from table_flowables(block, WIDTH, text)
    elif isinstance(block, Picture):
        yield _side_by_side([block], WIDTH, PICTURE_HEIGHT, text)
    elif isinstance(block, Bullets):
        lines = [text.paragraph(line, _BULLET, bullet="•") for line in block.lines]
        yield from [_box([text.paragraph(block.title, _STRONG), *lines], block.tone)] if block.tone else lines
    elif isinstance(block, Listing):
        for line in block.text.splitlines():
            indent = "\N{NO-BREAK SPACE}" * (len(line) - len(line.lstrip()))
            yield text.paragraph(indent + line.lstrip(), _CODE) if line else Spacer(0, 4)
    else:
        yield text.paragraph(block, _BODY)


def _side_by_side(pictures: Sequence[Picture], width: float, height: float, text: Typesetter) -> Grid:
    """Each within that width and height, over its caption."""
    cells = [[_image(each.path, width - 12, height), text.paragraph(each.caption, _SMALL)] for each in pictures]
    commands = [("VALIGN", (0, 0), (-1, -1), "TOP"), ("ALIGN", (0, 0), (-1, -1), "CENTER")]
    return Grid([cells], width, style=commands, hAlign="LEFT", spaceAfter=4)


def _image(path: Path, width: float, height: float) -> Image:
    """Of an animation, its first frame. A JPEG goes into a PDF as it is, and takes a fraction of the room."""
    encoded = BytesIO()
    with Bitmap.open(path) as bitmap:
        bitmap.convert("RGB").save(encoded, "JPEG", quality=JPEG_QUALITY, subsampling=0)
    encoded.seek(0)
    return Image(encoded, width, height, kind="proportional")
