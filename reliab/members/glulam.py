"""The material of a beam, by where its strength comes from."""

from dataclasses import dataclass
from typing import Any

from reliab import arguments as read
from reliab.arguments import Amount, Measure, number, read_one
from reliab.codes.glulam.grades import grade_named
from reliab.errors import InputError, located
from reliab.glulam.layup import parse_layup
from reliab.glulam.shear import ShearModel
from reliab.glulam.specimens import Specimens, distribution, plausible, specimens
from reliab.glulam.stock.lamination import board_lengths
from reliab.glulam.stock.stock import Stock
from reliab.immutable import Figures, Immutable, argument
from reliab.members.strength.specified import TESTS, SpecifiedRule
from reliab.probability.foreign import is_distribution
from reliab.probability.marginal import Marginal
from reliab.probability.samples import sample_of

COUNT, MAX_COUNT = 100_000, 20_000_000
FITS = ("auto", "normal", "lognormal", "weibull", "weibull-tail")
_FEWEST_TESTS = 5


def _tested(given: Any, limits: Measure, unit: str = "MPa", censored: Any = None) -> Specimens:
    found = specimens(given, limits, unit, censored)
    if len(found.values) < _FEWEST_TESTS:
        raise InputError(f"the sample is too small: {len(found.values)} tests. Give at least {_FEWEST_TESTS}.")
    sample_of(found.values, found.censored)
    return found


def _measured(given: Any, limits: Measure, unit: str = "MPa") -> Marginal | Specimens:
    if isinstance(given, Marginal) or is_distribution(given):
        return plausible(distribution(given), limits)
    return _tested(given, limits, unit)


def _size(given: Any) -> Figures:
    return read.table_of(width=read.WIDTH, depth=read.DEPTH, span=read.SPAN)(given)._require("width", "depth", "span")


