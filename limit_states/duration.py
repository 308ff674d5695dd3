"""Damage under load. By Miner's rule α = Σ Δt / T(s), and a beam fails at α = 1.

s is the stress over the short-term strength, and T the time to failure under that stress alone. α falls as the
strength rises, so each history has one equivalent load: the short-term capacity that it uses up exactly.
A history is constant by pieces, which lie along the last axis of `hours` and `load`.
"""

import math
import tomllib
from dataclasses import dataclass
from functools import cached_property
from importlib.resources import files
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

PUBLISHED = tomllib.loads(files("limit_states").joinpath("duration.toml").read_text(encoding="utf-8"))
_SECONDS = 3600


@dataclass(frozen=True, kw_only=True)
class Madison:
    """The Madison curve (Wood 1951): a stress of s times the short-term strength lasts T seconds.

    Parameters
    ----------
    threshold, scale, exponent : float
        Of s = threshold + scale · T^−exponent. Under the threshold there is no damage.

    Examples
    --------
    >>> import limit_states
    >>> round(float(limit_states.Madison().stress_ratio(10 * 8766)), 2)  # ten years, in hours
    0.62
    """

    threshold: float = PUBLISHED["madison"]["threshold"]
    scale: float = PUBLISHED["madison"]["scale"]
    exponent: float = PUBLISHED["madison"]["exponent"]

    def __post_init__(self) -> None:
        if not (0 <= self.threshold < 1 and 0 < self.scale < math.inf and 0.005 <= self.exponent <= 1):
            raise ValueError("threshold must be from 0 to under 1, scale positive, and exponent from 0.005 to 1.")

    def stress_ratio(self, hours: Any) -> Any:
        """Return the constant s under which a beam fails after `hours`."""
        return self.threshold + self.scale * (_SECONDS * np.asarray(hours)) ** -self.exponent

    @property
    def _terms(self) -> tuple[float, float, float]:
        """c, n and t of ln(1/T) = c + n·ln(s − t)."""
        return math.log(_SECONDS) - math.log(self.scale) / self.exponent, 1 / self.exponent, self.threshold

    def _rate(self, ratio: Any) -> tuple[Any, Any]:
        """Return 1/T in 1/h, and the slope of its logarithm."""
        over = np.maximum(ratio - self.threshold, 0)
        return _SECONDS * (over / self.scale) ** (1 / self.exponent), 1 / (self.exponent * np.maximum(over, 1e-30))


@dataclass(frozen=True, kw_only=True)
class Gerhards:
    """Gerhards's model: ln T = a − b·s′, with T in hours.

    Parameters
    ----------
    a, b : float
    test_minutes : float
        The length of the ramp test that defines the short-term strength. s′ is the stress ratio s times the s′ at which
        that ramp fails. So b cancels: only `a` and the test's length move the curve in s.

    Examples
    --------
    >>> import limit_states
    >>> bool(limit_states.Gerhards().stress_ratio(24) > limit_states.Gerhards().stress_ratio(8766))
    True
    """

    a: float = PUBLISHED["gerhards"]["a"]
    b: float = PUBLISHED["gerhards"]["b"]
    test_minutes: float = PUBLISHED["gerhards"]["test_minutes"]

    def __post_init__(self) -> None:
        if not (20 <= self.a <= 300 and 0 < self.b < math.inf and 0.01 <= self.test_minutes <= 1440):
            raise ValueError("a must be from 20 to 300, b positive, and test_minutes from 0.01 to 1440.")

    @cached_property
    def _slope(self) -> float:
        """b·s′ at the end of the test. A ramp that lasts t has α = t·e^−a·(e^slope − 1) / slope."""
        wanted = self.a - math.log(self.test_minutes / 60)
        return optimize.brentq(lambda slope: math.log(math.expm1(slope) / slope) - wanted, 1, 400, xtol=1e-13)

    @property
    def test_ratio(self) -> float:
        """s′ over s."""
        return self._slope / self.b

    def stress_ratio(self, hours: Any) -> Any:
        """Return the constant s under which a beam fails after `hours`."""
        return (self.a - np.log(hours)) / self._slope

    @property
    def _terms(self) -> tuple[float, float, float]:
        """c and n of ln(1/T) = c + n·s, and a negative number because there is no threshold."""
        return -self.a, self._slope, -1.0

    def _rate(self, ratio: Any) -> tuple[Any, Any]:
        return np.exp(self._slope * ratio - self.a), self._slope


Curve: TypeAlias = Madison | Gerhards
CURVES: dict[str, type[Curve]] = {"madison": Madison, "gerhards": Gerhards}
_DEFAULT = Madison()


def _history(hours: ArrayLike, load: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    times, loads = np.broadcast_arrays(*(np.atleast_1d(np.asarray(each, dtype=float)) for each in (hours, load)))
    if not (np.isfinite(times).all() and np.isfinite(loads).all() and (times >= 0).all()):
        raise ValueError("hours and loads must be finite, and hours not negative.")
    return times, np.where(times > 0, np.maximum(loads, 0), 0)


def damage(hours: ArrayLike, stress_ratio: ArrayLike, curve: Curve = _DEFAULT) -> np.ndarray:
    """Return the damage α at the end of each piece of a history. A beam fails at α = 1.

    Parameters
    ----------
    hours, stress_ratio : array_like
        The length of each piece, and its stress over the short-term strength. A negative stress counts as none.
    curve : Madison or Gerhards

    Examples
    --------
    >>> import limit_states
    >>> ratio = limit_states.Madison().stress_ratio(1000)
    >>> limit_states.damage([250, 750], [ratio, ratio]).round(6).tolist()
    [0.25, 1.0]
    """
    times, ratios = _history(hours, stress_ratio)
    with np.errstate(over="ignore"):
        return np.cumsum(times * curve._rate(ratios)[0], axis=-1)


def equivalent_load(hours: ArrayLike, load: ArrayLike, curve: Curve = _DEFAULT) -> Any:
    """Return the short-term capacity that each history uses up exactly, in the unit of `load`.

    Parameters
    ----------
    hours, load : array_like
        The length and the load of each piece, along the last axis.
    curve : Madison or Gerhards

    Examples
    --------
    >>> import limit_states
    >>> round(float(1 / limit_states.equivalent_load([10 * 8766], [1.0])), 2)
    0.62
    """
    times, loads = _history(hours, load)
    peak = loads.max(axis=-1, keepdims=True)
    shares = np.divide(loads, peak, out=np.ones_like(loads), where=peak > 0)
    times = np.where(peak > 0, times, 1.0)
    # Newton's method on ln α, for s at the peak. It lies between that of the peak held throughout, and the least at
    # which one piece would do alone.
    with np.errstate(divide="ignore"):
        lowest = curve.stress_ratio(times.sum(axis=-1, keepdims=True))
        ratio = highest = (curve.stress_ratio(times) / shares).min(axis=-1, keepdims=True)
    if (lowest <= 0).any():
        raise ValueError(
            "with this curve, even an unloaded beam fails within that time. Check the parameters of the curve."
        )
    for _ in range(100):
        rate, slope = curve._rate(shares * ratio)
        parts = times * rate
        total = parts.sum(axis=-1, keepdims=True)
        step = np.log(total) * total / (parts * slope * shares).sum(axis=-1, keepdims=True)
        ratio = np.clip(ratio - step, lowest, highest)
        if np.abs(step).max(initial=0) < 1e-7:  # the next step would be its square
            break
    return (peak / ratio)[..., 0][()]
