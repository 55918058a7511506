"""The piston on its pin, the pin in the small end, and the big end on a rigid crank pin; all by contact.

The rod is drawn upright, and one factorisation serves two sets of loads. For the piston and the pin, the force has its
true direction, and the small eye takes what is across the rod. For the rod, the piston passes on the force
as the rod sees it.
"""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
from scipy.sparse import diags_array
from scipy.sparse.linalg import spsolve
from scipy.spatial import KDTree

import fem
from fem.elements.faces import surface
from fem.elements.integrals import mass_matrix
from fem.model.rigid import resultant
from fem.model.state import State
from fem.post.interfaces import interface_result
from geom import Mesh
from studies.job import Job
from studies.machines.compressor.crank_train.fe.instants import Instants, in_space
from studies.machines.compressor.crank_train.fe.joint import JointResult, deformation_of, judged, singular_sections
from studies.machines.compressor.crank_train.gauges import is_gauge_clear, shank_span, tube_gauge
from studies.machines.compressor.crank_train.members import Member
from studies.machines.compressor.fe.model import crown_load
from studies.machines.joined import Joined, inertia, with_resultant
from studies.machines.readings import beam_stress, ovalisation

if TYPE_CHECKING:
    from geom.parts.compressor import Compressor
    from studies.machines.compressor.fe.transient import Transient

BODIES = ("piston", "pin", "connecting rod")
X, Y, Z = range(3)


class PinJoint:
    """In the piston's frame."""

    def __init__(self, machine: "Compressor", meshes: Mapping[str, Mesh], transient: "Transient") -> None:
        self._machine = machine
        self._transient = transient
        self._piston, self._pin, self._rod = (meshes[name] for name in BODIES)
        self._centre = (machine.pin_offset, 0.0, 0.0)
        self.bosses = fem.Contact(faces=("outside", "pin_bore"))
        self.joined = Joined(
            bodies={name: meshes[name] for name in BODIES},
            places={"pin": self._centre, "connecting rod": (machine.pin_offset, 0, -machine.rod_length)},
            contacts=[self.bosses, fem.Contact(faces=("outside", "small_end"))],
            supports=[fem.Pinned("big_end", contact=True)],
        )

    def for_piston(self, now: Instants) -> State:
        outside = self._gas(now) + self._guide(now)
        rod = self._rod
        small_end = (0, 0, self._machine.rod_length)
        in_eye = np.linalg.norm((rod.points - small_end)[:, [X, Z]], axis=1) < 1.001 * self._machine.train.rod.small_eye
        across_rod = in_space(1j * now.on_small_end.imag)
        loads = {
            "piston": with_resultant(self._piston, outside, -in_space(now.on_piston), self._centre),
            "pin": self._on_pin(now.on_piston + now.on_small_end),
            "connecting rod": with_resultant(rod, np.zeros_like(rod.points), -across_rod, small_end, in_eye),
        }
        return self.joined.solve(loads)

    def for_rod(self, now: Instants) -> State:
        """The force across the small end is that which keeps the rod's own inertia from turning it."""
        rod = self._rod
        length = self._machine.rod_length
        along = (rod.points[:, Z] + 1j * rod.points[:, X]) / length
        acceleration = now.crank_pin_acceleration + along * (now.slider_acceleration - now.crank_pin_acceleration)
        on_rod = inertia(rod, in_space(acceleration / now.rod_axis))
        turning = resultant(rod.points, on_rod, np.zeros(3))[3 + Y]
        on_small_end = (now.on_small_end / now.rod_axis).real - 1j * turning / length
        on_piston = with_resultant(self._piston, self._gas(now), in_space(on_small_end), self._centre)
        return self.joined.solve({"piston": on_piston, "connecting rod": on_rod})

    def _on_pin(self, force: np.ndarray) -> np.ndarray:
        return with_resultant(self._pin, np.zeros_like(self._pin.points), in_space(force), (0, 0, 0))

    def _gas(self, now: Instants) -> np.ndarray:
        return now.pressure * crown_load(self._piston, self._machine.size.bore)

    def _guide(self, now: Instants) -> np.ndarray:
        """The transient's forces as a traction, which this mesh takes over with the same force and moment."""
        fields = self._transient.series.answer.fields
        name = self._transient.guide_face
        source = surface(fields.mesh, name)
        forces = (fields.guide.loads @ now.guide_forces).reshape(-1, 3)
        nodes = fields.mesh.nodes(name)
        shapes = source.shapes[:, nodes]
        traction = shapes @ spsolve((shapes.T @ diags_array(source.areas) @ shapes).tocsc(), forces[nodes])

        face = surface(self._piston, name)
        taken = face.load(traction[KDTree(source.points).query(face.points)[1]])
        wanted = resultant(fields.mesh.points, forces, face.centroid)
        wanted[X] = now.thrust
        lacking = wanted - resultant(self._piston.points, taken, face.centroid)
        return taken + face.spread(lacking[:3], lacking[3:])


