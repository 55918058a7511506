"""The values, checks and warnings of a fatigue analysis."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from fem.post.hot_spots import NEAR
from fem.post.skin import relative_jump
from fem.post.stress import recover
from mechanisms.fasteners import FATIGUE_FACTOR
from mechanisms.sn_curve import FEWEST_CYCLES
from mechanisms.welds import WELD_LAW
from studies.checks.findings import Findings, Kind
from studies.checks.stability import FAR, SHELL_KNOCKDOWN, Required
from studies.checks.strength import Uncertainty, check_factor, peak_uncertainty
from studies.display import show, show_place
from studies.part.analyses.base import Run
from studies.part.fatigue.cycling import Field
from studies.part.fatigue.life import UNLIMITED
from studies.part.fatigue.multiaxial import DIRECTION_ERROR
from studies.part.fatigue.solve import Assessment, Spot, metal_of
from studies.part.joints.bolt_loads import BoltAtWork
from studies.refinement.series import Series

COARSEST_AT_TOE = 0.6  # thicknesses: the IIW's 0.4, with room for a mesher's scatter
ELASTIC_SHARE = 0.75  # of yield: FKM's limit on an amplitude, without plastic support
OUT_OF_PROPORTION = 0.3  # a second pattern of stress over the first
USUAL_FACTOR = 1.2  # the least that FKM asks for


def named_spots(assessment: Assessment) -> dict[str, tuple[str, Spot]]:
    """Each place that has a check of its own, with the start of its keys and its name."""
    spots = {f"fatigue.welds.{name}": (f"Fatigue of the weld {name}", spot) for name, spot in assessment.welds.items()}
    if assessment.parent and spots:
        return {"fatigue.parent": ("Fatigue away from the welds", assessment.parent), **spots}
    return spots or {"fatigue": ("Fatigue", assessment.worst)}


def check_fatigue(found: Findings, assessment: Assessment, series: Series[Run]) -> None:
    problem = series.answer.problem
    required = assessment.fatigue.required_factor or problem.required.safety
    for key, (name, spot) in named_spots(assessment).items():
        uncertainty = _spot_uncertainty(assessment, series, key, spot)
        for start in (key, "fatigue") if spot is assessment.worst else (key,):
            _add_values(found, start, assessment, spot, uncertainty)
        place = assessment.mesh.points[spot.node]
        note = f"Strength over stress, for {duration(assessment)}, with no partial factor. "
        note += f"The worst place is ({show_place(place)})."
        title = f"{name}: safety factor"
        check_factor(found, f"{key}.safety_factor", title, spot.safety_factor, required, note, uncertainty, place=place)
    _check_toes(found, assessment)
    _check_singular(found, assessment, required)
    if assessment.highest:
        _check_yield(found, assessment, series)
        _check_buckling(found, assessment, problem.required)
    _warn_of_limits(found, assessment, problem.reference_temperature)
    _warn_of_omissions(found, assessment, list(problem.cases))
    if required < USUAL_FACTOR:
        found.remarks.append(
            "FKM asks for a fatigue safety factor of 1.2 to 1.5, and more for castings. Set fatigue.required_factor."
        )


def duration(assessment: Assessment) -> str:
    one, many = ("cycle", "cycles") if assessment.fatigue.history is None else ("pass", "passes")
    return f"one {one}" if assessment.repeats == 1 else f"{assessment.repeats:,.10g} {many}"


def _add_values(found: Findings, key: str, assessment: Assessment, spot: Spot, uncertainty: Uncertainty) -> None:
    spectrum = spot.spectrum
    found.add(f"{key}.safety_factor", spot.safety_factor)
    found.add(f"{key}.amplitude", spectrum.amplitude, "MPa")
    found.add(f"{key}.mean", spectrum.mean, "MPa")
    found.add(f"{key}.strength", spot.safety_factor * spectrum.amplitude, "MPa")
    shortest = assessment.shortest if key == "fatigue" else spot.shortest
    found.add(f"{key}.damage", shortest.damage)
    found.add(f"{key}.allowable_damage", shortest.damage_sum)
    found.add(f"{key}.life", min(shortest.life, UNLIMITED))
    found.add(f"{key}.place", assessment.mesh.points[spot.node], "mm")
    found.add(f"{key}.uncertainty", uncertainty.share, "%")


def _mesh_uncertainty(
    series: Series[Run], sample: str, state: Field, reading: csr_array, field: np.ndarray
) -> Uncertainty:
    """By the rule for a static peak, but round the place that this ``reading`` is of."""
    mesh = series.mesh
    jump = relative_jump(mesh, state.displacement, state.rise, reading)
    stress = replace(recover(mesh, state.displacement, state.rise), utilisation=field, peak_jump=jump)
    return peak_uncertainty(series, sample, stress, None)


def _on_top(one: Uncertainty, other: Uncertainty) -> Uncertainty:
    share = (1 + one.share) * (1 + other.share) - 1
    return Uncertainty(share, other.advice if other.share > one.share else one.advice)


def _second_order(assessment: Assessment) -> Uncertainty:
    """What bending may grow by in a history, which is added up to first order."""
    growth = 1 / max(assessment.cycling.buckling_factor - 1, 1e-3)
    return Uncertainty(growth, "The history comes near buckling; give its extremes as two cases in fatigue.between.")


def _spot_uncertainty(assessment: Assessment, series: Series[Run], key: str, spot: Spot) -> Uncertainty:
    reading = spot.places.reading[[spot.index]]
    uncertainty = _mesh_uncertainty(series, f"{key}.safety_factor", spot.swing, reading, spot.field)
    if spot.disproportion:
        uncertainty = _on_top(uncertainty, Uncertainty(DIRECTION_ERROR, uncertainty.advice))
    return _on_top(uncertainty, _second_order(assessment))


def _check_toes(found: Findings, assessment: Assessment) -> None:
    for name, toe in assessment.toes.items():
        weld = assessment.fatigue.welds[name]
        note = (
            "A coarser mesh cannot tell the hot-spot stress from the toe's own peak. "
            f"Set mesh.refine.{weld.plate} to {show(NEAR * weld.thickness, 'mm', 2)}, or less."
        )
        limit = COARSEST_AT_TOE * weld.thickness
        title = f"Weld {name}: element size at the toe"
        found.at_most(f"fatigue.welds.{name}.mesh", title, toe.sizes.max(), limit, "mm", note, "verification")


def _check_singular(found: Findings, assessment: Assessment, required: float) -> None:
    """A singular edge cannot fail the design. Where it could govern, the run has no answer."""
    if not (spot := assessment.singular):
        return
    zones = assessment.zones
    where = f"({show(assessment.mesh.points[spot.node], 'mm', 3)}), near {zones.causes[spot.node]}"
    cure = (
        "Model its real radius, or give it a detail class under fatigue.welds. "
        "If the real part has no such edge, name its face in fatigue.leave_out."
    )
    basis = f"from {show(zones.allowances[spot.node], digits=2)} times the stress"
    if spot.places.law is WELD_LAW:
        basis = "as for the toe of a fillet weld, from the stress"
    note = f"Stress has no finite value at such an edge, so this is a cautious figure: {basis} at {where}."
    found.add("fatigue.singular_factor", spot.safety_factor)
    if assessment.worst.safety_factor >= required:
        advice = f" {cure}" if spot.safety_factor < required else ""
        name = "Fatigue at singular edges: cautious factor"
        found.at_least("fatigue.singular_factor", name, spot.safety_factor, required, "", note + advice, "verification")
    if spot.safety_factor < assessment.worst.safety_factor:
        found.warnings.append(
            f"The fatigue factor leaves out singular edges, and life may be shorter at {where}, where the factor could "
            f"be as low as {show(spot.safety_factor, digits=2)}. {cure}"
        )


def _check_yield(found: Findings, assessment: Assessment, series: Series[Run]) -> None:
    """The static checks are of the load cases as they are given, and a history may go far past those."""
    required = series.answer.problem.required
    highest = assessment.highest
    assert highest
    field = np.zeros(len(series.mesh.points))
    field[highest.node] = highest.utilisation
    uncertainty = _mesh_uncertainty(series, "history.yield_factor", highest.state, highest.reading, field)
    uncertainty = _on_top(uncertainty, _second_order(assessment))
    factor = 1 / max(highest.utilisation, 1e-9)
    place = series.mesh.points[highest.node]
    note = f"Yield over the highest stress in any row, at ({show_place(place)})."
    found.add("fatigue.yield_factor", factor)
    title = "History: safety factor on yield"
    check_factor(found, "fatigue.yield_factor", title, factor, required.safety, note, uncertainty, place=place)

    near_edge = assessment.highest_near_edges
    if near_edge and factor >= required.safety and near_edge.utilisation * required.safety > 1:
        note = (
            f"The history may yield at ({show(series.mesh.points[near_edge.node], 'mm', 3)}), beside a singular edge. "
            "Model its real radius, or refine the mesh there."
        )
        name = "History: safety factor on yield, beside a singular edge"
        beside = 1 / near_edge.utilisation
        found.at_least("fatigue.singular_yield_factor", name, beside, required.safety, "", note, "verification")


def _check_buckling(found: Findings, assessment: Assessment, required: Required) -> None:
    cycling = assessment.cycling
    buckling = min(cycling.buckling_factor, FAR * required.elastic)
    is_exact = len(cycling.columns) == 1 and not cycling.steady[0].displacement.any()
    kind: Kind = "design" if is_exact else "verification"
    note = (
        "Of the perfect shape, as if every column were at its worst at once. Its worst row as a load case tells more."
    )
    found.at_least(
        "fatigue.buckling_factor", "History: buckling factor, at least", buckling, required.elastic, "", note, kind
    )
    if required.elastic <= buckling < SHELL_KNOCKDOWN * required.elastic:
        found.warnings.append(
            f"The history may come within a factor of {show(buckling, digits=3)} of buckling the perfect shape, and a "
            "real one carries less. Check its worst row as a load case."
        )


def check_bolt_fatigue(found: Findings, bolts: Mapping[str, Sequence[BoltAtWork]]) -> None:
    """Each bolt's forces when ``tight`` are those in the other load case."""
    for name, group in bolts.items():
        worst = max(group, key=lambda bolt: bolt.stress_amplitude)
        limit = worst.fitted.joint.bolt.fatigue_limit / FATIGUE_FACTOR
        note = f"With bending, against the fatigue limit over {FATIGUE_FACTOR}, at ({show(worst.place, 'mm')})."
        title = f"Bolts {name}: stress amplitude between the two cases"
        found.add(f"fatigue.bolts.{name}.amplitude", worst.stress_amplitude, "MPa")
        found.at_most(
            f"fatigue.bolts.{name}.amplitude", title, worst.stress_amplitude, limit, "MPa", note, place=worst.place
        )


