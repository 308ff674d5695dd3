"""The keys of `[shear]`, and the model of shear strength that they give to every beam."""

from typing import Annotated, Any

from pydantic import Field, model_validator

from reliab.arguments import SHEAR_STRENGTHS
from reliab.errors import InputError, located
from reliab.glulam.beam import Geometry, load_gap_of
from reliab.glulam.shear import DOUGLAS_FIR, SHAPES, ShearModel, TestSet, calibrated, douglas_fir
from reliab.notes import Note
from reliab.probability.samples import sample_of
from reliab.study.beams.beam_keys import Loading, Size, Tests
from reliab.study.core.columns import ColumnKeys, read_specimens
from reliab.study.core.context import Context, shared
from reliab.study.core.fields import Distance, Section, Strength


class ShearTests(Size):
    """A set of shear tests on beams of one size. Their strength is the shear stress at failure, 1.5·V/(b·h)."""

    loading: Loading
    """The loading of the tests."""
    load_gap: Distance | None = None
    """The distance between the two loads of "two-point" loading."""
    strength: ColumnKeys | None = None
    """The single results. Mark the beams that failed in bending as `censored`."""
    mean: Strength | None = None
    """The mean strength of the set, in place of single results."""
    count: Tests | None = None
    """The number of beams behind that mean."""

    @model_validator(mode="after")
    def _one_source(self) -> "ShearTests":
        if self.mean:
            self.require("count", why="Say how many beams the mean is of.")
        return self.require_one("strength", "mean")


class ShearKeys(Section):
    """The model of the shear strength. The section also adds shear to the curves of `[spacing]`."""

    tests: Annotated[list[ShearTests], Field(min_length=1, max_length=100)] | None = None
    """The sets of tests that calibrate it. By default two sets of shallow Douglas-fir beams (Mohadevan 2007)."""
    block_strength: Strength | None = None
    """The mean strength of a standard shear block, in place of `tests`."""
    shape: Annotated[float, Field(ge=SHAPES[0], le=SHAPES[1])] | None = None
    """The shape of the Weibull distribution. By default it comes from single results, and without any it is 6.5."""

    @model_validator(mode="after")
    def _one_source(self) -> "ShearKeys":
        if self.tests:
            self.forbid("block_strength", why="it is calibrated on the tests.")
        return self

    def completed(self, study: Any, basis: Any) -> "ShearKeys":
        measured = any(each.strength for each in self.tests or ())
        return self if measured else self.with_defaults(shape=DOUGLAS_FIR["shape"])


@shared
def own_shear(context: Context) -> ShearModel | None:
    """Return the study's own model. Without one, a beam has the shear strength of its grade, or of Douglas-fir."""
    if not (keys := context.study.shear):
        return None
    if keys.block_strength:
        return ShearModel(block_strength=keys.block_strength, shape=keys.shape)
    if not keys.tests:
        return douglas_fir(keys.shape) if keys.shape != DOUGLAS_FIR["shape"] else None
    sets, warnings = [], list[Note]()
    for number, tests in enumerate(keys.tests, 1):
        with located(f"shear.tests[{number}]", whole=True):
            sets.append(_test_set(tests, context, warnings))
    return calibrated(tuple(sets), keys.shape, warnings)


def _test_set(keys: ShearTests, context: Context, warnings: list[Note]) -> TestSet:
    gap = load_gap_of(keys.loading, keys.load_gap, keys.span)
    size = Geometry(width=float(keys.width), depth=float(keys.depth), span=float(keys.span), load_gap=gap)
    if keys.loading != "two-point":
        context.unused("shear", 'it needs loading = "two-point"', *keys.present("load_gap"))
    if keys.strength:
        context.unused("shear", "the rows of `strength` are counted", *keys.present("count"))
        warnings += (tests := read_specimens(keys.strength, context, "shear", SHEAR_STRENGTHS)).warnings
        found = TestSet.of_sample(size, sample_of(tests.values, tests.censored))
    else:
        found = TestSet(size=size, mean=float(keys.mean or 0), n=keys.count or 0)
    if found.mean > 30:
        raise InputError("a shear strength above 30 MPa is not possible for wood. Give the shear stress at failure.")
    return found
