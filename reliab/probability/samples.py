"""A sample of strengths, of which some may be known only to lie above, below or between values."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from scipy import special

from reliab.errors import InputError
from reliab.probability.marginal import Array

MIN_FAILURES = 3
_BINS, _EXACT_ENDS = 20_000, 2000


@dataclass(frozen=True, kw_only=True)
class Sample:
    """Sorted failures; distinct lower bounds with their `counts`; and distinct `ranges`, with theirs."""

    failures: Array
    survivors: Array
    counts: Array
    ranges: Array = field(default_factory=lambda: np.zeros((0, 2)))  # from -inf for a left-censored value
    in_range: Array = field(default_factory=lambda: np.zeros(0))
    weights: Array | float = 1.0  # of the failures, once they are binned

    @property
    def n(self) -> int:
        return len(self.failures) + self.n_censored

    @property
    def n_censored(self) -> int:
        return int(self.counts.sum() + self.in_range.sum())

    def pooled(self) -> tuple[Array, Array]:
        """Return all values, with a range as its middle, and how often each occurs."""
        middles = np.where(np.isfinite(self.ranges[:, 0]), self.ranges.mean(axis=1), self.ranges[:, 1])
        weights = np.concatenate([self.weights * np.ones(len(self.failures)), self.counts, self.in_range])
        return np.concatenate([self.failures, self.survivors, middles]), weights

    @cached_property
    def binned(self) -> "Sample":
        """The sample with close failures as one, if it is large: its likelihood is the same to many digits."""
        n = len(self.failures)
        if n < 5 * _BINS:
            return self
        middle = np.linspace(_EXACT_ENDS, n - _EXACT_ENDS, _BINS, endpoint=False).astype(int)
        starts = np.concatenate([np.arange(_EXACT_ENDS), middle, np.arange(n - _EXACT_ENDS, n)])
        weights = np.diff(starts, append=n)
        return replace(self, failures=np.add.reduceat(self.failures, starts) / weights, weights=weights)

    @cached_property
    def turnbull(self) -> tuple[Array, Array]:
        """Turnbull's (1976) estimate for a sample with ranges: the share not above each of some values."""
        sample = self.binned
        lower = np.concatenate([np.nextafter(sample.failures, -np.inf), self.survivors, self.ranges[:, 0]])
        upper = np.concatenate([sample.failures, np.full(len(self.survivors), np.inf), self.ranges[:, 1]])
        ends, weights = np.unique(upper), sample.pooled()[1] / self.n
        first, last = np.searchsorted(ends, lower, "right"), np.searchsorted(ends, upper, "right")
        mass = np.full(len(ends), 1 / len(ends))
        for _ in range(300):  # each piece is shared out over the values that it may have
            below = np.append(0, np.cumsum(mass))
            density = weights / (below[last] - below[first])
            mass *= np.cumsum(np.bincount(first, density, len(ends) + 1) - np.bincount(last, density, len(ends) + 1))[
                :-1
            ]
        shown = np.isfinite(ends) & (mass > 0.01 / self.n)
        return np.cumsum(mass)[shown], ends[shown]

    def at_risk(self) -> Array:
        """Return how many pieces are left just before each failure."""
        if not len(self.survivors):
            return self.n - np.arange(len(self.failures))
        gone = np.concatenate([[0], np.cumsum(self.counts)])[np.searchsorted(self.survivors, self.failures)]
        return self.n - np.arange(len(self.failures)) - gone

    def plotting_points(self) -> tuple[Array, Array]:
        """Return the share not above each failure, and the failures; of a large sample, a few hundred.

        The share is Herd and Johnson's estimate, which is i/(n + 1) without censoring.
        """
        if len(self.ranges):
            shares, values = self.turnbull[0] * self.n / (self.n + 1), self.turnbull[1]
        else:
            at_risk = self.at_risk()
            shares, values = 1 - np.cumprod(at_risk / (at_risk + 1)), self.failures
        if len(shares) <= 300:
            return shares, values
        even = special.ndtr(np.linspace(special.ndtri(shares[0]), special.ndtri(shares[-1]), 300))
        kept = np.unique(np.searchsorted(shares, even).clip(max=len(shares) - 1))
        return shares[kept], values[kept]


def sample_of(values: Array, censored: Array | None = None, *, tail: float | None = None) -> Sample:
    """Return the sample, censored above its lowest share `tail` if given. Refuse one that cannot be fitted."""
    censored = np.zeros(len(values), bool) if censored is None else censored
    if len(values) < MIN_FAILURES:
        raise InputError(f"the sample is too small: {len(values)} values. Give at least {MIN_FAILURES}.")
    if censored.all():
        raise InputError(
            "all values are censored, so they are only bounds on the strength. Include some tests that failed."
        )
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
        where, fix = (" in the tail", "Widen the tail") if tail is not None else ("", "Give more")
        raise InputError(
            f"the sample is too small: {len(np.unique(failures))} distinct uncensored values{where}. "
            f"{fix}: at least {MIN_FAILURES} are needed."
        )
    return Sample(failures=failures, survivors=survivors, counts=counts)


def sample_between(lower: Array, upper: Array) -> Sample:
    """Return the sample of values that each lie between two bounds, which may be equal or infinite."""
    exact, above = lower == upper, np.isinf(upper)
    ranges, counts = np.unique(np.column_stack([lower, upper])[~exact & ~above], axis=0, return_counts=True)
    survivors, surviving = np.unique(lower[above], return_counts=True)
    # Where one value could be everybody's, or two ranges only meet, the likelihood is best with no scatter.
    if len(lower) < MIN_FAILURES or lower.max() <= upper.min():
        raise InputError(
            "the bounds do not show the scatter of the sample, because a single value would satisfy them all. Give "
            "narrower intervals."
        )
    ends = np.concatenate([lower, upper])
    if len(np.unique(ends[np.isfinite(ends)])) < 2:
        raise InputError("one bound does not show the sample's scatter. Give values, or more bounds.")
    return Sample(failures=np.sort(lower[exact]), survivors=survivors, counts=surviving, ranges=ranges, in_range=counts)
