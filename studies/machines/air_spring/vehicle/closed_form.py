"""Each load on the closed form with its rubber, which carries much of the wall's load under an empty vehicle."""

from mechanisms.air_spring_ride import Characteristic
from studies.errors import blame
from studies.machines.air_spring.case import Vehicle
from studies.machines.air_spring.shared import Rides, Spring


def closed_form_rides(spring: Spring, vehicle: Vehicle) -> Rides:
    """Raises an ``InputError`` for a load that needs next to no pressure, or far more than bursts the wall."""
    with blame("vehicle"):
        burst_pressure = spring.bellows.least_burst_pressure(*spring.case.operation.ends)
        characteristic = Characteristic(spring.bellows, spring.wall, spring.case.operation.stroke, burst_pressure)
    by_load = {}
    for name, load in vehicle.loads.items():
        with blame(f"vehicle.{name}_load"):
            by_load[name] = characteristic.ride(load, spring.extra_volume)
    return Rides(by_load, burst_pressure)
