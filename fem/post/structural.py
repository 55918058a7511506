"""Structural stress: where the peak has no bound, the straight line that carries the same force and moment.

Each element edge on a clamp or a sharp corner has a section through the wall. The stress on that is fitted by a line,
and those lines by another along the edge. The result stands in for the stress at the nodes close to the edge.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.spatial import KDTree

from fem.elements.facing import dots
from fem.elements.integrals import TENSOR
from fem.elements.rays import RayPoints, cast, cells_under
from fem.elements.shapes import TO_NODES, tabulate
from fem.model.rigid import pieces
from fem.model.terms import Support, Term
from fem.physics.mirrors import mirrors_of
from fem.post.corner_factors import corner_factors
from fem.post.curvature import hollow_triangles
from fem.post.errors import local_sizes
from fem.post.footprints import Footprints
from fem.post.ligaments import ligaments
from fem.post.necks import Neck, tied_necks
from fem.post.notches import borders_of, held_sides
from fem.post.singular_edges import SingularEdges, singular_edges
from fem.post.stress import law_numbers, von_mises
from geom import Mesh
from geom.mesh import EDGES

ZONE = 0.15  # of the wall's thickness: further from a clamp, the singular part of the stress has died away
WINDOW = 2  # thicknesses along the edge, either way
ACROSS_FIRST_CELLS = (np.arange(4) + 0.5) / 4
NEAREST = 6  # sections that are tried, to see whether a node is in the zone of one
GROOVE_FLOOR = 0.5  # of the thickness: a corner's face that is shorter is the floor of a groove
ALIGNED = np.cos(np.radians(45))  # sections that face more differently are not fitted together

# The components in a section's own axes: across the edge, along it, and through the wall.
ACROSS, ALONG, THROUGH, SHEAR, _, TRANSVERSE = range(6)
_IN_SURFACE = np.isin(np.arange(6), [ACROSS, ALONG, SHEAR])
_TRACTION = np.isin(np.arange(6), [ACROSS, SHEAR, TRANSVERSE])
_VOIGT = (np.array([0, 1, 2, 0, 1, 0]), np.array([0, 1, 2, 1, 2, 2]))


@dataclass(frozen=True, eq=False)
class Linearised:
    """(section, 6), in each section's own axes: the ``membrane`` stress, and the ``bending`` stress at the surface.

    ``footprint`` is the traction there on a clamped patch.
    """

    membrane: np.ndarray
    bending: np.ndarray
    footprint: np.ndarray

    def less(self, other: "Linearised", where: np.ndarray) -> "Linearised":
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return Linearised(*(own - where[:, None] * theirs for own, theirs in pairs))


@dataclass(frozen=True, eq=False)
class StructuralStress:
    """For each of the ``sections``: its ``von_mises`` stress, the ``utilisation`` that counts, and that one's error."""

    sections: "Sections"
    von_mises: np.ndarray
    utilisation: np.ndarray
    errors: np.ndarray


@dataclass(frozen=True, eq=False)
class _Lines:
    """Weights (section, quadrature point) for the ``mean`` stress, and the fitted line's value ``at_surface``.

    Those of ``carried`` turn the shear through the wall into the bending stress that it adds on the way to the edge.
    """

    mean: csr_array
    at_surface: csr_array
    carried: csr_array


