"""Checks on the link's collapse and on the contact at the pins, each beside its closed form."""

from typing import TYPE_CHECKING

import numpy as np

from mechanisms.pin_joint import PinJoint
from studies.checks.findings import Findings
from studies.checks.solution import BALANCE_TOLERANCE
from studies.checks.strength import Uncertainty, check_factor, check_strength
from studies.display import show
from studies.machines.tipper.closed_form import Lift
from studies.machines.tipper.strength.closed_form.plate import LoadedPlate
from studies.machines.tipper.strength.closed_form.strut import Strut

if TYPE_CHECKING:
    from studies.machines.tipper.strength.fe.collapse import Collapse
    from studies.machines.tipper.strength.fe.contact import JointStress, Reading

COLLAPSE_TOLERANCE = 0.1  # the column curves are fits to tests, which scatter by about that
PRESSURE_TOLERANCE = 0.3  # the formula only assumes how the pressure spreads round the pin
BEAM_TOLERANCE = 0.1  # statics fixes the section's force and moment, but the plate tapers along the gauge
# A pin's moment, over that of one that bears evenly. A contact is resolved only to one element. A pin that bends until
# it bears on the bore's edges alone has half, and less once it is pressed against the bore's far side.
MOST_MOMENT = 1.05
LEAST_MOMENT = 0.4
STIFF_PIN = 2  # diameters: in a longer bore the far side holds the pin, which no formula here allows for
_THICKEN = "A larger pin_diameter bends less, and so bears less hard on the bore's edges."


def assess_collapse(found: Findings, hoist: str, strut: Strut, collapse: "Collapse") -> None:
    """The link must pass on the column curves and on this, so the lower of the two governs."""
    from fem.analyses.nonlinear.solve import ENDINGS

    key = f"{hoist}.link.fe"
    column = strut.weaker
    result = collapse.result
    factor = collapse.load / strut.push
    found.add(f"{key}.collapse_load", collapse.load, "kN")
    found.add(f"{key}.imperfection", collapse.bow, "mm")
    found.add(f"{key}.collapse_factor", factor)

    title = f"{hoist}: collapse load of the link"
    note = f"Against EN 1993-1-1, curve {column.curve}, whose bow of {show(collapse.bow, 'mm', 2)} it has."
    found.agree(f"{key}.collapse_load", title, collapse.load, column.eurocode_load, "kN", COLLAPSE_TOLERANCE, note)

    title = f"{hoist}: link safety factor on collapse"
    note = f"At {show(collapse.load, 'kN')}, {ENDINGS[result.ending]}."
    uncertainty = Uncertainty(result.error_estimate, "Choose a stronger tube.")
    check_factor(found, f"{key}.collapse_factor", title, factor, strut.link.required_safety_factor, note, uncertainty)


def assess_eye(found: Findings, lift: Lift, strut: Strut, stress: "JointStress") -> None:
    hoist = lift.name
    eye_key = f"{hoist}.link.eye.contact"
    pin_key = f"{hoist}.link.pin.contact"
    _check_contact(found, hoist, stress, {eye_key: "eye", pin_key: "eye's pin"}, strut.link.required_contact_factor)
    moment = stress.pin_moments["foot"]
    force = abs(_at(lift, moment, strut.force))
    _compare_moment(found, f"{pin_key}.moment", f"{hoist}: moment in the eye's pin", moment, strut.joint, force)

    pressure = stress.nominal
    assert pressure
    formula = strut.joint.bore_pressure(_at(lift, pressure, strut.force))
    found.add(f"{eye_key}.pressure", pressure.value, "MPa")
    if not _is_stiff(strut.joint):
        found.remarks.append(f"The link's pin in {hoist} bends too much to compare its pressure with a formula.")
        return
    title = f"{hoist}: pressure in the eye's bore"
    note = "In line with the force, against a cosine round a pushed eye, or an even pressure round a pulled one."
    found.agree(f"{eye_key}.pressure", title, pressure.value, formula, "MPa", PRESSURE_TOLERANCE, note)


