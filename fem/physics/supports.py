"""Ways to hold a part, on its named faces.

Each also takes the keyword ``name``, under which its reaction is given; by default that is its face's name.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, diags_array

from fem.elements.cylinders import Cylinder, cylinder, cylinders, require_cylinder
from fem.elements.faces import cad_faces, mean_normals, node_normals, triangles_of
from fem.elements.interfaces import on_rigid
from fem.elements.mortar import Mortar
from fem.errors import ModelError
from fem.linalg.matrix import Entries, Matrix
from fem.linalg.restraint import NodalHold
from fem.model.state import State
from fem.model.terms import Support, Vector, as_vector
from fem.physics.contact import Touching
from fem.physics.levers import pin_stiffness
from geom import Mesh

FLATNESS = 1e-5  # radians by which the normals of a flat face may differ
ROUGH_NORMALS = (0.01, 0.1)  # radians: the least and most that those of a free-form face are taken to be off by


def _cylinders(mesh: Mesh, support: Support) -> list[Cylinder]:
    return [found for found in cylinders(mesh, support.face) if found] if isinstance(support.face, str) else []


class _Rigid(Support):
    """Holds nodes still. It stands for a frame or a pin, unless it is bonded."""

    def load_stiffness(self, state: State) -> Matrix:
        pins = _cylinders(state.mesh, self)
        return sum((pin_stiffness(state.mesh, pin, state.forces_of(self)) for pin in pins), Matrix())

    def one_sided_triangles(self, mesh: Mesh) -> np.ndarray:
        """A bore holds a pin or a bolt, even if it is fixed."""
        if isinstance(self.face, str) and not self.is_bonded:
            return mesh.triangles(self.face)
        bores = [found.triangles for found in _cylinders(mesh, self) if found.is_bore]
        return np.vstack([super().one_sided_triangles(mesh), *bores])


class _AlongAxes(_Rigid):
    axes: str
    move: Vector | None

    @property
    def is_bonded(self) -> bool:
        return set(self.axes) == set("xyz")

    @property
    def has_singular_rim(self) -> bool:
        return len(self.axes) > 1

    def holds(self, mesh: Mesh) -> Iterator[NodalHold]:
        if not self.axes or set(self.axes) - set("xyz"):
            raise ModelError(f"axes to hold are x, y and z, not {self.axes!r}")
        nodes = self.nodes(mesh)
        for axis in self.axes:
            yield nodes, np.eye(3)["xyz".index(axis)]

    def imposed_motion(self) -> np.ndarray:
        move = np.zeros(3) if self.move is None else as_vector(self.move, "a support's motion")
        for axis, distance in zip("xyz", move, strict=True):
            if distance and axis not in self.axes:
                raise ModelError(f"the support on {self.face!r} cannot move it along {axis}, which it does not hold")
        return move


@dataclass(frozen=True)
class Fixed(_AlongAxes):
    """No motion, as if welded to something rigid.

    Args:
        face: A face's name, or two names for the edge between those faces.
        move: A displacement to impose instead, in m. It acts in static analysis, and so in buckling and preload.
        name: The name under which its reaction is given. By default, the face's.
    """

    move: Vector | None = None
    axes = "xyz"


@dataclass(frozen=True)
class Hold(_AlongAxes):
    """No motion along some of the axes.

    Args:
        face: A face's name, or two names for the edge between those faces.
        axes: Those that it holds, such as "xz".
        move: A displacement to impose instead, in m, which is zero along the other axes.
        name: The name under which its reaction is given. By default, the face's.
    """

    axes: str
    move: Vector | None = None


@dataclass(frozen=True)
class Sliding(_Rigid):
    """No motion along the normal: a frictionless wall, which pulls as readily as it pushes.

    Args:
        face: The face's name.
        name: The name under which its reaction is given. By default, the face's.
    """

    face: str

    def holds(self, mesh: Mesh) -> Iterator[NodalHold]:
        for number in cad_faces(mesh, self.face):
            if round_face := cylinder(mesh, (number,)):
                yield round_face.nodes, round_face.axis.radial(mesh.points[round_face.nodes])
            else:
                yield mean_normals(mesh, triangles_of(mesh, (number,)))

    def angular_tolerance(self, mesh: Mesh) -> float:
        """Normals are exact on planes and cylinders; on other faces, neighbouring triangles disagree."""
        worst = 0.0
        for number in cad_faces(mesh, self.face):
            triangles = triangles_of(mesh, (number,))
            normals = node_normals(mesh, triangles).reshape(-1, 3)
            if np.ptp(normals, axis=0).max() > FLATNESS and not cylinder(mesh, (number,)):
                _, first, slot = np.unique(triangles.ravel(), return_index=True, return_inverse=True)
                disagreement = np.linalg.norm(normals - normals[first][slot], axis=1).max()
                worst = max(worst, np.clip(2 * disagreement, *ROUGH_NORMALS))
        return worst


@dataclass(frozen=True)
class Symmetry(Support):
    """A plane where the part goes on as its mirror image, loads and all: no motion along the normal.

    Args:
        face: The name of one or more flat faces.
        name: The name under which its reaction is given. By default, the face's.
    """

    face: str

    @property
    def is_bonded(self) -> bool:
        return True

    def holds(self, mesh: Mesh) -> Iterator[NodalHold]:
        for number in cad_faces(mesh, self.face):
            triangles = triangles_of(mesh, (number,))
            normals = node_normals(mesh, triangles).reshape(-1, 3)
            if np.ptp(normals, axis=0).max() > FLATNESS:
                raise ModelError(f"a plane of symmetry needs a flat face, and {self.face!r} is curved")
            yield np.unique(triangles), normals[0]


@dataclass(frozen=True)
class Pinned(_Rigid, Touching):
    """A cylindrical face on a rigid pin, about which it turns. Of several holes, each has its own pin.

    Args:
        face: The face's name.
        slides: A direction in which the pin is free to move, as in a slot. Without it, the pin stays put.
        contact: Whether it only pushes, as a real pin of the hole's own size does. It then needs ``solve_contact``.
            The hole's mean position along the pin is still held.
        friction: Coulomb's coefficient, with ``contact``.
        name: The name under which its reaction is given. By default, the face's.
    """

    face: str
    slides: Vector | None = None
    contact: bool = False
    friction: float = 0.0

    def __post_init__(self) -> None:
        if self.friction and not self.contact:
            raise ModelError("a pin has friction only with contact")
        if self.contact and self.slides is not None:
            raise ModelError("a pin with contact cannot slide; give the force of a moving pin as a bearing load")

    @property
    def has_singular_rim(self) -> bool:
        return not self.contact

    @property
    def is_one_sided(self) -> bool:
        return self.contact

    def one_sided_triangles(self, mesh: Mesh) -> np.ndarray:
        return np.empty((0, 6), int) if self.contact else super().one_sided_triangles(mesh)

    def mortar(self, mesh: Mesh) -> Mortar | None:
        return on_rigid(mesh, cad_faces(mesh, self.face)) if self.contact else None

    def locating_rows(self, mesh: Mesh, supports: Sequence[Support]) -> list[csr_array]:
        """A hole that ends on a plane of symmetry is held already, and must be free to thicken from there."""
        holds = [hold for support in supports for hold in support.holds(mesh)]

        def is_held(pin: Cylinder) -> bool:
            return any(
                (np.isin(nodes, pin.nodes) & (np.abs(np.dot(directions, pin.axis.direction)) > 0.5)).any()
                for nodes, directions in holds
            )

        loose = [pin for pin in self._pins(mesh) if not is_held(pin)]
        return [csr_array(pin.surface.spreading[:, :3] @ pin.axis.direction[:, None]).T for pin in loose]

    def _pins(self, mesh: Mesh) -> list[Cylinder]:
        return [require_cylinder(found, self.face, "a pinned support") for found in cylinders(mesh, self.face)]

    def holds(self, mesh: Mesh) -> Iterator[NodalHold]:
        for pin in [] if self.contact else self._pins(mesh):
            yield pin.nodes, pin.axis.radial(mesh.points[pin.nodes])
            yield pin.nodes, pin.axis.direction

    def freedoms(self, mesh: Mesh) -> Iterator[np.ndarray]:
        if self.slides is None:
            return
        direction = as_vector(self.slides, "the direction in which a pin slides")
        if not direction.any():
            raise ModelError("the direction in which a pin slides cannot be (0, 0, 0)")
        for pin in self._pins(mesh):
            motion = np.zeros_like(mesh.points)
            motion[pin.nodes] = direction
            yield motion


@dataclass(frozen=True)
class Resting(Support, Touching):
    """A rigid frame of the face's own shape, which can only push. It needs ``solve_contact``.

    Args:
        face: The face's name.
        friction: Coulomb's coefficient.
        name: The name under which its reaction is given. By default, the face's.
    """

    face: str
    friction: float = 0.0

    @property
    def is_one_sided(self) -> bool:
        return True

    def mortar(self, mesh: Mesh) -> Mortar:
        return on_rigid(mesh, cad_faces(mesh, self.face))


@dataclass(frozen=True)
class Elastic(Support):
    """A bed of springs, bonded to the face.

    Args:
        face: The face's name.
        stiffness: That of the whole bed in every direction, in N/m.
        name: The name under which its reaction is given. By default, the face's.
    """

    face: str
    stiffness: float

    @property
    def is_bonded(self) -> bool:
        return True

    def one_sided_triangles(self, mesh: Mesh) -> np.ndarray:
        """On a bore or a journal it may stand for a pin or a bearing."""
        return np.vstack([super().one_sided_triangles(mesh), *(found.triangles for found in _cylinders(mesh, self))])

    def stiffness_matrix(self, mesh: Mesh) -> Matrix:
        """Uniform traction on a six-node triangle loads its mid-sides alone, so the springs are there."""
        if not 0 < self.stiffness < np.inf:
            raise ModelError(f"the elastic support on {self.face!r} needs a positive stiffness")
        triangles = mesh.triangles(self.face)
        a, b, c = mesh.points[triangles[:, :3]].transpose(1, 0, 2)
        areas = np.repeat(np.linalg.norm(np.cross(b - a, c - a), axis=1), 3)
        shares = np.bincount(triangles[:, 3:].ravel(), areas, len(mesh.points)) / areas.sum()
        return Matrix.of(Entries(diags_array(np.repeat(self.stiffness * shares, 3), format="csr")))
