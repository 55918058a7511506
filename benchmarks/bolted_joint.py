"""Many load cases, once read, through the window, the remedies and every check."""

from functools import partial

import numpy as np

from benchmarks.measure import seconds, target
from mechanisms.bolted_joint import Loads
from studies.inputs.case_file import EXAMPLES, examples, parse_case, read_toml
from studies.job import Job
from studies.machines.bolted_joint.assess import assess
from studies.machines.bolted_joint.case import BoltedJointCase
from studies.machines.bolted_joint.compute import solve
from studies.machines.bolted_joint.load_cases import LoadCases


def work(case: BoltedJointCase, cases: LoadCases) -> None:
    assess(solve(case, cases, Job(fe=False)))


def main() -> None:
    case = parse_case(read_toml(examples()["bolted-joint-overloaded"]), EXAMPLES)
    times = {}
    assert isinstance(case, BoltedJointCase)
    for count in (10_000, 100_000, 1_000_000):
        axial, transverse = np.random.default_rng(0).uniform(0, 6e3, (2, count))
        cases = LoadCases([f"case {n}" for n in range(count)], Loads(axial, transverse).as_arrays())
        times[count] = seconds(partial(work, case, cases))
        print(f"{count:>9,} load cases: {1e3 * times[count]:.1f} ms")
    target("seconds for 10,000", times[10_000], "at most", 1)
    target("cost of ten times as many", times[100_000] / times[10_000], "at most", 12)