class Sections:
    """One for each of the ``edges``, and then some for each neck: those that are ``tied``, and any between corners.

    ``as_notches`` says, by solid, if a sharp corner counts as a tight fillet.
    ``is_near`` marks the nodes whose own stress is not to count. Each section is reported at its ``node``.
    ``narrowing`` is its thickness over that of a curved ligament beside it, which has no section; or else 0.
    """

    def __init__(
        self, mesh: Mesh, edges: SingularEdges, tied: Sequence[Neck], terms: Sequence[Term], as_notches: Sequence[bool]
    ) -> None:
        self._mesh = mesh
        cells = cells_under(mesh, edges.triangle)
        points = cast(mesh, cells, edges.start, edges.inward, law_numbers(mesh))
        thickness = np.bincount(points.ray, points.length, len(cells)) + 1e-9 * mesh.size
        between_corners, narrowing = ligaments(mesh, edges, thickness)
        self._necks = necks = [*tied, *between_corners]

        def with_necks(of_edges: np.ndarray, of_necks: Sequence[object]) -> np.ndarray:
            each = [np.broadcast_to(np.asarray(own), n.read_at.shape) for own, n in zip(of_necks, necks, strict=True)]
            return np.concatenate([of_edges, *each])

        widths = [neck.width for neck in necks]
        self.node = with_necks(edges.nodes[:, 2], [neck.read_at for neck in necks])
        self.solid = with_necks(mesh.solid[cells], [neck.solids[:, 0] for neck in necks])
        self.is_corner = with_necks(edges.is_corner, [neck.is_corner for neck in necks])
        self.thickness = with_necks(thickness, widths)
        lengths = np.linalg.norm(edges.curve[:, 1] - edges.curve[:, 0], axis=1)
        self.edge_length = with_necks(lengths, [local_sizes(mesh)[neck.read_at] for neck in necks])
        strengths = np.array([material.yield_strength for material in mesh.materials])
        self._strength = strengths[self.solid]
        beyond = with_necks(edges.beyond, [neck.solids[:, 1] for neck in necks])
        self._weaker_strength = np.minimum(self._strength, strengths[beyond])
        self.is_near = _near_nodes(mesh, edges, ZONE * np.minimum(thickness, edges.width))
        self.narrowing = with_necks(narrowing, [0] * len(necks))
        self.is_notch = self.is_corner & np.array(as_notches)[self.solid]
        self._poisson = np.array([material.poisson_ratio for material in mesh.materials])[self.solid]
        whole = _with_mirror_image(mesh, terms, edges, thickness)
        is_groove = with_necks(edges.room < GROOVE_FLOOR * whole, [True] * len(necks))
        self._notch_factors = corner_factors(with_necks(whole, widths), is_groove)
        held = np.unique(borders_of(mesh).faces[held_sides(mesh, terms)])
        self._footprints = Footprints(mesh, held, edges.nodes[:, 2])
        self._axes = _axes(edges)
        self._lines = _lines_across_first_cells(mesh, edges, self._axes[:, 0])
        self._along_edge = _edge_fit(edges, self._axes, thickness)

    def linearise(self, stress: np.ndarray) -> Linearised:
        """From the ``stress`` (cell, point, 6) at the quadrature points."""

        def fitted(line_fit: csr_array) -> np.ndarray:
            tensors = (line_fit @ stress.reshape(-1, 6))[:, TENSOR]
            local = self._axes @ tensors @ self._axes.transpose(0, 2, 1)
            return self._along_edge @ local[:, *_VOIGT]

        membrane = fitted(self._lines.mean)
        bending = _IN_SURFACE * (fitted(self._lines.at_surface) - membrane)
        bending[:, ACROSS] += fitted(self._lines.carried)[:, TRANSVERSE]
        by_cell = stress.reshape(-1, 4, 6)
        in_necks = np.zeros((3, len(self.node) - len(membrane), 6))
        if self._necks:
            in_necks[:2, :, _TRACTION] = np.hstack([neck.tractions(self._mesh, by_cell) for neck in self._necks])
        return Linearised(*np.hstack([[membrane, bending, self._footprints.tractions(by_cell)], in_necks]))

    def structural_stress(self, lines: Linearised, gaps: np.ndarray) -> StructuralStress:
        """``gaps`` is the smooth stress less the raw one, at the quadrature points. It is no error in a neck."""
        errors = von_mises(self.stress_over_yield(self.linearise(gaps))).max(axis=0)
        errors[len(self._axes) :] = 0
        return StructuralStress(
            sections=self,
            von_mises=von_mises(self._plain_stresses(lines)).max(axis=0),
            utilisation=von_mises(self.stress_over_yield(lines)).max(axis=0),
            errors=errors,
        )

    def stress_over_yield(self, lines: Linearised) -> np.ndarray:
        """(way, section, 6). It is linear, and the greatest von Mises value of a section is its utilisation."""
        plain = lines.membrane + lines.bending
        tension, bending, shear = self._notch_factors - 1
        in_notch = np.zeros_like(plain)
        in_notch[:, ACROSS] = tension * lines.membrane[:, ACROSS] + bending * lines.bending[:, ACROSS]
        in_notch[:, ALONG] = self._poisson * in_notch[:, ACROSS]  # the strain along the edge is not concentrated
        in_notch[:, SHEAR] = shear * plain[:, SHEAR]
        notched = plain + self.is_notch[:, None] * in_notch
        is_weaker_beyond = self._weaker_strength < self._strength
        passed_on = notched * np.outer(is_weaker_beyond, _TRACTION) / self._weaker_strength[:, None]
        return np.array(
            [*self._plain_stresses(lines) / self._strength[:, None], notched / self._strength[:, None], passed_on]
        )

    def _plain_stresses(self, lines: Linearised) -> np.ndarray:
        """A clamp or a shoulder stops the wall from thinning, which lowers its von Mises stress. That gets no credit.

        At a clamp the shear along the edge is part of that restraint, and the footprint has the rest of it.
        """
        stress = lines.membrane + lines.bending
        unrestrained = np.zeros_like(stress)
        unrestrained[:, ACROSS] = stress[:, ACROSS]
        unrestrained[:, SHEAR] = self.is_corner * stress[:, SHEAR]
        return np.array([stress, unrestrained, lines.footprint])


