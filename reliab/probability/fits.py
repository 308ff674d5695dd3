"""Maximum likelihood with right-censoring (Mohadevan 2007, section 4.4.1).

    ln L = Σ ln f(x) over the failures + Σ ln(1 − F(x)) over the censored values

A fit to the lower tail censors every value above the tail at the tail's top. Intervals are Wald's, from the
observed information, on the logarithm of each positive parameter.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import optimize, special, stats

from reliab.errors import InputError
from reliab.probability.marginal import Array, Marginal

MIN_FAILURES = 3
MIN_FAILURES_WEIBULL3 = 10

# name: (SciPy's distribution, the parameters that are fitted)
FAMILIES: dict[str, tuple[Any, tuple[str, ...]]] = {
    "normal": (stats.norm, ("location", "scale")),
    "lognormal": (stats.lognorm, ("shape", "scale")),
    "weibull": (stats.weibull_min, ("shape", "scale")),
    "weibull3": (stats.weibull_min, ("shape", "scale", "location")),
    "gumbel": (stats.gumbel_r, ("location", "scale")),
    "gamma": (stats.gamma, ("shape", "scale")),
}
POSITIVE = ("lognormal", "weibull", "weibull3", "gamma")


@dataclass(frozen=True, kw_only=True)
class Sample:
    """Sorted failures, and the distinct censored values with their `counts`."""

    failures: Array
    survivors: Array
    counts: Array

    @property
    def n(self) -> int:
        return len(self.failures) + self.n_censored

    @property
    def n_censored(self) -> int:
        return int(self.counts.sum())

    def pooled(self) -> tuple[Array, Array]:
        """Return all values, and how often each occurs."""
        weights = np.concatenate([np.ones(len(self.failures)), self.counts])
        return np.concatenate([self.failures, self.survivors]), weights

    def at_risk(self) -> Array:
        """Return how many pieces are left just before each failure."""
        gone = np.concatenate([[0], np.cumsum(self.counts)])[np.searchsorted(self.survivors, self.failures)]
        return self.n - np.arange(len(self.failures)) - gone

    def plotting_points(self) -> tuple[Array, Array]:
        """Return the share not above each failure, and the failures; of a large sample, a few hundred.

        The share is Herd and Johnson's estimate, which is i/(n + 1) without censoring.
        """
        at_risk = self.at_risk()
        shares = 1 - np.cumprod(at_risk / (at_risk + 1))
        if len(shares) <= 300:
            return shares, self.failures
        even = special.ndtr(np.linspace(special.ndtri(shares[0]), special.ndtri(shares[-1]), 300))
        kept = np.unique(np.searchsorted(shares, even).clip(max=len(shares) - 1))
        return shares[kept], self.failures[kept]


@dataclass(frozen=True, kw_only=True)
class Fit:
    name: str
    marginal: Marginal
    sample: Sample
    warning: str = ""

    @property
    def log_likelihood(self) -> float:
        return _log_likelihood(self.name, self.marginal, self.sample)


def sample_of(values: Array, censored: Array | None = None, *, tail: float | None = None) -> Sample:
    """Return the sample, censored above its lowest share `tail` if given. Refuse one that cannot be fitted."""
    censored = np.zeros(len(values), bool) if censored is None else censored
    if len(values) < MIN_FAILURES:
        raise InputError(f"the sample is too small: {len(values)} values. Give at least {MIN_FAILURES}.")
    if censored.all():
        raise InputError("all values are censored, so they only bound the strength. Give some failures.")
    if np.ptp(values[~censored]) <= 1e-12 * np.abs(values).max() and (~censored).sum() >= MIN_FAILURES:
        raise InputError("the sample is constant, so it has no scatter to fit. Check the column.")
    top = np.inf
    if tail is not None:
        rank = max(round(tail * len(values)), 1) - 1
        top = np.partition(values, rank)[rank]
    within = values <= top
    failures = np.sort(values[within & ~censored])
    survivors, counts = np.unique(values[within & censored], return_counts=True)
    if not within.all():
        survivors, counts = np.append(survivors, top), np.append(counts, len(values) - within.sum())
    if len(failures) < MIN_FAILURES or failures[0] == failures[-1]:
        where, mend = (" in the tail", "Widen the tail") if tail is not None else ("", "Give more")
        raise InputError(
            f"the sample is too small: {len(np.unique(failures))} distinct uncensored values{where}. "
            f"{mend}: at least {MIN_FAILURES} are needed."
        )
    return Sample(failures=failures, survivors=survivors, counts=counts)


def require_positive(values: Array, what: str) -> None:
    if (lowest := values.min()) <= 0:
        raise InputError(f"{what} needs positive values, and the sample holds {lowest:g}. Check the data.")


def fit(name: str, sample: Sample) -> Fit:
    """Fit the distribution `name`, one of FAMILIES."""
    values, weights = sample.pooled()
    if name in POSITIVE:
        require_positive(values, f"a {name} fit")
    if name == "weibull":
        return Fit(name=name, marginal=weibull(sample), sample=sample)
    if name == "weibull3":
        return _weibull3(sample)
    x = np.log(values) if name == "lognormal" else values
    mean = np.average(x, weights=weights)
    sd = np.sqrt(np.average((x - mean) ** 2, weights=weights))
    if name == "lognormal":
        start = Marginal(family=name, scale=np.exp(mean), shape=sd)
    else:
        start = Marginal(family=name).with_moments(mean, sd)
    if name in ("normal", "lognormal") and not sample.n_censored:
        return Fit(name=name, marginal=start, sample=sample)
    move = _mover(name, start)
    best = optimize.minimize(
        lambda step: -_log_likelihood(name, move(step), sample) / len(sample.failures),
        np.zeros(2),
        method="Nelder-Mead",
        options={"initial_simplex": [[0, 0], [0.1, 0], [0, 0.1]], "xatol": 1e-7, "fatol": 1e-10, "maxiter": 2000},
    )
    if not best.success:
        raise InputError(f"the {name} fit did not converge on this sample. Choose another distribution.")
    return Fit(name=name, marginal=move(best.x), sample=sample)


def weibull(sample: Sample, *, location: float = 0.0) -> Marginal:
    """Fit the shape, which is one root, and the scale, which then has a closed form."""
    values, weights = sample.pooled()
    top = values.max() - location
    above = values > location  # a value censored under the location says nothing
    logs, weights = np.log((values[above] - location) / top), weights[above]
    failures = len(sample.failures)
    mean_log = logs[:failures].mean()

    def slope(log_shape: float) -> float:
        powers = weights * np.exp(np.exp(log_shape) * logs)
        return float((powers * logs).sum() / powers.sum() - np.exp(-log_shape) - mean_log)

    shape = float(np.exp(optimize.brentq(slope, -10, 40, xtol=1e-12)))
    scale = top * ((weights * np.exp(shape * logs)).sum() / failures) ** (1 / shape)
    return Marginal(family="weibull", location=location, scale=float(scale), shape=shape)


def _weibull3(sample: Sample) -> Fit:
    """Search the profile likelihood for its inner maximum, with the location between 0 and the least value."""
    if len(sample.failures) < MIN_FAILURES_WEIBULL3:
        raise InputError(
            f"the sample is too small for three parameters: weibull3 needs {MIN_FAILURES_WEIBULL3} uncensored "
            "values. Use weibull."
        )
    least = sample.failures[0]

    def at(log_gap: float) -> Marginal:
        return weibull(sample, location=float(least * -np.expm1(log_gap)) + 0.0)

    def cost(log_gap: float) -> float:
        return -_log_likelihood("weibull3", at(log_gap), sample)

    grid = np.linspace(0, -16, 25)
    costs = [cost(each) for each in grid]
    # The likelihood is unbounded as the location nears the least value with a shape under 1: skip that end.
    dips = [i for i in range(len(grid) - 1) if costs[i] <= costs[i + 1] and costs[i] <= costs[max(i - 1, 0)]]
    if not dips:
        raise InputError("the weibull3 likelihood has no maximum on this sample (shape near 1). Use weibull.")
    i = min(dips, key=costs.__getitem__)
    best = optimize.minimize_scalar(cost, bounds=(grid[i + 1], grid[max(i - 1, 0)]), method="bounded")
    if i == 0 and costs[0] <= best.fun:
        warning = "The location ended on its bound of zero: this is the two-parameter Weibull."
        return Fit(name="weibull3", marginal=at(0.0), sample=sample, warning=warning)
    return Fit(name="weibull3", marginal=at(best.x), sample=sample)


def _arguments(marginal: Marginal) -> tuple[float, ...]:
    shape = () if marginal.family in ("normal", "gumbel") else (marginal.shape,)
    return (*shape, marginal.location, marginal.scale)


def _log_likelihood(name: str, marginal: Marginal, sample: Sample) -> float:
    family, arguments = FAMILIES[name][0], _arguments(marginal)
    with np.errstate(all="ignore"):
        total = family.logpdf(sample.failures, *arguments).sum()
        if sample.n_censored:
            total += (sample.counts * family.logsf(sample.survivors, *arguments)).sum()
    return float(total) if np.isfinite(total) else -1e300


def _mover(name: str, start: Marginal) -> Callable[[Array], Marginal]:
    """Return the marginal as a function of dimensionless steps in its fitted parameters."""

    def move(steps: Array) -> Marginal:
        step = dict(zip(FAMILIES[name][1], steps))
        return Marginal(
            family=start.family,
            location=start.location + start.sd * step.get("location", 0.0),
            scale=start.scale * np.exp(step["scale"]),
            shape=start.shape * np.exp(step.get("shape", 0.0)),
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
        return _log_likelihood(fitted.name, move(step), fitted.sample)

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
    sample, (family, parameters) = fitted.sample, FAMILIES[fitted.name]
    cdf = np.clip(family.cdf(sample.failures, *_arguments(fitted.marginal)), 1e-300, 1 - 1e-16)
    n, rank = sample.n, np.arange(1, len(cdf) + 1)
    after = 1 - np.cumprod(1 - 1 / sample.at_risk())  # Kaplan and Meier
    distance = max(np.abs(after - cdf).max(), np.abs(np.append(0, after[:-1]) - cdf).max())
    anderson = -n - np.mean((2 * rank - 1) * (np.log(cdf) + special.log1p(-cdf[::-1])))
    return {
        "aic": 2 * len(parameters) - 2 * fitted.log_likelihood,
        "kolmogorov_smirnov": float(distance),
        "anderson_darling": np.nan if sample.n_censored else float(anderson),
    }
