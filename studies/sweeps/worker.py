"""Runs points in a process of its own, which is kept for the next point and replaced if it dies.

A task carries its case and input files, and its outcome carries the run folder, so no disk is shared.
"""

import hashlib
import os
import pickle
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from dataclasses import dataclass, field
from importlib.metadata import version
from pathlib import Path

import psutil

STOP_WAIT = 2.0  # seconds for a process to obey a stop signal; one that waits on a disk may take any time
_AT_REST = (psutil.STATUS_STOPPED, psutil.STATUS_TRACING_STOP, psutil.STATUS_ZOMBIE, psutil.STATUS_DEAD)


@dataclass(frozen=True)
class Task:
    """``files`` has ``case.toml`` and what it reads."""

    files: dict[str, bytes]
    fe: bool
    release: str = field(default_factory=lambda: version("crosshead"))

    @property
    def key(self) -> str:
        digests = [(name, hashlib.sha256(data).hexdigest()) for name, data in sorted(self.files.items())]
        return hashlib.sha256(repr((digests, self.fe, self.release)).encode()).hexdigest()[:16]


@dataclass(frozen=True)
class Outcome:
    """The run folder's ``files``, or else an exit code and its reason."""

    files: dict[str, bytes] = field(default_factory=dict)
    code: int = 0
    reason: str = ""
    crashed: bool = False


class _Process:
    """A process that serves tasks. Its temporary files go in a folder that is removed however it ends."""

    def __init__(self) -> None:
        self._scratch = tempfile.TemporaryDirectory(prefix="crosshead-worker-", ignore_cleanup_errors=True)
        # One thread a point: points share the cores better than threads do, and every machine adds in one order.
        single = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
        folders = {"PYTHONPATH": os.pathsep.join(filter(None, sys.path)), "TMPDIR": self._scratch.name}
        environment = os.environ | single | folders
        command = [sys.executable, "-P", "-c", f"import {__name__} as worker; worker.serve()"]
        self._child = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment)

    def ask(self, task: Task) -> Outcome:
        assert self._child.stdin and self._child.stdout
        pickle.dump(task, self._child.stdin)
        self._child.stdin.flush()
        outcome: Outcome = pickle.load(self._child.stdout)
        return outcome

    def kill(self) -> None:
        """With all that it started. A gentler signal can be caught by a script, and waits for a native call to end."""
        with suppress(psutil.Error):
            _kill_tree(psutil.Process(self._child.pid))
        self._child.kill()
        self._child.wait()
        for pipe in filter(None, (self._child.stdin, self._child.stdout)):
            with suppress(OSError):
                pipe.close()
        self._scratch.cleanup()


def _kill_tree(process: psutil.Process) -> None:
    """Each process is stopped before its children are listed, or it could start one that is on no list."""
    try:
        _stop(process)
        for child in process.children():
            with suppress(psutil.Error):
                _kill_tree(child)
    finally:
        process.kill()


def _stop(process: psutil.Process) -> None:
    """Suspend it and wait, as a process that is starting a child finishes that before it obeys."""
    process.suspend()
    deadline = time.monotonic() + STOP_WAIT
    while process.status() not in _AT_REST and time.monotonic() < deadline:
        time.sleep(0.001)


class Worker:
    """Runs one task at a time. Another thread may close it meanwhile."""

    def __init__(self) -> None:
        self._process: _Process | None = None
        self._closed = False
        self._lock = threading.Lock()

    def run(self, task: Task) -> Outcome:
        with self._lock:
            if self._closed:
                return Outcome(code=3, reason="No answer: the sweep was stopped")
            if self._process is None:
                self._process = _Process()
            process = self._process
        try:
            return process.ask(task)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            self.end_process()
            return Outcome(code=3, reason="No answer: its process died, perhaps for lack of memory", crashed=True)

    def close(self) -> None:
        """Stops the running task, if there is one, and takes no more."""
        self._closed = True
        self.end_process()

    def end_process(self) -> None:
        """Frees its memory. The next task starts another."""
        with self._lock:
            if self._process:
                self._process.kill()
            self._process = None


_this_thread = threading.local()


def run_task(task: Task) -> Outcome:
    """For a cluster: each of a worker's threads keeps one process, and a point that crashes gets a second try."""
    if not hasattr(_this_thread, "worker"):
        _this_thread.worker = Worker()
    worker: Worker = _this_thread.worker
    outcome = worker.run(task)
    return worker.run(task) if outcome.crashed else outcome


def _compute(task: Task) -> Outcome:
    from studies.failure import explain
    from studies.report.folder import files_in, write_files
    from studies.runner import run

    if task.release != version("crosshead"):
        return Outcome(code=3, reason=f"No answer: the worker has Crosshead {version('crosshead')}, not {task.release}")
    try:
        with tempfile.TemporaryDirectory(prefix="crosshead-point-") as name:
            write_files(Path(name), task.files)
            result = run(Path(name, "case.toml"), fe=task.fe)
            out = Path(name, "out")
            result.save(out, pictures=False)
            return Outcome({file: (out / file).read_bytes() for file in files_in(out)})
    except Exception as error:  # a failure is data: Dask would run a task that raises again
        code, reason = explain(error)
        return Outcome(code=code, reason=reason.replace("case.toml: ", "", 1))


def serve() -> None:
    """Answers tasks on standard input until it closes. Whatever a point prints goes to standard error."""
    import signal

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the sweep ends this process itself
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    with suppress(EOFError, BrokenPipeError), answers:
        while True:
            task = pickle.load(sys.stdin.buffer)
            pickle.dump(_compute(task), answers)
            answers.flush()
