"""The resistances of CSA O86.

Mr = φ·Fb·S·min(KZbg, KL)        Wr = φ·Fv·0.48·A·CV·Z^−0.18        Qr = φ·Fcp·Ab·KB·KZcp
"""

from typing import Any

import numpy as np

from reliab.codes.formats import Factors
from reliab.codes.glulam.steps import FIGURES, WIDEST_PIECE, Bearing, CalculationSteps, DesignValues, Duration, Span
from reliab.codes.specified import SPECIFIED, present_size_factor, specified_strength

_WET, _BEARING = FIGURES["csa"]["wet"], FIGURES["csa"]["bearing"]
_UNIFORM_LOAD = 3.69  # CV
_SMALL = 2e9  # mm³


def slenderness(span: Span) -> Any:
    return np.sqrt(1.92 * span.unbraced * span.depth) / span.width


def size_factor(span: Span) -> Any:
    return present_size_factor(span.piece_width, span.depth, span.length)


def over_listed(cov: float) -> float:
    """Return the 5th percentile over the specified strength that it would earn."""
    return 1 / specified_strength(1.0, cov, SPECIFIED["tests"], size_factor=1.0, cap=SPECIFIED["cap"]).specified_mpa


def _duration(steps: CalculationSteps, duration: Duration) -> Any:
    lasting, standard = ((each, duration.unit) for each in duration.loads)
    if np.all(duration.factor > 1):
        return steps.given("KD", "short-term load (wind)", duration.factor)
    if not standard[0]:
        return steps.given("KD", "long-term load alone", duration.factor)
    equation = "min(max(1 − 0.5·log10(PL / PS), 0.65), 1)"
    remark = "(PL is the long-term load, and PS the standard-term load)"
    if duration.unit != "kPa":
        remark = "(PL is the effect of the long-term load, and PS that of the standard-term load)"
    return steps.add("KD", equation, duration.factor, remark=remark, PL=lasting, PS=standard)


def _stability(steps: CalculationSteps, span: Span, values: DesignValues, strength: Any) -> Any:
    if not np.any(span.unbraced):
        return steps.given("KL", "braced along its whole length", 1.0)
    moe = steps.given("E", values.origins[2], values.stability, "MPa") * steps.wet("KSE", span, _WET["moe"])
    slender = steps.add("CB", "√(1.92·lu·d / b²)", slenderness(span))
    limit = steps.add("CK", "√(0.97·E·KSE / Fb)", np.sqrt(0.97 * moe / strength))
    return steps.choose(
        "KL",
        (slender <= 10, "CB is at most 10", None),
        (slender <= limit, "1 − (CB/CK)⁴ / 3", 1 - (slender / limit) ** 4 / 3),
        (True, "0.65·E·KSE / (CB²·Fb)", 0.65 * moe / (slender**2 * strength)),
    )


def bending(steps: CalculationSteps, span: Span, values: DesignValues, factors: Factors, duration: Duration) -> None:
    strength = steps.given("fb", values.origins[0], values.bending, "MPa") * _duration(steps, duration)
    strength = steps.add("Fb", "fb·KD·KSb", strength * steps.wet("KSb", span, _WET["bending"]), "MPa")
    equation = "min(((130 mm / bp)·(610 mm / d)·(9.1 m / L))^0.1, 1.3)"
    least = np.minimum(
        steps.add("KZbg", equation, size_factor(span), remark=WIDEST_PIECE), _stability(steps, span, values, strength)
    )
    modulus, phi = steps.add("S", "b·d² / 6", span.section_modulus, "mm³"), steps.given("φ", "", factors["phi"])
    steps.add("Mr", "φ·Fb·S·min(KZbg, KL)", phi * strength * modulus * least, "kN·m")


def _load_coefficient(span: Span) -> Any:
    assert span.shear
    return 1.825 * span.shear.total_load * (span.length / span.shear.fifth_powers) ** 0.2


def shear(steps: CalculationSteps, span: Span, values: DesignValues, factors: Factors, duration: Duration) -> None:
    """The rule on the total load holds at any volume. A small beam may use a simpler one instead.

    Under a uniform load on a simple span, the simpler rule is never the more generous.
    """
    strength = steps.given("fv", values.origins[1], values.shear, "MPa") * _duration(steps, duration)
    strength = steps.add("Fv", "fv·KD·KSv", strength * steps.wet("KSv", span, _WET["shear"]), "MPa")
    force = steps.given("φ", "", factors["phi"]) * strength * steps.add("A", "b·d", span.area, "mm²")
    volume = steps.add("Z", "A·L", span.area * span.length, "m³")
    if small := volume < _SMALL:
        steps.add("Vr,s" if span.shear else "(Vr)", "φ·Fv·⅔·A", force * 2 / 3, "kN")
    if not span.shear:
        total = force * 0.48 * _UNIFORM_LOAD * (volume / 1e9) ** -0.18
        steps.add("Wr", f"φ·Fv·0.48·A·{_UNIFORM_LOAD}·(Z / 1 m³)^−0.18", total, "kN")
        steps.add("Vr", "Wr / 2", total / 2, "kN")
        return
    load = steps.given("Wf", "the sum of the reactions", span.shear.total_load, "kN")
    steps.given("ΣG", "over the shear diagram, each force scaled to this KD", span.shear.fifth_powers, "kN⁵·m")
    total = force * 0.48 * steps.add("CV", "1.825·Wf·(L / ΣG)^0.2", _load_coefficient(span)) * (volume / 1e9) ** -0.18
    resistance = steps.add("Wr", "φ·Fv·0.48·A·CV·(Z / 1 m³)^−0.18", total, "kN") * span.shear.largest / load
    equation = "max(Wr·Vmax / Wf, Vr,s)" if small else "Wr·Vmax / Wf"
    steps.add("Vr", equation, np.maximum(resistance, small * force * 2 / 3), "kN")


def shear_factor(span: Span) -> Any:
    """Return the greatest shear stress that the rule on the total load allows, over fv."""
    size = (span.area * span.length / 1e9) ** -0.18
    if not span.shear:
        return 1.5 * 0.48 * _UNIFORM_LOAD * size / 2
    return 1.5 * 0.48 * _load_coefficient(span) * size * span.shear.largest / span.shear.total_load


def bearing(
    steps: CalculationSteps, span: Span, values: DesignValues, factors: Factors, duration: Duration, at: Bearing
) -> None:
    strength = steps.given("fcp", values.bearing_origin, values.bearing, "MPa") * _duration(steps, duration)
    strength = steps.add("Fcp", "fcp·KD·KScp", strength * steps.wet("KScp", span, _BEARING["wet"]), "MPa")
    force = strength * steps.given("φ", "", _BEARING["phi"]) * steps.add("Ab", "b·lb", span.width * at.length, "mm²")
    force *= steps.given("KB", "a support is at the end of the beam, or at a high bending stress", 1.0)
    steps.add("Qr", "φ·Fcp·Ab·KB·KZcp", force * steps.given("KZcp", "flat laminations", _BEARING["size"]), "kN")
