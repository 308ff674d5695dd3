"""The resistances of the NDS, in its LRFD format.

M′ = φ·KF·λ·Fb·CM·min(CV, CL)·S        V′ = φv·KF·λ·Fv·CM·⅔·A
"""

import math

from reliab.codes.classical import MARX_MOODY
from reliab.codes.formats import Factors, volume_factor
from reliab.codes.glulam.steps import FIGURES, WIDEST_PIECE, CalculationSteps, DesignValues, Duration, Span
from reliab.codes.specified import present_size_factor

_WET = FIGURES["nds"]["wet"]
_SHEAR, _STABILITY = (0.75, 2.88), (0.85, 1.76)
_WITH_FACTORS = "with φ = {:g} and KF = {:g}"


def _effective_length(span: Span) -> tuple[str, float]:
    if span.unbraced < 7 * span.depth:
        return "2.06·lu", 2.06 * span.unbraced
    if span.between_braces and span.unbraced > 14.3 * span.depth:
        return "1.84·lu", 1.84 * span.unbraced
    return "1.63·lu + 3·d", 1.63 * span.unbraced + 3 * span.depth


def slenderness(span: Span) -> float:
    return math.sqrt(_effective_length(span)[1] * span.depth) / span.width


def size_factor(span: Span) -> float:
    return float(volume_factor(present_size_factor(span.piece_width, span.depth, span.length), span.volume_exponent))


def over_listed(cov: float) -> float:
    return MARX_MOODY["near_minimum"]


def stability_factor(ratio: float) -> float:
    """Return CL, from the buckling stress over the strength of the braced beam."""
    return (1 + ratio) / 1.9 - math.sqrt(((1 + ratio) / 1.9) ** 2 - ratio / 0.95)


def _stability(steps: CalculationSteps, span: Span, values: DesignValues, strength: float) -> float:
    if not span.unbraced:
        return steps.given("CL", "braced along its whole length", 1.0)
    moe = steps.given("Ey,min", values.origins[2], values.stability, "MPa") * steps.wet("CM,E", span, _WET["moe"])
    moe = steps.add(
        "E′min",
        "{:g}·{:g}·Ey,min·CM,E".format(*_STABILITY),
        math.prod(_STABILITY) * moe,
        "MPa",
        remark=_WITH_FACTORS.format(*_STABILITY),
    )
    steps.add("le", *_effective_length(span), "m")
    slender = steps.add("RB", "√(le·d / b²)", slenderness(span))
    ratio = steps.add("a", "1.2·E′min / (RB²·Fb*)", 1.2 * moe / (slender**2 * strength))
    return steps.add("CL", "(1 + a) / 1.9 − √(((1 + a) / 1.9)² − a / 0.95)", stability_factor(ratio))


def _time_effect(steps: CalculationSteps, duration: Duration) -> float:
    return steps.given("λ", "dead load alone" if duration.permanent else "for the principal load", duration.factor)


def bending(span: Span, values: DesignValues, factors: Factors, duration: Duration) -> CalculationSteps:
    steps = CalculationSteps()
    strength = steps.given("Fb", values.origins[0], values.bending, "MPa") * _time_effect(steps, duration)
    strength *= steps.given("φ", "", factors["phi"]) * steps.given("KF", "", factors["k_f"])
    strength = steps.add("Fb*", "φ·KF·λ·Fb·CM", strength * steps.wet("CM", span, _WET["bending"]), "MPa")
    equation = f"min(((21 ft / L)·(12 in / d)·(5.125 in / bp))^{span.volume_exponent:g}, 1)"
    least = min(
        steps.add("CV", equation, size_factor(span), remark=WIDEST_PIECE), _stability(steps, span, values, strength)
    )
    modulus = steps.add("S", "b·d² / 6", span.section_modulus, "mm³")
    steps.add("M′", "Fb*·min(CV, CL)·S", strength * least * modulus, "kN·m")
    return steps


def shear(span: Span, values: DesignValues, factors: Factors, duration: Duration) -> CalculationSteps:
    steps = CalculationSteps()
    strength = steps.given("Fv", values.origins[1], values.shear, "MPa") * _time_effect(steps, duration)
    strength *= math.prod(_SHEAR) * steps.wet("CM", span, _WET["shear"])
    steps.add("F′v", "{:g}·{:g}·λ·Fv·CM".format(*_SHEAR), strength, "MPa", remark=_WITH_FACTORS.format(*_SHEAR))
    steps.add("V′", "F′v·⅔·A", strength * steps.add("A", "b·d", span.area, "mm²") * 2 / 3, "kN")
    return steps


def shear_factor(span: Span) -> float:
    """Return the greatest shear stress that the rule allows, over Fv."""
    return 1.0
