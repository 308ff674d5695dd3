"""`[calibration]`: its design situations are beams and materials × variable loads × dead-load ratios.

The nominal dead load is the ratio times the sum of the nominal variable loads, before any reduction by area.
"""

import math
from collections.abc import Collection, Sequence
from itertools import product
from typing import Any

from load_models.places import CITIES, place_named
from reliab.arguments import Quantity
from reliab.calibration.calibration import Calibration
from reliab.calibration.materials.design import NONE
from reliab.calibration.materials.material import DATA, Material
from reliab.calibration.scope import require_few_enough
from reliab.codes.formats import FORMATS
from reliab.errors import InputError, located
from reliab.members.beam import Beam
from reliab.members.loads.dead import Dead
from reliab.members.loads.given import built
from reliab.members.loads.lifetimes import Sampling
from reliab.members.loads.loads import Loads, record_unused
from reliab.members.loads.occupancy import Occupancy
from reliab.members.loads.snow import Snow
from reliab.members.loads.wind import Wind
from reliab.members.situation import DesignSituation
from reliab.result import Tables
from reliab.study.beams.beams import chosen_beams
from reliab.study.beams.unused_keys import UNDER_LOADS
from reliab.study.calibration import problem
from reliab.study.calibration.keys import BY_MATERIAL, CalibrationKeys, of_material
from reliab.study.core.context import Context, Job
from reliab.study.core.fields import count_of, expand, plain
from reliab.study.safety.criteria import criteria_of
from reliab.study.safety.loads import load_of

_TOPIC = "calibration"
_LISTS = {"snow": "sites", "occupancy": "occupancies", "wind": "wind"}


def _named_load(kind: str, name: str, keys: Any, context: Context) -> tuple[Any, float]:
    """Return the load, and its nominal value."""
    if name == NONE:
        return None, 0.0
    own = getattr(keys, kind).get(name)
    with located(f"{kind}.{name}" if own else _LISTS[kind]):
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


def _variable_loads(keys: Any, sites: dict[str, float], context: Context) -> list[tuple[dict[str, Any], float, float]]:
    """Return each set of variable loads, with the sum of their nominal values and its weight."""
    listed = {"snow": sites, "occupancy": keys.occupancies}
    loads = {kind: {name: _named_load(kind, name, keys, context) for name in names} for kind, names in listed.items()}
    choices = {kind: [(*loads[kind][name], each) for name, each in names.items()] for kind, names in listed.items()}
    choices["wind"] = [(Wind(pressure=keys.wind) if keys.wind else None, keys.wind or 0.0, 1.0)]
    found = []
    for kind, share in (keys.leading or {}).items():
        if not (acting := [each for each in choices[kind] if each[1]]):
            raise InputError(
                faults=[("leading", f"it names {kind}, but `{_LISTS[kind]}` gives no such load. Add one.")]
            )
        total = sum(weight for *_, weight in acting)
        found += [({kind: load}, nominal, share * weight / total) for load, nominal, weight in acting]
    for together in () if keys.leading else product(*choices.values()):
        given, nominals, weights = zip(*together)
        found += [(dict(zip(choices, given)), sum(nominals), math.prod(weights))] * bool(sum(nominals))
    if not found:
        raise InputError("no situation has a snow, an occupancy or a wind load. Name a site, an occupancy or the wind.")

    for kind in loads:
        idle = (f"{kind}.{name}" for name in getattr(keys, kind) if name not in loads[kind] or name == NONE)
        context.unused(_TOPIC, f"`{_LISTS[kind]}` does not name it", *idle)
    for kind in (kind for kind, each in choices.items() if kind not in (keys.leading or choices) and each[0][1]):
        context.unused(_TOPIC, f"`leading` does not name {kind}", _LISTS[kind])
    acting_loads = {f"{kind}.{name}": each[0] for kind in loads for name, each in loads[kind].items() if each[1]}
    acting_loads |= Wind(pressure=keys.wind)._directions if keys.wind else {}
    both = any(sum(map(bool, each.values())) > 1 for each, *_ in found)
    other_period = keys.years != context.basis.tables["target"]["years"]
    record_unused(context, _TOPIC, keys.combination, acting_loads, both=both, other_period=other_period)
    if not set(sites) - {NONE, *keys.snow}:
        context.unused(_TOPIC, "`sites` names no place of NBC 2020", *keys.present("exposure"))
    return found


