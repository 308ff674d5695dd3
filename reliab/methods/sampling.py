"""Sampling methods. Each stops at a target CoV of Pf, or when its budget of evaluations is spent.

Monte Carlo, importance and subset sampling are OpenTURNS's. They expect failure to be the rarer side.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import openturns as ot
from scipy import stats

from reliab.errors import AnalysisError
from reliab.methods.answer import Answer, from_count, from_mean
from reliab.methods.bridge import failure_event
from reliab.methods.problem import Problem
from reliab.methods.search import bisect_rays, norm
from reliab.probability.marginal import Array

_BLOCK = 10_000
_SUBSET_CHAINS = 500
_SUBSET_LEAST_PF = 1e-20
_LEAST_RUNS = 5


class NoEstimate(AnalysisError):
    """A sampler met no failure. Unlike a NaN, this leaves other samplers worth trying."""


@dataclass(frozen=True, kw_only=True)
class Effort:
    precision: float = 0.025
    budget: int = 5_000_000
    seed: int = 1


def _finished(method: str, answer: Answer, cov: float, effort: Effort) -> Answer:
    answer = replace(answer, used=method)
    if cov <= effort.precision * 1.05:
        return answer
    return answer.warn(
        f"Pf is known to {cov:.0%} only: a budget of {effort.budget:,} evaluations does not reach the target "
        f"precision of {effort.precision:.1%}. Raise budget."
    )


def _simulate(problem: Problem, experiment: ot.WeightedExperiment, effort: Effort) -> tuple[float, float, int]:
    block = min(effort.budget, _BLOCK)
    with failure_event(problem, seed=effort.seed, watch=problem.require_numbers) as event:
        algorithm = ot.ProbabilitySimulationAlgorithm(event, experiment)
        algorithm.setBlockSize(block)
        algorithm.setMaximumOuterSampling(effort.budget // block)
        algorithm.setMaximumCoefficientOfVariation(effort.precision)
        algorithm.run()
        result = algorithm.getResult()
    return result.getProbabilityEstimate(), result.getStandardDeviation(), result.getOuterSampling() * block


def monte_carlo(problem: Problem, effort: Effort) -> Answer:
    pf, error, n = _simulate(problem, ot.MonteCarloExperiment(), effort)
    if not pf:
        raise NoEstimate(
            f"None of {n:,} points crossed g = 0, so the rarer outcome has a probability under {3 / n:.1e}, "
            "or there is no failure region. Use auto, or raise budget."
        )
    return _finished("monte-carlo", from_count(round(pf * n), n), error / pf, effort)


def importance(problem: Problem, centres: Sequence[Array], effort: Effort) -> Answer:
    """Sample from unit normals around the `centres`, with more weight on the nearer ones."""
    distances = norm(np.array(centres).T)
    weights = np.exp((distances.min() ** 2 - distances**2) / 2) + 0.1
    atoms = [ot.Normal(centre, np.ones(problem.dimension)) for centre in centres]
    experiment = ot.ImportanceSamplingExperiment(ot.Mixture(atoms, weights))
    # The mixture's density is dear, so a first block shows whether the whole budget could be enough.
    pf, error, n = _simulate(problem, experiment, replace(effort, budget=min(effort.budget, _BLOCK)))
    if 0 < pf < 1 and 1 < error / pf / effort.precision < 2 * (effort.budget / n) ** 0.5:
        pf, error, n = _simulate(problem, experiment, effort)
    if not (0 < pf < 1 and error < 0.5 * pf):
        raise NoEstimate("Sampling around the design point gave no usable estimate. Use auto.")
    return _finished("importance", from_mean(pf, error, n), error / pf, effort)


def subset(problem: Problem, effort: Effort) -> Answer:
    """Average independent runs: the error that one run reports ignores the links between its levels."""
    spent, failures, runs = 0, 0, list[float]()

    def watch(u: Array, g: Array) -> None:
        nonlocal spent, failures
        problem.require_numbers(u, g)
        spent, failures = spent + len(g), failures + int((g < 0).sum())
        if spent > effort.budget or spent - before > 220 * chains:
            raise TimeoutError

    def cov() -> float:
        return float(stats.sem(runs) / np.mean(runs))

    chains = int(np.clip(effort.budget // 500, 50, _SUBSET_CHAINS))
    try:
        with failure_event(problem, seed=effort.seed, watch=watch) as event:
            while len(runs) < _LEAST_RUNS or cov() > effort.precision:
                before = spent
                algorithm = ot.SubsetSampling(event, 2.0, 0.1)
                algorithm.setBlockSize(chains)  # a longer block would break the Markov chains
                algorithm.setMaximumOuterSampling(10)
                algorithm.run()
                pf = algorithm.getResult().getProbabilityEstimate()
                if not (failures and pf > _SUBSET_LEAST_PF):  # OpenTURNS takes a level very near 0 for 0
                    raise TimeoutError
                runs.append(pf)
    except TimeoutError:
        if len(runs) < 2 or spent <= effort.budget:
            raise NoEstimate(
                "Subset sampling did not reach g = 0 within its budget. There may be no failure region, or g "
                "may be flat. Use auto, or raise budget."
            ) from None
    spread = stats.t.ppf(0.975, len(runs) - 1)
    answer = from_mean(float(np.mean(runs)), float(stats.sem(runs)), min(spent, effort.budget), spread=spread)
    return _finished("subset", answer, cov(), effort)


def directional(problem: Problem, effort: Effort, *, least_pf: float) -> tuple[Answer, Array]:
    """Add up the χ² probability of the failing stretches of random rays; also return where they begin.

    Only the sign of g counts, so its slope cannot mislead this as it can FORM and subset sampling.
    """
    d = problem.dimension
    chi = stats.chi(d)
    radii = np.append(0, np.linspace(chi.ppf(0.01), chi.isf(least_pf), 32))
    generator = np.random.default_rng(effort.seed)
    shares, entries, spent, undefined = np.zeros(0), [np.zeros((d, 0))], 0, 0.0
    while spent < effort.budget:
        rays = generator.standard_normal((d, 2000))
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
        undefined += (np.isnan(g[:, 1:]) * -np.diff(chi.sf(radii))).sum()
        if undefined > 0.05 * shares.sum() and np.isnan(g).any():
            problem.require_numbers((rays[:, :, None] * radii).reshape(d, -1), g.ravel())
        if shares.any() and stats.sem(shares) < effort.precision * shares.mean():
            break
    if not 0 < shares.mean() < 1:
        raise NoEstimate("No ray crossed g = 0.")
    points = np.hstack(entries)
    answer = from_mean(float(shares.mean()), float(stats.sem(shares)), spent)
    return replace(answer, used="directional"), points[:, np.argsort(norm(points))]
