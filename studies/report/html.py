"""Renders a report as one HTML file, with its pictures inside, that needs no network."""

import base64
from pathlib import Path

from studies.report.document import Document


def write_html(document: Document, turnable: tuple[str, str] | None, path: Path) -> None:
    """``turnable`` is the caption and the markup of a 3D view."""
    from jinja2 import Environment, FileSystemLoader

    templates = Environment(loader=FileSystemLoader(Path(__file__).parent), autoescape=True, trim_blocks=True)
    templates.filters["embedded"] = _embedded
    templates.filters["kind"] = lambda block: type(block).__name__
    html = templates.get_template("report.html.j2").render(document=document, turnable=turnable)
    path.write_text(html, encoding="utf-8")


def _embedded(picture: Path) -> str:
    encoded = base64.b64encode(picture.read_bytes()).decode()
    return f"data:image/{picture.suffix[1:]};base64,{encoded}"
