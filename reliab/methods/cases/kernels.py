"""The compiled loop of the convolution. It is imported on first use, because Numba is slow to load."""

import numpy as np

from reliab import parallel
from reliab.probability.marginal import Array

_PADDING = 4


@parallel.kernel
def failure_probabilities(
    tables: Array, rows: Array, scales: Array, weights: Array, fails: Array, which: Array, cells: int
) -> Array:
    """Return Pf of each case, whose loads in cells are its `rows` of the `tables` (loads, rows, nodes) times `scales`.

    The capacity `which` it has `fails` with a probability in each cell, up to number `cells`, and then for certain.
    """
    (count, _, nodes), size = tables.shape, fails.shape[1]
    found, places = np.empty(len(rows)), np.empty(nodes)
    firsts, widths = np.empty(count, np.int64), np.empty(count, np.int64)
    masses = np.empty((count, 2 * cells + 2 + _PADDING))
    total, summed = np.zeros(size + _PADDING), np.zeros(size + _PADDING)  # each begins with three zeros
    for case in range(len(rows)):
        used = cells + 1  # only so many cells, from the least sum up, can survive
        for k in range(count):
            table, scale, own = tables[k, rows[case]], scales[k, case], masses[k]
            least, most = np.uint64(2 * cells), np.uint64(0)
            for node in range(nodes):
                place = table[node] * scale + cells
                places[node] = max(place, 0.0) if place < 2 * cells else 2 * cells  # NaN must not become an index
            own.fill(0.0)
            for node in range(nodes):
                below = np.uint64(places[node])
                up = (places[node] - below) * weights[node]
                own[below] += weights[node] - up
                own[below + np.uint64(1)] += up
                least, most = min(least, below), max(most, below)
            firsts[k], widths[k] = least, int(most - least) + 2
            used -= firsts[k] - cells
        used = max(used, 0)
        for i in range(used):
            total[3 + i] = masses[0, firsts[0] + i] if i < widths[0] else 0.0
        width = widths[0]
        for k in range(1, count):
            summed[: used + _PADDING].fill(0.0)
            for shift in range(0, min(used, widths[k]), 4):
                first = firsts[k] + shift
                a, b, c, d = masses[k, first], masses[k, first + 1], masses[k, first + 2], masses[k, first + 3]
                # Four cells at a time, with unsigned indices, so that the compiler uses vector instructions.
                for i in range(min(used - shift, width + 3)):
                    nearer = a * total[np.uint64(i + 3)] + b * total[np.uint64(i + 2)]
                    summed[np.uint64(i + 3 + shift)] += nearer + (c * total[np.uint64(i + 1)] + d * total[np.uint64(i)])
            total, summed, width = summed, total, width + widths[k]
        within, failed, last = 0.0, 0.0, fails[which[case], size - used :]
        for i in range(used):
            within += total[3 + i]
            failed += total[3 + i] * last[i]
        found[case] = failed + (1 - within)
    return found
