"""Equilibrium of a model that yields or moves far: its residual at any position, and the tangent there."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array, diags_array, eye_array, kron, vstack

from fem.analyses.contact.newton import Status
from fem.analyses.nonlinear.joints import Joints, Linked, Settled
from fem.elements.integrals import pattern
from fem.laws.plastic import FlowCurve
from fem.linalg.blocks import BlockMatrix, Pattern
from fem.linalg.direct import require_room_for_factors
from fem.linalg.matrix import Coupling, Entries, LowRank, Matrix
from fem.linalg.restraint import NodalHold
from fem.linalg.tangent import Tangent
from fem.model.rigid import pieces
from fem.model.state import nodal_forces, temperature_rise
from fem.model.system import System
from fem.model.terms import Load
from fem.physics.following import followers
from fem.physics.guides import Guides, Holding
from fem.physics.yielding import Plastic, Stressed, YieldingSolid

WEAK = 1e-9  # of a link's surroundings: springs in the tangent alone, on a body that only links hold


@dataclass(frozen=True, eq=False)
class Position:
    """The unknowns, or a change of them: the nodes', the sliding pins', the ``factor`` on the loads, and the links'."""

    displacement: np.ndarray
    travel: np.ndarray
    factor: float
    link_forces: np.ndarray

    def plus(self, change: "Position", share: float = 1.0) -> "Position":
        return Position(
            displacement=self.displacement + share * change.displacement,
            travel=self.travel + share * change.travel,
            factor=self.factor + share * change.factor,
            link_forces=self.link_forces + share * change.link_forces,
        )


@dataclass(frozen=True, eq=False)
class Memory:
    """What an increment starts from."""

    plastic: Plastic
    linked: Settled | None


@dataclass(frozen=True, eq=False)
class Trial:
    """All that follows from a ``position``.

    Attributes:
        loads: The nodal forces of the full load, as it acts there.
        excess: The nodal forces that are left for the supports.
        residual: What drives each unknown, which is zero in equilibrium.
        levers: The stiffness that the links' forces add.
    """

    position: Position
    solid: Stressed
    linked: Linked | None
    holding: Holding
    loads: np.ndarray
    excess: np.ndarray
    residual: np.ndarray
    levers: Sequence[LowRank]

    @property
    def memory(self) -> Memory:
        return Memory(self.solid.plastic, self.linked)

    @property
    def error(self) -> float:
        """In N."""
        if self.solid.deformation.is_inside_out:
            return np.inf
        return float(np.hypot(np.linalg.norm(self.residual), np.linalg.norm(self.linked.errors) if self.linked else 0))


