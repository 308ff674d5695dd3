"""The situations of a typed limit state: the cases of its sweep, each designed by the format."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from reliab.calibration import notation, variables
from reliab.calibration.editions import Edition, editions_of, record_unused_goal, side_by_side
from reliab.calibration.scope import require_few_enough
from reliab.calibration.variants import Variants
from reliab.calibration.variations import stand_ins
from reliab.codes.formats import DesignEquation, Factors
from reliab.codes.loads import Nominals
from reliab.errors import InputError, located
from reliab.members.analyses.alternatives import listed, to_vary
from reliab.members.design.criteria import formula_in
from reliab.methods.cases.situations import REQUIRED, Batch, Situations
from reliab.notes import Notes
from reliab.study.calibration.keys import CalibratedProblem, CalibrationKeys
from reliab.study.core.context import Context, Job
from reliab.study.core.design_keys import TypedFormat
from reliab.study.core.fields import plain
from reliab.study.problems.keys import Model, case_count, column_name, grid_of, model_of

_CASES, _MOST_VARIABLES = 32, 20  # that stand for all when the scatter is varied, and whose scatter is
_COLUMNS = (
    *("stage", "weight", "method", "load_case", "design", "beta", "pf", "beta_form", "beta_sorm"),
    *("status", "message", "warning_codes"),
)


def _model(keys: CalibratedProblem) -> Model:
    return model_of(keys, {"formula": keys.formula}, [*keys.sweep, keys.design.parameter], elsewhere=keys.sweep)


def prepare(keys: CalibrationKeys, problem: CalibratedProblem, context: Context) -> Job:
    common = {"format": plain(keys.format), "factors": keys.factors, "calibrate": keys.calibrate}
    goal = {"target": keys.target_beta, "min_beta": keys.min_beta, "rounding": keys.rounding}
    editions = editions_of(plain(keys.editions), common, context.basis, found := Notes(), (), **goal)
    context.extend(found, without=["mixed-bases"])
    record_unused_goal(editions, context)
    for typed in (keys.format, *(each.format for each in keys.editions.values())):
        idle = typed.changed("strength", "reduce_occupancy") if isinstance(typed, TypedFormat) else []
        context.unused("design format", "the problem's `design` gives the nominal values", *idle)
    with located("problem"):
        require_few_enough(case_count(problem.sweep) * len(editions))
        grid_of(problem.sweep, ("edition", "resistance_ratio") if keys.editions else ())
        model = _model(problem)
    random = {name: each for name, each in model.variables.items() if name in model.used and not each.is_constant}
    jobs = {each.name: _of_edition(each, problem, context, str(keys.method), list(random)) for each in editions}
    described = {"variables": variables.of_problem(random, {key.partition(".")[0] for key in problem.sweep})}
    return lambda: side_by_side({name: job() for name, job in jobs.items()}) | described


def _of_edition(edition: Edition, problem: CalibratedProblem, context: Context, method: str, random: list[str]) -> Job:
    code, vary = edition.code, to_vary(context.study.assumptions and context.study.assumptions.vary)
    if problem.design.wind:
        edition.require_wind()
    with located("problem"):
        situations = _situations(problem, context, code, method)

    def others(betas: np.ndarray) -> Variants:
        rows, places = stand_ins(
            np.column_stack([situations.labels.to_numpy(float), betas]), situations.weights, _CASES
        )
        make = partial(_situations, problem, Notes(), code, situations.method, rows=rows)
        wider: list[tuple[dict[str, Any], Callable[[], Situations]]] = [
            (each.columns() | {"assumption": f"scatter of {name}"}, partial(make, wider={name: each.value}))
            for name in random[:_MOST_VARIABLES]
            for each in listed(context.basis, "scatter") * ("scatter" in vary)
        ]
        return Variants(studied=make(), places=places, others=wider)

    written = problem.model_dump(mode="json", exclude_none=True)
    described = notation.of_problem(written, edition.format, code, calibrated=bool(edition.search.bounds))
    return lambda: edition.search.tables(situations, others, context, alone="situations" in vary) | described


def _situations(
    keys: CalibratedProblem,
    notes: Notes,
    code: DesignEquation,
    method: str,
    *,
    rows: np.ndarray | None = None,
    wider: Mapping[str, float] | None = None,
) -> Situations:
    """With `rows`, return those cases alone, unweighted. `wider` multiplies the standard deviation of variables."""
    model, grid, count = _model(keys), grid_of(keys.sweep, _COLUMNS), case_count(keys.sweep)
    if rows is not None:
        grid, count = {key: values[rows] for key, values in grid.items()}, len(rows)
    known = {name: each.location for name, each in model.variables.items() if each.is_constant} | grid
    nominals, used = {}, set(model.used)
    for key in keys.design.present("strength", "dead", "occupancy", "snow", "wind"):
        with located(f"design.{key}"):
            given = getattr(keys.design, key)
            if isinstance(given, str):
                formula = formula_in(given, known)
                given, used = formula(**known), used | set(formula.names)
            nominals[key] = np.broadcast_to(given, count)
            if not (np.isfinite(nominals[key]) & (nominals[key] >= 0)).all():
                raise InputError("is negative or not a number in some situation. Correct it.")
    idle = (name for name in (*keys.variables, *keys.sweep) if name.partition(".")[0] not in used)
    notes.unused("calibration", "it appears in no formula", *idle)
    weights, strength = np.ones(count), nominals.pop("strength")
    for key, each in keys.weights.items() if rows is None else ():
        position, values = pd.factorize(grid.get(key, np.zeros(0)))
        if len(values) != len(each):
            raise InputError(faults=[(f"weights.{key}", "needs one weight for each distinct value of a swept key.")])
        weights *= np.array(each)[position]
    problem = model.problems(grid | {keys.design.parameter: 1.0})["formula"]
    for name, times in (wider or {}).items():
        own = problem.variables[name]
        problem = problem.changed({name: own.with_moments(own.mean, own.sd * times)})

    def required(factors: Factors, multiplier: Any = 1.0) -> np.ndarray:
        return code.required(factors, Nominals(loads=nominals, strength=strength * multiplier))

    def design(factors: Factors, multiplier: Any) -> tuple[dict[str, Any], list[Batch]]:
        size = required(factors, multiplier)
        return {"design": size, REQUIRED: size}, [
            Batch(problem=problem.given(**{keys.design.parameter: size}), situations=np.arange(count))
        ]

    warnings = notes.warn("doubtful-scatter", "calibration", *model.warnings(grid))
    labels = pd.DataFrame({column_name(key): values for key, values in grid.items()}, index=range(count))
    return Situations(
        labels=labels,
        weights=weights / weights.sum(),
        design=design,
        required=required,
        method=method,
        warnings=tuple(warnings),
    )
