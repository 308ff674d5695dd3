"""A random variable as a map from a standard normal one: x = location + scale · h(u; shape).

The parameters may be arrays with one value for each case of a sweep, which OpenTURNS's own distributions
cannot be. The common families have h in closed form, exact far into both tails; any other
distribution gets a table of its quantiles.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
from scipy import special
from scipy.interpolate import CubicSpline

from reliab.probability import spline

Array = np.ndarray
U_LIMIT = 37.0  # Φ(−u) underflows a little further out
NODES = np.linspace(-7, 7, 1401)


@dataclass(frozen=True, eq=False)
class Tabulated:
    """h(u) of a distribution that has no closed form here."""

    name: str
    curve: Callable[[Array], Array]
    mean: float
    sd: float
    reach: float = math.inf  # the |u| past which the curve is only extended
    discrete: bool = False


@lru_cache(maxsize=256)
def _gamma_curve(shape: float) -> CubicSpline:
    u = np.linspace(-U_LIMIT, U_LIMIT, 3701)
    return CubicSpline(u, np.log(np.maximum(_gamma_exact(u, shape), 1e-300)))


def _gamma_exact(u: Array, shape: Any) -> Array:
    tail = special.ndtr(-np.abs(u))
    return np.where(u < 0, special.gammaincinv(shape, tail), special.gammainccinv(shape, tail))


def _gamma(u: Array, shape: Any) -> Array:
    # Inverting the gamma function is twenty times slower than the spline.
    return _gamma_exact(u, shape) if np.ndim(shape) else np.exp(_gamma_curve(float(shape))(u))


def _weibull_moments(shape: Any) -> tuple[Any, Any]:
    first, second = special.gammaln(1 + 1 / shape), special.gammaln(1 + 2 / shape)
    return np.exp(first), np.exp(first) * np.sqrt(np.expm1(second - 2 * first))


def _gumbel(u: Array) -> Array:
    return -np.log(-special.log_ndtr(u))


def _gev(u: Array, xi: Any) -> Array:
    """A positive ξ is a heavy upper tail, as in Coles (2001) and OpenTURNS. SciPy's c is −ξ."""
    return _gumbel(u) * special.exprel(np.minimum(xi * _gumbel(u), 300))


def _gev_moments(xi: Any) -> tuple[Any, Any]:
    xi = np.where(np.abs(xi) < 1e-5, 1e-5, xi)
    with np.errstate(all="ignore"):
        first, second = special.gammaln(1 - xi), special.gammaln(1 - 2 * xi)
        mean, sd = np.expm1(first) / xi, np.exp(first) * np.sqrt(np.expm1(second - 2 * first)) / np.abs(xi)
    return np.where(xi < 1, mean, np.inf)[()], np.where(xi < 0.5, sd, np.inf)[()]


def _floored_moments(floor: Any) -> tuple[Any, Any]:
    return moments_of(np.maximum(_gumbel(NODES), np.expand_dims(floor, -1)))


def moments_of(values: Array) -> tuple[Any, Any]:
    """Return the mean and standard deviation of a variable that has `values` at the NODES, on the last axis."""
    weights = np.exp(-(NODES**2) / 2)
    mean = np.average(values, axis=-1, weights=weights)
    return mean, np.sqrt(np.average((values - mean[..., None]) ** 2, axis=-1, weights=weights))


# family: (h(u, shape), its mean and standard deviation)
_FAMILIES: dict[str, tuple[Callable[[Any, Any], Any], Callable[[Any], tuple[Any, Any]]]] = {
    "constant": (lambda u, _: np.zeros_like(u), lambda _: (0.0, 0.0)),
    "normal": (lambda u, _: u, lambda _: (0.0, 1.0)),
    "uniform": (lambda u, _: special.ndtr(u), lambda _: (0.5, 12**-0.5)),
    "gumbel": (lambda u, _: _gumbel(u), lambda _: (np.euler_gamma, np.pi / 6**0.5)),
    "floored gumbel": (lambda u, floor: np.maximum(_gumbel(u), floor), _floored_moments),
    "gev": (_gev, _gev_moments),
    "lognormal": (lambda u, s: np.exp(s * u), lambda s: (np.exp(s**2 / 2), np.exp(s**2 / 2) * np.sqrt(np.expm1(s**2)))),
    "weibull": (lambda u, k: (-special.log_ndtr(-u)) ** (1 / k), _weibull_moments),
    "gamma": (_gamma, lambda k: (k, np.sqrt(k))),
    "spline": (spline.curve, lambda record: moments_of(spline.curve(NODES, record))),
    "tabulated": (lambda u, table: table.curve(u), lambda table: (table.mean, table.sd)),
}
SHAPED = ("lognormal", "weibull", "gamma")


