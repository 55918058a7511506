"""Hands each finite-element model of a hoist its sizes and pin forces. Each is imported only when it is needed."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from studies.inputs.schema import MeshSettings
from studies.job import Job
from studies.machines.tipper.closed_form import pin_strength
from studies.machines.tipper.strength.closed_form.plate import LoadedPlate, loaded_plate
from studies.machines.tipper.strength.closed_form.strut import Strut
from studies.refinement.series import Series

if TYPE_CHECKING:
    from studies.machines.tipper.cad import HoistCad
    from studies.machines.tipper.strength.fe.collapse import Collapse
    from studies.machines.tipper.strength.fe.contact import JointStress
    from studies.machines.tipper.strength.fe.elastic import BucklingMode, LinkStress, PlateStress

PLANES = ("in_plane", "out_of_plane")  # in the order of a strut's columns
PLATE_ANGLES = 13  # spread over the stroke, since bending can peak far from the largest pin force


@dataclass(frozen=True, eq=False)
class HoistModel:
    """A hoist's CAD, and the finite elements of those parts that it has. ``buckling`` is by plane."""

    cad: "HoistCad"
    buckling: Mapping[str, "Series[BucklingMode]"] = field(default_factory=dict)
    link: "Series[LinkStress] | None" = None
    collapse: "Collapse | None" = None
    eye_contact: "JointStress | None" = None
    plate: "Series[PlateStress] | None" = None
    plate_contact: "JointStress | None" = None

    @property
    def stresses(self) -> dict[str, Series]:
        """Those of the link and the rocker or arm under bearing loads, by name."""
        both: dict[str | None, Series | None] = {"link": self.link, self.cad.lift.hoist.plate_name: self.plate}
        return {name: series for name, series in both.items() if name and series}

    @property
    def contacts(self) -> dict[str, "JointStress"]:
        """Those of the eye and the rocker or arm on their pins, by name."""
        both = {"eye": self.eye_contact, self.cad.lift.hoist.plate_name: self.plate_contact}
        return {name: joint for name, joint in both.items() if name and joint}

    @property
    def lowest_buckling(self) -> "Series[BucklingMode]":
        """That of the weaker plane. Only a hoist with a link has one."""
        return min(self.buckling.values(), key=lambda series: series.answer.load)


def solve_parts(cad: "HoistCad", settings: MeshSettings, job: Job) -> HoistModel:
    model = HoistModel(cad)
    if strut := cad.lift.strut:
        model = replace(
            model,
            link=_stress_link(cad, strut, settings, job),
            buckling=_buckle_tube(cad.lift.name, strut, settings, job),
            collapse=_collapse_tube(cad.lift.name, strut, settings, job),
            eye_contact=_press_eye(cad, strut, settings, job),
        )
    if plate := loaded_plate(cad.lift):
        model = replace(
            model,
            plate=_stress_plate(cad, plate.name, settings, job),
            plate_contact=_press_plate(cad, plate, settings, job),
        )
    return model


def _stress_link(cad: "HoistCad", strut: Strut, settings: MeshSettings, job: Job) -> "Series[LinkStress]":
    from studies.machines.tipper.strength.fe.elastic import link_stress

    part = cad.components[strut.link.name].part
    force = strut.force[strut.peak_step]
    angle = cad.lift.stroke.angles[strut.peak_step]
    return link_stress(
        cad.lift.name, part, settings, job, tube=strut.tube, length=strut.length, force=force, angle=angle
    )


def _buckle_tube(hoist: str, strut: Strut, settings: MeshSettings, job: Job) -> dict[str, "Series[BucklingMode]"]:
    from studies.machines.tipper.strength.fe.elastic import tube_buckling

    tubes = [column.tube for column in strut.columns]
    solved = {}
    for tube in tubes:
        if tube not in solved:  # a square tube is the same in both planes
            solved[tube] = tube_buckling(hoist, tube, strut.length, strut.link.material, settings, job)
    return {plane: solved[tube] for plane, tube in zip(PLANES, tubes, strict=True)}


