"""The slider on an oil film. Each time step finds the body's motion and the film's pressure together."""

from dataclasses import dataclass

import numpy as np
from threadpoolctl import threadpool_limits

from fem.analyses.reduction import Basis
from fem.errors import SolveError
from fem.linalg.complementarity import solve_contact
from fem.physics.film import Squeeze
from fem.special.slider.body import Drive, Motion, Slider, X, Z
from fem.special.slider.guide_film import FilmState, GuideFilm
from fem.special.slider.interface import Layer
from fem.special.slider.link import Link

MAX_ITERATIONS = 60
MAX_TURNS = 30
# Changes of the gap, as shares of the gap and the roughness together.
SETTLED = 2e-3  # in Newton's last step, which leaves about the square of this
LARGEST_CLOSING = 0.5  # in any of its steps
REPEATS = 5e-3  # from one turn to the next


@dataclass(frozen=True, eq=False)
class FilmCycle:
    """One turn, with a row for each time step.

    Attributes:
        motion: The body's. Its guide forces are the film's, gathered into the guide's pressure basis.
        film: The film.
        gaps: (step, film node).
        pressures: (step, film node) of oil and asperities together.
        speed: The bore's, past the body along z.
        friction: The force on the body along z.
        oil_heat: The power that the oil dissipates.
        asperity_heat: The power that the asperities dissipate.
        asperity_load: The sum of the asperities' pressure over the face.
    """

    motion: Motion
    film: GuideFilm
    gaps: np.ndarray
    pressures: np.ndarray
    speed: np.ndarray
    friction: np.ndarray
    oil_heat: np.ndarray
    asperity_heat: np.ndarray
    asperity_load: np.ndarray


@dataclass(frozen=True, eq=False)
class _Instant:
    coordinates: np.ndarray
    pin_forces: np.ndarray
    speed: float
    state: FilmState


