"""The values and checks of an empty and a laden vehicle."""

from mechanisms.air_spring import ATMOSPHERE
from mechanisms.air_spring_ride import Ride
from mechanisms.rolling_lobe import RollingLobe
from studies.checks.findings import Findings
from studies.display import show
from studies.machines.air_spring.case import Requirements, Vehicle
from studies.machines.air_spring.compute import Solution
from studies.machines.air_spring.judging import (
    LONG_WALL,
    by_each_model,
    check_fold,
    check_return,
    check_roll,
    compare_rides,
    stroke_values,
    which_model,
)
from studies.machines.air_spring.shared import Spring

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
    found.add(f"{prefix}pressure", ride.point.pressure, "bar")
    found.add(f"{prefix}lift_pressure", ride.lift_pressure, "bar")
    found.add(f"{prefix}least_pressure", ride.least_pressure, "bar")
    found.add(f"{prefix}burst_factor", burst_pressure / ride.peak_pressure)
    stroke_values(found, prefix, spring, ride)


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
    restoring = by_each_model(found, solution, "restoring_stiffness", name)
    check_return(found, f"{name}.restoring_stiffness", f"{label}: returns to ride height", restoring)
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

    case = solution.spring.case
    if case.requirements.force and case.operation.pressure > supply_pressure:
        found.warnings.append(
            f"requirements.force is judged at {show(case.operation.pressure, 'bar')}, which a supply of "
            f"{show(supply_pressure, 'bar')} cannot give. To have that force lifted, give it as vehicle.laden_load."
        )


def _unchecked(found: Findings, vehicle: Vehicle, required: Requirements) -> None:
    found.not_checked.append("The empty ride and fold of a new wall, which swells less until it has crept.")
    if vehicle.supply_pressure:
        found.not_checked.append(
            "At the supply's full pressure: the envelope, a lobe's place on its piston, and the metal's strength."
        )
    needs = (
        ("Lifting the vehicle, and burst by the supply", "vehicle.supply_pressure", vehicle.supply_pressure),
        ("A margin against burst under each load", "requirements.burst_factor", required.burst_factor),
        ("The laden ride frequency", "requirements.natural_frequency", required.natural_frequency),
        ("The empty ride frequency", "requirements.empty_natural_frequency", required.frequency_under("empty")),
    )
    found.not_checked += [f"{what}, as {key} is not given." for what, key, given in needs if not given]


def _compare_models(found: Findings, solution: Solution, vehicle: Vehicle) -> None:
    for name in vehicle.loads:
        label = name.capitalize()
        compare_rides(found, solution.spring, label, f"{name}.fe.", f"{name}.", f"{name}.fe.")

        closed_form, membrane = (ATMOSPHERE + each for each in by_each_model(found, solution, "least_pressure", name))
        title = f"{label}: least pressure, absolute"
        tolerance = LEAST_PRESSURE_TOLERANCE
        found.agree(f"{name}.fe.least_pressure", title, membrane, closed_form, "bar", tolerance, LONG_WALL)

    closed_form, membrane = by_each_model(found, solution, "least_burst_pressure")
    title = "Least burst pressure over the stroke"
    note = "At burst, the closed form leaves out the rubber and takes the cords' strain as even."
    found.agree("fe.least_burst_pressure", title, membrane, closed_form, "bar", BURST_TOLERANCE, note)