def _collapse_tube(hoist: str, strut: Strut, settings: MeshSettings, job: Job) -> "Collapse | None":
    """In its weaker plane. None if it is never pushed, or fails on its walls, for which the bow does not stand."""
    from studies.checks.strength import cannot_tell
    from studies.machines.tipper.strength.fe.collapse import tube_collapse
    from studies.machines.tipper.strength.fe.meshes import Mesher

    column = strut.weaker
    if not strut.push or column.tube.wall_ratio > column.wall_ratio_limit:
        return None
    required = strut.link.required_safety_factor
    return Mesher(f"the bowed tube of {hoist}", job, settings.time_limit).settled(
        lambda mesher: tube_collapse(mesher, column.tube, strut.length, strut.tube_strength, column.curve),
        lambda collapse: cannot_tell(collapse.load / strut.push, collapse.result.error_estimate, required),
    )


def _press_eye(cad: "HoistCad", strut: Strut, settings: MeshSettings, job: Job) -> "JointStress":
    """Under its greatest push, and its greatest pull."""
    from studies.machines.tipper.strength.fe.contact import eye_contact
    from studies.machines.tipper.strength.fe.meshes import Mesher

    steps = []
    if strut.push:
        steps.append(strut.force.argmax())
    if strut.pull:
        steps.append(strut.force.argmin())
    forces = {cad.lift.stroke.angles[step]: strut.force[step] for step in steps}
    part = cad.components[strut.link.name].part
    strengths = (strut.eye_strength, pin_strength(strut.joint.diameter))
    return Mesher(f"the eye of {cad.lift.name}", job, settings.time_limit).settled(
        lambda mesher: eye_contact(
            mesher, part, tube=strut.tube, length=strut.length, joint=strut.joint, strengths=strengths, forces=forces
        ),
        lambda joint: joint.is_in_doubt(strut.link.required_contact_factor),
    )


def _steps_to_try(forces: Iterable[np.ndarray]) -> list[int]:
    """Even steps of the stroke, and that of each pin's peak force."""
    sizes = np.abs(list(forces))
    even_steps = np.linspace(0, sizes.shape[1] - 1, PLATE_ANGLES).astype(int)
    return sorted({*even_steps, *sizes.argmax(axis=1)})


def _stress_plate(cad: "HoistCad", name: str, settings: MeshSettings, job: Job) -> "Series[PlateStress]":
    """The pivot's force is not handed over."""
    from studies.machines.tipper.strength.fe.elastic import PlateLoads, plate_stress

    lift = cad.lift
    stroke = lift.stroke
    forces = {pin: stroke.forces[name, pin] / lift.hoist.cylinders for pin in lift.linkage.links[name]}

    # The plate is drawn with the body down, so each force is turned back by as much as the plate has turned.
    arm = stroke.pins["link_foot"] - stroke.pins["pivot"]
    turned_back = {pin: force * arm[0] / arm for pin, force in forces.items() if pin != "pivot"}
    load_cases = []
    for step in _steps_to_try(forces.values()):
        vectors = {pin: np.array([force[step].real, 0, force[step].imag]) for pin, force in turned_back.items()}
        load_cases.append(PlateLoads(stroke.angles[step], vectors))
    part = cad.components[name].part
    return plate_stress(f"the {name} of {lift.name}", part, settings, job, arm=abs(arm[0]), load_cases=load_cases)


def _press_plate(cad: "HoistCad", plate: LoadedPlate, settings: MeshSettings, job: Job) -> "JointStress":
    from studies.machines.tipper.strength.fe.contact import plate_contact
    from studies.machines.tipper.strength.fe.meshes import Mesher

    lift = cad.lift
    forces = {}
    for step in _steps_to_try(plate.forces.values()):
        forces[lift.stroke.angles[step]] = {pin: force[step] for pin, force in plate.forces.items()}
    pins = {pin: pin_strength(diameter) for pin, diameter in plate.size.pin_diameters.items()}
    strength = plate.size.strength
    return Mesher(f"the pinned {plate.name} of {lift.name}", job, settings.time_limit).settled(
        lambda mesher: plate_contact(mesher, plate.lever, strength=strength, pin_strengths=pins, forces=forces),
        lambda joint: joint.is_in_doubt(lift.hoist.plate.required_contact_factor),
    )
