"""Stress at some places through one turn of the crank, against yield and in fatigue.

Fatigue is judged by the part study's code: FKM's strengths, rainflow counting, and the worst direction of stress.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fem.elements.integrals import TENSOR
from fem.post.stress import von_mises
from mechanisms.fkm import Metal
from studies.part.fatigue.multiaxial import StressHistories
from studies.part.fatigue.screening import Counter, screen
from studies.part.fatigue.settings import LONG_LIFE
from studies.part.fatigue.spectrum import Channels

LEAST_PATTERN = 1e-3  # of the strongest pattern of stress: a weaker one is dropped
STEADY = 1e-9  # of the stress: a change below this is rounding
MOST_INSTANTS = 48  # in a long life only the largest cycle counts, and these bound it to a few parts in a thousand
LEADING_PATTERNS = 3  # all that a free surface has
PLACES_AT_ONCE = 40
MOST_OVER_VON_MISES = 1.2  # a principal stress, and the blend of both that counts in a casting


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
        """Stress over fatigue strength at each place, for a long life. ``strengths`` are the reversed ones at the knee.

        Places are counted in the order of a bound, until that rules out the rest, which keep it as an estimate.
        So are those with the highest bounds at ``doubts`` times their stress.
        """
        patterns = self.patterns
        if not len(patterns.mixes):
            return np.zeros(len(strengths))
        steady = np.tensordot(patterns.middle, self.columns, 1) / strengths[:, None]
        changes = np.tensordot(patterns.mixes, self.columns, 1) / strengths[:, None]
        signals = patterns.signals[_outermost(patterns.signals * np.linalg.norm(changes, axis=(1, 2)))]
        law = metal.law
        amplitudes = von_mises(np.tensordot(signals, changes, 1)).max(axis=0)
        tension = np.maximum(np.linalg.eigvalsh(steady[:, TENSOR])[:, -1], 0)
        bounds = law.reversed_amplitude(amplitudes, tension) / law.curve.strength(LONG_LIFE, law.curve.slopes[0])

        channels = Channels(signals, LONG_LIFE, is_repeated=True)
        counter = Counter(law, channels)
        counted = np.full(len(bounds), np.nan)
        places = np.argsort(-bounds * doubts)[:PLACES_AT_ONCE]
        while len(places):
            varying = np.einsum("ac,cps->pas", channels.mix, changes[:, places])
            middle = steady[places] + np.tensordot(channels.middle, changes[:, places], 1)
            counted[places] = screen(StressHistories(law, channels, varying, middle[:, None]), counter).utilisation
            waiting = np.flatnonzero(np.isnan(counted) & (MOST_OVER_VON_MISES * bounds > np.nanmax(counted)))
            places = waiting[np.argsort(-bounds[waiting])[:PLACES_AT_ONCE]]
        return np.where(np.isnan(counted), bounds, counted)


def _outermost(points: np.ndarray) -> np.ndarray:
    """Some rows, in their order: the extremes of the leading columns, then each time the farthest from all taken."""
    leading = points[:, :LEADING_PATTERNS]
    taken = {*leading.argmax(axis=0), *leading.argmin(axis=0)}
    distances = np.min([np.linalg.norm(points - points[row], axis=1) for row in taken], axis=0)
    while len(taken) < MOST_INSTANTS and distances.max() > 0:
        row = distances.argmax()
        taken.add(row)
        distances = np.minimum(distances, np.linalg.norm(points - points[row], axis=1))
    return np.array(sorted(taken))
