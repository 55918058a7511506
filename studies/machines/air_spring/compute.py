"""From an air-spring case to its solution. Without finite elements, no CAD is built or loaded."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from mechanisms.air_spring import State
from mechanisms.rolling_lobe import RollingLobe
from studies.inputs.quantities import Kind
from studies.inputs.tables import Column, read_table
from studies.job import Job
from studies.machines.air_spring.case import AirSpringCase
from studies.machines.air_spring.closed_form import closed_form, spring_of, with_rubber
from studies.machines.air_spring.mould.closed_form import closed_form_lobe
from studies.machines.air_spring.published import Thesis, thesis_springs
from studies.machines.air_spring.shared import CuredPoint, DataSheet, Rides, Spring
from studies.machines.air_spring.vehicle.closed_form import closed_form_rides
from studies.refinement.series import Series

if TYPE_CHECKING:
    from studies.machines.air_spring.cad import Solids
    from studies.machines.air_spring.fe.bellows import Equilibrium
    from studies.machines.air_spring.fe.piston import PistonStress
    from studies.machines.air_spring.fe.sheet import MembraneResults

_MEASURED = {
    "height": Column(Kind("length", "mm")),
    "pressure": Column(Kind("gauge pressure", "bar", "gauge")),
    "force": Column(Kind("force", "kN")),
    "diameter": Column(Kind("length", "mm"), required=False),
}


@dataclass(frozen=True, eq=False)
class Solution:
    """The spring by both models. ``lobes`` and ``rides`` have each model's under the prefix of its keys.

    Attributes:
        spring: The spring.
        sheet: The closed form's data sheet.
        cured: The operating point by the closed form with the rubber, if that has one.
        measured: The columns of the case's own measurements, if any.
        thesis: The thesis's springs, if the case is one of them.
        lobes: The states over the stroke at the least pressure, if they are checked.
        rides: The spring under the vehicle, if there is one.
        compressed: The membrane, sealed and fully compressed: from the operating point, and under each load.
    """

    spring: Spring
    sheet: DataSheet
    cured: CuredPoint | None
    measured: Mapping[str, np.ndarray]
    thesis: Thesis | None
    lobes: Mapping[str, list[State]]
    rides: Mapping[str, Rides]
    compressed: "list[Equilibrium]" = field(default_factory=list)
    fe: "MembraneResults | None" = None
    solids: "Solids | None" = None
    piston: "Series[PistonStress] | None" = None

    @property
    def sheets(self) -> dict[str, DataSheet]:
        """Each model's data sheet, under the prefix of its keys."""
        sheets = {"": self.sheet}
        if self.fe:
            sheets["fe."] = self.fe.sheet
        return sheets

    @property
    def hardest_compressed(self) -> "Equilibrium":
        """What loads the piston."""
        return max(self.compressed, key=lambda equilibrium: equilibrium.state.force)


def compute(case: AirSpringCase, job: Job) -> Solution:
    measured = read_table(case.measurements, _MEASURED).columns if case.measurements else {}
    with job.stage("closed_form", "Working out the data sheet"):
        spring = spring_of(case)
        sheet = closed_form(spring)
        lobe = closed_form_lobe(spring)
        solution = Solution(
            spring=spring,
            sheet=sheet,
            cured=with_rubber(spring),
            measured=measured,
            thesis=thesis_springs(case, job.fe),
            lobes={"": lobe} if lobe else {},
            rides={"": closed_form_rides(spring, case.vehicle)} if case.vehicle else {},
        )
    if not job.fe:
        return solution

    with job.stage("solve", "Inflating the membrane and running it over its stroke"):
        solution = with_membrane(solution)
    assert solution.fe
    point = solution.fe.point
    with job.stage("cad", "Building the parts"):
        from studies.machines.air_spring.cad import build_solids
        from studies.machines.air_spring.fe.piston import piston_stress

        solids = build_solids(spring, point.shape.points, point.state.height)
    piston = None
    if case.piston:
        required_factor = case.piston.required_safety_factor
        piston = piston_stress(case, solids.metal["piston"], solution.hardest_compressed.shape, required_factor, job)
    return replace(solution, solids=solids, piston=piston)


def with_membrane(solution: Solution) -> Solution:
    """The closed form's solution with the membrane's added: its data sheet, its lobe and its loads."""
    from studies.machines.air_spring.fe.sheet import solve_bellows

    fe = solve_bellows(solution.spring, guess=solution.sheet.point)
    solution = replace(solution, fe=fe, compressed=[fe.compressed])
    return _with_membrane_rides(_with_membrane_lobe(solution))


def _with_membrane_lobe(solution: Solution) -> Solution:
    from studies.machines.air_spring.mould.fe import membrane_lobe

    spring = solution.spring
    if not (solution.lobes and isinstance(spring.bellows, RollingLobe)):
        return solution
    guesses = solution.lobes[""]
    if spring.bellows.lobe_gap(guesses, spring.wall.thickness) < 0:
        return solution  # the design has failed, and the membrane has no contact with itself
    return replace(solution, lobes={**solution.lobes, "fe.": membrane_lobe(spring, guesses)})


def _with_membrane_rides(solution: Solution) -> Solution:
    from studies.machines.air_spring.vehicle.fe import membrane_rides

    vehicle = solution.spring.case.vehicle
    if not vehicle:
        return solution
    guesses = {name: ride.point for name, ride in solution.rides[""].by_load.items()}
    membrane = membrane_rides(solution.spring, vehicle, guesses)
    rides = {**solution.rides, "fe.": membrane.rides}
    return replace(solution, rides=rides, compressed=[*solution.compressed, *membrane.compressed])
