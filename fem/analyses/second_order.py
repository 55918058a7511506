"""Second-order bending: equilibrium on the deflected shape, (K + λG) u = λ f, for every multiple λ of the load."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from scipy.optimize import brentq

from fem.analyses.stability import Instability, StabilitySearch
from fem.linalg.krylov import KrylovSpace
from fem.model.terms import Rise
from fem.post.stress import Recovery, recover, stress_over_yield, von_mises

NEGLIGIBLE = 0.01  # an effect on stress or on the safety factor that is left out
NEAR_BUCKLING = 0.99  # of the buckling load: the highest that is solved, as the response has no bound at 1
TOLERANCE = 1e-3


@dataclass(frozen=True, eq=False)
class Response:
    """A part under its load, by the worse of first-order and second-order theory.

    ``safety_factor`` is the multiple of the load at which it first yields, or else at which it buckles. Where stress
    grows faster than the load, that is less than ``linear_factor``, which is yield over the first-order stress.
    """

    displacement: np.ndarray
    stress: Recovery
    safety_factor: float
    linear_factor: float
    buckling_factor: float = np.inf
    is_second_order: bool = False

    @property
    def buckles_first(self) -> bool:
        return self.safety_factor == self.buckling_factor

    def factor_with(self, more_stress: float) -> float:
        """The safety factor if every stress were higher by that share.

        The amplification is taken as that of one mode, 1 + c x/(1 − x), with x the share of the buckling load.
        """
        weaker = self.linear_factor / (1 + more_stress)
        if self.buckles_first or self.safety_factor == self.linear_factor:
            return min(weaker, self.safety_factor)
        growth = (self.linear_factor / self.safety_factor - 1) * (self.buckling_factor / self.safety_factor - 1)

        def excess(multiple: float) -> float:
            return multiple * (1 + growth * multiple / (self.buckling_factor - multiple)) - weaker

        return float(brentq(excess, 0, (1 + 1e-9) * self.safety_factor))


class LoadPath:
    """From the ``linear`` displacement u₁ and its ``stress``, at a temperature ``rise``.

    With u = λ(u₁ + δ), the correction obeys (K + λG) δ = −λG u₁. It is solved in a Krylov space.
    """

    def __init__(
        self, linear: np.ndarray, stress: Recovery, rise: Rise, search: StabilitySearch, instability: Instability
    ) -> None:
        self._sections = stress.structural.sections if stress.structural else None
        self._linear = linear
        self._stress = stress
        self._rise = rise
        self._mesh = search.system.mesh
        self._instability = instability
        self._buckling_factor = instability.factor
        highest = max(stress.safety_factor, 1)
        self._is_linear = stress.unstressed or highest < NEGLIGIBLE * instability.factor
        if not self._is_linear:
            self._solve(search, highest)

    def _solve(self, search: StabilitySearch, highest: float) -> None:
        load_stiffness = search.load_stiffness(self._instability)
        forces = -(load_stiffness @ self._linear)
        self._space = KrylovSpace(search.system.stiffness, load_stiffness, search.solve, search.solve(forces))
        self._drive = correction = np.zeros(0)
        while not self._space.is_complete:
            self._space.grow()
            self._drive = self._space.coordinates(forces)
            largest = np.linalg.eigvalsh(self._space.softening)[-1]
            self._buckling_factor = float(1 / max(largest, 1 / self._instability.factor))
            before = np.append(correction, 0)
            correction = self._correction(min(highest, NEAR_BUCKLING * self._buckling_factor))
            if np.linalg.norm(correction - before) <= TOLERANCE * np.linalg.norm(correction):
                break

    def _correction(self, multiple: float) -> np.ndarray:
        tangent = np.eye(len(self._drive)) - multiple * self._space.softening
        return np.linalg.solve(tangent, multiple * self._drive)

    def _shape(self, multiple: float) -> np.ndarray:
        """The displacement at that multiple of the load, over the multiple."""
        return self._linear if self._is_linear else self._linear + self._space.displacement(self._correction(multiple))

    def at_full_load(self) -> np.ndarray | None:
        """The displacement, however little bending adds to it or takes away; None if the part buckles first."""
        return self._shape(1) if self._buckling_factor > 1 else None

    def _stress_over_yield(self, multiple: float) -> np.ndarray:
        return multiple * stress_over_yield(self._mesh, self._shape(multiple), self._rise, self._sections)

    def _utilisation(self, multiple: float) -> float:
        return float(von_mises(self._stress_over_yield(multiple)).max())

    def _first_yield(self, utilisation: Callable[[float], float], limit: float) -> float:
        """The multiple of the load at which the utilisation is 1; or the ``limit``, if that is about as low."""
        excess = cache(lambda multiple: utilisation(multiple) - 1 if multiple else -1.0)
        highest = min(limit, NEAR_BUCKLING * self._buckling_factor)
        return float(brentq(excess, 0, highest, rtol=TOLERANCE)) if excess(highest) > NEGLIGIBLE else limit

    @cached_property
    def response(self) -> Response:
        displacement = self._linear
        stress = self._stress
        linear_factor = stress.safety_factor
        if self._is_linear:
            return Response(displacement, stress, linear_factor, linear_factor)
        factor = self._first_yield(self._utilisation, min(linear_factor, self._buckling_factor))
        is_second_order = False
        if (bent := self.at_full_load()) is not None:
            if self._utilisation(1) * linear_factor > 1 + NEGLIGIBLE:
                stress = recover(self._mesh, bent, self._rise, sections=self._sections)
            moves_further = np.abs(bent).max() > (1 + NEGLIGIBLE) * np.abs(displacement).max()
            is_second_order = bool(moves_further or stress is not self._stress)
            displacement = bent if is_second_order else displacement
        return Response(displacement, stress, factor, linear_factor, self._buckling_factor, is_second_order)

    def factor_with_bow(self, bow: float) -> float:
        """The multiple of the load at first yield, if the part is bowed either way in the shape of its buckling mode.

        ``bow`` is the utilisation that the load's lever on the bow adds, before it is amplified (EN 1993-1-1, 5.3.2).
        """
        bending = stress_over_yield(self._mesh, self._instability.shape, sections=self._sections)
        bending *= bow / von_mises(bending).max()

        def utilisation(multiple: float) -> float:
            straight = self._stress_over_yield(multiple)
            added = bending * multiple / (1 - multiple / self._buckling_factor)
            return float(max(von_mises(straight + added).max(), von_mises(straight - added).max()))

        return self._first_yield(utilisation, self.response.safety_factor)
