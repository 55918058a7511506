"""One design's crank train under the loads of its cycle."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from studies.job import Job
from studies.machines.compressor.case import CompressorCase
from studies.machines.compressor.closed_form import Cycle
from studies.machines.compressor.crank_train.members import Factor, Member, members_of

if TYPE_CHECKING:
    from geom.parts.compressor import Compressor
    from studies.machines.compressor.crank_train.closed_form.places import Formulas, PlaceFactors
    from studies.machines.compressor.crank_train.fe.joint import JointResult, PartFindings
    from studies.machines.compressor.fe.transient import Transient


@dataclass(frozen=True, eq=False)
class PartStrength:
    """One part by its ``formulas`` at some ``places``, and by finite elements where those were run.

    ``over_cycles`` is its fatigue in the transient, on a rigid pin.
    """

    member: Member
    formulas: "Formulas"
    places: Sequence["PlaceFactors"]
    with_contact: "PartFindings | None"
    over_cycles: Factor | None


@dataclass(frozen=True, eq=False)
class TrainStrength:
    """The ``parts`` by their keys. There are no ``joints`` if their finite elements were skipped."""

    parts: Mapping[str, PartStrength]
    joints: Mapping[str, "JointResult"]


def train_strength(
    case: CompressorCase, name: str, machine: "Compressor", cycle: Cycle, fe: "Transient | None", job: Job
) -> TrainStrength:
    with job.stage("closed_form", f"Working out the {name} crank train by formula"):
        members = members_of(case.crank_train, machine, fe.series.strengths if fe else ())
        formulas, places = _by_formula(case, machine, cycle, members)

    joints = {}
    over_cycles = {}
    if fe:
        from studies.machines.compressor.crank_train.fe.solve import fatigue_over_cycles, solve_joints

        if case.crank_train.fe:
            joints = solve_joints(case, machine, members, fe, job)
        over_cycles = fatigue_over_cycles(members, fe, job)
    with_contact = {key: part for joint in joints.values() for key, part in joint.parts.items()}
    parts = {
        key: PartStrength(member, formulas[key], places[key], with_contact.get(key), over_cycles.get(key))
        for key, member in members.items()
    }
    return TrainStrength(parts, joints)


def _by_formula(
    case: CompressorCase, machine: "Compressor", cycle: Cycle, members: Mapping[str, Member]
) -> tuple[dict[str, "Formulas"], dict[str, list["PlaceFactors"]]]:
    from studies.machines.compressor.crank_train.closed_form.crank import crank_formulas
    from studies.machines.compressor.crank_train.closed_form.loads import joint_loads
    from studies.machines.compressor.crank_train.closed_form.piston import (
        pin_formulas,
        piston_formulas,
        piston_rod_formulas,
    )
    from studies.machines.compressor.crank_train.closed_form.rod import rod_formulas

    loads = joint_loads(case, machine, cycle)
    formulas = {
        "piston": piston_formulas(machine, loads),
        "pin": pin_formulas(machine, loads),
        "rod": rod_formulas(machine, loads, members["rod"]),
        "crank": crank_formulas(machine, loads),
    }
    if machine.bearing:
        formulas["piston_rod"] = piston_rod_formulas(machine, loads)
    places = {key: [place.judged(members[key], loads.angles) for place in own.places] for key, own in formulas.items()}
    return formulas, places
