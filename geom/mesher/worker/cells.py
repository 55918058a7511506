"""gmsh's ten-node tetrahedra as arrays, with the distorted ones mended."""

import gmsh
import numpy as np

from geom.mesher.worker.model import Model, node_coordinates
from geom.mesher.worker.skin import worst_beyond

# gmsh's numbers for element types.
TET10 = 11
TRIANGLE6 = 9
GMSH_TO_VTK = [0, 1, 2, 3, 4, 5, 6, 7, 9, 8]  # gmsh alone has the last two nodes the other way
EDGES = np.array([[0, 1], [1, 2], [0, 2], [0, 3], [1, 3], [2, 3]])

# Smallest over largest Jacobian in a cell; zero or less is an inverted cell.
LEAST_JACOBIAN = 0.03
# Each pass moves a distorted cell's mid-side nodes this share of the way to their chords. All passes make it straight.
STRAIGHTENING = 0.4
STRAIGHTENING_PASSES = 25
STRAIGHT_WITHIN = 1e-9  # mm


class Cells:
    """A distorted cell first has its hidden edges bent to suit. If that fails it ``is_straightened``, skin and all."""

    def __init__(self, model: Model) -> None:
        self.points = node_coordinates()
        blocks = [gmsh.model.mesh.getElementsByType(TET10, solid) for solid in model.solids]
        self._tags = np.concatenate([tags for tags, _ in blocks])
        self.nodes = np.concatenate([nodes for _, nodes in blocks]).reshape(-1, 10).astype(np.int64)[:, GMSH_TO_VTK]
        self.solid = np.repeat(np.arange(len(blocks)), [len(tags) for tags, _ in blocks])
        self._on_the_cad = self.points.copy()
        self._bulges = np.linalg.norm(self.points[self.nodes[:, 4:]] - self._chord_middles(self.nodes), axis=2)
        self.jacobians = np.ones(len(self.nodes))
        self.is_straightened = np.zeros(len(self.nodes), bool)

        self._measure(self._bulges.max(axis=1) > STRAIGHT_WITHIN)
        if self._is_distorted().any():
            self._bend(model)
            self._straighten()
        self.qualities = gmsh.model.mesh.getElementQualities(self._tags, "gamma")
        self.thicknesses = _thicknesses(self.points[self.nodes[:, :4]])
        self.volume = sum(_volume(solid) for solid in model.solids)

    def _is_distorted(self) -> np.ndarray:
        return ~(self.jacobians >= LEAST_JACOBIAN)  # NaN counts too

    def _chord_middles(self, cells: np.ndarray) -> np.ndarray:
        return self.points[cells[:, EDGES]].mean(axis=2)

    def _measure(self, chosen: np.ndarray) -> None:
        if chosen.any():
            least = gmsh.model.mesh.getElementQualities(self._tags[chosen], "minDetJac")
            most = gmsh.model.mesh.getElementQualities(self._tags[chosen], "maxDetJac")
            self.jacobians[chosen] = least / np.abs(most)

    def _move(self, nodes: np.ndarray, places: np.ndarray) -> None:
        self.points[nodes] = places
        for node in np.unique(nodes):
            gmsh.model.mesh.setNode(node, self.points[node], [])
        self._measure(np.isin(self.nodes[:, 4:], nodes).sum(axis=1) > 0)

    def _bend(self, model: Model) -> None:
        from geom.mesher.worker.untangle import untangled

        self._move(*untangled(self.points, self.nodes, self._is_distorted(), _freedoms(model, len(self.points))))

    def _straighten(self) -> None:
        for _ in range(STRAIGHTENING_PASSES):
            is_distorted = self._is_distorted()
            if not is_distorted.any():
                return
            self.is_straightened |= is_distorted
            cells = self.nodes[is_distorted]
            places = (1 - STRAIGHTENING) * self.points[cells[:, 4:]] + STRAIGHTENING * self._chord_middles(cells)
            self._move(cells[:, 4:], places)

    def _edges(self, chosen: np.ndarray, which: np.ndarray) -> np.ndarray:
        return self.points[np.take_along_axis(self.nodes[chosen], EDGES[which], axis=1)]

    def curved_edges(self, chosen: np.ndarray) -> np.ndarray:
        """The ends of the edge of each chosen cell that the CAD bent most."""
        return self._edges(chosen, self._bulges[chosen].argmax(axis=1))

    def longest_edges(self, chosen: np.ndarray) -> np.ndarray:
        ends = self.points[self.nodes[chosen][:, EDGES]]
        return self._edges(chosen, np.linalg.norm(ends[:, :, 0] - ends[:, :, 1], axis=2).argmax(axis=1))

    def most_straightened(self, allowed: float) -> np.ndarray:
        """The curved edges of the cells that lost most, so that the rest lose about ``allowed`` mm³."""
        chosen = np.flatnonzero(self.is_straightened)
        middles = self.nodes[chosen, 4:]
        is_on_a_curve = self._bulges[chosen] > STRAIGHT_WITHIN
        moves = np.linalg.norm(self.points[middles] - self._on_the_cad[middles], axis=2) * is_on_a_curve
        corners = self.points[self.nodes[chosen, :4]]
        sides = corners[:, 1:] - corners[:, :1]
        areas = np.linalg.norm(np.cross(sides, np.roll(sides, 1, axis=1)), axis=2).max(axis=1) / 2
        return self.curved_edges(chosen[worst_beyond(areas * moves.sum(axis=1) / 3, allowed / 2)])


