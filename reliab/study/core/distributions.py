"""A distribution that the user defines in a study."""

from collections.abc import Mapping
from typing import Annotated, Any

import numpy as np
from pydantic import Field, PlainSerializer, PlainValidator, WithJsonSchema

from reliab import units
from reliab.arguments import MODULUS, STRENGTHS, Measure
from reliab.errors import InputError, located
from reliab.glulam.specimens import plausible
from reliab.probability.foreign import from_object, is_distribution, written
from reliab.probability.marginal import Marginal, constant
from reliab.probability.named import BOUNDS, by_name, from_catalogue
from reliab.probability.tabulated import discrete, truncated
from reliab.study.core.fields import Section, by_form, member

PARAMETERS = ("mean", "sd", "cov", "characteristic", "fractile", "shape", "scale", "location", "lower", "upper")
_PURE = ("cov", "fractile", "shape")


def _scalar(value: Any) -> Any:
    if isinstance(value, str) or (isinstance(value, int | float) and value is not True and abs(value) < 1e100):
        return value
    raise InputError("must be a finite number, or a string with a number and its unit.")


Scalar = Annotated[Any, PlainValidator(_scalar), WithJsonSchema({"type": ["number", "string"]})]


def _name_or_object(value: Any) -> Any:
    if isinstance(value, str) or is_distribution(value):
        return value
    raise InputError('must be a name such as "lognormal" (or, from Python, a distribution of OpenTURNS or SciPy).')


class Parameters(Section):
    """The parameters of a distribution."""

    mean: Scalar | None = None
    """The mean of the variable itself."""
    sd: Scalar | None = None
    """Its standard deviation."""
    cov: float | None = None
    """Its coefficient of variation, as a fraction, in place of `sd`."""
    characteristic: Scalar | None = None
    """The value at the `fractile`, in place of the mean. It needs `cov`."""
    fractile: float | None = None
    """By default 0.05 for the strength or MOE of a beam. It must be given for any other variable."""
    shape: float | None = None
    """The shape parameter."""
    scale: Scalar | None = None
    """The scale parameter."""
    location: Scalar | None = None
    """The location parameter."""
    lower: Scalar | None = None
    """The lower end of a uniform distribution. Any other is truncated here. Its other keys then describe it before the
    truncation, and cannot be swept.
    """
    upper: Scalar | None = None
    """The upper end, likewise."""
    parameters: dict[str, float] | None = None
    """The parameters of any other OpenTURNS distribution, by their names in OpenTURNS."""
    unit: str | None = None
    """The unit of `parameters`, or of a Python object."""

    def numbers(self, *, stress: bool) -> dict[str, Any]:
        numbers = {}
        for key in self.present(*PARAMETERS):
            value = getattr(self, key)
            with located(key):
                if stress and key not in _PURE:
                    value = units.parse(value, "stress")
                elif isinstance(value, str):
                    raise InputError(f'must be a plain number here, not "{value[:40]}". Drop the quotes and any unit.')
            numbers[key] = float(value)
        return numbers


Family = Annotated[
    Any,
    PlainValidator(_name_or_object),
    PlainSerializer(written, return_type=str),
    WithJsonSchema({"type": "string"}),
]


class Given(Parameters):
    """A distribution."""

    distribution: Family
    """Its type, such as "lognormal"."""


def marginal_of(keys: Any, limits: Measure | None = None) -> Marginal:
    """Return the distribution: of a stress whose mean is within `limits`, or without them of a plain number."""
    if isinstance(keys.distribution, str) and keys.parameters is None:
        keys.forbid("unit", why="each value carries its own unit.")
        lower = {"fractile": 0.05} if keys.present("characteristic") and limits in (STRENGTHS, MODULUS) else {}
        marginal = by_name(keys.distribution.strip().lower(), lower | keys.numbers(stress=bool(limits)))
    else:
        keys.forbid(
            *(key for key in PARAMETERS if key not in BOUNDS), why="the distribution has its parameters already."
        )
        if isinstance(keys.distribution, str):
            marginal = from_catalogue(keys.distribution, keys.parameters)
        else:
            marginal = from_object(keys.distribution)
        if limits:
            keys.require("unit", why='Say which unit the distribution is in, such as "MPa".')
            marginal = marginal.times(units.factor(keys.unit, "stress"))
        if bounds := keys.numbers(stress=bool(limits)):
            marginal = truncated(marginal, **bounds)
    return plausible(marginal, limits) if limits else marginal


def scatter_warnings(name: str, numbers: Mapping[str, Any]) -> list[str]:
    """Return what suggests that the `cov` of a variable in plain numbers is not what was meant."""
    cov = float(np.max(numbers.get("cov", 0.0)))
    if cov and not np.any(numbers.get("mean", 1.0)):
        return [
            f"{name} has a mean of 0, so its CoV gives it no scatter, and it is treated as a constant. Give its "
            "standard deviation instead."
        ]
    if cov > 1.5:
        return [
            f"{name} has a CoV of {cov:g}, which is {cov:.0%} and unusually large. {units.percent_hint(f'{cov}%')} If "
            "the value is intended, give the standard deviation instead."
        ]
    return []


class GivenVariable(Given):
    """A random variable of a limit state."""

    values: Annotated[list[float], Field(min_length=1, max_length=10_000)] | None = None
    """The possible values of the distribution "discrete"."""
    probabilities: list[float] | None = None
    """The probability of each."""


Variable = Annotated[
    Annotated[float, member("number")] | Annotated[GivenVariable, member("given")],
    by_form(number=lambda value: isinstance(value, int | float), given=bool),
]


def variable_of(keys: Any) -> Marginal:
    """Return a variable of a general limit state, which may be a constant or discrete."""
    if isinstance(keys, float):
        return constant(keys)
    if not (isinstance(keys.distribution, str) and keys.distribution.strip().lower() == "discrete"):
        keys.forbid("values", "probabilities", why='it belongs to distribution = "discrete".')
        return marginal_of(keys)
    keys.require("values", "probabilities", why="A discrete distribution lists both.")
    keys.forbid(*PARAMETERS, "parameters", "unit", why="the values and their probabilities define the distribution.")
    return discrete("discrete", keys.values, keys.probabilities)
