"""What the compressor delivers, and whether its cycle balances."""

from typing import TYPE_CHECKING

import numpy as np

from studies.checks.findings import Findings
from studies.machines.compressor.compute import Solution, Variant

if TYPE_CHECKING:
    pass

WORK_TOLERANCE = 1e-3  # allows for sampling


def assess_gas(found: Findings, solution: Solution) -> None:
    found.add("interstage_pressure", solution.gas.cycle.inlet_pressure, "bar")
    for variant in solution.variants:
        _cycle_work(found, solution, variant)


def _cycle_work(found: Findings, solution: Solution, variant: Variant) -> None:
    name = variant.name
    crank_work = 2 * np.pi * variant.cycle.forces.torque.mean()
    if solution.gas.trace:
        if crank_work < 0:
            found.warnings.append(
                "The trace drives the crank, as an engine's would. Check that its 0° is top dead centre."
            )
        return
    cylinder = solution.case.cylinder
    swept_volume = np.pi * cylinder.bore**2 / 4 * cylinder.stroke
    gas_work = solution.gas.cycle.work(swept_volume)
    note = "Crank torque over a turn against the area of the p-V diagram; 0.1 % allows for sampling."
    found.agree(f"{name}.cycle_work", f"{name}: work of a cycle", crank_work, gas_work, "J", WORK_TOLERANCE, note)
