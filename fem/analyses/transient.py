"""Linear response, from rest, to loads that all follow one history.

The basis is load-dependent Ritz vectors, which start from the static answer. Each mode is integrated exactly for a
history of straight lines, so there is no time-step error.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from fem.analyses.reduction import Basis, rayleigh_ritz, ritz_vectors
from fem.analyses.static import straining_forces
from fem.errors import ModelError
from fem.model.state import temperature_rise
from fem.model.system import System
from fem.model.terms import Load, Rise
from fem.post.stress import Recovery, recover
from geom import Mesh

if TYPE_CHECKING:
    import pyvista

EVEN_SAMPLES = 1001
SAMPLES_PER_PERIOD = 32
NOTICEABLE = 0.01  # of the largest strain: a mode is followed for as long as it rings by more
MAX_SAMPLES = 400_000
UNKNOWNS_PER_VECTOR = 10  # at least


@dataclass(frozen=True, eq=False)
class TransientResult:
    """The motion at each of ``times``, as ``amplitudes`` (time, mode) of a reduced ``basis``.

    Attributes:
        times: In s; closer together while the part rings.
        factors: The history at those times.
        truncation: How far peak motion and strain move on half the basis, relative.
        mesh: The mesh that the fields are on.
        later_growth: By what share the strain passes its peak after the duration, as the history and the ringing go on.
    """

    times: np.ndarray
    factors: np.ndarray
    truncation: float
    basis: Basis
    amplitudes: np.ndarray
    mesh: Mesh
    temperature_rise: Rise
    later_growth: float

    def displacement(self, step: int) -> np.ndarray:
        """(node, 3), in m, at ``times[step]``.

        Args:
            step: An index into ``times``.
        """
        return self.basis.expand(self.amplitudes[step])

    def recovery(self, step: int) -> Recovery:
        """:meta private:"""
        return recover(self.mesh, self.displacement(step), self.factors[step] * self.temperature_rise)

    def to_pyvista(self, step: int) -> "pyvista.UnstructuredGrid":
        """The mesh with ``displacement``, ``stress`` and ``von_mises`` at ``times[step]``, all in SI.

        Args:
            step: An index into ``times``.
        """
        stress = self.recovery(step)
        fields = {"von_mises": stress.von_mises, "displacement": self.displacement(step), "stress": stress.stress}
        return self.mesh.to_pyvista(fields)


def solve_transient(
    structure: System,
    loads: Sequence[Load],
    duration: float,
    history: Sequence[tuple[float, float]] = ((0.0, 1.0),),
    damping: float = 0.0,
    vectors: int = 48,
) -> TransientResult:
    """Follow the part in time, from rest and with its supports at rest.

    Args:
        structure: The mesh with its supports, which must stop every rigid motion.
        loads: Loads that all follow the history.
        duration: In s.
        history: (time, factor) points, joined by straight lines. It keeps its first and last values.
        damping: Each mode's share of critical damping.
        vectors: The size of the reduced basis.

    Raises:
        ModelError: The part can move freely, nothing strains it, the history is unusable, or it rings for too long.
    """
    knots, levels = _corners(history, duration)
    if not (vectors >= 2 and 0 <= damping < 1):
        raise ModelError("a transient needs two vectors or more, and damping from 0 to below 1")
    forces = straining_forces(structure, loads)
    span = ritz_vectors(structure, forces, min(vectors, forces.size // UNKNOWNS_PER_VECTOR))
    basis = rayleigh_ritz(structure, span)
    modal_forces = forces.ravel() @ basis.shapes
    oscillators = _Oscillators(basis.frequencies, damping, knots, levels)
    times = oscillators.instants(np.abs(modal_forces))
    amplitudes = oscillators.at(times) * modal_forces

    half = rayleigh_ritz(structure, span[:, : (span.shape[1] + 1) // 2])
    half_forces = forces.ravel() @ half.shapes
    half_amplitudes = _Oscillators(half.frequencies, damping, knots, levels).at(times) * half_forces
    peaks = _peaks(basis, modal_forces, amplitudes)
    ratios = _peaks(half, half_forces, half_amplitudes) / peaks
    return TransientResult(
        times=times,
        factors=np.interp(times, knots, levels),
        truncation=float(np.abs(ratios - 1).max()),
        basis=basis,
        amplitudes=amplitudes,
        mesh=structure.mesh,
        temperature_rise=temperature_rise(structure.mesh, loads),
        later_growth=max(_later_strain(basis, modal_forces, history, duration, damping) / peaks[1] - 1, 0.0),
    )


def _later_strain(
    basis: Basis, modal_forces: np.ndarray, history: Sequence[tuple[float, float]], duration: float, damping: float
) -> float:
    """The largest root of the strain energy from the duration on, until two periods after the history's end."""
    last_change = max(history[-1][0], duration)
    knots, levels = _corners(history, last_change + 4 * np.pi / basis.frequencies[0])
    times = np.r_[np.linspace(duration, last_change, EVEN_SAMPLES), np.linspace(last_change, knots[-1], EVEN_SAMPLES)]
    times = np.union1d(times, knots[knots > duration])
    amplitudes = _Oscillators(basis.frequencies, damping, knots, levels).at(times) * modal_forces
    return float(_peaks(basis, modal_forces, amplitudes)[1])


