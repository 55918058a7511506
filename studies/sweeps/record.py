"""What a sweep found."""

import json
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from studies.result import with_warnings

_STATUSES = {0: "pass", 1: "fail", 2: "bad input", 3: "no trustworthy answer"}  # by exit code


@dataclass(frozen=True)
class Unit:
    """The unit that a value is stored in, and the one that it is shown in."""

    si: str
    shown: str


Units = Mapping[str, Unit]  # by the value's key


@dataclass(frozen=True)
class SweepPoint:
    """One run of a sweep.

    Attributes:
        settings: The dotted keys that were varied, with this point's values as they were given.
        exit_code: 0 if it passes, 1 if the design fails, 2 for bad input, 3 for no trustworthy answer.
        reason: The checks that failed, or why it could not be computed. Empty if it passes.
        values: Its numbers in SI, under their keys in ``results.json``. Empty if it could not be computed.
        folder: Its own run folder, or None if it could not be computed.
        warnings: What bears on its safety.
    """

    settings: Mapping[str, Any]
    exit_code: int
    reason: str
    values: Mapping[str, Any]
    folder: Path | None
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, repr=False)
class Sweep:
    """A finished sweep, as ``sweep`` returns it.

    Attributes:
        title: The heading of its report.
        points: Every point, in the order asked for.
        folder: Holds ``sweep.csv``, ``report.html``, and each point's run folder under ``points/``.
        fe: False if finite elements were skipped.
    """

    title: str
    points: tuple[SweepPoint, ...]
    folder: Path
    fe: bool

    @property
    def exit_code(self) -> int:
        """0 if every point passes; else 1 if any has a trustworthy answer; else 2 or 3, as its points have."""
        codes = {point.exit_code for point in self.points}
        if codes == {0}:
            return 0
        if 0 in codes or 1 in codes:
            return 1
        return max(codes)

    def status_of(self, point: SweepPoint) -> str:
        """A point's exit code in words: "pass", "unverified", "fail", "bad input" or "no trustworthy answer".

        Args:
            point: One of ``points``.

        :meta private:
        """
        if point.exit_code == 0 and not self.fe:
            return "unverified"
        return _STATUSES[point.exit_code]

    def verdict_of(self, point: SweepPoint) -> str:
        """A point's status with its number of warnings, as in "pass, with 2 warnings".

        Args:
            point: One of ``points``.

        :meta private:
        """
        return with_warnings(self.status_of(point), len(point.warnings))

    def outcome_of(self, point: SweepPoint) -> str:
        """A point's verdict, followed by its reason if it has one.

        Args:
            point: One of ``points``.

        :meta private:
        """
        verdict = self.verdict_of(point)
        return f"{verdict}. {point.reason}" if point.reason else verdict

    @property
    def verdict(self) -> str:
        """How many points had each verdict, as in "6 points: 4 pass; 2 fail."."""
        counts = Counter(map(self.verdict_of, self.points))
        listed = "; ".join(f"{count} {verdict}" for verdict, count in counts.items())
        caveat = "" if self.fe else " Closed form only, without finite elements."
        return f"{len(self.points)} points: {listed}.{caveat}"

    def __repr__(self) -> str:
        return f"{self.title}: {self.verdict} See {self.folder / 'sweep.csv'}"


def setting_text(point: SweepPoint, key: str) -> str:
    """As it appears in tables and plots. Empty if this point does not set ``key``."""
    return as_text(point.settings.get(key, ""))


def as_text(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False, default=str)