def simulate_on_film(
    slider: Slider, basis: Basis, link: Link, drive: Drive, pin: Layer, film: GuideFilm, damping: np.ndarray
) -> FilmCycle:
    """Repeat one turn of the drive until the film repeats too. The body starts centred, half a turn before.

    Args:
        slider: The body.
        basis: Its elastic modes. With none, it is rigid.
        link: The link from the driven end to the pin.
        drive: One turn, in an even number of steps, from a dead centre.
        pin: The layer between the body and the pin.
        film: The film between the body and the guide.
        damping: Each elastic mode's damping ratio.

    Raises:
        SolveError: A step, or the cycle, does not converge.
    """
    steps = len(drive.pressure)
    stepper = _Stepper(slider, basis, link, drive.since(steps // 2), pin, film, damping)
    inputs = np.column_stack([drive.position, drive.acceleration, drive.pressure]).tolist()
    with threadpool_limits(1):
        turn = [stepper.advance(*row) for row in inputs[steps // 2 + 1 :]]
        for _ in range(MAX_TURNS):
            gap_before = turn[-1].state.gap
            turn = [stepper.advance(*row) for row in inputs]
            if np.abs(_share_of_gap(film, gap_before, turn[-1].state.gap - gap_before)).max() < REPEATS:
                return _cycle(slider, film, drive, turn)
    raise SolveError(f"the oil film did not converge: it still changes from turn to turn after {MAX_TURNS} turns")


def _share_of_gap(film: GuideFilm, gap: np.ndarray, change: np.ndarray) -> np.ndarray:
    return change / (np.abs(gap) + film.film.oil.roughness)


class _Stepper:
    """Holds the body, the link and the film's past, and takes them one step on."""

    def __init__(
        self, slider: Slider, basis: Basis, link: Link, start: Drive, pin: Layer, film: GuideFilm, damping: np.ndarray
    ) -> None:
        self._film = film
        self._step = start.step
        self._body, self._rod = slider.at_start(basis, link, start, damping)

        modal_loads = slider.modal_loads(basis)
        self._pressure_load = modal_loads[0]
        self._pin_loads = modal_loads[1 : slider.first_guide]
        self._opening = slider.in_coordinates(film.inward, basis)
        self._opening[:, Z] = 0  # exactly, as that coordinate is thousands of gaps long
        self._sliding = slider.in_coordinates(film.axial, basis)

        self._pin_memory = pin.relaxation_time / (pin.relaxation_time + start.step)
        self._pin_compliance = 1 / (pin.modulus * slider.pin.areas * (1 + pin.relaxation_time / start.step))
        self._pin_forces = np.zeros(len(slider.pin.areas))
        self._pin_penetration = np.zeros(len(slider.pin.areas))
        self._pin_active = np.zeros(len(slider.pin.areas), bool)

        # The last step, and the one before it.
        depth, _ = film.film.oil.depth(film.clearance)
        self._depths = (depth, depth)
        self._coordinates = (self._body.displacement.copy(),) * 2
        self._pin_heights = (self._body.displacement[Z],) * 2

    def advance(self, x: float, z: float, x_acceleration: float, z_acceleration: float, pressure: float) -> _Instant:
        body = self._body
        rod = self._rod
        film = self._film
        body.predict(pressure * self._pressure_load)
        rod.predict(x, z, x_acceleration, z_acceleration)
        pin_positions, levers = rod.pin_along(self._pin_loads[:, X], self._pin_loads[:, Z])
        link_compliance = rod.compliance * np.outer(levers, levers)

        # Rates are backward differences of second order, as in the integrator.
        squeeze = Squeeze(gain=1.5 / self._step, past=(self._depths[1] / 2 - 2 * self._depths[0]) / self._step)
        speed = -(1.5 * rod.pin_z - 2 * self._pin_heights[0] + self._pin_heights[1] / 2) / self._step
        state, coordinates, film_loads = self._balance(speed, squeeze, pin_positions, link_compliance)

        body.correct(film_loads + self._pin_forces @ self._pin_loads)
        rod.correct(-(levers @ self._pin_forces))
        penetration = pin_positions - self._pin_loads @ coordinates - link_compliance @ self._pin_forces
        self._pin_penetration = np.maximum(penetration, 0)
        depth, _ = film.film.oil.depth(self._gap(coordinates))
        self._depths = (depth, self._depths[0])
        self._coordinates = (coordinates, self._coordinates[0])
        self._pin_heights = (rod.pin_z, self._pin_heights[0])
        return _Instant(coordinates, self._pin_forces, speed, state)

    def _gap(self, coordinates: np.ndarray) -> np.ndarray:
        return self._film.clearance + self._opening @ coordinates

    def _balance(
        self, speed: float, squeeze: Squeeze, pin_positions: np.ndarray, link_compliance: np.ndarray
    ) -> tuple[FilmState, np.ndarray, np.ndarray]:
        """By Newton's method: the film, the body's coordinates, and the film's loads on those."""
        film = self._film
        compliance = self._body.compliance
        last, before_last = self._coordinates
        coordinates = last + self._safe_share(last, last - before_last) * (last - before_last)
        coordinates[Z] = 2 * last[Z] - before_last[Z]
        change_before = np.inf

        for _ in range(MAX_ITERATIONS):
            state = film.state(self._gap(coordinates), speed, squeeze)
            loads = (film.areas * state.pressure) @ self._opening + state.friction @ self._sliding
            load_changes = self._load_changes(state, speed, squeeze)

            # The step that balances the body, and its response to each of the pin's forces.
            unbalance = (
                self._body.displacement + compliance * (loads + self._pin_forces @ self._pin_loads) - coordinates
            )
            tangent = np.eye(len(coordinates)) - compliance[:, None] * load_changes
            responses = np.linalg.solve(tangent, np.column_stack([unbalance, (compliance * self._pin_loads).T]))
            to_pin_forces = responses[:, 1:]
            penetration = pin_positions - self._pin_loads @ (coordinates + responses[:, 0])
            pin_step = self._pin_force_step(penetration, link_compliance, self._pin_loads @ to_pin_forces)
            step = responses[:, 0] + to_pin_forces @ pin_step

            change = np.abs(_share_of_gap(film, state.gap, self._opening @ step)).max()
            if change < SETTLED:
                self._pin_forces = self._pin_forces + pin_step
                return state, coordinates + step, loads + load_changes @ step
            share = self._safe_share(coordinates, step)
            if change > change_before:  # swinging about the answer
                share /= 2
            change_before = change
            coordinates = coordinates + share * step
            self._pin_forces = self._pin_forces + share * pin_step
        raise SolveError(f"the oil film did not converge in {MAX_ITERATIONS} iterations of one time step")

    def _safe_share(self, coordinates: np.ndarray, step: np.ndarray) -> float:
        """How much of the step to take, so that it does not jump through the film."""
        closing = -_share_of_gap(self._film, self._gap(coordinates), self._opening @ step).min()
        return LARGEST_CLOSING / max(closing, LARGEST_CLOSING)

    def _load_changes(self, state: FilmState, speed: float, squeeze: Squeeze) -> np.ndarray:
        """(load, coordinate) the derivatives of the film's loads, but for the oil's small drag."""
        film = self._film
        oil_changes = film.film.pressure_changes(state.gap, speed, squeeze, state.oil_pressure, self._opening)
        _, by_gap = film.film.oil.asperity_pressure(state.gap)
        touching = np.flatnonzero(by_gap)
        opening = self._opening[touching]
        asperity_loads = opening + np.sign(speed) * film.boundary_friction * self._sliding[touching]
        asperity_changes = (asperity_loads.T * (film.areas * by_gap)[touching]) @ opening
        return (self._opening.T * film.areas) @ oil_changes + asperity_changes

    def _pin_force_step(self, penetration: np.ndarray, link: np.ndarray, body: np.ndarray) -> np.ndarray:
        """The change of the pin's forces that removes this penetration, given the compliances of link and body."""
        body = (body + body.T) / 2
        to_remove = penetration - self._pin_memory * self._pin_penetration + body @ self._pin_forces
        compliance = body + link + np.diag(self._pin_compliance)
        return solve_contact(compliance, to_remove, self._pin_active) - self._pin_forces


def _cycle(slider: Slider, film: GuideFilm, drive: Drive, turn: list[_Instant]) -> FilmCycle:
    pressures = np.array([instant.state.pressure for instant in turn])
    film_forces = pressures * film.areas
    guide_forces = film_forces @ slider.guide.at_points(film.points)
    forces = np.column_stack([drive.pressure, [instant.pin_forces for instant in turn], guide_forces])
    coordinates = np.array([instant.coordinates for instant in turn])
    return FilmCycle(
        motion=slider.motion(coordinates, forces, guide_force=-film_forces @ np.cos(film.angles)),
        film=film,
        gaps=np.array([instant.state.gap for instant in turn]),
        pressures=pressures,
        speed=np.array([instant.speed for instant in turn]),
        friction=np.array([instant.state.friction.sum() for instant in turn]),
        oil_heat=np.array([film.oil_heat(instant.state, instant.speed) for instant in turn]),
        asperity_heat=np.array([film.asperity_heat(instant.state, instant.speed) for instant in turn]),
        asperity_load=np.array([film.areas @ instant.state.asperity_pressure for instant in turn]),
    )
