"""`[problems.NAME]`: any limit state or system, once, over a sweep, or solved for a target β."""

import math
from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np
import pandas as pd
from pydantic import Field, model_validator
from scipy import special

from reliab.errors import AnalysisError, InputError, unknown
from reliab.methods.answer import Answer, failed
from reliab.methods.engine import APPROXIMATIONS, Analysis
from reliab.methods.inverse import solve
from reliab.methods.sampling import Effort
from reliab.methods.sweep import sweep
from reliab.methods.systems import system
from reliab.study.core.context import Context, Job, Tables, each_entry, gather
from reliab.study.core.fields import DISTINCT, WHOLE, Name, Section, Share, Target
from reliab.study.problems.design_points import POINT_COLUMNS, point_tables
from reliab.study.problems.keys import Formula, Method, Model, VariableKeys, case_count, column_name, grid_of, model_of

MAX_SINGLE_CASES = 500
_COLUMNS = (
    *("problem", "method", "beta", "pf", "status", "message", "beta_lower", "beta_upper", "pf_lower", "pf_upper"),
    *("evaluations", "method_used", "parameter", "target_beta", "solution"),
)


class SolveKeys(Section):
    parameter: str
    """A constant of the formula, or a parameter such as "R.mean"."""
    target_beta: Target
    between: Annotated[list[float], Field(min_length=2, max_length=2)]
    method: Method = "form"


class ProblemKeys(VariableKeys):
    formula: Formula | None = None
    """g, which is negative in failure."""
    series: Annotated[dict[Name, Formula], Field(min_length=1, max_length=30)] | None = None
    """Named limit states, of which any one failing is failure."""
    parallel: Annotated[dict[Name, Formula], Field(min_length=1, max_length=30)] | None = None
    """Named limit states, which must all fail."""
    methods: Annotated[list[Method], Field(min_length=1), DISTINCT] | None = None
    """By default "auto"; in a sweep, "form" and "sorm"."""
    precision: Annotated[float, Field(ge=1e-4, le=0.5)] = Effort.precision
    """The CoV of Pf at which sampling stops."""
    budget: Annotated[int, WHOLE, Field(ge=100, le=1_000_000_000)] = Effort.budget
    """The most evaluations of g by one sampling method."""
    solve: SolveKeys | None = None
    characteristic: dict[str, Share] = Field(default_factory=dict)
    """Each variable's characteristic fractile, for partial factors."""

    @model_validator(mode="after")
    def _one_limit_state(self) -> "ProblemKeys":
        self.require_one("formula", "series", "parallel")
        if self.solve and (self.solve.parameter in self.sweep or not self.solve.between[0] < self.solve.between[1]):
            raise InputError("solve needs a parameter that is not swept, and `between` from low to high.")
        if self.characteristic and (self.formula is None or (self.sweep and not self.solve)):
            raise InputError("partial factors are for one formula in one situation. Drop `characteristic`.")
        return self

    def completed(self, study: Any) -> "ProblemKeys":
        return self.with_defaults(methods=["form", "sorm"] if self.sweep else ["auto"])


@dataclass(frozen=True, kw_only=True)
class _Entry:
    name: str
    keys: ProblemKeys
    model: Model
    context: Context

    def analysis(self, values: dict[str, float]) -> Analysis:
        effort = Effort(precision=self.keys.precision, budget=self.keys.budget, seed=self.context.study.seed)
        problems = self.model.problems(values)
        if self.keys.formula is not None:
            return Analysis(problems["formula"], effort)
        members = {place.partition(".")[2]: problem for place, problem in problems.items()}
        return system(members, series=self.keys.series is not None, effort=effort)


@each_entry
def prepare(name: str, keys: ProblemKeys, context: Context) -> Job:
    kind: Literal["series", "parallel"] = "series" if keys.series else "parallel"
    members = {f"{kind}.{member}": formula for member, formula in (getattr(keys, kind) or {}).items()}
    free = [*keys.sweep, *([keys.solve.parameter] if keys.solve else [])]
    entry = _Entry(
        name=name, keys=keys, model=model_of(keys, members or {"formula": keys.formula}, free), context=context
    )
    grid = grid_of(keys.sweep, (*_COLUMNS, *POINT_COLUMNS))
    for end in keys.solve.between if keys.solve else [0.0]:
        entry.model.problems(grid | dict.fromkeys(free[len(grid) :], end))
    for variable in keys.characteristic:
        if variable not in entry.model.variables:
            raise InputError(faults=[("characteristic", unknown("variable", variable, entry.model.variables))])
    _record_unused(entry)

    count, methods = case_count(keys.sweep), list[str](keys.methods or [])
    fast = [method for method in methods if method in APPROXIMATIONS] if grid and not members and not keys.solve else []
    slow = [method for method in methods if method not in fast]
    if slow and count > MAX_SINGLE_CASES:
        raise InputError(
            f"sampling, systems and solve run case by case, and are limited to {MAX_SINGLE_CASES} cases; this sweep "
            f"has {count:,}. Use fewer values, or form and sorm on one formula."
        )

    def run() -> Tables:
        cases = context.steps(f"Problem {name}", range(count if slow else 0))
        singly = [_case(entry, {key: float(values[i]) for key, values in grid.items()}, slow) for i in cases]
        return gather([_swept(entry, grid, count, fast) if fast else {}, *singly])

    return run


