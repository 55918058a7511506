"""The strength of a hoist's link and of its rocker or arm: by formulas here, and by finite elements beside this."""

from studies.checks.findings import Findings
from studies.checks.strength import warn_of_extrapolation
from studies.display import show
from studies.machines.tipper.closed_form import Lift, pin_strength
from studies.machines.tipper.strength.assess_elastic import assess_elastic
from studies.machines.tipper.strength.assess_nonlinear import assess_collapse, assess_eye, assess_plate
from studies.machines.tipper.strength.closed_form.plate import LoadedPlate, loaded_plate
from studies.machines.tipper.strength.closed_form.strut import Strut
from studies.machines.tipper.strength.compute import HoistModel

# Centre distances below which the CAD cannot build the part.
EYE_PITCH = 1.05  # of an eye's outer diameter
BORE_PITCH = 1.1  # of a plate's largest pin


def assess_strength(found: Findings, lift: Lift, model: HoistModel | None) -> None:
    name = lift.name
    plate = loaded_plate(lift)
    if lift.strut:
        _add_link(found, name, lift.strut)
        _check_tube(found, name, lift.strut)
        _check_pin_and_eye(found, name, lift.strut)
    if plate:
        _check_plate_pins(found, lift, plate)
        _check_plate_bores(found, lift, plate)
        _check_plate_bending(found, lift, plate)
    _list_unchecked(found, lift, has_fe=model is not None)
    if not model:
        return
    assess_elastic(found, lift, model)
    if lift.strut and model.collapse:
        assess_collapse(found, name, lift.strut, model.collapse)
    if lift.strut and model.eye_contact:
        assess_eye(found, lift, lift.strut, model.eye_contact)
    if plate and model.plate_contact:
        assess_plate(found, lift, plate, model.plate_contact)


def _add_link(found: Findings, name: str, strut: Strut) -> None:
    found.add(f"{name}.link.peak_force", strut.peak_force, "kN")
    found.add(f"{name}.link.capacity", strut.capacity, "kN")
    for key in ("euler_load", "shear_corrected_load", "squash_load", "classical_load", "eurocode_load"):
        found.add(f"{name}.link.{key}", getattr(strut.weaker, key), "kN")
    found.add(f"{name}.link.slenderness", strut.weaker.slenderness)
    found.add(f"{name}.link.safety_factor", strut.safety_factor)
    found.add(f"{name}.link.pin_diameter", strut.joint.diameter, "mm")


def _check_tube(found: Findings, name: str, strut: Strut) -> None:
    column = strut.weaker
    required = strut.link.required_safety_factor
    carried = show(strut.governing_force, "kN")
    if strut.pull_governs:
        carried += " in tension"
    note = f"Each link carries {carried} and can take {show(strut.capacity, 'kN')}. Yield is {strut.tube_strength}."
    if not strut.pull_governs and column.slenderness < column.transition:
        note += (
            f" Its slenderness is {column.slenderness:.3g}, below {column.transition:.3g}, so it yields first and "
            f"Euler's {show(column.euler_load, 'kN')} does not apply."
        )
    if strut.safety_factor < required:
        note += " " + _suggest_tube(found, name, strut)
    title = f"{name}: link safety factor"
    found.at_least(f"{name}.link.safety_factor", title, strut.safety_factor, required, "", note)

    title = f"{name}: link wall slenderness"
    note = "Class 3 of EN 1993-1-1."
    found.at_most(f"{name}.link.wall_slenderness", title, column.tube.wall_ratio, column.wall_ratio_limit, "", note)


def _suggest_tube(found: Findings, name: str, strut: Strut) -> str:
    """Add the lightest standard tube that passes to the values, and say which it is."""
    design_push = strut.link.required_safety_factor * strut.force.max()
    design_pull = -strut.link.required_safety_factor * strut.force.min()
    tube = strut.weaker.lightest_standard(design_push, design_pull)
    if not tube:
        return "No standard square tube passes; use more links or a stronger steel."
    sizes = [tube.width, tube.height, tube.wall]
    found.add(f"{name}.link.passing_tube", sizes, "mm")
    in_mm = " × ".join(f"{1e3 * size:g}" for size in sizes)
    return f"The lightest standard tube that passes, in the same material, is {in_mm} mm."


