"""Half of an eye or a plate, pressed by elastic pins that fit its bores without play or friction.

Each pin is twice as long as its bore. A fork's cheeks press evenly along the ends that stand out, as in EN 1993-1-8.
Vectors in the linkage's plane are complex numbers, x + iz.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

import fem
from fem.elements.faces import surface
from fem.model.rigid import resultant
from fem.model.state import State
from fem.post.stress import Recovery, jump_round, recover
from fem.post.structural import Sections, sections_of
from geom import Mesh, Part
from geom.grades import Strength
from geom.parts.hoist_joints import half_pin
from studies.checks.strength import cannot_tell, peak_uncertainty
from studies.machines.joined import Joined, with_resultant
from studies.machines.tipper.strength.fe.meshes import Mesher
from studies.refinement.series import Level, Series

X, Y, Z = range(3)
PART = "part"  # the body that has the bores; no pin of a built-in hoist has that name
# Element sizes, as shares of a pin's diameter.
BORE_SIZE = 0.14
PIN_SIZE = 0.22


@dataclass(frozen=True)
class Pin:
    centre: complex
    diameter: float
    strength: Strength


@dataclass(frozen=True, eq=False)
class Peak:
    """The stress of one body at the tip ``angle`` that is worst for it. ``series`` has the whole model's mesh."""

    series: Series[None]
    stress: Recovery
    angle: float

    def is_in_doubt(self, required: float) -> bool:
        uncertainty = peak_uncertainty(self.series, "max_von_mises", self.stress, None)
        return cannot_tell(self.stress.safety_factor, uncertainty.share, required)


class PinnedPart:
    """``part`` has the face "middle", a bore named for each of the ``pins``, and any faces that are ``held``.

    ``width`` is the whole part's, along the pins. ``size`` is that of its elements, away from the bores.
    """

    def __init__(
        self,
        mesher: Mesher,
        part: Part,
        strength: Strength,
        pins: Mapping[str, Pin],
        *,
        width: float,
        size: float,
        held: Sequence[str] = (),
    ) -> None:
        self.pins = pins
        self._width = width
        self._strengths = (strength, *(pin.strength for pin in pins.values()))
        in_bores = {name: BORE_SIZE * pin.diameter for name, pin in pins.items()}
        bodies = {PART: mesher.mesh(part, strength, size, in_bores), **self._pin_meshes(mesher)}
        places = {name: (pin.centre.real, 0, pin.centre.imag) for name, pin in pins.items()}
        self.contacts = {name: fem.Contact(faces=(f"{name} outside", name)) for name in pins}
        self._middles = {name: fem.Symmetry(f"{name} middle") for name in pins}
        supports = [*self._middles.values(), *(fem.Symmetry(face) for face in ("middle", *held))]
        with mesher.job.stage("assemble", f"Assembling {mesher.name}"):
            self.joined = Joined(bodies, places, list(self.contacts.values()), supports)

    def _pin_meshes(self, mesher: Mesher) -> dict[str, Mesh]:
        """Pins of one size are meshed once. Each one's faces get its name."""
        by_diameter: dict[float, Mesh] = {}
        meshes = {}
        for name, pin in self.pins.items():
            if pin.diameter not in by_diameter:
                with mesher.job.stage("cad", f"Building a pin of {mesher.name}"):
                    part = half_pin(pin.diameter, 2 * self._width, pin.strength.material)
                by_diameter[pin.diameter] = mesher.mesh(part, pin.strength, PIN_SIZE * pin.diameter)
            mesh = by_diameter[pin.diameter]
            meshes[name] = replace(mesh, faces={f"{name} {face}": numbers for face, numbers in mesh.faces.items()})
        return meshes

    def under(self, forces: Mapping[str, complex]) -> State:
        """With those forces of the forks on the whole pins."""
        return self.joined.solve({name: self._from_cheek(name, force / 2) for name, force in forces.items()})

    def _from_cheek(self, name: str, force: complex) -> np.ndarray:
        """Nodal forces: a pressure that goes as the cosine round the pin, and is even along the cheek."""
        mesh = self.joined.bodies[name]
        outside = surface(mesh, f"{name} outside")
        vector = np.array([force.real, 0, force.imag])
        in_cheek = outside.points[:, Y] > self._width / 2
        cheek_area = self.pins[name].diameter * self._width / 2
        pressure = 4 / np.pi * np.maximum(-outside.normals @ vector, 0) / cheek_area * in_cheek
        nodal = outside.load(-pressure[:, None] * outside.normals)
        return with_resultant(mesh, nodal, vector, through=(0, 3 * self._width / 4, 0))  # the cells are ragged

    def pin_moment(self, name: str, state: State) -> float:
        """The bending moment in the middle of a pin, which its plane of symmetry holds."""
        centre = self.pins[name].centre
        held = state.forces_of(self._middles[name]) * [0, 1, 0]
        moment = resultant(state.mesh.points, held, np.array([centre.real, 0, centre.imag]))[3:]
        return float(np.linalg.norm(moment))

    def nodes_of(self, *bodies: str) -> np.ndarray:
        """Marks them among the nodes of the joined mesh."""
        marked = np.zeros(len(self.joined.mesh.points), bool)
        for body in bodies:
            marked[self.joined.nodes[body]] = True
        return marked

    @cached_property
    def _sections(self) -> Sections | None:
        """Where a bore's edge presses on its pin the stress has no bound, and the structural stress counts."""
        mesh = self.joined.mesh
        return sections_of(mesh, self.joined.structure.model.all_terms, [True] * len(mesh.materials))

    def peaks(self, states: Mapping[float, State], regions: Sequence[np.ndarray]) -> list[Peak]:
        """For each region of marked nodes, the worst of the ``states``, which are by tip angle."""
        mesh = self.joined.mesh
        series = Series(mesh, None, (Level(mesh.size, mesh.real_size, mesh.dofs, {}),), 0.0, self._strengths)
        stresses = {angle: recover(mesh, each.displacement, sections=self._sections) for angle, each in states.items()}
        peaks = []
        for region in regions:
            highest = {angle: stress.utilisation[region].max() for angle, stress in stresses.items()}
            angle = max(highest, key=highest.__getitem__)
            peaks.append(Peak(series, _within(region, stresses[angle], states[angle]), angle))
        return peaks


def _within(region: np.ndarray, stress: Recovery, state: State) -> Recovery:
    """The same stress, with a utilisation only at the nodes of the ``region``, and the jump round that one's peak."""
    mesh = state.mesh
    counts = np.ones(len(region), bool)
    structural = stress.structural
    if structural:
        counts = ~structural.sections.is_near
        structural = replace(structural, utilisation=structural.utilisation * region[structural.sections.node])
    own = replace(stress, utilisation=stress.utilisation * region, structural=structural)

    section = own.governing_section
    if structural and section is not None:
        return replace(own, peak_jump=float(structural.errors[section] / structural.utilisation[section]))
    node = int(own.utilisation.argmax())
    return replace(own, peak_jump=jump_round(mesh, node, state.displacement, stress.stress, counts))
