"""Where the factors have entries. That depends only on which nodes are coupled, so it serves any number of matrices.

Neighbouring columns with nearly the same rows form a *panel*, which is stored dense so that BLAS can work on it.
Nodes are numbered here in their order of elimination.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, eye_array

from fem.linalg.cholesky.ordering import elimination_order
from fem.linalg.threads import kernel

WIDEST = 144  # unknowns; a wider panel gains no more from BLAS, and wastes more on its own square
NARROW = 24  # unknowns; up to this width, a panel takes in its child whatever zeros that adds
MOST_ZEROS = 0.08  # as a share of a wider panel


class Panels(NamedTuple):
    """Panel p's columns start at ``firsts[p]``, its ``rows`` at ``row_starts[p]`` and its values at ``offsets[p]``.

    Its ``updates``, from ``update_starts[p]``, are (source, begin, end): the source's rows that are columns of p.
    Only the first ``eliminated`` panels are factorised. ``order`` gives a node's number in the matrix, and ``rank`` is
    its inverse. A node has ``size`` unknowns.
    """

    order: np.ndarray
    rank: np.ndarray
    firsts: np.ndarray
    parents: np.ndarray
    row_starts: np.ndarray
    rows: np.ndarray
    offsets: np.ndarray
    update_starts: np.ndarray
    updates: np.ndarray
    eliminated: int
    size: int


def lay_out(starts: np.ndarray, columns: np.ndarray, size: int, kept: int = 0) -> Panels:
    """For compressed rows of nodes, of which one triangle is enough. The last ``kept`` nodes are not eliminated."""
    nodes = len(starts) - 1
    free = nodes - kept
    graph = csr_array((np.ones(len(columns), bool), columns, starts), shape=(nodes, nodes))
    graph = graph + graph.T + eye_array(nodes, dtype=bool, format="csr")
    graph.sort_indices()
    links = (graph.indptr.astype(np.int64), graph.indices.astype(np.int32, copy=False))

    order = np.r_[elimination_order(graph[:free, :free] if kept else graph), free:nodes]
    order = order[_postorder(_tree(*links, order, np.argsort(order), free))]
    rank = np.argsort(order)
    tree = _tree(*links, order, rank, free)

    each_alone = np.arange(nodes)
    counts = _trace_rows(*links, order, rank, each_alone, tree, np.zeros(nodes, np.int64), np.empty(0, np.int32))
    firsts = _gather_columns(tree, counts, free, NARROW // size, WIDEST // size)
    widths = np.diff(firsts)
    lasts = firsts[1:] - 1
    owner = np.repeat(np.arange(len(widths)), widths)
    parents = np.where(tree[lasts] < 0, -1, owner[tree[lasts]])

    heights = _trace_rows(*links, order, rank, owner, parents, np.zeros_like(widths), np.empty(0, np.int32))
    row_starts = np.r_[0, np.cumsum(heights)]
    rows = np.empty(row_starts[-1], np.int32)
    _trace_rows(*links, order, rank, owner, parents, row_starts[:-1].copy(), rows)

    eliminated = int(np.searchsorted(firsts, free))
    update_starts, updates = _updates(owner[rows], row_starts, eliminated)
    offsets = np.r_[0, np.cumsum(size**2 * heights * widths)]
    return Panels(order, rank, firsts, parents, row_starts, rows, offsets, update_starts, updates, eliminated, size)


def _updates(row_owners: np.ndarray, row_starts: np.ndarray, eliminated: int) -> tuple[np.ndarray, np.ndarray]:
    """Each run of a panel's rows that are the columns of a later one, sorted by that later panel."""
    count = len(row_starts) - 1
    begins = np.union1d(np.flatnonzero(np.diff(row_owners)) + 1, row_starts[:-1])
    ends = np.r_[begins[1:], len(row_owners)]
    sources = np.searchsorted(row_starts, begins, side="right") - 1
    targets = row_owners[begins]
    runs = np.column_stack([sources, begins - row_starts[sources], ends - row_starts[sources]])
    wanted = np.flatnonzero((targets != sources) & (sources < eliminated))
    wanted = wanted[np.argsort(targets[wanted], kind="stable")]
    return np.searchsorted(targets[wanted], np.arange(count + 1)), runs[wanted]


@kernel
def _tree(starts: np.ndarray, columns: np.ndarray, order: np.ndarray, rank: np.ndarray, free: int) -> np.ndarray:
    """Each node's parent in the elimination tree (Liu, 1986), or −1. Nodes that are kept form a chain on top."""
    nodes = len(order)
    parents = np.full(nodes, -1)
    ancestors = np.full(nodes, -1)
    for node in range(free):
        for at in range(starts[order[node]], starts[order[node] + 1]):
            below = rank[columns[at]]
            while 0 <= below < node:
                above = ancestors[below]
                ancestors[below] = node
                if above < 0:
                    parents[below] = node
                below = above
    if free < nodes:
        for node in range(nodes - 1):
            if parents[node] < 0:
                parents[node] = max(free, node + 1)
    return parents


@kernel
def _postorder(parents: np.ndarray) -> np.ndarray:
    """The nodes in an order that keeps each subtree together, with its root last."""
    nodes = len(parents)
    sizes = np.ones(nodes, np.int64)
    for node in range(nodes):
        if parents[node] >= 0:
            sizes[parents[node]] += sizes[node]
    order = np.empty(nodes, np.int64)
    room = np.empty(nodes + 1, np.int64)  # where each node's next child ends; the last is for the roots
    room[-1] = nodes
    for node in range(nodes - 1, -1, -1):
        room[node] = room[parents[node]] - 1
        room[parents[node]] -= sizes[node]
        order[room[node]] = node
    return order


@kernel
def _trace_rows(
    starts: np.ndarray,
    columns: np.ndarray,
    order: np.ndarray,
    rank: np.ndarray,
    owner: np.ndarray,
    parents: np.ndarray,
    ends: np.ndarray,
    rows: np.ndarray,
) -> np.ndarray:
    """A row fills each panel on the way up from its entries to itself. This moves their ``ends`` on, and lists it in
    ``rows`` unless that is empty."""
    seen = np.full(len(parents), -1)
    for row in range(len(order)):
        for at in range(starts[order[row]], starts[order[row] + 1]):
            column = rank[columns[at]]
            panel = owner[column]
            while column <= row and 0 <= panel <= owner[row] and seen[panel] != row:
                seen[panel] = row
                if len(rows):
                    rows[ends[panel]] = row
                ends[panel] += 1
                panel = parents[panel]
    return ends


@kernel
def _gather_columns(parents: np.ndarray, counts: np.ndarray, free: int, narrow: int, widest: int) -> np.ndarray:
    """The first column of each panel, and then their number. ``counts`` are the entries of each column."""
    firsts = np.empty(len(parents) + 1, np.int64)
    entries = np.zeros(len(parents) + 1, np.int64)  # of all the columns before each
    panels = 0
    for column in range(len(parents)):
        entries[column + 1] = entries[column] + counts[column]
        firsts[panels] = column
        panels += 1
        while panels > 1 and firsts[panels - 1] != free:
            first = firsts[panels - 2]
            width = column + 1 - first
            stored = width * (width - 1) // 2 + width * counts[column]
            zeros = stored - (entries[column + 1] - entries[first])
            is_child = 0 <= parents[firsts[panels - 1] - 1] <= column
            if not (is_child and width <= widest and (width <= narrow or zeros <= MOST_ZEROS * stored)):
                break
            panels -= 1
    firsts[panels] = len(parents)
    return firsts[: panels + 1]
