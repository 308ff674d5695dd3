"""The tests behind a beam's strength and MOE, and the distributions that they leave possible."""

import numpy as np

from reliab import parallel
from reliab.codes.glulam.grades import SCATTER
from reliab.glulam.evidence import low_quantiles, possible_layup_models
from reliab.members.strength.beam_strength import BeamStrength
from reliab.probability.ensembles import Ensemble, ensemble_between, ensemble_of
from reliab.probability.posterior import Prior, Tests, tests_like
from reliab.probability.samples import sample_of

BEAMS_A_DRAW, DRAWS = 4000, 200


def test_count(beam: BeamStrength, variable: str = "strength") -> int:
    """Return how many tests of beams its "strength" or its "moe" rests on."""
    if tests := beam.moe_tests if variable == "moe" else beam.tests:
        return len(tests.values)
    return (beam.glulam.tests or 0) if variable != "moe" and beam.given and not beam.given.is_constant else 0


def behind(beam: BeamStrength) -> dict[str, str]:
    """Name the tests behind its "strength" and its "moe". What rests on no known number of them is left out."""
    if beam.layup_model:
        known = [beam.glulam.stock._models[each.name].evidence for each in beam.layup_model.laminations]
        kinds = [kind for kind in ("boards", "joints") if any(getattr(each, kind) for each in known)]
        variables = ["strength"] * bool(kinds) + ["moe"] * ("boards" in kinds)
        return dict.fromkeys(variables, f"the tests of its {' and '.join(kinds)}")
    return {name: f"its {n:,} tests" for name in ("strength", "moe") if (n := test_count(beam, name))}


def _tests(beam: BeamStrength, variable: str) -> Tests:
    if variable == "moe" and beam.moe_tests:
        return Tests(fitted=beam.moe, sample=sample_of(beam.moe_tests.values))
    if not beam.tests:
        return tests_like(beam.model, test_count(beam))
    tail = beam.glulam.tail if beam.fit_name == "weibull-tail" else None
    return Tests(fitted=beam.model, sample=sample_of(*beam.to_fit, tail=tail))


def _simulated(beam: BeamStrength, draws: int) -> dict[str, Ensemble]:
    assert beam.layup_model
    glulam, evidence = beam.glulam, {name: each.evidence for name, each in beam.glulam.stock._models.items()}
    models = [beam.layup_model, *possible_layup_models(beam.layup_model, evidence, draws, glulam.seed)]
    first = beam.virtual[:BEAMS_A_DRAW]
    runs = (first["moe_mpa"] / first["moe_in_run_mpa"]).to_numpy()
    tasks = [(model, glulam.seed, runs) for model in models]
    fitted, *drawn = parallel.spread(f"The tests behind {beam.name}", low_quantiles, tasks)
    return {
        name: ensemble_between(fitted[name], np.array([each[name] for each in drawn]), median)
        for name, median in zip(("strength", "moe"), beam.virtual[["mor_mpa", "moe_mpa"]].median())
    }


def ensemble(
    beam: BeamStrength, variable: str, *, prior: str = "none", draws: int = DRAWS, times: float = 1.0
) -> Ensemble | None:
    """Return what the tests, or so many `times` as many, leave possible; None if the variable rests on none."""
    if variable not in behind(beam):
        return None
    if (key := draws if beam.layup_model else (variable, prior, times)) not in beam.ensembles:
        if beam.layup_model:
            beam.ensembles[key] = _simulated(beam, draws)
        else:
            tests, known = _tests(beam, variable), Prior(cov=SCATTER[variable], tests=SCATTER["tests"])
            posterior = tests.posterior(known if prior == "jcss" else None, times=times)
            beam.ensembles[key] = ensemble_of(posterior, tests.fitted)
    return beam.ensembles[key][variable].narrowed(times) if beam.layup_model else beam.ensembles[key]
