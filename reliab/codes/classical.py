"""Closed-form rules for size, allowable stress and fire, from before simulation. Sizes are in mm."""

import math

from scipy import optimize, special

from reliab.codes.figures import FIGURES

MARX_MOODY, MOE, COLLING = FIGURES["marx_moody"], FIGURES["moe"], FIGURES["colling"]
_INCH = 25.4


def bohannan_factor(depth: float, span: float, load_gap: float | None) -> float:
    """Return a beam's strength over the standard beam's: the ratio of depth·∫(M/Mmax)^18 dx, to the 1/18."""
    shape = MARX_MOODY["shape"]
    uniform = special.beta(0.5, shape + 1) / 2
    length = span * uniform if load_gap is None else load_gap + (span - load_gap) / (shape + 1)
    return float((math.prod(MARX_MOODY["standard"]) * uniform / (depth * length)) ** (1 / shape))


def height_factor(depth: float) -> float:
    """Return the Wood Handbook's height factor, as Moe (1961) gives it."""
    a, b, c = MOE["height"]
    return a * ((depth / _INCH) ** 2 + b) / ((depth / _INCH) ** 2 + c)


def colling_volume_factor(depth: float, span: float, failure: str) -> float:
    """Return eq. 6 of Colling et al. (1991) for failure in the "wood", or eq. 14 for a "joint"."""
    sizes = zip((depth, span), COLLING["standard"], COLLING[f"{failure}_exponents"])
    return math.prod((size / standard) ** -exponent for size, standard, exponent in sizes)


def colling_line(rule: str, value: float) -> float:
    """Return eq. 5 ("lamination"), eq. 12 ("joint_from_moe") or eq. 13 ("joint_from_density")."""
    intercept, slope = COLLING[rule]
    return intercept + slope * value


def imaizumi_minutes(width: float, depth: float, *, rate: float, sides: int, ratio: float) -> float:
    """Return the time at which the section modulus has charred to `ratio`, k/α, of what it was.

    (B − 2βt)(D − nβt)² = (k/α)·B·D², with n = 2 for four sides (Imaizumi's eqs. 1 and 2) and 1 for three.
    """
    if ratio >= 1:
        return 0.0
    faces = sides - 2

    def excess(char: float) -> float:
        return (1 - 2 * char / width) * (1 - faces * char / depth) ** 2 - ratio

    return float(optimize.brentq(excess, 0, min(width / 2, depth / faces))) / rate


def imaizumi_buckling_minutes(width: float, depth: float, *, rate: float, sides: int, slenderness: float) -> float:
    """Return the time at which width over depth has fallen to `slenderness`; for four sides, Imaizumi's eq. 3."""
    return max((width - slenderness * depth) / (rate * (2 - (sides - 2) * slenderness)), 0.0)


def lie_minutes(width: float, depth: float, *, sides: int, load_ratio: float) -> float:
    """Return Lie's 2.54·Z·b·(4 − b/d), in inches, with 2b/d for four sides. `load_ratio` is of the allowable."""
    z = 1.3 if load_ratio <= 0.5 else 0.7 + 0.3 / load_ratio
    return max(2.54 * z * width / _INCH * (4 - (sides - 2) * width / depth), 0.0)
