"""From a compressor case to its solution: CAD, the closed form and the transient, for each design."""

from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from mechanisms import SliderCrank
from studies.display import show
from studies.errors import InputError, blame
from studies.job import Job
from studies.machines.compressor.case import CompressorCase, Design
from studies.machines.compressor.closed_form import Cycle, closed_form
from studies.machines.compressor.crank_train.compute import TrainStrength, train_strength
from studies.machines.compressor.gas.pressure import CylinderPressure, cylinder_pressure
from studies.machines.compressor.heat.compute import Heat, piston_heat
from studies.machines.compressor.piston.cad import build_machine, mesh_plan

if TYPE_CHECKING:
    from geom.parts.compressor import Compressor
    from studies.machines.compressor.fe.transient import Transient

MAX_CLEARANCE = 0.004  # of the bore, as the model takes tilt as small


@dataclass(frozen=True, eq=False)
class Variant:
    """One design: its keys, its CAD, its closed-form ``cycle``, and its finite elements unless they were skipped."""

    name: str
    design: Design
    machine: "Compressor"
    cycle: Cycle
    fe: "Transient | None"
    heat: Heat | None
    train: TrainStrength


@dataclass(frozen=True, eq=False)
class Solution:
    case: CompressorCase
    gas: CylinderPressure
    variants: tuple[Variant, ...]


def compute(case: CompressorCase, job: Job) -> Solution:
    """Solve every design. All are built first, so that bad input is refused before any long solve."""
    gas = cylinder_pressure(case)
    _check_proportions(case)
    with job.stage("cad", "Building the parts"):
        machines = {name: build_machine(case, name) for name in case.designs}
    plans = {}
    if job.fe:
        plans = {name: mesh_plan(case, name, machine) for name, machine in machines.items()}

    variants = []
    for name, design in case.designs.items():
        machine = machines[name]
        cycle = closed_form(case, design, machine, gas)
        heat = piston_heat(case, name, machine, job)
        fe = None
        if job.fe:
            from studies.machines.compressor.fe.transient import transient

            pressure = partial(_net_pressure, case, gas, cycle.linkage)
            fe = transient(case, machine, plans[name], pressure, job)
        train = train_strength(case, name, machine, cycle, fe, job)
        variants.append(Variant(name=name, design=design, machine=machine, cycle=cycle, fe=fe, heat=heat, train=train))
    return Solution(case, gas, tuple(variants))


def _check_proportions(case: CompressorCase) -> None:
    limit = MAX_CLEARANCE * case.cylinder.bore
    if case.piston.clearance > limit:
        raise InputError(
            f"piston.clearance: at most 0.4 % of the bore, {show(limit, 'µm')}, as the model takes tilt as small"
        )
    for name, design in case.designs.items():
        with blame(f"designs.{name}.rod_length"):
            SliderCrank(case.cylinder.stroke / 2, design.rod_length)  # refuses a rod that is too short


def _net_pressure(case: CompressorCase, gas: CylinderPressure, linkage: SliderCrank, angles: np.ndarray) -> np.ndarray:
    return gas.at(angles, linkage) - case.gas.crankcase_pressure
