"""An air-spring solution's values and checks."""

from typing import TYPE_CHECKING

import numpy as np

from mechanisms.air_spring import free_air
from mechanisms.cord import mould_extension
from mechanisms.rolling_lobe import RollingLobe
from studies.checks.findings import Findings
from studies.checks.solution import check_mass, check_static
from studies.checks.stability import Required, check_stability
from studies.checks.strength import check_strength
from studies.display import show
from studies.machines.air_spring.compute import Solution
from studies.machines.air_spring.judging import (
    SHAPED_PISTON,
    by_each_model,
    check_fold,
    check_return,
    compare_rides,
    has_shaped_piston,
    stroke_values,
    which_model,
)
from studies.machines.air_spring.mould.assess import assess_mould
from studies.machines.air_spring.published import compare_with_thesis
from studies.machines.air_spring.shared import DataSheet, Spring
from studies.machines.air_spring.vehicle.assess import assess_vehicle
from studies.refinement.convergence import assess_series

if TYPE_CHECKING:
    from studies.machines.air_spring.fe.sheet import MembraneResults

NOT_CHECKED = (
    "Fatigue, ageing, chafing and heat in the wall.",
    "The beads pulling off, and the strength of plates, rings, bump stop and bolts.",
    "Sideways or tilted motion, squirm, wrinkles at low pressure, and rolling up without pressure.",
)
_RUBBER = (
    "The closed form leaves out the rubber and takes the cords' strain as even. "
    "That tells most at low pressure, in a wide fold and near full stretch."
)
_WORST = "The worst of the models, with and without the rubber."
# Key: its name, and the tolerance between the two models.
COMPARED = {
    "force": ("Force", 0.05),
    "outer_diameter": ("Outer diameter", 0.03),
    "volume": ("Volume", 0.05),
    "stiffness": ("Stiffness", 0.1),
    "burst_pressure": ("Burst pressure", 0.1),
}
SHAPED_PISTON_TOLERANCE = 0.2  # for the stiffness
MEMBRANE_TOLERANCE = 0.005  # between two ways of reading the same membrane
REACTION_TOLERANCE = 0.02


def assess(solution: Solution) -> Findings:
    found = Findings()
    spring = solution.spring
    for prefix, sheet in solution.sheets.items():
        _data_sheet_values(found, prefix, spring, sheet)
    if solution.cured:
        found.add("cured.force", solution.cured.ride.point.force, "kN")
        stroke_values(found, "cured.", spring, solution.cured.ride, solution.cured.stroke)
    _gas_values(found, spring, solution.sheet)
    _manufacturing_values(found, spring, solution.sheet)
    _requirements(found, solution)
    _stability_and_cord_force(found, solution)
    if spring.case.piston:
        _plate_clearance(found, spring)
    assess_mould(found, solution)
    assess_vehicle(found, solution)
    if solution.fe:
        _compare_models(found, spring)
        compare_rides(found, spring, "With the rubber", "cured.fe.", "cured.", "fe.")
        _verify_membrane(found, solution, solution.fe)
        _piston(found, solution)
    compare_with_thesis(found, solution.thesis)

    _unchecked(found, solution)
    return found


def _unchecked(found: Findings, solution: Solution) -> None:
    case = solution.spring.case
    required = case.requirements
    found.not_checked += NOT_CHECKED
    if not (required.burst_pressure or required.burst_factor):
        found.not_checked.append("A margin against burst, as requirements.burst_pressure is not given.")
    if not required.envelope_diameter:
        found.not_checked.append("The envelope, as requirements.envelope_diameter is not given.")
    if not (solution.cured or solution.fe):
        found.not_checked.append(
            "What the rubber takes from the force and the fold, which needs finite elements for this spring."
        )
    if solution.piston:
        found.not_checked.append("The piston's strength above its peak pressure when sealed, as in a burst test.")
    elif case.piston:
        found.not_checked.append("The piston's strength, and room for the lobe below it, which need finite elements.")


def _data_sheet_values(found: Findings, prefix: str, spring: Spring, sheet: DataSheet) -> None:
    point = sheet.point
    wall = spring.case.bellows.wall_thickness
    found.add(f"{prefix}force", point.force, "kN")
    found.add(f"{prefix}outer_diameter", point.outer_diameter + wall, "mm")
    found.add(f"{prefix}effective_diameter", point.effective_diameter, "mm")
    found.add(f"{prefix}cord_angle", point.cord_angle, "°")
    found.add(f"{prefix}cord_force", point.cord_force, "N")
    found.add(f"{prefix}burst_pressure", sheet.burst_pressure, "bar")
    found.add(f"{prefix}volume", point.volume, "L")
    stroke_values(found, prefix, spring, sheet, sheet.stroke)


