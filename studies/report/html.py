"""Writes ``report.html``: one file, with its pictures inside, that needs no network."""

import base64
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from geom.mesh_files import plain_names
from studies.checks.findings import Check, Value, failures
from studies.display import show
from studies.report.interactive import interactive
from studies.report.page import Page, Plot, Scene, Table, short_title
from studies.report.plots import save_plot, write_curves
from studies.report.render import Renderer

_KINDS = {
    "design": "Design: is the machine good enough?",
    "verification": "Verification: do independent computations agree?",
    "published": "Published figures beside ours (these do not affect the verdict)",
}


@dataclass(frozen=True)
class Heading:
    """What a report opens with. ``tone`` is "good", "bad" or "unsure"."""

    title: str
    verdict: str
    tone: str
    checks: Sequence[Check] = ()
    warnings: Sequence[str] = ()
    remarks: Sequence[str] = ()
    not_checked: Sequence[str] = ()
    values: Mapping[str, Value] = field(default_factory=dict)


def start_pictures(folder: Path, page: Page, renderer: Renderer) -> None:
    """The renderer draws the scenes while this process goes on."""
    if page.figures:
        (folder / "pictures").mkdir(exist_ok=True)
    names = _file_names(page.figures)
    renderer.draw({folder / "pictures" / name: each for each, name in names.items() if isinstance(each, Scene)})


def write_report(
    folder: Path, heading: Heading, page: Page, case_text: str, provenance: Mapping[str, str], renderer: Renderer | None
) -> list[str]:
    """Also writes ``curves/``; and ``pictures/``, if those have been started on a ``renderer``.

    Returns why any picture is missing.
    """
    from jinja2 import Environment, FileSystemLoader

    names = _file_names(page.figures)
    _write_plots(folder, names, pictures=bool(renderer))
    turnable = None
    if renderer and isinstance(page.lead, Scene):
        turnable = (page.lead.title, interactive(page.lead))
    reason = renderer.wait() if renderer else ""
    missing = [reason] if reason else []

    sections = []
    for section in page.sections:
        blocks = [_block(item, folder, names) for item in section.items]
        if any(blocks):
            sections.append((section.title, [block for block in blocks if block]))
    checks = {}
    for kind, title in _KINDS.items():
        checks[title] = [_row(check) for check in heading.checks if check.kind == kind]

    templates = Environment(loader=FileSystemLoader(Path(__file__).parent), autoescape=True, trim_blocks=True)
    html = templates.get_template("report.html.j2").render(
        heading=heading,
        page=page,
        failed=failures(heading.checks),
        remarks=[*heading.remarks, *missing],
        checks=checks,
        sections=sections,
        turnable=turnable,
        case_text=case_text,
        provenance=provenance,
    )
    (folder / "report.html").write_text(html, encoding="utf-8")
    return missing


def _file_names(figures: Sequence[Plot | Scene]) -> dict[Plot | Scene, str]:
    names = plain_names(short_title(figure) for figure in figures)
    return {figure: name.lower().replace("_", "-") for figure, name in zip(figures, names, strict=True)}


def _block(item: str | Table | Plot | Scene, folder: Path, names: Mapping[Plot | Scene, str]) -> dict[str, Any]:
    """What the template needs of one item. Empty for a figure that was not drawn."""
    if isinstance(item, str):
        return {"text": item}
    if isinstance(item, Table):
        return {"table": item}
    path = next(folder.glob(f"pictures/{names[item]}.*"), None)
    if path is None:
        return {}
    encoded = base64.b64encode(path.read_bytes()).decode()
    return {
        "image": f"data:image/{path.suffix[1:]};base64,{encoded}",
        "caption": item.title,
        "wide": isinstance(item, Scene) and len(item.views) > 1,
    }


def _write_plots(folder: Path, names: Mapping[Plot | Scene, str], pictures: bool) -> None:
    for figure, name in names.items():
        if isinstance(figure, Plot):
            (folder / "curves").mkdir(exist_ok=True)
            write_curves(figure, folder / "curves" / f"{name}.csv")
            if pictures:
                save_plot(figure, folder / "pictures" / f"{name}.png")


def _row(check: Check) -> dict[str, Any]:
    gap, tolerance = check.gap()
    reference = show(check.reference, check.shown)
    return {
        "check": check,
        "value": show(check.value, check.shown),
        "reference": reference if check.relation == "≈" else f"{check.relation} {reference}",
        "gap": gap,
        "tolerance": tolerance,
        "word": _outcome(check),
    }


def _outcome(check: Check) -> str:
    if check.kind != "published":
        return "pass" if check.passed else "FAIL"
    if not check.passed:
        return "differs"
    return "matches" if check.relation == "≈" else "within"
