"""From a tipper case to its solution. Without finite elements, no CAD is built or loaded."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from mechanisms import Truck
from mechanisms.truck import BodyLayout
from studies.errors import InputError, blame
from studies.job import Job
from studies.machines.tipper.case import TipperCase
from studies.machines.tipper.clearance.closed_form import Clearances, solve_clearances
from studies.machines.tipper.closed_form import Lift, solve_lift
from studies.machines.tipper.stability.closed_form import Tipping, solve_tipping
from studies.machines.tipper.strength.compute import HoistModel, solve_parts

if TYPE_CHECKING:
    from studies.machines.tipper.cad import HoistCad

SUBFRAME_EXTRA = 0.2  # how far it is drawn ahead of the body


@dataclass(frozen=True, eq=False)
class Solution:
    """``models`` is by hoist, and empty without finite elements."""

    case: TipperCase
    layout: BodyLayout
    lifts: tuple[Lift, ...]
    tipping: Tipping
    clearances: Clearances | None
    models: Mapping[str, HoistModel] = field(default_factory=dict)


def compute(case: TipperCase, job: Job) -> Solution:
    if (case.pose_angle or 0) > case.tip_angle:
        raise InputError("pose_angle: must not be past tip_angle")
    with job.stage("closed_form", "Tipping each hoist"):
        with blame("body.weight", gross_weight="truck.gross_weight", rear_axle_limit="truck.rear_axle_limit"):
            truck = Truck(**{key: value for key, value in case.truck if key != "tipping_rear_axle_limit"})
            layout = truck.layout(case.body.length, case.body.weight, case.body.overload)
        lifts = tuple(solve_lift(case, name, layout) for name in case.hoists)
        tipping = solve_tipping(case, layout, lifts)
        solution = Solution(case, layout, lifts, tipping, solve_clearances(case, layout, lifts))
    if not job.fe:
        return solution

    with job.stage("cad", "Building the body and the hoists"):
        assemblies = _build_cad(case, layout, lifts)
    models = {}
    for cad in assemblies:
        with blame(f"hoists.{cad.lift.name}"):
            models[cad.lift.name] = solve_parts(cad, case.mesh, job)
    return replace(solution, models=models)


def _build_cad(case: TipperCase, layout: BodyLayout, lifts: tuple[Lift, ...]) -> list["HoistCad"]:
    from geom.parts import hoist as shapes
    from studies.machines.tipper.cad import hoist_cad

    body = shapes.body(case.body.length, layout.tail, case.body.width, case.body.height)
    subframe = shapes.subframe(case.body.length - layout.tail + SUBFRAME_EXTRA)
    assemblies = []
    for lift in lifts:
        with blame(f"hoists.{lift.name}"):
            assemblies.append(hoist_cad(lift, body, subframe))
    return assemblies
