"""Dependence by a copula of OpenTURNS, through Rosenblatt's transformation in the order of its variables."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import openturns as ot
from scipy import optimize, special

from reliab.errors import InputError
from reliab.probability.marginal import Array

FAMILIES = ("normal", "clayton", "gumbel", "frank")
TRUSTED_BETA = 5.5  # a copula works on probabilities, which lose their digits near 1
_EDGE = 7.0


@dataclass(frozen=True, eq=False)
class Copula:
    names: Sequence[str]
    distribution: ot.Distribution

    def __post_init__(self) -> None:
        if (dimension := self.distribution.getDimension()) != len(set(self.names)) or dimension != len(self.names):
            raise InputError(f"it has {dimension} dimensions. Name as many different `variables`, in their order.")
        if not self.distribution.isContinuous():
            raise InputError(
                "it has no density, so one variable fixes another. Write that one as a function of the other."
            )

    def among(self, names: Collection[str]) -> "Copula | None":
        """Return the copula of those of its variables that are among these, if there are two."""
        places = [i for i, name in enumerate(self.names) if name in names]
        if len(places) in (0, 1, len(self.names)):
            return self if places[1:] else None
        return Copula([self.names[i] for i in places], self.distribution.getMarginal(places))

    @cached_property
    def cholesky(self) -> Array | None:
        """For a normal copula the transformation is this matrix, which is exact in the tails too."""
        inner = self.distribution.getImplementation()
        if not isinstance(inner, ot.NormalCopula | ot.IndependentCopula):
            return None
        return np.linalg.cholesky(np.array(inner.getShapeMatrix()))

    def dependent(self, u: Array) -> Array:
        """Return standard normal variables that have this copula, from independent ones along the first axis."""
        if self.cholesky is not None:
            return np.tensordot(self.cholesky, u, 1)
        flat = u.reshape(len(u), -1)
        within = np.clip(np.nan_to_num(flat), -_EDGE, _EDGE)
        shares = special.ndtr(within)
        for i in range(1, len(u)):
            found = self.distribution.computeConditionalQuantile(ot.Point(shares[i]), ot.Sample(shares[:i].T.copy()))
            shares[i] = np.clip(np.array(found), 1e-300, 1 - 1e-16)
        z = special.ndtri(shares) + flat - within
        z[0] = flat[0]
        return z.reshape(u.shape)


def copula_of(joint: ot.Distribution) -> ot.Distribution:
    """Return the copula of a joint distribution, or a copula as it is."""
    if joint.isCopula():
        return joint
    if not (joint.isContinuous() or isinstance(joint.getImplementation(), ot.JointDistribution)):
        raise InputError(
            "a joint distribution that is not continuous has no unique copula. Build it as an ot.JointDistribution of "
            "its marginals and a copula."
        )
    return joint.getCopula()


def by_kendalls_tau(family: str, tau: float) -> ot.Distribution:
    """Return a copula of two variables."""
    if tau < 0 and family in ("clayton", "gumbel"):
        raise InputError(f'a {family} copula is for positive dependence. For a negative tau, use "frank" or "normal".')
    if abs(tau) < 1e-4:
        return ot.Distribution(ot.IndependentCopula(2))
    if family == "normal":
        rho = math.sin(math.pi * tau / 2)
        return ot.Distribution(ot.NormalCopula(ot.CorrelationMatrix(2, [1.0, rho, rho, 1.0])))
    if family == "frank":
        theta = optimize.brentq(lambda each: ot.FrankCopula(each).getKendallTau()[0, 1] - abs(tau), 1e-4, 200)
        return ot.Distribution(ot.FrankCopula(math.copysign(theta, tau)))
    return ot.Distribution(
        ot.ClaytonCopula(2 * tau / (1 - tau)) if family == "clayton" else ot.GumbelCopula(1 / (1 - tau))
    )