def _warn_of_limits(found: Findings, assessment: Assessment, reference_temperature: float) -> None:
    mesh = assessment.mesh
    worst = assessment.worst
    parent = assessment.parent
    if parent and parent.spectrum.amplitude > ELASTIC_SHARE * mesh.materials[parent.solid].yield_strength:
        found.warnings.append(
            f"An amplitude of {show(parent.spectrum.amplitude, 'MPa', 3)} is over 75 % of yield. FKM allows that "
            "only where the section has a plastic reserve, and past yield the life here is far too long."
        )
    if assessment.fatigue.history is None and min(assessment.repeats, assessment.shortest.life) < FEWEST_CYCLES:
        found.warnings.append(
            "The S-N curve holds from 10,000 cycles on. The factor uses the strength there, and a shorter life is "
            "only the curve's extension."
        )
    if worst.disproportion > OUT_OF_PROPORTION:
        found.warnings.append(
            "The stress at the worst place is not proportional: its principal directions or ratios change. The worst "
            "direction is counted, but welds and ductile metals can fail sooner under such a load. Allow a margin."
        )
    hottest = reference_temperature + assessment.cycling.highest_rise
    if parent and hottest > (limit := metal_of(mesh, parent.solid).hottest):
        found.warnings.append(
            f"The part reaches {show(hottest, '°C', 3)}. Fatigue strength falls above {show(limit, '°C', 3)}, and that "
            "is not allowed for."
        )


def _warn_of_omissions(found: Findings, assessment: Assessment, cases: Sequence[str]) -> None:
    fatigue = assessment.fatigue
    if fatigue.leave_out:
        found.warnings.append(f"Fatigue is not judged on {', '.join(fatigue.leave_out)}, nor at their singular edges.")
    if not isinstance(fatigue.history, Mapping):
        return
    if missing := [name for name in cases if name not in fatigue.history]:
        found.warnings.append(f"The history has no column for {', '.join(missing)}, so that plays no part in fatigue.")
    if fatigue.cycles is None:
        found.warnings.append("Fatigue is judged for one pass of the history. Set fatigue.cycles to the number needed.")
