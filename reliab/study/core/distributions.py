"""A distribution that a study gives outright."""

from collections.abc import Mapping
from typing import Annotated, Any

import numpy as np
from pydantic import PlainSerializer, PlainValidator, WithJsonSchema

from reliab import units
from reliab.errors import InputError, located
from reliab.probability.foreign import from_object, is_distribution, written
from reliab.probability.marginal import Marginal, constant
from reliab.probability.named import BOUNDS, by_name, from_catalogue
from reliab.probability.tabulated import truncated
from reliab.study.core.fields import Section, by_form, member

PARAMETERS = ("mean", "sd", "cov", "characteristic", "fractile", "shape", "scale", "location", "lower", "upper")
_PURE = ("cov", "fractile", "shape")
STRENGTHS, MODULI, PRESSURES = ("1 MPa", "500 MPa"), ("500 MPa", "300 GPa"), ("0 kPa", "200 kPa")
_WOOD_COV, _LOAD_COV = 1.001, 4.999  # a load at a point in time may be mostly absent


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
    """`mean` with `sd` or `cov`, always of the variable itself; or the distribution's own named parameters."""

    mean: Scalar | None = None
    sd: Scalar | None = None
    cov: float | None = None
    characteristic: Scalar | None = None
    """With `cov`, in place of the mean: the value at the `fractile`."""
    fractile: float | None = None
    """By default 0.05 for a beam's strength or MOE. Any other variable must say."""
    shape: float | None = None
    scale: Scalar | None = None
    location: Scalar | None = None
    lower: Scalar | None = None
    """With `upper`, the ends of a uniform distribution. Any other is truncated there; its keys are of the uncut one."""
    upper: Scalar | None = None
    parameters: dict[str, float] | None = None
    """For any other OpenTURNS distribution: its parameters, by OpenTURNS's names."""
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
    distribution: Family


def marginal_of(keys: Any, limits: tuple[str, str] | None = None) -> Marginal:
    """Return the distribution: of a stress whose mean is within `limits`, or without them of a plain number."""
    if isinstance(keys, float):
        return constant(keys)
    if isinstance(keys.distribution, str) and keys.parameters is None:
        keys.forbid("unit", why="each value carries its own unit.")
        lower = {"fractile": 0.05} if keys.present("characteristic") and limits in (STRENGTHS, MODULI) else {}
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
    if limits:
        if not units.parse(limits[0], "stress") <= marginal.mean <= units.parse(limits[1], "stress"):
            raise InputError(
                f"its mean of {marginal.mean:.4g} MPa is outside the limits of {limits[0]} to {limits[1]}. "
                "Check the number and its unit."
            )
        most = _LOAD_COV if limits == PRESSURES else _WOOD_COV
        if marginal.sd > most * marginal.mean:
            cov = f"{marginal.sd / marginal.mean:.3g}" if marginal.mean else "infinite"
            raise InputError(
                f"its CoV of {cov} is past the limit of {most:.0f}. {units.percent_hint(f'{cov}%')}".strip()
            )
    return marginal


def scatter_doubts(name: str, numbers: Mapping[str, Any]) -> list[str]:
    """Return what suggests that the `cov` of a variable in plain numbers is not what was meant."""
    cov = float(np.max(numbers.get("cov", 0.0)))
    if cov and not np.any(numbers.get("mean", 1.0)):
        return [f"{name} has a mean of 0, so its cov gives it no scatter, and it is a constant. Give sd instead."]
    if cov > 1.5:
        return [
            f"{name} has a cov of {cov:g}, that is {cov:.0%}. {units.percent_hint(f'{cov}%')} If it is meant, give sd."
        ]
    return []


def describe(marginal: Marginal, unit: str = "MPa") -> str:
    mean = f"{marginal.mean / units.factor(unit, 'stress'):.4g} {unit}" if unit else f"{marginal.mean:.4g}"
    if marginal.is_constant:
        return f"constant at {mean}"
    family = marginal.shape.name if marginal.family == "tabulated" else marginal.family
    return f"{family}, with a mean of {mean} and a CoV of {marginal.sd / marginal.mean:.3g}"


Variable = Annotated[
    Annotated[float, member("number")] | Annotated[Given, member("given")],
    by_form(number=lambda value: isinstance(value, int | float), given=bool),
]
