"""The spring as a membrane. It takes a first guess from the closed form, and nothing else."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fem.errors import SolveError
from fem.special.membrane import Cords, Gas, Membrane, Obstacle, Shape
from mechanisms.air_spring import ATMOSPHERE, ISOTHERMAL, TEST_AMPLITUDE, State
from mechanisms.lobe_piston import PistonProfile
from mechanisms.rolling_lobe import RollingLobe
from studies.display import show
from studies.machines.air_spring.shared import Spring

CUTBACKS = 7  # halvings of a step that does not converge
VIRTUAL_TRAVEL = 1e-3  # of the height, either way
# The search for burst raises the pressure by the first share, and halves that share until it is down to the last.
FIRST_BURST_STEP = 0.15
LAST_BURST_STEP = 1e-3


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """``shape`` is the whole wall of a rolling lobe, or the lowest of several equal convolutions.

    ``state`` is that of the whole spring.
    """

    shape: Shape
    state: State

    def meridian(self, convolutions: int) -> np.ndarray:
        """The (r, z) of the whole wall, with so many convolutions."""
        rises = [number * self.state.height / convolutions for number in range(convolutions)]
        return np.vstack([self.shape.points + np.array([0, rise]) for rise in rises])


class BellowsModel:
    """One convolution of the ``spring``, or its whole rolling lobe, on so many ``elements``."""

    def __init__(self, spring: Spring, elements: int) -> None:
        self.spring = spring
        self._piston = spring.bellows.piston if isinstance(spring.bellows, RollingLobe) else None
        wall = spring.wall
        winding = spring.bellows.winding

        # The wall is cured, and so stress-free, as a cylinder with its cords at the mould's angle.
        length = spring.bellows.length / spring.convolutions * np.sin(wall.mould_angle) / np.sin(winding.angle)
        radius = winding.flat_diameter / 2 * np.cos(wall.mould_angle)
        nodes = elements + 1
        reference = np.column_stack([np.full(nodes, radius), np.linspace(0, length, nodes)])
        held = np.zeros(reference.shape, bool)
        held[[0, -1]] = True  # the beads
        cords = Cords(winding.count, wall.mould_angle, winding.curve)
        self.membrane = Membrane(reference, wall.thickness, wall.shear_modulus, cords, held)

    def start(self, guess: State) -> Equilibrium:
        """Solve at the guess's height and pressure, from nodes along its meridian at equal lengths of cord."""
        bellows = self.spring.bellows
        meridian = bellows.meridian(guess)
        meridian[-1, 0] = bellows.bead_diameter / 2

        segments = np.linalg.norm(np.diff(meridian, axis=0), axis=1)
        mean_diameters = meridian[1:, 0] + meridian[:-1, 0]
        cord_sines = bellows.winding.sine(mean_diameters, bellows.winding.strain(guess.cord_force))
        cord_length = np.r_[0, np.cumsum(segments / cord_sines)]
        stations = np.linspace(0, cord_length[-1], len(self.membrane.held))
        points = np.column_stack([np.interp(stations, cord_length, coordinate) for coordinate in meridian.T])
        try:
            return self._solve(points, guess.height, Gas(guess.pressure))
        except SolveError:
            raise _no_equilibrium(guess.height, guess.pressure) from None

    def move(self, start: Equilibrium, height: float, gas: Gas, cutbacks: int = CUTBACKS) -> Equilibrium:
        """Go on to another height or gas.

        Args:
            start: The equilibrium to go on from.
            height: The spring's new height.
            gas: What fills one convolution.
            cutbacks: How many times a step that fails may be halved.
        """
        try:
            return self._solve(start.shape.points, height, gas)
        except SolveError:
            if not cutbacks:
                pressure = start.state.pressure if gas.sealed_volume else gas.pressure
                raise _no_equilibrium(height, pressure) from None
        halfway_height = (height + start.state.height) / 2
        halfway_gas = gas if gas.sealed_volume else Gas((gas.pressure + start.state.pressure) / 2)
        halfway = self.move(start, halfway_height, halfway_gas, cutbacks - 1)
        return self.move(halfway, height, gas, cutbacks - 1)

    def sealed(self, at: Equilibrium) -> Gas:
        """The gas of one convolution, once the spring is sealed there."""
        return Gas(
            pressure=at.state.pressure,
            sealed_volume=at.shape.volume,
            extra_volume=self.spring.extra_volume / self.spring.convolutions,
            index=self.spring.case.operation.polytropic_index,
            ambient=ATMOSPHERE,
        )

    def either_side(self, at: Equilibrium, gas: Gas, share: float) -> tuple[Equilibrium, Equilibrium, float]:
        """The spring lower and higher by a ``share`` of its operating height, and the travel between the two."""
        step = share * self.spring.case.operation.height
        low = self.move(at, at.state.height - step, gas)
        high = self.move(at, at.state.height + step, gas)
        return low, high, 2 * step

    def stiffness(self, at: Equilibrium, slowly: bool = False) -> float:
        """The secant stiffness, once sealed there. ``slowly``, the air keeps its temperature."""
        air = replace(self.sealed(at), index=ISOTHERMAL) if slowly else self.sealed(at)
        low, high, travel = self.either_side(at, air, TEST_AMPLITUDE)
        return (low.state.force - high.state.force) / travel

    def virtual_force(self, at: Equilibrium) -> float:
        """The force by virtual work, p dV/dh − dU/dh, from a central difference."""
        pressure = at.state.pressure
        low, high, travel = self.either_side(at, Gas(pressure), VIRTUAL_TRAVEL)
        gas_work = pressure * (high.shape.volume - low.shape.volume)
        stored = high.shape.strain_energy - low.shape.strain_energy
        return self.spring.convolutions * (gas_work - stored) / travel

    def burst_pressure(self, start: Equilibrium) -> float:
        """Raise the pressure until a cord reaches its strength, or the wall has no equilibrium."""
        strength = self.spring.bellows.winding.strength
        intact = start
        step = FIRST_BURST_STEP
        while step > LAST_BURST_STEP:
            raised = Gas(intact.state.pressure * (1 + step))
            try:
                trial = self.move(intact, intact.state.height, raised, cutbacks=0)
            except SolveError:
                trial = None
            if trial and trial.state.cord_force < strength:
                intact = trial
            else:
                step /= 2
        return intact.state.pressure

    def _solve(self, guess: np.ndarray, height: float, gas: Gas) -> Equilibrium:
        # Move the upper bead to its new height, and the other nodes in proportion.
        top = height / self.spring.convolutions
        lift = np.outer(np.linspace(0, 1, len(guess)), [0, top - guess[-1, 1]])
        below = _piston_side(self._piston) if self._piston else _plate(0, solid_side=-1)
        above = _plate(top, solid_side=1)
        shape = self.membrane.solve(guess + lift, gas, [below, above])
        return Equilibrium(shape, self._state(shape, height, top))

    def _state(self, shape: Shape, height: float, top: float) -> State:
        r, z = shape.points.T
        from_bead = shape.reactions[-1, 1]
        from_plate = shape.contact[z > top, 1].sum()
        force = -(from_bead + from_plate)
        widest_element = int((r[:-1] + r[1:]).argmax())

        outer_radius = r.max()
        roll = 0.0
        if self._piston:
            if outer_radius == r[-1]:  # at low pressure the wall flares out to its bead: read it half way up
                lowest = int(z.argmin())
                outer_radius = np.interp((z[lowest] + top) / 2, z[lowest:], r[lowest:])
            on_piston = shape.contact[:, 0] > 0
            roll = self._piston.height - z[on_piston].min(initial=self._piston.height)
        return State(
            height=height,
            pressure=shape.pressure,
            outer_diameter=2 * outer_radius,
            effective_diameter=2 * np.sqrt(max(force / (np.pi * shape.pressure), 0)),
            cord_angle=float(shape.cord_angle[widest_element]),
            cord_force=float(shape.cord_force.max()),
            volume=self.spring.convolutions * shape.volume,
            roll=roll,
        )


