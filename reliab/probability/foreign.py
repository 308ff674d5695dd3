"""Other libraries' distributions as marginals: OpenTURNS's, also those written in Python, and SciPy's."""

import warnings
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
import openturns as ot

from reliab.errors import InputError
from reliab.probability.marginal import Array, Marginal, constant
from reliab.probability.tabulated import GRID, by_table, by_tails, discrete

_MOST_VALUES = 1_000_000
# The quantile and the probability of the lower and the upper tail, in SciPy's two interfaces.
_SCIPY = (("ppf", "isf", "cdf", "sf"), ("icdf", "iccdf", "cdf", "ccdf"))


def _scipy_methods(value: Any) -> list[Any]:
    names = next((each for each in _SCIPY if all(hasattr(value, name) for name in each)), ())
    return [getattr(value, name) for name in names]


def is_openturns(value: Any) -> bool:
    return isinstance(value, ot.Distribution | ot.DistributionImplementation | ot.PythonDistribution)


def is_distribution(value: Any) -> bool:
    return is_openturns(value) or bool(_scipy_methods(value))


def written(value: Any) -> str:
    """Return a distribution as text, for the record of the study."""
    if not hasattr(value, "dist"):
        return str(value)[:500]
    arguments = [*map(str, value.args), *(f"{key}={each}" for key, each in value.kwds.items())]
    return f"SciPy {value.dist.name}({', '.join(arguments)})"[:500]


def from_object(distribution: Any) -> Marginal:
    with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):  # far tails overflow
        if _scipy_methods(distribution):
            return _from_scipy(distribution)
        try:
            return from_openturns(distribution)
        except (RuntimeError, TypeError) as error:
            raise InputError(f"OpenTURNS gives no quantiles for this distribution: {error}") from None


def _require_few_values(name: str, values: float) -> None:
    if not values <= _MOST_VALUES:
        raise InputError(f"this {name} is above the limit of {_MOST_VALUES:,} values. Use a continuous distribution.")


def _from_scipy(distribution: Any) -> Marginal:
    family = getattr(distribution, "dist", distribution)
    name = getattr(family, "name", type(family).__name__)
    if family is distribution and getattr(family, "shapes", None):
        raise InputError(f"{name} has no parameters yet. Call it with them, as in stats.{name}(...).")
    methods = _scipy_methods(distribution)
    median = methods[0](0.5)
    if np.ndim(median) or not np.isfinite(median):
        raise InputError(f"SciPy gives no single median for this {name}. Check its parameters.")
    if any("discrete" in kind.__name__.lower() for kind in type(family).__mro__):
        if hasattr(family, "pk"):  # it was made from a list of values
            shares = family.pk[family.pk > 0]
            return discrete("discrete", methods[0](np.cumsum(shares) - shares / 2), shares)
        first, last = methods[0](1e-15), methods[1](1e-15)
        _require_few_values(name, last - first)
        values = np.arange(first, last + 1)
        return discrete(name, values, distribution.pmf(values), bounded=bool(np.isfinite(distribution.support()).all()))

    def quantile(tails: Array, upper: bool) -> Array:
        x, near = np.full(len(tails), np.nan), tails > 1e-12
        for part in (near, ~near):
            with suppress(ArithmeticError, RuntimeError, ValueError):  # its search for a root can give up
                x[part] = methods[upper](tails[part])
        return x

    lower, upper = distribution.support() if hasattr(distribution, "support") else (-np.inf, np.inf)
    return by_tails(name, quantile, lambda x, upper: methods[2 + upper](x), (float(lower), float(upper)))


