"""The loads at a section as one variable from whole lifetimes, in which a pattern of loading holds for life.

Each mix of the loads needs its own pass through the lifetimes. So mixes are rounded, and the nearest is scaled.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from limit_states.duration import Curve
from load_models.histories import YEAR
from reliab.members.design.zones.sections import SELF_WEIGHT, RandomLoads
from reliab.members.loads.lifetimes import Histories
from reliab.members.loads.model import LoadModel
from reliab.methods import series
from reliab.probability.marginal import Array, Marginal
from reliab.probability.weighted import Smoothed

_STEPS, _STEPS_AGAINST_DEAD_LOAD = 25, 200


def lasting_factors(loads: RandomLoads, curve: Curve | None) -> Array:
    """Return roughly what damage makes of each load: 1 over the stress ratio that a beam survives for its duration."""
    if not curve:
        return np.ones(len(loads.names))
    processes = (None if name == SELF_WEIGHT else loads.model.acting[name].process for name in loads.names)
    return 1 / curve.stress_ratio([(each and each.hours) or loads.model.years * YEAR for each in processes])


@dataclass(frozen=True, kw_only=True, eq=False)
class Lifetime:
    """The loads that are `merged` are replaced by `weight` times one variable. The others have the `weights` left."""

    name: str
    curve: Smoothed
    term: series.Term
    merged: Array
    weight: float
    weights: Array

    @property
    def variable(self) -> dict[str, Marginal]:
        return {self.name: self.curve.marginal}


def _sampled(model: LoadModel, mix: Mapping[str, float], curve: Curve | None) -> tuple[Smoothed, series.Term]:
    assert model.sampling
    names = ("occupancy", "snow", "uplift" if "uplift" in mix else "wind")
    occupancy, snow, wind = (model.acting[name] if name in mix else None for name in names)
    lives = Histories(occupancy, snow, wind, model.sampling)
    (sample,) = lives.sample([tuple(mix.get(name, 0.0) for name in names)], whole=bool(curve))
    dead = model.acting["dead"] if "dead" in mix else None
    found = lives.equivalent(sample, dead, curve, mix.get("dead", 0.0)) if curve else lives.smoothed(sample[0])
    return found, series.product(found.marginal)


def lifetime_of(loads: RandomLoads, weights: Array, curve: Curve | None) -> Lifetime | None:
    """Return none if no variable load acts. With damage, the dead load is merged too, but not the self-weight."""
    names, lasting = np.array(loads.names), lasting_factors(loads, curve)
    variable = np.arange(len(names)) >= loads.permanent
    if not weights[variable].any():
        return None
    merged = variable | ((names == "dead") & bool(curve))
    sizes = weights * loads.nominals * merged
    steps = _STEPS_AGAINST_DEAD_LOAD if sizes.min() < 0 else _STEPS
    rounded = np.round(sizes / np.abs(sizes).sum() * steps) / steps * loads.nominals[merged].sum() / loads.nominals
    mix = {name: float(share) for name, share in zip(loads.names, rounded) if share}
    found, term = loads.model._remembered((curve, *sorted(mix.items())), lambda: _sampled(loads.model, mix, curve))
    typical = loads.typical() * lasting * merged
    return Lifetime(
        name="equivalent_load" if curve else "variable_load",
        curve=found,
        term=term,
        merged=merged,
        weight=float(typical @ np.abs(weights) / (typical @ np.abs(rounded))),
        weights=np.where(merged, 0.0, weights * np.where(weights > 0, lasting, 1.0)),
    )
