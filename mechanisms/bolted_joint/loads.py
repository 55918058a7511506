"""The working loads on one bolt's joint, and the face that they must not open."""

from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass(frozen=True)
class Interface:
    """The face that must not open. Load and bolt are a and s from its centroid, with sign; its edges are at ± u."""

    area: float
    second_moment: float
    load_offset: float
    bolt_offset: float
    edge_distance: float

    def prying(self, axial: np.ndarray, bending: np.ndarray) -> np.ndarray:
        """The clamp load that keeps both edges shut, with the bending moment acting either way."""
        kern = self.second_moment / (self.edge_distance * self.area)
        moment = axial * (self.load_offset - self.bolt_offset)
        positive_edge = (moment + np.abs(bending)) / (kern + self.bolt_offset)
        negative_edge = (np.abs(bending) - moment) / (kern - self.bolt_offset)
        return np.maximum(positive_edge, negative_edge)

    def within(self, width: float) -> "Interface":
        """The face, shrunk towards the bolt until it is no wider than that. The load keeps its lever about the bolt."""
        scale = min(width / (2 * self.edge_distance), 1)
        return Interface(
            area=scale * self.area,
            second_moment=scale**3 * self.second_moment,
            load_offset=self.load_offset - (1 - scale) * self.bolt_offset,
            bolt_offset=scale * self.bolt_offset,
            edge_distance=scale * self.edge_distance,
        )


@dataclass(frozen=True, eq=False)
class Loads:
    """Numbers or equal arrays. ``torque`` is about the bolt, and ``temperature`` is a rise since assembly.

    The axial load swings between ``axial`` and ``axial_min``, and the moment between ``bending`` and ``bending_min``.
    """

    axial: Any = 0.0
    transverse: Any = 0.0
    torque: Any = 0.0
    bending: Any = 0.0
    pressure: Any = 0.0
    temperature: Any = 0.0
    axial_min: Any = 0.0
    bending_min: Any = 0.0

    def as_arrays(self) -> "Loads":
        """The same loads, as arrays of one length."""
        columns = [np.atleast_1d(value) for value in vars(self).values()]
        return Loads(*np.broadcast_arrays(*columns))

    @property
    def peak_bending(self) -> np.ndarray:
        return np.maximum(np.abs(self.bending), np.abs(self.bending_min))
