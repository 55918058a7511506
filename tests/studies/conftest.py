import json
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

import pytest


@pytest.fixture
def cluster(tmp_path):
    """A real scheduler and two workers on loopback, each in a folder of its own."""
    with ExitStack() as stack:

        def start(name, *arguments):
            (tmp_path / name).mkdir()
            local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
            command = [
                Path(sys.executable).with_name("dask"),
                *arguments,
                *local,
                "--scheduler-file",
                tmp_path / "where.json",
            ]
            process = stack.enter_context(subprocess.Popen(command, cwd=tmp_path / name, stderr=subprocess.DEVNULL))
            stack.callback(process.kill)
            return process

        start("scheduler", "scheduler", "--port", "0")
        workers = [start(name, "worker", "--nthreads", "1", "--no-nanny") for name in ("one", "two")]
        for _ in range(600):
            if (tmp_path / "where.json").exists() and (text := (tmp_path / "where.json").read_text()):
                break
            time.sleep(0.1)
        yield json.loads(text)["address"], workers
