"""The film's values and checks, and what a linear bearing saves once the skirt's friction is computed."""

from typing import TYPE_CHECKING

from studies.checks.findings import Findings
from studies.display import show
from studies.machines.compressor.compute import Solution, Variant
from studies.machines.compressor.oil.keys import Oil
from studies.machines.compressor.oil.ride import Ride

if TYPE_CHECKING:
    from studies.machines.compressor.oil.fe import OiledPiston

# Between two discretisations of one problem, each good to a few per cent. The thinnest film is a local figure, and
# the slap's speed a derivative, so they get more.
FRICTION_TOLERANCE = 0.05
FILM_TOLERANCE = 0.1
SLAP_SPEED_TOLERANCE = 0.15
SIDE_FORCE_TOLERANCE = 0.05
SHAPE_TOLERANCE = 0.05
ENERGY_TOLERANCE = 0.005
FULL_FILM = 3  # roughnesses: asperities touch in a thinner film

_FINER = "If it fails, raise oil.steps and oil.cells."
_RIGID = f"The finite elements with the piston made rigid, against a rigid piston on finite volumes. {_FINER}"


def assess_oil(found: Findings, solution: Solution) -> None:
    oil = solution.case.oil
    for variant in solution.variants:
        if oil and variant.rigid_ride:
            _film(found, solution, variant, oil, variant.rigid_ride)
        elif not variant.design.guided:
            cause = "as heat closes its clearance" if oil else "as the case has no [oil]"
            found.not_checked.append(f"The oil film on the {variant.name} skirt, {cause}: its friction is assumed.")
    _saving(found, solution)
    found.not_checked.append(
        "Scuffing and wear; oil starvation; the rings; the films in the crank's and rod's bearings."
    )
    if oil and all(variant.design.guided for variant in solution.variants):
        found.remarks.append("No design has a skirt, so [oil] is not used.")


def _film(found: Findings, solution: Solution, variant: Variant, oil: Oil, rigid: Ride) -> None:
    name = variant.name
    oiled = variant.fe.oiled if variant.fe else None
    ride = variant.ride or rigid
    _add_ride(found, f"{name}.oil", ride)
    _add_ride(found, f"{name}.oil.rigid", rigid)
    found.add(f"{name}.oil.rigid.slap_speed", rigid.slap_speed, "mm/s")

    uncertainty = 0.0
    if oiled:
        uncertainty = abs(ride.least_film.min() - oiled.coarse.least_film.min())
        found.add(f"{name}.oil.min_film_uncertainty", uncertainty, "µm")
        found.add(f"{name}.oil.asperity_load_share", oiled.asperity_load_share, "%")
        _against_rigid(found, name, oil, oiled.frozen, rigid)
        _discretisation(found, name, oil, oiled)
        _energy(found, name, oiled, solution.gas.work(variant.cycle.linkage))
    else:
        found.not_checked.append(f"How the {name} skirt's bending changes its film, which needs finite elements.")
    _thickness(found, name, oil, ride, uncertainty)


def _add_ride(found: Findings, prefix: str, ride: Ride) -> None:
    found.add(f"{prefix}.min_film", ride.min_film, "µm")
    found.add(f"{prefix}.min_film_angle", ride.min_film_angle, "°")
    found.add(f"{prefix}.peak_pressure", ride.pressure.max(), "MPa")
    found.add(f"{prefix}.mean_friction", ride.friction.mean(), "N")
    found.add(f"{prefix}.friction_power", ride.friction_power, "W")
    found.add(f"{prefix}.asperity_share", ride.asperity_share, "%")


