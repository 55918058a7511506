"""The membrane's data sheet, over the stroke and the pressures."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fem.special.membrane import Gas
from mechanisms.air_spring import State
from studies.machines.air_spring.fe.bellows import BellowsModel, Equilibrium, continuation
from studies.machines.air_spring.shared import DataSheet, Spring


@dataclass(frozen=True, eq=False)
class MembraneResults:
    """The membrane's data sheet, with some of its shapes and two checks.

    Attributes:
        sheet: The data sheet.
        point: The operating point.
        stroke: Over the spring's heights, at the operating pressure.
        compressed: Sealed, at the least height.
        refined: The operating point on twice the elements.
        virtual_force: p dV/dh − dU/dh at the operating point.
    """

    sheet: DataSheet
    point: Equilibrium
    stroke: list[Equilibrium]
    compressed: Equilibrium
    refined: State
    virtual_force: float


def solve_bellows(spring: Spring, guess: State) -> MembraneResults:
    """Fill in the data sheet, by continuation from the operating point.

    Args:
        spring: The spring.
        guess: Its operating point, roughly. The height and the pressure are taken as they are.

    Raises:
        SolveError: The membrane has no equilibrium somewhere on the data sheet.
    """
    elements = spring.case.bellows.elements
    model = BellowsModel(spring, elements)

    def over_heights(start: Equilibrium, gas: Gas) -> list[Equilibrium]:
        heights = list(spring.heights)
        return continuation(start, guess.height, heights, lambda last, height: model.move(last, height, gas))

    def inflate(last: Equilibrium, pressure: float) -> Equilibrium:
        return model.move(last, guess.height, Gas(pressure))

    point = model.start(guess)
    constant_height = continuation(point, guess.pressure, spring.pressures, inflate)
    constant_pressure = {}
    for pressure, start in zip(spring.pressures, constant_height, strict=True):
        constant_pressure[pressure] = over_heights(start, Gas(pressure))
    stroke = constant_pressure[guess.pressure]
    sealed = over_heights(point, model.sealed(point))

    already_burst = point.state.cord_force >= spring.bellows.winding.strength
    burst_start = constant_height[0] if already_burst else point
    sheet = DataSheet(
        point=point.state,
        stiffness=model.stiffness(point),
        static_stiffness=model.stiffness(point, slowly=True),
        burst_pressure=model.burst_pressure(burst_start),
        constant_pressure={pressure: _states(curve) for pressure, curve in constant_pressure.items()},
        sealed=_states(sealed),
        stiffnesses=np.array([model.stiffness(equilibrium) for equilibrium in stroke]),
        constant_height=_states(constant_height),
    )
    return MembraneResults(
        sheet=sheet,
        point=point,
        stroke=stroke,
        compressed=sealed[0],
        virtual_force=model.virtual_force(point),
        refined=BellowsModel(spring, 2 * elements).start(guess).state,
    )


def _states(curve: Sequence[Equilibrium]) -> list[State]:
    return [equilibrium.state for equilibrium in curve]