def _thicknesses(corners: np.ndarray) -> np.ndarray:
    """Roughly each cell's least height, over its longest edge."""
    longest = np.linalg.norm(corners[:, EDGES[:, 0]] - corners[:, EDGES[:, 1]], axis=2).max(axis=1)
    sides = corners[:, 1:] - corners[:, :1]
    largest_base = np.linalg.norm(np.cross(sides, np.roll(sides, 1, axis=1)), axis=2).max(axis=1)
    return np.linalg.det(sides) / (largest_base * longest)


def _freedoms(model: Model, node_count: int) -> np.ndarray:
    """(node, 3, 3): the projector onto the ways in which it can move, and leave the shape as it is."""
    freedoms = np.zeros((node_count, 3, 3))
    for solid in model.solids:
        freedoms[gmsh.model.mesh.getNodes(3, solid, returnParametricCoord=False)[0]] = np.eye(3)
    for surface in model.face_numbers:
        if gmsh.model.getType(2, surface) == "Plane":
            normal = gmsh.model.getNormal(surface, [0, 0])
            nodes, _, _ = gmsh.model.mesh.getNodes(2, surface, returnParametricCoord=False)
            freedoms[nodes] = np.eye(3) - np.outer(normal, normal)
    return freedoms


def _volume(solid: int) -> float:
    """Of one solid's cells, by Gauss quadrature."""
    quadrature_points, weights = gmsh.model.mesh.getIntegrationPoints(TET10, "Gauss3")
    _, determinants, _ = gmsh.model.mesh.getJacobians(TET10, quadrature_points, solid)
    cell_volumes = determinants.reshape(-1, len(weights)) @ weights
    return float(cell_volumes.sum())


def surface_triangles(model: Model) -> tuple[np.ndarray, np.ndarray]:
    """Each outer triangle's nodes, and the number of its face, from 1."""
    outer = sorted((face, surface) for surface, face in model.face_numbers.items() if face)
    blocks = [gmsh.model.mesh.getElementsByType(TRIANGLE6, surface)[1].reshape(-1, 6) for _, surface in outer]
    face_numbers = np.repeat([face for face, _ in outer], [len(block) for block in blocks])
    return np.concatenate(blocks).astype(np.int64), face_numbers
