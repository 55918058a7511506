"""The arithmetic of one panel. With A its square on the diagonal and B the rows beneath, it ends as [W; Z]:

W A Wᵀ = S, with W lower triangular and S the signs of the pivots; and Z = B Wᵀ.

W is kept in place of its inverse, the usual factor, so that every step is a matrix product.
"""

import numpy as np

from fem.linalg.cholesky.panels import WIDEST, Panels
from fem.linalg.threads import kernel

STRIP = 128  # nodes; a product of so many rows stays in the cache until it has been added


@kernel
def dense(panels: Panels, values: np.ndarray, panel: int) -> np.ndarray:
    """(row, column), in unknowns."""
    width = panels.size * (panels.firsts[panel + 1] - panels.firsts[panel])
    return values[panels.offsets[panel] : panels.offsets[panel + 1]].reshape(-1, width)


@kernel
def rows_of(panels: Panels, panel: int) -> np.ndarray:
    return panels.rows[panels.row_starts[panel] : panels.row_starts[panel + 1]]


@kernel
def _places(panels: Panels, panel: int) -> np.ndarray:
    """For each node among its rows, the first of that node's unknowns in the panel."""
    places = np.empty(len(panels.order), np.uint32)
    for place, row in enumerate(rows_of(panels, panel)):
        places[row] = panels.size * place
    return places


@kernel
def load(
    panels: Panels, values: np.ndarray, panel: int, starts: np.ndarray, columns: np.ndarray, blocks: np.ndarray
) -> None:
    """Fills it from the matrix."""
    own = dense(panels, values, panel)
    own.fill(0)
    places = _places(panels, panel)
    first = panels.firsts[panel]
    for column in range(first, panels.firsts[panel + 1]):
        node = panels.order[column]
        for at in range(starts[node], starts[node + 1]):
            row = panels.rank[columns[at]]
            if row >= first:
                for i in range(panels.size):
                    for j in range(panels.size):
                        own[places[row] + i, places[column] + j] += blocks[at, j, i]


