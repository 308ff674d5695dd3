"""Shear by the weakest link over the stressed volume (Mohadevan 2007, eqs. 5.4 and 5.5).

    strength = βt · block strength / (∫ (τ/τmax)^k dV)^(1/k),   with V in cubic inches

τ is parabolic over the depth, and follows the shear force along the span. The strength is the greatest shear
stress at failure, 1.5·V/(b·h), and is Weibull with the shape k.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
from scipy import special

from reliab import units
from reliab.glulam.beam import Geometry
from reliab.glulam.published import published
from reliab.notes import Note, Notes
from reliab.probability import fits
from reliab.probability.marginal import Marginal
from reliab.probability.samples import Sample, sample_of

DOUGLAS_FIR = published("shear")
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

    @staticmethod
    def of_sample(size: Geometry, sample: Sample) -> "TestSet":
        mean = float(fits.weibull(sample).mean)
        return TestSet(size=size, mean=mean, n=sample.n, n_censored=sample.n_censored, sample=sample)


@dataclass(frozen=True, kw_only=True)
class ShearModel:
    block_strength: float
    shape: float
    tests: tuple[TestSet, ...] = ()
    warnings: tuple[Note, ...] = ()
    notes: tuple[Note, ...] = ()  # on how it was found

    def strength(self, size: Geometry) -> Marginal:
        unit = Marginal(family="weibull", shape=self.shape)
        return unit.times(self.block_strength * block_to_beam(size, self.shape) / unit.mean)

    def test_rows(self) -> list[dict[str, Any]]:
        return [
            {"width_mm": each.size.width, "depth_mm": each.size.depth, "span_m": each.size.span / 1e3, "n": each.n}
            | {"n_censored": each.n_censored, "tested_mpa": each.mean}
            | {"model_mpa": self.block_strength * block_to_beam(each.size, self.shape)}
            for each in self.tests
        ]

    def record(self, notes: Notes) -> None:
        notes.extend(self.notes)
        text = (
            "The shear strength follows Weibull's weakest-link theory over the stressed volume, with a shape of "
            f"{self.shape:.3g}."
        )
        notes.record_assumption("shear-model", "shear", text, "Mohadevan (2007), eqs. 5.4 and 5.5")
        text = (
            "The shear stress is parabolic over the depth. The shear strength is independent of the bending strength."
        )
        notes.record_assumption("shear-stress", "shear", text)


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


def _published(given: dict[str, Any]) -> TestSet:
    size = Geometry(**{key: units.parse(given[key], "length") for key in ("width", "depth", "span", "load_gap")})
    return TestSet(size=size, mean=units.parse(given["mean"], "stress"), n=given["count"])


@lru_cache(maxsize=8)
def douglas_fir(shape: float = DOUGLAS_FIR["shape"]) -> ShearModel:
    text = "A beam without a named grade is given the shear strength of Douglas-fir with a core of grade D."
    model = calibrated(tuple(map(_published, DOUGLAS_FIR["tests"])), shape)
    own = (note for note in model.notes if note.code != "shear-shape")
    return replace(model, notes=(Note("shear-species", text, "assumed", "shear", DOUGLAS_FIR["source"]), *own))


def calibrated(tests: tuple[TestSet, ...], given: float | None, warnings: Sequence[Note] = ()) -> ShearModel:
    """Return the model of these tests, with the `given` shape or else with theirs."""
    (measured, behind), notes, warnings = measured_shape(tests), Notes(), list(warnings)
    # A few tests may show a wider scatter than the published one, but cannot show a narrower.
    shape = given or min(measured, SHAPES[1] if behind >= FEW else DOUGLAS_FIR["shape"])
    failures = [each.n - each.n_censored for each in tests]
    if sum(failures) < FEW:
        text = f"The shear strength is based on only {sum(failures)} shear failures"
        warnings += notes.warn(
            "few-tests",
            "shear",
            f"{text}, so its lower tail and β in shear are uncertain. Use more tests if shear governs.",
        )
    if behind and math.log(shape / measured) > 2 * 0.78 / math.sqrt(behind):  # two standard errors of ln(shape)
        text = (
            f"The shear tests scatter more than the Weibull shape of {shape:g} allows, so β is too high. Leave out "
            f"the key `shape`, to use their own shape of {measured:.2g}."
        )
        warnings += notes.warn("shear-scatter", "shear", text)
    if shape == DOUGLAS_FIR["shape"]:
        text = "The scatter of the shear strength is taken from Douglas-fir, because these tests do not give it."
        notes.record_assumption("shear-shape", "shear", text)
    elif not given:
        notes.note(
            "shear-shape", "shear", f"The shear tests give a Weibull shape of {measured:.3g}, but {shape:.3g} is used."
        )
    if shape < SHAPES[0]:
        notes.note(
            "shear-block",
            "shear",
            "With a Weibull shape below 4, the reported shear block strength has no physical meaning. The shear "
            "strength of the beams is still valid.",
        )
    # A set tells as much about the mean as it has shear failures.
    block = float(np.average([each.mean / block_to_beam(each.size, shape) for each in tests], weights=failures))
    return ShearModel(block_strength=block, shape=shape, tests=tests, warnings=tuple(warnings), notes=tuple(notes))
