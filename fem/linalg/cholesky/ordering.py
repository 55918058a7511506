"""The order of elimination that keeps the factors sparse: nested dissection (George, 1973), by METIS.

A mid-side node is coupled only to nodes that the corners of its edge are coupled to. Such a *covered* node causes no
fill if it goes just before the first corner that covers it. So METIS need see only the corners.
"""

import numpy as np
from scipy.sparse import csr_array, diags_array, eye_array
from scipy.sparse.linalg import splu

from fem.linalg.threads import in_parallel, kernel


def elimination_order(graph: csr_array) -> np.ndarray:
    """The nodes of a symmetric graph with sorted columns and a full diagonal, from first to last."""
    nodes = graph.shape[0]
    # A node can be covered only by one with more neighbours, or by its twin with a higher number.
    seniority = np.argsort(np.argsort(np.diff(graph.indptr), kind="stable"))
    corners = np.flatnonzero(_best_cover(graph, seniority) == seniority)

    earliness = np.full(nodes, -1)
    earliness[corners[_dissect(graph[corners][:, corners])]] = np.arange(len(corners))[::-1]
    is_corner = earliness >= 0
    return np.lexsort((is_corner, -_best_cover(graph, earliness)))


def _dissect(graph: csr_array) -> np.ndarray:
    edges = graph.astype(np.int8) - eye_array(graph.shape[0], dtype=np.int8, format="csr")
    if not edges.nnz:
        return np.arange(graph.shape[0])
    try:
        from pymetis import CSRAdjacency, nested_dissection
    except ImportError:  # it has no wheel for Windows
        return _by_minimum_degree(edges)
    order, _ = nested_dissection(CSRAdjacency(edges.indptr.astype(np.int64), edges.indices.astype(np.int64)))
    return np.asarray(order)


def _by_minimum_degree(edges: csr_array) -> np.ndarray:
    """SuperLU's order, which it gives away only by factorising. It leaves more fill."""
    matrix = diags_array(np.diff(edges.indptr) + 1.0) - edges
    return np.argsort(
        splu(matrix.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}).perm_c
    )


def _best_cover(graph: csr_array, merit: np.ndarray) -> np.ndarray:
    """For each node, the highest ``merit`` among itself and the nodes that have all of its neighbours."""
    best = merit.copy()
    in_parallel(_raise_to_cover, len(merit), graph.indptr, graph.indices, merit, best)
    return best


@kernel
def _raise_to_cover(
    start: int, stop: int, starts: np.ndarray, columns: np.ndarray, merit: np.ndarray, best: np.ndarray
) -> None:
    for node in range(start, stop):
        own = columns[starts[node] : starts[node + 1]]
        for other in own:
            if merit[other] > best[node] and _is_within(own, columns[starts[other] : starts[other + 1]]):
                best[node] = merit[other]


@kernel
def _is_within(few: np.ndarray, many: np.ndarray) -> bool:
    """Both are sorted."""
    at = 0
    for wanted in few:
        while at < len(many) and many[at] < wanted:
            at += 1
        if at == len(many) or many[at] != wanted:
            return False
    return True
