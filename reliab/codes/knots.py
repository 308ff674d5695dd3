"""Strength ratios from knots (Marx and Moody 1981). Knot sizes are shares of the lamination's width.

    Ik/Ig = [Σ m·z + √(Σ (h·z)²)] / Σ z,      strength ratio = (1 + 3x)(1 − x)³(1 − x/2) at x = Ik/Ig

z is a lamination's part in the second moment of area (3i² − 3i + 1 for the i-th from the neutral axis), m the
mean knot and h the 99.5th percentile less the mean. In a mixed lay-up z is weighted by E about the transformed
section's axis; that follows the idea of ASTM D3737, and claims no conformity with it.
"""

import numpy as np

from reliab.probability.marginal import Array


def _parts(stiffness: Array, lower: Array, upper: Array) -> tuple[Array, float]:
    """Return each layer's bending stiffness, and the height of the neutral axis."""
    axial = stiffness * (upper - lower)
    neutral = float(axial @ (lower + upper) / 2 / axial.sum())
    return stiffness * ((upper - neutral) ** 3 - (lower - neutral) ** 3) / 3, neutral


def _whole(moe: Array) -> tuple[Array, float]:
    return _parts(moe, np.arange(len(moe)), np.arange(len(moe)) + 1.0)


def transformed_moe(moe: Array) -> float:
    return float(_whole(moe)[0].sum() * 12 / len(moe) ** 3)


def ik_over_ig(moe: Array, mean: Array, spread: Array) -> float:
    z, _ = _whole(moe)
    return float((mean @ z + np.linalg.norm(spread * z)) / z.sum())


def ik_strength_ratio(x: float) -> float:
    return (1 + 3 * x) * max(1 - x, 0.0) ** 3 * (1 - x / 2)


def method_a(moe: Array, largest: Array) -> float:
    """Return the ratio with the largest knots in line over the depth: 1 − knot for a single grade."""
    z, _ = _whole(moe)
    return float(1 - largest @ z / z.sum())


def method_b(moe: Array, largest: Array) -> float:
    """Return the ratio with each knot on its lamination's outer side, to the extreme fibre that remains."""
    z, neutral = _whole(moe)
    lower = np.arange(len(moe), dtype=float)
    below = lower + 0.5 <= neutral + 1e-9
    lower, upper = lower + largest * below, lower + 1 - largest * ~below
    left, axis = _parts(moe, lower, upper)
    return float(left.sum() / (axis - lower[0]) / (z.sum() / neutral))


def outer_fibre(moe: Array) -> float:
    """Return the nominal stress M/S over the true stress at the tension face."""
    return transformed_moe(moe) / moe[0] * (len(moe) / 2) / _whole(moe)[1]
