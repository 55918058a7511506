"""The oil film between a body and the rigid bore that guides it, in the body's own coordinates."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.spatial import KDTree
from skfem import MeshTri

from fem.elements.facing import Spots
from fem.laws.oil import RoughOil
from fem.physics.film import Film, Squeeze
from geom import Mesh

BOTH_HALVES = 2  # the film's mesh lies on one side of the plane of motion
_CANDIDATES = 24  # triangles, among which a point is sought


@dataclass(frozen=True, eq=False)
class FilmState:
    """The film at one instant: nodal values on its mesh. ``friction`` is forces on the body, along z."""

    gap: np.ndarray
    oil_pressure: np.ndarray
    asperity_pressure: np.ndarray
    friction: np.ndarray

    @property
    def pressure(self) -> np.ndarray:
        return self.oil_pressure + self.asperity_pressure


class GuideFilm:
    """A film on a cylindrical face about z. Like the pressure basis, it is symmetric about the x-z plane.

    Args:
        body: The body's mesh.
        face: The name of its guided face.
        unrolled: The film's mesh: x is the angle from the body's +x, from 0 to π, and y is the body's z.
        oil: Its laws.
        clearance: The gap at any heights, when the body is centred and unloaded.
        boundary_friction: The coefficient of friction between asperities.

    Attributes:
        areas: Each of the film's nodes' share of the face, on both halves.
        inward: (film node, unknown) how far each node moves away from the bore.
        axial: (film node, unknown) how far it moves along z.
    """

    def __init__(
        self,
        body: Mesh,
        face: str,
        unrolled: MeshTri,
        oil: RoughOil,
        clearance: Callable[[np.ndarray], np.ndarray],
        boundary_friction: float,
    ) -> None:
        self.angles, self.heights = unrolled.p
        self.radius = float(np.hypot(*body.points[body.nodes(face), :2].T).mean())
        self.clearance = clearance(self.heights)
        self.boundary_friction = boundary_friction
        self.film = Film(unrolled.scaled([self.radius, 1]), _open_nodes(unrolled), oil)
        self.areas = BOTH_HALVES * self.film.areas

        inward = []
        axial = []
        for angles in (self.angles, -self.angles):
            shapes = self._spots(body, face, angles).shapes()
            inward.append(_along(shapes, -np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])))
            axial.append(_along(shapes, np.tile([0, 0, 1], (len(angles), 1))))
        self.inward = (inward[0] + inward[1]) / BOTH_HALVES
        self.axial = (axial[0] + axial[1]) / BOTH_HALVES

    @property
    def points(self) -> np.ndarray:
        """The film's nodes in the body's frame."""
        return np.column_stack([self.radius * np.cos(self.angles), self.radius * np.sin(self.angles), self.heights])

    def state(self, gap: np.ndarray, speed: float, squeeze: Squeeze) -> FilmState:
        """For a bore that slides past the body at this speed along z."""
        return self.with_pressure(gap, speed, self.film.pressure(gap, speed, squeeze))

    def with_pressure(self, gap: np.ndarray, speed: float, oil_pressure: np.ndarray) -> FilmState:
        """The same, when the oil's pressure is known."""
        asperity_pressure, _ = self.film.oil.asperity_pressure(gap)
        drag = BOTH_HALVES * self.film.drag(gap, speed, oil_pressure)
        rubbing = np.sign(speed) * self.boundary_friction * self.areas * asperity_pressure
        return FilmState(gap, oil_pressure, asperity_pressure, friction=drag + rubbing)

    def oil_heat(self, state: FilmState, speed: float) -> float:
        """The power that the oil dissipates."""
        return BOTH_HALVES * self.film.heat(state.gap, speed, state.oil_pressure)

    def _spots(self, body: Mesh, face: str, angles: np.ndarray) -> Spots:
        """The places on the body's face at these angles and the film's heights."""
        numbers = np.flatnonzero(np.isin(body.surface_face, body.faces[face]))
        corners = body.points[body.surface[numbers, :3]]
        targets = np.column_stack([self.radius * np.cos(angles), self.radius * np.sin(angles), self.heights])
        _, near = KDTree(corners.mean(axis=1)).query(targets, min(_CANDIDATES, len(numbers)))

        # Each candidate, unrolled about its target: (target, candidate, corner, 2).
        bearings = corners[near, :, 0] + 1j * corners[near, :, 1]
        around = self.radius * np.angle(bearings * np.exp(-1j * angles)[:, None, None])
        flat = np.stack([around, corners[near, :, 2] - self.heights[:, None, None]], axis=-1)
        sides = (flat[:, :, 1:] - flat[:, :, :1]).swapaxes(-1, -2)
        reference = (np.linalg.pinv(sides) @ -flat[:, :, 0, :, None])[..., 0]
        depth = np.minimum(reference.min(axis=2), 1 - reference.sum(axis=2))
        best = np.arange(len(targets)), depth.argmax(axis=1)

        # A node of the film's stepped outline may lie just off the face, and then takes the edge's motion.
        inside = np.maximum(reference[best], 0)
        inside /= np.maximum(inside.sum(axis=1, keepdims=True), 1)
        return Spots(body, numbers[near[best]], inside)


def _open_nodes(unrolled: MeshTri) -> np.ndarray:
    """Those on the film's edges, other than in the plane of symmetry."""
    edges = unrolled.facets[:, unrolled.boundary_facets()]
    middles = unrolled.p[0, edges].mean(axis=0)
    in_plane = np.isclose(middles, 0) | np.isclose(middles, np.pi)
    return np.unique(edges[:, ~in_plane])


def _along(shapes: csr_array, directions: np.ndarray) -> csr_array:
    """(point, unknown) the displacement along each point's direction, from (point, node) shape functions."""
    entries = shapes.tocoo()
    values = entries.data[:, None] * directions[entries.row]
    columns = 3 * entries.col[:, None] + np.arange(3)
    shape = (shapes.shape[0], 3 * shapes.shape[1])
    return csr_array((values.ravel(), (np.repeat(entries.row, 3), columns.ravel())), shape=shape)
