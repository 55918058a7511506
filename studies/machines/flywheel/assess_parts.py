"""Checks on the driveline's solid parts: the flywheels' strength, and finite elements against each formula."""

from typing import TYPE_CHECKING

import numpy as np

from mechanisms import driveline
from mechanisms.disc import SteppedDisc
from studies.checks.findings import Findings
from studies.checks.solution import check_estimate, check_static, shape_error
from studies.checks.strength import check_strength
from studies.display import show
from studies.machines.flywheel.cad import Rotor
from studies.machines.flywheel.case import WHEELS, Engine, FlywheelCase
from studies.machines.flywheel.compute import Solution
from studies.machines.flywheel.springs.keys import SpringSet
from studies.refinement.convergence import assess_series
from studies.refinement.series import Series

if TYPE_CHECKING:
    from studies.machines.flywheel.fe import FlywheelStress, SpringRate

MODE_MARGIN = 1.5  # a wheel's first elastic mode over the highest excitation
MAX_MODE_ERROR = 0.5  # the error estimate allowed in that mode's shape
# Far more than a balanced wheel has, and far less than a mistaken axis gives.
MAX_TILT = np.radians(1)
MAX_ECCENTRICITY = 0.01  # of the radius of gyration
# Finite elements against each formula. The check's note says what the formula leaves out.
INERTIA_TOLERANCE = 0.002
DISC_TOLERANCE = 0.05
SPRING_TOLERANCE = 0.03


def assess_parts(found: Findings, solution: Solution) -> None:
    """Add the values, checks and warnings of every part whose shape the case gives."""
    for key in WHEELS:
        if key in solution.rotors:
            _warn_of_wrong_axis(found, key, solution.rotors[key])
    _check_fit(found, solution)
    models = solution.fe
    if not models:
        return

    case = solution.line.case
    for key, inertia in models.inertias.items():
        found.add(f"{key}.fe", inertia, "kg·m²")
        note = "Mass matrix against CAD. Quadratic elements follow curved faces closer than this."
        found.agree(f"{key}.fe", key, inertia, solution.rotors[key].inertia, "kg·m²", INERTIA_TOLERANCE, note)
    for key, series in models.wheels.items():
        _check_wheel(found, case, WHEELS[key], solution.rotors[key], series)
    if models.spring:
        first_set = next(iter(case.spring_sets.values()))
        _check_spring(found, first_set, models.spring)


def _check_fit(found: Findings, solution: Solution) -> None:
    """The clutch's capacity and the springs' torque count on radii that their wheels must have."""
    case = solution.line.case
    # Each is what must fit, its outer radius, and the key of the wheel that holds it.
    parts = [
        ("clutch", case.clutch.outer_radius, "single_mass.inertia"),
        ("clutch", case.clutch.outer_radius, "dual_mass.secondary_inertia"),
    ]
    if springs := case.spring_sets.get("dual_mass.spring_stiffness"):
        parts.append(("springs", springs.outer_radius, "dual_mass.primary_inertia"))
    if springs := case.spring_sets.get("single_mass.damper_stiffness"):
        parts.append(("springs", springs.outer_radius, "single_mass.inertia"))

    unknown = []
    for part, radius, key in parts:
        if key not in solution.line.numbers:
            continue
        wheel = WHEELS[key]
        rotor = solution.rotors.get(key)
        if rotor and rotor.rings:
            _, wheel_radius, _ = rotor.rings[-1]
            title = f"{wheel}: room for the {part}"
            found.at_most(f"{wheel}.{part}_fit", title, radius, wheel_radius, "mm", "By their outer radii.")
        else:
            unknown.append(f"the {part} on the {wheel}")
    if unknown:
        found.not_checked.append(f"That there is room, which needs a built-in wheel, for {', '.join(unknown)}.")


def _warn_of_wrong_axis(found: Findings, key: str, rotor: Rotor) -> None:
    properties = rotor.properties
    radius_of_gyration = np.sqrt(rotor.inertia / properties.mass)
    if rotor.tilt <= MAX_TILT and rotor.eccentricity <= MAX_ECCENTRICITY * radius_of_gyration:
        return
    axis = show(np.round(rotor.symmetry_axis, 3))
    centroid = show(np.round(properties.centroid, 5), "mm")
    found.warnings.append(
        f"The {WHEELS[key]} does not spin about its axis of symmetry, which is [{axis}] through ({centroid}). "
        f"Its inertia and strength are for the axis given, so check {key}.axis and {key}.point."
    )


