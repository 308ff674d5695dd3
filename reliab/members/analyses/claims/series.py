"""What a series of beam tests shows of a property, and how long a series must be to confirm a grade.

The functions take one series, or many of one length with a series in each row.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from reliab.codes.glulam.grades import StressGrade
from reliab.codes.glulam.rules import RULES
from reliab.codes.glulam.steps import Span
from reliab.codes.specified import specified_value
from reliab.glulam.beam import Geometry
from reliab.members.strength.specified import SpecifiedRule
from reliab.probability.marginal import Array
from reliab.probability.tolerance import EN_14358_LEAST_SD, tolerance_factor

FEWEST, FEWEST_RANKED, POWER = 5, 19, 0.8
LENGTHS = (5, 10, 15, 20, 25, 30, 40, 50, 60, 80, 100, 150, 200, 300, 500)
Z_05, _SERIES = 1.645, 2000
Bounded = tuple[Any, Any]  # a value and its lower confidence bound


@dataclass(frozen=True, kw_only=True)
class Listing:
    """How the code of a `grade` derives its listed strength from beams of this `size`."""

    grade: StressGrade
    size: Geometry
    rule: SpecifiedRule
    confidence: float

    @property
    def is_canadian(self) -> bool:
        return self.grade.kind == "specified"

    def listed(self, r05: Any, cov: Any, tests: int) -> Any:
        """Return the strength that the code would list. It is zero where the Canadian formula gives none."""
        size, rules = self.size, RULES[self.grade.code]
        if self.is_canadian:
            return specified_value(r05, cov, tests, size_factor=self.rule.size_factor_at(size), cap=self.rule.cap)
        span = Span(width=size.width, depth=size.depth, length=size.span, piece_width=size.width)
        return r05 / (rules.over_listed(0.0) * rules.size_factor(self.grade.of_species(span)))

    def from_figures(self, r05: Any, cov: Any, log_sd: Any, tests: int) -> Bounded:
        value, k = self.listed(r05, cov, tests), tolerance_factor(tests, 0.05, self.confidence)
        return value, value * np.exp((Z_05 - k) * np.maximum(log_sd, EN_14358_LEAST_SD))

    def figures(self, series: Array) -> tuple[Any, Any, Any]:
        """Return the 5th percentile, the CoV, and the standard deviation of the logarithms."""
        logs = np.log(series)
        log_sd = logs.std(axis=-1, ddof=1)
        r05 = np.exp(logs.mean(axis=-1) - Z_05 * np.maximum(log_sd, EN_14358_LEAST_SD))
        if self.is_canadian and series.shape[-1] >= FEWEST_RANKED:
            r05 = np.quantile(series, 0.05, axis=-1, method="weibull")
        return r05, series.std(axis=-1, ddof=1) / series.mean(axis=-1), log_sd

    def strength(self, series: Array) -> Bounded:
        return self.from_figures(*self.figures(series), series.shape[-1])

    def mean_from_figures(self, mean: Any, sd: Any, tests: int) -> Bounded:
        return mean, mean - scipy.stats.t.ppf(self.confidence, tests - 1) * sd / math.sqrt(tests)

    def mean(self, series: Array) -> Bounded:
        return self.mean_from_figures(series.mean(axis=-1), series.std(axis=-1, ddof=1), series.shape[-1])


def is_lenient(size: Geometry) -> bool:
    """Whether its loads stress less wood than loads at the third points do."""
    return size.load_gap is not None and size.load_gap < size.span / 3 * (1 - 1e-9)


def tests_to_confirm(
    beams: Array, judge: Callable[[Array], Bounded], required: float, *, fewest: int, seed: int
) -> int | None:
    """Return the least of the LENGTHS at which a series of such `beams` has the chance POWER of showing the value."""
    random = np.random.default_rng(seed)
    for length in (each for each in LENGTHS if each >= fewest):
        if (judge(random.choice(beams, (_SERIES, length)))[1] >= required).mean() >= POWER:
            return length
    return None
