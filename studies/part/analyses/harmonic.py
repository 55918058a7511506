"""Steady vibration over a range of frequencies, with the loads as amplitudes."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from pydantic import AfterValidator, Field

import fem
from fem.analyses.second_order import NEAR_BUCKLING
from fem.analyses.static import solve_at_rest
from fem.post.stress import recover
from studies.checks.findings import Findings
from studies.checks.load_path import Peak
from studies.checks.solution import check_estimate
from studies.checks.strength import Uncertainty
from studies.display import show
from studies.errors import blame
from studies.inputs.quantities import NOT_NEGATIVE, Ratio, reads
from studies.part.analyses.base import Analysis, Run
from studies.part.analyses.loading import NOTICEABLE, Loading, LoadingOutcome, Swing, examine
from studies.part.analyses.static_outcome import StaticOutcome
from studies.part.analyses.vibration import assess_vibration, is_prestressed
from studies.refinement.series import Sample, Series, peak_stress
from studies.report.page import Curve, Plot, Section
from studies.report.scenes import stress_scene
from studies.report.views import VON_MISES, Step

Frequency = Annotated[float, *reads("frequency", "Hz"), NOT_NEGATIVE]
_FREQUENCY = ("Frequency", "Hz")
NEAR_THE_RANGE = 0.1  # a resonance within this share of one of its ends is warned of


def _rising(ends: tuple[float, float]) -> tuple[float, float]:
    if ends[0] > ends[1]:
        raise ValueError("give the lowest frequency and then the highest")
    return ends


def _some(damping: float) -> float:
    if not damping:
        raise ValueError("without damping a resonance has no bound; bolted steel has about 2 %")
    return damping


class Harmonic(Analysis):
    """The steady vibration under loads that swing in phase, over a range of frequencies."""

    range: Annotated[tuple[Frequency, Frequency], AfterValidator(_rising)]
    """The lowest and the highest frequency."""
    damping: Annotated[Ratio, Field(lt=1), AfterValidator(_some)]
    """Each mode's share of critical damping, which may not be 0. Bolted steel has about 2 %."""

    @property
    def is_loaded(self) -> bool:
        return True

    def solve(self, run: Run) -> "HarmonicOutcome":
        amplitudes = [load for load in run.loads if not np.any(load.temperature_rise(run.mesh))]
        with run.job.stage("solve", "Sweeping the frequencies"):
            with blame(run.key):
                static = solve_at_rest(run.structure, amplitudes)
            with blame("harmonic.range"):
                motion = fem.solve_harmonic(run.structure, amplitudes, self.range, self.damping)
            step = int(motion.utilisation.argmax())
            displacement = motion.worst_moment(step)
            peak = Peak(displacement, recover(run.mesh, displacement))
            shapes = motion.basis.nodal_shapes
            at_probes = {name: motion.motion_of(probe.read(shapes)) for name, probe in run.probes.items()}
            largest = motion.max_displacement
        loading = examine(run, static, peak, (-1.0, 1.0), Swing.of(static, motion.basis, motion.amplitudes))
        return HarmonicOutcome(self, motion, loading, largest, at_probes, float(motion.frequencies[step]))


