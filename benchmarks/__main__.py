"""Runs the named benchmarks, or all. Each prints its measurements and its targets."""

import os
import sys
from importlib import import_module

NAMES = (
    "static",
    "whole_jobs",
    "scale",
    "load_cases",
    "adaptive",
    "cad_files",
    "assembly",
    "collapse",
    "fatigue",
    "compressor",
    "convergence",
    "tipper",
    "flywheel",
    "air_spring",
    "bolted_joint",
    "machines",
    "optimiser",
    "daily_use",
)

if __name__ == "__main__":
    os.environ.update(OMP_NUM_THREADS="2", OPENBLAS_NUM_THREADS="2", CROSSHEAD_CACHE_MB="0")
    if unknown := set(sys.argv[1:]) - set(NAMES):
        sys.exit(f"No benchmark is named {unknown.pop()}; there are: {', '.join(NAMES)}")
    for name in sys.argv[1:] or NAMES:
        print(f"\n== {name}", flush=True)
        import_module(f"benchmarks.{name}").main()
