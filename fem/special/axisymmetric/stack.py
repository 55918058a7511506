"""Elastic bodies of revolution made of rectangles, stacked along z, in frictionless one-sided contact.

All bodies are cut from one grid, so their nodes match where they touch. The stiffness is factorised once and
condensed to a compliance between those nodes; each load case then solves only for the contact forces.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.linalg import cholesky, solve_triangular
from scipy.optimize import nnls
from scipy.sparse import block_diag
from scipy.sparse.linalg import splu
from skfem import Basis, BilinearForm, ElementQuad2, ElementVector, FacetBasis, LinearForm, MeshQuad
from skfem.helpers import ddot, sym_grad, trace
from skfem.models.elasticity import lame_parameters

COARSENING = 6  # the largest elements, over those at edges and corners
# Times E and the element size: a spring far too weak to matter, so that a body has a place before it touches another.
GROUNDING = 1e-7
_SAME_PLACE = 1e-10  # m


@dataclass(frozen=True)
class Block:
    """A rectangle of the section, from ``r[0]`` to ``r[1]`` and from ``z[0]`` to ``z[1]``."""

    r: tuple[float, float]
    z: tuple[float, float]
    youngs_modulus: float
    poisson_ratio: float

    def holds(self, r: np.ndarray, z: np.ndarray) -> np.ndarray:
        """Whether each point lies inside."""
        return (self.r[0] < r) & (r < self.r[1]) & (self.z[0] < z) & (z < self.z[1])


@dataclass(frozen=True)
class ContactPair:
    """The ``upper`` body rests on the ``lower`` one at z = ``level``, between the two radii ``r``."""

    upper: str
    lower: str
    level: float
    r: tuple[float, float]


@dataclass(frozen=True, eq=False)
class Section:
    """One body's fields.

    Attributes:
        corners: (element, 4, 2) the (r, z) of each element's corners.
        displacement: (element, 4, 2) their displacement.
        axial_stress: Each element's mean σz.
    """

    corners: np.ndarray
    displacement: np.ndarray
    axial_stress: np.ndarray


@dataclass(frozen=True, eq=False)
class StackState:
    """The ``displacement`` of every unknown, and each contact pair's nodal ``contact_forces``, from the inside out."""

    displacement: np.ndarray
    contact_forces: list[np.ndarray]


@dataclass(frozen=True, eq=False)
class Body:
    """``lam`` and ``mu`` are Lamé's parameters at the quadrature points."""

    basis: Basis
    lam: np.ndarray
    mu: np.ndarray
    first_unknown: int


@dataclass(frozen=True, eq=False)
class _Annulus:
    """The axial unknowns on a flat ring, from the inside out, with their radii and shares of its area."""

    unknowns: np.ndarray
    radii: np.ndarray
    areas: np.ndarray


