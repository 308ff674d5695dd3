"""The resistances of EN 1995-1-1.

MRd = kmod·kh·kcrit·fm,k·W / γM        VRd = kmod·fv,k·⅔·kcr·A / γM
"""

import math

import numpy as np

from reliab.codes.formats import Factors
from reliab.codes.glulam.steps import FIGURES, CalculationSteps, DesignValues, Duration, Span

_KMOD = FIGURES["eurocode"]["k_mod"]
_CRACKED = 0.67  # kcr


def slenderness(span: Span) -> float:
    """This code sets no limit on it."""
    return 0.0


def size_factor(span: Span) -> float:
    return min(max((600 / span.depth) ** 0.1, 1.0), 1.1)


def over_listed(cov: float) -> float:
    return 1.0


def _kmod(steps: CalculationSteps, span: Span, duration: Duration) -> float:
    case = f"{'permanent' if duration.permanent else 'variable'} load, service class"
    if not span.wet:
        return steps.given("kmod", f"{case} 1", duration.factor)
    wet = float(np.interp(duration.factor, _KMOD["dry"], _KMOD["wet"]))
    return steps.given("kmod", f"{case} 3, where class 1 has {duration.factor:g}", wet)


def _stability(steps: CalculationSteps, span: Span, values: DesignValues) -> float:
    if not span.unbraced:
        return steps.given("kcrit", "braced along its whole length", 1.0)
    moe = steps.given("E0,05", values.origins[2], values.stability, "MPa")
    ratio, moment = (1.0, "a constant moment between braces") if span.between_braces else (0.9, "a uniform load")
    remark = f"for {moment}, with the load on the top edge"
    length = steps.add("lef", f"{ratio:.1f}·lu + 2·d", ratio * span.unbraced + 2 * span.depth, "m", remark=remark)
    critical = 0.78 * span.width**2 * moe / (span.depth * length)
    steps.add("σcrit", "0.78·b²·E0,05 / (d·lef)", critical, "MPa")
    slender = steps.add("λrel", "√(fm,k / σcrit)", math.sqrt(values.bending / critical))
    if slender <= 0.75:
        return steps.given("kcrit", "λrel is at most 0.75", 1.0)
    if slender <= 1.4:
        return steps.add("kcrit", "1.56 − 0.75·λrel", 1.56 - 0.75 * slender)
    return steps.add("kcrit", "1 / λrel²", slender**-2)


def bending(span: Span, values: DesignValues, factors: Factors, duration: Duration) -> CalculationSteps:
    steps = CalculationSteps()
    strength = steps.given("fm,k", values.origins[0], values.bending, "MPa") * _kmod(steps, span, duration)
    if values.at_size:
        strength *= steps.given("kh", "the strength already applies to this depth", 1.0)
    else:
        strength *= steps.add("kh", "min(max((600 mm / d)^0.1, 1), 1.1)", size_factor(span))
    strength = steps.add("fm,d", "kmod·kh·fm,k / γM", strength / steps.given("γM", "", factors["gamma_m"]), "MPa")
    moment = strength * _stability(steps, span, values) * steps.add("W", "b·d² / 6", span.section_modulus, "mm³")
    steps.add("MRd", "kcrit·fm,d·W", moment, "kN·m")
    return steps


def shear(span: Span, values: DesignValues, factors: Factors, duration: Duration) -> CalculationSteps:
    steps = CalculationSteps()
    strength = steps.given("fv,k", values.origins[1], values.shear, "MPa") * _kmod(steps, span, duration)
    strength = steps.add("fv,d", "kmod·fv,k / γM", strength / steps.given("γM", "", factors["gamma_m"]), "MPa")
    area = steps.given("kcr", "", _CRACKED) * steps.add("A", "b·d", span.area, "mm²")
    steps.add("VRd", "fv,d·⅔·kcr·A", strength * area * 2 / 3, "kN")
    return steps


def shear_factor(span: Span) -> float:
    """Return the greatest shear stress on the whole width that the rule allows, over fv,k."""
    return _CRACKED
