"""Progress and results in the terminal. Users' text is never read as markup."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from rich import box
from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn
from rich.table import Table as Grid
from rich.text import Text

from studies.checks.findings import failures
from studies.checks.governing import with_margin
from studies.optimiser.record import BEST, NEAREST_MISS, Optimisation
from studies.report.page import Page, Table
from studies.result import Result
from studies.sweeps.record import Sweep

LISTED_POINTS = 20
PIPED_WIDTH = 140  # columns, where there is no terminal to ask
_TONE_COLOURS = {"good": "green", "bad": "red", "unsure": "yellow"}


def _console() -> Console:
    width = None if Console().is_terminal else PIPED_WIDTH
    return Console(markup=False, highlight=False, emoji=False, width=width)


@contextmanager
def progress(total: int | None = None) -> Iterator[Callable[[str], None]]:
    """A function that starts the next step: a bar on a terminal, and otherwise a line on stderr."""
    console = Console(stderr=True, markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        yield lambda doing: console.print(doing, soft_wrap=True)
        return
    columns = (BarColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False))
    with Progress(*columns, console=console, transient=True) as bar:
        task = bar.add_task("Starting", total=total)
        yield lambda doing: bar.update(task, description=doing, advance=1)


def print_table(table: Table) -> None:
    if table.title:
        _console().print(table.title, soft_wrap=True)
    grid = Grid(box=box.SIMPLE_HEAD)
    for heading in table.header:
        grid.add_column(Text(heading), overflow="fold")
    for row in table.rows:
        grid.add_row(*map(Text, row))
    _console().print(grid)


def print_result(result: Result, page: Page, missing: Sequence[str], report: Path) -> None:
    console = _console()
    console.print(result.title, style="bold")
    print_table(page.headline)
    if result.governing and result.exit_code == 3:
        console.print(f"Governing, as far as these numbers go. {result.governing}.", soft_wrap=True)
    elif result.governing:
        console.print(f"Governing. {with_margin(result.governing)}.", soft_wrap=True)
    for check in failures(result.checks):
        console.print(f"Failed {check.kind} check. {check}. {check.note}", style="red", soft_wrap=True)
    for remark in (*result.remarks, *missing):
        console.print(f"Note: {remark}", soft_wrap=True)
    console.print("Not checked: " + " ".join(result.not_checked), soft_wrap=True)
    for warning in result.warnings:
        console.print(f"Warning: {warning}", style="yellow", soft_wrap=True)
    console.print(result.verdict, style=f"bold {_TONE_COLOURS[result.tone]}", soft_wrap=True)
    console.print(f"Report: {report}", soft_wrap=True)


def print_sweep(sweep: Sweep) -> None:
    notable = [(number, point) for number, point in enumerate(sweep.points, 1) if point.exit_code or point.warnings]
    for number, point in notable[:LISTED_POINTS]:
        print(f"Point {number}: {sweep.outcome_of(point)}")
        for warning in point.warnings:
            print(f"  Warning: {warning}")
    print(sweep.verdict)
    print(f"Table: {sweep.folder / 'sweep.csv'}")
    print(f"Report: {sweep.folder / 'report.html'}")


def print_optimisation(found: Optimisation) -> None:
    folder = found.runs.folder
    print(found)
    if found.best:
        print(f"Winner: {folder / BEST / 'report.html'}")
    elif found.nearest_miss:
        print(f"Nearest miss: {folder / NEAREST_MISS / 'report.html'}")
    print(f"Table: {folder / 'runs.csv'}")
    print(f"Report: {folder / 'report.html'}")