class Equations:
    """Of a ``system`` under ``loads``, all of which one factor multiplies, as it does any imposed motion.

    The solid is free of stress with its nodes shifted by the ``imperfection``. Without ``curves`` it is elastic.
    ``steadying`` holds stop rigid motions that nothing resists.
    """

    def __init__(
        self,
        system: System,
        loads: Sequence[Load],
        curves: Sequence[FlowCurve],
        is_large: bool,
        imperfection: np.ndarray | None = None,
        steadying: Sequence[NodalHold] = (),
    ) -> None:
        mesh = system.mesh
        self.system = system
        self.loads = tuple(loads)
        self.is_large = is_large
        self.imperfection = np.zeros_like(mesh.points) if imperfection is None else imperfection
        self.rise = temperature_rise(mesh, loads)
        made = mesh if imperfection is None else replace(mesh, points=mesh.points + imperfection)
        self.solid = YieldingSolid(made, curves, is_large, self.rise)
        self.guides = Guides(system.model, made.points, is_large, steadying)
        linkage = system.model.linkage
        self.joints = Joints(system, linkage, self.rise) if linkage else None

        mechanical = [load for load in loads if not np.any(load.temperature_rise(mesh))]
        self.forces = nodal_forces(system, mechanical)
        self.thermal_size = float(np.linalg.norm(nodal_forces(system, loads) - self.forces))
        self._followers = [each for load in mechanical for each in followers(load, system)] if is_large else []
        self._springs = Matrix(system.elastic_stiffness.shares[1:])  # elastic supports and ties
        self._constant = self._constant_part()

    def _constant_part(self) -> BlockMatrix:
        """The springs, on a pattern that has room for the solid and for every link."""
        mesh = self.system.mesh
        require_room_for_factors(mesh.dofs)
        nodes = len(mesh.points)
        solid = pattern(mesh)
        coupled = solid.scalar(np.ones(len(solid.columns)))
        joining = [coupling.rows for coupling in self._springs.couplings]
        if self.joints:
            links = self.joints.linkage
            rubbing = links.rows[links.normal[links.rubbing]]
            joining += [self.joints.sparse_rows, abs(rubbing) + sum(abs(links.rows[rows]) for rows in links.across.T)]
        if joining:
            incidence = abs(vstack(joining, format="csr")) @ kron(eye_array(nodes), np.ones((3, 1)), format="csr")
            incidence.data[:] = 1
            coupled = csr_array(coupled + incidence.T @ incidence)
            coupled.sort_indices()
        whole = Pattern(coupled.indptr.astype(np.int32), coupled.indices.astype(np.int32))
        matrix = BlockMatrix(whole, np.zeros((len(whole.columns), 3, 3)))
        for multiple, share in self._springs.shares:
            assert isinstance(share, Entries | Coupling)
            matrix.add_sparse(multiple * share.entries)
        if self.joints:
            piece = pieces(mesh)
            is_loose = np.isin(piece, piece[self.system.free_motions.shapes.any(axis=(1, 2))])
            rates = WEAK * np.median(self.joints.linkage.stiffness) * is_loose / np.bincount(piece)[piece]
            matrix.add_sparse(diags_array(np.repeat(rates, 3), format="csr"))
        return matrix

    def evaluate(self, position: Position, before: Memory, status: Status | None = None) -> Trial:
        """In one increment from ``before``. ``status`` is that which gave the links' forces, if not the one before."""
        displacement = self.guides.seated(position.displacement, position.travel)
        position = replace(position, displacement=displacement)
        shift = self.imperfection + displacement
        solid = self.solid.respond(displacement, position.factor, before.plastic)
        loads = sum((follower.change(shift) for follower in self._followers), self.forces)
        excess = solid.deformation.forces(solid.stress) + self._springs @ displacement - position.factor * loads
        linked = None
        levers = []
        if self.joints and before.linked:
            forces = position.link_forces
            status = status or before.linked.status
            linked = self.joints.respond(displacement, position.factor, forces, before.linked, status)
            levers = self.joints.levers(forces) if self.is_large else []
            excess -= (self.joints.linkage.rows.T @ forces).reshape(-1, 3)
            excess += sum(lever @ shift for lever in levers)
        holding = self.guides.holding(displacement, position.travel)
        return Trial(position, solid, linked, holding, loads, excess, -holding.freedom.driving(excess), levers)

    def linearise(self, trial: Trial) -> "Linearised":
        position = trial.position
        symmetric = BlockMatrix(self._constant.pattern, self._constant.blocks.copy())
        self.solid.add_tangent(trial.solid, symmetric)
        unsymmetric = []
        low_rank = list(trial.levers)
        for follower in self._followers if position.factor else ():
            share = follower.stiffness(self.imperfection + position.displacement)
            if isinstance(share, LowRank):
                low_rank.append(LowRank(share.vectors, position.factor * share.weights))
            else:
                symmetric.add_sparse(csr_array(position.factor / 2 * (share + share.T)))
                unsymmetric.append(position.factor / 2 * (share - share.T))
        growth = trial.loads + self.solid.thermal_forces(trial.solid)
        unbalanced = -trial.excess
        if self.joints and trial.linked:
            rows = self.joints.linkage.rows
            linked = trial.linked
            sparse_rows = self.joints.sparse_rows
            symmetric.add_sparse(sparse_rows.T.tocsr() @ (linked.rates @ sparse_rows))
            low_rank += self.joints.locating
            unsymmetric.append(rows.T @ (linked.dragging @ rows))
            growth -= (rows.T @ ((linked.rates + linked.dragging) @ self.joints.heat)).reshape(-1, 3)
            unbalanced += (rows.T @ (linked.lawful - position.link_forces)).reshape(-1, 3)
        freedom = trial.holding.freedom
        curvature = self.guides.curvature(trial.holding, position.displacement, position.travel, trial.excess)
        tangent = Tangent(freedom, symmetric, unsymmetric, low_rank, curvature)
        if self.system.imposed_motion.any():
            growth -= tangent.forces(self.system.imposed_motion)
        return Linearised(self, trial, tangent, freedom.driving(unbalanced), freedom.driving(growth))


@dataclass(frozen=True, eq=False)
class Linearised:
    """``tangent`` δu = ``unbalanced`` + ``growth`` δλ, about a ``trial``, with the links' forces eliminated."""

    equations: Equations
    trial: Trial
    tangent: Tangent
    unbalanced: np.ndarray
    growth: np.ndarray

    def motion(self, unknowns: np.ndarray, factor: float) -> np.ndarray:
        return self.tangent.freedom.motion(unknowns) + factor * self.equations.system.imposed_motion

    def change(self, unknowns: np.ndarray, factor: float, corrects: bool) -> Position:
        """One that ``corrects`` the trial also brings the links' forces to their laws."""
        motion = self.motion(unknowns, factor)
        forces = np.zeros(0)
        if (joints := self.equations.joints) and (linked := self.trial.linked):
            forces = -(linked.rates + linked.dragging) @ (joints.linkage.rows @ motion.ravel() + factor * joints.heat)
            if corrects:
                forces += linked.lawful - self.trial.position.link_forces
        return Position(motion, self.tangent.freedom.travel(unknowns), factor, forces)