@dataclass(frozen=True, kw_only=True)
class Marginal:
    family: str
    location: Any = 0.0
    scale: Any = 1.0
    shape: Any = 0.0

    def at(self, u: Any) -> Array:
        """Return the values that are not exceeded with probability Φ(u)."""
        standard = _FAMILIES[self.family][0](np.minimum(np.maximum(u, -U_LIMIT), U_LIMIT), self.shape)
        return self.location + self.scale * standard

    def quantile(self, probability: Any) -> Array:
        return self.at(special.ndtri(probability))

    @property
    def mean(self) -> Any:
        return self.location + self.scale * _FAMILIES[self.family][1](self.shape)[0]

    @property
    def sd(self) -> Any:
        return self.scale * _FAMILIES[self.family][1](self.shape)[1]

    @property
    def reach(self) -> float:
        return self.shape.reach if self.family == "tabulated" else math.inf

    @property
    def is_discrete(self) -> bool:
        return self.family == "tabulated" and self.shape.discrete

    @property
    def is_constant(self) -> bool:
        return self.family == "constant"

    @property
    def varies(self) -> bool:
        """Whether the parameters differ from case to case."""
        return _is_array(self.location) or _is_array(self.scale) or _is_array(self.shape)

    def _parameters(self) -> dict[str, Any]:
        return {"location": self.location, "scale": self.scale, "shape": self.shape}

    def take(self, cases: Any) -> "Marginal":
        if not self.varies:
            return self
        taken = {key: value[cases] if _is_array(value) else value for key, value in self._parameters().items()}
        return Marginal(family=self.family, **taken)

    def times(self, factor: Any) -> "Marginal":
        return replace(self, location=self.location * factor, scale=self.scale * factor)

    def with_moments(self, mean: Any, sd: Any) -> "Marginal":
        """Return the same family with other moments. One with a shape keeps its lower bound."""
        if self.is_constant:
            return constant(mean)
        shape = shape_for(self.family, sd / (mean - self.location)) if self.family in SHAPED else self.shape
        unit_mean, unit_sd = _FAMILIES[self.family][1](shape)
        scale = sd / unit_sd
        location = self.location if self.family in SHAPED else mean - scale * unit_mean
        return Marginal(family=self.family, location=location, scale=scale, shape=shape)


def _is_array(value: Any) -> bool:
    return isinstance(value, np.ndarray) and value.ndim > 0


def constant(value: Any) -> Marginal:
    return Marginal(family="constant", location=value, scale=0.0)


def past_reach(beta: Any, reach: float) -> Any:
    """Whether the probability past the end of a table is more than about 2% of that of `beta`."""
    return np.abs(beta) > reach - 0.6


def reach_warning(variables: Mapping[str, Marginal], beta: float) -> str:
    name, reach = min(((name, each.reach) for name, each in variables.items()), key=lambda pair: pair[1])
    if not past_reach(beta, reach):
        return ""
    return (
        f"The tail of {name} is known only down to a probability of {special.ndtr(-reach):.0e}, and is extrapolated "
        f"beyond it. The result shows only that |β| is above {min(abs(beta), reach - 0.6):.1f}. For more, use a "
        "built-in distribution."
    )


def shape_for(family: str, cov: Any) -> Any:
    """Return the shape that gives a variable bounded by zero its coefficient of variation."""
    if family == "lognormal":
        return np.sqrt(np.log1p(cov**2))
    if family == "gamma":
        return cov**-2.0
    x, target = np.minimum(cov, 2.0), np.log1p(cov**2)  # Newton's method on x = 1/shape; the curve is convex
    for _ in range(30):
        miss = special.gammaln(1 + 2 * x) - 2 * special.gammaln(1 + x) - target
        x = x - miss / (2 * special.digamma(1 + 2 * x) - 2 * special.digamma(1 + x))
    return 1 / x


def stack(marginals: Sequence[Marginal]) -> Marginal:
    """Return one marginal whose cases are the given ones, which are of one family."""
    parameters = {}
    for key, first in marginals[0]._parameters().items():
        values = [getattr(each, key) for each in marginals]
        same = not isinstance(first, np.void) and all(
            value is first or math.isclose(value, first, rel_tol=1e-12) for value in values
        )
        parameters[key] = first if same else np.array(values)
    return Marginal(family=marginals[0].family, **parameters)
