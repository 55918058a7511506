"""The thesis case's ten engagements, against its own method: friction as sign(slip) under RK45."""

import time
from typing import Any

import numpy as np
from scipy.integrate import RK45

from benchmarks.measure import seconds, target
from studies.inputs.case_file import EXAMPLES, examples, parse_case, read_toml
from studies.machines.flywheel.case import FlywheelCase
from studies.machines.flywheel.closed_form import CLUTCH, Driveline, in_gear, ramp
from studies.machines.flywheel.resolve import resolve

HEAT_TOLERANCE = 0.005
BUDGET = 8.0  # seconds for one engagement


def by_sign(line: Driveline, variant: str, gear: str, tolerance: float) -> float | None:
    """The clutch's heat, or None if it takes longer than the budget."""
    chain = line.chain(variant, gear)
    keys = line.case.engagement
    mass, damping, stiffness = chain.matrices()
    slips = chain.rows(chain.frictions)
    inertia = mass.diagonal()
    engine = ramp(keys.engine_torque)
    capacities: list[Any] = [friction.capacity for friction in chain.frictions]
    load = line.loads[gear].torque

    def rates(t: float, y: np.ndarray) -> np.ndarray:
        slip = slips @ y[4:8]
        friction = np.sign(slip) * [capacity(t) if callable(capacity) else capacity for capacity in capacities]
        torque = -(stiffness @ y[:4] + damping @ y[4:8] + friction @ slips)
        torque[0] += engine(t)
        torque[3] -= load
        return np.concatenate([y[4:8], torque / inertia, friction[:1] * slip[:1]])

    start = np.r_[np.zeros(4), list(line.start(chain, gear).values()), 0]
    stepper = RK45(rates, 0, start, keys.duration, rtol=tolerance, atol=tolerance)
    deadline = time.perf_counter() + BUDGET
    while stepper.status == "running" and time.perf_counter() < deadline:
        stepper.step()
    return float(stepper.y[-1]) if stepper.status == "finished" else None


def main() -> None:
    case = parse_case(read_toml(examples()["flywheel-thesis"]), EXAMPLES)
    assert isinstance(case, FlywheelCase)
    line = resolve(case, {})
    runs = [(variant, gear) for variant in line.variants for gear in line.loads]
    ours = seconds(lambda: [in_gear(line, *run) for run in runs])
    theirs = 0.0
    for run in runs:  # the peer is charged only for the loosest tolerance that is accurate enough
        heat = in_gear(line, *run).engagement.heat[CLUTCH]
        for tolerance in (1e-2, 3e-3, 1e-3, 3e-4, 1e-4, 3e-5, 1e-5):
            start = time.perf_counter()
            found = by_sign(line, *run, tolerance)
            took = time.perf_counter() - start
            if found is None or abs(found / heat - 1) < HEAT_TOLERANCE:
                break
        theirs += took
        outcome = "was stopped unfinished" if found is None else f"is {found / heat - 1:+.2%} off on heat"
        print(f"{run}: sign() at tolerance {tolerance:g} {outcome}, after {took:.1f} s", flush=True)
    target("seconds for ten engagements", ours, "at most", 2)
    target("times as fast as sign() under RK45 (a lower bound if any was stopped)", theirs / ours, "at least", 20)
