"""Runs compiled kernels on several cores.

Plain threads and kernels that release the GIL replace numba's own pool, whose idle workers spin
against those of OpenBLAS.
"""

import logging
import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, suppress
from functools import cache
from itertools import pairwise
from typing import Any, TypeVar

from numba import njit
from threadpoolctl import ThreadpoolController

GRAIN = 5000  # rows, below which a thread costs more than it saves
Item = TypeVar("Item")
_KEPT_ON_DISK: list[Any] = []


def kernel(function: Callable[..., Any]) -> Any:
    """Compiles a function on its first call, and keeps the code on disk if there is a folder to write to."""
    # No "reassoc": it lets LLVM turn the sparse product into vector gathers, three times slower.
    options = {"nogil": True, "error_model": "numpy", "fastmath": {"contract"}}
    try:
        _KEPT_ON_DISK.append(njit(function, cache=True, **options))
        return _KEPT_ON_DISK[-1]
    except RuntimeError:  # numba can write neither beside this package nor in the user's home
        _say_uncached()
        return njit(function, **options)


@cache
def load_kernels() -> None:
    """Reads those that have been compiled before. That takes a second, so it is for a time of waiting."""
    for each in list(_KEPT_ON_DISK):
        with suppress(AttributeError, OSError):  # numba has no public list of them, and each can still load itself
            for signature, *_ in each._cache._cache_file._load_index():  # noqa: SLF001
                each.compile(signature)


@cache
def _say_uncached() -> None:
    logging.getLogger(__name__).warning(
        "There is no folder to keep compiled code in, so every run compiles it again. "
        "To save that time, set NUMBA_CACHE_DIR to a folder that you can write to."
    )


def thread_count() -> int:
    """``OMP_NUM_THREADS`` if set, else the cores that this process may use."""
    asked = os.environ.get("OMP_NUM_THREADS", "")
    if asked.isdigit() and int(asked) > 0:
        return int(asked)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@cache
def _pool(_process: int) -> ThreadPoolExecutor:
    """Keyed on the process, because a forked child inherits no threads."""
    return ThreadPoolExecutor(64)


def in_parallel(function: Callable[..., Any], count: int, *arguments: Any) -> list[Any]:
    """Call ``function(start, stop, *arguments)`` on ranges that together cover ``range(count)``."""
    parts = max(1, min(thread_count(), count // GRAIN))
    cuts = [count * part // parts for part in range(parts + 1)]
    return each_on_a_thread(lambda ends: function(*ends, *arguments), list(pairwise(cuts)))


def each_on_a_thread(function: Callable[[Item], Any], items: Sequence[Item]) -> list[Any]:
    """The first runs on this one."""
    others = [_pool(os.getpid()).submit(function, item) for item in items[1:]]
    return [function(items[0]), *(other.result() for other in others)]


def single_threaded_blas() -> AbstractContextManager[Any]:
    """For work that calls BLAS from threads of its own."""
    return _thread_pools().limit(limits=1, user_api="blas")


@cache
def _thread_pools() -> ThreadpoolController:
    import scipy.linalg  # noqa: F401 (numba calls SciPy's BLAS, and only one that is loaded can be found)

    return ThreadpoolController()
