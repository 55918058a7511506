"""A report described as data. Numbers are SI; each axis or scale names the unit to show them in."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from studies.checks.findings import Check
from studies.display import labelled, show_bare
from studies.report.table_output import Columns
from studies.report.views import View

Numbers = np.ndarray | Sequence[float]


@dataclass(frozen=True)
class Table:
    """``marked`` rows stand out. ``notes`` has a line of small print under each row, which may be empty."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    marked: Sequence[int] = ()
    notes: Sequence[str] = ()


def side_by_side(text: Callable[[str], str], labels: Mapping[str, str], names: Sequence[str], title: str = "") -> Table:
    """A column for each name and a row for each key under it. Rows that no one has are left out."""
    rows = []
    for key, label in labels.items():
        cells = [text(f"{name}.{key}" if name else key) for name in names]
        if set(cells) != {"–"}:
            rows.append([label, *cells])
    header = ["", *(name or "Result" for name in names)]
    return Table(title, header, rows)


def tabulate(title: str, columns: Columns, rows: np.ndarray, marked: Iterable[int] = ()) -> Table:
    """The given rows of some columns. ``marked`` counts all rows, not only those."""

    def cell(value: Any, shown: str | None) -> str:
        return value if shown is None else show_bare(value, shown)

    header = [labelled(name[0].upper() + name[1:], shown or "") for name, shown, _ in columns]
    cells = [[cell(data[row], shown) for _, shown, data in columns] for row in rows]
    is_marked = np.isin(rows, list(marked))
    return Table(title, header, cells, marked=np.flatnonzero(is_marked).tolist())


@dataclass(frozen=True, eq=False)
class Curve:
    """``style`` is a Matplotlib format. A label that starts with _ stays out of the legend."""

    label: str
    x: Numbers
    y: Numbers
    style: str = "-"
    colour: int | None = None


@dataclass(frozen=True, eq=False)
class Figure:
    """``checks`` has the starts of the keys of the design checks that it shows."""

    checks: Sequence[str] = field(default=(), kw_only=True)

    def match(self, check: Check) -> int:
        """How closely it shows that check, from 0 for not at all."""
        return max((len(start) for start in self.checks if check.local_key.startswith(start)), default=0)


@dataclass(frozen=True, eq=False)
class Plot(Figure):
    """``x`` and ``y`` are (name, unit). ``log`` holds the axes to make logarithmic. Also written as CSV.

    ``band`` shades (label, from, to) along x. ``decorate`` gets the Matplotlib axes, in shown units.
    """

    title: str
    x: tuple[str, str]
    y: tuple[str, str]
    curves: Sequence[Curve]
    log: str = ""
    band: tuple[str, float, float] | None = None
    decorate: Callable[[Any], None] | None = None


@dataclass(frozen=True, eq=False)
class Actor:
    """Triangles in one ``colour`` or coloured by nodal ``scalars``; ``lines`` are pairs of points."""

    points: np.ndarray
    triangles: np.ndarray
    colour: str = "#b8bec6"
    scalars: np.ndarray | None = None
    opacity: float = 1.0
    lines: np.ndarray | None = None
    line_style: tuple[str, float] = ("#2b3138", 1.2)  # colour and width


@dataclass(frozen=True, eq=False)
class Scene(Figure):
    """A 3D picture, or an animation if ``build`` gives several frames. It is built only when drawn.

    ``views`` are directions from the model to the eye, shown side by side. ``scale`` is (name, unit).
    ``labels`` has a list of (text, point) for each view, and so has ``peaks``, which are ringed.
    """

    title: str
    build: Callable[[], Sequence[Sequence[Actor]]]
    scale: tuple[str, str] = ("", "")
    views: Sequence[tuple[float, float, float]] = ((1.0, -1.6, 0.8),)
    labels: Sequence[Sequence[tuple[str, Numbers]]] = ()
    peaks: Sequence[Sequence[tuple[str, Numbers]]] = ()


@dataclass(frozen=True)
class Section:
    title: str
    items: Sequence[str | Table | Plot | Scene]


@dataclass(frozen=True)
class Page:
    """``headline`` has the few numbers an engineer came for, and ``inputs`` the materials, loads and supports.

    ``files`` maps names to their writers.
    """

    headline: Table
    sections: Sequence[Section]
    assumptions: Sequence[str]
    files: Mapping[str, Callable[[Path], None]] = field(default_factory=dict)
    views: Sequence[View] = ()
    inputs: Sequence[Table] = ()
    inputs_title: str = "Materials, loads and supports"

    def cover(self, governing: Check | None) -> Plot | Scene | None:
        """The figure for the first screen: that which shows the governing check most closely, or else the lead."""
        showing = {figure: figure.match(governing) for figure in self.figures if governing and figure.match(governing)}
        return max(showing, key=showing.__getitem__, default=self.lead)

    @property
    def lead(self) -> Plot | Scene | None:
        """The figure to show if only one is: the first of a field in 3D, else any 3D one, else the first plot."""
        scenes = [figure for figure in self.figures if isinstance(figure, Scene)]
        with_field = [scene for scene in scenes if scene.scale[0]]
        candidates = with_field or scenes or self.figures
        return candidates[0] if candidates else None

    @property
    def figures(self) -> list[Plot | Scene]:
        return [item for section in self.sections for item in section.items if isinstance(item, Plot | Scene)]


def short_title(figure: Plot | Scene) -> str:
    """The first sentence of its caption."""
    return figure.title.split(". ")[0]
