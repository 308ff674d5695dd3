"""`[problems.NAME]`: any limit state or system, once, over a sweep, or solved for a target β."""

import math
from dataclasses import dataclass, replace
from typing import Annotated, Any, Literal

import numpy as np
import pandas as pd
from pydantic import Field, model_validator
from scipy import special

from reliab import parallel
from reliab.errors import AnalysisError, InputError, located, unknown
from reliab.methods.cases.sweep import sweep
from reliab.methods.core.functions import UserFunction
from reliab.methods.core.result import ReliabilityResult, beta_columns, failed
from reliab.methods.design_points import POINT_COLUMNS, point_tables, with_psi
from reliab.methods.engine import APPROXIMATIONS, Analysis
from reliab.methods.inverse import solve
from reliab.methods.sampling import Effort
from reliab.methods.systems import system
from reliab.notes import Note, status_columns
from reliab.probability.marginal import Marginal
from reliab.result import Result, Tables, gather
from reliab.study.core.context import Context, Job, each_entry
from reliab.study.core.distributions import Given
from reliab.study.core.fields import DISTINCT, WHOLE, Name, Section, Share, Target
from reliab.study.problems.keys import (
    AnyVariable,
    Formula,
    Method,
    Model,
    VariableKeys,
    case_count,
    column_name,
    grid_of,
    in_turn,
    model_of,
)

MAX_SINGLE_CASES = 500
_TURNS = ("leading", "governs", "psi")  # columns that only a problem with companion loads has
_COLUMNS = (
    *("problem", "method", "beta", "pf", "status", "message", "beta_lower", "beta_upper", "pf_lower", "pf_upper"),
    *("evaluations", "method_used", "warning_codes", "parameter", "target_beta", "solution", "leading", "governs"),
)


class SolveKeys(Section):
    """The value of a parameter that meets a target β. The limit state is then analysed at that value."""

    parameter: str
    """A constant of the formula, or a parameter such as "R.mean"."""
    target_beta: Target
    """The target reliability index."""
    between: Annotated[list[float], Field(min_length=2, max_length=2)]
    """The range in which to search."""
    method: Method = "form"
    """The reliability method."""


class ProblemKeys(VariableKeys):
    """The reliability of a user-defined limit state, in any consistent units."""

    formula: Formula | None = None
    """The limit state function g, which is negative in failure. It may use `+ - * / ^ **`, comparisons, `pi`, and `min
    max abs sqrt exp log log10 sin cos tan where`. It is parsed, and never run as code.
    """
    series: Annotated[dict[Name, Formula], Field(min_length=1, max_length=30)] | None = None
    """Named limit states in place of `formula`. The system fails if any one fails."""
    parallel: Annotated[dict[Name, Formula], Field(min_length=1, max_length=30)] | None = None
    """Named limit states in place of `formula`. The system fails if all fail."""
    methods: Annotated[list[Method], Field(min_length=1), DISTINCT] | None = None
    """The reliability methods. By default "auto", and in a sweep "form" and "sorm"."""
    precision: Annotated[float, Field(ge=1e-4, le=0.5)] = Effort.precision
    """Sampling stops when the failure probability has this CoV."""
    budget: Annotated[int, WHOLE, Field(ge=100, le=1_000_000_000)] = Effort.budget
    """The largest number of evaluations of g for one result, or for one trial of `solve`."""
    solve: SolveKeys | None = None
    """Finds the value of a parameter that meets a target β."""
    characteristic: dict[str, Share] = Field(default_factory=dict)
    """The characteristic fractile of each variable, to derive partial factors from the design point."""
    point_in_time: dict[str, AnyVariable] = Field(default_factory=dict)
    """The point-in-time distribution of each of two or more variable loads. Each then leads in turn, and gets a
    combination factor ψ.
    """

    @model_validator(mode="after")
    def _one_limit_state(self) -> "ProblemKeys":
        self.require_one("formula", "series", "parallel")
        if self.solve and (self.solve.parameter in self.sweep or not self.solve.between[0] < self.solve.between[1]):
            raise InputError("solve needs a parameter that is not swept, and `between` from low to high.")
        if self.characteristic and (self.formula is None or (self.sweep and not self.solve)):
            raise InputError("partial factors are for one formula in one situation. Drop `characteristic`.")
        if len(self.point_in_time) == 1:
            raise InputError("point_in_time needs two loads or more, which lead in turn. Give it for each of them.")
        for key in (*self.sweep, *([self.solve.parameter] if self.solve else [])):
            if key.partition(".")[0] in self.point_in_time:
                raise InputError(
                    f"{key} belongs to a load with a point_in_time, which would not follow. Vary a factor on it."
                )
        return self

    @property
    def samples(self) -> bool:
        return not {*(self.methods or ()), *([self.solve.method] if self.solve else [])} <= set(APPROXIMATIONS)

    def completed(self, study: Any, basis: Any) -> "ProblemKeys":
        return self.with_defaults(methods=["form", "sorm"] if self.sweep else ["auto"])


