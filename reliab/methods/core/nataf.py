"""The Nataf model: the normal correlation r that gives two variables their Pearson correlation ρ.

ρ = E[(x₁(z₁) − μ₁)(x₂(z₂) − μ₂)] / (σ₁σ₂), over standard normals z₁, z₂ with correlation r
"""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy import optimize

from reliab.errors import InputError
from reliab.probability.marginal import Array, Marginal

Correlation = tuple[str, str, float]

_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(64)
_WEIGHTS = _WEIGHTS / _WEIGHTS.sum()


def pearson(first: Marginal, second: Marginal, r: float) -> float:
    """Return the correlation of two variables whose standard normal images have the correlation `r`."""
    x, y = first.at(_NODES), second.at(_NODES)
    paired = second.at(r * _NODES[:, None] + np.sqrt(1 - r**2) * _NODES) @ _WEIGHTS
    x, y, paired = x - x @ _WEIGHTS, y - y @ _WEIGHTS, paired - y @ _WEIGHTS
    return float((x * paired) @ _WEIGHTS / np.sqrt((x**2 @ _WEIGHTS) * (y**2 @ _WEIGHTS)))


def normal_correlation(first: Marginal, second: Marginal, rho: float) -> float:
    if first.family == second.family == "normal":
        return rho
    return float(optimize.brentq(lambda r: pearson(first, second, r) - rho, -1, 1, xtol=1e-14))


def copula_correlation(variables: Mapping[str, Marginal], pairs: Sequence[Correlation]) -> Array:
    """Return the correlation matrix of z. Refuse correlations that no joint distribution has."""
    position = {name: i for i, name in enumerate(variables)}
    matrix = np.eye(len(variables))
    for a, b, rho in pairs:
        if variables[a].is_discrete or variables[b].is_discrete:
            raise InputError(f"{a} or {b} is discrete, and a correlation needs continuous variables. Use a `copula`.")
        if not np.isfinite(variables[a].sd + variables[b].sd).all():
            raise InputError(f"{a} or {b} has no finite standard deviation, and so no correlation. Leave it out.")
        least, most = (pearson(variables[a], variables[b], r) for r in (-1.0, 1.0))
        if not least + 1e-9 < rho < most - 1e-9:
            raise InputError(
                f"no joint distribution gives {a} and {b} a correlation of {rho:g}. With these marginals it "
                f"must lie strictly between {least:.3f} and {most:.3f}."
            )
        r = normal_correlation(variables[a], variables[b], rho)
        matrix[position[a], position[b]] = matrix[position[b], position[a]] = r
    if len(matrix) and np.linalg.eigvalsh(matrix)[0] < 1e-10:
        raise InputError(
            "no joint distribution of the Nataf kind has all these correlations at once: their matrix is not "
            "positive definite. Weaken some, or give the pairs that are missing."
        )
    return matrix
