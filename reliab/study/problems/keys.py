"""The keys of a general limit state, and the problem that they make."""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BeforeValidator, Field, PlainSerializer, PlainValidator, WithJsonSchema, model_validator

from reliab.errors import InputError, located, unknown
from reliab.files.provenance import PYTHON_FUNCTION
from reliab.members.design.criteria import formula_in
from reliab.methods.core.copulas import Copula
from reliab.methods.core.functions import UserFunction, user_function
from reliab.methods.core.meter import Meter
from reliab.methods.core.nataf import copula_correlation
from reliab.methods.core.problem import Problem
from reliab.probability.foreign import is_distribution
from reliab.probability.marginal import Marginal, constant
from reliab.probability.named import by_name
from reliab.study.core.distributions import PARAMETERS, Given, Variable, scatter_warnings, variable_of
from reliab.study.core.fields import Name, Numbers, Section, Steps, count_of, expand
from reliab.study.problems.dependence import Copulas, from_joint

MAX_VARIABLES = 200
MAX_CASES = 2_000_000
Method = Literal["form", "sorm", "sorm-hohenbichler", "sorm-tvedt", "monte-carlo", "importance", "subset", "auto"]


def _formula(value: Any) -> Any:
    if isinstance(value, str) or callable(value):
        return value
    raise InputError('must be a formula in quotes, such as "R - S" (or, from Python, a function).')


def _shown(value: Any) -> str:
    return (
        value if isinstance(value, str) else f"{PYTHON_FUNCTION} {getattr(value, '__qualname__', type(value).__name__)}"
    )


Formula = Annotated[
    Any, PlainValidator(_formula), PlainSerializer(_shown, return_type=str), WithJsonSchema({"type": "string"})
]
Pair = Annotated[
    tuple[str, str, Annotated[float, Field(ge=-1, le=1)]],
    BeforeValidator(lambda value: tuple(value) if isinstance(value, list) else value),
]


def _flattened(sweep: Any) -> Any:
    """TOML reads sweep.R.mean as a table in a table."""
    if not isinstance(sweep, dict):
        return sweep
    flat: dict[str, Any] = {}
    for name, values in sweep.items():
        nested = isinstance(values, dict) and values and set(values) <= set(PARAMETERS)
        flat |= {f"{name}.{key}": each for key, each in values.items()} if nested else {name: values}
    return flat


AnyVariable = Annotated[
    Variable, BeforeValidator(lambda each: {"distribution": each} if is_distribution(each) else each)
]


class VariableKeys(Section):
    variables: Annotated[dict[Name, AnyVariable], Field(min_length=1, max_length=MAX_VARIABLES)]
    """Each variable by name, as a distribution, or as a number for a constant."""
    correlation: list[Pair] = Field(default_factory=list)
    """Pearson's correlations between the variables themselves, as in `[["R", "S", 0.3]]`."""
    copula: Copulas | None = None
    """The dependence of variables that have no `correlation`, or a list of copulas that share no variable."""
    sweep: Annotated[dict[Name, Numbers], BeforeValidator(_flattened)] = Field(default_factory=dict)
    """The values of constants, or of parameters such as `R.mean`. Every combination is analysed, and each becomes a
    column of the results.
    """

    @model_validator(mode="before")
    @classmethod
    def _from_joint(cls, given: Any) -> Any:
        return from_joint(given)


@dataclass(frozen=True, kw_only=True)
class Model:
    """Limit states on one set of variables, for any values of the free parameters."""

    keys: VariableKeys
    functions: dict[str, Callable[..., Any] | UserFunction]
    used: list[str]
    variables: dict[str, Marginal]
    copulas: list[Copula]

    def warnings(self, values: Mapping[str, Any]) -> list[str]:
        found = []
        for name, given in self.keys.variables.items():
            if isinstance(given, Given) and name in self.used:
                swept = {key: values[f"{name}.{key}"] for key in PARAMETERS if f"{name}.{key}" in values}
                found += scatter_warnings(name, given.numbers(stress=False) | swept)
        return found

    def problems(self, values: Mapping[str, Any], budget: float = math.inf) -> dict[str, Problem]:
        """Return each limit state. `values` holds constants, and parameters as "R.mean"; they may be arrays."""
        variables, changed = dict(self.variables), dict[str, dict[str, Any]]()
        for key, value in values.items():
            name, _, parameter = key.partition(".")
            if parameter:
                changed.setdefault(name, {})[parameter] = value
            else:
                variables[name] = constant(value)
        for name, parameters in changed.items():
            given: Any = self.keys.variables[name]
            with located(f"variables.{name}"):
                if (
                    variables[name].is_discrete
                    or given.parameters is not None
                    or not isinstance(given.distribution, str)
                ):
                    raise InputError("only the parameters of a built-in distribution can be varied.")
                variables[name] = by_name(given.distribution.strip().lower(), given.numbers(stress=False) | parameters)
        used = {name: variables[name] for name in self.used}
        meter = Meter(budget)
        margins = {
            name: partial(g.margins, meter) if isinstance(g, UserFunction) else g for name, g in self.functions.items()
        }
        return {
            name: Problem(g=g, variables=used, correlation=self.keys.correlation, copulas=self.copulas, meter=meter)
            for name, g in margins.items()
        }


