"""Times a command in its own process, and reports a figure against its target."""

import subprocess
import sys
import time
import timeit
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

_TIMED_OUT = 124  # the exit code of `timeout`
_LAUNCHER = """
import resource, subprocess, sys
code = subprocess.call(sys.argv[1:])
print(f"\\n{code}", resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, file=sys.stderr)
"""


@dataclass(frozen=True)
class Cost:
    seconds: float
    gigabytes: float
    output: str
    has_finished: bool = True


def measure(*command: str | Path, folder: Path | None = None, time_limit: float | None = None) -> Cost:
    """Memory is the peak of the process, or of its largest child."""
    if time_limit:
        command = ("timeout", f"{time_limit:.0f}", *command)
    start = time.perf_counter()
    # A small launcher in between, because a child's peak starts from its parent's size.
    done = subprocess.run([sys.executable, "-S", "-c", _LAUNCHER, *command], cwd=folder, capture_output=True, text=True)
    *errors, last = done.stderr.splitlines()
    code, kilobytes = map(int, last.split())
    if code not in (0, 1, _TIMED_OUT) or "Traceback" in done.stderr:
        raise RuntimeError(f"{command} failed:\n{done.stdout[-1000:]}{errors[-20:]}")
    return Cost(time.perf_counter() - start, kilobytes * 1024 / 1e9, done.stdout, code != _TIMED_OUT)


def crosshead(*arguments: str | Path) -> Cost:
    return measure(Path(sys.executable).with_name("crosshead"), *arguments)


def stages_of(timings: Mapping[str, float]) -> str:
    return ", ".join(f"{stage} {seconds:.1f}" for stage, seconds in timings.items())


def target(name: str, value: float, relation: str, limit: float) -> None:
    met = value <= limit if relation == "at most" else value >= limit
    print(f"{'met   ' if met else 'MISSED'} {name}: {value:.3g} ({relation} {limit:g})", flush=True)


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The best of a few runs in this process, after one that loads the code."""
    work()
    return min(timeit.repeat(work, number=1, repeat=repeats))
