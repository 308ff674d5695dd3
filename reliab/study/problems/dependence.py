"""The key `copula` of a problem, and a joint distribution in place of its variables."""

from collections.abc import Mapping
from typing import Annotated, Any

import openturns as ot
from pydantic import BeforeValidator, Field, PlainSerializer, PlainValidator, WithJsonSchema

from reliab.errors import InputError, located, unknown
from reliab.methods.core.copulas import FAMILIES, Copula, by_kendalls_tau, copula_of
from reliab.probability.foreign import is_openturns, written
from reliab.probability.marginal import Marginal
from reliab.study.core.fields import LISTED, Name, Section


def _family(given: Any) -> Any:
    if is_openturns(given):
        return ot.Distribution(given)
    if not (isinstance(given, str) and given in FAMILIES):
        raise InputError(f"{unknown('copula', str(given), FAMILIES)} From Python it may be any copula of OpenTURNS.")
    return given


class CopulaKeys(Section):
    """A copula."""

    family: Annotated[
        Any,
        PlainValidator(_family),
        PlainSerializer(written, return_type=str),
        WithJsonSchema({"enum": list(FAMILIES)}),
    ]
    """One of "normal", "clayton", "gumbel" and "frank", for two variables. From Python, any copula of OpenTURNS."""
    variables: Annotated[list[Name], Field(min_length=2)] | None = None
    """The variables, in the copula's order. By default all the random ones."""
    tau: Annotated[float, Field(ge=-0.9, le=0.9)] | None = None
    """Kendall's rank correlation."""

    def copula(self, variables: Mapping[str, Marginal]) -> Copula:
        random = [name for name, each in variables.items() if not each.is_constant]
        if isinstance(self.family, str):
            self.require("tau", why="Give Kendall's rank correlation, such as 0.4.")
            found = by_kendalls_tau(self.family, self.tau or 0.0)
        else:
            self.forbid("tau", why="the copula has its parameters already.")
            found = copula_of(self.family)
        described = [] if isinstance(self.family, str) else list(self.family.getDescription())
        names = self.variables or (described if described and set(described) <= set(random) else random)
        for name in (name for name in names if name not in random):
            raise InputError(unknown("random variable", name, random))
        if isinstance(self.family, str) and len(set(names)) != 2:
            raise InputError(
                "a named family joins two variables. Name them in `variables`. For more, use `correlation` or, from "
                "Python, a copula of OpenTURNS."
            )
        return Copula(names, found)


Copulas = Annotated[
    list[Annotated[CopulaKeys, BeforeValidator(lambda given: {"family": given} if is_openturns(given) else given)]],
    LISTED,
    Field(max_length=100),
]


def from_joint(given: Any) -> Any:
    """Return the keys of a problem with the marginals and the copula of a joint distribution in its place."""
    if not (isinstance(given, dict) and is_openturns(given.get("variables"))):
        return given
    joint = ot.Distribution(given["variables"])
    if given.get("copula") or given.get("correlation"):
        raise InputError("the joint distribution holds the dependence already. Leave out `copula` and `correlation`.")
    if len(set(names := list(joint.getDescription()))) < len(names):
        raise InputError(faults=[("variables", "two have one name. Name each with setDescription.")])
    with located("variables"):
        family = copula_of(joint) if names[1:] else None
    independent = family is None or joint.hasIndependentCopula()
    copula = {} if independent else {"copula": {"family": family, "variables": names}}
    return given | {"variables": {name: joint.getMarginal(i) for i, name in enumerate(names)}} | copula
