"""The tests behind a beam's strength and MOE, and the distributions that they leave possible."""

import numpy as np

from reliab.codes.glulam.grades import SCATTER
from reliab.glulam.evidence import low_quantiles, possible_recipes
from reliab.probability.ensembles import Ensemble, ensemble_between, ensemble_of
from reliab.probability.posterior import Prior, Tests, tests_like
from reliab.probability.samples import sample_of
from reliab.study.beams.beams import Beam
from reliab.study.beams.simulation import simulated
from reliab.study.beams.strength_fits import fit_name, strength_model, to_fit
from reliab.study.core.context import Context, shared

BEAMS_A_DRAW = 4000


def test_count(beam: Beam, variable: str = "strength") -> int:
    """Return how many tests of beams its "strength" or its "moe" rests on."""
    if variable == "moe":
        return 0 if beam.moe_tests is None else len(beam.moe_tests)
    if beam.tests:
        return len(beam.tests.values)
    return (getattr(beam.keys.strength, "tests", 0) or 0) if beam.given and not beam.given.is_constant else 0


def behind(beam: Beam) -> dict[str, str]:
    """Name the tests behind its "strength" and its "moe". What rests on no known number of them is left out."""
    if beam.recipe and beam.stock:
        known = [beam.stock.evidence[each.name] for each in beam.recipe.laminations]
        kinds = [kind for kind in ("boards", "joints") if any(getattr(each, kind) for each in known)]
        variables = ["strength"] * bool(kinds) + ["moe"] * ("boards" in kinds)
        return dict.fromkeys(variables, f"the tests of its {' and '.join(kinds)}")
    return {name: f"its {n:,} tests" for name in ("strength", "moe") if (n := test_count(beam, name))}


@shared
def _tests(context: Context, beam: Beam, variable: str) -> Tests:
    if variable == "moe":
        assert beam.moe and beam.moe_tests is not None
        return Tests(fitted=beam.moe, sample=sample_of(beam.moe_tests))
    model = strength_model(context, beam)
    if not beam.tests:
        return tests_like(model, test_count(beam))
    tail = beam.keys.tail if fit_name(beam) == "weibull-tail" else None
    return Tests(fitted=model, sample=sample_of(*to_fit(context, beam), tail=tail))


@shared
def _simulated(context: Context, beam: Beam) -> dict[str, Ensemble]:
    assert beam.recipe and beam.stock
    seed, count = context.study.seed, min(beam.count, BEAMS_A_DRAW)
    recipes = [beam.recipe, *possible_recipes(beam.recipe, beam.stock.evidence, context.study.confidence.draws, seed)]
    tasks = [(recipe, seed, count) for recipe in recipes]
    fitted, *drawn = context.spread(f"The tests behind {beam.name}", low_quantiles, tasks)
    medians = simulated(context, beam)[["mor_mpa", "moe_mpa"]].median()
    return {
        name: ensemble_between(fitted[name], np.array([each[name] for each in drawn]), median)
        for name, median in zip(("strength", "moe"), medians)
    }


@shared
def ensemble(context: Context, beam: Beam, variable: str, times: float = 1.0) -> Ensemble | None:
    """Return what the tests, or so many `times` as many, leave possible; None if the variable rests on none."""
    if variable not in behind(beam):
        return None
    if beam.recipe:
        return _simulated(context, beam)[variable].narrowed(times)
    keys, tests = context.study.confidence, _tests(context, beam, variable)
    prior = Prior(cov=SCATTER[variable], tests=SCATTER["tests"]) if keys and keys.prior == "jcss" else None
    return ensemble_of(tests.posterior(prior, times=times), tests.fitted)
