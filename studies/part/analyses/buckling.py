"""The lowest buckling modes of the static load."""

from dataclasses import dataclass, replace
from typing import Annotated, Any, ClassVar

import numpy as np
from pydantic import Field

import fem
from fem.analyses.stability import KEPT_MODES
from fem.linalg.lanczos import most_modes
from studies.checks.findings import Findings
from studies.checks.solution import check_estimate, shape_error
from studies.display import show
from studies.errors import blame
from studies.inputs.quantities import POSITIVE, Count, Number
from studies.part.analyses.base import EIGEN_NOTE, EIGEN_RESIDUAL, Analysis, Outcome, Run
from studies.refinement.series import Sample, Series
from studies.report.page import Section
from studies.report.scenes import shape_scene
from studies.report.views import Step, mode_steps

DRAWN_MODES = 2


class Buckling(Analysis):
    """The elastic buckling factors and their shapes."""

    modes: Annotated[Count, Field(le=30)] = 3
    """How many of the lowest modes to find."""
    required_factor: Annotated[Number, POSITIVE] = 1.0
    """The least buckling factor of the perfect, elastic part, where that is to exceed ``required_safety_factor``. It
    holds in every loaded run, even without a buckling analysis."""

    takes_contact: ClassVar[bool] = True
    steers_mesh: ClassVar[bool] = False

    @property
    def needs_static(self) -> bool:
        return True

    def solve(self, run: Run) -> "BucklingOutcome | None":
        if run.static is None or (run.history and not run.history.is_loaded):
            return None
        with run.job.stage("solve", "Finding buckling factors"), blame("buckling"):
            spare = min(KEPT_MODES, most_modes(run.structure.constraint))
            found = fem.solve_buckling(run.static, max(self.modes, spare))
        asked = replace(found, factors=found.factors[: self.modes], shapes=found.shapes[: self.modes])
        return BucklingOutcome(asked, found, run.static)


@dataclass(frozen=True, eq=False)
class BucklingOutcome(Outcome):
    """``with_spares`` also has the modes that the check of stability wants."""

    result: fem.BucklingResult
    with_spares: fem.BucklingResult
    static: fem.StaticResult

    headline = {"buckling.factors": "Buckling factors"}

    @property
    def safety_factor(self) -> float:
        return float(min(self.result.factors, default=np.inf))

    def shapes(self) -> list[np.ndarray]:
        return list(self.result.shapes[:1])

    def samples(self) -> dict[str, Sample]:
        if not len(self.result.factors):
            return {}
        return {"buckling.first_factor": Sample(self.result.factors[0], "", "first buckling factor")}

    def assess(self, found: Findings, series: Series[Run]) -> None:
        found.add("buckling.factors", self.result.factors)
        if not len(self.result.factors):
            found.remarks.append("No positive multiple of this load buckles the part while its strains are elastic.")
            return
        found.small("buckling.residual", "Buckling: residual", self.result.residual, EIGEN_RESIDUAL, EIGEN_NOTE)
        check_estimate(found, "buckling", "Buckling", series.mesh, shape_error(series.mesh, self.result.shapes[:1]))

    def section(self, found: Findings, run: Run) -> Section:
        modes = enumerate(zip(self.result.factors, self.result.shapes[:DRAWN_MODES], strict=False), 1)
        scenes = [
            shape_scene(
                f"Buckling mode {number}. At {show(factor)} times the load", run.mesh, shape, checks=["buckling."]
            )
            for number, (factor, shape) in modes
        ]
        return Section("Buckling", scenes)

    def steps(self) -> list[Step]:
        labels = [f"factor {show(factor)}" for factor in self.result.factors]
        return mode_steps("Buckling mode", labels, self.result.shapes)

    def deck(self) -> dict[str, Any]:
        loads = {} if isinstance(self.static, fem.ContactResult) else {"loads": self.static.loads}
        return {"buckling_modes": len(self.result.factors), **loads}
