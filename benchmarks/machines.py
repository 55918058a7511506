"""Every machine's examples, without finite elements and with them."""

import tempfile

from benchmarks.measure import crosshead, target
from studies.inputs.case_file import examples, read_toml

CONVERGENCE_STUDIES = ("compressor-convergence",)  # a series of meshes, which `convergence` times


def main() -> None:
    names = [name for name, path in examples().items() if read_toml(path)["study"] != "part"]
    for name in names:
        if name not in CONVERGENCE_STUDIES:
            _time(name)


def _time(name: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        bare = crosshead("run", name, "--no-fe", "--no-pictures", "--out", folder)
        whole = crosshead("run", name, "--out", folder)
    target(f"{name}, seconds with --no-fe --no-pictures", bare.seconds, "at most", 3)
    target(f"{name}, seconds with finite elements and pictures", whole.seconds, "at most", 120)