def model_of(
    keys: VariableKeys, formulas: Mapping[str, Any], free: Collection[str], *, elsewhere: Collection[str] = ()
) -> Model:
    """Check the keys. `formulas` is keyed by the place of each, and `free` names what gets its value later.

    A free name must be in a formula, unless it has a use `elsewhere`.
    """
    variables = {}
    for name, given in keys.variables.items():
        with located(f"variables.{name}"):
            if name == "pi":
                raise InputError("pi is the number 3.14159…. Rename the variable.")
            variables[name] = variable_of(given)
    with located("correlation"):
        _check_correlation(keys, variables)
    with located("copula"):
        copulas = [each.copula(variables) for each in keys.copula or ()]
        joined = [
            *(name for each in copulas for name in each.names),
            *{name for pair in keys.correlation for name in pair[:2]},
        ]
        for name in (name for name in joined if joined.count(name) > 1):
            raise InputError(f"{name} is in two copulas, or in a copula and a correlation. Give its dependence once.")
    known = list(dict.fromkeys([*variables, *(key for key in free if "." not in key)]))
    functions, used = {}, set()
    for place, formula in formulas.items():
        with located(place):
            if isinstance(formula, str):
                functions[place] = formula_in(formula, known)
            else:
                functions[place] = user_function(formula, known)
            used |= set(functions[place].names)
    for key in free:
        name, _, parameter = key.partition(".")
        if parameter and (parameter not in PARAMETERS or getattr(keys.variables.get(name), parameter, None) is None):
            raise InputError(f'"{key}" is not a parameter that a variable gives. Name one such as "R.mean".')
        if not parameter and name in variables and not variables[name].is_constant:
            raise InputError(f'{name} is random, so it cannot be set. Name a parameter of it, such as "{name}.mean".')
        if name not in used and key not in elsewhere:
            raise InputError(
                f"the limit state does not use {name}, so varying it would change nothing. Check its name."
            )
    return Model(
        keys=keys,
        functions=functions,
        used=[name for name in known if name in used],
        variables=variables,
        copulas=[each for copula in copulas if (each := copula.among(used))],
    )


def in_turn(model: Model, companions: Mapping[str, Any]) -> dict[str, Model]:
    """Return the model in which each load leads, and the others are at a point in time: Turkstra's rule."""
    point_in_time = {}
    for name, given in companions.items():
        with located(name):
            if name not in model.used or name not in model.variables:
                raise InputError(unknown("variable of the limit state", name, model.used))
            point_in_time[name] = variable_of(given)
            if point_in_time[name].mean > model.variables[name].mean + 1e-9 * model.variables[name].sd:
                raise InputError("its mean is above that of the variable, which is the load's maximum. Swap them.")
    return {
        name: replace(model, variables=model.variables | point_in_time | {name: model.variables[name]})
        for name in point_in_time
    }


def _check_correlation(keys: VariableKeys, variables: dict[str, Marginal]) -> None:
    seen = set()
    for a, b, _ in keys.correlation:
        for name in (a, b):
            if name not in variables:
                raise InputError(unknown("variable", name, variables))
        if a == b or frozenset((a, b)) in seen:
            raise InputError(f"the pair {a}, {b} is given twice, or is one variable. Give each pair once.")
        seen.add(frozenset((a, b)))
    random = {name: each for name, each in variables.items() if not each.is_constant}
    copula_correlation(random, [pair for pair in keys.correlation if pair[0] in random and pair[1] in random])


def case_count(sweep: Mapping[str, list[float] | Steps]) -> int:
    return math.prod(map(count_of, sweep.values()))


def grid_of(sweep: Mapping[str, list[float] | Steps], taken: Collection[str]) -> dict[str, np.ndarray]:
    """Return each key's value in every case of the full grid. The keys become columns, beside those `taken`."""
    for key in sweep:
        if column_name(key) in taken or [column_name(other) for other in sweep].count(column_name(key)) > 1:
            raise InputError(faults=[(f"sweep.{key}", "is the name of another column of the results. Rename it.")])
    if case_count(sweep) > MAX_CASES or len(sweep) > 20:
        raise InputError(f"the sweep is above the limit of {MAX_CASES:,} cases or 20 keys. Use fewer values.")
    return {key: values.ravel() for key, values in zip(sweep, np.meshgrid(*map(expand, sweep.values()), indexing="ij"))}


def column_name(key: str) -> str:
    return key.replace(".", "_")
