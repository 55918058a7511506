"""A torsional chain's equations of motion, for each state of its friction elements.

They are ż = A z, for z = (shaft twists, disc speeds, 1). The closing 1 carries the applied torques.
Gears and stuck friction elements are constraints, whose torques are Lagrange multipliers.
A shaft with stages is linear within each, so the equations are set up anew when it leaves one.
"""

from collections.abc import Mapping, Sequence
from copy import copy
from itertools import product
from typing import Self

import numpy as np

from mechanisms.errors import MechanismError
from mechanisms.torsion import Chain, Signal

State = tuple[int, ...]  # for each friction element: 0 stuck, or the sign of its slip

INSIDE_STEP = 1e-7  # signals are read this share of a step inside its ends, so as to be on the right side of a jump
MARGIN_ALLOWANCE = 1e-9  # added to each margin, so that round-off ends no state

# The search for an event within a step.
EVENT_TOLERANCE = 1e-5  # as a share of the step, or of the margin at the step's end
LEAST_CUT = 1e-3  # each trial takes at least this share off the bracket
ZERO_MARGIN = 1e-8  # a state that has just begun has no more margin than this, and gives no secant


class ChainEquations:
    """The matrices of a chain under given torques, with its friction law and its events."""

    def __init__(self, chain: Chain, torques: Mapping[str, Signal]) -> None:
        self.shaft_count = len(chain.shafts)
        self.disc_count = len(chain.inertias)
        self.speeds = slice(self.shaft_count, self.shaft_count + self.disc_count)  # where they are in z

        self.twist_rows = chain.rows(chain.shafts)
        self.slip_rows = chain.rows(chain.frictions)
        self.gear_rows = chain.rows(chain.gears)

        self.inertia = np.array(list(chain.inertias.values()), float)
        self.curves = [shaft.curve for shaft in chain.shafts]
        self.damping = np.array([shaft.damping for shaft in chain.shafts])
        self.gradient = np.array([friction.gradient for friction in chain.frictions])
        self.breakaway = np.array([friction.breakaway for friction in chain.frictions])
        self.centrifugal = np.array([friction.centrifugal for friction in chain.frictions])
        self.is_linear = not (self.centrifugal.any() or any(shaft.stages for shaft in chain.shafts))

        applied = [torques.get(name, 0.0) for name in chain.inertias]
        capacities = [friction.capacity for friction in chain.frictions]
        self.signals = applied + capacities

        self._constraints: dict[State, tuple[np.ndarray, np.ndarray]] = {}
        self._linearise(np.zeros(self.speeds.stop + 1))

    def about(self, z: np.ndarray) -> Self:
        """The equations with each shaft in the stage, and each friction element at the speed, that it has at z."""
        if self.is_linear:
            return self
        equations = copy(self)
        equations._linearise(z)  # noqa: SLF001
        return equations

    def _linearise(self, z: np.ndarray) -> None:
        stages = [curve.stage_at(twist) for curve, twist in zip(self.curves, z, strict=False)]
        stiffness, offsets, self.lowest_twists, self.highest_twists = np.reshape(stages, (-1, 4)).T
        # The shafts' torques on the discs are stage_torques + restoring @ (twists, speeds).
        self.stage_torques = -offsets @ self.twist_rows
        self.restoring = self.restoring_with(stiffness)
        self.added_capacity = self.centrifugal_capacity(z)

    def restoring_with(self, stiffness: np.ndarray) -> np.ndarray:
        """The matrix from twists and speeds to the torques on the discs, for shafts of these stiffnesses."""
        springs = self.twist_rows.T * stiffness
        dampers = (self.twist_rows.T * self.damping) @ self.twist_rows
        return -np.hstack([springs, dampers])

    def centrifugal_capacity(self, z: np.ndarray) -> np.ndarray:
        """What speed adds to each friction element's capacity, at one z or at each of several."""
        driving_discs = self.slip_rows > 0
        return self.centrifugal * (z[..., self.speeds] @ driving_discs.T) ** 2

    def constraints(self, state: State) -> tuple[np.ndarray, np.ndarray]:
        """Two matrices that take the other torques on the discs: to the accelerations, and to the sticking torques."""
        if state not in self._constraints:
            stuck = np.flatnonzero(np.equal(state, 0))
            rows = np.vstack([self.slip_rows[stuck], self.gear_rows])
            weighted_rows = rows / self.inertia
            multipliers = np.linalg.pinv(weighted_rows @ rows.T) @ weighted_rows
            inverse_inertia = (np.eye(self.disc_count) - rows.T @ multipliers) / self.inertia[:, None]
            sticking = np.zeros_like(self.slip_rows)
            sticking[stuck] = multipliers[: len(stuck)]
            self._constraints[state] = inverse_inertia, sticking
        return self._constraints[state]

    def inputs(self, times: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Applied torques (time, disc) and friction capacities (time, element)."""
        values = np.empty((len(times), len(self.signals)))
        for column, signal in enumerate(self.signals):
            values[:, column] = signal(times) if callable(signal) else signal
        applied = values[:, : self.disc_count]
        capacity = np.maximum(values[:, self.disc_count :], 0) + self.added_capacity
        return applied, capacity

    def step_matrices(self, state: State, times: np.ndarray) -> np.ndarray:
        """The classical Runge–Kutta matrix of each of the equal steps between ``times``."""
        step = times[1] - times[0]
        inset = INSIDE_STEP * step
        stage_times = np.linspace(times[0] + inset, times[-1] - inset, 2 * len(times) - 1)
        system = self._system_matrices(state, stage_times, step)
        at_start = system[:-1:2]
        at_middle = system[1::2]
        at_end = system[2::2]

        k1 = at_start
        k2 = at_middle + at_middle @ k1 / 2
        k3 = at_middle + at_middle @ k2 / 2
        # The last two terms are k4.
        increment = (k1 + 2 * (k2 + k3) + at_end + at_end @ k3) / 6
        return np.eye(system.shape[1]) + increment

    def _system_matrices(self, state: State, times: np.ndarray, step: float) -> np.ndarray:
        """A × step, at each time."""
        applied, capacity = self.inputs(times)
        inverse_inertia, _ = self.constraints(state)
        external = applied + self.stage_torques - (capacity * state) @ self.slip_rows

        size = self.shaft_count + self.disc_count + 1
        system = np.zeros((len(times), size, size))
        system[:, : self.shaft_count, self.speeds] = step * self.twist_rows
        system[:, self.speeds, :-1] = step * inverse_inertia @ self.restoring
        system[:, self.speeds, -1] = step * external @ inverse_inertia.T
        # Where an element slips, its friction gradient acts as a viscous damper.
        for index in np.flatnonzero(self.gradient * state):
            row = self.slip_rows[index]
            damper = step * self.gradient[index] * np.outer(inverse_inertia @ row, row)
            system[:, self.speeds, self.speeds] -= capacity[:, index, None, None] * damper
        return system

    def friction(self, state: State, times: np.ndarray, z: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Each element's torque, margin and slip acceleration, as (time, element).

        The margin is the slip speed of a sliding element, or the torque that a stuck one has in reserve.
        It is negative once the element's state has ended. After the elements' margins come the shafts': the twist
        that each has left in its stage.
        """
        applied, capacity = self.inputs(times)
        inverse_inertia, sticking = self.constraints(state)
        sign = np.array(state)
        slip_speed = z[:, self.speeds] @ self.slip_rows.T

        sliding_torque = capacity * (sign + np.abs(sign) * self.gradient * slip_speed)
        disc_torque = applied + self.stage_torques + z[:, :-1] @ self.restoring.T - sliding_torque @ self.slip_rows
        torque = sliding_torque + disc_torque @ sticking.T

        reserve = self.breakaway * capacity - np.abs(torque)
        twists = z[:, : self.shaft_count]
        twist_left = np.minimum(twists - self.lowest_twists, self.highest_twists - twists)
        margin = np.hstack([np.where(sign, sign * slip_speed, reserve), twist_left]) + MARGIN_ALLOWANCE
        slip_acceleration = disc_torque @ (self.slip_rows @ inverse_inertia).T
        return torque, margin, slip_acceleration

    def consistent_state(self, state: State, undecided: Sequence[int], time: float, z: np.ndarray) -> State:
        """Decide the elements that have no slip: as many stuck as can hold, the rest slipping as they are driven."""
        choices = product((0, 1, -1), repeat=len(undecided))
        for choice in sorted(choices, key=np.count_nonzero):
            signs = dict(zip(undecided, choice, strict=True))
            trial = tuple(signs.get(index, old) for index, old in enumerate(state))
            _, margin, slip_acceleration = self.friction(trial, np.array([time]), z[None])
            holds = all(margin[0, index] >= 0 for index, sign in signs.items() if sign == 0)
            slips = all(sign * slip_acceleration[0, index] > 0 for index, sign in signs.items() if sign != 0)
            if holds and slips:
                return trial
        raise MechanismError(f"the friction elements have no consistent state at {time:.6g} s")

    def locate_event(
        self, state: State, times: np.ndarray, z: np.ndarray, margins: np.ndarray
    ) -> tuple[float, np.ndarray]:
        """The time and z just past the first zero of a margin, given both ends of one step.

        This is the Illinois method: false position, which halves the value at an end that is kept twice running.
        """
        early, late = times
        step = late - early
        ending = margins[1] < 0
        end_margin = margins[1, ending].min()
        early_margin = max(margins[0, ending].min(), 0)
        late_margin = end_margin
        late_z = z[1]
        last_moved = ""
        while late - early > EVENT_TOLERANCE * step:
            fraction = 0.5
            if early_margin > ZERO_MARGIN:
                fraction = early_margin / (early_margin - late_margin)
            time = early + (late - early) * np.clip(fraction, LEAST_CUT, 1 - LEAST_CUT)
            trial_z = self.step_matrices(state, np.array([times[0], time]))[0] @ z[0]
            _, trial_margins, _ = self.friction(state, np.array([time]), trial_z[None])
            margin = trial_margins[0, ending].min()
            if margin < 0:
                late = time
                late_margin = margin
                late_z = trial_z
                if last_moved == "late":
                    early_margin /= 2
                last_moved = "late"
                if margin > EVENT_TOLERANCE * end_margin:
                    break
            else:
                early = time
                early_margin = margin
                if last_moved == "early":
                    late_margin /= 2
                last_moved = "early"
        return late, late_z

    def without_slip(self, elements: Sequence[int], speeds: np.ndarray) -> np.ndarray:
        """Takes out the trace of slip that locating an event leaves, keeping angular momentum."""
        state = tuple(0 if index in elements else 1 for index in range(len(self.slip_rows)))
        inverse_inertia, _ = self.constraints(state)
        return inverse_inertia @ (self.inertia * speeds)
