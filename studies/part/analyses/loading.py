"""What every analysis under load checks alike: yield, buckling, and whether the supports could be real."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

import fem
from fem.analyses.reduction import Basis
from fem.analyses.second_order import Response
from fem.analyses.stability import Instability, StabilitySearch
from fem.model.state import temperature_rise
from fem.post.reactions import clamped_turn
from fem.post.stress import Recovery
from geom import MATERIALS
from studies.checks.findings import Findings
from studies.checks.load_path import Peak, follow_load
from studies.checks.mirrors import warn_of_mirrors
from studies.checks.stability import FAR, Stability, check_stability
from studies.checks.strength import Uncertainty, check_strength
from studies.checks.supports import warn_of_supports
from studies.display import show
from studies.part.analyses.base import Outcome, Run
from studies.refinement.series import Series

NOTICEABLE = 0.05  # an effect that earns a warning
WARM = 80  # K above room temperature; by then aluminium and stainless steel have lost a tenth of their strength
ROOM = 293.15  # K
SLOW = 0.5  # of a buckling mode's own frequency: a load that swings more slowly buckles the part as a static one does


@dataclass(frozen=True, eq=False)
class Swing:
    """A vibration, as the lowest and highest multiple of the static load that it amounts to, at ``omega`` rad/s."""

    levels: tuple[float, float]
    omega: float

    @classmethod
    def of(cls, static: fem.StaticResult, basis: Basis, amplitudes: np.ndarray) -> "Swing":
        """By the work of the loads. Complex amplitudes swing both ways."""
        modal_forces = static.forces.ravel() @ basis.shapes
        static_work = (modal_forces / basis.frequencies) ** 2
        levels = amplitudes @ modal_forces / static_work.sum()
        if np.iscomplexobj(levels):
            levels = np.r_[-np.abs(levels), np.abs(levels)]
        return cls((float(levels.min()), float(levels.max())), float(basis.frequencies[static_work.argmax()]))


@dataclass(frozen=True, eq=False)
class Loading:
    """The ``static`` load at each of its ``levels``.

    ``own_factor`` is the buckling factor as the model is supported, and ``unclamped_factor`` that with every clamped
    bore free to turn. ``swing_factor`` is that of a vibration too fast to be judged as static. ``meaning`` says what
    the safety factor is, where it is not the usual one. ``buckled_shape`` is the mode of ``own_factor``.
    """

    static: fem.StaticResult
    levels: Sequence[float]
    response: Response
    stability: Stability
    own_factor: float
    unclamped_factor: float
    swing_factor: float = np.inf
    meaning: str = ""
    buckled_shape: np.ndarray | None = None


class LoadingOutcome(Outcome):
    """An analysis that is judged by one ``loading``."""

    loading: Loading

    @property
    def safety_factor(self) -> float:
        return self.loading.response.safety_factor

    @property
    def stress(self) -> Recovery:
        return self.loading.response.stress


def first_order(static: fem.StaticResult, peak: Peak) -> Loading:
    """With no search for buckling."""
    factor = peak.stress.safety_factor
    response = Response(peak.displacement, peak.stress, factor, factor)
    return Loading(static, (1.0,), response, Stability(np.inf), np.inf, np.inf)


def examine(
    run: Run,
    static: fem.StaticResult,
    peak: Peak,
    levels: Sequence[float] = (1.0,),
    swing: Swing | None = None,
    exact: fem.BucklingResult | None = None,
) -> Loading:
    if run.is_rough:
        return first_order(static, peak)
    required = run.problem.required
    with run.job.stage("stability", "Checking that the load leaves it stable"):
        search = StabilitySearch(static, levels, required.elastic)
        instability = search.as_supported(exact)
        swing_factor = np.inf
        if swing:
            swung_search = StabilitySearch(static, swing.levels, required.elastic)
            swung = swung_search.as_supported()
            if swung.factor < instability.factor and _is_slow(static, swing, swung):
                search = swung_search
                instability = swung
            else:
                swing_factor = swung.factor
        turns = [clamped_turn(static.system.model, support) for support in static.system.supports]
        freed = [turn for turn in turns if turn is not None]
        unclamped = search.with_freedom(freed) if freed else instability
        across = search.across_mirrors(run.antisymmetric)
        response, stability = follow_load(static, peak, search, instability, required, across)
    return Loading(
        static=static,
        levels=swing.levels if swing else levels,
        response=response,
        stability=stability,
        own_factor=instability.factor,
        unclamped_factor=unclamped.factor,
        swing_factor=swing_factor,
        buckled_shape=instability.shape,
    )


def _is_slow(static: fem.StaticResult, swing: Swing, instability: Instability) -> bool:
    shape = instability.shape
    omega_squared = np.vdot(shape, static.system.stiffness @ shape) / np.vdot(shape, static.system.mass @ shape)
    return bool(swing.omega < SLOW * np.sqrt(omega_squared))


def assess_loading(
    found: Findings, analysis: str, loading: Loading, series: Series[Run], known: Uncertainty | None = None
) -> None:
    """The static analysis has the plain keys and names for buckling; the others put their own name before them."""
    run = series.answer
    required = run.problem.required
    prefix = "" if analysis == "static" else f"{analysis}."
    subject = "" if analysis == "static" else analysis.capitalize()
    advice = 'Draw its real radius; or, if it is ductile and may yield locally, set static.sharp_corners = "section".'
    check_strength(
        found,
        analysis,
        f"{subject}: safety factor on yield" if subject else "Safety factor on yield",
        series,
        loading.response,
        required=required.safety,
        note=loading.meaning or _meaning(loading.response),
        sample=f"{analysis}.max_von_mises",
        known=known,
        corner_advice=advice,
        names_body=len(run.problem.part.names) > 1,
    )
    note = ""
    if any(isinstance(support, fem.Elastic) for support in run.problem.supports):
        note = "On soft springs that may be the whole part tipping over, which stiffer ones would stop."
    check_stability(found, prefix, subject, loading.stability, required, note)
    if loading.stability.factor <= 1:
        found.warnings.append("The part buckles under its load, so it never reaches the stress and motion shown.")
    if loading.swing_factor < required.elastic <= loading.stability.factor:
        found.warnings.append(
            f"With its overshoot, the load would buckle the part at a factor of {show(loading.swing_factor, digits=3)} "
            "if it lasted. It swings too fast for that to be certain, but may pump up a sideways vibration."
        )
    on_pins = ""
    if loading.unclamped_factor < min(loading.own_factor / (1 + NOTICEABLE), FAR * required.elastic):
        found.add(f"{prefix}buckling.unclamped_factor", loading.unclamped_factor)
        on_pins = (
            f"Free to turn there, the part buckles at {show(loading.unclamped_factor, digits=3)} times its load, "
            f"not {show(loading.own_factor, digits=3)}."
        )
    warn_of_supports(found, loading.static, loading.levels, on_pins)
    warn_of_mirrors(found, loading.static, loading.levels)
    warn_of_heat(found, loading.static, loading.levels, run)


def _meaning(response: Response) -> str:
    if response.buckles_first:
        return "It buckles at this multiple of the load, before it yields."
    if response.safety_factor == response.linear_factor:
        return "The multiple of the load at which it first yields."
    return "The multiple of the load at which it first yields, with second-order bending, which outgrows the load."


def warn_of_heat(found: Findings, static: fem.StaticResult, levels: Sequence[float], run: Run) -> None:
    rise = max(
        np.max(temperature_rise(run.mesh, [*run.loads, *run.steady_loads()])),
        np.outer(levels, static.temperature_rise).max(),
    )
    warmer = run.problem.reference_temperature - ROOM + rise
    if warmer > WARM and any(material.name in MATERIALS for material in run.mesh.materials):
        found.warnings.append(
            f"The part is up to {warmer:.3g} K above room temperature, which the library's strengths are for. "
            "Give the material as a table of its values when hot."
        )
