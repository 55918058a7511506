"""Chambers of air and the valves between them, one time step at a time.

A step is implicit: each valve passes the mass that suits the pressures which that same mass leaves on its two sides.
So a wide valve or a vanishing volume needs no shorter step.
"""

import math

from scipy.optimize import brentq

from mechanisms.gas_cycle import GAS_CONSTANT
from mechanisms.reed_valve import ReedValve, nozzle_flux

MASS_RESOLUTION = 1e-10  # of a cycle's mass, to which a valve's flow in one step is solved
MOST_IN_A_STEP = 100  # times a cycle's mass: a bracket for that solution


class Chamber:
    """Air at one temperature. With no volume given, it is a reservoir whose pressure never changes."""

    def __init__(self, pressure: float, temperature: float, volume: float = math.inf) -> None:
        self.pressure = pressure
        self.temperature = temperature
        self.volume = volume

    @property
    def mass(self) -> float:
        return self.pressure * self.volume / (GAS_CONSTANT * self.temperature)

    def pressure_after(self, gain: float, other: "Chamber") -> float:
        """The pressure if it gained this mass from the other chamber. A loss is negative."""
        return self.pressure + gain * GAS_CONSTANT * self.temperature / self.volume

    def exchange(self, gain: float, other: "Chamber", sign: int = 1) -> None:
        """Gain that mass; or with a ``sign`` of −1, undo that."""
        self.pressure = self.pressure_after(sign * gain, other)


class Cylinder(Chamber):
    """Well-mixed air, which loses the heat that keeps p·Vⁿ constant while the valves are shut.

    The first law is then V dp / n = R T dm − p dV, with T that of the air which flows. So the ``charge``,
    V·p^(1/n), changes only by flow. ``temperature`` is that at the end of the last whole step.
    """

    def __init__(self, pressure: float, temperature: float, volume: float, index: float) -> None:
        super().__init__(pressure, temperature, volume)
        self.index = index
        self.charge = volume * pressure ** (1 / index)
        self._mass = super().mass
        self._charge_per_kg: dict[Chamber, float] = {}

    @property
    def mass(self) -> float:
        return self._mass

    def begin_step(self, volume: float, neighbours: tuple[Chamber, Chamber]) -> None:
        """Move the piston."""
        self._charge_per_kg[self] = self.charge / self._mass
        for other in neighbours:
            entering_at = min(self.pressure, other.pressure)
            self._charge_per_kg[other] = GAS_CONSTANT * other.temperature * entering_at ** (1 / self.index - 1)
        self.volume = volume
        self.pressure = (self.charge / volume) ** self.index

    def pressure_after(self, gain: float, other: Chamber) -> float:
        charge = self.charge + gain * self._charge_per_kg[other if gain > 0 else self]
        return (charge / self.volume) ** self.index if charge > 0 else 0.0

    def exchange(self, gain: float, other: Chamber, sign: int = 1) -> None:
        self.charge += sign * gain * self._charge_per_kg[other if gain > 0 else self]
        self._mass += sign * gain
        self.pressure = (max(self.charge, 0.0) / self.volume) ** self.index

    def end_step(self) -> None:
        self.temperature = self.pressure * self.volume / (GAS_CONSTANT * self._mass)


class Passage:
    """An ideal valve: it has no mass, loses no pressure and lets nothing back.

    ``passed`` is the mass that goes downstream in this step. ``scale`` is about that of a whole cycle.
    """

    lift = 0.0
    seat_impact = 0.0
    stop_impact = 0.0

    def __init__(self, upstream: Chamber, downstream: Chamber, scale: float) -> None:
        self.upstream = upstream
        self.downstream = downstream
        self.scale = scale
        self.passed = 0.0

    def begin_step(self, step: float) -> None:
        """Guess that the last step's flow goes on, unless that would drain a chamber."""
        guess = self.passed
        self.passed = 0.0
        if guess and abs(guess) < (self.upstream if guess > 0 else self.downstream).mass / 2:
            self._pass(guess)

    def settle(self) -> float:
        """Solve this valve's flow, with the others' as they stand. Gives the size of the correction."""
        guess = self.passed
        if guess:
            self._pass(guess, sign=-1)
        if mass := self._solve(guess):
            self._pass(mass)
        return abs(mass - guess)

    def end_step(self) -> None:
        """An ideal valve has no state to carry on."""

    def _pass(self, mass: float, sign: int = 1) -> None:
        self.upstream.exchange(-mass, self.downstream, sign)
        self.downstream.exchange(mass, self.upstream, sign)
        self.passed += sign * mass

    def _pressures_after(self, mass: float) -> tuple[float, float]:
        return self.upstream.pressure_after(-mass, self.downstream), self.downstream.pressure_after(mass, self.upstream)

    def _drop_after(self, mass: float) -> float:
        upstream, downstream = self._pressures_after(mass)
        return upstream - downstream

    def _solve(self, guess: float) -> float:
        if self._drop_after(0.0) <= 0:
            return 0.0
        most = min(self.upstream.mass, MOST_IN_A_STEP * self.scale)
        return brentq(self._drop_after, 0.0, most, xtol=MASS_RESOLUTION * self.scale)


