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
from studies.machines.compressor.oil.closed_form import rigid_ride
from studies.machines.compressor.oil.inputs import RunningGap, guide_conditions
from studies.machines.compressor.oil.ride import Ride
from studies.machines.compressor.piston.cad import build_machine, mesh_plan
from studies.refinement.series import MeshPlan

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
    gap: RunningGap
    rigid_ride: Ride | None
    train: TrainStrength

    @property
    def ride(self) -> Ride | None:
        """The best account of the piston on its film, if it has one: the flexible piston's, or else the rigid one's."""
        return self.fe.oiled.ride if self.fe and self.fe.oiled else self.rigid_ride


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

    variants = [_solve(case, gas, name, machines[name], plans.get(name), job) for name in case.designs]
    return Solution(case, gas, tuple(variants))


def _solve(
    case: CompressorCase, gas: CylinderPressure, name: str, machine: "Compressor", plan: MeshPlan | None, job: Job
) -> Variant:
    """One design, with finite elements if there is a ``plan`` for its meshes."""
    design = case.designs[name]
    with job.stage("closed_form", f"Working out the cycle of the {name} design"):
        cycle = closed_form(case, design, machine, gas)
        gas.solve(cycle.linkage)
    heat = piston_heat(case, name, machine, job)
    with job.stage("closed_form", f"Running the {name} piston as a rigid body"):
        gap, skirt = guide_conditions(case, design, machine, heat.closure if heat else None)
        ride = rigid_ride(case, machine, cycle, skirt) if skirt else None
    fe = None
    if plan:
        from studies.machines.compressor.fe.transient import transient

        pressure = partial(_net_pressure, case, gas, cycle.linkage)
        fe = transient(case, machine, plan, pressure, gap, skirt, job)
    return Variant(
        name=name,
        design=design,
        machine=machine,
        cycle=cycle,
        fe=fe,
        heat=heat,
        gap=gap,
        rigid_ride=ride,
        train=train_strength(case, name, machine, cycle, fe, job),
    )


def _check_proportions(case: CompressorCase) -> None:
    if case.oil and not case.piston.clearance:
        raise InputError('piston.clearance: an oil film needs room; give the radial clearance, such as "20 um"')
    limit = MAX_CLEARANCE * case.cylinder.bore
    gaps = {"piston.clearance": case.piston.clearance, "piston.barrel": case.piston.barrel}
    gaps |= {f"designs.{name}.bearing_clearance": case.clearance_of(design) for name, design in case.designs.items()}
    for key, gap in gaps.items():
        if gap > limit:
            raise InputError(f"{key}: at most 0.4 % of the bore, {show(limit, 'µm')}, as the model takes tilt as small")
    for name, design in case.designs.items():
        with blame(f"designs.{name}.rod_length"):
            SliderCrank(case.cylinder.stroke / 2, design.rod_length)  # refuses a rod that is too short


def _net_pressure(case: CompressorCase, gas: CylinderPressure, linkage: SliderCrank, angles: np.ndarray) -> np.ndarray:
    return gas.at(angles, linkage) - case.gas.crankcase_pressure