def continuation(
    start: Equilibrium, origin: float, stops: Sequence[float], move: Callable[[Equilibrium, float], Equilibrium]
) -> list[Equilibrium]:
    """Solve at each of the rising ``stops``, walking both ways from the start, which is at ``origin``."""
    upwards = [stop for stop in stops if stop >= origin]
    downwards = [stop for stop in reversed(stops) if stop < origin]
    solved = {}
    for path in (upwards, downwards):
        last = start
        for stop in path:
            last = move(last, stop)
            solved[stop] = last
    return [solved[stop] for stop in stops]


def _plate(level: float, solid_side: int) -> Obstacle:
    """A flat plate whose metal is above (1) or below (−1) that level."""

    def penetration(points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        gradient = np.tile([0, solid_side], (len(points), 1))
        return solid_side * (points[:, 1] - level), gradient

    return penetration


def _piston_side(piston: PistonProfile) -> Obstacle:
    def penetration(points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        r, z = points.T
        below_top = piston.height - z
        gradient = -np.column_stack([np.ones(len(points)), piston.slope(below_top) / 2])
        return piston.diameter(below_top) / 2 - r, gradient

    return penetration


def _no_equilibrium(height: float, pressure: float) -> SolveError:
    return SolveError(f"the membrane found no equilibrium at {show(height, 'mm')} and {show(pressure, 'bar')}")
