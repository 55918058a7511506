"""One time step of the slider on its film, which finds the body's motion and the film's pressure together."""

from dataclasses import dataclass

import numpy as np

from fem.analyses.reduction import Basis
from fem.errors import SolveError
from fem.linalg.complementarity import solve_contact
from fem.physics.film import Squeeze
from fem.special.slider.body import Drive, Slider, X, Z
from fem.special.slider.guide_film import FilmState, GuideFilm
from fem.special.slider.interface import Layer
from fem.special.slider.link import Link

MAX_ITERATIONS = 60
# Changes of the gap, as shares of the gap and the roughness together.
SETTLED = 2e-3  # in Newton's last step, which leaves about the square of this
LARGEST_CLOSING = 0.5  # in any of its steps
PRESSURE_SETTLED = 0.05  # of the oil's pressure, in that last step
NO_PRESSURE = 1.0  # Pa


@dataclass(frozen=True, eq=False)
class Instant:
    coordinates: np.ndarray
    pin_forces: np.ndarray
    speed: float
    state: FilmState


class FilmStepper:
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
        self._coordinates = (self._body.displacement.copy(),) * 2
        self._pin_heights = (self._body.displacement[Z],) * 2

    @property
    def memory(self) -> np.ndarray:
        """All that the next step starts from, as one vector. The body's coordinates come first."""
        return np.concatenate([*self._coordinates, *self._body.state, self._rod.state, self._pin_penetration])

    @memory.setter
    def memory(self, vector: np.ndarray) -> None:
        count = len(self._coordinates[0])
        rows, self._rod.state, self._pin_penetration = np.split(vector.copy(), [5 * count, 5 * count + 3])
        rows = rows.reshape(5, count)
        self._coordinates = (rows[0], rows[1])
        self._body.state = rows[2:]

    def advance(self, x: float, z: float, x_acceleration: float, z_acceleration: float, pressure: float) -> Instant:
        body = self._body
        rod = self._rod
        film = self._film
        body.predict(pressure * self._pressure_load)
        rod.predict(x, z, x_acceleration, z_acceleration)
        pin_positions, levers = rod.pin_along(self._pin_loads[:, X], self._pin_loads[:, Z])
        link_compliance = rod.compliance * np.outer(levers, levers)

        # Rates are backward differences of second order, as in the integrator.
        last, before_last = (film.film.oil.depth(self._gap(coordinates))[0] for coordinates in self._coordinates)
        squeeze = Squeeze(gain=1.5 / self._step, past=(before_last / 2 - 2 * last) / self._step)
        speed = -(1.5 * rod.pin_z - 2 * self._pin_heights[0] + self._pin_heights[1] / 2) / self._step
        state, coordinates, film_loads = self._balance(speed, squeeze, pin_positions, link_compliance)

        body.correct(film_loads + self._pin_forces @ self._pin_loads)
        rod.correct(-(levers @ self._pin_forces))
        penetration = pin_positions - self._pin_loads @ coordinates - link_compliance @ self._pin_forces
        self._pin_penetration = np.maximum(penetration, 0)
        self._coordinates = (coordinates, self._coordinates[0])
        self._pin_heights = (rod.pin_z, self._pin_heights[0])
        return Instant(coordinates, self._pin_forces, speed, state)

    def _gap(self, coordinates: np.ndarray) -> np.ndarray:
        return self._film.clearance + self._opening @ coordinates

    def _balance(
        self, speed: float, squeeze: Squeeze, pin_positions: np.ndarray, link_compliance: np.ndarray
    ) -> tuple[FilmState, np.ndarray, np.ndarray]:
        """By Newton's method: the film, the body's coordinates, and the film's loads on those."""
        film = self._film
        compliance = self._body.compliance
        last, before_last = self._coordinates
        coordinates = last + self.safe_share(last, last - before_last) * (last - before_last)
        coordinates[Z] = 2 * last[Z] - before_last[Z]
        change_before = np.inf

        for _ in range(MAX_ITERATIONS):
            state = film.state(self._gap(coordinates), speed, squeeze)
            loads = (film.areas * state.pressure) @ self._opening + state.friction @ self._sliding
            oil_changes = film.film.pressure_changes(state.gap, speed, squeeze, state.oil_pressure, self._opening)
            load_changes = self._load_changes(state, speed, oil_changes)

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

            change = np.abs(self.gap_change(coordinates, step)).max()
            oil_step = oil_changes @ step
            oil_is_settled = film.areas @ (np.abs(oil_step) - PRESSURE_SETTLED * state.oil_pressure - NO_PRESSURE) < 0
            if change < SETTLED and oil_is_settled:
                self._pin_forces = self._pin_forces + pin_step
                oil_pressure = np.maximum(state.oil_pressure + oil_step, 0)
                state = film.with_pressure(self._gap(coordinates + step), speed, oil_pressure)
                return state, coordinates + step, loads + load_changes @ step
            share = self.safe_share(coordinates, step)
            if change > change_before:  # swinging about the answer
                share /= 2
            change_before = change
            coordinates = coordinates + share * step
            self._pin_forces = self._pin_forces + share * pin_step
        raise SolveError(f"the oil film did not converge in {MAX_ITERATIONS} iterations of one time step")

    def gap_change(self, coordinates: np.ndarray, step: np.ndarray) -> np.ndarray:
        """What a step adds to the gap at each node, as a share of that and the roughness together."""
        return self._opening @ step / (np.abs(self._gap(coordinates)) + self._film.film.oil.roughness)

    def safe_share(self, coordinates: np.ndarray, step: np.ndarray) -> float:
        """How much of the step to take, so that it does not jump through the film."""
        closing = -self.gap_change(coordinates, step).min()
        return LARGEST_CLOSING / max(closing, LARGEST_CLOSING)

    def _load_changes(self, state: FilmState, speed: float, oil_changes: np.ndarray) -> np.ndarray:
        """(load, coordinate) the derivatives of the film's loads, but for the oil's small drag."""
        film = self._film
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