class Stack:
    """Bodies that touch. Nothing holds them, so loads must balance.

    Args:
        bodies: Each body's blocks, by name. Blocks of one body are bonded, and where they overlap the first counts.
        contacts: Where the bodies may touch.
        size: The element size at every edge and corner.

    Attributes:
        bodies: Each one's mesh and material, by name.
        contacts: As given.
        dofs: The number of unknowns.
        radii: For each contact pair, the radii of its nodes.
        areas: For each contact pair, its nodes' shares of its area.
    """

    def __init__(self, bodies: Mapping[str, Sequence[Block]], contacts: Sequence[ContactPair], size: float) -> None:
        blocks = [block for body in bodies.values() for block in body]
        grid = _common_grid(blocks, contacts, size)
        self.bodies: dict[str, Body] = {}
        self.contacts = contacts
        self.dofs = 0
        for name, body_blocks in bodies.items():
            self.bodies[name] = _cut_body(grid, body_blocks, first_unknown=self.dofs)
            self.dofs += int(self.bodies[name].basis.N)

        softest = min(block.youngs_modulus for block in blocks)
        self._factorise(grounding_stiffness=GROUNDING * softest * size)
        self._condense(contacts)

    def ring_load(self, body: str, level: float, span: tuple[float, float]) -> np.ndarray:
        """The load vector of one newton along z, spread evenly over a flat ring.

        Args:
            body: The name of the body that is loaded.
            level: The ring's z. The grid's nearest line is taken.
            span: Its inner and outer radius.
        """
        levels = np.unique(self.bodies[body].basis.mesh.p[1])
        nearest = levels[np.abs(levels - level).argmin()]
        ring = self._annulus(body, nearest, span)
        return np.bincount(ring.unknowns, ring.areas / ring.areas.sum(), self.dofs)

    def solve(self, interferences: Sequence[float], loads: np.ndarray | None = None) -> StackState:
        """Find the contact forces of least complementary energy, with none below zero.

        Args:
            interferences: How far each contact pair overlaps before anything deforms.
            loads: A load vector that is in balance.
        """
        free_motion = np.zeros(self.dofs) if loads is None else self._solve_without_contact(loads)
        opening = free_motion[self._upper] - free_motion[self._lower]
        node_counts = [len(radii) for radii in self.radii]
        penetration = np.repeat(interferences, node_counts) - opening

        # With C = RᵀR, the least of ½ fᵀC f − fᵀδ is the least of |R f − R⁻ᵀδ|: non-negative least squares.
        target = solve_triangular(self._compliance_root, penetration, trans="T")
        forces, _ = nnls(self._compliance_root, target, maxiter=50 * len(penetration))
        displacement = free_motion + self._influence @ forces
        return StackState(displacement, np.split(forces, self._pair_starts))

    def axial_displacement(self, state: StackState, *, upper: bool) -> list[np.ndarray]:
        """For each contact pair, that of the nodes on its upper or on its lower side."""
        unknowns = self._upper if upper else self._lower
        return np.split(state.displacement[unknowns], self._pair_starts)

    def sections(self, state: StackState) -> list[Section]:
        """Each body's fields in that state."""
        return [_section(body, state.displacement) for body in self.bodies.values()]

    def _factorise(self, grounding_stiffness: float) -> None:
        matrices = []
        self._free = np.ones(self.dofs, bool)
        for body in self.bodies.values():
            matrix = _elasticity.assemble(body.basis, lam=body.lam, mu=body.mu).tolil()
            matrix[1, 1] += grounding_stiffness  # on the first node, along z
            matrices.append(matrix)
            # The axis does not move sideways. Unknowns alternate between r and z.
            nodes_on_axis = np.flatnonzero(body.basis.doflocs[0, ::2] < _SAME_PLACE)
            self._free[body.first_unknown + 2 * nodes_on_axis] = False
        stiffness = block_diag(matrices, "csc")
        self._factor = splu(stiffness[self._free][:, self._free], "MMD_AT_PLUS_A", diag_pivot_thresh=0)

    def _condense(self, contacts: Sequence[ContactPair]) -> None:
        """Find the response to a unit force between each two nodes that may touch, and from it their compliance."""
        upper_faces = [self._annulus(pair.upper, pair.level, pair.r) for pair in contacts]
        lower_faces = [self._annulus(pair.lower, pair.level, pair.r) for pair in contacts]
        self.radii = [face.radii for face in upper_faces]
        self.areas = [face.areas for face in upper_faces]
        self._upper = np.concatenate([face.unknowns for face in upper_faces])
        self._lower = np.concatenate([face.unknowns for face in lower_faces])
        self._pair_starts = np.cumsum([len(radii) for radii in self.radii])[:-1]

        columns = np.arange(len(self._upper))
        unit_forces = np.zeros((self.dofs, len(columns)))
        unit_forces[self._upper, columns] = 1
        unit_forces[self._lower, columns] = -1
        self._influence = self._solve_without_contact(unit_forces)
        compliance = self._influence[self._upper] - self._influence[self._lower]
        self._compliance_root = cholesky((compliance + compliance.T) / 2)

    def _solve_without_contact(self, loads: np.ndarray) -> np.ndarray:
        displacement = np.zeros_like(loads)
        displacement[self._free] = self._factor.solve(loads[self._free])
        return displacement

    def _annulus(self, name: str, level: float, span: tuple[float, float]) -> _Annulus:
        body = self.bodies[name]
        basis = body.basis
        inner, outer = span

        def on_ring(midpoints: np.ndarray) -> np.ndarray:
            r, z = midpoints
            return (abs(z - level) < _SAME_PLACE) & (inner < r) & (r < outer)

        facets = basis.mesh.facets_satisfying(on_ring)
        areas = _unit_axial_traction.assemble(FacetBasis(basis.mesh, basis.elem, facets=facets))
        radii = basis.doflocs[0]
        axial = basis.get_dofs(facets).all("u^2")
        axial = axial[np.argsort(radii[axial])]
        return _Annulus(unknowns=body.first_unknown + axial, radii=radii[axial], areas=areas[axial])


