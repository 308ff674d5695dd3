"""The situations of a typed limit state: the cases of its sweep, each designed by the format."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from reliab.calibration import notation, variables
from reliab.calibration.calibration import require_few_enough
from reliab.calibration.factors import FactorSearch
from reliab.calibration.variants import Variants
from reliab.calibration.variations import stand_ins
from reliab.codes.formats import DesignEquation, Factors
from reliab.codes.loads import Nominals
from reliab.errors import InputError, located
from reliab.members.analyses.alternatives import listed, to_vary
from reliab.members.design.criteria import design_equation, formula_in, record_format
from reliab.methods.cases.situations import Batch, Situations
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
    chosen, vary = plain(keys.format), to_vary(context.study.assumptions and context.study.assumptions.vary)
    code = design_equation(chosen, keys.factors, context, calibrated=keys.calibrate)
    goal: dict[str, Any] = {"target": keys.target_beta, "min_beta": keys.min_beta, "rounding": keys.rounding}
    search = FactorSearch(code=code, bounds=keys.calibrate, **goal)
    record_format(context, code)
    context.extend(search.notes())
    if isinstance(keys.format, TypedFormat):
        idle = keys.format.changed("strength", "reduce_occupancy")
        context.unused("design format", "the problem's `design` gives the nominal values", *idle)
    with located("problem"):
        situations, model = _situations(problem, context, code, str(keys.method)), _model(problem)
    random = {name: each for name, each in model.variables.items() if name in model.used and not each.is_constant}

    def others(betas: np.ndarray) -> Variants:
        rows, places = stand_ins(
            np.column_stack([situations.labels.to_numpy(float), betas]), situations.weights, _CASES
        )
        make = partial(_situations, problem, Notes(), code, situations.method, rows=rows)
        wider: list[tuple[dict[str, Any], Callable[[], Situations]]] = [
            (each.columns() | {"assumption": f"scatter of {name}"}, partial(make, wider={name: each.value}))
            for name in list(random)[:_MOST_VARIABLES]
            for each in listed(context.basis, "scatter") * ("scatter" in vary)
        ]
        return Variants(studied=make(), places=places, others=wider)

    described = notation.of_problem(
        problem.model_dump(mode="json", exclude_none=True), chosen, code, calibrated=bool(keys.calibrate)
    )
    described["variables"] = variables.of_problem(random, {key.partition(".")[0] for key in problem.sweep})
    return lambda: search.tables(situations, others, context, alone="situations" in vary) | described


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
    require_few_enough(count)
    if rows is not None:
        grid, count = {key: values[rows] for key, values in grid.items()}, len(rows)
    known = {name: each.location for name, each in model.variables.items() if each.is_constant} | grid
    nominals, used = {}, set(model.used)
    for key in ("strength", "dead", "occupancy", "snow"):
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

    def design(factors: Factors, multiplier: Any) -> tuple[dict[str, Any], list[Batch]]:
        size = code.required(factors, Nominals(loads=nominals, strength=strength * multiplier))
        return {"design": size}, [
            Batch(problem=problem.given(**{keys.design.parameter: size}), situations=np.arange(count))
        ]

    warnings = notes.warn("doubtful-scatter", "calibration", *model.warnings(grid))
    labels = pd.DataFrame({column_name(key): values for key, values in grid.items()}, index=range(count))
    return Situations(
        labels=labels, weights=weights / weights.sum(), design=design, method=method, warnings=tuple(warnings)
    )