def _thickness(found: Findings, name: str, oil: Oil, ride: Ride, uncertainty: float) -> None:
    key = f"{name}.oil.min_film"
    where = f"At a crank angle of {show(ride.min_film_angle, '°', 3)}."
    note = f"{where} Below zero the film is broken, and the asperities are pressed flat."
    thinnest = ride.least_film.min()
    found.at_least(key, f"{name}: thinnest oil film", thinnest, oil.required_film, "µm", note)
    if uncertainty and thinnest >= oil.required_film:
        title = f"{name}: thinnest oil film, less its uncertainty"
        least = thinnest - uncertainty
        found.at_least(f"{key}.least", title, least, oil.required_film, "µm", _FINER, kind="verification")
    if ride.min_film < oil.roughness:
        found.warnings.append(
            f"The {name} skirt's film falls to {show(ride.min_film, 'µm', 2)}, below the roughness of "
            f"{show(oil.roughness, 'µm', 2)}, so it rubs and may scuff. {where} A barrelled skirt or thicker oil helps."
        )


def _film_gap(one: Ride, other: Ride, oil: Oil) -> float:
    """Between their thinnest films. A film so thin that asperities touch is measured against that thickness."""
    return abs(one.min_film - other.min_film) / max(other.min_film, FULL_FILM * oil.roughness)


def _against_rigid(found: Findings, name: str, oil: Oil, frozen: Ride, rigid: Ride) -> None:
    prefix = f"{name}.oil.rigid"
    note = f"{show(frozen.min_film, 'µm')} against {show(rigid.min_film, 'µm')}. {_RIGID}"
    title = f"{name}: thinnest film of a rigid piston"
    found.small(f"{prefix}.min_film", title, _film_gap(frozen, rigid, oil), FILM_TOLERANCE, note)
    for figure, label, unit, tolerance in (
        ("friction_power", "friction power", "W", FRICTION_TOLERANCE),
        ("slap_speed", "slap speed", "mm/s", SLAP_SPEED_TOLERANCE),
        ("peak_side_force", "peak side force, slap included,", "N", SIDE_FORCE_TOLERANCE),
    ):
        title = f"{name}: {label} of a rigid piston"
        found.agree(
            f"{prefix}.{figure}", title, getattr(frozen, figure), getattr(rigid, figure), unit, tolerance, _RIGID
        )


def _discretisation(found: Findings, name: str, oil: Oil, oiled: "OiledPiston") -> None:
    fine = oiled.ride
    coarse = oiled.coarse
    note = f"With two thirds of the steps and cells, whose gap is about the finer run's error. {_FINER}"

    title = f"{name}: friction power on a coarser film"
    key = f"{name}.oil.coarse.friction_power"
    found.agree(key, title, coarse.friction_power, fine.friction_power, "W", FRICTION_TOLERANCE, note)

    title = f"{name}: thinnest film on a coarser film"
    found.small(f"{name}.oil.coarse.min_film", title, _film_gap(coarse, fine, oil), FILM_TOLERANCE, note)

    title = f"{name}: skirt's shape under the film, reduced model"
    note = f"{len(oiled.basis.frequencies)} modes against the whole mesh: the worst node, over the largest."
    found.small(f"{name}.oil.reduced_shape", title, oiled.shape_error, SHAPE_TOLERANCE, note)


def _energy(found: Findings, name: str, oiled: "OiledPiston", gas_work: float) -> None:
    unbalance = abs(oiled.drive_work - gas_work - oiled.heat) / (abs(gas_work) + oiled.heat)
    found.add(f"{name}.oil.energy_error", unbalance, "%")
    note = (
        f"The crank does {show(oiled.drive_work, 'J')} in a turn; the gas takes {show(gas_work, 'J')}, and the film "
        f"turns {show(oiled.heat, 'J')} into heat. If it fails, raise oil.steps."
    )
    found.small(f"{name}.oil.energy", f"{name}: energy over the cycle", unbalance, ENERGY_TOLERANCE, note)


def _saving(found: Findings, solution: Solution) -> None:
    """Of each guided design, against the first skirt."""
    rides = [variant.ride for variant in solution.variants if variant.ride]
    for variant in solution.variants:
        duty = variant.cycle.bearing
        if duty and rides:
            found.add(f"{variant.name}.oil.friction_saved", 1 - duty.friction_power / rides[0].friction_power, "%")
