"""The finished report as text, tables and picture files. The HTML page and the PDF are two renderings of it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from studies.checks.findings import Check, Findings, Value, failures
from studies.checks.governing import governing, is_trusted, margin_text, tighter_limit, with_margin
from studies.inputs.schema import TitleBlock
from studies.report.check_tables import notable_checks, routine_checks
from studies.report.page import Page, Plot, Scene, Table

LONGEST_LIST = 70  # characters
_LIST_OF_PLAIN_VALUES = re.compile(r"\[\n((?: +[^\s\[\]{].*,\n)+) *\]")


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
    title_block: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Picture:
    path: Path
    caption: str
    is_wide: bool


@dataclass(frozen=True)
class Bullets:
    """With a ``tone``, they stand in a box of its colour."""

    lines: Sequence[str]
    title: str = ""
    tone: str = ""


@dataclass(frozen=True)
class Listing:
    text: str


Block = str | Table | Picture | Bullets | Listing


@dataclass(frozen=True)
class Chapter:
    """One that ``is_folded`` opens with a click on the screen, and is an appendix on paper."""

    title: str
    blocks: Sequence[Block]
    is_folded: bool = False


@dataclass(frozen=True)
class Governing:
    """The governing check: its ``figure`` in large type, what that is held ``against``, and the ``cause``."""

    label: str
    figure: str = ""
    against: str = ""
    cause: Sequence[str] = ()


@dataclass(frozen=True)
class Document:
    """All that comes before the ``chapters`` is the first screen. ``caveats`` qualify the verdict."""

    title: str
    title_block: Mapping[str, str]
    verdict: str
    tone: str
    governing: Governing | None
    caveats: Sequence[Bullets]
    cover: Picture | None
    headline: Table
    chapters: Sequence[Chapter]
    values: Table
    provenance: str


def compose(
    heading: Heading,
    page: Page,
    pictures: Mapping[Plot | Scene, Picture],
    case_text: str,
    provenance: Mapping[str, str],
) -> Document:
    """``pictures`` has those of the page's figures that were drawn."""
    found = Findings(dict(heading.values), list(heading.checks))
    is_one_run = bool(heading.values)  # and no summary of many
    return Document(
        title=heading.title,
        title_block=_title_block(heading.title_block),
        verdict=heading.verdict,
        tone=heading.tone,
        governing=_governing(heading.checks) if is_one_run else None,
        caveats=_caveats(heading),
        cover=_cover(page, governing(heading.checks), pictures) if is_one_run else None,
        headline=page.headline,
        chapters=_chapters(heading, page, pictures, case_text),
        values=Table("", ["Key", "Value"], [[key, found.text(key)] for key in heading.values]),
        provenance=" · ".join(f"{name} {version}" for name, version in provenance.items()),
    )


def _title_block(given: Mapping[str, str]) -> dict[str, str]:
    entries = {key.replace("_", " ").capitalize(): given.get(key, "") for key in TitleBlock.model_fields}
    return entries | {"Signature": ""}


def _governing(checks: Sequence[Check]) -> Governing:
    check = governing(checks)
    if check is None:
        return Governing("No design check", cause=["This run holds the design to no limit, so it has no margin."])
    if not is_trusted(checks):
        return Governing("No margin can be given", cause=[f"As far as these numbers go, this governs. {check}."])

    value, reference = check.figures()
    against = f"at least {reference} required" if check.relation == "≥" else f"at most {reference} allowed"
    if margin := margin_text(check):
        against += f", a margin of {margin}"
    cause = [check.note] if check.note else []
    if tighter := tighter_limit(checks):
        cause.append(f"Closer to its limit, though no safety factor: {with_margin(tighter)}.")
    return Governing(f"Governing: {check.name}", value, against, cause)


def _cover(page: Page, check: Check | None, pictures: Mapping[Plot | Scene, Picture]) -> Picture | None:
    """A ring that is not round the governing place must not be taken for it."""
    figure = page.cover(check)
    if figure is None or figure not in pictures:
        return None
    picture = pictures[figure]
    if check and isinstance(figure, Scene) and figure.scale[0] and not figure.match(check):
        return replace(picture, caption=f"{picture.caption}. The governing check has no picture of its own")
    return picture


def _caveats(heading: Heading) -> list[Bullets]:
    failed = failures(heading.checks)
    if all(check.kind == "design" for check in failed):
        governs = governing(heading.checks)
        failed = [check for check in failed if check is not governs]
        failed_title = "Also failed"
    else:
        failed.sort(key=lambda check: check.kind == "design")
        failed_title = "Failed"
    boxes = [
        Bullets([f"{check}. {check.note}".strip() for check in failed], failed_title, "bad"),
        Bullets(heading.warnings, "Warnings: read these before you use the numbers", "unsure"),
        Bullets(heading.not_checked, "Not checked: the verdict says nothing about these ways of failing", "plain"),
    ]
    return [box for box in boxes if box.lines]


def _chapters(heading: Heading, page: Page, pictures: Mapping[Plot | Scene, Picture], case_text: str) -> list[Chapter]:
    routine = routine_checks(heading.checks)
    count = sum(len(table.rows) for table in routine)
    chapters = [
        Chapter(page.inputs_title, [table for table in page.inputs if table.rows]),
        Chapter("Checks that govern, fail or come close", notable_checks(heading.checks)),
        Chapter(f"Checks that pass routinely ({count})", routine, is_folded=True),
    ]
    for section in page.sections:
        blocks = [item if isinstance(item, str | Table) else pictures.get(item) for item in section.items]
        chapters.append(Chapter(section.title, [block for block in blocks if block]))
    chapters += [
        Chapter("Remarks", [Bullets(heading.remarks)] if heading.remarks else []),
        Chapter("Assumptions and limits", [Bullets(page.assumptions)]),
        Chapter(
            "The case file, with every default", [Listing(_compact(case_text))] if case_text else [], is_folded=True
        ),
    ]
    return [chapter for chapter in chapters if chapter.blocks]


def _compact(toml: str) -> str:
    """With each short list on one line."""

    def on_one_line(found: re.Match[str]) -> str:
        items = [line.strip().removesuffix(",") for line in found[1].splitlines()]
        line = f"[{', '.join(items)}]"
        return line if len(line) <= LONGEST_LIST else found[0]

    return _LIST_OF_PLAIN_VALUES.sub(on_one_line, toml)
