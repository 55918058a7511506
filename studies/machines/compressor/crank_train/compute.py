"""One design's crank train under the loads of its cycle."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from studies.job import Job
from studies.machines.compressor.case import CompressorCase
from studies.machines.compressor.closed_form import Cycle

if TYPE_CHECKING:
    from geom.parts.compressor import Compressor
    from studies.machines.compressor.fe.transient import Transient


@dataclass(frozen=True, eq=False)
class TrainStrength:
    pass


def train_strength(
    case: CompressorCase, name: str, machine: "Compressor", cycle: Cycle, fe: "Transient | None", job: Job
) -> TrainStrength:
    return TrainStrength()
