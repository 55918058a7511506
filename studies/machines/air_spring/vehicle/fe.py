"""Each load on the membrane, which finds its own pressure. It takes a first guess from the closed form."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from fem.errors import SolveError
from fem.special.membrane import Gas
from mechanisms.air_spring import State
from mechanisms.air_spring_ride import Ride
from studies.display import show
from studies.machines.air_spring.case import Vehicle
from studies.machines.air_spring.fe.bellows import BellowsModel, Equilibrium, continuation
from studies.machines.air_spring.shared import Rides, Spring

LOAD_TOLERANCE = 1e-4
FIRST_PRESSURE_STEP = 1.05
MOST_PRESSURE_STEPS = 30
NEAR_BURST = 0.7  # of the burst pressure at the ends of the stroke: low enough for the wall to last at every height


@dataclass(frozen=True, eq=False)
class MembraneRides:
    """``compressed`` has each load's shape, sealed and at the least height."""

    rides: Rides
    compressed: list[Equilibrium]


def membrane_rides(spring: Spring, vehicle: Vehicle, guesses: Mapping[str, State]) -> MembraneRides:
    """Put each load on the spring, seal it there, and run it over its stroke.

    Args:
        spring: The spring.
        vehicle: Its loads.
        guesses: For each load, the state at ride height, roughly.

    Raises:
        SolveError: The membrane has no equilibrium somewhere on the way.
    """
    model = BellowsModel(spring, spring.case.bellows.elements)
    by_load = {}
    strokes = {}
    for name, load in vehicle.loads.items():
        point = _carrying(model, model.start(guesses[name]), load)
        strokes[name] = _sealed_stroke(model, point)
        by_load[name] = Ride(
            point=point.state,
            stiffness=model.stiffness(point),
            static_stiffness=model.stiffness(point, slowly=True),
            lift_pressure=_lift_pressure(model, point, load),
            sealed=[equilibrium.state for equilibrium in strokes[name]],
        )
    rides = Rides(by_load, _least_burst_pressure(model, strokes["empty"]))
    return MembraneRides(rides, compressed=[stroke[0] for stroke in strokes.values()])


def _carrying(model: BellowsModel, start: Equilibrium, load: float) -> Equilibrium:
    """At the height of ``start``, the pressure whose force is the load, by the secant method."""
    height = start.state.height
    before = start
    last = model.move(start, height, Gas(FIRST_PRESSURE_STEP * start.state.pressure))
    for _ in range(MOST_PRESSURE_STEPS):
        excess = last.state.force - load
        if abs(excess) < LOAD_TOLERANCE * load:
            return last
        force_change = last.state.force - before.state.force
        if not force_change:
            break
        step = -excess * (last.state.pressure - before.state.pressure) / force_change
        pressure = np.clip(last.state.pressure + step, last.state.pressure / 2, 2 * last.state.pressure)
        before = last
        last = model.move(last, height, Gas(float(pressure)))
    raise SolveError(f"the membrane found no pressure that carries {show(load, 'kN')}")


def _lift_pressure(model: BellowsModel, point: Equilibrium, load: float) -> float:
    """Go down from ride height, and raise the pressure wherever it would not carry the load."""
    last = point
    for height in reversed(model.spring.case.operation.stroke.lift_heights):
        last = model.move(last, height, Gas(last.state.pressure))
        if last.state.force < (1 - LOAD_TOLERANCE) * load:
            last = _carrying(model, last, load)
    return last.state.pressure


def _sealed_stroke(model: BellowsModel, point: Equilibrium) -> list[Equilibrium]:
    """Where the pressure would fall below the stroke's floor, the state is that at the floor."""
    stroke = model.spring.case.operation.stroke
    air = model.sealed(point)

    def pressure_in(equilibrium: Equilibrium) -> float:
        _, pressure, _ = air.law(equilibrium.shape.volume)
        return pressure

    def move(last: Equilibrium, height: float) -> Equilibrium:
        # Extended, the air has at least the pressure that it would have if the wall did not shrink with it.
        if height > point.state.height:
            last = model.move(last, height, Gas(last.state.pressure))
            if pressure_in(last) < stroke.floor:
                last = model.move(last, height, Gas(stroke.floor))
                if pressure_in(last) < stroke.floor:
                    return last
        return model.move(last, height, air)

    return continuation(point, point.state.height, stroke.heights, move)


def _least_burst_pressure(model: BellowsModel, stroke: list[Equilibrium]) -> float:
    """Burst the wall at both ends of the stroke, and where its cords work hardest as they near their strength."""
    at_ends = min(model.burst_pressure(stroke[0]), model.burst_pressure(stroke[-1]))
    near_burst = Gas(NEAR_BURST * at_ends)
    inflated = [model.move(stroke[0], stroke[0].state.height, near_burst)]
    for equilibrium in stroke[1:]:
        inflated.append(model.move(inflated[-1], equilibrium.state.height, near_burst))
    hardest = int(np.argmax([equilibrium.state.cord_force for equilibrium in inflated]))
    return min(at_ends, model.burst_pressure(stroke[hardest]))
