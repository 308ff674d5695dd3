"""What a code makes of a member under the nominal loads: its utilisation, step by step, and the spacing at 1."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from scipy import optimize

from load_models.combinations import LoadCase
from reliab.codes.classical import MARX_MOODY
from reliab.codes.formats import Combination, Format, Nominals, area_reduction, volume_factor
from reliab.codes.glulam.rules import RULES, SagLimit
from reliab.codes.glulam.working import Duration, Span, Values, Working
from reliab.errors import AnalysisError
from reliab.glulam.beam import Geometry
from reliab.members.duration import true_duration_factor
from reliab.members.member import Member

_SYMBOLS = {"dead": "D", "occupancy": "L", "snow": "S"}
_SPACINGS = (math.log(1e-3), math.log(1e9))


@dataclass(frozen=True, kw_only=True)
class Checked:
    """The load's effect over the code's limit, under the `combination` that governs."""

    utilisation: float
    combination: str
    steps: Working


def reduction_at(size: Geometry, code: Format, spacing: float) -> float:
    """Return the factor by which the code reduces the occupancy load for its area."""
    return float(area_reduction(size.span * spacing)) if code.reduces_occupancy else 1.0


def _nominals(member: Member, loads: Mapping[str, float], spacing: float, reduction: float) -> Nominals:
    return Nominals(
        dead=loads["dead"] + (member.weight.nominal / spacing if member.weight else 0.0),
        occupancy=loads["occupancy"] * reduction,
        snow=loads["snow"],
        strength=member.design_strength,
        size=member.size_factor,
    )


def _loading(member: Member, at: Nominals, combination: Combination, spacing: float, reduction: float) -> Checked:
    """Return the steps to the load per length, and the combination in words."""
    steps, terms = Working(), []
    for load, symbol in _SYMBOLS.items():
        if (factor := getattr(combination, load)) and (nominal := getattr(at, load)):
            how = f"the {load} load"
            if load == "dead" and member.weight:
                steps.add("g", "the beam's own weight", member.weight.nominal, "kN/m")
                how += ", and g / s"
            elif load == "occupancy" and reduction < 1:
                how += f" × {reduction:.4f}, for its area"
            steps.add(f"q{symbol}", how, nominal, "kPa")
            terms.append(("" if factor == 1 else f"{factor:.4g}", symbol))
    formula = " + ".join(f"{factor}·q{symbol}".lstrip("·") for factor, symbol in terms)
    steps.add("w", f"({formula})·s", combination.load(at) * spacing, "kN/m")
    return Checked(utilisation=math.nan, combination=" + ".join(map("".join, terms)), steps=steps)


def _against(loading: Checked, effect: tuple[str, str, float, str], limit: Working) -> Checked:
    steps = Working(loading.steps)
    used = steps.add(*effect) / limit.result
    steps += limit
    steps.add("utilisation", f"{effect[0]} / {limit[-1].symbol}", used, "%")
    return replace(loading, utilisation=used, steps=steps)


def in_strength(member: Member, code: Format, loads: Mapping[str, float], spacing: float, state: str) -> Checked:
    """Check "bending" or "shear". The shear force is that at the support, with no load left out near it."""
    assert member.values
    reduction, length = reduction_at(member.geometry, code, spacing), member.geometry.span
    at, resistance = _nominals(member, loads, spacing, reduction), RULES[code.rules].resistances[state]
    found = [
        (each, resistance(member.span, member.values, code.factors, Duration(factor=each.duration, permanent=not i)))
        for i, each in enumerate(code.combinations(code.factors, at))
    ]
    combination, limit = max(found, key=lambda pair: pair[0].load(at) / pair[1].result)
    loading = _loading(member, at, combination, spacing, reduction)
    if state == "bending":
        return _against(loading, ("M", "w·L² / 8", loading.steps.result * length**2 / 8, "kN·m"), limit)
    return _against(loading, ("V", "w·L / 2", loading.steps.result * length / 2, "kN"), limit)


def in_sag(
    member: Member, code: Format, loads: Mapping[str, float], spacing: float, limits: Sequence[SagLimit]
) -> Checked:
    """Check the bending sag against each of the `limits`, and return the worst."""
    assert member.values
    span, found = member.span, []
    for limit in limits:
        reduction = reduction_at(member.geometry, code, spacing) if limit.by_area else 1.0
        at = _nominals(member, loads, spacing, reduction)
        combinations = (Combination(**{"dead": 0.0, **each}, duration=1.0) for each in limit.loads)
        loading = _loading(member, at, max(combinations, key=lambda each: each.load(at)), spacing, reduction)
        steps, allowed = loading.steps, Working()
        load, stiffness = steps.result, steps.add("E", member.values.origins[2], member.values.moe, "MPa")
        stiffness *= steps.wet("kE", span, RULES[code.rules].stiffness_kept(span))
        stiffness *= steps.add("I", "b·d³ / 12", span.width * span.depth**3 / 12, "mm⁴")
        allowed.add("Δmax", f"L / {limit.ratio:g}, the {limit.name} sag", span.length / limit.ratio, "mm")
        sag = ("Δ", "5·w·L⁴ / (384·E·kE·I)", 5 * load * span.length**4 / (384 * stiffness), "mm")
        loading = replace(loading, combination=f"{loading.combination}, against span/{limit.ratio:g}")
        found.append(_against(loading, sag, allowed))
    return max(found, key=lambda each: each.utilisation)


def utilisation(member: Member, code: Format, loads: Mapping[str, float], spacing: float) -> float:
    """Return the factored load over the factored resistance in bending: 1 is the code's limit."""
    size, at = member.geometry, _nominals(member, loads, spacing, reduction_at(member.geometry, code, spacing))
    braced_and_dry = float(code.required(code.factors, at) * spacing * size.span**2 / (8 * size.section_modulus))
    return in_strength(member, code, loads, spacing, "bending").utilisation if member.values else braced_and_dry


