"""A bending strength as it was simulated, tested or given, and the distributions that could stand for it."""

import math
from dataclasses import dataclass

import numpy as np

from reliab.errors import InputError
from reliab.probability import fits
from reliab.probability.marginal import Marginal
from reliab.probability.named import by_fifth_percentile
from reliab.probability.samples import sample_of
from reliab.probability.tolerance import fifth_percentile

FITTED = ("normal", "lognormal", "weibull", "weibull-tail")
TAIL_FROM = 200  # values, for a fit to the lower tail alone
MOST_FITTED = 1_000_000  # more would cost time and change nothing


@dataclass(frozen=True, kw_only=True)
class Summary:
    """What the specified strength and the classical rules need to know of a strength."""

    mean: float
    cov: float
    r05: float | None


def summarise(of: np.ndarray | Marginal) -> Summary:
    if isinstance(of, Marginal):
        return Summary(mean=float(of.mean), cov=float(of.sd / of.mean), r05=float(of.quantile(0.05)))
    cov = of.std(ddof=1) / of.mean() if len(of) > 1 else math.nan
    return Summary(mean=float(of.mean()), cov=float(cov), r05=fifth_percentile(of))


def fit_one(name: str, values: np.ndarray, censored: np.ndarray | None, tail: float) -> Marginal | InputError:
    """Return one of the FITTED distributions, or why it cannot be fitted."""
    try:
        data = sample_of(values, censored, tail=tail if name == "weibull-tail" else None)
        return fits.fit(name.removesuffix("-tail"), data).marginal
    except InputError as error:
        return error


def same_fifth_percentile(model: Marginal, family: str) -> Marginal | None:
    """Return the distribution of another family that has this 5th percentile and CoV, if there is one."""
    if model.is_constant or (model.family == family and (family == "normal" or not model.location)):
        return None
    try:
        return by_fifth_percentile(family, float(model.quantile(0.05)), float(model.sd / model.mean))
    except InputError:
        return None


def lognormal_like(values: np.ndarray) -> Marginal:
    return Marginal(family="lognormal").with_moments(values.mean(), values.std(ddof=1))
