"""What an analysis is given, and what it gives back."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

import fem
from fem.analyses.contact.history import History
from fem.elements.probe import Probe
from fem.model.system import System
from fem.model.terms import Load
from fem.post.stress import Recovery
from fem.post.structural import Sections
from geom import Mesh
from studies.checks.findings import Findings
from studies.inputs.schema import Section
from studies.job import Job
from studies.part.joints.bolts import FittedBolt
from studies.refinement.series import Sample, Series
from studies.report import page
from studies.report.views import Step

if TYPE_CHECKING:
    from studies.part.problem import Problem

EIGEN_RESIDUAL = 1e-3
EIGEN_NOTE = "Each mode put back into its equation; one that has converged leaves far less."


@dataclass(frozen=True, eq=False)
class Run:
    """One load case on one mesh, or what all cases share. ``outcomes`` has the analyses that are solved so far.

    ``key`` is where its ``loads`` stand in the case file. ``static`` is their first-order answer, with any imposed
    motion and temperature field, if an analysis needs that. ``antisymmetric`` has a system for each plane of symmetry.
    With contact there is a ``history``, and ``static`` is its result, or None if a body runs away first.
    ``sections`` cross the wall at each clamp and sharp corner, for the static stress there. A run that
    ``is_rough`` only steers the next mesh, and is of first order.
    """

    problem: "Problem"
    job: Job
    mesh: Mesh
    probes: Mapping[str, Probe]
    structure: fem.Structure
    antisymmetric: Sequence[System]
    bolts: Mapping[str, Sequence[FittedBolt]]
    sections: Sections | None = None
    is_rough: bool = False
    key: str = "loads"
    loads: Sequence[Load] = ()
    static: fem.StaticResult | None = None
    history: History | None = None
    outcomes: dict[str, "Outcome"] = field(default_factory=dict)

    def steady_loads(self) -> list[Load]:
        """What the analyses so far add to the static load, such as a temperature."""
        return [load for outcome in self.outcomes.values() for load in outcome.steady_loads()]

    @property
    def preload_scatter(self) -> float:
        """The bolts' most preload over their least."""
        return max((bolt.most_preload / bolt.shank.preload for own in self.bolts.values() for bolt in own), default=1)


class Analysis(Section):
    """Its fields are the keys of its table in a case file. One that ``takes_contact`` works about a state with it.

    One that ``steers_mesh`` is solved on every adaptive mesh, and any other only once those have settled.
    """

    many_solves: ClassVar[bool] = True
    takes_contact: ClassVar[bool] = False
    steers_mesh: ClassVar[bool] = True

    @property
    def needs_static(self) -> bool:
        """It starts from the static answer, which is then checked and reported too."""
        return False

    @property
    def is_loaded(self) -> bool:
        """It is solved for each load case, and needs a part that is held."""
        return self.needs_static

    @property
    def local_sizes(self) -> dict[str, float]:
        """The element sizes that it needs on named faces, where the case gives none."""
        return {}

    def suited_to(self, problem: "Problem") -> "Analysis":
        """Ready for that problem. It refuses one that it does not fit, before any mesh is made."""
        return self

    def solve(self, run: Run) -> "Outcome | None":
        raise NotImplementedError

    def solve_across(self, shared: Run, runs: Mapping[str, Run]) -> "Outcome | None":
        """What it finds from all the load cases together, once they are solved. That belongs to the shared run."""
        return None


class Outcome:
    """One analysis, solved. ``headline`` has the keys for the top of the report, with their labels."""

    headline: ClassVar[Mapping[str, str]] = {}

    @property
    def safety_factor(self) -> float:
        """The load case in which this is least is the one that the report draws."""
        return float("inf")

    def samples(self) -> dict[str, Sample]:
        """The values to follow from mesh to mesh. They become results too."""
        return {}

    @property
    def stress(self) -> Recovery | None:
        """That whose peak decides a check. An adaptive mesh is refined until this holds."""
        return None

    @property
    def as_linear(self) -> "Outcome":
        """The same analysis of the elastic part, which fatigue starts from."""
        return self

    def shapes(self) -> list[np.ndarray]:
        """Displacements whose stiffness must hold too, such as modes."""
        return []

    def steady_loads(self) -> list[Load]:
        """What it adds to the static load of every case."""
        return []

    def assess(self, found: Findings, series: Series[Run]) -> None:
        """Adds its values and checks. ``series.answer`` is the run that it belongs to."""
        raise NotImplementedError

    def section(self, found: Findings, run: Run) -> page.Section:
        raise NotImplementedError

    def steps(self) -> list[Step]:
        """Its fields, for the VTU file."""
        return []

    def files(self) -> dict[str, Callable[[Path], None]]:
        """Its own files in the run folder, each with its writer."""
        return {}

    def deck(self) -> dict[str, Any]:
        """Its arguments to ``fem.write_calculix``."""
        return {}
