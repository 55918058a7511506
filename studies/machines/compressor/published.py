"""The figures of Çetin and Okur (2025) beside ours, when the case is theirs."""

from dataclasses import dataclass

import numpy as np

from studies.checks.findings import Findings
from studies.machines.compressor.case import CompressorCase
from studies.machines.compressor.closed_form import ANGLES, Cycle
from studies.machines.compressor.compute import Solution, Variant

INFERRED = "The paper gives no rod lengths, masses or piston dimensions; rods of 60 and 30 mm are inferred."


@dataclass(frozen=True)
class _PaperDesign:
    """The errors are those of the paper's finite elements against its theory: a cycle mean, and at the peak."""

    rod_length: float
    friction: float
    peak_degrees: float
    mean_error: float
    peak_error: float


_DESIGNS = {
    "skirt": _PaperDesign(rod_length=0.06, friction=0.1, peak_degrees=305, mean_error=0.0322, peak_error=0.0285),
    "linear-bearing": _PaperDesign(
        rod_length=0.03, friction=0.0025, peak_degrees=310, mean_error=0.0446, peak_error=0.0382
    ),
}
_EXTRA_TRAVEL = 0.064  # of the stroke, for the guided piston at 90°
_FRICTION_SAVED = 0.92
_CATALOGUE_FRICTION = 0.004  # the upper end of the bearing's range
_INTAKE_PRESSURE = 3.873e5  # which the second stage's cylinder rises to, and then keeps until bottom dead centre
_INTAKE_RISE_ENDS = np.radians(160)
_READ_OFF = 0.03  # the paper says "about"


def papers_designs(solution: Solution) -> dict[str, Variant]:
    """The designs that have the paper's inputs, by guide."""
    if solution.gas.is_simulated:  # its thrust comes from ideal valves
        return {}
    return _papers_mechanisms(solution)


def _papers_mechanisms(solution: Solution) -> dict[str, Variant]:
    """The same, whatever the valves and the interstage volume."""
    if not _is_papers_compressor(solution.case):
        return {}
    matching: dict[str, Variant] = {}
    for variant in solution.variants:
        ours = variant.design
        theirs = _DESIGNS[ours.guide]
        if np.allclose([ours.rod_length, ours.friction], [theirs.rod_length, theirs.friction]):
            matching[ours.guide] = variant
    return matching


def compare_with_paper(found: Findings, solution: Solution) -> None:
    designs = papers_designs(solution)
    for guide, variant in designs.items():
        _compare_design(found, variant, _DESIGNS[guide])
    if len(designs) == len(_DESIGNS):
        plain = designs["skirt"].cycle
        guided = designs["linear-bearing"].cycle
        _compare_travel(found, plain, guided, solution.case.cylinder.stroke)
        _compare_friction(found, plain, guided)

    mechanisms = _papers_mechanisms(solution)
    if solution.case.gas.interstage_volume:
        for variant in mechanisms.values():
            _compare_intake(found, variant)
    if solution.case.valves and len(mechanisms) == len(_DESIGNS):
        _compare_filling(found, mechanisms["skirt"].name, mechanisms["linear-bearing"].name)


def _is_papers_compressor(case: CompressorCase) -> bool:
    gas = case.gas
    rpm = case.speed * 30 / np.pi
    ours_and_theirs = [
        (rpm, 1000),
        (case.cylinder.bore, 0.06),
        (case.cylinder.stroke, 0.03),
        (case.cylinder.clearance_volume, 0),
        (gas.intake_pressure, 1e5),
        (gas.delivery_pressure, 15e5),
        (gas.crankcase_pressure, 1e5),
        (gas.stages, 2),
        (gas.polytropic_index, 1),
    ]
    return not gas.trace and all(np.isclose(ours, theirs) for ours, theirs in ours_and_theirs)


def _compare_design(found: Findings, variant: Variant, paper: _PaperDesign) -> None:
    name = variant.name
    title = f"{name}: angle of peak thrust"
    printed_angle = np.radians(paper.peak_degrees)
    found.published(f"{name}.peak_thrust_angle", title, variant.cycle.peak_angle, printed_angle, "°", 0.01, INFERRED)
    if not variant.fe:
        return
    for label, error, printed in (
        ("cycle mean", "mean_error", paper.mean_error),
        ("peak", "peak_error", paper.peak_error),
    ):
        key = f"{name}.fe.{error}"
        title = f"{name}: FE against theory, {label}"
        ours = found.values[key].value
        found.at_most(f"published.{key}", title, ours, printed, "%", "The paper's own gap.", kind="published")


def _compare_travel(found: Findings, plain: Cycle, guided: Cycle, stroke: float) -> None:
    note = "As a share of the stroke. The paper uses the series."
    extra_travels = {
        "series": guided.series.travel - plain.series.travel,
        "exact": guided.motion.travel - plain.motion.travel,
    }
    for label, extra_travel in extra_travels.items():
        share = np.interp(np.pi / 2, ANGLES, extra_travel) / stroke
        title = f"Extra travel of the guided piston at 90°, {label}"
        found.published(f"extra_travel.{label}", title, share, _EXTRA_TRAVEL, "%", 0.03, note)


def _compare_friction(found: Findings, plain: Cycle, guided: Cycle) -> None:
    note = "The paper's figure needs the catalogue's upper friction, 0.004, not the 0.0025 that it states."
    stated_friction = _DESIGNS["linear-bearing"].friction
    share_left = guided.friction.mean() / plain.friction.mean()
    for label, friction, saved in (
        ("stated", stated_friction, 1 - share_left),
        ("catalogue", _CATALOGUE_FRICTION, 1 - share_left * _CATALOGUE_FRICTION / stated_friction),
    ):
        title = f"Friction saved at μ = {friction}"
        found.published(f"friction_saved.{label}", title, saved, _FRICTION_SAVED, "%", 0.01, note)


def _compare_intake(found: Findings, variant: Variant) -> None:
    name = variant.name
    pressure = variant.cycle.pressure
    note = "The paper gives no first stage, interstage volume or valves; these are the case's."
    title = f"{name}: intake pressure at 160°"
    reached = np.interp(_INTAKE_RISE_ENDS, ANGLES, pressure)
    found.published(f"{name}.intake_pressure", title, reached, _INTAKE_PRESSURE, "bar", _READ_OFF, note)

    late_in_suction = np.abs(ANGLES - 3 * np.pi / 4) <= np.pi / 4
    end_of_rise = ANGLES[late_in_suction][pressure[late_in_suction].argmax()]
    title = f"{name}: end of the rise in intake pressure"
    found.published(f"{name}.intake_rise_angle", title, end_of_rise, _INTAKE_RISE_ENDS, "°", _READ_OFF, note)


def _compare_filling(found: Findings, plain: str, guided: str) -> None:
    gain = found.values[f"{guided}.free_air_delivery"].value / found.values[f"{plain}.free_air_delivery"].value - 1
    note = "The paper expects a gain, and gives no figure. Under about 0.5 % it is within the time step's error."
    found.at_least("published.filling_gain", "Delivery gained by the short rod", gain, 0, "%", note, "published")
