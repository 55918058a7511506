"""A rigid piston that moves sideways and tilts on its skirt's oil film.

z runs from the pin to the crown, and x to the side that the crank pin is on at 90°. A point of the piston at a height z
moves along x by its shift plus its tilt times z.
"""

from dataclasses import dataclass

import numpy as np

from mechanisms.errors import MechanismError
from mechanisms.skirt_film import THINNEST_FLOW, Lubricant, SkirtGrid

MAX_ITERATIONS = 100
MAX_TURNS = 30
# Changes of the film, as shares of the film and the roughness together.
SETTLED = 2e-3  # in the last iteration of a time step
LARGEST_CLOSING = 0.5  # in any iteration
REPEATS = 0.01  # from the last turn to one that repeats
PRESSURE_SETTLED = 0.05  # of the oil's pressure, in the last iteration
NO_PRESSURE = 1.0  # Pa
PROBE = 1e-4  # roughnesses: the move by which derivatives are taken
_TINY = 1e-300


class FilmError(MechanismError):
    """The film did not converge."""


@dataclass(frozen=True, eq=False)
class PistonDuty:
    """What acts on the piston over one turn, in an even number of equal steps.

    Attributes:
        time_step: In s.
        liner_speed: Of the liner past the piston, towards the crown, in m/s.
        thrust: The force along x that the liner must give a piston that runs without friction or play, in N.
        moment: About the pin, of gas and inertia, towards a positive tilt, in N·m.
        rod_slope: tan β, by which the rod turns friction into thrust.
    """

    time_step: float
    liner_speed: np.ndarray
    thrust: np.ndarray
    moment: np.ndarray
    rod_slope: np.ndarray


@dataclass(frozen=True, eq=False)
class PistonRide:
    """The piston over one turn, in SI. ``friction`` acts on it along z, and ``rubbing`` is the asperities' share."""

    shift: np.ndarray
    tilt: np.ndarray
    least_film: np.ndarray
    peak_pressure: np.ndarray
    side_force: np.ndarray
    friction: np.ndarray
    rubbing: np.ndarray


