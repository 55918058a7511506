"""The solid's stiffness as a product, worked out cell by cell each time that it is wanted.

That reads an eighth of the bytes that its matrix has, and memory is what a product waits for. Cells go through in
batches, with the innermost loop across the batch, so that the processor works on many at once.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fem.elements import integrals
from fem.elements.shapes import STIFFNESS_RULE, gradients, to_linear
from fem.elements.submesh import mesh_on
from fem.linalg.blocks import BlockMatrix
from fem.linalg.matrix import Unassembled
from fem.linalg.threads import each_on_a_thread, in_parallel, kernel
from geom.mesh import EDGES, Mesh

LANES = 64  # cells in a batch; its work arrays fit in the nearest cache
STRAIGHT = 1e-8  # of its length: a bow in an edge that single precision cannot tell
_DERIVATIVES = STIFFNESS_RULE.derivatives.transpose(0, 2, 1).reshape(12, 10).copy()  # (point and axis, node)


class _Batches(NamedTuple):
    """Cells of one ``elasticity`` that touch the rows from ``start`` to ``stop``, which one thread owns.

    ``nodes`` is (batch, node, lane). ``inverses`` is (batch, point, 3, 3, lane): J⁻¹ times the root of the point's
    volume. Straight cells need it at only one point.
    """

    start: int
    stop: int
    elasticity: np.ndarray
    nodes: np.ndarray
    inverses: np.ndarray


@dataclass(frozen=True, eq=False)
class CellStiffness(Unassembled):
    """``elasticity`` (solid, 6, 6) gives stress from strain, with engineering shear strains."""

    mesh: Mesh
    elasticity: np.ndarray

    def __post_init__(self) -> None:
        integrals.point_volumes(self.mesh, STIFFNESS_RULE)  # refuses inverted cells

    def __matmul__(self, field: np.ndarray) -> np.ndarray:
        if field.ndim == 3:
            return np.stack([self @ field[..., case] for case in range(field.shape[2])], axis=2)
        is_single = field.dtype == np.float32
        motion = np.ascontiguousarray(field, np.float32 if is_single else float).reshape(-1)
        forces = np.empty_like(motion)
        derivatives = _DERIVATIVES.astype(motion.dtype)

        def on_own_rows(groups: list[_Batches]) -> None:
            forces[3 * groups[0].start : 3 * groups[0].stop] = 0
            for batches in groups:
                _add_product(batches, derivatives, motion, forces)

        each_on_a_thread(on_own_rows, self._single if is_single else self._double)
        return forces.reshape(field.shape)

    def assembled(self, cells: np.ndarray | None = None) -> BlockMatrix:
        return integrals.stiffness_matrix(self.mesh, self.elasticity, cells)

    def diagonal(self) -> np.ndarray:
        return integrals.stiffness_diagonal(self.mesh, self.elasticity)

    def between_corners(self, cells: np.ndarray, corner_number: np.ndarray) -> BlockMatrix:
        return integrals.linear_stiffness_matrix(self.mesh, self.elasticity, cells, corner_number)

    def on(self, nodes: np.ndarray) -> "CellStiffness":
        solids = np.unique(self.mesh.solid[np.isin(self.mesh.cells[:, 0], nodes)])
        return CellStiffness(mesh_on(self.mesh, nodes), self.elasticity[solids])

    @cached_property
    def _double(self) -> list[list[_Batches]]:
        return self._for_each_thread(np.float64, is_straight=np.zeros(len(self.mesh.cells), bool))

    @cached_property
    def _single(self) -> list[list[_Batches]]:
        is_straight = np.empty(len(self.mesh.cells), bool)
        in_parallel(_find_straight, len(is_straight), self.mesh.points, self.mesh.cells, is_straight)
        return self._for_each_thread(np.float32, is_straight)

    def _for_each_thread(self, precision: type, is_straight: np.ndarray) -> list[list[_Batches]]:
        mesh = self.mesh
        volumes = integrals.point_volumes(mesh, STIFFNESS_RULE)
        kinds = 2 * mesh.solid + is_straight

        def batches_of(cells: np.ndarray, start: int, stop: int) -> _Batches:
            padded = np.pad(cells, (0, -len(cells) % LANES), constant_values=-1).reshape(-1, LANES)
            points = 1 if is_straight[cells[0]] else 4
            inverses: np.ndarray = np.zeros((len(padded), points, 3, 3, LANES), precision)
            _invert(cells, mesh.points, mesh.cells, STIFFNESS_RULE.derivatives, volumes, inverses)
            nodes = np.ascontiguousarray(mesh.cells[padded].transpose(0, 2, 1), np.uint32)
            return _Batches(start, stop, self.elasticity[mesh.solid[cells[0]]].astype(precision), nodes, inverses)

        def groups_of(start: int, stop: int) -> list[_Batches]:
            cells = np.flatnonzero(((start <= mesh.cells) & (mesh.cells < stop)).any(axis=1))
            return [batches_of(cells[kinds[cells] == kind], start, stop) for kind in np.unique(kinds[cells])]

        return in_parallel(groups_of, len(mesh.points))


@kernel
def _find_straight(start: int, stop: int, points: np.ndarray, cells: np.ndarray, is_straight: np.ndarray) -> None:
    for cell in range(start, stop):
        bow = length = 0.0
        for edge in range(6):
            for j in range(3):
                one = points[cells[cell, EDGES[edge, 0]], j]
                other = points[cells[cell, EDGES[edge, 1]], j]
                bow = max(bow, abs(points[cells[cell, 4 + edge], j] - (one + other) / 2))
                length = max(length, abs(one - other))
        is_straight[cell] = bow < STRAIGHT * length


@kernel
def _invert(
    chosen: np.ndarray,
    points: np.ndarray,
    cells: np.ndarray,
    derivatives: np.ndarray,
    volumes: np.ndarray,
    inverses: np.ndarray,
) -> None:
    """A row of J⁻¹ is the gradient of a reference coordinate, which is a corner's linear shape function."""
    g = np.empty((10, 3))
    for place, cell in enumerate(chosen):
        batch, lane = divmod(place, LANES)
        for q in range(inverses.shape[1]):
            gradients(points, cells[cell], derivatives[q], g)
            to_linear(g)
            root = np.sqrt(volumes[cell, q])
            for r in range(3):
                for j in range(3):
                    inverses[batch, q, r, j, lane] = root * g[r + 1, j]


