"""Spreads tasks over local processes or a Dask cluster, and yields outcomes as they come.

Either keeps its processes from one batch of tasks to the next, until it is closed.
"""

import os
import queue
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed

import psutil

from studies.errors import InputError
from studies.sweeps.worker import Outcome, Task, Worker, run_task

POINT_MEMORY = 2e9  # bytes to allow for one point on an ordinary mesh
Finished = Iterator[tuple[Task, Outcome]]


def default_jobs() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    fit_in_memory = int(psutil.virtual_memory().available / POINT_MEMORY)
    return max(1, min(cores, fit_in_memory))


class LocalProcesses:
    """Up to ``jobs`` of them, each started when it is first needed."""

    def __init__(self, jobs: int) -> None:
        self._workers = [Worker() for _ in range(jobs)]
        self._idle = queue.LifoQueue[Worker]()
        for worker in reversed(self._workers):
            self._idle.put(worker)
        self._threads = ThreadPoolExecutor(jobs)
        self._is_closed = False

    def run(self, tasks: Sequence[Task]) -> Finished:
        """A point waits while memory is short, and one whose process dies is tried again at the end, alone."""
        crashed = []
        for future in as_completed(self._threads.submit(self._run_one, task) for task in tasks):
            task, outcome = future.result()
            if outcome.crashed:
                crashed.append(task)
            else:
                yield task, outcome
        for task in crashed:
            for worker in self._workers[1:]:
                worker.end_process()
            yield task, self._workers[0].run(task)

    def _run_one(self, task: Task) -> tuple[Task, Outcome]:
        while self._must_wait():
            time.sleep(0.5)
        worker = self._idle.get()
        try:
            return task, worker.run(task)
        finally:
            self._idle.put(worker)

    def _must_wait(self) -> bool:
        is_another_running = self._idle.qsize() < len(self._workers)
        return is_another_running and psutil.virtual_memory().available < POINT_MEMORY and not self._is_closed

    def close(self) -> None:
        self._is_closed = True
        self._threads.shutdown(wait=False, cancel_futures=True)
        for worker in self._workers:
            worker.close()


class Cluster:
    """The workers of the Dask scheduler at ``address``."""

    def __init__(self, address: str, say: Callable[[str], None]) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError('--scheduler: this needs Dask; install Crosshead with its "cluster" extra') from None
        try:
            self._client = distributed.Client(address, timeout=15, set_as_default=False)
        except (OSError, ValueError) as error:
            advice = "start one with `dask scheduler`"
            raise InputError(f"--scheduler: cannot reach {address} ({error}); {advice}") from None
        if not self._client.nthreads():
            say(f"Waiting for a worker; start one with `dask worker {address}`")

    def run(self, tasks: Sequence[Task]) -> Finished:
        from distributed import as_completed

        lost = ConnectionError("the scheduler went away. Run the same command again to resume")
        if self._client.status != "running":
            raise lost
        waiting = {self._client.submit(run_task, task, pure=False): task for task in tasks}
        for future in as_completed(list(waiting), loop=self._client.loop):
            task = waiting.pop(future)
            if future.cancelled():
                raise lost
            try:
                outcome = future.result()
            except Exception as error:  # the worker lacks Crosshead, or kept dying
                outcome = Outcome(code=3, reason=f"No answer: {type(error).__name__}: {error}")
            future.release()
            yield task, outcome

    def close(self) -> None:
        self._client.close()