@kernel
def update(panels: Panels, values: np.ndarray, signs: np.ndarray, panel: int, updates: np.ndarray) -> None:
    """Takes away Z S Zᵀ of each of those earlier panels."""
    size = panels.size
    own = dense(panels, values, panel)
    places = _places(panels, panel)
    work = np.empty(size * STRIP * WIDEST)
    targets = np.empty(WIDEST, np.uint32)
    for index in range(len(updates)):
        source, begin, end = updates[index, 0], updates[index, 1], updates[index, 2]
        earlier = dense(panels, values, source)
        rows = rows_of(panels, source)
        across = _signed(earlier[size * begin : size * end], signs[size * panels.firsts[source] :])
        width = len(across)
        for j in range(width):
            targets[j] = places[rows[begin + j // size]] + j % size
        is_one_run = targets[width - 1] - targets[0] == width - 1
        for top in range(begin, len(rows), STRIP):
            bottom = min(top + STRIP, len(rows))
            product = work[: size * (bottom - top) * width].reshape(-1, width)
            np.dot(earlier[size * top : size * bottom], across.T, product)
            for row in range(top, bottom):
                for i in range(size):
                    line = own[places[rows[row]] + i]
                    taken = product[size * (row - top) + i]
                    if is_one_run:  # the same as below, in a form that the compiler vectorises
                        run = line[targets[0] :]
                        for j in range(width):
                            run[j] -= taken[j]
                    else:
                        for j in range(width):
                            line[targets[j]] -= taken[j]


@kernel
def _signed(rows: np.ndarray, signs: np.ndarray) -> np.ndarray:
    """Z S. It is Z itself for a definite matrix."""
    signed = rows
    for j in range(rows.shape[1]):
        if signs[j] < 0:
            if signed is rows:
                signed = rows.copy()
            for i in range(len(rows)):
                signed[i, j] = -rows[i, j]
    return signed


@kernel
def eliminate(panels: Panels, values: np.ndarray, signs: np.ndarray, panel: int) -> None:
    """Turns [A; B] into [W; Z], and notes the signs. A pivot of zero has the sign 0."""
    own = dense(panels, values, panel)
    width = own.shape[1]
    first = panels.size * panels.firsts[panel]
    for j in range(width):  # Gauss's elimination, with A above the diagonal and W growing below it
        pivot = own[j, j]
        signs[first + j] = int(pivot > 0) - int(pivot < 0)
        for i in range(j + 1, width):
            ratio = own[j, i] / pivot
            _subtract(own[i, i:], ratio, own[j, i:])
            _subtract(own[i, :j], ratio, own[j, :j])
            own[i, j] = -ratio
        own[j, j] = 1
        scale = 1 / np.sqrt(abs(pivot))
        for i in range(width):
            own[j, i] = scale * own[j, i] if i <= j else 0.0
    for top in range(width, len(own), STRIP):
        strip = own[top : top + STRIP]
        np.dot(strip.copy(), own[:width].T, strip)


@kernel
def _subtract(line: np.ndarray, ratio: float, other: np.ndarray) -> None:
    for j in range(len(line)):
        line[j] -= ratio * other[j]


@kernel
def factorise_all(
    panels: Panels,
    values: np.ndarray,
    signs: np.ndarray,
    start: int,
    stop: int,
    starts: np.ndarray,
    columns: np.ndarray,
    blocks: np.ndarray,
) -> None:
    """Those panels, which need no others."""
    for panel in range(start, stop):
        load(panels, values, panel, starts, columns, blocks)
        update(
            panels, values, signs, panel, panels.updates[panels.update_starts[panel] : panels.update_starts[panel + 1]]
        )
        eliminate(panels, values, signs, panel)


@kernel
def _times(matrix: np.ndarray, x: np.ndarray) -> np.ndarray:
    """BLAS has a far quicker routine for a single case."""
    if x.shape[1] == 1:
        return np.dot(matrix, x.reshape(-1)).reshape(-1, 1)
    return np.dot(matrix, x)


@kernel
def forward(panels: Panels, values: np.ndarray, signs: np.ndarray, chosen: np.ndarray, x: np.ndarray) -> None:
    """Each panel's loads become S W b, and the rows beneath lose Z times that. ``x`` is (unknown, case)."""
    by_node = x.reshape(len(panels.order), -1)
    for panel in chosen:
        own = dense(panels, values, panel)
        width = own.shape[1]
        first = panels.size * panels.firsts[panel]
        solved = _times(own[:width], x[first : first + width])
        for i in range(width):
            for case in range(x.shape[1]):
                solved[i, case] *= signs[first + i]
                x[first + i, case] = solved[i, case]
        beneath = rows_of(panels, panel)[width // panels.size :]
        if len(beneath):
            taken = _times(own[width:], solved).reshape(len(beneath), -1)
            for i, row in enumerate(beneath):
                for j in range(taken.shape[1]):
                    by_node[row, j] -= taken[i, j]


@kernel
def backward(panels: Panels, values: np.ndarray, signs: np.ndarray, chosen: np.ndarray, x: np.ndarray) -> None:
    """From the last panel to the first, x becomes Wᵀ(x − S Zᵀ x beneath)."""
    by_node = x.reshape(len(panels.order), -1)
    for panel in chosen[::-1]:
        own = dense(panels, values, panel)
        width = own.shape[1]
        first = panels.size * panels.firsts[panel]
        left = x[first : first + width]
        beneath = rows_of(panels, panel)[width // panels.size :]
        if len(beneath):
            known = np.empty((len(beneath), by_node.shape[1]))
            for i, row in enumerate(beneath):
                for j in range(known.shape[1]):
                    known[i, j] = by_node[row, j]
            taken = _times(own[width:].T, known.reshape(-1, x.shape[1]))
            for i in range(width):
                for case in range(x.shape[1]):
                    left[i, case] -= signs[first + i] * taken[i, case]
        solved = _times(own[:width].T, left)
        for i in range(width):
            for case in range(x.shape[1]):
                left[i, case] = solved[i, case]
