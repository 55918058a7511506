"""A flat plate on three pins, as a beam between the two that are furthest apart. Vectors are complex, x + iz."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations

import numpy as np

SECTIONS = 41  # along each of the two spans
CLEAR_OF_A_BORE = 1.0  # diameters from its centre, beyond which the stress across the plate is taken as a beam's
SHORTEST_GAUGE = 0.5  # of the edge radius
LEAST_UTILISATION = 1e-9  # a plate that is only pulled still gets a finite buckling factor


@dataclass(frozen=True, eq=False)
class Lever:
    """Its outline lies ``edge_radius`` outside the triangle of its pins.

    ``pins`` are in its own axes and in the order of their x: the first is at the origin, and the last on the x axis.
    """

    pins: Mapping[str, complex]
    diameters: Mapping[str, float]
    edge_radius: float
    thickness: float

    @classmethod
    def through(
        cls, pins: Mapping[str, complex], diameters: Mapping[str, float], edge_radius: float, thickness: float
    ) -> "Lever":
        """From its pins' places in any axes."""
        first, last = max(combinations(pins, 2), key=lambda pair: abs(pins[pair[1]] - pins[pair[0]]))
        (middle,) = set(pins) - {first, last}
        axis = (pins[last] - pins[first]) / abs(pins[last] - pins[first])
        own = {name: complex((pins[name] - pins[first]) / axis) for name in (first, middle, last)}
        return cls(own, diameters, edge_radius, thickness)

    def in_own_axes(self, places: Mapping[str, np.ndarray], force: np.ndarray) -> np.ndarray:
        """A force that acts while the pins are at those places."""
        first, _, last = self.pins
        span = places[last] - places[first]
        return force * np.abs(span) / span

    def edges(self, x: float) -> tuple[float, float]:
        """The z of the outline below and above, between the end pins."""
        crossings: list[float] = []
        for one, other in combinations(self.pins.values(), 2):
            for side in (1j, -1j):
                shift = side * self.edge_radius * (other - one) / abs(other - one)
                start = one + shift
                end = other + shift
                if start.real <= x <= end.real:
                    crossings.append(np.interp(x, [start.real, end.real], [start.imag, end.imag]))
        for centre in self.pins.values():
            if half_chord := _half_chord(self.edge_radius, x - centre.real):
                crossings += [centre.imag - half_chord, centre.imag + half_chord]
        return float(min(crossings)), float(max(crossings))

    def stress_at(self, x: float, pin: str, force: np.ndarray) -> np.ndarray:
        """N/A + M c/I on the net section at x, which carries the ``force`` of the end ``pin`` alone."""
        strips = [(1, *self.edges(x))]
        for name, centre in self.pins.items():
            half_chord = _half_chord(self.diameters[name] / 2, x - centre.real)
            strips.append((-1, centre.imag - half_chord, centre.imag + half_chord))
        sign, bottom, top = np.array(strips).T
        area = self.thickness * sign @ (top - bottom)
        centroid = self.thickness * sign @ (top**2 - bottom**2) / 2 / area
        second_moment = self.thickness * sign @ ((top - centroid) ** 3 - (bottom - centroid) ** 3) / 3

        arm = self.pins[pin] - complex(x, centroid)
        moment = (arm.conjugate() * force).imag
        at_edges = [force.real / area - moment * (z - centroid) / second_moment for z in (bottom[0], top[0])]
        return np.abs(at_edges).max(axis=0)

    def bending_stress(self, forces: Mapping[str, np.ndarray]) -> np.ndarray:
        """The highest of any section, without the concentration at a bore, for each set of the pins' ``forces``."""
        first, middle, last = self.pins
        stresses = []
        for end in (first, last):
            for x in np.linspace(self.pins[end].real, self.pins[middle].real, SECTIONS):
                stresses.append(self.stress_at(x, end, forces[end]))
        return np.max(stresses, axis=0)

    def sideways_buckling_factor(
        self, forces: Mapping[str, np.ndarray], youngs_modulus: float, poisson_ratio: float
    ) -> np.ndarray:
        """The elastic λ of λN/N_cr + (λM/M_cr)² = 1, for each set of the pins' ``forces`` (Timoshenko and Gere).

        It is taken as a strip as deep as its ends, held sideways and against twist at its end pins, with the greatest
        push and moment all along it.
        """
        first, middle, last = self.pins
        length = abs(self.pins[last])
        thin, deep = sorted((self.thickness, 2 * self.edge_radius))
        bending = youngs_modulus * 2 * self.edge_radius * self.thickness**3 / 12
        torsion = youngs_modulus / (2 * (1 + poisson_ratio)) * deep * thin**3 / 3 * (1 - 0.63 * thin / deep)
        critical_push = np.pi**2 * bending / length**2
        critical_moment = np.pi * np.sqrt(bending * torsion) / length

        spans = {end: self.pins[middle] - self.pins[end] for end in (first, last)}
        pushes = [(span.conjugate() * forces[end]).real / abs(span) for end, span in spans.items()]
        push = np.maximum(np.max(pushes, axis=0), 0) / critical_push
        moment = (spans[first].conjugate() * forces[first]).imag / critical_moment
        return 2 / np.maximum(push + np.hypot(push, 2 * moment), LEAST_UTILISATION)

    @property
    def least_pitch(self) -> float:
        """Between the centres of two of its pins."""
        return min(abs(one - other) for one, other in combinations(self.pins.values(), 2))

    @property
    def long_end(self) -> str:
        """The end pin that is further from the middle one."""
        first, middle, last = self.pins
        return max(first, last, key=lambda end: abs((self.pins[end] - self.pins[middle]).real))

    @property
    def gauge(self) -> tuple[float, float] | None:
        """The x between which the longer span is a plain beam, over about its depth; None if the bores leave none."""
        _, middle, _ = self.pins
        start, end = sorted(self.pins[name].real for name in (middle, self.long_end))
        clear_length = end - start - 2 * CLEAR_OF_A_BORE * max(self.diameters.values())
        if clear_length < SHORTEST_GAUGE * self.edge_radius:
            return None
        reach = min(clear_length / 2, self.edge_radius)
        return (start + end) / 2 - reach, (start + end) / 2 + reach


def _half_chord(radius: float, from_centre: float) -> float:
    return float(np.sqrt(max(radius**2 - from_centre**2, 0)))
