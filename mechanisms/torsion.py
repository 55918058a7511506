"""A torsional chain of discs, shafts, gears and dry friction: its modes and its forced response."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import eigh, null_space

from mechanisms.errors import require
from mechanisms.spring_curve import SpringCurve

# A constant, or a function that takes an array of times.
Signal = float | Callable[[np.ndarray], np.ndarray]

RANK_TOLERANCE = 1e-9  # the twist matrix holds ones and gear ratios, so a singular value below this is round-off


@dataclass(frozen=True)
class Shaft:
    """A torsional spring and a viscous damper, side by side between two discs.

    Args:
        a: The name of the disc at one end. Twist is its angle less that of ``b``.
        b: The name of the disc at the other end.
        stiffness: In N·m/rad, about no twist. Modes and forced response use this alone.
        damping: In N·m·s/rad.
        stages: Pairs of a twist in rad and the stiffness from there on, in either sense, by rising twist.
            Backlash is a first ``stiffness`` of 0, and an end stop is a stiff last stage.
    """

    a: str
    b: str
    stiffness: float
    damping: float = 0.0
    stages: Sequence[tuple[float, float]] = ()

    @cached_property
    def curve(self) -> SpringCurve:
        """The spring's torque against its twist."""
        return SpringCurve(self.stiffness, self.stages)


@dataclass(frozen=True)
class Gear:
    """A rigid gear mesh between two discs.

    Args:
        a: The name of one disc.
        b: The name of the other.
        ratio: The speed of ``a`` over that of ``b``.
    """

    a: str
    b: str
    ratio: float


@dataclass(frozen=True)
class Friction:
    """Dry friction between two discs, such as a clutch.

    It slides at capacity × (1 + gradient × |slip speed|), and holds up to capacity × breakaway.

    Args:
        a: The name of one disc. Slip is its speed less that of ``b``.
        b: The name of the other.
        capacity: The sliding torque in N·m: a constant, or a function of an array of times in s.
            A negative value counts as 0.
        gradient: The relative rise of the sliding torque with slip speed, in s/rad.
        breakaway: The static friction torque over the sliding torque.
        centrifugal: What the capacity gains with the square of the speed of ``a``, in N·m·s²/rad².
    """

    a: str
    b: str
    capacity: Signal
    gradient: float = 0.0
    breakaway: float = 1.0
    centrifugal: float = 0.0


