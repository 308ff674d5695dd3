"""Whether a row of numbers is a statistic of other rows, and how often that would happen by chance."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import scipy
from scipy import special

_SHARES = (0.05, 0.01, 0.025, 0.1, 0.25, 0.75, 0.9, 0.95, 0.975, 0.99)
USUAL = ("mean", "standard deviation", "CoV", "count", "sum", "least value", "greatest value", "5% percentile")
_RARE = 1e-3  # the least chance that is credited to one number: data hold outliers


@dataclass(frozen=True)
class Numbers:
    """The numbers of some rows, NaN where there are none, with the last place that each is written to."""

    values: np.ndarray  # (rows, columns)
    steps: np.ndarray

    def __getitem__(self, rows: Any) -> "Numbers":
        return Numbers(self.values[rows], self.steps[rows])


@dataclass(frozen=True, kw_only=True)
class Match:
    statistic: str
    chance: float  # that a specimen would equal some statistic as closely
    outside: bool  # of the values that specimens have


def _statistics(x: np.ndarray, *, many: bool) -> dict[str, list[float]]:
    """Return each statistic by all its usual definitions. Without `many`, the only percentile is the 5th."""
    n, mean, sds = len(x), x.mean(), [x.std(ddof=1), x.std()]
    found = {
        "mean": [mean],
        "standard deviation": sds,
        "CoV": [scale * sd / mean for sd in sds for scale in (1, 100)] if mean else [],
        "count": [n],
        "sum": [x.sum()],
        "least value": [x.min()],
        "greatest value": [x.max()],
        "median": [np.median(x)],
    }
    if many:
        found |= {"variance": [sd**2 for sd in sds], "range": [np.ptp(x)], "standard error": [sds[0] / n**0.5]}
    for share in _SHARES if many else _SHARES[:1]:
        ks = [special.ndtri(share)]
        if share == 0.05 and many:  # characteristic values at 75% confidence, and of EN 1990
            tolerance = scipy.stats.nct.ppf(0.75, n - 1, -ks[0] * n**0.5) / n**0.5
            ks += [
                -1.65,
                -tolerance,
                -(6.5 * n + 6) / (3.7 * n - 3),
                scipy.stats.t.ppf(0.05, n - 1) * (1 + 1 / n) ** 0.5,
            ]
        values = [np.quantile(x, share, method=each) for each in ("linear", "weibull")]  # type: ignore[call-overload]
        values += [mean + k * sds[0] for k in ks]
        if x.min() > 0 and share == 0.05:
            values += [np.exp(np.log(x).mean() + k * np.log(x).std(ddof=1)) for k in ks]
        found[f"{100 * share:g}% percentile"] = values
    return found


@dataclass(frozen=True)
class Reference:
    """Rows of data. A `labelled` row may be any of many statistics, and be rounded more than the data are."""

    data: Numbers
    labelled: bool

    @cached_property
    def _columns(self) -> dict[int, tuple[np.ndarray, float, dict[str, list[float]]]]:
        columns = {}
        for j, (x, steps) in enumerate(zip(self.data.values.T, self.data.steps.T)):
            known = ~np.isnan(x)
            steps = np.maximum(steps, float((x[known] % 1 == 0).all()))  # 40.00 and 45.00 are whole numbers
            if known.sum() >= 2 and np.ptp(x[known]):  # a constant column equals its mean in every row
                columns[j] = x[known], float(np.quantile(steps[known], 0.25)), _statistics(x[known], many=self.labelled)
        return columns

    def match(self, row: Numbers) -> Match | None:
        """Return the statistic that most of the row's numbers equal."""
        filled = [j for j in self._columns if not np.isnan(row.values[j])]
        hits: dict[str, list[float]] = {}
        outside = False
        for j in filled:
            x, step, statistics = self._columns[j]
            value, own = row.values[j], row.steps[j] if self.labelled else min(row.steps[j], step)
            # A sheet computes with digits that it does not show.
            within = 0.501 * own + 0.5 * step / len(x) ** 0.5 * self.labelled + 1e-9 * abs(value)
            far = abs(value - x.mean()) > 4 * x.std(ddof=1) and not x.min() <= value <= x.max()
            for name, candidates in statistics.items():
                near = 0 if name == "count" else within if abs(value) >= 20 * within or name != "CoV" else 0.501 * own
                if any(abs(value - each) <= near and (value or not each) for each in candidates):
                    peers = [
                        each for key in statistics if key in USUAL or name not in USUAL for each in statistics[key]
                    ]
                    chance = scipy.stats.norm.pdf(np.unique(peers), x.mean(), x.std(ddof=1)).sum() * max(
                        2 * within, step
                    )
                    chance = max(chance, (x == value).mean() if (x == value).sum() > 1 else 0, _RARE)
                    hits.setdefault(name, []).append(_RARE if far else min(chance, 1.0))
                    outside |= far
        name = max(hits, key=lambda name: len(hits[name]), default="")
        if not name or len(hits[name]) <= len(filled) / 2:
            return None
        return Match(statistic=name, chance=float(np.prod(hits[name])), outside=outside)
