"""Reduces a case's solids, springs and vehicle to the numbers of its chains."""

from collections.abc import Mapping
from dataclasses import fields
from functools import partial
from typing import Any

import numpy as np

from mechanisms import Shaft, SliderCrank, driveline
from mechanisms.crank_train import CrankTrain
from studies.display import show
from studies.errors import InputError, blame
from studies.machines.flywheel.cad import Rotor
from studies.machines.flywheel.case import STIFFNESS_KEYS, DualMass, FlywheelCase, Vehicle
from studies.machines.flywheel.closed_form import Driveline, Load
from studies.machines.flywheel.shaft.keys import SteppedShaft
from studies.machines.flywheel.springs.closed_form import Damper


def resolve(case: FlywheelCase, rotors: Mapping[str, Rotor]) -> Driveline:
    """Reduce a case to numbers.

    Args:
        case: The case.
        rotors: The solids that it gives in place of inertias, by their dotted keys.
    """
    keys = [*rotors, "clutch.lining_inertia", "clutch.hub_inertia", "gearbox.shaft_stiffness"]
    if case.single_mass:
        keys += ["single_mass.inertia", "single_mass.damper_stiffness"]
    if case.dual_mass:
        keys += ["dual_mass.primary_inertia", "dual_mass.secondary_inertia", "dual_mass.spring_stiffness"]
    dampers = _dampers(case)
    first_stages = {STIFFNESS_KEYS[variant]: damper.stiffness for variant, damper in dampers.items()}
    numbers = {key: first_stages.get(key) or _number(case, rotors, key) for key in keys}
    numbers["clutch.friction_radius"] = driveline.friction_radius(case.clutch.outer_radius, case.clutch.inner_radius)
    crank_inertia = _crank_inertia(case, rotors)
    numbers["engine.inertia"] = float(crank_inertia.mean())
    return Driveline(
        case=case,
        numbers=numbers,
        crank_inertia=crank_inertia,
        loads={name: _load(case, rotors, name) for name in case.gears},
        dampers=dampers,
        friction_at_rest=_friction_at_rest(case.dual_mass, dampers["dual_mass"]) if case.dual_mass else 0.0,
        gearbox_input_inertia=_number(case, rotors, "gearbox.input_inertia"),
    )


def _number(case: FlywheelCase, rotors: Mapping[str, Rotor], key: str) -> float:
    """The inertia or shaft stiffness under a dotted key, however it is given; zero if it is left out."""
    if key in rotors:
        return rotors[key].inertia
    value: Any = case
    for name in key.split("."):
        value = dict(value)[name]
    if isinstance(value, SteppedShaft):
        return driveline.shaft_stiffness(value.shear_modulus, value.steps)
    return value or 0.0


def _dampers(case: FlywheelCase) -> dict[str, Damper]:
    dampers = {}
    if single := case.single_mass:
        dampers["single_mass"] = Damper(single.damper_stiffness, single, single.damper_damping, is_bent=False)
    if dual := case.dual_mass:
        dampers["dual_mass"] = Damper(dual.spring_stiffness, dual, dual.spring_damping, is_bent=True)
    return dampers


def _friction_at_rest(dual_mass: DualMass, damper: Damper) -> float:
    """The friction torque, less what the guides add at the speed for which it is given."""
    from_guides = damper.centrifugal_friction * (dual_mass.friction_speed or 0) ** 2
    if from_guides > dual_mass.friction_torque:
        raise InputError(
            f"dual_mass.friction_torque: at friction_speed the guides alone give {show(from_guides, 'N·m')}, which is "
            "more. Lower spring_stiffness.friction, or leave out friction_speed"
        )
    return dual_mass.friction_torque - from_guides


def _crank_inertia(case: FlywheelCase, rotors: Mapping[str, Rotor]) -> np.ndarray:
    """Over a cycle, or a single value if the case has no crank train."""
    given = case.engine.crank_train
    if not given:
        return np.array([_number(case, rotors, "engine.inertia")])
    with blame("engine.crank_train.rod_length", rod_centroid="engine.crank_train.rod_centroid"):
        train = CrankTrain(
            crankshaft=_number(case, rotors, "engine.crank_train.crankshaft"),
            cylinders=case.engine.cylinders,
            linkage=SliderCrank(given.crank_radius, given.rod_length),
            rod_mass=given.rod_mass,
            rod_centroid=given.rod_centroid,
            piston_mass=given.piston_mass,
        )
        return train.inertia(case.engine.firing_order)


def _load(case: FlywheelCase, rotors: Mapping[str, Rotor], name: str) -> Load:
    """A gear's load as the case gives it, or else referred from the vehicle through the gear's ratio."""
    gear = case.gears[name]
    number = partial(_number, case, rotors)
    if not (gear.ratio and case.vehicle):
        inertia = number(f"gears.{name}.load_inertia")
        return Load({"load": inertia}, torque=gear.load_torque or 0, speed=gear.load_speed or 0)

    vehicle = driveline.Vehicle(**{key.name: getattr(case.vehicle, key.name) for key in fields(driveline.Vehicle)})
    road_speed = gear.vehicle_speed or 0.0
    input_inertia = number("gearbox.input_inertia") + number(f"gears.{name}.input_inertia")
    output_inertia = number("gearbox.output_inertia") + number(f"gears.{name}.output_inertia")
    travel_per_radian = vehicle.reach(gear.ratio)
    discs, shafts = _to_the_road(case.vehicle, gear.ratio, input_inertia + output_inertia / gear.ratio**2)
    return Load(
        discs=discs,
        shafts=shafts,
        torque=vehicle.road_load(road_speed, gear.ratio, gear.grade or 0),
        speed=road_speed / travel_per_radian,
        travel_per_radian=travel_per_radian,
    )


def _to_the_road(vehicle: Vehicle, ratio: float, gearbox_inertia: float) -> tuple[dict[str, float], list[Shaft]]:
    """The discs and shafts behind the input shaft, referred to it. What has no stiffness is rigid."""
    referred = 1 / (ratio * vehicle.final_drive) ** 2
    wheels = vehicle.axle_inertia * referred
    body = vehicle.mass * vehicle.wheel_radius**2 * referred

    def shaft(a: str, b: str, stiffness: float, damping: float | None) -> Shaft:
        return Shaft(a, b, stiffness * referred, (damping or 0) * referred)

    if vehicle.drive_shaft_stiffness and vehicle.tyre_stiffness:
        drive_shafts = shaft("gearbox", "wheels", vehicle.drive_shaft_stiffness, vehicle.drive_shaft_damping)
        tyres = shaft("wheels", "load", vehicle.tyre_stiffness, vehicle.tyre_damping)
        return {"gearbox": gearbox_inertia, "wheels": wheels, "load": body}, [drive_shafts, tyres]
    if vehicle.drive_shaft_stiffness:
        drive_shafts = shaft("gearbox", "load", vehicle.drive_shaft_stiffness, vehicle.drive_shaft_damping)
        return {"gearbox": gearbox_inertia, "load": wheels + body}, [drive_shafts]
    if vehicle.tyre_stiffness:
        tyres = shaft("gearbox", "load", vehicle.tyre_stiffness, vehicle.tyre_damping)
        return {"gearbox": gearbox_inertia + wheels, "load": body}, [tyres]
    return {"load": gearbox_inertia + wheels + body}, []
