"""Draws a page's figures, and writes its report."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from geom.mesh_files import plain_names
from studies.checks.findings import Check
from studies.report.document import Heading, Picture, compose
from studies.report.html import write_html
from studies.report.interactive import interactive
from studies.report.page import Page, Plot, Scene, short_title
from studies.report.peaks import with_peak_marked
from studies.report.plots import save_plot, write_curves
from studies.report.render import Renderer


def start_pictures(folder: Path, page: Page, renderer: Renderer, governing: Check | None = None) -> None:
    """The renderer draws the scenes while this process goes on. The cover and each stress have their peak marked."""
    if page.figures:
        (folder / "pictures").mkdir(exist_ok=True)
    cover = page.cover(governing)
    scenes = {}
    for figure, name in _file_names(page.figures).items():
        if not isinstance(figure, Scene):
            continue
        if figure is cover:
            figure = with_peak_marked(figure, governing)
        elif figure.scale[1] == "MPa":
            figure = with_peak_marked(figure, None)
        scenes[folder / "pictures" / name] = figure
    renderer.draw(scenes)


def write_report(
    folder: Path,
    heading: Heading,
    page: Page,
    case_text: str,
    provenance: Mapping[str, str],
    renderer: Renderer | None,
    pdf: bool = False,
) -> list[str]:
    """Also writes ``curves/``; and ``pictures/``, if those have been started on a ``renderer``.

    Returns what is missing from the report, and why.
    """
    names = _file_names(page.figures)
    _write_plots(folder, names, pictures=bool(renderer))
    turnable = None
    if renderer and isinstance(page.lead, Scene):
        turnable = (page.lead.title, interactive(page.lead))
    reason = renderer.wait() if renderer else ""
    missing = [reason] if reason else []

    heading = replace(heading, remarks=[*heading.remarks, *missing])
    document = compose(heading, page, _drawn(folder, names), case_text, provenance)
    write_html(document, turnable, folder / "report.html")
    if pdf:
        from studies.report.pdf import write_pdf

        missing += write_pdf(document, folder / "report.pdf")
    return missing


def _file_names(figures: Sequence[Plot | Scene]) -> dict[Plot | Scene, str]:
    names = plain_names(short_title(figure) for figure in figures)
    return {figure: name.lower().replace("_", "-") for figure, name in zip(figures, names, strict=True)}


def _write_plots(folder: Path, names: Mapping[Plot | Scene, str], pictures: bool) -> None:
    for figure, name in names.items():
        if isinstance(figure, Plot):
            (folder / "curves").mkdir(exist_ok=True)
            write_curves(figure, folder / "curves" / f"{name}.csv")
            if pictures:
                save_plot(figure, folder / "pictures" / f"{name}.png")


def _drawn(folder: Path, names: Mapping[Plot | Scene, str]) -> dict[Plot | Scene, Picture]:
    pictures = {}
    for figure, name in names.items():
        if path := next(folder.glob(f"pictures/{name}.*"), None):
            is_wide = isinstance(figure, Scene) and len(figure.views) > 1
            pictures[figure] = Picture(path, figure.title, is_wide)
    return pictures
