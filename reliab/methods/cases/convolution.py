"""Pf by integration for many cases at once: a sum of independent loads against a capacity.

Each load's probability is shared out on an even grid, the loads are convolved, and Pf = Σ mass · P(capacity < x).
Sharing between two neighbours keeps the mean and adds a variance of h²/6, which is taken off again.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np
from scipy import special

from reliab import parallel
from reliab.methods.core.result import index
from reliab.methods.integration import GRID, standard
from reliab.probability.marginal import Array

LOWEST, HIGHEST = -4.0, 7.0  # the β that the grid resolves
TAKEN = slice(400, 881, 2)  # of the integration's grid
NODES = GRID[TAKEN]
_WEIGHTS = np.exp(-(NODES**2) / 2) / np.exp(-(NODES**2) / 2).sum()
_CELLS = 256
_FOR_A_THREAD = 150  # cases


def exceedances(loads: Sequence[Array], capacities: Array, which: Array) -> Array:
    """Return each case's β, from LOWEST to HIGHEST.

    Each load is (cases, NODES), and `which` gives each case's row of `capacities`, which are quantiles on the GRID.
    """
    tables = np.array([np.broadcast_to(each, (len(which), len(NODES))) for each in loads], float)
    return scaled_exceedances(tables, np.arange(len(which)), np.ones(tables.shape[:2]), capacities, which)


def scaled_exceedances(tables: Array, rows: Array, scales: Array, capacities: Array, which: Array) -> Array:
    """Likewise for loads that are `rows` of the `tables` (loads, rows, NODES), times the `scales` (loads, cases)."""
    from reliab.methods.cases.kernels import failure_probabilities

    step, fails = _in_cells(np.asarray(capacities, float).tobytes(), len(tables))

    def solved(part: slice) -> Array:
        own, capacity = (np.array(each[part], np.int64) for each in (rows, which))  # one type, so one compilation
        in_cells = np.ascontiguousarray(scales[:, part] / step[capacity])
        return failure_probabilities(np.ascontiguousarray(tables), own, in_cells, _WEIGHTS, fails, capacity, _CELLS)

    pf = np.concatenate(parallel.in_threads(solved, len(which), _FOR_A_THREAD))
    return np.clip(index(np.clip(pf, 0, 1)), LOWEST, HIGHEST)


@lru_cache(maxsize=16)  # a calibration asks hundreds of times
def _in_cells(capacities: bytes, loads: int) -> tuple[Array, Array]:
    """Return the size of each capacity's cells, and the probability that it fails in each under so many loads."""
    tables = np.frombuffer(capacities).reshape(-1, len(GRID))
    step = tables[:, np.searchsorted(GRID, 5.0)] * 1.01 / _CELLS  # past the last cell all fail
    places = np.arange(-loads * _CELLS - 1, _CELLS + 2)
    fails = special.ndtr([standard(table, places * h) for table, h in zip(tables, step)])
    return step, fails[:, 1:-1] - loads / 12 * np.diff(fails, 2)


def without_groups(loads: Sequence[Array], residuals: Iterable[Array], capacities: Array, which: Array) -> Array:
    """Return β as (groups, cases), with each group's `residuals` added to the last load."""
    return np.array([exceedances([*loads[:-1], loads[-1] + each], capacities, which) for each in residuals])
