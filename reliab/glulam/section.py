"""One cross-section as a transformed section. Compiled.

A lamination of thickness t breaks when M·E·(y + edge·t/2) / EI reaches its tensile strength: the stress at its
mid-depth, and the share `edge` of the further stress at its lower face. `thickness` and `height` (of the mid-depth,
above the tension face) describe what is left of each; a broken one has no thickness. Moments are per unit of width.

Wood yields in compression. If the elastic strain at the compression face is n times the yield strain when the tension
side breaks, the moment is the elastic one times (3n − 1) / (n(n + 1)), as in a homogeneous rectangle.
"""

import math

from reliab.glulam.draws import compiled
from reliab.probability.marginal import Array


@compiled
def transformed(moe: Array, thickness: Array, height: Array) -> tuple[float, float]:
    """Return the height of the neutral axis, and EI."""
    axial = first = second = 0.0
    for i in range(len(moe)):
        stiffness = moe[i] * thickness[i]
        axial += stiffness
        first += stiffness * height[i]
        second += stiffness * (height[i] ** 2 + thickness[i] ** 2 * (1 / 12))
    if axial <= 0:
        return 0.0, 0.0
    neutral = first / axial
    return neutral, second - first * neutral


@compiled
def weakest_link(
    moe: Array, strength: Array, thickness: Array, height: Array, edge: float, neutral: float, rigidity: float
) -> tuple[float, int]:
    """Return the moment that breaks the next lamination, and which one that is (−1 if none is left)."""
    stress, capacity, weakest = 0.0, 1.0, -1
    for i in range(len(moe)):
        if thickness[i] > 0:
            lever = neutral - height[i] + edge * thickness[i] / 2
            if weakest < 0:
                # The last lamination's mid-depth is the neutral axis, but its lower half is in tension.
                lever = max(lever, (neutral - height[i] + thickness[i] / 2) / 2)
            elif lever <= 0:
                break
            if moe[i] * lever * capacity > stress * strength[i]:
                stress, capacity, weakest = moe[i] * lever, strength[i], i
    return (rigidity * capacity / stress if weakest >= 0 else 0.0), weakest


@compiled
def after_yielding(elastic: float, yielding: float) -> float:
    """Return the moment under which the tension side has the stress of the `elastic` one."""
    return yielding * (3 - 4 / (elastic / yielding + 1)) if elastic > yielding else elastic


@compiled
def as_elastic(moment: float, yielding: float) -> float:
    """Return the inverse of `after_yielding`. No section carries three times its `yielding` moment."""
    if moment <= yielding:
        return moment
    return yielding * (yielding + moment) / (3 * yielding - moment) if moment < 3 * yielding else math.inf


@compiled
def collapse(moe: Array, strength: Array, thickness: Array, height: Array, enough: float) -> float:
    """Return the highest moment along the progressive rule's breaks, or stop as soon as it is past `enough`."""
    highest = 0.0
    while highest < enough:
        neutral, rigidity = transformed(moe, thickness, height)
        moment, weakest = weakest_link(moe, strength, thickness, height, 0.0, neutral, rigidity)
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
