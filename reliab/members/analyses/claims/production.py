"""A mill's routine tests of joints and boards, against the figures with which its lamination grades were qualified.

The mean and the CoV of a series are each set against those of series drawn from the qualified distribution. The
qualified figures are uncertain too, if they come with their number of tests.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from reliab import arguments as read
from reliab.codes.classical import COLLING
from reliab.errors import InputError, located, unknown
from reliab.glulam.specimens import Specimens, specimens
from reliab.glulam.stock.lamination import LaminationGrade
from reliab.glulam.stock.stock import Stock
from reliab.immutable import FrozenDict
from reliab.members.analyses.claims.series import FEWEST, POWER
from reliab.probability import fits
from reliab.probability.marginal import Array, Marginal
from reliab.probability.samples import sample_of

LIMITS = dict.fromkeys(("finger_joint", "joint_bending", "tension"), read.STRENGTHS) | {"moe": read.MODULUS}
NAMES = {"finger_joint": "strength of finger joints", "tension": "tensile strength of boards", "moe": "MOE of boards"}
FALSE_ALARM = 0.05  # for all the comparisons of a claim together
_SERIES, _LONGEST = 10_000, 100


def _of_one_grade(given: Any) -> FrozenDict:
    given = dict(read.table_of(**dict.fromkeys((*LIMITS, "joint_censored"), lambda each: each))(given))
    censored, joints = given.pop("joint_censored", None), {"finger_joint", "joint_bending"} & set(given)
    if len(joints) > 1:
        raise InputError("give the tests of the joints either as finger_joint, in tension, or as joint_bending.")
    if not given or (censored is not None and not joints):
        raise InputError(f"give the tests of at least one of {', '.join(LIMITS)}. Only joints can be censored.")
    for key, values in given.items():
        with located(key):
            given[key] = tests = specimens(values, LIMITS[key], "MPa", censored if key in joints else None)
            if key not in joints and tests.censored.any():
                raise InputError("only tests of finger joints can be censored. Leave `censored` out.")
            if (failures := int((~tests.censored).sum())) < FEWEST:
                raise InputError(f"there are only {failures} results that are not censored. Give at least {FEWEST}.")
            sample_of(tests.values, tests.censored)
    return FrozenDict(given)


production_tests = read.table_of(_of_one_grade)


@dataclass(frozen=True, kw_only=True, eq=False)
class Series:
    """The tests of one property of one grade. The strength of joints is that in tension."""

    grade: str
    key: str  # of NAMES
    tests: Specimens
    qualified: Marginal
    qualified_count: int  # zero if it is not known

    @property
    def count(self) -> int:
        return int((~self.tests.censored).sum())

    @property
    def figures(self) -> Array:
        """The mean and the CoV."""
        if self.tests.censored.any():
            return _figures_of(fits.weibull(sample_of(self.tests.values, self.tests.censored)))
        return _figures(self.tests.values)


def _figures(series: Array) -> Array:
    return np.stack([series.mean(axis=-1), series.std(axis=-1, ddof=1) / series.mean(axis=-1)], axis=-1)


def _figures_of(marginal: Marginal) -> Array:
    return np.array([marginal.mean, marginal.sd / marginal.mean], float)


def _series(stock: Stock, name: str, key: str, tests: Specimens) -> Series:
    model = stock._models[name]
    if key in ("finger_joint", "joint_bending"):
        if not model.grade.joint:
            raise InputError(f"grade {name} has no qualified strength of finger joints to compare them with.")
        if key == "joint_bending":
            tests = replace(tests, values=tests.values * COLLING["joint_tension_ratio"])
        count = model.evidence.joints.count if model.evidence.joints else 0
        return Series(grade=name, key="finger_joint", tests=tests, qualified=model.grade.joint, qualified_count=count)
    if stock.grades[name].regression:
        raise InputError(f"grade {name} is given by a regression. To compare its boards, give its `tension` instead.")
    strength = Marginal(family="lognormal").with_moments(model.row["tension_mean_mpa"], model.row["tension_sd_mpa"])
    qualified, boards = model.grade.moe if key == "moe" else strength, model.evidence.boards
    return Series(grade=name, key=key, tests=tests, qualified=qualified, qualified_count=boards.count if boards else 0)


def series_of(stock: Stock, production: Mapping[str, Mapping[str, Specimens]]) -> Iterator[Series]:
    for name, given in production.items():
        if name not in stock.grades:
            raise InputError(unknown("lamination grade", name, stock.grades))
        for key, tests in given.items():
            with located(f"{name}.{key}"):
                yield _series(stock, name, key, tests)


def _by_chance(qualified: Marginal, count: int, random: np.random.Generator) -> Array:
    """Return by how much the logarithms of the mean and the CoV of such a series miss those of its distribution."""
    if not count:
        return np.zeros((_SERIES, 2))
    drawn = _figures(qualified.at(random.standard_normal((_SERIES, length := min(count, _LONGEST)))))
    return np.log(drawn / _figures_of(qualified)) * math.sqrt(length / count)


def compare(series: Series, comparisons: int, seed: int) -> dict[str, Any]:
    """Return the row of one of so many `comparisons`."""
    random, level = np.random.default_rng(seed), FALSE_ALARM / (2 * comparisons)
    own, theirs = (_by_chance(series.qualified, count, random) for count in (series.count, series.qualified_count))
    (mean, cov), (qualified_mean, qualified_cov) = series.figures, _figures_of(series.qualified)
    chance = (own - theirs) * [-1, 1]  # so that worse is positive
    seen = np.log([qualified_mean / mean, cov / qualified_cov])
    as_bad, as_good = ((1 + side.sum(axis=0)) / (1 + _SERIES) for side in (chance >= seen, chance <= seen))
    worse = [text for text, p in zip(("lower mean", "more scatter"), as_bad) if p <= level]
    better = [text for text, p in zip(("higher mean", "less scatter"), as_good) if p <= level]
    return {
        "grade": series.grade,
        "property": NAMES[series.key],
        "test_count": len(series.tests.values),
        "n_censored": int(series.tests.censored.sum()),
        "tested_mean_mpa": mean,
        "qualified_mean_mpa": qualified_mean,
        "cov": cov,
        "qualified_cov": qualified_cov,
        "p_lower_mean": as_bad[0],
        "p_more_scatter": as_bad[1],
        "change": " and ".join([*worse, *better]) or "none",
        "worse": bool(worse),
        "detectable_drop": -math.expm1(np.quantile(chance[:, 0], 1 - POWER) - np.quantile(chance[:, 0], 1 - level)),
    }


def _by_figures(stock: Stock, name: str) -> LaminationGrade:
    """Return the grade with its boards given by their means and standard deviations."""
    row, boards = stock._models[name].row, stock._models[name].evidence.boards
    tension = {"mean": row["tension_mean_mpa"], "sd": row["tension_sd_mpa"], "gauge": f"{row['gauge_m']} m"}
    return stock.grades[name].replace(
        tests=None,
        moe={"mean": row["moe_mean_mpa"], "sd": row["moe_sd_mpa"], "minimum": row["moe_minimum_mpa"]},
        tension=tension | ({"tests": boards.count} if boards else {}),
        correlation=row["correlation"],
        length_effect=row["length_effect"],
    )


def as_tested(stock: Stock, series: Series) -> Stock:
    """Return the stock with the lower of the two means and the higher of the two CoVs, so that luck gains nothing."""
    (mean, cov), qualified = series.figures, _figures_of(series.qualified)
    figures, count = {"mean": min(mean, qualified[0]), "cov": min(max(cov, qualified[1]), 1.0)}, series.count
    grade = stock.grades[series.grade] if series.key == "finger_joint" else _by_figures(stock, series.grade)
    changes: dict[str, Any] = {"finger_joint": figures | {"tests": count}}
    if series.key != "finger_joint":
        changes = {"tension": {**grade.tension, "tests": min(count, grade.tension.tests or count)}}
    if series.key == "tension":
        changes["tension"] = {key: changes["tension"][key] for key in ("gauge", "tests")} | figures
    elif series.key == "moe":
        changes["moe"] = figures | {"minimum": min(grade.moe.minimum, series.tests.values.min())}
    proof_load = {"finger_joint": "joint_proof_load", "tension": "proof_load"}.get(series.key)
    if proof_load and getattr(grade, proof_load) >= figures["mean"]:  # no mill would go on with it
        changes[proof_load] = 0.0
    return stock.replace(grades={**stock.grades, series.grade: grade.replace(**changes)})
