"""An optimisation, from its runs and the folder of its winner."""

from pathlib import Path

from studies.optimiser.record import BEST, NEAREST_MISS, Optimisation
from studies.saved.index import Index, open_index
from studies.saved.run import SavedRun, saved_run
from studies.saved.sweep import saved_sweep


def saved_optimisation(folder: Path, index: Index) -> Optimisation:
    has_winner = index.exit_code == 0
    has_nearest_miss = not has_winner and (folder / NEAREST_MISS).is_dir()
    return Optimisation(
        objective=index.objective.get("key", ""),
        settings=index.settings or index.nearest_miss,
        best=_full_run(folder / BEST) if has_winner else None,
        nearest_miss=_full_run(folder / NEAREST_MISS) if has_nearest_miss else None,
        runs=saved_sweep(folder, index, "runs.csv"),
        verdict=index.verdict,
        remarks=index.remarks,
        warnings=index.warnings,
    )


def _full_run(folder: Path) -> SavedRun:
    return saved_run(folder, open_index(folder))
