"""The axial load at which two ring-shaped teeth, flank on flank, give way: rigid-plastic limit analysis.

Of all the flows that keep their volume and move one root past the other, the true one dissipates the least (Markov's
principle). It is found by solving again and again for a viscous flow, whose viscosity is strength over shear rate.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import block_array, block_diag, csr_array, diags_array
from scipy.sparse.linalg import spsolve
from skfem import Basis, BilinearForm, ElementQuad1, ElementQuad2, ElementVector, MeshQuad

ITERATIONS = 25
RIGID_BELOW = 1e-4  # of the highest shear rate
# Grid lines, as shares of a tooth's root and of its flank. They crowd where one tooth's crest ends, as a band of
# shear starts there.
ROOT_LINES = np.array([0, 0.6, 0.88, 0.97])
FLANK_LINES = np.array([0, 0.01, 0.04, 0.15, 0.35, 0.65, 0.85, 0.96, 0.99, 1])
CELLS_ACROSS = 5
_SAME_PLACE = 1e-9  # pitches


@dataclass(frozen=True)
class Teeth:
    """One pitch of an inner and an outer ring, whose symmetric V-shaped teeth fill each other's grooves.

    Attributes:
        pitch: In m. Each tooth is this wide at its root.
        pitch_radius: Where both are half as wide, in m.
        overlap: The radii of the outer tooth's crest and of the inner one's, in m.
        flank_angle: From the radial plane, in rad.
        strengths: Of the inner and the outer tooth, in shear, in Pa.
    """

    pitch: float
    pitch_radius: float
    overlap: tuple[float, float]
    flank_angle: float
    strengths: tuple[float, float]


def limit_load(teeth: Teeth) -> float:
    """In N. The flanks slide without friction, and neither root moves radially. Lengths within are in pitches."""
    bases = [_tooth(teeth, side) for side in (-1, 1)]
    rates = block_diag([_strain_rates(basis) for basis in bases], "csr")
    volumes = [2 * np.pi * np.asarray(basis.global_coordinates()[0]) * basis.dx for basis in bases]
    strongest = max(teeth.strengths)
    weights = np.concatenate([k / strongest * v.ravel() for k, v in zip(teeth.strengths, volumes, strict=True)])

    r, z = np.hstack([basis.doflocs for basis in bases])
    is_axial = np.arange(len(r)) % 2 == 1
    is_inner = np.arange(len(r)) < bases[0].N
    at_inner_root = r < r.min() + _SAME_PLACE
    free = ~(at_inner_root | (r > r.max() - _SAME_PLACE))
    velocity = 1.0 * (at_inner_root & is_axial)

    dilatation = block_diag([_dilatation.assemble(basis, basis.with_element(ElementQuad1())) for basis in bases])
    constraints = block_array([[dilatation], [_flank_gaps(teeth, r, z, is_inner)]], format="csr")
    shear_rates = np.ones_like(weights)
    for _ in range(ITERATIONS):
        viscosities = weights / np.maximum(shear_rates, RIGID_BELOW * shear_rates.max())
        viscous = csr_array(rates.T @ diags_array(np.repeat(viscosities, 4)) @ rates)
        saddle = block_array([[viscous[free][:, free], constraints[:, free].T], [constraints[:, free], None]])
        driven = velocity * ~free
        velocity[free] = spsolve(saddle.tocsc(), -np.r_[(viscous @ driven)[free], constraints @ driven])[: free.sum()]
        shear_rates = np.linalg.norm((rates @ velocity).reshape(-1, 4), axis=1)
    return float(strongest * teeth.pitch**2 * weights @ shear_rates)


def _flank_level(teeth: Teeth, r: np.ndarray) -> np.ndarray:
    """z of the flank that they share. The inner tooth lies below it."""
    return (teeth.pitch_radius / teeth.pitch - r) * np.tan(teeth.flank_angle)


def _tooth(teeth: Teeth, side: int) -> Basis:
    """The inner one for a ``side`` of −1, and the outer one for 1."""
    overlap = np.array(teeth.overlap) / teeth.pitch
    start, crest = overlap if side < 0 else overlap[::-1]
    root = teeth.pitch_radius / teeth.pitch + side / (4 * np.tan(teeth.flank_angle))
    radii = np.r_[root + (start - root) * ROOT_LINES, start + (crest - start) * FLANK_LINES]
    grid = MeshQuad.init_tensor(radii, np.linspace(0, 1, CELLS_ACROSS + 1))
    r, across = grid.p
    flank = _flank_level(teeth, r)
    width = 0.5 - 2 * side * flank
    return Basis(MeshQuad(np.array([r, flank + side * across * width]), grid.t), ElementVector(ElementQuad2()))


def _flank_gaps(teeth: Teeth, r: np.ndarray, z: np.ndarray, is_inner: np.ndarray) -> csr_array:
    """(pair of nodes, unknown): how fast the flanks part. Unknowns alternate between r and z."""
    low, high = np.array(teeth.overlap) / teeth.pitch
    touches = (np.abs(z - _flank_level(teeth, r)) < _SAME_PLACE) & (r > low - _SAME_PLACE) & (r < high + _SAME_PLACE)
    gaps = np.zeros((touches.sum() // 4, len(r)))
    rows = np.arange(len(gaps))
    for body, sign in ((is_inner, -1), (~is_inner, 1)):
        radial = np.flatnonzero(touches & body)[::2]
        radial = radial[np.argsort(r[radial])]
        gaps[rows, radial] = sign * np.sin(teeth.flank_angle)
        gaps[rows, radial + 1] = sign * np.cos(teeth.flank_angle)
    return csr_array(gaps)


def _strain_rates(basis: Basis) -> csr_array:
    """(4 × quadrature point, unknown): four components to a point, whose norm is the engineering shear rate."""
    r = np.asarray(basis.global_coordinates()[0])
    rows = np.arange(4 * r.size)
    rates = csr_array((len(rows), basis.N))
    for (u,), unknowns in zip(basis.basis, basis.element_dofs, strict=True):
        normal = np.sqrt(2) * np.array([u.grad[0, 0], u[0] / r, u.grad[1, 1]])
        components = np.stack([*normal, u.grad[0, 1] + u.grad[1, 0]], axis=-1)
        rates += csr_array((components.ravel(), (rows, np.repeat(unknowns, 4 * r.shape[1]))), rates.shape)
    return rates


@BilinearForm
def _dilatation(u: Any, q: Any, w: Any) -> Any:
    r = w.x[0]
    return q * (r * (u.grad[0, 0] + u.grad[1, 1]) + u[0])