def _check_pin_and_eye(found: Findings, name: str, strut: Strut) -> None:
    joint = strut.joint
    required = strut.link.required_safety_factor
    pin_yield = pin_strength(joint.diameter)
    warn_of_extrapolation(found, strut.tube_strength, strut.eye_strength, pin_yield)

    held = "with links and plates side by side on it" if strut.lap else "in a fork"
    note = f"A {show(joint.diameter, 'mm')} pin in shear and bending, {held}. Yield is {pin_yield}."
    title = f"{name}: safety factor of the link's pin"
    found.at_least(f"{name}.link.pin", title, strut.pin_factor, required, "", note)

    modes = "in bearing and against tearing out" if strut.pull else "in bearing"
    size = f"{show(joint.width, 'mm')} wide and {show(joint.outer_diameter, 'mm')} across"
    note = f"{size}, {modes}, by EN 1993-1-8. Yield is {strut.eye_strength}."
    title = f"{name}: safety factor of the link's eye"
    found.at_least(f"{name}.link.eye", title, strut.eye_factor, required, "", note)

    title = f"{name}: room for the link's eyes"
    note = "Its length from pin to pin. Else the eyes run into each other."
    found.at_least(f"{name}.link.length", title, strut.length, EYE_PITCH * joint.outer_diameter, "mm", note)


def _check_plate_pins(found: Findings, lift: Lift, plate: LoadedPlate) -> None:
    key = f"{lift.name}.{plate.name}"
    diameters = plate.size.pin_diameters
    found.add(f"{key}.thickness", plate.size.thickness, "mm")
    found.add(f"{key}.pin_diameters", list(diameters.values()), "mm")
    warn_of_extrapolation(found, plate.size.strength, *map(pin_strength, diameters.values()))

    factors = plate.pin_factors
    weakest = min(factors, key=factors.__getitem__)
    note = (
        f"The weakest is at {weakest}: {show(diameters[weakest], 'mm')} in shear and bending. "
        f"Yield is {pin_strength(diameters[weakest])}."
    )
    if weakest == "link_foot" and lift.strut:
        note += " That one is link.pin_diameter."
    title = f"{lift.name}: safety factor of the {plate.name}'s pins"
    found.at_least(f"{key}.pins", title, factors[weakest], lift.hoist.plate.required_safety_factor, "", note)


def _check_plate_bores(found: Findings, lift: Lift, plate: LoadedPlate) -> None:
    factors = plate.bore_factors
    weakest = min(factors, key=factors.__getitem__)
    note = (
        f"The weakest is at {weakest}: a {show(plate.size.pin_diameters[weakest], 'mm')} pin bearing on "
        f"{show(plate.size.thickness, 'mm')} of plate, by EN 1993-1-8."
    )
    key = f"{lift.name}.{plate.name}.bores"
    title = f"{lift.name}: safety factor of the {plate.name}'s bores"
    found.at_least(key, title, factors[weakest], lift.hoist.plate.required_safety_factor, "", note)

    title = f"{lift.name}: room for the {plate.name}'s bores"
    note = "Between the centres of the nearest two. Else they run into each other."
    needed = BORE_PITCH * max(plate.size.pin_diameters.values())
    found.at_least(f"{lift.name}.{plate.name}.bore_pitch", title, plate.lever.least_pitch, needed, "mm", note)


def _check_plate_bending(found: Findings, lift: Lift, plate: LoadedPlate) -> None:
    key = f"{lift.name}.{plate.name}"
    stress = plate.bending_stress
    found.add(f"{key}.bending_stress", stress.max(), "MPa")
    found.add(f"{key}.bending_factor", plate.bending_factor)
    angle = show(lift.stroke.angles[stress.argmax()], "°", 3)
    note = f"As a beam, its net section has {show(stress.max(), 'MPa', 3)} at {angle}. Yield is {plate.size.strength}."
    title = f"{lift.name}: safety factor of the {plate.name} in bending"
    required = lift.hoist.plate.required_safety_factor
    found.at_least(f"{key}.bending_factor", title, plate.bending_factor, required, "", note)

    found.add(f"{key}.buckling_factor", plate.buckling_factor)
    title = f"{lift.name}: safety factor of the {plate.name} on buckling sideways"
    note = f"As a strip held at its end pins, by EN 1993-1-1. It grows fast with {plate.name}.thickness."
    found.at_least(f"{key}.buckling_factor", title, plate.buckling_factor, required, "", note)


def _list_unchecked(found: Findings, lift: Lift, has_fe: bool) -> None:
    link = lift.strut.link.name if lift.strut else None
    checked = [name for name in lift.hoist_links if name in (link, lift.hoist.plate_name)]
    unchecked = [name for name in lift.hoist_links if name not in checked]
    if unchecked:
        found.not_checked.append(f"In hoist {lift.name}, the strength of: {', '.join(unchecked)}.")
    if lift.strut and lift.strut.lap:
        found.not_checked.append(
            f"In hoist {lift.name}, the sideways bending and edge pressure that the pin at link_foot gives link and "
            f"{lift.hoist.plate_name}, as they lie side by side on it."
        )
    elif lift.strut and lift.hoist.plate_name:
        found.not_checked.append(
            f"In hoist {lift.name}, the pin at link_foot if link and {lift.hoist.plate_name} lie side by side on it "
            "and not in a fork, which bends it far more: name them in side_by_side."
        )
    if checked and not has_fe:
        found.not_checked.append(f"In hoist {lift.name}, the peak stress round the bores of: {', '.join(checked)}.")
