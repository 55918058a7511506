"""Runs an optimisation, resuming it if its folder already holds some of the runs."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

from studies.errors import InputError
from studies.inputs.case_file import case_identity
from studies.optimiser.conclusion import Conclusion
from studies.optimiser.finals import run_finals
from studies.optimiser.objective import Objective
from studies.optimiser.record import BEST, NEAREST_MISS, Optimisation
from studies.optimiser.runs import SearchRuns
from studies.optimiser.search import Search, middle, spread
from studies.optimiser.summary import write_summary
from studies.optimiser.variables import Design, Variable, read_variables, settings_of
from studies.report.folder import INDEX, require_kind, require_usable
from studies.result import Result
from studies.runner import run
from studies.sweeps.record import Sweep
from studies.sweeps.runs import PointRunner


def optimise(
    case: str | Path | Mapping[str, Any],
    vary: Mapping[str, str | Sequence[Any]],
    *,
    out: str | Path,
    minimise: str | None = None,
    maximise: str | None = None,
    settings: Mapping[str, Any] | None = None,
    fe: bool = True,
    pdf: bool = False,
    max_runs: int = 200,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[str], None] | None = None,
) -> Optimisation:
    """Search for the design with the least or the greatest value of one result, among those that pass every check.

    The winner is run again in full, into ``out/best``. If the case has one size of mesh, the winner must also stand on
    a mesh that refines itself. A run that ``out`` already holds is not repeated.

    Args:
        case: A case file, the name of a bundled example, or a dictionary laid out like a case file.
        vary: For each dotted key, a range as text or a list of choices:
            ``{"geometry.parameters.height": "5 mm..30 mm", "geometry.material": ["S235", "S355"]}``.
            "2..8" is a range of whole numbers, and "2.0..8.0" one of any numbers.
        out: The folder for the winner, ``runs.csv``, the report and each run's own folder.
        minimise: The key of the result to make as small as possible, such as "mass".
        maximise: The key of the result to make as large as possible, in place of ``minimise``.
        settings: Dotted keys to override in every run.
        fe: False searches on the closed form alone. The winner's full run has finite elements all the same.
        pdf: True also writes the winner's report as ``report.pdf``.
        max_runs: The most designs to try.
        jobs: The number of local processes. By default, as many as the cores and memory allow.
        scheduler: The address of a Dask scheduler to search on, in place of ``jobs``.
        progress: Called with a line of text at the start, and for each run.

    Returns:
        The winner's settings and full result, or else the nearest miss; and every run. That nothing passes raises
        nothing.

    Raises:
        InputError: The case, a range or the objective cannot be used; ``out`` cannot be used; ``jobs`` is below 1 or
            comes with a scheduler; or the scheduler is out of reach.
        ConnectionError: The scheduler went away. Call it again to resume.
        OSError: Writing failed, as on a full disk.
    """
    objective = Objective.read(minimise, maximise)
    variables = read_variables(vary)
    if max_runs < 1:
        raise InputError("--max-runs: give a number from 1 up")
    shared = dict(settings or {})
    for key in shared:
        if any(f"{key}.".startswith(f"{varied}.") for varied in vary):
            raise InputError(f"{key}: is both set and varied")
    folder = Path(out)
    runner = PointRunner(case, shared, folder=folder, fe=fe, jobs=jobs, scheduler=scheduler, progress=progress)
    require_kind(folder, "optimisation")
    require_usable(folder, {INDEX, "report.html", "runs.csv", f"{BEST}/{INDEX}", f"{NEAREST_MISS}/{INDEX}"})
    start = _start(variables, runner.case)
    first_designs = [start, middle(variables), *spread(variables)]
    runner.require_a_valid_one(runner.prepare([settings_of(variables, design) for design in first_designs]))

    for variable in variables:
        runner.say(f"Varying {variable.key}: {variable}")
    search_runs = SearchRuns(runner, variables, objective)
    search = Search(variables, search_runs.trials, max_runs)

    def run_in_full(design: Design) -> Result:
        runner.say(f"Run {search_runs.number(design)} again, in full")
        return run(case, shared | settings_of(variables, design))

    with closing(runner):
        search.find(start)
        finals = run_finals(search.trials, objective, search_runs, run_in_full)
    runs = Sweep(title=f"Optimisation: {runner.title}", points=tuple(search_runs.points.values()), folder=folder, fe=fe)
    conclusion = Conclusion(search, objective, runs, finals)
    found = conclusion.optimisation()
    runner.say("Writing the report")
    write_summary(found, conclusion, runner.units, case_identity(case), pdf)
    return found


def _start(variables: Sequence[Variable], case: Mapping[str, Any]) -> Design:
    """The case's own values, where it has them within the ranges; and otherwise the middle."""
    own = [variable.number_of(_value_at(case, variable.key)) for variable in variables]
    return tuple(halfway if number is None else number for number, halfway in zip(own, middle(variables), strict=True))


def _value_at(holder: Any, key: str) -> Any:
    """None if the case does not set it."""
    for part in key.split("."):
        if isinstance(holder, list):
            holder = {str(position): item for position, item in enumerate(holder)}
        holder = holder.get(part) if isinstance(holder, Mapping) else None
    return holder
