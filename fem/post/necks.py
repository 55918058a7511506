"""Narrow necks: the force and moment that pass through one, spread over its own area as in a beam's section.

A neck has no length, so the walls on either side are thick, and no section through them sees it. Its force and moment
come from nodal forces, which are in equilibrium on any mesh.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from fem.elements.facing import Facing, Spots, unit
from fem.elements.integrals import internal_forces
from fem.elements.mortar import triangle_areas
from fem.elements.rays import cells_under
from fem.linalg.restraint import rigid_modes
from fem.model.terms import Support, Term
from fem.physics.connections import Bonded
from geom import Mesh

WHOLE = 0.9  # of its faces: a patch that covers as much is that body's own section, and is checked as such
FILLED = 0.8  # of the rectangle with the same second moments: a patch with as much area reaches as far as that does
THINNEST = 1e-6  # of its polar moment: the least that a sliver's second moment counts as
_ANGLES = np.linspace(0, 2 * np.pi, 32, endpoint=False)  # round a neck: in each direction its furthest point is read
_AROUND = np.array([np.cos(_ANGLES), np.sin(_ANGLES)])


@dataclass(frozen=True, eq=False)
class Neck:
    """The ``cells`` on one side bear on its ``nodes``, whose forces the ``modes`` sum to a force and a moment.

    ``spreading`` (place, 3, 6) takes those to the normal traction and two shears, at some places round its rim. Each
    place is reported at a node, ``read_at``, and has its ``solids`` on the two sides.
    """

    cells: np.ndarray
    nodes: np.ndarray
    modes: np.ndarray
    spreading: np.ndarray
    read_at: np.ndarray
    solids: np.ndarray
    width: float
    is_corner: bool

    def tractions(self, mesh: Mesh, stress: np.ndarray) -> np.ndarray:
        """(2, place, 3): those of the force, and of the moment; from the stress at the quadrature points."""
        passed = np.einsum("nxk,nx->k", self.modes, internal_forces(mesh, stress, self.cells)[self.nodes])
        return np.array([self.spreading[..., :3] @ passed[:3], self.spreading[..., 3:] @ passed[3:]])


class Shape:
    """That of a neck, from quadrature ``points`` and their ``areas``. Its ``axes`` are columns, the longest last."""

    def __init__(self, points: np.ndarray, areas: np.ndarray) -> None:
        self.area = float(areas.sum())
        self.centre = areas @ points / self.area
        arms = points - self.centre
        variances, self.axes = np.linalg.eigh((arms.T * areas) @ arms / self.area)
        self.variances = np.maximum(variances, THINNEST * max(variances.sum(), self.area))
        self.half_sides = np.sqrt(3 * self.variances)  # of the box with the same second moments
        self.width = float(2 * self.half_sides[1])

    def furthest(self, points: np.ndarray) -> np.ndarray:
        """The rows of those that lie round the rim."""
        scaled = ((points - self.centre) @ self.axes / self.half_sides)[:, 1:]
        return np.unique((scaled @ _AROUND).argmax(axis=0))

    def out_to_rim(self, points: np.ndarray) -> np.ndarray:
        """Quadrature points stop short of it."""
        if self.area < FILLED * 4 * self.half_sides[1:].prod():
            return points
        local = (points - self.centre) @ self.axes
        local[:, 1:] *= np.maximum(self.half_sides / (np.abs(local).max(axis=0) + 1e-30), 1)[1:]
        narrowest = np.ptp(local[:, 1:] / self.half_sides[1:] @ _AROUND, axis=0).min()  # a square's axes lie any way
        local[:, 1:] *= 2 / np.clip(narrowest, 1, 2)
        return self.centre + local @ self.axes.T

    def spreading(self, points: np.ndarray, normals: np.ndarray) -> np.ndarray:
        """As a ``Neck`` has it."""
        compliance = np.eye(6) / self.area
        compliance[3:, 3:] = self.axes / (self.area * (self.variances.sum() - self.variances)) @ self.axes.T
        most_across = self.axes.T[np.abs(normals @ self.axes).argmin(axis=1)]
        across = unit(np.cross(normals, most_across))
        frames = np.stack([normals, np.cross(across, normals), across], axis=1)
        return frames @ rigid_modes(points, self.centre) @ compliance


def joined_by_nodes(mesh: Mesh, rows: np.ndarray) -> np.ndarray:
    """For each row of nodes, a number that those share which are linked by having nodes in common."""
    links = (np.ones(rows.size), (rows[:, 0].repeat(rows.shape[1]), rows.ravel()))
    return connected_components(csr_array(links, (len(mesh.points),) * 2), directed=False)[1][rows[:, 0]]


def tied_necks(mesh: Mesh, terms: Sequence[Term]) -> Iterator[Neck]:
    """One for each patch of a bond that is less than a face of either body."""
    patches = [patch for term in terms if isinstance(term, Bonded) for patch in _patches(term.mortar(mesh).facing)]
    if not patches:
        return
    users = np.zeros(len(mesh.points), int)
    for term in terms:
        if isinstance(term, Support):
            users[term.nodes(mesh)] += 1
    for patch in patches:
        for side in _sides(patch):
            users[np.unique(side.nodes)] += 1
    face_areas = np.bincount(mesh.surface_face, triangle_areas(mesh, np.arange(len(mesh.surface))))
    for patch in patches:
        if all(patch.areas.sum() < WHOLE * face_areas[np.unique(side.faces)].sum() for side in _sides(patch)):
            yield from _tied_neck(mesh, patch, users)


def _sides(patch: Facing) -> tuple[Spots, Spots]:
    assert patch.far
    return patch.near, patch.far


def _patches(facing: Facing) -> list[Facing]:
    patch = joined_by_nodes(facing.near.mesh, np.hstack([side.nodes[:, :3] for side in _sides(facing)]))
    return [facing.where(patch == number) for number in np.unique(patch)]


def _tied_neck(mesh: Mesh, patch: Facing, users: np.ndarray) -> Iterator[Neck]:
    """Once for each body. It is summed where fewer nodes have other ``users``, whose forces would count as its own."""
    nodes = min((np.unique(side.nodes) for side in _sides(patch)), key=lambda own: (users[own] > 1).mean())
    cells = np.flatnonzero(np.isin(mesh.cells, nodes).any(axis=1))
    shape = Shape(patch.near.points, patch.areas)
    rim = shape.furthest(patch.near.points)
    places = shape.out_to_rim(patch.near.points[rim])
    for side in _sides(patch):
        around = side.nodes[rim]
        nearest = np.linalg.norm(mesh.points[around] - places[:, None], axis=2).argmin(axis=1)
        yield Neck(
            cells=cells,
            nodes=nodes,
            modes=rigid_modes(mesh.points[nodes], shape.centre),
            spreading=shape.spreading(places, patch.normals[rim]),
            read_at=around[np.arange(len(rim)), nearest],
            solids=mesh.solid[cells_under(mesh, side.triangles[rim])][:, None].repeat(2, axis=1),
            width=shape.width,
            is_corner=False,
        )
