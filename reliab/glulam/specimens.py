"""Results of tests, and distributions of strength or stiffness, as a user gives them."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from reliab import units
from reliab.arguments import PRESSURE, Measure, read_one
from reliab.errors import InputError
from reliab.notes import Note
from reliab.outliers import wrong_magnitude
from reliab.probability.foreign import from_object, is_distribution
from reliab.probability.marginal import Marginal
from reliab.words import in_words

_WOOD_COV, _LOAD_COV = 1.001, 4.999  # a load at a point in time may be mostly absent


@dataclass(frozen=True, kw_only=True, eq=False)
class Specimens:
    """Values in MPa. One that is `censored` is only a lower bound. `rows` are their places in the user's table."""

    values: np.ndarray = field(repr=False)
    censored: np.ndarray = field(repr=False)
    rows: np.ndarray = field(repr=False)
    warnings: tuple[Note, ...] = ()


def require_plausible_median(values: np.ndarray, limits: Measure, what: str = "it") -> None:
    if not limits.limits[0] <= (median := np.nanmedian(values)) <= limits.limits[1]:
        raise InputError(
            f"{what} has a median of {median:.4g} MPa, outside the limits of {limits.least} to {limits.most}. Check "
            "its unit and its decimal mark."
        )


def specimens(given: Any, limits: Measure, unit: str = "MPa", censored: Any = None) -> Specimens:
    if isinstance(given, Specimens):
        return given
    try:
        values = np.array(given, dtype=float)
    except (TypeError, ValueError):
        raise InputError("must be a sequence of numbers.") from None
    if values.ndim != 1 or not values.size:
        raise InputError("must be a sequence of numbers, one for each test.")
    if (wrong := ~(np.isfinite(values) & (values > 0))).any():
        raise InputError(f"value {wrong.argmax() + 1} is {values[wrong][0]:g}. Give positive numbers, with no gaps.")
    values *= read_one("unit", lambda each: units.factor(str(each), "stress"), unit)
    require_plausible_median(values, limits)
    marks = np.zeros(len(values), bool) if censored is None else np.array(censored)
    if marks.shape != values.shape or not all(each in (0, 1) for each in marks.tolist()):
        raise InputError(f"the marks of censoring must be {len(values)} values, each True or False.")
    rows = np.arange(1, len(values) + 1)
    return Specimens(values=values, censored=marks.astype(bool), rows=rows, warnings=_far_off(values))


def _far_off(values: np.ndarray) -> tuple[Note, ...]:
    if not (odd := np.flatnonzero(wrong_magnitude(values))).size:
        return ()
    text = (
        f"Test {odd[0] + 1} has {values[odd[0]]:g} MPa, but the median is {np.median(values):g} MPa, so its unit or "
        f"decimal mark may be wrong. Check the tests that are so far off ({odd.size:,} in all), because they are used."
    )
    return (Note("doubtful-values", text, topic="tests"),)


def distribution(given: Any) -> Marginal:
    if not (isinstance(given, Marginal) or is_distribution(given)):
        raise InputError("must be a distribution of OpenTURNS or SciPy, in MPa.")
    if (found := given if isinstance(given, Marginal) else from_object(given)).is_discrete:
        raise InputError(
            "is discrete, and a beam's strengths and loads must be continuous. Use analyse for such a model."
        )
    return found


def plausible(marginal: Marginal, limits: Measure) -> Marginal:
    """Return the distribution of a stress, unless its mean or its scatter suggests a wrong unit."""
    if not limits.limits[0] <= marginal.mean <= limits.limits[1]:
        raise InputError(
            f"its mean of {marginal.mean:.4g} MPa is outside the limits of {limits.least} to {limits.most}. "
            "Check the number and its unit."
        )
    most = _LOAD_COV if limits == PRESSURE else _WOOD_COV
    if marginal.sd > most * marginal.mean:
        cov = f"{marginal.sd / marginal.mean:.3g}" if marginal.mean else "infinite"
        raise InputError(f"its CoV of {cov} is above the limit of {most:.0f}. {units.percent_hint(f'{cov}%')}".strip())
    return marginal


def describe(marginal: Marginal, unit: str = "MPa") -> str:
    mean = f"{marginal.mean / units.factor(unit, 'stress'):.4g} {unit}" if unit else f"{marginal.mean:.4g}"
    if marginal.is_constant:
        return f"constant at {mean}"
    family = marginal.shape.name if marginal.family == "tabulated" else in_words("distribution", marginal.family)
    return f"{family}, with a mean of {mean} and a CoV of {marginal.sd / marginal.mean:.3g}"
