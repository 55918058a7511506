"""Solves a sparse matrix with its nodes restrained, by whichever of Cholesky and multigrid is the quicker."""

from functools import cached_property

import numpy as np
from scipy.sparse import bsr_array, csr_array

from fem.errors import SolveError
from fem.linalg.direct import Solve, factorise, flexibility, require_room_for_factors
from fem.linalg.matrix import Matrix
from fem.linalg.multigrid.iteration import Multigrid
from fem.linalg.restraint import Restraint
from geom import Mesh

# In unknowns.
DIRECT_FOR_ONE = 25_000  # up to here Cholesky is the quicker for one solve
DIRECT_FOR_MANY = 500_000
DIRECT_AT_MOST = 1_000_000  # for its memory
EXACT_CORNERS_AT_MOST = 5_000_000  # for multigrid without clusters, which is slower and stalls less

FACTORISING_COSTS = 300  # iterations, roughly
PATIENCE = 300  # iterations for one solve, where there is something else to try
MOST_ITERATIONS = 2000
ONE_CYCLE = np.inf
THIN = 0.5  # the share of the nodes on the skin; a wall that is one element thick has 2/3, and one of three has 0.3


def is_thin(mesh: Mesh) -> bool:
    """Its factors are cheap, and multigrid is slow on it, as linear elements bend badly."""
    on_skin = int(np.count_nonzero(np.bincount(mesh.surface.ravel())))
    return on_skin > THIN * len(mesh.points)


class SparseSolver:
    """Multigrid gives way to Cholesky once it has cost as much as that would, as on a thin part or in many solves."""

    def __init__(self, mesh: Mesh, matrix: Matrix, restraint: Restraint, many: bool) -> None:
        self._mesh = mesh
        self._matrix = matrix
        self._restraint = restraint
        is_tied = bool(matrix.couplings)  # multigrid knows only cells
        self.is_direct = is_tied or mesh.dofs <= (DIRECT_FOR_MANY if many else DIRECT_FOR_ONE)

    def solve(self, cases: np.ndarray, tolerance: float) -> np.ndarray:
        """For loads shaped (node, 3, case). A tolerance of ``ONE_CYCLE`` asks for the cheapest guess."""
        if self.is_direct:
            return self._direct(cases)
        answers = [self._iterate(cases[..., case], tolerance) for case in range(cases.shape[2])]
        return np.stack(answers, axis=2)

    def flexibility(self, rows: csr_array) -> np.ndarray:
        """Its factors serve for all later solves."""
        self._turn_direct()
        vars(self).pop("_factors", None)
        found, self._factors = flexibility(
            self._held_matrix(), rows @ self._restraint.projector(len(self._mesh.points))
        )
        return found

    def _iterate(self, loads: np.ndarray, tolerance: float) -> np.ndarray:
        if tolerance == ONE_CYCLE:
            return self._multigrid.guess(loads)
        unknowns = self._mesh.dofs
        while not self.is_direct:
            multigrid = self._multigrid
            may_drop_clusters = multigrid.has_clusters and unknowns <= EXACT_CORNERS_AT_MOST
            if unknowns <= DIRECT_FOR_MANY:
                iterations = FACTORISING_COSTS - multigrid.iterations
            else:
                iterations = PATIENCE if unknowns <= DIRECT_AT_MOST or may_drop_clusters else MOST_ITERATIONS
            answer = multigrid.solve(loads, tolerance, iterations)
            if answer is not None:
                return answer
            if unknowns <= DIRECT_AT_MOST:
                self._turn_direct()
            elif may_drop_clusters:
                self._multigrid = Multigrid(self._mesh, self._matrix, self._restraint, has_clusters=False)
            else:
                raise SolveError(
                    "the iteration stalled, as it does on very thin or nearly incompressible parts, and "
                    "the mesh is too large for the direct solver. Use a coarser mesh"
                )
        return self._direct(loads)

    @cached_property
    def _multigrid(self) -> Multigrid:
        return Multigrid(self._mesh, self._matrix, self._restraint, has_clusters=True)

    def _turn_direct(self) -> None:
        self.is_direct = True
        vars(self).pop("_multigrid", None)

    def _direct(self, loads: np.ndarray) -> np.ndarray:
        project = self._restraint.project
        return project(self._factors(project(loads.copy())))

    @cached_property
    def _factors(self) -> Solve:
        return factorise(self._held_matrix())

    def _held_matrix(self) -> bsr_array:
        require_room_for_factors(self._mesh.dofs)
        return self._restraint.apply(self._matrix.blocks()).to_scipy()
