"""A thick ring under radial pressure, as Winkler's curved beam with its normal force and shear.

The load is symmetric about the line φ = 0. A pressure is a force for each radian, and is positive outwards.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.integrate import cumulative_trapezoid

SECTIONS = 181
SHEAR_FORM = 1.2  # of a rectangle


def cosine_pressure(angles: np.ndarray) -> np.ndarray:
    """That of a pin which presses with one newton towards φ = 0."""
    return 2 / np.pi * np.maximum(np.cos(angles), 0)


@dataclass(frozen=True)
class Ring:
    """Of a rectangular section, and built in at φ = ±``held_at``. A closed ring in balance has π there."""

    inner_radius: float
    outer_radius: float
    width: float
    poisson_ratio: float
    held_at: float = math.pi

    @property
    def angles(self) -> np.ndarray:
        """Those at which a pressure is given, and the stress is found."""
        return np.linspace(0, self.held_at, SECTIONS)

    @property
    def wall(self) -> float:
        return self.outer_radius - self.inner_radius

    @property
    def _mean_radius(self) -> float:
        return (self.inner_radius + self.outer_radius) / 2

    @property
    def _neutral_radius(self) -> float:
        return self.wall / math.log(self.outer_radius / self.inner_radius)

    def hoop_stress(self, pressure: np.ndarray) -> np.ndarray:
        """(2, angle): in the bore, and outside."""
        normal, _, moment = self._section_forces(pressure)
        radii = np.array([[self.inner_radius], [self.outer_radius]])
        eccentricity = self._mean_radius - self._neutral_radius
        bending = moment * (radii - self._neutral_radius) / (eccentricity * radii)
        return (normal + bending) / (self.wall * self.width)

    def ovalisation(self, pressure: np.ndarray, youngs_modulus: float) -> float:
        """How much a closed ring's diameter at φ = 0 shortens, as an ellipse: twice its motion in cos 2φ."""
        oval = self._section_forces(-np.cos(2 * self.angles))
        work = 2 * self._mutual_work(self._section_forces(pressure), oval) / youngs_modulus
        return 2 * work / np.pi

    def _section_forces(self, pressure: np.ndarray) -> np.ndarray:
        """(3, angle): tension, shear, and the moment that stretches the outside. Those at φ = 0 make the work least."""
        radius = self._mean_radius
        cos = np.cos(self.angles)
        sin = np.sin(self.angles)
        along = cumulative_trapezoid(pressure * cos, self.angles, initial=0)
        across = cumulative_trapezoid(pressure * sin, self.angles, initial=0)
        normal = along * sin - across * cos
        when_cut = np.array([normal, along * cos + across * sin, -radius * normal])

        of_tension = np.array([cos, -sin, radius * (1 - cos)])
        of_moment = np.array([0 * cos, 0 * cos, np.full(SECTIONS, radius)])
        redundant = (of_tension, of_moment)
        flexibility = [[self._mutual_work(one, other) for one in redundant] for other in redundant]
        tension, moment = np.linalg.solve(flexibility, [-self._mutual_work(when_cut, each) for each in redundant])
        return when_cut + tension * of_tension + moment * of_moment

    def _mutual_work(self, one: np.ndarray, other: np.ndarray) -> float:
        """Of two sets of section forces on half of the ring, at unit modulus (Timoshenko's energy of a curved bar)."""
        radius = self._mean_radius
        eccentricity = radius - self._neutral_radius
        shear = 2 * (1 + self.poisson_ratio) * SHEAR_FORM
        compliance = np.array([[radius, 0, 1], [0, shear * radius, 0], [1, 0, 1 / eccentricity]])
        density = np.einsum("ia,ij,ja->a", one, compliance, other) / (self.wall * self.width)
        return float(np.trapezoid(density, self.angles))
