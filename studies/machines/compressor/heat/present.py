"""This topic's share of the report."""

from studies.checks.findings import Findings
from studies.machines.compressor.compute import Solution
from studies.report.page import Section

HEADLINE: dict[str, str] = {}


def sections(solution: Solution, found: Findings) -> list[Section]:
    return []


def assumptions(solution: Solution) -> list[str]:
    return []
