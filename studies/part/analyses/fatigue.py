"""Fatigue between two load cases or along a history. Unlike the other analyses, it reads all the cases together."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Annotated, Any, ClassVar

import numpy as np
from pydantic import Field

from fem.post.stress import Recovery, recover
from studies.checks.findings import Findings
from studies.inputs.faces import BodyName
from studies.inputs.quantities import POSITIVE, Length, Number, Stress, reads
from studies.inputs.schema import InputFile, Name, Section
from studies.part.analyses.base import Analysis, Outcome, Run
from studies.part.analyses.contact import ContactOutcome, LetGoOutcome
from studies.part.fatigue.checks import check_bolt_fatigue, check_fatigue, named_spots
from studies.part.fatigue.cycling import along_history, between_cases
from studies.part.fatigue.present import fatigue_section
from studies.part.fatigue.settings import SKIN_ROUGHNESS, Fatigue, Weld
from studies.part.fatigue.solve import Assessment, assess_fatigue
from studies.part.fatigue.suitability import suited
from studies.part.joints.bolt_loads import BoltAtWork
from studies.refinement.series import Sample, Series
from studies.report import page
from studies.report.views import Step

if TYPE_CHECKING:
    from studies.part.problem import Problem

AT_A_TOE = 0.25  # thicknesses: the element size on a weld, from which the cells grow to about 0.4 where stress is read


class WeldTable(Section):
    plate: str
    """The name of the face in which the crack would start, and on which the stress is read."""
    weld: str
    """The name of the weld's face, which meets ``plate`` at the toe. If the weld is not drawn, it is the face of the
    attached part, or the fixed face."""
    thickness: Annotated[Length, Field(ge=1e-4, le=1)]
    """The plate's thickness."""
    detail_class: Annotated[Stress, Field(ge=5e6, le=2e8)]
    """The range of hot-spot stress that lasts two million cycles: 100 MPa for FAT 100."""


class FatigueTable(Analysis):
    """The fatigue strength and life under a cycle between two load cases, or under a history of them."""

    between: list[BodyName] | None = None
    """The names of two load cases, where "unloaded" stands for the shared loads alone. Give this or ``history``."""
    history: InputFile | None = None
    """A [CSV or .xlsx table](../fatigue.md#a-measured-history) with a column for each load case. A row has the
    multiples of the cases' own loads that act together."""
    cycles: Number | None = None
    """How often the cycle, or the whole history, must be borne, from 1 to 1e15. Without it, that is 1e8 cycles; or one
    pass of a history, with a warning."""
    roughness: Annotated[float, *reads("length", "um"), POSITIVE] = SKIN_ROUGHNESS
    """Rz of the whole surface, up to 2 mm. The default is that of a rolled, forged or cast skin."""
    required_factor: Number | None = None
    """The least safety factor in fatigue. Without it, ``required_safety_factor`` serves. FKM asks for 1.2 to 1.5, and
    more for castings."""
    notch_factor: Number | None = None
    """FKM's K_f, from 1 to 10, which lessens the effect of roughness; give 1 for a part without a notch. Without it,
    FKM's estimate serves: 2 for steel and wrought aluminium, and 1 to 1.5 for castings of iron and aluminium."""
    welds: dict[Name, WeldTable] | None = None
    """The toes of welds, each judged by its hot-spot stress."""
    leave_out: list[BodyName] | None = None
    """The names of faces and bodies that are not judged, such as where the model is cut off. The run warns of them."""

    def suited_to(self, problem: "Problem") -> Analysis:
        welds = {name: Weld(**dict(table)) for name, table in (self.welds or {}).items()}
        keys: dict[str, Any] = dict(self) | {"welds": welds, "leave_out": self.leave_out or ()}
        return FatigueAnalysis(fatigue=Fatigue(**keys)).suited_to(problem)


