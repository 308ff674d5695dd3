"""Sampling methods. Each stops at a target CoV of Pf, or when its budget of evaluations is spent.

Monte Carlo, importance and subset sampling are OpenTURNS's. They expect failure to be the rarer side.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import openturns as ot
import scipy

from reliab.errors import AnalysisError
from reliab.methods.approximations.search import bisect_rays, norm
from reliab.methods.core.bridge import failure_event
from reliab.methods.core.meter import Spent
from reliab.methods.core.problem import Problem
from reliab.methods.core.result import ReliabilityResult, from_count, from_mean
from reliab.probability.marginal import Array, Marginal

_BLOCK = 10_000
_SUBSET_CHAINS = 500
_SUBSET_LEAST_PF = 1e-20
_LEAST_RUNS = 5
_LEAST_TIED_RUNS = 10  # their scatter is skewed
_FEWEST_POINTS = 10
_FEWEST_RAYS = 50
Estimate = tuple[float, float, int]  # Pf, its standard error, and the number of points


class NoEstimate(AnalysisError):
    """A sampler met no failure, which leaves other samplers worth trying."""


class _Ties(Exception):
    """Many different points have the same margin."""


@dataclass(frozen=True, kw_only=True)
class Effort:
    precision: float = 0.025
    budget: int = 5_000_000
    seed: int = 1


def _finished(method: str, answer: ReliabilityResult, cov: float, effort: Effort) -> ReliabilityResult:
    answer = replace(answer, method=method)
    if cov <= effort.precision * 1.05:
        return answer
    return answer.warn(
        "low-precision",
        f"The failure probability has a CoV of {cov:.0%}, and not the {effort.precision:.1%} that was asked for. "
        "Raise the budget of evaluations.",
    )


def _simulate(problem: Problem, experiment: ot.WeightedExperiment, effort: Effort) -> Estimate:
    block = min(effort.budget, _BLOCK)
    if block < _FEWEST_POINTS:
        raise NoEstimate("The budget of evaluations is too small for sampling. Raise it.")
    with failure_event(problem, seed=effort.seed) as event:
        algorithm = ot.ProbabilitySimulationAlgorithm(event, experiment)
        algorithm.setBlockSize(block)
        algorithm.setMaximumOuterSampling(effort.budget // block)
        algorithm.setMaximumCoefficientOfVariation(effort.precision)
        algorithm.run()
        result = algorithm.getResult()
    return result.getProbabilityEstimate(), result.getStandardDeviation(), result.getOuterSampling() * block


def _go_on(first: Estimate, problem: Problem, experiment: ot.WeightedExperiment, effort: Effort) -> Estimate:
    """Add points to an estimate, as far as the precision needs and the budget allows."""
    pf, error, n = first
    rest = min(effort.budget - n, problem.meter.left)
    if (pf and error <= effort.precision * pf) or rest < _FEWEST_POINTS:
        return first
    more, more_error, m = _simulate(problem, experiment, replace(effort, budget=rest, seed=effort.seed + 7919))
    return (n * pf + m * more) / (n + m), float(np.hypot(n * error, m * more_error * bool(more))) / (n + m), n + m


def monte_carlo(problem: Problem, effort: Effort) -> ReliabilityResult:
    experiment = ot.MonteCarloExperiment()
    pf, _, n = _go_on(_simulate(problem, experiment, effort), problem, experiment, effort)
    if not pf:
        raise NoEstimate(
            f"All {n:,} sampled points had the same outcome. The other outcome has a probability below {3 / n:.1e}, "
            'or there is no failure region. Use the method "auto", or raise the budget of evaluations.'
        )
    return _finished("monte-carlo", from_count(round(pf * n), n), ((1 - pf) / (n * pf)) ** 0.5, effort)


def importance(problem: Problem, centres: Sequence[Array], effort: Effort) -> ReliabilityResult:
    """Sample from unit normals around the `centres`, with more weight on the nearer ones."""
    distances = norm(np.array(centres).T)
    weights = np.exp((distances.min() ** 2 - distances**2) / 2) + 0.1
    atoms = [ot.Normal(centre, np.ones(problem.dimension)) for centre in centres]
    experiment = ot.ImportanceSamplingExperiment(ot.Mixture(atoms, weights))
    # The mixture's density is dear, so a first block shows whether the whole budget could be enough.
    pf, error, n = _simulate(problem, experiment, replace(effort, budget=min(effort.budget, _BLOCK)))
    if 0 < pf < 1 and 1 < error / pf / effort.precision < 2 * (effort.budget / n) ** 0.5:
        pf, error, n = _go_on((pf, error, n), problem, experiment, effort)
    if not (0 < pf < 1 and error < 0.5 * pf):
        raise NoEstimate('Sampling around the design point gave no usable estimate. Use the method "auto".')
    return _finished("importance", from_mean(pf, error), error / pf, effort)


def subset(problem: Problem, effort: Effort) -> ReliabilityResult:
    """Each level must hold a tenth of the last, which none can where g is flat. There, chance breaks the ties."""
    before = problem.meter.count
    try:
        return _subset(problem, effort, ties=False)
    except _Ties:
        return _subset(
            _untied(problem), replace(effort, budget=effort.budget - problem.meter.count + before), ties=True
        )


def _untied(problem: Problem) -> Problem:
    """Return the same event, with one more variable that ranks equal margins."""
    scale, key = problem.scale, "\0tie"

    def g(**values: Any) -> Array:
        rank = values.pop(key)
        margin = problem.g(**values)
        margin = np.where(np.isnan(margin), problem.fill, margin)
        return np.where(margin < 0, margin, (margin + 1e-3 * scale) * (1 + 1e-7 * rank))

    untied = replace(problem, g=g, variables={**problem.variables, key: Marginal(family="normal")})
    vars(untied)["scale"] = scale
    return untied


def _has_ties(u: Array, g: Array) -> bool:
    values, counts = np.unique(g[g >= 0], return_counts=True)
    if counts.max(initial=0) < max(0.03 * len(g), 5):
        return False
    return len(np.unique(u[:, g == values[counts.argmax()]].sum(axis=0))) >= max(0.03 * len(g), 5)


def _subset(problem: Problem, effort: Effort, *, ties: bool) -> ReliabilityResult:
    """Average independent runs: the error that one run reports ignores the links between its levels."""
    spent, failures, runs, lost = 0, 0, list[float](), False

    def watch(u: Array, g: Array) -> None:
        nonlocal spent, failures, lost
        spent, failures = spent + len(g), failures + int((g < 0).sum())
        if not ties and _has_ties(u, g):
            raise _Ties
        lost = spent - before > 220 * chains
        if lost or spent + chains > effort.budget:
            raise TimeoutError

    def cov() -> float:
        return float(scipy.stats.sem(runs) / np.mean(runs))

    chains = int(np.clip(effort.budget // 500, 50, _SUBSET_CHAINS))
    with suppress(TimeoutError, Spent), failure_event(problem, seed=effort.seed, watch=watch) as event:
        while not lost and (len(runs) < (_LEAST_TIED_RUNS if ties else _LEAST_RUNS) or cov() > effort.precision):
            before = spent
            algorithm = ot.SubsetSampling(event, 2.0, 0.1)
            algorithm.setBlockSize(chains)  # a longer block would break the Markov chains
            algorithm.setMaximumOuterSampling(10)
            algorithm.run()
            runs.append(algorithm.getResult().getProbabilityEstimate())
            lost = not (failures and runs[-1] > _SUBSET_LEAST_PF)  # OpenTURNS takes a level very near 0 for 0
    if lost or len(runs) < 2:
        raise NoEstimate(
            "Subset sampling did not reach failure within its budget. There may be no failure region, or the limit "
            'state function may be flat. Use the method "auto", or raise the budget.'
        )
    spread = scipy.stats.t.ppf(0.975, len(runs) - 1)
    return _finished(
        "subset", from_mean(float(np.mean(runs)), float(scipy.stats.sem(runs)), spread=spread), cov(), effort
    )


def directional(problem: Problem, effort: Effort, *, least_pf: float) -> tuple[ReliabilityResult, Array]:
    """Add up the χ² probability of the failing stretches of random rays; also return where they begin.

    Only the sign of g counts, so its slope cannot mislead this as it can FORM and subset sampling.
    """
    d = problem.dimension
    chi = scipy.stats.chi(d)
    radii = np.append(0, np.linspace(chi.ppf(0.01), chi.isf(least_pf), 32))
    generator = np.random.default_rng(effort.seed)
    shares, entries, spent = np.zeros(0), [np.zeros((d, 0))], 0
    while (count := min((effort.budget - spent) // (len(radii) + 2 * 13), 2000)) >= _FEWEST_RAYS:
        rays = generator.standard_normal((d, count))
        rays /= norm(rays)
        g = problem(rays[:, :, None] * radii)
        fails = g < 0
        ray, step = np.nonzero(fails[:, 1:] != fails[:, :-1])
        share = fails[:, 0].astype(float)
        if len(ray):
            radius = bisect_rays(problem, rays[:, ray], radii[step], radii[step + 1], 12)
            enters = fails[ray, step + 1]
            np.add.at(share, ray, np.where(enters, 1, -1) * chi.sf(radius))
            entries.append((rays[:, ray] * radius)[:, enters])
        shares, spent = np.append(shares, share), spent + g.size + 13 * len(ray)
        if shares.any() and scipy.stats.sem(shares) < effort.precision * shares.mean():
            break
    if not (shares.any() and shares.mean() < 1):
        raise NoEstimate("Directional sampling found no failure in any direction.")
    points = np.hstack(entries)
    answer = from_mean(float(shares.mean()), float(scipy.stats.sem(shares)))
    return replace(answer, method="directional"), points[:, np.argsort(norm(points))]
