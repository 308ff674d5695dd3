"""A distribution that a study gives outright."""

from typing import Annotated, Any

import openturns as ot
from pydantic import PlainSerializer, PlainValidator, WithJsonSchema

from reliab import units
from reliab.errors import InputError, located
from reliab.probability.marginal import Marginal, constant, from_openturns
from reliab.probability.named import by_name, from_catalogue
from reliab.study.core.fields import Section, by_form, member

PARAMETERS = ("mean", "sd", "cov", "shape", "scale", "location", "lower", "upper")
_PURE = ("cov", "shape")
STRENGTHS, MODULI, PRESSURES = ("1 MPa", "500 MPa"), ("500 MPa", "300 GPa"), ("0 kPa", "200 kPa")


def _scalar(value: Any) -> Any:
    if isinstance(value, str) or (isinstance(value, int | float) and value is not True and abs(value) < 1e100):
        return value
    raise InputError("must be a finite number, or a string with a number and its unit.")


Scalar = Annotated[Any, PlainValidator(_scalar), WithJsonSchema({"type": ["number", "string"]})]


def is_openturns(value: Any) -> bool:
    return isinstance(value, ot.Distribution | ot.DistributionImplementation)


def _name_or_object(value: Any) -> Any:
    if isinstance(value, str) or is_openturns(value):
        return value
    raise InputError('must be a name such as "lognormal" (or, from Python, an OpenTURNS distribution).')


class Parameters(Section):
    """`mean` with `sd` or `cov`, always of the variable itself; or the distribution's own named parameters."""

    mean: Scalar | None = None
    sd: Scalar | None = None
    cov: float | None = None
    shape: float | None = None
    scale: Scalar | None = None
    location: Scalar | None = None
    lower: Scalar | None = None
    upper: Scalar | None = None
    parameters: dict[str, float] | None = None
    """For any other OpenTURNS distribution: its parameters, by OpenTURNS's names."""
    unit: str | None = None
    """The unit of `parameters`, or of an OpenTURNS object."""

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
    PlainSerializer(lambda value: str(value)[:500], return_type=str),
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
        marginal = by_name(keys.distribution.strip().lower(), keys.numbers(stress=bool(limits)))
    else:
        keys.forbid(*PARAMETERS, why="the distribution has its parameters already.")
        if isinstance(keys.distribution, str):
            marginal = from_catalogue(keys.distribution, keys.parameters)
        else:
            marginal = from_openturns(keys.distribution)
        if limits:
            keys.require("unit", why='Say which unit the distribution is in, such as "MPa".')
            marginal = marginal.times(units.factor(keys.unit, "stress"))
    if limits:
        if not units.parse(limits[0], "stress") <= marginal.mean <= units.parse(limits[1], "stress"):
            raise InputError(
                f"its mean of {marginal.mean:.4g} MPa is outside the limits of {limits[0]} to {limits[1]}. "
                "Check the number and its unit."
            )
        if marginal.sd > 5 * marginal.mean:
            raise InputError(f"its CoV is {marginal.sd / marginal.mean:.3g}. Give cov as a fraction: 0.14 for 14%.")
    return marginal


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
