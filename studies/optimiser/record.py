"""What an optimisation found."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from studies.result import Result
from studies.sweeps.record import Sweep

BEST = "best"
NEAREST_MISS = "nearest-miss"


@dataclass(frozen=True, repr=False)
class Optimisation:
    """A finished search, as ``optimise`` returns it.

    Attributes:
        objective: The result key that was minimised or maximised.
        settings: The varied keys, with the winner's values; or the nearest miss's, if nothing passes. ``run`` takes
            them as they are.
        best: The winner's full run, which passes every check. It is None if nothing passes.
        nearest_miss: If nothing passes, the full run of the design that comes closest. Otherwise it is None.
        runs: Every run of the search, in order, as a sweep's points. Its ``folder`` holds ``runs.csv``,
            ``report.html``, and the full run under ``best/`` or ``nearest-miss/``.
        verdict: PASS or FAIL, with the number of warnings and what was found.
        remarks: What holds the winner where it is: checks, and the ends of ranges. Or what the nearest miss fails.
        warnings: Why a better design may have been missed, and what bears on the safety of this one.
    """

    objective: str
    settings: Mapping[str, Any]
    best: Result | None
    nearest_miss: Result | None
    runs: Sweep
    verdict: str
    remarks: tuple[str, ...]
    warnings: tuple[str, ...]

    @property
    def exit_code(self) -> int:
        """0 if a design passes in full, and 1 if none does; but 2 or 3, as its runs have, if none gave any numbers."""
        if self.best:
            return 0
        return 1 if any(point.values for point in self.runs.points) else self.runs.exit_code

    def __repr__(self) -> str:
        lines = [self.verdict]
        lines += [f"{key} = {value}" for key, value in self.settings.items()]
        lines += self.remarks
        lines += [f"Warning: {warning}" for warning in self.warnings]
        return "\n".join(lines)
