"""Factorises the panels on several threads, and solves with them. The answer does not depend on their timing."""

from concurrent.futures import Future, ThreadPoolExecutor

import numpy as np
import psutil
from scipy.sparse import bsr_array

from fem.errors import SolveError
from fem.linalg.cholesky import kernels
from fem.linalg.cholesky.panels import Panels
from fem.linalg.cholesky.schedule import cut_tree, share_out
from fem.linalg.threads import each_on_a_thread, single_threaded_blas, thread_count

WORTH_THREADS = 1_000_000  # entries in the factors
MOST_SOLVING_THREADS = 4  # a solve waits for memory, and each thread needs a copy of the loads


class Cholesky:
    """L S Lᵀ, with the signs S of the pivots, for one matrix after another on the same ``panels``."""

    def __init__(self, panels: Panels) -> None:
        entries = int(panels.offsets[-1])
        if 8 * entries > psutil.virtual_memory().total:
            raise SolveError(f"the direct solver would need {8e-9 * entries:.0f} GB of memory; use a coarser mesh")
        self._panels = panels
        self._values = np.empty(entries)
        self._unknowns = panels.size * int(panels.firsts[panels.eliminated])
        self.signs = np.zeros(self._unknowns)
        self._threads = thread_count() if entries > WORTH_THREADS else 1
        self._branches, self._trunk = cut_tree(panels, self._threads)
        self._shares = share_out(panels, self._branches, min(self._threads, MOST_SOLVING_THREADS))

    def factorise(self, matrix: bsr_array) -> None:
        """It takes pivots on the diagonal, so the matrix must be definite but for a few modes."""
        panels = self._panels
        factors = (panels, self._values, self.signs)
        source = (matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32, copy=False), matrix.data)
        is_done = np.zeros(len(panels.parents), bool)
        task_of: dict[int, Future[None]] = {}

        def do_branch(branch: range) -> None:
            kernels.factorise_all(*factors, branch.start, branch.stop, *source)
            is_done[branch.start : branch.stop] = True

        def do_trunk(panel: int) -> None:
            kernels.load(panels, self._values, panel, *source)
            updates = panels.updates[panels.update_starts[panel] : panels.update_starts[panel + 1]]
            while len(updates):  # always in the same order, each as soon as its source is done
                task_of[updates[0, 0]].result()
                ready = np.argmin(np.r_[is_done[updates[:, 0]], False])
                kernels.update(*factors, panel, updates[:ready])
                updates = updates[ready:]
            if panel < panels.eliminated:
                kernels.eliminate(*factors, panel)
            is_done[panel] = True

        with single_threaded_blas(), ThreadPoolExecutor(self._threads) as pool:
            try:
                for branch in self._branches:
                    task_of |= dict.fromkeys(branch, pool.submit(do_branch, branch))
                for panel in self._trunk:
                    task_of[panel] = pool.submit(do_trunk, panel)
                for task in set(task_of.values()):
                    task.result()
            finally:
                pool.shutdown(cancel_futures=True)  # so that Ctrl-C need not wait for the rest

    def solve(self, loads: np.ndarray) -> np.ndarray:
        """For right-hand sides shaped (unknown,) or (unknown, case). The nodes that were kept are held still."""
        panels = self._panels
        factors = (panels, self._values, self.signs)
        free = self._unknowns // panels.size
        x = np.zeros((panels.size * len(panels.order), loads.size // self._unknowns))
        by_node = x.reshape(len(panels.order), -1)
        by_node[:free] = loads.reshape(free, -1)[panels.order[:free]]
        trunk = self._trunk[self._trunk < panels.eliminated]

        with single_threaded_blas():
            self._forward_in_branches(x)
            kernels.forward(*factors, trunk, x)
            by_node[free:] = 0
            kernels.backward(*factors, trunk, x)
            each_on_a_thread(lambda share: kernels.backward(*factors, share.panels, x), self._shares)
        return by_node[panels.rank[:free]].reshape(loads.shape)

    def _forward_in_branches(self, x: np.ndarray) -> None:
        """All of them add to the trunk's rows, so each thread but the first has a field of its own."""
        fields = [x]
        for share in self._shares[1:]:
            fields.append(np.zeros_like(x))
            for rows in share.rows:
                fields[-1][rows] = x[rows]
                x[rows] = 0
        work = [(share.panels, field) for share, field in zip(self._shares, fields, strict=True)]
        each_on_a_thread(lambda each: kernels.forward(self._panels, self._values, self.signs, *each), work)
        for field in fields[1:]:
            x += field

    def complement(self) -> np.ndarray:
        """The Schur complement: what is left of the matrix between the nodes that were kept."""
        panels = self._panels
        size = panels.size
        kept = size * len(panels.order) - self._unknowns
        found = np.zeros((kept, kept))
        for panel in range(panels.eliminated, len(panels.parents)):
            rows = (size * kernels.rows_of(panels, panel)[:, None] + np.arange(size)).ravel() - self._unknowns
            own = kernels.dense(panels, self._values, panel)
            columns = slice(rows[0], rows[0] + own.shape[1])
            found[rows, columns] = own
            found[columns, rows] = own.T
        return found
