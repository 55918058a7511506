"""One design at its working temperatures."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from studies.job import Job
from studies.machines.compressor.case import CompressorCase

if TYPE_CHECKING:
    from geom.parts.compressor import Compressor


@dataclass(frozen=True, eq=False)
class Heat:
    def closure(self, heights: np.ndarray) -> np.ndarray:
        """How much of the skirt's cold radial clearance is taken up on its thrust sides, at heights above the pin."""
        raise NotImplementedError


def piston_heat(case: CompressorCase, name: str, machine: "Compressor", job: Job) -> Heat | None:
    return None
