"""Low percentiles of a sample, and lower tolerance limits on them.

Parametric: mean − k·sd, with k = t'(confidence; n − 1, z·√n) / √n from the non-central t distribution.
Non-parametric: the r-th smallest value, with the largest r that P(Binomial(n, p) ≥ r) ≥ confidence allows.
"""

import math
from typing import Any

import numpy as np
import scipy
from scipy import special

from reliab.probability.fits import Fit
from reliab.probability.marginal import Array

EN_14358_LEAST_SD = 0.05  # of the logarithms


def fifth_percentile(values: Array) -> float | None:
    """Return the value interpolated at rank 0.05(n + 1), or None under 19 values, where there is none."""
    return float(np.quantile(values, 0.05, method="weibull")) if len(values) >= 19 else None


def tolerance_factor(n: int, percentile: float, confidence: float) -> float:
    z = round(-special.ndtri(percentile), 3)  # 1.645 for the 5th percentile, as the published tables take it
    return float(scipy.stats.nct.ppf(confidence, n - 1, z * math.sqrt(n)) / math.sqrt(n))


def normal_limit(values: Array, k: float) -> float:
    return float(values.mean() - k * values.std(ddof=1))


def lognormal_limit(values: Array, k: float, *, least_sd: float = 0.0) -> float:
    logs = np.log(values)
    return float(np.exp(logs.mean() - k * max(logs.std(ddof=1), least_sd)))


def limit_rank(n: int, percentile: float, confidence: float) -> int:
    """Return the rank of the non-parametric limit, or 0 if the sample is too small to have one."""
    return int(scipy.stats.binom.ppf(1 - confidence + 1e-12, n, percentile))


def least_size(percentile: float, confidence: float) -> int:
    """Return the size of the smallest sample that has a non-parametric limit."""
    return math.ceil(math.log(1 - confidence) / math.log(1 - percentile))


def bounds(fitted: Fit, errors: Any, quantity: Any, z: float, *, positive: bool) -> tuple[float, float]:
    """Return `quantity` of the fit, z standard errors down and up; a `positive` one on its logarithm."""
    value, error = quantity(fitted.marginal), float(errors(quantity))
    if positive:
        stretch = math.exp(min(z * error / value, 700))
        return value / stretch, value * stretch
    return value - z * error, value + z * error
