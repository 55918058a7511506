"""A stack in bending. Displacements go as (U cos θ, V sin θ, W cos θ), which the section's own mesh can carry."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import block_diag, csc_array, identity
from scipy.sparse.linalg import splu
from skfem import Basis, ElementQuad2, ElementVector

from fem.special.axisymmetric.stack import Stack, StackState

# Times the median diagonal stiffness.
GROUNDING = 1e-11  # without friction, nothing else holds the bodies sideways
TIE = 1e4
CLOSED = 1e-6  # of a pair's largest nodal force


@dataclass(frozen=True)
class Tilt:
    """Rotation over moment: of the ``whole`` loop, and of the bodies ``between`` its first and last contact pair."""

    whole: float
    between: float


def tilt(stack: Stack, state: StackState) -> Tilt:
    """Force a thin wedge into the first contact pair. Nodes that are closed in that ``state`` stay so."""
    matrices = []
    bases = {}
    first_unknowns = {}
    size = 0
    for name, body in stack.bodies.items():
        bases[name] = Basis(body.basis.mesh, ElementVector(ElementQuad2(), 3), quadrature=body.basis.quadrature)
        matrices.append(_stiffness(bases[name], body.lam, body.mu))
        first_unknowns[name] = size
        size += bases[name].N
    stiffness = block_diag(matrices, "csc")

    def axial_unknown(name: str, radius: float, level: float) -> int:
        r, z = bases[name].doflocs[:, 2::3]
        return int(first_unknowns[name] + 3 * np.hypot(r - radius, z - level).argmin() + 2)

    nodes = [
        (number, radius, axial_unknown(pair.upper, radius, pair.level), axial_unknown(pair.lower, radius, pair.level))
        for number, (pair, forces) in enumerate(zip(stack.contacts, state.contact_forces, strict=True))
        for radius in stack.radii[number][forces > CLOSED * forces.max()]
    ]
    pairs, radii, upper, lower = map(np.array, zip(*nodes, strict=True))
    unit = identity(size, format="csr")
    opening = csc_array(unit[upper] - unit[lower])
    wedge = radii * (pairs == 0)  # of one radian

    scale = np.median(stiffness.diagonal())
    tied = stiffness + scale * (TIE * opening.T @ opening + GROUNDING * unit)
    factor = splu(csc_array(tied), "MMD_AT_PLUS_A", diag_pivot_thresh=0)
    displacement = factor.solve(scale * TIE * opening.T @ wedge)
    forces = scale * TIE * (wedge - opening @ displacement)

    moment = forces @ wedge
    is_last = pairs == len(stack.contacts) - 1
    work = forces @ (is_last * displacement[upper] - (pairs == 0) * displacement[lower])
    return Tilt(whole=float(1 / moment), between=float(work / moment**2))


def _stiffness(basis: Basis, lam: np.ndarray, mu: np.ndarray) -> csc_array:
    """∫ (λ tr ε tr ε + 2μ ε:ε) π r dA, for all shape functions at once, which is much faster than a form."""
    r = np.asarray(basis.global_coordinates()[0])
    strains = np.array([_strains(u, r) for (u,) in basis.basis])
    dilatations = strains[:, :3].sum(axis=1)
    volumes = np.pi * r * basis.dx
    local = np.einsum("ieq,jeq->ije", dilatations * lam * volumes, dilatations)
    local += np.einsum("ikeq,jkeq->ije", strains * 2 * mu * volumes, strains, optimize=True)
    rows, columns = np.broadcast_arrays(basis.element_dofs[:, None], basis.element_dofs[None])
    return csc_array((local.ravel(), (rows.ravel(), columns.ravel())), shape=(basis.N, basis.N))


def _strains(u: Any, r: np.ndarray) -> np.ndarray:
    """The amplitudes of the three normal strains, and of the three engineering shear strains over √2."""
    hoop = (u[0] + u[1]) / r
    normal = [u.grad[0, 0], hoop, u.grad[2, 1]]
    shear = [u.grad[0, 1] + u.grad[2, 0], u.grad[1, 0] - hoop, u.grad[1, 1] - u[2] / r]
    return np.concatenate([normal, np.array(shear) / np.sqrt(2)])
