"""A grade of laminations as a mill knows it: by summary figures, by a regression, or by its own tests."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from reliab import arguments as read
from reliab.arguments import Amount, Measure, number, read_one, table_of
from reliab.errors import InputError, located
from reliab.glulam.grades import MOST_LENGTHS, BoardLengths
from reliab.glulam.specimens import Specimens, specimens
from reliab.immutable import Figures, Immutable, argument, required
from reliab.probability.samples import sample_of

FEWEST_BOARDS = 10
MOE_SD, MOE_SCALE = Measure("stress", "1 MPa", "100 GPa"), Measure("stress", "10 MPa", "300 GPa")
CORRELATION, LENGTH_EFFECT = number(-1, 1), number(1, 1000)
_SHAPE, _COV, _ANY = number(0.5, 200), number(0.001, 1), number(-1e100, 1e100)
_TENSILE: dict[str, read.Reader] = {
    "mean": read.STRENGTH,
    "characteristic": read.STRENGTH,
    "sd": read.STRENGTH,
    "cov": _COV,
}
_TENSILE |= {"tests": number(5, 1_000_000, whole=True)}


@dataclass(frozen=True, kw_only=True, eq=False)
class BoardTests:
    """Tension tests of boards, each with its E and its gauge length."""

    moe: Specimens
    strength: Specimens
    gauges: np.ndarray
    minimum_moe: float = 0.0

    def __post_init__(self) -> None:
        if not (count := len(self.moe.values)) == len(self.strength.values) == len(self.gauges):
            raise InputError("each board needs its moe, its strength and its gauge. Give as many of each.")
        if count < FEWEST_BOARDS:
            raise InputError(f"the sample is too small: {count} boards. A grade needs at least {FEWEST_BOARDS}.")
        if self.moe.values.min() < self.minimum_moe * (1 - 1e-9):
            raise InputError("a board is under minimum_moe. Lower that.")
        for each in (self.moe, self.strength):
            sample_of(each.values)


def board_lengths(given: Any) -> BoardLengths:
    if isinstance(given, BoardLengths):
        return given
    if isinstance(given, Mapping) and {"median", "sigma"} & set(given):
        figures = table_of(median=read.BOARD_LENGTH, sigma=number(0, 0.5))(given)._require("median", "sigma")
        return BoardLengths(lengths=(float(figures.median),), sigma=figures.sigma)
    shares = table_of(read.POSITIVE)(given)
    lengths = read.list_of(read.BOARD_LENGTH, MOST_LENGTHS)(list(shares))
    return BoardLengths(lengths=tuple(map(float, lengths)), shares=tuple(shares.values()))


def _weibull(given: Any, **readers: Any) -> Figures:
    figures = Figures({"location": 0.0} | table_of(shape=_SHAPE, location=read.STRESS, **readers)(given))
    return figures._require("shape", *(key for key in readers if key == "scale"))


def _moe(given: Any) -> Figures:
    if isinstance(given, Mapping) and "scale" in given:
        return _weibull(given, scale=MOE_SCALE)
    figures = table_of(mean=read.MODULUS, sd=MOE_SD, cov=_COV, minimum=read.STRESS)(given)
    return figures._require("mean")._require_one("sd", "cov")


def _tensile(given: Any, **more: Any) -> Figures:
    figures = table_of(**_TENSILE, **more)(given)._require_one("mean", "characteristic")
    if figures.characteristic:
        figures._require("cov", why="A characteristic value needs the CoV beside it, such as 0.25.")
    return figures._require_one("sd", "cov")


def _regression(given: Any) -> Figures:
    figures = table_of(b0=_ANY, b1=_ANY, k=number(0, 1e100), unit=read.TEXT, weibull=_weibull)(given)
    return figures._require("b0", "b1", "k", "unit")


def _joint(given: Any) -> Any:
    if isinstance(given, Specimens | str):
        return given if isinstance(given, Specimens) else read.one_of("none")(given)
    if isinstance(given, Mapping) and "scale" in given:
        return _weibull(given, scale=read.STRENGTH, tests=_TENSILE["tests"])
    return _tensile(given)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class LaminationGrade(Immutable):
    """A grade of laminating lumber, with its finger joints. Use `from_tests` if you have the single results.

    Stresses are text with a unit, or numbers in MPa; lengths are text, or numbers in mm.

    Parameters
    ----------
    moe : dict
        `mean` with `sd` or `cov`, and any `minimum`, for a lognormal; or a Weibull's `scale`, `shape` and `location`.
    tension : dict
        The boards' tensile strength: `mean` with `sd` or `cov`, or `characteristic` with `cov`. It may have the `gauge`
        length, and the number of `tests`.
    regression : dict
        In place of `tension`: `b0`, `b1`, `k` and `unit` of ln(strength) = b0 + b1·E + ε, with Var ε = k·E.
    finger_joint : dict or "none"
        The joints' tensile strength, as for `tension` or as a Weibull's parameters.
    correlation, length_effect, board_lengths : optional
        By default those of the `Stock`.
    laminating_factor : float, optional
        A constant in place of the stock's strength-dependent laminating effect.
    proof_load, joint_proof_load : stress
        Boards and joints that are weaker than this are removed.

    Examples
    --------
    >>> import reliab
    >>> outer = reliab.LaminationGrade(
    ...     moe={"mean": "14 GPa", "cov": 0.1},
    ...     tension={"mean": "42 MPa", "cov": 0.25},
    ...     finger_joint={"mean": "40 MPa", "cov": 0.18},
    ... )
    >>> outer.moe["mean"]
    14000.0
    """

    finger_joint: Any = required(_joint)
    moe: Any = argument(_moe)
    tension: Any = argument(lambda given: _tensile(given, gauge=read.GAUGE))
    regression: Any = argument(_regression)
    tests: BoardTests | None = argument(read.instance_of(BoardTests, "given through LaminationGrade.from_tests"))
    laminating_factor: float | None = argument(number(0.5, 3))
    correlation: float | None = argument(CORRELATION)
    length_effect: float | None = argument(LENGTH_EFFECT)
    board_lengths: Any = argument(board_lengths)
    proof_load: Amount = argument(read.STRESS, 0.0)
    joint_proof_load: Amount = argument(read.STRESS, 0.0)

    def __post_init__(self) -> None:
        super().__post_init__()
        self._require_one("tension", "regression", "tests")
        if self.tests:
            self._forbid("moe", why="E comes from the tests.")
        else:
            self._require("moe", why="Give its mean and sd.")

    @classmethod
    def from_tests(
        cls, *, moe: Any, strength: Any, gauge: Any, finger_joint: Any, joint_censored: Any = None, **options: Any
    ) -> "LaminationGrade":
        """Return the grade that tension tests of its boards and finger joints give.

        Parameters
        ----------
        moe, strength : array_like
            Of each board, in MPa. There must be at least 10 boards.
        gauge : length, or array_like in mm
            The tested length. Several different ones give the length effect too.
        finger_joint : array_like, dict or "none"
            The tensile strength of each joint, in MPa; or its figures, as for the constructor.
        joint_censored : array_like of bool, optional
            True where a piece broke in the wood, so that its joint was stronger than the value.
        **options
            `minimum_moe`, the grade's least E; and the constructor's other arguments.

        Examples
        --------
        >>> import numpy as np
        >>> import reliab
        >>> random = np.random.default_rng(1)
        >>> moe, strength = random.normal(13_000, 1200, 60), random.lognormal(3.6, 0.25, 60)
        >>> grade = reliab.LaminationGrade.from_tests(moe=moe, strength=strength, gauge="2.44 m", finger_joint="none")
        >>> int(reliab.Stock({"A": grade}).to_frame()["n"].iloc[0])
        60
        """
        if not isinstance(finger_joint, Mapping | str):
            with located("finger_joint"):
                finger_joint = specimens(finger_joint, read.STRENGTHS, "MPa", joint_censored)
        elif joint_censored is not None:
            raise InputError("joint_censored goes with the strengths of single joints. Give those, or leave it out.")
        moe = read_one("moe", lambda given: specimens(given, read.MODULUS), moe)
        strength = read_one("strength", lambda given: specimens(given, read.STRENGTHS), strength)
        gauges = read_one("gauge", read.list_of(read.GAUGE, 10**6), gauge)
        tests = BoardTests(
            moe=moe,
            strength=strength,
            gauges=np.array(gauges * len(moe.values) if len(gauges) == 1 else gauges),
            minimum_moe=read_one("minimum_moe", read.STRESS, options.pop("minimum_moe", 0)),
        )
        return cls(tests=tests, finger_joint=finger_joint, **options)