@dataclass(frozen=True, eq=False)
class HarmonicOutcome(LoadingOutcome):
    """``largest`` and ``at_probes`` are amplitudes of displacement, at each frequency."""

    keys: Harmonic
    result: fem.HarmonicResult
    loading: Loading
    largest: np.ndarray
    at_probes: Mapping[str, np.ndarray]
    worst_frequency: float

    headline = {
        "harmonic.safety_factor": "Safety factor, harmonic",
        "harmonic.max_von_mises": "Peak stress amplitude",
        "harmonic.max_displacement": "Largest displacement amplitude",
        "harmonic.peak_frequency": "Its frequency",
    }

    def samples(self) -> dict[str, Sample]:
        system = self.loading.static.system
        von_mises = self.loading.response.stress.von_mises
        return {
            "harmonic.max_displacement": Sample(self.largest.max(), "mm", "largest displacement amplitude"),
            "harmonic.max_von_mises": peak_stress(system.mesh, von_mises, system.supports, "peak stress amplitude"),
        }

    def assess(self, found: Findings, series: Series[Run]) -> None:
        found.add("harmonic.peak_frequency", self.result.frequencies[self.largest.argmax()], "Hz")
        for name, amplitudes in self.at_probes.items():
            found.add(f"probes.{name}.amplitude", amplitudes.max(), "mm")
        why = "The strain against that with one static correction fewer, at the worst frequency."
        found.small("harmonic.basis", "Harmonic: basis", self.result.truncation, 0.02, why)
        check_estimate(found, "harmonic", "Harmonic", series.mesh, self.loading.response.stress.error)
        assess_vibration(found, "harmonic", self.loading, series, [self._softened(found, series.answer)])
        lowest, highest = self.keys.range
        for natural in self.result.basis.frequencies / (2 * np.pi):
            is_near = (1 - NEAR_THE_RANGE) * lowest < natural < (1 + NEAR_THE_RANGE) * highest
            if is_near and not lowest <= natural <= highest:
                found.warnings.append(
                    f"The part resonates at {show(natural, 'Hz')}, just outside the range. Real supports and "
                    "tolerances could move that inside; widen harmonic.range to see its peak."
                )

    def _softened(self, found: Findings, run: Run) -> Uncertainty:
        """Under steady heat or imposed motion of 1/λ of the buckling load, a mode may lose 1/λ of its stiffness."""
        static = run.outcomes.get("static")
        if not (isinstance(static, StaticOutcome) and is_prestressed(self.loading, run)):
            return Uncertainty()
        lost = min(1 / static.loading.own_factor, NEAR_BUCKLING)
        if lost < NOTICEABLE:
            return Uncertainty()
        top = self.keys.range[1]
        naturals = self.result.basis.frequencies / (2 * np.pi)
        if naturals[-1] > top:
            lowest = naturals[naturals > top][0] * np.sqrt(1 - lost)
            name = "Harmonic: the next resonance, under the static load"
            why = "The response is that of the unloaded part. If this fails, widen harmonic.range to take that mode in."
            found.at_least("harmonic.next_resonance", name, lowest, top, "Hz", why, "verification")
        return Uncertainty(lost / (1 - lost), "The static load softens the part, which the harmonic motion leaves out.")

    def section(self, found: Findings, run: Run) -> Section:
        frequencies = self.result.frequencies
        motions = [Curve("Largest anywhere", frequencies, self.largest)]
        motions += [Curve(name, frequencies, amplitudes, "--") for name, amplitudes in self.at_probes.items()]
        allowed = 1 / run.problem.required.safety
        stresses = [
            Curve("Highest anywhere", frequencies, self.result.utilisation),
            Curve("Allowed", frequencies[[0, -1]], [allowed, allowed], "--", colour=1),
        ]
        title = f"Stress amplitude. At {show(self.worst_frequency, 'Hz')}"
        items = [
            Plot("Harmonic response", _FREQUENCY, ("Displacement amplitude", "mm"), motions, log="y"),
            Plot("Harmonic stress", _FREQUENCY, ("von Mises amplitude over yield", "%"), stresses, log="y"),
        ]
        stress = stress_scene(title, run.mesh, self.loading.response.stress.von_mises, ["harmonic.safety_factor"])
        return Section("Harmonic", [*items, stress])

    def steps(self) -> list[Step]:
        response = self.loading.response
        label = f"Harmonic, at {show(self.worst_frequency, 'Hz')}"
        return [Step(label, "harmonic", response.displacement, {VON_MISES: response.stress.von_mises})]

    def deck(self) -> dict[str, Any]:
        return {
            "modes": self.result.modes,
            "frequency_range": self.keys.range,
            "damping": self.keys.damping,
            "amplitudes": self.loading.static.loads,
        }
