"""What a code makes of a member under the nominal loads: its utilisation, step by step, and the spacing at 1."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from scipy import optimize

from reliab.codes.formats import Combination, DesignEquation
from reliab.codes.glulam.rules import RULES, DeflectionLimit
from reliab.codes.glulam.steps import CalculationSteps, Duration
from reliab.codes.loads import KINDS, ROOF_LIVE, DesignLoads, Nominals
from reliab.errors import AnalysisError
from reliab.members.design.member import Member

_SPACINGS = (math.log(1e-3), math.log(1e9))


@dataclass(frozen=True, kw_only=True)
class LimitStateCheck:
    """The load's effect over the code's limit, under the `combination` that governs."""

    utilisation: float
    combination: str
    steps: CalculationSteps
    least_load: str = ""  # the code's least roof load, if that combination holds one
    position: float = math.nan  # from the left end of the beam
    where: str = "span 1"
    pattern: str = ""  # of the variable loads, in words


def reduction_at(code: DesignEquation, loads: DesignLoads, area: float) -> float:
    """Return the factor by which the code reduces the occupancy load for its area."""
    return float(code.area_reduction(loads.category, loads.occupancy, loads.area_reduction).at(area))


def _nominals(member: Member, code: DesignEquation, loads: DesignLoads, spacing: float, by_area: bool) -> Nominals:
    """Return the loads as the code takes them at this spacing, with the beam's own weight and the least roof loads."""
    area = member.geometry.span * spacing
    taken = {
        **loads.reduced(reduction_at(code, loads, area) if by_area else 1.0).loads,
        "dead": loads.of("dead") + (member.weight.nominal / spacing if member.weight else 0.0),
        "snow": loads.design_snow(code.rules)[0],
        "roof_live": loads.roof_live_load(code.rules, area),
    }
    present = {kind: each for kind, each in taken.items() if each}
    return Nominals(loads=present, strength=member.design_strength, size=member.size_factor)


def _add_load(steps: CalculationSteps, kind: str, taken: float, given: float, minimum: str) -> None:
    """Add a load as the code takes it: raised to a `minimum`, reduced for its area, or as `given`."""
    symbol = f"q{KINDS[kind]['symbol']}"
    if taken < given:
        remark = f"reduced for the tributary area ({symbol}0 is the load as given)"
        steps.add(
            symbol, f"{taken / given:.4f}·{symbol}0", taken, "kPa", remark=remark, **{f"{symbol}0": (given, "kPa")}
        )
    else:
        steps.given(symbol, f"by the code's rule for the {minimum}" if minimum else "nominal value", taken, "kPa")


def _add_dead_load(steps: CalculationSteps, member: Member, taken: float, given: float) -> None:
    assert member.weight
    weight, remark = member.weight.nominal, "with the self-weight (qD0 is the load as given)"
    steps.add("g", "γ·b·d", weight, "kN/m", remark="(γ is the unit weight)", γ=(weight / member.span.area, "kN/m³"))
    steps.add("qD", "qD0 + g / s", taken, "kPa", remark=remark, qD0=(given, "kPa"))


def _loading(
    member: Member,
    code: DesignEquation,
    given: DesignLoads,
    at: Nominals,
    combination: Combination,
    spacing: float,
    remark: str = "(factored)",
) -> LimitStateCheck:
    """Return the steps to the line load, and the combination in words."""
    steps = CalculationSteps(code=code.rules, operands={**member.span.operands, "s": (spacing, "m")})
    terms, least_load, minimums = [], "", {"roof_live": ROOF_LIVE, "snow": given.design_snow(code.rules)[1]}
    for kind, listed in KINDS.items():
        if (factor := combination.factors.get(kind)) and (nominal := at.of(kind)):
            least_load = minimums.get(kind) or least_load
            if kind == "dead" and member.weight:
                _add_dead_load(steps, member, nominal, given.of(kind))
            else:
                _add_load(steps, kind, nominal, given.of(kind), minimums.get(kind, ""))
            terms.append(("" if factor == 1 else f"{factor:.4g}", listed["symbol"]))
    formula = " + ".join(f"{factor}·q{symbol}".lstrip("·") for factor, symbol in terms)
    steps.add("w", f"({formula})·s", combination.load(at) * spacing, "kN/m", remark=remark)
    combined = " + ".join(map("".join, terms))
    return LimitStateCheck(utilisation=math.nan, combination=combined, steps=steps, least_load=least_load)


