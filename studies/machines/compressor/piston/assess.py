"""The piston's strength, the clearance of its ring lands, and what was measured in its file."""

from typing import TYPE_CHECKING

from studies.checks.findings import Findings
from studies.checks.strength import Uncertainty, check_strength
from studies.display import show
from studies.machines.compressor.case import CompressorCase
from studies.machines.compressor.compute import Solution, Variant

if TYPE_CHECKING:
    from geom.parts.compressor import Compressor
    from geom.parts.piston_file import FilePiston
    from studies.machines.compressor.fe.transient import DynamicResponse, Transient

NOMINAL = 1e-6  # m: radii that differ by less were drawn at one nominal size
SAME_CLEARANCE = 0.1  # relative
SYMMETRIC = 0.005  # of the bore


def assess_piston(found: Findings, solution: Solution) -> None:
    for variant in solution.variants:
        if piston := variant.machine.from_file:
            _file_values(found, variant.name, variant.machine, piston)
        if variant.fe:
            _strength(found, solution.case, variant.name, variant.fe)
            _land_clearance(found, solution.case, variant, variant.fe.dynamic)
    if piston := file_piston(solution):
        _file_notes(found, solution.case, piston)
    if not any(variant.fe for variant in solution.variants):
        found.not_checked.append("The piston's strength and its clearance from the liner, which need finite elements.")


def file_piston(solution: Solution) -> "FilePiston | None":
    """The one that the designs with a skirt share."""
    return next((variant.machine.from_file for variant in solution.variants if variant.machine.from_file), None)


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
    name = variant.name
    gap = variant.machine.land_gap
    travel = dynamic.peak_crown_travel
    if gap is None:
        found.not_checked.append(f"Whether the {name} piston's head touches the liner, as it has no ring lands.")
        return
    if abs(gap) < NOMINAL:
        found.not_checked.append(f"Whether the {name} piston's ring lands stay off the liner.")
        found.warnings.append(
            f"The {name} piston's ring lands are drawn as wide as its skirt, and the model lets only the skirt bear. "
            f"The crown moves {show(travel, 'µm', 2)} sideways, so they need that much radial clearance, or they rub."
        )
        return
    if not variant.design.guided:  # a guided piston's clearance is in its bearing
        gap += case.piston.clearance
    title = f"{name}: ring lands stay off the liner"
    note = "Sideways travel of the crown; the model has no contact there."
    found.at_most(f"{name}.land_clearance", title, travel, gap, "µm", note)


def _file_values(found: Findings, name: str, machine: "Compressor", piston: "FilePiston") -> None:
    size = piston.size
    measures = {
        "diameter": piston.skirt_diameter,
        "compression_height": size.compression_height,
        "skirt_length": size.skirt_length,
        "crown_thickness": size.crown_thickness,
        "skirt_thickness": size.skirt_thickness,
        "pin_diameter": size.pin_diameter,
        "pin_length": piston.pin_length,
        "pin_offset": size.pin_offset,
        "boss_gap": piston.boss_gap,
        "small_end_width": machine.pin.small_end_width,
        "land_gap": piston.land_gap,
    }
    for key, value in measures.items():
        if value is not None:
            found.add(f"{name}.piston.{key}", value, "mm")


def _file_notes(found: Findings, case: CompressorCase, piston: "FilePiston") -> None:
    found.remarks += piston.part.repairs
    found.warnings += piston.part.warnings
    drawn = (case.cylinder.bore - piston.skirt_diameter) / 2
    if drawn > NOMINAL and abs(drawn - case.piston.clearance) > max(NOMINAL, SAME_CLEARANCE * drawn):
        found.warnings.append(
            f"The piston file leaves {show(drawn, 'µm', 3)} of radial clearance, but the run has piston.clearance, "
            f"which is {show(case.piston.clearance, 'µm', 3)}. Slap depends on it, so check that key."
        )
    along_pin = abs(piston.part.mass_properties.centroid[1])
    if along_pin > SYMMETRIC * case.cylinder.bore:
        found.warnings.append(
            f"The piston's centre of mass is {show(along_pin, 'mm', 2)} off its axis, along the pin. The model takes "
            "the contact pressure to be alike towards both ends of the pin."
        )
