"""Inverse design of a rolling-lobe spring on a cylindrical piston.

The cords alone size the piston and the winding. The wall with its rubber then chooses the mould, and is put under
each of the vehicle's loads.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import brentq

from mechanisms.air_spring import State, natural_frequency
from mechanisms.air_spring_ride import Characteristic, Ride, Stroke, at_pressure
from mechanisms.cord import Winding
from mechanisms.cured_wall import BEST_MOULD_ANGLE, CuredWall
from mechanisms.errors import MechanismError, require
from mechanisms.lobe_piston import PistonProfile
from mechanisms.rolling_lobe import RollingLobe, rolling_lobe

# Without the rubber, force comes out a few per cent high, and stiffness moves a little more.
FORCE_MARGIN = 1.06
FREQUENCY_MARGIN = 0.95
BURST_MARGIN = 1.05
ENVELOPE_MARGIN = 0.99
FOLD_MARGIN = 1.08
# With the rubber, only the membrane's mesh and the wall's ends part the two models.
CURED_MARGIN = 1.03
OPERATING_MARGIN = 1.01  # with the rubber, at the operating point, which the margins above have mostly settled
ROLL_MARGIN = 0.02  # of the piston's height, at each end

# Outer over effective diameter, in the order tried: a usual fold, then narrower ones, then wider.
DIAMETER_RATIOS = np.r_[np.arange(1.3, 1.04, -0.01), np.arange(1.31, 1.5, 0.01)]
WINDING_ANGLES = np.radians(np.arange(80, 14, -1))  # a degree apart, steepest first
MOULD_ANGLES = BEST_MOULD_ANGLE - np.radians(np.arange(0, 27, 3))  # ever larger moulds
MAX_RESERVOIR = 20  # times the spring's own volume, by when more has little effect
_MOULD = "mould"  # marks a refusal that another mould may cure


@dataclass(frozen=True)
class VehicleLoad:
    """The ``force`` on one spring, and the highest ``natural_frequency`` that it may ride at."""

    name: str
    force: float
    natural_frequency: float | None


@dataclass(frozen=True)
class Duty:
    """What the spring must do at ``pressure`` and ride height, over its stroke, and under the vehicle's ``loads``.

    ``lowest_pressure`` is that of its data sheet.
    """

    force: float
    pressure: float
    stroke: Stroke
    lowest_pressure: float
    envelope_diameter: float
    natural_frequency: float | None = None
    burst_pressure: float | None = None
    fold_width: float | None = None
    lobe_gap: float | None = None
    burst_factor: float | None = None
    supply_pressure: float | None = None
    loads: Sequence[VehicleLoad] = ()


@dataclass(frozen=True)
class Stock:
    """What the spring is made from. The design replaces the winding's angle, and the mould's unless it is fixed."""

    wall: CuredWall
    mould_is_fixed: bool
    cord_thickness: float
    piston_height: float
    length: float | None = None


@dataclass(frozen=True)
class Design:
    """What the duty leaves to choose: the winding and its mould, the bare piston's diameter and a reservoir."""

    wall: CuredWall
    piston_diameter: float
    extra_volume: float


@dataclass(frozen=True)
class _Section:
    """A winding and a piston's diameter at the cord line, which together give the force."""

    winding: Winding
    inner: float
    least_pitch: float


def design_spring(duty: Duty, stock: Stock) -> Design:
    """A usual fold, or the nearest that meets the duty. Its cords crowd only if they do in every such spring.

    The mould is the nearest to 45° that serves. Extra volume is added only for the frequency or the least pressure.
    """
    area = duty.force / duty.pressure
    if duty.supply_pressure:
        area = max([area, *(load.force / duty.supply_pressure for load in duty.loads)])
    effective = np.sqrt(4 * FORCE_MARGIN * area / np.pi)

    outers = [outer for outer in effective * DIAMETER_RATIOS if outer + stock.wall.thickness <= duty.envelope_diameter]
    sections = [
        section for outer in outers if (section := _section(stock.wall.winding, duty.pressure, outer, effective))
    ]
    sections.sort(key=lambda section: section.least_pitch < stock.cord_thickness)  # and else in the order that they had

    cause = f"its effective diameter alone is {1e3 * effective:.0f} mm"
    if outers:
        cause = "no winding angle from 15° to 80° suits this mandrel"
    nearest_miss = ""
    for section in sections:
        try:
            bellows, extra_volume = _with_cords_alone(duty, stock, section)
        except MechanismError as error:
            cause = str(error)
            continue
        try:
            return _with_a_mould(duty, stock, bellows, extra_volume)
        except MechanismError as error:
            nearest_miss = nearest_miss or str(error)
    raise MechanismError(f"no spring meets these within {1e3 * duty.envelope_diameter:.0f} mm: {nearest_miss or cause}")


