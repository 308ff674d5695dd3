"""A limit state whose β and largest spacing are uncertain, as its resistance rests on tests or its snow on a record.

The predictive β is that of the mean Pf over all that the data leave possible. The interval is on the true β.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import count

import numpy as np
from scipy import special
from scipy.interpolate import PchipInterpolator

from reliab.members.design.largest_spacing import WIDEST
from reliab.members.design.limit_states import LimitState
from reliab.methods.integration import REACH
from reliab.probability.ensembles import CERTAIN, Ensemble, Range, Weighting, by_severity, range_of
from reliab.probability.marginal import Marginal
from reliab.probability.posterior import Tests

_RUNG = 0.125  # of ln(spacing)
_SNOW_SHARE = 0.5  # of β: how far up its distribution the ground snow is when a beam fails


@dataclass(frozen=True, kw_only=True, eq=False)
class UncertainLimitState:
    """A limit state whose first resistance may be any member of an `ensemble`, under any of several snows.

    `limits` has a row for each snow. The lowest β of a row governs.
    """

    limits: Sequence[Sequence[LimitState]]
    snows: Weighting = CERTAIN
    ensemble: Ensemble | None = None
    _found: dict[float, Range] = field(default_factory=dict, init=False)

    def beta(self, spacing: float) -> Range:
        if spacing not in self._found:
            betas = [np.min([each.across(self.ensemble, spacing) for each in row], axis=0) for row in self.limits]
            strengths = self.ensemble.weighting if self.ensemble else CERTAIN
            self._found[spacing] = Range(
                *np.clip(range_of(np.array(betas), self.snows, strengths), -REACH, REACH).tolist()
            )
        return self._found[spacing]

    def spacing(self, near: float) -> Range:
        """Return the spacings at which each β is the target, or NaN. All three are read off one ladder of spacings."""
        first = self.limits[0][0]

        def root(which: int) -> float:
            def miss(rung: int) -> float:
                return self.beta(near * math.exp(_RUNG * rung))[which] - first.target

            step = 1 if miss(0) >= 0 else -1
            for rung in count(step, step):
                if (miss(rung) >= 0) != (step > 0):
                    rungs = sorted({0, 1, -1} if rung == step else {rung, rung - step, rung - 2 * step})
                    roots = PchipInterpolator(rungs, [miss(each) for each in rungs]).roots(extrapolate=False)
                    found = near * math.exp(_RUNG * min(roots, key=lambda each: abs(each - rung), default=rung))
                    return found if found >= first.geometry.width else math.nan
                reached = near * math.exp(_RUNG * rung)
                if reached > WIDEST if step > 0 else reached < first.geometry.width:
                    break
            return WIDEST if step > 0 else math.nan

        return Range(*map(root, range(3)))


def possible_winters(
    winters: Tests, years: float, target: float, to_load: Callable[[float], float] | None
) -> tuple[list[Marginal], Weighting]:
    """Return annual maxima that a record allows, ranked by the snow under which a beam at its target fails.

    With `to_load`, the load is scaled to a given nominal, so that only its ratio to the 50-year load counts.
    """
    probability = math.exp(special.log_ndtr(_SNOW_SHARE * target) / years)

    def severity(annual: Marginal) -> float:
        level, nominal = annual.quantile(np.array([probability, 0.98]))
        return to_load(level) / to_load(nominal) if to_load else level

    return by_severity(winters.posterior(), severity)