def spacing_at_one(used: Callable[[float], float]) -> float:
    """Return the spacing at which the utilisation is 1."""
    if used(math.exp(_SPACINGS[0])) >= 1:
        raise AnalysisError("By the code the beam cannot carry its own weight.")
    if used(math.exp(_SPACINGS[1])) <= 1:
        raise AnalysisError("The code sets no limit on the spacing under these loads.")
    return math.exp(optimize.brentq(lambda log: math.log(used(math.exp(log))), *_SPACINGS, xtol=1e-13))


def allowed_spacing(member: Member, code: Format, loads: Mapping[str, float]) -> float:
    """Return the spacing at a utilisation of 1 in bending."""
    return spacing_at_one(partial(utilisation, member, code, loads))


def as_built(member: Member, code: Format, span: Span, values: Values) -> Member:
    """Return the member unbraced or wet, as `span` says. It truly loses the share that the code takes from it."""
    rules, ideal, (_, *names) = RULES[code.rules], replace(span, unbraced=0.0, wet=False), code.duration

    def kept(state: str, load: LoadCase) -> float:
        if names:
            factor = code.factors[names[bool(load.leading)]]
        else:
            factor = float(true_duration_factor(load.dead, load.leading, load.companion))
        duration = Duration(factor=factor, permanent=not load.leading)
        real, whole = (rules.resistances[state](each, values, code.factors, duration) for each in (span, ideal))
        return real.result / whole.result

    member = replace(member, span=span, values=values)
    if span == ideal:
        return member
    return replace(
        member,
        bending=replace(member.bending, kept=partial(kept, "bending")),
        shear=member.shear and replace(member.shear, kept=partial(kept, "shear")),
        stiffness=member.stiffness and replace(member.stiffness, kept=lambda load: rules.stiffness_kept(span)),
    )


def reference_strength(r05: float, size_factor: float) -> float:
    """Return the NDS's Fb for a beam that has this 5th percentile at its own size."""
    return float(r05 / (MARX_MOODY["near_minimum"] * volume_factor(size_factor)))