class FatigueAnalysis(Analysis):
    fatigue: Any

    many_solves: ClassVar[bool] = False
    takes_contact: ClassVar[bool] = True

    @property
    def needs_static(self) -> bool:
        return True

    @property
    def is_loaded(self) -> bool:
        return False

    @property
    def local_sizes(self) -> dict[str, float]:
        thickest_first = sorted(self.fatigue.welds.values(), key=lambda weld: -weld.thickness)
        return {weld.weld: AT_A_TOE * weld.thickness for weld in thickest_first}

    def suited_to(self, problem: "Problem") -> Analysis:
        return FatigueAnalysis(fatigue=suited(self.fatigue, problem))

    def solve(self, run: Run) -> None:
        return None

    def solve_across(self, shared: Run, runs: Mapping[str, Run]) -> Outcome | None:
        """There is none if a joint lets go, which fails the static analysis."""
        fatigue = self.fatigue
        statics = [runs[name].outcomes["static"].as_linear for name in fatigue.between or () if name in runs]
        if any(isinstance(static, LetGoOutcome) for static in statics):
            return None
        with shared.job.stage("fatigue", "Finding where life is shortest"):
            if fatigue.between:
                cycling = between_cases(fatigue.between, shared, runs)
            else:
                cycling = along_history(fatigue.history, shared, runs)
            return FatigueOutcome(assess_fatigue(fatigue, cycling, shared), _bolts_between(statics))


def _bolts_between(statics: list[Outcome]) -> dict[str, list[BoltAtWork]]:
    """Each bolt in the first case, as if it were tight in the second; or as it is, if the other end is unloaded."""
    one, *others = [static.bolts for static in statics if isinstance(static, ContactOutcome)] or [{}]
    if not others:
        return one
    return {
        name: [replace(bolt, tight=other.now) for bolt, other in zip(group, others[0][name], strict=True)]
        for name, group in one.items()
    }


@dataclass(frozen=True, eq=False)
class FatigueOutcome(Outcome):
    assessment: Assessment
    bolts: Mapping[str, list[BoltAtWork]]

    @property
    def headline(self) -> Mapping[str, str]:  # type: ignore[override]
        labels = {
            "fatigue.safety_factor": "Safety factor on fatigue",
            "fatigue.amplitude": "Stress amplitude",
            "fatigue.mean": "Mean stress",
        }
        if np.isfinite(self.assessment.shortest.life):
            labels["fatigue.damage"] = "Damage"
            labels["fatigue.life"] = "Life, in cycles" if self.assessment.fatigue.between else "Life, in passes"
        return labels

    @property
    def safety_factor(self) -> float:
        return self.assessment.worst.safety_factor

    @cached_property
    def stress(self) -> Recovery | None:
        """The utilisation away from welds and singular edges, with the errors of the worst place's swing."""
        spot = self.assessment.parent
        if spot is None:
            return None
        mesh = self.assessment.mesh
        swing = recover(mesh, spot.swing.displacement, spot.swing.rise)
        is_judged = (spot.field > 0)[mesh.cells].any(axis=1) & self.assessment.zones.is_sound[mesh.cells].all(axis=1)
        scale = spot.field[spot.node] / max(swing.utilisation[spot.node], 1e-30)
        return replace(swing, utilisation=spot.field, cell_errors=is_judged * scale * swing.cell_errors)

    def samples(self) -> dict[str, Sample]:
        points = self.assessment.mesh.points
        return {
            f"{key}.safety_factor": Sample(spot.safety_factor, "", f"{name}: safety factor", tuple(points[spot.node]))
            for key, (name, spot) in named_spots(self.assessment).items()
        }

    def assess(self, found: Findings, series: Series[Run]) -> None:
        check_fatigue(found, self.assessment, series)
        check_bolt_fatigue(found, self.bolts)

    def section(self, found: Findings, run: Run) -> page.Section:
        return fatigue_section(self.assessment, found)

    def steps(self) -> list[Step]:
        at_rest = np.zeros_like(self.assessment.mesh.points)
        return [Step("Fatigue", "fatigue", at_rest, {("utilisation", ""): self.assessment.picture})]
