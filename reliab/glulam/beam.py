"""The size and the loading of a beam, and the lay-up model for building virtual ones."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from reliab.errors import InputError
from reliab.glulam.grades import Grade
from reliab.probability.marginal import Array

# What ends a beam: the break of its outer tension lamination, the collapse of a whole section, or any break.
Failure = Literal["outer", "outer-elastic", "progressive", "first"]
OUTER = ("outer", "outer-elastic")
_NEGLIGIBLE = 1e-3  # of the greatest moment


@dataclass(frozen=True, kw_only=True)
class Geometry:
    """Sizes in mm. `load_gap` is the distance between two equal point loads, or None for a uniform load."""

    width: float
    depth: float
    span: float
    load_gap: float | None = None

    @property
    def section_modulus(self) -> float:
        return self.width * self.depth**2 / 6

    @property
    def volume(self) -> float:
        return self.width * self.depth * self.span


def load_gap_of(loading: str, gap: float | None, span: float) -> float | None:
    if loading != "two-point":
        return span / 3 if loading == "third-point" else None
    if gap is None or gap >= span:
        raise InputError('"two-point" loading needs a load_gap, the distance between the loads, under the span.')
    return float(gap)


@dataclass(frozen=True)
class MomentDiagram:
    """The moments at `x` from the left end, as shares of the greatest. Sagging is positive."""

    x: tuple[float, ...]
    shares: tuple[float, ...]

    @staticmethod
    def of(x: Array, moments: Array) -> "MomentDiagram":
        return MomentDiagram(tuple(x.tolist()), tuple((moments / np.abs(moments).max()).tolist()))


@dataclass(frozen=True, kw_only=True)
class LayupModel:
    geometry: Geometry
    laminations: tuple[Grade, ...]  # from the bottom, which is the tension face in sagging
    zone_length: float  # over which a broken lamination carries nothing
    failure: Failure
    joint_stagger: float = 0.0  # the least distance between joints in neighbouring tension laminations
    yield_strain: float = 0.0  # the mean, in compression; zero for wood that stays elastic
    run_cov: float = 0.0  # of the MOE between production runs
    run_correlation: float = 0.0  # of that with the beam's strength
    diagram: MomentDiagram | None = None  # in place of the simple span and the loading of the `geometry`

    @property
    def length(self) -> float:
        return self.diagram.x[-1] if self.diagram else self.geometry.span

    @property
    def signs(self) -> list[bool]:
        """Whether it is hogging, for each sign of moment that the beam has."""
        shares = self.diagram.shares if self.diagram else (1.0,)
        return [False] * (max(shares) > _NEGLIGIBLE) + [True] * (min(shares) < -_NEGLIGIBLE)

    @property
    def within_run(self) -> "LayupModel":
        return replace(self, run_cov=0.0)

    @property
    def stressed_length(self) -> float:
        """The length at full stress, for Bender's eq. 16: between the loads, or by his eq. 17 L − 15·depth.

        Eq. 17 reaches zero on stocky beams, so neither is taken under the fifth of the span that he tested.
        """
        span, gap = self.geometry.span, self.geometry.load_gap
        return max(span - 15 * self.geometry.depth if gap is None else gap, span / 5)