def _section(cords: Winding, pressure: float, outer: float, effective: float) -> _Section | None:
    """With the cords wound at the angle that lets the wall swell to just the ``outer`` diameter, if there is one."""
    working_angle = np.arctan(np.sqrt((1 - (effective / outer) ** 2) / 2))

    def oversize(angle: float) -> float:
        winding = replace(cords, angle=angle)
        cord_force = pressure * np.pi * (outer**2 - effective**2) / (4 * winding.count * np.sin(working_angle))
        diameter = winding.flat_diameter * (1 + winding.strain(cord_force)) * np.cos(working_angle)
        return float(diameter - outer)

    too_flat = next((angle for angle in WINDING_ANGLES if oversize(angle) < 0), None)
    if too_flat is None or too_flat == WINDING_ANGLES[0]:
        return None
    winding = replace(cords, angle=brentq(oversize, too_flat, too_flat + np.radians(1)))
    inner = np.sqrt((3 * effective**2 - outer**2) / 2)  # from D_w² = (D_A² + 2D_K²)/3
    return _Section(winding, inner, winding.least_pitch(outer, working_angle, inner))


def _with_cords_alone(duty: Duty, stock: Stock, section: _Section) -> tuple[RollingLobe, float]:
    """The bellows of this section and its reservoir, or a refusal that says which requirement it misses."""
    stroke = duty.stroke
    thickness = stock.wall.thickness
    index = stroke.polytropic_index
    lowest = stroke.heights[0]
    highest = stroke.heights[-1]

    piston = PistonProfile([(0, section.inner), (stock.piston_height, section.inner)])
    pressures = (duty.lowest_pressure, duty.pressure)
    bellows = rolling_lobe(section.winding, piston, thickness, (lowest, highest), pressures, stock.length)
    state = bellows.state(stroke.ride_height, duty.pressure)
    must_hold = max(duty.burst_pressure or 0, duty.supply_pressure or 0)
    strong = bellows.burst_pressure(stroke.ride_height) >= BURST_MARGIN * must_hold
    require(strong, "", "the cords are too weak for the burst pressure; add plies")

    def excess_frequency(extra_volume: float) -> float:
        frequency = natural_frequency(bellows.stiffness(state, index, extra_volume), state.force)
        return frequency - FREQUENCY_MARGIN * (duty.natural_frequency or np.inf)

    extra_volume = _reservoir(excess_frequency, 0.0, state.volume, "the frequency")
    extended = bellows.sealed(state, highest, index, extra_volume)
    require(bellows.fold_width([extended]) >= FOLD_MARGIN * (duty.fold_width or 0), "", "the fold cannot be that wide")
    widest = bellows.sealed(state, lowest, index, extra_volume).outer_diameter + thickness
    fits = widest <= ENVELOPE_MARGIN * duty.envelope_diameter
    require(fits, "", f"compressed, the narrowest swells to {1e3 * widest:.0f} mm")
    return bellows, extra_volume


def _with_a_mould(duty: Duty, stock: Stock, bellows: RollingLobe, extra_volume: float) -> Design:
    """The smallest mould in which this bellows meets the duty, or a refusal."""
    working_diameter = bellows.state(duty.stroke.ride_height, duty.pressure).outer_diameter
    refusal = MechanismError("the mould would be wider than the spring at work")
    for angle in [stock.wall.mould_angle] if stock.mould_is_fixed else MOULD_ANGLES:
        wall = replace(stock.wall, winding=bellows.winding, mould_angle=float(angle))
        if CURED_MARGIN * wall.mould_diameter > working_diameter:
            break
        try:
            _require_a_free_lobe(duty, bellows, wall)
            _require_force_and_fold(duty, bellows, wall, extra_volume)
            reservoir = _under_the_vehicle(duty, bellows, wall, extra_volume) if duty.loads else extra_volume
        except MechanismError as error:
            refusal = error
            if error.parameter != _MOULD:
                break
        else:
            return Design(wall, bellows.piston.widest() - wall.thickness, float(reservoir))
    raise refusal


