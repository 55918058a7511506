"""Text for the PDF. It is never read as markup, and no character is dropped."""

import unicodedata
from functools import cache
from xml.sax.saxutils import escape

from reportlab.lib.colors import HexColor
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.cidfonts import UnicodeCIDFont
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import Paragraph

from studies.report.fonts import font_file

REGULAR = "DejaVuSans"
BOLD = "DejaVuSans-Bold"
MONO = "DejaVuSansMono"
INK = HexColor("#1d232a")
GREY = HexColor("#56606b")
# Standard fonts that a PDF viewer supplies, each with an encoding that has the same characters.
_VIEWERS_FONTS = {"STSong-Light": "gbk", "HeiseiMin-W3": "cp932", "HYSMyeongJo-Medium": "euc_kr"}
_RIGHT_TO_LEFT = ("R", "AL")  # which would be drawn backwards


def style(size: float, font: str = REGULAR, **more: object) -> ParagraphStyle:
    keys = {"fontName": font, "fontSize": size, "leading": 1.3 * size, "textColor": INK, "bulletFontName": REGULAR}
    return ParagraphStyle("", **(keys | more))


@cache
def _embedded(font: str) -> TTFont:
    loaded = TTFont(font, font_file(font))
    pdfmetrics.registerFont(loaded)
    return loaded


@cache
def _viewers_font(character: str) -> str | None:
    if unicodedata.east_asian_width(character) not in ("W", "F"):
        return None
    for font, encoding in _VIEWERS_FONTS.items():
        if character.encode(encoding, "ignore"):
            pdfmetrics.registerFont(UnicodeCIDFont(font))
            return font
    return None


def _code(character: str) -> str:
    return f"U+{ord(character):04X}"


class Typesetter:
    """Makes paragraphs, and remembers the characters that the embedded fonts lack."""

    def __init__(self) -> None:
        self._lacking: dict[str, None] = {}
        for font in (REGULAR, BOLD, MONO):
            _embedded(font)

    def paragraph(self, text: str, look: ParagraphStyle, bullet: str | None = None) -> Paragraph:
        markup = escape(text) if text.isascii() and text.isprintable() else self._markup(text, look.fontName)
        return Paragraph(markup, look, bulletText=bullet)

    def _markup(self, text: str, font: str) -> str:
        glyphs = _embedded(font).face.charToGlyph
        pieces = []
        for character in unicodedata.normalize("NFC", text):
            is_drawn = ord(character) in glyphs and unicodedata.bidirectional(character) not in _RIGHT_TO_LEFT
            if is_drawn or character.isspace():
                pieces.append(escape(character))
                continue
            self._lacking[character] = None
            other = _viewers_font(character)
            pieces.append(f'<font name="{other}">{character}</font>' if other else f"[{_code(character)}]")
        return "".join(pieces)

    def remark(self) -> str:
        """Empty if the embedded fonts have had every character so far."""
        if not self._lacking:
            return ""
        return (
            f"The font in report.pdf lacks these characters: {', '.join(map(_code, self._lacking))}. Chinese, Japanese "
            "and Korean ones are left to the viewer's own fonts, and any other stands as its code. report.html has all."
        )