class ReedPassage(Passage):
    """A reed valve, by the second-order backward difference: y = (4 y₋₁ − y₋₂) / 3 + ⅔ h ẏ.

    The reed does not rebound. ``seat_impact`` and ``stop_impact`` are its speed if it struck in this step, else 0.
    """

    def __init__(self, upstream: Chamber, downstream: Chamber, scale: float, valve: ReedValve) -> None:
        super().__init__(upstream, downstream, scale)
        self.valve = valve
        self._dashpot = 2 * valve.damping * valve.mass * valve.frequency
        self._speed = 0.0
        self._earlier_lift = 0.0
        self._earlier_speed = 0.0

    def begin_step(self, step: float) -> None:
        """The lift at the step's end is linear in the pressure drop, until it meets the seat or the stop."""
        super().begin_step(step)
        valve = self.valve
        h = 2 * step / 3
        self._weight = h
        self._carried_mass = self.passed / 3 if self.lift else 0.0
        self._carried_lift = (4 * self.lift - self._earlier_lift) / 3
        carried_speed = (4 * self._speed - self._earlier_speed) / 3

        impedance = valve.mass / h**2 + self._dashpot / h + valve.stiffness
        force = valve.mass * carried_speed / h - valve.stiffness * self._carried_lift - valve.preload
        self._coasting_lift = self._carried_lift + force / impedance
        self._lift_per_pascal = valve.port_area / impedance

    def end_step(self) -> None:
        free_lift = self._free_lift(self.upstream.pressure - self.downstream.pressure)
        speed = (free_lift - self._carried_lift) / self._weight
        lift = min(max(free_lift, 0.0), self.valve.lift)
        self.seat_impact = 0.0
        self.stop_impact = 0.0
        if lift == free_lift:
            self._earlier_lift = self.lift
            self._earlier_speed = self._speed
            self._speed = speed
        else:
            if lift != self.lift:
                self._strike(lift, free_lift, speed)
            self._earlier_lift = lift
            self._earlier_speed = 0.0
            self._speed = 0.0
        self.lift = lift

    def _strike(self, lift: float, free_lift: float, free_speed: float) -> None:
        share_of_step = (lift - self.lift) / (free_lift - self.lift)
        speed = abs(self._speed + share_of_step * (free_speed - self._speed))
        if lift:
            self.stop_impact = speed
        else:
            self.seat_impact = speed

    def _free_lift(self, drop: float) -> float:
        return self._coasting_lift + self._lift_per_pascal * drop

    def _excess(self, mass: float) -> float:
        """How far a mass exceeds what the valve would pass, at the pressures that it leaves."""
        upstream, downstream = self._pressures_after(mass)
        opening = self._free_lift(upstream - downstream) / self.valve.lift
        if opening <= 0:
            return mass - self._carried_mass
        if upstream > downstream:
            flux = nozzle_flux(upstream, max(downstream, 0.0), self.upstream.temperature)
        else:
            flux = -nozzle_flux(downstream, max(upstream, 0.0), self.downstream.temperature)
        return mass - self._carried_mass - self._weight * min(opening, 1.0) * self.valve.flow_area * flux

    def _solve(self, guess: float) -> float:
        excess = self._excess(guess)
        if not excess:
            return guess
        resolution = MASS_RESOLUTION * self.scale
        reach = excess + math.copysign(resolution, excess)
        while self._excess(guess - reach) * excess > 0:
            reach *= 2
        mass = brentq(self._excess, guess, guess - reach, xtol=resolution)
        return mass if abs(mass) > resolution else 0.0