def _require_a_free_lobe(duty: Duty, bellows: RollingLobe, wall: CuredWall) -> None:
    """The cured wall must pass over the piston, and at the least pressure its lobe must roll without rubbing."""
    require(wall.mould_clearance(bellows.piston.widest()) > 0, _MOULD, "the mould is smaller than the piston")
    pressure = min(duty.stroke.least_pressure, duty.lowest_pressure)

    def require_gap(states: Sequence[State]) -> None:
        fold = bellows.lobe_gap([wall.when_new(state) for state in states], wall.thickness) + wall.thickness
        clear = fold >= CURED_MARGIN * ((duty.lobe_gap or 0) + wall.thickness)
        require(clear, _MOULD, f"the lobe's walls come too close at {pressure / 1e5:.3g} bar")

    require_gap([bellows.state(duty.stroke.ride_height, duty.pressure)])  # quick, and wider than at the least pressure
    states = at_pressure(bellows, wall, duty.stroke.heights, pressure)
    require_gap(states)
    _require_on_piston(bellows, states, f"at {pressure / 1e5:.3g} bar")


def _require_force_and_fold(duty: Duty, bellows: RollingLobe, wall: CuredWall, extra_volume: float) -> None:
    """At a low operating pressure, the rubber takes more from these than the margins for the cords alone allow."""
    stroke = duty.stroke
    (point,) = at_pressure(bellows, wall, [stroke.ride_height], duty.pressure)
    require(point.force >= OPERATING_MARGIN * duty.force, _MOULD, "the rubber takes too much of the force")
    if duty.fold_width:
        start = bellows.state(stroke.ride_height, duty.pressure)
        extended = bellows.sealed(start, stroke.heights[-1], stroke.polytropic_index, extra_volume)
        fold = bellows.fold_width(at_pressure(bellows, wall, [extended.height], extended.pressure))
        require(fold >= OPERATING_MARGIN * duty.fold_width, _MOULD, "the fold cannot be that wide")


def _under_the_vehicle(duty: Duty, bellows: RollingLobe, wall: CuredWall, extra_volume: float) -> float:
    """The reservoir, of at least ``extra_volume``, with which each load rides as it must; or a refusal."""
    stroke = duty.stroke
    burst_pressure = bellows.burst_pressure(stroke.ride_height)
    characteristic = Characteristic(bellows, wall, stroke, burst_pressure)
    for load in duty.loads:
        extra_volume = _reservoir_under(load, characteristic, extra_volume)
    for load in duty.loads:
        _require_ride(duty, bellows, wall, load.name, characteristic.ride(load.force, extra_volume), burst_pressure)
    return extra_volume


def _reservoir_under(load: VehicleLoad, characteristic: Characteristic, least_volume: float) -> float:
    stroke = characteristic.stroke
    point = characteristic.carrying(load.force, stroke.ride_height)

    def shortfall(extra_volume: float) -> float:
        frequency = natural_frequency(characteristic.stiffness(point, extra_volume), load.force)
        extended = characteristic.sealed(point, stroke.heights[-1], extra_volume)
        shares = (frequency / (load.natural_frequency or np.inf), stroke.least_pressure / extended.pressure)
        return CURED_MARGIN * max(shares) - 1

    return _reservoir(shortfall, least_volume, point.volume, f"{load.name}, the frequency or the least pressure")


def _require_ride(
    duty: Duty, bellows: RollingLobe, wall: CuredWall, name: str, ride: Ride, burst_pressure: float
) -> None:
    strong = burst_pressure >= BURST_MARGIN * (duty.burst_factor or 1) * ride.peak_pressure
    require(strong, "", f"{name}, the cords are too weak for the burst factor; add plies")
    widest = bellows.peak_diameter(ride.sealed) + wall.thickness
    require(widest <= ENVELOPE_MARGIN * duty.envelope_diameter, "", f"{name}, it swells to {1e3 * widest:.0f} mm")
    lifts = ride.lift_pressure <= ENVELOPE_MARGIN * (duty.supply_pressure or np.inf)
    require(lifts, _MOULD, f"{name}, it needs {ride.lift_pressure / 1e5:.3g} bar")
    wide = bellows.fold_width(ride.sealed) >= CURED_MARGIN * (duty.fold_width or 0)
    require(wide, _MOULD, f"{name}, the fold cannot be that wide")
    _require_on_piston(bellows, ride.sealed, name)


def _require_on_piston(bellows: RollingLobe, states: Sequence[State], when: str) -> None:
    stays_on = bellows.roll_margin(states) >= ROLL_MARGIN * bellows.piston.height
    require(stays_on, _MOULD, f"{when}, the lobe would run off the piston; make that taller")


def _reservoir(shortfall: Callable[[float], float], least: float, spring_volume: float, purpose: str) -> float:
    """The smallest extra volume, from ``least`` up, that leaves no ``shortfall``."""
    if not shortfall(least) > 0:
        return least
    largest = MAX_RESERVOIR * spring_volume
    require(shortfall(largest) <= 0, "", f"{purpose} needs a reservoir of over twenty times the spring's volume")
    return brentq(shortfall, least, largest)