def from_openturns(distribution: Any) -> Marginal:
    """Return an OpenTURNS distribution of one variable, or a number, as a marginal; a marginal as it is."""
    if isinstance(distribution, Marginal):
        return distribution
    if isinstance(distribution, int | float):
        return constant(float(distribution))
    distribution = ot.Distribution(distribution)
    name = _name(distribution)
    if distribution.getDimension() != 1 or not (distribution.isContinuous() or distribution.isDiscrete()):
        raise InputError(f"{name} is not a continuous or a discrete distribution of one variable. Give one that is.")
    if distribution.isDiscrete():
        _require_few_values(name, distribution.getRange().getVolume() * distribution.isIntegral())
        values, bounded = distribution.getSupport(), bool(np.isfinite(_support(distribution)).all())
        return discrete(name, np.array(values), np.array(distribution.computePDF(values)), bounded=bounded)
    match name, list(distribution.getParameter()) if hasattr(ot, name) else []:
        case "Normal", [mean, sd]:
            return Marginal(family="normal", location=mean, scale=sd)
        case "Uniform", [lower, upper]:
            return Marginal(family="uniform", location=lower, scale=upper - lower)
        case "Gumbel", [scale, location]:
            return Marginal(family="gumbel", location=location, scale=scale)
        case "GeneralizedExtremeValue", [location, scale, xi]:
            return Marginal(family="gev", location=location, scale=scale, shape=xi)
        case "Frechet", [scale, shape, lower]:
            return Marginal(family="gev", location=lower + scale, scale=scale / shape, shape=1 / shape)
        case "WeibullMax", [scale, shape, upper]:
            return Marginal(family="gev", location=upper - scale, scale=scale / shape, shape=-1 / shape)
        case "LogNormal", [mu, sigma, location]:
            return Marginal(family="lognormal", location=location, scale=float(np.exp(mu)), shape=sigma)
        case "WeibullMin", [scale, shape, location]:
            return Marginal(family="weibull", location=location, scale=scale, shape=shape)
        case "Exponential", [rate, location]:
            return Marginal(family="weibull", location=location, scale=1 / rate, shape=1.0)
        case "Gamma", [shape, rate, location]:
            return Marginal(family="gamma", location=location, scale=1 / rate, shape=shape)
        case "CompositeDistribution", _ if rising := _rising_function(distribution.getImplementation()):
            return rising
        case "Mixture", _ if floored := _floored_gumbel(distribution.getImplementation()):
            return floored
    return _tabulate(name, distribution)


def _floored_gumbel(mixture: Any) -> Marginal | None:
    """max(0, X) of a Gumbel X, as ground snow is: a sliver at zero, and X cut off there. A table would be slow."""
    parts = list(mixture.getDistributionCollection())
    if [_name(part) for part in parts] != ["Uniform", "TruncatedDistribution"]:
        return None
    uncut = parts[1].getImplementation().getDistribution()
    if _name(uncut) != "Gumbel" or _support(parts[1]) != (0, np.inf):
        return None
    scale, location = uncut.getParameter()
    share = mixture.getWeights()[0] / sum(mixture.getWeights())
    if np.abs(parts[0].getParameter()).max() > 1e-8 * scale or abs(share - uncut.computeCDF(0.0)) > 1e-12:
        return None
    return Marginal(family="floored gumbel", location=location, scale=scale, shape=-location / scale)


def _rising_function(composite: Any) -> Marginal | None:
    """A rising function of a variable has that function of its quantiles, which OpenTURNS would search for."""
    variable, function = from_openturns(composite.getAntecedent()), composite.getFunction()
    x = np.full(len(GRID), np.nan)
    for i, value in enumerate(variable.at(GRID).tolist()):
        with suppress(RuntimeError, TypeError, ValueError):
            x[i] = function([value])[0]
    known = np.isfinite(x) & (np.abs(GRID) <= variable.reach)
    if not known[np.abs(GRID) < 6].all() or (np.diff(x[known]) < 0).any():
        return None
    return by_table("CompositeDistribution", x, known, (-np.inf, np.inf))


def _tabulate(name: str, distribution: ot.Distribution) -> Marginal:
    def quantile(tails: Array, upper: bool) -> Array:
        return np.array([distribution.computeQuantile(each, upper)[0] if each > 1e-12 else np.nan for each in tails])

    return by_tails(name, quantile, partial(_tail, distribution), _support(distribution))


def _name(distribution: ot.Distribution) -> str:
    inner = distribution.getImplementation()
    return inner.getClassName() if hasattr(inner, "getClassName") else "Python distribution"


def _support(distribution: ot.Distribution) -> tuple[float, float]:
    bounds = distribution.getRange()
    bounded = _name(distribution) != "CompositeDistribution"  # it reports its numerical range as if it were a bound
    lower = bounds.getLowerBound()[0] if bounded and bounds.getFiniteLowerBound()[0] else -np.inf
    return lower, bounds.getUpperBound()[0] if bounded and bounds.getFiniteUpperBound()[0] else np.inf


def _tail(distribution: ot.Distribution, x: Array, upper: bool) -> Array:
    """Return P(X > x), or P(X ≤ x). OpenTURNS cuts the tails of a compound short, so its parts are asked."""
    name, inner = _name(distribution), distribution.getImplementation()
    if name == "Mixture":
        parts = [_tail(each, x, upper) for each in inner.getDistributionCollection()]
        return np.average(parts, axis=0, weights=inner.getWeights())
    if name == "TruncatedDistribution":
        ends = np.clip(_support(distribution), -1e300, 1e300)
        least, most = np.sort(_tail(inner.getDistribution(), ends, upper))
        return np.clip((_tail(inner.getDistribution(), x, upper) - least) / (most - least), 0, 1)
    compute = distribution.computeComplementaryCDF if upper else distribution.computeCDF
    return np.array(compute(ot.Sample(x[:, None]))).ravel()