def _corners(history: Sequence[tuple[float, float]], duration: float) -> tuple[np.ndarray, np.ndarray]:
    """The history's times and levels, from 0 to the duration."""
    if np.ndim(history) != 2 or np.shape(history)[1] != 2 or not np.isfinite(history).all():
        raise ModelError("a transient needs a history of (time, factor) points")
    times, factors = np.array(history, float).T
    if not (duration > 0 and times[0] >= 0 and (np.diff(times) > 0).all()):
        raise ModelError("a transient needs a positive duration, and rising times from 0 on")
    knots = np.union1d([0, duration], times[times < duration])
    levels = np.interp(knots, times, factors)
    if not levels.any():
        raise ModelError("the history is zero for the whole duration")
    return knots, levels


def _peaks(basis: Basis, modal_forces: np.ndarray, amplitudes: np.ndarray) -> np.ndarray:
    """The largest motion under the loads, and the largest root of the strain energy."""
    motion = np.abs(amplitudes @ modal_forces).max()
    strain = np.linalg.norm(amplitudes * basis.frequencies, axis=1).max()
    return np.array([motion, strain])


class _Oscillators:
    """q̈ + 2ζω q̇ + ω² q = f(t) for each ω. After a knot, q = start + rate·t + Re(ringing·e^{pole·t})."""

    def __init__(self, omega: np.ndarray, damping: float, knots: np.ndarray, levels: np.ndarray) -> None:
        self.omega = omega
        self.knots = knots
        self.pole = omega * complex(-damping, np.sqrt(1 - damping**2))
        ramps = (np.diff(levels) / np.diff(knots))[:, None]
        self.rate = ramps / omega**2
        self.start = (levels[:-1, None] - 2 * damping * ramps / omega) / omega**2
        self.ringing = np.empty(self.rate.shape, complex)
        position = np.zeros(len(omega))
        velocity = np.zeros(len(omega))
        for piece, span in enumerate(np.diff(knots)):
            offset = position - self.start[piece]
            relative_velocity = velocity - self.rate[piece]
            self.ringing[piece] = offset + 1j * (offset * self.pole.real - relative_velocity) / self.pole.imag
            at_end = self.ringing[piece] * np.exp(self.pole * span)
            position = self.start[piece] + self.rate[piece] * span + at_end.real
            velocity = self.rate[piece] + (self.pole * at_end).real

    def at(self, times: np.ndarray) -> np.ndarray:
        """(time, mode)."""
        piece = np.minimum(np.searchsorted(self.knots, times, "right"), len(self.rate)) - 1
        since = (times - self.knots[piece])[:, None]
        steady = self.start[piece] + self.rate[piece] * since
        return steady + (self.ringing[piece] * np.exp(self.pole * since)).real

    def instants(self, modal_forces: np.ndarray) -> np.ndarray:
        """Times that resolve every mode for as long as its ringing is noticeable."""
        times = [np.union1d(np.linspace(0, self.knots[-1], EVEN_SAMPLES), self.knots)]
        to_strain = modal_forces * self.omega
        noticeable = NOTICEABLE * np.linalg.norm(self.at(times[0]) * to_strain, axis=1).max()
        count = 0.0
        for begin, span, ringing in zip(self.knots, np.diff(self.knots), self.ringing, strict=False):
            excess = np.abs(ringing) * to_strain / noticeable
            covered = 0.0
            for mode in np.flatnonzero(excess > 1)[::-1]:  # the fastest first, as its steps serve the slower ones too
                decay_rate = max(-self.pole[mode].real, 1e-30)
                until = min(span, np.log(excess[mode]) / decay_rate)
                if until <= covered:
                    continue
                step = 2 * np.pi / self.omega[mode] / SAMPLES_PER_PERIOD
                count += (until - covered) / step
                if count > MAX_SAMPLES:
                    raise ModelError(
                        "the part rings for too many cycles to follow; shorten the duration, or add damping"
                    )
                times.append(begin + np.arange(covered, until, step))
                covered = until
        return np.unique(np.concatenate(times))
