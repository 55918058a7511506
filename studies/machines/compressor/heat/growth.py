"""What either model finds of the hot piston."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True, eq=False)
class FaceGrowth:
    """Cold ``points`` (point, 3) on a round face, and how far each moves out from the axis."""

    points: np.ndarray
    growth: np.ndarray

    @property
    def heights(self) -> np.ndarray:
        return self.points[:, 2]

    @property
    def radii(self) -> np.ndarray:
        return np.hypot(self.points[:, 0], self.points[:, 1])

    def where(self, kept: np.ndarray) -> "FaceGrowth":
        return FaceGrowth(self.points[kept], self.growth[kept])


@dataclass(frozen=True, eq=False)
class Growth:
    """The ``guide`` is the skirt or the piston rod. ``heat_flow`` enters through the crown."""

    guide: FaceGrowth
    lands: FaceGrowth
    guide_temperatures: np.ndarray
    heat_flow: float


def land_face(faces: Collection[str]) -> str:
    """With no face named for the lands, the crown's rim stands for them."""
    return "lands" if "lands" in faces else "crown"
