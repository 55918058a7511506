"""The values and checks of an empty and a laden vehicle."""

from mechanisms.air_spring import ATMOSPHERE
from mechanisms.air_spring_ride import Ride
from mechanisms.rolling_lobe import RollingLobe
from studies.checks.findings import Findings
from studies.display import show
from studies.machines.air_spring.case import Requirements, Vehicle
from studies.machines.air_spring.compute import Solution
from studies.machines.air_spring.judging import (
    SHAPED_PISTON,
    by_each_model,
    check_fold,
    check_roll,
    has_shaped_piston,
    which_model,
)
from studies.machines.air_spring.shared import Spring

_LONG_WALL = (
    "Both models have the rubber. The closed form takes a lobe's outer wall as long, and the piston as upright."
)
# Key: its name, and the tolerance between the two models.
COMPARED = {
    "pressure": ("pressure", 0.03),
    "lift_pressure": ("pressure to lift it", 0.03),
    "peak_pressure": ("peak pressure", 0.05),  # the pressure's share, and as much again for the volume
    "peak_diameter": ("peak diameter", 0.02),
    "natural_frequency": ("ride frequency", 0.05),  # half of the stiffness's at the operating point
    "fold_width": ("fold width", 0.1),  # a small difference of two diameters
}
SHAPED_PISTON_TOLERANCE = 0.1  # for the frequency
LEAST_PRESSURE_TOLERANCE = 0.03  # of the absolute pressure, as the gauge pressure may be near nil
BURST_TOLERANCE = 0.1  # as at the operating point


def assess_vehicle(found: Findings, solution: Solution) -> None:
    vehicle = solution.spring.case.vehicle
    if not vehicle:
        found.not_checked.append(
            "An empty and a laden vehicle, and the supply pressure, as there is no [vehicle] table."
        )
        return
    for prefix, rides in solution.rides.items():
        found.add(f"{prefix}least_burst_pressure", rides.least_burst_pressure, "bar")
        for name, ride in rides.by_load.items():
            _values(found, f"{name}.{prefix}", solution.spring, ride, rides.least_burst_pressure)
    for name in vehicle.loads:
        _pressures(found, solution, vehicle, name)
        _ride(found, solution, name)
    if vehicle.supply_pressure:
        _burst_by_the_supply(found, solution, vehicle.supply_pressure)
    _unchecked(found, vehicle, solution.spring.case.requirements)
    if solution.fe:
        _compare_models(found, solution, vehicle)


def _values(found: Findings, prefix: str, spring: Spring, ride: Ride, burst_pressure: float) -> None:
    bellows = spring.bellows
    found.add(f"{prefix}pressure", ride.point.pressure, "bar")
    found.add(f"{prefix}lift_pressure", ride.lift_pressure, "bar")
    found.add(f"{prefix}peak_pressure", ride.peak_pressure, "bar")
    found.add(f"{prefix}least_pressure", ride.least_pressure, "bar")
    found.add(f"{prefix}burst_factor", burst_pressure / ride.peak_pressure)
    found.add(f"{prefix}stiffness", ride.stiffness, "N/mm")
    found.add(f"{prefix}natural_frequency", ride.natural_frequency, "Hz")
    found.add(f"{prefix}peak_diameter", bellows.peak_diameter(ride.sealed) + spring.wall.thickness, "mm")
    if isinstance(bellows, RollingLobe):
        found.add(f"{prefix}fold_width", bellows.fold_width(ride.sealed), "mm")


def _pressures(found: Findings, solution: Solution, vehicle: Vehicle, name: str) -> None:
    case = solution.spring.case
    worse = which_model(solution)
    label = name.capitalize()

    if vehicle.supply_pressure:
        needed = max(by_each_model(found, solution, "lift_pressure", name))
        note = f"The most that it takes from full compression up to ride height, against the supply. {worse}"
        title = f"{label}: pressure to lift it"
        found.at_most(f"{name}.lift_pressure", title, needed, vehicle.supply_pressure, "bar", note)

    factor = min(by_each_model(found, solution, "burst_factor", name))
    required = case.requirements.burst_factor or 1
    note = f"The least burst pressure over the stroke, over the peak pressure when sealed. {worse}"
    found.at_least(f"{name}.burst_factor", f"{label}: burst factor", factor, required, "", note)

    stroke = case.operation.stroke
    least = min(by_each_model(found, solution, "least_pressure", name))
    note = (
        f"Sealed and extended, and followed no lower than {show(stroke.floor, 'bar')}. If it fails, add "
        f"operation.extra_volume, or lower operation.least_pressure to have the wall checked there. {worse}"
    )
    found.at_least(f"{name}.least_pressure", f"{label}: least pressure", least, stroke.least_pressure, "bar", note)


