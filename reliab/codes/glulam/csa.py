"""The resistances of CSA O86.

Mr = φ·Fb·S·min(KZbg, KL)        Wr = φ·Fv·0.48·A·CV·Z^−0.18
"""

import math

from reliab.codes.formats import Factors
from reliab.codes.glulam.steps import FIGURES, WIDEST_PIECE, CalculationSteps, DesignValues, Duration, Span
from reliab.codes.specified import SPECIFIED, present_size_factor, specified_strength

_WET = FIGURES["csa"]["wet"]
_UNIFORM_LOAD = 3.69  # CV
_SMALL = 2e9  # mm³


def slenderness(span: Span) -> float:
    return math.sqrt(1.92 * span.unbraced * span.depth) / span.width


def size_factor(span: Span) -> float:
    return present_size_factor(span.piece_width, span.depth, span.length)


def over_listed(cov: float) -> float:
    """Return the 5th percentile over the specified strength that it would earn."""
    return 1 / specified_strength(1.0, cov, SPECIFIED["tests"], size_factor=1.0, cap=SPECIFIED["cap"]).specified_mpa


def _duration(steps: CalculationSteps, duration: Duration) -> float:
    lasting, standard = duration.loads
    if not standard:
        return steps.given("KD", "long-term load alone", duration.factor)
    equation = "min(max(1 − 0.5·log10(PL / PS), 0.65), 1)"
    remark = "(PL is the long-term load, and PS the standard-term load)"
    return steps.add("KD", equation, duration.factor, remark=remark, PL=(lasting, "kPa"), PS=(standard, "kPa"))


def _stability(steps: CalculationSteps, span: Span, values: DesignValues, strength: float) -> float:
    if not span.unbraced:
        return steps.given("KL", "braced along its whole length", 1.0)
    moe = steps.given("E", values.origins[2], values.stability, "MPa") * steps.wet("KSE", span, _WET["moe"])
    slender = steps.add("CB", "√(1.92·lu·d / b²)", slenderness(span))
    limit = steps.add("CK", "√(0.97·E·KSE / Fb)", math.sqrt(0.97 * moe / strength))
    if slender <= 10:
        return steps.given("KL", "CB is at most 10", 1.0)
    if slender <= limit:
        return steps.add("KL", "1 − (CB/CK)⁴ / 3", 1 - (slender / limit) ** 4 / 3)
    return steps.add("KL", "0.65·E·KSE / (CB²·Fb)", 0.65 * moe / (slender**2 * strength))


def bending(span: Span, values: DesignValues, factors: Factors, duration: Duration) -> CalculationSteps:
    steps = CalculationSteps()
    strength = steps.given("fb", values.origins[0], values.bending, "MPa") * _duration(steps, duration)
    strength = steps.add("Fb", "fb·KD·KSb", strength * steps.wet("KSb", span, _WET["bending"]), "MPa")
    equation = "min(((130 mm / bp)·(610 mm / d)·(9.1 m / L))^0.1, 1.3)"
    least = min(
        steps.add("KZbg", equation, size_factor(span), remark=WIDEST_PIECE), _stability(steps, span, values, strength)
    )
    modulus, phi = steps.add("S", "b·d² / 6", span.section_modulus, "mm³"), steps.given("φ", "", factors["phi"])
    steps.add("Mr", "φ·Fb·S·min(KZbg, KL)", phi * strength * modulus * least, "kN·m")
    return steps


def shear(span: Span, values: DesignValues, factors: Factors, duration: Duration) -> CalculationSteps:
    """The rule on the total load holds at any volume. The simpler one for small beams is never the more generous."""
    steps = CalculationSteps()
    strength = steps.given("fv", values.origins[1], values.shear, "MPa") * _duration(steps, duration)
    strength = steps.add("Fv", "fv·KD·KSv", strength * steps.wet("KSv", span, _WET["shear"]), "MPa")
    force = steps.given("φ", "", factors["phi"]) * strength * steps.add("A", "b·d", span.area, "mm²")
    volume = steps.add("Z", "A·L", span.area * span.length, "m³")
    if volume < _SMALL:
        steps.add("(Vr)", "φ·Fv·⅔·A", force * 2 / 3, "kN")
    total = force * 0.48 * _UNIFORM_LOAD * (volume / 1e9) ** -0.18
    steps.add("Wr", f"φ·Fv·0.48·A·{_UNIFORM_LOAD}·(Z / 1 m³)^−0.18", total, "kN")
    steps.add("Vr", "Wr / 2", total / 2, "kN")
    return steps


def shear_factor(span: Span) -> float:
    """Return the greatest shear stress that the rule allows, over fv."""
    return 1.5 * 0.48 * _UNIFORM_LOAD * (span.area * span.length / 1e9) ** -0.18 / 2
