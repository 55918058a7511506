"""The lobe at the least pressure, as a membrane. It takes a first guess from the closed form."""

from collections.abc import Sequence

from mechanisms.air_spring import State
from studies.machines.air_spring.fe.bellows import BellowsModel
from studies.machines.air_spring.shared import Spring

REFINEMENT = 2  # times the case's elements, as the lobe is at its tightest here


def membrane_lobe(spring: Spring, guesses: Sequence[State]) -> list[State]:
    """The states at the heights and the pressure of these ``guesses``."""
    model = BellowsModel(spring, REFINEMENT * spring.case.bellows.elements)
    return [model.start(guess).state for guess in guesses]
