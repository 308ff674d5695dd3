"""A beam's limit state under a load case, as a problem for the reliability methods.

    g = margin(strength × model error × duration factor × size adjustment, load, spacing)

The spacing analysis and the calibration both build their problems here.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from load_models.combinations import LoadCase
from reliab.codes.specified import DURATION, SPECIFIED, duration_factor
from reliab.glulam.beam import Geometry
from reliab.methods import integration
from reliab.methods.problem import Problem
from reliab.probability.marginal import Marginal, constant
from reliab.probability.named import by_name
from reliab.study.core.context import Context
from reliab.study.core.fields import by_form, member
from reliab.study.safety.loads import Case

MODEL_ERROR = 0.10
CONDITIONS = (
    "a simple span, braced against buckling, dry, and failing in tension, with its own weight counted in the dead load"
)
Duration = Annotated[
    Annotated[Literal["csa"], member("csa")] | Annotated[float, Field(gt=0, le=2), member("number")],
    by_form(csa=lambda value: isinstance(value, str), number=lambda value: True),
]
ModelError = Annotated[float, Field(ge=0, le=1)]


@dataclass(frozen=True, kw_only=True)
class Allowances:
    """For what makes a real beam weaker than a short test on a specimen says."""

    duration: str | float
    model_error: float

    @property
    def error(self) -> Marginal:
        return by_name("lognormal", {"mean": 1.0, "cov": self.model_error})

    def on(self, dead: Any, leading: Any, companion: Any) -> Any:
        """Return the factor on the strength under these nominal loads, which may be arrays."""
        if isinstance(self.duration, str):
            return SPECIFIED["duration"] * duration_factor(dead, leading, companion)
        return self.duration

    def factor(self, load: LoadCase) -> float:
        return float(self.on(load.dead, load.leading, load.companion))

    def relevant(self, cases: list[Case]) -> list[Case]:
        """Dead load alone can govern only where it has a lower factor than the other cases."""
        return cases if self.duration == "csa" else [case for case in cases if case.load.name != "dead"] or cases

    def record(self, context: Context) -> None:
        if self.duration == "csa":
            context.basis(
                "load duration",
                "Short-term strength is multiplied by 0.87·KD. KD is 1 under snow or occupancy load, 0.65 under dead "
                "load alone, and 1 − 0.5·log10(dead / standard-term load) ≥ 0.65 where dead load is the larger.",
                DURATION["source"],
            )
            context.basis(
                "load duration",
                "The code's factor stands for the true loss of strength: no damage is accumulated over time. The "
                f"standard-term load is the leading nominal load plus {DURATION['companion']:g} of the other.",
            )
        else:
            context.basis("load duration", f"Strength is multiplied by {self.duration:g} in every load case.")
        source = "JCSS model code" if self.model_error == MODEL_ERROR else ""
        context.basis(
            "model error",
            f"A lognormal factor on strength, with mean 1 and CoV {self.model_error:g}.",
            source,
        )


def margin_under(margin: Callable[..., Any], load: LoadCase, resistance: str) -> Callable[..., Any]:
    def g(**values: Any) -> Any:
        capacity = values[resistance] * values["model_error"] * values["factor"]
        return margin(
            capacity,
            load.total(values),
            **{key: values[key] for key in ("spacing", "span", "width", "depth")},
        )

    return g


def beam_problem(
    margin: Callable[..., Any],
    case: Case,
    size: Geometry,
    resisting: str,
    strengths: dict[str, Marginal],
    *,
    error: Marginal,
    factor: float,
    spacing: float,
) -> Problem:
    """Return the problem in which one of `strengths` resists; any others are there for a system."""
    constants = {
        "factor": factor,
        "spacing": spacing,
        "span": size.span,
        "width": size.width,
        "depth": size.depth,
    }
    variables = {**strengths, "model_error": error, **case.variables}
    variables |= {name: constant(value) for name, value in constants.items()}
    return Problem(g=margin_under(margin, case.load, resisting), variables=variables)


def demand_of(load: LoadCase, variables: Mapping[str, Marginal], error: Marginal) -> np.ndarray:
    """Return the quantiles of the load over the lognormal model error, for integration."""
    inverse = error if error.is_constant else replace(error, scale=1 / error.scale)
    terms = [[variables[name] for name in term] for term in load.terms]
    return integration.sum_of_products(terms, [*(variables[name] for name in load.common), inverse])


def load_carried(margin: Callable[..., Any], size: Geometry) -> float:
    """Return the load that 1 MPa of resistance carries at a spacing of 1 mm. Margins are linear in both."""
    sizes = {"spacing": 1.0, "span": size.span, "width": size.width, "depth": size.depth}
    return -margin(1.0, 0.0, **sizes) / margin(0.0, 1.0, **sizes)


def in_users_units(variable: str, value: float, *, product_form: bool = False) -> tuple[float, str]:
    if variable in ("model_error", "roof_factor") or (product_form and variable in ("dead", "occupancy")):
        return value, ""
    return (value * 1e3, "kPa") if variable in ("dead", "occupancy", "snow", "ground_snow") else (value, "MPa")
