"""A beam's own weight. It is a load per length, so per area it falls with the spacing, and each spacing has its cases.

It is normal, and independent of the dead load. Under damage it is added to the equivalent load as if it acted alone
for the whole period, which is on the safe side: the equivalent load of a sum is at most the sum of the two.
"""

import math
from dataclasses import dataclass, replace

from scipy.interpolate import PchipInterpolator

from load_models.combinations import LoadCase
from load_models.histories import YEAR
from reliab import units
from reliab.members.cases import Allowances, Case, Loads
from reliab.methods import integration
from reliab.probability.marginal import Marginal, Tabulated, constant

_PER_DENSITY = 1 / units.factor("N/mm3", "density")  # N/mm³ for each kg/m³


@dataclass(frozen=True, kw_only=True)
class Weight:
    """In N/mm."""

    nominal: float
    mean: float
    sd: float

    def times(self, factor: float) -> "Weight":
        return Weight(nominal=self.nominal * factor, mean=self.mean * factor, sd=self.sd * factor)


def weight_of(area: float, density: float, *, bias: float, cov: float) -> Weight:
    return Weight(nominal=1.0, mean=bias, sd=bias * cov).times(area * density * _PER_DENSITY)


def _plus(dead: Marginal, weight: Weight) -> Marginal:
    mean, sd = dead.mean + weight.mean, math.hypot(dead.sd, weight.sd)
    if dead.family in ("normal", "constant"):
        return Marginal(family="normal", location=mean, scale=sd) if sd else constant(mean)
    table = integration.add(integration.quantiles(dead), weight.mean + weight.sd * integration.GRID)
    curve = PchipInterpolator(integration.GRID, table)
    whole = Tabulated(name="dead load and own weight", curve=lambda u: curve(u.clip(-18, 18)), mean=mean, sd=sd)
    return Marginal(family="tabulated", shape=whole)


def with_weight(loads: Loads, weight: Weight, spacing: float, allowances: Allowances) -> list[Case]:
    """Return the load cases at this spacing, with the weight in their dead load."""
    if (weight, spacing) not in loads.with_weights:
        cases, spread = loads.cases, weight.times(1 / spacing)
        if curve := allowances.curve:
            spread = replace(spread.times(1 / float(curve.stress_ratio(loads.years * YEAR))), nominal=spread.nominal)
        elif not any(case.load.name == "dead" for case in cases):
            cases = [Case(load=LoadCase(name="dead", variables={}, terms=()), variables={}), *cases]
        loads.with_weights[weight, spacing] = [
            case.with_dead(
                _plus(case.variables.get("dead", constant(0.0)), spread), case.load.dead + spread.nominal, rough=True
            )
            for case in cases
        ]
    return loads.with_weights[weight, spacing]