def _gas_values(found: Findings, spring: Spring, sheet: DataSheet) -> None:
    index = spring.case.operation.polytropic_index
    rigid_wall_stiffness = spring.bellows.stiffness(sheet.point, index, spring.extra_volume, stretch=False)
    found.add("rigid_wall_stiffness", rigid_wall_stiffness, "N/mm")
    found.add("lift_air", free_air(sheet.stroke[0], sheet.point, spring.extra_volume), "L")
    found.add("extra_volume", spring.extra_volume, "L")


def _manufacturing_values(found: Findings, spring: Spring, sheet: DataSheet) -> None:
    case = spring.case
    bellows = spring.bellows
    winding = bellows.winding
    point = sheet.point
    mould_angle = spring.wall.mould_angle
    found.add("winding_angle", winding.angle, "°")
    found.add("mould_angle", mould_angle, "°")
    found.add("length", bellows.length, "mm")
    found.add("bead_diameter", bellows.bead_diameter, "mm")

    # The wall's length is that of its cords, times the sine of their angle.
    cord_stretch = 1 + winding.strain(point.cord_force)
    mould_length = bellows.length * np.sin(mould_angle) / np.sin(winding.angle)
    working_length = bellows.length * cord_stretch * np.sin(point.cord_angle) / np.sin(winding.angle)
    found.add("mould_diameter", spring.wall.mould_diameter, "mm")
    found.add("mould_length", mould_length, "mm")
    found.add("mould_length_per_height", mould_extension(1, mould_length, working_length))

    pitch = winding.least_pitch(point.outer_diameter, point.cord_angle, bellows.narrowest_diameter)
    found.add("cord_pitch", winding.pitch(point.outer_diameter, point.cord_angle), "mm")
    found.add("least_cord_pitch", pitch, "mm")
    if pitch < case.cord.thickness:
        found.warnings.append(
            f"The cords would crowd: their pitch at work is {show(pitch, 'mm', 2)}, and they are "
            f"{show(case.cord.thickness, 'mm')} thick. Both models ignore this."
        )
    if isinstance(bellows, RollingLobe):
        found.add("piston_diameter", bellows.piston.diameter(0) - case.bellows.wall_thickness, "mm")


def _at_operating_point(found: Findings, solution: Solution, key: str) -> list[float]:
    """Each model's value. The trellis alone gives too much force and too wide a fold, so the cured wall counts too."""
    cured = [found.values[f"cured.{key}"].value] if solution.cured else []
    return by_each_model(found, solution, key) + cured


def _requirements(found: Findings, solution: Solution) -> None:
    required = solution.spring.case.requirements
    worse = _WORST if solution.cured else which_model(solution)

    if required.force:
        force = min(_at_operating_point(found, solution, "force"))
        found.at_least("requirements.force", "Required force", force, required.force, "kN", worse)
    if required.envelope_diameter:
        diameter = max(_at_operating_point(found, solution, "peak_diameter"))
        note = f"Over the sealed stroke. {worse}"
        found.at_most("requirements.envelope_diameter", "Envelope", diameter, required.envelope_diameter, "mm", note)
    if required.burst_pressure:
        _burst_pressure(found, solution, required.burst_pressure)
    if solution.spring.case.piston:
        fold = min(_at_operating_point(found, solution, "fold_width"))
        note = f"Its least over the stroke, sealed or at constant pressure. {worse}"
        check_fold(found, "requirements.fold_width", "Fold width", fold, required.fold_width, note)
    if required.natural_frequency:
        frequency = max(_at_operating_point(found, solution, "natural_frequency"))
        limit = required.natural_frequency
        found.at_most("requirements.natural_frequency", "Ride frequency", frequency, limit, "Hz", worse)


