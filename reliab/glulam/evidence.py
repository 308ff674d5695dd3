"""The tests behind a grade, and the other grades that they leave possible.

Each draw takes the boards' strength and E, and the joints' strength, from their posteriors. Where the tests gave the
correlation or the length effect too, those are drawn about their estimates.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from reliab.glulam.beam import LayupModel
from reliab.glulam.grades import Grade, wood_from_tests
from reliab.probability.marginal import Array, Marginal
from reliab.probability.posterior import Tests, tests_like

QUANTILES = special.ndtr(np.linspace(-2.7, -0.3, 13))  # those that decide β
_FLATTEST = 0.5  # the least Weibull shape of joints


@dataclass(frozen=True, kw_only=True)
class Boards:
    """What `wood_from_tests` was given, and how well the tests fix it."""

    count: int
    mean: float
    sd: float
    gauge: float
    length_effect: float
    correlation: float
    correlation_measured: bool = False
    length_error: float = 0.0  # of 1/k


@dataclass(frozen=True, kw_only=True)
class Evidence:
    """None stands for figures that come with no number of tests, and are taken as known."""

    boards: Boards | None = None
    joints: Tests | None = None


def _like(model: Marginal, tests: Tests, wide: Array, high: Array) -> list[Marginal]:
    """Return the distributions that the `tests` allow above the location of `model`."""
    return [replace(each, location=model.location) for each in tests.posterior().marginals(wide, high)]


def _with_boards(grade: Grade, boards: Boards, z: Array) -> list[Grade]:
    strength = Marginal(family="lognormal").with_moments(boards.mean, boards.sd)
    strengths = _like(strength, tests_like(strength, boards.count), *z[:2])
    moes = _like(grade.moe, tests_like(replace(grade.moe, location=0.0), boards.count), *z[2:4])
    moved = boards.correlation_measured * z[4] / math.sqrt(boards.count - 3)  # Fisher's transformation
    correlations = np.tanh(np.arctanh(np.clip(boards.correlation, -0.9999, 0.9999)) + moved)
    effects = 1 / np.clip(1 / boards.length_effect + boards.length_error * z[5], 1e-3, 1)
    grades = []
    for moe, tested, correlation, effect in zip(moes, strengths, correlations.tolist(), effects.tolist()):
        figures = {"mean": float(tested.mean), "sd": float(tested.sd), "gauge": boards.gauge}
        wood, _ = wood_from_tests(moe, **figures, length_effect=effect, correlation=correlation)
        grades.append(replace(grade, moe=moe, wood=wood))
    return grades


def _drawn(grade: Grade, evidence: Evidence, draws: int, seed: int) -> list[Grade]:
    random = np.random.default_rng([seed, *grade.name.encode()])
    z = random.permuted(np.tile(special.ndtri((np.arange(draws) + 0.5) / draws), (8, 1)), axis=1)  # a Latin hypercube
    grades = _with_boards(grade, evidence.boards, z) if evidence.boards else [grade] * draws
    if not (grade.joint and evidence.joints):
        return grades
    joints = _like(grade.joint, evidence.joints, *z[6:])
    return [
        replace(each, joint=replace(joint, shape=max(joint.shape, _FLATTEST))) for each, joint in zip(grades, joints)
    ]


def possible_layup_models(
    layup_model: LayupModel, evidence: Mapping[str, Evidence], draws: int, seed: int
) -> list[LayupModel]:
    """Return equally likely lay-up models. The laminations of one grade share each draw."""
    grades = {each.name: each for each in layup_model.laminations}
    drawn = {name: _drawn(grade, evidence[name], draws, seed) for name, grade in grades.items()}
    return [
        replace(layup_model, laminations=tuple(drawn[each.name][i] for each in layup_model.laminations))
        for i in range(draws)
    ]


def low_quantiles(layup_model: LayupModel, seed: int, runs: Array) -> dict[str, Array]:
    """Return the QUANTILES of strength and of MOE, of one beam for each of these factors of its production run.

    With one seed, the beams of all lay-up models share their luck.
    """
    from reliab.glulam.bending import break_beams  # Numba is slow to import

    beams = break_beams(layup_model.within_run, seed, 0, len(runs))
    return {"strength": np.quantile(beams["mor"], QUANTILES), "moe": np.quantile(beams["moe"] * runs, QUANTILES)}
