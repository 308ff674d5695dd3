"""`[shear]`: each beam's shear strength by the weakest link, from a block strength that tests calibrate."""

from typing import Annotated, Any

import pandas as pd
from pydantic import Field, model_validator

from reliab.codes.specified import specified_strength
from reliab.errors import InputError, located
from reliab.glulam import shear
from reliab.glulam.published import published
from reliab.glulam.shear import SHAPES, ShearModel, TestSet, block_to_beam
from reliab.members.member import span_of
from reliab.members.strength import summarise
from reliab.probability import fits
from reliab.probability.marginal import Marginal
from reliab.probability.samples import sample_of
from reliab.study.beams.beam_keys import Loading, Size, Tests
from reliab.study.beams.beams import Beam, chosen_beams, load_gap
from reliab.study.beams.specified import settings, specified_columns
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
    shape: Annotated[float, Field(ge=SHAPES[0], le=SHAPES[1])] | None = None
    """Of the Weibull: by default that of the tests' single results, or without any 6.5."""

    @model_validator(mode="after")
    def _one_source(self) -> "ShearKeys":
        if self.tests:
            self.forbid("block_strength", why="the tests calibrate it.")
        return self

    def completed(self, study: Any, basis: Any) -> "ShearKeys":
        measured = any(each.strength for each in self.tests or ())
        return self if measured else self.with_defaults(shape=_DOUGLAS_FIR["shape"])


def _by_grade(context: Context, beam: Beam) -> bool:
    keys = context.study.shear
    own = keys and (keys.present("tests", "block_strength") or keys.changed(shape=_DOUGLAS_FIR["shape"]))
    return bool(beam.grade and not own)


def shear_of(context: Context, beam: Beam) -> ShearModel | Marginal:
    """Return a named grade's shear strength from its listed one, unless the study has figures of its own."""
    if not (beam.grade and _by_grade(context, beam)):
        return shear_model(context)
    text = (
        "Its shear strength is lognormal, and independent of its bending strength. It has the same CoV, and stands to "
        "the code's shear resistance as that does to the code's bending resistance."
    )
    context.basis("grade-shear", f"beam {beam.name}", text)
    return beam.grade.shear_strength(span_of(beam.geometry))


@shared
def shear_model(context: Context) -> ShearModel:
    keys: ShearKeys = context.study.shear or ShearKeys().completed(context.study, context.chosen_basis)
    if keys.block_strength:
        model = ShearModel(block_strength=keys.block_strength, shape=keys.shape or _DOUGLAS_FIR["shape"])
    else:
        model = _from_tests(keys, context)
    text = f"Shear strength is Weibull with shape {model.shape:.3g}, by the weakest link over the stressed volume."
    context.basis("shear-model", "shear", text, "Mohadevan (2007), eqs. 5.4 and 5.5")
    text = "Shear stress is parabolic over the depth, and shear strength independent of bending strength."
    context.basis("shear-stress", "shear", text)
    return model


def _from_tests(keys: ShearKeys, context: Context) -> ShearModel:
    if not keys.tests:
        context.basis(
            "shear-species",
            "shear",
            "A beam of no named grade has the shear strength of Douglas-fir with a grade D core.",
            _DOUGLAS_FIR["source"],
            True,
        )
    sets, doubts = [], list[str]()
    for i, tests in enumerate(keys.tests or [ShearTests.model_validate(each) for each in _DOUGLAS_FIR["tests"]]):
        with located(f"tests[{i + 1}]"):
            sets.append(_test_set(tests, context, doubts))
    measured, behind = shear.measured_shape(tuple(sets))
    shape = keys.shape or shear.shape_from(measured, behind, _DOUGLAS_FIR["shape"])
    if (failures := sum(each.n - each.n_censored for each in sets)) < shear.FEW:
        few = f"Only {failures} shear failures stand behind the shear strength, which says little about its lower tail."
        doubts += context.warn("few-tests", "shear", few)
    if shear.contradicts(measured, behind, shape):
        wider = f"The shear tests have a shape of {measured:.2g}, not {shape:g}, so β is too high. Leave `shape` out."
        doubts += context.warn("shear-scatter", "shear", wider)
    if keys.tests and shape == _DOUGLAS_FIR["shape"]:
        context.basis(
            "shear-shape", "shear", "The scatter of shear strength is that of Douglas-fir, not of these tests."
        )
    elif not keys.shape:
        context.note("shear-shape", "shear", f"The shear tests give a shape of {measured:.3g}; {shape:.3g} is used.")
    if shape < SHAPES[0]:
        context.note("shear-block", "shear", "Under a shape of 4 the block strength is nominal. The beams' is not.")
    return shear.calibrated(tuple(sets), shape, tuple(doubts))


def _test_set(keys: ShearTests, context: Context, doubts: list[str]) -> TestSet:
    size = keys.geometry(load_gap(keys.loading, keys.load_gap, keys.span))
    mean, n, censored, sample = keys.mean, keys.count, 0, None
    if keys.loading != "two-point":
        context.unused("shear", 'it needs loading = "two-point"', *keys.present("load_gap"))
    if keys.strength:
        context.unused("shear", "the rows of `strength` are counted", *keys.present("count"))
        column = read_column(keys.strength, context, "shear")
        sample = sample_of(in_mpa(column.table, keys.strength, column.values, _STRENGTHS), column.censored)
        mean, n, censored = fits.weibull(sample).mean, sample.n, sample.n_censored
        doubts += column.doubts
    if mean is None or mean > 30:
        raise InputError("a shear strength over 30 MPa is not wood's. Give the shear stress at failure.")
    return TestSet(size=size, mean=float(mean), n=n or 0, n_censored=censored, sample=sample)


def _test_row(tests: TestSet, model: ShearModel) -> dict[str, Any]:
    size = tests.size
    row = {"width_mm": size.width, "depth_mm": size.depth, "span_m": size.span / 1e3, "n": tests.n}
    modelled = model.block_strength * block_to_beam(size, model.shape)
    return row | {"n_censored": tests.n_censored, "tested_mpa": tests.mean, "model_mpa": modelled}


def prepare(keys: ShearKeys, context: Context) -> Job:
    if not (beams := [beam for beam in chosen_beams(context, sized=False) if not _by_grade(context, beam)]):
        if not context.study.spacing:
            context.unused("shear", "a named grade lists its shear strength", "[shear]")
        return dict
    model, cap = shear_model(context), settings(context).cap
    n = sum(each.n for each in model.tests) or settings(context).tests
    context.basis(
        "specified-shear",
        "shear",
        "The specified shear strength takes the factors for bending, and holds for this size and loading only.",
    )

    def row(beam: Beam) -> dict[str, Any]:
        figures = summarise(model.strength(beam.geometry))
        columns = specified_columns(
            context,
            n,
            figures,
            lambda: specified_strength(figures.r05 or 0, figures.cov, n, size_factor=1.0, cap=cap),
            model.doubts,
        )
        return {
            "beam": beam.name,
            "loading": beam.loading,
            "volume_m3": beam.geometry.volume / 1e9,
            "block_mpa": float(model.block_strength),
            "shape": model.shape,
            **columns,
        }

    beams = [beam for beam in beams if beam.geometry.depth > 0]
    tests = pd.DataFrame(_test_row(each, model) for each in model.tests)
    return lambda: {"shear": pd.DataFrame(map(row, beams)), "shear_tests": tests}
