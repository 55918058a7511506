"""Natural frequencies, of a free or a preloaded part too."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import psutil
from scipy.sparse.linalg import ArpackError

from fem.analyses.follower import LoadStiffness
from fem.analyses.static import StaticResult
from fem.elements.submesh import mesh_on
from fem.errors import ModelError, SolveError
from fem.linalg.direct import NotDefiniteError
from fem.linalg.lanczos import eigen_residual, eigenpairs, most_modes, require_room_for, scaled_to_one
from fem.linalg.lobpcg import SPARE_MODES, VECTORS_PER_MODE, lowest_modes
from fem.linalg.matrix import Matrix
from fem.linalg.sparse_solver import ONE_CYCLE
from fem.model.loose_pieces import loose_pieces
from fem.model.system import System
from geom import Mesh

if TYPE_CHECKING:
    import pyvista

ROUGH = 1e-2  # the solver's tolerance in measuring a residual
MOST_IN_BLOCK = 30  # modes; the block method's own work grows as their square


@dataclass(frozen=True, eq=False)
class ModalResult:
    """The lowest elastic modes.

    Attributes:
        frequencies: In Hz, rising.
        shapes: (mode, node, 3), each with a largest motion of 1.
        rigid_modes: How many rigid motions the supports leave. Those are not among the others.
        residual: How far the worst mode misses its equation, relative.
        mesh: The mesh that the shapes are on.
    """

    frequencies: np.ndarray
    shapes: np.ndarray
    rigid_modes: int
    residual: float
    mesh: Mesh | None = None

    def to_pyvista(self) -> "pyvista.UnstructuredGrid":
        """The mesh with each shape at its nodes, as ``mode_1`` and so on."""
        return shapes_to_pyvista(self.mesh, self.shapes)


def shapes_to_pyvista(mesh: Mesh | None, shapes: np.ndarray) -> "pyvista.UnstructuredGrid":
    assert mesh
    return mesh.to_pyvista({f"mode_{number}": shape for number, shape in enumerate(shapes, 1)})


def solve_modes(structure: System, count: int = 6, preload: StaticResult | None = None) -> ModalResult:
    """Solve K φ = ω² M φ for the lowest modes.

    Args:
        structure: The mesh with its supports, if any, and its masses.
        count: How many elastic modes.
        preload: A static result on the same mesh, whose stress stiffening and spin softening are added. A structure
            with contact needs one, from ``solve_contact``.

    Raises:
        ModelError: The mesh has too few unknowns for so many modes, or the preload buckles the part.
        SolveError: The iteration did not converge.
    """
    return lowest_of(structure.mesh, modes_of_pieces(structure, count, preload), count)


@dataclass(frozen=True, eq=False)
class PieceModes:
    """The ``modes`` of a loose piece, on a mesh of its own that has those ``nodes`` of the whole."""

    nodes: np.ndarray
    modes: ModalResult

    def spread(self, mesh: Mesh, mode: int) -> np.ndarray:
        """One shape, on the whole ``mesh``."""
        shape = np.zeros_like(mesh.points)
        shape[self.nodes] = self.modes.shapes[mode]
        return shape


def modes_of_pieces(structure: System, count: int, preload: StaticResult | None = None) -> list[PieceModes]:
    """As ``solve_modes``, for each piece that nothing joins to another. One with very few unknowns may get fewer."""
    if preload is None:
        structure.require_linear()
    elif not (isinstance(preload, StaticResult) and preload.mesh is structure.mesh):
        raise ModelError("a preload is the result of solve_static on the same mesh")
    elif structure.is_open:
        structure = preload.system
    of_load = LoadStiffness(preload) if preload else None
    pieces = loose_pieces(structure, [structure.stiffness, structure.mass, of_load.fixed if of_load else Matrix()])
    return [_of_piece(structure, nodes, count, of_load) for nodes in pieces]


def _of_piece(structure: System, nodes: np.ndarray, count: int, of_load: LoadStiffness | None) -> PieceModes:
    is_whole = len(nodes) == len(structure.mesh.points)
    piece = structure if is_whole else structure.on(nodes, mesh_on(structure.mesh, nodes))
    if not is_whole and isinstance(count, int | np.integer):
        count = min(count, max(most_modes(piece.constraint), 1))
    if of_load is None:
        return PieceModes(nodes, _vibrate(piece, count))

    def under(load_stiffness: Matrix) -> PieceModes:
        stiffness = piece.stiffness + (load_stiffness if is_whole else load_stiffness.on(nodes))
        try:
            return PieceModes(nodes, _vibrate(piece.stiffened_to(stiffness), count))
        except NotDefiniteError:
            raise ModelError("the preload buckles the part, so it has no natural frequencies") from None

    fixed = under(of_load.fixed)
    if not of_load.has_potential(structure, fixed.spread(structure.mesh, 0)):
        return fixed
    return min(fixed, under(of_load.following), key=lambda result: result.modes.frequencies[0])


def lowest_of(mesh: Mesh, pieces: Sequence[PieceModes], count: int) -> ModalResult:
    """The lowest modes of all the pieces together."""
    if len(pieces) == 1:
        return pieces[0].modes
    modes = [(piece, mode) for piece in pieces for mode in range(len(piece.modes.frequencies))]
    lowest = sorted(modes, key=lambda each: each[0].modes.frequencies[each[1]])[:count]
    return ModalResult(
        frequencies=np.array([piece.modes.frequencies[mode] for piece, mode in lowest]),
        shapes=np.array([piece.spread(mesh, mode) for piece, mode in lowest]),
        rigid_modes=sum(piece.modes.rigid_modes for piece in pieces),
        residual=max(piece.modes.residual for piece in pieces),
        mesh=mesh,
    )


def _vibrate(system: System, count: int) -> ModalResult:
    require_room_for(count, system.constraint)
    omega_squared, shapes = _on_multigrid(system, count) or _by_lanczos(system, count)
    if omega_squared.min() <= 0:
        raise NotDefiniteError
    order = np.argsort(omega_squared)
    solve = partial(system.solve, tolerance=ROUGH)
    return ModalResult(
        frequencies=np.sqrt(omega_squared[order]) / (2 * np.pi),
        shapes=shapes[order],
        rigid_modes=len(system.free_motions.names),
        residual=eigen_residual(solve, system.stiffness.__matmul__, system.mass.__matmul__, omega_squared, shapes),
        mesh=system.mesh,
    )


def _on_multigrid(system: System, count: int) -> tuple[np.ndarray, np.ndarray] | None:
    """None where that does not serve."""
    room = 8 * VECTORS_PER_MODE * (count + SPARE_MODES) * system.mesh.dofs
    if system.solver.is_direct or count > MOST_IN_BLOCK or room > psutil.virtual_memory().total / 2:
        return None
    guess = partial(system.solve, tolerance=ONE_CYCLE)
    found = lowest_modes(system.stiffness.__matmul__, system.mass.__matmul__, guess, len(system.mesh.points), count)
    return found and (found[0], scaled_to_one(found[1]))


def _by_lanczos(system: System, count: int) -> tuple[np.ndarray, np.ndarray]:
    """By shift and invert about zero."""
    operators = {"A": system.stiffness.__matmul__, "M": system.mass.__matmul__, "OPinv": system.solve}
    try:
        return eigenpairs(system.constraint, count, operators, sigma=0, maxiter=100)
    except ArpackError as error:
        raise SolveError("the natural frequencies did not converge; ask for fewer modes") from error
