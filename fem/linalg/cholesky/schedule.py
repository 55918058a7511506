"""Divides the panels among threads.

The elimination tree is cut into *branches*, which need nothing of each other, and the *trunk* that joins them.
"""

from dataclasses import dataclass

import numpy as np

from fem.linalg.cholesky.panels import Panels

BRANCHES_PER_THREAD = 8  # about; with more the threads end closer together, and more is left for the trunk


@dataclass(frozen=True, eq=False)
class Share:
    """One thread's branches in a solve: their ``panels``, and the ``rows`` of their unknowns."""

    panels: np.ndarray
    rows: list[slice]


def cut_tree(panels: Panels, threads: int) -> tuple[list[range], np.ndarray]:
    """The branches, costliest first, and the panels of the trunk."""
    count = len(panels.parents)
    work_before = np.r_[0, np.cumsum(_work(panels))]
    most = work_before[-1] / (BRANCHES_PER_THREAD * threads) if threads > 1 else np.inf

    lowest = list(range(count))  # the first panel of each one's subtree
    for panel, parent in enumerate(panels.parents.tolist()):
        if parent >= 0:
            lowest[parent] = min(lowest[parent], lowest[panel])
    subtree_work = work_before[1:] - work_before[lowest]
    is_trunk = (subtree_work > most) | (np.arange(count) >= panels.eliminated)
    roots = np.flatnonzero(~is_trunk & ((panels.parents < 0) | is_trunk[panels.parents]))
    roots = roots[np.argsort(-subtree_work[roots], kind="stable")]
    return [range(lowest[root], root + 1) for root in roots], np.flatnonzero(is_trunk)


def _work(panels: Panels) -> np.ndarray:
    """The multiplications that go into each panel, in proportion."""
    widths = np.diff(panels.firsts)
    heights = np.diff(panels.row_starts)
    sources, begins, ends = panels.updates.T
    products = (heights[sources] - begins) * (ends - begins) * widths[sources]
    return np.diff(np.r_[0, np.cumsum(products)][panels.update_starts]) + heights * widths**2


def share_out(panels: Panels, branches: list[range], threads: int) -> list[Share]:
    """So that each thread has about as many entries to read."""
    entries = np.zeros(threads)
    own: list[list[range]] = [[] for _ in range(threads)]
    for branch in branches:
        thread = int(entries.argmin())
        entries[thread] += panels.offsets[branch.stop] - panels.offsets[branch.start]
        own[thread].append(branch)
    unknowns_before = panels.size * panels.firsts
    return [
        Share(
            panels=np.array([panel for branch in each for panel in branch], np.int64),
            rows=[slice(unknowns_before[branch.start], unknowns_before[branch.stop]) for branch in each],
        )
        for each in own
    ]
