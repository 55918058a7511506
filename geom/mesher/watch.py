"""Runs the mesher's process and follows its log, to show its stage and to stop it if it is stuck."""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from threading import Event
from typing import Any, TextIO

import numpy as np
import psutil

from geom.cache import Arrays
from geom.errors import MeshError

WORKER = ("-m", "geom.mesher.worker")
POLL_SECONDS = 0.1  # between looks at the log
SHOWN_AFTER = 2.0  # s in one stage

# How much processor time a stage may take before it counts as stuck, so that a busy machine changes nothing.
FACE_SECONDS = 5
OTHER_SECONDS = 15
DOFS_PER_SECOND = 10_000  # which a large mesh adds; gmsh is several times as fast

_STAGE = re.compile(r"^Stage: (?P<words>.*)|Meshing surface (?P<surface>\d+)")


@dataclass(frozen=True)
class Failure:
    """Why there is no mesh; and where, in the mesher's millimetres, if a ``face`` is to blame."""

    words: str
    face: int = 0
    point: Sequence[float] | None = None


@dataclass(frozen=True)
class Watch:
    """Past the ``time_limit``, in s, meshing is given up. Another thread may have ``abandoned`` it sooner.

    ``meanwhile`` is called once the mesher has started.
    """

    time_limit: float
    expected_dofs: float
    progress: Callable[[str], None] | None
    abandoned: Event
    meanwhile: Callable[[], None] | None = None


def run_worker(file_name: str, shape: bytes, job: dict[str, Any], sizes: np.ndarray, watch: Watch) -> Arrays | Failure:
    """The worker's arrays, or why there are none."""
    with tempfile.TemporaryDirectory(prefix="crosshead-mesh-") as name:
        folder = Path(name)
        (folder / file_name).write_bytes(shape)
        (folder / "job.json").write_text(json.dumps(job | {"time_limit": watch.time_limit}))
        np.save(folder / "sizes.npy", sizes)
        command = [sys.executable, "-P", *WORKER, name]
        one_thread = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
        with (
            (folder / "log").open("wb") as log,
            (folder / "errors").open("wb") as errors,
            (folder / "log").open(errors="replace") as lines,
            subprocess.Popen(command, stdout=log, stderr=errors, env=one_thread) as process,
        ):
            try:
                if watch.meanwhile:
                    watch.meanwhile()
                stuck = _follow(process, lines, job["faces"], watch)
            finally:
                process.kill()
        return stuck or _outcome(folder, process.returncode)


def _follow(process: subprocess.Popen[bytes], log: TextIO, faces: Sequence[int], watch: Watch) -> Failure | None:
    """Until the process ends or is stuck. ``faces`` has the CAD face under each of its surfaces."""
    deadline = time.monotonic() + watch.time_limit
    stage = "Starting the mesher"
    face = 0
    used = began = 0.0
    is_shown = False
    while not watch.abandoned.is_set():
        with suppress(subprocess.TimeoutExpired):
            process.wait(min(POLL_SECONDS, watch.time_limit))
            return None
        if time.monotonic() > deadline:
            raise MeshError(
                f"the mesher did not finish in {watch.time_limit:g} s and was stopped. "
                "Use a larger mesh size, or raise mesh.time_limit"
            )
        with suppress(psutil.Error):
            used = sum(psutil.Process(process.pid).cpu_times()[:2])  # its own, and the system's for it
        if marks := [mark for line in log.readlines() if (mark := _STAGE.search(line))]:
            face = faces[int(marks[-1]["surface"]) - 1] if marks[-1]["surface"] else 0
            stage = marks[-1]["words"] or (f"Meshing face {face}" if face else "Meshing a face between solids")
            began = used
            is_shown = False
        if used - began > (FACE_SECONDS if face else OTHER_SECONDS) + watch.expected_dofs / DOFS_PER_SECOND:
            return Failure("the mesher was stuck" if face else f"the mesher was stuck {stage.lower()}", face)
        if used - began > SHOWN_AFTER and watch.progress and not is_shown:
            watch.progress(stage)
            is_shown = True
    raise CancelledError


def _outcome(folder: Path, exit_code: int) -> Arrays | Failure:
    last_line = ((folder / "errors").read_text(errors="replace").strip().splitlines() or ["no message"])[-1]
    if "cannot open shared object" in last_line:
        raise MeshError(f"gmsh lacks a system library ({last_line}); the README lists the packages")
    if exit_code < 0:
        return Failure(f"the mesher crashed (signal {-exit_code})")
    if (folder / "fault.json").exists():
        return Failure(**json.loads((folder / "fault.json").read_text()))
    if exit_code or not (folder / "mesh.npz").exists():
        return Failure(f"the mesher stopped ({last_line})")
    with np.load(folder / "mesh.npz") as stored:
        return dict(stored)