def sections_of(mesh: Mesh, terms: Sequence[Term], as_notches: Sequence[bool]) -> Sections | None:
    """Those of a mesh under its supports and connections. None if it has no singular edge and no neck."""
    edges = singular_edges(mesh, terms)
    tied = list(tied_necks(mesh, terms))
    return Sections(mesh, edges, tied, terms, as_notches) if len(edges.chain) or tied else None


def _with_mirror_image(mesh: Mesh, terms: Sequence[Term], edges: SingularEdges, thickness: np.ndarray) -> np.ndarray:
    """A wall that ends on a plane of symmetry is twice as thick."""
    ends = edges.start + thickness[:, None] * edges.inward
    is_halved = np.zeros(len(ends), bool)
    for mirror in mirrors_of(mesh, [term for term in terms if isinstance(term, Support)]):
        is_halved |= (mirror.distance(ends) < 0.01 * thickness) & (np.abs(edges.inward @ mirror.normal) > ALIGNED)
    return np.where(is_halved, 2 * thickness, thickness)


def _axes(edges: SingularEdges) -> np.ndarray:
    """(section, 3, 3). The edges of a chain all run one way round their face, so neighbours agree in sense."""
    across = np.cross(edges.curve[:, 1] - edges.curve[:, 0], edges.inward)
    across /= np.linalg.norm(across, axis=1, keepdims=True) + 1e-300
    return np.stack([across, np.cross(edges.inward, across), edges.inward], axis=1)


def _lines_across_first_cells(mesh: Mesh, edges: SingularEdges, across: np.ndarray) -> _Lines:
    """The mean of a few. Stress is in equilibrium on average over a layer of cells, and far from it on their edge."""
    cells = cells_under(mesh, edges.triangle)
    each = []
    for share in ACROSS_FIRST_CELLS:
        shift = share * edges.span
        points = cast(mesh, cells, edges.start + shift, edges.inward, law_numbers(mesh))
        each.append(_line(mesh, edges, points, lever=dots(edges.start + shift - edges.curve[:, 2], across)))
    return _Lines(*(sum(matrices[1:], matrices[0]) / len(each) for matrices in zip(*each, strict=True)))


def _line(mesh: Mesh, edges: SingularEdges, points: RayPoints, lever: np.ndarray) -> tuple[csr_array, ...]:
    """Sections fan out from a curved edge, so each point is weighted by the width that it stands for."""
    count = len(edges.chain)
    ray = points.ray
    shapes = tabulate(points.natural.T).values
    places = np.einsum("pn,pnx->px", shapes, mesh.points[mesh.cells[points.cell]])
    surface = np.where(edges.span.any(axis=1, keepdims=True), edges.curve[:, 2], edges.start)
    depths = dots(places - surface[ray], edges.inward[ray])

    chords = edges.curve[:, 1] - edges.curve[:, 0]
    sagittas = edges.curve[:, :2].mean(axis=1) - edges.curve[:, 2]
    curvatures = 8 * dots(sagittas, edges.inward) / (dots(chords, chords) + 4 * dots(sagittas, sagittas))
    weights = (points.length + 1e-300) * np.abs(1 - curvatures[ray] * depths)
    weights /= np.bincount(ray, weights, count)[ray]
    centres = np.bincount(ray, weights * depths, count)
    offsets = depths - centres[ray]
    variances = np.bincount(ray, weights * offsets**2, count) + (1e-6 * mesh.size) ** 2

    def summed(shares: np.ndarray) -> csr_array:
        columns = 4 * points.cell[:, None] + np.arange(4)
        entries = shares[:, None] * (shapes @ TO_NODES)
        return csr_array((entries.ravel(), (ray.repeat(4), columns.ravel())), (count, 4 * len(mesh.cells)))

    over_modulus = centres / variances  # the section's area over its modulus in bending
    at_surface = weights * (1 - offsets * over_modulus[ray])
    return summed(weights), summed(at_surface), summed(weights * (lever * over_modulus)[ray])


