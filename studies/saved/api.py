"""Opens a result folder."""

from pathlib import Path

from studies.optimiser.record import Optimisation
from studies.report.folder import INDEX
from studies.result import Result
from studies.saved.index import open_index
from studies.saved.optimisation import saved_optimisation
from studies.saved.run import saved_run
from studies.saved.sweep import saved_sweep
from studies.sweeps.record import Sweep


def load(folder: str | Path) -> Result | Sweep | Optimisation:
    """Open a result folder that this or any earlier release wrote. Nothing is run, and nothing in it is changed.

    Args:
        folder: The folder of a run, a sweep or an optimisation; or its ``results.json`` or ``report.html``.

    Returns:
        What ``run``, ``sweep`` or ``optimise`` returned. A run has its values, checks, warnings, verdict and case, but
        no ``solution``: its ``plot`` gives a saved picture, by part of the file's name, and its ``save`` copies the
        folder. The checks of a folder from release 0.1 have names, but no keys.

    Raises:
        InputError: The folder holds no result, is damaged, or comes from a newer Crosshead.
    """
    path = Path(folder)
    if path.name in (INDEX, "report.html"):
        path = path.parent
    index = open_index(path)
    if index.study == "sweep":
        return saved_sweep(path, index)
    if index.study == "optimisation":
        return saved_optimisation(path, index)
    return saved_run(path, index)
