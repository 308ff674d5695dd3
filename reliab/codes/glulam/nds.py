"""The resistances of the NDS. Allowable stress design has CD in place of φ·KF·λ.

M′ = φ·KF·λ·Fb·CM·min(CV, CL)·S        V′ = φv·KF·λ·Fv·CM·⅔·A        R′ = φc·KF·Fc⊥·CM·Cb·Ab
"""

import math
from typing import Any

import numpy as np

from reliab.codes.classical import MARX_MOODY
from reliab.codes.formats import Factors, volume_factor
from reliab.codes.glulam.steps import (
    FIGURES,
    WIDEST_PIECE,
    Bearing,
    CalculationSteps,
    DesignValues,
    Duration,
    ResultOnly,
    Span,
)
from reliab.codes.specified import present_size_factor
from reliab.units import inch

_WET, _BEARING = FIGURES["nds"]["wet"], FIGURES["nds"]["bearing"]
_SHEAR, _STABILITY = (0.75, 2.88), (0.85, 1.76)  # φ and KF


def _is_lrfd(factors: Factors) -> bool:
    return "phi" in factors


def _adjusted(
    steps: CalculationSteps, factors: Factors, lrfd: tuple[float, float], symbol: str, equation: str, value: Any
) -> Any:
    """Add a design value, which in LRFD is multiplied by its own φ and KF."""
    if not _is_lrfd(factors):
        return steps.add(symbol, equation, value, "MPa")
    remark = "with φ = {:g} and KF = {:g}".format(*lrfd)
    return steps.add(symbol, "{:g}·{:g}·".format(*lrfd) + equation, math.prod(lrfd) * value, "MPa", remark=remark)


def _effective_length(steps: CalculationSteps, span: Span) -> Any:
    length, depth = span.unbraced, span.depth
    short, long = (1.80, 1.37) if span.loading == "central" and not span.between_braces else (2.06, 1.63)
    return steps.choose(
        "le",
        (length < 7 * depth, f"{short:.2f}·lu", short * length),
        (span.between_braces & (length > 14.3 * depth), "1.84·lu", 1.84 * length),
        (True, f"{long:.2f}·lu + 3·d", long * length + 3 * depth),
        unit="m",
    )


def slenderness(span: Span) -> Any:
    return np.sqrt(_effective_length(ResultOnly(), span) * span.depth) / span.width


def size_factor(span: Span) -> Any:
    return volume_factor(present_size_factor(span.piece_width, span.depth, span.length), span.volume_exponent)


def over_listed(cov: float) -> float:
    return MARX_MOODY["near_minimum"]


def stability_factor(ratio: Any) -> Any:
    """Return CL, from the buckling stress over the strength of the braced beam."""
    return (1 + ratio) / 1.9 - np.sqrt(((1 + ratio) / 1.9) ** 2 - ratio / 0.95)


def _stability(steps: CalculationSteps, span: Span, values: DesignValues, factors: Factors, strength: Any) -> Any:
    if not np.any(span.unbraced):
        return steps.given("CL", "braced along its whole length", 1.0)
    moe = steps.given("Ey,min", values.origins[2], values.stability, "MPa") * steps.wet("CM,E", span, _WET["moe"])
    moe = _adjusted(steps, factors, _STABILITY, "E′min", "Ey,min·CM,E", moe)
    slender = steps.add("RB", "√(le·d / b²)", np.sqrt(_effective_length(steps, span) * span.depth) / span.width)
    ratio = steps.add("a", "1.2·E′min / (RB²·Fb*)", 1.2 * moe / (slender**2 * strength))
    return steps.add("CL", "(1 + a) / 1.9 − √(((1 + a) / 1.9)² − a / 0.95)", stability_factor(ratio))


def _duration(steps: CalculationSteps, factors: Factors, duration: Duration) -> tuple[str, Any]:
    symbol, load = ("λ", "principal") if _is_lrfd(factors) else ("CD", "shortest")
    why = "dead load alone" if duration.permanent else f"for the {load} load"
    return symbol, steps.given(symbol, why, duration.factor)


def bending(steps: CalculationSteps, span: Span, values: DesignValues, factors: Factors, duration: Duration) -> None:
    strength = steps.given("Fb", values.origins[0], values.bending, "MPa")
    symbols, factor = _duration(steps, factors, duration)
    strength *= factor
    if _is_lrfd(factors):
        symbols = f"φ·KF·{symbols}"
        strength *= steps.given("φ", "", factors["phi"]) * steps.given("KF", "", factors["k_f"])
    strength = steps.add("Fb*", f"{symbols}·Fb·CM", strength * steps.wet("CM", span, _WET["bending"]), "MPa")
    equation = f"min(((21 ft / L)·(12 in / d)·(5.125 in / bp))^{span.volume_exponent:g}, 1)"
    volume = steps.add("CV", equation, size_factor(span), remark=WIDEST_PIECE)
    least = np.minimum(volume, _stability(steps, span, values, factors, strength))
    modulus = steps.add("S", "b·d² / 6", span.section_modulus, "mm³")
    steps.add("M′", "Fb*·min(CV, CL)·S", strength * least * modulus, "kN·m")


def shear(steps: CalculationSteps, span: Span, values: DesignValues, factors: Factors, duration: Duration) -> None:
    strength = steps.given("Fv", values.origins[1], values.shear, "MPa")
    symbol, factor = _duration(steps, factors, duration)
    strength *= factor * steps.wet("CM", span, _WET["shear"])
    strength = _adjusted(steps, factors, _SHEAR, "F′v", f"{symbol}·Fv·CM", strength)
    steps.add("V′", "F′v·⅔·A", strength * steps.add("A", "b·d", span.area, "mm²") * 2 / 3, "kN")


def shear_factor(span: Span) -> float:
    """Return the greatest shear stress that the rule allows, over Fv."""
    return 1.0


def bearing(
    steps: CalculationSteps, span: Span, values: DesignValues, factors: Factors, duration: Duration, at: Bearing
) -> None:
    """It does not depend on the duration of the load."""
    strength = steps.given("Fc⊥", values.bearing_origin, values.bearing, "MPa") * steps.wet("CM", span, _BEARING["wet"])
    strength *= steps.choose(
        "Cb",
        (at.length >= 6 * inch - 1e-6, "the bearing is at least 6 in long", None),
        (min(at.to_end) < 3 * inch, "the bearing is within 3 in of the end", None),
        (True, "(lb + 0.375 in) / lb", (at.length + 0.375 * inch) / at.length),
    )
    strength = _adjusted(steps, factors, (_BEARING["phi"], _BEARING["k_f"]), "F′c⊥", "Fc⊥·CM·Cb", strength)
    steps.add("R′", "F′c⊥·Ab", strength * steps.add("Ab", "b·lb", span.width * at.length, "mm²"), "kN")