def assess_plate(found: Findings, lift: Lift, plate: LoadedPlate, stress: "JointStress") -> None:
    hoist = lift.name
    plate_key = f"{hoist}.{plate.name}.contact"
    pins_key = f"{hoist}.{plate.name}.pins.contact"
    names = {plate_key: plate.name, pins_key: f"{plate.name}'s pins"}
    _check_contact(found, hoist, stress, names, lift.hoist.plate.required_contact_factor)
    _warn_of_edge_pressure(found, lift, plate.name, stress.part.stress.safety_factor)
    _compare_beam(found, f"{plate_key}.beam_stress", lift, plate, stress.nominal)
    for pin, moment in stress.pin_moments.items():
        joint = plate.size.joint(plate.size.pin_diameters[pin])
        force = _at(lift, moment, np.abs(plate.forces[pin]))
        title = f"{hoist}: moment in the {plate.name}'s pin at {pin}"
        _compare_moment(found, f"{pins_key}.{pin}.moment", title, moment, joint, force)


def _warn_of_edge_pressure(found: Findings, lift: Lift, name: str, factor: float) -> None:
    """The plate's required factor is on pins that bear evenly, so say when contact leaves less than that."""
    keys = lift.hoist.plate
    if keys.required_contact_factor <= factor < keys.required_safety_factor:
        found.warnings.append(
            f"With contact, the {name} of {lift.name} has a factor of {factor:.3g} on yield, as its pins bear hardest "
            f"at the bores' edges. Its required {keys.required_safety_factor:g} is for pins that bear evenly; to ask "
            f"for that here too, set {name}.required_contact_factor."
        )


def _compare_beam(found: Findings, key: str, lift: Lift, plate: LoadedPlate, at_gauge: "Reading | None") -> None:
    hoist = lift.name
    lever = plate.lever
    if not (lever.gauge and at_gauge):
        found.remarks.append(f"The {plate.name} of {hoist} is too short between its bores to compare with a beam.")
        return
    as_a_beam = lever.stress_at(sum(lever.gauge) / 2, lever.long_end, plate.forces[lever.long_end])
    formula = _at(lift, at_gauge, as_a_beam)
    title = f"{hoist}: bending stress in the {plate.name}"
    note = "Linearised across the middle of its longer span, against N/A + M c/I."
    found.agree(key, title, at_gauge.value, formula, "MPa", BEAM_TOLERANCE, note)


def _at(lift: Lift, reading: "Reading", over_the_stroke: np.ndarray) -> float:
    """At the reading's tip angle."""
    return float(np.interp(reading.angle, lift.stroke.angles, over_the_stroke))


def _check_contact(found: Findings, hoist: str, stress: "JointStress", names: dict[str, str], required: float) -> None:
    """``names`` has the key and the name of the part, and then those of its pins."""
    from studies.part.joints.contact_checks import PENETRATION_LIMIT

    (key, name), _ = names.items()
    title = f"{hoist} {name} on its pins"
    note = "The worst of any body, in force and in moment."
    found.small(f"{key}.equilibrium", f"{title}: balance", stress.imbalance, BALANCE_TOLERANCE, note)
    note = "The overlap of the faces that touch, over the elastic displacement."
    found.small(f"{key}.penetration", f"{title}: penetration", stress.penetration, PENETRATION_LIMIT, note)

    for (key, name), peak in zip(names.items(), (stress.part, stress.pins), strict=True):
        title = f"{hoist}: safety factor on yield in the {name}, with contact"
        note = f"At {show(peak.angle, '°', 3)} of tip. {_THICKEN}"
        check_strength(found, key, title, peak.series, peak.stress, required=required, note=note)


def _compare_moment(found: Findings, key: str, title: str, moment: "Reading", joint: PinJoint, force: float) -> None:
    formula = joint.pin_moment(force)
    found.add(key, moment.value, "N·m")
    note = f"EN 1993-1-8 has {show(formula, 'N·m')}, for a pin that bears evenly. One that bends has less."
    most = MOST_MOMENT * formula
    found.at_most(f"{key}.most", f"{title}, from above", moment.value, most, "N·m", note, "verification")
    if _is_stiff(joint):
        least = LEAST_MOMENT * formula
        found.at_least(f"{key}.least", f"{title}, from below", moment.value, least, "N·m", note, "verification")


def _is_stiff(joint: PinJoint) -> bool:
    return joint.width <= STIFF_PIN * joint.diameter
