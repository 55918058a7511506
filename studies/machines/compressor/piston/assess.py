"""The piston's strength, and the clearance of its ring lands."""

from typing import TYPE_CHECKING

from geom.parts.proportions import LAND_GAP
from studies.checks.findings import Findings
from studies.checks.strength import Uncertainty, check_strength
from studies.display import show
from studies.machines.compressor.case import CompressorCase
from studies.machines.compressor.compute import Solution, Variant

if TYPE_CHECKING:
    from studies.machines.compressor.fe.transient import DynamicResponse, Transient


def assess_piston(found: Findings, solution: Solution) -> None:
    for variant in solution.variants:
        if variant.fe:
            _strength(found, solution.case, variant.name, variant.fe)
            _land_clearance(found, solution.case, variant, variant.fe.dynamic)
    if not any(variant.fe for variant in solution.variants):
        found.not_checked.append("The piston's strength and its clearance from the liner, which need finite elements.")


def _strength(found: Findings, case: CompressorCase, name: str, fe: "Transient") -> None:
    from studies.machines.compressor.fe.fields import most_stressed

    rattle = Uncertainty(fe.dynamic.scatter, "The piston rattles, and no two cycles are alike. Lessen its clearance.")
    worst = most_stressed([fe.dynamic.worst, fe.series.answer.worst])
    elsewhere = Uncertainty()
    if worst.stress.utilisation.argmax() != worst.stress.von_mises.argmax():
        # A series of meshes follows the highest stress, and that is not the one that governs.
        elsewhere = Uncertainty(worst.stress.error, "Refine the mesh there.")
    check_strength(
        found,
        f"{name}.piston",
        f"{name}: safety factor on yield",
        fe.series,
        worst.stress,
        required=case.piston.required_safety_factor,
        note=f"At a crank angle of {show(worst.angle, '°', 3)}, with the origin at the pin.",
        known=max(rattle, elsewhere, key=lambda uncertainty: uncertainty.share),
    )


def _land_clearance(found: Findings, case: CompressorCase, variant: Variant, dynamic: "DynamicResponse") -> None:
    gap = LAND_GAP * case.cylinder.bore
    if not variant.design.guided:  # a guided piston's clearance is in its bearing
        gap += case.piston.clearance
    travel = dynamic.peak_crown_travel
    title = f"{variant.name}: ring lands stay off the liner"
    note = "Sideways travel of the crown; the model has no contact there."
    found.at_most(f"{variant.name}.land_clearance", title, travel, gap, "µm", note)