def _shear(given: Any) -> Marginal | ShearModel:
    return given if isinstance(given, ShearModel) else plausible(distribution(given), read.SHEAR_STRENGTHS)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Glulam(Immutable):
    """The material of a beam. Make one with `grade`, `from_tests`, `from_distribution` or `simulated`.

    The last three take these options too. Stresses are text with a unit, or numbers in MPa.

    Parameters
    ----------
    specified_strength, specified_shear, specified_bearing : stress, optional
        What the code lists for it. By default the first is derived from its 5th percentile, and the others are assumed.
    hogging_ratio : float, optional
        The bending strength with the top face in tension, over that in sagging. It is 1 for a balanced lay-up.
    shear : distribution, optional
        The shear strength of the beam, in MPa. By default that of Douglas-fir, by the weakest link.
    density : text or float in kg/m³, optional
        For the self-weight.
    loading : {"uniform", "third-point", "two-point", "own-loads"}
        The loading under which the strength was found, on every span. "two-point" needs `load_gap`, the length between
        the loads. "own-loads" breaks simulated beams under the point and line loads of their `Beam`.
    fit : {"auto", "normal", "lognormal", "weibull", "weibull-tail"}
        The distribution that is fitted to a sample. "auto" is a Weibull, from 200 values up fitted to the lower `tail`.

    Examples
    --------
    >>> import reliab
    >>> reliab.Glulam.grade("24f-E")
    Glulam(stress_grade='24f-E')
    """

    stress_grade: str | None = None
    strength: Any = argument(lambda given: _measured(given, read.STRENGTHS))  # a distribution, or tests
    layup: str | None = argument(read.TEXT)
    stock: Any = argument(lambda given: given if isinstance(given, Stock) else Stock.built_in(read.TEXT(given)))
    count: Any = argument(number(1, MAX_COUNT, whole=True))
    seed: int = argument(read.SEED, 1)
    board_lengths: Any = argument(board_lengths)
    moe: Any = argument(lambda given: _measured(given, read.MODULUS))
    tests: int | None = argument(TESTS)
    tested_at: Any = argument(_size)
    loading: str = argument(read.one_of("uniform", "third-point", "two-point", "own-loads"), "uniform")
    load_gap: Amount = argument(read.DISTANCE)
    fit: str = argument(read.one_of(*FITS), "auto")
    tail: float = argument(read.SHARE, 0.15)
    specified_strength: Amount = argument(read.STRENGTH)
    specified_shear: Amount = argument(read.SHEAR_STRENGTH)
    specified_bearing: Amount = argument(read.SHEAR_STRENGTH)
    hogging_ratio: float | None = argument(number(0.1, 1.5))
    shear: Any = argument(_shear)
    density: Amount = argument(read.DENSITY)
    specified_rule: SpecifiedRule = argument(read.instance_of(SpecifiedRule, "a SpecifiedRule"), SpecifiedRule())

    def __post_init__(self) -> None:
        self._require_one("layup", "strength", "stress_grade")
        super().__post_init__()
        if self.loading != "two-point":
            self._forbid("load_gap", why='it needs loading = "two-point".')
        if self.loading == "own-loads" and self.layup is None:
            raise InputError(faults=[("loading", '"own-loads" is only for a simulated lay-up. Choose another.')])
        if self.stress_grade is not None:
            read_one("grade", lambda name: grade_named(read.TEXT(name)), self.stress_grade)
            listed = ("stock", "count", "board_lengths", "moe", "specified_strength", "specified_shear", "tested_at")
            self._forbid(
                *listed,
                "specified_bearing",
                "hogging_ratio",
                *self._changed("fit"),
                why="the grade lists this beam's values.",
            )
        elif self.layup is None:
            self._forbid("stock", "count", "board_lengths", why="this beam is not simulated.")
        else:
            self._forbid("moe", why="the simulation gives the MOE.")
            self._forbid("hogging_ratio", why="the simulation gives the strength in hogging.")
            self._forbid("tested_at", why="the beam is simulated at its own size.")
            self._fill(stock="douglas-fir", count=COUNT)
            with located("layup"):
                parse_layup(self.layup, self.stock.grades)
        if isinstance(self.strength, Marginal):
            self._forbid(*self._changed("fit"), why="a given distribution is not fitted.")
        else:
            self._forbid("tests", why="it is the number of tests behind a distribution.")

    @classmethod
    def grade(cls, name: str, *, density: Amount = None, shear: Any = None) -> "Glulam":
        """Return a grade that a code lists. Its strength is lognormal, and is back-calculated from the listed one.

        Parameters
        ----------
        name : str
            Such as "24f-E", "GL24h" or "24F-V4". A name without a species means Douglas-fir.
        density : text or float in kg/m³, optional
            By default the grade's.
        shear : distribution, optional
            The beam's shear strength in MPa, in place of the grade's.

        Examples
        --------
        >>> import reliab
        >>> beam = reliab.Beam(reliab.Glulam.grade("GL24h"), width="140 mm", depth="630 mm", span="9 m")
        >>> round(beam.summary().fifth_percentile, 1)
        24.0
        """
        return cls(stress_grade=name, density=density, shear=shear)

    @classmethod
    def from_tests(
        cls, strength: Any, *, unit: str = "MPa", censored: Any = None, moe: Any = None, **options: Any
    ) -> "Glulam":
        """Return the glulam that bending tests of whole beams describe.

        Parameters
        ----------
        strength : array_like
            The bending strength of each beam, in `unit`. There must be at least 5.
        censored : array_like of bool, optional
            True where a beam did not break in bending, so that it was stronger than the value.
        moe : array_like in `unit`, or a distribution in MPa, optional
            Without it, deflection is not checked.
        **options
            Those of `Glulam`, and `tested_at`: a dictionary of the specimens' `width`, `depth` and `span`.
            **Without it the specimens are taken to have the size of whichever beam you make**, with no size effect.

        Examples
        --------
        >>> import reliab
        >>> size = {"width": "130 mm", "depth": "304 mm", "span": "6.4 m"}
        >>> glulam = reliab.Glulam.from_tests([41.2, 44.0, 47.5, 52.3, 55.0], tested_at=size)
        >>> reliab.Beam(glulam, **size).summary().mean
        48.0
        """
        tests = read_one("strength", lambda given: _tested(given, read.STRENGTHS, unit, censored), strength)
        moe = None if moe is None else read_one("moe", lambda given: _measured(given, read.MODULUS, unit), moe)
        return cls(strength=tests, moe=moe, **options)

    @classmethod
    def from_distribution(cls, strength: Any, *, moe: Any = None, tests: int | None = None, **options: Any) -> "Glulam":
        """Return glulam with your own distribution of the short-term bending strength.

        Parameters
        ----------
        strength, moe : distribution
            Continuous distributions of OpenTURNS or SciPy, in MPa. Without `moe`, deflection is not checked.
        tests : int, optional
            The number of tests behind `strength`, for its specified value and for `DesignSituation.confidence`.
        **options
            Those of `Glulam`, and `tested_at` as for `from_tests`.

        Examples
        --------
        >>> import openturns as ot
        >>> import reliab
        >>> glulam = reliab.Glulam.from_distribution(ot.Normal(49, 7), moe=ot.Normal(12_400, 1000))
        >>> reliab.Beam(glulam, width=130, depth=304, span="6.4 m").summary().mean
        49.0
        """
        return cls(strength=read_one("strength", distribution, strength), moe=moe, tests=tests, **options)

    @classmethod
    def simulated(
        cls, layup: str, *, stock: Stock | str = "douglas-fir", count: int = COUNT, seed: int = 1, **options: Any
    ) -> "Glulam":
        """Return a lay-up, whose beams are simulated when their strength is first needed.

        Parameters
        ----------
        layup : str
            The grades from the bottom, which is in tension in sagging, as in "T1 C 4*D C Cc". It fixes the depth.
        stock : Stock or str
            Your own grades, or the name of built-in ones.
        count, seed : int
            The number of simulated beams, and the seed of their random numbers.
        **options
            Those of `Glulam`, and `board_lengths` in place of the stock's.

        Examples
        --------
        >>> import reliab
        >>> beam = reliab.Beam(reliab.Glulam.simulated("T1 C 4*D C Cc", count=2000), width=130, span="6.4 m")
        >>> beam.depth, len(beam.virtual_beams())
        (304.8, 2000)
        """
        return cls(layup=layup, stock=stock, count=count, seed=seed, **options)
