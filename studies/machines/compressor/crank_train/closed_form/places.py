"""What a formula gives: the stress at a named place through the turn, and figures to compare with finite elements."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from mechanisms.rings import Ring, cosine_pressure
from studies.machines.compressor.crank_train.history import History
from studies.machines.compressor.crank_train.members import LEAST_UTILISATION, Factor, Member

RING_SECTIONS = slice(None, None, 6)  # those of a ring that are judged


def surface_stress(along: ArrayLike = 0, across: ArrayLike = 0, shear: ArrayLike = 0) -> np.ndarray:
    """(point, 6), from two normal stresses in a surface and the shear between them."""
    components = np.broadcast_arrays(along, across, 0, shear, 0, 0)
    return np.stack(components, axis=-1).reshape(-1, 6).astype(float)


@dataclass(frozen=True, eq=False)
class Place:
    """Some points under ``loads`` (angle), each of which gives its ``unit_stresses`` (point, 6).

    ``gradient`` is the fall in stress per metre, over the stress. Unless it ``is_in_range``, it is only a guide.
    """

    name: str
    loads: Sequence[np.ndarray]
    unit_stresses: Sequence[np.ndarray]
    gradient: float = 0.0
    is_in_range: bool = True
    is_notch: bool = False
    reverses: bool = False

    def judged(self, member: Member, angles: np.ndarray) -> "PlaceFactors":
        history = History(np.column_stack(self.loads), np.array(np.broadcast_arrays(*self.unit_stresses)))
        peaks = history.equivalent().max(axis=1)
        utilisation = max(peaks.max() / member.strength.value, LEAST_UTILISATION)
        on_yield = Factor(1 / utilisation, self.name, angles[peaks.argmax()])
        if not member.metal:
            return PlaceFactors(on_yield, None, self.is_in_range)

        strength = member.metal.component_strength(self.gradient, member.roughness, self._notch_factor)
        cycled = history.reversing() if self.reverses else history
        used = cycled.fatigue_utilisation(member.metal, np.full(history.columns.shape[1], strength))
        angle = angles[history.farthest(int(used.argmax()))]
        return PlaceFactors(
            on_yield, Factor(1 / max(used.max(), LEAST_UTILISATION), self.name, angle), self.is_in_range
        )

    @property
    def _notch_factor(self) -> float | None:
        """FKM's estimate tempers the roughness in a notch. A nominal stress gets the whole of it."""
        return None if self.is_notch else 1.0


@dataclass(frozen=True)
class PlaceFactors:
    on_yield: Factor
    in_fatigue: Factor | None
    is_in_range: bool


@dataclass(frozen=True, eq=False)
class Formulas:
    """One part's ``places``, and its ``figures`` by result key. ``out_of_range`` says why a figure is no reference."""

    places: Sequence[Place]
    figures: Mapping[str, float] = field(default_factory=dict)
    out_of_range: Mapping[str, str] = field(default_factory=dict)


def eye(name: str, ring: Ring, pull: np.ndarray) -> Place:
    """A pin presses on its crown with ``pull``, and on the opposite side when that is negative."""
    towards_crown = cosine_pressure(ring.angles)
    towards_shank = cosine_pressure(np.pi - ring.angles)

    def unit_stress(pressure: np.ndarray) -> np.ndarray:
        in_bore = np.outer([1, 0], -pressure / (ring.inner_radius * ring.width))
        return surface_stress(ring.hoop_stress(pressure)[:, RING_SECTIONS], in_bore[:, RING_SECTIONS])

    loads = [np.maximum(pull, 0), np.maximum(-pull, 0)]
    return Place(name, loads, [unit_stress(towards_crown), unit_stress(towards_shank)], gradient=1 / ring.wall)
