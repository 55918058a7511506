"""From a flywheel case to its solution. A case of plain numbers loads no CAD."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from studies.job import Job
from studies.machines.flywheel.cad import Rotor, build_rotors
from studies.machines.flywheel.case import FlywheelCase
from studies.machines.flywheel.closed_form import Driveline, GearRun, in_gear
from studies.machines.flywheel.published import printed_delays
from studies.machines.flywheel.resolve import resolve
from studies.machines.flywheel.shaft.keys import SteppedShaft
from studies.machines.flywheel.springs.hysteresis import Hysteresis, hysteresis
from studies.machines.flywheel.start.closed_form import StartAndStop, start_and_stop
from studies.machines.flywheel.under_load.closed_form import UnderLoad, under_load

if TYPE_CHECKING:
    from studies.machines.flywheel.fe import PartModels


@dataclass(frozen=True, eq=False)
class Solution:
    """``rotors`` is by case key, ``runs`` by variant and gear, and ``under_load`` by variant.

    ``delays`` is empty unless the case is the thesis's, and ``fe`` is None if nothing was meshed.
    """

    line: Driveline
    rotors: Mapping[str, Rotor]
    runs: Mapping[tuple[str, str], GearRun]
    under_load: Mapping[str, UnderLoad]
    hysteresis: Mapping[str, Hysteresis]
    start: StartAndStop | None
    delays: Mapping[tuple[str, str], float]
    fe: "PartModels | None"

    def runs_of(self, variant: str) -> dict[str, GearRun]:
        """One variant's runs, by gear."""
        return {gear: self.runs[variant, gear] for gear in self.line.loads}


def compute(case: FlywheelCase, job: Job) -> Solution:
    with job.stage("cad", "Working out the inertias"):
        rotors = build_rotors(case)
        line = resolve(case, rotors)
    with job.stage("closed_form", "Engaging the clutch in each gear"):
        runs = {(variant, gear): in_gear(line, variant, gear) for variant in line.variants for gear in case.gears}
        delays = printed_delays(line, runs)
    with job.stage("closed_form", "Loading the springs"):
        loaded = {variant: under_load(line, variant) for variant in line.variants}
        loops = hysteresis(line)
    start = None
    if case.start:
        with job.stage("closed_form", "Starting and stopping the engine"):
            start = start_and_stop(line, case.start)

    models = None
    has_parts = rotors or case.spring_sets or isinstance(case.gearbox.shaft_stiffness, SteppedShaft)
    if job.fe and has_parts:
        with job.stage("cad", "Loading CAD and finite elements"):
            from studies.machines.flywheel.fe import solve_parts

        models = solve_parts(case, rotors, job)
    return Solution(line, rotors, runs, under_load=loaded, hysteresis=loops, start=start, delays=delays, fe=models)
