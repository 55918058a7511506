"""The spring that a case describes, or that meets its requirements, and its closed-form data sheet."""

from contextlib import AbstractContextManager
from functools import lru_cache

import numpy as np

from mechanisms.air_spring import ISOTHERMAL
from mechanisms.air_spring_design import Design, Duty, Stock, VehicleLoad, design_spring
from mechanisms.air_spring_ride import Characteristic
from mechanisms.convoluted import Convoluted
from mechanisms.cord import Winding
from mechanisms.cured_wall import BEST_MOULD_ANGLE, CuredWall
from mechanisms.errors import MechanismError
from mechanisms.lobe_piston import PistonProfile
from mechanisms.rolling_lobe import rolling_lobe
from studies.display import show
from studies.errors import InputError, blame
from studies.machines.air_spring.case import AirSpringCase, Piston
from studies.machines.air_spring.shared import CuredPoint, DataSheet, Spring

MAX_BEAD_SHARE = 0.75  # of the winding's flat diameter: with a wider bead, the wall cannot bulge past it
SOLID_HEIGHT = 4  # wall thicknesses, for each convolution
SPARE_LENGTH = 1.5  # a convoluted wall's default length, over that of a straight tube of the greatest height
_ANY_ANGLE = 1.0  # rad: stands in until the design chooses a winding angle


def spring_of(case: AirSpringCase) -> Spring:
    """The case's spring. A rolling lobe with neither a winding angle nor a piston diameter is designed.

    Raises:
        InputError: No such spring can be made, or it cannot cover the case's heights and pressures.
    """
    with _blame_case_keys():
        winding = Winding(
            mandrel_diameter=case.bellows.mandrel_diameter,
            angle=case.bellows.winding_angle or _ANY_ANGLE,
            plies=case.cord.plies,
            density=case.cord.density,
            curve=tuple(case.cord.curve),
        )
    wall = CuredWall(
        winding=winding,
        mould_angle=case.bellows.mould_angle or BEST_MOULD_ANGLE,
        thickness=case.bellows.wall_thickness,
        shear_modulus=case.bellows.rubber_shear_modulus,
        new_swelling=case.bellows.new_wall_swelling,
    )
    if case.piston:
        return _rolling_lobe_spring(case, case.piston, wall)
    return Spring(case, _convoluted_bellows(case, winding), wall, case.operation.extra_volume)


def closed_form(spring: Spring) -> DataSheet:
    bellows = spring.bellows
    operation = spring.case.operation
    index = operation.polytropic_index
    extra_volume = spring.extra_volume
    with _blame_case_keys():
        point = bellows.state(operation.height, operation.pressure)
        constant_pressure = {}
        for pressure in spring.pressures:
            constant_pressure[pressure] = [bellows.state(height, pressure) for height in spring.heights]
        stroke = constant_pressure[operation.pressure]
        return DataSheet(
            point=point,
            stiffness=bellows.stiffness(point, index, extra_volume),
            static_stiffness=bellows.stiffness(point, ISOTHERMAL, extra_volume),
            burst_pressure=bellows.burst_pressure(operation.height),
            constant_pressure=constant_pressure,
            sealed=[bellows.sealed(point, height, index, extra_volume) for height in spring.heights],
            stiffnesses=np.array([bellows.stiffness(state, index, extra_volume) for state in stroke]),
            constant_height=[bellows.state(operation.height, pressure) for pressure in spring.pressures],
        )


@lru_cache(1)
def characteristic_of(spring: Spring) -> Characteristic:
    """The closed form with the rubber, which the operating point and the vehicle's loads both use."""
    operation = spring.case.operation
    burst_pressure = spring.bellows.least_burst_pressure(*operation.ends)
    return Characteristic(spring.bellows, spring.wall, operation.stroke, burst_pressure)


def with_rubber(spring: Spring) -> CuredPoint | None:
    """None if the closed form with the rubber has no shape somewhere on the stroke."""
    operation = spring.case.operation
    try:
        characteristic = characteristic_of(spring)
        point = characteristic.inflated(operation.pressure, operation.height)
        return CuredPoint(
            ride=characteristic.ride(point.force, spring.extra_volume),
            stroke=[characteristic.inflated(operation.pressure, height) for height in operation.stroke.heights],
        )
    except MechanismError:
        return None


