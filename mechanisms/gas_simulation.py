"""One or two compressor stages with their valves, turned until each cycle repeats the last."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from mechanisms.errors import require
from mechanisms.gas_cycle import GAS_CONSTANT
from mechanisms.gas_network import Chamber, Cylinder, Passage, ReedPassage
from mechanisms.gas_records import SimulatedCycle, StageRecord, ValveRecord
from mechanisms.reed_valve import ReedValve

TURN = 2 * np.pi
FEWEST_STEPS = 720
MOST_FIRST_STEPS = 1440
MOST_STEPS = 11_520
STEPS_PER_FLUTTER = 20  # in one natural period of a reed
STEP_GOAL = 4e-3  # the steps are halved until that changes delivery and work by less, and energy balances as well
REPEAT_GOAL = 5e-4  # cycles run until pressures and masses repeat this closely
MOST_CYCLES = 30
SWEEP_GOAL = 1e-5  # of a cycle's mass: valves that share a chamber are solved in turn until they change by less
MOST_SWEEPS = 20
# Shares of the swept volume that stand for no clearance at all. A reed needs some air to follow.
LEAST_CLEARANCE = 1e-7
LEAST_REED_CLEARANCE = 1e-4
LEAST_DELIVERY = 1e-4  # of a cylinder full at the inlet


@dataclass(frozen=True, eq=False)
class Stage:
    """A single-acting cylinder.

    Attributes:
        displaced: The volume that the piston has left since top dead centre, in m³, at any crank angles.
        clearance_volume: As a share of the swept volume.
        inlet_pressure: Absolute, in Pa. After an interstage volume it is only where the search starts.
        inlet_temperature: In K.
        valves: For suction and for discharge; None for ideal ones.
    """

    displaced: Callable[[np.ndarray], np.ndarray]
    clearance_volume: float
    inlet_pressure: float
    inlet_temperature: float
    valves: tuple[ReedValve, ReedValve] | None = None

    def volumes(self, steps: int) -> np.ndarray:
        """At equal steps of one turn, with both ends."""
        displaced = self.displaced(np.linspace(0, TURN, steps + 1))
        clearance = max(self.clearance_volume, LEAST_REED_CLEARANCE if self.valves else LEAST_CLEARANCE)
        return displaced - displaced.min() + clearance * np.ptp(displaced)


@dataclass(frozen=True, eq=False)
class GasPath:
    """Stages in series, on one crank.

    Attributes:
        stages: One, or two with an interstage volume.
        delivery_pressure: Absolute, in Pa.
        polytropic_index: n, while the valves are shut.
        speed: The crank's, in rad/s.
        interstage_volume: In m³. A cooler holds its air at the second stage's inlet temperature.
    """

    stages: tuple[Stage, ...]
    delivery_pressure: float
    polytropic_index: float
    speed: float
    interstage_volume: float = np.inf


def simulate_gas(path: GasPath) -> tuple[SimulatedCycle, SimulatedCycle]:
    """The periodic cycle, and the same with steps twice as long.

    Raises:
        MechanismError: The valves let next to nothing through.
    """
    reeds = [valve for stage in path.stages for valve in stage.valves or ()]
    flutters = max((valve.frequency for valve in reeds), default=0.0) / path.speed
    steps = FEWEST_STEPS if STEPS_PER_FLUTTER * flutters <= FEWEST_STEPS else MOST_FIRST_STEPS
    machine = _Machine(path)
    fine = machine.periodic_cycle(steps)
    while True:
        coarse = fine
        steps *= 2
        fine = machine.periodic_cycle(steps)
        is_fine_enough = max(fine.gap_from(coarse), fine.energy_imbalance) < STEP_GOAL
        if is_fine_enough or steps >= MOST_STEPS or fine.drift > REPEAT_GOAL:
            return fine, coarse


class _Machine:
    """The chambers and passages of a gas path, in the order of the flow."""

    def __init__(self, path: GasPath) -> None:
        self.path = path
        first, *later = path.stages
        last = path.stages[-1]
        n = path.polytropic_index
        swept_volume = np.ptp(last.volumes(FEWEST_STEPS))
        self.scale = float(last.inlet_pressure * swept_volume / (GAS_CONSTANT * last.inlet_temperature))

        hot = last.inlet_temperature * (path.delivery_pressure / last.inlet_pressure) ** (1 - 1 / n)
        self.chambers = [Chamber(first.inlet_pressure, first.inlet_temperature)]
        self.chambers += [
            Chamber(each.inlet_pressure, each.inlet_temperature, path.interstage_volume) for each in later
        ]
        self.chambers.append(Chamber(path.delivery_pressure, hot))

        self.cylinders: list[Cylinder] = []
        self.passages: list[Passage] = []
        for stage, inlet, outlet in zip(path.stages, self.chambers, self.chambers[1:], strict=False):
            cylinder = Cylinder(inlet.pressure, inlet.temperature, float(stage.volumes(FEWEST_STEPS)[0]), n)
            suction, discharge = stage.valves or (None, None)
            self.cylinders.append(cylinder)
            self.passages += [self._passage(inlet, cylinder, suction), self._passage(cylinder, outlet, discharge)]
        self._turn(FEWEST_STEPS)  # from cylinders full of cold air

    def _passage(self, upstream: Chamber, downstream: Chamber, valve: ReedValve | None) -> Passage:
        if valve:
            return ReedPassage(upstream, downstream, self.scale, valve)
        return Passage(upstream, downstream, self.scale)

    def periodic_cycle(self, steps: int) -> SimulatedCycle:
        """Run pairs of cycles. After each, move the interstage pressure to where it is heading."""
        share = 1.0
        last_change = 0.0
        for _ in range(MOST_CYCLES // 2):
            before = self._turn(steps)
            cycle = SimulatedCycle.following(before, self._turn(steps))
            if max(cycle.drift, cycle.mass_imbalance) < REPEAT_GOAL:
                break
            if len(cycle.stages) > 1:
                change = self._pressure_to_go(*cycle.stages)
                if change * last_change < 0:  # overshot: take the secant
                    share *= last_change / (last_change - change)
                self.chambers[1].pressure += share * change
                last_change = change
        delivers = all(valve.net_mass > LEAST_DELIVERY * self.scale for valve in cycle.valves)
        require(delivers, "valves", "next to nothing is delivered: the valves stay shut, or let it all flow back")
        return cycle

    def _pressure_to_go(self, first: StageRecord, second: StageRecord) -> float:
        """A Newton step on the interstage mass balance, with the ideal cycle's slope.

        A large volume would otherwise take hundreds of cycles to fill.
        """
        interstage = self.chambers[1]
        power = 1 / self.path.polytropic_index
        first_ratio = interstage.pressure / self.chambers[0].pressure
        second_ratio = self.path.delivery_pressure / interstage.pressure
        first_loss = first.volume.min() * power * first_ratio**power * self.chambers[0].pressure
        second_gain = second.volume.max() - second.volume.min() * (1 - power) * second_ratio**power
        slope = first_loss / interstage.pressure / self.chambers[0].temperature
        slope += max(second_gain, second.volume.max() / 2) / interstage.temperature
        surplus = first.discharge.net_mass - second.suction.net_mass
        change = surplus * GAS_CONSTANT / slope
        return float(np.clip(change, -interstage.pressure / 2, interstage.pressure))

    def _turn(self, steps: int) -> tuple[StageRecord, ...]:
        step = TURN / steps / self.path.speed
        volumes = np.column_stack([stage.volumes(steps) for stage in self.path.stages])
        pressures = [self._pressures()]
        flows = []
        for row in volumes[1:].tolist():
            self._advance(row, step)
            pressures.append(self._pressures())
            flows.append([_reading(passage) for passage in self.passages])

        valves = [ValveRecord(*columns) for columns in np.transpose(flows, (1, 2, 0))]
        records = tuple(
            StageRecord(
                volume=volumes[:, number],
                pressure=pressure,
                inlet_pressure=inlet_pressure,
                suction=valves[2 * number],
                discharge=valves[2 * number + 1],
                polytropic_index=self.path.polytropic_index,
            )
            for number, (inlet_pressure, pressure) in enumerate(np.transpose(pressures, (1, 2, 0)))
        )
        if records[-1].discharge.net_mass > 0:  # what flows back is what was delivered
            self.chambers[-1].temperature = records[-1].discharge.temperature_downstream
        return records

    def _pressures(self) -> list[tuple[float, float]]:
        return [(inlet.pressure, own.pressure) for inlet, own in zip(self.chambers, self.cylinders, strict=False)]

    def _advance(self, volumes: list[float], step: float) -> None:
        for number, cylinder in enumerate(self.cylinders):
            cylinder.begin_step(volumes[number], (self.chambers[number], self.chambers[number + 1]))
        for passage in self.passages:
            passage.begin_step(step)
        for _ in range(MOST_SWEEPS):
            corrections = [passage.settle() for passage in self.passages]
            are_coupled = any(one and other for one, other in pairwise(corrections))
            if not are_coupled or max(corrections) < SWEEP_GOAL * self.scale:
                break
        for cylinder in self.cylinders:
            cylinder.end_step()
        for passage in self.passages:
            passage.end_step()


def _reading(passage: Passage) -> tuple[float, ...]:
    """In the order of a ``ValveRecord``."""
    source = passage.upstream if passage.passed > 0 else passage.downstream
    return passage.passed, source.temperature, passage.lift, passage.seat_impact, passage.stop_impact