def _burst_pressure(found: Findings, solution: Solution, required: float) -> None:
    spring = solution.spring
    at_operating_point = by_each_model(found, solution, "burst_pressure")
    over_stroke = spring.bellows.least_burst_pressure(*spring.case.operation.ends)
    stroke_factor = min(over_stroke / at_operating_point[0], 1)
    least = stroke_factor * min(at_operating_point)
    note = "The closed form's least over the stroke"
    if solution.fe:
        note += ", less any share by which the membrane bursts sooner at the operating point"
    if "fe." in solution.rides:
        least = min(least, solution.rides["fe."].least_burst_pressure)
        note += "; or the membrane's own least, if that is less"
    found.at_least("requirements.burst_pressure", "Required burst pressure", least, required, "bar", f"{note}.")


def _stability_and_cord_force(found: Findings, solution: Solution) -> None:
    stiffness = min(by_each_model(found, solution, "stiffness"))
    found.at_least("stiffness", "Stable at the operating point", stiffness, 0, "N/mm", which_model(solution))
    restoring = _at_operating_point(found, solution, "restoring_stiffness")
    check_return(found, "restoring_stiffness", "Returns to the operating height", restoring)

    curves = [solution.cured.ride.sealed] if solution.cured else []
    for sheet in solution.sheets.values():
        curves += [sheet.sealed, *sheet.constant_pressure.values()]
    cord_force = max(state.cord_force for curve in curves for state in curve)
    strength = solution.spring.bellows.winding.strength
    found.at_most("cord_force", "Cord force", cord_force, strength, "N", "The highest on the data sheet.")


def _plate_clearance(found: Findings, spring: Spring) -> None:
    least_height, _ = spring.case.operation.ends
    clearance = least_height - spring.piston_top
    found.add("plate_clearance", clearance, "mm")
    note = "Fully compressed, from the bead plate down to the piston's crown. A bump stop must fit in it."
    found.at_least("plate_clearance", "Plate clear of the piston", clearance, 0, "mm", note)


def _compare_models(found: Findings, spring: Spring) -> None:
    for key, (title, tolerance) in COMPARED.items():
        note = _RUBBER
        if key == "stiffness" and has_shaped_piston(spring):
            tolerance = SHAPED_PISTON_TOLERANCE
            note = SHAPED_PISTON
        closed_form = found.values[key]
        membrane = found.values[f"fe.{key}"]
        found.agree(f"fe.{key}", title, membrane.value, closed_form.value, closed_form.shown, tolerance, note)


def _verify_membrane(found: Findings, solution: Solution, fe: "MembraneResults") -> None:
    point = fe.point.state
    title = "Force on twice the elements"
    note = "If it fails, raise bellows.elements."
    found.agree("fe.refined_force", title, fe.refined.force, point.force, "kN", MEMBRANE_TOLERANCE, note)

    title = "Force by virtual work"
    note = "p dV/dh less the change in strain energy."
    found.agree("fe.virtual_force", title, fe.virtual_force, point.force, "kN", MEMBRANE_TOLERANCE, note)

    if solution.solids:
        cad_volume = solution.solids.enclosed_volume
        found.add("cad.volume", cad_volume, "L")
        note = "A spline through the nodes, revolved and integrated by the CAD kernel."
        found.agree("cad.volume", "Volume from CAD", cad_volume, point.volume, "L", MEMBRANE_TOLERANCE, note)


def _piston(found: Findings, solution: Solution) -> None:
    given = solution.spring.case.piston
    series = solution.piston
    if not (given and series and solution.solids):
        return
    overhang = -min(compressed.shape.points[:, 1].min() for compressed in solution.compressed)
    if overhang > 0:
        found.warnings.append(
            f"Sealed and fully compressed, the lobe hangs {show(overhang, 'mm', 2)} below the piston's foot. "
            "Leave it room."
        )

    piston = series.answer
    assess_series(found, series, "piston.fe.", "Piston: ")
    check_mass(found, "piston.fe", "Piston", series.mesh, solution.solids.metal["piston"].mass_properties)
    check_static(found, "piston.fe", "Piston", piston.static)
    reaction = piston.static.reaction[2]
    spring_force = solution.hardest_compressed.state.force
    note = "The load on its foot against the force on the bead plate; contact is carried over node by node."
    found.agree("piston.fe.reaction", "Piston: reaction", reaction, spring_force, "kN", REACTION_TOLERANCE, note)

    required = Required(given.required_safety_factor)
    title = "Piston: safety factor on yield"
    note = "Sealed and fully compressed, from the operating point or any heavier load."
    check_strength(found, "piston", title, series, piston.response, required=required.safety, note=note)
    check_stability(found, "piston.", "Piston", piston.stability, required)
