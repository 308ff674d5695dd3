"""`[calibration]`: its design situations are beams × sites × occupancies × dead-load ratios.

The nominal dead load is the ratio times the sum of the nominal snow and occupancy loads, before any reduction by area.
"""

from itertools import product
from typing import Any

from load_models.places import CITIES, place_named
from reliab.arguments import Quantity
from reliab.calibration.calibration import Calibration, require_few_enough
from reliab.calibration.designs import NONE
from reliab.errors import InputError, located
from reliab.members.loads.dead import Dead
from reliab.members.loads.given import built
from reliab.members.loads.lifetimes import Sampling
from reliab.members.loads.loads import Loads, record_unused
from reliab.members.loads.occupancy import Occupancy
from reliab.members.loads.snow import Snow
from reliab.members.situation import DesignSituation
from reliab.result import Tables
from reliab.study.beams.beams import chosen_beams
from reliab.study.beams.unused_keys import UNDER_LOADS
from reliab.study.calibration import problem
from reliab.study.calibration.keys import CalibrationKeys
from reliab.study.core.context import Context, Job
from reliab.study.core.fields import count_of, expand
from reliab.study.safety.criteria import criteria_of
from reliab.study.safety.loads import load_of

_TOPIC = "calibration"


def _named_load(kind: str, name: str, keys: Any, context: Context) -> tuple[Any, float]:
    """Return the load, and its nominal value."""
    if name == NONE:
        return None, 0.0
    own = getattr(keys, kind).get(name)
    with located(f"{kind}.{name}" if own else "sites" if kind == "snow" else "occupancies"):
        if own and own.distribution is not None:
            own.require("nominal", why="A design needs the nominal load.")
        given = (
            load_of(kind, own, context, name=name)
            if own
            else Snow(name, exposure=keys.exposure)
            if kind == "snow"
            else Occupancy(name)
        )
        found = built(given, context.basis, float(keys.years), False)
    context.extend(found.notes)
    return given, found.load.nominal if found.load else 0.0


def _sites(keys: Any) -> dict[str, float]:
    sites = dict.fromkeys(CITIES, keys.sites["all"]) if "all" in keys.sites else {}
    with located("sites"):
        named = {name: weight for name, weight in keys.sites.items() if name != "all"}
        return sites | {name if name in (NONE, *keys.snow) else place_named(name).label: named[name] for name in named}


def _loadings(keys: Any, context: Context, beams: int) -> list[tuple[Loads, float]]:
    sites, count = _sites(keys), count_of(keys.dead_ratios)
    sampling = Sampling(years=keys.years, count=keys.lifetimes) if keys.combination == "lifetimes" else None
    require_few_enough(beams * (each := len(sites) * len(keys.occupancies) * count), each, sampling)
    ratios, weights = expand(keys.dead_ratios), keys.dead_ratio_weights or [1.0] * count
    if len(weights) != count or not ((ratios >= 0) & (ratios <= 100)).all():
        raise InputError("dead_ratios must be from 0 to 100, with one of dead_ratio_weights for each. Correct them.")
    loads = {"snow": {name: _named_load("snow", name, keys, context) for name in sites}}
    loads["occupancy"] = {name: _named_load("occupancy", name, keys, context) for name in keys.occupancies}
    common, found = {key: getattr(keys, key) for key in ("years", "combination", "lifetimes")}, []
    for site, use, (ratio, weight) in product(sites, keys.occupancies, zip(ratios, weights)):
        (snow, of_snow), (occupancy, of_use) = loads["snow"][site], loads["occupancy"][use]
        if of_snow + of_use:
            dead = Dead(Quantity(ratio * (of_snow + of_use)), **keys.dead.as_arguments()) if ratio else None
            found.append(
                (
                    Loads(dead=dead, occupancy=occupancy, snow=snow, **common),
                    sites[site] * keys.occupancies[use] * weight,
                )
            )
    if not found:
        raise InputError("no situation has a snow or an occupancy load. Name a site or an occupancy.")

    for kind, listing in (("snow", "sites"), ("occupancy", "occupancies")):
        idle = (f"{kind}.{name}" for name in getattr(keys, kind) if name not in loads[kind] or name == NONE)
        context.unused(_TOPIC, f"`{listing}` does not name it", *idle)
    acting = {f"{kind}.{name}": load for kind in loads for name, (load, nominal) in loads[kind].items() if nominal}
    both, other_period = len(set(map(type, acting.values()))) > 1, keys.years != context.basis.tables["target"]["years"]
    record_unused(context, _TOPIC, keys.combination, acting, both=both, other_period=other_period)
    if not ratios.any() and keys.dead.as_arguments():
        context.unused(_TOPIC, "every dead ratio is zero", "dead")
    if not set(sites) - {NONE, *keys.snow}:
        context.unused(_TOPIC, "`sites` names no place of NBC 2020", *keys.present("exposure"))
    return found


def prepare(keys: CalibrationKeys, context: Context) -> Job:
    if keys.problem:
        return problem.prepare(keys, keys.problem, context)
    with located("beams"):
        beams = chosen_beams(context, list(keys.beams or ()))
    loadings, criteria = _loadings(keys, context, len(beams)), criteria_of(keys, context)
    calibration = Calibration(
        situations=[DesignSituation(beam, loads, **criteria) for beam in beams for loads, _ in loadings],
        bounds=keys.calibrate,
        weights=[weight for _, weight in loadings] * len(beams),
        beam_weights=keys.beams or {},
        method=str(keys.method),
        min_beta=keys.min_beta,
        rounding=keys.rounding,
        derive=keys.derive and keys.derive.as_arguments(),
        vary=context.study.assumptions and context.study.assumptions.vary,
    )
    context.extend(calibration.notes)

    def run() -> Tables:
        found = calibration.run()
        # Without another section to read those keys, each has been called unused already.
        context.extend(found.notes, without=() if context.study.present(*UNDER_LOADS) else ["ideal-beam"])
        return dict(found.tables)

    return run