@dataclass(frozen=True, kw_only=True)
class _Entry:
    name: str
    keys: ProblemKeys
    model: Model
    context: Context
    maxima: dict[str, Marginal]  # each variable as it is when it leads
    warnings: list[Note]
    leading: str = ""

    @property
    def label(self) -> dict[str, Any]:
        return {"problem": self.name} | ({"leading": self.leading} if self.leading else {})

    def analysis(self, values: dict[str, float]) -> Analysis:
        effort = Effort(precision=self.keys.precision, budget=self.keys.budget, seed=self.context.study.seed)
        problems = self.model.problems(values, effort.budget // 2 if self.keys.samples else effort.budget)
        if self.keys.formula is not None:
            return Analysis(problems["formula"], effort)
        members = {place.partition(".")[2]: problem for place, problem in problems.items()}
        return system(members, series=self.keys.series is not None, effort=effort)


@each_entry
def prepare(name: str, keys: ProblemKeys, context: Context) -> Job:
    kind: Literal["series", "parallel"] = "series" if keys.series else "parallel"
    members = {f"{kind}.{member}": formula for member, formula in (getattr(keys, kind) or {}).items()}
    free = [*keys.sweep, *([keys.solve.parameter] if keys.solve else [])]
    model = model_of(keys, members or {"formula": keys.formula}, free)
    grid = grid_of(
        keys.sweep,
        [column for column in (*_COLUMNS, *POINT_COLUMNS) if column not in _TURNS]
        + (list(_TURNS) if keys.point_in_time else []),
    )
    warnings = context.warn("doubtful-scatter", f"problem {name}", *model.warnings(grid))
    entry = _Entry(name=name, keys=keys, model=model, context=context, maxima=model.variables, warnings=warnings)
    with located("point_in_time"):
        turns = [replace(entry, leading=load, model=each) for load, each in in_turn(model, keys.point_in_time).items()]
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
        parts = [_swept(each, grid, count, fast) for each in turns or [entry] if fast]
        for i in parallel.steps(f"Problem {name}", range(count if slow else 0)):
            values = {key: float(values[i]) for key, values in grid.items()}
            tables = gather(_case(each, values, slow) for each in turns or [entry])
            parts.append(_combined(turns, values, tables) if turns else tables)
        return gather(parts)

    return run


def _record_unused(entry: _Entry) -> None:
    keys, context, topic = entry.keys, entry.context, f"problem {entry.name}"
    if unused := [variable for variable in keys.variables if variable not in entry.model.used]:
        context.note("unused-variable", topic, f"The limit state does not use {', '.join(unused)}.")
    if not keys.samples:
        context.unused(topic, "none of the methods uses sampling", *keys.changed("precision"))
    for name, given in keys.variables.items():
        if (
            isinstance(given, Given)
            and given.present("lower", "upper")
            and entry.model.variables[name].family == "tabulated"
        ):
            made = entry.model.variables[name]
            text = (
                f"{name} is truncated at its bounds. It then has a mean of {made.mean:.4g} and a standard deviation "
                f"of {made.sd:.4g}."
            )
            context.note("truncated", topic, text)
    random = {name for name, given in keys.variables.items() if isinstance(given, Section)} - set(unused)
    idle = [f"characteristic.{name}" for name in keys.characteristic if name not in random]
    idle += [f"correlation of {a} and {b}" for a, b, _ in keys.correlation if not {a, b} <= random]
    idle += ["copula"] * (len(entry.model.copulas) < len(keys.copula or ()))
    context.unused(topic, "it is for the random variables of the limit state", *idle)
    if any(not (isinstance(each.family, str) or each.family.isCopula()) for each in keys.copula or ()):
        context.warn("unused-key", topic, "The marginals of the joint distribution in `copula` have no effect.")
    for function in (
        each for each in entry.model.functions.values() if isinstance(each, UserFunction) and each.in_order
    ):
        context.caution("inputs-in-order", topic, f"The function's inputs are taken to be {', '.join(function.names)}.")


def _more_columns(answer: ReliabilityResult, method: str) -> dict[str, Any]:
    lower, upper = answer.interval
    return {
        "beta_lower": lower,
        "beta_upper": upper,
        "pf_lower": float(special.ndtr(-upper)),
        "pf_upper": float(special.ndtr(-lower)),
        "evaluations": answer.evaluations,
        "method_used": "" if answer.failed else answer.method or method,
    }


def _case(entry: _Entry, values: dict[str, float], methods: list[str]) -> Tables:
    label = entry.label | {column_name(key): value for key, value in values.items()}
    tables, goal, trouble = {}, entry.keys.solve, None
    if goal:
        trials: dict[float, ReliabilityResult] = {}

        def trial(value: float) -> ReliabilityResult:
            if value not in trials:
                trials[value] = entry.analysis(values | {goal.parameter: value}).answer(goal.method)
            return trials[value]

        try:
            solution = solve(
                trial,
                goal.target_beta,
                (goal.between[0], goal.between[1]),
                tolerance=1e-7 if goal.method in APPROXIMATIONS else 1e-3,
            )
            found = trial(solution).with_notes(*entry.warnings)
            values = values | {goal.parameter: solution}
        except AnalysisError as error:
            solution, found = math.nan, failed(error)
            trouble = found
        row = {
            "parameter": goal.parameter,
            "method": goal.method,
            "target_beta": goal.target_beta,
            "solution": solution,
        }
        spent = {"evaluations": sum(each.evaluations for each in trials.values())}
        tables["solutions"] = pd.DataFrame([label | row | beta_columns(found) | spent])
    if trouble:
        answers = dict.fromkeys(methods, trouble)
    else:
        analysis = entry.analysis(values)
        # The shared work comes first, so that each method knows what is left of the budget.
        marginals = {
            name: each for name, each in analysis.problem.variables.items() if name not in entry.keys.point_in_time
        }
        fractiles = {
            name: (share, marginals.get(name, entry.maxima[name])) for name, share in entry.keys.characteristic.items()
        }
        tables |= point_tables(analysis, label, fractiles, entry.warnings)
        answers = {method: analysis.answer(method).with_notes(*entry.warnings) for method in methods}
    rows = [
        label | {"method": method} | beta_columns(each) | _more_columns(each, method)
        for method, each in answers.items()
    ]
    return {"problems": pd.DataFrame(rows), **tables}


def _combined(turns: list[_Entry], values: dict[str, float], tables: Tables) -> Tables:
    """Add ψ, and mark the solution that holds whichever load leads."""
    if "partial_factors" in tables:
        tables["partial_factors"] = with_psi(tables["partial_factors"], [each.leading for each in turns])
    if goal := turns[0].keys.solve:
        solutions = tables["solutions"]

        def least(solution: float) -> float:
            analyses = (each.analysis(values | {goal.parameter: solution}) for each in turns)
            return min(analysis.answer(goal.method).beta for analysis in analyses)

        known = solutions["solution"].notna().all()
        best = np.argmax([least(each) for each in solutions["solution"]]) if known else -1
        tables["solutions"] = solutions.assign(governs=solutions.index == best)
    return tables


def _swept(entry: _Entry, grid: dict[str, np.ndarray], count: int, methods: list[str]) -> Tables:
    problem, stage = entry.model.problems(grid)["formula"], f"Sweeping {entry.name}"
    swept = sweep(
        problem, count, methods, budget=entry.keys.budget, progress=lambda share: parallel.report(stage, share)
    )
    entry.context.note(
        "sweep-checked",
        f"problem {entry.name}",
        f"Of the {count:,} cases of the sweep, OpenTURNS checked {swept.checked} and solved {swept.handed:,} itself.",
    )
    parts = []
    for method in methods:
        remarks = swept.remarks[method]
        rows = [(), *dict.fromkeys(answer.notes for answer in remarks.values())]
        places, which = {notes: i for i, notes in enumerate(rows)}, np.zeros(count, int)
        which[list(remarks)] = [places[answer.notes] for answer in remarks.values()]
        statuses = pd.DataFrame(status_columns(Result(notes=each).with_notes(*entry.warnings).notes) for each in rows)
        beta = swept.beta[method]
        columns: dict[str, Any] = {column_name(key): values for key, values in grid.items()}
        columns |= {"method": method, "beta": beta, "pf": special.ndtr(-beta)}
        columns |= {name: values.to_numpy(object)[which] for name, values in statuses.items()}
        columns |= _more_columns(ReliabilityResult(), method) | {"evaluations": swept.evaluations}
        parts.append({"problems": pd.DataFrame(entry.label | columns)})
    return gather(parts)
