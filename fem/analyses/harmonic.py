"""Steady response to loads that swing as sines, over a range of frequencies.

The basis is every mode up to well past the range, and the static response to what those leave out.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

import numpy as np

from fem.analyses.modes import solve_modes
from fem.analyses.peaks import highest_nodes
from fem.analyses.reduction import Basis, rayleigh_ritz, ritz_vectors
from fem.analyses.static import straining_forces
from fem.errors import ModelError
from fem.linalg.lanczos import most_modes
from fem.model.state import temperature_rise
from fem.model.system import System
from fem.model.terms import Load
from fem.post.stress import stress_over_yield, von_mises
from geom import Mesh

if TYPE_CHECKING:
    import pyvista

MODES_UP_TO = 1.5  # times the top of the range
FIRST_COUNT = 6
MOST_MODES = 192
STATIC_VECTORS = 3
EVEN_SAMPLES = 200
# Round each resonance, in widths of ζ·f. The steps at the top miss its height by 0.03 % at most.
NEAR_RESONANCE = np.sinh(np.linspace(-3, 3, 121))
WHOLE_FIELDS = 8  # evenly spaced frequencies at which every node is looked at, besides the resonances

_modes: WeakKeyDictionary[System, Basis] = WeakKeyDictionary()  # load cases share them


@dataclass(frozen=True, eq=False)
class HarmonicResult:
    """The steady motion at each of ``frequencies``, as complex ``amplitudes`` (frequency, mode) of a reduced ``basis``.

    Attributes:
        frequencies: In Hz, rising; closer together round each resonance.
        resonances: The natural frequencies within the range, in Hz.
        truncation: How far the response moves with one static vector fewer, relative.
        modes: How many natural modes the basis has.
        mesh: The mesh that the fields are on.
    """

    frequencies: np.ndarray
    resonances: np.ndarray
    truncation: float
    modes: int
    basis: Basis
    amplitudes: np.ndarray
    mesh: Mesh

    def displacement(self, step: int) -> np.ndarray:
        """Complex (node, 3), in m, at ``frequencies[step]``. The motion is the real part of that times e^{iωt}.

        Args:
            step: An index into ``frequencies``.
        """
        amplitudes = self.amplitudes[step]
        return self.basis.expand(amplitudes.real) + 1j * self.basis.expand(amplitudes.imag)

    def motion_of(self, shapes: np.ndarray) -> np.ndarray:
        """At each frequency, the largest displacement in the cycle of any point with these (..., 3, mode) shapes.

        :meta private:
        """
        motion = np.tensordot(self.amplitudes, shapes, (1, -1))
        return _over_cycle(motion, np.eye(3))[0].reshape(len(motion), -1).max(axis=1)

    @cached_property
    def max_displacement(self) -> np.ndarray:
        """At each frequency, the largest of any node at any moment, in m."""
        sizes = [_over_cycle(self.displacement(step), np.eye(3))[0] for step in self._telling_steps]
        return self.motion_of(self.basis.nodal_shapes[highest_nodes(*sizes)])

    @cached_property
    def _peak_stress(self) -> tuple[np.ndarray, np.ndarray]:
        """At each frequency, the highest von Mises stress over yield, and the phase of the cycle that has it."""
        sizes = []
        for step in self._telling_steps:
            motion = self.displacement(step)
            stress = stress_over_yield(self.mesh, motion.real) + 1j * stress_over_yield(self.mesh, motion.imag)
            sizes.append(_over_cycle(stress, _VON_MISES)[0])
        nodes = highest_nodes(*sizes)
        modal = np.array([stress_over_yield(self.mesh, shape.reshape(-1, 3))[nodes] for shape in self.basis.shapes.T])
        peaks = np.empty((2, len(self.frequencies)))
        for step, amplitudes in enumerate(self.amplitudes):
            utilisation, phases = _over_cycle(np.tensordot(amplitudes, modal, 1), _VON_MISES)
            peaks[:, step] = utilisation.max(), phases[utilisation.argmax()]
        return peaks[0], peaks[1]

    @property
    def utilisation(self) -> np.ndarray:
        """At each frequency, the highest von Mises stress over yield, of any node at any moment."""
        return self._peak_stress[0]

    def worst_moment(self, step: int) -> np.ndarray:
        """The real displacement (node, 3), in m, when the stress at ``frequencies[step]`` peaks.

        Args:
            step: An index into ``frequencies``.
        """
        return (self.displacement(step) * np.exp(1j * self._peak_stress[1][step])).real

    @property
    def _telling_steps(self) -> np.ndarray:
        """Where the whole field is searched for the nodes that are then followed over the range."""
        even = np.linspace(self.frequencies[0], self.frequencies[-1], WHOLE_FIELDS)
        steps = np.searchsorted(self.frequencies, np.r_[even, self.resonances])
        return np.unique(np.minimum(steps, len(self.frequencies) - 1))

    def to_pyvista(self, step: int) -> "pyvista.UnstructuredGrid":
        """The mesh with ``displacement_real`` and ``displacement_imaginary`` at ``frequencies[step]``, in m.

        Args:
            step: An index into ``frequencies``.
        """
        motion = self.displacement(step)
        return self.mesh.to_pyvista({"displacement_real": motion.real, "displacement_imaginary": motion.imag})


def solve_harmonic(
    structure: System, loads: Sequence[Load], frequency_range: tuple[float, float], damping: float
) -> HarmonicResult:
    """Find the steady vibration under loads that all swing in phase, with the supports at rest.

    Args:
        structure: The mesh with its supports, which must stop every rigid motion.
        loads: Their amplitudes.
        frequency_range: The lowest and highest frequency, in Hz.
        damping: Each mode's share of critical damping, above 0.

    Raises:
        ModelError: The part can move freely, nothing strains it, there is no damping, or the range has too many modes.
    """
    if np.shape(frequency_range) != (2,) or not 0 <= frequency_range[0] <= frequency_range[1] < np.inf:
        raise ModelError("the range is the lowest frequency and then the highest")
    if not 0 < damping < 1:
        raise ModelError("a harmonic analysis needs damping above 0 and below 1, or its resonances have no bound")
    if np.any(temperature_rise(structure.mesh, loads)):
        raise ModelError("a temperature cannot be the amplitude of a vibration")
    lowest, highest = frequency_range
    forces = straining_forces(structure, loads)
    modes = _modes_up_to(structure, MODES_UP_TO * highest)
    span = ritz_vectors(structure, forces, STATIC_VECTORS, known=modes.shapes)
    basis = rayleigh_ritz(structure, span)
    natural = basis.frequencies / (2 * np.pi)
    near = np.outer(natural, 1 + damping * NEAR_RESONANCE).ravel()
    frequencies = np.union1d(np.linspace(lowest, highest, EVEN_SAMPLES), near[(lowest < near) & (near < highest)])
    amplitudes = _amplitudes(basis, forces, frequencies, damping)

    smaller = rayleigh_ritz(structure, span[:, :-1])
    strain = np.linalg.norm(amplitudes * basis.frequencies, axis=1)
    other = np.linalg.norm(_amplitudes(smaller, forces, frequencies, damping) * smaller.frequencies, axis=1)
    return HarmonicResult(
        frequencies=frequencies,
        resonances=natural[(lowest <= natural) & (natural <= highest)],
        truncation=float(np.abs(other / strain - 1).max()),
        modes=len(modes.frequencies),
        basis=basis,
        amplitudes=amplitudes,
        mesh=structure.mesh,
    )


def _modes_up_to(system: System, frequency: float) -> Basis:
    """All of them, and at least one more."""
    most = min(MOST_MODES, most_modes(system.constraint))
    known = _modes.get(system)
    count = 0
    while known is None or known.frequencies[-1] < 2 * np.pi * frequency:
        if count >= most:
            raise ModelError(f"the range needs over {most} modes, which is too many; lower its top")
        count = min(2 * count or FIRST_COUNT, most)
        shapes = solve_modes(system, count).shapes
        known = _modes[system] = rayleigh_ritz(system, shapes.reshape(count, -1).T)
    return known


def _amplitudes(basis: Basis, forces: np.ndarray, frequencies: np.ndarray, damping: float) -> np.ndarray:
    omega = 2 * np.pi * frequencies[:, None]
    dynamic_stiffness = basis.frequencies**2 - omega**2 + 2j * damping * basis.frequencies * omega
    return (forces.ravel() @ basis.shapes) / dynamic_stiffness


def _over_cycle(amplitude: np.ndarray, measure: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The peak of √(xᵀ ``measure`` x) for x = Re(``amplitude`` e^{iφ}), and the φ at which it falls."""
    weighted = amplitude @ measure
    mean = np.einsum("...i,...i", weighted, amplitude.conj()).real / 2
    swing = np.einsum("...i,...i", weighted, amplitude) / 2  # xᵀ measure x = mean + Re(swing e^{2iφ})
    return np.sqrt(np.maximum(mean + np.abs(swing), 0)), -np.angle(swing) / 2


def _von_mises_form() -> np.ndarray:
    """The matrix of the von Mises stress's square."""
    units = np.eye(6)
    return (von_mises(units[:, None] + units) ** 2 - von_mises(units[:, None] - units) ** 2) / 4


_VON_MISES = _von_mises_form()
