"""Distributions by name, from moments or from named parameters. Never by position."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import openturns as ot
from scipy import optimize

from reliab.errors import InputError, unknown
from reliab.probability.foreign import from_object
from reliab.probability.marginal import SHAPED, Marginal, constant
from reliab.probability.tabulated import truncated

BOUNDS = ("lower", "upper")
_MOMENTS = ("mean sd", "mean cov")
_BOUNDED = (*_MOMENTS, "shape scale")
_SHIFTED = tuple(f"{keys} location" for keys in _BOUNDED)
# OpenTURNS's distributions that a few numbers define. Its own list has only those that it can fit.
_CATALOGUE = (
    *("Arcsine", "Beta", "Burr", "Chi", "ChiSquare", "Exponential"),
    *("FisherSnedecor", "Frechet", "Gamma", "GeneralizedExtremeValue", "GeneralizedPareto", "Gumbel"),
    *("InverseChiSquare", "InverseGamma", "InverseNormal", "Laplace", "Logistic", "LogNormal", "LogUniform"),
    *("MeixnerDistribution", "NonCentralChiSquare", "NonCentralStudent", "Normal", "Pareto", "Rayleigh", "Rice"),
    *("SmoothedUniform", "SquaredNormal", "Student", "Trapezoidal", "Triangular", "TruncatedNormal", "Uniform"),
    *("VonMises", "WeibullMax", "WeibullMin"),
    *("Bernoulli", "Binomial", "Geometric", "Poisson"),
)
# name: the sets of keys that may give it
FORMS = {
    "normal": _MOMENTS,
    "lognormal": _BOUNDED + _SHIFTED,
    "gumbel": (*_MOMENTS, "scale location"),
    "gev": ("shape scale location", "mean sd shape", "mean cov shape"),
    "weibull": _BOUNDED,
    "weibull3": _SHIFTED,
    "gamma": _BOUNDED + _SHIFTED,
    "uniform": ("lower upper", *_MOMENTS),
    "exponential": ("mean",),
    "constant": ("mean",),
}


def _require(holds: Any, message: str) -> None:
    if not np.all(holds):
        raise InputError(message)


def by_name(name: str, given: Mapping[str, Any]) -> Marginal:
    """Return the distribution `name`. The values `given` may be arrays, with one for each case."""
    if name not in FORMS:
        raise InputError(f"{unknown('distribution', name, FORMS)} Any other of OpenTURNS's takes `parameters`.")
    if name != "uniform" and (bounds := {key: given[key] for key in BOUNDS if key in given}):
        if any(np.ndim(value) for value in given.values()):
            raise InputError("the parameters of a truncated distribution cannot be swept. Sweep a factor on it.")
        return truncated(by_name(name, {key: given[key] for key in given if key not in BOUNDS}), **bounds)
    if "characteristic" in given:
        return _by_characteristic(name, given)
    _require("fractile" not in given, "fractile goes with `characteristic`. Give that, or leave it out.")
    if not any(set(keys.split()) == set(given) for keys in FORMS[name]):
        ways = "; or ".join(keys.replace(" ", ", ") for keys in FORMS[name])
        raise InputError(f"a {name} distribution takes {ways}. This one has {', '.join(given) or 'none'}.")
    family = "weibull" if name == "weibull3" else name
    if name == "constant":
        return constant(given["mean"])
    if name == "exponential":
        _require(given["mean"] > 0, "the mean of an exponential distribution must be positive.")
        return Marginal(family="weibull", scale=given["mean"], shape=1.0)
    if "lower" in given:
        _require(given["upper"] > given["lower"], "upper must be above lower.")
        return Marginal(family=family, location=given["lower"], scale=given["upper"] - given["lower"])
    if "scale" in given:
        shape = given["shape"] if family in SHAPED else 1
        _require((given["scale"] > 0) & (shape > 0), "scale and shape must be positive.")
        _require(family != "gev" or np.abs(given["shape"]) <= 5, "the shape of a gev must be from -5 to 5.")
        return Marginal(family=family, **given)
    return _by_moments(family, given)


def _by_moments(family: str, given: Mapping[str, Any]) -> Marginal:
    mean, location, spread = given["mean"], given.get("location", 0.0), given.get("sd", given.get("cov"))
    _require(spread >= 0, "sd and cov must not be negative.")
    sd = spread if "sd" in given else spread * np.abs(mean)
    if np.all(sd == 0):
        return constant(mean)
    if family in SHAPED:
        _require(mean > location, f"the mean of a {family} distribution must be above its lower bound.")
        cov = sd / (mean - location)
        _require((cov > 1e-6) & (cov < 100), f"the CoV of a {family} must be between 1e-6 and 100.")
    shape = given.get("shape", 0.0)
    _require((shape < 0.5) & (shape >= -5), "a gev has a standard deviation only if its shape is from -5 to under 0.5.")
    return Marginal(family=family, location=location, shape=shape).with_moments(mean, sd)


def _by_characteristic(name: str, given: Mapping[str, Any]) -> Marginal:
    rest = {key: value for key, value in given.items() if key not in ("characteristic", "fractile")}
    value, fractile, location = given["characteristic"], given.get("fractile"), given.get("location", 0.0)
    _require(fractile is not None, "say which `fractile` the characteristic value is, such as 0.05 or 0.98.")
    _require((given["fractile"] > 0) & (given["fractile"] < 1), "fractile must be between 0 and 1, as 0.05 is.")
    _require(not {"mean", "sd", "scale"} & set(rest), "a characteristic value goes with cov, not mean, sd or scale.")
    _require("cov" in rest or name in ("exponential", "constant"), "a characteristic value needs the cov beside it.")
    _require(value > np.maximum(location, 0), "a characteristic value must be positive, and above any location.")

    def with_mean(mean: Any) -> Marginal:
        return by_name(name, rest | {"mean": mean})

    if not np.any(location):
        share = with_mean(1.0).quantile(fractile)
        _require(share > 0, f"at this cov that fractile of a {name} distribution is not positive. Lower the cov.")
        return with_mean(value / share)
    # Over a lower bound the shape moves with the mean.
    _require(not any(map(np.ndim, given.values())), "with a location, a characteristic value cannot be swept.")
    _require(location > 0, "with a characteristic value the location must not be negative.")
    means = location * (1 + rest["cov"] / 2), 1e3 * value
    misses = [float(with_mean(mean).quantile(fractile)) - value for mean in means]
    _require(misses[0] < 0 < misses[1], "no mean gives this characteristic value. Lower the location or the cov.")
    return with_mean(optimize.brentq(lambda mean: float(with_mean(mean).quantile(fractile)) - value, *means))


def by_fifth_percentile(name: str, value: float, cov: float) -> Marginal:
    return by_name(name, {"characteristic": value, "fractile": 0.05, "cov": cov})


def from_catalogue(name: str, parameters: Mapping[str, float]) -> Marginal:
    """Return the OpenTURNS distribution of the class `name`, with the parameter names that it uses."""
    by_case = {key.casefold(): getattr(ot, key) for key in _CATALOGUE}
    by_case["gev"] = ot.GeneralizedExtremeValue
    if name.casefold() not in by_case:
        raise InputError(unknown("OpenTURNS distribution", name, _CATALOGUE))
    distribution = by_case[name.casefold()]()
    names = [key.removesuffix("_0") for key in distribution.getParameterDescription()]
    if set(names) != set(parameters):
        raise InputError(f"{name} takes the parameters {', '.join(names)}. Give each of them, and no other.")
    try:
        distribution.setParameter([parameters[key] for key in names])
    except (TypeError, ValueError, RuntimeError) as error:
        raise InputError(f"OpenTURNS refuses these parameters of {name}: {error}") from None
    return from_object(distribution)
