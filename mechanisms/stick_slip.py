"""A torsional chain in time, with sticking, slipping and each change of a spring's stage as events.

Between events the equations are linear, so a Runge–Kutta step is a matrix. Those are built for a block of
steps at once, and the first step to break its state is cut at the event.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from mechanisms.chain_equations import INSIDE_STEP, ChainEquations, State
from mechanisms.chain_response import History, Response, response_of
from mechanisms.errors import require, require_positive
from mechanisms.torsion import Chain, Signal

STEP_ANGLE = 0.2  # radians of the fastest vibration in one step
LEAST_STEPS = 2000  # so that a slow chain still gives smooth curves
MAX_STEPS = 2_000_000  # every step is kept in memory
SIGNAL_TOLERANCE = 1e-3  # the mean error of straight lines between steps, over the signal's peak
CAPACITY_SAMPLES = 200  # times at which to look for each friction element's largest capacity
SPARE_EVENTS = 1000  # more events than one a step, by this many, is chatter
CAPACITY_DRIFT = 0.02  # a block holds the friction that grows with speed, and ends once that is this far out

# Steps in a block. Those past an event are wasted, so blocks start short after one and double while none comes.
FIRST_BLOCK = 64
BLOCK_AFTER_EVENT = 32
LONGEST_BLOCK = 512


def simulate(
    chain: Chain,
    duration: float,
    speeds: Mapping[str, float],
    torques: Mapping[str, Signal],
    breaks: Sequence[float] = (),
    refinement: float = 1.0,
) -> Response:
    """Integrate a chain in time from unloaded springs, by the classical Runge–Kutta method.

    The step follows the fastest vibration and the signals.

    Args:
        chain: The discs and what joins them.
        duration: In s.
        speeds: The discs' initial speeds in rad/s, by name. A disc that is left out starts at rest.
        torques: The torques on discs in N·m, by name: constants, or functions of an array of times in s.
        breaks: The times in s at which a torque or a friction capacity jumps or kinks.
        refinement: A factor that divides the step further.

    Returns:
        The speeds, torques and friction states at every step and event, with the heat and the energy balance.

    Raises:
        MechanismError: The duration or refinement is not positive, a name is not a disc's, geared speeds are
            out of ratio, a signal is not finite, the run needs over two million steps, or the friction
            chatters or has no consistent state.
    """
    require_positive(duration=duration, refinement=refinement)
    require(set(speeds) | set(torques) <= set(chain.inertias), "speeds", "speeds and torques must name discs")
    equations = ChainEquations(chain, torques)
    initial_speeds = [speeds.get(name, 0.0) for name in chain.inertias]
    z = np.r_[np.zeros(equations.shaft_count), initial_speeds, 1]
    gear_slip = equations.gear_rows @ z[equations.speeds]
    require(np.allclose(gear_slip, 0), "speeds", "geared speeds must be in ratio")

    step = _time_step(equations, duration) / refinement
    require(
        duration / step < MAX_STEPS,
        "duration",
        f"this chain is too stiff, or a signal too quick, to follow past {MAX_STEPS * step:.3g} s",
    )
    integrator = _Integrator(equations, z, step, event_limit=SPARE_EVENTS + duration / step)
    inner_breaks = {time for time in breaks if 0 < time < duration}
    for end in sorted({*inner_breaks, duration}):
        integrator.run_to(end)
    return response_of(equations, integrator.history())


class _Integrator:
    """Carries z and the friction state forward in blocks of steps, and keeps their history."""

    def __init__(self, equations: ChainEquations, z: np.ndarray, step: float, event_limit: float) -> None:
        self.equations = equations.about(z)
        self.step = step
        self.event_limit = event_limit
        self.time = 0.0
        self.z = z
        slip_speeds = equations.slip_rows @ z[equations.speeds]
        self.state: State = tuple(int(np.sign(slip)) for slip in slip_speeds)
        self.block_steps = FIRST_BLOCK
        self.events = 0
        self.blocks: list[History] = []

    def run_to(self, end: float) -> None:
        """Integrate over a span in which the signals are smooth. A jump at its start may free a stuck element."""
        stuck = [index for index, sign in enumerate(self.state) if sign == 0]
        just_after = self.time + INSIDE_STEP * self.step
        self.state = self.equations.consistent_state(self.state, stuck, just_after, self.z)
        while self.time < end:
            self._run_block(end)

    def history(self) -> History:
        columns = zip(*self.blocks, strict=True)
        return History(*(np.concatenate(column) for column in columns))

    def _block_times(self, end: float) -> np.ndarray:
        steps_left = int(np.ceil((end - self.time) / self.step))
        if steps_left <= self.block_steps:
            return np.linspace(self.time, end, steps_left + 1)
        return np.linspace(self.time, self.time + self.block_steps * self.step, self.block_steps + 1)

    def _run_block(self, end: float) -> None:
        """Take one block of steps in the present state, and cut it short at its first event."""
        equations = self.equations
        state = self.state
        times = self._block_times(end)
        path = [self.z]
        for matrix in equations.step_matrices(state, times):
            path.append(matrix.dot(path[-1]))
        z = np.array(path)

        inset = INSIDE_STEP * self.step
        signal_times = np.clip(times, self.time + inset, end - inset)
        torques, margins, _ = equations.friction(state, signal_times, z)
        applied, capacity = equations.inputs(signal_times)
        has_event = margins[1:].min(axis=1, initial=0) < 0
        drift = np.abs(equations.centrifugal_capacity(z) - equations.added_capacity)
        has_drifted = (drift > CAPACITY_DRIFT * capacity)[1:].any(axis=1)
        ends_block = np.flatnonzero(has_event | has_drifted)
        if len(ends_block):
            last = ends_block[0] + 1
            if has_event[last - 1]:
                bracket = slice(last - 1, last + 1)
                times[last], z[last] = equations.locate_event(state, times[bracket], z[bracket], margins[bracket])
            signal_times[last] = min(times[last], signal_times[last])
            times = times[: last + 1]
            signal_times = signal_times[: last + 1]
            z = z[: last + 1]
            torques, margins, _ = equations.friction(state, signal_times, z)
            applied, _ = equations.inputs(signal_times)
            self._change_state(signal_times[-1], z[-1], margins[-1])
            self.block_steps = BLOCK_AFTER_EVENT
        else:
            self.block_steps = min(2 * self.block_steps, LONGEST_BLOCK)

        states = np.tile(state, (len(times), 1))
        self.blocks.append(History(times, z, friction_torques=torques, states=states, applied_torques=applied))
        self.time = times[-1]
        self.z = z[-1]

    def _change_state(self, time: float, z: np.ndarray, margins: np.ndarray) -> None:
        """At an event, decide anew each element that has no slip. The speeds in ``z`` are corrected in place."""
        equations = self.equations = self.equations.about(z)
        undecided = [index for index, sign in enumerate(self.state) if sign == 0 or margins[index] < 0]
        z[equations.speeds] = equations.without_slip(undecided, z[equations.speeds])
        self.state = equations.consistent_state(self.state, undecided, time, z)
        self.events += 1
        require(self.events < self.event_limit, "", f"the friction chatters without end at {self.time:.4g} s")


def _time_step(equations: ChainEquations, duration: float) -> float:
    """A step that resolves the fastest vibration, halved until it follows the signals too."""
    inertia = equations.inertia
    shafts = equations.shaft_count
    twist_rates = np.hstack([np.zeros((shafts, shafts)), equations.twist_rows])
    stiffest = np.array([curve.stiffnesses.max() for curve in equations.curves])
    accelerations = equations.restoring_with(stiffest) / inertia[:, None]
    eigenvalues = np.linalg.eigvals(np.vstack([twist_rates, accelerations]))

    # A friction gradient acts as a viscous damper, whose rate of decay the step must resolve too.
    _, capacities = equations.inputs(np.linspace(0, duration, CAPACITY_SAMPLES))
    friction_damping = np.abs(equations.gradient * capacities.max(axis=0, initial=0))
    friction_rate = friction_damping @ (equations.slip_rows**2 @ (1 / inertia))

    fastest_rate = np.abs(eigenvalues).max() + friction_rate
    count = max(duration * fastest_rate / STEP_ANGLE, LEAST_STEPS)
    while count < MAX_STEPS and not _follows_signals(equations, duration, int(count)):
        count *= 2
    return float(duration / count)


def _follows_signals(equations: ChainEquations, duration: float, count: int) -> bool:
    """Whether straight lines over that many steps meet every signal, at one test point in each step."""
    # The points move on by the golden ratio from step to step, so that no periodic signal can alias with them.
    fractions = (0.5 + np.arange(count) * (np.sqrt(5) - 1) / 2) % 1
    grid = np.linspace(0, duration, count + 1)
    at_grid = np.hstack(equations.inputs(grid))
    exact = np.hstack(equations.inputs(grid[:-1] + fractions * grid[1]))
    require(bool(np.isfinite(at_grid).all()), "torques", "a torque or a friction capacity is not a finite number")
    interpolated = at_grid[:-1] + fractions[:, None] * np.diff(at_grid, axis=0)
    error = np.abs(interpolated - exact).mean(axis=0)
    peak = np.abs(exact).max(axis=0)
    return bool((error <= SIGNAL_TOLERANCE * peak).all())
