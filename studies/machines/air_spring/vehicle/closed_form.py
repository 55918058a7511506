"""Each load on the closed form with its rubber, which carries much of the wall's load under an empty vehicle."""

from studies.errors import blame
from studies.machines.air_spring.case import Vehicle
from studies.machines.air_spring.closed_form import characteristic_of
from studies.machines.air_spring.shared import Rides, Spring


def closed_form_rides(spring: Spring, vehicle: Vehicle) -> Rides:
    """Raises an ``InputError`` for a load that needs next to no pressure, or far more than bursts the wall."""
    with blame("vehicle"):
        characteristic = characteristic_of(spring)
    by_load = {}
    for name, load in vehicle.loads.items():
        with blame(f"vehicle.{name}_load"):
            by_load[name] = characteristic.ride(load, spring.extra_volume)
    return Rides(by_load, characteristic.burst_pressure)
