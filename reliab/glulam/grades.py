"""A grade of laminating lumber.

A board has one E and one strength level, from two standard normals z (that of E) and z':

    ln level = b0 + b1·E + shared·z + √(own² + k·E)·z'

Along the board, a piece of length ℓ has the strength level · (X · gauge/ℓ)^(1/shape), with X exponential:
a Weibull variable, so that the weakest of several short pieces is distributed as one long piece.
"""

import math
from dataclasses import dataclass

from reliab.errors import InputError
from reliab.probability.marginal import Marginal, shape_for

MOST_LENGTHS = 16  # of the boards of one grade


@dataclass(frozen=True, kw_only=True)
class Wood:
    b0: float
    b1: float = 0.0
    shared: float = 0.0
    own: float = 0.0
    k: float = 0.0
    shape: float = math.inf  # no variation along the board
    gauge: float
    # Shape and location of the tested strength, for the length adjustment of Bender et al. (1985), eq. 16.
    stretch: tuple[float, float] | None = None


@dataclass(frozen=True, kw_only=True)
class BoardLengths:
    """Stock lengths with their shares by count or, with `sigma`, one lognormal length with that median."""

    lengths: tuple[float, ...]
    shares: tuple[float, ...] = (1.0,)
    sigma: float = 0.0

    @property
    def mean(self) -> float:
        median = sum(length * share for length, share in zip(self.lengths, self.shares)) / sum(self.shares)
        return median * math.exp(self.sigma**2 / 2)


@dataclass(frozen=True, kw_only=True)
class Laminating:
    """What its neighbours make of a piece whose free tensile strength is s.

    That is either factor·s, or by the law s·max(1, (strength/s)^exponent): they help a weak piece the most.
    """

    factor: float = 1.0
    strength: float = 1.0
    exponent: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Grade:
    name: str
    moe: Marginal  # lognormal or Weibull
    wood: Wood
    joint: Marginal | None  # Weibull
    boards: BoardLengths
    laminating: Laminating
    joint_laminating: Laminating
    proof_load: float = 0.0
    joint_proof_load: float = 0.0

    @property
    def joint_hazard(self) -> float:
        """−ln of the share of the joints that bear their proof load."""
        joint = self.joint
        return (max(self.joint_proof_load - joint.location, 0) / joint.scale) ** joint.shape if joint else 0.0


def wood_from_tests(
    moe: Marginal, *, mean: float, sd: float, gauge: float, length_effect: float, correlation: float
) -> tuple[Wood, list[str]]:
    """Return wood whose pieces of length `gauge` have this mean, sd and correlation with E.

    The remarks say where a figure was out of the model's reach, and what stands in its place.
    """
    remarks = []
    cov, shape = sd / mean, length_effect
    along = Marginal(family="weibull", shape=shape)
    if cov < along.sd / along.mean:
        shape = float(shape_for("weibull", cov))
        along = Marginal(family="weibull", shape=shape)
        remarks.append(
            f"The grade's CoV of {cov:.1%} is too small for a length effect of k = {length_effect:.3g}. The Weibull "
            f"shape along a board was raised to {shape:.3g}, which weakens the length effect."
        )
    sigma = math.sqrt(max(math.log((1 + cov**2) / (1 + (along.sd / along.mean) ** 2)), 0.0))
    if moe.family != "lognormal" and correlation:
        raise InputError("a Weibull moe needs `regression`, or `correlation = 0`, beside it.")
    link = 0.0
    if correlation:
        # Pearson's ρ between E and the tested strength is (exp(link·σ·σE) − 1) / spread.
        spread = math.sqrt(math.expm1(moe.shape**2)) * cov
        least, most = (math.expm1(end * sigma * moe.shape) / spread for end in (-1, 1))
        reached = min(max(correlation, least), most)
        link = math.log1p(reached * spread) / (sigma * moe.shape) if sigma > 1e-6 else 0.0
        if reached != correlation:
            remarks.append(
                f"The grade's distributions cannot have a correlation of {correlation:.2f} between MOE and strength, "
                f"so {reached:.2f} is used."
            )
    wood = Wood(
        b0=math.log(mean / along.mean) - sigma**2 / 2,
        shared=sigma * link,
        own=sigma * math.sqrt(max(1 - link**2, 0.0)),
        shape=shape,
        gauge=gauge,
    )
    return wood, remarks


def wood_from_regression(
    *, b0: float, b1: float, k: float, unit: float, gauge: float, stretch: tuple[float, float] | None
) -> Wood:
    """Return wood by ln(strength) = b0 + b1·E + ε, Var ε = k·E, whose stresses are in `unit` MPa."""
    return Wood(b0=b0 + math.log(unit), b1=b1 / unit, k=k / unit, gauge=gauge, stretch=stretch)
