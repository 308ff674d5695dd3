"""Maxima of a load over a period.

If years are independent, F_T(x) = F_1(x)^T. A Gumbel's location then moves by scale · ln T, and a Fréchet's scale
grows by T^(1/shape).
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import openturns as ot
from scipy import optimize, special

from load_models.bases import Table

_NEGLIGIBLE = 1e-16
_SLIVER = 1e-9  # of the scale


def require_positive(**values: float) -> None:
    for name, value in values.items():
        if not 0 < value < math.inf:
            raise ValueError(f"{name} must be a positive number.")


def gumbel(mean: float, cov: float) -> ot.Gumbel:
    scale = mean * cov * math.sqrt(6) / math.pi
    return ot.Gumbel(scale, mean - ot.SpecFunc.EulerConstant * scale)  # OpenTURNS takes the scale first


def _frechet(mean: float, cov: float) -> ot.Frechet:
    def miss(xi: float) -> float:
        return special.gammaln(1 - 2 * xi) - 2 * special.gammaln(1 - xi) - math.log1p(cov**2)

    xi = optimize.brentq(miss, 0, 0.5 - 1e-12)
    return ot.Frechet(mean / special.gamma(1 - xi), 1 / xi, 0.0)


def annual_maximum(table: Table, nominal: float, cov: float | None = None) -> ot.Gumbel | ot.Frechet:
    """Return the annual maximum behind a basis's maximum over some years."""
    cov = table["cov"] if cov is None else cov
    require_positive(cov=cov)
    family = _frechet if table.get("distribution") == "frechet" else gumbel
    return over_period(family(table["bias"] * nominal, cov), years=1 / table["years"])


def over_period(annual: ot.Distribution, *, years: float) -> ot.Distribution:
    """Return the distribution of the largest of some years' maxima, in the unit of the annual one.

    Parameters
    ----------
    annual : distribution
        Of OpenTURNS: a Gumbel, a Fréchet, or the ground snow that `snow` gives.
    years : float

    Examples
    --------
    >>> import openturns as ot
    >>> import load_models
    >>> round(load_models.over_period(ot.Gumbel(1.0, 0.0), years=50).getParameter()[1], 3)  # ln 50
    3.912
    """
    require_positive(years=years)
    if isinstance(annual, ot.Frechet):
        scale, shape, lower = annual.getParameter()
        return ot.Frechet(scale * years ** (1 / shape), shape, lower)
    if isinstance(annual, ot.Mixture):
        uncut = annual.getDistributionCollection()[1].getImplementation().getDistribution()
        return never_negative(over_period(uncut, years=years))
    scale, location = annual.getParameter()
    return ot.Gumbel(scale, location + scale * math.log(years))


def never_negative(maximum: ot.Distribution) -> ot.Distribution:
    """Return max(0, X). The zeros are spread over a sliver, as OpenTURNS's FORM needs a continuous variable."""
    if (share := maximum.computeCDF(0.0)) < _NEGLIGIBLE:
        return maximum
    above = ot.TruncatedDistribution(maximum, 0.0, ot.TruncatedDistribution.LOWER)
    return ot.Mixture([ot.Uniform(0.0, _SLIVER * maximum.getParameter()[0]), above], [share, 1 - share])


def never_under(maximum: ot.Gumbel, point_in_time: ot.Gamma) -> ot.Distribution:
    """Return the larger of the two at each quantile. Over a few years, the Gumbel's lower tail reaches under zero."""
    if maximum.computeCDF(0.0) < _NEGLIGIBLE:
        return maximum
    low, high = 0.0, point_in_time.computeQuantile(1 - 1e-12)[0]
    for _ in range(80):  # they cross once
        middle = (low + high) / 2
        low, high = (middle, high) if maximum.computeCDF(middle) > point_in_time.computeCDF(middle) else (low, middle)
    cut, share = ot.TruncatedDistribution, point_in_time.computeCDF(high)
    return ot.Mixture([cut(point_in_time, high, cut.UPPER), cut(maximum, high, cut.LOWER)], [share, 1 - share])


def levels(annual: ot.Gumbel | ot.Frechet) -> Callable[[Any], Any]:
    """Return the annual maximum, never under zero, as a function of arrays of y = −ln(−ln F)."""
    scale, other, *_ = annual.getParameter()
    if isinstance(annual, ot.Frechet):
        return lambda y: scale * np.exp(y / other)
    return lambda y: np.maximum(other + scale * y, 0)
