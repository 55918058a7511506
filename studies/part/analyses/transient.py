"""Motion and stress in time, under loads that all follow one history."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import AfterValidator, Field

import fem
from fem.analyses.peaks import furthest_motion, worst_stress
from fem.analyses.static import solve_at_rest
from studies.checks.findings import Findings
from studies.checks.load_path import Peak
from studies.checks.solution import check_estimate
from studies.checks.strength import Uncertainty
from studies.display import show
from studies.errors import blame
from studies.inputs.quantities import POSITIVE, Count, Number, Ratio, Time
from studies.inputs.schema import rising_times
from studies.part.analyses.base import Analysis, Run
from studies.part.analyses.loading import NOTICEABLE, Loading, LoadingOutcome, Swing, examine
from studies.part.analyses.vibration import assess_vibration
from studies.refinement.series import Sample, Series, peak_stress
from studies.report.page import Curve, Plot, Section
from studies.report.scenes import stress_scene
from studies.report.views import VON_MISES, Step, magnification

SAVED_INSTANTS = 24
_TIME = ("Time", "ms")


class Transient(Analysis):
    """The motion of the part as its loads change in time."""

    duration: Annotated[Time, POSITIVE]
    """How long to follow the motion."""
    history: Annotated[list[tuple[Time, Number]], AfterValidator(rising_times)] = [(0.0, 1.0)]
    """Points of time and the factor on all loads, joined by straight lines. The first and last factors hold beyond the
    ends, so a single point is a step."""
    damping: Annotated[Ratio, Field(lt=1)] = 0.0
    """Each mode's share of critical damping."""
    vectors: Annotated[Count, Field(ge=4, le=400)] = 48
    """The size of the reduced basis. Raise it if the check ``transient.basis`` fails."""

    @property
    def is_loaded(self) -> bool:
        return True

    def solve(self, run: Run) -> "TransientOutcome":
        with run.job.stage("solve", "Following the transient"):
            with blame(run.key):
                static = solve_at_rest(run.structure, run.loads)
            with blame("transient"):
                motion = fem.solve_transient(run.structure, run.loads, **dict(self))
            step, stress = worst_stress(motion)
            traces = {
                name: motion.amplitudes @ probe.read(motion.basis.nodal_shapes).T for name, probe in run.probes.items()
            }
            furthest = furthest_motion(motion)
        peak = Peak(motion.displacement(step), stress, motion.factors[step] * motion.temperature_rise)
        levels = (motion.factors.min(), motion.factors.max())
        loading = examine(run, static, peak, levels, Swing.of(static, motion.basis, motion.amplitudes))
        return TransientOutcome(motion, loading, traces, furthest, float(motion.times[step]))


@dataclass(frozen=True, eq=False)
class TransientOutcome(LoadingOutcome):
    """``traces`` has the displacement (time, 3) at each probe, and ``furthest`` that of the node that moves most."""

    result: fem.TransientResult
    loading: Loading
    traces: Mapping[str, np.ndarray]
    furthest: np.ndarray
    worst_time: float

    headline = {
        "transient.safety_factor": "Safety factor, transient",
        "transient.max_von_mises": "Peak transient stress",
        "transient.max_displacement": "Largest transient displacement",
    }

    def samples(self) -> dict[str, Sample]:
        system = self.loading.static.system
        largest = np.linalg.norm(self.furthest, axis=1).max()
        von_mises = self.loading.response.stress.von_mises
        return {
            "transient.max_displacement": Sample(largest, "mm", "largest transient displacement"),
            "transient.max_von_mises": peak_stress(system.mesh, von_mises, system.supports, "peak transient stress"),
        }

    def assess(self, found: Findings, series: Series[Run]) -> None:
        found.add("transient.peak_time", self.result.times[_peak_step(self.furthest)], "ms")
        for name, trace in self.traces.items():
            found.add(f"probes.{name}.peak_displacement", trace[_peak_step(trace)], "mm")
        why = "Peak motion and strain against those on half the basis. If it fails, raise transient.vectors."
        found.small("transient.basis", "Transient: basis", self.result.truncation, 0.02, why)
        check_estimate(found, "transient", "Transient", series.mesh, self.loading.response.stress.error)
        still_to_come = Uncertainty()
        if self.result.later_growth > NOTICEABLE:
            still_to_come = Uncertainty(self.result.later_growth, "Lengthen transient.duration.")
            found.warnings.append(
                "The transient ends before its peak: afterwards, the strain grows by "
                f"{show(still_to_come.share, '%', 2)} more. {still_to_come.advice}"
            )
        assess_vibration(found, "transient", self.loading, series, [still_to_come])

    def section(self, found: Findings, run: Run) -> Section:
        times = self.result.times

        def plot(title: str, trace: np.ndarray) -> Plot:
            curves = [Curve(name, times, component) for name, component in zip("xyz", trace.T, strict=True)]
            return Plot(title, _TIME, ("Displacement", "mm"), curves)

        title = f"Stress, transient. At {show(self.worst_time, 'ms')}"
        items = [
            Plot("Load history", _TIME, ("Factor on the loads", ""), [Curve("", times, self.result.factors)]),
            plot("Motion of the point that moves furthest", self.furthest),
            *(plot(f"Motion at {name}", trace) for name, trace in self.traces.items()),
        ]
        stress = stress_scene(title, run.mesh, self.loading.response.stress.von_mises, ["transient.safety_factor"])
        return Section("Transient", [*items, stress])

    def steps(self) -> list[Step]:
        motion = self.result
        wanted = [*np.linspace(0, motion.times[-1], SAVED_INSTANTS), self.worst_time]
        instants = np.unique(np.searchsorted(motion.times, wanted))
        scale = magnification(motion.mesh.points, *map(motion.displacement, instants))
        return [
            Step(
                label=f"At {show(motion.times[instant], 'ms')}",
                suffix=f"time {number}",
                displacement=motion.displacement(instant),
                fields={VON_MISES: motion.recovery(instant).von_mises},
                scale=scale,
            )
            for number, instant in enumerate(instants)
        ]


def _peak_step(trace: np.ndarray) -> int:
    return int(np.linalg.norm(trace, axis=1).argmax())
