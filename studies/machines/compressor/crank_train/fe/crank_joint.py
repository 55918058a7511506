"""The big end pressing on the crank pin, in the crank's own frame.

The rod is there to spread the force, which its big eye takes. The journals' reactions and the drive's torque are
statically determinate, and go on as loads.
"""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

import fem
from fem.elements.faces import surface
from fem.model.rigid import resultant
from fem.model.state import State
from fem.post.errors import local_sizes
from fem.post.interfaces import interface_result
from fem.post.stress import recover
from geom import Mesh
from studies.job import Job
from studies.machines.compressor.crank_train.fe.instants import Instants, in_space
from studies.machines.compressor.crank_train.fe.joint import JointResult, deformation_of, judged, singular_sections
from studies.machines.compressor.crank_train.members import Member
from studies.machines.joined import Joined, inertia, with_resultant
from studies.machines.readings import beam_stress

if TYPE_CHECKING:
    from geom.parts.compressor import Compressor

BODIES = ("crank", "connecting rod")
X, Y, Z = range(3)
NEAR_THE_PEAK = 0.9
RESOLVED = 0.65  # of the fillet's radius: larger cells read too low a peak to compare with the formula's


class CrankJoint:
    def __init__(self, machine: "Compressor", meshes: Mapping[str, Mesh], speed: float) -> None:
        self._crank, self._rod = (meshes[name] for name in BODIES)
        self._pin_centre = np.array([0, 0, machine.throw])
        self._in_eye = np.linalg.norm(self._rod.points[:, [X, Z]], axis=1) < 1.001 * machine.train.rod.big_eye
        self.centrifugal = inertia(self._crank, -(speed**2) * self._crank.points * [1, 0, 1])
        self.contact = fem.Contact(faces=("big_end", "crank_pin"))
        bodies = {name: meshes[name] for name in BODIES}
        self.joined = Joined(bodies, {"connecting rod": tuple(self._pin_centre)}, [self.contact])

    def under(self, force: np.ndarray) -> State:
        """With that force on the crank pin."""
        crank = self._crank
        on_crank = self.centrifugal.copy()
        total = on_crank.sum(axis=0) + force
        for journal in ("drive_journal", "free_journal"):
            on_crank += self._reaction(journal, -total / 2)
        moment = resultant(crank.points, on_crank, self._pin_centre)[3:]
        on_crank += surface(crank, "drive_end").spread(np.zeros(3), -moment * [0, 1, 0])
        loads = {
            "crank": with_resultant(crank, on_crank, -force, tuple(self._pin_centre)),  # takes up the mesh's asymmetry
            "connecting rod": with_resultant(self._rod, 0 * self._rod.points, force, (0, 0, 0), self._in_eye),
        }
        return self.joined.solve(loads)

    def _reaction(self, journal: str, force: np.ndarray) -> np.ndarray:
        load = fem.BearingLoad(journal, tuple(force))
        return load.nodal_forces(self.joined.structure)[self.joined.nodes["crank"]]


def solve_crank_joint(
    machine: "Compressor",
    meshes: Mapping[str, Mesh],
    members: Mapping[str, Member],
    instants: Instants,
    speed: float,
    job: Job,
) -> JointResult:
    size = machine.train.crank
    force = instants.on_crank_pin / instants.crank_axis

    def levers(from_middle: np.ndarray | float) -> np.ndarray:
        """Of a force there, for the bending in the middle of the crank pin."""
        return size.web_outside + size.journal_length / 2 - np.asarray(from_middle)

    with job.stage("solve", "Pressing the big end on the crank"):
        model = CrankJoint(machine, meshes, speed)
        joined = model.joined
        on_journals = force.real + model.centrifugal[:, Z].sum()
        in_pin = force.real * levers(0.0) + model.centrifugal[:, Z] @ levers(np.abs(meshes["crank"].points[:, Y]))
        of_interest = [instants.compared_peak(load) for load in (force, in_pin)]
        slanting = [(force * np.exp(1j * angle)).real for angle in np.radians([0, 45, 90, 135])]
        steps = instants.bounding(slanting, of_interest)
        states = [model.under(in_space(force[step])) for step in steps]
        # The notch factor in bending is for a radial force alone.
        on_webs = model.under(in_space(force[instants.compared_peak(on_journals)].real))
        joined.structure.forget_solver()

    with job.stage("fatigue", "Judging the crank"):
        sections = singular_sections(joined)
        if sections:  # the big end's edge is close to a fillet, whose peak is none of its doing
            sections.is_near[joined.mesh.nodes("pin_fillets")] = False
        deformation = deformation_of(joined, sections, instants.angle[steps], states)
        parts = {"crank": judged(joined, deformation, "crank", members["crank"])}

        crank = meshes["crank"]
        greatest, on_pin = (states[steps.index(step)] for step in of_interest)
        reach = machine.train.rod.width / 4
        slope = beam_stress(crank, on_pin.displacement[joined.nodes["crank"]], Y, (-reach, reach))[1]
        stress = recover(crank, on_webs.displacement[joined.nodes["crank"]])
        figures = {
            "crank.load": float(np.linalg.norm(interface_result(model.contact, greatest).force)),
            "crank.bending_stress": abs(slope[Z]) * size.pin_diameter / 2,
        }
        in_fillets = crank.nodes("pin_fillets")
        peak = float(stress.von_mises[in_fillets].max())
        near_peak = in_fillets[stress.von_mises[in_fillets] > NEAR_THE_PEAK * peak]
        if np.median(local_sizes(crank)[near_peak]) <= RESOLVED * size.fillet_radius:
            figures["crank.fillet_stress"] = peak
        return JointResult.of(parts, figures, greatest)