@dataclass(frozen=True, eq=False)
class RigidPiston:
    """Its place is (shift, tilt).

    Attributes:
        masses: The 2 × 2 mass matrix of those, with the pin and the rod's share.
        pin_offset: The x of the pin's axis, in m.
        skirt: The film's grid.
        clearance: The radial gap of a centred piston at the grid's level borders, in m.
        lubricant: The oil.
    """

    masses: np.ndarray
    pin_offset: float
    skirt: SkirtGrid
    clearance: np.ndarray
    lubricant: Lubricant

    def ride(self, duty: PistonDuty) -> PistonRide:
        """Start centred at half a turn, and go round until the film repeats.

        A thick film creeps on for dozens of turns, so Broyden's method seeks the start that does not drift.

        Raises:
            FilmError: A time step, or the cycle, does not converge.
        """
        steps = len(duty.thrust)
        stepper = _Stepper(self, duty)
        for step in range(steps // 2, steps):
            stepper.advance(step)
        weights = np.array([1, np.ptp(self.skirt.borders) ** 2 / 12])  # of shift and tilt, in the film's mean square
        drift_by_start = -np.eye(2)
        before = None
        for _ in range(MAX_TURNS):
            start = stepper.place
            rows = [stepper.advance(step) for step in range(steps)]
            drift = stepper.place - start
            if before:
                moved = start - before[0]
                surprise = drift - before[1] - drift_by_start @ moved
                drift_by_start += np.outer(surprise, weights * moved) / (weights @ moved**2 + _TINY)
            to_go = np.linalg.solve(drift_by_start, -drift)
            if before and np.abs([self.thinning(start, move) for move in (drift, to_go)]).max() < REPEATS:
                return PistonRide(*np.transpose(rows))
            stepper.move_by(to_go - drift)
            before = (start, drift)
        raise FilmError(f"the oil film did not converge: it still changes from turn to turn after {MAX_TURNS} turns")

    def film(self, place: np.ndarray) -> np.ndarray:
        """(..., angle, level border) the film's thickness at each (..., 2) place."""
        shift = place[..., 0, None, None]
        tilt = place[..., 1, None, None]
        return self.clearance - (shift + tilt * self.skirt.borders) * np.cos(self.skirt.angles)

    def least_film(self, place: np.ndarray) -> float:
        """On the skirt's two thrust lines."""
        toward_x = place[0] + place[1] * self.skirt.borders
        films = []
        for covered, film in (
            (self.skirt.covered[0], self.clearance - toward_x),
            (self.skirt.covered[-1], self.clearance + toward_x),
        ):
            films += [*film[1:][covered], *film[:-1][covered]]
        return min(films)

    def thinning(self, place: np.ndarray, move: np.ndarray) -> np.ndarray:
        """What a move takes from the film, as shares of it and the roughness together."""
        film = self.film(place)
        return (film - self.film(place + move)) / (np.abs(film) + self.lubricant.roughness)


class _Stepper:
    """Second-order backward differences in time, and Newton's method on the place and the pressure together."""

    def __init__(self, piston: RigidPiston, duty: PistonDuty) -> None:
        self._piston = piston
        self._duty = duty
        skirt = piston.skirt
        probe = PROBE * piston.lubricant.roughness
        self._probes = np.array([probe, probe / np.ptp(skirt.borders)])
        self._trials = np.vstack([np.zeros(2), np.diag(self._probes)])

        # The last step, and the one before it.
        self._places = (np.zeros(2), np.zeros(2))
        self._velocities = (np.zeros(2), np.zeros(2))
        self._depths = (self._depth(np.zeros(2)),) * 2
        self._whole = skirt.covered.copy()

    @property
    def place(self) -> np.ndarray:
        return self._places[0]

    def move_by(self, move: np.ndarray) -> None:
        """Together with its past, so that no speed changes."""
        move = self._safe_share(self.place, move) * move
        self._places = (self._places[0] + move, self._places[1] + move)
        self._depths = (self._depth(self._places[0]), self._depth(self._places[1]))

    def advance(self, step: int) -> tuple[float, ...]:
        """One row of a ``PistonRide``."""
        move = self._places[0] - self._places[1]
        place = self.place + self._safe_share(self.place, move) * move
        change_before = np.inf
        for _ in range(MAX_ITERATIONS):
            # At the place, and a probe's length from it in shift and in tilt.
            places = place + self._trials
            pressures = self._oil_pressures(places, self._duty.liner_speed[step])
            unbalance, figures = self._unbalance(places, pressures, step)
            tangent = (unbalance[1:] - unbalance[0]).T / self._probes
            move = np.linalg.solve(tangent, -unbalance[0])

            change = np.abs(self._piston.thinning(place, move)).max()
            along_probes = move / self._probes
            oil_step = np.tensordot(along_probes, pressures[1:] - pressures[0], 1)
            oil_is_settled = np.abs(oil_step).mean() < PRESSURE_SETTLED * pressures[0].mean() + NO_PRESSURE
            if change < SETTLED and oil_is_settled:
                return self._accept(place + move, figures[0] + along_probes @ (figures[1:] - figures[0]))
            swinging = change > change_before
            change_before = change
            place = place + self._safe_share(place, move) * move / (2 if swinging else 1)
        raise FilmError(f"the oil film did not converge in {MAX_ITERATIONS} iterations of one time step")

    def _accept(self, place: np.ndarray, figures: np.ndarray) -> tuple[float, ...]:
        self._velocities = (self._rate(place, self._places), self._velocities[0])
        self._places = (place, self._places[0])
        self._depths = (self._depth(place), self._depths[0])
        return (*place, self._piston.least_film(place), *figures)

    def _safe_share(self, place: np.ndarray, move: np.ndarray) -> float:
        return LARGEST_CLOSING / max(self._piston.thinning(place, move).max(), LARGEST_CLOSING)

    def _rate(self, now: np.ndarray, past: tuple[np.ndarray, ...]) -> np.ndarray:
        return (3 * now - 4 * past[0] + past[1]) / (2 * self._duty.time_step)

    def _depth(self, place: np.ndarray) -> np.ndarray:
        return self._piston.lubricant.oil_depth(self._piston.film(place))

    def _oil_pressures(self, places: np.ndarray, speed: float) -> np.ndarray:
        """Reynolds' equation at the first place, with rupture; and linearised from there to the others."""
        skirt = self._piston.skirt
        depths = self._depth(places)
        filling = skirt.areas * skirt.at_centres(self._rate(depths, self._depths))
        demands = filling + skirt.dragged_out(depths, speed)
        axial, around = skirt.conductances(self._piston.lubricant.conductance(self._piston.film(places)))
        here = (axial[0], around[0])

        for _ in range(MAX_ITERATIONS):
            (pressure,) = skirt.pressures(here, self._whole, -demands[:1])
            deficits = demands + skirt.outflow((axial, around), pressure)
            whole = skirt.covered & np.where(self._whole, pressure >= 0, deficits[0] < 0)
            if np.array_equal(whole, self._whole):
                return pressure + skirt.pressures(here, whole, deficits[0] - deficits)
            self._whole = whole
        raise FilmError("the oil film did not converge: its ruptured part does not settle")

    def _unbalance(self, places: np.ndarray, oil: np.ndarray, step: int) -> tuple[np.ndarray, np.ndarray]:
        """(place, 2) the side force and the moment that are left over; and (place, 4) a ride's pressure and forces."""
        piston = self._piston
        skirt = piston.skirt
        lubricant = piston.lubricant
        duty = self._duty
        speed = duty.liner_speed[step]

        at_borders = piston.film(places)
        film = skirt.at_centres(at_borders)
        at_ends = skirt.at_centres(lubricant.asperity_pressure(at_borders))
        asperities = (at_ends + 2 * lubricant.asperity_pressure(film)) / 3  # Simpson's rule, for an edge that digs in
        sideways = -(oil + asperities) * skirt.areas * np.cos(skirt.angles)

        # The oil shears the liner by μV/h + (h/2) ∂p/∂z. By parts, the second term sums to −(p/2) ∂h/∂z.
        shear = lubricant.viscosity * speed / np.maximum(film, THINNEST_FLOW * lubricant.roughness)
        wedge = -oil / 2 * np.diff(at_borders, axis=-1) / np.diff(skirt.borders)
        rubbing = np.sign(speed) * lubricant.boundary_friction * asperities * skirt.areas
        upward = (shear + wedge) * skirt.areas + rubbing

        side_force = sideways.sum(axis=(1, 2))
        friction = upward.sum(axis=(1, 2))
        from_pin = skirt.radius * np.cos(skirt.angles) - piston.pin_offset
        moment = (sideways * skirt.heights - upward * from_pin).sum(axis=(1, 2))
        thrust = duty.thrust[step] - friction * duty.rod_slope[step]
        accelerations = self._rate(self._rate(places, self._places), self._velocities)
        unbalance = np.column_stack([side_force - thrust, moment + duty.moment[step]]) - accelerations @ piston.masses
        peak_pressure = ((oil + asperities) * skirt.covered).max(axis=(1, 2))
        return unbalance, np.column_stack([peak_pressure, side_force, friction, rubbing.sum(axis=(1, 2))])