@kernel
def _add_product(batches: _Batches, derivatives: np.ndarray, x: np.ndarray, y: np.ndarray) -> None:
    """Unsigned indices spare numba its test for negative ones."""
    one, three = np.uint64(1), np.uint64(3)
    at_nodes = np.empty((3, 10, LANES), x.dtype)  # displacements, and then forces
    at_points = np.empty((3, 12, LANES), x.dtype)  # their reference gradients, and then what works on those
    for batch in range(len(batches.nodes)):
        nodes = batches.nodes[batch]
        for n in range(10):
            for lane in range(LANES):
                at = three * np.uint64(nodes[n, lane])
                at_nodes[0, n, lane] = x[at]
                at_nodes[1, n, lane] = x[at + one]
                at_nodes[2, n, lane] = x[at + one + one]
        for i in range(3):
            for r in range(12):
                for lane in range(LANES):
                    total = derivatives[r, 0] * at_nodes[i, 0, lane]
                    for n in range(1, 10):
                        total += derivatives[r, n] * at_nodes[i, n, lane]
                    at_points[i, r, lane] = total
        for q in range(4):
            inverse = batches.inverses[batch, q % batches.inverses.shape[1]]
            _hooke(inverse.reshape(-1), batches.elasticity, at_points.reshape(-1)[3 * q * LANES :])
        for i in range(3):
            for n in range(10):
                for lane in range(LANES):
                    total = derivatives[0, n] * at_points[i, 0, lane]
                    for r in range(1, 12):
                        total += derivatives[r, n] * at_points[i, r, lane]
                    at_nodes[i, n, lane] = total
        for n in range(10):
            for lane in range(LANES):
                if batches.start <= nodes[n, lane] < batches.stop:
                    at = three * np.uint64(nodes[n, lane])
                    y[at] += at_nodes[0, n, lane]
                    y[at + one] += at_nodes[1, n, lane]
                    y[at + one + one] += at_nodes[2, n, lane]


@kernel
def _hooke(inverse: np.ndarray, d: np.ndarray, field: np.ndarray) -> None:
    """At one point of each cell: from the reference gradients of u, v and w to the stress that works on them."""
    u, v, w = 0, 12 * LANES, 24 * LANES
    law = (_row(d, 0), _row(d, 1), _row(d, 2), _row(d, 3), _row(d, 4), _row(d, 5))
    for lane in range(LANES):
        r, s, t = _get(inverse, lane), _get(inverse, 3 * LANES + lane), _get(inverse, 6 * LANES + lane)
        ux, uy, uz = _combine(_get(field, u + lane), r, s, t)
        vx, vy, vz = _combine(_get(field, v + lane), r, s, t)
        wx, wy, wz = _combine(_get(field, w + lane), r, s, t)
        strain = (ux, vy, wz, uy + vx, vz + wy, uz + wx)
        xx, yy, zz = _dot(law[0], strain), _dot(law[1], strain), _dot(law[2], strain)
        xy, yz, xz = _dot(law[3], strain), _dot(law[4], strain), _dot(law[5], strain)
        _put(field, u + lane, (xx, xy, xz), r, s, t)
        _put(field, v + lane, (xy, yy, yz), r, s, t)
        _put(field, w + lane, (xz, yz, zz), r, s, t)


Numbers = tuple[float, ...]


@kernel
def _row(d: np.ndarray, i: int) -> Numbers:
    return d[i, 0], d[i, 1], d[i, 2], d[i, 3], d[i, 4], d[i, 5]


@kernel
def _dot(a: Numbers, b: Numbers) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3] + a[4] * b[4] + a[5] * b[5]


@kernel
def _get(field: np.ndarray, at: int) -> Numbers:
    """One lane's three components."""
    return field[at], field[at + LANES], field[at + 2 * LANES]


@kernel
def _combine(a: Numbers, r: Numbers, s: Numbers, t: Numbers) -> Numbers:
    return (
        a[0] * r[0] + a[1] * s[0] + a[2] * t[0],
        a[0] * r[1] + a[1] * s[1] + a[2] * t[1],
        a[0] * r[2] + a[1] * s[2] + a[2] * t[2],
    )


@kernel
def _put(field: np.ndarray, at: int, a: Numbers, r: Numbers, s: Numbers, t: Numbers) -> None:
    field[at] = a[0] * r[0] + a[1] * r[1] + a[2] * r[2]
    field[at + LANES] = a[0] * s[0] + a[1] * s[1] + a[2] * s[2]
    field[at + 2 * LANES] = a[0] * t[0] + a[1] * t[1] + a[2] * t[2]
