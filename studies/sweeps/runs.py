"""Runs variants of one case into a folder's ``points/``, and passes over those that it already holds."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from studies.errors import InputError
from studies.inputs.case_file import case_files, open_case, override, parse_case, read_input
from studies.registry import find_study
from studies.report.folder import read_index, replacing, write_files
from studies.sweeps.executors import Cluster, LocalProcesses, default_jobs
from studies.sweeps.points import Settings
from studies.sweeps.record import SweepPoint, Unit
from studies.sweeps.worker import Outcome, Task

Prepared = Task | Outcome  # a point whose case is not valid has its outcome already


class PointRunner:
    """Its processes, or its link to the cluster, last from its first point until it is closed.

    Attributes:
        case: The case's tables, with the settings that every point shares.
        units: The units of every value that any point has had so far.
    """

    def __init__(
        self,
        case: str | Path | Mapping[str, Any],
        settings: Mapping[str, Any] | None,
        *,
        folder: Path,
        fe: bool,
        jobs: int | None,
        scheduler: str | None,
        progress: Callable[[str], None] | None,
    ) -> None:
        if jobs is not None and (scheduler or jobs < 1):
            raise InputError("--jobs: give a number from 1 up, or a scheduler, but not both")
        as_written, self._home, self._source = open_case(case)
        self.case = override(as_written, settings or {})
        self.study = find_study(self.case.get("study"))
        self.title = self.case.get("title") or self.case["study"]
        self.folder = folder
        self.fe = fe
        self.say = progress or (lambda _: None)
        self.units: dict[str, Unit] = {}
        self._jobs = jobs
        self._scheduler = scheduler
        self._executor: LocalProcesses | Cluster | None = None
        self._read_once = cache(read_input)
        self._failures: dict[str, Outcome] = {}  # the outcomes that had no run folder to save, by their task's key

    def prepare(self, points: Sequence[Settings]) -> list[Prepared]:
        prepared: list[Prepared] = []
        for point in points:
            try:
                case = parse_case(override(self.case, point), self._home)
                prepared.append(Task(case_files(case, self._read_once), self.fe))
            except InputError as error:
                prepared.append(Outcome(code=2, reason=f"Bad input: {error}"))
        return prepared

    def require_a_valid_one(self, prepared: Sequence[Prepared]) -> None:
        refused = [each for each in prepared if isinstance(each, Outcome)]
        if len(refused) == len(prepared):
            reason = refused[0].reason.removeprefix("Bad input: ")
            raise InputError(f"{self._source}no point is valid. The first: {reason}")

    def left_to_run(self, prepared: Sequence[Prepared]) -> list[Task]:
        distinct = {task.key: task for task in prepared if isinstance(task, Task)}
        return [task for task in distinct.values() if not self._is_done(task)]

    def run(self, tasks: Sequence[Task], finished: Callable[[int], None] = lambda _: None) -> None:
        """Saves each as it comes, and then tells ``finished`` how many have."""
        if not tasks:
            return
        for count, (task, outcome) in enumerate(self._started().run(tasks), 1):
            if outcome.files:
                self._failures.pop(task.key, None)
                with replacing(self._folder_of(task)) as staging:
                    write_files(staging, outcome.files)
            else:
                self._failures[task.key] = outcome
            finished(count)

    def record(self, settings: Settings, prepared: Prepared) -> SweepPoint:
        """Of a point that has been run."""
        if isinstance(prepared, Outcome):
            return _failed_point(settings, prepared)
        if prepared.key in self._failures:
            return _failed_point(settings, self._failures[prepared.key])
        folder = self._folder_of(prepared)
        document = read_index(folder)
        for key, entry in document["values"].items():
            self.units[key] = Unit(si=entry["unit"], shown=document["shown_units"][key])
        return _saved_point(settings, document, folder)

    def close(self) -> None:
        if self._executor:
            self._executor.close()

    def _started(self) -> LocalProcesses | Cluster:
        if self._executor is None and self._scheduler:
            self._executor = Cluster(self._scheduler, self.say)
        elif self._executor is None:
            self._executor = LocalProcesses(self._jobs or default_jobs())
        return self._executor

    def _folder_of(self, task: Task) -> Path:
        return self.folder / "points" / task.key

    def _is_done(self, task: Task) -> bool:
        """Its folder holds this very point, and not another run that was saved there since."""
        folder = self._folder_of(task)
        document = read_index(folder)
        try:
            saved = {name: (folder / name).read_bytes() for name in task.files}
            saved["case.toml"] = saved["case.toml"][: len(task.files["case.toml"])]  # the run adds its records
            same = saved == task.files
            return same and (document["verified"] == task.fe or document["exit_code"] == 3)
        except (OSError, KeyError):
            return False


def _failed_point(settings: Settings, outcome: Outcome) -> SweepPoint:
    on_one_line = " ".join(outcome.reason.split())
    return SweepPoint(settings=settings, exit_code=outcome.code, reason=on_one_line, values={}, folder=None)


def _saved_point(settings: Settings, document: Mapping[str, Any], folder: Path) -> SweepPoint:
    failed = [check["name"] for check in document["checks"] if not check["passed"] and check["kind"] != "published"]
    return SweepPoint(
        settings=settings,
        exit_code=document["exit_code"],
        reason=f"Fails: {'; '.join(failed)}" if failed else "",
        values={key: entry["value"] for key, entry in document["values"].items()},
        folder=folder,
        warnings=tuple(document["warnings"]),
    )
