"""One of a hoist's cylinders carries nothing. The rest hold the body where it is, off its centre line."""

import math

from studies.checks.findings import Findings
from studies.display import show
from studies.machines.tipper.case import Hydraulics
from studies.machines.tipper.closed_form import Lift
from studies.machines.tipper.compute import Solution
from studies.machines.tipper.stability.assess import check_roll
from studies.machines.tipper.stability.closed_form import one_failed_twist
from studies.machines.tipper.strength.closed_form.plate import loaded_plate
from studies.machines.tipper.strength.closed_form.strut import Strut
from studies.machines.tipper.strength.compute import HoistModel


def assess_one_failed(found: Findings, lift: Lift, solution: Solution) -> None:
    name = lift.name
    hoist = lift.hoist
    if hoist.cylinders == 1:
        return
    if not hoist.spacing:
        found.not_checked.append(f"In hoist {name}, one cylinder failing: give hoists.{name}.spacing.")
        return
    if hoist.cylinders > 2:
        found.not_checked.append(
            f"In hoist {name}, the cylinders that are left sharing the load unequally, as under a body that twists."
        )
    case = solution.case
    increase = hoist.cylinders / (hoist.cylinders - 1)
    twist = one_failed_twist(lift, solution.layout.tipped_weight)
    found.add(f"{name}.one_failed.force", increase * abs(lift.force_per_cylinder).max(), "kN")
    found.add(f"{name}.one_failed.twisting_moment", twist.max(), "N·m")

    pitch = hoist.spacing / (hoist.cylinders - 1)
    barrel, _ = lift.cylinder.sections[0]
    title = f"{name}: room between the cylinders"
    found.at_least(f"{name}.spacing", title, pitch, barrel, "mm", "Their centres, against a barrel's width.")

    _check_pressure(found, lift, increase, case.hydraulics)
    _check_strength(found, lift, increase, case.hydraulics, solution.models.get(name))
    if case.stability:
        roll = solution.tipping.one_failed[name]
        subject = f"{name}, one cylinder failed"
        check_roll(found, f"{name}.one_failed", subject, roll, lift.stroke.angles, case.stability.required_slope)


def _check_pressure(found: Findings, lift: Lift, increase: float, hydraulics: Hydraulics) -> None:
    pulling = 0.0
    if lift.hoist.stages == 1:
        pulling = lift.cylinder.pulling_pressure(-lift.force_per_cylinder.min())
    pressure = increase * max(lift.peak_pressure, pulling)
    key = f"{lift.name}.one_failed.pressure"
    found.add(key, pressure, "bar")
    if not hydraulics.proof_pressure:
        found.not_checked.append(
            f"In hoist {lift.name}, the {show(pressure, 'bar', 3)} that is trapped once a cylinder has failed: "
            "give hydraulics.proof_pressure."
        )
        return
    title = f"{lift.name}, one cylinder failed: oil pressure"
    note = "The oil is trapped behind the holding valve, so the pump's relief valve does not limit it."
    found.at_most(key, title, pressure, hydraulics.proof_pressure, "bar", note)


def _check_strength(
    found: Findings, lift: Lift, increase: float, hydraulics: Hydraulics, model: HoistModel | None
) -> None:
    """The links and plates of the failed side are taken to carry nothing either."""
    factors = {part: factor / increase for part, factor in _cylinder_and_plate_factors(lift).items()}
    if strut := lift.strut:
        on_links = _link_increase(strut.link.count, lift.hoist.cylinders)
        factors |= {part: factor / on_links for part, factor in _link_factors(strut, model).items()}
    weakest = min(factors, key=factors.__getitem__)
    factor = factors[weakest]
    key = f"{lift.name}.one_failed.safety_factor"
    found.add(key, factor)
    title = f"{lift.name}, one cylinder failed: safety factor"
    note = f"The weakest is {weakest}. Spots may yield in such an accident."
    found.at_least(key, title, factor, hydraulics.required_one_failed_factor, "", note)


def _link_increase(links: int, cylinders: int) -> float:
    """A whole link is lost with the cylinder, even if it served others too; but not the only one."""
    left = max(links - math.ceil(links / cylinders), 1)
    return max(links / left, cylinders / (cylinders - 1))


def _cylinder_and_plate_factors(lift: Lift) -> dict[str, float]:
    cylinder = lift.cylinder
    factors = {
        "the cylinder, in buckling": cylinder.buckling_factor(lift.stroke.length, lift.force_per_cylinder),
        "a stage's wall": cylinder.stage_yield_pressure / lift.peak_pressure,
    }
    if plate := loaded_plate(lift):
        factors[f"a pin of the {plate.name}"] = min(plate.pin_factors.values())
        factors[f"a bore of the {plate.name}"] = min(plate.bore_factors.values())
        factors[f"the {plate.name}, in bending and buckling"] = plate.buckling_factor
    return factors


def _link_factors(strut: Strut, model: HoistModel | None) -> dict[str, float]:
    factors = {
        "the link's tube": strut.safety_factor,
        "the link's pin": strut.pin_factor,
        "the link's eye": strut.eye_factor,
    }
    if model and model.collapse:
        least_load = model.collapse.load / (1 + model.collapse.result.error_estimate)
        factors["the link, in collapse less its uncertainty"] = least_load / strut.push
    return factors
