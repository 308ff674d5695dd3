"""Pf by integration for many cases at once: a sum of independent loads against a capacity.

Each load's probability is shared out on an even grid, the loads are added by FFT, and Pf = Σ mass · P(capacity < x).
Sharing between two neighbours keeps the mean and adds a variance of h²/6, which is taken off again.
"""

from collections.abc import Iterable, Sequence

import numpy as np
from scipy import fft, special

from reliab.methods.core.result import index
from reliab.methods.integration import GRID, standard
from reliab.probability.marginal import Array

LOWEST, HIGHEST = -4.0, 7.0  # the β that the grid and the FFT resolve
TAKEN = slice(400, 881, 2)  # of the integration's grid
NODES = GRID[TAKEN]
_WEIGHTS = np.exp(-(NODES**2) / 2) / np.exp(-(NODES**2) / 2).sum()
_CELLS = 256
_CHUNK = 256  # cases


def exceedances(loads: Sequence[Array], capacities: Array, which: Array) -> Array:
    """Return each case's β, from LOWEST to HIGHEST.

    Each load is (cases, NODES), and `which` gives each case's row of `capacities`, which are quantiles on the GRID.
    """
    step = capacities[:, np.searchsorted(GRID, 5.0)] * 1.01 / _CELLS  # past the last cell all fail
    cells = [np.clip(load / step[which, None], -_CELLS, _CELLS) for load in loads]
    firsts = [int(np.floor(each.min())) for each in cells]
    length = fft.next_fast_len(sum(int(each.max()) + 2 - first for each, first in zip(cells, firsts)) + 1, real=True)
    places = np.arange(-1, length + 1) + sum(firsts)
    fails = special.ndtr([standard(table, places * h) for table, h in zip(capacities, step)])
    fails = fails[:, 1:-1] - len(loads) / 12 * np.diff(fails, 2)
    pf = np.empty(len(which))
    for start in range(0, len(which), _CHUNK):
        part = slice(start, start + _CHUNK)
        mass, *others = (_shared_out(each[part] - first, length) for each, first in zip(cells, firsts))
        if others:
            mass = fft.irfft(np.prod([fft.rfft(each) for each in (mass, *others)], axis=0), length)
        pf[part] = (mass * fails[which[part]]).sum(axis=1)
    return np.clip(index(np.clip(pf, 0, 1)), LOWEST, HIGHEST)


def without_groups(loads: Sequence[Array], residuals: Iterable[Array], capacities: Array, which: Array) -> Array:
    """Return β as (groups, cases), with each group's `residuals` added to the last load."""
    return np.array([exceedances([*loads[:-1], loads[-1] + each], capacities, which) for each in residuals])


def _shared_out(cells: Array, length: int) -> Array:
    below = cells.astype(int)
    up = (cells - below) * _WEIGHTS
    below += length * np.arange(len(cells))[:, None]
    mass = np.bincount(below.ravel(), (_WEIGHTS - up).ravel(), len(cells) * length)
    mass[1:] += np.bincount(below.ravel(), up.ravel(), len(mass))[:-1]
    return mass.reshape(-1, length)
