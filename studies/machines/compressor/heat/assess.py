"""The hot clearance."""

from typing import TYPE_CHECKING

from studies.checks.findings import Findings
from studies.machines.compressor.compute import Solution

if TYPE_CHECKING:
    pass


def assess_heat(found: Findings, solution: Solution) -> None:
    found.not_checked.append("Heat: the piston's growth in its bore, and its strength when hot.")
