"""Shear by the weakest link over the stressed volume (Mohadevan 2007, eqs. 5.4 and 5.5).

    strength = βt · block strength / (∫ (τ/τmax)^k dV)^(1/k),   with V in cubic inches

τ is parabolic over the depth, and follows the shear force along the span. The strength is the greatest shear
stress at failure, 1.5·V/(b·h), and is Weibull with the shape k.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from reliab.glulam.beam import Geometry
from reliab.probability import fits
from reliab.probability.marginal import Marginal
from reliab.probability.samples import Sample, sample_of

_CUBIC_INCH = 25.4**3
SHAPES = (4.0, 10.0)  # the range in which eq. 5.5 holds
FEW = 19  # shear failures


def block_to_beam(size: Geometry, shape: float) -> float:
    """Return the shear strength of the beam over that of a standard block."""
    unit_volume = 1.333 + 0.336 * (shape - 4) if shape <= 8 else 2.678 + 0.251 * (shape - 8)
    over_depth = special.beta(0.5, shape + 1) / 2
    length = size.span / (shape + 1) if size.load_gap is None else size.span - size.load_gap
    return float(unit_volume / (size.width * size.depth * over_depth * length / _CUBIC_INCH) ** (1 / shape))


@dataclass(frozen=True, kw_only=True)
class TestSet:
    """Beams of one size and loading, and their mean shear strength."""

    size: Geometry
    mean: float
    n: int
    n_censored: int = 0
    sample: Sample | None = None  # the single results, where they are known


@dataclass(frozen=True, kw_only=True)
class ShearModel:
    block_strength: float
    shape: float
    tests: tuple[TestSet, ...] = ()
    doubts: tuple[str, ...] = ()

    def strength(self, size: Geometry) -> Marginal:
        unit = Marginal(family="weibull", shape=self.shape)
        return unit.times(self.block_strength * block_to_beam(size, self.shape) / unit.mean)


def measured_shape(tests: tuple[TestSet, ...]) -> tuple[float, int]:
    """Return the shape of all single results, each over its own set's mean, and the failures that it rests on."""
    values, censored = [], []
    for each in tests:
        if each.sample:
            values += [
                each.sample.failures / each.mean,
                np.repeat(each.sample.survivors, each.sample.counts) / each.mean,
            ]
            censored += [False] * len(each.sample.failures) + [True] * each.n_censored
    if not values:
        return math.inf, 0
    pooled = sample_of(np.concatenate(values), np.array(censored))
    return float(fits.weibull(pooled).shape), len(pooled.failures)


def shape_from(measured: float, failures: int, published: float) -> float:
    """A few tests may show a wider scatter than the `published` one, but cannot show a narrower."""
    return min(measured, SHAPES[1] if failures >= FEW else published)


def contradicts(measured: float, failures: int, shape: float) -> bool:
    """Whether the tests scatter more than `shape` allows, by two standard errors of 0.78/√n on its logarithm."""
    return failures > 0 and math.log(shape / measured) > 2 * 0.78 / math.sqrt(failures)


def calibrated(tests: tuple[TestSet, ...], shape: float, doubts: tuple[str, ...]) -> ShearModel:
    blocks = [each.mean / block_to_beam(each.size, shape) for each in tests]
    # A set tells as much about the mean as it has shear failures.
    block = float(np.average(blocks, weights=[each.n - each.n_censored for each in tests]))
    return ShearModel(block_strength=block, shape=shape, tests=tests, doubts=doubts)
