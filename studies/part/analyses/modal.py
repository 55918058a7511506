"""Natural frequencies, unloaded or under the static load."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar

import numpy as np
from pydantic import Field

import fem
from fem.analyses.modes import lowest_of, modes_of_pieces
from studies.checks.findings import Findings
from studies.checks.solution import check_estimate, shape_error
from studies.display import show, show_rounded
from studies.errors import blame
from studies.inputs.quantities import Count
from studies.part.analyses.base import EIGEN_NOTE, EIGEN_RESIDUAL, Analysis, Outcome, Run
from studies.part.analyses.piece_modes import Piece, assess_pieces, named_pieces, piece_table, steering_shapes
from studies.part.analyses.static_outcome import StaticOutcome
from studies.part.joints.pieces import LISTED
from studies.refinement.series import Sample, Series
from studies.report.page import Section
from studies.report.scenes import shape_scene
from studies.report.views import Step, mode_steps

DRAWN_MODES = 4
FREE_BODY = 6  # rigid motions


class Modal(Analysis):
    """Natural frequencies and their mode shapes."""

    modes: Annotated[Count, Field(le=100)] = 6
    """How many of the lowest modes to find."""
    preload: bool = False
    """Whether the stress from the loads stiffens or softens the modes. With contact or bolts it always does."""

    many_solves: ClassVar[bool] = False
    takes_contact: ClassVar[bool] = True

    @property
    def needs_static(self) -> bool:
        return self.preload

    def solve(self, run: Run) -> "ModalOutcome | None":
        static = run.outcomes.get("static")
        if isinstance(static, StaticOutcome) and static.loading.own_factor <= 1:
            return None  # a buckled part has no frequencies
        if run.history and run.static is None:
            return None  # nor has one that runs away
        if run.is_rough and self.preload:
            return None  # whether it has buckled is not known yet
        with run.job.stage("solve", "Finding natural frequencies"), blame("modal"):
            pieces = modes_of_pieces(run.structure, self.modes, run.static)
            return ModalOutcome(self, lowest_of(run.mesh, pieces, self.modes), named_pieces(run.problem.part, pieces))


@dataclass(frozen=True, eq=False)
class ModalOutcome(Outcome):
    keys: Modal
    result: fem.ModalResult
    pieces: Sequence[Piece]

    @property
    def headline(self) -> dict[str, str]:  # type: ignore[override]
        of_pieces = {f"pieces.{piece.name}.frequencies": f"… of {piece.name}" for piece in self.pieces[:LISTED]}
        return {"modal.frequencies": "Natural frequencies"} | of_pieces

    def shapes(self) -> list[np.ndarray]:
        assert self.result.mesh
        return [*self.result.shapes, *steering_shapes(self.result.mesh, self.pieces)]

    def samples(self) -> dict[str, Sample]:
        return {
            "modal.first_frequency": Sample(self.result.frequencies[0], "Hz", "first frequency"),
            "modal.last_frequency": Sample(self.result.frequencies[-1], "Hz", "last frequency"),
        }

    def assess(self, found: Findings, series: Series[Run]) -> None:
        modal = self.result
        run = series.answer
        structure = run.static.system if run.static else run.structure
        found.add("modal.frequencies", modal.frequencies, "Hz")
        found.add("modal.rigid_modes", modal.rigid_modes)
        found.small("modal.residual", "Modes: residual", modal.residual, EIGEN_RESIDUAL, EIGEN_NOTE)
        check_estimate(found, "modal", "Modes", series.mesh, shape_error(series.mesh, modal.shapes), power=0.5)
        if self.pieces:
            assess_pieces(found, run.problem.part, self.pieces)
        free = ", ".join(structure.free_motions.names[:LISTED])
        if modal.rigid_modes > LISTED:
            free += ", and more"
        if modal.rigid_modes and structure.supports:
            found.warnings.append(f"The supports leave the part free to {free}; those modes, at 0 Hz, are left out.")
        elif modal.rigid_modes > FREE_BODY * max(len(self.pieces), 1):
            found.warnings.append(f"The bodies form a mechanism, free to {free}; those modes, at 0 Hz, are left out.")

    def section(self, found: Findings, run: Run) -> Section:
        modes = enumerate(zip(self.result.frequencies, self.result.shapes[:DRAWN_MODES], strict=False), 1)
        scenes = [
            shape_scene(f"Mode {number}. At {show_rounded(frequency, 'Hz', 3)}", run.mesh, shape)
            for number, (frequency, shape) in modes
        ]
        tables = [piece_table(found, run.problem.part, self.pieces)] if self.pieces else []
        return Section("Modes", [*tables, *scenes])

    def steps(self) -> list[Step]:
        return mode_steps("Mode", [show(frequency, "Hz") for frequency in self.result.frequencies], self.result.shapes)

    def deck(self) -> dict[str, Any]:
        return {"modes": self.keys.modes, "preload": self.keys.preload}
