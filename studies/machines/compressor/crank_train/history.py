"""Stress at some places through one turn of the crank, against yield and in fatigue.

Fatigue is judged by the part study's code: FKM's strengths, rainflow counting, and the worst direction of stress.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fem.post.stress import von_mises
from mechanisms.fkm import Metal
from studies.part.fatigue.multiaxial import StressHistories
from studies.part.fatigue.screening import Counter, screen
from studies.part.fatigue.settings import LONG_LIFE
from studies.part.fatigue.spectrum import Channels

LEAST_PATTERN = 1e-3  # of the strongest pattern of stress: a weaker one is dropped
STEADY = 1e-9  # of the stress: a change below this is rounding
# Of the highest amplitude over strength. No mean stress and no direction can lift a place with less to the top.
CONTENDING = 0.25


@dataclass(frozen=True, eq=False)
class Patterns:
    """A history's factors as ``middle`` + ``signals`` (instant, pattern) @ ``mixes``, the strongest pattern first.

    The signals are uncorrelated, and each runs from −1 to 1.
    """

    middle: np.ndarray
    signals: np.ndarray
    mixes: np.ndarray


@dataclass(frozen=True, eq=False)
class History:
    """At each instant the stress is the ``factors`` (instant, column) times the ``columns`` (column, place, 6)."""

    factors: np.ndarray
    columns: np.ndarray

    def equivalent(self) -> np.ndarray:
        """(instant, place): von Mises's."""
        return von_mises(np.tensordot(self.factors, self.columns, 1))

    def farthest(self, place: int) -> int:
        """The instant of the highest stress there."""
        return int(von_mises(self.factors @ self.columns[:, place]).argmax())

    def reversing(self) -> "History":
        """With every stress in the opposite sense too, as a part has that turns slowly under its load."""
        return History(np.vstack([self.factors, -self.factors]), self.columns)

    @cached_property
    def patterns(self) -> Patterns:
        flat = self.columns.reshape(len(self.columns), -1)
        sizes, axes = np.linalg.eigh(flat @ flat.T)
        mean = self.factors.mean(axis=0)
        changes = self.factors - mean
        signals, spreads, _ = np.linalg.svd(changes @ axes * np.sqrt(np.maximum(sizes, 0)), full_matrices=False)
        signals = signals[:, spreads > max(LEAST_PATTERN * spreads[0], STEADY * np.linalg.norm(mean @ flat))]
        mixes = signals.T @ changes
        middles = (signals.max(axis=0) + signals.min(axis=0)) / 2
        half_ranges = np.ptp(signals, axis=0) / 2
        return Patterns(mean + middles @ mixes, (signals - middles) / half_ranges, half_ranges[:, None] * mixes)

    def fatigue_utilisation(self, metal: Metal, strengths: np.ndarray, doubts: np.ndarray | float = 1.0) -> np.ndarray:
        """Stress over fatigue strength at each place, for a long life; zero where that cannot be the highest.

        ``strengths`` are the reversed ones at the knee. A place also contends if it would at ``doubts`` times its stress.
        """
        patterns = self.patterns
        steady = np.tensordot(patterns.middle, self.columns, 1)
        changes = np.tensordot(patterns.mixes, self.columns, 1)
        utilisation = np.zeros(len(steady))
        if not len(changes):
            return utilisation
        amplitudes = np.linalg.norm(von_mises(changes), axis=0) / strengths
        contends = amplitudes * doubts >= CONTENDING * amplitudes.max()

        channels = Channels(patterns.signals, LONG_LIFE, is_repeated=True)
        varying = np.einsum("ac,cps->pas", channels.mix, changes[:, contends])
        over = strengths[contends, None, None]
        stress = StressHistories(metal.law, channels, varying / over, steady[contends, None] / over)
        utilisation[contends] = screen(stress, Counter(metal.law, channels)).utilisation
        return utilisation