def _blame_case_keys() -> AbstractContextManager[None]:
    return blame(
        "operation",
        pressure="operation.pressure",
        compression="operation.compression",
        extension="operation.extension",
        travel="operation.compression and operation.extension",
        angle="bellows.winding_angle",
        length="bellows.length",
        curve="cord.curve",
        profile="piston",
    )


def _rolling_lobe_spring(case: AirSpringCase, piston: Piston, wall: CuredWall) -> Spring:
    operation = case.operation
    pressures = [*operation.pressures, operation.pressure]
    diameter = piston.diameter or 0.0
    extra_volume = operation.extra_volume

    designed = not (case.bellows.winding_angle and (piston.diameter or piston.points))
    if designed:
        design = _design(case, piston, wall, lowest_pressure=min(pressures))
        wall = design.wall
        diameter = design.piston_diameter
        extra_volume = max(extra_volume, design.extra_volume)

    with _blame_case_keys():
        profile = _cord_line_profile(piston, diameter, wall.thickness)
        pressure_range = (min(pressures), max(pressures))
        length = case.bellows.length
        bellows = rolling_lobe(wall.winding, profile, wall.thickness, operation.ends, pressure_range, length)
    return Spring(case, bellows, wall, extra_volume, designed=designed)


def _design(case: AirSpringCase, piston: Piston, wall: CuredWall, lowest_pressure: float) -> Design:
    required = case.requirements
    operation = case.operation
    partly_given = case.bellows.winding_angle or piston.diameter or piston.points
    if partly_given or not (required.force and required.envelope_diameter):
        missing = "piston.diameter" if case.bellows.winding_angle else "bellows.winding_angle"
        raise InputError(
            f"{missing}: this key is required. "
            "To have the spring designed, leave out both the angle and the diameter, "
            "and give requirements.force and requirements.envelope_diameter"
        )
    vehicle = case.vehicle
    loads = vehicle.loads if vehicle else {}
    duty = Duty(
        force=required.force,
        pressure=operation.pressure,
        stroke=operation.stroke,
        lowest_pressure=lowest_pressure,
        envelope_diameter=required.envelope_diameter,
        natural_frequency=required.natural_frequency,
        burst_pressure=required.burst_pressure,
        fold_width=required.fold_width,
        lobe_gap=required.lobe_gap,
        burst_factor=required.burst_factor,
        supply_pressure=vehicle.supply_pressure if vehicle else None,
        loads=[VehicleLoad(name, force, required.frequency_under(name)) for name, force in loads.items()],
    )
    stock = Stock(
        wall=wall,
        mould_is_fixed=case.bellows.mould_angle is not None,
        cord_thickness=case.cord.thickness,
        piston_height=piston.height or 0,
        length=case.bellows.length,
    )
    with blame("requirements"):
        return design_spring(duty, stock)


def _cord_line_profile(piston: Piston, top_diameter: float, wall: float) -> PistonProfile:
    """The cord line, half a wall outside the metal."""
    points = piston.points
    if not points:
        height = piston.height or 0
        points = [(0, top_diameter)]
        if piston.waist_diameter:
            points.append((height / 2, piston.waist_diameter))
        points.append((height, piston.foot_diameter or top_diameter))
    return PistonProfile([(depth, diameter + wall) for depth, diameter in points])


def _convoluted_bellows(case: AirSpringCase, winding: Winding) -> Convoluted:
    given = case.bellows
    bead_diameter = given.bead_diameter or 0.0
    convolutions = given.convolutions or 1
    lowest, highest = case.operation.ends

    if bead_diameter > MAX_BEAD_SHARE * winding.flat_diameter:
        cosine = min(MAX_BEAD_SHARE * given.mandrel_diameter / bead_diameter, 1)
        least_degrees = np.ceil(np.degrees(np.arccos(cosine)))
        raise InputError(
            f"bellows.winding_angle: the wall cannot bulge past its beads; wind at {least_degrees:g}° or more"
        )
    solid_height = SOLID_HEIGHT * given.wall_thickness * convolutions
    if lowest < solid_height:
        raise InputError(
            f"operation.compression: the walls would be folded flat; the least height is {show(solid_height, 'mm')}"
        )

    straight_length = highest * np.sin(winding.angle) / winding.sine(bead_diameter, 0)
    length = given.length or SPARE_LENGTH * float(straight_length)
    return Convoluted(winding, length, bead_diameter, convolutions)
