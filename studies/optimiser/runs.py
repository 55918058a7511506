"""Runs the designs that a search asks for, on a sweep's executors."""

from collections.abc import Sequence

from studies.inputs.schema import AdaptiveMeshSettings
from studies.optimiser.objective import Objective
from studies.optimiser.trials import Trial
from studies.optimiser.variables import Design, Variable, settings_of
from studies.result import Result
from studies.saved.index import open_index
from studies.saved.run import saved_run
from studies.sweeps.points import Settings
from studies.sweeps.record import SweepPoint
from studies.sweeps.runs import PointRunner


class SearchRuns:
    """``points`` has the record of each design, in the order in which they were asked for."""

    def __init__(self, runner: PointRunner, variables: Sequence[Variable], objective: Objective) -> None:
        self.points: dict[Design, SweepPoint] = {}
        self._runner = runner
        self._variables = variables
        self._objective = objective

    def trials(self, designs: list[Design]) -> list[Trial]:
        points = self._run([settings_of(self._variables, design) for design in designs])
        self.points.update(zip(designs, points, strict=True))
        self._objective.require_among([point.values for point in self.points.values()], self._runner.fe)
        return [self._trial(design) for design in designs]

    def number(self, design: Design) -> int:
        return list(self.points).index(design) + 1

    def refined(self, design: Design) -> SweepPoint | None:
        """On a mesh that refines itself. None unless the study has such, and the search had one size of mesh."""
        field = self._runner.study.case.model_fields.get("mesh")
        can_refine = self._runner.fe and field and field.annotation is AdaptiveMeshSettings
        mesh = dict(self._runner.case.get("mesh", {}))
        if not (can_refine and mesh.pop("size", None)) or mesh.keys() & {"sizes", "accuracy"}:
            return None
        self._runner.say(f"Run {self.number(design)} again, on a mesh that refines itself")
        (point,) = self._run([{"mesh": mesh} | settings_of(self._variables, design)])
        return point

    def _run(self, settings: Sequence[Settings]) -> list[SweepPoint]:
        prepared = self._runner.prepare(settings)
        self._runner.run(self._runner.left_to_run(prepared))
        return list(map(self._runner.record, settings, prepared))

    def _trial(self, design: Design) -> Trial:
        point = self.points[design]
        result = result_of(point)
        tried = ", ".join(map(str, point.settings.values()))
        value = result.values.get(self._objective.key) if result else None
        gives = f"{self._objective.key} {value}. " if value else ""
        self._runner.say(f"Run {self.number(design)}, at {tried}: {gives}{point.reason or 'No check fails'}")
        return self._objective.trial(design, result)


def result_of(point: SweepPoint) -> Result | None:
    return saved_run(point.folder, open_index(point.folder)) if point.folder else None
