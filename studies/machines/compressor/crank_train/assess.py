"""Safety factors on yield and in fatigue."""

from typing import TYPE_CHECKING

from studies.checks.findings import Findings
from studies.machines.compressor.compute import Solution

if TYPE_CHECKING:
    pass


def assess_crank_train(found: Findings, solution: Solution) -> None:
    found.not_checked.append("The strength of pin, connecting rod and crank, and the fatigue of every part.")
