"""The result that is to be made small or large."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from studies.checks.findings import by_key
from studies.errors import InputError, nearest
from studies.optimiser.trials import Trial
from studies.optimiser.variables import Design
from studies.result import Result

LISTED_KEYS = 12


@dataclass(frozen=True)
class Objective:
    key: str
    is_maximised: bool

    @classmethod
    def read(cls, minimise: str | None, maximise: str | None) -> "Objective":
        if bool(minimise) == bool(maximise):
            raise InputError("give exactly one of --minimise KEY and --maximise KEY, such as --minimise mass")
        return cls(key=minimise or maximise or "", is_maximised=bool(maximise))

    @property
    def sense(self) -> str:
        return "maximise" if self.is_maximised else "minimise"

    def trial(self, design: Design, result: Result | None) -> Trial:
        if result is None or self.key not in result:
            return Trial(design)
        cost = -result[self.key] if self.is_maximised else result[self.key]
        return Trial(design, cost, by_key(result.checks))

    def require_among(self, runs: Sequence[Mapping[str, Any]], fe: bool) -> None:
        """``runs`` are the values of the first runs. Until one has any, there is no telling."""
        values = {key: value for each in runs for key, value in each.items()}
        if isinstance(values.get(self.key), list | tuple):
            raise InputError(f"--{self.sense} {self.key}: is a list of numbers; choose a result that is one number")
        if self.key in values or not values:
            return
        single = [key for key, value in values.items() if not isinstance(value, list | tuple)]
        ending_so = [key for key in single if key.endswith(f".{self.key}")]
        alike = ending_so or [key for key in [nearest(self.key, single)] if key]
        listed = ", ".join(map(repr, (alike or single)[:LISTED_KEYS]))
        advice = f"did you mean {listed}?" if alike else f"its results include {listed}"
        without = "" if fe else " without finite elements"
        raise InputError(f"--{self.sense} {self.key}: this case gives no such result{without}; {advice}")
