"""The slow twin of reliab's damage model: beams of random strength live through their loads, one day at a time.

It shares no code with reliab, and knows no equivalent load, weighting or smoothing. Loads are in kPa. Tenants move on
any day here, and only between years in reliab.
"""

import numpy as np
from scipy import stats

EULER = 0.5772156649


def hours_to_failure(curve, ratio):
    if curve == "gerhards":
        return np.exp(68.48 - 79.73 * 0.93537 * ratio)  # a ramp of ten minutes ends at 0.93537
    with np.errstate(divide="ignore", over="ignore"):
        return (np.maximum(ratio - 0.183, 0) / 1.084) ** (-1 / 0.04635) / 3600


def lognormal(rng, mean, cov, count):
    return mean / np.sqrt(1 + cov**2) * np.exp(np.sqrt(np.log(1 + cov**2)) * rng.standard_normal(count))


def days(rng, count, years, dead, snow=None, office=False):
    """Yield each day's load on `count` beams. `snow` is Ss, Sr and the CoV of the annual maximum."""
    permanent = rng.normal(dead, 0.1 * dead, count)
    ss, sr, cov = snow or (1.0, 0.0, 0.5)
    mean = ss / (1 + cov * np.sqrt(6) / np.pi * (-np.log(-np.log(0.98)) - EULER))
    scale = mean * cov * np.sqrt(6) / np.pi
    spell_mode = mean - scale * (EULER + np.log(10))
    roof = (lognormal(rng, 0.48, 0.45, count) + sr / ss) * bool(snow)
    crowd_scale = 0.925 * 2.4 * 0.236 * np.sqrt(6) / np.pi
    crowd_mode = 0.925 * 2.4 - crowd_scale * (EULER + np.log(30))
    sustained, moves = np.zeros(count), np.zeros(count) if office else np.full(count, np.inf)
    for year in range(years):
        crowd = rng.gumbel(crowd_mode, crowd_scale, count) * office
        party = rng.integers(364, size=count)
        for day in range(365):
            if day % 14 == 0:
                lying = np.maximum(rng.gumbel(spell_mode, scale, count), 0) * roof if day < 140 else 0.0
            if len(moving := np.flatnonzero(moves <= 365 * year + day)):
                sustained[moving] = rng.gamma((0.5 / 0.3) ** 2, 0.3**2 / 0.5, len(moving))
                moves[moving] += rng.exponential(5 * 365, len(moving))
            yield (
                permanent
                + lying
                + np.where((day == party) | (day == party + 1), np.maximum(sustained, crowd), sustained)
            )


def beta(curve, capacity, count, years, seed=0, **loads):
    """Return β and its standard error, for beams that carry a mean of `capacity` in a test, with a CoV of 0.15.

    There is a model error of 0.10 too. With no `curve`, a beam fails only when the load passes its capacity.
    """
    rng = np.random.default_rng(seed)
    carried = lognormal(rng, capacity, 0.15, count) * lognormal(rng, 1, 0.10, count)
    damage = np.zeros(count)
    for load in days(rng, count, years, **loads):
        damage += 24 / hours_to_failure(curve, load / carried) if curve else load > carried
    pf = np.mean(damage >= 1)
    index = stats.norm.isf(pf)
    return index, np.sqrt(pf * (1 - pf) / count) / stats.norm.pdf(index)
