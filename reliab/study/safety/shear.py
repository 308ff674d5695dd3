"""`[shear]`: each beam's shear strength by the weakest link, from a block strength that tests calibrate."""

from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from reliab.codes.specified import specified_strength
from reliab.errors import InputError, located
from reliab.glulam.beam import Geometry
from reliab.glulam.published import published
from reliab.glulam.shear import SHAPES, block_to_beam
from reliab.probability import fits
from reliab.probability.marginal import Marginal
from reliab.study.beams.beams import Beam, Loading, Size, Tests, chosen_beams, load_gap
from reliab.study.beams.specified import settings, specified_columns
from reliab.study.beams.strength_fits import Summary
from reliab.study.core.columns import ColumnKeys, in_mpa, read_column
from reliab.study.core.context import Context, Job, shared
from reliab.study.core.fields import Distance, Section, Strength

_DOUGLAS_FIR = published("shear")
_STRENGTHS = ("0.5 MPa", "30 MPa")


class ShearTests(Size):
    """A set of beams of one size. Their strength is the greatest shear stress at failure, 1.5·V/(b·h)."""

    loading: Loading
    load_gap: Distance | None = None
    strength: ColumnKeys | None = None
    """The single results; beams that broke in bending are `censored`."""
    mean: Strength | None = None
    """Or the set's mean, with the `count` of its beams."""
    count: Tests | None = None

    @model_validator(mode="after")
    def _one_source(self) -> "ShearTests":
        if self.mean:
            self.require("count", why="Say how many beams the mean is of.")
        return self.require_one("strength", "mean")


class ShearKeys(Section):
    tests: Annotated[list[ShearTests], Field(min_length=1, max_length=100)] | None = None
    """By default Mohadevan's two sets of shallow Douglas-fir beams."""
    block_strength: Strength | None = None
    """The mean strength of a standard shear block, in place of `tests`."""
    shape: Annotated[float, Field(ge=SHAPES[0], le=SHAPES[1])] = _DOUGLAS_FIR["shape"]

    @model_validator(mode="after")
    def _one_source(self) -> "ShearKeys":
        if self.tests:
            self.forbid("block_strength", why="the tests calibrate it.")
        return self


@dataclass(frozen=True, kw_only=True)
class ShearModel:
    block_strength: float
    shape: float
    n: int
    tests: pd.DataFrame
    doubts: tuple[str, ...] = ()

    def strength(self, size: Geometry) -> Marginal:
        unit = Marginal(family="weibull", shape=self.shape)
        return unit.times(self.block_strength * block_to_beam(size, self.shape) / unit.mean)


@shared
def shear_model(context: Context) -> ShearModel:
    keys: ShearKeys = context.study.shear
    context.basis(
        "shear",
        f"Shear strength is Weibull with shape {keys.shape:g}, by the weakest link over the stressed volume.",
        "Mohadevan (2007), eqs. 5.4 and 5.5",
    )
    context.basis(
        "shear",
        "Shear stress is parabolic over the depth, and shear strength independent of bending strength.",
    )
    if keys.block_strength:
        return ShearModel(
            block_strength=keys.block_strength,
            shape=keys.shape,
            n=settings(context).tests,
            tests=pd.DataFrame(),
        )
    if not keys.tests:
        context.basis(
            "shear",
            "Every beam has the shear strength of Douglas-fir with a grade D core.",
            _DOUGLAS_FIR["source"],
            True,
        )
    rows, doubts = [], list[str]()
    for i, tests in enumerate(keys.tests or [ShearTests.model_validate(each) for each in _DOUGLAS_FIR["tests"]]):
        with located(f"tests[{i + 1}]"):
            rows.append(_test_set(tests, keys.shape, context, doubts))
    table = pd.DataFrame(rows)
    # A set tells as much about the mean as it has shear failures.
    block = float(np.average(table["tested_mpa"] / table["ratio"], weights=table["n"] - table["n_censored"]))
    table["model_mpa"] = block * table.pop("ratio")
    return ShearModel(
        block_strength=block, shape=keys.shape, n=int(table["n"].sum()), tests=table, doubts=tuple(doubts)
    )


def _test_set(keys: ShearTests, shape: float, context: Context, doubts: list[str]) -> dict[str, Any]:
    size = keys.geometry(load_gap(keys.loading, keys.load_gap, keys.span))
    mean, n, censored = keys.mean, keys.count, 0
    if keys.strength:
        column = read_column(keys.strength, context, "shear")
        sample = fits.sample_of(in_mpa(column.table, keys.strength, column.values, _STRENGTHS), column.censored)
        mean, n, censored = fits.weibull(sample).mean, sample.n, sample.n_censored
        doubts += column.doubts
    if mean is None or mean > 30:
        raise InputError("a shear strength over 30 MPa is not wood's. Give the shear stress at failure.")
    sizes = {"width_mm": size.width, "depth_mm": size.depth, "span_m": size.span / 1e3}
    return {
        **sizes,
        "n": n,
        "n_censored": censored,
        "tested_mpa": float(mean),
        "ratio": block_to_beam(size, shape),
    }


def prepare(keys: ShearKeys, context: Context) -> Job:
    model, cap = shear_model(context), settings(context).cap
    context.basis(
        "shear",
        "The specified shear strength takes the factors for bending, and holds for this size and loading only.",
    )

    def row(beam: Beam) -> dict[str, Any]:
        strength = model.strength(beam.geometry)
        r05 = float(strength.quantile(0.05))
        figures = Summary(mean=float(strength.mean), cov=float(strength.sd / strength.mean), r05=r05)
        columns = specified_columns(
            model.n,
            figures,
            lambda: specified_strength(r05, figures.cov, model.n, size_factor=1.0, cap=cap),
            model.doubts,
        )
        return {
            "beam": beam.name,
            "loading": beam.loading,
            "volume_m3": beam.geometry.volume / 1e9,
            "block_mpa": float(model.block_strength),
            **columns,
        }

    beams = chosen_beams(context)
    return lambda: {"shear": pd.DataFrame(map(row, beams)), "shear_tests": model.tests}