def _ratios(keys: Any, context: Context) -> list[tuple[float, float]]:
    """Return each ratio with its weight. "by-material" counts as one ratio of zero, which a material then fills in."""
    if keys.dead_ratios == BY_MATERIAL:
        keys.forbid("dead_ratio_weights", why="the ratios of a material have equal weights.")
        return [(0.0, 1.0)]
    ratios = expand(keys.dead_ratios)
    weights = keys.dead_ratio_weights or [1.0] * len(ratios)
    if len(weights) != len(ratios) or not ((ratios >= 0) & (ratios <= 100)).all():
        raise InputError("dead_ratios must be from 0 to 100, with one of dead_ratio_weights for each. Correct them.")
    if not ratios.any() and keys.dead.as_arguments():
        context.unused(_TOPIC, "every dead ratio is zero", "dead")
    return list(zip(ratios.tolist(), weights))


def _loadings(keys: Any, context: Context, members: int) -> list[tuple[Loads, float]]:
    sites, usual = _sites(keys), keys.dead_ratios == BY_MATERIAL
    count = DATA["steps"] if usual else count_of(keys.dead_ratios)
    count *= len(sites) + len(keys.occupancies) if keys.leading else len(sites) * len(keys.occupancies)
    sampling = Sampling(years=keys.years, count=keys.lifetimes) if keys.combination == "lifetimes" else None
    require_few_enough(members * count, count, sampling)
    ratios, common = _ratios(keys, context), {key: getattr(keys, key) for key in ("years", "combination", "lifetimes")}

    def dead(nominal: float) -> Dead | None:
        return Dead(Quantity(nominal), **keys.dead.as_arguments()) if nominal or usual else None

    return [
        (Loads(dead=dead(ratio * nominal), **variable, **common), weight * of_ratio)
        for (variable, nominal, weight), (ratio, of_ratio) in product(_variable_loads(keys, sites, context), ratios)
    ]


def _materials(keys: Any, context: Context) -> dict[Material, float]:
    listed, found = dict(keys.materials or {}), {}
    if "all" in listed and "all" not in keys.material:
        share = listed.pop("all")
        listed = {name: share * weight for name, weight in DATA["weights"].items()} | listed
    for name, weight in listed.items():
        own = keys.material[name].as_arguments() if name in keys.material else {}
        with located(f"material.{name}" if name in keys.material else "materials"):
            own |= {"beam": chosen_beams(context, [own["beam"]])[0]} if "beam" in own else {}
            found[Material(name, **own)] = weight
        if "variable_shares" in own and keys.dead_ratios != BY_MATERIAL:
            context.unused(_TOPIC, f'it needs dead_ratios = "{BY_MATERIAL}"', f"material.{name}.variable_shares")
    context.unused(
        _TOPIC, "`materials` does not name it", *(f"material.{each}" for each in keys.material if each not in listed)
    )
    return found


def _beams(keys: Any, context: Context, materials: Collection[Material]) -> list[Beam]:
    taken = {each.beam.name for each in materials if each.beam}
    names = list(keys.beams or (name for name in context.study.beams or () if name not in taken))
    if not (names or materials):
        raise InputError("this section needs a beam or a material. Add [beams.NAME], or list `materials`.")
    with located("beams"):
        return chosen_beams(context, names) if names else []


def prepare(keys: CalibrationKeys, context: Context) -> Job:
    if keys.problem:
        return problem.prepare(keys, keys.problem, context)
    materials = _materials(keys, context)
    beams, usual = _beams(keys, context, materials), keys.dead_ratios == BY_MATERIAL
    loadings = _loadings(keys, context, len(beams) + sum(len(each.own_weight_shares) for each in materials))
    known = FORMATS[keys.format].factors if isinstance(keys.format, str) else keys.factors
    of_materials = {name: each for name, each in keys.factors.items() if materials and of_material(name, known)}
    criteria = criteria_of(keys, context)
    if isinstance(keys.format, str):  # a design situation knows only the format's own factors
        criteria["factors"] = {name: each for name, each in keys.factors.items() if name not in of_materials}
    groups: list[tuple[Sequence[Any], float]] = []
    for loads, weight in loadings if beams else ():
        situation = DesignSituation(beams[0], loads, **criteria)
        groups.append((Material("glulam")._over_range(situation) if usual else [situation], weight))
    groups += [([each.replace(beam=beam) for each in group], weight) for beam in beams[1:] for group, weight in groups]
    for (material, share), (loads, weight) in product(materials.items(), loadings):
        groups.append((material.situations(loads, over_range=usual, **criteria), share * weight))
    calibration = Calibration(
        situations=[each for group, _ in groups for each in group],
        bounds=keys.calibrate,
        weights=[weight / len(group) for group, weight in groups for _ in group],
        beam_weights=keys.beams or {},
        editions=plain(keys.editions),
        factors=of_materials,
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
