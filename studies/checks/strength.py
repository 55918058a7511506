"""The one rule for whether a mesh can support a safety factor.

A factor below the required one fails the design. One above it passes only if it still would with the stress at the
top of its uncertainty. Between the two the mesh cannot tell, and a verification check fails.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from geom.grades import Strength
from studies.checks.corners import check_corners, words_for_section
from studies.checks.findings import Findings, Place
from studies.display import show, show_place
from studies.refinement.convergence import measured_uncertainty
from studies.refinement.series import Series, hidden_peak

if TYPE_CHECKING:
    from fem.analyses.second_order import Response
    from fem.post.stress import Recovery

CLEARLY_LESS = 0.98  # of the highest stress, which lies on a singular edge or in a stronger body
LEAST = ".least"  # ends the key of the check on a factor less its uncertainty


@dataclass(frozen=True)
class Uncertainty:
    """The ``share`` by which the truth may be worse than the mesh says, and the ``advice`` that would lessen it."""

    share: float = 0.0
    advice: str = ""


def check_factor(
    found: Findings,
    key: str,
    name: str,
    factor: float,
    required: float,
    note: str,
    uncertainty: Uncertainty,
    least: float | None = None,
    place: Place = (),
) -> None:
    """``least`` is the factor at the top of the uncertainty, where that is not in proportion."""
    found.at_least(key, name, factor, required, "", note, place=place)
    if factor < required or not uncertainty.share:
        return
    if least is None:
        least = factor / (1 + uncertainty.share)
    why = f"It is {show(factor, digits=3)} on this mesh, and uncertain by {show(uncertainty.share, '%', 2)}."
    if least < required:
        why += f" So this mesh cannot tell a pass from a failure. {uncertainty.advice}"
        if len(place):
            why += f" The peak is at ({show_place(place)})."
    found.at_least(f"{key}{LEAST}", f"{name}, less its uncertainty", least, required, "", why, "verification")


def cannot_tell(factor: float, uncertainty: float, required: float) -> bool:
    """Whether ``check_factor`` would find that it passes, but not at the top of its uncertainty."""
    return factor / (1 + uncertainty) < required <= factor


def peak_uncertainty(series: Series[Any], sample: str, stress: "Recovery", known: Uncertainty | None) -> Uncertainty:
    """The largest of the signs of error at the peak, on top of what a coarsely meshed notch could hide.

    The signs are the change of ``sample`` over several meshes, or else the estimated error of one; the jump in
    stress between the elements round the peak; the error at any notch that comes close to it; and any that the study
    itself has ``known`` of.
    An adaptive mesh has measured all but the last itself.
    """
    from fem.post.errors import rival_error

    if stress.unstressed:
        return Uncertainty()
    analysis = sample.rpartition(".")[0]
    if analysis in series.levels[-1].peaks:
        _, share = series.levels[-1].peaks[analysis]
        return _larger(Uncertainty(share, "Set mesh.accuracy to less than that."), known or Uncertainty())
    is_structural = stress.governing_section is not None
    measured = measured_uncertainty(series, f"{analysis}.structural_stress" if is_structural else sample)
    mesh_error = stress.error if measured is None else measured
    of_mesh = Uncertainty(max(mesh_error, stress.peak_jump), "Refine the mesh there.")
    of_rival = Uncertainty(rival_error(series.mesh, stress), "Refine the mesh on its fillets and holes.")
    at_peak = _larger(_larger(of_mesh, of_rival), known or Uncertainty())
    in_notch = Uncertainty(*hidden_peak(series.mesh, stress.utilisation))
    share = (1 + at_peak.share) * (1 + in_notch.share) - 1
    return Uncertainty(share, _larger(at_peak, in_notch).advice)


def _larger(one: Uncertainty, other: Uncertainty) -> Uncertainty:
    return other if other.share > one.share else one


def check_strength(
    found: Findings,
    key: str,
    name: str,
    series: Series[Any],
    loaded: "Recovery | Response",
    *,
    required: float,
    note: str,
    sample: str = "max_von_mises",
    known: Uncertainty | None = None,
    corner_advice: str = "",
    names_body: bool = False,
) -> None:
    """Adds ``key``.safety_factor as a value and a check. ``loaded`` is a stress, or a second-order response."""
    from fem.analyses.second_order import Response

    mesh = series.mesh
    factor = loaded.safety_factor
    stress = loaded.stress if isinstance(loaded, Response) else loaded
    node = stress.utilisation.argmax()
    cells_at_peak = (mesh.cells == node).any(axis=1)
    weakest = min(set(mesh.solid[cells_at_peak]), key=lambda solid: series.strengths[solid].value)
    strength = series.strengths[weakest]
    found.add(f"{key}.safety_factor", factor)
    found.add(f"{key}.yield_strength", strength.value, "MPa")

    place = mesh.points[node]
    body = f", in the body “{mesh.names[weakest]}”" if names_body else ""
    note = f"{note} Yield is {strength}, and the peak is at ({show_place(place)}){body}."
    note += words_for_section(stress, strength.value, corner_advice)
    counted = strength.value * stress.utilisation[node]
    if stress.governing_section is None and counted < CLEARLY_LESS * stress.von_mises.max():
        note += f" The stress there is {show(counted, 'MPa', 3)}."
    uncertainty = peak_uncertainty(series, sample, stress, known)
    found.add(f"{key}.uncertainty", uncertainty.share, "%")
    least = loaded.factor_with(uncertainty.share) if isinstance(loaded, Response) else None
    check_factor(found, f"{key}.safety_factor", name, factor, required, note.strip(), uncertainty, least, place)
    check_corners(found, key, mesh, stress, required)
    warn_of_extrapolation(found, *series.strengths)


def warn_of_extrapolation(found: Findings, *strengths: Strength) -> None:
    for strength in strengths:
        if strength.is_extrapolated:
            found.warnings.append(
                f"The library has no strength for so thick a section, and its last was used: {strength}. "
                "The real one is likely to be lower; give your supplier's in a table of the material's values."
            )
