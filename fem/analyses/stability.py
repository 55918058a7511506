"""The lowest buckling factor of any loaded part, by a search that is quick where buckling is remote."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from weakref import WeakKeyDictionary

import numpy as np

from fem.analyses.buckling import BucklingResult
from fem.analyses.follower import LoadStiffness
from fem.analyses.static import StaticResult
from fem.elements.integrals import point_volumes
from fem.elements.shapes import STIFFNESS_RULE
from fem.linalg.direct import Solve
from fem.linalg.krylov import KrylovSpace
from fem.linalg.matrix import Matrix
from fem.linalg.restraint import constrain, restrain
from fem.linalg.solver import relax
from fem.model.state import State
from fem.model.system import System
from fem.physics.mirrors import mirrors_of
from fem.physics.solid import point_stress
from fem.physics.supports import FLATNESS, Symmetry
from fem.post.stress import regions

USUAL_STEPS = 5
LEAST_STEPS = 3
TELLING_GROWTH = 1e3  # more than USUAL_STEPS give a mode that is only just remote
KEPT_MODES = 4
SETTLED = 1e-4  # the relative change in one step at which the search ends
REMOTE = 50  # times the factor of interest; one that near would be found long before the search settles out here
RIGID = 1e-9  # a motion that keeps this share of its strain energy once the part has followed it strains nothing
ROUGH = 1e-3  # a solver's tolerance that is enough, as each vector is put into the exact matrices afterwards


@dataclass(frozen=True, eq=False)
class Instability:
    """The ``shape`` in which a part buckles at ``factor`` times its load; the factor is infinite if it never does.

    ``level`` is the multiple of the load that is meant. ``is_following`` says that pressures turn with their faces.
    ``higher`` has the next few modes, less exactly.
    """

    factor: float
    shape: np.ndarray
    level: float
    is_following: bool
    higher: tuple["Instability", ...] = ()


def solve_roughly(system: System, forces: np.ndarray) -> np.ndarray:
    """Displacements to within ``ROUGH``."""
    size = np.abs(forces).max() or 1.0
    return size * system.solve(forces / size, ROUGH)


def _random_forces(system: System) -> np.ndarray:
    return np.random.default_rng(0).standard_normal(system.mesh.points.shape)


_STARTS: WeakKeyDictionary[System, np.ndarray] = WeakKeyDictionary()


def _start_of(system: System) -> np.ndarray:
    """The response to random forces. It has some of every mode, and most of the softest. Load cases share it."""
    if system not in _STARTS:
        _STARTS[system] = solve_roughly(system, _random_forces(system))
    return _STARTS[system]


class StabilitySearch:
    """For a state whose load acts at any of the multiples in ``levels``.

    A factor over ``REMOTE`` times the ``required`` one is only an upper estimate.
    """

    def __init__(self, state: State, levels: Sequence[float] = (1.0,), required: float = 1.0) -> None:
        self.system = state.system
        self.solve = partial(solve_roughly, self.system)
        self._levels = np.array(levels)
        self._remote = 1 / (REMOTE * required)
        self._load_stiffness = LoadStiffness(state)

    def load_stiffness(self, instability: Instability) -> Matrix:
        """What the load adds to the stiffness, at the level and in the way that leads to this instability."""
        both = self._load_stiffness
        return (both.following if instability.is_following else both.fixed).times(instability.level)

    def as_supported(self, exact: BucklingResult | None = None) -> Instability:
        """A full analysis of the load itself spares the search, if it has as many modes and only one way to take it."""
        pairs = zip(exact.factors, exact.shapes, strict=True) if exact else ()
        known = [Instability(float(factor), shape, level=1.0, is_following=False) for factor, shape in pairs]
        if len(known) >= KEPT_MODES and not self._load_stiffness.has_follower:
            return replace(known[0], higher=tuple(known[1:KEPT_MODES]))
        found = self._lowest(self.system, self.solve, _start_of(self.system))
        if known and known[0].factor < found.factor:
            return replace(found, factor=known[0].factor, shape=known[0].shape)
        return found

    def across_mirrors(self, systems: Sequence[System]) -> list[Instability]:
        """The lowest mode of each of the ``antisymmetric`` systems."""
        return [self._lowest(system, partial(solve_roughly, system), _start_of(system)) for system in systems]

    def with_freedom(self, motions: Sequence[np.ndarray]) -> Instability:
        """If the supports also allowed these motions of the held nodes. One that meets no resistance is left out."""
        stiffness = self.system.stiffness
        unit_motions = [motion.ravel() / np.sqrt(np.vdot(motion, stiffness @ motion)) for motion in motions]
        shapes, relaxed = relax(stiffness, self.system.solve, np.column_stack(unit_motions))
        energies, combinations = np.linalg.eigh(relaxed)
        resisted = energies > RIGID
        freed = shapes @ combinations[:, resisted] / np.sqrt(energies[resisted])

        def in_freed(forces: np.ndarray) -> np.ndarray:
            return (freed @ (freed.T @ forces.ravel())).reshape(-1, 3)

        def solve(forces: np.ndarray) -> np.ndarray:
            return self.solve(forces) + in_freed(forces)

        return self._lowest(self.system, solve, _start_of(self.system) + in_freed(_random_forces(self.system)))

    def _lowest(self, system: System, solve: Solve, start: np.ndarray) -> Instability:
        """Each way of taking pressure needs its own search: a pipe that bows under it has its wall in tension."""
        return self._load_stiffness.lower(
            system,
            partial(self._search, solve, start),
            first_value=lambda instability: instability.factor,
            first_shape=lambda instability: instability.shape,
        )

    def _search(self, solve: Solve, start: np.ndarray, load_stiffness: Matrix) -> Instability:
        """Grows a Krylov space until its largest inverse buckling factor settles, which it does from below."""
        space = KrylovSpace(self.system.stiffness, load_stiffness, solve, start)
        largest = 0.0
        while not space.is_complete:
            space.grow()
            values, modes = np.linalg.eigh(space.softening)
            inverse_factors = np.outer(self._levels, values)
            before = largest
            largest = max(float(inverse_factors.max()), 0.0)
            spread = np.abs(inverse_factors).max()
            steps = len(values)
            is_remote = spread < self._remote and self._has_looked_enough(space)
            # Strong tension has values of the other sign, which the search must get past first.
            is_past_tension = steps > 2 * USUAL_STEPS + 4 * np.sqrt(spread)
            is_settled = abs(largest - before) < SETTLED * max(largest, self._remote)
            if is_remote or (is_past_tension and is_settled):
                break
        ranked = np.argsort(-inverse_factors, axis=None)[:KEPT_MODES]
        found = [
            Instability(
                factor=1 / inverse_factors[level, mode] if inverse_factors[level, mode] > 0 else np.inf,
                shape=space.displacement(modes[:, mode]),
                level=float(self._levels[level]),
                is_following=load_stiffness is not self._load_stiffness.fixed,
            )
            for level, mode in zip(*np.unravel_index(ranked, inverse_factors.shape), strict=True)
        ]
        return replace(found[0], higher=tuple(found[1:]))

    def _has_looked_enough(self, space: KrylovSpace) -> bool:
        """Whether a mode that is not remote would have shown itself by now.

        Each step multiplies such a mode by its inverse factor, and divides the whole vector by the coupling to the next
        one. So the less the load softens the rest of the part, the sooner that mode stands out (Lanczos, 1950).
        """
        steps = len(space.softening)
        couplings = np.abs(self._levels).max() * np.abs(space.softening.diagonal(1))
        has_grown = self._remote ** (steps - 1) >= TELLING_GROWTH * couplings.prod()
        return steps >= USUAL_STEPS or (steps >= LEAST_STEPS and bool(has_grown))


def squash_factor(static: StaticResult, instability: Instability) -> float:
    """The multiple of the load that makes the sections plastic where this mode bends; for a column, A f_y / N.

    Utilisation is averaged in its fourth power, which gives a rectangle in bending its plastic moment, and is
    weighted by the mode's strain energy.
    """
    mesh = static.mesh
    mode_stress = point_stress(mesh, instability.shape)
    weights = point_volumes(mesh, STIFFNESS_RULE).copy()
    for region in regions(mesh):
        weights[region.cells] *= region.law.energy_density(mode_stress[region.cells])
    utilisation = abs(instability.level) * static.recovery.utilisation[mesh.cells] @ STIFFNESS_RULE.values.T
    return float(np.average(utilisation**4, weights=weights) ** -0.25)


def antisymmetric(system: System) -> Iterator[System]:
    """For each plane of symmetry, the system with that plane held along itself and free across.

    Its modes are those in which the two halves move alike, which the plane of symmetry forbids.
    """
    mesh = system.mesh
    mirrors = mirrors_of(mesh, system.supports)
    others = [support for support in system.supports if not isinstance(support, Symmetry)]
    tolerance = FLATNESS * np.ptp(mesh.points, axis=0).max()
    done: list[list[bool]] = []
    for mirror in mirrors:
        in_plane = [bool(mirror.distance(other.points).max() < tolerance) for other in mirrors]
        if in_plane in done:
            continue
        done.append(in_plane)
        tangents = np.linalg.svd(mirror.normal[None])[2][1:]
        holds = [hold for support in others for hold in support.holds(mesh)]
        for other, is_in_plane in zip(mirrors, in_plane, strict=True):
            directions = tangents if is_in_plane else [other.normal]
            holds += [(other.nodes, direction) for direction in directions]
        yield system.held_by(constrain(restrain(holds), (), len(mesh.points)))
