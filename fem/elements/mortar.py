"""The mortar form of an interface: its traction is linear on the near side's triangles, and its gap is met on average.

Each corner node there has a hat function. The corner of a six-node triangle takes no share of a uniform pressure, so
the shape functions themselves will not do.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, diags_array, kron, vstack

from fem.elements.faces import solid_of_nodes
from fem.elements.facing import TOUCHING, Facing, dots, unit
from geom import Mesh

LEAST_COVER = 0.15  # a hat with less of its area in the interface joins a neighbour, or its pressure would be noise
ON_EACH_OTHER = 1e-12  # m


@dataclass(frozen=True, eq=False, kw_only=True)
class Mortar:
    """An interface, by its hats.

    Attributes:
        areas: Its integral.
        points: Its centroid.
        frames: (hat, 3, 3): its normal, out of the near side, and two directions across.
        gaps: Its mean gap.
        least_gap: That of the whole interface, where its sides are closest.
        stiffness: Roughly that of one layer of elements under it, in N/m.
        sides: (hat, 2): the CAD face on the near side, and one on the far side; 0 for a rigid one.
        opening: (hat, unknown): the mean motion of the far side from the near one, along the normal.
        sliding: (2 · hat, unknown): the same, in the two directions across.
        rows: Both of those, for a tie: no rigid motion of the two sides together moves them at all.
        jump: (hat, node): the mean of a scalar field on the far side, less that on the near one.
        triangles: The rows of the mesh's surface that lie mostly in the interface, on the near side.
        hats: (triangle, 3): the hat at each of their corners.
        triangle_gaps: The mean gap of each of those triangles.
        triangle_opening: (triangle, unknown): the mean motion along its normal.
        near_nodes: The nodes of the near side.
        facing: The points over which it is integrated.
    """

    areas: np.ndarray
    points: np.ndarray
    frames: np.ndarray
    gaps: np.ndarray
    least_gap: float
    stiffness: np.ndarray
    sides: np.ndarray
    opening: csr_array
    sliding: csr_array
    rows: csr_array
    jump: csr_array
    triangles: np.ndarray
    hats: np.ndarray
    triangle_gaps: np.ndarray
    triangle_opening: csr_array
    near_nodes: np.ndarray
    facing: Facing


def triangle_areas(mesh: Mesh, triangles: np.ndarray) -> np.ndarray:
    """Between their corners."""
    a, b, c = mesh.points[mesh.surface[triangles, :3]].transpose(1, 0, 2)
    return np.linalg.norm(np.cross(b - a, c - a), axis=1) / 2


def mortar_of(facing: Facing) -> Mortar:
    near = facing.near
    mesh = near.mesh
    triangles, owner = np.unique(near.triangles, return_inverse=True)
    whole_areas = triangle_areas(mesh, triangles)
    weights = facing.areas[:, None] * np.column_stack([1 - near.reference.sum(axis=1), near.reference])
    hats = _number_hats(mesh, triangles, whole_areas, owner, weights)
    hat_at = hats[owner]
    areas = np.bincount(hat_at.ravel(), weights.ravel())
    shares = weights / areas[hat_at]

    def averaging(factors: np.ndarray | float) -> csr_array:
        """(hat, point), with a factor on each of a point's three hats."""
        starts = np.arange(0, shares.size + 1, 3)
        return csr_array(((shares * factors).ravel(), hat_at.ravel(), starts), (len(shares), len(areas))).T.tocsr()

    mean = averaging(1.0)
    frames = _frames(unit(mean @ facing.normals))
    normals = facing.normals[:, None]
    along = unit(frames[hat_at, 1] - dots(frames[hat_at, 1], normals)[..., None] * normals)
    motion = _RelativeMotion(facing)
    opening = motion.along(normals, averaging, is_across=False)
    across = [motion.along(each, averaging, is_across=True) for each in (along, np.cross(normals, along))]
    held = [opening, *across]
    if facing.far and np.abs(facing.far.points - near.points).max() > ON_EACH_OTHER:
        held = [exact_for_rigid_motion(rows, mean @ abs(near.shapes()), mesh.points) for rows in held]
    by_hat = np.arange(2 * len(areas)).reshape(2, -1).T.ravel()

    a_point = np.zeros(len(areas), int)
    a_point[hat_at] = np.arange(len(hat_at))[:, None]
    far_faces = facing.far.faces if facing.far else np.zeros(len(hat_at), int)
    covered = np.bincount(owner, facing.areas)
    is_mostly_in = covered > whole_areas / 2
    by_triangle = csr_array((facing.areas / covered[owner], (owner, np.arange(len(owner)))))[is_mostly_in]
    return Mortar(
        areas=areas,
        points=mean @ near.points,
        frames=frames,
        gaps=mean @ facing.gaps,
        least_gap=float(facing.gaps.min()),
        stiffness=areas * (mean @ (_moduli(facing) / np.sqrt(2 * whole_areas[owner]))),
        sides=np.column_stack([near.faces[a_point], far_faces[a_point]]),
        opening=opening,
        sliding=vstack(across, format="csr")[by_hat],
        rows=vstack([held[0], vstack(held[1:], format="csr")[by_hat]], format="csr"),
        jump=mean @ motion.jump,
        triangles=triangles[is_mostly_in],
        hats=hats[is_mostly_in],
        triangle_gaps=by_triangle @ facing.gaps,
        triangle_opening=motion.along(normals, lambda factors: by_triangle * factors.T, is_across=False),
        near_nodes=np.unique(mesh.surface[triangles]),
        facing=facing,
    )


