"""Runs a sweep, resuming it if its folder already holds some of the points."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

from studies.inputs.case_file import case_identity
from studies.report.folder import INDEX, require_kind, require_usable
from studies.sweeps.points import grid, table_rows
from studies.sweeps.record import Sweep
from studies.sweeps.runs import PointRunner
from studies.sweeps.summary import write_summary


def sweep(
    case: str | Path | Mapping[str, Any],
    vary: Mapping[str, Sequence[Any]] | None = None,
    *,
    out: str | Path,
    rows: str | Path | Sequence[Mapping[str, Any]] = (),
    settings: Mapping[str, Any] | None = None,
    fe: bool = True,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[str], None] | None = None,
) -> Sweep:
    """Run a case for every combination of ``vary``'s values, with each of ``rows``.

    A point that fails is recorded with its reason. One that ``out`` already holds is not run again.

    Args:
        case: A case file, the name of a bundled example, or a dictionary laid out like a case file.
        vary: The values to try for each dotted key. A quantity is text with its unit:
            ``{"cylinder.bore": ["60 mm", "72 mm"]}``.
        out: The folder for ``sweep.csv``, the report and each point's run folder.
        rows: The settings of each point; or a CSV or .xlsx file with a column for each dotted key.
        settings: Dotted keys to override at every point.
        fe: False gives the closed form alone, marked as unverified.
        jobs: The number of local processes. By default, as many as the cores and memory allow.
        scheduler: The address of a Dask scheduler to run on, in place of ``jobs``.
        progress: Called with a line of text at the start, and as each point finishes.

    Returns:
        Every point's settings, exit code and SI values, in the order asked for.

    Raises:
        InputError: The case or the table cannot be read; there is no valid point, or over 10,000 points;
            ``out`` cannot be used; ``jobs`` is below 1 or comes with a scheduler; or the scheduler is out of reach.
        ConnectionError: The scheduler went away. Run the sweep again to resume it.
        OSError: Writing failed, as on a full disk.
    """
    folder = Path(out)
    runner = PointRunner(case, settings, folder=folder, fe=fe, jobs=jobs, scheduler=scheduler, progress=progress)
    require_usable(folder, {INDEX, "report.html", "sweep.csv"})
    require_kind(folder, "sweep")

    if isinstance(rows, str | Path):
        rows = table_rows(Path(rows), runner.case, list(runner.study.case.model_fields))
    points = grid(vary or {}, rows)
    prepared = runner.prepare(points)
    runner.require_a_valid_one(prepared)

    left = runner.left_to_run(prepared)
    runner.say(f"{len(points)} points, {len(left)} to run")
    with closing(runner):
        runner.run(left, lambda count: runner.say(f"Finished {count} of {len(left)}"))

    records = tuple(map(runner.record, points, prepared))
    result = Sweep(title=f"Sweep: {runner.title}", points=records, folder=folder, fe=fe)
    write_summary(result, runner.units, runner.study.trade_offs, case_identity(case))
    return result