def _record_unused(entry: _Entry) -> None:
    keys, context, topic = entry.keys, entry.context, f"problem {entry.name}"
    if unused := [variable for variable in keys.variables if variable not in entry.model.used]:
        context.note("unused-variable", topic, f"The limit state does not use {', '.join(unused)}.")
    if {*(keys.methods or ()), *([keys.solve.method] if keys.solve else [])} <= set(APPROXIMATIONS):
        context.unused(topic, "no method samples", *keys.changed("precision", "budget"))
    random = {name for name, given in keys.variables.items() if isinstance(given, Section)} - set(unused)
    idle = [f"characteristic.{name}" for name in keys.characteristic if name not in random]
    idle += [f"correlation of {a} and {b}" for a, b, _ in keys.correlation if not {a, b} <= random]
    context.unused(topic, "it is for the random variables of the limit state", *idle)


def _more_columns(answer: Answer, method: str) -> dict[str, Any]:
    lower, upper = answer.interval
    return {
        "beta_lower": lower,
        "beta_upper": upper,
        "pf_lower": float(special.ndtr(-upper)),
        "pf_upper": float(special.ndtr(-lower)),
        "evaluations": answer.evaluations,
        "method_used": "" if answer.failed else answer.used or method,
    }


def _case(entry: _Entry, values: dict[str, float], methods: list[str]) -> Tables:
    label = {"problem": entry.name} | {column_name(key): value for key, value in values.items()}
    tables, goal, trouble = {}, entry.keys.solve, None
    if goal:
        try:
            solution = solve(
                lambda value: entry.analysis(values | {goal.parameter: value}).answer(goal.method),
                goal.target_beta,
                (goal.between[0], goal.between[1]),
                tolerance=1e-7 if goal.method in APPROXIMATIONS else 1e-3,
            )
            values = values | {goal.parameter: solution}
            found = entry.analysis(values).answer(goal.method)
        except AnalysisError as error:
            solution, found = math.nan, failed(error)
            trouble = found
        row = {
            "parameter": goal.parameter,
            "method": goal.method,
            "target_beta": goal.target_beta,
            "solution": solution,
        }
        tables["solutions"] = pd.DataFrame([label | row | found.columns()])
    if trouble:
        answers = dict.fromkeys(methods, trouble)
    else:
        analysis = entry.analysis(values)
        answers = {method: analysis.answer(method) for method in methods}
        tables |= point_tables(analysis, label, entry.keys.characteristic)
    rows = [
        label | {"method": method} | each.columns() | _more_columns(each, method) for method, each in answers.items()
    ]
    return {"problems": pd.DataFrame(rows), **tables}


def _swept(entry: _Entry, grid: dict[str, np.ndarray], count: int, methods: list[str]) -> Tables:
    problem, stage = entry.model.problems(grid)["formula"], f"Sweeping {entry.name}"
    swept = sweep(problem, count, methods, progress=lambda share: entry.context.progress(stage, share))
    entry.context.note(
        "sweep-checked",
        f"problem {entry.name}",
        f"Of the sweep's {count:,} cases, OpenTURNS checked {swept.checked} and was handed {swept.handed:,}.",
    )
    parts = []
    for method in methods:
        status, message = np.full(count, "ok", dtype=object), np.full(count, "", dtype=object)
        for case, answer in swept.remarks[method].items():
            status[case], message[case] = answer.status, answer.message
        beta = swept.beta[method]
        columns: dict[str, Any] = {column_name(key): values for key, values in grid.items()}
        columns |= {"method": method, "beta": beta, "pf": special.ndtr(-beta), "status": status, "message": message}
        parts.append({"problems": pd.DataFrame({"problem": entry.name, **columns, **_more_columns(Answer(), method)})})
    return gather(parts)