@dataclass(frozen=True, eq=False)
class Chain:
    """Rigid discs joined by shafts, dry friction and gears.

    Args:
        inertias: Each disc's moment of inertia in kg·m², by name. Every array over discs is in this order.
        shafts: The springs and dampers.
        frictions: The dry friction elements.
        gears: The rigid gear meshes.

    Raises:
        MechanismError: An inertia is not positive, a shaft's stiffness or damping is negative, or an element
            does not join two different discs of the chain.
    """

    inertias: Mapping[str, float]
    shafts: Sequence[Shaft] = ()
    frictions: Sequence[Friction] = ()
    gears: Sequence[Gear] = ()

    def __post_init__(self) -> None:
        require(all(value > 0 for value in self.inertias.values()), "inertias", "every inertia must be positive")
        passive = all(shaft.curve.stiffnesses.min() >= 0 and shaft.damping >= 0 for shaft in self.shafts)
        require(passive, "shafts", "a shaft's values are negative")
        elements: list[Shaft | Friction | Gear] = [*self.shafts, *self.frictions, *self.gears]
        for element in elements:
            known = {element.a, element.b} <= set(self.inertias) and element.a != element.b
            require(known, "inertias", f"{element.a!r} and {element.b!r} must be two of {', '.join(self.inertias)}")

    def rows(self, elements: Sequence[Shaft | Friction | Gear]) -> np.ndarray:
        """The matrix that gives each element's twist from the discs' angles, or its slip from their speeds.

        Args:
            elements: Shafts, friction elements or gears between discs of this chain.

        Returns:
            An array (element, disc), with 1 at disc ``a`` and −1 at disc ``b``, or −ratio for a gear.
        """
        names = list(self.inertias)
        rows = np.zeros((len(elements), len(names)))
        for row, element in zip(rows, elements, strict=True):
            ratio = element.ratio if isinstance(element, Gear) else 1
            row[names.index(element.a)] = 1
            row[names.index(element.b)] = -ratio
        return rows

    def matrices(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The matrices of J θ̈ + C θ̇ + K θ = T, without the gears and the friction.

        Returns:
            Inertia J (kg·m²), damping C (N·m·s/rad) and stiffness K (N·m/rad), each (disc, disc).
        """
        twist = self.rows(self.shafts)
        inertia = np.diag(np.array(list(self.inertias.values()), float))
        damping = (twist.T * [shaft.damping for shaft in self.shafts]) @ twist
        stiffness = (twist.T * [shaft.stiffness for shaft in self.shafts]) @ twist
        return inertia, damping, stiffness

    def _free_motions(self, locked: Collection[int]) -> np.ndarray:
        """A basis (disc, motion) of what the gears and the locked friction elements allow."""
        count = len(self.frictions)
        require(set(locked) <= set(range(count)), "locked", f"locked holds places, from 0, among {count} frictions")
        stuck = [self.frictions[index] for index in locked]
        constraints = self.rows([*self.gears, *stuck])
        if len(constraints) == 0:
            return np.eye(len(self.inertias))
        return null_space(constraints)

    def modes(self, locked: Collection[int] = ()) -> tuple[np.ndarray, np.ndarray]:
        """The undamped natural modes, without the rigid-body ones.

        Args:
            locked: Indices into ``frictions`` of the elements that stick. The others carry no torque.

        Returns:
            The frequencies in Hz, lowest first, and the shapes (mode, disc), each with 1 as its largest entry.

        Raises:
            MechanismError: ``locked`` holds an index that no friction element has.
        """
        inertia, _, stiffness = self.matrices()
        free = self._free_motions(locked)
        eigenvalues, eigenvectors = eigh(free.T @ stiffness @ free, free.T @ inertia @ free)

        springs = [shaft for shaft in self.shafts if shaft.stiffness]
        elastic_count = np.linalg.matrix_rank(self.rows(springs) @ free, RANK_TOLERANCE)
        rigid_count = free.shape[1] - elastic_count

        frequencies = np.sqrt(eigenvalues[rigid_count:]) / (2 * np.pi)
        shapes = (free @ eigenvectors[:, rigid_count:]).T
        peak_disc = np.abs(shapes).argmax(axis=1)
        peak = np.take_along_axis(shapes, peak_disc[:, None], axis=1)
        return frequencies, shapes / peak

    def response(self, frequencies: ArrayLike, at: str, locked: Collection[int] = ()) -> np.ndarray:
        """The steady response to a harmonic torque of 1 N·m on one disc.

        Args:
            frequencies: Of the torque, in Hz.
            at: The name of the disc that the torque acts on.
            locked: Indices into ``frictions`` of the elements that stick. The others carry no torque.

        Returns:
            Complex speed amplitudes (frequency, disc), in rad/s.

        Raises:
            MechanismError: ``at`` names no disc, a frequency is not above 0, or ``locked`` holds an index
                that no friction element has.
        """
        require(at in self.inertias, "at", f"{at!r} is not one of {', '.join(self.inertias)}")
        require(bool((np.asarray(frequencies) > 0).all()), "frequencies", "every frequency must be above 0")
        free = self._free_motions(locked)
        inertia, damping, stiffness = (free.T @ matrix @ free for matrix in self.matrices())

        s = 2j * np.pi * np.atleast_1d(frequencies)[:, None, None]  # the Laplace variable, iω
        impedance = s * inertia + damping + stiffness / s
        driven_disc = list(self.inertias).index(at)
        torque = free[driven_disc, :, None]
        speeds = np.linalg.solve(impedance, torque)[..., 0]
        return speeds @ free.T
