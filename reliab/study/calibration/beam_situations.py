"""The keys that name a committee's situations: beams × sites × occupancies × dead-load ratios."""

from functools import partial
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

import load_models
from load_models.loads import Load
from load_models.roof_snow import SITES, site_name
from reliab.errors import InputError, located
from reliab.members.cases import MODEL_ERROR, Allowances
from reliab.members.committee import Loadings, every_loading
from reliab.methods.cases.situations import MAX_SITUATIONS
from reliab.study.core.context import Context
from reliab.study.core.fields import Cov, Name, Numbers, Positive, Section, count_of, expand, written
from reliab.study.safety.loads import (
    LoadKeys,
    OccupancyKeys,
    SnowKeys,
    Years,
    build_load,
    doubts_about,
    record_turkstra,
    record_unused,
)
from reliab.study.safety.members import Duration, ModelError, record_allowances

NONE = "none"


def _equal_weights(given: Any) -> Any:
    names = [given] if isinstance(given, str) else given
    return (
        dict.fromkeys(names, 1.0) if isinstance(names, list) and all(isinstance(each, str) for each in names) else given
    )


Weighted = Annotated[
    dict[Name, Positive],
    Field(min_length=1),
    BeforeValidator(_equal_weights, json_schema_input_type=dict[str, float] | list[str] | str),
]


class DeadModel(Section):
    bias: Positive | None = None
    cov: Cov | None = None


class SituationKeys(Section):
    beams: Weighted | None = None
    """Names, or names with weights; by default every beam."""
    sites: Weighted = written("all")
    """Listed sites, "all" of them, "none" for a floor, or names from `snow`."""
    occupancies: Weighted = written(NONE)
    """"office", "residence", "none" for a roof, or names from `occupancy`."""
    dead_ratios: Numbers = [0.25, 0.5, 1.0, 2.0]
    dead_ratio_weights: list[Positive] | None = None
    snow: dict[Name, SnowKeys] = Field(default_factory=dict)
    """The committee's own sites, written as in [loads]."""
    occupancy: dict[Name, OccupancyKeys] = Field(default_factory=dict)
    dead: DeadModel = DeadModel()
    years: Years = 50
    load_duration: Duration = "csa"
    model_error: ModelError = MODEL_ERROR


def _named_load(kind: str, name: str, keys: SituationKeys, context: Context) -> Load | None:
    own = getattr(keys, kind)
    if name == NONE:
        return None
    if name not in own:
        with located("sites" if kind == "snow" else "occupancies"):
            given = SnowKeys(site=name) if kind == "snow" else OccupancyKeys(model=name)
            return build_load(kind, given, context, keys.years)
    with located(f"{kind}.{name}"):
        if own[name].distribution is not None:
            own[name].require("nominal", why="A design needs the nominal load.")
        return build_load(kind, own[name], context, keys.years)


def _record_unused(keys: SituationKeys, context: Context, loads: dict[str, dict[str, Load | None]]) -> None:
    given: dict[str, LoadKeys] = {}
    for kind, listing in (("snow", "sites"), ("occupancy", "occupancies")):
        own = getattr(keys, kind)
        idle = (f"{kind}.{name}" for name in own if name not in loads[kind] or name == NONE)
        context.unused("calibration", f"`{listing}` does not name it", *idle)
        given |= {f"{kind}.{name}": own.get(name, SnowKeys()) for name, load in loads[kind].items() if load}
    record_unused(context, "calibration", keys, given, both=all(any(each.values()) for each in loads.values()))


def loadings_of(keys: SituationKeys, context: Context, members: int) -> Loadings:
    sites = dict.fromkeys(SITES, keys.sites["all"]) if "all" in keys.sites else {}
    with located("sites"):
        sites |= {
            name if name in (NONE, *keys.snow) else site_name(name): weight
            for name, weight in keys.sites.items()
            if name != "all"
        }
    count = count_of(keys.dead_ratios)
    if members * len(sites) * len(keys.occupancies) * count > MAX_SITUATIONS:
        raise InputError(f"this is past the limit of {MAX_SITUATIONS:,} situations. Use fewer.")
    ratios, weights = expand(keys.dead_ratios), keys.dead_ratio_weights or [1.0] * count
    if len(weights) != count or not ((ratios >= 0) & (ratios <= 100)).all():
        raise InputError("dead_ratios must be from 0 to 100, with one of dead_ratio_weights for each. Correct them.")
    snows = {name: _named_load("snow", name, keys, context) for name in sites}
    uses = {name: _named_load("occupancy", name, keys, context) for name in keys.occupancies}
    for statement, source, assumed in load_models.dead(1.0, bias=keys.dead.bias, cov=keys.dead.cov).basis:
        context.basis("load-model", "loads", statement, source, assumed)

    _record_unused(keys, context, {"snow": snows, "occupancy": uses})
    if not ratios.any() and keys.dead.present("bias", "cov"):
        context.unused("calibration", "every dead ratio is zero", "dead")

    allowances = Allowances(duration=keys.load_duration, model_error=keys.model_error)
    record_allowances(context, allowances)
    record_turkstra(context, keys.years)
    doubts = [
        doubt
        for kind, loads in (("snow", snows), ("occupancy", uses))
        for name, own in getattr(keys, kind).items()
        for doubt in doubts_about(kind, own, loads.get(name), context)
    ]
    return every_loading(
        [(name, snows[name], weight) for name, weight in sites.items()],
        [(name, uses[name], weight) for name, weight in keys.occupancies.items()],
        list(zip(ratios, weights)),
        partial(load_models.dead, bias=keys.dead.bias, cov=keys.dead.cov),
        allowances,
        doubts=tuple(doubts),
    )
