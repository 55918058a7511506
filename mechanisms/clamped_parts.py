"""The plates of a bolted joint, and how they deform after VDI 2230: the compression cone, and embedding."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mechanisms.fasteners import BOLT_EXPANSION


class Parting(NamedTuple):
    """An inner interface: its depth below the head, and the pressure that its weaker side stands."""

    depth: float
    pressure_limit: float


@dataclass(frozen=True)
class Plate:
    """``pressure_limit`` is the bearing pressure that it stands."""

    thickness: float
    youngs_modulus: float
    pressure_limit: float
    thermal_expansion: float = BOLT_EXPANSION


class _Embedding(NamedTuple):
    """How far each kind of contact settles, in µm."""

    thread: float
    bearing_face: float
    inner_interface: float


# VDI 2230's guide values, by the roughness Rz (m) that they hold up to.
MAX_ROUGHNESS = 160e-6
_UNDER_AXIAL_LOAD = {
    10e-6: _Embedding(3, 2.5, 1.5),
    40e-6: _Embedding(3, 3, 2),
    MAX_ROUGHNESS: _Embedding(3, 4, 3),
}
_UNDER_SHEAR_LOAD = {
    10e-6: _Embedding(3, 3, 2),
    40e-6: _Embedding(3, 4.5, 2.5),
    MAX_ROUGHNESS: _Embedding(3, 6.5, 3.5),
}


def embedding_depth(roughness: float, shear: bool, bearing_faces: int, inner_interfaces: int) -> float:
    """f_Z, in m: how far the thread, the faces under head and nut, and the inner interfaces settle in all."""
    table = _UNDER_SHEAR_LOAD if shear else _UNDER_AXIAL_LOAD
    roughness_class = min((limit for limit in table if roughness < limit), default=MAX_ROUGHNESS)
    each = table[roughness_class]
    micrometres = each.thread + bearing_faces * each.bearing_face + inner_interfaces * each.inner_interface
    return 1e-6 * micrometres


@dataclass(frozen=True)
class CompressionCone:
    """The substitute body that carries the clamp load: a hollow cone, and a sleeve where it meets the plates' edge.

    A ``double`` cone spreads from both ends of the clamp ``length``, as with a nut. A single one spreads from the head.
    """

    bearing_diameter: float
    hole: float
    outer_diameter: float
    length: float
    double: bool

    @cached_property
    def tangent(self) -> float:
        """tan φ of the cone's half-angle, by VDI 2230's fits for a through bolt and for a tapped hole."""
        log_width = math.log(max(self.outer_diameter / self.bearing_diameter, 1))
        if self.double:
            return 0.362 + 0.032 * math.log(self.length / (2 * self.bearing_diameter)) + 0.153 * log_width
        return 0.348 + 0.013 * math.log(self.length / self.bearing_diameter) + 0.193 * log_width

    def diameter(self, depth: np.ndarray | float) -> np.ndarray:
        """At a depth below the head."""
        from_end = np.minimum(depth, self.length - depth) if self.double else depth
        return np.minimum(self.bearing_diameter + 2 * self.tangent * from_end, self.outer_diameter)

    def length_over_area(self, depth: float) -> float:
        """∫ dz/A, from the head down to a depth."""
        if self.double and depth > self.length / 2:
            whole = 2 * self._from_bearing_face(self.length / 2)
            return whole - self._from_bearing_face(self.length - depth)
        return self._from_bearing_face(depth)

    def _from_bearing_face(self, depth: float) -> float:
        """∫ dz/A along one cone and its sleeve, in closed form."""
        start = self.bearing_diameter
        hole = self.hole
        sleeve_area = math.pi * (self.outer_diameter**2 - hole**2) / 4
        if start >= self.outer_diameter:
            return depth / sleeve_area
        end = min(start + 2 * self.tangent * depth, self.outer_diameter)
        ratio = (start + hole) * (end - hole) / ((start - hole) * (end + hole))
        cone = math.log(ratio) / (math.pi * hole * self.tangent)
        sleeve_length = depth - (end - start) / (2 * self.tangent)
        return cone + sleeve_length / sleeve_area


def wileman_stiffness(youngs_modulus: float, diameter: float, length: float) -> float:
    """Wileman, Choudury and Green's (1991) fit for wide steel plates, a hole of d and a rigid washer of 1.5 d."""
    return 0.78715 * youngs_modulus * diameter * math.exp(0.62873 * diameter / length)