def _check_wheel(
    found: Findings, case: FlywheelCase, name: str, rotor: Rotor, series: "Series[FlywheelStress]"
) -> None:
    wheel = series.answer
    found.add(f"{name}.fe.mean_hoop_stress", wheel.mean_hoop_stress, "MPa")
    _compare_with_disc(found, name, rotor, wheel, case.engine.max_speed)
    _check_burst(found, name, series, case.required_burst_margin)
    title = f"{name}: safety factor on yield"
    check_strength(
        found, name, title, series, wheel.static.recovery, required=case.required_safety_factor, note="At top speed."
    )
    _check_first_mode(found, name, wheel.modal.frequencies[0], case.engine)

    assess_series(found, series, f"{name}.fe.", f"{name}: ")
    check_static(found, f"{name}.fe", name, wheel.static)
    mode_error = shape_error(series.mesh, wheel.modal.shapes)
    check_estimate(found, f"{name}.fe.mode", f"{name} mode", series.mesh, mode_error, MAX_MODE_ERROR)


def _compare_with_disc(found: Findings, name: str, rotor: Rotor, wheel: "FlywheelStress", speed: float) -> None:
    if wheel.bore_stress is None:
        found.warnings.append(
            f"The {name} is from a file: it has no disc formula, and bolted on it vibrates lower than free."
        )
        return
    material = rotor.part.materials[0]
    disc = SteppedDisc(rotor.rings, material.density, material.poisson_ratio)

    if rotor.built_in != "primary":  # its rim is all on one side and bends the plate, so stress is not plane
        title = f"{name}: hoop stress at the bore"
        formula = disc.bore_stress(speed)
        note = "The stepped-disc formula has no bolt holes or teeth, and takes each step as fully working."
        found.agree(f"{name}.fe.bore_stress", title, wheel.bore_stress, formula, "MPa", DISC_TOLERANCE, note)

    title = f"{name}: mean hoop stress"
    formula = disc.mean_hoop_stress(speed)
    note = "Equilibrium of half the disc; only the holes and teeth set the two apart."
    found.agree(f"{name}.fe.mean_hoop_stress", title, wheel.mean_hoop_stress, formula, "MPa", DISC_TOLERANCE, note)


def _check_burst(found: Findings, name: str, series: "Series[FlywheelStress]", required: float) -> None:
    cut = series.answer.weakest_cut
    yield_strength = min(strength.value for strength in series.strengths)
    margin = np.sqrt(yield_strength / cut.stress)  # stress grows as the square of speed
    found.add(f"{name}.burst_margin", margin)
    note = "The speed at which the weakest section yields right through, over top speed. "
    if cut.radius:
        note += f"What is outside a radius of {show(cut.radius, 'mm', 3)} tears away."
    else:
        note += "It bursts across its whole radial section."
    found.at_least(f"{name}.burst_margin", f"{name}: burst margin", margin, required, "", note)


def _check_first_mode(found: Findings, name: str, frequency: float, engine: Engine) -> None:
    excitation = engine.highest_excitation
    title = f"{name}: first elastic mode"
    note = (
        f"{MODE_MARGIN} times the highest excitation, {show(excitation, 'Hz')}. The crankshaft's give would lower it."
    )
    found.at_least(f"{name}.first_frequency", title, frequency, MODE_MARGIN * excitation, "Hz", note)


def _check_spring(found: Findings, spring_set: SpringSet, series: "Series[SpringRate]") -> None:
    spring = spring_set.springs[0]
    rate = series.answer.rate
    formula = driveline.coil_spring_rate(spring_set.shear_modulus, spring.wire, spring.diameter, spring.coils)
    note = "Gd⁴/8D³n leaves out pitch and the wire's curvature, each about 1 % in a usual spring."
    found.agree("coil_spring.fe.stiffness", "Coil spring: rate", rate, formula, "N/mm", SPRING_TOLERANCE, note)
    assess_series(found, series, "coil_spring.fe.", "Coil spring: ")
    check_static(found, "coil_spring.fe", "Coil spring", series.answer.static)
