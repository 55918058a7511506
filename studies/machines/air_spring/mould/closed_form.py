"""The lobe at the least pressure, by the closed form with its rubber."""

from mechanisms.air_spring import State
from mechanisms.air_spring_ride import at_pressure
from mechanisms.rolling_lobe import RollingLobe
from studies.errors import blame
from studies.machines.air_spring.shared import Spring


def closed_form_lobe(spring: Spring) -> list[State]:
    """Its states over the stroke. There are none for a convoluted bellows, or if the mould is not known."""
    if not (isinstance(spring.bellows, RollingLobe) and spring.mould_is_known):
        return []
    with blame("bellows.mould_angle"):
        return at_pressure(spring.bellows, spring.wall, spring.case.operation.stroke.heights, spring.least_pressure)
