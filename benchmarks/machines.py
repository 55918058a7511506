"""Every machine's examples, without finite elements and with them."""

import tempfile
from functools import partial

import studies
from benchmarks.measure import crosshead, seconds, target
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
        with_pictures = crosshead("run", name, "--no-fe", "--out", folder)
        whole = crosshead("run", name, "--out", folder)
    once_loaded = seconds(partial(studies.run, name, fe=False), repeats=1)
    print(
        f"{name} without finite elements: {once_loaded:.2f} s once loaded, {with_pictures.seconds:.1f} s with pictures"
    )
    target(f"{name}, seconds with --no-fe --no-pictures", bare.seconds, "at most", 3)
    target(f"{name}, seconds with finite elements and pictures", whole.seconds, "at most", 120)