@BilinearForm
def _elasticity(u: Any, v: Any, w: Any) -> Any:
    r = w.x[0]
    strain_u, strain_v = sym_grad(u), sym_grad(v)
    hoop_u, hoop_v = u[0] / r, v[0] / r
    dilatations = (trace(strain_u) + hoop_u) * (trace(strain_v) + hoop_v)
    strains = ddot(strain_u, strain_v) + hoop_u * hoop_v
    return (w.lam * dilatations + 2 * w.mu * strains) * 2 * np.pi * r


@LinearForm
def _unit_axial_traction(v: Any, w: Any) -> Any:
    return 2 * np.pi * w.x[0] * v[1]


def _common_grid(blocks: Sequence[Block], contacts: Sequence[ContactPair], size: float) -> MeshQuad:
    radii = [r for block in blocks for r in block.r]
    radii += [r for pair in contacts for r in pair.r]
    levels = [z for block in blocks for z in block.z]
    coarse = COARSENING * size
    return MeshQuad.init_tensor(_graded_lines(radii, size, coarse), _graded_lines(levels, size, coarse))


def _graded_lines(edges: Sequence[float], fine: float, coarse: float) -> np.ndarray:
    """Lines at every edge, ``fine`` apart there and growing to ``coarse`` between."""
    distinct = np.unique(np.round(edges, 10))
    growth = fine / coarse * 2  # of the spacing, with the distance from an edge
    lines = [distinct[:1]]
    for low, high in pairwise(distinct):
        # Integrate dx / spacing to count the elements, and put the lines at equal steps of that count.
        x = np.linspace(low, high, 401)
        distance = np.minimum(x - low, high - x)[1:]
        spacing = np.minimum(fine + growth * distance, coarse)
        count = np.r_[0, np.cumsum(np.diff(x) / spacing)]
        elements = int(np.ceil(count[-1]))
        equal_steps = np.linspace(0, count[-1], elements + 1)
        lines.append(np.interp(equal_steps, count, x)[1:])
    return np.concatenate(lines)


def _cut_body(grid: MeshQuad, blocks: Sequence[Block], first_unknown: int) -> Body:
    centres = grid.p[:, grid.t].mean(axis=1)
    in_body = np.any([block.holds(*centres) for block in blocks], axis=0)
    basis = Basis(grid.restrict(np.flatnonzero(in_body)), ElementVector(ElementQuad2()))
    in_block = [block.holds(*basis.global_coordinates()) for block in blocks]
    lam, mu = np.array([lame_parameters(block.youngs_modulus, block.poisson_ratio) for block in blocks]).T
    return Body(basis, lam=np.select(in_block, lam), mu=np.select(in_block, mu), first_unknown=first_unknown)


def _section(body: Body, stack_displacement: np.ndarray) -> Section:
    basis = body.basis
    displacement = stack_displacement[body.first_unknown : body.first_unknown + basis.N]
    u = basis.interpolate(displacement)
    r = basis.global_coordinates()[0]
    dilatation = trace(sym_grad(u)) + u[0] / r
    axial_stress = body.lam * dilatation + 2 * body.mu * u.grad[1, 1]
    corners = basis.mesh.t
    return Section(
        corners=basis.mesh.p[:, corners].T,
        displacement=displacement[basis.nodal_dofs][:, corners].T,
        axial_stress=(axial_stress * basis.dx).sum(axis=1) / basis.dx.sum(axis=1),
    )
