"""One cross-section as a transformed section. Compiled.

A lamination breaks when the stress at its mid-depth, M·E·y / EI, reaches its tensile strength. `thickness`
and `height` (of the mid-depth, above the tension face) describe what is left of each; a broken one has no
thickness. Moments are per unit of width.
"""

import math

from reliab.glulam.draws import compiled
from reliab.probability.marginal import Array


@compiled
def next_break(moe: Array, strength: Array, thickness: Array, height: Array) -> tuple[float, int, float]:
    """Return the moment that breaks the next lamination, which one that is (−1 if none is left), and EI."""
    axial = first = second = 0.0
    for i in range(len(moe)):
        stiffness = moe[i] * thickness[i]
        axial += stiffness
        first += stiffness * height[i]
        second += stiffness * (height[i] ** 2 + thickness[i] ** 2 * (1 / 12))
    if axial <= 0:
        return 0.0, -1, 0.0
    neutral = first / axial
    rigidity = second - first * neutral
    stress, capacity, weakest = 0.0, 1.0, -1
    for i in range(len(moe)):
        if thickness[i] > 0:
            lever = neutral - height[i]
            if weakest < 0:
                # The last lamination's mid-depth is the neutral axis, but its lower half is in tension.
                lever = max(lever, (lever + thickness[i] / 2) / 2)
            elif lever <= 0:
                break
            if moe[i] * lever * capacity > stress * strength[i]:
                stress, capacity, weakest = moe[i] * lever, strength[i], i
    return rigidity * capacity / stress, weakest, rigidity


@compiled
def collapse(moe: Array, strength: Array, thickness: Array, height: Array, enough: float) -> float:
    """Return the highest moment along the sequence of breaks, or stop as soon as it is past `enough`."""
    highest = 0.0
    while highest < enough:
        moment, weakest, _ = next_break(moe, strength, thickness, height)
        if weakest < 0:
            break
        highest = max(highest, moment)
        thickness[weakest] = 0.0
    return highest


@compiled
def buckling_moment(moe: float, width: float, depth: float, length: float, coefficient: float) -> float:
    """Return the whole section's critical moment by Bender et al. (1985), eq. 4, with their G = 0.06·E."""
    if length <= 0 or width >= depth:
        return math.inf
    weak, strong = depth * width**3 / 12, width * depth**3 / 12
    torsion = 0.06 * 4 * weak * (1 - 0.63 * width / depth)
    return coefficient / length * moe * math.sqrt(weak * torsion / ((1 - weak / strong) * (1 - torsion / strong)))
