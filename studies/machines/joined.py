"""Bodies that were meshed apart, put together to press on each other, and nodal loads that leave each in balance."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

import fem
from fem.analyses.contact.history import History
from fem.elements.integrals import mass_matrix
from fem.linalg.restraint import rigid_modes
from fem.model.rigid import resultant
from fem.model.state import State
from fem.model.system import System
from fem.model.terms import Load, Support, Vector
from geom import Mesh


@dataclass(frozen=True, eq=False)
class _NodalLoad(Load):
    forces: np.ndarray

    def nodal_forces(self, system: System) -> np.ndarray:
        return self.forces


class Joined:
    """Each body's mesh, moved to its one of the ``places``. No two bodies share a face's name.

    ``nodes`` and ``first_solid`` say where each body is in the joined ``mesh``.
    """

    def __init__(
        self,
        bodies: Mapping[str, Mesh],
        places: Mapping[str, Vector],
        contacts: Sequence[fem.Contact],
        supports: Sequence[Support] = (),
    ) -> None:
        self.bodies = bodies
        self.nodes: dict[str, slice] = {}
        self.first_solid: dict[str, int] = {}
        moved = []
        nodes = solids = faces = 0
        for name, body in bodies.items():
            moved.append(_renumbered(body, np.asarray(places.get(name, (0, 0, 0))), nodes, solids, faces))
            self.nodes[name] = slice(nodes, nodes + len(body.points))
            self.first_solid[name] = solids
            nodes += len(body.points)
            solids += len(body.materials)
            faces += int(body.surface_face.max())

        self.mesh = replace(
            moved[0],
            points=np.concatenate([body.points for body in moved]),
            cells=np.concatenate([body.cells for body in moved]),
            solid=np.concatenate([body.solid for body in moved]),
            surface=np.concatenate([body.surface for body in moved]),
            surface_face=np.concatenate([body.surface_face for body in moved]),
            materials=tuple(material for body in moved for material in body.materials),
            names=tuple(name for name, body in bodies.items() for _ in body.materials),
            faces={name: numbers for body in moved for name, numbers in body.faces.items()},
            exact={number: face for body in moved for number, face in body.exact.items()},
            volume=sum(body.volume for body in moved),
            is_adapted=any(body.is_adapted for body in moved),
        )
        self.structure = fem.Structure(self.mesh, supports, many_solves=True, connections=contacts)

    def solve(self, loads: Mapping[str, np.ndarray]) -> State:
        """Under nodal forces on some of the bodies."""
        forces = np.zeros_like(self.mesh.points)
        for name, own in loads.items():
            forces[self.nodes[name]] = own
        history = History(self.structure.tightening, [_NodalLoad(forces)])
        if history.path.at(1).has_run_away:
            raise fem.SolveError(f"the contact between {' and '.join(self.bodies)} found no equilibrium")
        return history.state(1)


def _renumbered(mesh: Mesh, shift: np.ndarray, nodes: int, solids: int, faces: int) -> Mesh:
    """Moved, and numbered on from so many nodes, solids and faces."""
    return replace(
        mesh,
        points=mesh.points + shift,
        cells=mesh.cells + nodes,
        solid=mesh.solid + solids,
        surface=mesh.surface + nodes,
        surface_face=mesh.surface_face + faces,
        faces={name: tuple(number + faces for number in numbers) for name, numbers in mesh.faces.items()},
        exact={number + faces: replace(face, origin=face.origin + shift) for number, face in mesh.exact.items()},
    )


def inertia(mesh: Mesh, acceleration: np.ndarray) -> np.ndarray:
    """D'Alembert's nodal forces, for an acceleration at each node."""
    return -(mass_matrix(mesh) @ np.broadcast_to(acceleration, mesh.points.shape))


def with_resultant(
    mesh: Mesh, forces: np.ndarray, force: np.ndarray, through: Vector, among: np.ndarray | None = None
) -> np.ndarray:
    """The nodal ``forces``, with the rigid-body inertia that makes them add up to one ``force`` ``through`` a point.

    ``among`` marks the nodes that take that inertia, if not all do.
    """
    centre = np.asarray(through, float)
    motions = rigid_modes(mesh.points, centre)
    accelerated = motions if among is None else motions * among[:, None, None]
    momenta = (mass_matrix(mesh) @ accelerated.reshape(len(motions), -1)).reshape(motions.shape)
    lacking = np.r_[force, np.zeros(3)] - resultant(mesh.points, forces, centre)
    return forces + momenta @ np.linalg.solve(np.einsum("nxa,nxb->ab", motions, momenta), lacking)