def _edge_fit(edges: SingularEdges, axes: np.ndarray, thickness: np.ndarray) -> csr_array:
    """(section, section): a least-squares plane through the neighbours within a window, read at each one's place.

    It evens out the singular point where two edges meet, and keeps a stress that varies as in a beam.
    """
    count = len(thickness)
    places = edges.curve[:, 2]
    lengths = np.linalg.norm(edges.curve[:, 1] - edges.curve[:, 0], axis=1)
    neighbours = KDTree(places).query_ball_point(places, WINDOW * thickness)
    own = np.repeat(np.arange(count), [len(each) for each in neighbours])
    other = np.concatenate([np.empty(0, int), *neighbours]).astype(int)
    is_alike = (edges.chain[own] == edges.chain[other]) & (dots(axes[own, 0], axes[other, 0]) > ALIGNED)
    is_alike |= own == other
    own = own[is_alike]
    other = other[is_alike]

    offsets = np.einsum("pax,px->pa", axes[own, 1:], places[other] - places[own]) / thickness[own, None]
    basis = np.column_stack([np.ones(len(own)), offsets])
    weights = lengths[other] / np.bincount(own, lengths[other], count)[own]
    moments = np.tile(np.diag([0, 1e-3, 1e-3]), (count, 1, 1))  # so that a straight edge has no slope across itself
    np.add.at(moments, own, weights[:, None, None] * basis[:, :, None] * basis[:, None, :])
    return csr_array((weights * dots(np.linalg.inv(moments)[own, 0], basis), (own, other)), (count, count))


def _near_nodes(mesh: Mesh, edges: SingularEdges, radii: np.ndarray) -> np.ndarray:
    """Those on the edges, half an element from them, or within their ``radii``; but none of another notch."""
    is_near = np.zeros(len(mesh.points), bool)
    is_near[edges.nodes[edges.is_square]] = True
    is_near[mesh.cells[:, 4:][is_near[mesh.cells[:, EDGES]].any(axis=2)]] = True
    is_hollow = hollow_triangles(mesh)
    is_near[mesh.surface[is_hollow]] = False  # a hole in a thin plate may have no other nodes
    piece = pieces(mesh)
    for number in np.unique(piece[edges.nodes[:, 2]]):
        own = piece[edges.nodes[:, 2]] == number
        is_near[piece == number] |= _within(mesh.points[piece == number], edges.curve[own], radii[own])

    is_on_edge = np.zeros(len(mesh.points), bool)
    is_on_edge[edges.nodes] = True
    meets_an_edge = np.isin(mesh.surface_face, mesh.surface_face[is_on_edge[mesh.surface].any(axis=1)])
    is_near[mesh.surface[is_hollow & ~meets_an_edge]] = False
    return is_near | is_on_edge


def _within(points: np.ndarray, curves: np.ndarray, radii: np.ndarray) -> np.ndarray:
    chords = curves[:, 1] - curves[:, 0]
    reach = (radii + np.linalg.norm(chords, axis=1)).max()
    distances, nearest = KDTree(curves[:, 2]).query(points, NEAREST, distance_upper_bound=reach)
    point, rank = np.nonzero(np.isfinite(distances))
    edge = nearest[point, rank]
    offsets = points[point] - curves[edge, 2]
    shares = np.clip(dots(offsets, chords[edge]) / dots(chords, chords)[edge], -0.5, 0.5)
    is_within = np.linalg.norm(offsets - shares[:, None] * chords[edge], axis=1) < radii[edge]
    return np.isin(np.arange(len(points)), point[is_within])