def exact_for_rigid_motion(rows: csr_array, nearby: csr_array, points: np.ndarray) -> csr_array:
    """The rows, less what a rigid turn of both sides stretches them by, as it does across a gap between curved faces.

    The turn is measured on the nodes that ``nearby`` (row, node) has entries for.
    """
    count = rows.shape[0]
    entries = rows.tocoo()
    levers = np.cross(points[entries.col // 3] - points[nearby.indices[0]], np.eye(3)[entries.col % 3])
    stretches = np.column_stack([np.bincount(entries.row, entries.data * lever, count) for lever in levers.T])
    owner = np.repeat(np.arange(count), np.diff(nearby.indptr))
    total = csr_array((np.ones(len(owner)), np.arange(len(owner)), nearby.indptr))
    arms = points[nearby.indices]
    arms -= (total @ arms / np.diff(nearby.indptr)[:, None])[owner]
    moments = (total @ (arms[:, :, None] * arms[:, None, :]).reshape(-1, 9)).reshape(-1, 3, 3)
    inertias = np.trace(moments, axis1=1, axis2=2)[:, None, None] * np.eye(3) - moments
    weights = np.cross(np.einsum("rij,rj->ri", np.linalg.pinv(inertias, hermitian=True), stretches)[owner], arms)
    unknowns = 3 * nearby.indices[:, None] + np.arange(3)
    return csr_array(rows - csr_array((weights.ravel(), unknowns.ravel(), 3 * nearby.indptr), shape=rows.shape))


def _number_hats(
    mesh: Mesh, triangles: np.ndarray, whole_areas: np.ndarray, owner: np.ndarray, weights: np.ndarray
) -> np.ndarray:
    """(triangle, 3). A node has a hat on each CAD face, as the traction may jump from one to the next."""
    labels = mesh.surface_face[triangles, None].astype(np.int64) * len(mesh.points) + mesh.surface[triangles, :3]
    hats = np.unique(labels, return_inverse=True)[1].reshape(-1, 3)
    covered = np.bincount(hats[owner].ravel(), weights.ravel())
    is_slight = covered < LEAST_COVER * np.bincount(hats.ravel(), np.repeat(whole_areas / 3, 3))

    # A slight hat joins the best covered one of the triangle that holds most of it.
    strongest = np.take_along_axis(hats, covered[hats].argmax(axis=1)[:, None], axis=1)
    order = np.argsort(np.bincount(owner, weights.sum(axis=1)))
    joins = np.empty(len(covered), int)
    joins[hats[order]] = strongest[order]
    joins[~is_slight] = np.flatnonzero(~is_slight)
    return np.unique(joins[joins][hats], return_inverse=True)[1].reshape(-1, 3)


def _frames(normals: np.ndarray) -> np.ndarray:
    along = unit(np.cross(normals, np.eye(3)[np.abs(normals).argmin(axis=1)]))
    return np.stack([normals, along, np.cross(normals, along)], axis=1)


def _moduli(facing: Facing) -> np.ndarray:
    """At each point, Young's modulus of the two sides in series."""
    mesh = facing.near.mesh
    at_nodes = np.array([material.youngs_modulus for material in mesh.materials])[solid_of_nodes(mesh)]
    return 1 / np.sum([1 / at_nodes[side.nodes[:, 0]] for side in (facing.near, facing.far) if side], axis=0)


class _RelativeMotion:
    """That of the far side from the near one. Across a gap the near side carries it on an arm, so moments balance."""

    def __init__(self, facing: Facing) -> None:
        near = self._near = facing.near
        self.jump = facing.far.shapes() - near.shapes() if facing.far else -near.shapes()
        self._arms = dots(facing.far.points - near.points, facing.normals) if facing.far else np.zeros(1)

    def along(self, directions: np.ndarray, averaging: Callable[[np.ndarray], csr_array], is_across: bool) -> csr_array:
        """(hat, unknown), for ``directions`` (point, hat of that point, 3)."""
        by_axis = [averaging(directions[..., axis]) @ self.jump for axis in range(3)]
        if is_across and np.abs(self._arms).max() > TOUCHING:
            near = self._near
            normals = unit(near.area_vectors)
            reciprocals = np.cross(near.tangents[:, ::-1] * [[1], [-1]], normals[:, None])
            reciprocals /= np.linalg.norm(near.area_vectors, axis=1)[:, None, None]
            for by in range(2):  # the normal tilts by minus the gradient of the motion along it
                lever = averaging(self._arms[:, None] * dots(directions, reciprocals[:, by, None]))
                for axis in range(3):
                    by_axis[axis] += lever @ (diags_array(normals[:, axis]) @ near.shapes(by))
        x, y, z = (kron(each, np.eye(3)[[axis]], format="csr") for axis, each in enumerate(by_axis))
        rows = x + y + z
        rows.eliminate_zeros()
        return csr_array(rows)
