"""A finished run, and the verdict that follows from its checks."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from studies.checks.findings import Check, Findings, Kind, Value, failures
from studies.checks.governing import governing
from studies.errors import suggest
from studies.registry import find_study

if TYPE_CHECKING:
    from PIL.Image import Image

    from studies.report.page import Page


def with_warnings(word: str, count: int) -> str:
    """As in "PASS, with 2 warnings"."""
    if not count:
        return word
    return f"{word}, with 1 warning" if count == 1 else f"{word}, with {count} warnings"


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """A finished run, as ``run`` and ``analyse`` return it. ``result[key]`` is one of its values, in SI.

    Attributes:
        study: The kind of study, such as "compressor".
        title: The case's title, or else the study's name.
        values: Each value with its SI unit, under its key in ``results.json``.
        checks: Every check, passed or failed.
        warnings: What bears on safety. The verdict counts them.
        timings: The time that each stage took, in s.
        fe: False if finite elements were skipped.
        case_files: ``case.toml`` with every default filled in, and the files that it reads, by name.
        solution: The study's own meshes and fields, in SI. Its type depends on the study.
        remarks: What is worth knowing, but does not bear on safety.
        not_checked: The ways of failing that the run says nothing about.
        source: A digest of the case file's path, which tells case files apart. Empty if there was no file.
        title_block: The entries of the case's ``[report]`` table that are filled in, by key.
    """

    study: str
    title: str
    values: Mapping[str, Value]
    checks: tuple[Check, ...]
    warnings: tuple[str, ...]
    timings: Mapping[str, float]
    fe: bool
    case_files: Mapping[str, bytes]
    solution: Any
    remarks: tuple[str, ...] = ()
    not_checked: tuple[str, ...] = ()
    source: str = ""
    title_block: Mapping[str, str] = field(default_factory=dict)

    def __getitem__(self, key: str) -> Any:
        """The SI number, or tuple of numbers, under a key of ``results.json``.

        Args:
            key: A dotted key, such as "torque.lower".

        Raises:
            KeyError: This run has no such value. The message suggests the nearest key.
        """
        if key not in self.values:
            raise KeyError(f"no value {key!r}; {suggest(key, self.values)}")
        return self.values[key].value

    def __contains__(self, key: object) -> bool:
        """Whether this run has a value under ``key``."""
        return key in self.values

    @property
    def exit_code(self) -> int:
        """3 if a verification check fails, else 1 if a design check does, else 0."""
        if self._fails("verification"):
            return 3
        return 1 if self._fails("design") else 0

    def _fails(self, kind: Kind) -> bool:
        return any(check.kind == kind and not check.passed for check in self.checks)

    @property
    def governing(self) -> Check | None:
        """The design check that fails by most; else the safety factor with the least margin; else the design check
        with the least margin. None if there is no design check. It is only as trustworthy as the verdict says.
        """
        return governing(self.checks)

    @property
    def verified(self) -> bool:
        """Finite elements were not skipped, and every verification check passes."""
        return self.fe and self.exit_code != 3

    @property
    def tone(self) -> str:
        """The verdict's colour: "bad" if it fails, "unsure" if it is unverified or has warnings, else "good".

        :meta private:
        """
        if self.exit_code:
            return "bad"
        return "good" if self.verified and not self.warnings else "unsure"

    @property
    def verdict(self) -> str:
        """PASS, FAIL, UNVERIFIED or NOT TRUSTWORTHY, with the number of warnings and the reason."""
        fails = self._fails("design")
        if self.exit_code == 3:
            word = "NOT TRUSTWORTHY"
            reason = "a verification check is out of tolerance. Do not use these numbers."
            if fails:
                reason += " As far as they go, the design FAILS a check."
        elif not self.fe:
            word = "UNVERIFIED"
            reason = "closed form only, without finite elements."
            reason += " The design FAILS a check." if fails else " No design check fails."
        elif fails:
            word = "FAIL"
            reason = "the design fails a check."
        else:
            word = "PASS"
            reason = "every check passes."
        return f"{with_warnings(word, len(self.warnings))}: {reason}"

    def save(self, folder: str | Path, *, pictures: bool = True, pdf: bool = False) -> Path:
        """Write the run folder: the report, ``results.json``, the case and the study's own files.

        Args:
            folder: Where to write. An earlier run there is replaced, and other files are left alone.
            pictures: False leaves out plots and 3D pictures. The curves are still written as CSV.
            pdf: True also writes the report as ``report.pdf``, laid out for A4.

        Returns:
            The path of ``report.html``.

        Raises:
            InputError: The folder cannot be written to, holds a sweep, or has a file in the way that no run wrote.
            OSError: Writing failed, as on a full disk. An earlier result is unchanged.
        """
        from studies.report.output import save
        from studies.report.render import Renderer

        with Renderer() as renderer:
            report, _, _ = save(self, Path(folder), renderer if pictures else None, pdf)
        return report

    def plot(self, figure: str = "", path: str | Path | None = None) -> "Image":
        """Draw one of the report's figures.

        Args:
            figure: Part of its title, in any letter case. By default, the report's first picture of a field.
            path: A file to save it in as well, in the format of its suffix.

        Returns:
            A Pillow image, which shows itself in a notebook.

        Raises:
            InputError: No figure has that in its title. The message lists the titles.
            RuntimeError: A 3D picture could not be drawn, as where there is no OpenGL library.
        """
        from studies.report.picture import picture

        return picture(self.page(), figure, path)

    def page(self) -> "Page":
        """The report's tables and figures as data, with nothing drawn yet.

        :meta private:
        """
        found = Findings(dict(self.values), list(self.checks))
        return find_study(self.study).present(self.solution, found)

    def __repr__(self) -> str:
        """The verdict, what failed, the warnings and the headline numbers."""
        headline = self.page().headline
        return "\n".join([*self._findings(), *_in_columns([headline.header, *headline.rows])])

    def _findings(self) -> list[str]:
        lines = [f"{self.title}: {self.verdict}"]
        lines += [f"Failed: {check}" for check in failures(self.checks)]
        lines += [f"Warning: {warning}" for warning in self.warnings]
        return lines


def _in_columns(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = []
    for row in rows:
        cells = [cell.ljust(width) for cell, width in zip(row, widths, strict=True)]
        lines.append("  ".join(cells).rstrip())
    return lines
