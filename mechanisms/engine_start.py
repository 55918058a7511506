"""An engine that starts or stops with a dual-mass flywheel, through the resonance of its two masses.

The pulses follow the crank's angle, not the clock. So the resonance can drain the engine's torque, and hold it there.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mechanisms.errors import require
from mechanisms.torsion import Shaft

STEP_ANGLE = 0.05  # radians in one step, of the firing at idle or of the vibration on the springs
STOP_STEP_ANGLE = 0.3  # and of the vibration on the last stage, which may be an end stop
MAX_STEPS = 300_000  # in one passage, which then takes about a second
SETTLING_SWINGS = 4  # of the resonance, which are followed after the engine should have stopped


@dataclass(frozen=True, eq=False)
class Passage:
    """A start or a stop, with an entry of each array for each time. ``time_to_idle`` is None if it never got there."""

    times: np.ndarray
    engine_speeds: np.ndarray
    engine_torques: np.ndarray
    twists: np.ndarray
    initial_speed: float
    time_to_idle: float | None

    @property
    def peak_twist(self) -> float:
        return float(np.abs(self.twists).max())


@dataclass(frozen=True)
class Engine:
    """An engine's torques at low speed, in N·m. A ripple is the amplitude of a sine at the firing order.

    Attributes:
        firing_order: Pulses in one turn.
        idle_speed: In rad/s.
        drag_torque: Its friction, when it does not fire.
        compression_ripple: When it does not fire.
        firing_torque: The mean once it fires, with the drag taken off.
        firing_ripple: Once it fires.
        starter_torque: On the crank, at rest. It falls in a straight line with speed, and then freewheels.
        cranking_speed: At which the starter just balances the drag, in rad/s.
        cranking_turns: Of the crank, before it fires.
    """

    firing_order: float
    idle_speed: float
    drag_torque: float
    compression_ripple: float
    firing_torque: float
    firing_ripple: float
    starter_torque: float
    cranking_speed: float
    cranking_turns: float


@dataclass(frozen=True)
class TwoMasses:
    """The flywheel, with all that turns with either mass.

    Attributes:
        primary: The inertia on the engine's side, in kg·m².
        secondary: That on the other.
        springs: What joins them.
        friction: The dry friction between them at rest, in N·m.
        centrifugal: What that gains with the square of the engine's speed.
    """

    primary: float
    secondary: float
    springs: Shaft
    friction: float = 0.0
    centrifugal: float = 0.0

    @property
    def reduced_inertia(self) -> float:
        return self.primary * self.secondary / (self.primary + self.secondary)

    @property
    def period(self) -> float:
        """Of the resonance on the first stage that has a stiffness."""
        stiffnesses = self.springs.curve.stiffnesses
        return 2 * math.pi * math.sqrt(self.reduced_inertia / stiffnesses[stiffnesses > 0][0])

    def bounding_friction(self, ripple: float) -> float:
        """The least dry friction that bounds a steady resonance: π/4 of the torque that excites the twist."""
        return math.pi / 4 * ripple * self.reduced_inertia / self.primary

    def start(self, engine: Engine, phase: float, time_limit: float) -> Passage:
        """Crank from rest, fire, and run up to idle. ``phase``, from 0 to 1, is where between two pulses it stood.

        The springs may still be closing then, so it idles on for a swing of the resonance, under the pulses alone.
        """
        first_angle = 2 * math.pi * phase / engine.firing_order
        firing_angle = first_angle + 2 * math.pi * engine.cranking_turns
        starter_droop = (engine.starter_torque - engine.drag_torque) / engine.cranking_speed
        step = min(self._time_step(engine), STEP_ANGLE * self.primary / starter_droop)

        def torque(angle: float, speed: float, is_idling: bool) -> float:
            starter = max(engine.starter_torque - starter_droop * speed, 0)
            pulse = math.sin(engine.firing_order * angle)
            if is_idling:
                return engine.firing_ripple * pulse
            if angle < firing_angle:
                return starter + engine.compression_ripple * pulse - self._drag(engine, speed, step)
            return starter + engine.firing_ripple * pulse + engine.firing_torque

        return self._follow(torque, first_angle, 0.0, step, time_limit, idle_speed=engine.idle_speed)

    def stop(self, engine: Engine, phase: float) -> Passage:
        """Run down from idle. ``phase``, from 0 to 1, adds the energy to coast that share of a pulse further."""
        inertia = self.primary + self.secondary
        extra_energy = engine.drag_torque * 2 * math.pi * phase / engine.firing_order
        initial_speed = math.sqrt(engine.idle_speed**2 + 2 * extra_energy / inertia)
        duration = inertia * initial_speed / engine.drag_torque + SETTLING_SWINGS * self.period
        step = self._time_step(engine)

        def torque(angle: float, speed: float, _: bool) -> float:
            return engine.compression_ripple * math.sin(engine.firing_order * angle) - self._drag(engine, speed, step)

        mid_pulse = math.pi / 2 / engine.firing_order  # where the speed is at its mean
        return self._follow(torque, mid_pulse, initial_speed, step, duration, idle_speed=math.inf)

    def _drag(self, engine: Engine, speed: float, step: float) -> float:
        """Against the motion, and never so much as to reverse it within a step."""
        return math.copysign(min(engine.drag_torque, self.primary * abs(speed) / step), speed)

    def _time_step(self, engine: Engine) -> float:
        rates = np.sqrt(self.springs.curve.stiffnesses / self.reduced_inertia)
        firing = engine.firing_order * engine.idle_speed
        decay = self.springs.damping / self.reduced_inertia
        fastest = max(firing, decay, rates[0], *rates[:-1])
        return float(min(STEP_ANGLE / fastest, STOP_STEP_ANGLE / rates[-1]))

    def _follow(
        self,
        engine_torque: Callable[[float, float, bool], float],
        angle: float,
        initial_speed: float,
        step: float,
        duration: float,
        idle_speed: float,
    ) -> Passage:
        """Leapfrog steps. Friction takes the impulse that would stop the slip, or as much as it can."""
        require(duration / step < MAX_STEPS, "duration", f"it cannot be followed for over {MAX_STEPS * step:.3g} s")
        primary = self.primary
        secondary = self.secondary
        reduced_inertia = self.reduced_inertia
        stage = self.springs.curve.stage_at(0)
        speed = secondary_speed = initial_speed
        twist = 0.0
        rows: list[tuple[float, float, float]] = []
        time_to_idle = None
        idle_momentum = (primary + secondary) * idle_speed
        while len(rows) * step < duration:
            if not stage.low <= twist <= stage.high:
                stage = self.springs.curve.stage_at(twist)
            driving = engine_torque(angle, speed, time_to_idle is not None)
            rows.append((speed, driving, twist))

            carried = stage.offset + stage.stiffness * twist + self.springs.damping * (speed - secondary_speed)
            speed += step * (driving - carried) / primary
            secondary_speed += step * carried / secondary
            most = step * (self.friction + self.centrifugal * speed**2)
            impulse = max(-most, min(most, reduced_inertia * (speed - secondary_speed)))
            speed -= impulse / primary
            secondary_speed += impulse / secondary

            angle += step * speed
            twist += step * (speed - secondary_speed)
            if time_to_idle is None and primary * speed + secondary * secondary_speed >= idle_momentum:
                time_to_idle = len(rows) * step
                duration = time_to_idle + self.period

        speeds, torques, twists = np.array(rows).T
        return Passage(step * np.arange(len(rows)), speeds, torques, twists, initial_speed, time_to_idle)