def solve_pin_joint(
    machine: "Compressor",
    meshes: Mapping[str, Mesh],
    members: Mapping[str, Member],
    instants: Instants,
    transient: "Transient",
    job: Job,
) -> JointResult:
    greatest = instants.compared_peak(instants.on_piston)
    gauged = (
        instants.thrust
        * instants.is_compared
        * (is_gauge_clear(machine, instants.pin_height) if machine.bearing else 0)
    )
    gauge_step = instants.compared_peak(gauged) if gauged.any() else greatest
    piston_loads = [instants.on_piston.real, instants.on_piston.imag, instants.thrust]
    if machine.bearing:
        overhang = machine.bearing.rows[0] - instants.pin_height
        piston_loads.append(instants.thrust * overhang / overhang.max())
    piston_steps = instants.bounding(piston_loads, [greatest, gauge_step])

    pull = (instants.on_small_end / instants.rod_axis).real
    whip = (
        machine.parts["connecting rod"].mass_properties.mass
        * (instants.crank_pin_acceleration / instants.rod_axis).imag
    )
    rod = meshes["connecting rod"]
    above_middle = rod.points[:, Z] > np.mean(shank_span(machine))
    upper_mass = mass_matrix(rod).sum(axis=1) @ above_middle
    in_shank = pull - upper_mass * (instants.slider_acceleration / instants.rod_axis).real
    rod_steps = instants.bounding([pull, whip], [instants.compared_peak(in_shank)])

    with job.stage("solve", "Pressing the piston, its pin and the rod together"):
        model = PinJoint(machine, meshes, transient)
        joined = model.joined
        of_piston = [model.for_piston(instants[step]) for step in piston_steps]
        of_rod = [model.for_rod(instants[step]) for step in rod_steps]
        joined.structure.forget_solver()

    with job.stage("fatigue", "Judging the piston, its pin and the rod"):
        sections = singular_sections(joined)
        deformation = deformation_of(joined, sections, instants.angle[piston_steps], of_piston)
        parts = {"piston": judged(joined, deformation, "piston", members["piston"])}
        if machine.bearing:
            parts["piston_rod"] = judged(joined, deformation, "piston", members["piston_rod"], solid=1)
        parts["pin"] = judged(joined, deformation, "pin", members["pin"], reverses=True)
        deformation = deformation_of(joined, sections, instants.angle[rod_steps], of_rod)
        parts["rod"] = judged(joined, deformation, "connecting rod", members["rod"])

        figures = _pin_figures(machine, model, of_piston[0])
        shank = of_rod[0].displacement[joined.nodes["connecting rod"]]
        figures["rod.shank_stress"] = abs(beam_stress(meshes["connecting rod"], shank, Z, shank_span(machine))[0])
        if machine.bearing and gauged.any():
            tube = of_piston[piston_steps.index(gauge_step)].displacement[joined.nodes["piston"]]
            slope = beam_stress(meshes["piston"], tube, Z, tube_gauge(machine))[1]
            figures["piston_rod.bending_stress"] = abs(slope[X]) * machine.bearing.diameter / 2
        return JointResult.of(parts, figures, of_piston[0])


def _pin_figures(machine: "Compressor", model: PinJoint, state: State) -> dict[str, float]:
    mesh = model.joined.bodies["pin"]
    displacement = state.displacement[model.joined.nodes["pin"]]
    reach = machine.pin.small_end_width / 4
    slope = beam_stress(mesh, displacement, Y, (-reach, reach))[1]
    figures = {
        "pin.load": float(np.linalg.norm(interface_result(model.bosses, state).force)),
        "pin.bending_stress": float(np.linalg.norm(slope)) * machine.pin.diameter / 2,
    }
    if machine.pin.bore_diameter:
        figures["pin.ovalisation"] = ovalisation(mesh, displacement, "outside")
    return figures
