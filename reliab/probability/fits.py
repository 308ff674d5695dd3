"""Maximum likelihood with censoring (Mohadevan 2007, section 4.4.1).

    ln L = Σ ln f(x) over the failures + Σ ln(1 − F(x)) over the lower bounds + Σ ln(F(b) − F(a)) over the ranges

A fit to the lower tail censors every value above the tail at the tail's top. Intervals are Wald's, from the
observed information, on the logarithm of each positive parameter.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import scipy
from scipy import optimize

from reliab.errors import InputError
from reliab.probability.marginal import Array, Marginal
from reliab.probability.samples import Sample

MIN_FOR_THREE = 10

# name: (SciPy's name for it, the parameters that are fitted)
FAMILIES: dict[str, tuple[str, tuple[str, ...]]] = {
    "normal": ("norm", ("location", "scale")),
    "lognormal": ("lognorm", ("shape", "scale")),
    "weibull": ("weibull_min", ("shape", "scale")),
    "weibull3": ("weibull_min", ("shape", "scale", "location")),
    "gumbel": ("gumbel_r", ("location", "scale")),
    "gev": ("genextreme", ("shape", "scale", "location")),
    "gamma": ("gamma", ("shape", "scale")),
}
POSITIVE = ("lognormal", "weibull", "weibull3", "gamma")


@dataclass(frozen=True, kw_only=True)
class Fit:
    name: str
    marginal: Marginal
    sample: Sample
    warning: str = ""

    @cached_property
    def log_likelihood(self) -> float:
        return _log_likelihood(self.name, self.marginal, self.sample)


def _scipy(name: str) -> Any:
    return getattr(scipy.stats, FAMILIES[name][0])


def require_positive(values: Array, what: str) -> None:
    if (lowest := values.min()) <= 0:
        raise InputError(f"{what} needs positive values, and the sample holds {lowest:g}. Check the data.")


def fit(name: str, sample: Sample) -> Fit:
    """Fit the distribution `name`, one of FAMILIES."""
    values, weights = sample.pooled()
    if name in POSITIVE:
        require_positive(values, f"a {name} fit")
    if len(FAMILIES[name][1]) == 3 and len(sample.failures) + sample.in_range.sum() < MIN_FOR_THREE:
        raise InputError(
            f"the sample is too small for three parameters: {name} needs {MIN_FOR_THREE} uncensored values. "
            f"Use {'gumbel' if name == 'gev' else 'weibull'}."
        )
    if name == "weibull" and not len(sample.ranges):
        return Fit(name=name, marginal=weibull(sample), sample=sample)
    if name == "weibull3":
        return _weibull3(sample)
    if name == "gev":
        return _gev(sample)
    x = np.log(values) if name == "lognormal" else values
    mean = np.average(x, weights=weights)
    sd = np.sqrt(np.average((x - mean) ** 2, weights=weights))
    if name == "lognormal":
        start = Marginal(family=name, scale=np.exp(mean), shape=sd)
    else:
        start = Marginal(family=name).with_moments(mean, sd)
    if name in ("normal", "lognormal") and not sample.n_censored:
        return Fit(name=name, marginal=start, sample=sample)
    return Fit(name=name, marginal=_maximum(name, start, sample), sample=sample)


def _maximum(name: str, start: Marginal, sample: Sample) -> Marginal:
    move, size = _mover(name, start), len(FAMILIES[name][1])
    simplex = np.vstack([np.zeros(size), 0.1 * np.eye(size)])
    best = optimize.minimize(
        lambda step: -_log_likelihood(name, move(step), sample.binned) / (sample.n - sample.counts.sum()),
        np.zeros(size),
        method="Nelder-Mead",
        options={"initial_simplex": simplex, "xatol": 1e-7, "fatol": 1e-10, "maxiter": 2000},
    )
    if not best.success or best.fun > 1e200:
        raise InputError(f"the {name} fit did not converge on this sample. Choose another distribution.")
    return move(best.x)


def _gev(sample: Sample) -> Fit:
    """Start from the Gumbel, which is the shape 0."""
    marginal = _maximum("gev", replace(fit("gumbel", sample).marginal, family="gev"), sample)
    if not -1 < marginal.shape < 1:  # under -1 the likelihood is unbounded, and over 1 there is no mean
        raise InputError(
            f"the GEV fit has a shape of {marginal.shape:.2f}, which is outside the range -1 to 1. Use gumbel."
        )
    warning = (
        f"The GEV shape of {marginal.shape:.2f} is outside ±0.5, so the fit is unreliable. Use a Gumbel distribution."
    )
    return Fit(name="gev", marginal=marginal, sample=sample, warning=warning if abs(marginal.shape) >= 0.5 else "")


def weibull(sample: Sample, *, location: float = 0.0) -> Marginal:
    """Fit the shape, which is one root, and the scale, which then has a closed form."""
    values, weights = sample.binned.pooled()
    top = values.max() - location
    above = values > location  # a value censored under the location says nothing
    logs, weights = np.log((values[above] - location) / top), weights[above]
    failures, bins = len(sample.failures), len(sample.binned.failures)
    mean_log = np.average(logs[:bins], weights=weights[:bins])

    def slope(log_shape: float) -> float:
        powers = weights * np.exp(np.exp(log_shape) * logs)
        return float((powers * logs).sum() / powers.sum() - np.exp(-log_shape) - mean_log)

    shape = float(np.exp(optimize.brentq(slope, -10, 40, xtol=1e-12)))
    scale = top * ((weights * np.exp(shape * logs)).sum() / failures) ** (1 / shape)
    return Marginal(family="weibull", location=location, scale=float(scale), shape=shape)


def _weibull3(sample: Sample) -> Fit:
    """Search the profile likelihood for its inner maximum, with the location between 0 and the least value."""
    if len(sample.ranges):
        raise InputError("weibull3 does not take left- or interval-censored values. Use weibull.")
    least = sample.failures[0]

    def at(log_gap: float) -> Marginal:
        return weibull(sample, location=float(least * -np.expm1(log_gap)) + 0.0)

    def cost(log_gap: float) -> float:
        return -_log_likelihood("weibull3", at(log_gap), sample.binned)

    grid = np.linspace(0, -16, 25)
    costs = [cost(each) for each in grid]
    # The likelihood is unbounded as the location nears the least value with a shape under 1: skip that end.
    dips = [i for i in range(len(grid) - 1) if costs[i] <= costs[i + 1] and costs[i] <= costs[max(i - 1, 0)]]
    if not dips:
        raise InputError("the weibull3 likelihood has no maximum on this sample (shape near 1). Use weibull.")
    i = min(dips, key=costs.__getitem__)
    best = optimize.minimize_scalar(cost, bounds=(grid[i + 1], grid[max(i - 1, 0)]), method="bounded")
    if i == 0 and costs[0] <= best.fun:
        warning = "The fitted location is zero, so this is the same as the two-parameter Weibull distribution."
        return Fit(name="weibull3", marginal=at(0.0), sample=sample, warning=warning)
    return Fit(name="weibull3", marginal=at(best.x), sample=sample)


def _arguments(marginal: Marginal) -> tuple[float, ...]:
    shape = () if marginal.family in ("normal", "gumbel") else (marginal.shape,)
    shape = (-marginal.shape,) if marginal.family == "gev" else shape  # SciPy's sign
    return (*shape, marginal.location, marginal.scale)


def _log_likelihood(name: str, marginal: Marginal, sample: Sample) -> float:
    family, arguments = _scipy(name), _arguments(marginal)
    with np.errstate(all="ignore"):
        total = (sample.weights * family.logpdf(sample.failures, *arguments)).sum()
        if len(sample.survivors):
            total += (sample.counts * family.logsf(sample.survivors, *arguments)).sum()
        if len(sample.ranges):
            below, above = family.cdf(sample.ranges, *arguments), family.sf(sample.ranges, *arguments)
            within = np.where(below[:, 0] < 0.5, below[:, 1] - below[:, 0], above[:, 0] - above[:, 1])
            total += (sample.in_range * np.log(within)).sum()
    return float(total) if np.isfinite(total) else -1e300


def _mover(name: str, start: Marginal) -> Callable[[Array], Marginal]:
    """Return the marginal as a function of dimensionless steps in its fitted parameters."""

    def move(steps: Array) -> Marginal:
        step = dict(zip(FAMILIES[name][1], steps))
        shape = step.get("shape", 0.0)
        return Marginal(
            family=start.family,
            location=start.location + (start.scale if name == "gev" else start.sd) * step.get("location", 0.0),
            scale=start.scale * np.exp(step["scale"]),
            shape=start.shape + shape if name == "gev" else start.shape * np.exp(shape),
        )

    return move


def standard_errors(fitted: Fit) -> Callable[[Callable[[Marginal], Any]], Any]:
    """Return a function that gives the standard error of any function of the fit, by the delta method.

    It gives NaN where the likelihood has no proper peak.
    """
    move = _mover(fitted.name, fitted.marginal)
    h = 1e-4
    steps = h * np.eye(len(FAMILIES[fitted.name][1]))

    def level(step: Array) -> float:
        return _log_likelihood(fitted.name, move(step), fitted.sample.binned)

    information = np.zeros_like(steps)
    with np.errstate(all="ignore"):
        for i, j in zip(*np.triu_indices(len(steps))):
            a, b = steps[i], steps[j]
            second = level(a + b) - level(a - b) - level(b - a) + level(-a - b)
            information[i, j] = information[j, i] = -np.float64(second) / (4 * h * h)
    regular = not fitted.warning and (fitted.name != "weibull3" or fitted.marginal.shape > 2)
    regular = regular and np.isfinite(information).all() and np.linalg.eigvalsh(information)[0] > 0
    covariance = np.linalg.inv(information) if regular else np.full_like(information, np.nan)

    def error(quantity: Callable[[Marginal], Any]) -> Any:
        slopes = np.array([(quantity(move(step)) - quantity(move(-step))) / (2 * h) for step in steps])
        return np.sqrt(np.einsum("i...,ij,j...->...", slopes, covariance, slopes))

    return error


def goodness(fitted: Fit) -> dict[str, float]:
    """Return Akaike's criterion, the Kolmogorov-Smirnov distance and, if uncensored, Anderson-Darling's A²."""
    sample, family, parameters = fitted.sample, _scipy(fitted.name), FAMILIES[fitted.name][1]
    found = {"aic": 2 * len(parameters) - 2 * fitted.log_likelihood, "anderson_darling": np.nan}
    if len(sample.ranges):
        shares, values = sample.turnbull
        return found | {
            "kolmogorov_smirnov": float(np.abs(shares - family.cdf(values, *_arguments(fitted.marginal))).max())
        }
    cdf = np.clip(family.cdf(sample.failures, *_arguments(fitted.marginal)), 1e-300, 1 - 1e-16)
    n, rank = sample.n, np.arange(1, len(cdf) + 1)
    after = 1 - np.cumprod(1 - 1 / sample.at_risk()) if sample.n_censored else rank / n  # Kaplan and Meier
    distance = max((after - cdf).max(), (cdf[1:] - after[:-1]).max(), cdf[0])
    anderson = -n - np.mean((2 * rank - 1) * (np.log(cdf) + np.log(1 - cdf)[::-1]))
    return found | {
        "kolmogorov_smirnov": float(distance),
        "anderson_darling": np.nan if sample.n_censored else float(anderson),
    }
