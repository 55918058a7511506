"""Newton's method for one increment, at a given load or on a plane across the path."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fem.analyses.nonlinear.equations import Equations, Linearised, Memory, Position, Trial
from fem.linalg.direct import NotDefiniteError
from fem.linalg.increments import NoConvergenceError
from fem.linalg.tangent import Factors, gmres

ON_THE_WAY = 1e-3  # the residual that a step of the path may leave, over the forces at work
TOLERANCE = 1e-6  # and that of a state whose results are given
RATE_TOLERANCE = 1e-3
SETTLED = 2e-4  # the last change of the load factor, relative
MOST_ITERATIONS = 16
MOST_WITH_CONTACT = 40
STALLED = 4  # iterations in a row that gain nothing
FORCING = 0.02  # each linear solve leaves this share of the error
LARGE_MESH = 15_000  # unknowns, from which it pays to keep old factors
OLD_FACTORS = 12  # GMRES iterations that are worth trying with them
NEW_FACTORS = 60
OVERSHOOT = 0.5  # of the energy's first slope along a correction
SEARCHES = 4


@dataclass(frozen=True, eq=False)
class Plane:
    """Corrections must have no component along this: ``displacement`` · δu + ``factor`` δλ = 0."""

    displacement: np.ndarray
    factor: float


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """A ``trial`` that has converged.

    ``rate`` is how the position changes with the load factor there. It is stable if it has no ``unstable_modes``.
    It ``is_softening`` if the loads would do work only by falling, as they do just past a peak.
    """

    trial: Trial
    rate: Position
    unstable_modes: int
    iterations: int
    forces_at_work: float
    is_softening: bool = False

    @property
    def position(self) -> Position:
        return self.trial.position

    @property
    def factor(self) -> float:
        return self.position.factor

    @property
    def has_run_away(self) -> bool:
        return False


class Newton:
    def __init__(self, equations: Equations, greatest_force: float = 0.0) -> None:
        self.equations = equations
        self._factors = Factors()
        self._precondition: Callable[[np.ndarray], np.ndarray] = self._factors.solve
        self._response: np.ndarray | None = None  # of the factors, to the growth of the load
        self._greatest_force = greatest_force

    def solve(
        self, guess: Position, before: Memory, plane: Plane | None = None, tolerance: float = ON_THE_WAY
    ) -> Equilibrium:
        """Without a ``plane``, at the load factor of the ``guess``.

        Raises:
            NoConvergenceError: A shorter increment may do better.
        """
        try:
            with np.errstate(all="ignore"):  # a wild iterate shows in its error
                trial, iterations = self._iterate(guess, before, plane, tolerance)
                linear = self.equations.linearise(trial)
                self._factorise(linear)
                rate = self._rate(linear)
        except (NotDefiniteError, np.linalg.LinAlgError):
            self._response = None
            raise NoConvergenceError("the tangent stiffness is singular") from None
        self._greatest_force = self._forces_at_work(trial)
        is_softening = bool(linear.growth @ self._response < 0)
        return Equilibrium(trial, rate, self._factors.unstable_modes, iterations, self._greatest_force, is_softening)

    def unloaded(self, position: Position, before: Memory) -> Equilibrium:
        """The start of a model without links. It is stable, and its linear solver serves until there are factors."""
        system = self.equations.system
        if not system.solver.is_direct or len(position.travel):
            return self.solve(position, before)
        self._precondition = lambda driving: system.solve(driving.reshape(-1, 3)).ravel()
        trial = self.equations.evaluate(position, before)
        linear = self.equations.linearise(trial)
        self._response = self._precondition(linear.growth)
        return Equilibrium(trial, self._rate(linear), unstable_modes=0, iterations=0, forces_at_work=0.0)

    def _rate(self, linear: Linearised) -> Position:
        tolerance = RATE_TOLERANCE * float(np.linalg.norm(linear.growth))
        assert self._response is not None
        left = linear.growth - linear.tangent @ self._response
        rate = self._response
        if np.linalg.norm(left) > tolerance:
            rate = rate + gmres(linear.tangent.__matmul__, self._precondition, left, tolerance, NEW_FACTORS)[0]
        if not np.isfinite(rate).all():
            raise NoConvergenceError("the tangent stiffness is singular")
        return linear.change(rate, 1.0, corrects=False)

    def _forces_at_work(self, trial: Trial) -> float:
        """Or the greatest so far, as an unloaded part has none."""
        factor = abs(trial.position.factor)
        reactions = np.linalg.norm(trial.holding.freedom.restraint.held_part(trial.excess))
        loads = factor * (np.linalg.norm(trial.loads) + ON_THE_WAY * self.equations.thermal_size)
        return float(max(loads, reactions, np.linalg.norm(trial.position.link_forces), self._greatest_force))

    def _iterate(self, guess: Position, before: Memory, plane: Plane | None, tolerance: float) -> tuple[Trial, int]:
        trial = self.equations.evaluate(guess, before)
        patience = MOST_WITH_CONTACT if self.equations.joints else MOST_ITERATIONS
        least = moved = np.inf
        stalled = 0
        for iteration in range(patience):
            error = trial.error
            allowed = tolerance * self._forces_at_work(trial)
            if not np.isfinite(error):
                break
            if error <= allowed * (1 if moved <= SETTLED * abs(trial.position.factor) else 0.1):
                return trial, iteration
            stalled = 0 if error < least or iteration < 2 else stalled + 1
            least = error if iteration < 2 else min(least, error)
            if stalled >= STALLED * patience / MOST_ITERATIONS:
                break
            linear = self.equations.linearise(trial)
            unknowns, factor = self._correction(linear, plane, max(FORCING * error, 0.05 * allowed))
            trial = self._search(linear, unknowns, factor, before)
            moved = abs(factor)
        raise NoConvergenceError(self._where(trial))

    def _factorise(self, linear: Linearised) -> None:
        self._factors.renew(linear.tangent)
        self._precondition = self._factors.solve
        self._response = self._factors.solve(linear.growth)

    def _correction(self, linear: Linearised, plane: Plane | None, tolerance: float) -> tuple[np.ndarray, float]:
        if self._response is not None and self.equations.system.mesh.dofs > LARGE_MESH:
            answer, left = self._bordered(linear, plane, tolerance, OLD_FACTORS)
            if left <= 5 * tolerance:
                return answer[:-1], answer[-1]
        self._factorise(linear)
        answer, _ = self._bordered(linear, plane, FORCING * tolerance, NEW_FACTORS)
        return answer[:-1], answer[-1]

    def _bordered(
        self, linear: Linearised, plane: Plane | None, tolerance: float, most: int
    ) -> tuple[np.ndarray, float]:
        """The changes of the unknowns, and last that of the load factor."""
        response = self._response
        assert response is not None
        along = np.vdot(plane.displacement, linear.motion(response, 1)) + plane.factor if plane else 1

        def guess(driving: np.ndarray) -> np.ndarray:
            unknowns = self._precondition(driving)
            factor = -np.vdot(plane.displacement, linear.motion(unknowns, 0)) / along if plane else 0
            return np.r_[unknowns + factor * response, factor]

        def apply(answer: np.ndarray) -> np.ndarray:
            return linear.tangent @ answer[:-1] - answer[-1] * linear.growth

        return gmres(apply, guess, linear.unbalanced, tolerance, most)

    def _search(self, linear: Linearised, unknowns: np.ndarray, factor: float, before: Memory) -> Trial:
        """Shortens a correction that overshoots the least energy along it, as one does where points stop yielding.

        An elastic part needs none. A correction that turns it also stretches it, and the next one mends that.
        """
        start = linear.trial
        change = linear.change(unknowns, factor, corrects=True)
        first_slope = unknowns @ (linear.unbalanced + factor * linear.growth)
        first_residual = unknowns @ start.residual
        share = 1.0
        for _ in range(SEARCHES):
            position = start.position.plus(change, share)
            trial = self.equations.evaluate(position, before, start.linked.status if start.linked else None)
            slope = unknowns @ trial.residual + (1 - share) * (first_slope - first_residual)
            if not np.isfinite(trial.error):
                share /= 4
            elif _yields(start, trial) and first_slope > 0 and slope < -OVERSHOOT * first_slope:
                share *= max(first_slope / (first_slope - slope), 0.25)
            else:
                break
        return trial

    def _where(self, trial: Trial) -> str:
        if not np.isfinite(trial.error):
            return "elements turn inside out"
        mesh = self.equations.system.mesh
        node = np.abs(trial.residual[: mesh.dofs]).argmax() // 3
        if (joints := self.equations.joints) and trial.linked and trial.error > 2 * np.linalg.norm(trial.residual):
            node = joints.linkage.rows[[np.abs(trial.linked.errors).argmax()]].indices[0] // 3
        place = ", ".join(f"{x:.4g}" for x in np.round(1e3 * mesh.points[node], 3) + 0.0)
        return f"the forces do not balance near ({place}) mm"


def _yields(*trials: Trial) -> bool:
    return any(len(points) for trial in trials for points, _ in trial.solid.flows)