def _ride(found: Findings, solution: Solution, name: str) -> None:
    spring = solution.spring
    required = spring.case.requirements
    worse = which_model(solution)
    label = name.capitalize()

    stiffness = min(by_each_model(found, solution, "stiffness", name))
    found.at_least(f"{name}.stiffness", f"{label}: stable at ride height", stiffness, 0, "N/mm", worse)
    if limit := required.frequency_under(name):
        frequency = max(by_each_model(found, solution, "natural_frequency", name))
        found.at_most(f"{name}.natural_frequency", f"{label}: ride frequency", frequency, limit, "Hz", worse)
    if required.envelope_diameter:
        diameter = max(by_each_model(found, solution, "peak_diameter", name))
        note = f"Over the sealed stroke. {worse}"
        found.at_most(f"{name}.peak_diameter", f"{label}: envelope", diameter, required.envelope_diameter, "mm", note)
    if isinstance(spring.bellows, RollingLobe):
        fold = min(by_each_model(found, solution, "fold_width", name))
        note = f"Its least over the sealed stroke. {worse}"
        check_fold(found, f"{name}.fold_width", f"{label}: fold width", fold, required.fold_width, note)
        strokes = {prefix: rides.by_load[name].sealed for prefix, rides in solution.rides.items()}
        check_roll(found, f"{name}.", label, spring.bellows, strokes)


def _burst_by_the_supply(found: Findings, solution: Solution, supply_pressure: float) -> None:
    burst = min(by_each_model(found, solution, "least_burst_pressure"))
    note = f"A valve that sticks open fills the spring to the supply's pressure. {which_model(solution)}"
    found.at_least("vehicle.supply_pressure", "Burst pressure against the supply", burst, supply_pressure, "bar", note)


def _unchecked(found: Findings, vehicle: Vehicle, required: Requirements) -> None:
    found.not_checked.append("The empty ride and fold of a new wall, which swells less until it has crept.")
    if vehicle.supply_pressure:
        found.not_checked.append("The envelope, and the strength of the metal parts, at the supply's full pressure.")
    needs = (
        ("Lifting the vehicle, and burst by the supply", "vehicle.supply_pressure", vehicle.supply_pressure),
        ("A margin against burst under each load", "requirements.burst_factor", required.burst_factor),
        ("The laden ride frequency", "requirements.natural_frequency", required.natural_frequency),
        ("The empty ride frequency", "requirements.empty_natural_frequency", required.frequency_under("empty")),
        ("The envelope", "requirements.envelope_diameter", required.envelope_diameter),
    )
    found.not_checked += [f"{what}, as {key} is not given." for what, key, given in needs if not given]


def _compare_models(found: Findings, solution: Solution, vehicle: Vehicle) -> None:
    for name in vehicle.loads:
        label = name.capitalize()
        for key, (title, tolerance) in COMPARED.items():
            if f"{name}.{key}" not in found.values:
                continue
            note = _LONG_WALL
            if key == "natural_frequency" and has_shaped_piston(solution.spring):
                tolerance = SHAPED_PISTON_TOLERANCE
                note = SHAPED_PISTON
            closed_form, membrane = by_each_model(found, solution, key, name)
            shown = found.values[f"{name}.{key}"].shown
            found.agree(f"{name}.fe.{key}", f"{label}: {title}", membrane, closed_form, shown, tolerance, note)

        closed_form, membrane = (ATMOSPHERE + each for each in by_each_model(found, solution, "least_pressure", name))
        title = f"{label}: least pressure, absolute"
        tolerance = LEAST_PRESSURE_TOLERANCE
        found.agree(f"{name}.fe.least_pressure", title, membrane, closed_form, "bar", tolerance, _LONG_WALL)

    closed_form, membrane = by_each_model(found, solution, "least_burst_pressure")
    title = "Least burst pressure over the stroke"
    note = "At burst, the closed form leaves out the rubber and takes the cords' strain as even."
    found.agree("fe.least_burst_pressure", title, membrane, closed_form, "bar", BURST_TOLERANCE, note)
