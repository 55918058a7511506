"""Checks on a hoist's linear finite elements: each against its closed form, and the peak stress against yield."""

from typing import TYPE_CHECKING

import numpy as np

from mechanisms import Column
from studies.checks.findings import Findings
from studies.checks.solution import check_mass, check_static
from studies.checks.strength import check_strength
from studies.display import show
from studies.machines.tipper.closed_form import Lift
from studies.machines.tipper.strength.closed_form.strut import Strut
from studies.machines.tipper.strength.compute import HoistModel
from studies.refinement.convergence import assess_series
from studies.refinement.series import Series

if TYPE_CHECKING:
    from geom.part import Part
    from studies.machines.tipper.strength.fe.elastic import LinkStress, PlateStress

TUBE_STRESS_TOLERANCE = 0.03
PIVOT_LOAD_TOLERANCE = 0.002
# Beam theory holds for a tube only while its walls buckle well above it, and shear takes little from Euler's load.
LEAST_WALL_OVER_BEAM_LOAD = 1.8
LEAST_BEAM_OVER_EULER_LOAD = 0.85
SLENDER = 80  # above this slenderness the section keeps its shape


def assess_elastic(found: Findings, lift: Lift, model: HoistModel) -> None:
    """Add the masses of a hoist's CAD, and the values and checks of its finite elements."""
    cad = model.cad
    found.add("body.cad_mass", cad.body.mass_properties.mass, "kg")
    found.add("subframe.cad_mass", cad.subframe.mass_properties.mass, "kg")
    found.add(f"{lift.name}.mass", sum(part.mass_properties.mass for part in cad.hoist_parts.values()), "kg")

    if lift.strut and model.link:
        _compare_buckling(found, lift.name, lift.strut, model)
        _compare_tube_stress(found, lift.name, lift.strut, model.link.answer)
        part = cad.components[lift.strut.link.name].part
        advice = "No spot may yield at work; the link's required factor is on the capacity of tube, pin and eye."
        _check_stress(found, lift.name, "link", part, model.link, required=1, advice=advice)
    if model.plate and (plate := lift.hoist.plate_name):
        _compare_pivot_load(found, lift, plate, model.plate.answer)
        part = cad.components[plate].part
        required = lift.hoist.plate.required_safety_factor
        advice = f"It grows with {plate}.thickness, which by default suits the pins alone."
        _check_stress(found, lift.name, plate, part, model.plate, required=required, advice=advice)


def _compare_buckling(found: Findings, name: str, strut: Strut, model: HoistModel) -> None:
    for (plane, series), column in zip(model.buckling.items(), strut.columns, strict=True):
        key = f"{name}.link.fe.{plane}.buckling_load"
        found.add(key, series.answer.load, "kN")
        title = f"{name}: elastic buckling, {plane.replace('_', ' ')}"
        formula = min(column.shear_corrected_load, column.wall_buckling_load)
        tolerance, note = _buckling_tolerance(column)
        found.agree(key, title, series.answer.load, formula, "kN", tolerance, note)
    assess_series(found, model.lowest_buckling, f"{name}.link.fe.", f"{name} tube: ")


def _buckling_tolerance(column: Column) -> tuple[float, str]:
    """How closely the formula holds for this tube, and why."""
    beam_load = column.shear_corrected_load
    thin_walled = column.wall_buckling_load < LEAST_WALL_OVER_BEAM_LOAD * beam_load
    stocky = beam_load < LEAST_BEAM_OVER_EULER_LOAD * column.euler_load
    if thin_walled or stocky:
        return 0.2, "So stocky or thin-walled that neither beam nor plate theory is close; the lower is taken."
    if column.slenderness > SLENDER:
        return 0.01, "Against the shear-corrected Euler load, which is near exact for a slender tube."
    return 0.03, "Against the shear-corrected Euler load; a stocky tube's section also distorts."


def _compare_tube_stress(found: Findings, name: str, strut: Strut, link: "LinkStress") -> None:
    nominal = -strut.force[strut.peak_step] / strut.tube.area
    title = f"{name}: stress in the link's tube"
    note = "Mean round the tube at mid-length, against F/A; sixteen gauges sample it."
    found.agree(f"{name}.link.fe.tube_stress", title, link.tube_stress, nominal, "MPa", TUBE_STRESS_TOLERANCE, note)


def _compare_pivot_load(found: Findings, lift: Lift, plate: str, stress: "PlateStress") -> None:
    over_the_stroke = np.abs(lift.stroke.forces[plate, "pivot"])
    from_linkage = np.interp(stress.angle, lift.stroke.angles, over_the_stroke) / lift.hoist.cylinders
    key = f"{lift.name}.{plate}.fe.pivot_load"
    title = f"{lift.name}: load on the {plate}'s pivot"
    note = "The solid's reaction against the linkage's. They differ if the pin forces' moments do not balance."
    found.agree(key, title, stress.pivot_load, from_linkage, "kN", PIVOT_LOAD_TOLERANCE, note)


def _check_stress(
    found: Findings, hoist: str, name: str, part: "Part", series: Series, *, required: float, advice: str
) -> None:
    """The mesh, the solution and the safety factor on yield of the part ``name``."""
    key = f"{hoist}.{name}.fe"
    subject = f"{hoist} {name}"
    static = series.answer.static
    found.add(f"{hoist}.{name}.mass", part.mass_properties.mass, "kg")
    assess_series(found, series, f"{key}.", f"{subject}: ")
    check_mass(found, key, subject, series.mesh, part.mass_properties)
    check_static(found, key, subject, static)
    title = f"{hoist}: safety factor on yield in the {name}"
    note = f"At {show(series.answer.angle, '°', 3)} of tip. {advice}"
    check_strength(found, key, title, series, static.recovery, required=required, note=note)
