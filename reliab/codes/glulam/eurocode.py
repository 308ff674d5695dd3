"""The resistances of EN 1995-1-1.

MRd = kmod·kh·kcrit·fm,k·W / γM        VRd = kmod·fv,k·⅔·kcr·A / γM        FRd = kmod·kc,90·fc,90,k·b·lef / γM
"""

from typing import Any

import numpy as np

from reliab.codes.formats import Factors
from reliab.codes.glulam.steps import FIGURES, Bearing, CalculationSteps, DesignValues, Duration, Span

_KMOD, _BEARING = FIGURES["eurocode"]["k_mod"], FIGURES["eurocode"]["bearing"]
_CRACKED = 0.67  # kcr


def slenderness(span: Span) -> float:
    """This code sets no limit on it."""
    return 0.0


def size_factor(span: Span) -> float:
    return min(max((600 / span.depth) ** 0.1, 1.0), 1.1)


def over_listed(cov: float) -> float:
    return 1.0


def _kmod(steps: CalculationSteps, span: Span, duration: Duration) -> Any:
    case = f"{'permanent' if duration.permanent else 'variable'} load, service class"
    if not span.wet:
        return steps.given("kmod", f"{case} 1", duration.factor)
    wet = np.interp(duration.factor, _KMOD["dry"], _KMOD["wet"])
    return steps.given("kmod", f"{case} 3, where class 1 has {np.max(duration.factor):g}", wet)


def _stability(steps: CalculationSteps, span: Span, values: DesignValues) -> Any:
    if not np.any(span.unbraced):
        return steps.given("kcrit", "braced along its whole length", 1.0)
    moe = steps.given("E0,05", values.origins[2], values.stability, "MPa")
    ratio, moment = (0.8, "a point load at midspan") if span.loading == "central" else (0.9, "a uniform load")
    if span.between_braces:
        ratio, moment = 1.0, "a constant moment between braces"
    more, edge = (0, "a braced edge") if span.loaded_edge_held else (2, "the top edge")
    equation, remark = f"{ratio:.1f}·lu" + " + 2·d" * bool(more), f"for {moment}, with the load on {edge}"
    length = steps.add("lef", equation, ratio * span.unbraced + more * span.depth, "m", remark=remark)
    critical = 0.78 * span.width**2 * moe / (span.depth * length)
    steps.add("σcrit", "0.78·b²·E0,05 / (d·lef)", critical, "MPa")
    slender = steps.add("λrel", "√(fm,k / σcrit)", np.sqrt(values.bending / critical))
    return steps.choose(
        "kcrit",
        (slender <= 0.75, "λrel is at most 0.75", None),
        (slender <= 1.4, "1.56 − 0.75·λrel", 1.56 - 0.75 * slender),
        (True, "1 / λrel²", slender**-2),
    )


def bending(steps: CalculationSteps, span: Span, values: DesignValues, factors: Factors, duration: Duration) -> None:
    strength = steps.given("fm,k", values.origins[0], values.bending, "MPa") * _kmod(steps, span, duration)
    if values.at_size:
        strength *= steps.given("kh", "the strength already applies to this depth", 1.0)
    else:
        strength *= steps.add("kh", "min(max((600 mm / d)^0.1, 1), 1.1)", size_factor(span))
    strength = steps.add("fm,d", "kmod·kh·fm,k / γM", strength / steps.given("γM", "", factors["gamma_m"]), "MPa")
    moment = strength * _stability(steps, span, values) * steps.add("W", "b·d² / 6", span.section_modulus, "mm³")
    steps.add("MRd", "kcrit·fm,d·W", moment, "kN·m")


def shear(steps: CalculationSteps, span: Span, values: DesignValues, factors: Factors, duration: Duration) -> None:
    strength = steps.given("fv,k", values.origins[1], values.shear, "MPa") * _kmod(steps, span, duration)
    strength = steps.add("fv,d", "kmod·fv,k / γM", strength / steps.given("γM", "", factors["gamma_m"]), "MPa")
    area = steps.given("kcr", "", _CRACKED) * steps.add("A", "b·d", span.area, "mm²")
    steps.add("VRd", "fv,d·⅔·kcr·A", strength * area * 2 / 3, "kN")


def shear_factor(span: Span) -> float:
    """Return the greatest shear stress on the whole width that the rule allows, over fv,k."""
    return _CRACKED


def bearing(
    steps: CalculationSteps, span: Span, values: DesignValues, factors: Factors, duration: Duration, at: Bearing
) -> None:
    strength = steps.given("fc,90,k", values.bearing_origin, values.bearing, "MPa") * _kmod(steps, span, duration)
    strength = steps.add("fc,90,d", "kmod·fc,90,k / γM", strength / steps.given("γM", "", factors["gamma_m"]), "MPa")
    spread = sum(min(_BEARING["spread"], end, at.length, force / 2) for end, force in zip(at.to_end, at.to_force))
    remark = f"(a is up to {_BEARING['spread']} mm on each side)"
    length = steps.add("lb,ef", "lb + a", at.length + spread, "mm", remark=remark, a=(spread, "mm"))
    if at.length <= _BEARING["longest"] and min(at.to_force) >= 2 * span.depth:
        factor = steps.given("kc,90", "glulam on discrete supports", _BEARING["k_c90"])
    else:
        factor = steps.given("kc,90", "the bearing is long, or another support or a point load is within 2·d", 1.0)
    steps.add("FRd", "kc,90·fc,90,d·b·lb,ef", factor * strength * span.width * length, "kN")