def against(
    loading: LimitStateCheck, effect: tuple[str, str, float, str], remark: str, limit: CalculationSteps
) -> LimitStateCheck:
    """Add the `effect` of the loads, the steps to its `limit`, and the utilisation."""
    steps = loading.steps
    used = float(steps.add(*effect, remark=remark) / limit.result)
    steps += limit
    steps.add("utilisation", f"{effect[0]} / {limit[-1].symbol}", used, "%")
    return replace(loading, utilisation=used)


def in_strength(
    member: Member, code: DesignEquation, loads: DesignLoads, spacing: float, state: str
) -> LimitStateCheck:
    """Check "bending" or "shear". The shear force is that at the support, with no load left out near it."""
    assert member.values
    length, rules, given = member.geometry.span, RULES[code.rules], (member.span, member.values, code.factors)
    at = _nominals(member, code, loads, spacing, by_area=True)
    found = [
        (each, Duration(factor=each.duration, permanent=not i, loads=each.kd_loads))
        for i, each in enumerate(code.combinations(code.factors, at))
    ]
    combination, duration = max(found, key=lambda each: each[0].load(at) / rules.resistance(state, *given, each[1]))
    limit = rules.steps(state, *given, duration)
    loading = _loading(member, code, loads, at, combination, spacing)
    if state == "bending":
        moment = ("M", "w·L² / 8", loading.steps.result * length**2 / 8, "kN·m")
        return against(replace(loading, position=length / 2), moment, "at midspan", limit)
    shear = ("V", "w·L / 2", loading.steps.result * length / 2, "kN")
    return against(replace(loading, position=0.0, where="support 1"), shear, "at the support", limit)


def in_deflection(
    member: Member, code: DesignEquation, loads: DesignLoads, spacing: float, limits: Sequence[DeflectionLimit]
) -> LimitStateCheck:
    """Check the bending deflection against each of the `limits`, and return the worst."""
    assert member.values
    span, found = member.span, []
    for limit in limits:
        at = _nominals(member, code, loads, spacing, limit.by_area)
        heaviest = max(limit.combinations(), key=lambda each: each.load(at))
        loading = _loading(member, code, loads, at, heaviest, spacing, f"({limit.remark})")
        steps, allowed = loading.steps, CalculationSteps()
        load, stiffness = steps.result, steps.given("E", member.values.origins[2], member.values.moe, "MPa")
        stiffness *= steps.wet("kE", span, RULES[code.rules].stiffness_factor(span))
        stiffness *= steps.add("I", "b·d³ / 12", span.width * span.depth**3 / 12, "mm⁴")
        allowed.add("Δmax", f"L / {limit.ratio:g}", span.length / limit.ratio, "mm", remark=limit.title)
        deflection = ("Δ", "5·w·L⁴ / (384·E·kE·I)", 5 * load * span.length**4 / (384 * stiffness), "mm")
        loading = replace(loading, combination=f"{loading.combination}, against span/{limit.ratio:g}")
        found.append(against(replace(loading, position=span.length / 2), deflection, "at midspan", allowed))
    return max(found, key=lambda each: each.utilisation)


def utilisation(member: Member, code: DesignEquation, loads: DesignLoads, spacing: float) -> float:
    """Return the utilisation in bending by the design equation alone, which is all that a user-defined one has."""
    required = code.required(code.factors, _nominals(member, code, loads, spacing, by_area=True))
    return float(required * spacing * member.geometry.span**2 / (8 * member.geometry.section_modulus))


def spacing_at_one(used: Callable[[float], float]) -> float:
    """Return the spacing at which the utilisation is 1."""
    if used(math.exp(_SPACINGS[0])) >= 1:
        raise AnalysisError("The beam fails the code check under its self-weight alone.", "no-spacing")
    if used(math.exp(_SPACINGS[1])) <= 1:
        raise AnalysisError("The code sets no limit on the spacing under these loads.", "any-spacing")
    return math.exp(optimize.brentq(lambda log: math.log(used(math.exp(log))), *_SPACINGS, xtol=1e-13))
